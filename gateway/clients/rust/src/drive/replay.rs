//! Reads asciicast, versions 2 and 3, an event at a time.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use goldkey_termdb::Size;
use serde_json::Value;

use super::Error;

const LONGEST_LINE: usize = 16 << 20;

pub(super) enum Event {
    Output(String),
    Resize(Size),
    Exit(i32),
}

pub(super) struct Replay {
    path: PathBuf,
    reader: BufReader<File>,
    line: usize,
    pub size: Size,
}

impl Replay {
    pub fn open(path: &Path) -> Result<Replay, Error> {
        let file = File::open(path).map_err(|cause| Error::file("read", path, cause))?;
        let reader = BufReader::new(file);
        let mut replay = Replay { path: path.into(), reader, line: 0, size: Size::STANDARD };
        let header = replay.next_line()?.unwrap_or_default();
        let header: Value = serde_json::from_str(&header).unwrap_or_default();
        let size = match header["version"].as_u64() {
            Some(2) => [&header["height"], &header["width"]],
            Some(3) => [&header["term"]["rows"], &header["term"]["cols"]],
            _ => return Err(replay.fault("it is not asciicast of version 2 or 3, in UTF-8")),
        };
        let [rows, columns] = size.map(|n| n.as_u64().and_then(|n| n.try_into().ok()).unwrap_or(0));
        replay.size = Size::reported(rows, columns).unwrap_or(Size::STANDARD);
        Ok(replay)
    }

    /// Input, markers and events of later kinds are passed over.
    pub fn next(&mut self) -> Result<Option<Event>, Error> {
        while let Some(line) = self.next_line()? {
            let Ok((_, code, data)) = serde_json::from_str::<(f64, String, String)>(&line) else {
                return Err(self.fault("it is not an event, as in [0.5, \"o\", \"text\"]"));
            };
            let event = match code.as_str() {
                "o" => Some(Event::Output(data)),
                "r" => size(&data).map(Event::Resize),
                "x" => data.parse().ok().map(Event::Exit),
                _ => continue,
            };
            return event.map(Some).ok_or_else(|| self.fault("its size or status is not one"));
        }
        Ok(None)
    }

    fn next_line(&mut self) -> Result<Option<String>, Error> {
        loop {
            self.line += 1;
            let mut bytes = Vec::new();
            let read =
                (&mut self.reader).take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut bytes);
            let text = String::from_utf8_lossy(&bytes);
            let text = text.trim_start_matches('\u{FEFF}').trim();
            match read.map_err(|cause| self.fault(cause))? {
                0 => return Ok(None),
                length if length > LONGEST_LINE => return Err(self.fault("it is over 16 MiB")),
                _ if text.is_empty() || text.starts_with('#') => {}
                _ => return Ok(Some(text.into())),
            }
        }
    }

    fn fault(&self, why: impl Display) -> Error {
        Error::file("replay", &self.path, format!("line {}: {why}", self.line))
    }
}

fn size(text: &str) -> Option<Size> {
    let (columns, rows) = text.split_once('x')?;
    Size::reported(rows.parse().ok()?, columns.parse().ok()?)
}
