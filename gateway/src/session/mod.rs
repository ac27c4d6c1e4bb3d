//! One terminal's visit, from its arrival to its hang-up.

mod attach;
mod barrier;
mod console;
mod end;
mod farewell;
mod fit;
mod hard_copy;
mod idle;
mod offer;
mod shared;
mod sign_in;
#[cfg(test)]
mod tests;
mod wire;

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use goldkey_lines::{Arrival, Caller, Identity, Refusal, Ticket};
use serde_json::json;
use tokio::sync::oneshot;
use tracing::Instrument;

pub use attach::Attached;
pub use console::{Console, Fence, Handover, Nowhere, Outcome, describe};
pub use end::End;
pub use farewell::wrap;
pub use hard_copy::HardCopy;
pub use shared::Shared;

use self::end::leave;
use self::offer::Taken;
use crate::acms::System;
use crate::bridge::Hosts;
use crate::config::LineSetup;
use crate::dcl::CommandLine;
use crate::edition::Follower;
use crate::program::Program;
use crate::registry::{Listing, Place};
use crate::station::Station;
use crate::survival::{Owner, Resumed};

/// How long a connection that has lost its place may take to say so.
const LAST_WORD_TIME: Duration = Duration::from_millis(100);

/// What each session runs.
pub enum Work {
    Station(Station),
    Program(Program),
    /// The one named, or else those that the user picks.
    Hosts(Option<String>),
    CommandLine(Box<CommandLine>),
    Menus(Arc<System>),
}

impl Work {
    pub fn kind(&self) -> &'static str {
        match self {
            Work::Station(_) => "a request",
            Work::Program(_) => "a program",
            Work::Hosts(_) => "hosts",
            Work::CommandLine(_) => "the command line",
            Work::Menus(_) => "menus",
        }
    }

    pub fn acms(&self) -> Option<Arc<System>> {
        match self {
            Work::Menus(system) => Some(system.clone()),
            _ => None,
        }
    }
}

/// One listener or serial port, as its sessions see it.
pub struct Door {
    pub shared: Arc<Shared>,
    pub setup: LineSetup,
    pub language: Option<String>,
    pub no_login: bool,
    /// The user that whoever is on this line is taken to be.
    pub user: Option<String>,
    pub idle: Option<Duration>,
}

/// Ready when a reload wants a port back. Only a session that has not signed in gives it up.
pub type Closing = Option<Pin<Box<dyn Future<Output = ()> + Send>>>;

impl Door {
    /// A port has no ticket: it waits at its sign-in for ever, and takes no place meanwhile.
    pub fn session(
        self: Arc<Self>,
        arrival: Arrival,
        ticket: Option<Ticket>,
    ) -> impl Future<Output = ()> {
        self.attend(arrival, ticket, None, None)
    }

    /// Lasts as long as the line does, which may be longer or shorter than the session.
    pub async fn session_on_port(self: Arc<Self>, arrival: Arrival, closing: Closing) {
        let (port, freed) = oneshot::channel();
        tokio::spawn(self.attend(arrival, None, Some(port), closing));
        let _ = freed.await;
    }

    async fn attend(
        self: Arc<Self>,
        arrival: Arrival,
        ticket: Option<Ticket>,
        port: Option<oneshot::Sender<()>>,
        mut closing: Closing,
    ) {
        let Arrival { line, kind, peer, declared, identity } = arrival;
        let Shared { editions, registry, admission, .. } = &*self.shared;
        let mut ticket = ticket.unwrap_or_else(|| admission.admit_port());
        let (place, mailbox) = registry.enter(kind, peer);
        let span = tracing::info_span!("session", id = place.session());
        let visit = async {
            let follower = Follower::new(editions, self.language.as_deref());
            let edition = follower.edition();
            let site = &edition.site;
            let mut terminal = tokio::select! {
                terminal = Attached::new(line, declared, &self.setup, &site.catalog) => terminal,
                () = displacement(&ticket) => return,
                () = closed(&mut closing) => return,
            };
            terminal.port = port;
            place.set_terminal(terminal.link.definition().name());
            let mut console = Console::new(terminal, site, mailbox);
            drop(edition);
            follower.set_messages(&mut console);
            let entering = self.enter(&mut console, &place, identity, &mut ticket, closing);
            let entered = Box::pin(entering).await;
            // One that never got in keeps its place while it closes, so that such lines are bounded.
            let mut ticket = Some(ticket);
            let ended = match entered {
                Ok(owner) => {
                    console.ticket = ticket.take();
                    let ended = self.work(&mut console, &place, owner, follower).await;
                    console.untether();
                    self.record("session_end", place.listing(), ended.as_ref().err());
                    ended
                }
                Err(end) => Err(end),
            };
            let ticket = ticket.filter(Ticket::is_waiting);
            let displaced = async {
                displacement(ticket.as_ref()?).await;
                tokio::time::sleep(LAST_WORD_TIME).await;
                Some(())
            };
            tokio::select! {
                () = Box::pin(leave(console, ended)) => {}
                Some(()) = displaced => {}
            }
        };
        visit.instrument(span).await;
    }

    /// Settles who is there, and takes a place among the sessions.
    async fn enter(
        &self,
        console: &mut Console,
        place: &Place,
        mut identity: Identity,
        ticket: &mut Ticket,
        mut closing: Closing,
    ) -> Result<Option<Owner>, End> {
        let (desk, Listing { line, peer, .. }) = (&self.shared.sign_in, place.listing());
        let caller = Caller { line, peer, address: ticket.source() };
        if let Some(name) = &self.user
            && let Some(account) = desk.by_line(&caller, name).await
        {
            identity = Identity::User(account.name);
        }
        if identity == Identity::Unknown && !self.no_login {
            let dismissal = ticket.dismissal();
            identity = Identity::User(tokio::select! {
                name = sign_in::sign_in(console, desk, &caller, ticket) => name?,
                why = dismissal => return Err(why.into()),
                () = closed(&mut closing) => return Err(End::Closed),
            });
        }
        let survival = &self.shared.survival;
        let owner = Owner::of(&identity).filter(|_| !survival.settings.wait().is_zero());
        let mut admitted = ticket.signed_in(&identity);
        if let (Err(Refusal::TooManyOfUser), Some(owner)) = (admitted, &owner) {
            survival.roster.park_silent(owner).await;
            admitted = ticket.signed_in(&identity);
        }
        let admitted = admitted.map_err(End::from);
        if let Err(end) = &admitted {
            let user = match &identity {
                Identity::User(name) | Identity::Guest(name) => Some(name),
                Identity::Unknown | Identity::Unchecked(_) => None,
            };
            let details = json!({"user": user, "peer": caller.peer, "why": end.to_string()});
            self.shared.audit.record("refused", details);
        }
        admitted?;
        place.set_identity(identity);
        log_start(place);
        self.record("session_start", place.listing(), None);
        Ok(owner)
    }

    /// Says whether the line is still this session's.
    async fn take_up(
        &self,
        console: &mut Console,
        place: &Place,
        owner: Owner,
    ) -> Result<bool, End> {
        let (Shared { survival, registry, audit, .. }, listing) = (&*self.shared, place.listing());
        let Listing { session, user, peer, .. } = &listing;
        let record = |from: Option<u64>| {
            let details = json!({"session": session, "user": user, "peer": peer, "resumed": from});
            audit.record("session_resume", details);
            let Resumed { waiting, saved } = &survival.resumed;
            from.map_or(saved, |_| waiting).fetch_add(1, Relaxed);
        };
        let claimed = match offer::offer(console, survival, &owner, &listing).await? {
            Taken::Nothing => None,
            Taken::Saved(claimed) => Some(claimed).inspect(|_| record(None)),
            Taken::Running(other) => {
                record(Some(other));
                registry.find(other).into_iter().for_each(|it| self.start_recording(it));
                return Ok(false);
            }
        };
        console.tether((survival, registry), (*session, owner), claimed);
        Ok(true)
    }

    /// If this line is recorded, so is whichever session it ends up in.
    fn start_recording(&self, listing: Listing) {
        let Shared { registry, recordings, .. } = &*self.shared;
        if self.setup.record && recordings.start(registry, listing.clone()) {
            self.record("record_start", listing, None);
        }
    }

    fn record(&self, event: &str, listing: Listing, end: Option<&End>) {
        let Listing { session, user, identity, line, peer, .. } = listing;
        let details = json!({
            "session": session, "user": user, "identity": identity, "line": line, "peer": peer,
            "why": end.map(End::to_string),
        });
        self.shared.audit.record(event, details);
    }

    async fn work(
        &self,
        console: &mut Console,
        place: &Place,
        owner: Option<Owner>,
        mut follower: Follower<'_>,
    ) -> Result<(), End> {
        console.signed_in(self.setup.printer, self.idle);
        if let Some(owner) = owner
            && !Box::pin(self.take_up(console, place, owner)).await?
        {
            return Ok(());
        }
        self.start_recording(place.listing());
        console.confirms_leaving = true;
        follower.catch_up(console);
        let (edition, follower) = (follower.edition(), &mut follower);
        let hard_copy = edition.site.hard_copy.as_ref();
        console.hard_copy = hard_copy.map(|to| Box::new(HardCopy::new(to, place.session())));
        let running: Pin<Box<dyn Future<Output = _> + Send>> = match &edition.work {
            Work::Station(_) => Box::pin(Station::run(console, follower)),
            Work::Hosts(_) => Box::pin(Hosts::run(console, place.listing(), follower)),
            Work::CommandLine(_) => {
                Box::pin(CommandLine::serve(console, place.listing(), follower))
            }
            Work::Menus(_) => Box::pin(System::run(console, place.listing(), follower)),
            Work::Program(program) => {
                return Box::pin(program.run(console, place.listing(), &edition.site)).await;
            }
        };
        // So that it is freed once the session has moved on from it.
        drop(edition);
        running.await
    }
}

async fn closed(closing: &mut Closing) {
    match closing {
        Some(closing) => closing.await,
        None => std::future::pending().await,
    }
}

/// Ready if the connection loses its place among those signing in.
async fn displacement(ticket: &Ticket) {
    if ticket.dismissal().await != Refusal::TooManySigningIn {
        std::future::pending().await
    }
}

fn log_start(place: &Place) {
    let listing = place.listing();
    let (user, terminal) = (listing.user.unwrap_or_default(), listing.terminal.unwrap_or_default());
    tracing::info!(line = listing.line, peer = ?listing.peer, ?user, ?terminal, "started");
}
