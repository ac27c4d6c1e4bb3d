//! UTF-8, a byte at a time.

/// The start of a character.
#[derive(Clone, Copy)]
pub(super) struct Partial {
    code: u32,
    missing: u8,
    /// The bounds of the next byte, which shut out overlong forms and surrogates
    /// (Unicode, Table 3-7).
    next: (u8, u8),
}

pub(super) enum Step {
    Done(char),
    More(Partial),
    /// The byte is no part of this character.
    Broken,
}

const ANY: (u8, u8) = (0x80, 0xBF);

impl Partial {
    pub fn start(byte: u8) -> Option<Partial> {
        let (missing, next) = match byte {
            0xC2..=0xDF => (1, ANY),
            0xE0 => (2, (0xA0, 0xBF)),
            0xED => (2, (0x80, 0x9F)),
            0xE1..=0xEF => (2, ANY),
            0xF0 => (3, (0x90, 0xBF)),
            0xF1..=0xF3 => (3, ANY),
            0xF4 => (3, (0x80, 0x8F)),
            _ => return None,
        };
        Some(Partial { code: u32::from(byte & 0x3F >> missing), missing, next })
    }

    pub fn add(self, byte: u8) -> Step {
        let code = self.code << 6 | u32::from(byte & 0x3F);
        match self.missing {
            _ if !(self.next.0..=self.next.1).contains(&byte) => Step::Broken,
            1 => char::from_u32(code).map_or(Step::Broken, Step::Done),
            missing => Step::More(Partial { code, missing: missing - 1, next: ANY }),
        }
    }
}
