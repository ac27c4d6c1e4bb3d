//! A data-entry station: each session repeats one request, and completions go to standard output.

use std::io::{self, Write};
use std::sync::Arc;

use goldkey_engine::channel::Wait;
use goldkey_engine::message::system::operator;
use goldkey_engine::request::Request;
use tokio::sync::{mpsc, oneshot};

use crate::session::{Console, End};
use crate::{json_lines, records};

const BACKLOG: usize = 1024;

/// A line, and whom to tell once it is written.
type Entry = (Vec<u8>, oneshot::Sender<()>);

pub struct Station {
    request: Arc<Request>,
    entries: mpsc::Sender<Entry>,
}

impl Station {
    /// Also gives the error that stops the output, if one ever does.
    pub fn new(request: Arc<Request>) -> (Station, oneshot::Receiver<io::Error>) {
        let (entries, queue) = mpsc::channel(BACKLOG);
        let (report, broken) = oneshot::channel();
        std::thread::spawn(move || write(queue).map_err(|error| report.send(error)));
        (Station { request, entries }, broken)
    }

    pub async fn run(&self, console: &mut Console) -> Result<(), End> {
        let request = &self.request;
        loop {
            let completion =
                console.request(request, request.initial_records(), Wait::Always).await??;
            let completion = records::completion(request, &completion).map_err(End::failed)?;
            // The form stays filled in until its line is out, so a cleared form is a saved one.
            let saved = console.during(self.save(json_lines::encode(&completion))).await;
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

fn write(mut queue: mpsc::Receiver<Entry>) -> io::Result<()> {
    while let Some((line, done)) = queue.blocking_recv() {
        let mut output = io::stdout().lock();
        output.write_all(&line)?;
        output.flush()?;
        let _ = done.send(());
    }
    Ok(())
}
