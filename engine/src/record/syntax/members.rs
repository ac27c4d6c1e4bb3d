//! The body of a record: fields, structures and variants, each block closed by END.

use super::cursor::Cursor;
use super::{Body, Clauses, Dialect, Member};
use crate::source::{MAX_DEPTH, Parsed, Reported, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    Record,
    Structure,
    Variants,
    Variant,
}

impl Block {
    fn word(self) -> &'static str {
        match self {
            Block::Record => "RECORD",
            Block::Structure => "STRUCTURE",
            Block::Variants => "VARIANTS",
            Block::Variant => "VARIANT",
        }
    }

    fn named(word: &str) -> Option<Block> {
        let all = [Block::Record, Block::Structure, Block::Variants, Block::Variant];
        let word = if word == "GROUP" { "STRUCTURE" } else { word };
        all.into_iter().find(|block| block.word() == word)
    }
}

impl Cursor<'_, '_> {
    /// The members of a block that was opened at `start`, and its END.
    pub fn block(&mut self, block: Block, name: Option<String>, start: Span) -> Vec<Member> {
        self.open.push((block, name));
        let mut members = Vec::new();
        while !(self.at_close() || self.at_variant() && self.is_open(Block::Variant)) {
            let span = self.parser.span();
            members.push(self.member().unwrap_or_else(|Reported| {
                if self.parser.span() == span && !self.is_period(0) {
                    self.parser.advance();
                }
                let is_structure = self.skip_statement();
                let body = if is_structure { self.structure(None, span) } else { Body::Faulty };
                Member { name: None, span, clauses: Clauses::default(), body }
            }));
        }
        self.close(start);
        members
    }

    fn at_close(&mut self) -> bool {
        self.next().at_end() || self.parser.at_words("END") || self.at_definition()
    }

    fn is_open(&self, block: Block) -> bool {
        self.open.iter().any(|(open, _)| *open == block)
    }

    /// A field may be called VARIANT or VARIANTS; what follows tells them apart.
    fn at_opening(&self, block: Block, followers: &[&str]) -> bool {
        let next = self.parser.token(1);
        self.parser.at_words(block.word())
            && (next.starts_line || self.parser.word(1).is_none_or(|w| followers.contains(&w)))
    }

    fn at_variant(&self) -> bool {
        self.at_opening(Block::Variant, &["VALUE", "VALUES", "EXPRESSION"])
    }

    fn member(&mut self) -> Parsed<Member> {
        self.parser.eat_words("DESCRIPTION IS");
        let span = self.next().span();
        if self.at_opening(Block::Variants, &["OF"]) {
            return Ok(self.variants());
        }
        let path = if self.parser.eat('*') { None } else { Some(self.path("a field name")?) };
        let name = path.as_ref().map(|path| path.given_name().to_owned());
        let span = self.parser.since(span);
        if self.parser.at('-') && self.parser.touches(0) && self.parser.touches(1) {
            let (span, mend) = (self.parser.span(), "use _ where COBOL has -");
            return Err(self.parser.error("ILLNAME", span, "a name cannot hold a hyphen", mend));
        }
        if let Some(name) = &name {
            self.check_name(name, span);
        }
        let mut clauses = Clauses::default();
        let (is_structure, sound) = self.clauses(&mut clauses);
        let has_source = clauses.copy_from.is_some() || clauses.based_on.is_some();
        let is_defined = is_structure || has_source || clauses.storage.is_some();
        if !is_defined && !clauses.computed && self.dialect == Dialect::Cdo {
            // A name alone brings in the field or record of that name.
            clauses.based_on = path;
        } else if path.is_some_and(|path| path.steps.len() > 1) {
            let mend = "use _ for the period, or put a space after it";
            self.parser.error("ILLNAME", span, "a field's name cannot hold a period", mend);
        }
        let body = match (is_structure, sound) {
            (true, _) => self.structure(name.clone(), span),
            (false, true) => Body::Simple,
            (false, false) => Body::Faulty,
        };
        Ok(Member { name, span, clauses, body })
    }

    fn structure(&mut self, name: Option<String>, span: Span) -> Body {
        if self.is_too_deep(span) {
            return Body::Faulty;
        }
        let members = self.block(Block::Structure, name, span);
        if members.is_empty() {
            let text = "this structure has no fields".into();
            self.warn("EMPTYSTRUC", span, text, "add a field, or remove the structure");
        }
        Body::Structure(members)
    }

    /// If it is, the rest of the definition is given up.
    fn is_too_deep(&mut self, span: Span) -> bool {
        if self.open.len() <= MAX_DEPTH {
            return false;
        }
        let text = format!("nested more than {MAX_DEPTH} deep");
        self.parser.error("TOODEEP", span, text, "flatten the definition");
        while !self.parser.at_end() && !self.at_definition() {
            self.parser.advance();
        }
        self.open.clear();
        true
    }

    fn variants(&mut self) -> Member {
        let span = self.parser.advance();
        let mut clauses = Clauses::default();
        let tag = if self.eat("OF") { self.tag().map(Some) } else { Ok(None) };
        match tag.and_then(|tag| self.period().map(|()| tag)) {
            Ok(tag) => clauses.tag = tag,
            Err(Reported) => _ = self.skip_statement(),
        }
        if self.is_too_deep(span) {
            return Member { name: None, span, clauses, body: Body::Faulty };
        }
        self.open.push((Block::Variants, None));
        let mut variants = Vec::new();
        while !self.at_close() {
            let start = self.parser.span();
            if self.at_variant() {
                self.parser.advance();
                if self.variant_heading().is_err() {
                    self.skip_statement();
                }
            } else {
                let (text, mend) = ("this is not inside a VARIANT", "put VARIANT. before it");
                self.parser.error("NOVARIANT", start, text, mend);
            }
            variants.push(self.block(Block::Variant, None, start));
        }
        self.close(span);
        Member { name: None, span, clauses, body: Body::Variants(variants) }
    }

    /// The tag's values tell other products which variant is in use; a request may map any.
    fn variant_heading(&mut self) -> Parsed<()> {
        if self.eat("VALUE") || self.eat("VALUES") {
            self.noise(&["IS", "ARE"]);
            self.literal()?;
            while self.eat("THRU")
                || self.parser.eat(',')
                || self.at_number()
                || self.parser.at_text()
            {
                self.literal()?;
            }
        } else if self.eat("EXPRESSION") {
            self.skip_clause();
        }
        self.period()
    }

    /// Reads `END [name] [kind].`, unless that belongs to a block further out.
    fn close(&mut self, start: Span) {
        // Nothing is open once the definition has been given up.
        let Some((block, name)) = self.open.pop() else { return };
        if !self.parser.at_words("END") || self.ends_outer_block(block, name.as_deref()) {
            let text = format!("this {} has no END", block.word());
            let mend = format!("add END {}. after its last field", block.word());
            self.parser.error("NOEND", start, text, mend);
            return;
        }
        self.parser.advance();
        if self.ending(block, name.as_deref()).is_err() {
            self.skip_statement();
        }
    }

    fn ends_outer_block(&self, block: Block, name: Option<&str>) -> bool {
        const LONGEST_ENDING: usize = 32;
        let is_over = |ahead| self.is_period(ahead) || self.parser.token(ahead).starts_line;
        let last = (1..LONGEST_ENDING).take_while(|ahead| !is_over(*ahead)).last();
        let Some(word) = last.and_then(|ahead| self.parser.word(ahead)) else { return false };
        match Block::named(word) {
            _ if Some(word) == name => false,
            Some(ended) => ended != block && self.is_open(ended),
            None => self.open.iter().any(|(_, outer)| outer.as_deref() == Some(word)),
        }
    }

    fn ending(&mut self, block: Block, name: Option<&str>) -> Parsed<()> {
        let on_line = |cursor: &Self| !cursor.parser.token(0).starts_line;
        let at_kind = |cursor: &Self| cursor.parser.word(0).and_then(Block::named) == Some(block);
        let at_name = self.parser.word(0).is_some() || self.parser.at_text();
        let is_named = matches!(block, Block::Record | Block::Structure);
        if is_named && !self.parser.eat('*') && at_name && on_line(self) && !at_kind(self) {
            let path = self.path("a name")?;
            if let Some(name) = name.filter(|name| *name != path.given_name()) {
                let text = format!("this END closes {name}, not {path}");
                self.warn("ENDNAME", path.span, text, &format!("write {name}"));
            }
        }
        if at_kind(self) {
            self.parser.advance();
        } else if on_line(self) && self.parser.word(0).is_some() {
            self.parser.keyword(&[block.word()])?;
        }
        self.period()
    }
}
