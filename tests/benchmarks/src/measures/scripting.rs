//! Form transactions from a Python script: the `goldkey` package against pexpect with pyte.

use std::process::Command;

use crate::figures::medians;
use crate::programs;
use crate::report::{Report, Target};
use crate::servers::Gateway;

pub fn measure(report: &mut Report) {
    report.heading("Scripted transactions a second", "pexpect");
    let (_gateway, port) = Gateway::with_raw_port();
    let rate = |client: &str| {
        // Debian's own Python is the one that has its pexpect and pyte.
        let mut command = Command::new("/usr/bin/python3");
        command.env("PYTHONPATH", programs::source("../../gateway/clients/python/src"));
        command.arg("-B").arg(programs::source("peers/transactions.py"));
        command.args([client, &port.to_string(), "1000"]);
        programs::output(&mut command).parse().expect("it prints a rate")
    };
    let [ours, theirs] = medians(9, || ["goldkey", "pexpect"].map(rate));
    report.row("five fields in, two read back", ours, theirs, Target::AtLeast(5.0));
}
