//! What a reload replaces, and how a session comes to the newest of it.

use std::sync::{Arc, Mutex, MutexGuard, Weak};

use crate::locking::lock;
use crate::session::{Console, Work, describe};
use crate::site::Site;

/// One reading of the application and its settings. It lasts while any session uses it.
pub struct Edition {
    pub site: Site,
    pub work: Work,
}

pub struct Editions {
    shelf: Mutex<Shelf>,
    /// Held through a reload, so that no operator's order goes to what is being replaced.
    pub changing: tokio::sync::Mutex<()>,
}

struct Shelf {
    current: Arc<Edition>,
    earlier: Vec<Weak<Edition>>,
    reloads: Reloads,
}

#[derive(Clone, Copy, Default)]
pub struct Reloads {
    pub done: u64,
    pub refused: u64,
    pub last_was_refused: bool,
}

impl Editions {
    pub fn new(first: Edition) -> Editions {
        let shelf =
            Shelf { current: Arc::new(first), earlier: Vec::new(), reloads: Reloads::default() };
        Editions { shelf: Mutex::new(shelf), changing: tokio::sync::Mutex::default() }
    }

    pub fn current(&self) -> Arc<Edition> {
        self.shelf().current.clone()
    }

    pub fn publish(&self, edition: Arc<Edition>) {
        let mut shelf = self.shelf();
        let replaced = std::mem::replace(&mut shelf.current, edition);
        shelf.earlier.retain(|it| it.strong_count() > 0);
        shelf.earlier.push(Arc::downgrade(&replaced));
    }

    /// The newest comes first.
    pub fn in_use(&self) -> Vec<Arc<Edition>> {
        let shelf = self.shelf();
        let earlier = shelf.earlier.iter().filter_map(Weak::upgrade);
        [shelf.current.clone()].into_iter().chain(earlier).collect()
    }

    pub fn count_reload(&self, is_done: bool) {
        let reloads = &mut self.shelf().reloads;
        *if is_done { &mut reloads.done } else { &mut reloads.refused } += 1;
        reloads.last_was_refused = !is_done;
    }

    pub fn reloads(&self) -> Reloads {
        self.shelf().reloads
    }

    fn shelf(&self) -> MutexGuard<'_, Shelf> {
        lock(&self.shelf)
    }
}

/// The edition that one session is on. It moves only when the session is between pieces of work.
pub struct Follower<'a> {
    editions: &'a Editions,
    language: Option<&'a str>,
    edition: Arc<Edition>,
}

impl<'a> Follower<'a> {
    pub fn new(editions: &'a Editions, language: Option<&'a str>) -> Follower<'a> {
        Follower { editions, language, edition: editions.current() }
    }

    pub fn edition(&self) -> Arc<Edition> {
        self.edition.clone()
    }

    pub fn is_behind(&self) -> bool {
        !Arc::ptr_eq(&self.edition, &self.editions.shelf().current)
    }

    /// Says whether there was a newer edition.
    pub fn catch_up(&mut self, console: &mut Console) -> bool {
        let is_behind = self.is_behind();
        if is_behind {
            self.edition = self.editions.current();
            let terminal = describe(console.link(), &self.edition.site);
            console.channel().set_terminal(terminal);
            self.set_messages(console);
        }
        is_behind
    }

    /// A line that has been removed may have had a language that is gone too.
    pub fn set_messages(&self, console: &mut Console) {
        let languages = &self.edition.site.languages;
        let messages = languages.find(self.language).unwrap_or(languages.usual());
        console.channel().set_messages(messages.clone());
    }
}
