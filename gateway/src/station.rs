//! A data-entry station: each session repeats one request, and completions go to standard output.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::channel::Wait;
use goldkey_engine::message::system::operator;
use goldkey_engine::request::Request;
use rustix::event::{PollFd, PollFlags, poll};
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;

use crate::edition::Follower;
use crate::session::{Console, End, Work};
use crate::{json_lines, records};

const BACKLOG: usize = 1024;
/// How long an entry may take to be written before the operator is told.
const SLOW: Duration = Duration::from_secs(2);
const FULL_DISK_PAUSE: Duration = Duration::from_millis(200);

/// A line, and whom to tell once it is written.
type Entry = (Vec<u8>, oneshot::Sender<()>);

pub struct Station {
    request: Arc<Request>,
    entries: mpsc::Sender<Entry>,
    /// Gives the error that stops the output, if one ever does.
    pub broken: Option<oneshot::Receiver<io::Error>>,
}

impl Station {
    pub fn new(request: Arc<Request>) -> Station {
        let (entries, queue) = mpsc::channel(BACKLOG);
        let (report, broken) = oneshot::channel();
        std::thread::spawn(move || write(queue).map_err(|error| report.send(error)));
        Station { request, entries, broken: Some(broken) }
    }

    /// It shares the one writer, so that lines are never mixed.
    pub fn with_request(&self, request: Arc<Request>) -> Station {
        Station { request, entries: self.entries.clone(), broken: None }
    }

    pub async fn run(console: &mut Console, follower: &mut Follower<'_>) -> Result<(), End> {
        loop {
            follower.catch_up(console);
            let Work::Station(station) = &follower.edition().work else { return Ok(()) };
            let request = &station.request;
            let completion =
                console.request(request, request.initial_records(), Wait::Always).await??;
            let completion = records::completion(request, &completion).map_err(End::failed)?;
            // The form stays filled in until its line is out, so a cleared form is a saved one.
            let saving = station.save(json_lines::encode(&completion));
            let saved = wait_for(console, saving).await;
            if !matches!(saved, Ok(true) | Err(End::Left | End::HungUp)) {
                return Err(End::Failed(operator::NOTSAVED.into()));
            }
            saved?;
        }
    }

    async fn save(&self, line: Vec<u8>) -> bool {
        let (done, written) = oneshot::channel();
        self.entries.send((line, done)).await.is_ok() && written.await.is_ok()
    }
}

async fn wait_for(console: &mut Console, saving: impl Future<Output = bool>) -> Result<bool, End> {
    let mut saving = pin!(saving);
    if let Ok(saved) = console.during(timeout(SLOW, &mut saving)).await? {
        return Ok(saved);
    }
    console.channel().tell(operator::SAVING);
    let saved = console.during(saving).await;
    console.channel().dismiss_notice();
    saved
}

fn write(mut queue: mpsc::Receiver<Entry>) -> io::Result<()> {
    // With no buffer between, it is known how much of a line a full disk took.
    let mut output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    while let Some((line, done)) = queue.blocking_recv() {
        write_patiently(&mut output, &line)?;
        let _ = done.send(());
    }
    Ok(())
}

/// A full disk can be cleared, and to stop would throw away every form that is being typed.
fn write_patiently(output: &mut File, mut line: &[u8]) -> io::Result<()> {
    use ErrorKind::{FileTooLarge, Interrupted, QuotaExceeded, StorageFull, WouldBlock, WriteZero};
    let mut is_waiting = false;
    while !line.is_empty() {
        match output.write(line) {
            Ok(0) => return Err(WriteZero.into()),
            Ok(count) => line = &line[count..],
            Err(error) => match error.kind() {
                Interrupted => {}
                // Whoever started us may have made the pipe non-blocking.
                WouldBlock => _ = poll(&mut [PollFd::new(&*output, PollFlags::OUT)], None),
                StorageFull | QuotaExceeded | FileTooLarge if output.metadata()?.is_file() => {
                    if !std::mem::replace(&mut is_waiting, true) {
                        tracing::error!(%error, "completions are waiting for room on the disk");
                    }
                    std::thread::sleep(FULL_DISK_PAUSE);
                }
                _ => return Err(error),
            },
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_full_pipe_is_waited_for_even_if_it_does_not_block() {
        let (mut reader, writer) = io::pipe().unwrap();
        rustix::io::ioctl_fionbio(&writer, true).unwrap();
        let (mut output, line) = (File::from(OwnedFd::from(writer)), vec![b'x'; 1 << 20]);
        let writing = std::thread::spawn(move || write_patiently(&mut output, &line));
        assert_eq!(reader.read_to_end(&mut Vec::new()).unwrap(), 1 << 20);
        writing.join().unwrap().unwrap();
    }
}
