//! The messages between a program and its session. `docs/programs.md` describes them.

use goldkey_engine::formatting;
use goldkey_engine::status::Failure;
use goldkey_termdb::{Key, text};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::commands::ParseCall;
use super::help::HelpCall;
use super::messages::{Format, Lookup};
use super::requests::RequestCall;
use crate::registry::Listing;

const VERSION: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Call {
    Request(RequestCall),
    Open {},
    Close {
        #[serde(default)]
        clear: bool,
    },
    OpenLibrary {
        library: String,
    },
    Signal {
        text: String,
    },
    ReadMessage {
        #[serde(default)]
        prompt: String,
    },
    WriteMessage {
        text: String,
    },
    Broadcast {
        text: String,
        #[serde(default)]
        bell: bool,
    },
    DeclareKey {
        key: Value,
    },
    UndeclareKey {
        key: Value,
    },
    GetMessage(Lookup),
    PutMessage(Lookup),
    Fao(Format),
    Connect {
        host: String,
    },
    WriteLine {
        text: String,
        #[serde(default)]
        page: bool,
    },
    ReadLine {
        #[serde(default)]
        prompt: String,
        #[serde(default)]
        secret: bool,
    },
    DclParse(ParseCall),
    Present {
        entity: String,
    },
    GetValue {
        entity: String,
    },
    Dispatch {},
    Help(HelpCall),
    HelpText(HelpCall),
    Cancel {},
    CopyScreen {},
    /// Any of Screen Formatting's.
    #[serde(skip)]
    Format(Box<Result<formatting::Call, formatting::Refusal>>),
}

/// What a reply repeats of its call.
#[derive(Debug, Default)]
pub struct Tag {
    call: Option<Value>,
    id: Option<Value>,
}

/// Why a call failed: a status that is DEC's where DEC has one, and words.
#[derive(Debug)]
pub struct Refused {
    pub status: &'static str,
    pub error: String,
}

impl Refused {
    pub fn new(status: &'static str, error: impl ToString) -> Refused {
        Refused { status, error: text::cut(&error.to_string(), 1000).into() }
    }

    pub fn invalid(error: impl ToString) -> Refused {
        Refused::new("INVARG", error)
    }
}

impl From<Failure> for Refused {
    fn from(failure: Failure) -> Refused {
        Refused::new(failure.status(), failure)
    }
}

impl Tag {
    pub fn take(mut fields: Map<String, Value>) -> (Tag, Map<String, Value>) {
        (Tag { call: fields.remove("call"), id: fields.remove("id") }, fields)
    }
}

pub fn fields(line: &[u8]) -> Result<Map<String, Value>, Refused> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    serde_json::from_slice(line).map_err(|error| {
        // Only a syntax error is sure not to quote the line.
        let detail = if error.is_data() { String::new() } else { format!(": {error}") };
        let rule = "each line of standard output must be a JSON object, in UTF-8";
        Refused::invalid(format!("{rule}{detail}"))
    })
}

pub fn parse(line: &[u8]) -> (Tag, Result<Call, Refused>) {
    let (tag, fields) = match fields(line) {
        Ok(fields) => Tag::take(fields),
        Err(refused) => return (Tag::default(), Err(refused)),
    };
    let call = match &tag.call {
        Some(Value::String(name)) => {
            let call = Value::from(Map::from_iter([(name.clone(), fields.into())]));
            match super::formatting::parse(name, &call) {
                Some(call) => Ok(Call::Format(call.into())),
                None => serde_json::from_value(call).map_err(Refused::invalid),
            }
        }
        _ => Err(Refused::invalid("\"call\" must name a call, as in {\"call\": \"request\", ...}")),
    };
    (tag, call)
}

/// The code of a control key, given as that code or by its name.
pub fn function_key(key: &Value) -> Result<u8, Failure> {
    let code = match key {
        Value::String(name) => match name.parse() {
            Ok(Key::Control(code)) => Some(code),
            _ => None,
        },
        other => other.as_u64().and_then(|code| code.try_into().ok()),
    };
    code.ok_or(Failure::NotAFunctionKey)
}

pub fn normal() -> Value {
    json!({"status": "NORMAL"})
}

pub fn reply(tag: Tag, result: Result<Value, Refused>) -> Value {
    let body = result
        .unwrap_or_else(|Refused { status, error }| json!({"status": status, "error": error}));
    let repeated = [("call", tag.call), ("id", tag.id)];
    joined(
        repeated.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect(),
        body,
    )
}

pub fn start_event(listing: &Listing) -> Value {
    start_of(json!(listing))
}

pub fn start_of(members: Value) -> Value {
    let head = [("event".into(), "start".into()), ("protocol".into(), VERSION.into())];
    joined(head.into_iter().collect(), members)
}

pub fn key_event(code: u8) -> Value {
    json!({"event": "key", "key": Key::Control(code).to_string(), "code": code})
}

fn joined(mut head: Map<String, Value>, body: Value) -> Value {
    if let Value::Object(body) = body {
        head.extend(body);
    }
    head.into()
}
