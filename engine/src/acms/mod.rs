//! ACMS: applications, tasks and menus (ACMS ADU Reference Manual).

mod check;
mod describe;
mod link;
pub mod menu;
pub mod model;
pub mod run;
mod syntax;

pub(crate) use check::read;
pub(crate) use link::{Linked, Parts, Site, Sources, definitions, link};
pub(crate) use syntax::Language;
