//! What sessions need of a port, so that they can be run on a simulated one.

use std::io;
use std::task::{Context, Poll};

use crate::Received;

pub(super) trait Device: Send + Sync + 'static {
    /// Gives only the characters that came whole.
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>>;

    fn poll_send(&self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// Waits for about as long as the queued output should take.
    fn drain(&self) -> impl Future<Output = ()> + Send;

    fn hang_up(&self) -> impl Future<Output = ()> + Send;

    /// The Breaks and damaged characters that `poll_receive` has passed over.
    fn faults(&self) -> u64;

    /// The damaged characters among them.
    fn errors(&self) -> u64;

    fn baud(&self) -> u32;

    fn set_baud(&mut self, baud: u32) -> impl Future<Output = io::Result<()>> + Send;

    /// Fails if the port has no such signal, or is gone.
    fn carrier(&self) -> io::Result<bool>;

    fn discard_input(&mut self);
}
