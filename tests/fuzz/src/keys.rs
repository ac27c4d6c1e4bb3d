//! The key decoder, and the inquiry before it: the same bytes mean the same however they are split.

use std::time::Instant;

use goldkey_termdb::{Inquiry, Key, Link, LinkSettings};

use super::desk::{built_in, catalog};

/// The first three bytes choose the terminal, the line's settings and the size of a read.
pub fn run(input: &[u8]) -> bool {
    let Some((&[terminal, flags, size], bytes)) = input.split_first_chunk() else { return false };
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let settings = LinkSettings {
        utf8: flag(0).then_some(flag(1)),
        seven_bit: flag(2),
        erase: flag(3).then_some(0x08),
        baud: flag(4).then_some(300),
        ..LinkSettings::default()
    };
    let start = Instant::now();
    let link = || {
        let mut link = Link::new(built_in(terminal), settings.clone());
        link.accept_nul(flag(5));
        link.accept_modifiers(flag(6));
        link
    };
    let size = usize::from(size % 16) + 1;
    let whole = decode(link(), start, bytes.chunks(usize::MAX), false);
    assert_eq!(decode(link(), start, bytes.chunks(size), false), whole);

    for key in decode(link(), start, bytes.chunks(size), true).iter().chain(&whole) {
        assert!(!matches!(key, Key::Char(c) if c.is_control()), "{key:?}");
    }
    let inquire = |size| inquire(Inquiry::new(start, &settings), start, bytes.chunks(size));
    assert_eq!(inquire(size), inquire(usize::MAX));
    !whole.is_empty()
}

/// With `pauses`, every wait runs out between reads.
fn decode<'a>(
    mut link: Link,
    mut now: Instant,
    reads: impl Iterator<Item = &'a [u8]>,
    pauses: bool,
) -> Vec<Key> {
    let mut keys = Vec::new();
    for read in reads.map(Some).chain([None]) {
        link.receive(now, read.unwrap_or_default());
        keys.extend(std::iter::from_fn(|| link.next_key()));
        link.pending(now);
        while let Some(deadline) = link.deadline().filter(|_| pauses || read.is_none()) {
            now = deadline;
            link.handle_timeout(now);
            keys.extend(std::iter::from_fn(|| link.next_key()));
        }
    }
    keys
}

/// The terminal's type, and what was typed meanwhile.
fn inquire<'a>(
    mut inquiry: Inquiry,
    now: Instant,
    reads: impl Iterator<Item = &'a [u8]>,
) -> (String, Vec<u8>) {
    let asked = inquiry.pending(now).len();
    inquiry.advance(now, asked);
    reads.for_each(|read| inquiry.receive(now, read));
    while let Some(deadline) = inquiry.deadline() {
        inquiry.handle_timeout(deadline);
    }
    let (definition, typed) = inquiry.outcome(catalog()).expect("it has nothing left to wait for");
    (definition.name().into(), typed)
}
