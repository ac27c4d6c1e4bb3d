//! RDU and FDU (TDMS Reference Manual, chapters 1 and 2) and ADU (ADU Reference Manual, chapter 1),
//! which work on the application's folder.

mod body;
mod command_file;
mod dictionary;
mod files;
mod log;
mod session;
mod verbs;
mod work;

use std::sync::LazyLock;

use crate::command::{Command, Origin, Table};
use crate::dcl::{Context, Step};
use session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tool {
    Rdu,
    Fdu,
    Adu,
}

impl Tool {
    fn name(self) -> &'static str {
        match self {
            Tool::Rdu => "RDU",
            Tool::Fdu => "FDU",
            Tool::Adu => "ADU",
        }
    }

    /// The prompt after a line that ends in a hyphen.
    fn continuation(self) -> String {
        if self == Tool::Adu { "_ADU> ".into() } else { format!("{}>_", self.name()) }
    }

    fn table(self) -> &'static Table {
        const SHARED: &str = include_str!("../../system/utility.cld");
        fn compile(own: &str) -> Table {
            Table::from_source("system", &[own, SHARED].concat(), Origin::System)
                .unwrap_or_else(|errors| panic!("a test compiles the utilities' verbs\n{errors}"))
        }
        static RDU: LazyLock<Table> =
            LazyLock::new(|| compile(include_str!("../../system/rdu.cld")));
        static FDU: LazyLock<Table> =
            LazyLock::new(|| compile(include_str!("../../system/fdu.cld")));
        static ADU: LazyLock<Table> =
            LazyLock::new(|| compile(include_str!("../../system/adu.cld")));
        match self {
            Tool::Adu => &ADU,
            Tool::Rdu => &RDU,
            Tool::Fdu => &FDU,
        }
    }
}

pub(crate) fn rdu(command: &Command, context: &mut Context) -> Step {
    Session::start(Tool::Rdu, command, context)
}

pub(crate) fn fdu(command: &Command, context: &mut Context) -> Step {
    Session::start(Tool::Fdu, command, context)
}

pub(crate) fn adu(command: &Command, context: &mut Context) -> Step {
    Session::start(Tool::Adu, command, context)
}
