//! `goldkey terminals`.

use std::path::Path;

use goldkey_termdb::Definition;

use super::{print, table};
use crate::config::UnknownTerminal;
use crate::error::Error;
use crate::site::Site;

pub fn terminals(name: Option<&str>, state: &Path) -> Result<(), Error> {
    let catalog = Site::here(state)?.catalog;
    let row =
        |definition: &Definition| [definition.name(), definition.description()].map(String::from);
    match name {
        Some(name) => print(UnknownTerminal::find(&catalog, name)?.to_source()),
        None => print(table(catalog.definitions().map(|definition| row(definition)))),
    }
}
