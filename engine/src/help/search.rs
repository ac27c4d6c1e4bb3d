//! Finds the topics that typed keys ask for (Librarian, 2.5.4).

use std::collections::HashSet;
use std::sync::Arc;

use super::topic::Topic;
use crate::dcl::matches_wildcard;

/// More than any path has, since each of nine keys would need several words.
const MOST_WORDS: usize = 64;

/// The topics from level 1 down to one of them. The empty trail is the library itself.
pub(super) type Trail = Vec<Arc<Topic>>;

pub(super) struct Query {
    /// In upper case. A slash starts a new one.
    pub words: Vec<String>,
    /// Whether it ended with `...`, to ask for everything below as well.
    pub recursive: bool,
}

pub(super) enum Answer {
    Found(Vec<Trail>),
    /// How far the keys led, and how many words that took.
    Missing {
        reached: Trail,
        used: usize,
    },
}

impl Query {
    pub fn parse(line: &str) -> Query {
        let line = line.replace('"', "");
        let keys = line.trim_end().strip_suffix("...");
        let mut words = words(keys.unwrap_or(&line));
        words.truncate(MOST_WORDS);
        for word in words.iter_mut().filter(|word| word.starts_with('/')) {
            word.truncate(word.find(['=', ':']).unwrap_or(word.len()));
        }
        Query { words, recursive: keys.is_some() }
    }

    /// Searches downward from the end of `from`.
    pub fn answer(&self, top: &Topic, from: &[Arc<Topic>]) -> Answer {
        let mut search = Search { query: self, found: Vec::new(), furthest: (0, from.to_vec()) };
        search.descend(top, from.to_vec(), 0);
        let Search { mut found, furthest: (used, reached), .. } = search;
        // A qualifier can be reached both through its key and past it.
        let mut seen = HashSet::new();
        found.retain(|trail| seen.insert(trail.last().map(Arc::as_ptr)));
        if found.is_empty() { Answer::Missing { reached, used } } else { Answer::Found(found) }
    }
}

fn words(text: &str) -> Vec<String> {
    let spaced = text.to_uppercase().replace('/', " /");
    spaced
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|w| !w.is_empty())
        .map(String::from)
        .collect()
}

/// The topic that `trail` ends at.
pub(super) fn end<'a>(top: &'a Topic, trail: &'a [Arc<Topic>]) -> &'a Topic {
    trail.last().map_or(top, |topic| topic)
}

/// Calls `visit` with the trail to each topic below `topic`, in the order of the source.
pub(super) fn walk(topic: &Topic, trail: &mut Trail, visit: &mut impl FnMut(&Trail)) {
    for subtopic in &topic.subtopics {
        trail.push(subtopic.clone());
        visit(trail);
        walk(subtopic, trail, visit);
        trail.pop();
    }
}

struct Search<'a> {
    query: &'a Query,
    found: Vec<Trail>,
    furthest: (usize, Trail),
}

impl Search<'_> {
    fn descend(&mut self, top: &Topic, trail: Trail, used: usize) {
        let rest = &self.query.words[used..];
        if rest.is_empty() {
            return self.found.push(trail);
        }
        if used > self.furthest.0 {
            self.furthest = (used, trail.clone());
        }
        let (taken, matches) = next_keys(top, &trail, rest);
        for next in matches {
            self.descend(top, next, used + taken);
        }
    }
}

/// How well some words fit a key. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Not by leaving out the slash, or by adding NO.
    as_typed: bool,
    words: usize,
    exact: bool,
}

/// The topics that best fit the first of `typed`, and how many words they take.
fn next_keys(top: &Topic, trail: &Trail, typed: &[String]) -> (usize, Vec<Trail>) {
    let here = end(top, trail);
    let mut best = Best { typed, fit: None, trails: Vec::new() };
    let mut trail = trail.clone();
    let offers_qualifiers = !trail.is_empty();
    for subtopic in &here.subtopics {
        trail.push(subtopic.clone());
        best.offer(&trail);
        for qualifier in subtopic.qualifiers().filter(|_| offers_qualifiers) {
            trail.push(qualifier.clone());
            best.offer(&trail);
            trail.pop();
        }
        trail.pop();
    }
    // A command's qualifier is found however deep its author put it.
    if best.fit.is_none() && offers_qualifiers && typed[0].starts_with('/') {
        walk(here, &mut trail, &mut |trail| best.offer(trail));
    }
    (best.fit.map_or(0, |fit| fit.words), best.trails)
}

struct Best<'a> {
    typed: &'a [String],
    fit: Option<Fit>,
    trails: Vec<Trail>,
}

impl Best<'_> {
    fn offer(&mut self, trail: &Trail) {
        let keys = trail.last().into_iter().flat_map(|topic| topic.keys());
        let fit = keys.filter_map(|key| fit(self.typed, key)).max();
        if fit > self.fit {
            self.fit = fit;
            self.trails.clear();
        }
        if fit.is_some() && fit == self.fit {
            self.trails.push(trail.clone());
        }
    }
}

fn fit(typed: &[String], key: &str) -> Option<Fit> {
    let first = typed.first()?;
    let key = key.to_uppercase().replace("/[NO]", "/");
    // Wildcards stand for the whole key, with no abbreviation (Librarian, 2.5.1).
    if first.contains(['*', '%']) {
        let fit = Fit { as_typed: true, words: 1, exact: false };
        return matches_wildcard(first, &key).then_some(fit);
    }
    let key = words(&key);
    let words = typed.iter().zip(&key).take_while(|(typed, key)| key.starts_with(*typed)).count();
    if words > 0 {
        return Some(Fit { as_typed: true, words, exact: typed[..words] == key });
    }
    let name = key.first()?.strip_prefix('/')?;
    let bare = first.strip_prefix('/').unwrap_or(first);
    let positive = bare.strip_prefix("NO").filter(|rest| !rest.is_empty());
    let spelling = [Some(bare), positive].into_iter().flatten().find(|s| name.starts_with(s))?;
    Some(Fit { as_typed: false, words: 1, exact: spelling == name })
}
