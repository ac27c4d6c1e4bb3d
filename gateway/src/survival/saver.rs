//! Gathers every session's changes, keeps the newest of each, and writes them in batches.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Notify, oneshot, watch};
use tokio::task::JoinHandle;
use tokio::time::{Instant, timeout_at};

use super::store::{Change, Claimed, Id, Store, Summary};
use super::{Call, Calls, Owner};
use crate::locking::lock;

const INTERVAL: Duration = Duration::from_secs(1);
const TIDYING: Duration = Duration::from_secs(60);
/// A step that waits for a write waits behind no more than this many.
const BATCH: usize = 500;

pub struct Saver {
    store: Box<dyn Store>,
    queue: Mutex<Queue>,
    hurry: Notify,
    is_fenced: watch::Sender<bool>,
    writer: Mutex<Option<JoinHandle<()>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Written {
    /// A crash could not bring back what was stored before.
    Safe,
    /// It could, and another gateway may be carrying that on.
    Fenced,
    /// The session is another gateway's now.
    Lost,
}

#[derive(Default)]
struct Queue {
    pending: HashMap<Id, Pending>,
    /// Those that someone waits for, who is told whether the session is still ours.
    awaited: Vec<(Id, oneshot::Sender<Written>)>,
    is_failing: bool,
    is_stopping: bool,
}

struct Pending {
    change: Change,
    session: Option<Calls>,
}

impl Saver {
    pub fn start(store: Box<dyn Store>) -> Arc<Saver> {
        let (queue, hurry, is_fenced, writer) = Default::default();
        let saver = Arc::new(Saver { store, queue, hurry, is_fenced, writer });
        *lock(&saver.writer) = Some(tokio::spawn(saver.clone().run()));
        saver
    }

    /// The `session` is called if it turns out to be another gateway's.
    pub fn add(&self, change: Change, session: Option<Calls>) {
        lock(&self.queue).add(change, session);
    }

    pub async fn add_durably(&self, change: Change, session: Option<Calls>) -> Written {
        let (done, written) = oneshot::channel();
        {
            let mut queue = lock(&self.queue);
            queue.awaited.push((change.id, done));
            queue.add(change, session);
        }
        self.hurry.notify_one();
        written.await.unwrap_or(Written::Lost)
    }

    /// Until a write would no longer be [`Written::Fenced`].
    pub async fn unfenced(&self) {
        let _ = self.is_fenced.subscribe().wait_for(|is_fenced| !is_fenced).await;
    }

    pub async fn list(&self, owner: &Owner) -> Option<Vec<Summary>> {
        let listed = self.store.list(owner.clone()).await;
        listed.inspect_err(|error| tracing::error!(%error, "cannot list saved sessions")).ok()
    }

    pub async fn claim(&self, id: Id, owner: &Owner) -> Option<Claimed> {
        let claimed = self.store.claim(id, owner.clone()).await;
        claimed.inspect_err(|error| tracing::error!(%error, "cannot claim a saved session")).ok()?
    }

    pub async fn stop(&self) {
        lock(&self.queue).is_stopping = true;
        self.hurry.notify_one();
        let writer = lock(&self.writer).take();
        if let Some(writer) = writer {
            let _ = writer.await;
        }
    }

    async fn run(self: Arc<Self>) {
        let (mut next_round, mut next_tidying) = (Instant::now(), Instant::now() + TIDYING);
        loop {
            let _ = timeout_at(next_round, self.hurry.notified()).await;
            let (now, is_last) = (Instant::now(), lock(&self.queue).is_stopping);
            if now < next_round && !is_last {
                self.write(&[], false).await;
                continue;
            }
            next_round = now + INTERVAL;
            let mut due = Vec::from_iter(lock(&self.queue).pending.keys().copied());
            // Neighbours share pages.
            due.sort_unstable();
            for batch in due.chunks(BATCH) {
                if !self.write(batch, false).await {
                    break;
                }
            }
            // With no change to try again, only tidying can find that the store is back.
            let is_time = is_last || now >= next_tidying;
            let tidies = if self.is_failing() { due.is_empty() } else { is_time };
            if tidies {
                next_tidying = now + TIDYING;
                self.write(&[], true).await;
            }
            if is_last {
                return;
            }
        }
    }

    /// Writes these, and all that are awaited. Says whether that went well.
    async fn write(&self, due: &[Id], even_if_empty: bool) -> bool {
        let (batch, awaited) = {
            let queue = &mut *lock(&self.queue);
            let awaited = std::mem::take(&mut queue.awaited);
            let batch: Vec<_> = match queue.is_failing {
                true if awaited.is_empty() && due.is_empty() && !even_if_empty => return false,
                true => queue.pending.drain().map(|(_, pending)| pending).collect(),
                false => (awaited.iter().map(|(id, _)| id).chain(due))
                    .filter_map(|id| queue.pending.remove(id))
                    .collect(),
            };
            (batch, awaited)
        };
        if batch.is_empty() && awaited.is_empty() && !even_if_empty {
            return true;
        }
        let written = self.store.write(batch.iter().map(|it| it.change.clone()).collect()).await;
        let is_fenced = written.is_err() && !self.store.lets_steps_go_on();
        self.is_fenced.send_replace(is_fenced);
        let mut queue = lock(&self.queue);
        let was_failing = std::mem::replace(&mut queue.is_failing, written.is_err());
        match &written {
            Ok(lost) => {
                if was_failing {
                    tracing::info!("sessions are being saved again");
                }
                let lost = batch.into_iter().filter(|it| lost.contains(&it.change.id));
                lost.filter_map(|it| it.session).for_each(|session| _ = session.send(Call::Lost));
            }
            Err(error) => {
                if !was_failing {
                    tracing::error!(%error, "sessions go on, but would not survive a restart");
                }
                batch.into_iter().for_each(|earlier| queue.put_back(earlier));
            }
        }
        for (id, done) in awaited {
            let _ = done.send(match &written {
                Ok(lost) if lost.contains(&id) => Written::Lost,
                _ if is_fenced => Written::Fenced,
                _ => Written::Safe,
            });
        }
        written.is_ok()
    }

    pub fn is_failing(&self) -> bool {
        lock(&self.queue).is_failing
    }
}

impl Queue {
    fn add(&mut self, change: Change, session: Option<Calls>) {
        if let Some(earlier) = self.pending.insert(change.id, Pending { change, session }) {
            self.put_back(earlier);
        }
    }

    fn put_back(&mut self, earlier: Pending) {
        match self.pending.get_mut(&earlier.change.id) {
            Some(later) => later.change.absorb(earlier.change),
            None => drop(self.pending.insert(earlier.change.id, earlier)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;
    use std::sync::atomic::Ordering::SeqCst;

    use futures_util::future::BoxFuture;
    use tokio::time::sleep;

    use super::*;
    use crate::survival::StoreError;

    struct Unreliable {
        is_away: Arc<AtomicBool>,
    }

    impl Store for Unreliable {
        fn write(&self, _: Vec<Change>) -> BoxFuture<'_, Result<Vec<Id>, StoreError>> {
            let written = if self.is_away.load(SeqCst) { Err("away".into()) } else { Ok(vec![]) };
            Box::pin(async { written })
        }

        fn list(&self, _: Owner) -> BoxFuture<'_, Result<Vec<Summary>, StoreError>> {
            unreachable!("nobody signs in")
        }

        fn claim(&self, _: Id, _: Owner) -> BoxFuture<'_, Result<Option<Claimed>, StoreError>> {
            unreachable!("nobody signs in")
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_store_that_failed_is_tried_again_although_nobody_types() {
        let is_away = Arc::new(AtomicBool::new(true));
        let saver = Saver::start(Box::new(Unreliable { is_away: is_away.clone() }));
        sleep(TIDYING + 2 * INTERVAL).await;
        assert!(saver.is_failing());
        is_away.store(false, SeqCst);
        sleep(2 * INTERVAL).await;
        assert!(!saver.is_failing());
    }
}
