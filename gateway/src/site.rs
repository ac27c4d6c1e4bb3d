//! What a site has written, as every session shares it.

mod loader;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use goldkey_engine::channel::Keymap;
use goldkey_engine::message::Messages;
use goldkey_engine::source::{Digests, FileName, read_text};
use goldkey_termdb::Catalog;

pub use loader::Loader;

use crate::bridge::Hosts;
use crate::config::{self, Config};
use crate::error::Error;
use crate::languages::Languages;

/// The folder of a site's terminal definitions, in the application or the state folder.
pub const TERMINALS: &str = "terminals";

/// What every session shares, whatever it runs.
pub struct Site {
    pub catalog: Catalog,
    pub keymap: Arc<Keymap>,
    pub scroll_by_repainting: bool,
    pub hard_copy: Option<PathBuf>,
    pub hosts: Hosts,
    pub languages: Languages,
    pub sources: Sources,
}

/// What was read, so that a reload can tell what has changed.
#[derive(Default)]
pub struct Sources {
    /// Every file that the application was compiled from.
    pub definitions: Digests,
    pub terminals: Digests,
    others: Digests,
    pub settings: toml::Table,
}

impl Sources {
    /// A pipe is passed over, since it can be read only once.
    pub fn note(&mut self, path: &Path) {
        if let Some(Ok(bytes)) = path.is_file().then(|| std::fs::read(path)) {
            self.others.add(path, &bytes);
        }
    }

    pub fn all_files(&self) -> Digests {
        let all = [&self.definitions, &self.terminals, &self.others];
        Digests(all.into_iter().flat_map(|it| it.0.clone()).collect())
    }

    /// Whether a server that was started from `other` has all that it would have from these.
    pub fn suit_servers_of(&self, other: &Sources) -> bool {
        let is_same = |table| self.settings.get(table) == other.settings.get(table);
        self.definitions == other.definitions && is_same("servers") && is_same("dcl")
    }
}

impl Site {
    pub fn new(catalog: Catalog, config: &Config) -> Site {
        Site {
            catalog,
            hosts: Hosts::default(),
            keymap: config.keys.0.clone(),
            scroll_by_repainting: config.scroll_by_repainting.unwrap_or(false),
            hard_copy: config.hard_copy.as_ref().map(|path| config.folder.join(path)),
            languages: Languages::new(&Messages::default(), Vec::new()),
            sources: Sources::default(),
        }
    }

    /// For a command that names no application: the current folder's, if it has a `goldkey.toml`.
    pub fn here(state: &Path) -> Result<Site, Error> {
        Loader::settings_alone(Path::new("."), state).map(|(_, site)| site)
    }
}

pub fn read_file(path: &Path) -> Result<String, Error> {
    let text = File::open(path).map_err(Into::into).and_then(read_text);
    text.map_err(|cause| Error::Read { path: path.into(), cause })
}

/// The folder's `goldkey.toml`, in any letter case.
pub fn own_config(folder: &Path) -> Option<PathBuf> {
    let usual = folder.join(config::FILE_NAME);
    if usual.symlink_metadata().is_ok() {
        return Some(usual);
    }
    let mut entries = folder.read_dir().ok()?.flatten();
    entries
        .find(|entry| entry.file_name().eq_ignore_ascii_case(config::FILE_NAME))
        .map(|entry| entry.path())
}

pub fn is_toml(path: &Path) -> bool {
    FileName::of(path).kind == "TOML"
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A diagnostic quotes its file, whose controls must not reach the terminal.
pub fn harmless(diagnostic: &str) -> String {
    diagnostic.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "?")
}
