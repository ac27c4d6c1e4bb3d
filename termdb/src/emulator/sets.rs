//! Graphic character sets: designating them as G0 to G3, and shifting them in
//! (VT220 Programmer Reference, 4.4).

use super::modes::Mode;
use super::terminal::{Level, Terminal};
use crate::definition::Emulation;
use crate::{Charset, text};

/// Stands for every character of a soft font.
const SOFT_SUBSTITUTE: char = '▒';

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Set {
    /// ASCII or a national set.
    Lower(Charset),
    /// The upper half of an 8-bit set.
    Upper(Charset),
    Graphics,
    Vt52Graphics,
    Soft,
}

impl Default for Set {
    fn default() -> Set {
        Set::ASCII
    }
}

impl Set {
    pub const ASCII: Set = Set::Lower(Charset::Ascii);

    /// Whether its first and last codes are characters.
    pub fn has_96(self) -> bool {
        self == Set::Upper(Charset::Latin1)
    }

    /// What a code from either half of the table shows.
    #[inline]
    pub fn show(self, code: u8, model: &Emulation) -> char {
        let low = code & 0x7F;
        let shown = match self {
            Set::ASCII => Some(char::from(low)),
            _ if code == b' ' || low == b' ' && !self.has_96() => Some(' '),
            Set::Lower(charset) => charset.decode(low),
            Set::Upper(charset) => charset.decode(low | 0x80),
            Set::Vt52Graphics if let Some(own) = &model.vt52_graphics => {
                Some(low.checked_sub(0x5F).map_or(char::from(low), |at| own[usize::from(at)]))
            }
            Set::Graphics | Set::Vt52Graphics => Some(text::special_graphic(char::from(low))),
            Set::Soft => Some(SOFT_SUBSTITUTE),
        };
        match shown.or(model.error_character) {
            // A soft hyphen has no width in Unicode, but takes a column in Latin-1.
            Some('\u{AD}') => '-',
            shown => shown.unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sets {
    pub designated: [Set; 4],
    /// Which of them are in GL and GR, and which is shifted in for one character.
    pub left: u8,
    pub right: u8,
    pub single_shift: Option<u8>,
}

impl Sets {
    pub fn left(&self) -> Set {
        self.designated[usize::from(self.left)]
    }

    pub fn is_shifted(&self) -> bool {
        self.single_shift.is_some()
    }

    /// The set for the next character, which uses up a single shift.
    pub fn take_for(&mut self, code: u8) -> Set {
        let locked = if code.is_ascii() { self.left } else { self.right };
        self.designated[usize::from(self.single_shift.take().unwrap_or(locked))]
    }
}

/// The name of the soft font that is loaded: up to two intermediates and a final.
pub(super) struct SoftSet(Vec<u8>);

fn hard_set(name: &[u8]) -> Option<Set> {
    Some(Set::Lower(match name {
        // 1 and 2 are a VT100's alternate ROM, which is taken to hold the same.
        b"0" | b"2" => return Some(Set::Graphics),
        b"<" | b"%5" => return Some(Set::Upper(Charset::DecMultinational)),
        b"B" | b"1" => Charset::Ascii,
        b"A" => Charset::British,
        b"4" => Charset::Dutch,
        b"C" | b"5" => Charset::Finnish,
        b"R" => Charset::French,
        b"Q" => Charset::FrenchCanadian,
        b"K" => Charset::German,
        b"Y" => Charset::Italian,
        b"E" | b"6" => Charset::NorwegianDanish,
        b"%6" => Charset::Portuguese,
        b"Z" => Charset::Spanish,
        b"H" | b"7" => Charset::Swedish,
        b"=" => Charset::Swiss,
        _ => return None,
    }))
}

impl Terminal {
    pub fn default_sets(&self) -> Sets {
        let chosen = self.set_up.charset;
        let is_national = chosen.is_national() && self.is_set(Mode::National);
        let lower = if is_national { Set::Lower(chosen) } else { Set::ASCII };
        let upper = match self.level {
            Level::Two if chosen.has_upper_half() => Set::Upper(chosen),
            Level::Two => Set::Upper(Charset::DecMultinational),
            _ => lower,
        };
        Sets { designated: [lower, lower, upper, upper], left: 0, right: 2, single_shift: None }
    }

    /// SCS: `introducer` says which of G0 to G3, and whether the set has 94 or 96 characters.
    pub fn designate(&mut self, introducer: u8, name: &[u8]) {
        let is_soft = self.soft_set.as_ref().is_some_and(|soft| soft.0 == name);
        let set = match introducer {
            b'('..=b'+' if is_soft => Some(Set::Soft),
            b'('..=b'+' => hard_set(name),
            _ => (name == b"A").then_some(Set::Upper(Charset::Latin1)),
        };
        let slot = usize::from(introducer & 3);
        if let Some(set) = set.filter(|set| self.offers(*set))
            && (slot < 2 || self.level == Level::Two)
        {
            self.cursor.sets.designated[slot] = set;
        }
    }

    fn offers(&self, set: Set) -> bool {
        let has = |charset| {
            self.set_up.charset == charset || self.definition.charsets.contains_key(&charset)
        };
        match set {
            Set::ASCII | Set::Graphics | Set::Vt52Graphics => true,
            // A VT100 has this one, and has no national mode.
            Set::Lower(Charset::British) => has(Charset::British),
            Set::Lower(charset) => has(charset) && self.is_set(Mode::National),
            Set::Upper(charset) => has(charset) && self.level == Level::Two,
            Set::Soft => self.level == Level::Two,
        }
    }

    /// DECDLD. The name is kept, and the pictures are not.
    pub fn load_soft_set(&mut self, erases_all: bool, data: &[u8]) {
        let Some(last) = data.iter().take(3).position(|byte| *byte >= b'0') else { return };
        let (name, pictures) = data.split_at(last + 1);
        self.soft_set = (!erases_all || !pictures.is_empty()).then(|| SoftSet(name.into()));
    }
}
