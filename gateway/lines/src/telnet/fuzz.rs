//! The body of the fuzz target `telnet`: at either end, the same bytes mean the same however they
//! are split, a peer draws only so many answers, and what is sent as data is received as data.

use super::client::FarEnd;
use super::codec::{Codec, Role, TooLong};
use super::outbox::MOST_UNSENT;
use crate::dial::Offer;
use crate::serial::Settings;

/// More than any one answer.
const LAST_ANSWER: usize = 64;

/// The first byte chooses the end and the size of a read. Says whether any data came through.
pub fn run(input: &[u8]) -> bool {
    let Some((choice, bytes)) = input.split_first() else { return false };
    let size = usize::from(choice >> 4) + 1;
    let offer = Offer { terminal: "vt220".into(), rows: 255, columns: 511, utf8: false };
    let port = |far_end| move || Codec::to_port(far_end, Some(&Settings::default()));
    match choice % 4 {
        0 => check(Codec::server, |it| (it.is_settled(), it.terminal()), bytes, size),
        1 => check(|| Codec::to_host(&offer), |it| it.resize(24, 80), bytes, size),
        2 => check(port(FarEnd::Host), |it| it.role.is_suspended(), bytes, size),
        _ => check(port(FarEnd::Terminal), |it| it.role.is_suspended(), bytes, size),
    }
}

fn check<R: Role, T: PartialEq + std::fmt::Debug>(
    new: impl Fn() -> Codec<R>,
    learnt: fn(&mut Codec<R>) -> T,
    bytes: &[u8],
    size: usize,
) -> bool {
    let outcome = |size| {
        let mut codec = new();
        let data = receive(&mut codec, bytes, size);
        assert!(codec.outbox.unsent().len() < MOST_UNSENT + LAST_ANSWER);
        (data, learnt(&mut codec), codec.role.take_window(), codec.outbox.unsent().to_vec())
    };
    let whole = outcome(usize::MAX);
    assert_eq!(outcome(size), whole);

    // What becomes of a CR depends on the mode.
    let data = Vec::from_iter(bytes.iter().copied().filter(|byte| *byte != b'\r'));
    let mut sender = new();
    data.chunks(size).for_each(|write| sender.encode(write));
    assert_eq!(receive(&mut Codec::server(), sender.outbox.unsent(), size), Ok(data));
    whole.0.is_ok_and(|data| !data.is_empty())
}

fn receive(codec: &mut Codec<impl Role>, bytes: &[u8], size: usize) -> Result<Vec<u8>, TooLong> {
    let mut data = Vec::new();
    for read in bytes.to_vec().chunks_mut(size) {
        let count = codec.decode(read)?;
        data.extend_from_slice(&read[..count]);
    }
    Ok(data)
}

#[cfg(test)]
#[path = "../../../../tests/fuzz/src/replay.rs"]
mod replay;

#[test]
fn seeds_and_findings() {
    replay::replay("telnet", run);
}
