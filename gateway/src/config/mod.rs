//! `goldkey.toml`.

mod access;
mod acms;
mod dcl;
mod dial;
mod host;
mod line;
mod server;
mod sessions;

use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::channel::Keymap;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

pub use access::Kind;
pub use dial::Dial;
pub use host::{AttentionKey, HostConfig};
pub use line::{LineOptions, LineSetup, Listener, SerialPort, UnknownTerminal};
pub use server::{Database, ServerConfig, ServerProgram};
pub use sessions::SessionSettings;

use crate::log;
use crate::web::HostName;

pub const FILE_NAME: &str = "goldkey.toml";
const VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error("{}", .0.to_string().trim_start_matches("TOML parse error at ").trim_end())]
    Toml(#[from] toml::de::Error),
    #[error("it is version {0}, and this Goldkey reads version {VERSION}")]
    Version(u32),
    #[error("it has both `{0}` and `{1}`; keep one")]
    TwoKindsOfWork(&'static str, &'static str),
    #[error("`program` is empty; give the command and its arguments, as in [\"./app\", \"-v\"]")]
    EmptyProgram,
}

/// Its paths are relative to [`Config::folder`].
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    #[serde(skip)]
    pub folder: PathBuf,
    /// The file that it came from.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    #[serde(rename = "version")]
    _version: Option<u32>,
    pub request: Option<String>,
    pub menu: Option<String>,
    pub acms: acms::AcmsSettings,
    pub program: Option<Vec<String>>,
    pub host: Option<String>,
    pub ssh: Vec<Listener>,
    pub telnet: Vec<Listener>,
    pub raw: Vec<Listener>,
    pub dial: Vec<Dial>,
    pub serial: Vec<SerialPort>,
    pub web: Vec<Listener>,
    pub web_hosts: Vec<HostName>,
    pub metrics: Vec<Listener>,
    pub log_format: log::Format,
    pub authorized_keys: Option<PathBuf>,
    pub no_login: bool,
    pub hard_copy: Option<PathBuf>,
    pub scroll_by_repainting: Option<bool>,
    pub language: Option<String>,
    pub messages: Vec<PathBuf>,
    pub limits: Limits,
    pub sessions: SessionSettings,
    pub keys: Keys,
    pub attention_key: AttentionKey,
    pub hosts: BTreeMap<String, HostConfig>,
    pub servers: BTreeMap<String, ServerConfig>,
    pub dcl: dcl::DclSettings,
}

impl Config {
    pub fn at(self, path: &Path) -> Config {
        Config { path: Some(path.into()), ..self }
    }

    pub fn parse(text: &str, folder: &Path) -> Result<Config, ConfigError> {
        // A later version may have keys that this one would call mistakes.
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        if let Some(other) = toml::from_str::<Versioned>(text)?.version.filter(|v| *v != VERSION) {
            return Err(ConfigError::Version(other));
        }
        let config = Config { folder: folder.to_owned(), ..toml::from_str(text)? };
        let kinds = [
            ("request", config.request.is_some()),
            ("menu", config.menu.is_some()),
            ("program", config.program.is_some()),
            ("host", config.host.is_some()),
            ("dcl.serve", config.dcl.serve),
        ];
        let mut given = kinds.into_iter().filter_map(|(kind, is_given)| is_given.then_some(kind));
        match (given.next(), given.next()) {
            (Some(one), Some(other)) => Err(ConfigError::TwoKindsOfWork(one, other)),
            _ if config.program.as_ref().is_some_and(Vec::is_empty) => {
                Err(ConfigError::EmptyProgram)
            }
            _ => Ok(config),
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Limits {
    sign_in_seconds: Option<NonZeroU64>,
    sessions: Option<NonZeroUsize>,
    sessions_per_user: Option<NonZeroUsize>,
    sessions_per_address: Option<NonZeroUsize>,
    signing_in: Option<NonZeroUsize>,
    idle_seconds: Option<NonZeroU64>,
}

impl Limits {
    pub fn idle(&self) -> Option<Duration> {
        self.idle_seconds.map(|seconds| Duration::from_secs(seconds.get()))
    }

    pub fn over_defaults(&self) -> goldkey_lines::Limits {
        let usual = goldkey_lines::Limits::default();
        let seconds = |seconds: NonZeroU64| Duration::from_secs(seconds.get());
        goldkey_lines::Limits {
            sign_in_time: self.sign_in_seconds.map_or(usual.sign_in_time, seconds),
            sessions: self.sessions.map_or(usual.sessions, NonZeroUsize::get),
            sessions_per_user: (self.sessions_per_user)
                .map_or(usual.sessions_per_user, NonZeroUsize::get),
            sessions_per_address: (self.sessions_per_address)
                .map_or(usual.sessions_per_address, NonZeroUsize::get),
            unsigned: self.signing_in.map_or(usual.unsigned, NonZeroUsize::get),
        }
    }
}

pub struct Keys(pub Arc<Keymap>);

impl Default for Keys {
    fn default() -> Keys {
        Keys(Arc::new(Keymap::new(&BTreeMap::new()).expect("the default keys are valid")))
    }
}

impl<'de> Deserialize<'de> for Keys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Keys, D::Error> {
        let keymap = Keymap::new(&BTreeMap::deserialize(deserializer)?);
        keymap.map(|keymap| Keys(Arc::new(keymap))).map_err(D::Error::custom)
    }
}
