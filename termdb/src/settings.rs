//! What is known about the line between us and a terminal.

use std::str::FromStr;
use std::time::Duration;

use crate::{Charset, Size};

/// How a terminal is given time for its slow operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fill {
    /// `Nul` on a line of known speed without flow control, otherwise `Off`.
    #[default]
    Auto,
    /// Send NUL characters for that long.
    Nul,
    /// Send nothing for that long.
    Delay,
    Off,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a kind of fill; use auto, nul, delay or off")]
pub struct UnknownFill(pub String);

impl FromStr for Fill {
    type Err = UnknownFill;

    fn from_str(text: &str) -> Result<Fill, UnknownFill> {
        match text.to_ascii_lowercase().as_str() {
            "auto" => Ok(Fill::Auto),
            "nul" => Ok(Fill::Nul),
            "delay" => Ok(Fill::Delay),
            "off" => Ok(Fill::Off),
            _ => Err(UnknownFill(text.into())),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct LinkSettings {
    /// The site's choice, which overrides `utf8` and the definition.
    pub charset: Option<Charset>,
    /// What the client hinted. It matters only to definitions that can do UTF-8.
    pub utf8: Option<bool>,
    /// Strip bit 8 from input, and never send it.
    pub seven_bit: bool,
    /// A real line's speed. Output is paced to it, and timeouts and fill scale with it.
    pub baud: Option<u32>,
    /// Start, data, parity and stop bits together; 10 if not given.
    pub bits_per_character: Option<u8>,
    /// Whether flow control is known to work. This only steers [`Fill::Auto`].
    pub flow_control: bool,
    pub fill: Fill,
    /// Characters a second, as a cap below the line's speed.
    pub rate: Option<u32>,
    /// The erase byte, from the line's setting or the client.
    pub erase: Option<u8>,
    pub window: Option<Size>,
}

impl LinkSettings {
    /// How long one character takes on the wire.
    pub(crate) fn character_time(&self) -> Option<Duration> {
        let bits = self.bits_per_character.filter(|bits| *bits > 0).unwrap_or(10);
        Duration::from_secs(bits.into()).checked_div(self.baud?).filter(|time| !time.is_zero())
    }

    /// The time from one character that we send to the next.
    pub(crate) fn send_interval(&self) -> Option<Duration> {
        let capped = self.rate.and_then(|rate| Duration::from_secs(1).checked_div(rate));
        self.character_time().max(capped).filter(|time| !time.is_zero())
    }

    /// `base`, and the time that so many characters take on the wire.
    pub(crate) fn wait(&self, base: Duration, characters: u32) -> Duration {
        base + self.character_time().unwrap_or_default() * characters
    }

    /// A byte from the line, without its parity bit.
    pub(crate) fn data_bits(&self, byte: u8) -> u8 {
        if self.seven_bit { byte & 0x7F } else { byte }
    }
}
