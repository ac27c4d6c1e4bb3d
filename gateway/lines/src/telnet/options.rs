//! Option negotiation by the rules of RFC 1143, which cannot loop.

pub(super) const BINARY: u8 = 0; // RFC 856
pub(super) const ECHO: u8 = 1; // RFC 857
pub(super) const SGA: u8 = 3; // RFC 858
pub(super) const TTYPE: u8 = 24; // RFC 1091
pub(super) const NAWS: u8 = 31; // RFC 1073
pub(super) const COM_PORT: u8 = 44; // RFC 2217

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

/// We never ask to turn an option off, so the RFC's WANTNO state and its queue cannot arise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    No,
    WantYes,
    Yes,
}

/// The options that we agree to, with their states. All others are refused.
pub(super) struct Options(Vec<(Side, u8, State)>);

impl Options {
    /// The states just after asking for `asked`. The peer may ask for `allowed`.
    pub(super) fn new(asked: &[(Side, u8)], allowed: &[(Side, u8)]) -> Options {
        let asked = asked.iter().map(|&(side, option)| (side, option, State::WantYes));
        let allowed = allowed.iter().map(|&(side, option)| (side, option, State::No));
        Options(asked.chain(allowed).collect())
    }

    pub(super) fn state(&self, side: Side, option: u8) -> State {
        self.index(side, option).map_or(State::No, |at| self.0[at].2)
    }

    /// Takes the peer's word that an option is to be on or off, and gives the verb to answer with.
    pub(super) fn receive(&mut self, side: Side, option: u8, on: bool) -> Option<u8> {
        let Some(at) = self.index(side, option) else { return on.then(|| side.verb(false)) };
        let before = std::mem::replace(&mut self.0[at].2, if on { State::Yes } else { State::No });
        // Only a change that the peer began is answered.
        matches!((before, on), (State::No, true) | (State::Yes, false)).then(|| side.verb(on))
    }

    fn index(&self, side: Side, option: u8) -> Option<usize> {
        self.0.iter().position(|entry| (entry.0, entry.1) == (side, option))
    }
}
