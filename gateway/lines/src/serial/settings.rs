//! A serial line's speed, character format and flow control.

use std::fmt;
use std::str::FromStr;

use serialport::{DataBits, Parity, StopBits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub baud: u32,
    pub format: Format,
    pub flow: Flow,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { baud: 9600, format: Format::default(), flow: Flow::XonXoff }
    }
}

/// How a port finds its caller. By default there is always one, at the speed that was set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answering {
    /// Speeds to try in turn after the first, at each Break or damaged character before sign-in.
    pub other_speeds: Vec<u32>,
    /// Whether a session lasts only while there is carrier.
    pub carrier: bool,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingError {
    #[error(
        "{0:?} is not a character format: give 7 or 8 data bits, N, E or O for parity, and 1 or 2 \
         stop bits, as in 8N1 or 7E1"
    )]
    Format(String),
    #[error("{0:?} is not a kind of flow control: use xonxoff, rtscts or none")]
    Flow(String),
}

/// Data bits, parity and stop bits, written as in `7E1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub(crate) data: DataBits,
    pub(crate) parity: Parity,
    pub(crate) stop: StopBits,
}

impl Format {
    pub fn seven_bit(self) -> bool {
        self.data == DataBits::Seven
    }

    /// On the wire, with the start bit.
    pub fn bits_per_character(self) -> u8 {
        1 + u8::from(self.data) + u8::from(self.parity != Parity::None) + u8::from(self.stop)
    }
}

impl Default for Format {
    fn default() -> Format {
        Format { data: DataBits::Eight, parity: Parity::None, stop: StopBits::One }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Even => 'E',
            Parity::Odd => 'O',
        };
        write!(f, "{}{parity}{}", u8::from(self.data), u8::from(self.stop))
    }
}

impl FromStr for Format {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Format, SettingError> {
        let wrong = || SettingError::Format(text.to_owned());
        let &[data @ (b'7' | b'8'), parity, stop @ (b'1' | b'2')] = text.as_bytes() else {
            return Err(wrong());
        };
        Ok(Format {
            data: if data == b'7' { DataBits::Seven } else { DataBits::Eight },
            parity: match parity.to_ascii_uppercase() {
                b'N' => Parity::None,
                b'E' => Parity::Even,
                b'O' => Parity::Odd,
                _ => return Err(wrong()),
            },
            stop: if stop == b'1' { StopBits::One } else { StopBits::Two },
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Flow {
    #[default]
    XonXoff,
    RtsCts,
    None,
}

impl fmt::Display for Flow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Flow::XonXoff => "xonxoff",
            Flow::RtsCts => "rtscts",
            Flow::None => "none",
        })
    }
}

impl FromStr for Flow {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Flow, SettingError> {
        match text.to_ascii_lowercase().as_str() {
            "xon" | "xonxoff" => Ok(Flow::XonXoff),
            "rtscts" => Ok(Flow::RtsCts),
            "none" => Ok(Flow::None),
            _ => Err(SettingError::Flow(text.to_owned())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_gives_its_width_and_its_length_on_the_wire() {
        for (text, seven_bit, bits) in
            [("8N1", false, 10), ("7e1", true, 10), ("7N1", true, 9), ("8O2", false, 12)]
        {
            let format: Format = text.parse().unwrap();
            assert_eq!((format.seven_bit(), format.bits_per_character()), (seven_bit, bits));
            assert_eq!(format.to_string(), text.to_uppercase());
        }
    }

    #[test]
    fn other_formats_are_refused() {
        for text in ["", "8N", "9N1", "8X1", "8N3", "8N1 ", "é1"] {
            assert_eq!(text.parse::<Format>(), Err(SettingError::Format(text.to_owned())));
        }
    }

    #[test]
    fn flow_control_is_named_in_any_case() {
        assert_eq!("XON".parse(), Ok(Flow::XonXoff));
        assert_eq!("rtscts".parse(), Ok(Flow::RtsCts));
        assert_eq!("none".parse(), Ok(Flow::None));
        assert_eq!("dtr".parse::<Flow>(), Err(SettingError::Flow("dtr".to_owned())));
    }
}
