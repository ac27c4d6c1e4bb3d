//! Compiles `.MSG` sources (Message Utility manual, "MESSAGE Commands").

mod definition;
mod expression;
mod scan;
mod words;

use std::collections::HashMap;

use self::scan::Scanner;
use super::{Condition, Level, MessageTable};
use crate::source::{FileId, FileName, Parsed, Parser, Reader, Span};

const FACILITY: &str = "MESSAGE";
const LONGEST_SYMBOL: usize = 31;
/// Of a facility's name, a prefix, or an `/IDENTIFICATION`.
const LONGEST_FIELD: usize = 9;

/// Whole only if no error was reported.
#[derive(Default)]
pub struct Compiled {
    pub table: MessageTable,
    /// Where each symbol is defined.
    pub(super) places: HashMap<String, Span>,
    /// Where each of the table's messages is defined, in their order.
    pub(super) definitions: Vec<Span>,
    /// Where each `.PAGE` stands.
    pub(super) pages: Vec<Span>,
}

/// Compiles `files` as if they were one.
pub fn compile(reader: &mut Reader, files: &[FileId]) -> Compiled {
    let mut compiler = Compiler::default();
    if let Some(first) = files.first() {
        let stem = FileName::of(reader.path(*first)).stem;
        let in_name = |c: char| if c.is_ascii_alphanumeric() || c == '$' { c } else { '_' };
        compiler.out.table.module = stem.chars().take(LONGEST_SYMBOL).map(in_name).collect();
    }
    for &file in files {
        let text = reader.text(file).to_owned();
        for statement in Scanner::new(file, &text) {
            match statement {
                Ok(tokens) => {
                    _ = compiler.statement(&mut Parser::from_tokens(reader, FACILITY, tokens));
                }
                Err(fault) => reader.report(*fault),
            }
        }
    }
    compiler.out
}

#[derive(Default)]
struct Compiler {
    out: Compiled,
    facility: Option<Facility>,
    level: Option<Level>,
    next_number: u16,
    /// A faulty or missing .FACILITY is reported once, not at each message after it.
    excused: bool,
}

struct Facility {
    name: String,
    prefix: String,
    number: u16,
    shared: bool,
}

#[derive(Clone, Copy)]
enum FacilityQualifier {
    Prefix,
    Shared,
    System,
}

const FACILITY_QUALIFIERS: [(&str, FacilityQualifier); 3] = [
    ("PREFIX", FacilityQualifier::Prefix),
    ("SHARED", FacilityQualifier::Shared),
    ("SYSTEM", FacilityQualifier::System),
];

type Directive = fn(&mut Compiler, &mut Parser) -> Parsed<()>;

const DIRECTIVES: [(&str, Directive); 8] = [
    ("BASE", Compiler::base),
    ("END", Compiler::end),
    ("FACILITY", Compiler::facility),
    ("IDENT", Compiler::ident),
    ("LITERAL", Compiler::literal),
    ("PAGE", Compiler::page),
    ("SEVERITY", Compiler::severity),
    ("TITLE", Compiler::title),
];

impl Compiler {
    fn statement(&mut self, parser: &mut Parser) -> Parsed<()> {
        if parser.eat('.') {
            words::keyword(parser, "directive", &DIRECTIVES)?(self, parser)?;
        } else {
            self.definition(parser)?;
        }
        if parser.at_end() { Ok(()) } else { Err(parser.unexpected("the end of the line")) }
    }

    fn base(&mut self, parser: &mut Parser) -> Parsed<()> {
        let base = expression::evaluate(parser, &self.out.table)?;
        let range = 0..=Condition::LAST_NUMBER;
        self.next_number = words::in_range(parser, "a message number", base, range)?;
        Ok(())
    }

    fn end(&mut self, _: &mut Parser) -> Parsed<()> {
        (self.facility, self.level, self.excused) = (None, None, false);
        Ok(())
    }

    fn facility(&mut self, parser: &mut Parser) -> Parsed<()> {
        (self.facility, self.level, self.next_number, self.excused) = (None, None, 1, true);
        let (mut prefix, mut shared, mut system) = (None, false, false);
        let mut qualifiers = |parser: &mut Parser| {
            while parser.eat('/') {
                match words::keyword(parser, "qualifier", &FACILITY_QUALIFIERS)? {
                    FacilityQualifier::Prefix => {
                        parser.expect('=')?;
                        prefix = Some(words::name(parser, "a prefix", LONGEST_FIELD)?.text);
                    }
                    FacilityQualifier::Shared => shared = true,
                    FacilityQualifier::System => system = true,
                }
                parser.eat(',');
            }
            Ok(())
        };
        qualifiers(parser)?;
        let name = words::name(parser, "a facility's name", LONGEST_FIELD)?;
        parser.eat(',');
        let number = expression::before_qualifiers(parser, &self.out.table)?;
        qualifiers(parser)?;

        // Facility 0 is the system's own.
        let range = u16::from(!system)..=Condition::LAST_FACILITY;
        let number = words::in_range(parser, "a facility number", number, range)?;
        let number = if system { number } else { number | Condition::CUSTOMER };
        let symbol = format!("{}$_FACILITY", name.text);
        if self.out.table.symbol(&symbol) != Some(number.into()) {
            self.define(parser, symbol, number.into(), name.span)?;
        }
        let prefix = prefix.unwrap_or(format!("{}{}", name.text, if system { "$_" } else { "_" }));
        self.facility = Some(Facility { name: name.text, prefix, number, shared });
        self.excused = false;
        Ok(())
    }

    fn ident(&mut self, parser: &mut Parser) -> Parsed<()> {
        let (ident, span) = parser.text("a version, as in 'V1.0'")?;
        words::check_length(parser, "the ident", &ident, span, LONGEST_SYMBOL);
        self.out.table.ident = ident.to_uppercase();
        Ok(())
    }

    fn literal(&mut self, parser: &mut Parser) -> Parsed<()> {
        let mut value = 0_i32;
        let literal = |parser: &mut Parser| {
            let name = parser.name("a symbol")?;
            value = match parser.eat('=') {
                true => expression::evaluate(parser, &self.out.table)?.0,
                false => value.wrapping_add(1),
            };
            self.define(parser, name.text, value, name.span)
        };
        parser.list(',', literal).map(drop)
    }

    fn page(&mut self, parser: &mut Parser) -> Parsed<()> {
        self.out.pages.push(parser.previous_span());
        Ok(())
    }

    fn severity(&mut self, parser: &mut Parser) -> Parsed<()> {
        let level = words::keyword(parser, "severity", &words::LEVELS);
        self.level = Some(level.unwrap_or(Level::Error));
        level.map(drop)
    }

    /// The manual allows a title 28 characters, but real ones are longer.
    fn title(&mut self, parser: &mut Parser) -> Parsed<()> {
        let (module, span) = parser.text("the module's name")?;
        words::check_length(parser, "the module's name", &module, span, LONGEST_SYMBOL);
        self.out.table.module = module.to_uppercase();
        self.out.table.title =
            if parser.at_end() { String::new() } else { parser.text("a title")?.0 };
        Ok(())
    }

    fn define(&mut self, parser: &mut Parser, name: String, value: i32, at: Span) -> Parsed<()> {
        let what = format!("the symbol {}", goldkey_termdb::text::cut(&name, 2 * LONGEST_SYMBOL));
        words::check_length(parser, &what, &name, at, LONGEST_SYMBOL);
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            let text = format!("{what} starts with a digit");
            return Err(parser.error("BADSYMBOL", at, text, "start it with a letter, $ or _"));
        }
        if let Some(first) = self.out.places.get(&name) {
            let text = format!("{what} is already defined at {}", parser.reader.place(*first));
            return Err(parser.error("DUPSYMBOL", at, text, "rename or remove one of them"));
        }
        self.out.places.insert(name.clone(), at);
        self.out.table.add_symbol(name, value);
        Ok(())
    }
}
