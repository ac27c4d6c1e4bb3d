//! Records by reference. They travel as hex digits, and the gateway converts their numbers.

use std::fmt::Write;
use std::sync::Mutex;

use goldkey_calls::{Error, Status};

use crate::argument::{Argument, Arguments, Passed};
use crate::{Outcome, lock};

routines! {
    GOLDKEY_24RECORD_FORMAT => set_format,
}

static FORMAT: Mutex<Option<String>> = Mutex::new(None);

fn set_format(arguments: &Arguments) -> Outcome {
    let [words] = arguments.all()?;
    *lock(&FORMAT) = Some(words.text()?);
    Ok(Status::NORMAL)
}

/// How the caller holds its numbers. GnuCOBOL's options decide that, so nothing is assumed of it.
pub fn format(arguments: &Arguments) -> String {
    let order = if cfg!(target_endian = "big") { "big" } else { "little" };
    let known = if arguments.is_cobol { String::new() } else { format!("{order},vax-signs") };
    let said = lock(&FORMAT).clone().or_else(|| std::env::var("GOLDKEY_RECORD_FORMAT").ok());
    format!("{known},{}", said.unwrap_or_default())
}

pub struct Record {
    at: *mut u8,
    size: usize,
}

// SAFETY: as for `Argument`.
unsafe impl Send for Record {}

impl Record {
    /// The argument, as the record `name` of `size` bytes.
    pub fn new(argument: Argument, name: &str, size: usize) -> Result<Record, Error> {
        let (at, known) = match argument.passed {
            // A `char *` says nothing of what lies behind it.
            Passed::Address(at, known) => (at, known.filter(|known| *known > 1)),
            Passed::Characters(at, length) => (at, Some(length)),
            Passed::Cobol(item) if !item.is_literal() => (item.data, Some(item.size)),
            _ => return Err(argument.invalid(format!("must be the record {name}, by reference"))),
        };
        match known.filter(|known| *known != size) {
            Some(known) => {
                Err(argument
                    .invalid(format!("has {known} bytes, but the record {name} has {size}")))
            }
            None => Ok(Record { at, size }),
        }
    }

    /// # Safety
    ///
    /// `at` has `size` bytes, which may be written, for as long as this lasts.
    pub unsafe fn at(at: *mut u8, size: usize) -> Record {
        Record { at, size }
    }

    pub fn to_hex(&self) -> String {
        // SAFETY: the list's maker has promised the record.
        let bytes = unsafe { std::slice::from_raw_parts(self.at, self.size) };
        bytes.iter().fold(String::new(), |mut hex, byte| {
            let _ = write!(hex, "{byte:02X}");
            hex
        })
    }

    /// Stores only the bytes that are not as they were `before`. So the program may change other
    /// fields meanwhile, and a record that is only shown may be read-only.
    pub fn store(&self, before: &str, hex: &str) {
        let pairs = before.as_bytes().chunks(2).zip(hex.as_bytes().chunks(2)).take(self.size);
        for (n, (_, new)) in pairs.enumerate().filter(|(_, (a, b))| !a.eq_ignore_ascii_case(b)) {
            if let Some(byte) =
                str::from_utf8(new).ok().and_then(|it| u8::from_str_radix(it, 16).ok())
            {
                // SAFETY: likewise, and `n` is within its size.
                unsafe { self.at.add(n).write(byte) };
            }
        }
    }
}
