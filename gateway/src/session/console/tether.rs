//! What keeps a console when its line drops, and gives it the next.
//!
//! Whoever makes the calls sees only a long wait, and then perhaps another type of terminal.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};
use std::time::Duration;

use goldkey_engine::channel::Terminal;
use goldkey_engine::message::Message;
use goldkey_engine::message::system::session;
use goldkey_lines::Ticket;
use goldkey_termdb::{Key, Screen};
use jiff::Timestamp;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Sleep, sleep, timeout};

use super::keeper::Keeper;
use super::{Console, IdleTimer};
use crate::locking::lock;
use crate::registry::{Broadcast, Listing, Registry};
use crate::session::{Attached, End, farewell};
use crate::survival::{Call, Calls, Claimed, Listed, Owner, Seat, Survival};

/// How long a session has to take a line that it is offered.
const TAKING_TIME: Duration = Duration::from_secs(10);

pub struct Tether {
    survival: Arc<Survival>,
    registry: Arc<Registry>,
    session: u64,
    owner: Owner,
    calls: (Calls, mpsc::UnboundedReceiver<Call>),
    /// From the first key on: until then there is nothing to lose.
    seat: Option<Seat>,
    turn: u64,
    probes: Vec<oneshot::Sender<()>>,
    parked: Option<Parked>,
    is_over: bool,
    let_go: Option<Box<dyn FnOnce() + Send>>,
    /// The screen of a task that was made to let go.
    abandoned: Option<Screen>,
    had_secret: bool,
}

struct Parked {
    expiry: Pin<Box<Sleep>>,
    holding: Pin<Box<Sleep>>,
}

/// A line, with all that belongs to it and not to its session.
pub struct Handover {
    attached: Attached,
    terminal: Terminal,
    keys: Vec<Key>,
    ticket: Option<Ticket>,
    idle: Option<Box<IdleTimer>>,
    has_printer: bool,
    listing: Listing,
}

impl Console {
    /// From now on it waits when its line drops, and can be saved.
    pub fn tether(
        &mut self,
        (survival, registry): (&Arc<Survival>, &Arc<Registry>),
        (session, owner): (u64, Owner),
        claimed: Option<Claimed>,
    ) {
        let calls = mpsc::unbounded_channel();
        self.keys_at_start = self.keys().wrapping_sub(claimed.is_some().into());
        self.keeper = (survival.saver.clone())
            .map(|saver| Box::new(Keeper::new(saver, owner.clone(), calls.0.clone(), claimed)));
        self.tether = Some(Box::new(Tether {
            survival: survival.clone(),
            registry: registry.clone(),
            session,
            owner,
            calls,
            seat: None,
            turn: 0,
            probes: Vec::new(),
            parked: None,
            is_over: false,
            let_go: None,
            abandoned: None,
            had_secret: false,
        }));
    }

    /// Its work is over, so it is offered to nobody.
    pub fn untether(&mut self) {
        (self.tether, self.ticket) = (None, None);
    }

    /// `let_go` is called if the line has been down for as long as others can be kept waiting.
    pub fn while_holding(&mut self, let_go: Option<Box<dyn FnOnce() + Send>>) {
        if let Some(tether) = &mut self.tether {
            tether.let_go = let_go;
        }
    }

    /// The screen as it was when that happened, if it has.
    pub fn take_abandoned(&mut self) -> Option<Screen> {
        self.tether.as_mut()?.abandoned.take()
    }

    /// Gives the line to another session, and says whether it took it.
    pub async fn hand_over(&mut self, to: &Listed, listing: Listing) -> bool {
        let nowhere = self.terminal.stand_in();
        let line = Arc::new(Mutex::new(Some(Handover {
            attached: std::mem::replace(&mut self.terminal, nowhere),
            terminal: self.channel.terminal().clone(),
            keys: self.channel.surrender_type_ahead().collect(),
            ticket: self.ticket.take(),
            idle: self.idle.take(),
            has_printer: self.has_printer,
            listing,
        })));
        let (done, taken) = oneshot::channel();
        let _ = to.calls.send(Call::Take { turn: to.turn, line: line.clone(), done });
        let _ = timeout(TAKING_TIME, taken).await;
        let Some(Handover { attached, ticket, idle, .. }) = take(&line) else { return true };
        (self.terminal, self.ticket, self.idle) = (attached, ticket, idle);
        false
    }

    pub(super) fn holding_time(&self) -> Duration {
        self.tether.as_ref().map_or(Duration::ZERO, |it| it.survival.settings.holding())
    }

    pub fn is_parked(&self) -> bool {
        self.tether.as_ref().is_some_and(|tether| tether.parked.is_some())
    }

    /// Says whether the terminal is another now.
    pub(super) fn poll_tether(&mut self, cx: &mut Context<'_>, heard: bool) -> Result<bool, End> {
        let Some(mut tether) = self.tether.take() else { return Ok(false) };
        if heard && !self.terminal.wire.is_hung_up() {
            tether.probes.drain(..).for_each(|probe| _ = probe.send(()));
        }
        let polled = self.answer_calls(cx, &mut tether);
        if polled.is_err() {
            (tether.seat, tether.is_over) = (None, true);
        }
        self.tether = Some(tether);
        polled
    }

    /// The line has dropped. Says whether the session waits for another.
    pub(super) fn park(&mut self) -> bool {
        let Some(mut tether) = self.tether.take() else { return false };
        let waits = self.begin_waiting(&mut tether);
        self.tether = Some(tether);
        waits
    }

    fn answer_calls(&mut self, cx: &mut Context<'_>, tether: &mut Tether) -> Result<bool, End> {
        self.take_seat(tether);
        while let Poll::Ready(Some(call)) = tether.calls.1.poll_recv(cx) {
            match call {
                Call::Lost => return Err(End::Refused(session::MOVED.into())),
                _ if tether.is_over => {}
                Call::Probe(answer) => {
                    tether.seat.as_ref().inspect(|seat| seat.set_doing(self.doing(tether)));
                    tether.probes.retain(|probe| !probe.is_closed());
                    let is_there = tether.parked.is_none() && !self.terminal.wire.is_hung_up();
                    tether
                        .probes
                        .extend((is_there && self.terminal.link.probe()).then_some(answer));
                }
                Call::Park { turn, done } if turn == tether.turn && tether.parked.is_none() => {
                    let waits = self.begin_waiting(tether);
                    let _ = done.send(());
                    if waits {
                        return Ok(true);
                    }
                }
                Call::Take { turn, line, done }
                    if turn == tether.turn
                        && !done.is_closed()
                        && tether.seat.as_ref().is_some_and(|seat| seat.attend(turn + 1)) =>
                {
                    tether.turn += 1;
                    match take(&line) {
                        Some(handover) => self.take_line(tether, handover),
                        None if tether.parked.is_some() => return Err(End::HungUp),
                        None => {}
                    }
                    return Ok(true);
                }
                Call::Yield { turn, done } if turn == tether.turn => {
                    self.yield_to_another(done);
                    return Err(End::Refused(session::MOVED.into()));
                }
                Call::End { turn } if turn == tether.turn => return Err(End::HungUp),
                _ => {}
            }
        }
        let Some(parked) = &mut tether.parked else { return Ok(false) };
        if tether.is_over || parked.expiry.as_mut().poll(cx).is_ready() {
            return Err(End::HungUp);
        }
        if tether.let_go.is_some() && parked.holding.as_mut().poll(cx).is_ready() {
            tether.abandoned = Some(self.channel.bare_screen().clone());
            tether.let_go.take().into_iter().for_each(|let_go| let_go());
        }
        Ok(false)
    }

    fn take_seat(&mut self, tether: &mut Tether) {
        if tether.seat.is_none() && !tether.is_over && self.has_had_keys() {
            let (session, calls) = (tether.session, tether.calls.0.clone());
            let (saved, doing) = (self.keeper.as_ref().map(|it| it.id), String::new());
            let listed = Listed { session, turn: 0, waiting: None, doing, calls, saved };
            tether.seat = Some(tether.survival.roster.enter(&tether.owner, listed));
        }
    }

    fn doing(&self, tether: &Tether) -> String {
        let task = self.keeper.as_ref().map(|it| it.doing.clone()).filter(|it| !it.is_empty());
        task.or_else(|| self.channel.survey().form)
            .unwrap_or_else(|| format!("#{}", tether.session))
    }

    fn begin_waiting(&mut self, tether: &mut Tether) -> bool {
        self.take_seat(tether);
        let settings = &tether.survival.settings;
        let Some(seat) = tether.seat.as_ref().filter(|seat| seat.wait(settings)) else {
            return false;
        };
        seat.set_doing(self.doing(tether));
        let [expiry, holding] = [settings.wait(), settings.holding()].map(|it| Box::pin(sleep(it)));
        tether.parked = Some(Parked { expiry, holding });
        tether.registry.amend(tether.session, |it| it.waiting = Some(Timestamp::now()));
        tracing::info!("the line has dropped; the session waits");
        let nowhere = self.terminal.stand_in();
        let old = self.change_line(tether, nowhere);
        tokio::spawn(old.close(true, true));
        (self.ticket, self.idle) = (None, None);
        true
    }

    fn take_line(&mut self, tether: &mut Tether, handover: Handover) {
        let Handover { mut attached, terminal, keys, ticket, idle, has_printer, listing } =
            handover;
        attached.link.inherit(&self.terminal.link);
        let old = self.change_line(tether, attached);
        if tether.parked.take().is_none() {
            let (words, (_, no_mail)) =
                (self.channel.words(session::MOVED), mpsc::unbounded_channel());
            tokio::spawn(async move { farewell::say(old, no_mail, &words, None).await });
        }
        (self.ticket, self.idle, self.has_printer) = (ticket, idle, has_printer);
        self.channel.set_terminal(terminal);
        self.refit_prompt();
        let Listing { line, peer, terminal, .. } = listing;
        tracing::info!(line, ?peer, terminal, "taken up");
        tether.registry.amend(tether.session, |it| {
            (it.line, it.peer, it.terminal, it.waiting) = (line, peer, terminal, None)
        });
        if std::mem::take(&mut tether.had_secret) {
            self.asked_to_retype = Some(self.keys_taken);
            self.announce(session::RETYPE, false);
        }
        for news in self.audience.introduce(&self.channel) {
            self.tell_of_onlooker(news);
        }
        self.give_keys(keys);
    }

    /// Nothing else shows that a hidden field is empty, so this must not cover the word of it.
    pub(super) fn tell_of_onlooker(&mut self, mut news: Broadcast) {
        if self.asked_to_retype == Some(self.keys_taken) {
            news.text = format!("{}. {}", news.text, self.channel.words(session::RETYPE));
        }
        self.broadcast(news.into());
    }

    fn change_line(&mut self, tether: &mut Tether, new: Attached) -> Attached {
        tether.had_secret |= self.channel.forget_secrets() | self.forget_prompts_secret();
        tether.probes.clear();
        self.show();
        (self.last_keys, self.overflow, self.changed) = (None, None, true);
        std::mem::replace(&mut self.terminal, new)
    }

    pub(super) fn give_keys(&mut self, keys: Vec<Key>) {
        match self.shown_prompt() {
            Some(_) => keys.into_iter().for_each(|key| self.prompt().key(key)),
            None => keys.into_iter().for_each(|key| self.channel().key(key)),
        }
    }

    /// As a broadcast, so that it is seen on any kind of screen and can be called back.
    pub fn announce(&mut self, message: impl Into<Message>, bell: bool) {
        self.broadcast(Arc::new(Broadcast { text: self.channel.words(message), bell }));
    }
}

fn take(line: &Mutex<Option<Handover>>) -> Option<Handover> {
    lock(line).take()
}
