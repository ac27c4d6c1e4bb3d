//! A host, and the terminal that it is to see.

use std::sync::Arc;

use goldkey_lines::dial::Target;
use goldkey_termdb::{Catalog, Charset, Definition, Emulator, NotEmulated, Size};

use super::BridgeError;
use super::log::Log;
use crate::config::UnknownTerminal;
use crate::registry::Listing;

#[derive(Clone)]
pub struct Far {
    pub(super) name: String,
    pub(super) target: Target,
    /// As the site wrote it, since an alias such as xterm-256color tells a program more.
    pub(super) terminal: String,
    pub(super) definition: Arc<Definition>,
    pub(super) charset: Charset,
    pub(super) answerback: String,
    pub(super) log: Option<Log>,
}

impl Far {
    pub fn new(
        name: &str,
        mut target: Target,
        terminal: &str,
        charset: Option<Charset>,
        catalog: &Catalog,
    ) -> Result<Far, BridgeError> {
        let definition = UnknownTerminal::find(catalog, terminal)?;
        let charset =
            charset.unwrap_or(Emulator::new(definition.clone(), Size::STANDARD)?.charset());
        if let Target::Command { env, .. } = &mut target {
            env.extend(locale_for(charset));
        }
        let terminal = terminal.trim().to_ascii_lowercase();
        Ok(Far {
            name: name.into(),
            target,
            terminal,
            definition,
            charset,
            answerback: String::new(),
            log: None,
        })
    }

    /// Whether a connection to one would do for the other.
    pub(super) fn is_like(&self, other: &Far) -> bool {
        (&self.target, &self.terminal, self.charset)
            == (&other.target, &other.terminal, other.charset)
            && (&self.answerback, self.log.is_some()) == (&other.answerback, other.log.is_some())
    }

    /// For a connection that is one user's own.
    pub(super) fn for_user(&self, listing: &Listing, variables: &[(String, String)]) -> Far {
        let mut far = self.clone();
        far.log = far.log.map(|log| log.for_session(listing.session));
        if let Target::Command { env, .. } = &mut far.target {
            env.extend_from_slice(variables);
            env.extend(listing.proven_user().map(|user| ("GOLDKEY_USER".into(), user.into())));
        }
        far
    }

    pub(super) fn emulator(&self, window: Option<Size>) -> Result<Emulator, NotEmulated> {
        let size = window.filter(|_| self.definition.is_window()).unwrap_or(Size::STANDARD);
        let emulator = Emulator::new(self.definition.clone(), size)?;
        Ok(emulator.with_charset(self.charset).with_answerback(&self.answerback))
    }
}

/// A program writes in its locale's character set, which must be the terminal's.
fn locale_for(charset: Charset) -> Option<(String, String)> {
    let set = ["LC_ALL", "LC_CTYPE", "LANG"].map(|name| std::env::var(name).unwrap_or_default());
    let locale = set.into_iter().find(|value| !value.is_empty()).unwrap_or_default();
    let is_utf8 = locale.to_ascii_lowercase().replace('-', "").contains("utf8");
    let wanted = if charset == Charset::Utf8 { "C.UTF-8" } else { "C" };
    (is_utf8 != (charset == Charset::Utf8)).then(|| ("LC_ALL".into(), wanted.into()))
}
