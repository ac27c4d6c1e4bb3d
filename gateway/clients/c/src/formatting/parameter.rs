//! What an argument is to a call. Each is read, or at least checked, before the call is made.

use std::ffi::{CString, c_char};

use goldkey_calls::formatting::{Error, Status, VariableStatus};
use serde_json::Value;

use super::attributes::{self, put};
use crate::argument::{Argument, Integer, Passed};
use crate::record::Record;

/// A record may have 1 MiB, so the rest of a larger work area is never part of one.
const LARGEST_RECORD: usize = 1 << 20;

/// By the manual's numbers, of which 4 is not used.
const OBJECT_KINDS: [&str; 7] =
    ["box", "constant_text", "constant_text_box", "line", "", "variable_text", "variable_text_box"];

/// Each names its place in the call or in the reply, with `/` between the steps.
#[derive(Clone, Copy)]
pub enum Parameter {
    Number(&'static str),
    Text(&'static str),
    Real,
    /// C's list of `struct fdp_attribute`.
    Attributes(&'static str),
    WorkArea,
    /// OPEN_FORM sets it, and also reads it if the name before it is blank.
    Identifier,
    /// Which part of a result C wants.
    Path,
    GivesNumber(&'static str),
    GivesReal,
    GivesText(&'static str),
    /// `T` or `F`; for C, 1 or 0.
    GivesFlag(&'static str),
    GivesCount(&'static str),
    GivesEventType,
    GivesObjectKind,
    GivesWorkArea,
    /// What the path leads to, as a C string from malloc.
    GivesPart(&'static str),
}

#[derive(Default)]
pub struct Call {
    pub members: Value,
    pub real: Option<f64>,
    pub path: String,
}

impl Parameter {
    pub fn read(self, argument: Argument, call: &mut Call) -> Result<(), Error> {
        let members = &mut call.members;
        match self {
            Parameter::Number(place) => put(members, place, number(argument)?.into())?,
            Parameter::Text(place) => {
                if let Some(text) = argument.optional_text()? {
                    put(members, place, text.into())?;
                }
            }
            Parameter::Real => call.real = Some(real(argument)?),
            Parameter::Attributes(place) => attributes::read(argument, members, place)?,
            Parameter::WorkArea => members["bytes"] = work_area(argument)?.0.to_hex().into(),
            Parameter::Identifier => {
                let form = argument.result_of_size(2)?;
                if members["name"].as_str().is_none_or(|name| name.trim().is_empty()) {
                    members.as_object_mut().map(|members| members.remove("name"));
                    members["form"] = form.read().into();
                }
            }
            Parameter::Path => call.path = argument.optional_text()?.unwrap_or_default(),
            Parameter::GivesWorkArea => {
                work_area(argument)?;
                members["as_bytes"] = true.into();
            }
            // Given nothing to write, each only checks its argument.
            _ => self.give(argument, "", None).map(drop)?,
        }
        Ok(())
    }

    /// A value that does not fit changes the reply's variable status, which is written after it.
    pub fn write(self, argument: Argument, path: &str, reply: &mut Value) -> Result<(), Error> {
        let status = self.give(argument, path, Some(reply))?;
        if !status.is_ok() && reply["variable_code"] == 0 {
            reply["variable_code"] = status.0.into();
        }
        Ok(())
    }

    fn give(
        self,
        argument: Argument,
        path: &str,
        reply: Option<&Value>,
    ) -> Result<VariableStatus, Error> {
        let at = |place: &str| reply.map(|reply| find(reply, place));
        let unless = |fits: bool, status| if fits { VariableStatus::NO_ERROR } else { status };
        let number = |value: Option<i64>| {
            let place: Integer = argument.result_of_size(1)?;
            let fits = value.is_none_or(|value| place.write_signed(value));
            Ok(unless(fits, VariableStatus::LOSS_OF_SIGNIFICANCE))
        };
        let text = |value: Option<&str>| {
            Ok(unless(give_text(argument, value)?, VariableStatus::VARIABLE_TRUNCATED))
        };
        let integer = |place| at(place).map(|it| it.as_i64().unwrap_or(0));
        match self {
            // C may pass NULL for whatever it does not want.
            _ if argument.given().is_none() => Ok(VariableStatus::NO_ERROR),
            Parameter::Identifier => number(integer("form")),
            Parameter::GivesNumber(place) => number(integer(place)),
            Parameter::GivesCount(place) => {
                number(at(place).map(|it| it.as_array().map_or(0, Vec::len) as i64))
            }
            Parameter::GivesEventType => {
                number(at("form_event/object").map(|it| it.is_object().into()))
            }
            Parameter::GivesObjectKind => {
                let code = |kind: &Value| OBJECT_KINDS.iter().position(|known| kind == known);
                number(at("form_event/object/kind").map(|it| code(it).unwrap_or(0) as i64))
            }
            Parameter::GivesFlag(place) if matches!(argument.passed, Passed::Address(..)) => {
                number(at(place).map(|it| (it == true).into()))
            }
            Parameter::GivesFlag(place) => {
                text(at(place).map(|it| if it == true { "T" } else { "F" }))
            }
            Parameter::GivesText(place) => {
                text(at(place).map(|it| it.as_str().unwrap_or_default()))
            }
            Parameter::GivesReal => {
                let fits = give_real(argument, at("value").map(|it| it.as_f64().unwrap_or(0.0)))?;
                Ok(unless(fits, VariableStatus::LOSS_OF_SIGNIFICANCE))
            }
            Parameter::GivesWorkArea => {
                let (area, size) = work_area(argument)?;
                let hex = at("bytes").and_then(Value::as_str).unwrap_or_default();
                if size < hex.len() / 2 {
                    let why = format!("the record has {} bytes, not {size}", hex.len() / 2);
                    return Err(Error::new(Status::WORK_INVALID, why));
                }
                area.store(&area.to_hex(), hex);
                Ok(VariableStatus::NO_ERROR)
            }
            Parameter::GivesPart(place) => {
                let part = at(place).map(|whole| find(whole, path)).filter(|it| !it.is_null());
                let part = part.map(|it| it.as_str().map_or_else(|| it.to_string(), String::from));
                give_string(argument, part.as_deref())?;
                Ok(VariableStatus::NO_ERROR)
            }
            _ => Ok(VariableStatus::NO_ERROR),
        }
    }
}

fn find<'a>(whole: &'a Value, path: &str) -> &'a Value {
    let found = if path.is_empty() { Some(whole) } else { whole.pointer(&format!("/{path}")) };
    found.unwrap_or(&Value::Null)
}

/// COBOL's literal 0 cannot be told from an argument that is left out.
fn number(argument: Argument) -> Result<i64, Error> {
    Ok(argument.given().map(|it| it.integer(4)).transpose()?.map_or(0, Integer::read))
}

fn real(argument: Argument) -> Result<f64, Error> {
    match argument.passed {
        Passed::Omitted => Ok(0.0),
        Passed::Cobol(item) if item.is_numeric() => Ok(item.read_real()),
        // SAFETY: the list's maker has promised a real.
        Passed::Address(at, Some(8)) => Ok(unsafe { at.cast::<f64>().read_unaligned() }),
        _ => Err(argument.invalid("must be a real of 8 bytes"))?,
    }
}

/// Says whether it fitted.
fn give_real(argument: Argument, value: Option<f64>) -> Result<bool, Error> {
    argument.result_of_size(1)?;
    match argument.passed {
        Passed::Cobol(item) => Ok(value.is_none_or(|value| item.write_real(value))),
        Passed::Address(at, Some(8)) => {
            // SAFETY: the list's maker has promised a real that may be written.
            value.inspect(|value| unsafe { at.cast::<f64>().write_unaligned(*value) });
            Ok(true)
        }
        _ => Err(argument.invalid("must be a real of 8 bytes"))?,
    }
}

/// Says whether it fitted. C's buffer gets UTF-8 and a NUL.
fn give_text(argument: Argument, text: Option<&str>) -> Result<bool, Error> {
    match (argument.passed, text) {
        (Passed::Address(_, Some(_)), None) => Ok(true),
        (Passed::Address(at, Some(size)), Some(text)) => {
            let length = text.floor_char_boundary(size - 1);
            // SAFETY: the list's maker has promised `size` bytes that may be written.
            unsafe {
                at.copy_from(text.as_ptr(), length);
                at.add(length).write(0);
            }
            Ok(length == text.len())
        }
        (Passed::Address(_, None), _) => Err(argument.invalid("has no room"))?,
        _ => {
            let buffer = argument.buffer()?;
            Ok(text.is_none_or(|text| buffer.write(text) == text.chars().count()))
        }
    }
}

/// Sets a `char *` to a copy from malloc, or to NULL.
pub fn give_string(argument: Argument, text: Option<&str>) -> Result<(), goldkey_calls::Error> {
    let Passed::Address(at, _) = argument.passed else {
        return Err(argument.invalid("must be the address of a char *"));
    };
    let text = text.and_then(|text| CString::new(text).ok());
    // SAFETY: the list's maker has promised a pointer that may be written.
    unsafe {
        let copy = text.map_or(std::ptr::null_mut(), |text| libc::strdup(text.as_ptr()));
        at.cast::<*mut c_char>().write_unaligned(copy);
    }
    Ok(())
}

/// With its size, which may be more than the record's.
fn work_area(argument: Argument) -> Result<(Record, usize), Error> {
    let (at, size) = match argument.passed {
        Passed::Address(at, Some(size)) | Passed::Characters(at, size) => (at, size),
        Passed::Cobol(item) if !item.is_literal() => (item.data, item.size),
        _ => return Err(Error::new(Status::WORK_INVALID, "the work area must be a variable")),
    };
    let size = size.min(LARGEST_RECORD);
    // SAFETY: the list's maker has promised that many bytes.
    Ok((unsafe { Record::at(at, size) }, size))
}
