//! A terminal joined to a channel: what a station, a program or the sign-in makes its calls on.

mod draining;
mod keeper;
mod plain;
mod scroll;
mod tether;

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use goldkey_engine::channel::{Channel, Completion, Event, Terminal, Wait};
use goldkey_engine::formatting::FormEvent;
use goldkey_engine::message::system::{acms, operator};
use goldkey_engine::message::{Catalog, Message};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use goldkey_engine::status::Failure;
use goldkey_lines::Ticket;
use goldkey_termdb::{Key, Link, Size};
use tokio::sync::mpsc;
use tokio::time::{Instant, Sleep, sleep};

pub use keeper::Fence;
pub use plain::Nowhere;
pub use tether::Handover;

use super::attach::Attached;
use super::hard_copy::HardCopy;
use super::idle::{IdleTimer, Idleness};
use super::{End, barrier, farewell, fit};
use crate::onlookers::Audience;
use crate::registry::{Broadcast, Mail};
use crate::site::Site;

/// As many as the operator can call back.
const HELD_BROADCASTS: usize = 8;
/// After a hang-up, how long keys that were typed ahead wait for the next call.
const LAST_KEYS_TIME: Duration = Duration::from_secs(2);
const OVERFLOW_BELL: Duration = Duration::from_secs(3);
/// Rounds of work before other sessions get a turn.
const ROUNDS: usize = 8;

/// What whoever makes the calls has to know of.
pub enum Outcome {
    Completed(Result<Completion, Failure>),
    Answered(Result<String, Failure>),
    FormsRead(Result<FormEvent, Failure>),
    FunctionKey(u8),
    /// These two come only while the channel is covered.
    Key(Key),
    /// Its window's size has changed, it has sent XOFF or XON, or it is another terminal.
    TerminalChanged,
    /// These four come only while lines scroll. The answer is `None` for Ctrl-Z.
    Prompted(Option<String>),
    Withdrawn,
    Interrupted,
    CaughtUp,
}

pub struct Console {
    terminal: Attached,
    channel: Channel,
    /// Whether the channel's screen may differ from the one that the link has.
    changed: bool,
    wants_key: bool,
    scroll: Option<Box<scroll::Scroll>>,
    withdrawn: bool,
    plain: Option<Box<plain::Plain>>,
    mailbox: mpsc::UnboundedReceiver<Mail>,
    /// Broadcasts that wait for XON, since a key could otherwise clear them unseen.
    held: VecDeque<Arc<Broadcast>>,
    /// After a hang-up: the wait for the next key to be used, and how many had been.
    last_keys: Option<(Pin<Box<Sleep>>, u64)>,
    overflow: Option<Pin<Box<Sleep>>>,
    idle: Option<Box<IdleTimer>>,
    audience: Audience,
    /// The line's place among the sessions.
    pub ticket: Option<Ticket>,
    tether: Option<Box<tether::Tether>>,
    keeper: Option<Box<keeper::Keeper>>,
    draining: Option<Pin<Box<Sleep>>>,
    /// From the line; and what [`Console::keys`] was when the work began.
    keys_taken: u64,
    keys_at_start: u64,
    /// What `keys_taken` was when the user was asked to type hidden fields again.
    asked_to_retype: Option<u64>,
    pub hard_copy: Option<Box<HardCopy>>,
    /// Whether hard copy goes to the terminal's printer port instead.
    has_printer: bool,
    /// Whether Ctrl-C must be pressed twice.
    pub confirms_leaving: bool,
    /// Whether it is refused altogether, as in a task that is NOT CANCELABLE.
    pub refuses_interrupts: bool,
    /// When a form last had a key.
    pub last_key: Instant,
    /// Whether keys go on to another host, of whose readiness we know nothing.
    pub is_bridged: bool,
}

/// What the engine needs to know of the terminal on `link`.
pub fn describe(link: &Link, site: &Site) -> Terminal {
    let definition = link.definition();
    Terminal {
        wide_rows: definition.wide_rows(),
        scrolls: definition.scrolls() || site.scroll_by_repainting,
        backspace_erases: link.backspace_erases(),
        labels: definition.key_labels(),
        keymap: site.keymap.clone(),
        conventions: definition.conventions(),
    }
}

impl Console {
    pub fn new(terminal: Attached, site: &Site, mailbox: mpsc::UnboundedReceiver<Mail>) -> Console {
        let mut channel = Channel::new(describe(&terminal.link, site));
        channel.set_messages(site.languages.usual().clone());
        Console {
            channel,
            terminal,
            changed: false,
            wants_key: false,
            scroll: None,
            withdrawn: false,
            plain: None,
            mailbox,
            held: VecDeque::new(),
            last_keys: None,
            overflow: None,
            idle: None,
            audience: Audience::default(),
            ticket: None,
            tether: None,
            keeper: None,
            draining: None,
            keys_taken: 0,
            keys_at_start: 0,
            asked_to_retype: None,
            hard_copy: None,
            has_printer: false,
            confirms_leaving: false,
            refuses_interrupts: false,
            last_key: Instant::now(),
            is_bridged: false,
        }
    }

    pub fn signed_in(&mut self, has_printer: bool, idle_limit: Option<Duration>) {
        self.idle = idle_limit.map(|limit| Box::new(IdleTimer::new(limit)));
        self.terminal.wire.signed_in();
        (self.has_printer, self.keys_at_start) = (has_printer, self.keys());
    }

    pub fn is_on_port(&self) -> bool {
        self.terminal.port.is_some()
    }

    /// Changes with every key, whether it is typed now or was typed ahead.
    fn keys(&self) -> u64 {
        self.keys_taken + self.channel.keys_used()
    }

    fn has_had_keys(&self) -> bool {
        self.keys() != self.keys_at_start
    }

    fn awaits_key(&self) -> bool {
        !self.channel.is_idle() || self.shown_prompt().is_some_and(|it| it.awaits_key())
    }

    pub fn channel(&mut self) -> &mut Channel {
        self.changed = true;
        &mut self.channel
    }

    pub fn messages(&self) -> &Catalog {
        self.channel.messages()
    }

    pub fn link(&mut self) -> &mut Link {
        &mut self.terminal.link
    }

    /// The size of the client's window, if it has given one.
    pub fn window(&self) -> Option<Size> {
        self.terminal.window
    }

    /// Asks a covered channel for a key, which [`Console::next`] brings.
    pub fn want_key(&mut self) {
        // One that was read, but not yet taken because a wait was cancelled, is the next key.
        if !std::mem::replace(&mut self.wants_key, true) {
            self.channel.read_key();
        }
    }

    pub fn uncover(&mut self) {
        self.wants_key = false;
        self.channel().uncover();
    }

    pub fn declare_function_key(&mut self, code: u8, declared: bool) -> Result<(), Failure> {
        self.channel.declare_function_key(code, declared)?;
        self.terminal.link.accept_nul(self.channel.is_function_key(0));
        Ok(())
    }

    /// Reads keys as forms want them again.
    pub fn leave_bridge(&mut self) {
        self.is_bridged = false;
        self.terminal.link.accept_modifiers(false);
        self.terminal.link.accept_nul(self.channel.is_function_key(0));
        self.terminal.link.set_escape_wait(None);
    }

    pub fn broadcast(&mut self, broadcast: Arc<Broadcast>) {
        if self.held.len() == HELD_BROADCASTS {
            self.held.pop_front();
        }
        self.held.push_back(broadcast);
        self.release_broadcasts();
    }

    pub fn start_request(
        &mut self,
        request: &Request,
        records: Vec<RecordData>,
        wait: Wait,
    ) -> Result<(), Failure> {
        self.channel().request(request, records, wait, jiff::ZonedDateTime::now().datetime())
    }

    pub async fn request(
        &mut self,
        request: &Request,
        records: Vec<RecordData>,
        wait: Wait,
    ) -> Result<Result<Completion, Failure>, End> {
        if let Err(failure) = self.start_request(request, records, wait) {
            return Ok(Err(failure));
        }
        loop {
            if let Outcome::Completed(completion) = self.next().await? {
                return Ok(completion);
            }
        }
    }

    /// The answer to the prompt that is on the message line.
    pub async fn answer(&mut self) -> Result<String, End> {
        loop {
            if let Outcome::Answered(answer) = self.next().await? {
                return Ok(answer?);
            }
        }
    }

    /// The next key for whatever covers the channel. Cancelling this loses nothing.
    pub async fn key(&mut self) -> Result<Key, End> {
        self.want_key();
        loop {
            if let Outcome::Key(key) = self.next().await? {
                return Ok(key);
            }
        }
    }

    /// Serves the terminal, between calls, while `work` runs.
    pub async fn during<T>(&mut self, work: impl Future<Output = T>) -> Result<T, End> {
        let mut work = pin!(work);
        loop {
            tokio::select! {
                biased;
                done = &mut work => return Ok(done),
                outcome = self.next() => drop(outcome?),
            }
        }
    }

    /// Serves the terminal until there is something to tell. Cancelling this loses nothing.
    pub async fn next(&mut self) -> Result<Outcome, End> {
        tokio::task::consume_budget().await;
        poll_fn(|cx| self.poll(cx)).await
    }

    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<Outcome, End>> {
        self.finish_restoring();
        for _ in 0..ROUNDS {
            // Input comes first, so that an XOFF is seen before more is sent.
            let Attached { wire, link, window, .. } = &mut self.terminal;
            let was_full = !link.wants_input();
            let before = (*window, link.is_held());
            let received = !was_full && wire.receive(cx, link);
            if let Some(size) = wire.resized.take() {
                link.resize(size);
                (*window, self.changed) = (Some(size), true);
            }
            let differs = before != (*window, link.is_held());
            let is_another = self.poll_tether(cx, received)?;
            if (differs || is_another) && self.channel.is_covered() {
                return Poll::Ready(Ok(Outcome::TerminalChanged));
            } else if is_another {
                continue;
            }
            self.read_mail(cx)?;
            self.watch_idleness(cx)?;
            if let Some(outcome) =
                self.poll_lines(cx).map_or_else(|| self.take_keys(), |it| Ok(Some(it)))?
            {
                return Poll::Ready(Ok(outcome));
            }
            // After the keys, since those typed before XON must not clear what they never saw.
            if self.release_broadcasts() {
                continue;
            }
            if let Some(Poll::Ready(word)) = self.hard_copy.as_mut().map(|copy| copy.poll(cx)) {
                self.channel().tell(word);
            }

            self.show();
            self.poll_keeper(cx);
            self.poll_draining(cx)?;
            if self.is_parked() {
                // Rows that have not been shown wait too.
                return Poll::Pending;
            }
            self.poll_overflow(cx);
            let Attached { wire, link, .. } = &mut self.terminal;
            wire.send(cx, link);
            let is_busy = wire.keep_time(cx, link) || received || (was_full && link.wants_input());
            if !(self.release_rows() || is_busy) {
                let end = ready!(self.poll_hang_up(cx));
                if !self.park() {
                    return Poll::Ready(Err(end));
                } else if self.channel.is_covered() {
                    return Poll::Ready(Ok(Outcome::TerminalChanged));
                }
            }
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    fn show(&mut self) {
        if !std::mem::take(&mut self.changed) {
            return;
        }
        let (link, mut screen) = (&mut self.terminal.link, self.channel.screen());
        let (whole, visible) = (screen.size(), link.visible(screen.size()));
        self.audience.mark(&mut screen, visible.columns, &self.channel);
        // An onlooker sees nothing while XOFF keeps the news of them from the user.
        if self.held.is_empty() {
            self.audience.show(&screen);
        }
        if self.is_bridged && !link.definition().has_colour() {
            fit::to_monochrome(&mut screen);
        }
        let widen = || self.channel.words(operator::WIDEN.with(u32::from(whole.columns)));
        if !self.channel.is_covered() {
            fit::to_columns(&mut screen, visible, widen);
        }
        link.show(if visible.rows < whole.rows {
            fit::to_rows(&screen, visible.rows)
        } else {
            screen
        });
    }

    /// While type-ahead is full the line is not read, so only a write can find that it is dead.
    fn poll_overflow(&mut self, cx: &mut Context<'_>) {
        if self.terminal.link.wants_input() {
            self.overflow = None;
            return;
        }
        let timer = self.overflow.get_or_insert_with(|| Box::pin(sleep(OVERFLOW_BELL)));
        while timer.as_mut().poll(cx).is_ready() {
            self.terminal.link.ring(1);
            timer.set(sleep(OVERFLOW_BELL));
        }
    }

    fn watch_idleness(&mut self, cx: &mut Context<'_>) -> Result<(), End> {
        let Some(idle) = &mut self.idle else { return Ok(()) };
        if std::mem::take(&mut self.terminal.wire.typed) {
            idle.key_typed();
        }
        match idle.poll(cx) {
            Poll::Pending => {}
            Poll::Ready(Idleness::Warning(left)) => {
                let seconds = (left.as_secs() as u32).max(1);
                let text = self.channel.words(operator::IDLESOON.with(seconds));
                self.broadcast(Arc::new(Broadcast { text, bell: true }));
            }
            Poll::Ready(Idleness::Over) => return Err(End::Refused(operator::IDLE.into())),
        }
        Ok(())
    }

    fn read_mail(&mut self, cx: &mut Context<'_>) -> Result<(), End> {
        while let Poll::Ready(mail) = self.mailbox.poll_recv(cx) {
            match mail {
                Some(Mail::Broadcast(broadcast)) => self.broadcast(broadcast),
                Some(Mail::Onlooker(onlooker)) => {
                    let news = self.audience.add(*onlooker, &self.channel);
                    self.tell_of_onlooker(news);
                }
                Some(Mail::OnlookerLeft) => {
                    let news = self.audience.remove_departed(&self.channel);
                    news.into_iter().for_each(|news| self.broadcast(news.into()));
                }
                Some(Mail::Disconnect) => return Err(End::Refused(operator::DISCONN.into())),
                Some(Mail::Drain(time)) => self.begin_draining(time),
                Some(Mail::Stop) | None => return Err(self.stopped()),
            }
        }
        Ok(())
    }

    fn release_broadcasts(&mut self) -> bool {
        if self.held.is_empty() || self.terminal.link.is_held() || self.is_parked() {
            return false;
        }
        for broadcast in std::mem::take(&mut self.held) {
            if self.shown_prompt().is_some() {
                self.prompt().broadcast(&broadcast.text, broadcast.bell);
                continue;
            }
            // Whoever sent it was told if it could not be printed.
            let _ = self.channel().broadcast(&broadcast.text, broadcast.bell);
        }
        true
    }

    fn take_keys(&mut self) -> Result<Option<Outcome>, End> {
        loop {
            while let Some(event) = self.channel.poll_event() {
                if let Some(outcome) = self.handle(event)? {
                    return Ok(Some(outcome));
                }
            }
            let wants_keys = self.channel.wants_keys() && self.shown_prompt().is_none();
            let key = wants_keys.then(|| self.terminal.link.next_key()).flatten();
            let Some(key) = key else { return Ok(None) };
            if !matches!(key, Key::Sync(_)) {
                (self.last_key, self.keys_taken) = (Instant::now(), self.keys_taken + 1);
            }
            self.channel().key(key);
        }
    }

    fn handle(&mut self, event: Event) -> Result<Option<Outcome>, End> {
        let link = &mut self.terminal.link;
        match event {
            Event::Completed(completion) => return Ok(Some(Outcome::Completed(completion))),
            Event::Answered(answer) => return Ok(Some(Outcome::Answered(answer))),
            Event::FormsRead(event) => return Ok(Some(Outcome::FormsRead(event))),
            Event::FunctionKey(code) => return Ok(Some(Outcome::FunctionKey(code))),
            Event::Key(key) => {
                (self.wants_key, self.changed) = (false, true);
                return Ok(Some(Outcome::Key(key)));
            }
            Event::Ready(number) => {
                barrier::answer(link, number, self.channel.survey(), self.is_bridged)
            }
            Event::Bell(times) => link.ring(times),
            Event::Flash => link.flash(),
            Event::Repaint => link.repaint(),
            Event::HardCopy(text) if self.has_printer => {
                let sent = link.print(&format!("{}\n\x0c", text.trim_end()));
                self.channel().tell(if sent { operator::PRINTED } else { operator::NOPRINTER });
            }
            Event::HardCopy(text) => match &mut self.hard_copy {
                Some(copy) => copy.add(text),
                None => self.channel().tell(operator::NOCOPIES),
            },
            Event::Interrupt { .. } if self.refuses_interrupts => {
                let why = self.channel.words(acms::NOTCANCELABLE);
                self.channel().notice(&goldkey_engine::message::capitalized(&why));
            }
            Event::Interrupt { again: false } if self.confirms_leaving => {
                let question = self.channel.terminal().confirm_leaving();
                self.channel().tell(question);
            }
            Event::Interrupt { .. } => return Err(End::Left),
        }
        Ok(None)
    }

    /// A script may send its keys and hang up at once. What it sent is still obeyed.
    fn poll_hang_up(&mut self, cx: &mut Context<'_>) -> Poll<End> {
        if !self.terminal.wire.is_hung_up() {
            return Poll::Pending;
        }
        if self.awaits_key() {
            return Poll::Ready(End::HungUp);
        }
        let used = self.channel.keys_used();
        self.last_keys.take_if(|(_, used_then)| *used_then != used);
        let (timer, _) =
            self.last_keys.get_or_insert_with(|| (Box::pin(sleep(LAST_KEYS_TIME)), used));
        timer.as_mut().poll(cx).map(|()| End::HungUp)
    }

    /// Hangs up, with the last screen left showing.
    pub async fn close(mut self, success: bool) {
        self.show();
        self.terminal.close(false, success).await;
    }

    /// Hangs up with only `why` on the screen. With `wait`, that is after the next key.
    pub async fn close_saying(self, why: &Message, wait: bool) {
        let text = farewell::words(self.messages(), why);
        let prompt = wait.then(|| self.channel.words(operator::RESTART));
        drop(self.audience);
        farewell::say(self.terminal, self.mailbox, &text, prompt).await;
    }
}
