use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use goldkey_lines::Received;
use russh::ChannelMsg;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::sleep;

use crate::ssh::{Server, Shell};
use crate::support::*;

#[tokio::test]
async fn thousands_of_single_keys_are_echoed_xoff_among_them() {
    let mut shell = Server::open().await.shell().await;
    for key in (0..=255).cycle().take(2000) {
        shell.channel.data(&[key][..]).await.unwrap();
        echo(&mut *shell.arrival.line, 1, 1).await;
        let echoed = soon(shell.channel.wait()).await;
        assert!(matches!(echoed, Some(ChannelMsg::Data { data }) if data[..] == [key]));
    }
}

/// The client's window is small and the echo is larger than the paste, so the session is always
/// behind and always needs the window adjustments that share the socket with the paste.
#[tokio::test]
async fn a_long_paste_loses_nothing_and_cannot_deadlock_against_its_echo() {
    for (length, times) in [(1_000_000, 1), (50_000, 8)] {
        let Shell { client: _client, channel, mut arrival } = Server::open().await.shell().await;
        let (mut output, input) = channel.split();
        let (text, mut echoed) = (paste(length), vec![0; length * times]);
        let mut output = Box::pin(output.make_reader());
        let both_ends = async {
            tokio::join!(
                async { input.data(&text[..]).await.unwrap() },
                echo(&mut *arrival.line, length, times),
                async { output.read_exact(&mut echoed).await.unwrap() },
            )
        };
        soon(both_ends).await;
        assert!(
            echoed == text.chunks(1000).flat_map(|part| part.repeat(times)).collect::<Vec<_>>()
        );
    }
}

#[tokio::test]
async fn a_paste_that_is_not_read_is_slowed_while_output_and_resizes_flow() {
    let Shell { client: _client, channel, mut arrival } = Server::open().await.shell().await;
    let (mut output, input) = channel.split();
    let (mut writer, pasted) = (Box::pin(input.make_writer()), Arc::new(AtomicUsize::new(0)));
    let count = pasted.clone();
    tokio::spawn(async move {
        while let Ok(written) = writer.write(&[b'x'; 1024]).await {
            count.fetch_add(written, Ordering::Relaxed);
        }
    });
    sleep(A_WHILE).await;
    input.window_change(100, 30, 0, 0).await.unwrap();
    let (screens, mut shown) = (paste(100_000), vec![0; 100_000]);
    let mut output = Box::pin(output.make_reader());
    let (_, read) =
        tokio::join!(write(&mut *arrival.line, &screens), output.read_exact(&mut shown));
    assert!(read.is_ok() && shown == screens);
    assert!(pasted.load(Ordering::Relaxed) < 64 * 1024);
    assert_eq!(event(&mut *arrival.line).await, Received::Resized { rows: 30, columns: 100 });
}

#[tokio::test]
async fn a_client_that_stops_reading_bounds_its_output_and_delays_nobody() {
    let mut server = Server::open().await;
    let mut stalled = server.shell().await;
    // Nearly all of this is in the client, which queues 100 messages.
    assert!(fill(&mut *stalled.arrival.line).await < 300_000);
    let mut other = server.shell().await;
    other.channel.data(&b"x"[..]).await.unwrap();
    assert_eq!(read(&mut *other.arrival.line, 1).await, b"x");
    soon(stalled.arrival.line.close(true)).await;
}
