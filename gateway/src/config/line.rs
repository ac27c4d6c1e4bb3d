//! A line as a flag or a setting gives it: where it is, and its options.

use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use goldkey_engine::source::closest;
use goldkey_lines::NetworkError;
use goldkey_lines::serial::{self, Answering, Flow, Format, SettingError};
use goldkey_termdb::{
    Catalog, Charset, Definition, Fill, LinkSettings, UnknownCharset, UnknownFill,
};
use serde::Deserialize;

use super::access::{Access, Kind};
use crate::monitoring::Meter;

const OPTIONS: &str = "terminal, baud, format, flow, fill, rate, charset, erase, language, printer, \
    record, carrier, fixed, idle, user, allow, proxy, tls-cert, tls-key and legacy";
/// The options whose name alone means `NAME=on`.
const SWITCHES: [&str; 5] = ["printer", "record", "carrier", "fixed", "legacy"];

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
    #[error("{0:?} is not a port to dial; write tcp://, telnet:// or rfc2217://, and HOST:PORT")]
    Url(String),
    #[error("{0:?} is neither on nor off")]
    Switch(String),
    #[error("{0} is only for a serial port of this machine")]
    SerialOnly(&'static str),
    #[error("`fixed` is only for dialling an rfc2217:// port")]
    Fixed,
    #[error("`{0}` is only for {1}")]
    OnlyFor(&'static str, &'static str),
    #[error("`proxy` must name the proxies, since each can claim to be any caller")]
    AnyProxy,
    #[error(transparent)]
    Network(#[from] NetworkError),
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
    printer: bool,
    record: bool,
    answering: Answering,
    pub(super) fixed: bool,
    pub access: Access,
}

/// What the site has said of every terminal on a line.
#[derive(Clone, Default)]
pub struct LineSetup {
    pub terminal: Option<Arc<Definition>>,
    pub link: LinkSettings,
    /// Whether the speed is the one that the line has found, and declares.
    pub hunts: bool,
    /// Whether hard copy goes to the terminal's printer port.
    pub printer: bool,
    pub record: bool,
    pub meter: Option<Arc<Meter>>,
}

impl LineOptions {
    /// Splits `PLACE,NAME=VALUE,…`.
    pub(super) fn split(text: &str) -> Result<(&str, LineOptions), LineError> {
        let mut parts = text.split(',').map(str::trim);
        let place = parts.next().unwrap_or_default();
        let (mut options, mut seen) = (LineOptions::default(), Vec::new());
        for part in parts.filter(|part| !part.is_empty()) {
            let is_switch = SWITCHES.iter().any(|name| name.eq_ignore_ascii_case(part));
            let (name, value) = (part.split_once('=').or(is_switch.then_some((part, "on"))))
                .ok_or_else(|| LineError::Option(part.into()))?;
            let name = name.trim().to_ascii_lowercase();
            options.set(&name, value.trim())?;
            if seen.contains(&name) && !Access::LISTS.contains(&name.as_str()) {
                return Err(LineError::Twice(name));
            }
            seen.push(name);
        }
        Ok((place, options))
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), LineError> {
        match name {
            "terminal" => self.terminal = Some(value.into()),
            "baud" => {
                let mut speeds = value.split('/').map(number);
                self.baud = speeds.next().transpose()?;
                self.answering.other_speeds = speeds.collect::<Result<_, _>>()?;
            }
            "format" => self.format = value.parse()?,
            "flow" => self.flow = value.parse()?,
            "fill" => self.fill = value.parse()?,
            "rate" => self.rate = Some(number(value)?),
            "charset" => self.charset = Some(value.parse()?),
            "erase" if value.eq_ignore_ascii_case("backspace") => self.erase = Some(0x08),
            "erase" if value.eq_ignore_ascii_case("delete") => self.erase = Some(0x7F),
            "erase" => return Err(LineError::Erase(value.into())),
            "language" => self.language = Some(value.into()),
            "printer" => self.printer = switch(value)?,
            "record" => self.record = switch(value)?,
            "carrier" => self.answering.carrier = switch(value)?,
            "fixed" => self.fixed = switch(value)?,
            _ => self.access.set(name, value)?,
        }
        Ok(())
    }

    /// For a port that we set. Output is paced to its speed, even if that is the default.
    pub(super) fn serial_settings(&mut self) -> serial::Settings {
        let baud = *self.baud.get_or_insert(serial::Settings::default().baud);
        serial::Settings { baud, format: self.format, flow: self.flow }
    }

    pub(super) fn refuse_answering(&self) -> Result<(), LineError> {
        if self.answering.carrier {
            Err(LineError::SerialOnly("`carrier`"))
        } else if self.hunts() {
            Err(LineError::SerialOnly("a list of speeds"))
        } else {
            Ok(())
        }
    }

    fn hunts(&self) -> bool {
        !self.answering.other_speeds.is_empty()
    }

    pub fn link_settings(&self) -> LinkSettings {
        LinkSettings {
            charset: self.charset,
            seven_bit: self.format.seven_bit(),
            baud: self.baud,
            bits_per_character: Some(self.format.bits_per_character()),
            flow_control: self.flow != Flow::None,
            fill: self.fill,
            rate: self.rate,
            erase: self.erase,
            ..LinkSettings::default()
        }
    }

    pub fn setup(&self, catalog: &Catalog) -> Result<LineSetup, UnknownTerminal> {
        let find = |name: &String| UnknownTerminal::find(catalog, name);
        Ok(LineSetup {
            terminal: self.terminal.as_ref().map(find).transpose()?,
            link: self.link_settings(),
            hunts: self.hunts(),
            printer: self.printer,
            record: self.record,
            meter: None,
        })
    }
}

pub(super) fn number(text: &str) -> Result<u32, LineError> {
    text.trim().parse().map(NonZeroU32::get).map_err(|_| LineError::Number(text.into()))
}

pub(super) fn switch(text: &str) -> Result<bool, LineError> {
    match text.to_ascii_lowercase().as_str() {
        "on" | "true" | "yes" => Ok(true),
        "off" | "false" | "no" => Ok(false),
        _ => Err(LineError::Switch(text.into())),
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

    /// Whether every caller is on this machine. A proxy may bring them from anywhere.
    pub fn is_local(&self) -> bool {
        self.is_loopback() && self.options.access.callers.proxies.is_empty()
    }
}

impl FromStr for Listener {
    type Err = LineError;

    fn from_str(text: &str) -> Result<Listener, LineError> {
        let (place, options) = LineOptions::split(text)?;
        options.refuse_answering()?;
        if options.fixed {
            return Err(LineError::Fixed);
        }
        if let Ok(port) = place.parse() {
            return Ok(Listener { options, ..Listener::loopback(port) });
        }
        // Clients try each of a name's addresses, and more of them can reach IPv4.
        let found =
            place.to_socket_addrs().ok().and_then(|all| all.min_by_key(SocketAddr::is_ipv6));
        Ok(Listener { address: found.ok_or_else(|| LineError::Address(place.into()))?, options })
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct SerialPort {
    pub path: PathBuf,
    pub settings: serial::Settings,
    pub answering: Answering,
    pub options: LineOptions,
}

impl FromStr for SerialPort {
    type Err = LineError;

    fn from_str(text: &str) -> Result<SerialPort, LineError> {
        let (path, mut options) = LineOptions::split(text)?;
        if path.is_empty() {
            return Err(LineError::NoPath);
        }
        if options.fixed {
            return Err(LineError::Fixed);
        }
        options.access.check(Kind::Serial)?;
        let (settings, answering) = (options.serial_settings(), options.answering.clone());
        Ok(SerialPort { path: path.into(), settings, answering, options })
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
