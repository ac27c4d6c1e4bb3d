//! One screen of a menu, as a request and its records. The standard menu is a request too, so it
//! is edited, scraped and broadcast over like any form.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use goldkey_termdb::text;
use unicode_normalization::UnicodeNormalization;

use super::{COMMANDS, Navigator};
use crate::acms::model::{Menu, Target};
use crate::application::Application;
use crate::message::system::acms;
use crate::message::{Catalog, Message, Symbol};
use crate::record::{DataType, RecordData, Slot, Value};
use crate::request::Request;
use crate::source::Files;

const STANDARD_ROWS: usize = 16;
const SELECTION: [&str; 2] = ["SELECTION", "SELECTION_MORE"];
const COLUMNS: [&str; 4] = ["ENTRY_NUMBER", "ENTRY_NAME", "ENTRY_KIND", "ENTRY_TEXT"];

const HELP: [(&str, Symbol); 9] = [
    ("2", acms::HOW_NUMBER),
    ("ORD", acms::HOW_NAME),
    ("ORD 1234", acms::HOW_STRING),
    ("SALES.ORD", acms::HOW_PATH),
    ("Return", acms::HOW_PAGE),
    ("-", acms::HOW_UP),
    ("*", acms::HOW_TOP),
    ("$", acms::HOW_COMMANDS),
    ("Ctrl-Y", acms::HOW_CANCEL),
];

const FILES: &[(&str, &str)] = &[
    ("menu.flg", include_str!("../../../system/menu.flg")),
    (
        "menu.rdf",
        "FORM IS ACMS$MENU WITH NAME SHOWN; RECORD IS ACMS$MENU; DISPLAY FORM SHOWN;
         OUTPUT %ALL; INPUT %ALL; END DEFINITION;",
    ),
];

static STANDARD: LazyLock<Arc<Request>> = LazyLock::new(|| {
    let application = Application::load(Files::Memory(FILES), Path::new("")).0;
    let request = application.and_then(|application| application.request("MENU").ok().cloned());
    request.expect("a test shows the standard menu")
});

pub struct Page {
    pub request: Arc<Request>,
    pub records: Vec<RecordData>,
}

pub(super) fn size(menu: &Menu) -> usize {
    menu.per_screen.clamp(1, if own_request(menu).is_some() { usize::MAX } else { STANDARD_ROWS })
}

pub(super) fn count(menu: &Menu) -> usize {
    menu.entries.len().div_ceil(size(menu)).max(1)
}

/// One that could return no selection would be a trap.
fn own_request(menu: &Menu) -> Option<&Arc<Request>> {
    menu.request.as_ref().filter(|request| slots(request).contains_key(SELECTION[0]))
}

/// The elements of every field, in any record, by the field's name.
fn slots(request: &Request) -> HashMap<&str, Vec<(usize, Slot)>> {
    let mut slots: HashMap<_, Vec<_>> = HashMap::new();
    for (number, (_, record)) in request.records().iter().enumerate() {
        record.each_element(&mut |name, slot| slots.entry(name).or_default().push((number, slot)));
    }
    slots
}

impl Navigator {
    /// With `standard`, a site's own request is passed over.
    pub fn page(&self, top: &Menu, messages: &Catalog, standard: bool) -> Page {
        let words = |message: Message| messages.text(&message);
        let row =
            |number: String, name: &str, kind: &str, text| [number, name.into(), kind.into(), text];
        let commands = COMMANDS.iter().zip(1..).map(|(&(name, text), number): (_, usize)| {
            let number = if self.in_help { String::new() } else { number.to_string() };
            row(number, name, "", words(text.into()))
        });
        let (menus, mut request) = (self.menus(top), &*STANDARD);
        let menu = menus[menus.len() - 1];
        let (header, rows, hint): (_, Vec<_>, Message) = if self.in_help {
            let ways =
                HELP.iter().map(|&(name, text)| row("".into(), name, "", words(text.into())));
            (
                vec![words(acms::HELP_TITLE.into())],
                ways.chain(commands).collect(),
                acms::HELP_HINT.into(),
            )
        } else if self.prompt_only {
            (Vec::new(), Vec::new(), acms::NOMENU_HINT.into())
        } else if self.in_commands {
            (vec![words(acms::COMMAND_TITLE.into())], commands.collect(), acms::COMMAND_HINT.into())
        } else {
            request = own_request(menu).filter(|_| !standard).unwrap_or(request);
            let entries = menu.entries.iter().zip(1usize..).skip(self.page * size(menu));
            let rows = entries.take(size(menu)).map(|(entry, number)| {
                let kind = if matches!(entry.target, Target::Menu(_)) { "M" } else { "T" };
                row(number.to_string(), &entry.name, kind, entry.text.clone())
            });
            let hint = match count(menu) {
                1 if self.trail.is_empty() => acms::TOP_HINT.into(),
                1 => acms::SUBMENU_HINT.into(),
                pages => acms::MORE.with(self.page + 1).with(pages),
            };
            (menu.header.clone(), rows.collect(), hint)
        };

        let (slots, mut records) = (slots(request), request.initial_records());
        let mut fill = |name: &str, values: &mut dyn Iterator<Item = String>| {
            for ((record, slot), value) in slots.get(name).into_iter().flatten().zip(values) {
                let value = value.replace(char::is_control, " ");
                let value = match slot.data_type {
                    DataType::Text => text::cut(&value, slot.size).nfc().take(slot.size).collect(),
                    _ => value,
                };
                // A site's field of a type that cannot hold it stays as it was.
                let _ = records[*record].write(slot, &Value::Text(value));
            }
        };
        let prompt = if self.in_commands { acms::COMMAND_PROMPT } else { acms::SELECTION_PROMPT };
        let names = self.trail.iter().zip(&menus).filter_map(|(n, menu)| menu.entries.get(*n));
        let path = Vec::from_iter(names.map(|entry| entry.name.as_str())).join(".");
        fill("MENU_HEADER", &mut header.into_iter());
        for (name, value) in
            [("MENU_PATH", path), ("MENU_HINT", words(hint)), ("MENU_PROMPT", words(prompt.into()))]
        {
            fill(name, &mut [value].into_iter());
        }
        for (column, name) in COLUMNS.into_iter().enumerate() {
            fill(name, &mut rows.iter().map(|row| row[column].clone()));
        }
        Page { request: request.clone(), records }
    }
}

impl Page {
    /// The line that was typed, given the records as the request left them.
    pub fn selection(request: &Request, records: &[RecordData]) -> String {
        let slots = slots(request);
        let parts = SELECTION.iter().filter_map(|name| slots.get(name)?.first());
        let parts = parts.map(|(record, slot)| match records[*record].read(slot) {
            Ok(Value::Text(text)) => text,
            Ok(Value::Number(number)) => number.to_string(),
            _ => String::new(),
        });
        String::from_iter(parts).trim().into()
    }
}
