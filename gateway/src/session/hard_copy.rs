//! The hard-copy key: screens are added to one text file for the session.

use std::fs::{DirBuilder, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use goldkey_engine::message::Message;
use goldkey_engine::message::system::operator;
use tokio::task::{JoinHandle, spawn_blocking};

use crate::site::folder_of;

/// So that a key held down cannot fill the disk.
const MOST_COPIES: usize = 1000;

pub struct HardCopy {
    path: PathBuf,
    copies: usize,
    waiting: String,
    writing: Option<JoinHandle<io::Result<()>>>,
    refused: bool,
}

impl HardCopy {
    pub fn new(folder: &Path, session: u64) -> HardCopy {
        let started = jiff::ZonedDateTime::now().strftime("%Y%m%d-%H%M%S");
        let path = folder.join(format!("{started}-{}-{session}.txt", std::process::id()));
        HardCopy { path, copies: 0, waiting: String::new(), writing: None, refused: false }
    }

    pub fn add(&mut self, screen: String) {
        self.refused = self.copies == MOST_COPIES;
        if !self.refused {
            let page_break = if self.copies > 0 { "\x0c" } else { "" };
            self.waiting.extend([page_break, screen.trim_end(), "\n"]);
            self.copies += 1;
            self.write();
        }
    }

    /// A word for the operator, once all that was added is on the disk.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Message> {
        if std::mem::take(&mut self.refused) {
            return Poll::Ready(operator::COPYLIMIT.with(MOST_COPIES));
        }
        while let Some(writing) = &mut self.writing {
            let written =
                ready!(Pin::new(writing).poll(cx)).unwrap_or_else(|error| Err(error.into()));
            self.writing = None;
            self.write();
            if let Err(error) = written {
                tracing::error!(path = ?self.path, %error, "cannot write a hard copy");
                return Poll::Ready(operator::COPYFAILED.with(error.to_string()));
            }
            if self.writing.is_none() {
                let name = self.path.file_name().unwrap_or_default().display();
                return Poll::Ready(operator::COPIED.with(self.copies).with(name.to_string()));
            }
        }
        Poll::Pending
    }

    fn write(&mut self) {
        if self.writing.is_none() && !self.waiting.is_empty() {
            let (path, text) = (self.path.clone(), std::mem::take(&mut self.waiting));
            self.writing = Some(spawn_blocking(move || append(&path, &text)));
        }
    }
}

impl Drop for HardCopy {
    fn drop(&mut self) {
        if let Some(writing) = self.writing.take().filter(|_| !self.waiting.is_empty()) {
            let (path, text) = (self.path.clone(), std::mem::take(&mut self.waiting));
            tokio::spawn(async move {
                let _ = writing.await;
                spawn_blocking(move || append(&path, &text));
            });
        }
    }
}

fn append(path: &Path, text: &str) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder_of(path))?;
    OpenOptions::new().append(true).create(true).mode(0o600).open(path)?.write_all(text.as_bytes())
}
