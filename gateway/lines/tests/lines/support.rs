//! The session's side of a line, for tests to play.

use std::future::poll_fn;
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::dial::Offer;
use goldkey_lines::{Arrival, Line, Received, Ticket, Welcome};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::timeout;

/// For this long, something that must not happen is watched for.
pub const A_WHILE: Duration = Duration::from_millis(400);

/// Fails the test instead of hanging it.
pub async fn soon<T>(future: impl Future<Output = T>) -> T {
    timeout(Duration::from_secs(60), future).await.expect("it never happened")
}

pub type Arrivals = UnboundedReceiver<(Arrival, Ticket)>;

pub fn welcome() -> (Welcome, Arrivals) {
    let (sender, arrivals) = unbounded_channel();
    (Arc::new(move |arrival, ticket| drop(sender.send((arrival, ticket)))), arrivals)
}

pub async fn receive(line: &mut dyn Line, buffer: &mut [u8]) -> Received {
    soon(poll_fn(|cx| line.poll_receive(cx, buffer))).await.unwrap()
}

pub async fn event(line: &mut dyn Line) -> Received {
    receive(line, &mut [0; 64]).await
}

pub async fn read(line: &mut dyn Line, length: usize) -> Vec<u8> {
    let (mut bytes, mut filled) = (vec![0; length], 0);
    while filled < length {
        match receive(line, &mut bytes[filled..]).await {
            Received::Bytes(count) => filled += count,
            other => panic!("{other:?} after {:?}", bytes[..filled].escape_ascii().to_string()),
        }
    }
    bytes
}

pub async fn write(line: &mut dyn Line, mut bytes: &[u8]) {
    while !bytes.is_empty() {
        bytes = &bytes[soon(poll_fn(|cx| line.poll_send(cx, bytes))).await.unwrap()..];
    }
    soon(poll_fn(|cx| line.poll_flush(cx))).await.unwrap();
}

/// Sends until the line takes no more, and gives how much that was.
pub async fn fill(line: &mut dyn Line) -> usize {
    let mut total = 0;
    while let Ok(sent) = timeout(A_WHILE, poll_fn(|cx| line.poll_send(cx, &[b'x'; 4096]))).await {
        total += sent.unwrap();
        assert!(total < 32 << 20, "output has no bound");
    }
    total
}

/// Echoes each byte `times` over, reading nothing while it cannot write, as a session does.
pub async fn echo(line: &mut dyn Line, length: usize, times: usize) {
    for start in (0..length).step_by(1000) {
        let bytes = read(line, (length - start).min(1000)).await;
        write(line, &bytes.repeat(times)).await;
    }
}

/// Printable text in which a lost or swapped piece shows.
pub fn paste(length: usize) -> Vec<u8> {
    (0..).flat_map(|number: u32| format!("{number} ").into_bytes()).take(length).collect()
}

pub async fn read_to_end(line: &mut dyn Line) -> Vec<u8> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 1024]);
    while let Received::Bytes(count) = receive(line, &mut buffer).await {
        bytes.extend_from_slice(&buffer[..count]);
    }
    bytes
}

pub fn offer() -> Offer {
    Offer { terminal: "vt220".to_owned(), rows: 24, columns: 80, utf8: true }
}
