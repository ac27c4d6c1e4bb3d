//! Where one user's messages are looked up, and how they are shown.

use std::sync::Arc;

use jiff::civil::DateTime;

use super::system::message as say;
use super::{Argument, Condition, Definition, Message, MessageTable, fao, system, translation};
use crate::source::closest;

/// The parts of `%FACILITY-L-IDENT, text`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fields {
    pub facility: bool,
    pub severity: bool,
    pub identification: bool,
    pub text: bool,
}

impl Fields {
    pub const ALL: Fields =
        Fields { facility: true, severity: true, identification: true, text: true };
}

impl Default for Fields {
    fn default() -> Fields {
        Fields::ALL
    }
}

/// The search goes through the user's own file, the site's files, and then
/// Goldkey's own.
#[derive(Clone, Debug, Default)]
pub struct Catalog {
    pub fields: Fields,
    site: Option<Arc<[Arc<MessageTable>]>>,
    own: Option<Arc<MessageTable>>,
}

impl Catalog {
    /// With `tables` searched before the site's others, in their order.
    pub fn with(&self, tables: impl IntoIterator<Item = Arc<MessageTable>>) -> Catalog {
        let site = tables.into_iter().chain(self.site().iter().cloned()).collect();
        Catalog { site: Some(site), ..self.clone() }
    }

    /// With the site's files of `other`, and still the user's own choices.
    pub fn with_site_of(&self, other: &Catalog) -> Catalog {
        Catalog { site: other.site.clone(), ..self.clone() }
    }

    /// Replaces or removes the file that SET MESSAGE chose.
    pub fn set_own(&mut self, table: Option<Arc<MessageTable>>) {
        self.own = table;
    }

    /// The condition that `given` stands for: a symbol in any letter case, or a number, which may
    /// start with `%X`, `%O` or `%D`.
    pub fn resolve(&self, given: &str) -> Result<Condition, Message> {
        let name = given.trim().to_ascii_uppercase();
        let (radix, digits) = match name.split_at_checked(2) {
            Some(("%X", digits)) => (16, digits),
            Some(("%O", digits)) => (8, digits),
            Some(("%D", digits)) => (10, digits),
            _ => (10, &*name),
        };
        // A symbol has its original's value, whatever a translation says.
        let originals_first = || system::tables().chain(self.added().rev());
        let symbol = || originals_first().find_map(|table| table.symbol(&name));
        let value = u32::from_str_radix(digits, radix).ok();
        value.or_else(|| symbol().map(i32::cast_unsigned)).map(Condition::new).ok_or_else(|| {
            let missing = say::NOSUCHMSG.with(goldkey_termdb::text::cut(given, 80));
            let known = self.tables().flat_map(|table| table.symbols()).map(|(name, _)| &**name);
            let unprefixed =
                |known: &&str| known.strip_suffix(&name).is_some_and(|p| p.ends_with('_'));
            match known.clone().find(unprefixed).or_else(|| closest(&name, known)) {
                Some(likely) => missing.then(say::LIKELY.with(likely)),
                None => missing,
            }
        })
    }

    /// Formats a text that is no message's.
    pub fn format(&self, control: &str, arguments: &[Argument], now: DateTime) -> String {
        fao::format(control, arguments, Some(now), self)
    }

    pub fn find(&self, condition: Condition) -> Option<&Definition> {
        let built_in = system::tables().find_map(|table| table.find(condition));
        (self.added().filter_map(|table| table.find(condition)))
            .find(|added| !translation::is_one(added))
            .or(built_in.map(|built_in| self.translated(built_in)))
    }

    /// As [`Catalog::find`], with a message to show if there is none.
    pub fn require(&self, condition: Condition) -> Result<&Definition, Message> {
        self.find(condition).ok_or_else(|| say::NOSUCHMSG.with(condition.to_string()))
    }

    /// The texts of the message and of those chained to it, on one line.
    pub fn sentence(&self, message: &Message) -> String {
        message.chain().map(|message| self.text(message)).collect::<Vec<_>>().join("; ")
    }

    /// The text alone, as it is written: for the message line, or to put in another message.
    pub fn text(&self, message: &Message) -> String {
        let parts = &message.0;
        match self.definition(message) {
            Some(definition) => fao::format(&definition.text, &parts.arguments, parts.now, self),
            None => format!("Message number {:08X}", parts.condition.value()),
        }
    }

    /// The message and those chained to it, a line or more each, with the fields that are on.
    pub fn render(&self, message: &Message) -> String {
        let lines = message.chain().enumerate().map(|(at, message)| self.line(message, at == 0));
        lines.collect::<Vec<_>>().join("\n")
    }

    fn line(&self, message: &Message, first: bool) -> String {
        let condition = message.condition();
        let definition = self.definition(message);
        let facility = (message.0.facility)
            .or(definition.map(|definition| definition.facility.as_str()))
            .or_else(|| self.tables().find_map(|table| table.facility_name(condition)))
            .unwrap_or("NONAME");
        let letter = condition.letter().to_string();
        let ident = definition.map_or("NOMSG", |definition| &definition.ident);
        let Fields { facility: with_facility, severity, identification, text } = self.fields;
        let head = [(with_facility, facility), (severity, &letter), (identification, ident)];
        let head: Vec<_> = head.iter().filter(|(on, _)| *on).map(|(_, field)| *field).collect();
        let lead = if first { '%' } else { '-' };
        match (head.join("-"), text) {
            (head, true) if head.is_empty() => capitalized(&self.text(message)),
            (head, false) if head.is_empty() => head,
            (head, true) => format!("{lead}{head}, {}", self.text(message)),
            (head, false) => format!("{lead}{head}"),
        }
    }

    fn definition(&self, message: &Message) -> Option<&Definition> {
        match message.0.symbol {
            Some(symbol) => Some(self.translated(symbol.definition())),
            None => self.find(message.condition()),
        }
    }

    /// Goldkey's own messages are replaced by name, so that a translation may be partial, in any
    /// order, and older than Goldkey.
    fn translated<'a>(&'a self, built_in: &'a Definition) -> &'a Definition {
        (self.added().find_map(|table| table.named(&built_in.facility, &built_in.name)))
            .unwrap_or(built_in)
    }

    fn added(&self) -> impl DoubleEndedIterator<Item = &MessageTable> + Clone {
        self.own.iter().chain(self.site()).map(Arc::as_ref)
    }

    fn site(&self) -> &[Arc<MessageTable>] {
        self.site.as_deref().unwrap_or_default()
    }

    fn tables(&self) -> impl Iterator<Item = &MessageTable> + Clone {
        self.added().chain(system::tables())
    }
}

pub fn capitalized(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}
