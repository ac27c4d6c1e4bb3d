//! A bare russh echo server, which this program becomes when it is given [`ARGUMENT`].
//! It shows what SSH itself costs. It writes each line of its input to every client.

use std::io;
use std::sync::{Arc, Mutex};

use russh::server::{
    Auth, ChannelOpenHandle, Config, Handle, Handler, Msg, Session, VerifiedPublicKey, run_stream,
};
use russh::{Channel, ChannelId, Error};
use tokio::io::BufReader;
use tokio::net::TcpListener;

use super::{Process, bare};
use crate::clients::{Door, private_key};

pub const ARGUMENT: &str = "--be-ssh-echo-server";

pub fn start() -> (Process, Door) {
    let (process, port) = bare::start(ARGUMENT);
    (process, Door::SshEcho(port))
}

/// Until the input ends.
pub fn serve() -> io::Result<()> {
    let (runtime, listener) = bare::listen()?;
    let echo = Echo::default();
    runtime.spawn(accept(listener, echo.clone()));
    for line in io::stdin().lines() {
        let line = line?;
        for (handle, channel) in echo.clients.lock().expect("nothing panics").iter() {
            runtime.block_on(handle.data(*channel, line.clone())).expect("the line is up");
        }
    }
    Ok(())
}

async fn accept(listener: TcpListener, echo: Echo) -> io::Result<()> {
    let config = Arc::new(Config { keys: vec![private_key(0)], ..Config::default() });
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        tokio::spawn(run_stream(config.clone(), BufReader::new(stream), echo.clone()));
    }
}

#[derive(Clone, Default)]
struct Echo {
    clients: Arc<Mutex<Vec<(Handle, ChannelId)>>>,
}

impl Handler for Echo {
    type Error = Error;

    async fn auth_publickey(&mut self, _: &str, _: VerifiedPublicKey<'_>) -> Result<Auth, Error> {
        Ok(Auth::Accept)
    }

    async fn channel_open_session(
        &mut self,
        channel: Channel<Msg>,
        reply: ChannelOpenHandle,
        session: &mut Session,
    ) -> Result<(), Error> {
        self.clients.lock().expect("nothing panics").push((session.handle(), channel.id()));
        reply.accept().await;
        Ok(())
    }

    async fn data(
        &mut self,
        to: ChannelId,
        keys: &[u8],
        session: &mut Session,
    ) -> Result<(), Error> {
        session.data(to, keys.to_vec())
    }
}
