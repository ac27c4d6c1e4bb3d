//! How a call on a channel ends (TDMS Reference Manual, chapter 4 and appendix C).

use crate::message::system::tss;
use crate::message::{Argument, Message, Symbol};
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
        let symbol = match self {
            Ending::Normal => tss::NORMAL,
            Ending::CheckedKey => tss::PRKCHECK,
            Ending::UncheckedKey => tss::PRKNOCHECK,
        };
        &symbol.definition().ident
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{}", self.message().text())]
pub enum Failure {
    Cancelled,
    Busy,
    Conversion {
        field: String,
        error: ConversionError,
    },
    Unsupported {
        form: String,
        needs: Symbol,
    },
    TooTall {
        form: String,
        rows: u16,
    },
    ManyForms,
    TextTooLong {
        columns: u16,
    },
    /// With a phrase for what it is that cannot be printed.
    NotPrintable(Message),
    NotAFunctionKey,
    WrongRecords,
}

impl Failure {
    /// DEC's name for it, without the `TSS$_`.
    pub fn status(&self) -> &'static str {
        &self.parts().0.definition().ident
    }

    pub fn message(&self) -> Message {
        let (symbol, arguments) = self.parts();
        arguments.into_iter().fold(symbol.into(), Message::with)
    }

    fn parts(&self) -> (Symbol, Vec<Argument>) {
        match self {
            Failure::Cancelled => (tss::CANCEL, vec![]),
            Failure::Busy => (tss::IOINPROG, vec![]),
            Failure::Conversion { field, error } => {
                (tss::CONVERR, vec![field.into(), error.message().into()])
            }
            Failure::Unsupported { form, needs } => {
                (tss::ILLDEVCHAR, vec![form.into(), (*needs).into()])
            }
            Failure::TooTall { form, rows } => (tss::DISFORERR, vec![form.into(), (*rows).into()]),
            Failure::ManyForms => (tss::MULTFORM, vec![]),
            Failure::TextTooLong { columns } => (tss::INVTXTLEN, vec![(*columns).into()]),
            Failure::NotPrintable(what) => (tss::NONPRICHA, vec![what.clone().into()]),
            Failure::NotAFunctionKey => (tss::INVKEYID, vec![]),
            Failure::WrongRecords => (tss::INVARG, vec![]),
        }
    }
}
