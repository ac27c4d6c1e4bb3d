//! A hundred users at work beside clients that misbehave, and through a full disk.
//!
//! `GOLDKEY_ROUNDS=N` repeats the whole on one gateway, and `--nocapture` shows the figures.

use std::fs;
use std::io::Write;
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use argon2::password_hash::PasswordHasher;
use argon2::{Argon2, Params};
use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit, setrlimit};

use crate::serving::customers;
use crate::support::{Folder, Gateway, Terminal, connect_from, eventually};

const USERS: usize = 100;
const LATECOMER: usize = USERS + 1;
const DEAF: [&str; 4] = ["deaf1", "deaf2", "deaf3", "deaf4"];
const SIGNING_IN: usize = 220;
/// In KiB: what a first crowd leaves for good in threads' stacks and part-used pages, with so much
/// more for each core, and how far later crowds may move that.
const WARMING: (usize, usize) = (6144, 512);
const DRIFT: usize = 2560;

#[test]
fn users_finish_beside_bad_clients_and_a_full_disk_and_nothing_is_left_behind() {
    let most_files = getrlimit(Resource::Nofile).maximum;
    setrlimit(Resource::Nofile, Rlimit { current: most_files, maximum: most_files }).unwrap();
    let folder = site();
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let at_rest = || (descriptors(&gateway), memory(&gateway));
    let (ssh, telnet) = (gateway.ssh(), gateway.telnet());
    folder.audited("gateway_start");
    let start = at_rest();
    let cores = std::thread::available_parallelism().unwrap().get();
    let mut most_memory = start.1 + WARMING.0 + WARMING.1 * cores;

    let rounds = std::env::var("GOLDKEY_ROUNDS").map_or(2, |rounds| rounds.parse().unwrap());
    for round in 1..=rounds {
        let mut pests = misbehave(ssh, telnet, &DEAF[..2]);
        let mut users = Vec::from_iter((0..USERS).map(|n| arrive(ssh, telnet, n)));
        pests.extend(misbehave(ssh, telnet, &DEAF[2..]));
        for (n, user) in users.iter_mut().enumerate() {
            user.wait_for("F2: help").keys(&format!("Before {n}<RETURN>"));
        }
        gateway.completions((2 * round - 1) * USERS);
        let crowded = at_rest();

        // No file of the gateway's can grow much, and the output is cut in the middle of a line.
        limit_files(&gateway, Some(gateway.output().len() as u64 + 10));
        for (n, user) in users.iter_mut().enumerate() {
            user.keys(&format!("During {n}<RETURN>"));
        }
        let mut latecomer = arrive(ssh, telnet, LATECOMER);
        latecomer.wait_for("F2: help");
        for (n, user) in users.iter_mut().enumerate() {
            user.wait_for("Waiting to save this entry").wait_for(&format!("During {n}_"));
        }
        assert!(!gateway.output().ends_with('\n'));
        limit_files(&gateway, getrlimit(Resource::Fsize).current);
        for user in users.iter_mut().chain([&mut latecomer]) {
            user.wait_for_no("During").keys("<^C><^C>");
        }
        users.into_iter().chain([latecomer]).for_each(|mut user| _ = user.wait_for_close());
        drop(pests);

        let mut saved = customers(&gateway, 2 * round * USERS).split_off(2 * (round - 1) * USERS);
        let mut typed =
            Vec::from_iter((0..USERS).flat_map(|n| [format!("Before {n}"), format!("During {n}")]));
        saved.sort();
        typed.sort();
        assert_eq!(saved, typed);
        eventually("every session in the audit log", || {
            let is_a_clerks = |it: &&serde_json::Value| {
                it["event"] == "session_end" && it["user"].as_str().unwrap().starts_with("clerk")
            };
            (folder.audit().iter().filter(is_a_clerks).count() == round * (USERS + 1)).then_some(())
        });
        eventually("the sessions of dropped lines to end", || {
            (folder.run(&["sessions", "--json"]).succeeds() == "[]\n").then_some(())
        });
        eventually("descriptors to be closed", || (at_rest().0 <= start.0).then_some(()));
        let end = eventually("memory to be given back", || {
            Some(at_rest()).filter(|now| now.1 <= most_memory && now.1 < crowded.1)
        });
        if round == 1 {
            most_memory = end.1 + DRIFT;
        }
        println!("round {round}: (descriptors, KiB) {start:?}, then {crowded:?}, then {end:?}");
    }
}

/// Most have a hash that is cheap to check, or a busy machine would take a minute over them.
fn site() -> Folder {
    let folder = Folder::with_starter();
    let limits =
        format!("signing-in = {SIGNING_IN}\nsign-in-seconds = 600\n[sessions]\nwait-seconds = 1");
    folder.write("app/goldkey.toml", format!("request = 'order_entry'\n[limits]\n{limits}"));
    DEAF.iter().for_each(|name| folder.add_user(name, "sesame"));
    let roll = folder.read("state/goldkey/users.toml");
    let cheap = Argon2::from(Params::new(8, 1, 1, None).unwrap()).hash_password(b"sesame").unwrap();
    let clerks =
        (0..=LATECOMER).map(|n| format!("[[user]]\nname = 'clerk{n}'\nhash = '{cheap}'\n"));
    folder.write("state/goldkey/users.toml", roll + &String::from_iter(clerks));
    folder
}

fn arrive(ssh: SocketAddr, telnet: SocketAddr, number: usize) -> Terminal {
    let (name, kind) = (format!("clerk{number}"), ["vt52", "vt100", "vt220"][number % 3]);
    if number.is_multiple_of(5) {
        return Terminal::ssh(ssh, &name, Some("sesame"), kind);
    }
    let mut terminal = Terminal::telnet(telnet, kind);
    terminal.keys(&format!("{name}<RETURN>sesame<RETURN>"));
    terminal
}

/// They stay connected until they are dropped.
fn misbehave(ssh: SocketAddr, telnet: SocketAddr, names: &[&str]) -> Vec<TcpStream> {
    let mut pests = Vec::new();
    for name in names {
        // Signs in, asks for thousands of repaints, and reads none of them.
        let stream = connect_from(3, telnet);
        rustix::net::sockopt::set_socket_recv_buffer_size(&stream, 1024).unwrap();
        let mut deaf = Terminal::telnet_on(stream.try_clone().unwrap(), "vt100");
        deaf.keys(&format!("{name}<RETURN>sesame<RETURN>"))
            .wait_for("F2: help")
            .keys(&"<^R>".repeat(4000));
        pests.push(stream);
    }
    pests.extend((0..SIGNING_IN + 20).map(|n| connect_from(2, [ssh, telnet][n % 2])));
    let mut seed = 1_u32;
    let mut noise = std::iter::repeat_with(|| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        seed.to_be_bytes()[0]
    });
    let openings: [&[u8]; 4] = [b"", b"", b"SSH-2.0-noise\r\n", b"\xff\xfa\x18"];
    for n in 0..20 {
        let mut stream = connect_from(2, [ssh, telnet][n % 2]);
        stream.set_write_timeout(Some(Duration::from_millis(50))).unwrap();
        let garbage = openings[n % 4].iter().copied().chain(noise.by_ref().take(16_384));
        // The gateway may well hang up first.
        let _ = stream.write_all(&Vec::from_iter(garbage));
        pests.push(stream);
    }
    pests
}

fn limit_files(gateway: &Gateway, bytes: Option<u64>) {
    let limit = Rlimit { current: bytes, ..getrlimit(Resource::Fsize) };
    prlimit(Pid::from_raw(gateway.id().cast_signed()), Resource::Fsize, limit).unwrap();
}

fn descriptors(gateway: &Gateway) -> usize {
    fs::read_dir(format!("/proc/{}/fd", gateway.id())).unwrap().count()
}

/// In KiB, leaving out the program's own code.
fn memory(gateway: &Gateway) -> usize {
    let status = fs::read_to_string(format!("/proc/{}/status", gateway.id())).unwrap();
    let (_, rest) = status.split_once("RssAnon:").unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}
