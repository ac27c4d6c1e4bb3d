//! The CLI$ routines, and lines that scroll.

use serde_json::json;

use crate::{Error, Status, call, text};

/// CLI$DCL_PARSE, with the application's `.cld` file or module named `table`. With a `prompt` it
/// reads whatever is missing, and shows any error. Ctrl-Z is [`Status::EOF`].
pub fn dcl_parse(table: &str, command: Option<&str>, prompt: Option<&str>) -> Result<(), Error> {
    let parse = json!({"call": "dcl_parse", "table": table, "command": command, "prompt": prompt});
    match Status::of(&call(parse)?) {
        Status::EOF => Err(Error::new(Status::EOF, "end of file")),
        _ => Ok(()),
    }
}

/// CLI$PRESENT. The status is a success if the entity is there.
pub fn present(entity: &str) -> Result<Status, Error> {
    Ok(Status::of(&call(json!({"call": "present", "entity": entity}))?))
}

/// CLI$GET_VALUE: the next value, and whether a comma or a plus sign follows it.
pub fn get_value(entity: &str) -> Result<Option<(String, Status)>, Error> {
    let reply = call(json!({"call": "get_value", "entity": entity}))?;
    Ok(reply["text"].as_str().map(|value| (value.into(), Status::of(&reply))))
}

/// CLI$DISPATCH: the name of the routine that the command asks for.
pub fn dispatch() -> Result<String, Error> {
    Ok(text(&call(json!({"call": "dispatch"}))?["routine"]))
}

/// LIB$PUT_OUTPUT.
pub fn put_output(line: &str) -> Result<(), Error> {
    call(json!({"call": "write_line", "text": line})).map(drop)
}

/// LIB$GET_INPUT. Ctrl-Z gives `None`.
pub fn get_input(prompt: &str) -> Result<Option<String>, Error> {
    Ok(call(json!({"call": "read_line", "prompt": prompt}))?["text"].as_str().map(String::from))
}
