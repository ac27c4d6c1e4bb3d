//! Standard input and output in place of a screen, for one command or for a pipe.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use goldkey_engine::dcl::Line as Text;
use goldkey_engine::source::{MAX_FILE_BYTES, decode};
use goldkey_lines::{Line, Received};
use tokio::task::{JoinHandle, spawn_blocking};

#[derive(Default)]
pub struct Plain {
    reading: Option<JoinHandle<Option<String>>>,
    is_asking: bool,
    /// Whether what it writes is dropped, and its input is empty.
    is_detached: bool,
    pub failure: Option<io::Error>,
}

impl Plain {
    pub fn detached() -> Plain {
        Plain { is_detached: true, ..Plain::default() }
    }

    pub fn is_interactive(&self) -> bool {
        !self.is_detached && Plain::has_terminal()
    }

    fn has_terminal() -> bool {
        io::stdin().is_terminal()
    }

    /// A reader that has had enough, as `head` has, is no error.
    pub fn write(&mut self, line: &Text) {
        let text = printable(&line.text);
        let written = match line.is_complaint {
            _ if self.is_detached => Ok(()),
            true => writeln!(io::stderr(), "{text}"),
            false => writeln!(io::stdout(), "{text}"),
        };
        if let Some(error) = written.err().filter(|it| it.kind() != io::ErrorKind::BrokenPipe) {
            self.failure = Some(error);
        }
    }

    pub fn ask(&mut self, prompt: &str, secret: bool) {
        self.is_asking = true;
        if self.is_detached {
            self.reading = Some(spawn_blocking(|| None));
            return;
        }
        if Plain::has_terminal() {
            let _ = write!(io::stderr(), "{}", printable(prompt));
        }
        let read = if secret && Plain::has_terminal() { read_unechoed } else { read_line };
        self.reading.get_or_insert_with(|| spawn_blocking(read));
    }

    /// A line that comes meanwhile answers the next question.
    pub fn withdraw(&mut self) -> bool {
        std::mem::take(&mut self.is_asking)
    }

    /// The answer, or `None` at the end of the input.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Option<String>> {
        let Some(reading) = self.reading.as_mut().filter(|_| self.is_asking) else {
            return Poll::Pending;
        };
        let line = ready!(Pin::new(reading).poll(cx));
        (self.reading, self.is_asking) = (None, false);
        Poll::Ready(line.ok().flatten())
    }
}

fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\t', "\u{FFFD}")
}

fn read_unechoed() -> Option<String> {
    rpassword::read_password().ok()
}

fn read_line() -> Option<String> {
    let mut line = Vec::new();
    io::stdin().lock().take(MAX_FILE_BYTES as u64).read_until(b'\n', &mut line).ok()?;
    let text = decode(&line).map_or_else(|_| String::from_utf8_lossy(&line).into(), |it| it.text);
    let is_end = line.is_empty() || line.trim_ascii() == b"\x1a";
    (!is_end).then(|| text.trim_end_matches('\n').into())
}

/// What a plain console's forms would be drawn on. Nothing comes from it.
pub struct Nowhere;

impl Line for Nowhere {
    fn poll_receive(&mut self, _: &mut Context<'_>, _: &mut [u8]) -> Poll<io::Result<Received>> {
        Poll::Pending
    }

    fn poll_send(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async {})
    }
}
