use std::net::SocketAddr;

use goldkey_lines::{Admission, Arrival, Declared, Identity, Limits, Received, telnet};
use socket2::SockRef;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::support::*;

/// WILL ECHO, WILL SGA, DO SGA, WILL BINARY, DO BINARY, DO TTYPE, DO NAWS.
const OFFERS: &[u8] =
    b"\xFF\xFB\x01\xFF\xFB\x03\xFF\xFD\x03\xFF\xFB\x00\xFF\xFD\x00\xFF\xFD\x18\xFF\xFD\x1F";
/// WONT TTYPE, WONT NAWS.
const DECLINE: &[u8] = b"\xFF\xFC\x18\xFF\xFC\x1F";

async fn server(limits: Limits) -> (SocketAddr, Arrivals) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    let (welcome, arrivals) = welcome();
    tokio::spawn(telnet::serve(listener, Admission::new(limits), welcome));
    (address, arrivals)
}

async fn expect(client: &mut TcpStream, expected: &[u8]) {
    let mut bytes = vec![0; expected.len()];
    soon(client.read_exact(&mut bytes)).await.unwrap();
    assert!(bytes == expected, "{:.200}", bytes.escape_ascii().to_string());
}

async fn rest(client: &mut TcpStream) -> String {
    let mut text = String::new();
    soon(client.read_to_string(&mut text)).await.unwrap();
    text
}

async fn session(opening: &[u8]) -> (TcpStream, Arrival) {
    let (address, mut arrivals) = server(Limits::default()).await;
    let mut client = TcpStream::connect(address).await.unwrap();
    client.write_all(opening).await.unwrap();
    expect(&mut client, OFFERS).await;
    (client, soon(arrivals.recv()).await.unwrap().0)
}

#[tokio::test]
async fn echo_and_sga_are_offered_first_and_a_silent_client_still_gets_a_session() {
    let (mut client, mut arrival) = session(b"").await;
    assert_eq!((arrival.declared, arrival.identity), (Declared::default(), Identity::Unknown));
    write(&mut *arrival.line, b"Name: \xFF").await;
    expect(&mut client, b"Name: \xFF\xFF").await;
    drop(client);
    assert_eq!(event(&mut *arrival.line).await, Received::HungUp);
}

#[tokio::test]
async fn the_terminal_and_window_are_declared_and_early_typing_is_kept() {
    let opening = b"an\xFF\xFB\x18\xFF\xFB\x1F\xFF\xFA\x1F\x00\x84\x00\x18\xFF\xF0n\x13\r\0\
                    \xFF\xFA\x18\x00VT52\xFF\xF0";
    let (mut client, mut arrival) = session(opening).await;
    assert_eq!(arrival.declared.terminal.as_deref(), Some("vt52"));
    assert_eq!(arrival.declared.window, Some((24, 132)));
    assert_eq!(read(&mut *arrival.line, 5).await, b"ann\x13\r");
    client.write_all(b"\xFF\xFA\x1F\x00\x50\x00\x19\xFF\xF0").await.unwrap();
    assert_eq!(event(&mut *arrival.line).await, Received::Resized { rows: 25, columns: 80 });
}

#[tokio::test]
async fn a_client_that_agrees_and_then_says_nothing_is_not_waited_for_for_ever() {
    assert_eq!(session(b"\xFF\xFB\x18\xFF\xFB\x1F").await.1.declared, Declared::default());
}

#[tokio::test]
async fn a_synch_loses_no_key() {
    for (urgent, after) in [(&b"a\xFF"[..], &b"\xF2b"[..]), (b"a\xFF\xF2", b"b")] {
        let (mut client, mut arrival) = session(DECLINE).await;
        client.set_nodelay(true).unwrap();
        SockRef::from(&client).send_out_of_band(urgent).unwrap();
        client.write_all(after).await.unwrap();
        assert_eq!(read(&mut *arrival.line, 2).await, b"ab");
    }
}

#[tokio::test]
async fn a_long_paste_loses_nothing() {
    let text = paste(1_000_000);
    let (mut client, mut arrival) = session(&text[..10_000]).await;
    let (mut output, mut input) = client.split();
    let mut echoed = vec![0; text.len()];
    tokio::join!(
        async { input.write_all(&text[10_000..]).await.unwrap() },
        echo(&mut *arrival.line, text.len(), 1),
        async { output.read_exact(&mut echoed).await.unwrap() },
    );
    assert!(echoed == text);
}

#[tokio::test]
async fn a_client_that_stops_reading_bounds_its_output_and_cannot_hold_up_the_close() {
    let (mut client, mut arrival) = session(DECLINE).await;
    fill(&mut *arrival.line).await;
    client.write_all(b"x").await.unwrap();
    assert_eq!(read(&mut *arrival.line, 1).await, b"x");
    soon(arrival.line.close(true)).await;
}

#[tokio::test]
async fn the_last_output_arrives_even_with_input_unread() {
    let (mut client, mut arrival) = session(DECLINE).await;
    client.write_all(b"never read").await.unwrap();
    write(&mut *arrival.line, b"bye").await;
    tokio::spawn(arrival.line.close(true));
    assert_eq!(rest(&mut client).await, "bye");
}

#[tokio::test]
async fn an_endless_subnegotiation_is_refused_in_words() {
    let (address, _arrivals) = server(Limits::default()).await;
    let mut client = TcpStream::connect(address).await.unwrap();
    client.write_all(&[&b"\xFF\xFA"[..], &[b'x'; 5000]].concat()).await.unwrap();
    expect(&mut client, OFFERS).await;
    assert!(rest(&mut client).await.contains("longer than 1024 bytes"));
}

#[tokio::test]
async fn a_silent_client_gives_way_to_a_newcomer() {
    let (address, mut arrivals) = server(Limits { unsigned: 1, ..Limits::default() }).await;
    let _first = TcpStream::connect(address).await.unwrap();
    let (_arrival, ticket) = soon(arrivals.recv()).await.unwrap();
    expect(&mut TcpStream::connect(address).await.unwrap(), OFFERS).await;
    assert_eq!(soon(ticket.dismissal()).await, goldkey_lines::Refusal::TooManySigningIn);
}

#[tokio::test]
async fn a_refused_client_is_told_why() {
    let (address, _arrivals) = server(Limits { sessions: 0, ..Limits::default() }).await;
    assert_eq!(
        rest(&mut TcpStream::connect(address).await.unwrap()).await,
        "Too many sessions are open. Try again later.\r\n"
    );
}
