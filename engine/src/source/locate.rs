//! Finds the file that a file specification names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{FileName, Files, MAX_DEPTH};

/// A folder's entries, by name and type.
type Listing = HashMap<(String, String), Vec<PathBuf>>;

/// It lists each folder once, so a search costs the same in a folder of any size.
pub(crate) struct Locator<'a> {
    files: Files<'a>,
    listed: HashMap<PathBuf, Listing>,
}

impl<'a> Locator<'a> {
    pub fn new(files: Files<'a>) -> Locator<'a> {
        Locator { files, listed: HashMap::new() }
    }

    /// A VMS device and directory have no meaning here, so `DISK:[APP.INC]X` is looked for in
    /// `app/inc`, `inc`, then `folder` itself.
    pub fn locate(&mut self, folder: &Path, spec: &str, default_kind: &str) -> Option<PathBuf> {
        let spec = spec.rsplit(':').next().unwrap_or(spec);
        let (directory, file) = match spec.split_once([']', '>']) {
            Some((directory, file)) => (directory.trim_start_matches(['[', '<']).split('.'), file),
            None => spec.rsplit_once('/').map_or(("".split('/'), spec), |(d, f)| (d.split('/'), f)),
        };
        let steps: Vec<&str> = directory
            .filter(|step| !matches!(*step, "" | "."))
            .map(|step| if step == "-" { ".." } else { step })
            .collect();
        let mut wanted = FileName::of(Path::new(file));
        if !file.contains('.') {
            wanted.kind = default_kind.into();
        }
        let rank = |path: &&PathBuf| {
            let name = FileName::of(path);
            (name.version == wanted.version, name.age())
        };
        (steps.len().saturating_sub(MAX_DEPTH)..=steps.len()).find_map(|skipped| {
            let folder = (steps[skipped..].iter())
                .try_fold(folder.to_owned(), |folder, step| self.subfolder(&folder, step))?;
            self.versions(&folder, wanted.clone()).iter().max_by_key(rank).cloned()
        })
    }

    fn subfolder(&mut self, folder: &Path, name: &str) -> Option<PathBuf> {
        if name == ".." {
            return Some(folder.join(name));
        }
        let matches =
            |path: &&PathBuf| path.file_name().is_some_and(|n| n.eq_ignore_ascii_case(name));
        self.versions(folder, FileName::of(Path::new(name))).iter().find(matches).cloned()
    }

    fn versions(&mut self, folder: &Path, FileName { stem, kind, .. }: FileName) -> &[PathBuf] {
        let listing = self.listed.entry(folder.into()).or_insert_with(|| {
            let mut listing = Listing::new();
            for path in self.files.entries(folder) {
                let FileName { stem, kind, .. } = FileName::of(&path);
                listing.entry((stem, kind)).or_default().push(path);
            }
            listing
        });
        listing.get(&(stem, kind)).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::application::Application;
    use crate::source::Store;

    #[test]
    fn vms_file_specifications_are_found_in_the_folder() {
        let files = [("A.RDF;2", ""), ("A.RDF;10", ""), ("inc/Keys.com", ""), ("b.dat", "")];
        let mut locator = Locator::new(Files::Memory(&files));
        let mut locate = |spec| locator.locate(Path::new(""), spec, "COM");
        assert_eq!(locate("NODE::DUA0:[APP.INC]KEYS"), Some("inc/Keys.com".into()));
        assert_eq!(locate("INC/keys.com"), Some("inc/Keys.com".into()));
        assert_eq!(locate("SRC$DIR:B.DAT;4"), Some("b.dat".into()));
        assert_eq!(locate("a.rdf;2"), Some("A.RDF;2".into()));
        assert_eq!(locate("B"), None);
    }

    /// It counts how often it is listed.
    #[derive(Debug, Default)]
    struct Requests(AtomicUsize);

    impl Store for Requests {
        fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
            let is_request = FileName::of(path).kind == "RDF";
            Ok(if is_request { "%INCLUDE \"TOP\"\nEND DEFINITION;" } else { "CLEAR SCREEN;" }
                .into())
        }

        fn names(&self, folder: &Path) -> Vec<PathBuf> {
            self.0.fetch_add(1, Relaxed);
            self.below(folder).unwrap()
        }

        fn below(&self, _: &Path) -> io::Result<Vec<PathBuf>> {
            Ok(["a.rdf", "b.rdf", "c.rdf", "top.com"].map(PathBuf::from).into())
        }
    }

    #[test]
    fn a_folder_is_listed_once_for_all_its_includes() {
        let store = Requests::default();
        let (_, report) = Application::load(Files::Store(&store), Path::new(""));
        assert_eq!((report.files, report.errors(), store.0.load(Relaxed)), (3, 0, 1));
    }
}
