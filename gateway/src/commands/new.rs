//! `goldkey new`.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use super::print;
use crate::error::Error;

macro_rules! starter {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../fixtures/starter/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] =
    starter!["goldkey.toml", "order.ddl", "order_form.flg", "order_entry.rdf"];

pub fn new(folder: &Path) -> Result<(), Error> {
    let paths = || FILES.iter().map(|(name, text)| (folder.join(name), text));
    if let Some((path, _)) = paths().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(Error::Exists(path));
    }
    fs::create_dir_all(folder).map_err(Error::writing(folder))?;
    for (path, text) in paths() {
        let written = File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.map_err(Error::writing(&path))?;
    }
    let folder = folder.to_string_lossy();
    let folder = shlex::try_quote(&folder).unwrap_or_default();
    print(format!(
        "Wrote a form, a record, a request and goldkey.toml.\n\n\
         Try it on this terminal:  goldkey request {folder} order_entry\n\
         Serve it:                 goldkey serve {folder} --ssh 2222 --no-login\n"
    ))
}
