//! Bytes that wait to be taken, up to a limit.

#[derive(Default)]
pub(super) struct Queue<const LIMIT: usize> {
    bytes: Vec<u8>,
}

impl<const LIMIT: usize> Queue<LIMIT> {
    /// Takes all of `bytes` or none, so that half a sequence is never sent.
    pub fn push(&mut self, bytes: &[u8]) -> bool {
        let fits = self.bytes.len() + bytes.len() <= LIMIT;
        if fits {
            self.bytes.extend_from_slice(bytes);
        }
        fits
    }

    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.bytes)
    }
}
