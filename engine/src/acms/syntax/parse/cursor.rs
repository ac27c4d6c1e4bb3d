//! What the four parsers share: clauses found from tables of their wordings, and recovery.

use std::ops::{Deref, DerefMut, RangeInclusive};

use super::wordings::{Wordings, fit, longest};
use crate::acms::syntax::At;
use crate::dictionary::PathName;
use crate::message::Message;
use crate::message::system::adu;
use crate::source::{Name, Parsed, Parser, Reported, Span, closest, either};

const LONGEST_NAME: usize = 31;
/// In words; no wording is longer.
const LONGEST_WORDING: usize = 8;

pub struct Cursor<'p, 'r, 'f> {
    parser: &'p mut Parser<'r, 'f>,
    /// Whether anything has been skipped.
    pub skipped: bool,
    warned: Vec<Message>,
}

impl<'r, 'f> Deref for Cursor<'_, 'r, 'f> {
    type Target = Parser<'r, 'f>;

    fn deref(&self) -> &Parser<'r, 'f> {
        self.parser
    }
}

impl DerefMut for Cursor<'_, '_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.parser
    }
}

impl<'p, 'r, 'f> Cursor<'p, 'r, 'f> {
    pub fn new(parser: &'p mut Parser<'r, 'f>) -> Self {
        Cursor { parser, skipped: false, warned: Vec::new() }
    }

    /// The parser's own, but the arguments may borrow the cursor.
    pub fn fault(&mut self, message: impl Into<Message>, span: Span) -> Reported {
        self.parser.fault(message, span)
    }

    /// What has been read since `start` was next, if anything has.
    pub fn read_since(&self, start: Span) -> Option<Span> {
        (self.span() != start).then(|| self.since(start))
    }

    pub fn at_since<T>(&self, start: Span, value: T) -> At<T> {
        At { value, span: self.since(start) }
    }

    fn words_from(&self, first: usize) -> Vec<&str> {
        let word = |ahead| self.word(ahead).or(self.is_mark(ahead, '/').then_some("/"));
        (first..first + LONGEST_WORDING).map_while(word).collect()
    }

    /// The clause that begins `ahead` tokens on, if any does.
    pub fn foresee<T: Copy>(&self, ahead: usize, wordings: &Wordings<T>) -> Option<T> {
        longest(wordings, &self.words_from(ahead)).map(|(_, meaning)| meaning)
    }

    /// Whether the next word could be the first of one of `wordings`.
    pub fn could_begin<T>(&self, wordings: &Wordings<T>) -> bool {
        let words = Vec::from_iter(self.word(0));
        wordings.iter().any(|(wording, _)| fit(wording, &words).0 > 0)
    }

    pub fn take<T: Copy>(&mut self, wordings: &Wordings<T>) -> Option<T> {
        let (taken, meaning) = longest(wordings, &self.words_from(0))?;
        (0..taken).for_each(|_| _ = self.advance());
        Some(meaning)
    }

    /// Takes `wording` if it is next.
    pub fn says(&mut self, wording: &'static str) -> bool {
        self.take(&[(wording, ())]).is_some()
    }

    /// Takes one of `wordings`. One with a misspelt word is reported, and taken as it was meant.
    pub fn choose<T: Copy>(&mut self, wordings: &Wordings<T>, what: &str) -> Parsed<T> {
        if let Some(meaning) = self.take(wordings) {
            return Ok(meaning);
        }
        let mut words = self.words_from(0);
        let fits = Vec::from_iter(wordings.iter().map(|(wording, _)| fit(wording, &words)));
        let depth = fits.iter().map(|(taken, _)| *taken).max().unwrap_or(0);
        let deepest = fits.into_iter().filter(|(taken, _)| *taken == depth);
        let mut wanted = Vec::new();
        for word in deepest.flat_map(|(_, wanted)| wanted.unwrap_or_default()) {
            if !wanted.contains(&word) {
                wanted.push(word);
            }
        }
        let likely = words.get(depth).and_then(|word| closest(word, wanted.iter().copied()));
        let mended = likely.and_then(|likely| {
            words[depth] = likely;
            Some((likely, longest(wordings, &words).filter(|(taken, _)| *taken > depth)?))
        });
        (0..depth).for_each(|_| _ = self.advance());
        let Some((likely, (taken, meaning))) = mended else {
            let wanted = if depth == 0 { what.into() } else { either(&wanted) };
            return Err(self.unexpected(&wanted));
        };
        self.keyword(&[likely])?;
        (depth + 1..taken).for_each(|_| _ = self.advance());
        Ok(meaning)
    }

    pub fn require(&mut self, wording: &'static str) -> Parsed<()> {
        let required = wording.split(' ').filter(|part| !part.starts_with('['));
        let first_choices = Vec::from_iter(required.filter_map(|part| part.split('|').next()));
        self.choose(&[(wording, ())], &first_choices.join(" "))
    }

    /// Takes an optional word that stands before a name, unless it is itself the name.
    pub fn noise(&mut self, wording: &'static str) {
        let words = self.words_from(0);
        let (taken, wanted) = fit(wording, &words);
        let follows = |word: &&str| !["IN", "USING", "WITH", "SENDING", "RECEIVING"].contains(word);
        if wanted.is_none() && words.get(taken).is_some_and(follows) {
            self.says(wording);
        }
    }

    pub fn identifier(&mut self, what: &str) -> Parsed<Name> {
        let name = self.name(what)?;
        self.limit(&name.text, name.span, "a name", LONGEST_NAME);
        Ok(name)
    }

    pub fn limit(&mut self, text: &str, span: Span, what: &str, most: usize) {
        let length = text.chars().count();
        if length > most {
            self.fault(adu::TOOLONG.with(what).with(most).with(length), span);
        }
    }

    /// A quoted string, or several joined by `&`.
    pub fn string(&mut self, what: &str) -> Parsed<At<String>> {
        let (mut value, start) = self.text(what)?;
        while self.eat('&') {
            value += &self.text("a quoted string")?.0;
        }
        Ok(self.at_since(start, value))
    }

    pub fn name_or_string(&mut self, what: &str) -> Parsed<At<String>> {
        if self.at_text() {
            return self.string(what);
        }
        self.identifier(what).map(|name| At { value: name.text, span: name.span })
    }

    pub fn file(&mut self) -> Parsed<At<String>> {
        let file = self.name_or_string("a file specification")?;
        if self.touches(0) && ['.', ':', '/'].iter().any(|mark| self.at(*mark)) {
            while self.touches(0) && !self.at(';') && !self.at(',') {
                self.advance();
            }
            let span = self.since(file.span);
            let value = self.reader.slice(span).to_owned();
            self.fault(adu::UNQUOTED_FILE.with(&value), span);
            return Ok(At { value, span });
        }
        if file.value.trim().is_empty() {
            self.fault(adu::EMPTY.with("a file specification"), file.span);
        }
        self.limit(&file.value, file.span, "a file specification", 255);
        Ok(file)
    }

    /// A dictionary path. An anchor, `DISK:[DIR]`, is the top; a logical name, `NAME:`, could
    /// lead anywhere.
    pub fn path(&mut self, what: &str) -> Parsed<PathName> {
        let start = self.span();
        while self.word(0).is_some() && self.is_mark(1, ':') {
            self.advance();
            while self.eat(':') {}
        }
        let anchored = self.eat('[');
        if anchored {
            while !self.token(0).starts_line && !self.at(']') && !self.at(';') {
                self.advance();
            }
            self.expect(']')?;
        }
        let path = PathName::parse(self, what)?;
        let span = self.since(start);
        path.steps.iter().for_each(|step| self.limit(step, span, "a name", LONGEST_NAME));
        Ok(PathName { from_top: path.from_top || anchored, span, ..path })
    }

    pub fn count<T>(&mut self, what: &str, range: RangeInclusive<T>) -> Parsed<At<T>>
    where
        T: TryFrom<i64> + PartialOrd + Into<i64> + Copy,
    {
        let start = self.span();
        let value = self.integer_or(what, range, |span, range| {
            let (least, most): (i64, i64) = ((*range.start()).into(), (*range.end()).into());
            adu::OUTOFRANGE.with(what).with(least).with(most).diagnostic(span)
        })?;
        Ok(self.at_since(start, value))
    }

    pub fn commas<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(',') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Sets what may be said only once. `start` is where its clause began.
    pub fn once<T>(&mut self, slot: &mut Option<T>, value: T, what: &str, start: Span) {
        match slot {
            Some(_) => _ = self.fault(adu::REPEATED.with(what), self.since(start)),
            None => *slot = Some(value),
        }
    }

    /// Warns of a clause that has no effect here.
    pub fn vms_only(&mut self, what: &str, start: Span) {
        self.warn_once(adu::VMSONLY.with(what), start);
    }

    /// Only where the definition first gives cause.
    pub fn warn_once(&mut self, warning: Message, start: Span) {
        if !self.warned.contains(&warning) {
            self.fault(warning.clone(), self.since(start));
            self.warned.push(warning);
        }
    }

    pub fn deeper<T>(&mut self, parse: impl FnOnce(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
        let mut skipped = true;
        let parsed = self.parser.nested(|parser| {
            let mut inner = Cursor::new(parser);
            let parsed = parse(&mut inner);
            skipped = inner.skipped;
            parsed
        });
        self.skipped |= skipped;
        parsed
    }

    /// Reads one clause and its semicolon. After an error it goes on at the next clause.
    pub fn clause<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.span();
        let parsed = parse(self).and_then(|parsed| self.terminator(';').map(|()| parsed));
        parsed.inspect_err(|_| self.recover(start)).ok()
    }

    /// Skips the rest of the clause that began at `start`, and at least one token of it.
    pub fn recover(&mut self, start: Span) {
        self.skipped = true;
        if self.span() == start && !self.at_closing() && !self.at(';') {
            self.advance();
        }
        while !self.at_closing() && !self.eat(';') {
            if self.token(0).starts_line && self.at_label() {
                return;
            }
            self.advance();
        }
    }

    /// Whether `name:` is next, as opposed to `NODE::` or `DEVICE:[DIR]`.
    pub fn at_label(&self) -> bool {
        (self.word(0).is_some() || self.at_text())
            && self.is_mark(1, ':')
            && !self.is_mark(2, ':')
            && !self.is_mark(2, '[')
    }

    /// Whether what is next ends a list of clauses: END something, the file, or a new definition.
    pub fn at_closing(&self) -> bool {
        let at_end_word = self.at_words("END") && (self.word(1).is_some() || self.is_mark(1, ';'));
        self.at_end() || at_end_word || super::at_heading(self)
    }

    /// Whether the definition itself ends next.
    pub fn at_last(&self) -> bool {
        self.at_end() || self.at_words("END DEFINITION") || super::at_heading(self)
    }

    /// The `!` that has taken the rest of the file, as it does when line breaks are lost.
    pub fn comment_with_end(&self) -> Option<Span> {
        let last = Some(self.previous_span()).filter(|_| self.at_end())?;
        let line = self.reader.text(last.file).get(last.end as usize..)?.lines().next()?;
        let at = last.end as usize + line.find('!')?;
        line.to_uppercase().contains("END DEFINITION").then(|| Span::new(last.file, at, at + 1))
    }

    /// Takes `END ...;` for what began at `opening`. The END of something further out is left.
    pub fn close(&mut self, wording: &'static str, shown: &str, opening: Span) {
        const STEP_ENDINGS: [&str; 5] = ["BLOCK", "IF", "SELECT", "CONTROL", "WHILE"];
        let is_own = self.foresee(0, &[(wording, ())]).is_some();
        let is_anothers = self.word(1).is_some_and(|word| STEP_ENDINGS.contains(&word));
        if !is_own && (self.at_last() || !self.at_words("END") || is_anothers) {
            let line = self.reader.line(opening);
            if self.comment_with_end().is_none() {
                self.fault(adu::UNCLOSED.with(shown).with(line), self.span());
            }
            self.skipped = true;
            return;
        }
        let start = self.span();
        if self.require(wording).and_then(|()| self.terminator(';')).is_err() {
            self.recover(start);
            self.eat_stray_end(start);
        }
    }

    /// Recovery stops at any END, so one that is itself at fault must be stepped over.
    pub fn eat_stray_end(&mut self, start: Span) {
        if self.span() == start && !self.at_last() {
            self.advance();
            self.recover(start);
        }
    }

    /// Reads `name: subclause; ...` entries, giving each name to `entry`.
    pub fn entries(&mut self, what: &str, mut entry: impl FnMut(&mut Self, At<String>)) {
        if self.at_closing() {
            self.unexpected(what);
        }
        while !self.at_closing() {
            let start = self.span();
            let Ok(name) = self.name_or_string(what) else {
                self.recover(start);
                continue;
            };
            if !self.eat(':') {
                self.missing_colon(name.span);
            }
            entry(self, name);
        }
    }

    pub fn missing_colon(&mut self, name: Span) {
        let span = if self.at(';') { self.advance() } else { Span { start: name.end, ..name } };
        let name = self.reader.slice(name).to_owned();
        self.fault(adu::NO_COLON.with(name), span);
    }

    /// Reads subclauses up to the next entry or END.
    pub fn subclauses(&mut self, mut subclause: impl FnMut(&mut Self) -> Parsed<()>) {
        while !self.at_closing() && !self.at_label() {
            self.clause(&mut subclause);
        }
    }
}
