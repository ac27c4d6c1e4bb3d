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

const KNOWN: [u8; 6] = [BINARY, ECHO, SGA, TTYPE, NAWS, COM_PORT];

/// For each side, the state of each known option that we agree to. All others are refused.
pub(super) struct Options([[Option<State>; KNOWN.len()]; 2]);

impl Options {
    /// The states just after asking for `asked`. The peer may ask for `allowed`.
    pub(super) fn new(asked: &[(Side, u8)], allowed: &[(Side, u8)]) -> Options {
        let first_state = |option| match asked.contains(&option) {
            true => Some(State::WantYes),
            false => allowed.contains(&option).then_some(State::No),
        };
        Options([Side::Us, Side::Peer].map(|side| KNOWN.map(|option| first_state((side, option)))))
    }

    pub(super) fn state(&self, side: Side, option: u8) -> State {
        index(option).and_then(|at| self.0[side as usize][at]).unwrap_or(State::No)
    }

    /// Takes the peer's word that an option is to be on or off, and gives the verb to answer with.
    pub(super) fn receive(&mut self, side: Side, option: u8, on: bool) -> Option<u8> {
        let Some(state) = index(option).and_then(|at| self.0[side as usize][at].as_mut()) else {
            return on.then(|| side.verb(false));
        };
        let before = std::mem::replace(state, if on { State::Yes } else { State::No });
        // Only a change that the peer began is answered.
        matches!((before, on), (State::No, true) | (State::Yes, false)).then(|| side.verb(on))
    }
}

fn index(option: u8) -> Option<usize> {
    KNOWN.iter().position(|known| *known == option)
}
