//! The calls that look up and format messages. `docs/messages.md` describes them.

use goldkey_engine::message::{Argument, Catalog, Condition, Fields, Message};
use serde::Deserialize;
use serde_json::{Value, json};

use super::commands::{self, now};
use super::protocol::Refused;
use crate::session::Console;

const MOST_ARGUMENTS: usize = 255;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lookup {
    /// A symbol or a condition value.
    message: Value,
    #[serde(default)]
    arguments: Vec<Value>,
    fields: Option<Vec<Field>>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Field {
    Facility,
    Severity,
    Identification,
    Text,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Format {
    control: String,
    #[serde(default)]
    arguments: Vec<Value>,
}

impl Lookup {
    /// As $GETMSG and $FAO together.
    pub fn get(&self, catalog: &Catalog) -> Result<Value, Refused> {
        let not_found = |why: Message| Refused::new("MSGNOTFND", catalog.sentence(&why));
        let given = match &self.message {
            Value::String(given) => given.clone(),
            Value::Number(given) => given.to_string(),
            _ => return Err(Refused::invalid("\"message\" must be a symbol or a number")),
        };
        let condition = catalog.resolve(&given).map_err(not_found)?;
        let definition = catalog.require(condition).map_err(not_found)?;
        let message = Message::from(condition).at(now());
        let message = arguments(&self.arguments)?.into_iter().fold(message, Message::with);

        let mut shown = catalog.clone();
        if let Some(fields) = &self.fields {
            shown.fields = Fields {
                facility: fields.contains(&Field::Facility),
                severity: fields.contains(&Field::Severity),
                identification: fields.contains(&Field::Identification),
                text: fields.contains(&Field::Text),
            };
        }
        let mut reply = json!({
            "status": "NORMAL",
            "line": shown.render(&message),
            "text": catalog.text(&message),
        });
        for (name, value) in definition.describe() {
            reply[name] = value;
        }
        // The caller may have changed the severity, which the definition does not know.
        reply["value"] = condition.value().into();
        reply["severity"] = condition.letter().to_string().into();
        Ok(reply)
    }

    /// As $PUTMSG: among lines that scroll, or else on the message line.
    pub fn put(&self, console: &mut Console) -> Result<Value, Refused> {
        let reply = self.get(console.messages())?;
        let condition = Condition::new(reply["value"].as_u64().unwrap_or_default() as u32);
        match reply["line"].as_str().filter(|_| !condition.is_silent()) {
            Some(line) if console.is_scrolling() => {
                commands::write(console, line, !condition.is_success(), false)
            }
            Some(line) => console.channel().write_fitted(line),
            None => {}
        }
        Ok(reply)
    }
}

impl Format {
    pub fn run(&self, catalog: &Catalog) -> Result<Value, Refused> {
        let text = catalog.format(&self.control, &arguments(&self.arguments)?, now());
        Ok(json!({"status": "NORMAL", "text": text}))
    }
}

fn arguments(given: &[Value]) -> Result<Vec<Argument>, Refused> {
    if given.len() > MOST_ARGUMENTS {
        return Err(Refused::invalid(format!("there may be at most {MOST_ARGUMENTS} arguments")));
    }
    let argument = |value: &Value| match value {
        Value::String(text) => Ok(text.into()),
        // A decimal keeps its digits.
        Value::Number(n) => Ok(n.as_i128().map_or_else(|| n.to_string().into(), Argument::Number)),
        _ => Err(Refused::invalid("each argument must be a string or a number")),
    };
    given.iter().map(argument).collect()
}
