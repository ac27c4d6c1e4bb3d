//! The character sets in which text crosses a line.

use std::fmt;
use std::str::FromStr;

use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Charset {
    Ascii,
    DecMultinational,
    Latin1,
    Utf8,
    British,
    Dutch,
    Finnish,
    French,
    FrenchCanadian,
    German,
    Italian,
    NorwegianDanish,
    Portuguese,
    Spanish,
    Swedish,
    Swiss,
}

/// The codes that a national replacement set may give to other characters.
const REPLACEABLE: &[u8; 12] = b"#@[\\]^_`{|}~";

/// Each set's name and, for a national set, what it shows at the replaceable codes.
const SETS: [(Charset, &str, Option<&str>); 16] = [
    (Charset::Ascii, "ascii", None),
    (Charset::DecMultinational, "dec-multinational", None),
    (Charset::Latin1, "latin-1", None),
    (Charset::Utf8, "utf-8", None),
    (Charset::British, "british", Some("£@[\\]^_`{|}~")),
    (Charset::Dutch, "dutch", Some("£¾ĳ½|^_`¨ƒ¼´")),
    (Charset::Finnish, "finnish", Some("#@ÄÖÅÜ_éäöåü")),
    (Charset::French, "french", Some("£à°ç§^_`éùè¨")),
    (Charset::FrenchCanadian, "french-canadian", Some("#àâçêî_ôéùèû")),
    (Charset::German, "german", Some("#§ÄÖÜ^_`äöüß")),
    (Charset::Italian, "italian", Some("£§°çé^_ùàòèì")),
    (Charset::NorwegianDanish, "norwegian-danish", Some("#ÄÆØÅÜ_äæøåü")),
    (Charset::Portuguese, "portuguese", Some("#@ÃÇÕ^_`ãçõ~")),
    (Charset::Spanish, "spanish", Some("£§¡Ñ¿^_`°ñç~")),
    (Charset::Swedish, "swedish", Some("#ÉÄÖÅÜ_éäöåü")),
    (Charset::Swiss, "swiss", Some("ùàéçêîèôäöüû")),
];

impl Charset {
    fn replacements(self) -> Option<&'static str> {
        SETS[self as usize].2
    }

    pub(crate) fn is_national(self) -> bool {
        self.replacements().is_some()
    }

    /// Whether single bytes from A0 up are characters.
    pub(crate) fn has_upper_half(self) -> bool {
        matches!(self, Charset::DecMultinational | Charset::Latin1)
    }

    /// The one byte that shows `c`, if there is one.
    pub(crate) fn encode(self, c: char) -> Option<u8> {
        if c.is_control() {
            return None;
        }
        if let Some(replacements) = self.replacements() {
            return match replacements.chars().position(|known| known == c) {
                Some(at) => Some(REPLACEABLE[at]),
                None => u8::try_from(c).ok().filter(|b| b.is_ascii() && !REPLACEABLE.contains(b)),
            };
        }
        match self {
            _ if c.is_ascii() => Some(c as u8),
            Charset::DecMultinational => text::to_multinational(c),
            Charset::Latin1 => u8::try_from(c).ok(),
            _ => None,
        }
    }

    /// The printable character that `byte` stands for alone, if there is one.
    pub(crate) fn decode(self, byte: u8) -> Option<char> {
        let replaced = self.replacements().and_then(|replacements| {
            replacements.chars().nth(REPLACEABLE.iter().position(|code| *code == byte)?)
        });
        let plain = match self {
            Charset::DecMultinational => text::from_multinational(byte),
            Charset::Latin1 => Some(char::from(byte)),
            _ => byte.is_ascii().then_some(char::from(byte)),
        };
        replaced.or(plain).filter(|c| !c.is_control())
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(SETS[*self as usize].1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a character set; use one of {names}", names = SETS.map(|set| set.1).join(", "))]
pub struct UnknownCharset(pub String);

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(text: &str) -> Result<Charset, UnknownCharset> {
        let fold = |name: &str| name.to_ascii_lowercase().replace(['-', '_'], "");
        let wanted = fold(text);
        let found = SETS.iter().find(|(_, name, _)| fold(name) == wanted);
        found.map(|set| set.0).ok_or_else(|| UnknownCharset(text.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_set_parses_from_its_own_name() {
        for (set, ..) in SETS {
            assert_eq!(set.to_string().parse(), Ok(set));
        }
        assert_eq!("UTF8".parse(), Ok(Charset::Utf8));
        assert!("ebcdic".parse::<Charset>().unwrap_err().to_string().contains("latin-1, utf-8"));
    }

    #[test]
    fn every_byte_that_decodes_encodes_to_itself() {
        for (set, _, replacements) in SETS {
            assert!(replacements.is_none_or(|text| text.chars().count() == REPLACEABLE.len()));
            for byte in 0..=255 {
                assert!(set.decode(byte).is_none_or(|c| set.encode(c) == Some(byte)), "{set}");
            }
        }
    }

    #[test]
    fn a_national_set_lacks_what_it_replaced() {
        assert_eq!(Charset::German.encode('Ä'), Some(b'['));
        assert_eq!(Charset::German.encode('['), None);
        assert_eq!(Charset::Dutch.encode('|'), Some(b']'));
    }
}
