//! The procedures that create forms.

use serde::Serialize;
use serde_json::{Value, json};

use super::{Error, Form, VariableStatus, call, member};

/// A rectangle of a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Area {
    /// Its first column, from 1.
    pub x: u16,
    /// Its first line, from 1.
    pub y: u16,
    /// In columns.
    pub width: u16,
    /// In lines.
    pub height: u16,
}

/// Reads `text` as a variable of `data_type` would. The value is null if the status is an error.
pub fn convert_to_program_variable(
    text: &str,
    data_type: &str,
    input_format: &str,
) -> Result<(Value, VariableStatus), Error> {
    let reply = call(json!({
        "call": "convert_to_program_variable",
        "text": text,
        "type": data_type,
        "input_format": input_format,
    }))?;
    Ok((member(&reply, "value")?, VariableStatus::of(&reply)))
}

/// Shows a string or a finite number in a format. The text is empty if the status is an error.
pub fn convert_to_screen_variable(
    value: impl Into<Value>,
    output_format: &str,
) -> Result<(String, VariableStatus), Error> {
    let reply = call(json!({
        "call": "convert_to_screen_variable",
        "value": value.into(),
        "output_format": output_format,
    }))?;
    Ok((crate::text(&reply["value"]), VariableStatus::of(&reply)))
}

impl Form {
    /// Starts a definition.
    pub fn create(attributes: Value) -> Result<Form, Error> {
        member(&call(json!({"call": "create_form", "attributes": attributes}))?, "form")
    }

    /// Makes and ends a menu of `events`, each of which has a `name`, a `label` and a `trigger`.
    pub fn create_event_form(events: Value, attributes: Value) -> Result<Form, Error> {
        let create =
            json!({"call": "create_event_form", "events": events, "attributes": attributes});
        member(&call(create)?, "form")
    }

    /// Makes a canvas on which the operator types anywhere.
    pub fn create_design_form(attributes: Value) -> Result<Form, Error> {
        member(&call(json!({"call": "create_design_form", "attributes": attributes}))?, "form")
    }

    /// Attributes that are left out stay as they were, here and in every other change.
    pub fn change(self, attributes: Value) -> Result<(), Error> {
        self.tell("change_form", json!({"attributes": attributes}))
    }

    /// Gives a new form, which is ended.
    pub fn copy(self) -> Result<Form, Error> {
        member(&self.call("copy_form", json!({}))?, "form")
    }

    /// Lets an ended form be changed.
    pub fn edit(self) -> Result<(), Error> {
        self.tell("edit_form", json!({}))
    }

    /// Gives the definition's errors. It can be opened if there are none.
    pub fn end(self) -> Result<Vec<Value>, Error> {
        member(&self.call("end_form", json!({}))?, "errors")
    }

    /// Its objects will have the same name.
    pub fn create_variable(self, name: &str, attributes: Value) -> Result<(), Error> {
        self.tell("create_variable", json!({"name": name, "attributes": attributes}))
    }

    /// Changes a variable's attributes, or its name.
    pub fn change_variable(self, name: &str, attributes: Value) -> Result<(), Error> {
        self.tell("change_variable", json!({"name": name, "attributes": attributes}))
    }

    /// Its objects and its place in a table remain.
    pub fn delete_variable(self, name: &str) -> Result<(), Error> {
        self.tell("delete_variable", json!({"name": name}))
    }

    /// Its variables may be created later.
    pub fn create_table(self, name: &str, attributes: Value) -> Result<(), Error> {
        self.tell("create_table", json!({"name": name, "attributes": attributes}))
    }

    /// Changes a table's variables, its counts or its name.
    pub fn change_table(self, name: &str, attributes: Value) -> Result<(), Error> {
        self.tell("change_table", json!({"name": name, "attributes": attributes}))
    }

    /// Its variables remain.
    pub fn delete_table(self, name: &str) -> Result<(), Error> {
        self.tell("delete_table", json!({"name": name}))
    }

    /// `kind` is such as `constant_text`, `variable_text` or `box`.
    pub fn create_object(self, x: u16, y: u16, kind: &str, attributes: Value) -> Result<(), Error> {
        self.tell("create_object", json!({"x": x, "y": y, "kind": kind, "attributes": attributes}))
    }

    /// The object is the one that starts there, or else the one that shows there.
    pub fn change_object(self, x: u16, y: u16, attributes: Value) -> Result<(), Error> {
        self.tell("change_object", json!({"x": x, "y": y, "attributes": attributes}))
    }

    /// Its variable remains.
    pub fn delete_object(self, x: u16, y: u16) -> Result<(), Error> {
        self.tell("delete_object", json!({"x": x, "y": y}))
    }

    /// Sets the initial text of an occurrence that starts out of sight.
    pub fn create_stored_object(
        self,
        name: &str,
        occurrence: u16,
        text: &str,
    ) -> Result<(), Error> {
        let members = json!({"name": name, "occurrence": occurrence, "text": text});
        self.tell("create_stored_object", members)
    }

    /// Changes that text, or its display attributes.
    pub fn change_stored_object(
        self,
        name: &str,
        occurrence: u16,
        text: Option<&str>,
        display: Option<&[&str]>,
    ) -> Result<(), Error> {
        let members =
            json!({"name": name, "occurrence": occurrence, "text": text, "display": display});
        self.tell("change_stored_object", members)
    }

    /// The occurrence then starts as the first does.
    pub fn delete_stored_object(self, name: &str, occurrence: u16) -> Result<(), Error> {
        self.tell("delete_stored_object", json!({"name": name, "occurrence": occurrence}))
    }

    /// Gives its text and its display attributes.
    pub fn get_stored_object(
        self,
        name: &str,
        occurrence: u16,
    ) -> Result<(String, Vec<String>), Error> {
        let reply =
            self.call("get_stored_object", json!({"name": name, "occurrence": occurrence}))?;
        let display: Option<_> = member(&reply, "display")?;
        Ok((member(&reply, "text")?, display.unwrap_or_default()))
    }

    /// Sets its record's `deck_name`, `record_name` or `record_type`.
    pub fn change_form_record(self, attributes: Value) -> Result<(), Error> {
        self.tell("change_form_record", json!({"attributes": attributes}))
    }

    /// Lays this form out on `design`, to be edited there.
    pub fn create_design_text(self, design: Form) -> Result<(), Error> {
        call(json!({"call": "create_design_text", "target_form": self.0, "design_form": design.0}))
            .map(drop)
    }

    /// Makes a constant on `target` for each stretch of this design form's free text.
    pub fn create_constant_text(self, target: Form) -> Result<(), Error> {
        call(
            json!({"call": "create_constant_text", "design_form": self.0, "target_form": target.0}),
        )
        .map(drop)
    }

    /// Highlights a design form from one `(x, y)` to another.
    pub fn create_mark(self, start: (u16, u16), end: (u16, u16)) -> Result<(), Error> {
        let corners =
            json!({"start_x": start.0, "start_y": start.1, "end_x": end.0, "end_y": end.1});
        self.tell("create_mark", corners)
    }

    /// Takes that highlight away.
    pub fn delete_mark(self) -> Result<(), Error> {
        self.tell("delete_mark", json!({}))
    }

    /// Copies the objects and free text in `area`. The copies have no names.
    pub fn copy_area(self, area: Area, to_x: u16, to_y: u16) -> Result<(), Error> {
        self.tell("copy_area", json!({"area": area, "to_x": to_x, "to_y": to_y}))
    }

    /// Moves the objects and free text in `area`.
    pub fn move_area(self, area: Area, to_x: u16, to_y: u16) -> Result<(), Error> {
        self.tell("move_area", json!({"area": area, "to_x": to_x, "to_y": to_y}))
    }

    /// Deletes the objects and free text in `area`.
    pub fn delete_area(self, area: Area) -> Result<(), Error> {
        self.tell("delete_area", json!({"area": area}))
    }

    /// With its events and displays.
    pub fn get_form_attributes(self) -> Result<Value, Error> {
        self.attributes("get_form_attributes", json!({}))
    }

    /// Each `name` and its `kind`, for any of the kinds `variable`, `table` and `object`.
    pub fn get_form_names(self, kinds: &[&str]) -> Result<Vec<Value>, Error> {
        member(&self.call("get_form_names", json!({"kinds": kinds}))?, "names")
    }

    /// Each object's attributes.
    pub fn get_form_objects(self) -> Result<Vec<Value>, Error> {
        member(&self.call("get_form_objects", json!({}))?, "objects")
    }

    /// With its `kind`.
    pub fn get_object_attributes(self, x: u16, y: u16) -> Result<Value, Error> {
        self.attributes("get_object_attributes", json!({"x": x, "y": y}))
    }

    /// With its ranges and valid strings.
    pub fn get_variable_attributes(self, name: &str) -> Result<Value, Error> {
        self.attributes("get_variable_attributes", json!({"name": name}))
    }

    /// With its `variables`.
    pub fn get_table_attributes(self, name: &str) -> Result<Value, Error> {
        self.attributes("get_table_attributes", json!({"name": name}))
    }

    /// With its `length`, and each variable's place.
    pub fn get_record_attributes(self) -> Result<Value, Error> {
        self.attributes("get_record_attributes", json!({}))
    }

    /// Gives its `.flg` text.
    pub fn write_form_definition(self) -> Result<String, Error> {
        member(&self.call("write_form_definition", json!({}))?, "source")
    }

    /// Declares its record for a language: by default, for the form's own processor.
    pub fn write_record_definition(self, processor: Option<&str>) -> Result<String, Error> {
        member(&self.call("write_record_definition", json!({"processor": processor}))?, "text")
    }

    fn attributes(self, call: &str, members: Value) -> Result<Value, Error> {
        member(&self.call(call, members)?, "attributes")
    }
}
