//! A console's other face: lines that scroll, and a prompt to type at.

use std::task::{Context, Poll};

use goldkey_engine::dcl::{Line, Prompt, PromptEvent, Question};
use goldkey_lines::{Declared, local};
use goldkey_termdb::Key;
use tokio::sync::mpsc;

use super::plain::{Nowhere, Plain};
use super::{Console, Outcome};
use crate::config::LineSetup;
use crate::own_terminal;
use crate::registry::Mail;
use crate::session::{Attached, End, barrier};
use crate::site::Site;

/// How many rows may wait before whoever writes them should.
const BACKLOG: usize = 256;

pub struct Scroll {
    prompt: Prompt,
    /// Whether it covers the forms. It keeps its rows while it does not.
    showing: bool,
    changed: bool,
    was_behind: bool,
}

impl Console {
    /// One whose lines are standard input and output, and which cannot show forms.
    pub async fn plain(site: &Site, mailbox: mpsc::UnboundedReceiver<Mail>) -> Console {
        Console { plain: Some(Box::default()), ..Console::new(nowhere(site).await, site, mailbox) }
    }

    /// Only for the terminal that Goldkey was started on, which `work` finds as the shell left it.
    pub async fn lend_own_terminal<T>(
        &mut self,
        site: &Site,
        work: impl Future<Output = T>,
    ) -> Result<T, End> {
        if self.is_plain() {
            return Ok(work.await);
        }
        self.show();
        std::mem::replace(&mut self.terminal, nowhere(site).await).close(false, true).await;
        let done = work.await;
        let arrival = local::open().map_err(|why| End::failed(why.to_string()))?;
        self.terminal = own_terminal::attach(arrival, site).await;
        self.changed = true;
        Ok(done)
    }

    /// Whether the latest [`Outcome::Interrupted`] was Ctrl-C, not Ctrl-Y.
    pub fn was_cancelled(&self) -> bool {
        self.shown_prompt().is_some_and(Prompt::was_cancelled)
    }

    /// One that is plain, with nothing behind it.
    pub async fn detached(site: &Site, mailbox: mpsc::UnboundedReceiver<Mail>) -> Console {
        Console { plain: Some(Box::new(Plain::detached())), ..Console::plain(site, mailbox).await }
    }

    pub fn is_plain(&self) -> bool {
        self.plain.is_some()
    }

    pub fn is_interactive(&self) -> bool {
        self.plain.as_deref().is_none_or(Plain::is_interactive)
    }

    pub fn is_scrolling(&self) -> bool {
        self.is_plain() || self.shown_prompt().is_some()
    }

    pub fn columns(&self) -> u16 {
        self.terminal.link.room().columns
    }

    pub fn write_line(&mut self, line: &Line, paged: bool) {
        match &mut self.plain {
            Some(plain) => plain.write(line),
            None => self.prompt().write(&line.text, paged),
        }
    }

    /// [`Outcome::Prompted`] brings the answer.
    pub fn ask(&mut self, question: Question) {
        match &mut self.plain {
            Some(plain) => plain.ask(&question.prompt, question.secret),
            None => self.prompt().ask(question),
        }
    }

    /// If there was one, [`Outcome::Withdrawn`] comes in place of its answer.
    pub fn withdraw_question(&mut self) -> bool {
        self.withdrawn = match &mut self.plain {
            Some(plain) => plain.withdraw(),
            None => self.prompt().cancel(),
        };
        self.withdrawn
    }

    /// Drops the lines that have not been shown yet.
    pub fn discard_lines(&mut self) {
        if self.shown_prompt().is_some() {
            self.prompt().discard_output();
        }
    }

    /// If so, [`Outcome::CaughtUp`] will come.
    pub fn is_behind(&self) -> bool {
        self.shown_prompt().is_some_and(|prompt| prompt.backlog() >= BACKLOG)
    }

    /// Waits until every line has been shown. `false` if the user interrupted instead.
    pub async fn catch_up(&mut self) -> Result<bool, End> {
        if let Some(failure) = self.plain.as_mut().and_then(|plain| plain.failure.take()) {
            return Err(End::failed(format!("cannot write to standard output: {failure}")));
        }
        while self.shown_prompt().is_some_and(|prompt| prompt.backlog() > 0) {
            if let Outcome::Interrupted = self.next().await? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes back to the forms' screen, with whatever has been typed ahead.
    pub fn show_forms(&mut self) {
        if let Some(scroll) = self.scroll.as_mut().filter(|scroll| scroll.showing) {
            scroll.showing = false;
            let keys = scroll.prompt.surrender_type_ahead();
            self.uncover();
            keys.into_iter().for_each(|key| self.channel.key(key));
        }
    }

    /// Brings the lines back over whatever else covered the forms.
    pub fn show_lines(&mut self) {
        self.uncover();
        self.prompt();
    }

    /// Leaves nothing of a program that has ended: its forms, its keys or its question.
    pub fn forget_program(&mut self) {
        self.withdraw_question();
        self.withdrawn = false;
        self.channel().reset();
        self.terminal.link.accept_nul(false);
    }

    /// Leaves no call open, after whatever made it has been dropped. The screen stays as it is.
    pub fn abandon_call(&mut self) {
        if self.is_scrolling() {
            self.withdraw_question();
            self.withdrawn = false;
        } else {
            self.uncover();
        }
        self.leave_bridge();
        self.channel().abandon();
        for code in 0..32 {
            let _ = self.declare_function_key(code, false);
        }
    }

    /// As [`Console::show_forms`], and the lines that have scrolled are gone for good.
    pub fn forget_lines(&mut self) {
        self.show_forms();
        self.scroll = None;
    }

    pub(super) fn shown_prompt(&self) -> Option<&Prompt> {
        self.scroll.as_ref().filter(|scroll| scroll.showing).map(|scroll| &scroll.prompt)
    }

    /// For another terminal.
    pub(super) fn refit_prompt(&mut self) {
        if let Some(scroll) = &mut self.scroll {
            scroll.prompt.set_backspace_erases(self.terminal.link.backspace_erases());
        }
    }

    pub(super) fn forget_prompts_secret(&mut self) -> bool {
        self.scroll.as_mut().is_some_and(|scroll| scroll.prompt.forget_secret())
    }

    /// It covers the forms from now on.
    pub(super) fn prompt(&mut self) -> &mut Prompt {
        let link = &self.terminal.link;
        let scroll = self.scroll.get_or_insert_with(|| {
            let prompt = Prompt::new(link.room(), link.backspace_erases());
            Box::new(Scroll { prompt, showing: false, changed: false, was_behind: false })
        });
        if !std::mem::replace(&mut scroll.showing, true) {
            self.channel.surrender_type_ahead().for_each(|key| scroll.prompt.key(key));
        }
        scroll.prompt.resize(link.room());
        scroll.changed = true;
        &mut scroll.prompt
    }

    /// Gives the prompt its keys, and the channel the prompt's screen.
    pub(super) fn poll_lines(&mut self, cx: &mut Context<'_>) -> Option<Outcome> {
        if std::mem::take(&mut self.withdrawn) {
            return Some(Outcome::Withdrawn);
        }
        if let Some(plain) = &mut self.plain {
            let Poll::Ready(line) = plain.poll(cx) else { return None };
            return Some(Outcome::Prompted(line));
        }
        let scroll = self.scroll.as_mut().filter(|scroll| scroll.showing)?;
        let (link, prompt) = (&mut self.terminal.link, &mut scroll.prompt);
        scroll.was_behind |= prompt.backlog() > 0;
        scroll.changed |= prompt.resize(link.room());
        let outcome = loop {
            match prompt.poll_event() {
                Some(PromptEvent::Answered(line)) => break Some(Outcome::Prompted(line)),
                Some(PromptEvent::Interrupt) => break Some(Outcome::Interrupted),
                Some(PromptEvent::Bell) => link.ring(1),
                Some(PromptEvent::Repaint) => link.repaint(),
                Some(PromptEvent::Ready(number)) => {
                    barrier::answer(link, number, Default::default(), false)
                }
                None => match prompt.wants_keys().then(|| link.next_key()).flatten() {
                    Some(key) if self.refuses_interrupts && Prompt::is_interrupt(key) => {
                        link.ring(1)
                    }
                    Some(key) => {
                        self.keys_taken += u64::from(!matches!(key, Key::Sync(_)));
                        prompt.key(key);
                        scroll.changed = true;
                    }
                    None if prompt.backlog() > 0 => break None,
                    None => {
                        break std::mem::take(&mut scroll.was_behind).then_some(Outcome::CaughtUp);
                    }
                },
            }
        };
        if std::mem::take(&mut scroll.changed) {
            self.channel.cover(prompt.screen());
            self.changed = true;
        }
        outcome
    }

    /// Lets out more rows once the last have gone, and says whether it did.
    pub(super) fn release_rows(&mut self) -> bool {
        let Some(scroll) = self.scroll.as_mut().filter(|scroll| scroll.showing) else {
            return false;
        };
        let released = self.terminal.link.is_drained() && scroll.prompt.release();
        scroll.changed |= released;
        released
    }
}

async fn nowhere(site: &Site) -> Attached {
    let any = Declared { terminal: Some("vt100".into()), ..Declared::default() };
    Attached::new(Box::new(Nowhere), any, &LineSetup::default(), &site.catalog).await
}
