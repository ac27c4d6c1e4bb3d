//! Where saved sessions are kept. Each is held by one gateway, or by none.

use std::hash::{BuildHasher, RandomState};

use futures_util::future::BoxFuture;
use jiff::Timestamp;

use super::Owner;

pub type StoreError = Box<dyn std::error::Error + Send + Sync>;

/// Every call must end within a few seconds, because steps wait for some of them.
pub trait Store: Send + Sync {
    /// Makes all the changes durably, or none. Gives the sessions that this gateway no longer
    /// holds, whose changes were not made. An empty batch comes now and then, for tidying.
    ///
    /// If steps go on after a failure, then from then until a write succeeds, all this gateway's
    /// sessions must come out [`Claimed::is_doubtful`]. That write has everything that failed.
    fn write(&self, changes: Vec<Change>) -> BoxFuture<'_, Result<Vec<Id>, StoreError>>;

    /// Asked after a failure. If the sessions might not come out doubtful, steps must wait.
    fn lets_steps_go_on(&self) -> bool {
        true
    }

    /// Those that another gateway has left or would give up, and whose time is not up, newest first.
    fn list(&self, owner: Owner) -> BoxFuture<'_, Result<Vec<Summary>, StoreError>>;

    /// Makes this gateway the holder, if [`Store::list`] would give it. Only one claim can succeed.
    fn claim(&self, id: Id, owner: Owner) -> BoxFuture<'_, Result<Option<Claimed>, StoreError>>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub i64);

impl Id {
    pub fn random() -> Id {
        Id(RandomState::new().hash_one(Timestamp::now()).cast_signed())
    }
}

#[derive(Clone, Debug)]
pub struct Change {
    pub id: Id,
    /// Given until the first write. Without it, a session that is not there has been lost.
    pub new_for: Option<Owner>,
    pub state: Option<State>,
    pub typing: Option<Vec<u8>>,
    pub fate: Fate,
}

#[derive(Clone, Debug)]
pub struct State {
    /// The name of the task or the menu, for the list.
    pub doing: String,
    /// Whether that cannot be carried on, so that the session leads only to its menu.
    pub is_lost: bool,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Held,
    /// Anyone may claim it now.
    Released,
    Ended,
}

#[derive(Debug)]
pub struct Summary {
    pub id: Id,
    pub doing: String,
    pub is_lost: bool,
    pub saved: Timestamp,
    /// It is still running, on another gateway.
    pub is_elsewhere: bool,
}

#[derive(Debug)]
pub struct Claimed {
    /// It may differ from the one that was asked for.
    pub id: Id,
    pub state: Vec<u8>,
    pub typing: Vec<u8>,
    /// Whether steps may have run since this was written.
    pub is_doubtful: bool,
}

impl Change {
    pub fn of(id: Id, fate: Fate) -> Change {
        Change { id, new_for: None, state: None, typing: None, fate }
    }

    /// Makes this one do for an `earlier` one too.
    pub fn absorb(&mut self, earlier: Change) {
        self.new_for = self.new_for.take().or(earlier.new_for);
        self.state = self.state.take().or(earlier.state);
        self.typing = self.typing.take().or(earlier.typing);
    }
}
