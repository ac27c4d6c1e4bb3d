//! A message definition: `name /qualifier... <text> /qualifier...`.

use super::{Compiler, FACILITY, LONGEST_FIELD, expression, words};
use crate::message::{Condition, Definition, Level, fao};
use crate::source::{Diagnostic, Name, Parsed, Parser, Reported, Severity, Span};

#[derive(Clone, Copy)]
enum Qualifier {
    FaoCount,
    Identification,
    UserValue,
    Level(Level),
}

#[derive(Default)]
struct Qualifiers {
    fao_count: u8,
    ident: Option<String>,
    user_value: u8,
    level: Option<Level>,
}

impl Compiler {
    pub(super) fn definition(&mut self, parser: &mut Parser) -> Parsed<()> {
        let name = parser.name("a message's name, or a directive such as .FACILITY")?;
        let number = self.next_number;
        self.next_number = number.saturating_add(1);
        let mut given = Qualifiers::default();
        self.qualifiers(parser, &mut given)?;
        let (text, text_span) = parser.text("the message's text, in <...> or \"...\"")?;
        words::check_length(parser, "the text", &text, text_span, Definition::LONGEST_TEXT);
        self.qualifiers(parser, &mut given)?;

        let Some(facility) = &self.facility else { return Err(self.no_facility(parser, &name)) };
        let level = given.level.or(self.level).ok_or_else(|| {
            let mend = "put .SEVERITY ERROR above it, or /ERROR after it";
            parser.error("NOSEVERITY", name.span, "this message has no severity", mend)
        })?;
        let range = 0..=Condition::LAST_NUMBER;
        words::in_range(parser, "a message number", (number.into(), name.span), range)?;
        let condition = Condition::compose(facility.number, facility.shared, number, level);
        let symbol = format!("{}{}", facility.prefix, name.text);
        let definition = Definition {
            condition,
            facility: facility.name.clone(),
            ident: given.ident.unwrap_or_else(|| name.text.clone()),
            name: name.text,
            text,
            fao_count: given.fao_count,
            user_value: given.user_value,
        };
        self.define(parser, symbol, condition.value().cast_signed(), name.span)?;
        if let Some(first) = self.out.table.find(condition) {
            let text = format!("message number {number} is also {}'s, whose text wins", first.name);
            let twin = Diagnostic::error(FACILITY, "DUPNUMBER", name.span, text);
            parser.report(twin.severity(Severity::Warning).mend("change the .BASE above it"));
        }
        check_directives(parser, &definition, text_span);
        self.out.table.add(definition);
        self.out.definitions.push(name.span);
        Ok(())
    }

    fn qualifiers(&self, parser: &mut Parser, given: &mut Qualifiers) -> Parsed<()> {
        let valued = [
            ("FAO_COUNT", Qualifier::FaoCount),
            ("IDENTIFICATION", Qualifier::Identification),
            ("USER_VALUE", Qualifier::UserValue),
        ];
        let levels = words::LEVELS.map(|(name, level)| (name, Qualifier::Level(level)));
        let choices = [&valued[..], &levels].concat();
        while parser.eat('/') {
            match words::keyword(parser, "qualifier", &choices)? {
                Qualifier::FaoCount => given.fao_count = self.byte(parser, "an FAO count")?,
                Qualifier::UserValue => given.user_value = self.byte(parser, "a user value")?,
                Qualifier::Identification => {
                    parser.expect('=')?;
                    given.ident =
                        Some(words::name(parser, "an identification", LONGEST_FIELD)?.text);
                }
                Qualifier::Level(level) => {
                    if given.level.replace(level).is_some_and(|first| first != level) {
                        let text = "this message already has a severity";
                        parser.error("TWOLEVELS", parser.previous_span(), text, "keep only one");
                    }
                }
            }
            parser.eat(',');
        }
        Ok(())
    }

    fn byte(&self, parser: &mut Parser, what: &str) -> Parsed<u8> {
        parser.expect('=')?;
        let value = expression::before_qualifiers(parser, &self.out.table)?;
        words::in_range(parser, what, value, 0..=u8::MAX.into()).map(|value| value as u8)
    }

    fn no_facility(&mut self, parser: &mut Parser, name: &Name) -> Reported {
        if std::mem::replace(&mut self.excused, true) {
            return Reported;
        }
        let mend = "put a line such as .FACILITY ORDERS,1 above it";
        parser.error("NOFACILITY", name.span, "this message belongs to no facility", mend)
    }
}

/// VMS takes any text and any count, so these are only remarks.
fn check_directives(parser: &mut Parser, definition: &Definition, span: Span) {
    let needs = fao::needs(&definition.text);
    let mut remark = |id, span, text: String, mend: String| {
        let remark = Diagnostic::error(FACILITY, id, span, text).mend(mend);
        parser.report(remark.severity(Severity::Information));
    };
    let given = usize::from(definition.fao_count);
    if let Some(unknown) = needs.unknown.first() {
        let at = span.start as usize + 1;
        let span = Span::new(span.file, at + unknown.start, at + unknown.end);
        let text = "this starts no FAO directive, and will be shown as it stands".into();
        remark("BADFAO", span, text, "write !! for an exclamation mark".into());
    } else if let Some(needed) = needs.arguments.filter(|needed| *needed != given) {
        let text = format!("the FAO count is {given}, but the text takes {needed}");
        remark("FAOCOUNT", span, text, format!("write /FAO_COUNT={needed}"));
    }
}
