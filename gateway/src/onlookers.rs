//! Those who see a session's screens besides its user: operators, and the recorder.
//!
//! They are given the [`Screen`] that the user is shown, on which a hidden field never is.

use std::sync::Arc;

use goldkey_engine::channel::Channel;
use goldkey_engine::message::Message;
use goldkey_engine::message::system::operator;
use goldkey_termdb::{Position, Screen, Video, text};
use tokio::sync::watch;

use crate::registry::{Broadcast, Registry};

#[derive(Clone, PartialEq, Eq)]
pub enum Role {
    /// With the operator's name, unless nobody signs in.
    Watcher(Option<String>),
    Recorder,
}

impl Role {
    fn arrival(&self, channel: &Channel) -> Broadcast {
        Broadcast { text: channel.words(self.news(true)), bell: *self != Role::Recorder }
    }

    fn news(&self, has_come: bool) -> Message {
        match (self, has_come) {
            (Role::Watcher(Some(name)), true) => operator::WATCHING.with(name),
            (Role::Watcher(Some(name)), false) => operator::WATCHEND.with(name),
            (Role::Watcher(None), true) => operator::WATCHING_UNNAMED.into(),
            (Role::Watcher(None), false) => operator::WATCHEND_UNNAMED.into(),
            (Role::Recorder, true) => operator::RECORDING.into(),
            (Role::Recorder, false) => operator::RECORDEND.into(),
        }
    }
}

/// The session's end of a [`View`].
pub struct Onlooker {
    role: Role,
    screens: watch::Sender<Option<Screen>>,
}

/// Only the newest screen is kept, so a slow onlooker never delays the user.
pub struct View {
    /// First, so that it has closed by the time the session is told.
    screens: watch::Receiver<Option<Screen>>,
    _seat: Seat,
}

struct Seat {
    registry: Arc<Registry>,
    session: u64,
    role: Role,
}

impl View {
    /// `None` unless the session has signed in: a password may be typed in place of a name.
    pub fn open(registry: &Arc<Registry>, session: u64, role: Role) -> Option<View> {
        let (sender, screens) = watch::channel(None);
        let onlooker = Onlooker { role: role.clone(), screens: sender };
        registry.add_onlooker(session, role.clone(), onlooker)?;
        Some(View { screens, _seat: Seat { registry: registry.clone(), session, role } })
    }

    /// `None` once the session has ended. Cancelling this loses nothing.
    pub async fn next(&mut self) -> Option<Screen> {
        self.screens.changed().await.ok()?;
        self.screens.borrow_and_update().clone()
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.registry.remove_onlooker(self.session, &self.role);
    }
}

/// One session's onlookers. What its methods give is for the user to be told.
#[derive(Default)]
pub struct Audience(Vec<Onlooker>);

impl Audience {
    pub fn add(&mut self, onlooker: Onlooker, channel: &Channel) -> Broadcast {
        let news = onlooker.role.arrival(channel);
        self.0.push(onlooker);
        news
    }

    /// For a user who is back on another line. Watchers come last, and so stay on the screen.
    pub fn introduce(&self, channel: &Channel) -> Vec<Broadcast> {
        let mut roles = Vec::from_iter(self.0.iter().map(|onlooker| &onlooker.role));
        roles.sort_by_key(|role| **role != Role::Recorder);
        roles.into_iter().map(|role| role.arrival(channel)).collect()
    }

    pub fn remove_departed(&mut self, channel: &Channel) -> Vec<Broadcast> {
        let departed = self.0.extract_if(.., |onlooker| onlooker.screens.is_closed());
        let news =
            |it: Onlooker| Broadcast { text: channel.words(it.role.news(false)), bell: false };
        departed.map(news).collect()
    }

    pub fn show(&self, screen: &Screen) {
        self.0.iter().for_each(|onlooker| _ = onlooker.screens.send(Some(screen.clone())));
    }

    /// A broadcast is soon gone, so a mark stays at the bottom right wherever it covers nothing.
    pub fn mark(&self, screen: &mut Screen, columns: u16, channel: &Channel) {
        let is_watched = self.0.iter().any(|onlooker| onlooker.role != Role::Recorder);
        let word = match (is_watched, self.0.is_empty()) {
            (_, true) => return,
            (true, _) => operator::WATCHED,
            (false, _) => operator::RECORDED,
        };
        let mark = format!(" {} ", channel.words(word));
        let row = screen.size().rows - 1;
        let end = screen.cells(row).len().min(columns.into()).saturating_sub(1);
        let Some(start) = end.checked_sub(text::width(&mark)) else { return };
        let at = Position::new(row, start as u16);
        let is_blank = screen.cells(row)[start..end].iter().all(|it| it.character() == Some(' '));
        if is_blank && screen.cursor < at {
            screen.write(at, &mark, Video::REVERSE);
        }
    }
}
