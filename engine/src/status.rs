//! How a call on a channel ends (TDMS Reference Manual, chapter 4 and appendix C).

use crate::record::ConversionError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Normal,
    /// By a program request key, after the form's checks.
    CheckedKey,
    UncheckedKey,
}

impl Ending {
    pub fn status(self) -> &'static str {
        match self {
            Ending::Normal => "NORMAL",
            Ending::CheckedKey => "PRKCHECK",
            Ending::UncheckedKey => "PRKNOCHECK",
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Failure {
    #[error("the call was cancelled")]
    Cancelled,
    #[error("another call is in progress on this terminal")]
    Busy,
    #[error("cannot convert {field}: {error}")]
    Conversion { field: String, error: ConversionError },
    #[error("form {form} needs {needs}, which this terminal lacks")]
    Unsupported { form: String, needs: &'static str },
    #[error("form {form} is too tall for this terminal's {rows} lines of 132 columns")]
    TooTall { form: String, rows: u16 },
    #[error("more than one DISPLAY FORM or USE FORM was selected")]
    ManyForms,
    #[error("the text is too long for the message line's {columns} columns")]
    TextTooLong { columns: u16 },
    #[error("{0} holds a character that cannot be printed")]
    NotPrintable(String),
    #[error("a function key is 0 to 31, but not 17 or 19")]
    NotAFunctionKey,
    #[error("the records are not those that the request names")]
    WrongRecords,
}

impl Failure {
    /// DEC's name for it, without the `TSS$_`.
    pub fn status(&self) -> &'static str {
        match self {
            Failure::Cancelled => "CANCEL",
            Failure::Busy => "IOINPROG",
            Failure::Conversion { .. } => "CONVERR",
            Failure::Unsupported { .. } => "ILLDEVCHAR",
            Failure::TooTall { .. } => "DISFORERR",
            Failure::ManyForms => "MULTFORM",
            Failure::TextTooLong { .. } => "INVTXTLEN",
            Failure::NotPrintable(_) => "NONPRICHA",
            Failure::NotAFunctionKey => "INVKEYID",
            Failure::WrongRecords => "INVARG",
        }
    }
}
