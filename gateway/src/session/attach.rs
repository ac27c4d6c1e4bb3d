//! Finds out what terminal is on a line.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use goldkey_lines::{Declared, Line};
use goldkey_termdb::{Catalog, Definition, Inquiry, Link, LinkSettings, Size};
use tokio::sync::oneshot;

use super::Nowhere;
use super::wire::{self, Wire};
use crate::config::LineSetup;
use crate::monitoring::Tally;

/// A terminal of known type on its line.
pub struct Attached {
    pub wire: Wire,
    pub link: Link,
    pub window: Option<Size>,
    /// How long a screenful takes on this line.
    screen_time: Duration,
    /// Dropped with the line, which tells a port to start its next session.
    pub port: Option<oneshot::Sender<()>>,
}

impl Attached {
    /// The type is the line's setting, else what the client declares, else what the terminal says.
    pub async fn new(
        line: Box<dyn Line>,
        declared: Declared,
        setup: &LineSetup,
        catalog: &Catalog,
    ) -> Attached {
        let mut wire = Wire::new(line);
        wire.tally = setup.meter.clone().map(Tally::new);
        let mut settings = LinkSettings {
            baud: if setup.hunts { declared.baud } else { setup.link.baud },
            utf8: declared.utf8,
            erase: setup.link.erase.or(declared.erase),
            window: declared.window.and_then(|(rows, columns)| Size::reported(rows, columns)),
            ..setup.link.clone()
        };
        let known = setup.terminal.clone().or_else(|| catalog.find(declared.terminal.as_ref()?));
        let (definition, typed) = match known {
            Some(definition) => (definition, Vec::new()),
            None => Box::pin(ask(&mut wire, &settings, catalog)).await,
        };
        settings.window = wire.resized.take().or(settings.window);
        let speed = settings.baud.map(|baud| baud / 10).into_iter().chain(settings.rate).min();
        let screen_time =
            speed.map_or(Duration::ZERO, |speed| Duration::from_secs(2000) / speed.max(30));
        let window = settings.window;
        let mut link = Link::new(definition, settings);
        link.receive(wire::now(), &typed);
        Attached { wire, link, window, screen_time, port: None }
    }

    /// One of the same type and size, on no line.
    pub fn stand_in(&self) -> Attached {
        let (wire, window) = (Wire::new(Box::new(Nowhere)), self.window);
        let settings = LinkSettings { window, ..LinkSettings::default() };
        let mut link = Link::new(self.link.definition().clone(), settings);
        link.inherit(&self.link);
        Attached { wire, link, window, screen_time: Duration::ZERO, port: None }
    }

    pub async fn close(self, clear: bool, success: bool) {
        self.wire.close(self.link, clear, success, self.screen_time).await;
    }
}

/// Also gives what was typed meanwhile.
async fn ask(
    wire: &mut Wire,
    settings: &LinkSettings,
    catalog: &Catalog,
) -> (Arc<Definition>, Vec<u8>) {
    let mut inquiry = Inquiry::new(wire::now(), settings);
    poll_fn(|cx| {
        wire.exchange(cx, &mut inquiry);
        while let Some(deadline) = inquiry.deadline().filter(|_| wire.is_hung_up()) {
            inquiry.handle_timeout(deadline);
        }
        inquiry.outcome(catalog).map_or(Poll::Pending, Poll::Ready)
    })
    .await
}
