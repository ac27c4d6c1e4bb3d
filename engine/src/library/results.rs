//! Writes what a command has made. Files have no versions here, so a slip must not put it over a
//! source or a library.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::container::is_library;
use crate::dcl::Context;
use crate::message::Message;
use crate::message::system::librar;
use crate::source::spec::{is_terminal, is_written_by_hand, shown};

/// Writes a listing to the terminal, or to a file whose type is `.LIS` unless `spec` has one.
pub fn write_text(
    context: &mut Context,
    spec: &str,
    stem: &str,
    text: &str,
) -> Result<(), Message> {
    if is_terminal(spec) {
        context.write(text);
        return Ok(());
    }
    write_result(context, &target(context, spec, stem, "LIS")?, text.as_bytes())
}

/// Writes a listing or compiled code, which replaces neither a source nor a library.
pub fn write_result(context: &Context, path: &Path, bytes: &[u8]) -> Result<(), Message> {
    let _lock = context.files.lock(path).map_err(|error| unwritable(shown(path), error))?;
    if is_written_by_hand(path) && context.files.read(path).is_ok() {
        return Err(librar::ISSOURCE.with(shown(path)));
    }
    write_over_no_library(context, path, bytes)
}

pub fn write_over_no_library(context: &Context, path: &Path, bytes: &[u8]) -> Result<(), Message> {
    if context.files.read(path).is_ok_and(|old| is_library(&old)) {
        return Err(librar::ISLIB.with(shown(path)));
    }
    context.files.write(path, bytes).map_err(|error| unwritable(shown(path), error))
}

pub fn target(
    context: &Context,
    spec: &str,
    stem: &str,
    file_type: &str,
) -> Result<PathBuf, Message> {
    context.files.target(spec, stem, file_type).map_err(|error| unwritable(spec, error))
}

pub fn unwritable(file: impl Into<String>, why: impl Display) -> Message {
    librar::OPENOUT.with(file.into()).with(why.to_string())
}
