//! An SSH client, offered as a plain socket.

use std::net::SocketAddr;
use std::os::unix::net::UnixStream;
use std::sync::Arc;

use russh::client;
use russh::keys::PublicKeyOrCertificate;

struct Trusting;

impl client::Handler for Trusting {
    type Error = russh::Error;

    async fn check_server_key(&mut self, _: &PublicKeyOrCertificate) -> Result<bool, Self::Error> {
        Ok(true)
    }
}

pub fn connect(
    address: SocketAddr,
    user: &str,
    password: Option<&str>,
    terminal: &str,
) -> UnixStream {
    let (ours, theirs) = UnixStream::pair().unwrap();
    let (user, password, terminal) =
        (user.to_owned(), password.map(String::from), terminal.to_owned());
    let carry = async move {
        let config = Arc::new(client::Config { nodelay: true, ..Default::default() });
        let mut client = client::connect(config, address, Trusting).await.unwrap();
        let verdict = match password {
            Some(password) => client.authenticate_password(user, password).await,
            None => client.authenticate_none(user).await,
        };
        if !verdict.unwrap().success() {
            return;
        }
        let channel = client.channel_open_session().await.unwrap();
        channel.request_pty(false, &terminal, 80, 24, 0, 0, &[]).await.unwrap();
        channel.request_shell(false).await.unwrap();
        theirs.set_nonblocking(true).unwrap();
        let (mut from_test, mut to_test) =
            tokio::net::UnixStream::from_std(theirs).unwrap().into_split();
        let (mut from_gateway, mut to_gateway) = tokio::io::split(channel.into_stream());
        tokio::select! {
            _ = tokio::io::copy(&mut from_test, &mut to_gateway) => {}
            _ = tokio::io::copy(&mut from_gateway, &mut to_test) => {}
        }
    };
    std::thread::spawn(|| {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(carry)
    });
    ours
}
