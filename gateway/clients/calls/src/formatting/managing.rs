//! The calls that manage forms. An `occurrence` counts from 1, and is 1 outside a table.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Error, Form, Status, VariableStatus, call, member};

/// What the operator did, and where the cursor was. Positions count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// In upper case.
    pub name: String,
    /// Whether it stored what was typed.
    pub normal: bool,
    /// Whether no other event is waiting.
    pub last_event: bool,
    /// The form that had the cursor.
    pub form: Form,
    /// The cursor's column on the screen.
    pub screen_x: u16,
    /// Its line on the screen.
    pub screen_y: u16,
    /// Its column in the form, or 0 if it was outside.
    pub form_x: u16,
    /// Its line in the form, or 0 if it was outside.
    pub form_y: u16,
    /// What was under it.
    pub object: Option<EventObject>,
}

/// The object on which an event happened.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct EventObject {
    /// Empty if it has none.
    pub name: String,
    /// In a table, the stored occurrence that it was showing.
    pub occurrence: u16,
    /// Its first column in the form.
    pub x: u16,
    /// Its first line in the form.
    pub y: u16,
    /// Such as `variable_text`.
    pub kind: String,
    /// In a variable's value.
    pub character_position: Option<usize>,
}

/// Freezes the scheduled forms: they stay drawn, with their events off.
pub fn push_forms() -> Result<(), Error> {
    call(json!({"call": "push_forms"})).map(drop)
}

/// Unschedules every form since the last push, and revives those before it.
pub fn pop_forms() -> Result<(), Error> {
    call(json!({"call": "pop_forms"})).map(drop)
}

/// Updates the screen, and waits for an event.
pub fn read_forms() -> Result<Event, Error> {
    member(&call(json!({"call": "read_forms"}))?, "form_event")
}

/// Updates the screen.
pub fn show_forms() -> Result<(), Error> {
    call(json!({"call": "show_forms"})).map(drop)
}

/// Gives the latest read's event again, once.
pub fn get_next_event() -> Result<Event, Error> {
    member(&call(json!({"call": "get_next_event"}))?, "form_event")
}

/// Frees every form, and gives the terminal back. A program that is run by hand must end with it.
pub fn set_line_mode() -> Result<(), Error> {
    call(json!({"call": "set_line_mode"})).map(drop)
}

impl Form {
    /// Opens an ended form that the program made, or else one of the application's.
    pub fn open(name: &str) -> Result<Form, Error> {
        member(&call(json!({"call": "open_form", "name": name}))?, "form")
    }

    /// Compiles `.flg` text, and opens its form.
    pub fn open_source(source: &str) -> Result<Form, Error> {
        member(&call(json!({"call": "open_form", "source": source}))?, "form")
    }

    /// Opens this form, which the program has made and ended.
    pub fn open_created(self) -> Result<(), Error> {
        self.tell("open_form", json!({}))
    }

    /// Schedules it on top.
    pub fn add(self) -> Result<(), Error> {
        self.tell("add_form", json!({}))
    }

    /// Schedules `other` on top, under this form's events.
    pub fn combine(self, other: Form) -> Result<(), Error> {
        other.tell("combine_form", json!({"added_form": self.0}))
    }

    /// Unschedules it, with the forms combined with it. Its values stay.
    pub fn delete(self) -> Result<(), Error> {
        self.tell("delete_form", json!({}))
    }

    /// Unschedules it, and frees its identifier.
    pub fn close(self) -> Result<(), Error> {
        self.tell("close_form", json!({}))
    }

    /// Moves it on the screen, and raises it.
    pub fn position(self, x: u16, y: u16) -> Result<(), Error> {
        self.tell("position_form", json!({"x": x, "y": y}))
    }

    /// Restores its initial values, attributes and position.
    pub fn reset(self) -> Result<(), Error> {
        self.tell("reset_form", json!({}))
    }

    /// Without trailing blanks. Text that failed its checks comes as it was typed.
    pub fn get_string_variable(
        self,
        name: &str,
        occurrence: u16,
    ) -> Result<(String, VariableStatus), Error> {
        self.get("get_string_variable", name, occurrence)
    }

    /// It is zero if it failed its checks.
    pub fn get_integer_variable(
        self,
        name: &str,
        occurrence: u16,
    ) -> Result<(i64, VariableStatus), Error> {
        self.get("get_integer_variable", name, occurrence)
    }

    /// It is zero if it failed its checks.
    pub fn get_real_variable(
        self,
        name: &str,
        occurrence: u16,
    ) -> Result<(f64, VariableStatus), Error> {
        self.get("get_real_variable", name, occurrence)
    }

    /// Every variable, under its name in upper case, and the first status that is an error.
    pub fn get_record<R: DeserializeOwned>(self) -> Result<(R, VariableStatus), Error> {
        let reply = self.call("get_record", json!({}))?;
        Ok((member(&reply, "record")?, VariableStatus::of(&reply)))
    }

    /// Stores it, unless it fails the variable's checks.
    pub fn replace_string_variable(
        self,
        name: &str,
        occurrence: u16,
        value: &str,
    ) -> Result<VariableStatus, Error> {
        self.replace("replace_string_variable", name, occurrence, value.into())
    }

    /// Stores it, unless it fails the variable's checks or cannot be shown.
    pub fn replace_integer_variable(
        self,
        name: &str,
        occurrence: u16,
        value: i64,
    ) -> Result<VariableStatus, Error> {
        self.replace("replace_integer_variable", name, occurrence, value.into())
    }

    /// Stores it, unless it fails the variable's checks or cannot be shown.
    pub fn replace_real_variable(
        self,
        name: &str,
        occurrence: u16,
        value: f64,
    ) -> Result<VariableStatus, Error> {
        match VariableStatus::of_real(value) {
            VariableStatus::NO_ERROR => {
                self.replace("replace_real_variable", name, occurrence, value.into())
            }
            // JSON cannot carry it, but a wrong name must still be refused.
            status => self.get_real_variable(name, occurrence).map(|_| status),
        }
    }

    /// Stores the good values, and gives the first status of the others.
    pub fn replace_record(self, record: &impl Serialize) -> Result<VariableStatus, Error> {
        let record = serde_json::to_value(record);
        let record = record.map_err(|why| Error::new(Status::WORK_INVALID, why))?;
        Ok(VariableStatus::of(&self.call("replace_record", json!({"record": record}))?))
    }

    /// Replaces an object's attributes with those of one of the form's displays.
    pub fn set_object_attribute(
        self,
        name: &str,
        occurrence: u16,
        display: &str,
    ) -> Result<(), Error> {
        let members = json!({"name": name, "occurrence": occurrence, "display": display});
        self.tell("set_object_attribute", members)
    }

    /// Restores an object's own attributes.
    pub fn reset_object_attribute(self, name: &str, occurrence: u16) -> Result<(), Error> {
        self.tell("reset_object_attribute", json!({"name": name, "occurrence": occurrence}))
    }

    /// Says where the next read starts.
    pub fn set_cursor_position(
        self,
        name: &str,
        occurrence: u16,
        character: usize,
    ) -> Result<(), Error> {
        let place =
            json!({"name": name, "occurrence": occurrence, "character_position": character});
        self.tell("set_cursor_position", place)
    }

    /// Limits a table to its first `size` occurrences.
    pub fn change_table_size(self, name: &str, size: u16) -> Result<(), Error> {
        self.tell("change_table_size", json!({"name": name, "size": size}))
    }

    fn get<T: DeserializeOwned>(
        self,
        call: &str,
        name: &str,
        occurrence: u16,
    ) -> Result<(T, VariableStatus), Error> {
        let reply = self.call(call, json!({"name": name, "occurrence": occurrence}))?;
        Ok((member(&reply, "value")?, VariableStatus::of(&reply)))
    }

    fn replace(
        self,
        call: &str,
        name: &str,
        occurrence: u16,
        value: Value,
    ) -> Result<VariableStatus, Error> {
        let members = json!({"name": name, "occurrence": occurrence, "value": value});
        Ok(VariableStatus::of(&self.call(call, members)?))
    }
}
