//! How many may be connected, and how long they have to sign in.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use crate::locking::lock;
use crate::network::neighbourhood;
use crate::{Arrival, Identity};

/// Spawns the session, which calls [`Ticket::signed_in`]. It must not block.
pub type Welcome = Arc<dyn Fn(Arrival, Ticket) + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub sign_in_time: Duration,
    pub sessions: usize,
    /// Of one named user, or of one guest's key.
    pub sessions_per_user: usize,
    pub sessions_per_address: usize,
    /// Connections that have not yet signed in.
    pub unsigned: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            sign_in_time: Duration::from_secs(60),
            sessions: 16_384,
            sessions_per_user: usize::MAX,
            sessions_per_address: usize::MAX,
            unsigned: 512,
        }
    }
}

/// Why a connection is turned away, in words fit for a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("Too many connections are waiting to sign in. Try again in a minute.")]
    TooManySigningIn,
    #[error("Too many sessions are open. Try again later.")]
    TooManySessions,
    #[error("You have as many sessions as one user may. Leave one of them first.")]
    TooManyOfUser,
    #[error("Too many sessions are open from your address. Try again later.")]
    TooManyOfAddress,
    #[error("Connections from your address are not allowed here.")]
    NotAllowed,
    #[error("Timeout period expired")]
    TooSlow,
}

/// The limits, shared by all listeners.
#[derive(Clone, Debug)]
pub struct Admission(Arc<Mutex<Table>>);

/// `None` for a port, and for a proxy that has yet to say who is calling.
type Source = Option<IpAddr>;

/// The least is the first to lose its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_begun: bool,
    number: u64,
}

#[derive(Debug, Default)]
struct Table {
    limits: Limits,
    latest: u64,
    /// `true` is sent to one that loses its place.
    waiting: HashMap<Source, BTreeMap<Rank, watch::Sender<bool>>>,
    unsigned: usize,
    sessions: usize,
    by_address: HashMap<IpAddr, usize>,
    by_user: HashMap<String, usize>,
    /// The most connections since [`Admission::has_ebbed`] last said so.
    peak: usize,
}

impl Table {
    fn check_room(&self, source: Source) -> Result<(), Refusal> {
        let from_there = source.and_then(|address| self.by_address.get(&address));
        if self.sessions >= self.limits.sessions {
            Err(Refusal::TooManySessions)
        } else if from_there.is_some_and(|count| *count >= self.limits.sessions_per_address) {
            Err(Refusal::TooManyOfAddress)
        } else {
            Ok(())
        }
    }

    /// Takes a place from the address that holds the most, so a flood displaces only itself.
    fn make_room(&mut self) -> Option<()> {
        let firsts = self.waiting.iter().filter_map(|(source, queue)| {
            Some((Reverse(queue.len()), *queue.keys().next()?, *source))
        });
        let (_, rank, source) = firsts.min()?;
        self.stop_waiting(source, rank)?.send_replace(true);
        Some(())
    }

    fn wait(&mut self, source: Source, rank: Rank, displaced: watch::Sender<bool>) {
        self.waiting.entry(source).or_default().insert(rank, displaced);
        self.unsigned += 1;
        self.peak = self.peak.max(self.unsigned + self.sessions);
    }

    fn stop_waiting(&mut self, source: Source, rank: Rank) -> Option<watch::Sender<bool>> {
        let queue = self.waiting.get_mut(&source)?;
        let displaced = queue.remove(&rank)?;
        if queue.is_empty() {
            self.waiting.remove(&source);
        }
        self.unsigned -= 1;
        Some(displaced)
    }
}

impl Admission {
    pub fn new(limits: Limits) -> Admission {
        Admission(Arc::new(Mutex::new(Table { limits, ..Table::default() })))
    }

    /// Whoever is past a lower limit keeps their place.
    pub fn set_limits(&self, limits: Limits) {
        self.table().limits = limits;
    }

    /// Gives a place among those signing in, if need be another's: were the newcomer refused, idle
    /// connections could keep everyone out. Nobody is asked for a password only to be turned away,
    /// so a gateway with no room for another session refuses here.
    pub fn admit(&self, address: Option<IpAddr>) -> Result<Ticket, Refusal> {
        // A setting may be any number, but the clock has a largest.
        const YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);
        let (mut table, source) = (self.table(), address.map(neighbourhood));
        table.check_room(source)?;
        if table.unsigned >= table.limits.unsigned {
            table.make_room().ok_or(Refusal::TooManySigningIn)?;
        }
        table.latest += 1;
        let rank = Rank { has_begun: false, number: table.latest };
        let (sender, displaced) = watch::channel(false);
        table.wait(source, rank, sender);
        let deadline = Instant::now() + table.limits.sign_in_time.min(YEAR);
        let stage = Stage::Waiting { rank, deadline, displaced };
        Ok(Ticket { admission: self.clone(), source, stage })
    }

    /// For a serial or dialled port, which waits for ever and takes no place meanwhile.
    pub fn admit_port(&self) -> Ticket {
        Ticket { admission: self.clone(), source: None, stage: Stage::OnPort }
    }

    pub fn is_full(&self) -> bool {
        self.table().check_room(None).is_err()
    }

    /// Whether half of the connections have gone since this was last true.
    pub fn has_ebbed(&self) -> bool {
        let mut table = self.table();
        let now = table.unsigned + table.sessions;
        let has_ebbed = table.peak > 0 && now <= table.peak / 2;
        if has_ebbed {
            table.peak = now;
        }
        has_ebbed
    }

    fn table(&self) -> MutexGuard<'_, Table> {
        lock(&self.0)
    }
}

/// One connection's place, freed on drop.
#[derive(Debug)]
pub struct Ticket {
    admission: Admission,
    source: Source,
    stage: Stage,
}

#[derive(Debug)]
enum Stage {
    OnPort,
    Waiting { rank: Rank, deadline: Instant, displaced: watch::Receiver<bool> },
    In { user: Option<String> },
}

impl Ticket {
    /// The address that limits count this connection under.
    pub fn source(&self) -> Option<IpAddr> {
        self.source
    }

    pub fn is_waiting(&self) -> bool {
        matches!(self.stage, Stage::Waiting { .. })
    }

    /// Ready when the time to sign in is up or the place is lost, and never once signed in.
    pub fn dismissal(&self) -> impl Future<Output = Refusal> + Send + use<> {
        let waiting = match &self.stage {
            Stage::Waiting { deadline, displaced, .. } => Some((*deadline, displaced.clone())),
            _ => None,
        };
        async move {
            if let Some((deadline, mut displaced)) = waiting {
                let lost = async { displaced.wait_for(|lost| *lost).await.is_ok() };
                match timeout_at(deadline, lost).await {
                    Ok(true) => return Refusal::TooManySigningIn,
                    Ok(false) => {}
                    Err(_) => return Refusal::TooSlow,
                }
            }
            std::future::pending().await
        }
    }

    /// Says that a name has been given. Connections that have given none lose their places first.
    pub fn has_begun(&mut self) {
        let mut table = self.admission.table();
        if let Stage::Waiting { rank, .. } = &mut self.stage
            && let Some(displaced) = table.stop_waiting(self.source, *rank)
        {
            rank.has_begun = true;
            table.wait(self.source, *rank, displaced);
        }
    }

    /// Moves from the not-yet-signed-in count to the session count. A second call does nothing.
    pub fn signed_in(&mut self, identity: &Identity) -> Result<(), Refusal> {
        if matches!(self.stage, Stage::In { .. }) {
            return Ok(());
        }
        let user = match identity {
            Identity::User(name) | Identity::Guest(name) => Some(name.clone()),
            Identity::Unknown | Identity::Unchecked(_) => None,
        };
        let mut table = self.admission.table();
        table.check_room(self.source)?;
        let theirs = user.as_ref().and_then(|user| table.by_user.get(user));
        if theirs.is_some_and(|count| *count >= table.limits.sessions_per_user) {
            return Err(Refusal::TooManyOfUser);
        }
        if let Stage::Waiting { rank, .. } = self.stage {
            table.stop_waiting(self.source, rank).ok_or(Refusal::TooManySigningIn)?;
        }
        table.sessions += 1;
        count_in(&mut table.by_address, self.source);
        count_in(&mut table.by_user, user.clone());
        self.stage = Stage::In { user };
        Ok(())
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut table = self.admission.table();
        match &mut self.stage {
            Stage::OnPort => {}
            Stage::Waiting { rank, .. } => drop(table.stop_waiting(self.source, *rank)),
            Stage::In { user } => {
                table.sessions -= 1;
                count_out(&mut table.by_address, self.source);
                count_out(&mut table.by_user, user.take());
            }
        }
    }
}

fn count_in<K: Eq + Hash>(counts: &mut HashMap<K, usize>, key: Option<K>) {
    if let Some(key) = key {
        *counts.entry(key).or_default() += 1;
    }
}

fn count_out<K: Eq + Hash>(counts: &mut HashMap<K, usize>, key: Option<K>) {
    if let Some((key, count @ 2..)) = key.and_then(|key| counts.remove_entry(&key)) {
        counts.insert(key, count - 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOBODY: &Identity = &Identity::Unknown;

    fn from(admission: &Admission, address: &str) -> Result<Ticket, Refusal> {
        admission.admit(Some(address.parse().unwrap()))
    }

    #[tokio::test(start_paused = true)]
    async fn a_flood_displaces_only_itself_and_the_silent_go_first() {
        let admission = Admission::new(Limits { unsigned: 4, ..Limits::default() });
        let neighbour = from(&admission, "192.0.2.1").unwrap();
        let mut typist = from(&admission, "2001:db8::1").unwrap();
        typist.has_begun();
        let flood: Vec<_> =
            (2..50).map(|n| from(&admission, &format!("2001:db8::{n}")).unwrap()).collect();
        let mut on_port = admission.admit_port();
        for ticket in &flood[..46] {
            assert_eq!(ticket.dismissal().await, Refusal::TooManySigningIn);
        }
        let dismissal = typist.dismissal();
        assert_eq!((typist.signed_in(NOBODY), on_port.signed_in(NOBODY)), (Ok(()), Ok(())));
        assert_eq!(neighbour.dismissal().await, Refusal::TooSlow);
        assert!(tokio::time::timeout(Duration::from_secs(600), dismissal).await.is_err());
    }

    #[test]
    fn a_session_holds_one_place_until_its_ticket_is_dropped() {
        let admission = Admission::new(Limits { sessions: 1, ..Limits::default() });
        let [mut first, mut second] = [(); 2].map(|()| admission.admit(None).unwrap());
        assert_eq!((first.signed_in(NOBODY), first.signed_in(NOBODY)), (Ok(()), Ok(())));
        assert_eq!(second.signed_in(NOBODY), Err(Refusal::TooManySessions));
        assert_eq!(admission.admit(None).unwrap_err(), Refusal::TooManySessions);
        drop(first);
        assert_eq!(second.signed_in(NOBODY), Ok(()));
    }

    #[test]
    fn users_and_addresses_have_their_own_caps_and_leave_no_trace() {
        let limits = Limits { sessions_per_user: 1, sessions_per_address: 2, ..Limits::default() };
        let (admission, ann) = (Admission::new(limits), Identity::User("ann".into()));
        let [mut one, mut two, mut three] =
            [(); 3].map(|()| from(&admission, "192.0.2.1").unwrap());
        assert_eq!(one.signed_in(&ann), Ok(()));
        assert_eq!(two.signed_in(&ann), Err(Refusal::TooManyOfUser));
        assert_eq!(two.signed_in(&Identity::Unchecked("ann".into())), Ok(()));
        assert_eq!(three.signed_in(NOBODY), Err(Refusal::TooManyOfAddress));
        assert_eq!(from(&admission, "192.0.2.1").unwrap_err(), Refusal::TooManyOfAddress);
        assert!(from(&admission, "192.0.2.2").is_ok());
        drop(one);
        assert_eq!(three.signed_in(&ann), Ok(()));
        drop((two, three));
        assert_eq!((admission.has_ebbed(), admission.has_ebbed()), (true, false));
        let table = admission.table();
        assert_eq!(table.waiting.len() + table.by_user.len() + table.by_address.len(), 0);
    }

    #[test]
    fn the_largest_limits_mean_no_limit() {
        let (sign_in_time, sessions, unsigned) = (Duration::MAX, usize::MAX, usize::MAX);
        let limits = Limits { sign_in_time, sessions, unsigned, ..Limits::default() };
        assert_eq!(Admission::new(limits).admit(None).unwrap().signed_in(NOBODY), Ok(()));
    }
}
