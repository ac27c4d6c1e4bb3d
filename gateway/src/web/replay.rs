//! Lists the recordings, and paints one for the page's terminal.
//!
//! A file is played on our own emulator first, so that none of its bytes reach the browser.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use goldkey_termdb::asciicast::{self, Event, Reader};
use goldkey_termdb::{Charset, Definition, Emulator, Frame, Mirror, NotEmulated, Screen, Size};
use serde::Serialize;

use crate::recordings::EXTENSION;

const MOST_LISTED: usize = 200;
const LONGEST_HEADER: u64 = 64 << 10;
/// Of a file, and of what is painted from it, since the page keeps all of that.
const LARGEST: usize = 32 << 20;
const BATCH: usize = 64 << 10;

#[derive(Debug, thiserror::Error)]
pub enum ReplayError {
    #[error("There is no such recording.")]
    Unknown,
    #[error("The recording cannot be read: {0}.")]
    Io(#[from] io::Error),
    #[error("The recording is damaged at {0}.")]
    Damaged(#[from] asciicast::Fault),
    #[error("The recording is too long to play here. `asciinema play` can.")]
    TooLong,
    #[error(transparent)]
    NotEmulated(#[from] NotEmulated),
}

#[derive(Serialize)]
pub struct Listed {
    name: String,
    title: Option<String>,
    started: Option<i64>,
    bytes: u64,
}

/// A screen's change, for the page.
#[derive(Serialize)]
pub struct Painted {
    seconds: f64,
    /// Columns and rows.
    size: [u16; 2],
    output: String,
}

pub struct Painter(Mirror);

impl Painter {
    pub fn new(terminal: Arc<Definition>) -> Painter {
        Painter(Mirror::new(terminal, Size::STANDARD))
    }

    pub fn paint(&mut self, seconds: f64, screen: Screen) -> Painted {
        let Size { columns, rows } = screen.size();
        let Frame { output, .. } = self.0.paint(Instant::now(), screen);
        Painted { seconds, size: [columns, rows], output }
    }
}

/// Blocks. Gives the newest whose names or titles `wanted` takes, and whether there are more.
pub fn list(folder: &Path, wanted: impl Fn(&str) -> bool) -> (Vec<Listed>, bool) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter_map(|it| it.file_name().into_string().ok()).collect();
    names.sort_unstable();
    let describe = |name: String| {
        let (file, bytes) = open(folder, &name).ok()?;
        let header = Reader::new(BufReader::new(file.take(LONGEST_HEADER))).ok();
        let (title, started) = header.map_or((None, None), |it| (it.title, it.timestamp));
        let is_wanted = wanted(&format!("{name} {}", title.as_deref().unwrap_or_default()));
        is_wanted.then_some(Listed { name, title, started, bytes })
    };
    let mut found = names.into_iter().rev().filter_map(describe);
    (found.by_ref().take(MOST_LISTED).collect(), found.next().is_some())
}

/// Blocks. Passes on the frames in batches, until `send` refuses one. Those before a fault count.
pub fn play(
    folder: &Path,
    name: &str,
    player: Arc<Definition>,
    mut painter: Painter,
    send: impl Fn(Vec<Painted>) -> bool,
) -> Result<(), ReplayError> {
    let (file, bytes) = open(folder, name)?;
    if bytes > LARGEST as u64 {
        return Err(ReplayError::TooLong);
    }
    // A recording that is still being made is played as far as it had got.
    let mut reader = Reader::new(BufReader::new(file.take(bytes)))?;
    let mut emulator = Emulator::new(player, reader.size)?.with_charset(Charset::Utf8);
    let (mut batch, mut painted, mut sent) = (Vec::new(), 0, 0);
    let ended = loop {
        match reader.next_event() {
            Ok(Some(Event::Output(text))) => emulator.feed(text.as_bytes()),
            Ok(Some(Event::Resize(size))) => emulator.resize(size),
            Ok(Some(Event::Exit(_)) | None) => break Ok(()),
            Err(fault) => break Err(fault.into()),
        }
        let frame = painter.paint(reader.seconds, emulator.screen());
        painted += size_of::<Painted>() + frame.output.len();
        batch.push(frame);
        if painted > LARGEST {
            break Err(ReplayError::TooLong);
        }
        if painted - sent > BATCH {
            sent = painted;
            if !send(std::mem::take(&mut batch)) {
                break Ok(());
            }
        }
    };
    send(batch);
    ended
}

/// Only a plain file of the folder itself. Also gives its length.
fn open(folder: &Path, name: &str) -> Result<(File, u64), ReplayError> {
    let path = folder.join(name);
    let is_ours = !name.contains('/') && path.extension().is_some_and(|it| it == EXTENSION);
    let found = is_ours.then(|| path.symlink_metadata().ok()).flatten();
    let length = found.filter(|it| it.is_file()).ok_or(ReplayError::Unknown)?.len();
    Ok((File::open(path)?, length))
}
