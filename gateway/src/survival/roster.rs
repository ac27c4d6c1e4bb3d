//! The running sessions that could be taken up, by owner, and the way to call each.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jiff::Timestamp;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, timeout_at};

use super::{Id, Owner};
use crate::config::SessionSettings;
use crate::locking::lock;
use crate::session::Handover;

/// How long a terminal has to answer.
const PROBE_TIME: Duration = Duration::from_secs(2);
/// A name with more lines than this is shared by a whole office, and none of them is asked.
const MOST_PROBED: usize = 8;

pub type Calls = mpsc::UnboundedSender<Call>;

/// A `turn` is the number of lines that the session had had when it was listed. A call that comes
/// after someone else has taken it up is ignored.
pub enum Call {
    /// Answered when anything comes from the terminal.
    Probe(oneshot::Sender<()>),
    /// Hang up and wait.
    Park {
        turn: u64,
        done: oneshot::Sender<()>,
    },
    /// Whatever is still in `line` when `done` has gone was not taken.
    Take {
        turn: u64,
        line: Arc<Mutex<Option<Handover>>>,
        done: oneshot::Sender<()>,
    },
    End {
        turn: u64,
    },
    /// End, and leave what is saved for another gateway.
    Yield {
        turn: u64,
        done: oneshot::Sender<()>,
    },
    /// Another gateway has it.
    Lost,
}

#[derive(Clone)]
pub struct Listed {
    pub session: u64,
    pub turn: u64,
    /// Since when it has had no line.
    pub waiting: Option<Timestamp>,
    /// Its form, or else its kind of work.
    pub doing: String,
    pub calls: Calls,
    pub saved: Option<Id>,
}

#[derive(Default)]
pub struct Roster(Mutex<Table>);

#[derive(Default)]
struct Table {
    owners: HashMap<Owner, BTreeMap<u64, Listed>>,
    waiting: usize,
}

/// One session's entry, removed on drop.
pub struct Seat {
    roster: Arc<Roster>,
    owner: Owner,
    session: u64,
}

impl Roster {
    pub fn enter(self: &Arc<Self>, owner: &Owner, listed: Listed) -> Seat {
        let seat = Seat { roster: self.clone(), owner: owner.clone(), session: listed.session };
        lock(&self.0).owners.entry(owner.clone()).or_default().insert(listed.session, listed);
        seat
    }

    /// Those that are waiting, latest first, and then those whose terminals do not answer. A line
    /// can be dead for minutes before anything else shows it.
    pub async fn unattended(&self, owner: &Owner) -> Vec<Listed> {
        let connected = self.of(owner, |it| it.waiting.is_none(), MOST_PROBED + 1);
        let probed = connected.iter().filter(|_| connected.len() <= MOST_PROBED);
        let probes = Vec::from_iter(probed.map(|it| {
            let (answer, answered) = oneshot::channel();
            let _ = it.calls.send(Call::Probe(answer));
            ((it.session, it.turn), answered)
        }));
        let (deadline, mut silent) = (Instant::now() + PROBE_TIME, Vec::new());
        for (which, answered) in probes {
            silent.extend((timeout_at(deadline, answered).await != Ok(Ok(()))).then_some(which));
        }
        let is_silent = |it: &Listed| silent.contains(&(it.session, it.turn));
        let mut found = self.of(owner, |it| it.waiting.is_some() || is_silent(it), usize::MAX);
        found.sort_by_key(|it| std::cmp::Reverse((it.waiting, it.session)));
        found
    }

    /// Frees the places of lines that do not answer, for an owner who may have no more.
    pub async fn park_silent(&self, owner: &Owner) {
        for Listed { turn, calls, .. } in self.unattended(owner).await {
            let (done, parked) = oneshot::channel();
            let _ = calls.send(Call::Park { turn, done });
            let _ = timeout_at(Instant::now() + PROBE_TIME, parked).await;
        }
    }

    /// Has the session that is saved as `id` released, if it is unattended.
    pub async fn give_up(&self, owner: &Owner, id: Id) {
        let mut found = self.of(owner, |it| it.saved == Some(id) && it.waiting.is_some(), 1);
        if found.is_empty() {
            found = self.unattended(owner).await;
        }
        if let Some(Listed { turn, calls, .. }) = found.into_iter().find(|it| it.saved == Some(id))
        {
            let (done, released) = oneshot::channel();
            let _ = calls.send(Call::Yield { turn, done });
            let _ = released.await;
        }
    }

    /// Ends the session that was saved as `id`.
    pub fn lose(&self, owner: &Owner, id: Id) {
        self.of(owner, |it| it.saved == Some(id), 1)
            .iter()
            .for_each(|it| _ = it.calls.send(Call::Lost));
    }

    fn of(&self, owner: &Owner, wanted: impl Fn(&Listed) -> bool, most: usize) -> Vec<Listed> {
        let table = lock(&self.0);
        let all = table.owners.get(owner).into_iter().flat_map(BTreeMap::values);
        all.filter(|it| wanted(it)).take(most).cloned().collect()
    }
}

impl Seat {
    /// Says whether there is room. An owner's longest wait is ended to make some.
    pub fn wait(&self, settings: &SessionSettings) -> bool {
        let Table { owners, waiting } = &mut *lock(&self.roster.0);
        let Some(own) = owners.get_mut(&self.owner) else { return false };
        let waits = own.values().filter_map(|it| Some((it.waiting?, it.session)));
        if waits.clone().count() >= settings.waiting_per_user {
            let Some(oldest) = waits.min().and_then(|(_, it)| own.remove(&it)) else {
                return false;
            };
            let _ = oldest.calls.send(Call::End { turn: oldest.turn });
            *waiting -= 1;
        }
        let entry = own.get_mut(&self.session).filter(|_| *waiting < settings.waiting);
        entry.map(|it| (it.waiting, *waiting) = (Some(Timestamp::now()), *waiting + 1)).is_some()
    }

    /// False if it has lost its entry, and is about to end.
    pub fn attend(&self, turn: u64) -> bool {
        let Table { owners, waiting } = &mut *lock(&self.roster.0);
        let entry = owners.get_mut(&self.owner).and_then(|own| own.get_mut(&self.session));
        let Some(entry) = entry else { return false };
        *waiting -= usize::from(entry.waiting.take().is_some());
        entry.turn = turn;
        true
    }

    pub fn set_doing(&self, doing: String) {
        let mut table = lock(&self.roster.0);
        if let Some(entry) =
            table.owners.get_mut(&self.owner).and_then(|it| it.get_mut(&self.session))
        {
            entry.doing = doing;
        }
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        let Table { owners, waiting } = &mut *lock(&self.roster.0);
        let Some(own) = owners.get_mut(&self.owner) else { return };
        *waiting -= usize::from(own.remove(&self.session).is_some_and(|it| it.waiting.is_some()));
        if own.is_empty() {
            owners.remove(&self.owner);
        }
    }
}
