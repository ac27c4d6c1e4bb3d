//! A serial port with a host on it.

use std::io;
use std::path::Path;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::thread::JoinHandle;

use super::line::SerialLine;
use super::port::Port;
use super::{Answering, Flow, Settings};
use crate::dial::HostLine;
use crate::{Line, Received};

struct SerialHost {
    line: SerialLine<Port>,
    last_break: Option<JoinHandle<()>>,
}

pub(crate) async fn open(path: &Path, settings: &Settings) -> io::Result<Box<dyn HostLine>> {
    let port = Port::open(path, settings).await?;
    if settings.flow == Flow::XonXoff {
        port.obey_xoff()?;
    }
    // Nobody takes the port back, so it closes with the line.
    let (line, _) = SerialLine::new(port, &Answering::default());
    Ok(Box::new(SerialHost { line, last_break: None }))
}

impl Line for SerialHost {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        self.line.poll_receive(cx, buffer)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.line.poll_send(cx, bytes)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.line.poll_flush(cx)
    }

    fn close(self: Box<Self>, success: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::new(self.line).close(success)
    }
}

impl HostLine for SerialHost {
    fn send_break(&mut self) -> bool {
        if self.last_break.as_ref().is_none_or(JoinHandle::is_finished) {
            self.last_break = self.line.port().and_then(|port| port.start_break().ok());
        }
        self.last_break.is_some()
    }
}
