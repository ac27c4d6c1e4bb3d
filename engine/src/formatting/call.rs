//! The manual's procedures, as data. `docs/formatting-calls.md` describes them.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use super::status::upper_snake;
use super::{
    Area, DataType, Display, FormAttributes, FormId, InputFormat, MenuEntry, NameKind,
    ObjectAttributes, ObjectKind, OutputFormat, Processor, RecordAttributes, TableAttributes,
    Value, VariableAttributes,
};

macro_rules! calls {
    ($($variant:ident $members:tt)*) => {
        /// In JSON, `{"add_form": {"form": 1}}`. An `occurrence` that is left out is the first.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case", deny_unknown_fields)]
        pub enum Call {
            $($variant $members,)*
        }

        const VARIANTS: &[&str] = &[$(stringify!($variant)),*];
    };
}

calls! {
    // Managing forms (chapter 4).
    OpenForm { name: Option<String>, form: Option<FormId>, source: Option<String> }
    AddForm { form: FormId }
    CombineForm { added_form: FormId, form: FormId }
    DeleteForm { form: FormId }
    CloseForm { form: FormId }
    PositionForm { form: FormId, x: u16, y: u16 }
    PushForms {}
    PopForms {}
    ReadForms {}
    ShowForms {}
    GetNextEvent {}
    GetStringVariable { form: FormId, name: String, occurrence: Option<u16>, length: Option<usize> }
    GetIntegerVariable { form: FormId, name: String, occurrence: Option<u16> }
    GetRealVariable { form: FormId, name: String, occurrence: Option<u16> }
    GetRecord { form: FormId, #[serde(default)] as_bytes: bool }
    ReplaceStringVariable { form: FormId, name: String, occurrence: Option<u16>, value: String }
    ReplaceIntegerVariable { form: FormId, name: String, occurrence: Option<u16>, value: i64 }
    ReplaceRealVariable { form: FormId, name: String, occurrence: Option<u16>, value: f64 }
    ReplaceRecord { form: FormId, record: Option<serde_json::Value>, bytes: Option<String> }
    ResetForm { form: FormId }
    SetObjectAttribute { form: FormId, name: String, occurrence: Option<u16>, display: String }
    ResetObjectAttribute { form: FormId, name: String, occurrence: Option<u16> }
    SetCursorPosition {
        form: FormId,
        name: String,
        occurrence: Option<u16>,
        character_position: Option<usize>,
    }
    ChangeTableSize { form: FormId, name: String, size: u16 }
    SetLineMode {}

    // Creating forms (chapter 5).
    CreateForm { #[serde(default)] attributes: FormAttributes }
    ChangeForm { form: FormId, attributes: FormAttributes }
    CopyForm { form: FormId }
    EditForm { form: FormId }
    EndForm { form: FormId }
    CreateVariable { form: FormId, name: String, #[serde(default)] attributes: VariableAttributes }
    ChangeVariable { form: FormId, name: String, attributes: VariableAttributes }
    DeleteVariable { form: FormId, name: String }
    CreateTable { form: FormId, name: String, #[serde(default)] attributes: TableAttributes }
    ChangeTable { form: FormId, name: String, attributes: TableAttributes }
    DeleteTable { form: FormId, name: String }
    CreateObject {
        form: FormId,
        x: u16,
        y: u16,
        kind: ObjectKind,
        #[serde(default)] attributes: ObjectAttributes,
    }
    ChangeObject { form: FormId, x: u16, y: u16, attributes: ObjectAttributes }
    DeleteObject { form: FormId, x: u16, y: u16 }
    CreateStoredObject { form: FormId, name: String, occurrence: u16, text: String }
    ChangeStoredObject {
        form: FormId,
        name: String,
        occurrence: u16,
        text: Option<String>,
        display: Option<Display>,
    }
    DeleteStoredObject { form: FormId, name: String, occurrence: u16 }
    GetStoredObject { form: FormId, name: String, occurrence: u16 }
    ChangeFormRecord { form: FormId, attributes: RecordAttributes }
    CreateEventForm { events: Vec<MenuEntry>, #[serde(default)] attributes: FormAttributes }
    CreateDesignForm { #[serde(default)] attributes: FormAttributes }
    CreateDesignText { target_form: FormId, design_form: FormId }
    CreateConstantText { design_form: FormId, target_form: FormId }
    CreateMark { form: FormId, start_x: u16, start_y: u16, end_x: u16, end_y: u16 }
    DeleteMark { form: FormId }
    CopyArea { form: FormId, area: Area, to_x: u16, to_y: u16 }
    MoveArea { form: FormId, area: Area, to_x: u16, to_y: u16 }
    DeleteArea { form: FormId, area: Area }
    GetFormAttributes { form: FormId }
    GetFormNames { form: FormId, kinds: Option<Vec<NameKind>> }
    GetFormObjects { form: FormId }
    GetObjectAttributes { form: FormId, x: u16, y: u16 }
    GetVariableAttributes { form: FormId, name: String }
    GetTableAttributes { form: FormId, name: String }
    GetRecordAttributes { form: FormId }
    ConvertToProgramVariable {
        text: String,
        #[serde(rename = "type")] data_type: DataType,
        #[serde(default)] input_format: InputFormat,
    }
    ConvertToScreenVariable { value: Value, #[serde(default)] output_format: OutputFormat }
    WriteFormDefinition { form: FormId }
    WriteRecordDefinition { form: FormId, processor: Option<Processor> }
}

impl Call {
    /// As JSON has them.
    pub fn names() -> &'static [String] {
        static NAMES: LazyLock<Vec<String>> =
            LazyLock::new(|| VARIANTS.iter().map(|it| upper_snake(it).to_lowercase()).collect());
        &NAMES
    }

    /// Whether it puts forms on the terminal.
    pub fn shows(&self) -> bool {
        matches!(self, Call::ReadForms {} | Call::ShowForms {})
    }
}
