//! The clauses of a field, a structure or a definition, up to its period.

use std::sync::LazyLock;

use super::cursor::Cursor;
use super::{Array, Clauses, Literal};
use crate::record::json::element::from_hex;
use crate::source::{Kind, Name, Parsed, Span, closest};

const MOST_DIMENSIONS: usize = 8;
/// Every field that is BASED ON another takes a copy of its value.
const LONGEST_INITIAL_VALUE: u32 = 4096;
const BOUNDS: std::ops::RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;

/// The words that start a clause which bears on layout or contents.
const OURS: &[&str] = &[
    "DATATYPE",
    "ARRAY",
    "STRUCTURE",
    "ALIGNED",
    "BASED",
    "COLUMN_MAJOR",
    "COMPUTED",
    "COPY",
    "FILLER",
    "INITIAL_VALUE",
    "OCCURS",
    "ROW_MAJOR",
];

/// The words that start a clause for some other product.
const THEIRS: &[&str] = &[
    "BLANK",
    "COBOL",
    "COLLATING_SEQUENCE",
    "CONDITION",
    "CONSTRAINT",
    "CURRENCY_SIGN",
    "DATATRIEVE",
    "DECIMAL_POINT",
    "DEFAULT_VALUE",
    "DISPLAY_SCALE",
    "DTR",
    "EDIT_CODE",
    "EDIT_STRING",
    "EDIT_WORD",
    "GENERIC",
    "HELP_TEXT",
    "INDEXED",
    "INPUT_VALUE",
    "JUSTIFIED",
    "MISSING_VALUE",
    "NAME",
    "PICTURE",
    "PLI",
    "QUERY_HEADER",
    "QUERY_NAME",
    "RPG",
    "VALID",
];

static KEYWORDS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [OURS, THEIRS, &["AUDIT", "DESCRIPTION", "GROUP"]].concat());

impl Cursor<'_, '_> {
    /// Says whether STRUCTURE was among the clauses, and whether all of them could be read.
    pub fn clauses(&mut self, clauses: &mut Clauses) -> (bool, bool) {
        let mut is_structure = false;
        let mut read = || {
            while self.at_clause() {
                let span = self.parser.span();
                match self.parser.keyword(&KEYWORDS)? {
                    "STRUCTURE" | "GROUP" => is_structure = true,
                    keyword => self.clause(keyword, span, clauses)?,
                }
            }
            self.period()
        };
        match read() {
            Ok(()) => (is_structure, true),
            Err(_) => (self.skip_statement() || is_structure, false),
        }
    }

    /// On a new line, a word that is like no keyword is a sign of a forgotten period.
    fn at_clause(&mut self) -> bool {
        self.next();
        let Some(word) = self.parser.word(0) else { return false };
        let is_like =
            || KEYWORDS.contains(&word) || closest(word, KEYWORDS.iter().copied()).is_some();
        // CDO's members are often one word, and may be called NAME or DESCRIPTION.
        let is_member = self.is_period(1) && !matches!(word, "STRUCTURE" | "FILLER");
        !self.parser.token(0).starts_line || !is_member && !self.at_next_field() && is_like()
    }

    fn clause(&mut self, keyword: &str, span: Span, clauses: &mut Clauses) -> Parsed<()> {
        let repeated = match keyword {
            "DATATYPE" => clauses.storage.replace(self.data_type()?).is_some(),
            "ARRAY" | "ROW_MAJOR" | "COLUMN_MAJOR" => {
                if keyword != "ARRAY" {
                    self.next().expect_words("ARRAY")?;
                }
                clauses.array.replace(self.array(keyword == "COLUMN_MAJOR")?).is_some()
            }
            "OCCURS" => clauses.array.replace(self.occurs(&mut clauses.tag)?).is_some(),
            "ALIGNED" => clauses.alignment.replace(self.alignment()?).is_some(),
            "COPY" => {
                self.eat("FROM");
                clauses.copy_from.replace(self.path("a record name")?).is_some()
            }
            "BASED" => {
                self.next().expect_words("ON")?;
                clauses.based_on.replace(self.path("a field name")?).is_some()
            }
            "INITIAL_VALUE" => {
                self.eat("IS");
                if self.eat("EXTERNAL") {
                    // Only the VMS linker could know the value.
                    self.skip_clause();
                    return Ok(());
                }
                let start = self.next().span();
                let literal = self.literal()?;
                let span = self.parser.since(start);
                if span.end - span.start > LONGEST_INITIAL_VALUE {
                    let text =
                        format!("an initial value is limited to {LONGEST_INITIAL_VALUE} bytes");
                    return Err(self.parser.error("BADINITIAL", span, text, "shorten it"));
                }
                clauses.initial.replace((literal, span)).is_some()
            }
            "FILLER" => std::mem::replace(&mut clauses.filler, true),
            "DESCRIPTION" | "AUDIT" => {
                self.eat("IS");
                while self.next().at_text() {
                    self.parser.advance();
                }
                false
            }
            _ => {
                clauses.computed |= keyword == "COMPUTED";
                self.skip_clause();
                false
            }
        };
        if repeated {
            let text = format!("{keyword} repeats or contradicts an earlier clause");
            let mend = "remove one, or end the field before this with a period";
            return Err(self.parser.error("DUPCLAUSE", span, text, mend));
        }
        Ok(())
    }

    /// Passes over another product's clause, whose grammar is that product's affair.
    pub fn skip_clause(&mut self) {
        let mut complete = false;
        while !self.is_period(0) && !self.at_boundary() && !self.at_next_field() {
            let word = self.parser.word(0);
            // Nothing but the next member would be one word on a line after a whole clause.
            let is_member = complete && self.parser.token(0).starts_line && self.is_period(1);
            if word.is_some_and(|word| OURS.contains(&word) || is_member) {
                return;
            }
            complete = matches!(self.parser.peek(), Kind::Text(_) | Kind::Number(_))
                || matches!(word, Some("LEFT" | "RIGHT" | "CENTER" | "ZERO"));
            self.parser.advance();
        }
    }

    fn array(&mut self, column_major: bool) -> Parsed<Array> {
        let mut bounds = Vec::new();
        while bounds.is_empty() || self.next().eat(',') || self.at_number() {
            let start = self.next().span();
            let first = self.integer("an array bound", BOUNDS)?;
            let (lower, upper) = match self.parser.eat(':') {
                true => (first, self.integer("an upper bound", BOUNDS)?),
                false => (1, first),
            };
            let span = self.parser.since(start);
            if upper < lower {
                let text = format!("the upper bound {upper} is below the lower bound {lower}");
                return Err(self.parser.error("BADBOUNDS", span, text, "write lower:upper"));
            }
            if bounds.len() == MOST_DIMENSIONS {
                let text = format!("an array can have no more than {MOST_DIMENSIONS} dimensions");
                return Err(self.parser.error("BADBOUNDS", span, text, "use fewer"));
            }
            bounds.push((lower as i32, usize::try_from(upper - lower + 1).unwrap_or(usize::MAX)));
        }
        Ok(Array { bounds, column_major })
    }

    /// Space is always set aside for the most that may occur.
    fn occurs(&mut self, tag: &mut Option<Name>) -> Parsed<Array> {
        let span = self.next().span();
        let mut count = self.integer("the number of occurrences", 0..=*BOUNDS.end())?;
        let varies = self.eat("TO");
        if varies {
            count = self.integer("the most occurrences", count.max(1)..=*BOUNDS.end())?;
        } else if count == 0 {
            let text = "a field must occur at least once";
            return Err(self.parser.error("BADBOUNDS", span, text, "use 1 or more"));
        }
        self.noise(&["TIMES", "TIME"]);
        if varies || self.next().at_words("DEPENDING") {
            self.next().expect_words("DEPENDING")?;
            self.eat("ON");
            *tag = Some(self.tag()?);
        }
        Ok(Array { bounds: vec![(1, count as usize)], column_major: false })
    }

    /// A field of this record, as `GROUP.FIELD` or `FIELD IN GROUP`.
    pub fn tag(&mut self) -> Parsed<Name> {
        let path = self.path("a field name")?;
        while self.eat("IN") {
            self.path("a record or structure name")?;
        }
        Ok(Name { text: path.given_name().into(), span: path.span })
    }

    fn alignment(&mut self) -> Parsed<usize> {
        self.eat("ON");
        let units = ["BIT", "BYTE", "WORD", "LONGWORD", "QUADWORD", "OCTAWORD"];
        let unit = self.next().keyword(&units)?;
        self.noise(&["BOUNDARY"]);
        Ok(units[1..].iter().position(|known| *known == unit).map_or(1, |power| 8 << power))
    }

    pub fn literal(&mut self) -> Parsed<Literal> {
        if self.next().at_text() {
            return Ok(Literal::Text(self.parser.text("a value")?.0));
        }
        if self.parser.eat('(') {
            let real = self.real()?;
            self.parser.expect(',')?;
            let imaginary = self.real()?;
            self.parser.expect(')')?;
            return Ok(Literal::Complex(real, imaginary));
        }
        let is_hex = self.eat("%X");
        if !is_hex && !self.eat("%O") {
            return self.real().map(Literal::Number);
        }
        let (digits, span) = self.parser.text("digits in quotes")?;
        let hex = match is_hex {
            true => Some(digits),
            false => u128::from_str_radix(&digits, 8).ok().map(|value| format!("{value:X}")),
        };
        let bytes = hex.and_then(|hex| from_hex(&("0".repeat(hex.len() % 2) + &hex)));
        bytes.map(Literal::Bytes).ok_or_else(|| {
            let mend = if is_hex { "use 0 to 9 and A to F" } else { "use 0 to 7" };
            self.parser.error("BADVALUE", span, "this is not a number in its base", mend)
        })
    }

    /// `-1.5E+3` or `.5`, which reach us as several tokens. It is checked when it is stored.
    fn real(&mut self) -> Parsed<String> {
        let start = self.next().span();
        let is_part = |cursor: &Self| match cursor.parser.peek() {
            Kind::Number(_) | Kind::Punctuation('+' | '-') => true,
            Kind::Punctuation('.') => !cursor.is_period(0),
            Kind::Word(word) => word.starts_with('E') && cursor.parser.span() != start,
            _ => false,
        };
        if !is_part(self) {
            return Err(self.parser.unexpected("a number or a quoted string"));
        }
        let mut span = self.parser.advance();
        while self.parser.touches(0) && is_part(self) {
            span = span.to(self.parser.advance());
        }
        Ok(self.parser.reader.slice(span).into())
    }
}
