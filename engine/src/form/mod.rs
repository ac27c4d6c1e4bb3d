//! Forms: the `.flg` language, and the editor for one field.

mod area;
mod calendar;
mod canvas;
mod compile;
mod contents;
mod control_text;
mod describe;
mod editor;
mod field;
mod layout;
mod parse;
mod picture;
mod syntax;
mod validator;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use goldkey_termdb::{Screen, Video};

use crate::formatting::definition::Definition;

pub(crate) use area::Area;
pub(crate) use canvas::{DOWN, JOINTS, LEFT, RIGHT, UP, outline};
pub(crate) use compile::compile;
pub(crate) use contents::{Contents, TAIL};
pub(crate) use control_text::{ControlKey, ControlText, Response, Shown};
pub(crate) use editor::{Editor, Refusal, upper};
pub(crate) use field::{Attributes, CharacterSet, DefaultValue, Field, FieldType};
pub(crate) use layout::columns as layout_columns;
pub(crate) use parse::{SYNTAX, parse};
pub(crate) use picture::Picture;
pub(crate) use syntax::{Drawing, FormSource};
pub(crate) use validator::IntegerSize;

/// Line 24 is the message line.
pub(crate) const FORM_ROWS: u16 = 23;
pub(crate) const NARROW: u16 = 80;
pub(crate) const WIDE: u16 = goldkey_termdb::Size::WIDE_COLUMNS;

#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub name: String,
    /// `None` takes the screen as it is.
    pub width: Option<u16>,
    /// The rows from the first to the last that hold anything.
    pub extent: Range<u16>,
    /// The rows that are cleared when it is displayed.
    pub area: Range<u16>,
    pub light_background: Option<bool>,
    /// The video of the field that the cursor is in.
    pub highlight: Option<Video>,
    pub background: Screen,
    /// With its fields as they start, once it has been shown. Sessions share these rows.
    pub unfilled: OnceLock<Screen>,
    pub fields: Vec<Field>,
    pub field_by_name: HashMap<String, usize>,
    /// The rows of each scrolled region.
    pub regions: Vec<Range<u16>>,
    /// Each field's entries, as (field, entry), in the order that the cursor visits them.
    pub order: Vec<(usize, usize)>,
    pub control_text: ControlText,
    /// As Screen Formatting opens it, unless only TDMS can.
    pub formatted: Option<Arc<Definition>>,
    /// Whether it says anything that only Screen Formatting heeds.
    pub is_formatted: bool,
}

fn fault(
    id: &'static str,
    span: crate::source::Span,
    text: impl Into<String>,
    mend: impl Into<String>,
) -> crate::source::Diagnostic {
    crate::source::Diagnostic::error("FDU", id, span, text).mend(mend)
}

/// The mend for an error in a Screen Formatting definition.
pub(crate) const MAKE_AGREE: &str = "make its variable, objects and table agree";
