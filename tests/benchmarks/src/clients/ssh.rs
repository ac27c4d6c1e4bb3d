//! An SSH client that signs in with a key, and asks for a shell on a VT100.

use std::sync::{Arc, LazyLock};

use russh::client::{self, Config, Handle, Handler, Msg};
use russh::keys::ssh_key::private::Ed25519Keypair;
use russh::keys::{PrivateKey, PrivateKeyWithHashAlg, PublicKeyOrCertificate};
use russh::{Channel, ChannelMsg, Error};
use tokio::io::BufReader;
use tokio::net::TcpStream;

use crate::programs;

/// New in each run, since the keys let their holder in as whoever runs it.
static SECRET: LazyLock<[u8; 32]> = LazyLock::new(|| {
    let mut secret = [0; 32];
    getrandom::fill(&mut secret).expect("the system has random bytes");
    secret
});

static ACCOUNT: LazyLock<String> =
    LazyLock::new(|| programs::output(std::process::Command::new("id").arg("-un")));

pub fn private_key(user: usize) -> PrivateKey {
    let mut seed = *SECRET;
    seed[..8].copy_from_slice(&(user as u64).to_le_bytes());
    Ed25519Keypair::from_seed(&seed).into()
}

pub fn authorized_keys(users: usize) -> String {
    let line = |user| private_key(user).public_key().to_openssh().expect("it is a key") + "\n";
    (0..users).map(line).collect()
}

/// The server is one that this run has started.
struct Trusting;

impl Handler for Trusting {
    type Error = Error;

    async fn check_server_key(&mut self, _: &PublicKeyOrCertificate) -> Result<bool, Error> {
        Ok(true)
    }
}

pub struct Ssh {
    channel: Channel<Msg>,
    _connection: Handle<Trusting>,
}

impl Ssh {
    pub async fn connect(port: u16, user: usize) -> Ssh {
        let connecting = async {
            let stream = TcpStream::connect(("127.0.0.1", port)).await?;
            stream.set_nodelay(true)?;
            // Unbuffered, russh makes three system calls to read a packet.
            let (config, stream) = (Arc::new(Config::default()), BufReader::new(stream));
            let mut connection = client::connect_stream(config, stream, Trusting).await?;
            let key = PrivateKeyWithHashAlg::new(Arc::new(private_key(user)), None);
            let verdict = connection.authenticate_publickey(&*ACCOUNT, key).await?;
            assert!(verdict.success(), "the key of user {user} was refused");
            let channel = connection.channel_open_session().await?;
            channel.request_pty(true, "vt100", 80, 24, 0, 0, &[]).await?;
            channel.request_shell(true).await?;
            Ok::<_, Error>(Ssh { channel, _connection: connection })
        };
        connecting.await.expect("an SSH session opens")
    }

    pub async fn send(&mut self, keys: &[u8]) {
        self.channel.data(keys).await.expect("the line is up");
    }

    pub async fn receive(&mut self, received: &mut Vec<u8>) -> bool {
        let message = self.channel.wait().await;
        if let Some(ChannelMsg::Data { data }) = &message {
            received.extend_from_slice(data);
        }
        message.is_some()
    }
}
