//! Sessions bridged to hosts. The test itself is the host, on a socket or a pseudo-terminal.

use std::io::Write;
use std::net::TcpListener;
use std::time::Duration;

use tungstenite::Message;

use crate::support::web::Socket;
use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, eventually};

const ATTENTION: &str = "<^\\>";

fn serving(settings: &str, flags: &[&str]) -> (Folder, Gateway) {
    let folder = Folder::new();
    folder.write("site/goldkey.toml", settings);
    let gateway = Gateway::start(&folder, &[&["serve", "site"], flags].concat());
    (folder, gateway)
}

/// A gateway whose one host is at the listener.
fn with_host(scheme: &str, settings: &str, flags: &[&str]) -> (Folder, Gateway, TcpListener) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let (folder, gateway) =
        serving(&format!("[hosts.pdp]\nconnect = '{scheme}://{address}'\n{settings}"), flags);
    (folder, gateway, listener)
}

/// The host's end. What it "shows" is what it has been sent.
fn accept(listener: &TcpListener) -> Terminal {
    Terminal::on(listener.accept().unwrap().0, "vt100")
}

#[test]
fn a_laptop_is_a_vt52_to_a_host_that_wants_one() {
    let (_folder, gateway, listener) =
        with_host("tcp", "terminal = 'vt52'\nusers = ['*']", &["--no-login"]);
    let (mut host, mut user) =
        (accept(&listener), Terminal::ssh(gateway.ssh(), "ann", None, "xterm"));
    host.send(b"\x1bH\x1bJ\x1bY$)RT-11\x07\x1b=\x1bZ");
    user.wait_for("RT-11")
        .wait_for_cursor(5, 15)
        .wait_for("This is pdp. Press Ctrl-\\")
        .wait_for_bytes(b"\x1b=");
    user.keys("a<UP><GOLD><KP7><^H><^C><^R>").send(b"\x1b").wait_for_no("This is pdp");
    host.wait_for_bytes(b"\x12\x1b");
    assert_eq!(host.bytes().escape_ascii().to_string(), r"\x1b/Ka\x1bA\x1bP\x1b?w\x7f\x03\x12\x1b");
    user.send(b"\x1b[21~").wait_for("The host's vt52 has no F10 key");
}

#[test]
fn old_terminals_can_use_a_modern_program() {
    let (_folder, gateway, listener) =
        with_host("tcp", "terminal = 'xterm'\nusers = ['*']", &["--no-login"]);
    let mut host = accept(&listener);
    host.send("\x1b[?1049h\x1b[?1h\x1b]0;title\x07\x1b[3d\x1b[38;5;196m┌─┐ café 端\x1b[3b.");
    for (kind, shown) in
        [("vt52", "+-+ cafe ? ? ? ? ."), ("vt100", "┌─┐ cafe ? ? ? ? ."), ("vt220", "┌─┐ café ")]
    {
        let mut user = Terminal::telnet(gateway.telnet(), kind);
        user.wait_for(&shown[..shown.find(" ?").unwrap_or(shown.len())]);
        assert!(
            user.rows()[2].starts_with(shown.split(' ').next().unwrap())
                && !user.has_bytes(b"title")
        );
        user.keys(&format!("<UP>{ATTENTION}kf10<RETURN>{ATTENTION}{ATTENTION}{ATTENTION}l"))
            .wait_for_close();
    }
    let typed = b"\x1bOA\x1b[21~\x1c".repeat(3);
    assert_eq!(host.wait_for_bytes(&typed).bytes(), typed);
}

#[test]
fn a_selection_shown_by_colour_alone_is_reversed_on_a_vt100() {
    let (_folder, gateway, listener) =
        with_host("tcp", "terminal = 'xterm'\nusers = ['*']", &["--no-login"]);
    let mut host = accept(&listener);
    host.send("\x1b[37;44mother \x1b[30;46mchosen");
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_bytes(b"other \x1b[7mchosen");
}

#[test]
fn one_user_types_the_others_watch_and_one_may_take_over() {
    let (folder, gateway, listener) =
        with_host("tcp", "users = ['ANN', 'bob']\nwatchers = ['cy']", &[]);
    let mut host = accept(&listener);
    host.send("Boot");
    let [mut ann, mut bob, mut cy, mut di] = ["ann", "bob", "cy", "di"].map(|name| {
        folder.add_user(name, "pw");
        let mut user = Terminal::ssh(gateway.ssh(), name, Some("pw"), "vt100");
        user.wait_for(if name == "di" { "There is no host that you may use." } else { "Boot" });
        user
    });
    assert!(!di.wait_for_close().has_bytes(b"Boot"));
    ann.wait_for("cy is watching.").keys("a");
    host.wait_for("a");
    bob.keys("x").wait_for("ann has the keyboard").wait_for_bytes(b"\x07");
    cy.keys(&format!("x{ATTENTION}t{ATTENTION}b{ATTENTION}u")).wait_for("*ann, bob, cy");
    bob.keys(&format!("{ATTENTION}tb"));
    ann.wait_for("bob has the keyboard").keys(&format!("x{ATTENTION}u")).wait_for("ann, *bob, cy");
    assert_eq!(host.wait_for("b").bytes(), b"ab");
    let ann_watched = |it: &serde_json::Value| it["event"] == "host_watch" && it["user"] == "ann";
    crate::support::eventually("the audit", || folder.audit().into_iter().find(ann_watched));
    assert_eq!(folder.audited("host_type")["user"], "ann");

    folder.run(&["broadcast", "Power off at six"]).succeeds();
    host.send("ed\x1b[5m");
    for user in [&mut ann, &mut bob, &mut cy] {
        user.wait_for("Power off at six").wait_for("Booted").wait_for_cursor(1, 7);
    }
    drop(bob);
    ann.wait_for("nobody has the keyboard");
    let mut bob = Terminal::ssh(gateway.ssh(), "bob", Some("pw"), "vt52");
    bob.wait_for("line dropped").keys("<RETURN>").wait_for("Booted").keys("c");
    ann.wait_for("bob has the keyboard");
    assert_eq!(host.wait_for("c").bytes(), b"abc");
    bob.keys(&format!("{ATTENTION}q")).wait_for_close();

    let log = eventually("the log", || {
        Some(folder.read("state/goldkey/hosts/pdp.log")).filter(|log| log.contains("left"))
    });
    for line in [
        "* connected\n",
        "| Boot\n",
        "* ann (session 1) arrived\n",
        "* bob has the keyboard\n",
        "| ed\\e[5m\n",
    ] {
        assert_has(&log, line);
    }
}

#[test]
fn a_name_that_nobody_checked_opens_no_host() {
    let (_folder, gateway, _listener) =
        with_host("tcp", "users = ['ann']", &["--no-login", "--host", "PDP"]);
    Terminal::ssh(gateway.ssh(), "ann", None, "vt100")
        .wait_for_close()
        .wait_for("There is no host PDP that you may use.");
}

#[test]
fn a_lost_host_is_dialled_again_and_gets_none_of_the_keys_typed_meanwhile() {
    let (_folder, gateway, listener) = with_host("tcp", "users = ['*']", &["--no-login"]);
    let (mut host, mut user) = (accept(&listener), Terminal::telnet(gateway.telnet(), "vt100"));
    host.send("secret\x1b]unfinished");
    user.wait_for("secret");
    let address = listener.local_addr().unwrap();
    drop((listener, host));
    user.wait_for("being dialled again")
        .keys("lost")
        .wait_for_bytes(b"\x07")
        .keys(&format!("{ATTENTION}u"))
        .wait_for("Here");
    let mut host = accept(&eventually("the port", || TcpListener::bind(address).ok()));
    host.send("Login:");
    user.wait_for("pdp is back.").wait_for("Login:").wait_for_no("secret").keys("ann");
    assert_eq!(host.wait_for("ann").bytes(), b"ann");
}

#[test]
fn a_break_goes_where_the_line_has_one() {
    let (_folder, gateway, listener) = with_host("telnet", "users = ['*']", &["--no-login"]);
    let mut host = accept(&listener);
    host.send("Up");
    Terminal::telnet(gateway.telnet(), "vt100").wait_for("Up").keys(&format!("{ATTENTION}b"));
    host.wait_for_bytes(b"\xff\xf3");
    let (_folder, gateway, listener) = with_host("tcp", "users = ['*']", &["--no-login"]);
    let mut host = accept(&listener);
    host.send("Up");
    Terminal::telnet(gateway.telnet(), "vt100")
        .wait_for("Up")
        .keys(&format!("{ATTENTION}b"))
        .wait_for("cannot send a break");
}

#[test]
fn the_writers_xoff_holds_the_host_but_a_watchers_does_not() {
    let (_folder, gateway, listener) = with_host("tcp", "users = ['*']", &["--no-login"]);
    let mut host = accept(&listener);
    host.send("one ");
    let [mut writer, mut watcher] = [(); 2].map(|()| {
        let mut user = Terminal::telnet(gateway.telnet(), "vt100");
        user.wait_for("one");
        user
    });
    writer.keys("<^S>a");
    host.wait_for("a").send("two ");
    while watcher.listen(Duration::from_millis(300)) {}
    assert!(!watcher.screen().contains("two"));
    writer.keys("<^Q>").wait_for("one two");
    watcher.wait_for("one two").keys("<^S>");
    host.send("three");
    writer.wait_for("one two three");
    assert_eq!(host.bytes(), b"a");
}

#[test]
fn a_long_paste_arrives_whole_through_a_flood_of_output() {
    let (_folder, gateway, listener) =
        with_host("tcp", "users = ['*']\nlog = false", &["--no-login"]);
    let (mut host, mut user) = (accept(&listener), Terminal::telnet(gateway.telnet(), "vt100"));
    user.wait_for("This is pdp");
    let paste: String = (0..2000).map(|n| format!("{n} ")).collect();
    let (mut flood, mut keyboard, typed) =
        (host.line().try_clone().unwrap(), user.line().try_clone().unwrap(), paste.clone());
    std::thread::spawn(move || keyboard.write_all(typed.as_bytes()));
    std::thread::spawn(move || {
        flood.write_all(("a line of output\r\n".repeat(20_000) + "The end").as_bytes())
    });
    user.wait_for("The end");
    assert_eq!(host.wait_for_bytes(b"1999 ").bytes(), paste.as_bytes());
}

#[test]
fn a_serial_host_is_reached() {
    let pty = Pty::new();
    let settings = format!(
        "[hosts.vax]\nserial = '{}'\nbaud = 19200\nterminal = 'vt220'\nanswerback = 'DESK4'\nusers = ['*']",
        pty.path
    );
    let (_folder, gateway) = serving(&settings, &["--no-login"]);
    let (mut host, mut user) = (pty.terminal("vt100"), Terminal::telnet(gateway.telnet(), "xterm"));
    gateway.logged("news=\"connected");
    host.send(b"\x05\x9b2;1H\xd7uvre >>>").wait_for("DESK4");
    user.wait_for("Œuvre >>>").keys("é");
    host.wait_for_bytes(b"DESK4\xe9");
}

const TWO_HOSTS: &str = r#"
    attention-key = "CTRL-P"
    [hosts.own]
    description = "One for each"
    command = ["sh", "-c", "echo $GOLDKEY_USER on $TERM, $(stty size); read line; exit 3"]
    terminal = "xterm-256color"
    shared = false
    users = ["*"]
    [hosts.common]
    command = ["cat"]
    users = ["*"]
    [hosts.hidden]
    command = ["cat"]
    users = ["root"]
"#;

#[test]
fn users_pick_among_the_hosts_that_are_open_to_them() {
    let (folder, gateway) = serving(TWO_HOSTS, &[]);
    folder.add_user("ann", "pw");
    let mut ann = Terminal::ssh(gateway.ssh(), "ann", Some("pw"), "vt52");
    ann.wait_for("2  own     One for each").wait_for("Ctrl-C leaves");
    assert!(!ann.screen().contains("hidden"));
    ann.keys("o<RETURN>")
        .wait_for("ann on xterm-256color, 24 80")
        .keys("<RETURN>")
        .wait_for("own has ended the connection.");
    ann.keys("1<RETURN>still here<^P>l").wait_for("Hosts").keys("<RETURN>").wait_for("still here");
    ann.keys("<^P>l<^C>").wait_for_close();
}

#[test]
fn a_program_can_bridge_its_session_and_have_it_back() {
    let script = r#"read start
        call() { echo "$1"; read -r reply; echo "$reply" >>replies; }
        call '{"call": "write_message", "text": "Before"}'
        call '{"call": "connect", "host": "own"}'
        call '{"call": "connect", "host": "hidden"}'
        call '{"call": "connect", "host": "common"}'
        call '{"call": "read_message", "prompt": "After: "}'"#;
    let (folder, gateway) =
        serving(&format!("program = ['sh', 'program.sh']\n{TWO_HOSTS}"), &["--no-login"]);
    folder.write("site/program.sh", script);
    let mut user = Terminal::telnet(gateway.telnet(), "vt100");
    user.wait_for("on xterm-256color")
        .keys("<RETURN>")
        .wait_for("This is common")
        .keys("<^P>lback<RETURN>")
        .wait_for_close();
    let replies = folder.read("site/replies");
    let wanted = [
        r#""ended_by":"host","exit_status":3"#,
        "NOTALLOWED",
        r#""ended_by":"user""#,
        r#""text":"back""#,
    ];
    assert_eq!(replies.lines().count(), 5);
    replies.lines().skip(1).zip(wanted).for_each(|(reply, wanted)| assert_has(reply, wanted));
}

#[test]
fn faulty_hosts_are_refused_at_start() {
    let folder = Folder::new();
    for (table, saying) in [
        ("users = ['*']", "just one of `command`, `serial` and `connect`"),
        ("command = ['cat']", "needs `users` or `watchers`"),
        ("command = ['no such program']\nusers = ['*']", "host a: the program"),
        ("connect = 'ssh://h:22'\nusers = ['*']", "is not an address"),
        ("connect = 'telnet://h'\nusers = ['*']", "HOST:PORT"),
        ("connect = 'tcp://h:1'\nbaud = 300\nusers = ['*']", "are for a `serial`"),
        ("command = ['cat']\nterminal = 'vt10O'\nusers = ['*']", "did you mean"),
        ("command = ['cat']\nshared = false\nwatchers = ['*']", "nobody can watch"),
        ("command = ['cat']\nuser = ['*']", "unknown field `user`"),
        (
            "command = ['cat']\nusers = ['*']\n[hosts.'../b']\ncommand = ['cat']\nusers = ['*']",
            "cannot be a host's name",
        ),
    ] {
        folder.write("site/goldkey.toml", format!("[hosts.a]\n{table}"));
        folder.run(&["check", "site"]).fails(1, saying);
        folder.run(&["serve", "site", "--telnet", "0"]).fails(1, saying);
    }
}

#[test]
fn run_shows_a_program_and_gives_its_status() {
    let folder = Folder::new();
    let script = r#"printf '\033Y"%%%s' "$TERM $LC_ALL $1"; read key; exit $key"#;
    let command =
        folder.command(&["run", "--emulate", "vt52", "--", "sh", "-c", script, "sh", "$HOME; -x"]);
    let mut terminal = Terminal::running(&command, "xterm");
    assert_eq!(terminal.wait_for("-x").rows()[2], "     vt52 C $HOME; -x");
    assert_eq!(terminal.keys("7<RETURN>").exit_status(), Some(7));
    let mut terminal = Terminal::running(&command, "vt100");
    assert_eq!(terminal.wait_for("-x").keys(&format!("{ATTENTION}l")).exit_status(), Some(0));
    folder
        .run(&["run", "--emulate", "vt100", "--", "no such program"])
        .fails(1, "there is no program");
    folder.run(&["run", "--emulate", "vt1000", "--", "sh"]).fails(1, "did you mean vt100?");
}

#[test]
fn a_name_has_no_letter_case_in_any_alphabet() {
    let (folder, gateway, listener) = with_host("tcp", "users = ['ÅSA']", &[]);
    folder.add_user("åsa", "secret");
    let mut host = accept(&listener);
    host.send("RT-11");
    let mut user = Terminal::ssh(gateway.ssh(), "Åsa", Some("secret"), "xterm");
    user.wait_for("RT-11");
    assert_has(&folder.run(&["disconnect", "--user", "ÅSA"]).succeeds(), "1 session");
}

#[test]
fn ctrl_space_in_a_browser_reaches_the_host() {
    let (_folder, gateway, listener) =
        with_host("tcp", "users = ['*']", &["--no-login", "--web", "0"]);
    let (mut host, mut page) = (accept(&listener), Socket::open(gateway.web(), "/terminal"));
    host.send("RT-11");
    page.until("RT-11");
    page.0.send(Message::binary("a\0b")).unwrap();
    assert_eq!(host.wait_for_bytes(b"b").bytes(), b"a\0b");
}
