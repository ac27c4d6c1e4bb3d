//! The one way to prove who one is, whatever the line: throttled, and audited.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::{Arc, LazyLock, Mutex, Weak};
use std::time::Duration;

use serde_json::json;
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tokio::time::{Instant, sleep, sleep_until};

use crate::locking::lock;
use crate::network::neighbourhood;
use crate::throttle::{Place, Suspect, Throttle};
use crate::{Account, Audit, Users};

/// Every failure takes at least this long, whatever was wrong.
const FAILURE_TIME: Duration = Duration::from_secs(1);

/// A check takes 19 MiB and a whole core, and those already signed in need cores too.
static MOST_CHECKS: LazyLock<usize> =
    LazyLock::new(|| (std::thread::available_parallelism().map_or(1, usize::from) / 2).clamp(1, 4));

/// Where an attempt comes from.
#[derive(Clone, Debug)]
pub struct Caller {
    /// The kind of line and its far end, as listings give them.
    pub line: String,
    pub peer: String,
    /// `None` on a serial or dialled port.
    pub address: Option<IpAddr>,
}

#[derive(Clone, Debug)]
pub struct SignIn(Arc<Desk>);

#[derive(Debug)]
struct Desk {
    users: Users,
    audit: Audit,
    throttle: Mutex<Throttle>,
    checks: Arc<Semaphore>,
    /// Each place queues for `checks` through one of its own, so that places take turns.
    queues: Mutex<HashMap<Place, Weak<Semaphore>>>,
}

impl SignIn {
    pub fn new(users: Users, audit: Audit) -> SignIn {
        let (throttle, queues) = Default::default();
        let checks = Arc::new(Semaphore::new(*MOST_CHECKS));
        SignIn(Arc::new(Desk { users, audit, throttle, checks, queues }))
    }

    pub fn users(&self) -> &Users {
        &self.0.users
    }

    /// Names match in any letter case. After many failures this waits, so give it a deadline.
    pub async fn by_password(&self, from: &Caller, name: &str, password: &str) -> Option<Account> {
        let place = match from.address {
            Some(address) => Place::Address(neighbourhood(address)),
            None => Place::Port(from.peer.clone()),
        };
        let (suspects, queue) = (Suspect::all(name, &place), self.queue(place));
        let wait = || lock(&self.0.throttle).wait(&suspects, Instant::now());
        let turn = loop {
            let first = queue.acquire().await.ok()?;
            let turn = self.0.checks.clone().acquire_owned().await.ok()?;
            // Asked only now, or guesses sent together would all pass before one had failed.
            match wait() {
                Duration::ZERO => break turn,
                wait => {
                    drop((turn, first));
                    sleep(wait).await;
                }
            }
        };
        let earliest_failure = Instant::now() + FAILURE_TIME;
        let account = self.users().find(name).await;
        let (desk, from, password) = (self.clone(), from.clone(), password.to_owned());
        // All in here, because it must be counted even if the caller hangs up.
        let proven = spawn_blocking(move || {
            let _turn = turn;
            if Account::has_password(account.as_ref(), &password) {
                return account.inspect(|it| desk.record(&from, "password", Some(it), None));
            }
            lock(&desk.0.throttle).failed(suspects, Instant::now());
            // An unknown name is left out: it may be a password, typed too soon.
            let (Caller { line, peer, .. }, user) = (from, account.map(|account| account.name));
            tracing::warn!(line, ?peer, user, "wrong name or password");
            let details = json!({"user": user, "line": line, "peer": peer});
            desk.0.audit.record("sign_in_failed", details);
            None
        });
        let proven = proven.await.ok().flatten();
        if proven.is_none() {
            sleep_until(earliest_failure).await;
        }
        proven
    }

    /// For a line that the site trusts to be this user's, if there still is such a user.
    pub async fn by_line(&self, from: &Caller, name: &str) -> Option<Account> {
        self.users().find(name).await.inspect(|it| self.record(from, "line", Some(it), None))
    }

    /// With no account, it is the key's holder as a guest.
    pub(crate) fn record(
        &self,
        from: &Caller,
        method: &str,
        account: Option<&Account>,
        key: Option<&str>,
    ) {
        let user = account.map(|account| account.name.as_str()).or(key);
        let role = account.map_or("guest", Account::role);
        let Caller { line, peer, .. } = from;
        self.0.audit.record(
            "sign_in",
            json!({"user": user, "role": role, "method": method, "key": key, "line": line, "peer": peer}),
        );
    }

    fn queue(&self, place: Place) -> Arc<Semaphore> {
        let mut queues = lock(&self.0.queues);
        queues.get(&place).and_then(Weak::upgrade).unwrap_or_else(|| {
            queues.retain(|_, queue| queue.strong_count() > 0);
            let queue = Arc::new(Semaphore::new(1));
            queues.insert(place, Arc::downgrade(&queue));
            queue
        })
    }
}
