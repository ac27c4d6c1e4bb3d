//! Looking messages up, and signalling them.

use goldkey_calls::{Error, Status, message, tss};
use serde_json::{Value, json};

use crate::argument::{Argument, Arguments};
use crate::ast::DONE;
use crate::descriptor::Answer;
use crate::{Outcome, cobol};

routines! {
    SYS_24GETMSG => get,
    LIB_24SIGNAL => |arguments| signal(arguments, false),
    LIB_24STOP => |arguments| signal(arguments, true),
}

/// By their bits in $GETMSG's flags.
const PARTS: [&str; 4] = ["text", "identification", "severity", "facility"];
const BUFFEROVF: Status = Status(0x601);
const FATAL: u32 = 4;
const SEVERITY: u32 = 7;

fn get(arguments: &Arguments) -> Outcome {
    let [status, length, buffer, flags, counts] = arguments.all()?;
    let (status, answer, flags) = (status.value()?, Answer::new(buffer, length)?, flags.value()?);
    let counts = counts.given().map(Argument::result).transpose()?;
    let parts = PARTS.iter().enumerate().filter(|(bit, _)| flags == 0 || flags >> bit & 1 == 1);
    let parts = Vec::from_iter(parts.map(|(_, part)| part));
    let call = json!({"call": "get_message", "message": status, "fields": parts});
    let reply = goldkey_calls::call(call).inspect_err(|_| _ = answer.write(&unknown(status)))?;
    let count = |name: &str| reply[name].as_u64().unwrap_or_default() as u8;
    let bytes = [0, count("fao_count"), count("user_value"), 0];
    counts.inspect(|counts| counts.write(u32::from_ne_bytes(bytes)));
    Ok(if answer.write(reply["line"].as_str().unwrap_or_default()) { DONE } else { BUFFEROVF })
}

fn unknown(status: u32) -> String {
    let letter = char::from(b"WSEIF???"[(status & SEVERITY) as usize]);
    format!("%NONAME-{letter}-NOMSG, Message number {status:08X}")
}

pub fn describe(status: Status, arguments: &[Value]) -> Error {
    let found = message::get(status.0, arguments);
    Error::new(status, found.map_or_else(|_| unknown(status.0), |it| it.line))
}

fn signal(arguments: &Arguments, stops: bool) -> Outcome {
    let (status, count) = (arguments.get(0).value()?, arguments.get(1).value()?);
    let status = Status(if stops { status & !SEVERITY | FATAL } else { status });
    let given = (2..2 + count.min(u8::MAX.into()) as usize).map(|at| {
        let argument = arguments.get(at);
        argument.value().map(Value::from).or_else(|_| argument.text().map(Value::from))
    });
    // A bad argument must not let a program run on past LIB$STOP.
    let given = Vec::from_iter(given.map_while(Result::ok));
    raise(&describe(status, &given), arguments);
    Ok(DONE)
}

/// Shows it and, as VMS's last-chance handler does, ends the program if it is fatal.
pub fn raise(error: &Error, arguments: &Arguments) {
    tss::signal(error);
    if error.status().is_fatal() {
        if arguments.is_cobol {
            cobol::stop_run(1);
        }
        std::process::exit(1);
    }
}
