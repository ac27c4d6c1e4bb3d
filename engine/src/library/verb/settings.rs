//! The options of /CREATE, /COMPRESS and /DATA.

use std::ops::RangeInclusive;
use std::path::Path;

use super::{Job, Opened, refused, wrong_kind};
use crate::library::contents::{LONGEST_KEY, MOST_HISTORY};
use crate::library::{Kind, Library, Settings};
use crate::message::Message;
use crate::message::system::librar;

impl Job<'_> {
    pub(super) fn new_library(&self, kind: Kind, path: &Path) -> Result<Library, Message> {
        let now = self.context.now.timestamp();
        let empty = Library::new(kind, now);
        let mut settings = empty.settings();
        match kind {
            Kind::Object if self.command.has("VAX") => settings.key_size = 31,
            Kind::Shareable if self.command.has("VAX") => settings.key_size = 39,
            _ => {}
        }
        if self.command.has("CREATE.CASE_SENSITIVE") {
            if !matches!(kind, Kind::Macro | Kind::Text) {
                return Err(wrong_kind("CASE_SENSITIVE", kind));
            }
            settings.case_sensitive = !self.command.has("CREATE.CASE_SENSITIVE.NO");
        }
        empty.rebuilt(self.options("CREATE", settings)?, now).map_err(|no| refused(no, path))
    }

    pub(super) fn compressed(&self, old: &Opened) -> Result<Library, Message> {
        let settings = self.options("COMPRESS", old.library.settings())?;
        let rebuilt = old.library.rebuilt(settings, self.context.now.timestamp());
        let mut library = rebuilt.map_err(|refusal| refused(refusal, &old.path))?;
        if self.command.has("COMPRESS.KEEP") {
            old.library.history().for_each(|update| library.record(update.clone()));
        }
        Ok(library)
    }

    fn options(&self, qualifier: &str, old: Settings) -> Result<Settings, Message> {
        let option = |name, range| self.number(&format!("{qualifier}.{name}"), range);
        option("VERSION", 2..=3)?;
        Ok(Settings {
            key_size: option("KEYSIZE", 1..=LONGEST_KEY)?.unwrap_or(old.key_size),
            history: option("HISTORY", 0..=MOST_HISTORY)?.unwrap_or(old.history),
            reduced: (old.reduced || self.command.has("DATA.REDUCE"))
                && !self.command.has("DATA.EXPAND"),
            ..old
        })
    }

    pub(super) fn number(
        &self,
        path: &str,
        range: RangeInclusive<u16>,
    ) -> Result<Option<u16>, Message> {
        let Some(text) = self.command.value(path) else { return Ok(None) };
        let name = path.rsplit('.').next().unwrap_or(path);
        let out_of_range = || librar::BADVALUE.with(name).with(*range.start()).with(*range.end());
        text.parse().ok().filter(|number| range.contains(number)).map(Some).ok_or_else(out_of_range)
    }
}
