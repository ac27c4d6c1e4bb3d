//! Hosts on the network and on serial ports, which these tests play.

use std::future::poll_fn;
use std::io::{Read, Write};

use goldkey_lines::dial::{DialError, HostLine, Target, connect};
use goldkey_lines::serial::{Flow, Settings};
use goldkey_lines::{Admission, Limits, Received, telnet};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::timeout;

use crate::support::*;

type Dialling = JoinHandle<Result<Box<dyn HostLine>, DialError>>;

async fn call(target: impl Fn(String) -> Target) -> (Dialling, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let target = target(listener.local_addr().unwrap().to_string());
    let dialling = tokio::spawn(async move { connect(&target, &offer()).await });
    (dialling, listener.accept().await.unwrap().0)
}

async fn expect(host: &mut TcpStream, expected: &[u8]) {
    let mut bytes = vec![0; expected.len()];
    soon(host.read_exact(&mut bytes)).await.unwrap();
    assert_eq!(bytes.escape_ascii().to_string(), expected.escape_ascii().to_string());
}

async fn failure(dialling: Dialling) -> String {
    let error = soon(dialling).await.unwrap().err().unwrap().to_string();
    error.split_once(' ').unwrap().1.to_owned()
}

async fn telnet_host() -> (Box<dyn HostLine>, TcpStream) {
    let (dialling, mut host) = call(Target::Telnet).await;
    let line = soon(dialling).await.unwrap().unwrap();
    // DO SGA, and no offers: SIMH takes an offer that it did not ask for as typing.
    expect(&mut host, b"\xFF\xFD\x03").await;
    (line, host)
}

#[tokio::test]
async fn raw_tcp_changes_no_byte() {
    let (dialling, mut host) = call(Target::Tcp).await;
    let mut line = dialling.await.unwrap().unwrap();
    let bytes = b"\r\0\r\n\xFF\xFD\x01\x13";
    write(&mut *line, bytes).await;
    expect(&mut host, bytes).await;
    host.write_all(bytes).await.unwrap();
    drop(host);
    assert_eq!(read_to_end(&mut *line).await, bytes);
    assert!(!line.send_break() && poll_fn(|cx| line.poll_exit(cx)).await.is_none());
}

#[tokio::test]
async fn an_address_that_fails_says_why() {
    let closed = TcpSocket::new_v4().unwrap();
    closed.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let closed = closed.local_addr().unwrap().to_string();
    for (address, saying) in [(&*closed, "Connection refused"), ("127.0.0.1", "cannot find")] {
        let error = connect(&Target::Tcp(address.into()), &offer()).await.err().unwrap();
        assert!(error.to_string().contains(saying), "{error}");
    }
}

#[tokio::test]
async fn a_telnet_hosts_line_ends_are_kept_and_return_is_complete_at_once() {
    let (mut line, mut host) = telnet_host().await;
    host.write_all(b"a\r\nb\r").await.unwrap();
    assert_eq!(read(&mut *line, 5).await, b"a\r\nb\r");
    host.write_all(b"\0c\xFF\xFF\xFF\xF4\0").await.unwrap();
    assert_eq!(read(&mut *line, 3).await, b"c\xFF\0");
    write(&mut *line, b"\xFF\r\n\r").await;
    expect(&mut host, b"\xFF\xFF\r\n\r\0").await;

    // WILL BINARY, DO BINARY.
    host.write_all(b"\xFF\xFB\0\xFF\xFD\0\r\0").await.unwrap();
    assert_eq!(read(&mut *line, 2).await, b"\r\0");
    write(&mut *line, b"\r").await;
    assert!(line.send_break());
    expect(&mut host, b"\xFF\xFD\0\xFF\xFB\0\r\xFF\xF3").await;
}

#[tokio::test]
async fn a_telnet_host_is_told_the_terminal_and_refused_the_rest() {
    let (mut line, mut host) = telnet_host().await;
    line.resize(25, 80);
    let exchanges: [(&[u8], &[u8]); 5] = [
        (b"\xFF\xFD\x1F", b"\xFF\xFB\x1F\xFF\xFA\x1F\0\x50\0\x19\xFF\xF0"),
        (b"\xFF\xFD\x18\xFF\xFA\x18\x01\xFF\xF0", b"\xFF\xFB\x18\xFF\xFA\x18\0VT220\xFF\xF0"),
        // It may echo, and is told so once. We will not, nor do LINEMODE.
        (b"\xFF\xFB\x01\xFF\xFB\x01", b"\xFF\xFD\x01"),
        (b"\xFF\xFD\x01\xFF\xFD\x22", b"\xFF\xFC\x01\xFF\xFC\x22"),
        (b"\xFF\xFE\x22", b""),
    ];
    for (asked, answer) in exchanges {
        host.write_all(&[asked, b"."].concat()).await.unwrap();
        assert_eq!(read(&mut *line, 1).await, b".");
        expect(&mut host, answer).await;
    }
    line.resize(24, 255);
    expect(&mut host, b"\xFF\xFA\x1F\0\xFF\xFF\0\x18\xFF\xF0").await;
}

#[tokio::test]
async fn our_client_and_our_server_agree() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let target = Target::Telnet(listener.local_addr().unwrap().to_string());
    let (welcome, mut arrivals) = welcome();
    tokio::spawn(telnet::serve(listener, Admission::new(Limits::default()), welcome));
    let mut line = connect(&target, &offer()).await.unwrap();
    let reading = tokio::spawn(async move { read(&mut *line, 256).await });
    let (mut arrival, _) = soon(arrivals.recv()).await.unwrap();
    assert_eq!(arrival.declared.terminal.as_deref(), Some("vt220"));
    assert_eq!(arrival.declared.window, Some((24, 80)));
    let every_byte: Vec<u8> = (0..=255).collect();
    write(&mut *arrival.line, &every_byte).await;
    assert_eq!(reading.await.unwrap(), every_byte);
}

/// DO SGA, WILL BINARY, DO BINARY.
const PORT_OPENING: &[u8] = b"\xFF\xFD\x03\xFF\xFB\0\xFF\xFD\0";

fn com_port(commands: &[&[u8]]) -> Vec<u8> {
    commands.iter().flat_map(|body| [b"\xFF\xFA\x2C", *body, b"\xFF\xF0"].concat()).collect()
}

async fn call_port(fixed: bool) -> (Dialling, TcpStream) {
    let (dialling, mut server) = call(|address| {
        let settings = Settings { baud: 1200, format: "7E2".parse().unwrap(), flow: Flow::RtsCts };
        Target::Rfc2217 { address, settings, fixed }
    })
    .await;
    expect(&mut server, PORT_OPENING).await;
    if !fixed {
        expect(&mut server, b"\xFF\xFB\x2C").await;
    }
    (dialling, server)
}

async fn port_that_answers(answers: &[&[u8]]) -> (Dialling, TcpStream) {
    let (dialling, mut server) = call_port(false).await;
    server.write_all(b"early\xFF\xFD\x2C").await.unwrap();
    let requests = com_port(&[&[1, 0, 0, 4, 176], &[2, 7], &[3, 3], &[4, 2], &[5, 3]]);
    expect(&mut server, &requests).await;
    server.write_all(&com_port(answers)).await.unwrap();
    (dialling, server)
}

#[tokio::test]
async fn an_rfc_2217_port_is_set_and_may_ask_for_a_pause() {
    let answers: &[&[u8]] = &[&[101, 0, 0, 4, 177], &[102, 7], &[103, 3], &[104, 2], &[105, 3]];
    let (dialling, mut server) = port_that_answers(answers).await;
    let mut line = soon(dialling).await.unwrap().unwrap();
    server.write_all(&[&com_port(&[&[108]])[..], b"."].concat()).await.unwrap();
    assert_eq!(read(&mut *line, 6).await, b"early.");
    assert!(timeout(A_WHILE, write(&mut *line, b"held")).await.is_err());
    server.write_all(&[&com_port(&[&[109]])[..], b"."].concat()).await.unwrap();
    read(&mut *line, 1).await;
    write(&mut *line, b"free").await;
    expect(&mut server, b"free").await;
}

#[tokio::test]
async fn settings_that_are_not_confirmed_time_out_and_are_named() {
    let (dialling, _server) = port_that_answers(&[&[102, 7], &[103, 1], &[105, 8]]).await;
    assert_eq!(
        failure(dialling).await,
        "did not confirm speed 1200, parity even (it has none), stop bits 2, flow control rtscts; \
         try the port's own fixed settings"
    );
}

#[tokio::test]
async fn a_port_that_refuses_or_ignores_rfc_2217_works_with_its_fixed_settings() {
    for answer in [&b"\xFF\xFE\x2C"[..], b""] {
        let (dialling, mut server) = call_port(false).await;
        server.write_all(answer).await.unwrap();
        assert!(failure(dialling).await.starts_with("did not agree to RFC 2217"));
    }
    let (dialling, mut server) = call_port(true).await;
    write(&mut *soon(dialling).await.unwrap().unwrap(), b"typed").await;
    expect(&mut server, b"typed").await;
}

#[tokio::test]
async fn a_serial_hosts_xoff_is_obeyed_and_not_shown() {
    let (mut host, far_end) = pty_process::blocking::open().unwrap();
    let path = rustix::termios::ttyname(&far_end, Vec::new()).unwrap().into_string().unwrap();
    let target = Target::Serial { path: path.into(), settings: Settings::default() };
    let mut line = connect(&target, &offer()).await.unwrap();
    host.write_all(b"a\x13\xFF").unwrap();
    assert_eq!(read(&mut *line, 2).await, b"a\xFF");
    assert!(timeout(A_WHILE, write(&mut *line, b"held")).await.is_err());
    host.write_all(b"\x11").unwrap();
    write(&mut *line, b"free").await;
    let mut typed = [0; 4];
    host.read_exact(&mut typed).unwrap();
    assert_eq!(&typed, b"free");
    assert!(line.send_break());
    drop((host, far_end));
    assert_eq!(event(&mut *line).await, Received::HungUp);
}
