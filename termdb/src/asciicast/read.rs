//! Reads asciicast, versions 2 and 3, an event at a time.

use std::fmt::Display;
use std::io::{BufRead, Read};

use serde_json::Value;

use crate::Size;

const LONGEST_LINE: usize = 16 << 20;

#[derive(Debug)]
pub enum Event {
    Output(String),
    Resize(Size),
    Exit(i32),
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {why}")]
pub struct Fault {
    line: usize,
    why: String,
}

#[derive(Debug)]
pub struct Reader<R> {
    input: R,
    line: usize,
    /// Version 3 counts each event's time from the one before.
    has_intervals: bool,
    /// From the start to the latest event.
    pub seconds: f64,
    pub size: Size,
    pub title: Option<String>,
    /// The start, in seconds from 1970.
    pub timestamp: Option<i64>,
}

impl<R: BufRead> Reader<R> {
    /// Reads the header.
    pub fn new(input: R) -> Result<Reader<R>, Fault> {
        let mut reader = Reader {
            input,
            line: 0,
            has_intervals: false,
            seconds: 0.0,
            size: Size::STANDARD,
            title: None,
            timestamp: None,
        };
        let header = reader.next_line()?.unwrap_or_default();
        let header: Value = serde_json::from_str(&header).unwrap_or_default();
        let size;
        (size, reader.has_intervals) = match header["version"].as_u64() {
            Some(2) => ([&header["height"], &header["width"]], false),
            Some(3) => ([&header["term"]["rows"], &header["term"]["cols"]], true),
            _ => return Err(reader.fault("it is not asciicast of version 2 or 3, in UTF-8")),
        };
        let [rows, columns] = size.map(|n| n.as_u64().and_then(|n| n.try_into().ok()).unwrap_or(0));
        reader.size = Size::reported(rows, columns).unwrap_or(Size::STANDARD);
        reader.title = header["title"].as_str().map(String::from);
        reader.timestamp = header["timestamp"].as_i64();
        Ok(reader)
    }

    /// Input, markers and events of later kinds are passed over.
    pub fn next_event(&mut self) -> Result<Option<Event>, Fault> {
        while let Some(line) = self.next_line()? {
            let Ok((time, code, data)) = serde_json::from_str::<(f64, String, String)>(&line)
            else {
                return Err(self.fault("it is not an event, as in [0.5, \"o\", \"text\"]"));
            };
            let since = if self.has_intervals { self.seconds } else { 0.0 };
            self.seconds = (since + time).clamp(self.seconds, f64::MAX);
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

    fn next_line(&mut self) -> Result<Option<String>, Fault> {
        loop {
            self.line += 1;
            let mut bytes = Vec::new();
            let read =
                (&mut self.input).take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut bytes);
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

    fn fault(&self, why: impl Display) -> Fault {
        Fault { line: self.line, why: why.to_string() }
    }
}

fn size(text: &str) -> Option<Size> {
    let (columns, rows) = text.split_once('x')?;
    Size::reported(rows.parse().ok()?, columns.parse().ok()?)
}
