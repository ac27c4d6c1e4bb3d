//! A step: its label, phrases, work, actions and exception handler.

use super::conditional::{self, at_next_branch};
use super::{Cursor, Wordings, action, work};
use crate::acms::model::{Recovery, RecoveryKind};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{Io, Phrases, Step, StepText, Work};
use crate::message::system::adu;
use crate::source::{Parsed, Reported, Span, closest};

#[derive(Clone, Copy)]
enum Keyword {
    Block,
    Exchange,
    Processing,
}

const STEPS: &Wordings<Keyword> = &[
    ("BLOCK [WORK]", Keyword::Block),
    ("EXCHANGE [WORK]", Keyword::Exchange),
    ("PROCESSING [WORK]", Keyword::Processing),
];

/// Whether a step begins here, even with a misspelt keyword.
pub fn is_next(cursor: &Cursor) -> bool {
    let is_like = |word| closest(word, ["BLOCK", "EXCHANGE", "PROCESSING"]).is_some();
    (cursor.at_label() && !at_next_branch(cursor))
        || cursor.could_begin(STEPS)
        || cursor.word(0).is_some_and(is_like)
}

fn has_semicolon_for_colon(cursor: &Cursor) -> bool {
    cursor.word(0).is_some() && cursor.is_mark(1, ';') && cursor.foresee(2, STEPS).is_some()
}

/// The steps of a block, or of one branch of its conditional.
pub fn steps(cursor: &mut Cursor) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut is_empty = true;
    while !cursor.at_closing() && !at_next_branch(cursor) {
        let start = cursor.span();
        is_empty = false;
        if conditional::is_next(cursor) && !cursor.at_label() {
            cursor.fault(adu::BETWEEN_STEPS, start);
            cursor.skipped = true;
            let _ = cursor.deeper(|cursor| conditional::conditional(cursor, self::steps));
            continue;
        }
        match step(cursor) {
            Ok(step) => steps.push(step),
            Err(Reported) => cursor.recover(start),
        }
    }
    if is_empty && !cursor.at_end() {
        cursor.unexpected("EXCHANGE, PROCESSING or BLOCK");
    }
    Some(steps)
}

pub fn step(cursor: &mut Cursor) -> Parsed<Step> {
    let mut label = None;
    let lacks_colon = !cursor.could_begin(STEPS) && cursor.foresee(1, STEPS).is_some();
    if cursor.at_label() || has_semicolon_for_colon(cursor) || lacks_colon {
        let name = cursor.identifier("a step's label")?;
        if !cursor.eat(':') {
            cursor.missing_colon(name.span);
        }
        label = Some(name);
    }
    let span = cursor.span();
    // A label after BLOCK may itself be WORK or IS.
    let keyword = match cursor.is_mark(2, ':') && cursor.says("BLOCK") {
        true => Keyword::Block,
        false => cursor.choose(STEPS, "EXCHANGE, PROCESSING or BLOCK")?,
    };
    let (mut phrases, mut text, start) = (Phrases::default(), StepText::default(), cursor.span());
    if cursor.says("[IS] WITH") && self::phrases(cursor, &mut phrases).is_err() {
        cursor.skipped = true;
        let resumes = |cursor: &Cursor| {
            cursor.at_closing()
                || conditional::is_next(cursor)
                || work::is_processing_next(cursor)
                || cursor.at_label()
                || cursor.could_begin(STEPS)
        };
        while !resumes(cursor) {
            cursor.advance();
        }
    }
    text.phrases = cursor.read_since(start);
    if !cursor.at_label() {
        cursor.says("IS");
    }
    let start = cursor.span();
    let work = match keyword {
        Keyword::Block => cursor.deeper(|cursor| Ok(block(cursor, span))),
        Keyword::Exchange => conditional::conditional(cursor, work::exchange).map(Work::Exchange),
        Keyword::Processing => {
            conditional::conditional(cursor, work::processing_clause).map(Work::Processing)
        }
    };
    text.work = cursor.read_since(start).filter(|_| !matches!(keyword, Keyword::Block));
    let start = cursor.span();
    let actions = action::action_part(cursor);
    text.actions = cursor.read_since(start);
    let start = cursor.span();
    let handler = action::handler(cursor);
    text.handler = cursor.read_since(start);
    // A step whose work is lost keeps its place, as an empty block.
    let work = work.unwrap_or_else(|Reported| {
        cursor.skipped = true;
        Work::Block(None, Vec::new())
    });
    Ok(Step { label, span, phrases, work, actions, handler, text })
}

fn block(cursor: &mut Cursor, opening: Span) -> Work {
    let is_conditional = conditional::is_next(cursor) && !cursor.at_label();
    let conditional = is_conditional.then(|| conditional::conditional(cursor, steps));
    let conditional = conditional.and_then(|it| it.inspect_err(|_| cursor.skipped = true).ok());
    let is_over = is_conditional && (cursor.at_closing() || at_next_branch(cursor));
    let rest = if is_over { None } else { steps(cursor) };
    cursor.close("END BLOCK [WORK]", "END BLOCK", opening);
    Work::Block(conditional, rest.unwrap_or_default())
}

#[derive(Clone, Copy)]
enum Phrase {
    Io(Io),
    Context(bool),
    Transaction,
    Nonparticipating,
    Continue,
    Recovery(RecoveryKind),
    CancelAction,
}

const PHRASES: &Wordings<Phrase> = &[
    ("REQUEST I / O", Phrase::Io(Io::Request)),
    ("FORM I / O", Phrase::Io(Io::Form)),
    ("STREAM I / O", Phrase::Io(Io::Stream)),
    ("TERMINAL [USER] I / O", Phrase::Io(Io::Terminal)),
    ("NO [TERMINAL] [USER] I / O", Phrase::Io(Io::None)),
    ("[SERVER] CONTEXT", Phrase::Context(true)),
    ("NO [SERVER] CONTEXT", Phrase::Context(false)),
    ("[DISTRIBUTED] TRANSACTION", Phrase::Transaction),
    ("NONPARTICIPATING [SERVER]", Phrase::Nonparticipating),
    ("CONTINUE ON BAD STATUS", Phrase::Continue),
    ("DBMS RECOVERY", Phrase::Recovery(RecoveryKind::Dbms)),
    ("RDB RECOVERY", Phrase::Recovery(RecoveryKind::Rdb)),
    ("RMS RECOVERY", Phrase::Recovery(RecoveryKind::Rms)),
    ("SQL RECOVERY", Phrase::Recovery(RecoveryKind::Sql)),
    ("CANCEL ACTION [IS]", Phrase::CancelAction),
];

fn phrases(cursor: &mut Cursor, phrases: &mut Phrases) -> Parsed<()> {
    loop {
        let start = cursor.span();
        let phrase = cursor.choose(PHRASES, "a phrase, such as FORM I/O or TRANSACTION")?;
        let span = cursor.since(start);
        match phrase {
            Phrase::Io(value) => {
                cursor.once(&mut phrases.io, At { value, span }, "the I/O method", start);
            }
            Phrase::Context(value) => {
                let context = At { value, span };
                cursor.once(&mut phrases.server_context, context, "SERVER CONTEXT", start);
            }
            Phrase::Transaction => {
                cursor.once(&mut phrases.transaction, span, "TRANSACTION", start)
            }
            Phrase::Nonparticipating => phrases.nonparticipating = Some(span),
            Phrase::Continue => phrases.continue_on_bad_status = Some(span),
            Phrase::Recovery(kind) => {
                let text =
                    if kind == RecoveryKind::Rms { String::new() } else { statements(cursor)? };
                let recovery = At { value: Recovery { kind, text }, span };
                cursor.once(&mut phrases.recovery, recovery, "RECOVERY", start);
            }
            Phrase::CancelAction => {
                let work = work::processing(cursor)?;
                cursor.once(&mut phrases.cancel_action, work, "CANCEL ACTION", start);
            }
        }
        if cursor.at(';') {
            let span = cursor.advance();
            cursor.fault(adu::PHRASE_SEMICOLON, span);
        }
        let goes_on = cursor.eat(',') | cursor.says("WITH");
        let is_phrase = cursor.could_begin(PHRASES) && !work::is_processing_next(cursor);
        if !goes_on && (!is_phrase || cursor.at_label()) {
            return Ok(());
        }
    }
}

/// One a line.
fn statements(cursor: &mut Cursor) -> Parsed<String> {
    const LONGEST: usize = 255;
    let mut statements = Vec::new();
    loop {
        let text = cursor.string("a statement in quotes")?;
        if text.value.chars().count() > LONGEST {
            cursor.fault(adu::TRUNCATED.with(LONGEST), text.span);
        }
        statements.push(text.value.chars().take(LONGEST).collect::<String>());
        if cursor.word(1).is_some() || !cursor.eat(',') {
            return Ok(statements.join("\n"));
        }
    }
}
