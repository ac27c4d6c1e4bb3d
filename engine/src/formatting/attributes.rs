//! What the creating procedures take. An attribute that is left out stays as it was.

use serde::{Deserialize, Deserializer, Serialize};

use super::{Display, EventAction, InputFormat, OutputFormat, Trigger};

words! {
    /// The manual's five languages, and those that Goldkey adds.
    Processor {
        AnsiFortran = "ANSI_FORTRAN",
        CdcFortran = "CDC_FORTRAN",
        Cobol = "COBOL",
        Cybil = "CYBIL",
        Scl = "SCL",
        C = "C",
        Fortran = "FORTRAN",
        Python = "PYTHON",
    }
}

words! {
    DataType {
        Character = "CHARACTER",
        UpperCase = "UPPER_CASE",
        Integer = "INTEGER",
        Real = "REAL",
    }
}

impl DataType {
    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, DataType::Integer | DataType::Real)
    }
}

words! {
    IoMode {
        InputOutput = "TERMINAL_INPUT_OUTPUT",
        /// Never shown.
        Input = "TERMINAL_INPUT",
        Output = "TERMINAL_OUTPUT",
        Program = "PROGRAM_INPUT_OUTPUT",
    }
}

words! {
    ObjectKind {
        Box = "BOX",
        ConstantText = "CONSTANT_TEXT",
        ConstantTextBox = "CONSTANT_TEXT_BOX",
        Line = "LINE",
        VariableText = "VARIABLE_TEXT",
        VariableTextBox = "VARIABLE_TEXT_BOX",
    }
}

impl ObjectKind {
    pub(crate) fn is_variable(self) -> bool {
        matches!(self, ObjectKind::VariableText | ObjectKind::VariableTextBox)
    }

    pub(crate) fn is_graphic(self) -> bool {
        matches!(self, ObjectKind::Box | ObjectKind::Line)
    }

    pub(super) fn is_text_box(self) -> bool {
        matches!(self, ObjectKind::ConstantTextBox | ObjectKind::VariableTextBox)
    }
}

words! {
    Wrap {
        Characters = "CHARACTERS",
        Words = "WORDS",
    }
}

words! {
    RecordType {
        ProgramDataType = "PROGRAM_DATA_TYPE",
        /// Numbers too are held as the text that shows them.
        Character = "CHARACTER",
    }
}

words! {
    NameKind {
        Variable = "VARIABLE",
        Table = "TABLE",
        Object = "OBJECT",
    }
}

/// A rectangle, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    pub x: u16,
    pub y: u16,
    pub width: u16,
    pub height: u16,
}

/// What is shown for help, for an error, or as the event menu.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Response {
    #[default]
    None,
    System,
    Form(String),
    Message(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EventDefinition {
    pub name: String,
    pub label: Option<String>,
    pub trigger: Trigger,
    pub action: EventAction,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MenuEntry {
    pub name: String,
    pub label: Option<String>,
    pub trigger: Trigger,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedDisplay {
    pub name: String,
    pub display: Display,
}

/// Tells a member that is `null` from one that is left out.
fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<Option<T>, D::Error> {
    T::deserialize(from).map(Some)
}

/// In each of these, what is deleted goes before what is added.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FormAttributes {
    pub name: Option<String>,
    pub processor: Option<Processor>,
    /// `Some(None)` is the whole screen.
    #[serde(deserialize_with = "present", skip_serializing_if = "Option::is_none")]
    pub area: Option<Option<Area>>,
    pub display: Option<Display>,
    pub event_form: Option<Response>,
    pub help: Option<Response>,
    pub message_form: Option<String>,
    pub design_display: Option<Display>,
    pub design_variable: Option<String>,
    pub delete_all_events: bool,
    pub delete_events: Vec<String>,
    pub add_events: Vec<EventDefinition>,
    pub delete_all_displays: bool,
    pub delete_displays: Vec<String>,
    pub add_displays: Vec<NamedDisplay>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct VariableAttributes {
    pub new_name: Option<String>,
    #[serde(rename = "type")]
    pub data_type: Option<DataType>,
    pub io_mode: Option<IoMode>,
    pub input_format: Option<InputFormat>,
    pub output_format: Option<OutputFormat>,
    pub length: Option<u16>,
    pub error: Option<Response>,
    pub error_display: Option<Display>,
    pub help: Option<Response>,
    pub must_enter: Option<bool>,
    pub must_fill: Option<bool>,
    /// What the operator may type for "not known". An empty one takes that away.
    pub unknown_entry: Option<String>,
    pub compare_in_upper_case: Option<bool>,
    pub compare_to_unique_substring: Option<bool>,
    pub delete_integer_ranges: Vec<(i64, i64)>,
    pub add_integer_ranges: Vec<(i64, i64)>,
    pub delete_real_ranges: Vec<(f64, f64)>,
    pub add_real_ranges: Vec<(f64, f64)>,
    pub delete_valid_strings: Vec<String>,
    pub add_valid_strings: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableAttributes {
    pub new_name: Option<String>,
    pub stored: Option<u16>,
    pub visible: Option<u16>,
    pub delete_variables: Vec<String>,
    pub add_variables: Vec<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ObjectAttributes {
    pub name: Option<String>,
    pub occurrence: Option<u16>,
    pub display: Option<Display>,
    pub x: Option<u16>,
    pub y: Option<u16>,
    pub width: Option<u16>,
    pub height: Option<u16>,
    pub text: Option<String>,
    pub wrap: Option<Wrap>,
    pub x_increment: Option<u16>,
    pub y_increment: Option<u16>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RecordAttributes {
    pub(crate) deck_name: Option<String>,
    pub(crate) record_name: Option<String>,
    pub(crate) record_type: Option<RecordType>,
}
