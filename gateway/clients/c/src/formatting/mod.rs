//! Screen Formatting. A routine is a call of the protocol, and a list that says what each of its
//! arguments is to that call.

mod attributes;
pub mod creating;
pub mod managing;
mod parameter;

use std::cell::RefCell;
use std::sync::OnceLock;

use goldkey_calls::formatting::{self, Error, Form, Status};
use serde_json::{Value, json};

use self::parameter::Parameter::{self, Number, Text};
use crate::Outcome;
use crate::argument::Arguments;

const FORM: Parameter = Number("form");
const NAME: Parameter = Text("name");
const OCCURRENCE: Parameter = Number("occurrence");

thread_local!(static LAST_ERROR: RefCell<String> = RefCell::default());

/// Gives the status. COBOL has it in one more argument, as the manual says; a result would become
/// its RETURN-CODE, and so the program's exit status.
fn make(call: &str, parameters: &[Parameter], arguments: &Arguments) -> Outcome {
    let (mut given, mut status) = (arguments.rest(0), None);
    if let (true, [others @ .., last]) = (arguments.is_cobol, given)
        && let Ok(place) = last.result_of_size(1)
    {
        (given, status) = (others, Some(place));
    }
    // The manual's own example gives this call a variable status too.
    let spare = usize::from(call == "set_cursor_position");
    let count_is_right = (parameters.len()..=parameters.len() + spare).contains(&given.len());
    let made = match arguments.is_cobol && !(count_is_right && status.is_some()) {
        true => Err(Error::new(Status::BAD_DATA_VALUE, "the arguments are not the manual's")),
        false => perform(call, parameters, arguments),
    };
    let code = made.as_ref().map_or_else(|error| error.status().0, |()| 0);
    LAST_ERROR.set(made.err().map(|error| error.to_string()).unwrap_or_default());
    status.inspect(|place| place.write(code.into()));
    Ok(goldkey_calls::Status(if status.is_some() { 0 } else { code.into() }))
}

fn perform(name: &str, parameters: &[Parameter], arguments: &Arguments) -> Result<(), Error> {
    let each = || parameters.iter().enumerate().map(|(at, it)| (*it, arguments.get(at)));
    let mut call = parameter::Call { members: json!({"call": name}), ..Default::default() };
    each().try_for_each(|(parameter, argument)| parameter.read(argument, &mut call))?;
    restore_at_exit();
    let mut reply = match call.real {
        Some(real) => replace_real(&call.members, real)?,
        None => formatting::call(call.members)?,
    };
    each().try_for_each(|(parameter, argument)| parameter.write(argument, &call.path, &mut reply))
}

/// A real that is not finite has a variable status, but no JSON.
fn replace_real(members: &Value, real: f64) -> Result<Value, Error> {
    let number = |name| members[name].as_u64().and_then(|it| it.try_into().ok()).unwrap_or(0);
    let name = members["name"].as_str().unwrap_or_default();
    let status = Form(number("form")).replace_real_variable(name, number("occurrence"), real)?;
    Ok(json!({"variable_code": status.0}))
}

/// The manual's programs close their forms and stop, and expect a terminal in line mode.
fn restore_at_exit() {
    static PROCESS: OnceLock<u32> = OnceLock::new();
    extern "C" fn restore() {
        // A child of fork has no thread to read the reply.
        if PROCESS.get() == Some(&std::process::id()) {
            let _ = formatting::set_line_mode();
        }
    }
    PROCESS.get_or_init(|| {
        // SAFETY: the function takes nothing, and lasts as long as this library.
        unsafe { libc::atexit(restore) };
        std::process::id()
    });
}

fn last_error(arguments: &Arguments) -> Outcome {
    let [place] = arguments.all()?;
    LAST_ERROR.with_borrow(|words| parameter::give_string(place, Some(words)))?;
    Ok(goldkey_calls::Status(0))
}
