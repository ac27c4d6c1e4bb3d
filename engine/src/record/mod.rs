//! Records: CDDL and CDO definitions, their layout on VMS, and their contents.

mod compile;
mod data;
pub(crate) mod date;
mod export;
mod fixed;
mod float;
mod json;
mod layout;
mod native;
mod number;
mod secrets;
mod syntax;
mod types;

pub use compile::{Declarations, compile_all};
pub use data::{RecordData, WrongSize};
pub use export::{ExportFault, Language};
pub use json::{JsonError, JsonFault};
pub use layout::{Dimension, Field, FieldKind, Record};
pub use native::{Conversion, Format, FormatFault};
pub use syntax::{Declaration, Dialect, parse};
pub use types::{ConversionError, DataType, FloatFormat, Sign, Slot, Value};

/// The largest record.
pub(crate) const MAX_RECORD_BYTES: usize = 1 << 20;
