//! Knows the fate of every transaction that this state folder has given a name.
//!
//! Among several machines, new decisions go to their database, and the log serves only what was
//! decided before this one joined them.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use goldkey_engine::message::Message;
use goldkey_engine::message::system::server;
use tokio::task::spawn_blocking;

use super::log::{self, Contents, Found, Log};
use crate::cluster::{Cluster, Debts, Decisions};
use crate::locking::lock;

const FOLDER: &str = "transactions";
const PREFIX: &str = "goldkey";

/// A server of an application, as `APPLICATION/SERVER`.
pub type Party = Arc<str>;

#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    Commit,
    Abort,
    /// It is someone else's, or is still being decided.
    Leave,
}

/// What a recovery that starts now will settle for one party.
pub struct Owed {
    runs: Vec<String>,
    numbers: Vec<u64>,
    shared: Debts,
}

#[derive(Default)]
struct Book {
    latest: u64,
    open: BTreeSet<u64>,
    /// Those that the log names, so that the next run will ask them.
    enlisted: BTreeSet<Party>,
    /// Each decision to commit, with the parties that have not carried it out.
    committed: BTreeMap<u64, BTreeSet<Party>>,
    /// Decisions on their way to the log.
    unwritten: Vec<u64>,
    /// Those that did not get there, and whether that is certain.
    unlogged: BTreeMap<u64, (bool, Message)>,
    /// By run. A party is taken out once it has been recovered.
    earlier: BTreeMap<String, Contents>,
}

pub struct Coordinator {
    folder: PathBuf,
    /// Tells this state folder's transactions from those of other gateways on the same database.
    site: String,
    run: String,
    book: Mutex<Book>,
    log: Mutex<Log>,
    pub cluster: Option<Arc<Cluster>>,
}

impl Coordinator {
    #[cfg(test)]
    fn open(state: &Path) -> Result<Arc<Coordinator>, Message> {
        Coordinator::among(None, state)
    }

    pub fn among(cluster: Option<Arc<Cluster>>, state: &Path) -> Result<Arc<Coordinator>, Message> {
        let folder = state.join(FOLDER);
        let failed = |error| log_failure(&folder, &error);
        let (site, run) = (log::site(&folder).map_err(failed)?, log::fresh_name().map_err(failed)?);
        let mut book = Book::default();
        for run in log::runs(&folder).map_err(failed)? {
            let path = log::path(&folder, &run);
            if let Found::Ended(contents) =
                log::read(&path).map_err(|it| log_failure(&path, &it))?
            {
                book.earlier.insert(run, contents);
            }
        }
        let log = Mutex::new(Log::new(log::path(&folder, &run)));
        Ok(Arc::new(Coordinator { folder, site, run, book: Mutex::new(book), log, cluster }))
    }

    pub(super) fn begin(self: &Arc<Self>) -> Transaction {
        let mut book = self.book();
        book.latest += 1;
        let number = book.latest;
        book.open.insert(number);
        Transaction { coordinator: self.clone(), number }
    }

    pub(super) fn is_owed(&self, party: &Party) -> bool {
        let Owed { runs, numbers, shared } = self.owed(party);
        !runs.is_empty() || !numbers.is_empty() || !shared.is_empty()
    }

    /// Whether a debt has arisen that no process of ours has shown, as when another gateway dies.
    pub(super) fn has_shared_debts(&self, party: &Party) -> bool {
        self.cluster.is_some() && !self.owed(party).shared.is_empty()
    }

    pub(super) fn owed(&self, party: &Party) -> Owed {
        let book = self.book();
        let runs = book.earlier.iter().filter(|(_, run)| run.parties.contains(party));
        let numbers = (book.committed.iter())
            .filter(|(number, parties)| parties.contains(party) && !book.open.contains(number));
        Owed {
            runs: runs.map(|(run, _)| run.clone()).collect(),
            numbers: numbers.map(|(number, _)| *number).collect(),
            shared: self.shared().map(|it| it.debts(party, &book.open)).unwrap_or_default(),
        }
    }

    /// `left` are the branches that recovery left alone.
    pub(super) async fn settle_all(
        &self,
        party: &Party,
        mut owed: Owed,
        left: &[String],
    ) -> Result<(), Message> {
        let debts = std::mem::take(&mut owed.shared);
        self.settle(party, owed);
        let Some(shared) = self.shared() else { return Ok(()) };
        let is_spared = |run: &str| left.iter().any(|it| parse(it).is_some_and(|it| it.1 == run));
        shared.settle(party, debts, is_spared).await
    }

    fn settle(&self, party: &Party, Owed { runs, numbers, .. }: Owed) {
        let mut book = self.book();
        numbers.into_iter().for_each(|number| book.acknowledge(number, party));
        for run in runs {
            let Some(Contents { parties, .. }) = book.earlier.get_mut(&run) else { continue };
            if parties.remove(party) && parties.is_empty() {
                book.earlier.remove(&run);
                let _ = std::fs::remove_file(log::path(&self.folder, &run));
            }
        }
    }

    pub(super) async fn judge(&self, branch: &str) -> Result<Verdict, Message> {
        let named = self.shared().zip(parse(branch));
        let Some((shared, (_, run, number))) = named.filter(|(it, name)| it.names().0 == name.0)
        else {
            return self.verdict(branch);
        };
        if run == shared.names().1 && self.book().open.contains(&number) {
            return Ok(Verdict::Leave);
        }
        shared.verdict(run, number).await
    }

    fn verdict(&self, branch: &str) -> Result<Verdict, Message> {
        let Some((_, run, number)) = parse(branch).filter(|(site, ..)| *site == self.site) else {
            return Ok(Verdict::Leave);
        };
        let commit_if = |is_logged| if is_logged { Verdict::Commit } else { Verdict::Abort };
        let book = self.book();
        if run == self.run {
            let is_undecided = book.open.contains(&number) || book.unlogged.contains_key(&number);
            let verdict = commit_if(book.committed.contains_key(&number));
            return Ok(if is_undecided { Verdict::Leave } else { verdict });
        }
        if let Some(contents) = book.earlier.get(run) {
            return Ok(commit_if(contents.committed.contains(&number)));
        }
        drop(book);
        // A run that was alive beside this one, or one whose every decision was carried out.
        let path = log::path(&self.folder, run);
        Ok(match log::read(&path).map_err(|error| log_failure(&path, &error))? {
            Found::Running => Verdict::Leave,
            Found::Nothing => Verdict::Abort,
            Found::Ended(contents) => commit_if(contents.committed.contains(&number)),
        })
    }

    fn shared(&self) -> Option<&Decisions> {
        self.cluster.as_ref().map(|cluster| &cluster.decisions)
    }

    fn book(&self) -> MutexGuard<'_, Book> {
        lock(&self.book)
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        lock(&self.log)
    }

    fn enlist(&self, party: Party) -> Result<(), Message> {
        let mut log = self.log();
        let mut contents = self.book().contents();
        if contents.parties.insert(party.clone()) {
            log.rewrite(&contents).map_err(|error| log_failure(&self.folder, &error))?;
            self.book().enlisted.insert(party);
        }
        Ok(())
    }

    /// Writes every decision that is waiting, so that one flush serves them all.
    fn flush(&self) {
        let mut log = self.log();
        let numbers = std::mem::take(&mut self.book().unwritten);
        if numbers.is_empty() {
            return;
        }
        let rewrite = |log: &mut Log| {
            let contents = self.book().contents();
            log.rewrite(&contents)
        };
        let written = if log.can_grow() { log.append(&numbers) } else { rewrite(&mut log) };
        let Err(error) = written else { return };
        // They may be on the disk all the same. Only a log without them makes abort safe.
        numbers.iter().for_each(|number| drop(self.book().committed.remove(number)));
        let outcome = (rewrite(&mut log).is_ok(), log_failure(&self.folder, &error));
        self.book().unlogged.extend(numbers.into_iter().map(|number| (number, outcome.clone())));
    }
}

impl Book {
    /// A decision that is still to be flushed is left to its own flush, which may yet fail.
    fn contents(&self) -> Contents {
        let written = self.committed.keys().filter(|number| !self.unwritten.contains(number));
        Contents { parties: self.enlisted.clone(), committed: written.copied().collect() }
    }

    fn acknowledge(&mut self, number: u64, party: &Party) {
        if self.committed.get_mut(&number).is_some_and(|it| it.remove(party) && it.is_empty()) {
            self.committed.remove(&number);
        }
    }
}

/// It is open, and recovery leaves it alone, until this is dropped.
pub struct Transaction {
    coordinator: Arc<Coordinator>,
    number: u64,
}

impl Transaction {
    /// Gives the name of the party's branch.
    pub async fn enlist(&self, party: &Party, place: usize) -> Result<String, Message> {
        let shared = self.coordinator.shared();
        if let Some(shared) = shared {
            shared.enlist(party).await;
        } else if !self.coordinator.book().enlisted.contains(party) {
            let (coordinator, party) = (self.coordinator.clone(), party.clone());
            let enlisted = spawn_blocking(move || coordinator.enlist(party)).await;
            enlisted.unwrap_or_else(|_| Err(server::ABORTED.into()))?;
        }
        let Coordinator { site, run, .. } = &*self.coordinator;
        let (site, run) = shared.map_or((&**site, &**run), Decisions::names);
        Ok(format!("{PREFIX}-{site}-{run}-{}-{place}", self.number))
    }

    /// When this succeeds, the transaction has committed, whatever happens next.
    pub async fn commit(&mut self, parties: BTreeSet<Party>) -> Result<(), Message> {
        if let Some(shared) = self.coordinator.shared() {
            return shared.commit(self.number, parties).await;
        }
        let coordinator = self.coordinator.clone();
        {
            let mut book = coordinator.book();
            book.committed.insert(self.number, parties);
            book.unwritten.push(self.number);
        }
        let flushed = spawn_blocking(move || coordinator.flush()).await;
        let mut book = self.coordinator.book();
        match book.unlogged.get(&self.number).cloned() {
            None if flushed.is_ok() => Ok(()),
            None => Err(server::UNKNOWN.into()),
            Some((false, why)) => Err(Message::from(server::UNKNOWN).then(why)),
            Some((true, why)) => {
                book.unlogged.remove(&self.number);
                Err(Message::from(server::ABORTED).then(why))
            }
        }
    }

    pub fn acknowledge(&self, party: &Party) {
        match self.coordinator.shared() {
            Some(shared) => shared.acknowledge(self.number, party),
            None => self.coordinator.book().acknowledge(self.number, party),
        }
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.coordinator.book().open.remove(&self.number);
    }
}

/// A branch's site, run and number.
fn parse(branch: &str) -> Option<(&str, &str, u64)> {
    let [PREFIX, site, run, number, _] = Vec::from_iter(branch.split('-'))[..] else { return None };
    Some((site, run, number.parse().ok()?)).filter(|_| log::is_name(run))
}

fn log_failure(path: &Path, error: &io::Error) -> Message {
    server::LOGFAIL.with(path.display().to_string()).with(error.to_string())
}

#[cfg(test)]
mod tests;
