//! The verbs that Goldkey brings.

use super::Routine;
use crate::{help, library, message};

/// Compiled together, so one may name a syntax in another.
pub const DEFINITIONS: &[(&str, &str)] = &[
    ("set.cld", include_str!("../../system/set.cld")),
    ("help.cld", include_str!("../../system/help.cld")),
    ("library.cld", include_str!("../../system/library.cld")),
    ("message.cld", include_str!("../../system/message.cld")),
];

/// By the names in their ROUTINE clauses.
pub const ROUTINES: &[(&str, Routine)] = &[
    ("HELP", help::verb::help),
    ("LIBRARY", library::verb::library),
    ("MESSAGE", message::verbs::message),
    ("SET_MESSAGE", message::verbs::set_message),
    ("SHOW_MESSAGE", message::verbs::show_message),
];
