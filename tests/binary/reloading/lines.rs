//! Listeners, ports, limits and who may come in.

use std::net::{SocketAddr, TcpListener, TcpStream};

use super::{SETTINGS, refused, reload};
use crate::serving::at_form;
use crate::support::web::Socket;
use crate::support::{Folder, Gateway, Pty, Terminal, assert_has, connect_from, eventually};

fn set(folder: &Folder, settings: &str) {
    folder.write(SETTINGS, format!("request = 'order_entry'\n{settings}"));
}

fn serving(settings: &str) -> (Folder, Gateway) {
    let folder = Folder::with_starter();
    set(&folder, settings);
    let gateway = Gateway::start_exactly(&folder, &["serve", "app"], None);
    (folder, gateway)
}

fn descriptors(gateway: &Gateway) -> usize {
    std::fs::read_dir(format!("/proc/{}/fd", gateway.id())).unwrap().count()
}

/// By its own descriptors: once a port is closed, another test may be given it.
fn is_listening(gateway: &Gateway, address: SocketAddr) -> bool {
    let own = std::fs::read_dir(format!("/proc/{}/fd", gateway.id())).unwrap().flatten();
    let own = Vec::from_iter(own.filter_map(|it| it.path().read_link().ok()));
    std::fs::read_to_string("/proc/net/tcp").unwrap().lines().any(|line| {
        let words = Vec::from_iter(line.split_whitespace());
        (words[1].ends_with(&format!(":{:04X}", address.port())) && words[3] == "0A")
            && own.contains(&format!("socket:[{}]", words[9]).into())
    })
}

#[test]
fn listeners_come_and_go_and_their_sessions_stay() {
    let (folder, gateway) = serving("no-login = true\ntelnet = ['0']");
    let (telnet, mut first) = (gateway.telnet(), at_form(&gateway, "vt100"));
    assert!(is_listening(&gateway, telnet));
    set(&folder, "no-login = true\nssh = ['0']");
    let said = reload(&folder);
    assert_has(&said, &format!("Listening for SSH at {}", gateway.ssh()));
    assert_has(&said, &format!("No longer listening for telnet at {telnet}"));
    eventually("the port to close", || (!is_listening(&gateway, telnet)).then_some(()));
    let mut second = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    second.wait_for("Customer");

    set(&folder, "no-login = true\nweb = ['0']");
    reload(&folder);
    for terminal in [&mut first, &mut second] {
        terminal.keys("Ada").wait_for("Ada___");
    }
    drop(first);
    eventually("the console to forget the listener", || {
        let overview = Socket::open(gateway.web(), "/operator").until("overview");
        assert_has(&overview, &gateway.ssh().to_string());
        (!overview.contains(&telnet.to_string())).then_some(())
    });
}

#[test]
fn a_port_that_is_taken_refuses_the_reload_and_leaves_nothing_open() {
    let (folder, gateway) = serving("no-login = true\ntelnet = ['0']");
    let _terminal = at_form(&gateway, "vt100");
    reload(&folder);
    let (before, taken) = (descriptors(&gateway), TcpListener::bind("127.0.0.1:0").unwrap());
    let taken = taken.local_addr().unwrap();
    set(&folder, &format!("no-login = true\nssh = ['0']\nraw = ['{taken}']"));
    refused(&folder, &format!("cannot listen for raw TCP at {taken}"));
    eventually("descriptors to close", || (descriptors(&gateway) <= before).then_some(()));
    at_form(&gateway, "vt100");
}

#[test]
fn a_port_moves_between_one_address_and_all() {
    let (folder, gateway) = serving("telnet = ['0']");
    for host in ["0.0.0.0", "127.0.0.1"] {
        let address = format!("{host}:{}", gateway.telnet().port());
        set(&folder, &format!("telnet = ['{address},allow=127.0.0.1']"));
        assert_has(&reload(&folder), &format!("Listening for telnet at {address}"));
        Terminal::telnet(gateway.telnet(), "vt100").wait_for("Username:");
    }
}

#[test]
fn no_caller_is_turned_away_during_reloads() {
    let (folder, gateway) = serving("no-login = true\ntelnet = ['0']");
    std::thread::scope(|scope| {
        let reloading = scope.spawn(|| (0..10).for_each(|_| drop(reload(&folder))));
        while !reloading.is_finished() {
            Terminal::telnet_on(TcpStream::connect(gateway.telnet()).unwrap(), "vt100")
                .wait_for("Customer");
        }
    });
}

#[test]
fn stricter_rules_apply_to_newcomers_and_drop_nobody() {
    let (folder, gateway) = serving("no-login = true\ntelnet = ['0']");
    let mut early = [(); 2].map(|()| at_form(&gateway, "vt100"));
    let call = |host| Terminal::telnet_on(connect_from(host, gateway.telnet()), "vt100");
    set(&folder, "telnet = ['0,allow=127.0.0.2']");
    let ran = folder.run(&["reload"]);
    assert_has(&ran.stderr, "Warning: there are no users to sign in yet");
    assert_has(&ran.succeeds(), "Changed the options for telnet");
    Terminal::silent_telnet(gateway.telnet(), "vt100").wait_for("not allowed here");
    folder.add_user("ann", "sesame");
    let mut ann = call(2);
    ann.wait_for("Username:").keys("ann<RETURN>sesame<RETURN>").wait_for("Customer");

    set(&folder, "telnet = ['0']\nlimits.sessions = 1");
    assert_has(&reload(&folder), "limits.sessions");
    Terminal::silent_telnet(gateway.telnet(), "vt100").wait_for_close();
    for terminal in early.iter_mut().chain([&mut ann]) {
        terminal.keys("Ada").wait_for("Ada___");
    }
}

#[test]
fn a_serial_line_is_added_at_once_and_changed_when_nobody_is_signed_in() {
    let (folder, _gateway) = serving("telnet = ['0']");
    folder.add_user("ann", "sesame");
    let pty = Pty::new();
    let (path, mut terminal) = (pty.path.clone(), pty.terminal("vt100"));
    let with_port = |options: &str| {
        set(&folder, &format!("serial = ['{path},terminal=vt100,{options}']"));
        reload(&folder)
    };
    let speed = |it: &Terminal| rustix::termios::tcgetattr(it.line()).unwrap().output_speed();
    assert_has(&with_port("baud=115200"), &format!("Added the line {path}\n"));
    terminal.wait_for("Username:");
    assert_has(&with_port("baud=230400,user=ann"), &format!("Changed the line {path}\n"));
    terminal.wait_for("F2: help").keys("Ad").wait_for("Ad___");
    assert_eq!(speed(&terminal), 230_400);

    assert_has(&with_port("baud=115200"), &format!("{path}, from the end of session 2\n"));
    terminal.keys("a").wait_for("Ada___");
    assert_eq!(speed(&terminal), 230_400);
    terminal.keys("<^C><^C>").wait_for("Username:");
    assert_eq!(speed(&terminal), 115_200);
}

#[test]
fn a_dialled_line_that_is_removed_is_hung_up_when_its_user_leaves() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    let (folder, _gateway) =
        serving(&format!("no-login = true\ndial = ['tcp://{address},terminal=vt100']"));
    let mut terminal = Terminal::on(server.accept().unwrap().0, "vt100");
    terminal.wait_for("F2: help");
    set(&folder, "no-login = true\ntelnet = ['0']");
    assert_has(&reload(&folder), &format!("Removed the line {address}, from the end of session 1"));
    terminal.keys("Ada").wait_for("Ada___").keys("<^C><^C>").wait_for_close();
    drop(terminal);
    eventually("the line to be given up", || {
        (folder.run(&["sessions", "--json"]).succeeds().trim() == "[]").then_some(())
    });
    server.set_nonblocking(true).unwrap();
    assert!(server.accept().is_err(), "it was dialled again");
}
