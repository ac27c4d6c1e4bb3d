//! The memory of an idle session that shows a form, against sshd with an ncurses program.

use std::ops::Range;
use std::time::Duration;

use crate::clients::{self, Door, Terminal, order_form};
use crate::report::{Report, Target};
use crate::servers::{Gateway, Process, Sshd};

/// The first sessions bear what all of them share, and are not counted.
const FIRST: usize = 50;
const ALL: usize = 550;

pub fn measure(report: &mut Report) {
    report.heading("KiB for an idle session", "sshd");
    let (sshd, door) = Sshd::start(ALL);
    let theirs = for_each_session(&sshd.process, door);
    for (line, (gateway, door), share) in
        [("SSH", Gateway::with_ssh(ALL), 25.0), ("telnet", Gateway::with_telnet(), 75.0)]
    {
        let ours = for_each_session(&gateway.process, door);
        report.row(&format!("over {line}"), ours, theirs, Target::AtMost(1.0 / share));
    }
}

fn for_each_session(server: &Process, door: Door) -> f64 {
    clients::run(async {
        let _first = leave_idle(door, 0..FIRST).await;
        let before = server.memory();
        let _rest = leave_idle(door, FIRST..ALL).await;
        (server.memory() - before) / (ALL - FIRST) as f64
    })
}

async fn leave_idle(door: Door, users: Range<usize>) -> Vec<Terminal> {
    let mut terminals = Terminal::open_many(door, users).await;
    for terminal in &mut terminals {
        let typed = order_form::letters(12);
        terminal.send(typed.as_bytes()).await;
        terminal.wait_to_show(&order_form::picture(&typed)).await;
    }
    // Time for Goldkey to save the sessions.
    tokio::time::sleep(Duration::from_secs(3)).await;
    terminals
}
