//! The audit log: who came in, and what was done, as one JSON object a line.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use serde_json::{Value, json};

use crate::locking::lock;
use crate::state::{self, StateError};

const FILE: &str = "audit.jsonl";
const VERSION: u64 = 1;
/// Bytes of records that wait while the file cannot be written. Later ones are only counted.
const BACKLOG: usize = 4 << 20;
/// Between writes, so that a busy gateway syncs the file a few times a second at most.
const PAUSE: Duration = Duration::from_millis(100);

/// The log of one state folder. Several processes may write to it at once.
#[derive(Clone, Debug)]
pub struct Audit(Arc<Log>);

#[derive(Debug)]
struct Log {
    folder: PathBuf,
    waiting: Mutex<Waiting>,
    /// Held while writing, so that records stay in order.
    turn: Mutex<()>,
    wake: SyncSender<()>,
}

#[derive(Debug, Default)]
struct Waiting {
    lines: String,
    lost: u64,
}

impl Audit {
    pub fn at(state: &Path) -> Audit {
        let (wake, woken) = sync_channel(1);
        let (waiting, turn) = Default::default();
        let log = Arc::new(Log { folder: state.to_owned(), waiting, turn, wake });
        let writer = Arc::downgrade(&log);
        std::thread::spawn(move || keep_writing(&writer, &woken));
        Audit(log)
    }

    /// Never waits for the disk. `details` is an object, whose nulls are left out.
    pub fn record(&self, event: &str, details: Value) {
        let line = line(event, details);
        let mut waiting = lock(&self.0.waiting);
        if waiting.lost > 0 || waiting.lines.len() + line.len() > BACKLOG {
            waiting.lost += 1;
        } else {
            waiting.lines += &line;
        }
        let _ = self.0.wake.try_send(());
    }

    /// Blocks until all that was recorded is on the disk. What cannot be written is kept.
    pub fn flush(&self) -> Result<(), StateError> {
        self.0.write()
    }
}

impl Log {
    fn write(&self) -> Result<(), StateError> {
        let _turn = lock(&self.turn);
        let waiting = lock(&self.waiting);
        let (mut text, taken, lost) = (waiting.lines.clone(), waiting.lines.len(), waiting.lost);
        drop(waiting);
        if lost > 0 {
            text += &line("records_lost", json!({"count": lost}));
        }
        if !text.is_empty() {
            state::append_lines(&self.folder, FILE, &text)?;
            let mut waiting = lock(&self.waiting);
            *waiting = Waiting { lines: waiting.lines[taken..].into(), lost: waiting.lost - lost };
        }
        Ok(())
    }
}

fn keep_writing(log: &Weak<Log>, woken: &Receiver<()>) {
    let mut failing = false;
    while failing || woken.recv().is_ok() {
        let Some(written) = log.upgrade().map(|log| log.write()) else { return };
        match (&written, failing) {
            (Err(error), false) => tracing::error!(%error, "audit records are waiting in memory"),
            (Ok(()), true) => tracing::info!("the audit log is being written again"),
            _ => {}
        }
        failing = written.is_err();
        std::thread::sleep(PAUSE);
    }
}

fn line(event: &str, details: Value) -> String {
    let time = format!("{:.3}", jiff::Timestamp::now());
    let mut record = json!({"version": VERSION, "time": time, "event": event});
    if let (Value::Object(record), Value::Object(details)) = (&mut record, details) {
        for (name, value) in details.into_iter().filter(|(_, value)| !value.is_null()) {
            record.entry(name).or_insert(value);
        }
    }
    // JSON lets DEL and the C1 controls stand, and the file is read on terminals.
    let mut line = String::new();
    for c in record.to_string().chars() {
        match c.is_control() {
            true => line += &format!("\\u{:04x}", u32::from(c)),
            false => line.push(c),
        }
    }
    line + "\n"
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn records(state: &Path) -> Vec<Value> {
        let text = fs::read_to_string(state.join(FILE)).unwrap();
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
        text.lines().filter_map(|line| serde_json::from_str(line).ok()).collect()
    }

    #[test]
    fn a_record_is_one_line_whatever_it_says_and_whatever_came_before() {
        let state = tempfile::tempdir().unwrap();
        fs::write(state.path().join(FILE), "{\"torn by a cra").unwrap();
        let (audit, text) = (Audit::at(state.path()), "a\n\x1b[2J\u{9b}\x7f\"é");
        audit.record("broadcast", json!({"text": text, "event": "other", "user": null}));
        audit.flush().unwrap();
        let [record] = &records(state.path())[..] else { panic!() };
        assert_eq!((&record["event"], &record["text"]), (&json!("broadcast"), &json!(text)));
        assert_eq!(record.get("user"), None);
    }

    #[test]
    fn records_wait_while_they_cannot_be_written_and_the_excess_is_counted() {
        let state = tempfile::tempdir().unwrap();
        fs::create_dir(state.path().join(FILE)).unwrap();
        let audit = Audit::at(state.path());
        for (number, length) in [1, BACKLOG, 1].into_iter().enumerate() {
            audit.record("test", json!({"number": number, "text": "x".repeat(length)}));
        }
        assert!(audit.flush().is_err());
        fs::remove_dir(state.path().join(FILE)).unwrap();
        audit.flush().unwrap();
        let [kept, lost] = &records(state.path())[..] else { panic!() };
        assert_eq!((&kept["number"], &lost["count"]), (&json!(0), &json!(2)));
    }
}
