//! The form that request libraries and ADU's databases share: a container with one module, which
//! starts with the version of its own layout.

use jiff::Timestamp;

use crate::library::wire::{Input, MALFORMED, Output};
use crate::library::{FormatError, Kind, Library, Module};

pub fn pack(
    kind: Kind,
    name: &str,
    version: u16,
    write: impl FnOnce(&mut Output),
) -> Result<Vec<u8>, FormatError> {
    let mut data = Output::default();
    data.word(version);
    write(&mut data);
    // With no time in it, the same sources give the same file.
    let mut container = Library::new(kind, Timestamp::UNIX_EPOCH);
    container.insert(Module::new(name, data.0, Timestamp::UNIX_EPOCH)).map_err(|_| MALFORMED)?;
    container.to_bytes()
}

/// `read` must take all that was written.
pub fn unpack<T>(
    bytes: &[u8],
    wanted: Kind,
    version: u16,
    read: impl FnOnce(&mut Input) -> Result<T, FormatError>,
) -> Result<T, FormatError> {
    let container = Library::from_bytes(bytes)?;
    if container.kind() != wanted {
        return Err(FormatError::WrongKind { found: container.kind(), wanted });
    }
    let mut data = Input(&container.modules().next().ok_or(MALFORMED)?.data);
    let found = data.word()?;
    if found != version {
        return Err(FormatError::Version(found));
    }
    let contents = read(&mut data)?;
    data.end().map(|()| contents)
}
