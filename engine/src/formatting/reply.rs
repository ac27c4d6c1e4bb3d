//! What a call gives back.

use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use super::{FormId, ObjectKind, Refusal, Value, VariableStatus};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reply {
    pub form: Option<FormId>,
    pub value: Option<Value>,
    pub variable_status: Option<VariableStatus>,
    pub event: Option<FormEvent>,
    /// Whatever else the call gives, by the names that the protocol has for it.
    pub details: Map<String, Json>,
}

/// What the operator did, and where the cursor was. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct FormEvent {
    pub name: String,
    pub normal: bool,
    /// A read ends at the first event, so this is always so.
    pub last_event: bool,
    pub form: FormId,
    pub screen_x: u16,
    pub screen_y: u16,
    /// Both are 0 if the cursor was outside the form.
    pub form_x: u16,
    pub form_y: u16,
    pub object: Option<ObjectPlace>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ObjectPlace {
    pub name: String,
    /// In a table, the stored occurrence that the object was showing.
    pub occurrence: u16,
    pub x: u16,
    pub y: u16,
    pub kind: ObjectKind,
    /// In a variable's value.
    pub character_position: Option<usize>,
}

impl Reply {
    pub(super) fn of_form(form: FormId) -> Reply {
        Reply { form: Some(form), ..Reply::default() }
    }

    pub(super) fn of_value(value: Option<Value>, status: VariableStatus) -> Reply {
        Reply { value, variable_status: Some(status), ..Reply::default() }
    }

    pub(super) fn of_details(details: Json) -> Reply {
        Reply::default().with(details)
    }

    pub(super) fn with(mut self, details: Json) -> Reply {
        if let Json::Object(details) = details {
            self.details.extend(details);
        }
        self
    }

    pub fn to_json(&self) -> Json {
        let mut json = json!({"status": "NORMAL", "code": 0});
        let members = [
            ("form", self.form.map(Json::from)),
            ("value", self.value.as_ref().map(|value| json!(value))),
            ("variable_status", self.variable_status.map(|status| status.name().into())),
            ("variable_code", self.variable_status.map(|status| status.code().into())),
            // A line with a member named `event` is not a reply.
            ("form_event", self.event.as_ref().map(|event| json!(event))),
        ];
        for (name, value) in members {
            value.into_iter().for_each(|value| json[name] = value);
        }
        self.details.iter().for_each(|(name, value)| json[name] = value.clone());
        json
    }
}

impl From<FormEvent> for Reply {
    fn from(event: FormEvent) -> Reply {
        Reply { event: Some(event), ..Reply::default() }
    }
}

impl Refusal {
    pub fn to_json(&self) -> Json {
        let why = goldkey_termdb::text::cut(&self.why, 1000);
        json!({"status": self.status.name(), "code": self.status.code(), "error": why})
    }
}
