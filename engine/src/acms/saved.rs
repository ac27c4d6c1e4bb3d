//! The saved form of a session in the menus or in a task.
//!
//! It has two parts, so that a key costs little: the session as it was when the exchange began,
//! and the typing since. Each is a version word, a CRC-32 of the rest, and the rest. The typing
//! starts with the other part's CRC, so it is never applied to another exchange.

use goldkey_termdb::Screen;

use super::menu::MenuPlace;
use super::model::{Application, Definitions, TaskRef};
use super::run::{Instance, Masters, SavedInstance};
use crate::channel::{Channel, SavedChannel};
use crate::library::FormatError;
use crate::library::wire::{Input, MALFORMED, Output};
use crate::message::Symbol;
use crate::message::system::session;

const VERSION: u16 = 1;

/// Why what the user was doing cannot be carried on. The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// A step or a commit had begun, and may have taken effect.
    InDoubt = 0,
    /// See [`Instance::is_holding`].
    Holding = 1,
    Cancelled = 2,
    /// A program or a host had the terminal.
    Outside = 3,
}

pub enum Doing<'a> {
    Menu,
    /// The instance must be at an exchange, and hold nothing.
    Task {
        application: &'a Application,
        selected: TaskRef,
        instance: &'a Instance,
    },
    /// With the name of the task, program or host.
    Lost(Loss, &'a str),
}

/// All of a session but its channel.
pub struct Checkpoint {
    bytes: Vec<u8>,
    pub loss: Option<Loss>,
}

/// What typing is reckoned from.
pub struct Backdrop {
    screen: Screen,
    crc: u32,
}

pub struct SavedSession {
    pub place: MenuPlace,
    pub masters: Masters,
    /// Whether a USER workspace has another layout now, and so starts afresh.
    pub has_lost_masters: bool,
    pub work: SavedWork,
    pub channel: SavedChannel,
}

pub enum SavedWork {
    Menu,
    Task { application: String, task: String, instance: SavedInstance },
    Lost(Loss, String),
}

impl Loss {
    const ALL: [Loss; 4] = [Loss::InDoubt, Loss::Holding, Loss::Cancelled, Loss::Outside];

    /// It takes the name.
    pub fn explanation(self) -> Symbol {
        match self {
            Loss::InDoubt => session::INDOUBT,
            Loss::Holding => session::ROLLEDBACK,
            Loss::Cancelled => session::CANCELLED,
            Loss::Outside => session::OUTSIDE,
        }
    }
}

impl Checkpoint {
    pub fn new(place: &MenuPlace, masters: &Masters, doing: Doing) -> Checkpoint {
        let (mut out, mut loss, mut has_secret) = (Output::default(), None, masters.holds_secret());
        place.save(&mut out);
        masters.save(&mut out);
        match doing {
            Doing::Menu => out.byte(0),
            Doing::Task { application, selected, instance } => {
                out.byte(1);
                out.text(&application.name);
                out.text(&application.task(selected).name);
                instance.save(&mut out, application);
                has_secret |= instance.holds_secret();
            }
            Doing::Lost(why, name) => {
                out.byte(2);
                out.byte(why as u8);
                out.text(name);
                loss = Some(why);
            }
        }
        out.flag(has_secret);
        Checkpoint { bytes: out.0, loss }
    }

    /// The first part.
    pub fn with(self, channel: &Channel) -> (Vec<u8>, Backdrop) {
        let mut out = Output(self.bytes);
        let screen = channel.save_backdrop(&mut out);
        (seal(&out.0), Backdrop { screen, crc: crc32fast::hash(&out.0) })
    }
}

impl Backdrop {
    /// The second part. `line` is what has been typed at a scrolling prompt.
    pub fn typing(&self, channel: &Channel, line: &str) -> Vec<u8> {
        let mut out = Output::default();
        out.long(self.crc);
        channel.save_typing(&mut out, &self.screen, line);
        seal(&out.0)
    }
}

impl SavedSession {
    /// Typing that is damaged is left out, and the rest is still good.
    pub fn read(
        first: &[u8],
        typing: &[u8],
        definitions: &Definitions,
    ) -> Result<SavedSession, FormatError> {
        let mut input = unseal(first)?;
        let crc = crc32fast::hash(input.0);
        let mut typed = unseal(typing).ok().and_then(|mut it| (it.long() == Ok(crc)).then_some(it));
        let place = MenuPlace::read(&mut input)?;
        let (masters, has_lost_masters) = Masters::read_saved(&mut input, definitions)?;
        let work = match input.byte()? {
            0 => SavedWork::Menu,
            1 => SavedWork::Task {
                application: input.text()?,
                task: input.text()?,
                instance: SavedInstance::read(&mut input)?,
            },
            2 => {
                let why = Loss::ALL.get(usize::from(input.byte()?)).ok_or(MALFORMED)?;
                SavedWork::Lost(*why, input.text()?)
            }
            _ => return Err(MALFORMED),
        };
        let had_secret = input.flag()?;
        let mut channel = SavedChannel::read(&mut input, typed.as_mut())?;
        channel.had_secret |= had_secret;
        input.end()?;
        Ok(SavedSession { place, masters, has_lost_masters, work, channel })
    }
}

fn seal(bytes: &[u8]) -> Vec<u8> {
    [&VERSION.to_le_bytes()[..], &crc32fast::hash(bytes).to_le_bytes(), bytes].concat()
}

fn unseal(bytes: &[u8]) -> Result<Input<'_>, FormatError> {
    let mut input = Input(bytes);
    match (input.word()?, input.long()?) {
        (VERSION, crc) if crc == crc32fast::hash(input.0) => Ok(input),
        (VERSION, _) => Err(FormatError::Damaged("its checksum is wrong")),
        (other, _) => Err(FormatError::Version(other)),
    }
}
