//! The bytes that update a screen, against ncurses.

use std::time::Instant;

use goldkey_termdb::{Link, LinkSettings};

use crate::report::{Report, Target};
use crate::screens::{Frame, Workload, definition, judge, ncurses, seeds, workloads};

/// Each terminal, and the most that all the workloads together may take of ncurses' bytes.
const TERMINALS: [(&str, f64); 3] = [("vt100", 0.8), ("vt220", 0.8), ("vt52", 1.0)];

/// Gives what a terminal is sent for each frame.
type Draw = fn(&str, &[Frame]) -> Vec<Vec<u8>>;

pub fn from_the_painter(report: &mut Report) {
    report.heading("Bytes to update screens", "ncurses");
    compare(report, paint);
}

pub fn through_run(report: &mut Report) {
    report.heading("Bytes through goldkey run", "ncurses");
    compare(report, ncurses::draw_through_goldkey);
}

/// Each row is for the seed on which we do worst.
fn compare(report: &mut Report, ours: Draw) {
    for (terminal, most) in TERMINALS {
        let count = |workload: &Workload| {
            (workload.name, [ours, ncurses::draw].map(|draw| bytes(draw, terminal, workload)))
        };
        let by_seed = Vec::from_iter(seeds().map(|seed| workloads(seed).each_ref().map(count)));
        for (at, (name, _)) in by_seed[0].iter().enumerate() {
            let [ours, theirs] = worst(by_seed.iter().map(|counts| counts[at].1));
            report.row(&format!("{terminal}, {name}"), ours, theirs, Target::AtMost(1.0));
        }
        let [ours, theirs] = worst(by_seed.iter().map(|counts| {
            [0, 1].map(|side| counts.iter().map(|(_, sides)| sides[side]).sum::<f64>())
        }));
        report.row(&format!("{terminal}, in all"), ours, theirs, Target::AtMost(most));
    }
}

fn bytes(draw: Draw, terminal: &str, workload: &Workload) -> f64 {
    let sent = draw(terminal, &workload.frames);
    judge::check(terminal, workload, &sent);
    sent[1..].iter().map(Vec::len).sum::<usize>() as f64
}

pub fn worst(pairs: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    pairs.max_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1]))).expect("there is a seed")
}

fn paint(terminal: &str, frames: &[Frame]) -> Vec<Vec<u8>> {
    let (mut link, now) =
        (Link::new(definition(terminal), LinkSettings::default()), Instant::now());
    let paint = |frame: &Frame| {
        link.show(frame.screen());
        let bytes = link.pending(now).to_vec();
        link.advance(now, bytes.len());
        bytes
    };
    frames.iter().map(paint).collect()
}
