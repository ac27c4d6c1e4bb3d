//! One terminal's visit, from its arrival to its hang-up.

mod attach;
mod barrier;
mod console;
mod farewell;
mod fit;
mod hard_copy;
mod sign_in;
#[cfg(test)]
mod tests;
mod wire;

use std::sync::Arc;

use goldkey_engine::message::system::operator;
use goldkey_engine::message::{Catalog, Message};
use goldkey_engine::status::Failure;
use goldkey_lines::{Admission, Arrival, Identity, LineKind, Refusal, Ticket, Users};
use tokio::time::timeout_at;
use tracing::Instrument;

pub use attach::Attached;
pub use console::{Console, Outcome, describe};
pub use hard_copy::HardCopy;

use crate::acms::System;
use crate::config::LineSetup;
use crate::dcl::CommandLine;
use crate::program::Program;
use crate::registry::{Place, Registry};
use crate::site::Site;
use crate::station::Station;

/// Why a session ended before its work did.
#[derive(Debug, thiserror::Error)]
pub enum End {
    #[error("the terminal hung up")]
    HungUp,
    #[error("the operator left")]
    Left,
    #[error("Goldkey was told to stop")]
    Stopped,
    #[error("{}", .0.text())]
    Refused(Message),
    #[error("{}", farewell::words(&Catalog::default(), .0))]
    Failed(Message),
}

impl End {
    pub fn failed(why: impl ToString) -> End {
        End::Failed(operator::FAILED.with(why.to_string()))
    }
}

impl From<Failure> for End {
    fn from(failure: Failure) -> End {
        End::Failed(failure.message())
    }
}

impl From<Refusal> for End {
    fn from(refusal: Refusal) -> End {
        End::Refused(match refusal {
            Refusal::TooManySigningIn => operator::SIGNINFULL.into(),
            Refusal::TooManySessions => operator::SESSIONSFULL.into(),
            other => operator::FAILED.with(other.to_string()),
        })
    }
}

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
    pub fn acms(&self) -> Option<Arc<System>> {
        match self {
            Work::Menus(system) => Some(system.clone()),
            _ => None,
        }
    }
}

/// What the sessions of one gateway share.
pub struct Shared {
    pub site: Site,
    pub work: Work,
    pub users: Users,
    pub admission: Admission,
    pub registry: Arc<Registry>,
}

/// One listener or serial port, as its sessions see it.
pub struct Door {
    pub shared: Arc<Shared>,
    pub setup: LineSetup,
    pub messages: Catalog,
    pub no_login: bool,
}

impl Door {
    /// A port has no ticket: it waits at its sign-in for ever, and takes no place meanwhile.
    pub async fn session(self: Arc<Self>, arrival: Arrival, ticket: Option<Ticket>) {
        let Arrival { line, kind, peer, declared, identity } = arrival;
        let Shared { site, registry, .. } = &*self.shared;
        let (place, mailbox) = registry.enter(kind, peer);
        let span = tracing::info_span!("session", id = place.session());
        let visit = async {
            let terminal = Attached::new(line, declared, &self.setup, &site.catalog).await;
            place.set_terminal(terminal.link.definition().name());
            let mut console = Console::new(terminal, site, mailbox);
            console.channel().set_messages(self.messages.clone());
            let ended = self.visit(&mut console, &place, identity, ticket).await;
            Box::pin(leave(console, kind, ended)).await;
        };
        visit.instrument(span).await;
    }

    async fn visit(
        &self,
        console: &mut Console,
        place: &Place,
        mut identity: Identity,
        ticket: Option<Ticket>,
    ) -> Result<(), End> {
        let Shared { site, work, users, admission, .. } = &*self.shared;
        if identity == Identity::Unknown && !self.no_login {
            let peer = place.listing().peer;
            let asking =
                sign_in::sign_in(console, users).instrument(tracing::info_span!("sign_in", ?peer));
            identity = Identity::User(match &ticket {
                Some(ticket) => (timeout_at(ticket.sign_in_deadline(), Box::pin(asking)).await)
                    .unwrap_or_else(|_| Err(End::Refused(operator::TIMEOUT.into())))?,
                None => Box::pin(asking).await?,
            });
        }
        let mut ticket = ticket.map_or_else(|| admission.admit(), Ok)?;
        ticket.signed_in()?;
        place.set_identity(identity);
        log_start(place);

        console.signed_in(self.setup.printer);
        console.confirms_leaving = true;
        console.hard_copy =
            site.hard_copy.as_ref().map(|to| Box::new(HardCopy::new(to, place.session())));
        match work {
            Work::Station(station) => station.run(console).await,
            Work::Program(program) => Box::pin(program.run(console, place.listing(), site)).await,
            Work::Hosts(name) => {
                Box::pin(site.hosts.run(console, &place.listing(), name.as_deref())).await
            }
            Work::CommandLine(line) => {
                Box::pin(line.run(console, place.listing(), site, None)).await.map(drop)
            }
            Work::Menus(system) => Box::pin(system.run(console, place.listing(), site)).await,
        }
    }
}

fn log_start(place: &Place) {
    let listing = place.listing();
    let (user, terminal) = (listing.user.unwrap_or_default(), listing.terminal.unwrap_or_default());
    tracing::info!(line = listing.line, peer = ?listing.peer, ?user, ?terminal, "started");
}

async fn leave(console: Console, kind: LineKind, ended: Result<(), End>) {
    match &ended {
        Ok(()) => tracing::info!("ended"),
        Err(end @ End::Failed(_)) => tracing::warn!(why = ?end.to_string(), "ended"),
        Err(end) => tracing::info!(why = ?end.to_string(), "ended"),
    }
    match ended {
        Ok(()) | Err(End::HungUp | End::Left) => console.close(true).await,
        Err(End::Stopped) => console.close_saying(&operator::STOPPED.into(), false).await,
        // On these lines the next session would wipe the screen at once.
        Err(End::Refused(why) | End::Failed(why)) => {
            console.close_saying(&why, matches!(kind, LineKind::Serial | LineKind::Dialled)).await
        }
    }
}
