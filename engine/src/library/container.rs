//! A library as bytes. docs/libraries.md gives the layout.

use std::borrow::Cow;

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};

use super::contents::{LONGEST_KEY, MOST_HISTORY};
use super::wire::{Input, MALFORMED, Output};
use super::{Action, Kind, Library, MAX_LIBRARY_BYTES, Module, Settings, Update, foreign};

/// As in PNG, a copy made in text mode changes these.
const MAGIC: &[u8; 8] = b"\x89GKL\r\n\x1A\n";
pub(super) const VERSION: u16 = 1;
const HEADER_BYTES: usize = 16;
const CHECKSUM_BYTES: usize = 4;
const LONGEST_BODY: usize = MAX_LIBRARY_BYTES - HEADER_BYTES - CHECKSUM_BYTES;
const REDUCED: u8 = 1;
const CASE_SENSITIVE: u8 = 2;
const DEFLATE_LEVEL: u8 = 6;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    #[error("it is not a library or object file made by Goldkey")]
    Unknown,
    #[error("it is {0}, which Goldkey does not read; build it again from its sources")]
    Foreign(&'static str),
    #[error("it is in format {0}, and this Goldkey reads format {VERSION}; use a later one")]
    Version(u16),
    #[error("it is a kind of library that this Goldkey does not know; use a later one")]
    UnknownKind,
    #[error("it is damaged: {0}")]
    Damaged(&'static str),
    #[error("it is {}, not {}", found.description(), wanted.description())]
    WrongKind { found: Kind, wanted: Kind },
    #[error("it is larger than the limit of {} MiB", MAX_LIBRARY_BYTES >> 20)]
    TooLarge,
    #[error("its module needs a name of 1 to {LONGEST_KEY} printable characters")]
    BadName,
}

impl Library {
    /// Whether `bytes` start as a container does, whole or not.
    pub(crate) fn is_container(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC[..4])
    }

    pub fn from_bytes(mut bytes: &[u8]) -> Result<Library, FormatError> {
        let library = Library::take(&mut bytes)?;
        if is_padding(bytes) {
            Ok(library)
        } else {
            Err(FormatError::Damaged("more follows its end"))
        }
    }

    /// Reads one container from the front of `bytes`.
    pub(super) fn take(bytes: &mut &[u8]) -> Result<Library, FormatError> {
        const CUT_SHORT: FormatError = FormatError::Damaged("it is cut short");
        if !Library::is_container(bytes) {
            return Err(
                foreign::recognise(bytes).map_or(FormatError::Unknown, FormatError::Foreign)
            );
        }
        let header = bytes.get(..HEADER_BYTES).ok_or(CUT_SHORT)?;
        let in_text_mode = FormatError::Damaged("it was copied as text; copy it in binary mode");
        let mut header = Input(header.strip_prefix(MAGIC).ok_or(in_text_mode)?);
        let version = header.word()?;
        if version != VERSION {
            return Err(FormatError::Version(version));
        }
        let (kind, flags, length) = (header.byte()?, header.byte()?, header.long()? as usize);
        let checked = bytes.split_off(..length.saturating_add(HEADER_BYTES)).ok_or(CUT_SHORT)?;
        let checksum = bytes.split_off(..CHECKSUM_BYTES).ok_or(CUT_SHORT)?;
        if checksum != crc32fast::hash(checked).to_le_bytes() {
            return Err(FormatError::Damaged("its checksum is wrong"));
        }
        let kind = Kind::from_code(kind).filter(|_| flags & !(REDUCED | CASE_SENSITIVE) == 0);
        let kind = kind.ok_or(FormatError::UnknownKind)?;
        let body = expand(&checked[HEADER_BYTES..], flags)?;
        read_body(Input(&body), kind, flags)
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>, FormatError> {
        let fitting = |body: Vec<u8>| Some(body).filter(|body| body.len() <= LONGEST_BODY);
        let mut body = fitting(self.body()).ok_or(FormatError::TooLarge)?;
        let Settings { reduced, case_sensitive, .. } = self.settings;
        if reduced {
            body = fitting(compress_to_vec(&body, DEFLATE_LEVEL)).ok_or(FormatError::TooLarge)?;
        }
        let mut out = Output(MAGIC.to_vec());
        out.word(VERSION);
        out.byte(self.kind as u8);
        out.byte((u8::from(reduced) * REDUCED) | (u8::from(case_sensitive) * CASE_SENSITIVE));
        out.bytes(&body);
        out.long(crc32fast::hash(&out.0));
        Ok(out.0)
    }

    fn body(&self) -> Vec<u8> {
        let mut out = Output::default();
        out.text(&self.creator);
        out.time(self.created);
        out.time(self.revised);
        out.word(self.settings.key_size);
        out.word(self.settings.history);
        out.list(self.modules.values(), |out, module| {
            out.text(&module.name);
            out.time(module.inserted);
            out.byte(module.selective.into());
            out.list(module.globals.iter(), |out, symbol| out.text(symbol));
            out.bytes(&module.data);
        });
        out.list(self.history.iter(), |out, update| {
            out.text(&update.user);
            out.byte(update.action as u8);
            out.time(update.time);
            out.list(update.modules.iter(), |out, name| out.text(name));
        });
        out.0
    }
}

/// Whether `bytes` start as a library of any kind or version, as opposed to an object file.
pub(super) fn is_library(bytes: &[u8]) -> bool {
    const KIND_AT: usize = MAGIC.len() + size_of_val(&VERSION);
    Library::is_container(bytes) && bytes.get(KIND_AT) != Some(&(Kind::ObjectFile as u8))
}

/// A transfer may fill the last block with NULs.
pub(super) fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| *byte == 0)
}

fn expand(stored: &[u8], flags: u8) -> Result<Cow<'_, [u8]>, FormatError> {
    if flags & REDUCED == 0 {
        let fits = stored.len() <= LONGEST_BODY;
        return fits.then_some(stored.into()).ok_or(FormatError::TooLarge);
    }
    match decompress_to_vec_with_limit(stored, LONGEST_BODY) {
        Ok(body) => Ok(body.into()),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(FormatError::TooLarge),
        Err(_) => Err(MALFORMED),
    }
}

fn read_body(mut body: Input, kind: Kind, flags: u8) -> Result<Library, FormatError> {
    let (creator, created, revised) = (body.text()?, body.time()?, body.time()?);
    let settings = Settings {
        key_size: body.word()?,
        history: body.word()?,
        case_sensitive: flags & CASE_SENSITIVE != 0,
        reduced: flags & REDUCED != 0,
    };
    if settings.key_size > LONGEST_KEY || settings.history > MOST_HISTORY {
        return Err(MALFORMED);
    }
    let mut library = Library { creator, revised, settings, ..Library::new(kind, created) };
    body.list::<_, ()>(|body| {
        let module = Module {
            name: body.text()?,
            inserted: body.time()?,
            selective: body.byte()? != 0,
            globals: body.list(Input::text)?,
            data: body.bytes()?.to_vec(),
        };
        library.insert(module).map_err(|_| MALFORMED)
    })?;
    library.history = body.list(|body| {
        Ok(Update {
            user: body.text()?,
            action: Action::from_code(body.byte()?).ok_or(MALFORMED)?,
            time: body.time()?,
            modules: body.list(Input::text)?,
        })
    })?;
    body.end().map(|()| library)
}
