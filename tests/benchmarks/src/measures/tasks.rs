//! Tasks whose server does nothing, against bare round trips to the same program.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::clients::{self, Terminal};
use crate::figures::medians;
use crate::programs;
use crate::report::{Report, Target};
use crate::servers::Gateway;

pub fn measure(report: &mut Report) {
    report.heading("Tasks a second", "bare");
    let [ours, theirs] = medians(5, || [tasks(), round_trips()]);
    report.row("one after another", ours, theirs, Target::AtLeast(1.0 / 3.0));
}

fn tasks() -> f64 {
    let (gateway, door) = Gateway::with_telnet();
    let time = clients::run(async {
        let mut terminal = Terminal::connect(door, 0).await;
        terminal.wait_for(b"Selection:").await;
        let start = Instant::now();
        terminal.send(b"spin\r").await;
        terminal.wait_for(b"back").await;
        start.elapsed()
    });
    let shown = programs::output(gateway.command().args(["acms", "show", "--json"]));
    let shown = String::from_iter(shown.split_whitespace());
    for count in [format!("\"calls\":{},", Gateway::SPINS), "\"cancelled\":0".into()] {
        assert!(shown.contains(&count), "no {count} in {shown}");
    }
    f64::from(Gateway::SPINS) / time.as_secs_f64()
}

fn round_trips() -> f64 {
    let mut command = Command::new(programs::peer("idle_server"));
    command.arg(u32::MAX.to_string()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("it has been built");
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("they are pipes");
    let mut replies = BufReader::new(output).lines();
    let mut ask = || {
        input.write_all(b"{}\n").expect("the child runs");
        replies.next().and_then(Result::ok).expect("the child answers")
    };
    ask();
    let start = Instant::now();
    (0..Gateway::SPINS).for_each(|_| assert_eq!(ask(), r#"{"call":"return"}"#));
    let time = start.elapsed();
    drop(input);
    child.wait().expect("it ends with its input");
    f64::from(Gateway::SPINS) / time.as_secs_f64()
}
