//! The time from a key to its echo over SSH, against sshd with an ncurses program.

use std::time::Duration;

use crate::clients::{self, Terminal, order_form};
use crate::figures::percentile;
use crate::report::{Report, Target};
use crate::servers::{Gateway, Sshd};

const WORDS: usize = 300;
const LETTERS: usize = 30;
const DELETE: u8 = 0x7F;
/// Long enough for a server to go back to sleep, as it does between a typist's keys.
const PAUSE: Duration = Duration::from_millis(2);

pub fn measure(report: &mut Report) {
    report.heading("Microseconds from key to echo, over SSH", "sshd");
    let ((_gateway, ours), (_sshd, theirs)) = (Gateway::with_ssh(1), Sshd::start(1));
    let mut times = [Vec::new(), Vec::new()];
    clients::run(async {
        let mut terminals = [Terminal::open(ours, 0).await, Terminal::open(theirs, 0).await];
        for _ in 0..WORDS {
            let word = order_form::letters(LETTERS);
            // Turn about, so that whatever else the machine does falls on both.
            for letter in word.bytes() {
                for (terminal, times) in terminals.iter_mut().zip(&mut times) {
                    tokio::time::sleep(PAUSE).await;
                    times.push(terminal.echo(letter).await.as_secs_f64() * 1e6);
                }
            }
            for terminal in &mut terminals {
                terminal.wait_to_show(&order_form::picture(&word)).await;
                terminal.send(&[DELETE; LETTERS]).await;
                terminal.wait_to_show(&order_form::picture("")).await;
            }
        }
    });
    for (what, percent) in [("median", 50), ("99th percentile", 99)] {
        let [ours, theirs] = times.clone().map(|times| percentile(times, percent));
        report.row(what, ours, theirs, Target::AtMost(0.7));
    }
}
