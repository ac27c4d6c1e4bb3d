//! Recordings as files.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use goldkey_termdb::asciicast::{Event, Reader, Writer};
use goldkey_termdb::{Screen, Size};

use super::Error;

pub(super) struct Recording {
    path: PathBuf,
    /// Or why it could not be written, which is told at the end.
    file: io::Result<File>,
    writer: Writer,
}

impl Recording {
    pub fn create(path: &Path, size: Size) -> Result<Recording, Error> {
        let (writer, header) = Writer::start(Instant::now(), SystemTime::now(), size, None);
        let file =
            OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(path);
        let mut recording = Recording { path: path.into(), file, writer };
        recording.write(&header);
        recording.check().map(|()| recording)
    }

    pub fn show(&mut self, screen: Screen, bells: usize) {
        let lines = self.writer.show(Instant::now(), screen, bells);
        self.write(&lines);
    }

    pub fn check(&self) -> Result<(), Error> {
        self.file.as_ref().map(drop).map_err(|cause| Error::file("write", &self.path, cause))
    }

    fn write(&mut self, lines: &str) {
        if let Ok(file) = &mut self.file
            && let Err(cause) = file.write_all(lines.as_bytes())
        {
            self.file = Err(cause);
        }
    }
}

pub(super) struct Replay {
    path: PathBuf,
    reader: Reader<BufReader<File>>,
}

impl Replay {
    pub fn open(path: &Path) -> Result<Replay, Error> {
        let file = File::open(path).map_err(|cause| Error::file("read", path, cause))?;
        let reader =
            Reader::new(BufReader::new(file)).map_err(|why| Error::file("replay", path, why))?;
        Ok(Replay { path: path.into(), reader })
    }

    pub fn size(&self) -> Size {
        self.reader.size
    }

    pub fn next(&mut self) -> Result<Option<Event>, Error> {
        self.reader.next_event().map_err(|why| Error::file("replay", &self.path, why))
    }
}
