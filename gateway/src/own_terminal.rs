//! A session outside any gateway, for a command that runs on the terminal that it was started on.

use std::sync::Arc;

use goldkey_lines::{Arrival, LineKind, local};
use tokio::sync::mpsc::UnboundedReceiver;

use crate::config::LineSetup;
use crate::registry::{Mail, Place, Registry};
use crate::session::{Attached, Console, HardCopy};
use crate::site::Site;

pub async fn attach(arrival: Arrival, site: &Site) -> Attached {
    Attached::new(arrival.line, arrival.declared, &LineSetup::default(), &site.catalog).await
}

/// The place keeps the console's mailbox open, so it must last as long.
pub async fn console(arrival: Arrival, site: &Site) -> (Place, Console) {
    let ((place, mailbox), terminal) = (enter(), attach(arrival, site).await);
    place.set_terminal(terminal.link.definition().name());
    let mut console = Console::new(terminal, site, mailbox);
    console.hard_copy =
        site.hard_copy.as_ref().map(|to| Box::new(HardCopy::new(to, place.session())));
    (place, console)
}

/// The same with no screen: lines on standard input and output.
pub async fn plain_console(site: &Site) -> (Place, Console) {
    let (place, mailbox) = enter();
    (place, Console::plain(site, mailbox).await)
}

fn enter() -> (Place, UnboundedReceiver<Mail>) {
    let (place, mailbox) = Arc::new(Registry::default()).enter(LineKind::Local, String::new());
    place.set_identity(local::identity());
    (place, mailbox)
}
