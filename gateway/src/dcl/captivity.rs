//! What a site lets its served users reach, and the settings that would let them out.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use goldkey_engine::dcl::FileSystem;
use goldkey_lines::dial::Target;

use super::DclError;
use super::confined::{Bounds, Confined};
use crate::config::{Config, ServerProgram};
use crate::program::find_program;
use crate::registry::{Listing, Standing};

const USER: &str = "{user}";
const QUOTA_MIB: u32 = 64;

pub struct Captivity {
    bounds: Arc<Bounds>,
    translations: Arc<BTreeMap<String, String>>,
    home: Option<String>,
    pub own_verbs_run: bool,
}

impl Captivity {
    /// `folder` is the application's.
    pub fn new(config: &Config, folder: &Path, state: &Path) -> Result<Captivity, DclError> {
        let (settings, state) = (&config.dcl, real(state));
        let mut logicals = BTreeMap::new();
        for (name, path) in &settings.logicals {
            let path = real(&config.folder.join(path));
            if overlap(&path, &state) {
                return Err(DclError::Exposes { name: name.clone(), state });
            }
            logicals.insert(name.to_uppercase(), path);
        }
        let home = settings.home.as_ref().map(|home| real(&config.folder.join(home)));
        if let Some(home) = &home {
            let is_shared = |step: &Component| !step.as_os_str().to_string_lossy().contains(USER);
            let all: PathBuf = home.components().take_while(is_shared).collect();
            let mut trusted =
                trusted(config, folder).into_iter().map(|path| real(&path)).chain([state]);
            if let Some(trusted) = trusted.find(|trusted| overlap(trusted, &all)) {
                return Err(DclError::Home { home: all, trusted });
            }
        }
        let quota = u64::from(settings.quota_mib.unwrap_or(QUOTA_MIB)) << 20;
        let bounds = Bounds { logicals, quota, writing: Mutex::default() };
        Ok(Captivity {
            translations: Arc::new(bounds.translations()),
            bounds: Arc::new(bounds),
            home: home.map(|home| home.to_string_lossy().into()),
            own_verbs_run: settings.own_verbs_run,
        })
    }

    /// No user's name has a plus sign, so nobody else can come by a user's folder.
    pub fn home(&self, listing: &Listing) -> Option<PathBuf> {
        let name = match (listing.identity, listing.user.as_deref()) {
            (Standing::User, Some(name)) => name.to_lowercase(),
            (Standing::Guest, Some(key)) => format!("+{}", key.replace('/', "_")),
            _ => "+anyone".into(),
        };
        Some(self.home.as_ref()?.replace(USER, &name).into())
    }

    pub fn files(&self, listing: &Listing) -> FileSystem {
        let volume = Confined::new(self.bounds.clone(), self.home(listing));
        FileSystem::new(Arc::new(volume)).with_logicals(self.translations.clone())
    }
}

/// What Goldkey reads or runs, and so no user may write.
fn trusted(config: &Config, folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::from_iter(config.path.clone().into_iter().chain([folder.to_owned()]));
    let listeners = config.telnet.iter().chain(&config.web).chain(&config.metrics);
    let certificates = listeners.flat_map(|at| at.options.access.files());
    let named = certificates.chain(&config.authorized_keys).chain(&config.messages);
    paths.extend(named.map(|path| config.folder.join(path)));

    let tables = [&config.dcl.images, &config.dcl.scripts, &config.acms.programs];
    for words in tables.into_iter().flat_map(BTreeMap::values) {
        paths.extend(files_of(words, folder));
    }
    for server in config.servers.values() {
        match server.within(&config.folder).program {
            ServerProgram::Words(words) => paths.extend(files_of(&words, folder)),
            ServerProgram::Sql { procedures, .. } => paths.push(procedures),
            ServerProgram::Image => {}
        }
    }
    for host in config.hosts.values() {
        if let Target::Command { words, .. } = host.target(&config.folder) {
            paths.extend(files_of(&words, &config.folder));
        }
    }
    paths
}

/// A command's program, and any file among its arguments, as an interpreter's script is.
fn files_of(words: &[impl AsRef<Path>], folder: &Path) -> Vec<PathBuf> {
    let program = words.first().and_then(|it| find_program(it.as_ref().to_str()?, folder).ok());
    let arguments = words.iter().map(|word| folder.join(word)).filter(|path| path.is_file());
    program.into_iter().chain(arguments).collect()
}

fn overlap(one: &Path, other: &Path) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

/// Absolute and without links, even if the end of it does not exist yet.
fn real(path: &Path) -> PathBuf {
    let mut real = std::env::current_dir().unwrap_or_default();
    for step in path.components() {
        match step {
            Component::ParentDir => _ = real.pop(),
            step => real.push(step),
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}
