//! The web console's guards, watching, recording and disconnecting, with no browser.

use serde_json::json;
use tungstenite::Message;

use crate::support::web::{Socket, get, get_as};
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually};

const OPEN: [&str; 5] = ["serve", "app", "--no-login", "--web", "0"];

#[test]
fn it_is_off_unless_asked_for_and_on_in_the_demo() {
    let folder = Folder::with_starter();
    let served = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    Terminal::telnet(served.telnet(), "vt100").wait_for("Customer");
    served.logged("started");
    assert!(!served.log().contains("browsers") && !served.log().contains("metrics"));
    assert!(!folder.join("state/goldkey/recordings").exists());

    let demo = Gateway::start(&folder, &["demo"]);
    let url = format!("http://localhost:{}/", demo.web().port());
    eventually("the invitation", || demo.output().contains(&url).then_some(()));
    assert!(demo.web().ip().is_loopback());
    Socket::open(demo.web(), "/terminal").until("Selection");
}

#[test]
fn another_sites_page_gets_nothing() {
    let folder = Folder::with_starter();
    let gateway =
        Gateway::start(&folder, &["serve", "app", "--web", "0", "--web-host", "Forms.Test"]);
    let web = gateway.web();
    for host in ["localhost", "LOCALHOST:1", "[::1]:80", "forms.test.", "forms.test:8443"] {
        assert_has(&get_as(web, host, "/"), "default-src 'none'; script-src 'self';");
    }
    for host in ["other.test", "localhost.other.test", "127.0.0.1.test", "x@localhost", ""] {
        assert_has(&get_as(web, host, "/"), "421");
    }
    assert_has(&get(web, "/../goldkey.toml"), "404");
    let other_port = format!("http://127.0.0.1:{}", web.port() ^ 1);
    for origin in [None, Some("null"), Some("http://other.test"), Some(&other_port)] {
        for path in ["/terminal", "/operator"] {
            assert_eq!(Socket::from_page(web, path, origin).err(), Some(403));
        }
    }
    folder.run(&[&OPEN[..], &["--web-host", "forms.test"]].concat()).fails(2, "with a host name");
    folder.run(&["serve", "app", "--web-host", "http://forms.test"]).fails(2, "no scheme or port");
    folder.run(&["serve", "app", "--no-login", "--web", "0.0.0.0:0"]).fails(2, "loopback");

    let narrow = Gateway::start(&folder, &["serve", "app", "--web", "0,allow=127.0.0.2"]);
    assert_has(&get(narrow.web(), "/"), "403 Forbidden");
}

#[test]
fn only_an_operator_gets_in_and_only_while_being_one() {
    let folder = Folder::with_starter();
    folder.add_operator("Ann", "sesame");
    folder.add_user("clerk", "sesame");
    folder.write("app/goldkey.toml", "request = 'order_entry'\nweb = ['0']\nlimits.sessions = 1");
    let gateway = Gateway::start_exactly(&folder, &["serve", "app"], None);
    let mut terminal = Socket::open(gateway.web(), "/terminal");
    terminal.until("Username:");
    terminal.0.send(Message::binary("clerk\rsesame\r")).unwrap();
    terminal.until("Customer");

    let mut unproven = Socket::open(gateway.web(), "/operator");
    unproven.send(json!({"do": "disconnect", "session": 1}));
    let wrong = Socket::operator(gateway.web(), "ann", "wrong");
    for mut socket in [unproven, wrong, Socket::operator(gateway.web(), "clerk", "sesame")] {
        assert_eq!((&socket.next().unwrap()["is"], socket.next()), (&json!("refused"), None));
    }
    assert_eq!(folder.audited("sign_in_failed")["line"], "web");

    // The gateway is full, which is when an operator is needed.
    let mut ann = Socket::operator(gateway.web(), "ann", "sesame");
    let session = ann.next().unwrap()["sessions"][0].take();
    assert_eq!(
        [&session["user"], &session["line"], &session["terminal"]],
        ["clerk", "web", "browser"]
    );
    ann.send(json!({"do": "watch", "view": 1, "session": 1}));
    terminal.until("watching");
    folder.run(&["user", "role", "ann", "user"]).succeeds();
    ann.until("need the operator role");
    terminal.until("stopped");
    assert_eq!(folder.audited("watch_end")["operator"], "Ann");
}

#[test]
fn nobody_is_watched_unawares_or_while_signing_in() {
    let folder = Folder::with_bank();
    folder.add_operator("ann", "sesame");
    let gateway = Gateway::start(&folder, &["serve", "app", "--web", "0"]);
    let mut user = Terminal::telnet(gateway.telnet(), "vt52");
    user.wait_for("Username:");
    let mut ann = Socket::operator(gateway.web(), "ann", "sesame");
    ann.send(json!({"do": "watch", "view": 1, "session": 1})).until("has not signed in");
    ann.send(json!({"do": "record", "session": 1, "on": true})).until("has not signed in");

    user.keys("ann<RETURN>sesame<RETURN>Ada").wait_for("Ada___").send("\x13");
    ann.until("\"held\":1");
    ann.send(json!({"do": "watch", "view": 2, "session": 1}));
    let while_held = ann.until("\"watched\":true");
    user.keys("m");
    assert!(!(while_held + &ann.until("\"watched\":true")).contains("frames"));
    user.send("\x11").wait_for("Operator ann is watching this session").wait_for("WATCHED");
    assert_has(&ann.until("Adam"), "Bank");

    user.keys("<TAB>hush<RETURN>Next").wait_for("Next___").wait_for("WATCHED");
    assert_eq!(gateway.completions(1)[0]["records"]["CARD"]["PIN"], "hush");
    folder.run(&["broadcast", "Done"]).succeeds();
    assert!(!ann.until("Done").contains("hush"));
    drop(ann);
    user.wait_for("Operator ann has stopped watching").wait_for_no("WATCHED");
    let start = folder.audited("watch_start");
    assert_eq!((&start["operator"], &start["session"]), (&json!("ann"), &json!(1)));
}

#[test]
fn a_recorded_line_tells_its_user_and_keeps_no_hidden_field() {
    let folder = Folder::with_bank();
    let arguments = [&OPEN[..], &["--telnet", "0,record"]].concat();
    let gateway = Gateway::start_exactly(&folder, &arguments, None);
    let mut user = Terminal::telnet(gateway.telnet(), "vt100");
    user.wait_for("This session is being recorded").keys("Ada<TAB>hush").wait_for("RECORDED");
    user.wait_for("Ada___");
    folder.run(&["disconnect", "2"]).fails(1, "no such session as 2");
    folder.run(&["disconnect", "--user", "ada"]).fails(1, "has no session");
    folder.run(&["disconnect"]).fails(2, "SESSION");
    assert_eq!(folder.run(&["disconnect", "1"]).succeeds(), "Disconnected 1 session\n");
    user.wait_for_close().wait_for("An operator has ended this session.");
    assert_eq!(folder.audited("disconnect")["session"], 1);

    folder.write("script", "wait text \"Ada___\"");
    let path = eventually("the recording", || {
        let path = folder.join("state/goldkey/recordings").read_dir().ok()?.next()?.ok()?.path();
        let played = folder.run(&["drive", &format!("replay:{}", path.display()), "script"]);
        (played.status == 0).then_some(path)
    });
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(text.contains("Session 1: telnet 127.0.0.1:") && !text.contains("hush"), "{text}");
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777, 0o600);
}

#[test]
fn a_replay_gives_screens_and_never_a_files_own_bytes_or_another_file() {
    let folder = Folder::with_starter();
    let header = r#"{"version": 3, "term": {"cols": 40, "rows": 5}, "title": "Theirs"}"#;
    let events = r#"[1, "o", "\u001b]8;;http://a.test\u0007Größe"]
        [0.5, "o", "!"]
        [1, "o", "cut sh"#;
    let cast = format!("\u{feff}{header}\r\n{events}");
    folder.write("state/goldkey/recordings/a.cast", &cast);
    folder.write("state/goldkey/b.cast", &cast);
    std::os::unix::fs::symlink("../b.cast", folder.join("state/goldkey/recordings/c.cast"))
        .unwrap();
    let gateway = Gateway::start(&folder, &OPEN);
    let mut operator = Socket::open(gateway.web(), "/operator");
    let listed = operator.send(json!({"do": "list_recordings", "filter": ""})).until("a.cast");
    assert!(listed.contains("Theirs") && !listed.contains("c.cast"));

    let played =
        operator.send(json!({"do": "replay", "view": 1, "name": "a.cast"})).until("line 4");
    assert_has(&played, r#"{"seconds":1.5,"size":[40,5],"output":"!"}"#);
    assert!(played.contains("Größe") && !played.contains("a.test"));
    for name in ["../b.cast", "c.cast", "", "a\0.cast"] {
        operator.send(json!({"do": "replay", "view": 2, "name": name})).until("no such recording");
    }
}

#[test]
fn a_recording_that_cannot_be_written_stops_and_the_session_goes_on() {
    let folder = Folder::with_starter();
    folder.write("state/goldkey/recordings", "in the way");
    let arguments = ["serve", "app", "--no-login", "--telnet", "0,record"];
    let gateway = Gateway::start_exactly(&folder, &arguments, None);
    let mut user = Terminal::telnet(gateway.telnet(), "vt100");
    user.wait_for("no longer being recorded").keys("Ada").wait_for("Ada___");
    gateway.logged("cannot write a recording");
}
