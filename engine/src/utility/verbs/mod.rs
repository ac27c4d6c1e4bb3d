//! The utilities' commands.

mod build;
mod database;
mod define;
mod form;
mod listing;
mod order;
mod settings;
mod symbols;

use super::work::{Outcome, Work};
use crate::command::Command;

type Routine = fn(&Command, &mut Work) -> Outcome;

/// By the names in their ROUTINE clauses.
pub const ROUTINES: &[(&str, Routine)] = &[
    ("BUILD", build::build),
    ("VALIDATE", build::validate),
    ("BUILD_DATABASE", database::build),
    ("COMPILE", database::compile),
    ("LINK", database::link),
    ("DUMP", database::dump),
    ("ATTACH", settings::attach),
    ("SPAWN", settings::spawn),
    ("COPY", define::copy),
    ("DEFINE", define::create_or_replace),
    ("DELETE", define::delete),
    ("MODIFY", define::modify),
    ("DEFINE_FORM", form::define),
    ("LIST", listing::list),
    ("EDIT", settings::edit),
    ("EXIT", |_, work| Ok(work.exit())),
    ("HELP", settings::help),
    ("SAVE", settings::save),
    ("SET", settings::set),
    ("SHOW", settings::show),
];
