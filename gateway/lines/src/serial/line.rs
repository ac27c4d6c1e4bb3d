//! One session's use of a serial port, as a [`Line`].

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::sync::oneshot;

use super::Answering;
use super::carrier::Carrier;
use super::device::Device;
use crate::{Line, Received};

pub(super) struct SerialLine<P> {
    /// Dropped as soon as the port fails: while an unplugged adapter is held open, it comes back
    /// under another name.
    loan: Option<Loan<P>>,
    carrier: Option<Carrier>,
    hunt: Option<Hunt>,
    errors_told: u64,
}

struct Loan<P> {
    port: P,
    lender: oneshot::Sender<(P, Ending)>,
}

/// Why a sound port came back.
pub(super) enum Ending {
    Over,
    WrongSpeed,
}

/// The speed is in doubt until the user is in and has pressed Return. Where nobody signs in, the
/// Return is all the proof there is.
struct Hunt {
    faults_before: u64,
    signed_in: bool,
    seen_return: bool,
}

impl<P: Device> SerialLine<P> {
    /// The port comes back through the receiver when the line ends, unless it has failed.
    pub(super) fn new(
        port: P,
        answering: &Answering,
    ) -> (SerialLine<P>, oneshot::Receiver<(P, Ending)>) {
        let (lender, returned) = oneshot::channel();
        let hunt = Hunt { faults_before: port.faults(), signed_in: false, seen_return: false };
        let line = SerialLine {
            errors_told: port.errors(),
            loan: Some(Loan { port, lender }),
            carrier: answering.carrier.then(Carrier::watch),
            hunt: (!answering.other_speeds.is_empty()).then_some(hunt),
        };
        (line, returned)
    }

    pub(super) fn port(&self) -> Option<&P> {
        self.loan.as_ref().map(|loan| &loan.port)
    }

    fn check_carrier(&mut self, cx: &mut Context<'_>) {
        let (Some(carrier), Some(loan)) = (&mut self.carrier, &self.loan) else { return };
        match carrier.poll_until(cx, &loan.port, false) {
            Poll::Ready(Ok(())) => self.give_back(Ending::Over),
            Poll::Ready(Err(_)) => self.loan = None,
            Poll::Pending => {}
        }
    }
}

impl<P> SerialLine<P> {
    fn give_back(&mut self, ending: Ending) {
        if let Some(Loan { port, lender }) = self.loan.take() {
            let _ = lender.send((port, ending));
        }
    }
}

impl<P: Device> Line for SerialLine<P> {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        self.check_carrier(cx);
        let Some(loan) = &mut self.loan else { return Poll::Ready(Ok(Received::HungUp)) };
        let polled = loan.port.poll_receive(cx, buffer);
        self.hunt.take_if(|hunt| hunt.signed_in && hunt.seen_return);
        if self.hunt.as_ref().is_some_and(|hunt| loan.port.faults() != hunt.faults_before) {
            self.give_back(Ending::WrongSpeed);
            return Poll::Ready(Ok(Received::HungUp));
        }
        let result = ready!(polled);
        match (&result, &mut self.hunt) {
            (Ok(Received::HungUp) | Err(_), _) => self.loan = None,
            (Ok(Received::Bytes(count)), Some(hunt)) => {
                hunt.seen_return |= buffer[..*count].iter().any(|byte| byte & 0x7F == b'\r');
            }
            _ => {}
        }
        Poll::Ready(result)
    }

    fn poll_send(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.check_carrier(cx);
        let Some(loan) = &self.loan else {
            return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into()));
        };
        loan.port.poll_send(cx, bytes).map(|result| result.inspect_err(|_| self.loan = None))
    }

    /// A session whose type-ahead is full calls only this, and must not outlast its caller.
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.check_carrier(cx);
        Poll::Ready(self.port().map(drop).ok_or_else(|| io::ErrorKind::BrokenPipe.into()))
    }

    fn signed_in(&mut self) {
        self.hunt.iter_mut().for_each(|hunt| hunt.signed_in = true);
    }

    fn take_errors(&mut self) -> u64 {
        let errors = self.port().map_or(self.errors_told, Device::errors);
        errors - std::mem::replace(&mut self.errors_told, errors)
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

impl<P> Drop for SerialLine<P> {
    fn drop(&mut self) {
        self.give_back(Ending::Over);
    }
}
