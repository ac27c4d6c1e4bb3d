//! A line as a flag or a setting gives it: where it is, and its options.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use goldkey_engine::source::closest;
use goldkey_lines::serial::{self, Flow, Format, SettingError};
use goldkey_termdb::{
    Catalog, Charset, Definition, Fill, LinkSettings, UnknownCharset, UnknownFill,
};
use serde::Deserialize;

const OPTIONS: &str = "terminal, baud, format, flow, fill, rate, charset, erase and language";

#[derive(Debug, thiserror::Error)]
pub enum LineError {
    #[error("{0:?} is not an option; write NAME=VALUE, where the names are {OPTIONS}")]
    Option(String),
    #[error("{0} is given twice")]
    Twice(String),
    #[error("{0:?} is not a whole number above 0")]
    Number(String),
    #[error("{0:?} is not an erase key; use backspace or delete")]
    Erase(String),
    #[error("{0:?} is not an address; write HOST:PORT, as in 0.0.0.0:2222, or a PORT on loopback")]
    Address(String),
    #[error("the port's path is missing")]
    NoPath,
    #[error(transparent)]
    Serial(#[from] SettingError),
    #[error(transparent)]
    Fill(#[from] UnknownFill),
    #[error(transparent)]
    Charset(#[from] UnknownCharset),
}

#[derive(Debug, thiserror::Error)]
#[error(
    "there is no terminal {name:?}; {}",
    likely.as_ref().map_or("`goldkey terminals` lists them".into(), |name| format!("did you mean {name}?"))
)]
pub struct UnknownTerminal {
    name: String,
    likely: Option<String>,
}

impl UnknownTerminal {
    pub fn find(catalog: &Catalog, name: &str) -> Result<Arc<Definition>, UnknownTerminal> {
        catalog.find(name).ok_or_else(|| {
            let names = catalog.definitions().map(|definition| definition.name());
            let likely = closest(&name.to_lowercase(), names).map(String::from);
            UnknownTerminal { name: name.into(), likely }
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct LineOptions {
    terminal: Option<String>,
    baud: Option<u32>,
    format: Format,
    flow: Flow,
    fill: Fill,
    rate: Option<u32>,
    charset: Option<Charset>,
    erase: Option<u8>,
    pub language: Option<String>,
}

/// What the site has said of every terminal on a line.
#[derive(Clone, Default)]
pub struct LineSetup {
    pub terminal: Option<Arc<Definition>>,
    pub link: LinkSettings,
}

impl LineOptions {
    /// Splits `PLACE,NAME=VALUE,…`.
    fn split(text: &str) -> Result<(&str, LineOptions), LineError> {
        let mut parts = text.split(',').map(str::trim);
        let place = parts.next().unwrap_or_default();
        let (mut options, mut seen) = (LineOptions::default(), Vec::new());
        for part in parts.filter(|part| !part.is_empty()) {
            let (name, value) =
                part.split_once('=').ok_or_else(|| LineError::Option(part.into()))?;
            let name = name.trim().to_ascii_lowercase();
            options.set(&name, value.trim())?;
            if seen.contains(&name) {
                return Err(LineError::Twice(name));
            }
            seen.push(name);
        }
        Ok((place, options))
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), LineError> {
        let number =
            || value.parse().map(NonZeroU32::get).map_err(|_| LineError::Number(value.into()));
        match name {
            "terminal" => self.terminal = Some(value.into()),
            "baud" => self.baud = Some(number()?),
            "format" => self.format = value.parse()?,
            "flow" => self.flow = value.parse()?,
            "fill" => self.fill = value.parse()?,
            "rate" => self.rate = Some(number()?),
            "charset" => self.charset = Some(value.parse()?),
            "erase" if value.eq_ignore_ascii_case("backspace") => self.erase = Some(0x08),
            "erase" if value.eq_ignore_ascii_case("delete") => self.erase = Some(0x7F),
            "erase" => return Err(LineError::Erase(value.into())),
            "language" => self.language = Some(value.into()),
            _ => return Err(LineError::Option(name.into())),
        }
        Ok(())
    }

    pub fn setup(&self, catalog: &Catalog) -> Result<LineSetup, UnknownTerminal> {
        let find = |name: &String| UnknownTerminal::find(catalog, name);
        Ok(LineSetup {
            terminal: self.terminal.as_ref().map(find).transpose()?,
            link: LinkSettings {
                charset: self.charset,
                seven_bit: self.format.seven_bit(),
                baud: self.baud,
                bits_per_character: Some(self.format.bits_per_character()),
                flow_control: self.flow != Flow::None,
                fill: self.fill,
                rate: self.rate,
                erase: self.erase,
                ..LinkSettings::default()
            },
        })
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Listener {
    pub address: SocketAddr,
    pub options: LineOptions,
}

impl Listener {
    pub fn loopback(port: u16) -> Listener {
        Listener { address: (Ipv4Addr::LOCALHOST, port).into(), options: LineOptions::default() }
    }

    pub fn is_loopback(&self) -> bool {
        self.address.ip().to_canonical().is_loopback()
    }
}

impl FromStr for Listener {
    type Err = LineError;

    fn from_str(text: &str) -> Result<Listener, LineError> {
        let (place, options) = LineOptions::split(text)?;
        if let Ok(port) = place.parse() {
            return Ok(Listener { options, ..Listener::loopback(port) });
        }
        // Clients try each of a name's addresses, and more of them can reach IPv4.
        let found =
            place.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
        Ok(Listener { address: found.ok_or_else(|| LineError::Address(place.into()))?, options })
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct SerialPort {
    pub path: PathBuf,
    pub settings: serial::Settings,
    pub options: LineOptions,
}

impl FromStr for SerialPort {
    type Err = LineError;

    fn from_str(text: &str) -> Result<SerialPort, LineError> {
        let (path, mut options) = LineOptions::split(text)?;
        if path.is_empty() {
            return Err(LineError::NoPath);
        }
        let baud = *options.baud.get_or_insert(serial::Settings::default().baud);
        let settings = serial::Settings { baud, format: options.format, flow: options.flow };
        Ok(SerialPort { path: path.into(), settings, options })
    }
}

impl TryFrom<String> for Listener {
    type Error = LineError;

    fn try_from(text: String) -> Result<Listener, LineError> {
        text.parse()
    }
}

impl TryFrom<String> for SerialPort {
    type Error = LineError;

    fn try_from(text: String) -> Result<SerialPort, LineError> {
        text.parse()
    }
}
