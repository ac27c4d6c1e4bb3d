//! The abstract keys that raise events, and what an event does.

use std::fmt;
use std::str::FromStr;

/// A place in the manual's order of priority. Up to the keyless ones, an odd place is the shifted
/// twin of the one before it, as redo is of undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trigger(u8);

/// Each standard pair: its name, its name in a terminal definition, and its usual labels.
const STANDARD: [(&str, &str, [&str; 2]); 11] = [
    ("next", "next", ["", ""]),
    ("help", "help", ["Help", ""]),
    ("stop", "stop", ["Quit", "Exit"]),
    ("back", "back", ["Back", ""]),
    ("up", "up", ["", ""]),
    ("down", "down", ["", ""]),
    ("forward", "fwd", ["Fwd", "Last"]),
    ("backward", "bkw", ["Bkw", "First"]),
    ("undo", "undo", ["Undo", "Redo"]),
    ("edit", "edit", ["", ""]),
    ("data", "data", ["", ""]),
];
const KEYLESS: [&str; 7] = [
    "pick",
    "insert_line",
    "delete_line",
    "home_cursor",
    "clear_screen",
    "time_out",
    "variable_trigger",
];
const ALIASES: [(&str, &str); 4] = [
    ("first", "shift_backward"),
    ("last", "shift_forward"),
    ("quit", "stop"),
    ("exit", "shift_stop"),
];
const FIRST_FUNCTION: u8 = 2 * STANDARD.len() as u8;
const FIRST_KEYLESS: u8 = FIRST_FUNCTION + 2 * 16;

impl Trigger {
    pub(super) const NEXT: Trigger = Trigger(0);
    pub(super) const HELP: Trigger = Trigger(2);
    pub(super) const BACK: Trigger = Trigger(6);
    pub(super) const FORWARD: Trigger = Trigger(12);
    pub(super) const BACKWARD: Trigger = Trigger(14);
    const REDO: Trigger = Trigger(17);
    const TIME_OUT: Trigger = Trigger(FIRST_KEYLESS + 5);

    pub(super) fn functions() -> impl Iterator<Item = Trigger> + Clone {
        (FIRST_FUNCTION..FIRST_KEYLESS).map(Trigger)
    }

    pub(super) fn is_shifted(self) -> bool {
        self.0 < FIRST_KEYLESS && self.0 % 2 == 1
    }

    pub(super) fn twin(self) -> Option<Trigger> {
        (self.0 < FIRST_KEYLESS).then_some(Trigger(self.0 ^ 1))
    }

    pub(super) fn unshifted(self) -> Trigger {
        Trigger(self.0 - u8::from(self.is_shifted()))
    }

    /// Whether it is something that an operator does, as a time-out is not.
    pub(super) fn wants_key(self) -> bool {
        self < Trigger::TIME_OUT
    }

    /// Its name in a terminal definition (appendix C).
    pub(super) fn key_name(self) -> Option<String> {
        let shift = if self.is_shifted() { "_s" } else { "" };
        match self.0 {
            _ if self == Trigger::REDO => Some("redo".into()),
            ..FIRST_FUNCTION => Some(format!("{}{shift}", STANDARD[usize::from(self.0 / 2)].1)),
            FIRST_KEYLESS.. => None,
            _ => Some(format!("f{}{shift}", self.function_number())),
        }
    }

    pub(super) fn standard_label(self) -> Option<&'static str> {
        let (.., labels) = STANDARD.get(usize::from(self.0 / 2))?;
        Some(labels[usize::from(self.0 % 2)]).filter(|label| !label.is_empty())
    }

    fn function_number(self) -> u8 {
        (self.0 - FIRST_FUNCTION) / 2 + 1
    }
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shift = if self.is_shifted() { "shift_" } else { "" };
        match self.0 {
            _ if *self == Trigger::REDO => f.write_str("redo"),
            ..FIRST_FUNCTION => write!(f, "{shift}{}", STANDARD[usize::from(self.0 / 2)].0),
            FIRST_KEYLESS.. => f.write_str(KEYLESS[usize::from(self.0 - FIRST_KEYLESS)]),
            _ => write!(f, "{shift}function_{}", self.function_number()),
        }
    }
}

impl FromStr for Trigger {
    type Err = String;

    fn from_str(text: &str) -> Result<Trigger, String> {
        let name = text.trim().to_ascii_lowercase();
        let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(&*name, |it| it.1);
        let mut all = (0..FIRST_KEYLESS + KEYLESS.len() as u8).map(Trigger);
        all.find(|trigger| trigger.to_string() == name).ok_or_else(|| {
            format!("{text:?} is not a trigger, such as next, back, quit or shift_function_1")
        })
    }
}

serde_as_text!(Trigger);

words! {
    EventAction {
        ReturnNormal = "RETURN_PROGRAM_NORMAL",
        ReturnAbnormal = "RETURN_PROGRAM_ABNORMAL",
        DisplayHelp = "DISPLAY_HELP",
        EraseHelp = "ERASE_HELP",
        Ignore = "IGNORE_EVENT",
        TabToNext = "TAB_TO_NEXT_FORM_FIELD",
        TabToPrevious = "TAB_TO_PREVIOUS_FORM_FIELD",
        PageTableForward = "PAGE_TABLE_FORWARD",
        PageTableBackward = "PAGE_TABLE_BACKWARD",
        PageTableFirst = "PAGE_TABLE_FIRST",
        PageTableLast = "PAGE_TABLE_LAST",
        ScrollTableForward = "SCROLL_TABLE_FORWARD",
        ScrollTableBackward = "SCROLL_TABLE_BACKWARD",
        PageVariableForward = "PAGE_VARIABLE_FORWARD",
        PageVariableBackward = "PAGE_VARIABLE_BACKWARD",
        PageVariableFirst = "PAGE_VARIABLE_FIRST",
        PageVariableLast = "PAGE_VARIABLE_LAST",
        ScrollVariableForward = "SCROLL_VARIABLE_FORWARD",
        ScrollVariableBackward = "SCROLL_VARIABLE_BACKWARD",
    }
}

impl EventAction {
    /// A form may have only one event for each of these.
    pub(super) fn pages(self) -> bool {
        self as u8 >= EventAction::PageTableForward as u8
    }
}
