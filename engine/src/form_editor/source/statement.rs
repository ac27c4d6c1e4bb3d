//! Statements and their items, with every blank and comment between them.
//!
//! They are told apart by punctuation alone, so those that the editor does not know stay whole.

use std::sync::Arc;

use goldkey_termdb::text;

use crate::source::{Kind, Token};

/// The key of a `(line,column)`.
pub const PLACE: &str = "(";
/// The key of `INDEX=(l,c):(l,c)`, which is not `INDEX=n`.
pub const MORE_PLACES: &str = "INDEX(";
const DRAWN_LINE: &str = "|";
const MARGIN: usize = 79;

/// Shared, so that what is kept for undoing costs little.
pub type Statements = Vec<Arc<Statement>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// The blanks and comments before it.
    gap: String,
    key: String,
    text: String,
    /// Whether a LAYOUT says this, so that it is not written.
    implied: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Statement {
    /// Its number in the file as it was opened.
    pub origin: Option<usize>,
    /// Empty where only comments are left.
    pub keyword: String,
    lead: String,
    opening: String,
    items: Vec<Item>,
    /// From the last item to the `;`.
    end: String,
    /// The rest of its last line, if no statement starts there.
    trail: String,
}

/// The statements of a `text` that parsed without error, and what follows the last.
pub fn read(text: &str, mut tokens: &[Token]) -> (Vec<Statement>, String) {
    let (mut statements, mut at) = (Vec::new(), 0);
    let mut take = |to: u32| &text[std::mem::replace(&mut at, to as usize)..to as usize];
    while let [first, rest @ ..] = tokens {
        let (lead, opening) = (take(first.span.start).into(), take(first.span.end).to_owned());
        let keyword = opening.to_uppercase();
        let origin = Some(statements.len());
        let mut statement = Statement { origin, keyword, lead, opening, ..Statement::default() };
        let (mut previous, mut depth) = (first, 0_usize);
        tokens = rest;
        while let [token, rest @ ..] = tokens {
            let is_drawn = |token: &Token| matches!(token.kind, Kind::Drawn(_));
            if token.kind == Kind::Punctuation(';') {
                (statement.end, previous, tokens) = (take(token.span.end).into(), token, rest);
                break;
            } else if is_drawn(previous) && !is_drawn(token) {
                break;
            }
            let key = statement.key_at(previous, token).filter(|_| depth == 0);
            match (key, statement.items.last_mut()) {
                (None, Some(item)) => {
                    item.text += take(token.span.end);
                    if item.key == "INDEX" && token.kind == Kind::Punctuation('(') {
                        item.key = MORE_PLACES.into();
                    }
                }
                (key, _) => statement.items.push(Item {
                    gap: take(token.span.start).into(),
                    key: key.unwrap_or_default(),
                    text: take(token.span.end).into(),
                    implied: false,
                }),
            }
            depth += usize::from(token.kind == Kind::Punctuation('('));
            depth = depth.saturating_sub(usize::from(token.kind == Kind::Punctuation(')')));
            (previous, tokens) = (token, rest);
        }
        let (from, next) = (previous.span.end, tokens.first().map(|token| token.span.start));
        let between = &text[from as usize..next.map_or(text.len(), |next| next as usize)];
        let length = between.find('\n').map(|at| at + 1);
        let length = length.unwrap_or(if next.is_some() { 0 } else { between.len() });
        statement.trail = take(from + length as u32).into();
        statements.push(statement);
    }
    (statements, take(text.len() as u32).into())
}

pub fn render<'a>(statements: impl IntoIterator<Item = &'a Arc<Statement>>) -> String {
    let mut text = String::new();
    for statement in statements {
        if statement.origin.is_none() && !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        text.extend([&*statement.lead, &statement.body(), &statement.trail]);
    }
    text
}

impl Statement {
    pub fn new(keyword: &str) -> Statement {
        let (keyword, opening) = (keyword.into(), keyword.into());
        Statement { keyword, opening, end: ";".into(), trail: "\n".into(), ..Statement::default() }
    }

    /// The key of the item that `token` starts, if it starts one.
    fn key_at(&self, previous: &Token, token: &Token) -> Option<String> {
        let current = self.items.last().map_or("", |item| &item.key);
        let follows = |mark| previous.kind == Kind::Punctuation(mark);
        match &token.kind {
            Kind::Drawn(_) => Some(DRAWN_LINE.into()),
            // Only a range may end with its colon.
            _ if "=,&+-".chars().any(follows) || (follows(':') && current != "RANGE") => None,
            Kind::Word(word) => Some(word.clone()),
            Kind::Punctuation('(') if self.keyword != "ORDER" => Some(PLACE.into()),
            _ => None,
        }
    }

    pub fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    fn body(&self) -> String {
        let written = self.items.iter().filter(|item| !item.implied);
        let pieces = written.flat_map(|item| [&*item.gap, &item.text]);
        [&*self.opening].into_iter().chain(pieces).chain([&*self.end]).collect()
    }

    pub fn has(&self, key: &str) -> bool {
        self.items.iter().any(|item| item.key == key)
    }

    /// What follows the `=`, on one line. Of several, the last counts.
    pub fn value(&self, key: &str) -> Option<String> {
        self.values(key).last()
    }

    pub fn values(&self, key: &str) -> impl Iterator<Item = String> {
        self.items.iter().filter(move |item| item.key == key).map(Item::value)
    }

    /// Changes `key=value` where it stands, or adds it. `None` removes it.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        let Some(value) = value else { return self.remove(&[key]) };
        let text = match key {
            PLACE => value.into(),
            _ => format!("{}={value}", key.trim_end_matches(PLACE)),
        };
        let Some(first) = self.items.iter().position(|item| item.key == key) else {
            return self.add(key, text);
        };
        for repeat in (first + 1..self.items.len()).rev() {
            if self.items[repeat].key == key {
                self.remove_at(repeat);
            }
        }
        if self.items[first].value() != value {
            self.items[first].implied &= key == PLACE;
            self.rewrite(first, text);
        }
    }

    /// Gives each `key` whose value `change` answers for that answer.
    pub fn change(&mut self, key: &str, change: impl Fn(&str) -> Option<String>) {
        for at in 0..self.items.len() {
            let item = &self.items[at];
            if let Some(value) = change(&item.value()).filter(|_| item.key == key) {
                self.rewrite(at, format!("{key}={value}"));
            }
        }
    }

    fn rewrite(&mut self, at: usize, text: String) {
        let old = std::mem::replace(&mut self.items[at].text, text);
        self.keep_before(at + 1, comments(&old).map(|it| format!(" {it}\n    ")).collect());
    }

    pub fn push(&mut self, text: String) {
        self.add(&text.clone(), text);
    }

    /// On the last line if it fits there.
    pub fn add(&mut self, key: &str, text: String) {
        let body = self.body();
        let written = body.strip_suffix(&self.end).unwrap_or(&body);
        let used = text::width(written.rsplit('\n').next().unwrap_or_default());
        let one_a_line = self.keyword == "ORDER" && !self.items.is_empty();
        let wraps = one_a_line || (self.items.len() > 1 && used + text::width(&text) >= MARGIN);
        let gap = if wraps { "\n    " } else { " " }.into();
        self.items.push(Item { gap, key: key.into(), text, implied: false });
    }

    pub fn remove(&mut self, keys: &[&str]) {
        while let Some(at) = self.items.iter().position(|item| keys.contains(&item.key.as_str())) {
            self.remove_at(at);
        }
    }

    fn remove_at(&mut self, at: usize) {
        let Item { gap, text, .. } = self.items.remove(at);
        let inner: String = comments(&text).map(|it| format!("{it}\n    ")).collect();
        let next = self.items.get(at).map(|item| &item.gap);
        // What shared its line keeps the line.
        let starts_line = gap.contains('\n') && next.is_some_and(|gap| !gap.contains('\n'));
        let stays = starts_line || gap.contains('!') || !inner.is_empty();
        self.keep_before(at, if stays { gap + &inner } else { String::new() });
    }

    /// Puts `kept` before the item at `at`, and sees that it does not touch the one before.
    fn keep_before(&mut self, at: usize, kept: String) {
        let next = self.items.iter_mut().skip(at).find(|item| !item.implied);
        let gap = next.map_or(&mut self.end, |item| &mut item.gap);
        if !kept.is_empty() {
            *gap = kept + gap.trim_start();
        } else if gap.is_empty() {
            gap.push(' ');
        }
    }

    /// Makes the values of `key` just these, reusing the items that `same` finds to be there.
    pub fn arrange(&mut self, key: &str, values: &[String], same: impl Fn(&str, &str) -> bool) {
        for at in (0..self.items.len()).rev() {
            let item = &self.items[at];
            if item.key == key && !values.iter().any(|value| same(&item.value(), value)) {
                self.remove_at(at);
            }
        }
        // The gaps stay where they are, and the items move between them.
        let slots: Vec<_> = (0..self.items.len()).filter(|at| self.items[*at].key == key).collect();
        let old: Vec<_> = slots.iter().map(|at| self.items[*at].clone()).collect();
        for (number, value) in values.iter().enumerate() {
            let known = old.iter().find(|item| same(&item.value(), value));
            let text = known.map_or(format!("{key}={value}"), |item| item.text.clone());
            match slots.get(number) {
                Some(at) => {
                    self.items[*at].text = text;
                    self.keep_before(at + 1, String::new());
                }
                None => self.add(key, text),
            }
        }
    }

    /// Notes after the name something that a LAYOUT says of a field.
    pub fn imply(&mut self, key: &str, text: String) {
        let at = self.items.iter().position(|item| item.key == "NAME").map_or(0, |at| at + 1);
        self.items.insert(at, Item { gap: " ".into(), key: key.into(), text, implied: true });
    }

    pub fn is_implied(&self, key: &str) -> bool {
        self.items.iter().any(|item| item.implied && item.key == key)
    }

    pub fn state_what_is_implied(&mut self) {
        for at in 0..self.items.len() {
            if std::mem::take(&mut self.items[at].implied) {
                self.keep_before(at + 1, String::new());
            }
        }
    }

    /// Changes a LAYOUT's line, or adds the next.
    pub fn draw(&mut self, line: usize, drawn: &str) {
        let text = format!("|{drawn}");
        let indent = self.items.last().and_then(|item| item.gap.rsplit('\n').next());
        let gap = format!("\n{}", indent.unwrap_or_default());
        match self.items.iter_mut().filter(|item| item.key == DRAWN_LINE).nth(line) {
            Some(item) => item.text = text,
            None => self.items.push(Item { gap, key: DRAWN_LINE.into(), text, implied: false }),
        }
    }

    /// What is left when it is deleted: its comments.
    pub fn remains(&self) -> Statement {
        let mut lead = self.lead.trim_end_matches([' ', '\t']).to_owned();
        if self.origin.is_none() {
            lead.clear();
        }
        lead.extend(comments(&(self.body() + &self.trail)).map(|it| format!("{it}\n")));
        Statement { origin: self.origin, lead, ..Statement::default() }
    }

    /// Takes over the place and the comments of `old`.
    pub fn in_place_of(mut self, old: &Statement) -> Statement {
        (self.origin, self.lead, self.trail) = (old.origin, old.lead.clone(), old.trail.clone());
        self.lead.extend(comments(&old.body()).map(|it| format!("{it}\n")));
        self
    }

    /// Takes the comments that head a file from `first`, which it is to stand before.
    pub fn before(mut self, first: &mut Statement) -> Statement {
        self.lead = std::mem::take(&mut first.lead);
        self
    }

    pub fn after_blank_line(self) -> Statement {
        Statement { lead: "\n".into(), ..self }
    }

    /// The same items, without the comments or the place in the file.
    pub fn copy(&self) -> Statement {
        let mut copy = Statement::new(&self.keyword);
        self.items.iter().for_each(|item| copy.add(&item.key, item.bare()));
        copy
    }
}

impl Item {
    fn bare(&self) -> String {
        let lines = self.text.split('\n').map(|line| split_comment(line).0.trim());
        lines.collect::<Vec<_>>().join(" ")
    }

    fn value(&self) -> String {
        let bare = self.bare();
        bare.split_once('=').map_or(&*bare, |(_, value)| value.trim()).into()
    }
}

fn split_comment(line: &str) -> (&str, &str) {
    let mut quote = None;
    let starts_comment = |c| {
        match quote {
            Some(open) if c == open => quote = None,
            None if matches!(c, '\'' | '"') => quote = Some(c),
            _ => {}
        }
        c == '!' && quote.is_none()
    };
    line.split_at(line.find(starts_comment).unwrap_or(line.len()))
}

fn comments(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').map(|line| split_comment(line).1).filter(|comment| !comment.is_empty())
}

#[cfg(test)]
mod tests {
    use super::super::file::tokens;
    use super::*;
    use crate::source::{Files, Reader};

    #[test]
    fn what_is_not_known_stays_whole() {
        let items = "ON=NEXT,HELP LOOK=(BOLD NAME=2) SOON";
        let text =
            format!("NOVEL NAME=T (1,2) ! why\n  OF=A,B;\nFIELD NAME=A (1,1) {items} BOLD;\n");
        let mut reader = Reader::new(Files::Memory(&[]));
        let file = reader.add("f.flg".as_ref(), text.clone());
        let (mut statements, _) = read(&text, &tokens(&mut reader, file));
        let field = &mut statements[1];
        field.remove(&["BOLD", "HELP"]);
        field.set("NAME", Some("B"));
        assert_eq!(field.copy().body(), format!("FIELD NAME=B (1,1) {items};"));
        let written = render(&Vec::from_iter(statements.into_iter().map(Arc::new)));
        assert_eq!(written, text.replace("NAME=A", "NAME=B").replace(" BOLD;", ";"));
    }
}
