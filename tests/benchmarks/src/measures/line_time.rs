//! The time until the screen is right on a simulated VT100 that uses XON and XOFF.

#[allow(dead_code)]
#[path = "../../../../termdb/tests/termdb/overrun/hardware.rs"]
mod hardware;

use std::time::Instant;

use goldkey_termdb::{Link, LinkSettings};
use hardware::{SlowLine, VT100, XOFF};

use super::bytes::worst;
use crate::report::{Report, Target};
use crate::screens::{Workload, definition, judge, ncurses, seeds, workloads};

pub fn measure(report: &mut Report) {
    report.heading("Seconds until the screen is right", "ncurses");
    for baud in [1200, 9600] {
        let [ours, theirs] = worst(seeds().map(|seed| {
            let workloads = workloads(seed);
            let ours = workloads.iter().map(|one| seconds(goldkey(baud, one), baud, one));
            let theirs = workloads.iter().map(|one| seconds(Recorded::new(one), baud, one));
            [ours.sum(), theirs.sum()]
        }));
        report.row(&format!("vt100, {baud} baud"), ours, theirs, Target::AtMost(0.85));
    }
}

/// The host's end of the line.
trait Sender {
    fn start_frame(&mut self, number: usize);
    /// What it writes in the time of one character.
    fn send(&mut self, now: Instant) -> Vec<u8>;
    fn receive(&mut self, now: Instant, byte: u8);
    fn is_done(&self) -> bool;
}

/// Each frame starts once the terminal has finished the one before.
fn seconds(mut sender: impl Sender, baud: u32, workload: &Workload) -> f64 {
    let mut line = SlowLine::new(VT100, baud, Instant::now());
    let (mut sent, mut ends) = (Vec::new(), Vec::new());
    for number in 0..workload.frames.len() {
        let mut bytes = Vec::new();
        sender.start_frame(number);
        while !(sender.is_done() && line.is_idle()) {
            let written = sender.send(line.now);
            if let Some(byte) = line.step(&written) {
                sender.receive(line.now, byte);
            }
            bytes.extend(written);
        }
        sent.push(bytes);
        ends.push(line.now);
    }
    // With nothing lost, the terminal took just what was sent.
    assert_eq!(line.lost, 0, "{} overran the terminal at {baud} baud", workload.name);
    judge::check(VT100.terminal, workload, &sent);
    (line.now - ends[0]).as_secs_f64()
}

struct Painted<'a>(Link, &'a Workload);

fn goldkey(baud: u32, workload: &Workload) -> Painted<'_> {
    let settings = LinkSettings { baud: Some(baud), flow_control: true, ..Default::default() };
    Painted(Link::new(definition(VT100.terminal), settings), workload)
}

impl Sender for Painted<'_> {
    fn start_frame(&mut self, number: usize) {
        self.0.show(self.1.frames[number].screen());
    }

    fn send(&mut self, now: Instant) -> Vec<u8> {
        self.0.handle_timeout(now);
        let bytes = self.0.pending(now).to_vec();
        self.0.advance(now, bytes.len());
        bytes
    }

    fn receive(&mut self, now: Instant, byte: u8) {
        self.0.receive(now, &[byte]);
    }

    fn is_done(&self) -> bool {
        self.0.is_drained()
    }
}

/// ncurses' bytes, through a port that obeys XOFF at once.
struct Recorded {
    frames: Vec<Vec<u8>>,
    unsent: std::vec::IntoIter<u8>,
    is_held: bool,
}

impl Recorded {
    fn new(workload: &Workload) -> Recorded {
        let frames = ncurses::draw(VT100.terminal, &workload.frames);
        Recorded { frames, unsent: Default::default(), is_held: false }
    }
}

impl Sender for Recorded {
    fn start_frame(&mut self, number: usize) {
        self.unsent = self.frames[number].clone().into_iter();
    }

    fn send(&mut self, _: Instant) -> Vec<u8> {
        self.unsent.by_ref().take(usize::from(!self.is_held)).collect()
    }

    fn receive(&mut self, _: Instant, byte: u8) {
        self.is_held = byte == XOFF;
    }

    fn is_done(&self) -> bool {
        self.unsent.len() == 0
    }
}
