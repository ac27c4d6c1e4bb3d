//! ACMS: applications, tasks and menus (ACMS ADU Reference Manual).

mod check;
mod describe;
mod dump;
mod link;
pub mod menu;
pub mod model;
pub mod run;
pub mod saved;
pub(crate) mod syntax;

pub(crate) use check::read;
pub(crate) use dump::dump;
pub(crate) use link::{Group, Linked, Parts, Site, Sources, definitions, link, system_symbol};
pub(crate) use syntax::Language;
