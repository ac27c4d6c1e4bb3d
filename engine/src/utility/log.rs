//! SET LOG: what was typed, and what was said of it, as a file that `@` can run again.

use std::path::PathBuf;

use super::work::Work;
use crate::message::system::rdu;
use crate::source::MAX_FILE_BYTES;
use crate::source::spec::shown;

pub struct Log {
    pub path: PathBuf,
    text: String,
    saved: usize,
}

impl Log {
    pub fn new(path: PathBuf) -> Log {
        Log { path, text: String::new(), saved: 0 }
    }
}

impl Work<'_> {
    pub fn log(&mut self, line: &str) {
        if let Some(log) = &mut self.state.log {
            log.text.extend([line, "\n"]);
        }
    }

    /// Logs, as comments, what has been shown since there were `mark` lines.
    pub fn log_output(&mut self, mark: usize) {
        let Some(log) = &mut self.state.log else { return };
        for line in self.context.written().iter().skip(mark) {
            log.text.extend(["!", &line.text, "\n"]);
        }
        if log.text.len() > MAX_FILE_BYTES {
            let full = rdu::LOGFULL.with(shown(&log.path)).with(MAX_FILE_BYTES >> 20);
            self.close_log();
            self.signal(full);
        }
    }

    pub fn save_log(&mut self) {
        let Some(log) = self.state.log.as_mut().filter(|log| log.saved < log.text.len()) else {
            return;
        };
        log.saved = log.text.len();
        if let Err(why) = self.context.files.write(&log.path, log.text.as_bytes()) {
            let message = rdu::OPENOUT.with(shown(&log.path)).with(why.to_string());
            self.state.log = None;
            self.fail(message);
        }
    }

    pub fn close_log(&mut self) {
        self.save_log();
        self.state.log = None;
    }
}
