//! The bridge: a session's keys go to a host, and the host's output becomes its screen.
//!
//! A `connection` is the task that plays the terminal that the host wants. Each user has a `seat`
//! at it, and the `floor` says which of them may type.

mod attention;
mod connection;
mod far;
mod floor;
mod gathering;
mod log;
mod picker;
mod seat;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use goldkey_engine::message::system::bridge;
use goldkey_engine::source::closest;
use goldkey_lines::Audit;
use goldkey_lines::dial::Target;
use goldkey_termdb::{Catalog, NotEmulated};

pub use connection::Connection;
pub use far::Far;
pub use seat::{Parting, Seat, Visitor};

use self::log::Log;
use crate::config::{AttentionKey, Config, HostConfig, UnknownTerminal};
use crate::edition::{Edition, Follower};
use crate::locking::lock;
use crate::program::{NotRunnable, find_program};
use crate::registry::Listing;
use crate::session::{Console, End, Work};
use crate::site::Site;

const LONGEST_NAME: usize = 32;

#[derive(Debug, thiserror::Error)]
pub enum BridgeError {
    #[error("{0:?} cannot be a host's name: use 1 to {LONGEST_NAME} letters, digits, - or _")]
    Name(String),
    #[error("two hosts are named {0}, and letter case does not count")]
    Twice(String),
    #[error(
        "there is no host {name:?}{}",
        likely.as_ref().map_or(" in goldkey.toml".into(), |name| format!("; did you mean {name}?"))
    )]
    Unknown { name: String, likely: Option<String> },
    #[error("host {0}: {1}")]
    In(String, Box<BridgeError>),
    #[error(transparent)]
    Terminal(#[from] UnknownTerminal),
    #[error("{}; use vt52, vt100, vt102, vt220 or xterm", .0)]
    NotEmulated(#[from] NotEmulated),
    #[error(transparent)]
    NotRunnable(#[from] NotRunnable),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Right {
    Watch,
    Type,
}

struct Host {
    config: HostConfig,
    far: Far,
    kept: Arc<Mutex<Kept>>,
}

/// Everyone's connection, if the host is shared.
#[derive(Default)]
enum Kept {
    #[default]
    Nothing,
    Open(Connection),
    /// A reload has changed or removed the host.
    Retired,
}

/// The hosts that a site has named. Users choose among them, and never give an address.
#[derive(Default)]
pub struct Hosts {
    by_name: BTreeMap<String, Arc<Host>>,
    attention: AttentionKey,
    /// Set by a gateway.
    pub audit: Option<Audit>,
}

impl Hosts {
    /// Nothing is opened or connected yet. Every fault is given.
    pub fn new(
        config: &Config,
        catalog: &Catalog,
        state: &Path,
    ) -> Result<Hosts, Vec<BridgeError>> {
        let mut hosts = Hosts { attention: config.attention_key, ..Hosts::default() };
        let mut errors = Vec::new();
        for (name, host) in &config.hosts {
            let folded = name.to_ascii_lowercase();
            let is_legal = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
            if !(1..=LONGEST_NAME).contains(&name.len()) || !name.chars().all(is_legal) {
                errors.push(BridgeError::Name(name.clone()));
                continue;
            }
            let log = host.log.then(|| Log::new(state.join("hosts").join(format!("{folded}.log"))));
            match far(name, host, &config.folder, catalog) {
                Ok(far) => {
                    let host = Host {
                        config: host.clone(),
                        far: Far { log, ..far },
                        kept: Arc::default(),
                    };
                    if hosts.by_name.insert(folded, Arc::new(host)).is_some() {
                        errors.push(BridgeError::Twice(name.clone()));
                    }
                }
                Err(error) => errors.push(BridgeError::In(name.clone(), Box::new(error))),
            }
        }
        if errors.is_empty() { Ok(hosts) } else { Err(errors) }
    }

    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    pub fn check_name(&self, name: &str) -> Result<(), BridgeError> {
        self.find(name).map(drop)
    }

    /// A shared console is connected from the start, so that its log has what nobody saw.
    pub fn connect_consoles(&self) {
        self.by_name.values().filter(|host| host.redials()).for_each(|host| drop(host.shared()));
    }

    /// A host that is reached as before keeps its connection, whoever may now use it. Any other
    /// connection of `old` lasts only while someone is at it.
    pub fn take_over(&mut self, old: &Hosts) {
        for (name, before) in &old.by_name {
            let host = self.by_name.get_mut(name).and_then(Arc::get_mut);
            let Some(host) = host else {
                *before.kept() = Kept::Retired;
                continue;
            };
            // One file has one writer.
            if host.far.log.is_some() && before.far.log.is_some() {
                host.far.log.clone_from(&before.far.log);
            }
            if host.config.shared == before.config.shared && host.far.is_like(&before.far) {
                host.kept = before.kept.clone();
            } else {
                *before.kept() = Kept::Retired;
            }
        }
    }

    /// A whole session: on the host that the gateway names, or else on those that the user picks.
    pub async fn run(
        console: &mut Console,
        listing: Listing,
        follower: &mut Follower<'_>,
    ) -> Result<(), End> {
        let Edition { site: Site { hosts, .. }, work } = &*follower.edition();
        let only = match (work, &hosts.open_to(&listing)[..]) {
            (Work::Hosts(Some(name)), _) => name,
            (_, [host]) => &host.far.name,
            _ => return Hosts::offer(console, &listing, follower).await,
        };
        match hosts.visit(console, &listing, only).await? {
            Parting::Left | Parting::Ended(_) => Ok(()),
            Parting::Refused(why) => Err(End::Refused(why)),
            Parting::Unreachable(why) => Err(End::Failed(why)),
        }
    }

    async fn offer(
        console: &mut Console,
        listing: &Listing,
        follower: &mut Follower<'_>,
    ) -> Result<(), End> {
        let mut name = String::new();
        loop {
            follower.catch_up(console);
            let shown = follower.edition();
            let open = shown.site.hosts.open_to(listing);
            let rows =
                Vec::from_iter(open.iter().map(|it| (&*it.far.name, &*it.config.description)));
            if rows.is_empty() {
                return Err(End::Refused(bridge::NOHOSTS.into()));
            }
            let mut at = rows.iter().position(|row| row.0 == name).unwrap_or(0);
            if !picker::pick(console, &rows, &mut at).await? {
                return Ok(());
            }
            name = rows[at].0.into();
            follower.catch_up(console);
            match follower.edition().site.hosts.visit(console, listing, &name).await? {
                Parting::Left => console.channel().dismiss_notice(),
                Parting::Ended(_) => console.channel().tell(bridge::ENDED.with(&name)),
                Parting::Refused(why) | Parting::Unreachable(why) => console.channel().tell(why),
            }
        }
    }

    fn open_to(&self, listing: &Listing) -> Vec<&Host> {
        self.by_name.values().map(|it| &**it).filter(|it| it.right(listing).is_some()).collect()
    }

    /// Leaves the console covered, with the host's last screen.
    pub async fn visit(
        &self,
        console: &mut Console,
        listing: &Listing,
        name: &str,
    ) -> Result<Parting, End> {
        self.visit_with(console, listing, name, &[]).await
    }

    /// `variables` go to a program that is started for this visitor alone.
    pub async fn visit_with(
        &self,
        console: &mut Console,
        listing: &Listing,
        name: &str,
        variables: &[(String, String)],
    ) -> Result<Parting, End> {
        let allowed = self.find(name).ok().and_then(|host| Some((host, host.right(listing)?)));
        let Some((host, right)) = allowed else {
            return Ok(Parting::Refused(bridge::NOTALLOWED.with(name)));
        };
        tracing::info!(host = host.far.name, "bridged");
        let mut visitor = Visitor::new(listing, right == Right::Type);
        visitor.audit = self.audit.clone();
        let connection = match host.config.shared {
            true => host.shared(),
            false => {
                Connection::open(host.far.for_user(listing, variables), console.window(), false)
            }
        };
        let mut seat = Seat::take(console, connection, visitor, self.attention.0);
        seat.greet();
        seat.stay().await
    }

    fn find(&self, name: &str) -> Result<&Arc<Host>, BridgeError> {
        let folded = name.to_ascii_lowercase();
        self.by_name.get(&folded).ok_or_else(|| BridgeError::Unknown {
            name: name.into(),
            likely: closest(&folded, self.by_name.keys().map(String::as_str)).map(String::from),
        })
    }
}

impl Host {
    /// A name that nobody checked gets only what "*" gives.
    fn right(&self, listing: &Listing) -> Option<Right> {
        let is_proven = listing.proven_user().is_some();
        let names_them = |name: &String| name == "*" || (is_proven && listing.belongs_to(name));
        let lists = [(&self.config.users, Right::Type), (&self.config.watchers, Right::Watch)];
        lists.into_iter().find(|(names, _)| names.iter().any(names_them)).map(|(_, right)| right)
    }

    /// A program that ends has not been lost: it is started again by the next visitor.
    fn redials(&self) -> bool {
        self.config.shared && !matches!(self.far.target, Target::Command { .. })
    }

    fn shared(&self) -> Connection {
        let mut kept = self.kept();
        match &*kept {
            Kept::Open(connection) if !connection.is_over() => connection.clone(),
            Kept::Retired => Connection::open(self.far.clone(), None, false),
            _ => {
                let connection = Connection::open(self.far.clone(), None, self.redials());
                *kept = Kept::Open(connection.clone());
                connection
            }
        }
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        lock(&self.kept)
    }
}

fn far(
    name: &str,
    host: &HostConfig,
    folder: &Path,
    catalog: &Catalog,
) -> Result<Far, BridgeError> {
    let mut target = host.target(folder);
    if let Target::Command { words, .. } = &mut target {
        words[0] = find_program(&words[0].to_string_lossy(), folder)?.into();
    }
    let far = Far::new(name, target, &host.terminal, host.charset, catalog)?;
    Ok(Far { answerback: host.answerback.clone(), ..far })
}
