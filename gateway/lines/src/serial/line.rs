//! One session's use of a serial port, as a [`Line`].

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::sync::oneshot;

use super::port::Port;
use crate::{Line, Received};

pub(super) struct SerialLine {
    /// Dropped as soon as the port fails: while an unplugged adapter is held open, it comes back
    /// under another name.
    loan: Option<Loan>,
}

struct Loan {
    port: Port,
    lender: oneshot::Sender<Port>,
}

impl SerialLine {
    /// The port comes back through the receiver when the line is dropped, unless it has failed.
    pub(super) fn new(port: Port) -> (SerialLine, oneshot::Receiver<Port>) {
        let (lender, returned) = oneshot::channel();
        (SerialLine { loan: Some(Loan { port, lender }) }, returned)
    }

    pub(super) fn port(&self) -> Option<&Port> {
        self.loan.as_ref().map(|loan| &loan.port)
    }
}

impl Line for SerialLine {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        let Some(loan) = &mut self.loan else { return Poll::Ready(Ok(Received::HungUp)) };
        let result = ready!(loan.port.poll_receive(cx, buffer));
        if matches!(result, Ok(Received::HungUp) | Err(_)) {
            self.loan = None;
        }
        Poll::Ready(result)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let Some(loan) = &self.loan else {
            return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into()));
        };
        loan.port.poll_send(cx, bytes).map(|result| result.inspect_err(|_| self.loan = None))
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn close(self: Box<Self>, _: bool) -> Pin<Box<dyn Future<Output = ()> + Send>> {
        Box::pin(async move {
            if let Some(loan) = &self.loan {
                loan.port.drain().await;
            }
            drop(self);
        })
    }
}

impl Drop for SerialLine {
    fn drop(&mut self) {
        if let Some(Loan { port, lender }) = self.loan.take() {
            let _ = lender.send(port);
        }
    }
}
