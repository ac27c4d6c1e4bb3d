//! A bare Tokio echo server, which this program becomes when it is given [`ARGUMENT`].
//! It writes each line of its input to every client.

use std::io;
use std::sync::{Arc, Mutex};

use tokio::io::AsyncReadExt;
use tokio::net::TcpListener;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};

use super::{Process, bare};
use crate::clients::Door;

pub const ARGUMENT: &str = "--be-echo-server";

pub fn start() -> (Process, Door) {
    let (process, port) = bare::start(ARGUMENT);
    (process, Door::Echo(port))
}

/// Until the input ends.
pub fn serve() -> io::Result<()> {
    let (runtime, listener) = bare::listen()?;
    let clients = Arc::new(Mutex::new(Vec::new()));
    runtime.spawn(accept(listener, clients.clone()));
    for line in io::stdin().lines() {
        let line = line?;
        for client in clients.lock().expect("nothing panics").iter() {
            client.try_write(line.as_bytes())?;
        }
    }
    Ok(())
}

async fn accept(
    listener: TcpListener,
    clients: Arc<Mutex<Vec<Arc<OwnedWriteHalf>>>>,
) -> io::Result<()> {
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        let (reader, writer) = stream.into_split();
        let writer = Arc::new(writer);
        clients.lock().expect("nothing panics").push(writer.clone());
        tokio::spawn(echo(reader, writer));
    }
}

/// A client has one key on its way at most, so there is always room to write.
async fn echo(mut reader: OwnedReadHalf, writer: Arc<OwnedWriteHalf>) -> io::Result<()> {
    let mut buffer = [0; 64];
    while let length @ 1.. = reader.read(&mut buffer).await? {
        writer.try_write(&buffer[..length])?;
    }
    Ok(())
}
