//! The SSH client.

mod line;
mod trust;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use goldkey_lines::dial::{HostLine, Offer};
use russh::client::{self, AuthResult, Handle, KeyboardInteractiveAuthResponse as Reply};
use russh::keys::{self, PrivateKey, PrivateKeyWithHashAlg, PublicKeyOrCertificate};
use russh::{MethodKind, Preferred, Pty};
use tokio::net::TcpStream;

use self::line::SshLine;
use self::trust::Trust;
use super::{Error, ErrorKind, Options};

/// Rounds of a keyboard-interactive sign-in. Some are empty, and one asks for the password.
const ROUNDS: usize = 4;

/// Kept apart from [`Error`], so that russh is no part of our interface.
#[derive(Debug)]
enum Failure {
    Ssh(russh::Error),
    Ours(Error),
}

impl From<russh::Error> for Failure {
    fn from(error: russh::Error) -> Failure {
        Failure::Ssh(error)
    }
}

struct Checker(Trust);

impl client::Handler for Checker {
    type Error = Failure;

    async fn check_server_key(&mut self, key: &PublicKeyOrCertificate) -> Result<bool, Failure> {
        // We ask for no certificate.
        let PublicKeyOrCertificate::PublicKey { key, .. } = key else { return Ok(false) };
        self.0.check(key).map(|()| true).map_err(Failure::Ours)
    }
}

pub(super) async fn connect(
    user: Option<&str>,
    host: &str,
    port: u16,
    offer: &Offer,
    options: &Options,
) -> Result<Box<dyn HostLine>, Error> {
    let failed = |cause: &dyn Display| {
        Error::new(ErrorKind::Connect, format!("cannot connect to {host}, port {port}: {cause}"))
    };
    let own_name = || std::env::var("USER").or_else(|_| std::env::var("LOGNAME"));
    let user = user.map_or_else(|| own_name().unwrap_or("guest".into()), String::from);
    let identity = options.identity.as_deref().map(read_identity).transpose()?;

    let stream = TcpStream::connect((host, port)).await.map_err(|cause| failed(&cause))?;
    let peer = stream.set_nodelay(true).and_then(|()| stream.peer_addr());
    let is_loopback = peer.map_err(|cause| failed(&cause))?.ip().to_canonical().is_loopback();
    let trust = Trust::load(host, port, is_loopback, options)?;
    let mut preferred = Preferred::default();
    preferred.key.to_mut().sort_by_key(|algorithm| !trust.knows(algorithm));
    let config = Arc::new(client::Config { preferred, ..Default::default() });

    let opening = async {
        let mut handle = client::connect_stream(config, stream, Checker(trust)).await?;
        sign_in(&mut handle, &user, identity, options.password.as_deref()).await?;
        let channel = handle.channel_open_session().await?;
        let (rows, columns) = (offer.rows.into(), offer.columns.into());
        let modes = [(Pty::IUTF8, offer.utf8.into())];
        channel.request_pty(true, &offer.terminal, columns, rows, 0, 0, &modes).await?;
        channel.request_shell(true).await?;
        Ok(SshLine::new(handle, channel))
    };
    match opening.await {
        Ok(line) => Ok(Box::new(line)),
        Err(Failure::Ours(error)) => Err(error),
        Err(Failure::Ssh(cause)) => Err(failed(&format!("SSH failed: {cause}"))),
    }
}

fn read_identity(path: &Path) -> Result<PrivateKey, Error> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::file("read", path, cause))?;
    let text = text.trim_start_matches('\u{FEFF}').trim();
    if PrivateKey::from_openssh(text).is_ok_and(|key| key.is_encrypted()) {
        return Err(Error::file("use", path, "it has a passphrase; make a key without one"));
    }
    keys::decode_secret_key(text, None).map_err(|cause| {
        Error::file("use", path, format!("it is not a private key that we can read ({cause})"))
    })
}

/// Tries `none`, then the key, then the password.
async fn sign_in(
    handle: &mut Handle<Checker>,
    user: &str,
    identity: Option<PrivateKey>,
    password: Option<&str>,
) -> Result<(), Failure> {
    let why = match (&identity, password) {
        (None, None) => "give --identity, --password-file or --password-env",
        (Some(_), None) => "the key was refused",
        (None, Some(_)) => "the password was refused",
        (Some(_), Some(_)) => "the key and the password were refused",
    };
    let mut verdict = handle.authenticate_none(user).await?;
    if let Some(key) = identity.filter(|_| !verdict.success()) {
        let is_rsa = key.algorithm().is_rsa();
        let hash = if is_rsa { handle.best_supported_rsa_hash().await?.flatten() } else { None };
        let key = PrivateKeyWithHashAlg::new(Arc::new(key), hash);
        verdict = handle.authenticate_publickey(user, key).await?;
    }
    let AuthResult::Failure { remaining_methods: methods, .. } = verdict else { return Ok(()) };
    let is_in = match password {
        Some(password) if methods.contains(&MethodKind::Password) => {
            handle.authenticate_password(user, password).await?.success()
        }
        Some(password) if methods.contains(&MethodKind::KeyboardInteractive) => {
            answer_prompt(handle, user, password).await?
        }
        _ => false,
    };
    let methods = Vec::from_iter(methods.iter().map(<&str>::from)).join(", ");
    let refusal = format!("cannot sign in as {user}: {why} (the host takes {methods})");
    is_in.then_some(()).ok_or_else(|| Failure::Ours(Error::new(ErrorKind::SignIn, refusal)))
}

/// Gives the password to the first hidden prompt, and to no other.
async fn answer_prompt(
    handle: &mut Handle<Checker>,
    user: &str,
    password: &str,
) -> Result<bool, russh::Error> {
    let mut password = Some(password.to_owned());
    let mut reply = handle.authenticate_keyboard_interactive_start(user, None).await?;
    for _ in 0..ROUNDS {
        let Reply::InfoRequest { prompts, .. } = &reply else { break };
        let answers = prompts.iter().map(|prompt| password.take_if(|_| !prompt.echo));
        let Some(answers) = answers.collect() else { break };
        reply = handle.authenticate_keyboard_interactive_respond(answers).await?;
    }
    Ok(matches!(reply, Reply::Success))
}
