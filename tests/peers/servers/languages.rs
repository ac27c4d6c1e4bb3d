//! The same procedure in each language. The SQL servers stand on the Rust helper.

use serde_json::json;

use super::rig::{IN_A, Rig};
use crate::compilers;

fn serves(source: &str, price: &str, events: &str) {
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
}

#[test]
fn c() {
    serves("step.c", "9.99", "begin step step prepare commit");
}

#[test]
fn cobol() {
    serves("step.cob", "10.01", "");
}

#[test]
fn python() {
    serves("probe.py", "10.01", "begin step step prepare commit");
}
