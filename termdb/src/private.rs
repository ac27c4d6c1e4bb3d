//! The control strings that Goldkey exchanges with its own scraper: `APC goldkey;… ST`.

use crate::control::ESC;

/// What follows APC in every one.
pub const PREFIX: &[u8] = b"goldkey;";
pub const LONGEST_PAYLOAD: usize = 64 << 10;

const SYNC: &str = "sync;";
const SYNC_DIGITS: usize = 9;

/// The whole string, in 7-bit form; `None` unless `payload` is printable ASCII and short enough.
pub fn wrap(payload: &str) -> Option<Vec<u8>> {
    let is_printable = || payload.bytes().all(|byte| (b' '..=b'~').contains(&byte));
    (payload.len() <= LONGEST_PAYLOAD && is_printable())
        .then(|| [&[ESC, b'_'], PREFIX, payload.as_bytes(), &[ESC, b'\\']].concat())
}

pub fn sync(number: u32) -> Option<Vec<u8>> {
    let digits = Some(number.to_string()).filter(|digits| digits.len() <= SYNC_DIGITS)?;
    wrap(&format!("{SYNC}{digits}"))
}

/// Whether a string that begins with `body` could be a barrier.
pub fn may_be_sync(body: &[u8]) -> bool {
    let head = PREFIX.iter().chain(SYNC.as_bytes());
    let digits = digits(body);
    head.zip(body).all(|(wanted, byte)| wanted == byte)
        && digits.len() <= SYNC_DIGITS
        && digits.iter().all(u8::is_ascii_digit)
}

/// The number in a `body` that [`may_be_sync`].
pub fn sync_number(body: &[u8]) -> Option<u32> {
    str::from_utf8(digits(body)).ok()?.parse().ok()
}

fn digits(body: &[u8]) -> &[u8] {
    body.get(PREFIX.len() + SYNC.len()..).unwrap_or_default()
}
