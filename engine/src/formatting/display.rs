//! Sets of display attributes, and how a terminal shows them.

use std::ops::BitOr;

use goldkey_termdb::{Colour, Conventions, Look, Video};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Display(u64);

/// By bit. The colours are in ECMA-48's order.
const WORDS: [&str; 47] = [
    "INVERSE_VIDEO",
    "HIGH_INTENSITY",
    "BLINK",
    "UNDERLINE",
    "PROTECT",
    "HIDDEN",
    "FINE_LINE",
    "MEDIUM_LINE",
    "BOLD_LINE",
    "FINE_BORDER",
    "MEDIUM_BORDER",
    "BOLD_BORDER",
    "PUSH_INPUT_CHARACTER",
    "DISPLAY_LEFT_TO_RIGHT",
    "DISPLAY_RIGHT_TO_LEFT",
    "BLACK_FOREGROUND",
    "RED_FOREGROUND",
    "GREEN_FOREGROUND",
    "YELLOW_FOREGROUND",
    "BLUE_FOREGROUND",
    "MAGENTA_FOREGROUND",
    "CYAN_FOREGROUND",
    "WHITE_FOREGROUND",
    "BLACK_BACKGROUND",
    "RED_BACKGROUND",
    "GREEN_BACKGROUND",
    "YELLOW_BACKGROUND",
    "BLUE_BACKGROUND",
    "MAGENTA_BACKGROUND",
    "CYAN_BACKGROUND",
    "WHITE_BACKGROUND",
    "LOW_INTENSITY",
    "ITALIC",
    "TITLE",
    "INPUT",
    "ERROR",
    "MESSAGE",
    "USER_ATTRIBUTE_1",
    "USER_ATTRIBUTE_2",
    "USER_ATTRIBUTE_3",
    "USER_ATTRIBUTE_4",
    "USER_ATTRIBUTE_5",
    "USER_ATTRIBUTE_6",
    "USER_ATTRIBUTE_7",
    "USER_ATTRIBUTE_8",
    "USER_ATTRIBUTE_9",
    "USER_ATTRIBUTE_10",
];
const FOREGROUNDS: u32 = 15;
const BACKGROUNDS: u32 = 23;
/// From here on, the terminal's definition says what each looks like.
const LOGICAL: usize = 31;
const DEC_WORDS: [(&str, &str); 3] =
    [("REVERSE", "INVERSE_VIDEO"), ("BOLD", "HIGH_INTENSITY"), ("BLINKING", "BLINK")];
const VIDEO: [Video; 4] = [Video::REVERSE, Video::BOLD, Video::BLINK, Video::UNDERLINE];
const BLACK: u8 = 0;
const WHITE: u8 = 7;
/// Of each colour on a monochrome screen.
const BRIGHTNESS: [u8; 8] = [0, 2, 4, 6, 1, 3, 5, 7];

impl Display {
    pub const NONE: Display = Display(0);
    pub(crate) const INVERSE: Display = Display(1);
    pub(crate) const UNDERLINE: Display = Display(1 << 3);
    pub(super) const PROTECT: Display = Display(1 << 4);
    pub(super) const HIDDEN: Display = Display(1 << 5);
    pub(super) const BOLD_LINE: Display = Display(1 << 8);
    pub(super) const BORDERS: Display = Display(7 << 9);
    pub(super) const BOLD_BORDER: Display = Display(1 << 11);
    pub(super) const PUSH_INPUT: Display = Display(1 << 12);
    const COLOURS: Display = Display(0xFFFF << FOREGROUNDS);

    /// One attribute, by the manual's name or DEC's, in any letter case.
    pub(crate) fn named(word: &str) -> Option<Display> {
        let word = word.trim().to_ascii_uppercase();
        let word = word.strip_suffix("_DISPLAY_ATTRIBUTE").unwrap_or(&word);
        let word = DEC_WORDS.iter().find(|(dec, _)| *dec == word).map_or(word, |it| it.1);
        WORDS.iter().position(|known| *known == word).map(|bit| Display(1 << bit))
    }

    pub(crate) fn all_words() -> impl Iterator<Item = &'static str> {
        WORDS.into_iter().chain(DEC_WORDS.map(|(dec, _)| dec))
    }

    pub(super) fn words(self) -> impl Iterator<Item = &'static str> {
        (0..WORDS.len()).filter(move |bit| self.0 >> bit & 1 == 1).map(|bit| WORDS[bit])
    }

    pub(super) fn has(self, any: Display) -> bool {
        self.0 & any.0 != 0
    }

    pub(crate) fn of_video(video: Video) -> Display {
        Display((0..).zip(VIDEO).map(|(bit, one)| u64::from(video.contains(one)) << bit).sum())
    }

    pub(super) fn video(self) -> Video {
        let with = |video: Video, (bit, one)| video.with(one, self.0 >> bit & 1 == 1u64);
        (0u32..).zip(VIDEO).fold(Video::PLAIN, with)
    }

    /// Whether it adds nothing to the colours of `form`.
    pub(super) fn is_plain_on(self, form: Display) -> bool {
        self.0 & !(form.0 & Display::COLOURS.0) == 0
    }

    fn colour(self, first: u32) -> Option<u8> {
        let bits = (self.0 >> first) as u8;
        (bits != 0).then(|| bits.trailing_zeros() as u8)
    }

    /// An object's look on a form with the attributes `form`.
    pub(super) fn look(self, form: Display, terminal: &Conventions) -> Look {
        let logical = (LOGICAL..WORDS.len()).filter(|bit| self.0 >> bit & 1 == 1);
        let logical = logical.map(|bit| terminal.look(&WORDS[bit].to_ascii_lowercase()));
        let own = Look {
            video: self.video(),
            foreground: self.colour(FOREGROUNDS),
            background: self.colour(BACKGROUNDS),
        };
        let mut look = logical.fold(own, |look, other| Look {
            video: look.video | other.video,
            foreground: look.foreground.or(other.foreground),
            background: look.background.or(other.background),
        });
        let foreground = look.foreground.or(form.colour(FOREGROUNDS));
        let background = look.background.or(form.colour(BACKGROUNDS));
        let (ink, paper) = (foreground.unwrap_or(WHITE), background.unwrap_or(BLACK));
        let mut inverts = form.has(Display::INVERSE);
        // White on black is the manual's default, so it stands for the terminal's own colours.
        (look.foreground, look.background) = match (ink, paper) {
            _ if !terminal.colour => {
                inverts ^= BRIGHTNESS[usize::from(paper)] > BRIGHTNESS[usize::from(ink)];
                (None, None)
            }
            (WHITE, BLACK) => (None, None),
            (BLACK, BLACK) => (foreground, background),
            (_, BLACK) => (foreground, None),
            _ => (Some(ink), background),
        };
        look.video =
            look.video.with(Video::REVERSE, look.video.contains(Video::REVERSE) != inverts);
        look
    }
}

pub(super) fn colour(index: Option<u8>) -> Colour {
    index.map_or(Colour::Default, Colour::Indexed)
}

impl BitOr for Display {
    type Output = Display;

    fn bitor(self, other: Display) -> Display {
        Display(self.0 | other.0)
    }
}

impl Serialize for Display {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.words().map(str::to_ascii_lowercase))
    }
}

impl<'de> Deserialize<'de> for Display {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Display, D::Error> {
        Vec::<String>::deserialize(from)?.iter().try_fold(Display::NONE, |all, word| {
            let unknown =
                || serde::de::Error::custom(format!("{word:?} is not a display attribute"));
            Ok(all | Display::named(word).ok_or_else(unknown)?)
        })
    }
}
