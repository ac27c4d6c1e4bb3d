//! A definition as it applies on one line.

use std::sync::Arc;
use std::time::Duration;

use crate::cell::Rendition;
use crate::definition::{Action, Utf8};
use crate::{Cell, Charset, Definition, Fill, LinkSettings, Video};

/// Each attribute, with the actions that turn it on and off.
pub(crate) const ATTRIBUTES: [(Video, Action, Action); 4] = [
    (Video::BOLD, Action::Bold, Action::BoldOff),
    (Video::UNDERLINE, Action::Underline, Action::UnderlineOff),
    (Video::BLINK, Action::Blink, Action::BlinkOff),
    (Video::REVERSE, Action::Reverse, Action::ReverseOff),
];

/// A character's time at 9600 baud, for fill that is asked for on a line of unknown speed.
const USUAL_INTERVAL: Duration = Duration::from_nanos(1_041_666);

/// No terminal that needs fill is faster than 115,200 baud, and this bounds the NULs.
const SHORTEST_INTERVAL: Duration = Duration::from_nanos(86_805);

#[derive(Debug)]
pub(crate) struct Device {
    pub definition: Arc<Definition>,
    pub charset: Charset,
    pub seven_bit: bool,
    pub eight_bit_controls: bool,
    /// Never `Auto`.
    pub fill: Fill,
    /// The attributes that it cannot show.
    missing_video: Video,
    /// Whether each character of ASCII is sent as itself, which is not so in a national set.
    pub has_ascii: bool,
    interval: Option<Duration>,
}

/// How a character is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Glyph {
    Text(u8),
    Graphic(u8),
    Unicode(char),
}

impl Device {
    pub fn new(definition: Arc<Definition>, settings: &LinkSettings) -> Device {
        let properties = definition.properties;
        let charset = settings.charset.unwrap_or(match (properties.utf8, settings.utf8) {
            (Utf8::Assumed, None) | (Utf8::Assumed | Utf8::Hinted, Some(true)) => Charset::Utf8,
            _ => properties.charset,
        });
        let needs_eight_bits = charset == Charset::Utf8 || charset.has_upper_half();
        let fill = match settings.fill {
            Fill::Auto if settings.character_time().is_some() && !settings.flow_control => {
                Fill::Nul
            }
            Fill::Auto => Fill::Off,
            chosen => chosen,
        };
        let interval = settings.send_interval().or((fill != Fill::Off).then_some(USUAL_INTERVAL));
        let shown = if settings.seven_bit && needs_eight_bits { Charset::Ascii } else { charset };
        Device {
            charset: shown,
            has_ascii: !shown.is_national(),
            seven_bit: settings.seven_bit,
            // National mode is a 7-bit mode, and in UTF-8 no single byte is a C1 control.
            eight_bit_controls: properties.eight_bit_controls
                && !(settings.seven_bit || charset == Charset::Utf8 || charset.is_national()),
            fill,
            missing_video: missing_video(&definition),
            interval: interval.map(|interval| interval.max(SHORTEST_INTERVAL)),
            definition,
        }
    }

    /// Whether `cell` needs no substitute for its character, its attributes or its colours.
    pub fn shows(&self, cell: Cell) -> bool {
        let has_character = self.has_ascii && cell.ascii().is_some()
            || cell.character().is_none_or(|c| self.glyph(c).is_some());
        has_character && self.nearest_rendition(cell.rendition()) == cell.rendition()
    }

    pub fn glyph(&self, c: char) -> Option<Glyph> {
        if let Some(byte) = self.charset.encode(c) {
            return Some(Glyph::Text(byte));
        }
        if self.charset == Charset::Utf8 {
            return Some(Glyph::Unicode(c));
        }
        let code = *self.definition.graphics.get(&c)?;
        (self.definition.can(Action::GraphicsOn) && (code.is_ascii() || !self.seven_bit))
            .then_some(Glyph::Graphic(code))
    }

    pub fn nearest_rendition(&self, mut rendition: Rendition) -> Rendition {
        rendition.video = rendition.video.without(self.missing_video);
        if !rendition.is_coloured() {
            return rendition;
        }
        let palette = self.definition.properties.colours;
        rendition.with_colours(rendition.colours().map(|colour| palette.nearest(colour)))
    }

    /// The characters that the line carries in so many milliseconds. Rounding to the nearest
    /// gives the VT100 User Guide's Table C-1.
    pub fn characters_in(&self, milliseconds: u16) -> usize {
        let Some(interval) = self.interval.filter(|_| milliseconds > 0) else { return 0 };
        let interval = interval.as_nanos() as u64;
        ((u64::from(milliseconds) * 1_000_000 + interval / 2) / interval) as usize
    }
}

/// The attributes that a terminal cannot show.
pub(crate) fn missing_video(definition: &Definition) -> Video {
    let missing = ATTRIBUTES.iter().filter(|(_, on, _)| !definition.can(*on));
    missing.fold(Video::PLAIN, |all, (video, ..)| all | *video)
}
