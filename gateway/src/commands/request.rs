//! `goldkey request`: one request on this terminal.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use goldkey_engine::channel::{Completion, Wait};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use goldkey_engine::source::{MAX_FILE_BYTES, read_text};
use goldkey_lines::local;
use rustix::fs::{Access, access};
use serde_json::Value;
use tokio::runtime::Builder;

use super::{block_on, print};
use crate::config::LineSetup;
use crate::error::Error;
use crate::gateway::told_to_stop;
use crate::registry::Registry;
use crate::session::{Attached, Console, End, HardCopy};
use crate::site::{Loader, Site, folder_of};
use crate::{json_lines, records};

pub fn request(
    app: &Path,
    name: &str,
    records: Option<&Path>,
    output: Option<&Path>,
    state: &Path,
) -> Result<(), Error> {
    let (application, _, site) = Loader::load(app, None, state)?;
    let request = application.request(name)?;
    let records = records
        .map_or_else(|| Ok(request.initial_records()), |path| read_records(request, path))?;
    let output = output.filter(|path| *path != Path::new("-"));
    // Before the operator has typed anything that could be lost.
    output.map(|path| check_writable(path).map_err(Error::writing(path))).transpose()?;

    let completion = block_on(Builder::new_current_thread(), run(request, records, &site))?;
    let line = json_lines::encode(&records::completion(request, &completion)?);
    write_result(output, line)
}

/// One that cannot be written to its file is printed, so that it is not lost.
pub(super) fn write_result(output: Option<&Path>, line: Vec<u8>) -> Result<(), Error> {
    let Some(path) = output else { return print(line) };
    fs::write(path, &line).or_else(|error| print(line).and(Err(Error::writing(path)(error))))
}

async fn run(
    request: &Request,
    records: Vec<RecordData>,
    site: &Site,
) -> Result<Completion, Error> {
    let (stop, arrival) = (told_to_stop()?, local::open()?);
    let (place, mailbox) = Arc::new(Registry::default()).enter(arrival.kind, arrival.peer);
    let terminal =
        Attached::new(arrival.line, arrival.declared, &LineSetup::default(), &site.catalog).await;
    let mut console = Console::new(terminal, site, mailbox);
    console.hard_copy =
        site.hard_copy.as_ref().map(|to| Box::new(HardCopy::new(to, place.session())));
    let ended = tokio::select! {
        ended = console.request(request, records, Wait::AsWritten) => ended,
        () = stop => Err(End::Stopped),
    };
    console.close(true).await;
    Ok(ended??)
}

/// The file holds the records, or a whole completion from an earlier run.
fn read_records(request: &Request, path: &Path) -> Result<Vec<RecordData>, Error> {
    let json = read_json(path)?;
    let is_wrapped =
        json["status"].is_string() || !request.records().iter().any(|(name, _)| name == "RECORDS");
    let given = json.get("records").filter(|_| is_wrapped).unwrap_or(&json);
    records::from_json(request, given)
        .map_err(|cause| Error::RecordsFile { path: path.into(), cause })
}

pub(super) fn read_json(path: &Path) -> Result<Value, Error> {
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

pub(super) fn check_writable(path: &Path) -> std::io::Result<()> {
    if path.is_dir() {
        return Err(std::io::ErrorKind::IsADirectory.into());
    }
    Ok(access(if path.exists() { path } else { folder_of(path) }, Access::WRITE_OK)?)
}
