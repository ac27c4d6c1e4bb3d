//! `goldkey drive --json`: a call on each line of standard input, and a reply to each.

use std::io::{self, BufRead, BufReader, Read};

use goldkey_client::drive::{self, ErrorKind, Options, Screen, Session};
use goldkey_lines::Spinner;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::arguments::seconds;
use super::conditions::Sent;
use crate::commands::print;
use crate::error::Error;
use crate::json_lines::{LONGEST_LINE, encode};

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

/// What a reply answers.
#[derive(Serialize)]
#[serde(untagged)]
enum Heading {
    Start {
        event: &'static str,
        protocol: u32,
    },
    Event {
        event: &'static str,
    },
    Call {
        call: Option<Value>,
        #[serde(skip_serializing_if = "Option::is_none")]
        id: Option<Value>,
    },
    Unreadable {},
}

/// What a `NORMAL` reply adds.
enum Reply {
    Done,
    Screen(Screen),
    Svg(String),
    Exit(Option<i32>),
}

/// A reply that is not `NORMAL`.
struct Refusal {
    status: &'static str,
    error: String,
    screen: Option<Box<Screen>>,
}

/// All of a reply but its screen.
#[derive(Serialize)]
struct Members<'a> {
    #[serde(flatten)]
    heading: &'a Heading,
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    svg: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exit: Option<Option<i32>>,
}

impl From<String> for Refusal {
    fn from(error: String) -> Refusal {
        Refusal { status: "INVALID", error, screen: None }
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
        Refusal { status, error: error.to_string(), screen: error.screen().cloned().map(Box::new) }
    }
}

impl From<drive::Error> for Refusal {
    fn from(error: drive::Error) -> Refusal {
        Refusal::from(&error)
    }
}

/// The first line says whether there is a session, and the last whether it was closed well.
pub fn serve(options: Result<Options, Error>, target: &str) -> Result<(), Error> {
    let start = Heading::Start { event: "start", protocol: VERSION };
    let options = options.or_else(|error| {
        send(&start, Err(error.to_string().into()))?;
        Err(error)
    })?;
    let mut session = announce(&start, options.connect(target))?;
    let (mut input, mut line) = (BufReader::new(io::stdin()), Vec::new());
    let mut spinner = Spinner::default();
    let unread = || Error::io("read standard input");
    loop {
        if input.buffer().is_empty() {
            spinner.spin(has_input);
        }
        line.clear();
        let mut limited = (&mut input).take(LONGEST_LINE as u64 + 1);
        if limited.read_until(b'\n', &mut line).map_err(unread())? == 0 {
            return announce(&Heading::Event { event: "close" }, session.close());
        }
        if line.len() > LONGEST_LINE && !line.ends_with(b"\n") {
            refuse_line(format!("the line is over {} MiB", LONGEST_LINE >> 20))?;
            input.skip_until(b'\n').map_err(unread())?;
        } else if !line.trim_ascii().is_empty() {
            answer(&mut session, line.trim_ascii_end())?;
        }
    }
}

fn has_input() -> bool {
    let input = io::stdin();
    poll(&mut [PollFd::new(&input, PollFlags::IN)], Some(&Timespec::default())) != Ok(0)
}

fn announce<T>(event: &Heading, result: Result<T, drive::Error>) -> Result<T, Error> {
    send(event, result.as_ref().map(|_| Reply::Done).map_err(Refusal::from))?;
    Ok(result?)
}

fn refuse_line(why: String) -> Result<(), Error> {
    send(&Heading::Unreadable {}, Err(why.into()))
}

fn send(heading: &Heading, result: Result<Reply, Refusal>) -> Result<(), Error> {
    let mut members = Members { heading, status: "NORMAL", error: None, svg: None, exit: None };
    let mut screen = None;
    match &result {
        Ok(Reply::Done) => {}
        Ok(Reply::Screen(shown)) => screen = Some(shown),
        Ok(Reply::Svg(svg)) => members.svg = Some(svg),
        Ok(Reply::Exit(status)) => members.exit = Some(*status),
        Err(refusal) => {
            (members.status, members.error) = (refusal.status, Some(&*refusal.error));
            screen = refusal.screen.as_deref();
        }
    }
    let mut line = encode(&members);
    // The screen is promised to come last, so that a caller can leave it undecoded.
    if let Some(screen) = screen {
        line.truncate(line.len() - "}\n".len());
        line = [&line, &b",\"screen\":"[..], screen.to_json().as_bytes(), b"}\n"].concat();
    }
    print(line)
}

fn answer(session: &mut Session, line: &[u8]) -> Result<(), Error> {
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
    let mut members = match serde_json::from_slice(line) {
        Ok(Value::Object(members)) => members,
        Ok(_) => return refuse_line("a call is a JSON object".into()),
        Err(error) => return refuse_line(format!("it is not JSON: {error}")),
    };
    let heading =
        Heading::Call { call: members.get("call").cloned(), id: members.shift_remove("id") };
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
    let done = |()| Reply::Done;
    Ok(match call {
        Call::Type { text } => done(session.type_text(&text)?),
        Call::Password { text } => done(session.type_password(&text)?),
        Call::Key { keys } => done(session.press(&keys)?),
        Call::Ready {} => Reply::Screen(session.wait_ready()?),
        Call::Wait { condition } => Reply::Screen(session.wait(&condition.build()?)?),
        Call::Expect { condition } => Reply::Screen(session.expect(&condition.build()?)?),
        Call::Screen {} => Reply::Screen(session.screen()?),
        Call::Peek {} => Reply::Screen(session.peek()),
        Call::Svg {} => Reply::Svg(session.screen()?.to_svg()),
        Call::End {} => Reply::Exit(session.wait_end()?),
        Call::Resize { rows, columns } => done(session.resize(rows, columns)?),
        Call::Break {} => done(session.send_break()?),
        Call::StopBarriers {} => {
            session.stop_barriers();
            Reply::Done
        }
    })
}
