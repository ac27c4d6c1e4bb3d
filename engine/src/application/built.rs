//! The built files in an application's folder. Each serves only where its source is missing.

use std::cell::{OnceCell, RefCell};
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Database, RequestLibrary};
use crate::acms::{self, Group, Language, Linked, Parts, Site};
use crate::library::{FormatError, MAX_LIBRARY_BYTES};
use crate::message::MessageTable;
use crate::message::system::adu;
use crate::source::{FileId, FileName, Files, Reader, Span};

#[derive(Default)]
pub struct BuiltFiles {
    /// Those that are opened only if something names them.
    named: Vec<(FileName, PathBuf)>,
    /// `.ADB` and `.MDB` files, each with an empty text for diagnostics to point at.
    roots: Vec<(Language, FileId)>,
    seen: HashSet<PathBuf>,
    symbols: OnceCell<Vec<MessageTable>>,
}

impl BuiltFiles {
    /// Gives an application's or a menu's file the place of a source.
    pub fn add(&mut self, reader: &mut Reader, path: &Path) -> Option<(FileId, String)> {
        let name = FileName::of(path);
        let language = match name.kind.as_str() {
            _ if !self.seen.insert(path.into()) => return None,
            "ADB" => Language::Application,
            "MDB" => Language::Menu,
            "TDB" | "RLB" | "EXE" | "OBJ" => {
                self.named.push((name, path.into()));
                return None;
            }
            _ => return None,
        };
        let file = reader.add(path, String::new());
        self.roots.push((language, file));
        Some((file, language.source_type().into()))
    }

    pub fn has_roots(&self) -> bool {
        !self.roots.is_empty()
    }

    fn open<T>(
        &self,
        files: Files,
        (stem, kind): (&str, &str),
        decode: impl Fn(&[u8]) -> Result<T, FormatError>,
    ) -> Option<Result<(&Path, T), String>> {
        let (_, path) =
            self.named.iter().find(|(name, _)| name.stem == stem && name.kind == kind)?;
        Some(read(files, path, decode).map(|it| (&**path, it)))
    }

    pub fn library(&self, files: Files, stem: &str) -> Option<Result<RequestLibrary, String>> {
        Some(self.open(files, (stem, "RLB"), RequestLibrary::from_bytes)?.map(|it| it.1))
    }

    pub fn messages(&self, files: Files, stem: &str) -> Option<MessageTable> {
        let open = |kind| self.open(files, (stem, kind), MessageTable::from_object_file)?.ok();
        open("EXE").or_else(|| open("OBJ")).map(|it| it.1)
    }

    pub fn symbol(&self, files: Files, name: &str) -> Option<i32> {
        let tables = self.symbols.get_or_init(|| {
            let objects = self.named.iter().filter(|(name, _)| name.kind == "OBJ");
            objects
                .flat_map(|(_, path)| read(files, path, MessageTable::from_object_file))
                .collect()
        });
        tables.iter().find_map(|table| table.symbol(name))
    }

    /// The sources, and then the applications and menus that have none.
    pub fn link(&self, reader: &mut Reader, parts: Parts, site: Site) -> Vec<(FileId, Linked)> {
        let opened = RefCell::new(HashMap::<String, Option<Arc<Group>>>::new());
        let built = |reader: &mut Reader, name: &str| {
            if let Some(group) = opened.borrow().get(name) {
                return Some(Ok(group.clone()));
            }
            let decode =
                |bytes: &[u8]| Database::from_bytes(bytes, Language::Group.database_kind());
            Some(self.open(reader.origin(), (name, "TDB"), decode)?.map(|(path, database)| {
                let users = Vec::from_iter(
                    parts.sources.applications.entries().iter().map(|it| it.path.span.file),
                );
                let anchor = reader.add(path, String::new());
                for user in users.into_iter().chain(self.roots.iter().map(|root| root.1)) {
                    reader.note_use(user, anchor);
                }
                let group = database.link_group(reader, path, Some(site), anchor);
                opened.borrow_mut().insert(name.into(), group.clone());
                group
            }))
        };
        let mut all = acms::link(reader, parts, Some(site), &built);
        for (language, file) in self.roots.iter().copied() {
            let path = reader.path(file).to_owned();
            let stem = FileName::of(&path).stem;
            if all.iter().any(|(_, it)| it.language() == language && it.answers_to(&stem)) {
                continue;
            }
            let decode = |bytes: &[u8]| Database::from_bytes(bytes, language.database_kind());
            let database = match read(reader.origin(), &path, decode) {
                Ok(database) => database,
                Err(why) => {
                    reader.report(adu::PASSED_OVER.with(why).diagnostic(Span::new(file, 0, 0)));
                    continue;
                }
            };
            // BUILD may have given it another name than its source would.
            let is_source = |it: &&mut (FileId, Linked)| {
                it.1.language() == Language::Application && it.1.name() == database.name
            };
            if let Some((_, source)) = all.iter_mut().find(is_source)
                && language == Language::Application
            {
                source.name_file(stem);
                continue;
            }
            let newer = |reader: &mut Reader, name: &str| {
                let source = all.iter().find_map(|(_, linked)| match linked {
                    Linked::Group(group) if linked.answers_to(name) => Some(group.clone()),
                    _ => None,
                });
                source.map(|group| Ok(Some(group))).or_else(|| built(reader, name))
            };
            let (first, linked) = database.link(reader, &path, Some(site), &newer);
            reader.note_use(file, first);
            all.extend(linked.map(|mut linked| {
                linked.name_file(stem);
                (file, linked)
            }));
        }
        all
    }
}

fn read<T>(
    files: Files,
    path: &Path,
    decode: impl Fn(&[u8]) -> Result<T, FormatError>,
) -> Result<T, String> {
    let bytes = files.bytes(path, MAX_LIBRARY_BYTES + 1).map_err(|why| why.to_string());
    let decoded = bytes.and_then(|bytes| decode(&bytes).map_err(|why| why.to_string()));
    decoded.map_err(|why| format!("{}: {why}", path.display()))
}
