//! The commands that need no terminal, and what is refused at start.

use crate::support::{Folder, assert_has, fixture, json};

#[test]
fn every_fixture_compiles_without_a_warning() {
    for name in ["starter", "warehouse"] {
        assert!(
            Folder::new()
                .run(&["check", &fixture(name)])
                .succeeds()
                .ends_with("files: no errors\n")
        );
    }
}

#[test]
fn the_sample_settings_suit_the_starter() {
    let folder = Folder::with_starter();
    folder.write("app/goldkey.toml", include_str!("../../ops/goldkey.toml"));
    assert_eq!(folder.run(&["check", "app"]).succeeds(), "4 files: no errors\n");
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::new();
    folder.write("app/order.ddl", "mine");
    folder.run(&["new", "app"]).fails(1, "app/order.ddl is there already");
    assert_eq!(folder.read("app/order.ddl"), "mine");
    assert!(!folder.join("app/goldkey.toml").exists());
}

#[test]
fn one_file_is_checked_against_its_application() {
    let folder = Folder::with_starter();
    folder.write("app/more/other.rdf", folder.read("app/order_entry.rdf"));
    assert_eq!(folder.run(&["check", "app/more/other.rdf"]).succeeds(), "1 file: no errors\n");
    let inside =
        folder.command(&["check", "other.rdf"]).current_dir(folder.join("app/more")).output();
    assert_eq!(inside.unwrap().stdout, b"1 file: no errors\n");
    folder.write("alone.rdf", "FORM IS ELSEWHERE; DISPLAY FORM ELSEWHERE; END DEFINITION;");
    folder.run(&["check", "alone.rdf"]).fails(1, "ELSEWHERE");
    folder.run(&["check", "--syntax-only", "alone.rdf"]).succeeds();
    folder.run(&["check", "absent.rdf"]).fails(1, "cannot read absent.rdf");
}

#[test]
fn inspect_gives_a_records_size() {
    let described = json(&Folder::with_starter().run(&["inspect", "app/order.ddl"]).succeeds());
    assert_eq!(described["records"][0]["name"], "ORDER");
    assert_eq!(described["records"][0]["size"], 30 + 6 + 3 + 4);
}

#[test]
fn a_faulty_application_is_refused_with_every_error_shown() {
    let folder = Folder::with_starter();
    folder.write("app/a.rdf", "FORM IS ORDER_FORM; RECORD IS ORDER; DISPLAY FORM ORDER_FORM;\nINPUT ITEM TO ITME;\nEND DEFINITION;");
    folder.write("app/b.flg", "FORM NAME='B';\nTEXT (40,1) 'low';");
    folder.write("app/goldkey.toml", "request = 'order_entry'\ntelnett = ['0']\n");
    folder.write("app/terminals/mine.toml", "name = 'mine'\ninherits = 'nothing'\n");
    for command in [&["serve", "app", "--telnet", "0"][..], &["check", "app"]] {
        let said = folder.run(command).fails(1, "%RDU-E-NOSUCHFLD");
        for wanted in
            ["app/a.rdf:2:15", "did you mean ITEM?", "app/b.flg:2:7", "telnett", "mine.toml"]
        {
            assert_has(&said, wanted);
        }
        assert!(!said.contains("listening"));
    }
}

#[test]
fn bad_settings_are_named() {
    let folder = Folder::with_starter();
    for (settings, saying) in [
        ("version = 2\nnovelty = 1", "it is version 2"),
        ("request = 'order_entry'\nprogram = ['x']", "both `request` and `program`"),
        ("request = 'order_enrty'", "did you mean ORDER_ENTRY?"),
        ("program = []", "`program` is empty"),
        ("program = ['no such program']", "not on the PATH"),
        ("program = ['./order.ddl']", "Permission denied"),
        ("request = 'order_entry'\nssh = ['here']", "\"here\" is not an address"),
        ("request = 'order_entry'\nserial = ['x,terminal=vt22']", "there is no terminal \"vt22\""),
        ("[limits]\nsessions = 0", "line 2"),
        ("[keys]\nfinish = ['CTRL-S']", "flow control"),
        ("[keys]\nfinnish = ['TAB']", "not an action"),
    ] {
        folder.write("app/goldkey.toml", settings);
        folder.run(&["check", "app"]).fails(1, saying);
        folder.run(&["check", "app/goldkey.toml"]).fails(1, saying);
        folder.run(&["serve", "app"]).fails(1, saying);
    }
    for (settings, saying) in [
        ("no-login = true\nssh = ['0.0.0.0:2222']", "loopback and serial lines only"),
        ("authorized-keys = 'absent'", "cannot read app/absent"),
    ] {
        folder.write("app/goldkey.toml", settings);
        folder.run(&["check", "app"]).fails(1, saying);
    }
}

#[test]
fn settings_are_read_as_windows_saves_them() {
    let folder = Folder::with_starter();
    let text = "\u{feff}version = 1\r\nrequest = \"nonesuch\"\r\n";
    for bytes in
        [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        folder.write("app/goldkey.toml", bytes);
        folder.run(&["check", "app"]).fails(1, "there is no request \"nonesuch\"");
    }
}

#[test]
fn wrong_usage_is_exit_status_2() {
    let folder = Folder::with_starter();
    for (arguments, saying) in [
        (&["serve", "app"][..], "there is no line to serve"),
        (
            &["serve", "app", "--no-login", "--telnet", "0.0.0.0:0"],
            "loopback and serial lines only",
        ),
        (&["serve", "app", "--serial", "x,baud=fast"], "\"fast\" is not a whole number"),
        (&["serve", "app", "--serial", "x,speed=9600"], "\"speed\" is not an option"),
        (&["serve", "app", "--serial", "x,format=9N1"], "not a character format"),
        (&["serve", "app", "--serial", "x,baud=1,baud=2"], "baud is given twice"),
        (&["frobnicate"], "frobnicate"),
        (&["check"], "PATH"),
    ] {
        folder.run(arguments).fails(2, saying);
    }
    folder.write("app/goldkey.toml", "");
    folder.run(&["serve", "app", "--ssh", "0"]).fails(2, "ORDER_ENTRY");
}

#[test]
fn a_port_that_is_taken_is_named() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    Folder::new()
        .run(&["demo", "--telnet", &address])
        .fails(1, &format!("listen for telnet at {address}"));
}

#[test]
fn a_printed_terminal_can_be_changed_and_added_by_a_site() {
    let folder = Folder::new();
    let listed = folder.run(&["terminals"]).succeeds();
    for name in [
        "vt52",
        "vt100",
        "vt102",
        "vt220",
        "vt220-8bit",
        "vt320",
        "vt420",
        "xterm",
        "putty",
        "linux",
        "tmux",
    ] {
        assert!(
            listed.lines().any(|line| line.split(' ').next() == Some(name)),
            "{name} in {listed}"
        );
    }
    folder.run(&["terminals", "ours", "import", "vt100"]).fails(2, "give --name");
    let source = folder.run(&["terminals", "VT52"]).succeeds();
    folder.write(
        "state/goldkey/terminals/ours.toml",
        source.replacen("name = \"vt52\"", "name = \"ours\"", 1),
    );
    assert_has(&folder.run(&["terminals"]).succeeds(), "\nours ");
    folder.run(&["terminals", "vt10o"]).fails(1, "did you mean vt10");
}

#[test]
fn operators_commands_say_when_no_gateway_runs() {
    let folder = Folder::new();
    folder.run(&["sessions"]).fails(1, "no gateway is running");
    folder.run(&["broadcast", "hello"]).fails(1, "no gateway is running");
}
