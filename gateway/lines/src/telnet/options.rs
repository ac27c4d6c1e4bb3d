//! Option negotiation by the rules of RFC 1143, which cannot loop.

pub(super) const BINARY: u8 = 0; // RFC 856
pub(super) const ECHO: u8 = 1; // RFC 857
pub(super) const SGA: u8 = 3; // RFC 858
pub(super) const TTYPE: u8 = 24; // RFC 1091
pub(super) const NAWS: u8 = 31; // RFC 1073

pub(super) const WILL: u8 = 251;
pub(super) const WONT: u8 = 252;
pub(super) const DO: u8 = 253;
pub(super) const DONT: u8 = 254;

/// Who performs an option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Us,
    Peer,
}

impl Side {
    /// What we say to turn an option on or off on this side.
    pub(super) fn verb(self, on: bool) -> u8 {
        match (self, on) {
            (Side::Us, true) => WILL,
            (Side::Us, false) => WONT,
            (Side::Peer, true) => DO,
            (Side::Peer, false) => DONT,
        }
    }
}

/// What we ask for at the start, and all that we ever agree to.
pub(super) const WANTED: [(Side, u8); 7] = [
    (Side::Us, ECHO),
    (Side::Us, SGA),
    (Side::Peer, SGA),
    (Side::Us, BINARY),
    (Side::Peer, BINARY),
    (Side::Peer, TTYPE),
    (Side::Peer, NAWS),
];

/// We never ask to turn an option off, so the RFC's WANTNO state and its queue cannot arise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    No,
    WantYes,
    Yes,
}

pub(super) struct Options([State; WANTED.len()]);

impl Options {
    /// The states just after asking for everything in [`WANTED`].
    pub(super) fn asked() -> Options {
        Options([State::WantYes; WANTED.len()])
    }

    pub(super) fn state(&self, side: Side, option: u8) -> State {
        index(side, option).map_or(State::No, |at| self.0[at])
    }

    /// Takes the peer's word that an option is to be on or off, and gives the verb to answer with.
    pub(super) fn receive(&mut self, side: Side, option: u8, on: bool) -> Option<u8> {
        let Some(at) = index(side, option) else { return on.then(|| side.verb(false)) };
        let before = std::mem::replace(&mut self.0[at], if on { State::Yes } else { State::No });
        // Only a change that the peer began is answered.
        matches!((before, on), (State::No, true) | (State::Yes, false)).then(|| side.verb(on))
    }
}

fn index(side: Side, option: u8) -> Option<usize> {
    WANTED.iter().position(|&wanted| wanted == (side, option))
}
