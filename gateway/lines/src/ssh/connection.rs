//! What one SSH client may ask for.
//!
//! Every channel request is answered, since PuTTY sends nothing more until it is. russh itself
//! refuses what has no method here: other kinds of channel, forwarding and agents.

use std::sync::Arc;

use russh::keys::HashAlg;
use russh::server::{
    Auth, ChannelOpenHandle, Handler, Msg, PublicKeyOffer, Session, VerifiedPublicKey,
};
use russh::{Channel, ChannelId, Error, MethodKind, MethodSet, Pty, Sig};

use super::Settings;
use super::inbox::Inbox;
use super::line::SshLine;
use crate::hints::{self, Encoding};
use crate::{Arrival, Declared, Identity, LineKind, Ticket, Welcome};

const LONGEST_UNCHECKED_NAME: usize = 32;

pub(super) fn methods(settings: &Settings) -> MethodSet {
    let mut methods = MethodSet::empty();
    // With no keys to match, a well-stocked agent would only use up the client's attempts.
    if !settings.authorized_keys.is_empty() {
        methods.push(MethodKind::PublicKey);
    }
    methods.push(MethodKind::Password);
    methods
}

pub(super) struct Connection {
    peer: String,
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
            peer,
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
    fn decide(&mut self, name: &str, proven: Option<Identity>) -> Auth {
        let name = name.chars().filter(|c| !c.is_control()).take(LONGEST_UNCHECKED_NAME);
        let unchecked = || Identity::Unchecked(name.collect());
        match proven.or_else(|| self.settings.no_login.then(unchecked)) {
            Some(identity) => {
                self.identity = identity;
                Auth::Accept
            }
            None => self.try_again(),
        }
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
    fn try_again(&self) -> Auth {
        Auth::Reject { proceed_with_methods: Some(methods(&self.settings)), partial_success: false }
    }
}

fn answer(session: &mut Session, channel: ChannelId, granted: bool) -> Result<(), Error> {
    if granted { session.channel_success(channel) } else { session.channel_failure(channel) }
}

impl Handler for Connection {
    type Error = Error;

    async fn auth_none(&mut self, name: &str) -> Result<Auth, Error> {
        Ok(self.decide(name, None))
    }

    async fn auth_password(&mut self, name: &str, password: &str) -> Result<Auth, Error> {
        if self.settings.no_login {
            return Ok(self.decide(name, None));
        }
        let user = self.settings.users.verify(name, password).await;
        if user.is_none() {
            // Without the name, which is now and then a password typed in the wrong place.
            tracing::info!(peer = %self.peer, "wrong name or password");
        }
        Ok(self.decide(name, user.map(Identity::User)))
    }

    async fn auth_publickey_offered(
        &mut self,
        _: &str,
        offer: PublicKeyOffer<'_>,
    ) -> Result<Auth, Error> {
        let will_do =
            self.settings.no_login || self.settings.authorized_keys.contains(offer.public_key);
        Ok(if will_do { Auth::Accept } else { self.try_again() })
    }

    async fn auth_publickey(
        &mut self,
        name: &str,
        key: VerifiedPublicKey<'_>,
    ) -> Result<Auth, Error> {
        let guest = || Identity::Guest(key.public_key.fingerprint(HashAlg::Sha256).to_string());
        Ok(self.decide(name, self.settings.authorized_keys.contains(key.public_key).then(guest)))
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
            peer: self.peer.clone(),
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
            tracing::warn!(peer = %self.peer, "too much unread input; disconnecting");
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
