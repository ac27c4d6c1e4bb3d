//! NOS/VE Screen Formatting: a program stacks forms, and reads the events that the operator raises.
//!
//! Each procedure of the manual is a [`Call`], made with [`crate::channel::Channel::format`].
//! Section and page numbers are those of *NOS/VE Screen Formatting*, revision C.

#[macro_use]
mod named;

mod attributes;
mod call;
mod create;
pub(crate) mod definition;
mod design;
mod display;
mod draw;
mod format;
mod formatter;
mod free_text;
mod instance;
mod keys;
mod library;
mod manage;
mod menu;
mod moving;
mod reading;
mod record;
mod reply;
mod status;
mod survey;
mod text_box;
mod trigger;
mod value;

pub use attributes::{
    Area, DataType, EventDefinition, FormAttributes, IoMode, MenuEntry, NameKind, NamedDisplay,
    ObjectAttributes, ObjectKind, Processor, RecordAttributes, RecordType, Response,
    TableAttributes, VariableAttributes, Wrap,
};
pub use call::Call;
pub use display::Display;
pub use format::{InputFormat, OutputFormat};
pub use library::Library;
pub use reply::{FormEvent, ObjectPlace, Reply};
pub use status::{Refusal, Status, VariableStatus};
pub use trigger::{EventAction, Trigger};
pub use value::Value;

pub(crate) use draw::sketch;
pub(crate) use formatter::Formatter;
pub(crate) use free_text::phrases;
pub(crate) use reading::Effect;

/// What a program knows a form by: from 1 to 1,000.
pub type FormId = u16;

type Outcome<T = ()> = Result<T, Refusal>;
