//! A host's log: what it sent, with every control made visible, and who came and went.

use std::fmt::Write as _;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::PathBuf;
use std::sync::Arc;

use jiff::Timestamp;
use tokio::sync::Mutex;

use crate::site::folder_of;

const HEADING: &str = "# Goldkey host log, version 1\n";
/// At this size the file becomes `NAME.log.1`, in place of the one before.
const LARGEST: u64 = 16 << 20;

#[derive(Clone)]
pub struct Log {
    writer: Arc<Mutex<Writer>>,
    /// Tells one user's own connection from the others'.
    session: Option<u64>,
}

struct Writer {
    path: PathBuf,
    file: Option<File>,
    /// Whose output the last line holds, if that line has not ended.
    unfinished: Option<Option<u64>>,
    failing: bool,
}

impl Log {
    pub fn new(path: PathBuf) -> Log {
        let writer = Writer { path, file: None, unfinished: None, failing: false };
        Log { writer: Arc::new(Mutex::new(writer)), session: None }
    }

    pub fn for_session(self, session: u64) -> Log {
        Log { session: Some(session), ..self }
    }

    pub async fn output(&self, bytes: &[u8]) {
        self.add('|', bytes.into()).await;
    }

    pub async fn event(&self, text: &str) {
        self.add('*', format!("{}\n", text.replace('\n', " ")).into()).await;
    }

    /// Waits for the disk, so that a flood is slowed and the log has no gaps.
    async fn add(&self, mark: char, bytes: Vec<u8>) {
        let (mut writer, session) = (self.writer.clone().lock_owned().await, self.session);
        let _ = tokio::task::spawn_blocking(move || {
            let written = writer.add(mark, session, &bytes);
            if let Some(error) = written.as_ref().err().filter(|_| !writer.failing) {
                tracing::error!(path = ?writer.path, %error, "cannot write a host's log");
            }
            writer.failing = written.is_err();
        })
        .await;
    }
}

impl Writer {
    fn add(&mut self, mark: char, session: Option<u64>, bytes: &[u8]) -> io::Result<()> {
        let mut file = self.file.take().map_or_else(|| self.open(), Ok)?;
        let mut text = String::new();
        if self.unfinished.take_if(|whose| *whose != session || mark == '*').is_some() {
            text.push('\n');
        }
        let whose = session.map(|session| format!(" #{session}")).unwrap_or_default();
        let start = format!("{:.3}{whose} {mark} ", Timestamp::now());
        for line in bytes.split_inclusive(|byte| *byte == b'\n') {
            if self.unfinished.replace(session).is_none() {
                text += &start;
            }
            let ended = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
            escape(ended.unwrap_or(line), &mut text);
            if ended.is_some() {
                text.push('\n');
                self.unfinished = None;
            }
        }
        file.write_all(text.as_bytes())?;
        if file.metadata()?.len() < LARGEST {
            self.file = Some(file);
            return Ok(());
        }
        fs::rename(&self.path, self.path.with_extension("log.1"))
    }

    fn open(&mut self) -> io::Result<File> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder_of(&self.path))?;
        let mut file = OpenOptions::new().append(true).create(true).mode(0o600).open(&self.path)?;
        // An earlier run may have stopped in the middle of a line.
        let start = if file.metadata()?.len() == 0 { HEADING } else { "\n" };
        self.unfinished = None;
        file.write_all(start.as_bytes()).map(|()| file)
    }
}

fn escape(bytes: &[u8], text: &mut String) {
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\\' => text.push_str(r"\\"),
                '\r' => text.push_str(r"\r"),
                '\x1b' => text.push_str(r"\e"),
                _ if c.is_control() && c != '\t' => {
                    hex(c.encode_utf8(&mut [0; 4]).as_bytes(), text)
                }
                _ => text.push(c),
            }
        }
        hex(chunk.invalid(), text);
    }
}

fn hex(bytes: &[u8], text: &mut String) {
    bytes.iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn controls_are_spelled_out_and_lines_keep_to_their_writers() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("hosts/a.log");
        let log = Log::new(path.clone());
        log.output(b"\x1b[2J\\ \xc3\xa9\xc2\x9b\xff\r\nLog").await;
        log.output(b"in: ").await;
        log.clone().for_session(7).output(b"other").await;
        log.event("ann\nleft").await;
        let text = fs::read_to_string(path).unwrap();
        let lines: Vec<_> =
            text.lines().skip(1).map(|line| line.split_once("Z ").unwrap().1).collect();
        assert_eq!(lines, [r"| \e[2J\\ é\xc2\x9b\xff", "| Login: ", "#7 | other", "* ann left"]);
    }

    #[tokio::test]
    async fn a_full_log_makes_way_for_a_new_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.log");
        File::create(&path).unwrap().set_len(LARGEST - 1).unwrap();
        let log = Log::new(path.clone());
        log.output(b"last\n").await;
        log.output(b"first\n").await;
        assert!(fs::read(folder.path().join("a.log.1")).unwrap().ends_with(b"| last\n"));
        let text = fs::read_to_string(path).unwrap();
        assert!(
            text.starts_with(HEADING) && text.ends_with("| first\n") && text.lines().count() == 2
        );
    }
}
