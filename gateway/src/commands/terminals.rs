//! `goldkey terminals`.

use std::io::{Read, Write};
use std::path::Path;

use goldkey_engine::source::{ReadError, decode};
use goldkey_termdb::{Definition, Import};

use super::{print, table};
use crate::config::UnknownTerminal;
use crate::error::Error;
use crate::site::Site;

/// ncurses's source for every terminal that it knows is about a quarter of this.
const LARGEST_SOURCE: usize = 4 << 20;
const WIDTH: usize = 78;

pub fn terminals(name: Option<&str>, state: &Path) -> Result<(), Error> {
    let catalog = Site::here(state)?.catalog;
    let row =
        |definition: &Definition| [definition.name(), definition.description()].map(String::from);
    match name {
        Some(name) => print(UnknownTerminal::find(&catalog, name)?.to_source()),
        None => print(table(catalog.definitions().map(|definition| row(definition)))),
    }
}

pub fn import(source: &Path, name: Option<&str>) -> Result<(), Error> {
    let unreadable = |cause| Error::Read { path: source.into(), cause };
    let imported = if source == "-" || (source.exists() && !source.is_dir()) {
        let bytes = read(source).map_err(unreadable)?;
        match Import::from_compiled(&bytes, name) {
            Some(imported) => imported,
            None => {
                let decoded = decode(&bytes).map_err(|why| unreadable(why.into()))?;
                Import::from_source(&decoded.text, name)
            }
        }
    } else {
        let found = source.to_str().and_then(|entry| Import::from_system(entry, name));
        found.ok_or_else(|| Error::NothingToImport(source.into()))?
    };
    let import = imported.map_err(|cause| Error::Import { path: source.into(), cause })?;
    print(import.definition.to_source())?;
    let lists = import.left_out.iter().map(|(reason, names)| {
        format!("Not carried over, because {reason}:\n{}\n", wrapped(names))
    });
    let _ = std::io::stderr().write_all(String::from_iter(lists).as_bytes());
    Ok(())
}

fn read(source: &Path) -> Result<Vec<u8>, ReadError> {
    let from: Box<dyn Read> = match source == "-" {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(source)?),
    };
    let mut bytes = Vec::new();
    match from.take(LARGEST_SOURCE as u64 + 1).read_to_end(&mut bytes)? {
        ..=LARGEST_SOURCE => Ok(bytes),
        _ => Err(std::io::Error::other("it is larger than the limit of 4 MiB").into()),
    }
}

fn wrapped(names: &[String]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut().filter(|line| line.len() + name.len() + 3 <= WIDTH) {
            Some(line) => *line += &format!(", {name}"),
            None => lines.push(format!("  {name}")),
        }
    }
    lines.join(",\n")
}
