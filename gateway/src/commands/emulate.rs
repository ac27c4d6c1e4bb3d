//! `goldkey emulate`.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use goldkey_termdb::{Emulator, Size};
use serde_json::Value;

use super::print;
use crate::cli::EmulateOptions;
use crate::config::UnknownTerminal;
use crate::error::Error;
use crate::site::Site;

/// The most that is reported of the replies, and of what was printed.
const LONGEST_REPORT: usize = 1 << 20;

/// What left the terminal by its two ports.
#[derive(Default)]
struct Sent {
    replies: Vec<u8>,
    printed: Vec<u8>,
}

pub fn emulate(options: EmulateOptions, state: &Path) -> Result<(), Error> {
    let EmulateOptions { terminal, rows, columns, charset, json, file } = options;
    let definition = UnknownTerminal::find(&Site::here(state)?.catalog, &terminal)?;
    let usual = definition.size();
    let size = Size { rows: rows.unwrap_or(usual.rows), columns: columns.unwrap_or(usual.columns) };
    let mut emulator = Emulator::new(definition, size)?;
    if let Some(charset) = charset {
        emulator = emulator.with_charset(charset);
    }
    let sent = if file == Path::new("-") {
        feed(&mut emulator, io::stdin().lock()).map_err(Error::io("read standard input"))?
    } else {
        (File::open(&file).and_then(|input| feed(&mut emulator, input)))
            .map_err(Error::io(format!("read {}", file.display())))?
    };
    print(if json {
        format!("{}\n", describe(&mut emulator, &sent))
    } else {
        emulator.screen().text()
    })
}

fn feed(emulator: &mut Emulator, mut input: impl Read) -> io::Result<Sent> {
    let keep = |all: &mut Vec<u8>, more: Vec<u8>| {
        all.extend(more.into_iter().take(LONGEST_REPORT - all.len()));
    };
    let (mut sent, mut buffer) = (Sent::default(), [0; 8192]);
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(sent),
            Ok(length) => emulator.feed(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        keep(&mut sent.replies, emulator.take_output());
        keep(&mut sent.printed, emulator.take_printed());
    }
}

fn describe(emulator: &mut Emulator, sent: &Sent) -> Value {
    let characters = |bytes: &[u8]| bytes.iter().map(|byte| char::from(*byte)).collect::<String>();
    let mut all = serde_json::json!(emulator.screen());
    all["terminal"] = emulator.definition().name().into();
    all["bells"] = emulator.take_bells().into();
    all["replies"] = characters(&sent.replies).into();
    all["printed"] = characters(&sent.printed).into();
    all
}
