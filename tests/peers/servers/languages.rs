//! The same procedure in each language. The SQL servers stand on the Rust helper.

use serde_json::json;

use super::rig::{IN_A, Rig};
use crate::compilers;

const EVENTS: [&str; 2] = ["begin step step prepare commit", "begin RDB READ_WRITE step commit"];

fn serves(source: &str, price: &str, [events, in_a_unit]: [&str; 2]) -> Rig {
    let rig = Rig::new("");
    compilers::export(&rig, source, "ieee");
    rig.settings(&format!("[servers.probe]\nprogram = {:?}", compilers::build(&rig, source)));
    rig.servers("A: PROCEDURE SERVER IMAGE IS PROBE; PROCEDURES ARE STEP;");
    rig.block("NO TERMINAL I/O TRANSACTION", &IN_A.repeat(2));
    let job =
        rig.gives(json!({"NOTE": "Größe 端末", "ROUNDS": -5, "PRICE": "9.99", "WEIGHT": 0.1}));
    let seen = ["NOTE", "ROUNDS", "PRICE", "WEIGHT"].map(|name| job[name].to_string());
    assert_eq!(seen, ["\"Größe 端末\"", "-3", price, "0.4"]);
    assert_eq!(job["ITEM"][2], json!({"TAG": "LAST", "AMOUNT": 0}));
    assert_eq!(rig.events(), events);
    rig.block("NO TERMINAL I/O RDB RECOVERY \"READ_WRITE\"", IN_A).works();
    assert_eq!(rig.events(), in_a_unit);
    rig
}

#[test]
fn c() {
    let rig = serves("step.c", "9.99", EVENTS);
    let statement = "R".repeat(255);
    let with_statements = |count| {
        let statements = vec![format!("{statement:?}"); count].join(",\n");
        rig.block(&format!("NO TERMINAL I/O RDB RECOVERY {statements}"), IN_A)
    };
    with_statements(16).works();
    assert_eq!(rig.read("events").matches(&statement).count(), 16);
    with_statements(17).fails("its store takes a string of 4095 bytes, not 4351");
}

#[test]
fn cobol() {
    serves("step.cob", "10.01", ["", ""]);
}

#[test]
fn python() {
    serves("probe.py", "10.01", EVENTS);
}
