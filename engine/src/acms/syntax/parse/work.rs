//! The work of exchange and processing steps.

use super::conditional::operand;
use super::{Cursor, Wordings};
use crate::acms::syntax::At;
use crate::acms::syntax::task::{
    CommandKind, ControlText, Exchange, FormExchange, Line, Operand, Processing, Transfer,
};
use crate::message::system::adu;
use crate::source::{Name, Parsed};

#[derive(Clone, Copy)]
enum Verb {
    Nothing,
    Request,
    Read,
    Write,
    Form { sends: bool, receives: bool },
}

const EXCHANGES: &Wordings<Verb> = &[
    ("NO EXCHANGE", Verb::Nothing),
    ("REQUEST [IS]", Verb::Request),
    ("READ", Verb::Read),
    ("WRITE", Verb::Write),
    ("SEND", Verb::Form { sends: true, receives: false }),
    ("RECEIVE", Verb::Form { sends: false, receives: true }),
    ("TRANSCEIVE", Verb::Form { sends: true, receives: true }),
];

pub fn exchange(cursor: &mut Cursor) -> Option<At<Exchange>> {
    cursor.clause(|cursor| {
        let start = cursor.span();
        let what = "REQUEST, READ, WRITE, SEND, RECEIVE, TRANSCEIVE or NO EXCHANGE";
        let exchange = match cursor.choose(EXCHANGES, what)? {
            Verb::Nothing => Exchange::Nothing,
            Verb::Request => Exchange::Request {
                name: cursor.identifier("a request's name")?,
                library: within(cursor, "[REQUEST] LIBRARY", "a request library's name")?,
                using: listed(cursor, "USING")?,
            },
            Verb::Read => {
                let into = workspace(cursor)?;
                let prompts = cursor.says("[WITH] PROMPT [IS]");
                Exchange::Read { into, prompt: prompts.then(|| line(cursor)).transpose()? }
            }
            Verb::Write => Exchange::Write(line(cursor)?),
            Verb::Form { sends, receives } => {
                Exchange::Form(Box::new(form(cursor, sends, receives)?))
            }
        };
        Ok(cursor.at_since(start, exchange))
    })
}

fn workspace(cursor: &mut Cursor) -> Parsed<Name> {
    cursor.identifier("a workspace's name")
}

fn line(cursor: &mut Cursor) -> Parsed<Line> {
    if cursor.at_text() {
        return cursor.string("text").map(Line::Text);
    }
    cursor.identifier("a workspace's name, or text in quotes").map(Line::Workspace)
}

/// `IN [noise] name`, if it is next.
fn within(cursor: &mut Cursor, noise: &'static str, what: &str) -> Parsed<Option<Name>> {
    if !cursor.says("IN") {
        return Ok(None);
    }
    cursor.noise(noise);
    cursor.identifier(what).map(Some)
}

/// The workspaces after `keyword`, if it is next.
pub fn listed(cursor: &mut Cursor, keyword: &'static str) -> Parsed<Vec<Name>> {
    if !cursor.says(keyword) {
        return Ok(Vec::new());
    }
    cursor.noise("WORKSPACE|WORKSPACES");
    cursor.commas(workspace)
}

fn form(cursor: &mut Cursor, sends: bool, receives: bool) -> Parsed<FormExchange> {
    cursor.noise("FORM");
    cursor.noise("RECORD|RECORDS");
    let record = |cursor: &mut Cursor| {
        let record = cursor.identifier("a form record's name")?;
        Ok(Transfer { record, workspaces: Vec::new() })
    };
    let send = sends.then(|| record(cursor)).transpose()?;
    if sends && receives {
        cursor.expect(',')?;
    }
    let receive = receives.then(|| record(cursor)).transpose()?;
    let form = within(cursor, "FORM", "a form's label")?;
    let mut exchange = FormExchange { form, send, receive, ..FormExchange::default() };
    for (keyword, transfer) in
        [("SENDING", &mut exchange.send), ("RECEIVING", &mut exchange.receive)]
    {
        if let Some(transfer) = transfer
            && cursor.says(keyword)
        {
            transfer.workspaces = cursor.commas(|cursor| {
                let name = workspace(cursor)?;
                let has_shadow = cursor.says("SHADOW [IS]");
                Ok((name, has_shadow.then(|| workspace(cursor)).transpose()?))
            })?;
        }
    }
    options(cursor, &mut exchange)?;
    Ok(exchange)
}

fn options(cursor: &mut Cursor, exchange: &mut FormExchange) -> Parsed<()> {
    const OPTIONS: &Wordings<&str> = &[
        ("RECEIVE CONTROL [TEXT] [IS]", "RECEIVE CONTROL"),
        ("SEND CONTROL [TEXT] [IS]", "SEND CONTROL"),
        ("TIMEOUT [IS]", "TIMEOUT"),
    ];
    while cursor.says("WITH") || cursor.foresee(0, OPTIONS).is_some() {
        let start = cursor.span();
        let option = cursor.choose(OPTIONS, "RECEIVE CONTROL, SEND CONTROL or TIMEOUT")?;
        if option == "TIMEOUT" {
            let seconds = quantity(cursor, "the timeout", i32::MAX)?;
            cursor.once(&mut exchange.timeout, seconds, option, start);
            continue;
        }
        let sends = option == "SEND CONTROL";
        let mut control = ControlText { workspace: workspace(cursor)?, count: None };
        if cursor.says("COUNT [IS]") {
            let count = quantity(cursor, "the count of control items", 5)?;
            if !sends && !matches!(count, Operand::Named(_)) {
                cursor.fault(adu::COUNT_NOT_FIELD, count.span());
            }
            control.count = Some(count);
        }
        let slot = if sends { &mut exchange.send_control } else { &mut exchange.receive_control };
        cursor.once(slot, control, option, start);
    }
    Ok(())
}

/// A field, or a number up to `most`.
fn quantity(cursor: &mut Cursor, what: &str, most: i32) -> Parsed<Operand> {
    if cursor.word(0).is_some() {
        return operand(cursor);
    }
    cursor.count(what, 0..=most).map(Operand::Number)
}

#[derive(Clone, Copy)]
enum Deed {
    Nothing,
    Call,
    Task,
    Command(CommandKind),
}

const DEEDS: &Wordings<Deed> = &[
    ("NO PROCESSING", Deed::Nothing),
    ("CALL [PROCEDURE]", Deed::Call),
    ("CALL TASK", Deed::Task),
    ("DCL [COMMAND] [IS]", Deed::Command(CommandKind::Dcl)),
    ("DATATRIEVE|DTR [COMMAND] [IS]", Deed::Command(CommandKind::Datatrieve)),
    ("IMAGE [IS]", Deed::Command(CommandKind::Image)),
];

pub fn is_processing_next(cursor: &Cursor) -> bool {
    cursor.foresee(0, DEEDS).is_some()
}

pub fn processing_clause(cursor: &mut Cursor) -> Option<At<Processing>> {
    cursor.clause(|cursor| processing(cursor))
}

pub fn processing(cursor: &mut Cursor) -> Parsed<At<Processing>> {
    const LONGEST_COMMAND: usize = 254;
    let start = cursor.span();
    let server = |cursor: &mut Cursor| within(cursor, "SERVER", "a server's name");
    let work = match cursor.choose(DEEDS, "CALL, DCL COMMAND, IMAGE or NO PROCESSING")? {
        Deed::Nothing => Processing::Nothing,
        Deed::Call => Processing::Call {
            procedure: cursor.identifier("a procedure's name")?,
            server: server(cursor)?,
            using: listed(cursor, "USING")?,
        },
        Deed::Task => Processing::Task {
            name: cursor.identifier("a task's name")?,
            using: listed(cursor, "USING")?,
        },
        Deed::Command(kind @ CommandKind::Image) => {
            Processing::Command { kind, text: cursor.file()?.value, server: server(cursor)? }
        }
        Deed::Command(kind) => {
            if kind == CommandKind::Datatrieve {
                cursor.warn_once(adu::NO_DATATRIEVE.into(), start);
            }
            let text = cursor.string("a command in quotes")?;
            cursor.limit(&text.value, text.span, "a command", LONGEST_COMMAND);
            if text.value.trim_matches([' ', '$']).is_empty() {
                cursor.fault(adu::EMPTY.with("a command"), text.span);
            }
            Processing::Command { kind, text: text.value, server: server(cursor)? }
        }
    };
    Ok(cursor.at_since(start, work))
}
