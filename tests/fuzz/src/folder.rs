//! One input as an application's folder, held in memory.
//!
//! A line `%% NAME` starts another file, and `%% typed` starts what the operator sends. So any
//! source file is a seed as it stands.

use std::io;
use std::path::{Path, PathBuf};

use goldkey_engine::application::Application;
use goldkey_engine::source::{Files, Severity, Store};

const MARK: &[u8] = b"\n%% ";

#[derive(Debug, Default)]
pub struct Folder {
    files: Vec<(PathBuf, Vec<u8>)>,
    pub typed: Option<Vec<u8>>,
}

impl Folder {
    /// `first` names what comes before any mark.
    pub fn new(first: &str, input: &[u8]) -> Folder {
        let mut folder = Folder::default();
        let (mut name, mut rest) = (first.as_bytes(), input);
        loop {
            let mark = rest.windows(MARK.len()).position(|it| it == MARK);
            let contents = &rest[..mark.unwrap_or(rest.len())];
            match name {
                b"typed" => folder.typed = Some(contents.into()),
                _ => folder.add(&String::from_utf8_lossy(name), contents),
            }
            let Some(mark) = mark else { return folder };
            let mut parts = rest[mark + MARK.len()..].splitn(2, |byte| *byte == b'\n');
            (name, rest) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        }
    }

    pub fn add(&mut self, name: &str, contents: &[u8]) {
        self.files.push((name.into(), contents.into()));
    }

    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files.iter().map(|(path, contents)| (path.as_path(), contents.as_slice()))
    }

    pub fn first(&self) -> &[u8] {
        &self.files[0].1
    }

    /// What is typed, or else `usual`, a line at a time.
    pub fn lines(&self, usual: &str) -> Vec<String> {
        let typed = String::from_utf8_lossy(self.typed.as_deref().unwrap_or(usual.as_bytes()));
        typed.lines().take(16).map(String::from).collect()
    }

    pub fn load(&self) -> Option<Application> {
        let (application, report) = Application::load(Files::Store(self), Path::new(""));
        report.diagnostics(Severity::Information).for_each(assert_printable);
        application
    }
}

/// What goes to a terminal as it is may hold no control that a source has put there.
#[track_caller]
pub fn assert_printable(text: &str) {
    assert!(!text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\t')), "{text:?}");
}

impl Store for Folder {
    fn bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        let found = self.files().find(|(name, _)| *name == path);
        Ok(found.ok_or(io::ErrorKind::NotFound)?.1.into())
    }

    fn names(&self, folder: &Path) -> Vec<PathBuf> {
        let below = self.files().filter_map(|(name, _)| name.strip_prefix(folder).ok());
        below.filter_map(|name| Some(folder.join(name.iter().next()?))).collect()
    }

    fn below(&self, _: &Path) -> io::Result<Vec<PathBuf>> {
        // An input may start with a mark.
        let written = self.files().filter(|(_, contents)| !contents.is_empty());
        Ok(written.map(|(name, _)| name.into()).collect())
    }
}
