//! Screen Formatting from C, COBOL, Fortran and Python.

use crate::compilers::{build, by_hand, copy_fixture, export_from};
use crate::support::{BINARY, Folder, Gateway, assert_has};

fn passes_the_area_script(source: &str) {
    let folder = Folder::new();
    copy_fixture(&folder, "area");
    folder.write("goldkey.toml", format!("program = {:?}", build(&folder, source)));
    let gateway = Gateway::start(&folder, &["serve", ".", "--no-login"]);
    let target = format!("ssh://ann@{}", gateway.ssh());
    for terminal in ["vt52", "vt100", "vt220", "xterm"] {
        let drive = ["drive", "--timeout", "30", "--terminal", terminal, &target, "area.drive"];
        folder.run(&drive).succeeds();
    }
    assert!(!gateway.log().contains("failed"), "{}", gateway.log());
}

/// By hand, so the library must also take the terminal and give it back.
fn makes_every_call(source: &str) {
    let folder = Folder::new();
    copy_fixture(&folder, "formatting_calls");
    export_from(&folder, "sampler.flg", source, "ieee");
    let words = build(&folder, source).join("' '");
    let target = format!("exec:GOLDKEY_BINARY='{BINARY}' '{words}'");
    let drive = ["drive", "--timeout", "30", "--record", "log", &target, "every_call.drive"];
    folder.run(&drive).succeeds();
    assert!(!folder.read("log").contains("has stopped"));
}

#[test]
fn the_area_calculator_in_cobol_passes_the_script() {
    passes_the_area_script("area.cob");
}

#[test]
fn the_area_calculator_in_fortran_passes_the_script() {
    passes_the_area_script("area.f");
}

#[test]
fn c_makes_every_call() {
    makes_every_call("every_call.c");
}

#[test]
fn cobol_makes_every_call() {
    makes_every_call("every_call.cob");
}

#[test]
fn fortran_makes_every_call() {
    makes_every_call("every_call.f");
}

#[test]
fn python_makes_every_call() {
    makes_every_call("every_call.py");
}

#[test]
fn a_form_can_be_made_with_no_terminal_but_not_shown() {
    let folder = Folder::new();
    let program = "from goldkey.formatting import *\nform = Form.create(name='x')\nform.end()\n\
        print(form.write_form_definition())\nform.open_created()\nform.add()\nshow_forms()";
    folder.write("make.py", program);
    let output = by_hand(&folder, &build(&folder, "make.py")).output().unwrap();
    assert_has(&String::from_utf8_lossy(&output.stdout), "FORM NAME=");
    assert_has(&String::from_utf8_lossy(&output.stderr), "UNSUPPORTED_TERMINAL: ");
}
