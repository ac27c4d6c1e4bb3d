//! How fast the emulator takes a host's output, against alacritty_terminal.

use std::hint::black_box;

use fastrand::Rng;
use goldkey_termdb::{Emulator, Size};
use rustix::time::{ClockId, clock_gettime};

use crate::report::{Report, Target};
use crate::screens::{Alacritty, Picture, definition, ncurses, seeds, words, workloads};

/// What one read of a pseudo-terminal gives at most.
const READ: usize = 4096;
const BYTES_A_ROUND: usize = 4 << 20;
/// The two take turns, so that a busy machine slows both alike.
const ROUNDS: usize = 31;

pub fn measure(report: &mut Report) {
    report.heading("Emulator, MB a second of processor time", "alacritty");
    for terminal in ["vt100", "vt220"] {
        let all = seeds().flat_map(workloads);
        let forms = Vec::from_iter(all.flat_map(|one| ncurses::draw(terminal, &one.frames)));
        compare(report, terminal, "form traffic", &forms);
    }
    for terminal in ["vt100", "xterm"] {
        compare(report, terminal, "scrolling text", &Vec::from_iter(seeds().flat_map(text)));
    }
}

/// Lines of all lengths, a few of which wrap.
fn text(seed: u64) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Rng::with_seed(seed);
    (0..1000).map(move |_| (words(&mut random, 1..=14) + "\r\n").into_bytes())
}

fn compare(report: &mut Report, terminal: &str, what: &str, pieces: &[Vec<u8>]) {
    let mut ours = Emulator::new(definition(terminal), Size::STANDARD).expect("it has a model");
    let mut theirs = Alacritty::new();
    for piece in pieces {
        ours.feed(piece);
        theirs.feed(piece);
        Picture::of(&ours.screen()).assert_is(&theirs.picture(), what);
    }
    let traffic = pieces.concat();
    let traffic = traffic.repeat(BYTES_A_ROUND.div_ceil(traffic.len()));
    let mut rounds = Vec::from_iter((0..ROUNDS).map(|_| {
        [speed(&traffic, |bytes| ours.feed(bytes)), speed(&traffic, |bytes| theirs.feed(bytes))]
    }));
    Picture::of(&ours.screen()).assert_is(&theirs.picture(), what);
    rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [ours, theirs] = rounds[ROUNDS / 2];
    report.row(&format!("{terminal}, {what}"), ours, theirs, Target::AtLeast(1.5));
}

fn speed(traffic: &[u8], mut feed: impl FnMut(&[u8])) -> f64 {
    let started = processor_seconds();
    traffic.chunks(READ).for_each(|bytes| feed(black_box(bytes)));
    traffic.len() as f64 / 1e6 / (processor_seconds() - started)
}

fn processor_seconds() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
