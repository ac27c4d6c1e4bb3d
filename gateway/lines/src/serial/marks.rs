//! Takes damaged characters out of a port's input, and counts them.
//!
//! Under PARMRK (POSIX, section 11.2.2) the kernel gives a parity or framing error as `FF 00 x`,
//! Break as `FF 00 00`, and a sound `FF` as `FF FF`.

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Plain,
    Marked,
    Damaged,
}

#[derive(Default)]
pub(super) struct Marks {
    state: State,
    errors: u64,
    breaks: u64,
}

impl Marks {
    /// Leaves the sound bytes at the start of `bytes`, and gives their number.
    pub(super) fn remove(&mut self, bytes: &mut [u8]) -> usize {
        let mut kept = 0;
        for at in 0..bytes.len() {
            self.state = match (self.state, bytes[at]) {
                (State::Plain, 0xFF) => State::Marked,
                (State::Marked, 0) => State::Damaged,
                (State::Damaged, byte) => {
                    self.errors += u64::from(byte != 0);
                    self.breaks += u64::from(byte == 0);
                    State::Plain
                }
                (State::Plain | State::Marked, byte) => {
                    bytes[kept] = byte;
                    kept += 1;
                    State::Plain
                }
            };
        }
        kept
    }

    /// Forgets a mark whose end has been discarded.
    pub(super) fn restart(&mut self) {
        self.state = State::Plain;
    }

    /// Parity and framing errors so far. Break is not one.
    pub(super) fn errors(&self) -> u64 {
        self.errors
    }

    /// Errors and Breaks so far.
    pub(super) fn faults(&self) -> u64 {
        self.errors + self.breaks
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn return_at_the_wrong_speed_is_counted_and_never_typed() {
        let (mut marks, mut bytes) = (Marks::default(), *b"a\xFF\x00\xFCb\xFF\x00\x00\xFF\xFF");
        let kept = marks.remove(&mut bytes);
        assert_eq!((&bytes[..kept], marks.errors()), (&b"ab\xFF"[..], 1));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn the_sound_bytes_are_kept_however_the_reads_fall(
            sent in prop::collection::vec(
                (prop_oneof![Just(0), Just(0xFF), any::<u8>()], any::<bool>()), 0..40),
            read_size in 1..8usize,
        ) {
            let mut wire: Vec<u8> = sent.iter().flat_map(|&character| match character {
                (byte, false) => vec![0xFF, 0, byte],
                (0xFF, true) => vec![0xFF, 0xFF],
                (byte, true) => vec![byte],
            }).collect();
            let (mut marks, mut kept) = (Marks::default(), Vec::new());
            for read in wire.chunks_mut(read_size) {
                let count = marks.remove(read);
                kept.extend_from_slice(&read[..count]);
            }
            let sound: Vec<u8> = sent.iter().filter(|sent| sent.1).map(|sent| sent.0).collect();
            prop_assert_eq!(kept, sound);
        }
    }
}
