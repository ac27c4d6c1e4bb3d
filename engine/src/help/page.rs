//! Lays help out in lines that fit the terminal.

use std::sync::Arc;

use goldkey_termdb::text;

use super::search::Trail;
use super::topic::Topic;
use crate::dcl::without_tabs;

const MARGIN: usize = 2;
/// Listed keys start at multiples of this, as in the Librarian manual's Example 2-2.
const KEY_STOP: usize = 11;
/// Keys may hold single blanks.
const KEY_GAP: usize = 2;
const NARROWEST: usize = 20;

pub(super) struct Page {
    columns: usize,
    lines: Vec<String>,
    /// The topics whose names stand above what is written next.
    headed: Trail,
}

impl Page {
    pub fn new(columns: u16) -> Page {
        Page { columns: NARROWEST.max(columns.into()), lines: Vec::new(), headed: Trail::new() }
    }

    /// With an empty line at each end, to set it off from the prompts.
    pub fn finish(mut self) -> Vec<String> {
        self.gap();
        self.lines
    }

    /// The keys that lead to a topic, but for those already shown, and then its text.
    pub fn topic(&mut self, trail: &Trail) {
        let shown = self.headed.iter().zip(trail).take_while(|(a, b)| Arc::ptr_eq(a, b)).count();
        self.gap();
        for (depth, topic) in trail.iter().enumerate().skip(shown) {
            topic.names.iter().for_each(|name| self.line(depth * MARGIN, &printable(name)));
        }
        self.headed.clone_from(trail);
        self.paragraph(trail.last().map_or("", |topic| &topic.text));
    }

    /// Text keeps its author's layout, but gives up its margin before it is wrapped.
    pub fn paragraph(&mut self, text: &str) {
        let lines = Vec::from_iter(text.lines().map(printable));
        let Some(first) = lines.iter().position(|line| !line.is_empty()) else { return };
        let last = lines.iter().rposition(|line| !line.is_empty()).unwrap_or(first);
        let written = || lines.iter().filter(|line| !line.is_empty());
        let own_margin = written().map(|line| indentation(line)).min().unwrap_or(0);
        let widths = written().map(|line| text::width(line) - own_margin);
        let widest = widths.filter(|width| *width <= self.columns).max().unwrap_or(0);
        let margin = MARGIN.min(self.columns - widest);
        self.gap();
        for line in &lines[first..=last] {
            self.line(margin, line.get(own_margin..).unwrap_or_default());
        }
    }

    /// The keys that may be asked for under `topic`.
    pub fn subtopics(&mut self, topic: &Topic) {
        if topic.subtopics.is_empty() {
            return;
        }
        self.paragraph("Additional information available:");
        self.gap();
        let is_library = topic.names.is_empty();
        let mut run = Vec::new();
        for subtopic in &topic.subtopics {
            run.extend(subtopic.keys());
            if !is_library && subtopic.qualifiers().next().is_some() {
                self.keys(run.drain(..));
                self.keys(subtopic.qualifiers().flat_map(|qualifier| qualifier.keys()));
            }
        }
        self.keys(run.into_iter());
    }

    fn keys<'a>(&mut self, keys: impl Iterator<Item = &'a str>) {
        let mut row = String::new();
        for key in keys.map(printable) {
            let used = text::width(&row);
            let start = (used + KEY_GAP).next_multiple_of(KEY_STOP);
            if used > 0 && MARGIN + start + text::width(&key) <= self.columns {
                row += &" ".repeat(start - used);
            } else if used > 0 {
                self.line(MARGIN, &std::mem::take(&mut row));
            }
            row += &key;
        }
        if !row.is_empty() {
            self.line(MARGIN, &row);
        }
    }

    fn gap(&mut self) {
        if self.lines.last().is_none_or(|line| !line.is_empty()) {
            self.lines.push(String::new());
        }
    }

    /// A line that is too long is broken at a blank, and goes on under its first word.
    fn line(&mut self, margin: usize, line: &str) {
        let mut indent = margin + indentation(line);
        let mut rest = line.trim_start_matches(' ');
        if rest.is_empty() {
            return self.lines.push(String::new());
        }
        if indent + text::width(rest) > self.columns {
            indent = indent.min(self.columns / 2);
        }
        while !rest.is_empty() {
            let mut piece = text::cut(rest, self.columns.saturating_sub(indent).max(2));
            if rest[piece.len()..].starts_with(|c| c != ' ') {
                piece = piece.rsplit_once(' ').map_or(piece, |(words, _)| words);
            }
            self.lines.push(" ".repeat(indent) + piece.trim_end_matches(' '));
            rest = rest[piece.len()..].trim_start_matches(' ');
        }
    }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches(' ').len()
}

/// Tabs become blanks, and no other control reaches the terminal.
pub(super) fn printable(line: &str) -> String {
    without_tabs(line.trim_end()).replace(char::is_control, "\u{FFFD}")
}
