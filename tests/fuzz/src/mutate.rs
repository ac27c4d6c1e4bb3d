//! Changes to text that mostly leave it well formed. Few changes to single bytes get past a parser.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 0 1 1 2 3 9 22 23 24 25 31 32 79 80 81 127 132 133 255 256 511 4095 32767 \
    32768 65535 65536 2147483647 2147483648 4294967295 9223372036854775807 18446744073709551615 \
    -1 -2 -128 -32768 -2147483648 -9223372036854775808 0.5 1e308 1e999999999 1e-999999999";
const TEXTS: [&str; 10] =
    ["", " ", "日", "e\u{301}", "\u{301}", "ß", "ﬃ", "\t", "\u{9b}", "\u{200b}"];

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], size: usize, most: usize, seed: u32| {
    mutate(room, size, most, seed).unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(room, size, most))
});

libfuzzer_sys::fuzz_crossover!(|text: &[u8], other: &[u8], room: &mut [u8], seed: u32| {
    cross(text, other, room, seed).unwrap_or(0)
});

/// Changes the first `size` bytes of `room`, and gives the new size. `None` leaves it to libFuzzer.
fn mutate(room: &mut [u8], size: usize, most: usize, seed: u32) -> Option<usize> {
    let (text, mut rng) = (&room[..size], Rng::with_seed(seed.into()));
    let (part, new) = match rng.u8(..12) {
        0..3 => {
            let number = rng.choice(Vec::from_iter(NUMBERS.split(' ')))?;
            (run(text, &mut rng, |byte| byte.is_ascii_digit())?, number.into())
        }
        3..5 => (run(text, &mut rng, is_in_word)?, text[run(text, &mut rng, is_in_word)?].into()),
        5 => {
            let string = string(text, &mut rng)?;
            let at = rng.usize(string.start..=string.end);
            (if rng.bool() { string } else { at..at }, rng.choice(TEXTS)?.into())
        }
        6 => {
            let part = if rng.bool() { string(text, &mut rng)? } else { phrase(text, &mut rng)? };
            (part.clone(), text[part].repeat(rng.choice([0, 0, 2, 2, 40])?))
        }
        7 => (phrase(text, &mut rng)?, text[phrase(text, &mut rng)?].into()),
        _ => return None,
    };
    let changed = [&text[..part.start], &new, &text[part.end..]].concat();
    room[..most].get_mut(..changed.len())?.copy_from_slice(&changed);
    Some(changed.len())
}

/// Writes `text` into `room` with a phrase of `other` added, and gives its size.
fn cross(text: &[u8], other: &[u8], room: &mut [u8], seed: u32) -> Option<usize> {
    let mut rng = Rng::with_seed(seed.into());
    let (at, added) = (phrase(text, &mut rng)?.start, phrase(other, &mut rng)?);
    let crossed = [&text[..at], &other[added], &text[at..]].concat();
    room.get_mut(..crossed.len())?.copy_from_slice(&crossed);
    Some(crossed.len())
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Any whole run of such bytes.
fn run(text: &[u8], rng: &mut Rng, is_in: impl Fn(u8) -> bool) -> Option<Range<usize>> {
    let from = rng.usize(..=text.len());
    let within = (from..text.len()).chain(0..from).find(|at| is_in(text[*at]))?;
    let start = text[..within].iter().rposition(|byte| !is_in(*byte)).map_or(0, |at| at + 1);
    Some(start..within + text[within..].iter().take_while(|byte| is_in(**byte)).count())
}

/// A line, a statement or a clause, with what ends it.
fn phrase(text: &[u8], rng: &mut Rng) -> Option<Range<usize>> {
    let ends = rng.choice([&b"\n"[..], b"\n", b"\n;", b"\n;,", b"\n "])?;
    let part = run(text, rng, |byte| !ends.contains(&byte))?;
    Some(part.start..text.len().min(part.end + 1))
}

/// What is between any pair of quotes.
fn string(text: &[u8], rng: &mut Rng) -> Option<Range<usize>> {
    let quote = rng.choice(*b"\"'")?;
    let quotes = Vec::from_iter((0..text.len()).filter(|at| text[*at] == quote));
    rng.choice(quotes.chunks_exact(2)).map(|pair| pair[0] + 1..pair[1])
}
