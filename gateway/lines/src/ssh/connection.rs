//! What one SSH client may ask for.
//!
//! Every channel request is answered, since PuTTY sends nothing more until it is. russh itself
//! refuses what has no method here: other kinds of channel, forwarding and agents.

use std::sync::Arc;

use russh::keys::{Algorithm, HashAlg, PublicKey};
use russh::server::{
    Auth, ChannelOpenHandle, Handler, Msg, PublicKeyOffer, Session, VerifiedPublicKey,
};
use russh::{Channel, ChannelId, Error, MethodKind, MethodSet, Pty, Sig};

use super::Settings;
use super::algorithms::SSH_RSA;
use super::inbox::Inbox;
use super::line::SshLine;
use crate::hints::{self, Encoding};
use crate::{Account, Arrival, Caller, Declared, Identity, LineKind, Ticket, Welcome};

const LONGEST_UNCHECKED_NAME: usize = 32;

pub(super) fn methods(with_keys: bool) -> MethodSet {
    let mut methods = MethodSet::empty();
    if with_keys {
        methods.push(MethodKind::PublicKey);
    }
    methods.push(MethodKind::Password);
    methods
}

/// Whose a key is.
enum Holder {
    User(Account),
    Guest,
}

pub(super) struct Connection {
    caller: Caller,
    settings: Arc<Settings>,
    welcome: Welcome,
    inbox: Arc<Inbox>,
    /// Given to the session when the shell starts.
    ticket: Option<Ticket>,
    identity: Identity,
    has_channel: bool,
    has_pty: bool,
    refused_command: bool,
    declared: Declared,
    encoding: Encoding,
}

impl Connection {
    pub(super) fn new(
        peer: String,
        ticket: Ticket,
        settings: Arc<Settings>,
        welcome: Welcome,
        inbox: Arc<Inbox>,
    ) -> Connection {
        Connection {
            caller: Caller { line: "ssh".into(), peer, address: ticket.source() },
            settings,
            welcome,
            inbox,
            ticket: Some(ticket),
            identity: Identity::Unknown,
            has_channel: false,
            has_pty: false,
            refused_command: false,
            declared: Declared::default(),
            encoding: Encoding::default(),
        }
    }

    fn shell_started(&self) -> bool {
        self.ticket.is_none()
    }

    /// Accepts whoever was `proven`, or anyone at all while sign-in is off.
    async fn decide(&mut self, name: &str, proven: Option<Identity>) -> Auth {
        self.ticket.iter_mut().for_each(Ticket::has_begun);
        let name = name.chars().filter(|c| !c.is_control()).take(LONGEST_UNCHECKED_NAME);
        let unchecked = || Identity::Unchecked(name.collect());
        match proven.or_else(|| self.settings.no_login.then(unchecked)) {
            Some(identity) => {
                self.identity = identity;
                Auth::Accept
            }
            None => self.try_again().await,
        }
    }

    /// A user's own key comes first, if it is also a guest's.
    async fn holder(&self, name: &str, key: &PublicKey, algorithm: &Algorithm) -> Option<Holder> {
        if *algorithm == SSH_RSA && self.settings.legacy.is_none() {
            return None;
        }
        let account = self.settings.sign_in.users().find(name).await;
        let owner = account.filter(|it| it.keys.iter().any(|held| held.is(key.key_data())));
        let is_guest = self.settings.authorized_keys.contains(key);
        owner.map(Holder::User).or(is_guest.then_some(Holder::Guest))
    }

    /// Dropbear asks for no answer and would wait for output, so the channel is closed as well.
    fn refuse_command(&mut self, channel: ChannelId, session: &mut Session) -> Result<(), Error> {
        const STANDARD_ERROR: u32 = 1;
        answer(session, channel, false)?;
        if self.shell_started() || std::mem::replace(&mut self.refused_command, true) {
            return Ok(());
        }
        let reason = "This gateway runs no commands. Connect without one.\r\n";
        session.extended_data(channel, STANDARD_ERROR, reason)?;
        session.exit_status_request(channel, 1)?;
        session.eof(channel)?;
        session.close(channel)
    }

    /// A bare rejection would withdraw the method, leaving no second try after a typo.
    async fn try_again(&self) -> Auth {
        // With no keys to match, a well-stocked agent would only use up the client's attempts.
        // The answer is the same for every name, so that it does not tell who exists.
        let with_keys = !self.settings.authorized_keys.is_empty()
            || self.settings.sign_in.users().anyone_has_keys().await;
        Auth::Reject { proceed_with_methods: Some(methods(with_keys)), partial_success: false }
    }
}

fn answer(session: &mut Session, channel: ChannelId, granted: bool) -> Result<(), Error> {
    if granted { session.channel_success(channel) } else { session.channel_failure(channel) }
}

impl Handler for Connection {
    type Error = Error;

    async fn auth_none(&mut self, name: &str) -> Result<Auth, Error> {
        Ok(self.decide(name, None).await)
    }

    async fn auth_password(&mut self, name: &str, password: &str) -> Result<Auth, Error> {
        if self.settings.no_login {
            return Ok(self.decide(name, None).await);
        }
        self.ticket.iter_mut().for_each(Ticket::has_begun);
        let account = self.settings.sign_in.by_password(&self.caller, name, password).await;
        Ok(self.decide(name, account.map(|account| Identity::User(account.name))).await)
    }

    async fn auth_publickey_offered(
        &mut self,
        name: &str,
        offer: PublicKeyOffer<'_>,
    ) -> Result<Auth, Error> {
        let will_do = self.settings.no_login
            || self.holder(name, offer.public_key, offer.algorithm).await.is_some();
        Ok(if will_do { Auth::Accept } else { self.try_again().await })
    }

    async fn auth_publickey(
        &mut self,
        name: &str,
        key: VerifiedPublicKey<'_>,
    ) -> Result<Auth, Error> {
        let fingerprint = key.public_key.fingerprint(HashAlg::Sha256).to_string();
        let proven = self.holder(name, key.public_key, key.algorithm).await.map(|holder| {
            let (account, identity) = match &holder {
                Holder::User(account) => (Some(account), Identity::User(account.name.clone())),
                Holder::Guest => (None, Identity::Guest(fingerprint.clone())),
            };
            self.settings.sign_in.record(&self.caller, "key", account, Some(&fingerprint));
            identity
        });
        Ok(self.decide(name, proven).await)
    }

    /// The `Channel` is dropped: kept and not read, it would stop the connection once it filled.
    async fn channel_open_session(
        &mut self,
        _: Channel<Msg>,
        reply: ChannelOpenHandle,
        _: &mut Session,
    ) -> Result<(), Error> {
        // Dropping `reply` refuses.
        if !std::mem::replace(&mut self.has_channel, true) {
            reply.accept().await;
        }
        Ok(())
    }

    async fn pty_request(
        &mut self,
        channel: ChannelId,
        terminal: &str,
        columns: u32,
        rows: u32,
        _: u32,
        _: u32,
        modes: &[(Pty, u32)],
        session: &mut Session,
    ) -> Result<(), Error> {
        if self.shell_started() {
            return answer(session, channel, false);
        }
        let mode = |wanted| modes.iter().find(|(mode, _)| *mode == wanted).map(|(_, value)| *value);
        self.has_pty = true;
        self.encoding.iutf8 = mode(Pty::IUTF8).is_some_and(|value| value != 0);
        self.declared = Declared {
            terminal: hints::terminal(terminal),
            window: hints::window(rows, columns),
            utf8: None,
            erase: mode(Pty::VERASE).and_then(hints::erase),
            baud: mode(Pty::TTY_OP_OSPEED).and_then(hints::baud),
        };
        answer(session, channel, true)
    }

    async fn env_request(
        &mut self,
        channel: ChannelId,
        variable: &str,
        value: &str,
        session: &mut Session,
    ) -> Result<(), Error> {
        answer(session, channel, !self.shell_started() && self.encoding.note(variable, value))
    }

    async fn shell_request(
        &mut self,
        channel: ChannelId,
        session: &mut Session,
    ) -> Result<(), Error> {
        let Some(ticket) = self.ticket.take() else { return answer(session, channel, false) };
        answer(session, channel, true)?;
        let arrival = Arrival {
            line: Box::new(SshLine::new(session.handle(), channel, self.inbox.clone())),
            kind: LineKind::Ssh,
            peer: self.caller.peer.clone(),
            declared: Declared { utf8: self.encoding.utf8(), ..std::mem::take(&mut self.declared) },
            identity: self.identity.clone(),
        };
        (self.welcome)(arrival, ticket);
        Ok(())
    }

    async fn window_change_request(
        &mut self,
        channel: ChannelId,
        columns: u32,
        rows: u32,
        _: u32,
        _: u32,
        session: &mut Session,
    ) -> Result<(), Error> {
        if self.shell_started() {
            self.inbox.resize(rows, columns);
        } else {
            self.declared.window = hints::window(rows, columns);
        }
        answer(session, channel, true)
    }

    async fn data(&mut self, _: ChannelId, bytes: &[u8], _: &mut Session) -> Result<(), Error> {
        self.inbox.push(bytes).map_err(|_| {
            tracing::warn!(peer = %self.caller.peer, "too much unread input; disconnecting");
            Error::Disconnect
        })
    }

    fn adjust_window(&mut self, _: ChannelId, _: u32) -> u32 {
        self.inbox.next_window()
    }

    async fn channel_eof(&mut self, _: ChannelId, _: &mut Session) -> Result<(), Error> {
        // As with sshd, a terminal has no end of file: `ssh -tt HOST <keys` still sees the result.
        if !self.has_pty {
            self.inbox.end_input();
        }
        Ok(())
    }

    async fn channel_close(&mut self, _: ChannelId, _: &mut Session) -> Result<(), Error> {
        self.inbox.note_disconnected();
        Ok(())
    }

    async fn exec_request(
        &mut self,
        channel: ChannelId,
        _: &[u8],
        session: &mut Session,
    ) -> Result<(), Error> {
        self.refuse_command(channel, session)
    }

    async fn subsystem_request(
        &mut self,
        channel: ChannelId,
        _: &str,
        session: &mut Session,
    ) -> Result<(), Error> {
        self.refuse_command(channel, session)
    }

    async fn x11_request(
        &mut self,
        channel: ChannelId,
        _: bool,
        _: &str,
        _: &str,
        _: u32,
        session: &mut Session,
    ) -> Result<(), Error> {
        answer(session, channel, false)
    }

    async fn signal(
        &mut self,
        channel: ChannelId,
        _: Sig,
        session: &mut Session,
    ) -> Result<(), Error> {
        answer(session, channel, false)
    }
}
