//! C's attribute lists, in which each entry names its own place in the JSON.

use std::ffi::{CStr, c_char, c_int};

use goldkey_calls::formatting::{Error, Status};
use serde_json::{Value, json};

use crate::argument::{Argument, Passed};

const DEEPEST: usize = 8;

/// `struct fdp_attribute`.
#[repr(C)]
struct Attribute {
    path: *const c_char,
    kind: c_int,
    text: *const c_char,
    integer: i64,
    real: f64,
}

const TEXT: c_int = 0;
const INTEGER: c_int = 1;
const REAL: c_int = 2;

/// Puts the list's entries under `place`.
pub fn read(argument: Argument, members: &mut Value, place: &str) -> Result<(), Error> {
    if !place.is_empty() {
        members[place] = if place == "events" { json!([]) } else { json!({}) };
    }
    let Passed::Address(first, _) = argument.passed else { return Ok(()) };
    // SAFETY: the list's maker has promised C strings, and an entry with no path at the end.
    let string = |at: *const c_char| unsafe {
        let length = if at.is_null() { 0 } else { CStr::from_ptr(at).count_bytes() };
        crate::descriptor::Text::fixed(at.cast_mut().cast(), length).read()
    };
    // SAFETY: likewise.
    let entries = (0..).map(|n| unsafe { first.cast::<Attribute>().add(n).read() });
    for entry in entries.take_while(|entry| !entry.path.is_null()) {
        let (path, text) = (string(entry.path), string(entry.text));
        let value = match entry.kind {
            TEXT => text.into(),
            INTEGER => entry.integer.into(),
            REAL if entry.real.is_finite() => entry.real.into(),
            REAL => return Err(bad(&path, "is not finite")),
            _ => serde_json::from_str(&text).map_err(|_| bad(&path, "is not JSON"))?,
        };
        match place {
            "" if path.starts_with("call") => return Err(bad(&path, "is not an attribute")),
            "" => put(members, &path, value)?,
            _ => put(&mut members[place], &path, value)?,
        }
    }
    Ok(())
}

/// A step that is a number is a place in a list, and may be the next after its last.
pub fn put(whole: &mut Value, path: &str, value: Value) -> Result<(), Error> {
    let mut at = whole;
    for (depth, step) in path.split('/').enumerate() {
        let index = step.parse::<usize>().ok();
        if at.is_null() {
            *at = if index.is_some() { json!([]) } else { json!({}) };
        }
        at = match (at, index) {
            _ if depth == DEEPEST => return Err(bad(path, "has too many steps")),
            (Value::Object(members), None) => members.entry(step).or_insert(Value::Null),
            (Value::Array(list), Some(index)) if index <= list.len() => {
                list.resize(list.len().max(index + 1), Value::Null);
                &mut list[index]
            }
            _ => return Err(bad(path, "does not follow from those before it; count from 0")),
        };
    }
    *at = value;
    Ok(())
}

fn bad(path: &str, what: &str) -> Error {
    Error::new(Status::BAD_DATA_VALUE, format_args!("the attribute {path:?} {what}"))
}
