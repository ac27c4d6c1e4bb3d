//! The `Topic?` dialogue: where the reader is, and what each answer shows.

use std::sync::Arc;

use goldkey_termdb::text;

use super::Help;
use super::hints::hints;
use super::page::{Page, printable};
use super::search::{self, Answer, Query, Trail};
use super::topic::Topic;

/// A prompt gives up its first keys to leave this many columns for the answer.
const ROOM_TO_ANSWER: usize = 20;

const INSTRUCTIONS: &str = "\
Type a topic's name, or enough of it. Add ... to see all that is under it.
RETURN goes back one level, ? shows the choices again, and Ctrl-Z leaves.";

/// Someone's place in a help library.
#[derive(Clone, Debug)]
pub struct Browser {
    help: Help,
    place: Trail,
}

/// What to show for some keys.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reply {
    /// Printable, and no wider than was asked.
    pub lines: Vec<String>,
    pub found: bool,
}

impl Browser {
    pub fn new(help: Help) -> Browser {
        Browser { help, place: Trail::new() }
    }

    /// The start of a dialogue: the topics that `keys` name, or the choice of topics.
    pub fn open(&mut self, keys: &str, instructions: bool, columns: u16) -> Reply {
        if !keys.trim().is_empty() {
            return self.look_up(keys, columns);
        }
        let mut page = Page::new(columns);
        if instructions {
            page.paragraph(INSTRUCTIONS);
        }
        // One topic is no choice.
        let only = Some(self.help.top.subtopics.clone()).filter(|all| all.len() == 1);
        self.show(&mut page, &[only.unwrap_or_default()], false);
        Reply { lines: page.finish(), found: true }
    }

    /// Takes an answer to the prompt. There is no reply to the one that ends the dialogue.
    pub fn answer(&mut self, line: &str, columns: u16) -> Option<Reply> {
        match line.trim() {
            "" => self.place.pop().map(|_| Reply { lines: Vec::new(), found: true }),
            "?" => Some(self.look_up("", columns)),
            keys => Some(self.look_up(keys, columns)),
        }
    }

    pub fn prompt(&self, columns: u16) -> String {
        let room = usize::from(columns).saturating_sub(ROOM_TO_ANSWER);
        let from = |skipped: usize| {
            let elision = if skipped > 0 { "... " } else { "" };
            format!("{elision}{} Subtopic? ", printable(&path(&self.place[skipped..])))
        };
        let fitting = (0..self.place.len()).map(from).find(|prompt| text::width(prompt) <= room);
        fitting
            .unwrap_or_else(|| if self.place.is_empty() { "Topic? " } else { "Subtopic? " }.into())
    }

    fn look_up(&mut self, keys: &str, columns: u16) -> Reply {
        let query = Query::parse(if keys.trim() == "?" { "" } else { keys });
        let mut page = Page::new(columns);
        let answer = self.search(&query);
        match &answer {
            Answer::Found(trails) => self.show(&mut page, trails, query.recursive),
            Answer::Missing { reached, used } => {
                self.apologise(&mut page, reached, &query.words[*used..])
            }
        }
        Reply { lines: page.finish(), found: matches!(answer, Answer::Found(_)) }
    }

    /// Keys that mean nothing here may have been read off a list further up the screen.
    fn search(&self, query: &Query) -> Answer {
        let from = |depth| query.answer(&self.help.top, &self.place[..depth]);
        match from(self.place.len()) {
            missing @ Answer::Missing { used: 0, .. } => (0..self.place.len())
                .rev()
                .map(from)
                .find(|answer| matches!(answer, Answer::Found(_)))
                .unwrap_or(missing),
            answer => answer,
        }
    }

    fn show(&mut self, page: &mut Page, trails: &[Trail], recursive: bool) {
        let top = &self.help.top;
        for trail in trails {
            let topic = search::end(top, trail);
            page.topic(trail);
            if recursive {
                search::walk(topic, &mut trail.clone(), &mut |below| page.topic(below));
            } else {
                page.subtopics(topic);
            }
        }
        let [first, others @ ..] = trails else { return };
        let is_shared = |depth: &usize| {
            let same = |other: &Trail| Arc::ptr_eq(&other[*depth], &first[*depth]);
            others.iter().all(|other| other.len() > *depth && same(other))
        };
        let shared = (0..first.len()).take_while(is_shared).count();
        self.settle(first[..shared].to_vec(), !recursive);
    }

    /// Moves to the nearest topic on `trail` that has something to ask for.
    fn settle(&mut self, mut trail: Trail, may_enter: bool) {
        let stays = trail.len() == self.place.len() && self.is_on(&trail);
        let is_dead_end = trail.last().is_some_and(|topic| topic.subtopics.is_empty());
        if !stays && (is_dead_end || !may_enter) {
            let left = trail.pop();
            // A qualifier that was asked for past its key leaves the reader where it was listed.
            if left.is_some_and(|topic| topic.is_qualifier)
                && trail.len() > 1
                && !self.is_on(&trail)
            {
                trail.pop();
            }
        }
        self.place = trail;
    }

    /// Whether the reader is at the end of `trail`, or below it.
    fn is_on(&self, trail: &Trail) -> bool {
        trail.len() <= self.place.len()
            && trail.iter().zip(&self.place).all(|(a, b)| Arc::ptr_eq(a, b))
    }

    fn apologise(&mut self, page: &mut Page, reached: &Trail, unknown: &[String]) {
        let top = &self.help.top;
        let asked = format!("{} {}", path(reached).to_uppercase(), unknown.join(" "));
        let asked = asked.replace(" /", "/");
        page.paragraph(&format!("Sorry, no documentation on {}", asked.trim_start()));
        let hints = unknown.first().map(|word| hints(top, reached, word)).unwrap_or_default();
        if !hints.is_empty() {
            let paths = hints.iter().map(|hint| format!("\n  {}", path(hint)));
            page.paragraph(&format!("Perhaps you want:{}", String::from_iter(paths)));
        }
        let mut place = reached.clone();
        place.pop_if(|topic| topic.subtopics.is_empty());
        page.subtopics(search::end(top, &place));
        self.place = place;
    }
}

fn path(trail: &[Arc<Topic>]) -> String {
    Vec::from_iter(trail.iter().map(|topic| topic.key())).join(" ")
}
