//! DECUDK: what the host has put on the shifted function keys (VT220 Programmer Reference, 4.15).

use std::collections::BTreeMap;

/// The bytes that all the keys share.
const ROOM: usize = 256;

#[derive(Default)]
pub(super) struct UserKeys {
    /// By the number in the sequence that the key sends unshifted. Hosts also load numbers that
    /// no key has, and that is no fault.
    strings: BTreeMap<u8, Vec<u8>>,
    locked: bool,
}

impl UserKeys {
    pub fn is_locked(&self) -> bool {
        self.locked
    }

    pub fn get(&self, code: u8) -> Option<&[u8]> {
        self.strings.get(&code).map(Vec::as_slice).filter(|string| !string.is_empty())
    }

    /// A load that goes wrong keeps the keys before the fault, and locks them.
    pub fn load(&mut self, clears: bool, locks: bool, data: &[u8]) {
        if self.locked {
            return;
        }
        if clears {
            self.strings.clear();
        }
        let mut definitions = data.split(|byte| *byte == b';').filter(|text| !text.is_empty());
        self.locked = definitions.try_for_each(|text| self.define(text)).is_none() || locks;
    }

    fn define(&mut self, definition: &[u8]) -> Option<()> {
        let (code, digits) = str::from_utf8(definition).ok()?.split_once('/')?;
        let code = code.parse().ok()?;
        self.strings.remove(&code);
        let digit = |byte: &u8| char::from(*byte).to_digit(16);
        let pair = |pair: &[u8]| Some((digit(pair.first()?)? * 16 + digit(pair.get(1)?)?) as u8);
        let string: Vec<u8> = digits.as_bytes().chunks(2).map(pair).collect::<Option<_>>()?;
        let used: usize = self.strings.values().map(Vec::len).sum();
        (used + string.len() <= ROOM).then(|| drop(self.strings.insert(code, string)))
    }
}
