//! Screen Formatting's calls. `docs/formatting-calls.md` describes them.

use goldkey_engine::formatting::{Call, FormEvent, Library, Refusal, Reply, Status};
use goldkey_engine::status::Failure;
use serde_json::{Value, json};

use crate::session::Console;

/// `None` if `name` is not one of them. A call that is malformed still gets a status with a code.
pub fn parse(name: &str, call: &Value) -> Option<Result<Call, Refusal>> {
    let is_known = Call::names().iter().any(|known| known == name);
    let parsed = || serde::Deserialize::deserialize(call);
    is_known.then(|| {
        parsed().map_err(|why: serde_json::Error| Status::BadDataValue.because(why.to_string()))
    })
}

/// The reply, unless it must wait for the operator. `is_busy` if another call is waiting.
pub fn begin(
    console: &mut Console,
    library: &Library,
    call: Result<Call, Refusal>,
    is_busy: bool,
) -> Option<Value> {
    let made = call.and_then(|call| {
        if call.shows() {
            if is_busy {
                return Err(
                    Status::InvalidState.because("another call is waiting for the operator")
                );
            } else if console.is_plain() {
                return Err(
                    Status::UnsupportedTerminal.because("there is no screen; run it at the prompt")
                );
            }
            console.show_forms();
        }
        console.channel().format(library, call)
    });
    made.map_or_else(|refusal| Some(refusal.to_json()), |reply| Some(reply?.to_json()))
}

/// The reply to `read_forms`.
pub fn read(event: Result<FormEvent, Failure>) -> Value {
    match event {
        Ok(event) => Reply::from(event).to_json(),
        Err(failure) => {
            let code = Status::NoInputRequest.code();
            json!({"status": failure.status(), "code": code, "error": failure.to_string()})
        }
    }
}
