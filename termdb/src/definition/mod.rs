//! One kind of terminal, with everything that it inherits worked in.

mod action;
mod conventions;
mod emulation;
mod file;
mod read;
mod sequence;
mod write;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use action::Action;
pub(crate) use conventions::{COLOURS, STANDARD_TRIGGERS};
pub use conventions::{Conventions, Look};
pub(crate) use emulation::{Emulation, Feature, GRAPHICS_CODES};
pub use file::DefinitionError;
pub(crate) use file::File;
pub(crate) use sequence::{Part, Sequence};

use crate::colour::Palette;
use crate::control::{CSI, ESC, NUL, SS3, XOFF, XON};
use crate::{Charset, Key, Size};

/// The version of the file format.
const FORMAT: u16 = 1;

/// The longest sequence that a key may send.
pub(crate) const LONGEST_KEY: usize = 64;

/// The most milliseconds that one action may take.
pub(crate) const LONGEST_FILL: u16 = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub(crate) identity: Identity,
    pub(crate) properties: Properties,
    pub(crate) sequences: [Option<Sequence>; Action::COUNT],
    /// The milliseconds that each action takes.
    pub(crate) fill: [Option<u16>; Action::COUNT],
    /// The same for any other escape sequence.
    pub(crate) other_fill: u16,
    /// What selects each character set.
    pub(crate) charsets: BTreeMap<Charset, Vec<u8>>,
    /// The code of each character in the graphics set.
    pub(crate) graphics: BTreeMap<char, u8>,
    /// Keys by what they send, in 7-bit form.
    pub(crate) keys: BTreeMap<Vec<u8>, Key>,
    pub(crate) labels: Arc<BTreeMap<Key, String>>,
    pub(crate) triggers: Arc<BTreeMap<String, Key>>,
    pub(crate) looks: Arc<BTreeMap<String, Look>>,
    pub(crate) emulation: Emulation,
}

/// How a definition is found. Heirs inherit none of this.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Identity {
    pub name: String,
    pub description: String,
    /// Other names, in which `*` stands for anything.
    pub aliases: Vec<String>,
    /// Answers to DA and DECID, in which `*` stands for anything.
    pub replies: Vec<Vec<u8>>,
    pub fallback: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Properties {
    pub size: Size,
    pub wide_rows: Option<u16>,
    /// The window that the client reports is the truth, even after asking for 132 columns.
    pub follows_window: bool,
    pub wrap: Wrap,
    pub input_buffer: Option<u16>,
    pub eight_bit_controls: bool,
    pub charset: Charset,
    pub utf8: Utf8,
    pub backspace_erases: bool,
    /// Several SGR parameters may share one sequence.
    pub joins_video: bool,
    /// The cursor may be moved while an attribute is on.
    pub moves_in_video: bool,
    pub colours: Palette,
}

/// What printing in the last column does while autowrap is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrap {
    Never,
    Immediate,
    /// The next character wraps, unless the cursor is moved first.
    Deferred,
    /// The next character printed at the right margin wraps, even after a move.
    Sticky,
}

impl Wrap {
    const NAMES: &[(&str, Wrap)] = &[
        ("never", Wrap::Never),
        ("immediate", Wrap::Immediate),
        ("deferred", Wrap::Deferred),
        ("sticky", Wrap::Sticky),
    ];
}

/// When a terminal is taken to be in UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Utf8 {
    Never,
    /// If the client says so.
    Hinted,
    /// Unless the client says otherwise.
    Assumed,
}

impl Utf8 {
    const NAMES: &[(&str, Utf8)] =
        &[("never", Utf8::Never), ("hinted", Utf8::Hinted), ("assumed", Utf8::Assumed)];
}

impl Definition {
    /// What a definition that inherits nothing starts from.
    pub(crate) fn empty() -> Definition {
        Definition {
            identity: Identity::default(),
            properties: Properties {
                size: Size::STANDARD,
                wide_rows: None,
                follows_window: false,
                wrap: Wrap::Immediate,
                input_buffer: None,
                eight_bit_controls: false,
                charset: Charset::Ascii,
                utf8: Utf8::Never,
                backspace_erases: false,
                joins_video: false,
                moves_in_video: true,
                colours: Palette::None,
            },
            sequences: [const { None }; Action::COUNT],
            fill: [None; Action::COUNT],
            other_fill: 0,
            charsets: BTreeMap::new(),
            graphics: BTreeMap::new(),
            keys: BTreeMap::new(),
            labels: Arc::default(),
            triggers: Arc::default(),
            looks: Arc::default(),
            emulation: Emulation::default(),
        }
    }

    pub fn name(&self) -> &str {
        &self.identity.name
    }

    /// Whether its emulation is a window of any size, as one that can report its size must be.
    pub fn is_window(&self) -> bool {
        self.emulation.has(emulation::Feature::LaterReports)
    }

    pub fn has_colour(&self) -> bool {
        self.properties.colours != Palette::None
    }

    pub fn description(&self) -> &str {
        &self.identity.description
    }

    /// The rows that it has in 132 columns; `None` if it cannot show that many.
    pub fn wide_rows(&self) -> Option<u16> {
        self.properties.wide_rows
    }

    /// Its size, where nothing says otherwise.
    pub fn size(&self) -> Size {
        self.properties.size
    }

    /// Whether it has scrolling regions.
    pub fn scrolls(&self) -> bool {
        [Action::Region, Action::ScrollUp, Action::ScrollDown].iter().all(|a| self.can(*a))
    }

    /// Every non-printing key that the keyboard really has, with the label on its cap.
    pub fn key_labels(&self) -> Arc<BTreeMap<Key, String>> {
        Arc::clone(&self.labels)
    }

    pub(crate) fn sequence(&self, action: Action) -> Option<&Sequence> {
        self.sequences[action as usize].as_ref()
    }

    pub(crate) fn can(&self, action: Action) -> bool {
        self.sequence(action).is_some()
    }

    /// Whether printing in the last column can move the cursor off its row.
    pub(crate) fn wraps(&self) -> bool {
        self.properties.wrap != Wrap::Never && !self.can(Action::WrapOff)
    }
}

/// Whether `name` is safe in a path, a log and a message.
pub(crate) fn is_valid_name(name: &str) -> bool {
    name.len() <= 64
        && name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.+".contains(c))
}

/// `bytes` with CSI and SS3 in their two-byte forms.
pub(crate) fn seven_bit_form(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len() + 1);
    for byte in bytes {
        match byte {
            &SS3 | &CSI => plain.extend([ESC, byte - 0x40]),
            _ => plain.push(*byte),
        }
    }
    plain
}

/// Whether the decoder could tell `sequence` from text, fill and flow control.
pub(crate) fn can_be_key(sequence: &[u8]) -> bool {
    sequence.first().is_some_and(u8::is_ascii_control)
        && !sequence.iter().any(|byte| [NUL, XON, XOFF].contains(byte))
}

/// Whether another system's key can be one here, where BS, TAB, CR, ESC and DEL are spoken for.
pub(crate) fn is_usable_key(sequence: &[u8]) -> bool {
    let is_reserved = matches!(sequence, [0x08 | b'\t' | b'\r' | ESC | 0x7F]);
    can_be_key(sequence) && sequence.len() <= LONGEST_KEY && !is_reserved
}
