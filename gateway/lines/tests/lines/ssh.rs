use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::ssh::{self, AuthorizedKeys, HostKey, Settings};
use goldkey_lines::{
    Admission, Arrival, Audit, Declared, Identity, Limits, Received, SignIn, Users,
};
use russh::client::{self, Handle, Msg};
use russh::keys::{HashAlg, PrivateKeyWithHashAlg, PublicKeyOrCertificate};
use russh::{Channel, ChannelMsg, Pty};
use tempfile::{TempDir, tempdir};
use tokio::io::AsyncReadExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;

use crate::keys::{key, public_key};
use crate::support::*;
use crate::users::account;

pub struct Trusting;

impl client::Handler for Trusting {
    type Error = russh::Error;

    async fn check_server_key(&mut self, _: &PublicKeyOrCertificate) -> Result<bool, Self::Error> {
        Ok(true)
    }
}

pub struct Server {
    address: SocketAddr,
    arrivals: Arrivals,
    listening: JoinHandle<()>,
    state: TempDir,
}

pub struct Shell {
    pub client: Handle<Trusting>,
    pub channel: Channel<Msg>,
    pub arrival: Arrival,
}

impl Server {
    pub async fn open() -> Server {
        Server::start(true, Limits::default()).await
    }

    async fn start(no_login: bool, limits: Limits) -> Server {
        let state = tempdir().unwrap();
        let settings = Settings {
            host_key: HostKey::load_or_create(state.path()).unwrap(),
            legacy: None,
            sign_in: SignIn::new(Users::at(state.path()), Audit::at(state.path())),
            authorized_keys: Arc::new(AuthorizedKeys::parse("keys", &public_key(1)).unwrap()),
            no_login,
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let (welcome, arrivals) = welcome();
        let listening =
            tokio::spawn(ssh::serve(listener, settings, Admission::new(limits), welcome));
        Server { address, arrivals, listening, state }
    }

    async fn connect(&self) -> Handle<Trusting> {
        // The window is as small as Dropbear's.
        let config = client::Config { nodelay: true, window_size: 24_576, ..Default::default() };
        soon(client::connect(Arc::new(config), self.address, Trusting)).await.unwrap()
    }

    async fn channel(&self) -> (Handle<Trusting>, Channel<Msg>) {
        let mut client = self.connect().await;
        assert!(client.authenticate_none("an\x1bn\n").await.unwrap().success());
        let channel = client.channel_open_session().await.unwrap();
        (client, channel)
    }

    async fn start_shell(&mut self, channel: &mut Channel<Msg>) -> Arrival {
        channel.request_shell(true).await.unwrap();
        assert!(granted(channel).await);
        soon(self.arrivals.recv()).await.unwrap().0
    }

    pub async fn shell(&mut self) -> Shell {
        let (client, mut channel) = self.channel().await;
        let arrival = self.start_shell(&mut channel).await;
        Shell { client, channel, arrival }
    }

    async fn identity(&mut self, client: &Handle<Trusting>) -> Identity {
        self.start_shell(&mut client.channel_open_session().await.unwrap()).await.identity
    }
}

async fn granted(channel: &mut Channel<Msg>) -> bool {
    match soon(channel.wait()).await {
        Some(ChannelMsg::Success) => true,
        Some(ChannelMsg::Failure) => false,
        other => panic!("{other:?} is no answer"),
    }
}

#[tokio::test]
async fn a_password_can_be_tried_again_after_a_typo() {
    let mut server = Server::start(false, Limits::default()).await;
    Users::at(server.state.path()).add(account("Ann", "secret")).unwrap();
    let mut client = server.connect().await;
    assert!(!client.authenticate_none("ann").await.unwrap().success());
    match client.authenticate_password("ann", "secert").await.unwrap() {
        client::AuthResult::Failure { remaining_methods, .. } => {
            assert!(remaining_methods.contains(&russh::MethodKind::Password));
        }
        client::AuthResult::Success => panic!("the wrong password was taken"),
    }
    assert!(client.authenticate_password("ann", "secret").await.unwrap().success());
    assert_eq!(server.identity(&client).await, Identity::User("Ann".into()));
}

#[tokio::test]
async fn an_authorized_key_is_a_guest_even_under_a_users_name() {
    let mut server = Server::start(false, Limits::default()).await;
    Users::at(server.state.path()).add(account("ann", "secret")).unwrap();
    let mut client = server.connect().await;
    for (seed, authorized) in [(2, false), (1, true)] {
        let key = PrivateKeyWithHashAlg::new(Arc::new(key(seed)), None);
        assert_eq!(client.authenticate_publickey("ann", key).await.unwrap().success(), authorized);
    }
    let fingerprint = key(1).fingerprint(HashAlg::Sha256).to_string();
    assert_eq!(server.identity(&client).await, Identity::Guest(fingerprint));
}

#[tokio::test]
async fn a_users_own_key_proves_that_user_and_no_other() {
    let mut server = Server::start(false, Limits::default()).await;
    let (users, mut ann) = (Users::at(server.state.path()), account("Ann", "secret"));
    ann.add_key(public_key(2).try_into().unwrap());
    users.add(ann).unwrap();
    users.add(account("bob", "secret")).unwrap();
    let mut client = server.connect().await;
    for (name, is_theirs) in [("bob", false), ("ANN", true)] {
        let key = PrivateKeyWithHashAlg::new(Arc::new(key(2)), None);
        assert_eq!(client.authenticate_publickey(name, key).await.unwrap().success(), is_theirs);
    }
    assert_eq!(server.identity(&client).await, Identity::User("Ann".into()));
}

#[tokio::test]
async fn a_shell_without_a_pty_declares_nothing_and_ends_with_its_input() {
    let mut shell = Server::open().await.shell().await;
    assert_eq!(shell.arrival.identity, Identity::Unchecked("ann".into()));
    assert_eq!(shell.arrival.declared, Declared::default());
    shell.channel.data(&b"last"[..]).await.unwrap();
    shell.channel.eof().await.unwrap();
    assert_eq!(read(&mut *shell.arrival.line, 4).await, b"last");
    assert_eq!(event(&mut *shell.arrival.line).await, Received::HungUp);
}

#[tokio::test]
async fn a_pty_declares_the_terminal_and_lasts_until_the_channel_closes() {
    let mut server = Server::open().await;
    let (_client, mut channel) = server.channel().await;
    let modes = [(Pty::VERASE, 8), (Pty::IUTF8, 0), (Pty::TTY_OP_OSPEED, 9600)];
    channel.request_pty(true, "vt220", 132, 24, 0, 0, &modes).await.unwrap();
    assert!(granted(&mut channel).await);
    channel.set_env(true, "LANG", "en_GB.UTF-8").await.unwrap();
    assert!(granted(&mut channel).await);
    let mut arrival = server.start_shell(&mut channel).await;
    let expected = Declared {
        terminal: Some("vt220".into()),
        window: Some((24, 132)),
        utf8: Some(true),
        erase: Some(8),
        baud: Some(9600),
    };
    assert_eq!(arrival.declared, expected);
    channel.eof().await.unwrap();
    channel.window_change(80, 25, 0, 0).await.unwrap();
    assert_eq!(event(&mut *arrival.line).await, Received::Resized { rows: 25, columns: 80 });
    channel.close().await.unwrap();
    assert_eq!(event(&mut *arrival.line).await, Received::HungUp);
}

#[tokio::test]
async fn everything_but_one_shell_is_answered_with_a_refusal() {
    let mut server = Server::open().await;
    let (client, mut channel) = server.channel().await;
    channel.request_x11(true, false, "MIT-MAGIC-COOKIE-1", "00", 0).await.unwrap();
    channel.agent_forward(true).await.unwrap();
    channel.set_env(true, "PATH", "/").await.unwrap();
    for _ in 0..3 {
        assert!(!granted(&mut channel).await);
    }
    let _arrival = server.start_shell(&mut channel).await;
    channel.request_shell(true).await.unwrap();
    channel.exec(true, "true").await.unwrap();
    channel.request_subsystem(true, "sftp").await.unwrap();
    for _ in 0..3 {
        assert!(!granted(&mut channel).await);
    }
    assert!(client.channel_open_session().await.is_err());
    let port = server.address.port().into();
    assert!(client.channel_open_direct_tcpip("127.0.0.1", port, "127.0.0.1", 1).await.is_err());
    assert!(client.tcpip_forward("127.0.0.1", 0).await.is_err());
}

#[tokio::test]
async fn a_command_is_refused_even_to_a_client_that_asks_for_no_answer() {
    let (_client, mut channel) = Server::open().await.channel().await;
    channel.exec(false, "true").await.unwrap();
    assert!(matches!(
        soon(channel.wait()).await,
        Some(ChannelMsg::ExtendedData { data, .. }) if data.starts_with(b"This gateway runs no")
    ));
    assert!(matches!(channel.wait().await, Some(ChannelMsg::ExitStatus { exit_status: 1 })));
}

#[tokio::test]
async fn closing_delivers_the_last_output_and_an_exit_status() {
    for (success, status) in [(true, 0), (false, 1)] {
        let Shell { client: _client, mut channel, mut arrival } =
            Server::open().await.shell().await;
        write(&mut *arrival.line, b"bye").await;
        tokio::spawn(arrival.line.close(success));
        assert!(matches!(channel.wait().await, Some(ChannelMsg::Data { data }) if data == "bye"));
        assert!(matches!(
            channel.wait().await,
            Some(ChannelMsg::ExitStatus { exit_status }) if exit_status == status
        ));
    }
}

#[tokio::test]
async fn either_end_going_away_hangs_up_the_other() {
    let mut server = Server::open().await;
    let mut shell = server.shell().await;
    drop(shell.arrival);
    assert!(soon(shell.channel.wait()).await.is_none());
    let mut shell = server.shell().await;
    shell.client.disconnect(russh::Disconnect::ByApplication, "", "").await.unwrap();
    assert_eq!(event(&mut *shell.arrival.line).await, Received::HungUp);
}

#[tokio::test]
async fn the_sign_in_deadline_holds_until_a_shell_starts() {
    let limits = Limits { sign_in_time: Duration::from_secs(3), ..Limits::default() };
    let mut server = Server::start(true, limits).await;
    let mut shell = server.shell().await;
    let (_client, mut without_shell) = server.channel().await;
    let mut silent = TcpStream::connect(server.address).await.unwrap();
    assert!(soon(without_shell.wait()).await.is_none());
    soon(silent.read_to_end(&mut Vec::new())).await.unwrap();
    shell.channel.data(&b"x"[..]).await.unwrap();
    assert_eq!(read(&mut *shell.arrival.line, 1).await, b"x");
}

#[tokio::test]
async fn a_connection_outlives_its_listener() {
    let mut server = Server::open().await;
    let mut shell = server.shell().await;
    server.listening.abort();
    assert!(server.listening.await.unwrap_err().is_cancelled());
    shell.channel.data(&b"x"[..]).await.unwrap();
    assert_eq!(read(&mut *shell.arrival.line, 1).await, b"x");
}

#[tokio::test]
async fn a_refused_client_is_told_why_in_a_packet() {
    let server = Server::start(true, Limits { unsigned: 0, ..Limits::default() }).await;
    let mut bytes = Vec::new();
    let mut stream = TcpStream::connect(server.address).await.unwrap();
    soon(stream.read_to_end(&mut bytes)).await.unwrap();
    let packet = bytes.strip_prefix(b"SSH-2.0-Goldkey\r\n").unwrap();
    assert_eq!((packet.len() % 8, usize::from(packet[3])), (0, packet.len() - 4));
    assert_eq!(packet[5..10], [1, 0, 0, 0, 12]);
    assert!(packet[14..].starts_with(b"Too many connections"));
}
