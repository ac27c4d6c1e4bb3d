//! A `[hosts.NAME]` table: something that a session can be bridged to.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use goldkey_lines::dial::Target;
use goldkey_lines::serial::{self, SettingError};
use goldkey_termdb::{Charset, Key, UnknownCharset, UnknownKey};
use serde::Deserialize;

use super::dial::split_url;

#[derive(Debug, thiserror::Error)]
pub enum HostError {
    #[error("a host needs just one of `command`, `serial` and `connect`")]
    Where,
    #[error("`command` is empty; give the program and its arguments")]
    EmptyCommand,
    #[error("{0:?} is not an address; write tcp://, telnet:// or rfc2217://, and then HOST:PORT")]
    Address(String),
    #[error("`baud`, `format` and `flow` are for a `serial` or an rfc2217:// host")]
    NoWire,
    #[error("a host needs `users` or `watchers`: their names, or \"*\" for all who can sign in")]
    Nobody,
    #[error("nobody can watch a host that is not shared; remove `watchers` or `shared = false`")]
    NothingToWatch,
    #[error(
        "{0} cannot be the attention key; use a control key, such as CTRL-\\ or CTRL-P, or a function key"
    )]
    Attention(Key),
    #[error(transparent)]
    Key(#[from] UnknownKey),
    #[error(transparent)]
    Serial(#[from] SettingError),
    #[error(transparent)]
    Charset(#[from] UnknownCharset),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Table {
    #[serde(default)]
    description: String,
    command: Option<Vec<String>>,
    serial: Option<PathBuf>,
    connect: Option<String>,
    baud: Option<NonZeroU32>,
    format: Option<String>,
    flow: Option<String>,
    terminal: Option<String>,
    charset: Option<String>,
    #[serde(default)]
    answerback: String,
    #[serde(default)]
    users: Vec<String>,
    #[serde(default)]
    watchers: Vec<String>,
    shared: Option<bool>,
    log: Option<bool>,
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "Table")]
pub struct HostConfig {
    pub description: String,
    target: Target,
    pub terminal: String,
    pub charset: Option<Charset>,
    pub answerback: String,
    pub users: Vec<String>,
    pub watchers: Vec<String>,
    pub shared: bool,
    pub log: bool,
}

impl HostConfig {
    /// With its paths taken from `folder`.
    pub fn target(&self, folder: &Path) -> Target {
        match self.target.clone() {
            Target::Command { words, env, .. } => {
                Target::Command { words, env, folder: Some(folder.into()) }
            }
            Target::Serial { path, settings } => {
                Target::Serial { path: folder.join(path), settings }
            }
            other => other,
        }
    }
}

impl TryFrom<Table> for HostConfig {
    type Error = HostError;

    fn try_from(table: Table) -> Result<HostConfig, HostError> {
        let shared = table.shared.unwrap_or(true);
        let target = table.target()?;
        if table.users.is_empty() && table.watchers.is_empty() {
            return Err(HostError::Nobody);
        } else if !shared && !table.watchers.is_empty() {
            return Err(HostError::NothingToWatch);
        }
        Ok(HostConfig {
            description: table.description,
            target,
            terminal: table.terminal.unwrap_or_else(|| "vt100".into()),
            charset: table.charset.map(|name| name.parse()).transpose()?,
            answerback: table.answerback,
            users: table.users,
            watchers: table.watchers,
            shared,
            log: table.log.unwrap_or(true),
        })
    }
}

impl Table {
    fn target(&self) -> Result<Target, HostError> {
        let usual = serial::Settings::default();
        let has_wire = self.baud.is_some() || self.format.is_some() || self.flow.is_some();
        let settings = serial::Settings {
            baud: self.baud.map_or(usual.baud, NonZeroU32::get),
            format: self.format.as_ref().map_or(Ok(usual.format), |text| text.parse())?,
            flow: self.flow.as_ref().map_or(Ok(usual.flow), |text| text.parse())?,
        };
        let target = match (&self.command, &self.serial, &self.connect) {
            (Some(words), None, None) if words.is_empty() => return Err(HostError::EmptyCommand),
            (Some(words), None, None) => Target::Command {
                words: words.iter().map(Into::into).collect(),
                folder: None,
                env: Vec::new(),
            },
            (None, Some(path), None) => return Ok(Target::Serial { path: path.clone(), settings }),
            (None, None, Some(url)) => {
                let wrong = || HostError::Address(url.clone());
                let (scheme, address) = split_url(url).ok_or_else(wrong)?;
                let address = address.to_owned();
                match scheme.as_str() {
                    "tcp" => Target::Tcp(address),
                    "telnet" => Target::Telnet(address),
                    "rfc2217" => {
                        return Ok(Target::Rfc2217 { address, settings, fixed: !has_wire });
                    }
                    _ => return Err(wrong()),
                }
            }
            _ => return Err(HostError::Where),
        };
        if has_wire { Err(HostError::NoWire) } else { Ok(target) }
    }
}

/// The key that speaks to Goldkey, not to the host.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct AttentionKey(pub Key);

impl Default for AttentionKey {
    /// As in VMS's SET HOST/DTE. Ctrl-] would be taken by the user's own telnet.
    fn default() -> AttentionKey {
        AttentionKey(Key::Control(0x1C))
    }
}

impl FromStr for AttentionKey {
    type Err = HostError;

    fn from_str(text: &str) -> Result<AttentionKey, HostError> {
        match text.trim().parse()? {
            key @ (Key::RETURN | Key::ESCAPE | Key::Control(0 | 0x11 | 0x13)) => {
                Err(HostError::Attention(key))
            }
            key @ (Key::Control(_) | Key::F(_) | Key::Pf(_)) => Ok(AttentionKey(key)),
            key => Err(HostError::Attention(key)),
        }
    }
}

impl TryFrom<String> for AttentionKey {
    type Error = HostError;

    fn try_from(text: String) -> Result<AttentionKey, HostError> {
        text.parse()
    }
}
