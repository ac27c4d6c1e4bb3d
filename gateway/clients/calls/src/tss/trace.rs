//! The trace: each call, what its request does, and how it ends. It never holds what was typed.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};

use crate::{Error, Status, lock, logical, pending};

const NAME: &str = "TSS$TRACE_OUTPUT";

type Output = Box<dyn Write + Send>;

/// Naming the file turns the trace on (4.13).
static TRACE: LazyLock<Mutex<Option<Output>>> = LazyLock::new(|| {
    let opened = logical::value(NAME).map(|_| open().inspect_err(|error| eprintln!("{error}")));
    Mutex::new(opened.and_then(Result::ok))
});

fn open() -> Result<Output, Error> {
    let mut output: Output = match logical::value(NAME).or_else(|| logical::value("DBG$OUTPUT")) {
        None => Box::new(io::stderr()),
        Some(name) => {
            let mut path = PathBuf::from(name);
            if path.extension().is_none() && !path.exists() {
                path.set_extension("log");
            }
            Box::new(File::options().append(true).create(true).open(&path).map_err(|error| {
                Error::new(Status::ERROPNTRA, format!("cannot open {}: {error}", path.display()))
            })?)
        }
    };
    write(&mut output, "trace on");
    Ok(output)
}

/// In one write, since every session's program may share the file.
fn write(output: &mut Output, line: impl Display) {
    let _ = output.write_all(format!("[{}] {line}\n", std::process::id()).as_bytes());
}

pub fn is_on() -> bool {
    lock(&TRACE).is_some()
}

pub fn note(line: impl Display) {
    if let Some(output) = &mut *lock(&TRACE) {
        write(output, line);
    }
}

/// TSS$TRACE_ON. The status is [`Status::TRAON`] if it was on already.
pub fn trace_on() -> Result<Status, Error> {
    pending::may_wait()?;
    let mut trace = lock(&TRACE);
    if trace.is_some() {
        return Ok(Status::TRAON);
    }
    *trace = Some(open()?);
    Ok(Status::NORMAL)
}

/// TSS$TRACE_OFF. The status is [`Status::TRAOFF`] if it was off already.
pub fn trace_off() -> Result<Status, Error> {
    pending::may_wait()?;
    let Some(mut output) = lock(&TRACE).take() else { return Ok(Status::TRAOFF) };
    write(&mut output, "trace off");
    Ok(Status::NORMAL)
}
