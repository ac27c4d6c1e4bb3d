//! The JSON that `goldkey request` and `goldkey task` start from, and the JSON that they end with.

use std::fs;
use std::io::Read;
use std::path::Path;

use goldkey_engine::source::{MAX_FILE_BYTES, read_text};
use rustix::fs::{Access, access};
use serde::Serialize;
use serde_json::Value;

use super::print;
use crate::error::Error;
use crate::json_lines;
use crate::site::folder_of;

/// A file, or else standard output.
pub struct Output<'a>(Option<&'a Path>);

impl<'a> Output<'a> {
    /// To be called before any work is done that could be lost.
    pub fn checked(path: Option<&'a Path>) -> Result<Output<'a>, Error> {
        let path = path.filter(|path| *path != Path::new("-"));
        path.map(|path| check_writable(path).map_err(Error::writing(path))).transpose()?;
        Ok(Output(path))
    }

    /// A result that cannot be written to its file is printed, so that it is not lost.
    pub fn write(self, result: &impl Serialize) -> Result<(), Error> {
        let line = json_lines::encode(result);
        let Some(path) = self.0 else { return print(line) };
        fs::write(path, &line).or_else(|error| print(line).and(Err(Error::writing(path)(error))))
    }
}

pub fn read_json(path: &Path) -> Result<Value, Error> {
    let text = read_unicode(path)?;
    serde_json::from_str(&text).map_err(|cause| Error::Json { path: path.into(), cause })
}

/// JSON is Unicode by definition, so other bytes are refused, not guessed at.
fn read_unicode(path: &Path) -> Result<String, Error> {
    let unread = |cause| Error::Read { path: path.into(), cause };
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(fs::File::open(path).map_err(|error| unread(error.into()))?),
    };
    let mut bytes = Vec::new();
    source
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unread(error.into()))?;
    let text = read_text(&bytes[..]).map_err(unread)?;
    // In UTF-16, JSON's punctuation has zero bytes.
    match str::from_utf8(&bytes) {
        Err(error) if !bytes.contains(&0) => {
            let line = bytes[..error.valid_up_to()].split(|byte| *byte == b'\n').count();
            Err(Error::NotUnicode { path: path.into(), line })
        }
        _ => Ok(text),
    }
}

fn check_writable(path: &Path) -> std::io::Result<()> {
    if path.is_dir() {
        return Err(std::io::ErrorKind::IsADirectory.into());
    }
    Ok(access(if path.exists() { path } else { folder_of(path) }, Access::WRITE_OK)?)
}
