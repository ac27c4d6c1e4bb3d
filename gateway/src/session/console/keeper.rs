//! Writes a session down as it goes, and takes up what an earlier gateway wrote.
//!
//! What is stored must never lead back to before a step that may have taken effect. So before such
//! a step, [`Console::write_ahead`] replaces it with a note that says so.

use std::pin::Pin;
use std::sync::Arc;
use std::task::Context;
use std::time::Duration;

use goldkey_engine::acms::saved::{Backdrop, Checkpoint, Loss};
use goldkey_engine::channel::SavedChannel;
use goldkey_engine::message::Message;
use goldkey_engine::message::system::session;
use goldkey_termdb::Key;
use tokio::sync::oneshot;
use tokio::time::{Sleep, sleep};

use super::Console;
use crate::session::End;
use crate::survival::{Calls, Change, Claimed, Fate, Id, Owner, Saver, State, Written};

/// From a key until it is handed to the saver.
const DELAY: Duration = Duration::from_secs(1);

pub struct Keeper {
    saver: Arc<Saver>,
    calls: Calls,
    pub id: Id,
    new_for: Option<Owner>,
    pub doing: String,
    /// `None` between exchanges, when the channel does not show where the session is.
    current: Option<Current>,
    /// Why what was last handed over cannot be carried on, and whether that is on the disk.
    stored: Option<(Loss, bool)>,
    keys_saved: u64,
    timer: Option<Pin<Box<Sleep>>>,
    claimed: Option<Claimed>,
    restoring: Option<Box<Restoring>>,
    is_released: bool,
    is_fenced: bool,
}

/// A step that could not be written ahead must not be run yet.
pub struct Fence {
    saver: Arc<Saver>,
    /// How long a task may wait here with something that others need.
    pub holding: Duration,
}

impl Fence {
    pub async fn lifted(&self) {
        self.saver.unfenced().await
    }
}

enum Current {
    Unsaved(Checkpoint),
    Saved(Backdrop),
}

struct Restoring {
    channel: SavedChannel,
    news: Message,
    keys: Vec<Key>,
}

impl Keeper {
    pub fn new(saver: Arc<Saver>, owner: Owner, calls: Calls, claimed: Option<Claimed>) -> Keeper {
        Keeper {
            saver,
            calls,
            id: claimed.as_ref().map_or_else(Id::random, |it| it.id),
            new_for: claimed.is_none().then_some(owner),
            doing: String::new(),
            current: None,
            stored: None,
            keys_saved: 0,
            timer: None,
            claimed,
            restoring: None,
            is_released: false,
            is_fenced: false,
        }
    }

    fn loss(&self) -> Option<Loss> {
        match &self.current {
            Some(Current::Unsaved(checkpoint)) => checkpoint.loss,
            _ => self.stored.map(|(loss, _)| loss),
        }
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        if self.new_for.is_none() && !self.is_released {
            self.saver.add(Change::of(self.id, Fate::Ended), None);
        }
    }
}

impl Console {
    pub fn is_kept(&self) -> bool {
        self.keeper.is_some()
    }

    pub fn take_claimed(&mut self) -> Option<Claimed> {
        self.keeper.as_mut()?.claimed.take()
    }

    /// Says where the session is for the call that is made next, until [`Console::end_checkpoint`].
    pub fn checkpoint(&mut self, doing: &str, checkpoint: Checkpoint) {
        let Some(keeper) = &mut self.keeper else { return };
        if keeper.doing != doing {
            keeper.doing = doing.into();
            keeper.stored = keeper.stored.map(|(loss, _)| (loss, false));
        }
        keeper.current = Some(Current::Unsaved(checkpoint));
    }

    pub fn end_checkpoint(&mut self) {
        if let Some(keeper) = &mut self.keeper {
            keeper.current = None;
        }
    }

    /// Stores that the session cannot be carried on from here, and waits until that is so.
    /// [`Console::take_fence`] then says whether it could not be.
    pub async fn write_ahead(
        &mut self,
        (doing, loss): (&str, Loss),
        checkpoint: impl FnOnce() -> Checkpoint,
    ) -> Result<(), End> {
        let Some(keeper) = &self.keeper else { return Ok(()) };
        if keeper.is_released {
            return Err(End::Refused(session::MOVED.into()));
        }
        let is_said = match keeper.stored {
            // Whatever else is wrong says more than that the task was then cancelled.
            Some((stored, true)) => stored == loss || loss == Loss::Cancelled,
            _ => false,
        };
        if is_said && keeper.doing == doing {
            return Ok(());
        }
        self.checkpoint(doing, checkpoint());
        let change = self.change();
        let Some((keeper, change)) = self.keeper.as_mut().zip(change) else { return Ok(()) };
        keeper.current = None;
        match keeper.saver.add_durably(change, Some(keeper.calls.clone())).await {
            Written::Safe => keeper.stored = Some((loss, true)),
            Written::Fenced => keeper.is_fenced = true,
            Written::Lost => return Err(End::Refused(session::MOVED.into())),
        }
        Ok(())
    }

    pub fn take_fence(&mut self) -> Option<Fence> {
        let keeper = self.keeper.as_mut()?;
        let saver = std::mem::take(&mut keeper.is_fenced).then(|| keeper.saver.clone())?;
        Some(Fence { saver, holding: self.holding_time() })
    }

    /// From now on it saves nothing and runs no step. `done` goes once it can be claimed.
    pub(super) fn yield_to_another(&mut self, done: oneshot::Sender<()>) {
        self.save_now();
        let Some(keeper) = &mut self.keeper else { return };
        keeper.is_released = true;
        let (saver, release) = (keeper.saver.clone(), Change::of(keeper.id, Fate::Released));
        tokio::spawn(async move {
            saver.add_durably(release, None).await;
            let _ = done.send(());
        });
    }

    /// The call that is made next is the one that was open. It is given what had been typed.
    pub fn restore(&mut self, channel: SavedChannel, news: Message) {
        let keys = self.channel.surrender_type_ahead().collect();
        if let Some(keeper) = &mut self.keeper {
            keeper.restoring = Some(Box::new(Restoring { channel, news, keys }));
        }
    }

    /// Leaves the session for the next gateway, and says whether it can be carried on there.
    pub async fn release(&mut self) -> bool {
        let Some(keeper) = self.keeper.as_mut().filter(|it| it.new_for.is_none()) else {
            return false;
        };
        keeper.is_released = true;
        let written = keeper.saver.add_durably(Change::of(keeper.id, Fate::Released), None).await;
        written == Written::Safe && keeper.stored.is_none() && !keeper.saver.is_failing()
    }

    /// Whether a stop at this moment would lose nothing.
    pub(super) fn can_be_carried_over(&self) -> bool {
        let is_sound = |it: &Keeper| it.loss().is_none() && !it.saver.is_failing();
        self.keeper.as_deref().is_some_and(|it| it.current.is_some() && is_sound(it))
    }

    pub(super) fn finish_restoring(&mut self) {
        let Some(restoring) = self.keeper.as_mut().and_then(|it| it.restoring.take()) else {
            return;
        };
        let Restoring { channel, news, keys } = *restoring;
        self.asked_to_retype = channel.had_secret.then_some(self.keys_taken);
        if self.shown_prompt().is_some() {
            // The last row has the question, which has been asked again.
            let shown = channel.screen.text();
            let rows = Vec::from_iter(shown.trim_end().lines());
            let earlier = &rows[..rows.len().saturating_sub(1)];
            earlier.iter().for_each(|row| self.prompt().broadcast(row, false));
            self.announce(news, false);
            self.give_keys(channel.line.chars().map(Key::Char).collect());
        } else {
            self.channel().take_up(channel);
            self.channel.tell(news);
        }
        self.give_keys(keys);
    }

    /// To be called when all keys have been obeyed.
    pub(super) fn poll_keeper(&mut self, cx: &mut Context<'_>) {
        let (keys, is_ready) = (self.keys(), self.has_had_keys() && self.awaits_key());
        let Some(keeper) = self.keeper.as_mut().filter(|_| is_ready) else { return };
        let is_urgent = match &keeper.current {
            Some(Current::Unsaved(_)) => keeper.stored.is_some(),
            Some(Current::Saved(_)) if keeper.keys_saved != keys => false,
            _ => return,
        };
        let timer = keeper.timer.get_or_insert_with(|| Box::pin(sleep(DELAY)));
        if is_urgent || timer.as_mut().poll(cx).is_ready() {
            self.save_now();
        }
    }

    pub(super) fn save_now(&mut self) {
        if self.has_had_keys()
            && let Some(change) = self.change()
            && let Some(keeper) = &self.keeper
        {
            keeper.saver.add(change, Some(keeper.calls.clone()));
        }
    }

    fn change(&mut self) -> Option<Change> {
        let line = self.shown_prompt().map(|prompt| prompt.typed()).unwrap_or_default();
        let (keys, keeper) = (self.keys(), self.keeper.as_mut().filter(|it| !it.is_released)?);
        let (state, backdrop) = match keeper.current.take()? {
            Current::Saved(backdrop) => (None, backdrop),
            Current::Unsaved(checkpoint) => {
                keeper.stored = checkpoint.loss.map(|loss| (loss, false));
                let (bytes, backdrop) = checkpoint.with(&self.channel);
                let (doing, is_lost) = (keeper.doing.clone(), keeper.stored.is_some());
                (Some(State { doing, is_lost, bytes }), backdrop)
            }
        };
        let typing = Some(backdrop.typing(&self.channel, &line));
        (keeper.current, keeper.keys_saved) = (Some(Current::Saved(backdrop)), keys);
        keeper.timer = None;
        Some(Change {
            id: keeper.id,
            new_for: keeper.new_for.take(),
            state,
            typing,
            fate: Fate::Held,
        })
    }
}
