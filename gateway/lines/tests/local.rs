//! Alone in its process, because it replaces standard input.

use std::future::poll_fn;

use goldkey_lines::{Received, local};
use rustix::fs::{Mode, OFlags, fcntl_getfl};
use rustix::process::{Signal, getpid, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{InputModes, Winsize, tcgetattr, tcsetwinsize};

#[tokio::test]
async fn the_terminal_is_raw_while_open_and_as_it_was_afterwards() {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&master).unwrap();
    unlockpt(&master).unwrap();
    let path = ptsname(&master, Vec::new()).unwrap();
    let terminal = rustix::fs::open(path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty()).unwrap();
    rustix::stdio::dup2_stdin(&terminal).unwrap();
    let resize = |ws_row, ws_col| {
        tcsetwinsize(&master, Winsize { ws_row, ws_col, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    };
    let state =
        || format!("{:?}", (tcgetattr(&terminal).unwrap(), fcntl_getfl(&terminal).unwrap()));
    let before = state();

    resize(24, 80);
    let mut arrival = local::open().unwrap();
    assert_eq!((arrival.declared.window, arrival.declared.erase), (Some((24, 80)), Some(0x7F)));
    assert!(tcgetattr(&terminal).unwrap().input_modes.contains(InputModes::IXON));

    let mut buffer = [0; 8];
    for key in [b'\r', 0x03, 0x1A] {
        rustix::io::write(&master, &[key]).unwrap();
        let received = poll_fn(|cx| arrival.line.poll_receive(cx, &mut buffer)).await.unwrap();
        assert_eq!((received, buffer[0]), (Received::Bytes(1), key));
    }
    poll_fn(|cx| arrival.line.poll_send(cx, b"\n")).await.unwrap();
    assert_eq!((rustix::io::read(&master, &mut buffer), buffer[0]), (Ok(1), b'\n'));

    resize(36, 132);
    kill_process(getpid(), Signal::WINCH).unwrap();
    let received = poll_fn(|cx| arrival.line.poll_receive(cx, &mut buffer)).await.unwrap();
    assert_eq!(received, Received::Resized { rows: 36, columns: 132 });

    arrival.line.close(true).await;
    assert_eq!(state(), before);
    drop(local::open().unwrap());
    assert_eq!(state(), before);
}
