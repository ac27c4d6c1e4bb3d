//! What ten times the work costs, in definitions and in sessions.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

use super::crowd;
use crate::figures::medians;
use crate::report::{Report, Target};
use crate::servers::Gateway;
use crate::{clients, programs};

const TARGET: Target = Target::AtMost(12.0);
/// These hold a record, two forms, two requests and a task, which refer to each other.
const FILES: [&str; 4] = ["order.ddl", "order.flg", "order.rdf", "enter_order.tdf"];
/// Those six, a request library, a task group, an application and a menu.
const IN_A_SET: usize = 10;

pub fn of_definitions(report: &mut Report) {
    report.heading("check on 5,000 definitions", "on 500");
    let [many, few] = [5_000, 500].map(application);
    let [time, memory, less_time, less_memory] = medians(9, || {
        let ([a, b], [c, d]) = (check(many.path()), check(few.path()));
        [a, b, c, d]
    });
    report.row("milliseconds", time, less_time, TARGET);
    report.row("KiB at the peak", memory, less_memory, TARGET);
}

pub fn of_sessions(report: &mut Report) {
    report.heading("10,000 telnet sessions", "1,000");
    let [time, memory, less_time, less_memory] = medians(3, || {
        let ([a, b], [c, d]) = (serve(10_000), serve(1_000));
        [a, b, c, d]
    });
    report.row("milliseconds of processor time", time, less_time, TARGET);
    report.row("KiB", memory, less_memory, TARGET);
}

/// Copies of `application/`, each with names of its own.
fn application(definitions: usize) -> TempDir {
    let folder = TempDir::new().expect("there is a temporary folder");
    let read = |file| fs::read_to_string(programs::source("application").join(file));
    let texts = FILES.map(|file| read(file).expect("it is in the repository"));
    for set in 0..definitions / IN_A_SET {
        let write = |file: &str, text: &str| {
            let [file, text] = [&file.to_uppercase(), text].map(|text| {
                text.replace("ORDER", &format!("O{set}")).replace("TAKEN", &format!("T{set}"))
            });
            fs::write(folder.path().join(file.to_lowercase()), text).expect("the folder is ours");
        };
        FILES.iter().zip(&texts).for_each(|(file, text)| write(file, text));
        write("order_requests.ldf", "REQUEST IS ASK_ORDER; REQUEST IS SHOW_ORDER; END DEFINITION;");
        write(
            "order_group.gdf",
            "REQUEST LIBRARY IS \"ORDER_REQUESTS.RLB\"; SERVERS ARE SHELL: DCL PROCESS; END SERVERS;
             TASKS ARE ENTER_ORDER: TASK IS ENTER_ORDER; END TASKS; END DEFINITION;",
        );
        write(
            "order_shop.adf",
            "APPLICATION USERNAME IS GOLDKEY;
             TASK GROUPS ARE ORDER_GROUP: TASK GROUP FILE IS \"ORDER_GROUP.TDB\"; END TASK GROUPS;
             END DEFINITION;",
        );
        write(
            "order_menu.mdf",
            "ENTRIES ARE GO: TASK IS ENTER_ORDER IN ORDER_SHOP; END ENTRIES; END DEFINITION;",
        );
    }
    folder
}

/// Milliseconds and KiB.
fn check(folder: &Path) -> [f64; 2] {
    let mut command = Command::new("/usr/bin/time");
    command.args(["--format=%M", "--output=/dev/stdout"]).arg(programs::goldkey());
    let start = Instant::now();
    let output = programs::output(command.arg("check").arg(folder));
    let time = start.elapsed().as_secs_f64() * 1e3;
    [time, output.lines().last().and_then(|it| it.parse().ok()).expect("time gives the peak")]
}

/// The same for the sessions to arrive, type and hear a broadcast.
fn serve(sessions: usize) -> [f64; 2] {
    let (gateway, door) = Gateway::with_telnet();
    clients::run(async {
        let _connected = crowd::on_goldkey(&gateway, door, sessions).await;
        [gateway.process.processor_time().as_secs_f64() * 1e3, gateway.process.memory()]
    })
}
