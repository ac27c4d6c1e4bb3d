//! The verbs that Goldkey brings.

use crate::{help, library, message, utility};
use std::sync::LazyLock;

use super::{Routine, verbs};
use crate::command::{Origin, Table};

/// Compiled together, so one may name a syntax in another.
pub(crate) const DEFINITIONS: &[(&str, &str)] = &[
    ("dcl.cld", include_str!("../../system/dcl.cld")),
    ("set.cld", include_str!("../../system/set.cld")),
    ("help.cld", include_str!("../../system/help.cld")),
    ("library.cld", include_str!("../../system/library.cld")),
    ("message.cld", include_str!("../../system/message.cld")),
    ("utilities.cld", include_str!("../../system/utilities.cld")),
];

/// By the names in their ROUTINE clauses.
pub(crate) const ROUTINES: &[(&str, Routine)] = &[
    ("HELP", help::verb::help),
    ("LIBRARY", library::verb::library),
    ("EXIT", verbs::exit),
    ("LOGOUT", verbs::logout),
    ("RECALL", verbs::recall),
    ("SET_COMMAND", verbs::set_command),
    ("SHOW_COMMAND", verbs::show_command),
    ("MESSAGE", message::verbs::message),
    ("SET_MESSAGE", message::verbs::set_message),
    ("SHOW_MESSAGE", message::verbs::show_message),
    ("RDU", utility::rdu),
    ("FDU", utility::fdu),
    ("ADU", utility::adu),
];

pub fn table() -> &'static Table {
    static TABLE: LazyLock<Table> = LazyLock::new(|| {
        let source = String::from_iter(DEFINITIONS.iter().map(|(_, text)| *text));
        Table::from_source("system", &source, Origin::System)
            .unwrap_or_else(|errors| panic!("a test compiles the built-in verbs\n{errors}"))
    });
    &TABLE
}
