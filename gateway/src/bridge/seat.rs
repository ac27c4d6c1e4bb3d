//! One user at a host: typing, or watching.

use std::process::ExitStatus;
use std::time::Duration;

use goldkey_engine::message::Message;
use goldkey_engine::message::system::bridge;
use goldkey_lines::Audit;
use goldkey_termdb::Key;
use serde_json::json;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};

use super::attention::{Attention, Order};
use super::connection::{Connection, State};
use super::floor::Floor;
use crate::registry::Listing;
use crate::session::{Console, End, Outcome};

/// Short, because ESC is a key of its own to most hosts.
const ESCAPE_WAIT: Duration = Duration::from_millis(50);
/// After this long, keys for a host that takes none are dropped, so that the attention key is read.
const STALL_TIME: Duration = Duration::from_secs(10);

pub struct Visitor {
    session: u64,
    name: String,
    may_type: bool,
    /// On a wire NUL is fill or a keepalive, and not Ctrl-Space.
    types_nul: bool,
    pub audit: Option<Audit>,
}

impl Visitor {
    pub fn new(listing: &Listing, may_type: bool) -> Visitor {
        Visitor {
            session: listing.session,
            name: listing.proven_user().unwrap_or("someone").into(),
            may_type,
            types_nul: matches!(listing.line.as_str(), "ssh" | "web" | "local"),
            audit: None,
        }
    }
}

pub enum Parting {
    Left,
    /// With a program's status.
    Ended(Option<ExitStatus>),
    Refused(Message),
    Unreachable(Message),
}

pub struct Seat<'a> {
    console: &'a mut Console,
    host: Connection,
    visitor: Visitor,
    attention: Attention,
    floor_changes: watch::Receiver<Floor>,
    /// What has been shown or told so far.
    floor: Floor,
    state: State,
    bells: usize,
    refused: u64,
    failed_breaks: u64,
    /// While the session has no line: whether it had the keyboard.
    away: Option<bool>,
    /// A key that the host has no room for yet, and since when it has had none.
    waiting: Option<Key>,
    full_since: Option<Instant>,
}

impl<'a> Seat<'a> {
    /// The visitor gets the keyboard if nobody has it.
    pub fn take(
        console: &'a mut Console,
        host: Connection,
        visitor: Visitor,
        attention: Key,
    ) -> Seat<'a> {
        console.is_bridged = true;
        console.link().accept_modifiers(true);
        console.link().accept_nul(visitor.types_nul);
        console.link().set_escape_wait(Some(ESCAPE_WAIT));
        host.floor.send_modify(|floor| {
            floor.present.push((visitor.session, visitor.name.clone()));
            floor.writer = floor.writer.or(visitor.may_type.then_some(visitor.session));
        });
        let mut floor_changes = host.floor.subscribe();
        let floor = floor_changes.borrow_and_update().clone();
        let view = host.view.borrow();
        console.channel().cover(view.screen.clone());
        console.channel().dismiss_notice();
        let (bells, refused, failed_breaks) = (view.bells, view.refused.0, view.failed_breaks);
        drop(view);
        let mut seat = Seat {
            console,
            host,
            visitor,
            attention: Attention::new(attention),
            floor_changes,
            floor,
            state: State::Connecting,
            bells,
            refused,
            failed_breaks,
            away: None,
            waiting: None,
            full_since: None,
        };
        seat.report_terminal();
        seat.record_part();
        seat
    }

    pub fn greet(&mut self) {
        let greeting = bridge::GREETING.with(&*self.host.far.name).with(self.attention_name());
        self.tell(if self.is_writer() { greeting } else { self.why_watching() });
    }

    pub async fn stay(mut self) -> Result<Parting, End> {
        self.host.view.mark_changed();
        loop {
            if self.waiting.is_none() {
                self.console.want_key();
            }
            let (waits, stalled_at) =
                (self.waiting.is_some(), self.full_since.map(|since| since + STALL_TIME));
            let keys = self.host.keys.clone();
            let parting = tokio::select! {
                outcome = self.console.next() => match outcome? {
                    Outcome::Key(key) => self.press(key),
                    _ => {
                        self.follow_line();
                        self.report_terminal();
                        None
                    }
                },
                changed = self.host.view.changed() => self.follow_view().or(changed.err().map(|_| Parting::Ended(None))),
                _ = self.floor_changes.changed() => {
                    self.follow_floor();
                    None
                }
                room = keys.reserve(), if waits => {
                    room.into_iter().zip(self.waiting.take()).for_each(|(room, key)| room.send(key));
                    self.full_since = None;
                    None
                }
                () = sleep_until(stalled_at.unwrap_or_else(Instant::now)), if waits => {
                    self.waiting = None;
                    self.refuse(bridge::STALLED.with(&*self.host.far.name));
                    None
                }
            };
            if let Some(parting) = parting {
                return Ok(parting);
            }
        }
    }

    fn press(&mut self, key: Key) -> Option<Parting> {
        let key = if key == Key::BACKSPACE && self.console.link().backspace_erases() {
            Key::Delete
        } else {
            key
        };
        let session = self.visitor.session;
        match self.attention.press(key) {
            Order::Leave => {
                self.console.channel().dismiss_notice();
                return Some(Parting::Left);
            }
            Order::Send(_) | Order::Break if !self.is_writer() => self.refuse(self.why_watching()),
            Order::Send(_) | Order::Break if matches!(self.state, State::Lost(_)) => {
                self.refuse(self.why_lost())
            }
            Order::Send(key) => self.send(key),
            Order::Break => self.host.floor.send_modify(|floor| floor.breaks += 1),
            Order::TakeOver if !self.visitor.may_type => self.refuse(self.why_watching()),
            Order::TakeOver => {
                self.host.floor.send_modify(|floor| floor.writer = Some(session));
                self.follow_floor();
            }
            Order::Watch => {
                self.host.floor.send_modify(|floor| floor.release(session));
                self.follow_floor();
            }
            Order::Users => self.tell(bridge::PRESENT.with(self.who_is_here())),
            Order::Menu => self.tell(bridge::MENU),
            Order::MoreMenu => self.tell(bridge::MOREMENU.with(self.attention_name())),
            Order::Naming(name) => self.tell(bridge::KEYNAME.with(name)),
            Order::NoSuchKey(name) => self.refuse(bridge::NOTAKEY.with(name)),
            Order::Repaint => self.console.link().repaint(),
            Order::Recall => self.console.channel().recall_broadcast(),
            Order::HardCopy => self.console.channel().hard_copy(),
            Order::Nothing => {}
        }
        None
    }

    fn send(&mut self, key: Key) {
        match self.host.keys.try_send(key) {
            Ok(()) => self.full_since = None,
            Err(_) if self.full_since.get_or_insert_with(Instant::now).elapsed() < STALL_TIME => {
                self.waiting = Some(key)
            }
            Err(_) => self.refuse(bridge::STALLED.with(&*self.host.far.name)),
        }
    }

    fn follow_view(&mut self) -> Option<Parting> {
        let view = self.host.view.borrow_and_update();
        let (state, (refused, key), failed_breaks) =
            (view.state.clone(), view.refused, view.failed_breaks);
        self.console.channel().cover(view.screen.clone());
        let bells = view.bells - std::mem::replace(&mut self.bells, view.bells);
        drop(view);
        self.console.link().ring(bells.try_into().unwrap_or(u8::MAX));
        let far = self.host.far.clone();
        if std::mem::replace(&mut self.refused, refused) != refused && self.is_writer() {
            self.refuse(bridge::NOSUCHKEY.with(far.definition.name()).with(key.to_string()));
        }
        if std::mem::replace(&mut self.failed_breaks, failed_breaks) != failed_breaks
            && self.is_writer()
        {
            self.refuse(bridge::NOBREAK.with(&*far.name));
        }
        match (std::mem::replace(&mut self.state, state), &self.state) {
            (_, State::Ended(status)) => return Some(Parting::Ended(*status)),
            (_, State::Unreachable(why)) => {
                return Some(Parting::Unreachable(
                    bridge::UNREACHABLE.with(&*far.name).with(&**why),
                ));
            }
            (State::Lost(_), State::Lost(_)) => {}
            (_, State::Lost(_)) => self.tell(self.why_lost()),
            (State::Lost(_), State::Up) => self.tell(bridge::BACK.with(&*far.name)),
            _ => {}
        }
        None
    }

    /// A session with no line gives up the keyboard, and has it back if nobody has taken it.
    fn follow_line(&mut self) {
        let session = self.visitor.session;
        match (self.console.is_parked(), self.away) {
            (true, None) => {
                self.away = Some(self.is_writer());
                self.host.floor.send_modify(|floor| floor.release(session));
            }
            (false, Some(was_writer)) => {
                self.away = None;
                let claim = was_writer.then_some(session);
                self.host.floor.send_modify(|floor| floor.writer = floor.writer.or(claim));
                self.note_floor();
                if was_writer && !self.is_writer() {
                    self.tell(self.why_watching());
                }
            }
            _ => {}
        }
    }

    /// Gives the floor as it was.
    fn note_floor(&mut self) -> Floor {
        let floor = self.floor_changes.borrow_and_update().clone();
        let before = std::mem::replace(&mut self.floor, floor);
        let ours = Some(self.visitor.session);
        if (self.floor.writer == ours) != (before.writer == ours) {
            self.record_part();
        }
        before
    }

    fn follow_floor(&mut self) {
        let before = self.note_floor();
        if self.away.is_some() {
            return;
        }
        let newcomer = self.floor.present.last().filter(|last| !before.present.contains(last));
        if self.floor.writer != before.writer {
            self.waiting = None;
            self.report_terminal();
            self.tell(if self.is_writer() { bridge::YOURS.into() } else { self.why_watching() });
        } else if let Some((_, name)) = newcomer.filter(|_| self.is_writer()) {
            self.tell(bridge::WATCHED.with(&**name));
        }
    }

    fn record_part(&self) {
        let types = self.floor.writer == Some(self.visitor.session);
        self.record(if types { "host_type" } else { "host_watch" });
    }

    fn record(&self, event: &str) {
        if let Visitor { session, name, audit: Some(audit), .. } = &self.visitor {
            audit.record(
                event,
                json!({"session": session, "user": name, "host": self.host.far.name}),
            );
        }
    }

    /// Only the writer's terminal sizes the host's screen or holds it.
    fn report_terminal(&mut self) {
        let (session, now) =
            (self.visitor.session, (self.console.window(), self.console.link().is_held()));
        self.host.floor.send_if_modified(|floor| {
            let differs = floor.writer == Some(session) && (floor.window, floor.held) != now;
            if differs {
                (floor.window, floor.held) = now;
            }
            differs
        });
    }

    /// By the floor itself, since our copy may be a moment old.
    fn is_writer(&self) -> bool {
        self.host.floor.borrow().writer == Some(self.visitor.session)
    }

    fn why_watching(&self) -> Message {
        match self.host.floor.borrow().writer_name() {
            _ if !self.visitor.may_type => bridge::WATCHONLY.with(self.attention_name()),
            Some(writer) => bridge::TAKEN.with(writer).with(self.attention_name()),
            None => bridge::FREE.with(self.attention_name()),
        }
    }

    fn why_lost(&self) -> Message {
        bridge::LOST.with(&*self.host.far.name).with(self.attention_name())
    }

    fn who_is_here(&self) -> String {
        let mark = |session| if self.floor.writer == Some(session) { "*" } else { "" };
        let names = self
            .floor
            .present
            .iter()
            .take(40)
            .map(|(session, name)| format!("{}{name}", mark(*session)));
        names.collect::<Vec<_>>().join(", ")
    }

    fn attention_name(&self) -> String {
        self.attention.key.to_string().replace("CTRL-", "Ctrl-")
    }

    fn tell(&mut self, message: impl Into<Message>) {
        self.console.channel().tell(message);
    }

    fn refuse(&mut self, message: impl Into<Message>) {
        self.tell(message);
        self.console.link().ring(1);
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        let session = self.visitor.session;
        self.host.floor.send_modify(|floor| {
            floor.release(session);
            floor.present.retain(|(other, _)| *other != session);
        });
        self.console.leave_bridge();
        self.record("host_leave");
    }
}
