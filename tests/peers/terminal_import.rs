//! `goldkey terminals import`, checked against ncurses.

use std::process::Command;

use crate::support::{Folder, Gateway, assert_has, fixture};

fn ncurses(words: &[&str]) -> Vec<u8> {
    let output = Command::new(words[0]).args(&words[1..]).output().expect("tests/run installs it");
    assert!(output.status.success(), "{words:?}: {output:?}");
    output.stdout
}

#[test]
fn an_entry_gives_the_same_by_name_as_it_does_from_infocmp() {
    let folder = Folder::new();
    for name in ["vt52", "vt100", "vt220", "ansi", "linux", "sun", "screen", "xterm-256color"] {
        let by_name = folder.run(&["terminals", "import", name]);
        let source = ncurses(&["infocmp", "-x", name]);
        let from_text = folder.run_with_input(&["terminals", "import", "-"], source);
        assert_eq!(by_name.stderr, from_text.stderr);
        assert_eq!(by_name.succeeds(), from_text.succeeds());
    }
}

#[test]
fn a_source_gives_the_same_as_what_tic_makes_of_it() {
    let (folder, source) = (Folder::new(), fixture("terminals/counter.ti"));
    ncurses(&["tic", "-o", folder.path().to_str().unwrap(), &source]);
    let from_text = folder.run(&["terminals", "import", "--name", "counter", &source]);
    assert_has(&from_text.stderr, "because Goldkey does not use it:\n  bw, flash\n");
    assert_eq!(from_text.succeeds(), folder.run(&["terminals", "import", "c/counter"]).succeeds());
    folder.run(&["terminals", "import", "absent"]).fails(1, "neither a file nor an entry");
    folder.run(&["terminals", "import", "dumb"]).fails(1, "cannot import dumb: it must be able");
}

#[test]
fn a_terminal_from_nosve_shows_its_own_labels_and_raises_events_with_its_own_keys() {
    let folder = Folder::new();
    let import = folder.run(&["terminals", "import", &fixture("terminals/counter.tdu")]);
    folder.write("app/terminals/counter.toml", import.succeeds());
    for file in ["goldkey.toml", "select.flg", "circle.flg", "rectangle.flg"] {
        folder.write(
            &format!("app/{file}"),
            std::fs::read(fixture(&format!("area/{file}"))).unwrap(),
        );
    }
    let serve = ["serve", "app", "--no-login", "--telnet", "0,terminal=counter_2"];
    let gateway = Gateway::start_exactly(&folder, &serve, None);
    let script = "wait text 'Ctrl-B'\nexpect text 'K1 Back'\ntype \"c\\n\"\nwait text 'radius'\n\
        key KP1\nwait text 'Type c or r'\nkey CTRL-B\nwait end";
    folder.write("keys.drive", script);
    let target = format!("telnet://{}", gateway.telnet());
    folder
        .run(&["drive", "--timeout", "30", "--terminal", "vt100", &target, "keys.drive"])
        .succeeds();
}
