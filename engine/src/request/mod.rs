//! TDMS requests and request libraries (TDMS Reference Manual, chapters 3, 6, 7 and 8).

mod by_name;
mod compile;
mod elements;
mod hidden;
mod library;
mod mapping;
mod names;
mod parse;
mod parse_instruction;
mod plan;
mod syntax;
mod tables;
mod trace;

use std::sync::Arc;

use goldkey_termdb::Video;

pub(crate) use by_name::{Bound, CONTROL_ITEM, SENT_ITEMS, by_name};
pub(crate) use compile::{Linker, compile};
pub(crate) use elements::{Bindings, FieldRef, RecordRef};
pub(crate) use library::{Library, compile_library};
pub(crate) use names::{Candidate, RecordNames};
pub(crate) use parse::{Definition, SYNTAX, parse};
pub(crate) use plan::{Precedence, Step, plan};
pub(crate) use syntax::{DefinitionSource, FieldChange, KeyName, Setting};

use crate::form::Form;
use crate::message::Message;
use crate::record::{Record, RecordData};
use crate::source::{Diagnostic, Span};

/// The most elements that one call may move, so that no request can stall the gateway.
const MOST_WORK: usize = 2_000_000;

#[derive(Debug)]
pub struct Request {
    name: String,
    records: Vec<(String, Arc<Record>)>,
    pub(crate) body: Vec<Instruction>,
    forms: Vec<String>,
}

impl Request {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each record under the name that this request knows it by, in the order of RECORD IS.
    pub fn records(&self) -> &[(String, Arc<Record>)] {
        &self.records
    }

    pub fn initial_records(&self) -> Vec<RecordData> {
        self.records.iter().map(|(_, record)| RecordData::initial(record)).collect()
    }

    pub(crate) fn describe(&self) -> serde_json::Value {
        let records: Vec<_> = (self.records.iter())
            .map(|(name, record)| serde_json::json!({"name": name, "size": record.size}))
            .collect();
        serde_json::json!({"name": self.name, "forms": self.forms, "records": records})
    }
}

/// A form, and the help forms that follow from it.
#[derive(Debug)]
pub struct LinkedForm {
    pub(crate) form: Arc<Form>,
    pub(crate) help: Vec<Arc<Form>>,
}

#[derive(Debug)]
pub(crate) enum Instruction {
    Setting(Setting),
    /// DISPLAY FORM, or USE FORM if `keep`.
    Show {
        form: Arc<LinkedForm>,
        offset: u16,
        keep: bool,
    },
    Message(Source),
    /// To these entries of a field, or with `None` to all that it has.
    Change {
        change: FieldChange,
        field: usize,
        entries: Option<FieldRef>,
        by_all: bool,
    },
    Output(Output),
    Input {
        from: FieldRef,
        to: RecordRef,
        by_all: bool,
    },
    Return {
        from: FieldRef,
        to: RecordRef,
        by_all: bool,
    },
    ReturnText(ReturnText),
    Key(Arc<ProgramKey>),
    Control(Control),
}

#[derive(Debug)]
pub(crate) enum Source {
    Text(String),
    Record(RecordRef),
}

#[derive(Debug)]
pub(crate) struct Output {
    pub from: Source,
    pub to: FieldRef,
    pub video: Vec<(Video, bool)>,
    pub by_all: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct ReturnText {
    pub text: String,
    pub to: RecordRef,
}

#[derive(Debug)]
pub(crate) struct ProgramKey {
    pub name: KeyName,
    pub check: bool,
    pub output: Option<Output>,
    pub message: Option<String>,
    pub returns: Option<ReturnText>,
}

#[derive(Debug)]
pub(crate) struct Control {
    pub field: RecordRef,
    /// Each axis of `field` that is a dependent range, and which name it sets.
    pub ranges: Vec<(usize, syntax::Dependent)>,
    /// Values are in upper case, without trailing blanks.
    pub cases: Vec<(String, Vec<Instruction>)>,
    pub any_match: Vec<Instruction>,
    pub no_match: Vec<Instruction>,
}

fn fault(message: impl Into<Message>, span: Span) -> Diagnostic {
    message.into().diagnostic(span)
}
