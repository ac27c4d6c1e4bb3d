//! `goldkey drive --json`: a call on each line of standard input, and a reply to each.

use std::io::{self, Read};
use std::pin::Pin;
use std::task::{Context, Poll};

use goldkey_client::drive::{self, ErrorKind, Options, Screen, Session};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use tokio::io::{AsyncRead, ReadBuf};

use super::arguments::seconds;
use super::conditions::Sent;
use crate::commands::print;
use crate::error::Error;
use crate::json_lines::{Line, Lines, encode};

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(tag = "call", rename_all = "snake_case", deny_unknown_fields)]
enum Call {
    Type { text: String },
    Password { text: String },
    Key { keys: String },
    Ready {},
    Wait { condition: Sent },
    Expect { condition: Sent },
    Screen {},
    Peek {},
    Svg {},
    End {},
    Resize { rows: u16, columns: u16 },
    Break {},
    StopBarriers {},
}

/// What a reply has after its heading.
#[derive(Default)]
struct Reply {
    members: Value,
    /// As JSON already, since it is most of the reply.
    screen: Option<String>,
}

impl From<Value> for Reply {
    fn from(members: Value) -> Reply {
        Reply { members, screen: None }
    }
}

/// A reply that is not `NORMAL`.
struct Refusal(Reply);

impl From<String> for Refusal {
    fn from(why: String) -> Refusal {
        Refusal(json!({"status": "INVALID", "error": why}).into())
    }
}

impl From<&drive::Error> for Refusal {
    fn from(error: &drive::Error) -> Refusal {
        let status = match error.kind() {
            ErrorKind::Connect => "CONNECT",
            ErrorKind::HostKey => "HOST_KEY",
            ErrorKind::SignIn => "SIGN_IN",
            ErrorKind::Timeout => "TIMEOUT",
            ErrorKind::Mismatch => "MISMATCH",
            ErrorKind::Ended => "ENDED",
            ErrorKind::File => "FILE",
            _ => "INVALID",
        };
        let members = json!({"status": status, "error": error.to_string()});
        Refusal(Reply { members, screen: error.screen().map(Screen::to_json) })
    }
}

impl From<drive::Error> for Refusal {
    fn from(error: drive::Error) -> Refusal {
        Refusal::from(&error)
    }
}

/// The first line says whether there is a session, and the last whether it was closed well.
pub fn serve(options: Result<Options, Error>, target: &str) -> Result<(), Error> {
    let start = json!({"event": "start", "protocol": VERSION});
    let options = options.or_else(|error| {
        send(&start, Err(error.to_string().into()))?;
        Err(error)
    })?;
    let mut session = announce(&start, options.connect(target))?;
    let runtime = tokio::runtime::Builder::new_current_thread().build();
    let runtime = runtime.map_err(Error::io("start"))?;
    let mut lines = Lines::new(BlockingInput);
    loop {
        match runtime.block_on(lines.next()).map_err(Error::io("read standard input"))? {
            Line::Whole(line) => answer(&mut session, &line)?,
            Line::TooLong => send(&json!({}), Err("the line is over 4 MiB".to_owned().into()))?,
            Line::End => return announce(&json!({"event": "close"}), session.close()),
        }
    }
}

fn announce<T>(event: &Value, result: Result<T, drive::Error>) -> Result<T, Error> {
    send(event, result.as_ref().map(|_| Reply::default()).map_err(Refusal::from))?;
    Ok(result?)
}

fn send(heading: &Value, result: Result<Reply, Refusal>) -> Result<(), Error> {
    let Reply { members, screen } = result.unwrap_or_else(|refusal| refusal.0);
    let parts = [heading, &json!({"status": "NORMAL"}), &members];
    let members = parts.into_iter().filter_map(Value::as_object).flat_map(Map::clone);
    let mut line = encode(&members.collect::<Map<_, _>>());
    if let Some(screen) = screen {
        line.truncate(line.len() - "}\n".len());
        line.extend(format!(",\"screen\":{screen}}}\n").bytes());
    }
    print(line)
}

fn answer(session: &mut Session, line: &[u8]) -> Result<(), Error> {
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    let mut members = match serde_json::from_slice(line) {
        Ok(Value::Object(members)) => members,
        Ok(_) => return send(&json!({}), Err("a call is a JSON object".to_owned().into())),
        Err(error) => return send(&json!({}), Err(format!("it is not JSON: {error}").into())),
    };
    let mut heading = json!({"call": members.get("call")});
    if let Some(id) = members.shift_remove("id") {
        heading["id"] = id;
    }
    let usual = session.timeout();
    let result = read(session, members).and_then(|call| make(session, call));
    session.set_timeout(usual);
    send(&heading, result)
}

fn read(session: &mut Session, mut members: Map<String, Value>) -> Result<Call, Refusal> {
    if let Some(timeout) = members.shift_remove("timeout").filter(|timeout| !timeout.is_null()) {
        session.set_timeout(seconds(&timeout.to_string())?);
    }
    let is_password = members.get("call").is_some_and(|call| call == "password");
    serde_json::from_value(members.into()).map_err(|error| match is_password {
        true => "password takes only `text`, which is a string".to_owned().into(),
        false => error.to_string().into(),
    })
}

fn make(session: &mut Session, call: Call) -> Result<Reply, Refusal> {
    let showing = |screen: Screen| Reply { screen: Some(screen.to_json()), ..Reply::default() };
    let done = |()| Reply::default();
    Ok(match call {
        Call::Type { text } => done(session.type_text(&text)?),
        Call::Password { text } => done(session.type_password(&text)?),
        Call::Key { keys } => done(session.press(&keys)?),
        Call::Ready {} => showing(session.wait_ready()?),
        Call::Wait { condition } => showing(session.wait(&condition.build()?)?),
        Call::Expect { condition } => showing(session.expect(&condition.build()?)?),
        Call::Screen {} => showing(session.screen()?),
        Call::Peek {} => showing(session.peek()),
        Call::Svg {} => json!({"svg": session.screen()?.to_svg()}).into(),
        Call::End {} => json!({"exit": session.wait_end()?}).into(),
        Call::Resize { rows, columns } => done(session.resize(rows, columns)?),
        Call::Break {} => done(session.send_break()?),
        Call::StopBarriers {} => {
            session.stop_barriers();
            Reply::default()
        }
    })
}

/// Nothing else runs on this thread, and Tokio's own standard input costs two more wake-ups a call.
struct BlockingInput;

impl AsyncRead for BlockingInput {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        loop {
            match io::stdin().read(buffer.initialize_unfilled()) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return Poll::Ready(read.map(|length| buffer.advance(length))),
            }
        }
    }
}
