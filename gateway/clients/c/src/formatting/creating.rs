//! The 39 procedures that create forms, and what else only `goldkey_fdp.h` has.

use super::managing::VARIABLE_STATUS;
use super::parameter::Parameter::{self, *};
use super::{FORM, NAME, OCCURRENCE, last_error, make};
use crate::Routine;

const ATTRIBUTES: Parameter = Attributes("attributes");
const GIVES_ATTRIBUTES: Parameter = GivesPart("attributes");
const GIVES_FORM: Parameter = GivesNumber("form");
const X: Parameter = Number("x");
const Y: Parameter = Number("y");
const TARGET: Parameter = Number("target_form");
const DESIGN: Parameter = Number("design_form");

/// DELETE_AREA takes the first five.
const AREA: [Parameter; 7] = [
    FORM,
    Number("area/x"),
    Number("area/y"),
    Number("area/width"),
    Number("area/height"),
    Number("to_x"),
    Number("to_y"),
];

/// COBOL has none of these, so each goes by its name in the protocol and has no symbol.
macro_rules! procedures {
    ($($call:ident $parameters:expr;)*) => {
        pub const ROUTINES: &[(&str, Routine)] = &[
            ("last_error", last_error),
            ("open_source", |it| make("open_form", &[Text("source"), GIVES_FORM], it)),
            $((stringify!($call), |it| make(stringify!($call), &$parameters, it)),)*
        ];
    };
}

procedures! {
    create_form [ATTRIBUTES, GIVES_FORM];
    change_form [FORM, ATTRIBUTES];
    copy_form [FORM, GIVES_FORM];
    edit_form [FORM];
    end_form [FORM, GivesCount("errors"), Path, GivesPart("errors")];
    create_variable [FORM, NAME, ATTRIBUTES];
    change_variable [FORM, NAME, ATTRIBUTES];
    delete_variable [FORM, NAME];
    create_table [FORM, NAME, ATTRIBUTES];
    change_table [FORM, NAME, ATTRIBUTES];
    delete_table [FORM, NAME];
    create_object [FORM, X, Y, Text("kind"), ATTRIBUTES];
    change_object [FORM, X, Y, ATTRIBUTES];
    delete_object [FORM, X, Y];
    create_stored_object [FORM, NAME, OCCURRENCE, Text("text")];
    change_stored_object [FORM, NAME, OCCURRENCE, Attributes("")];
    delete_stored_object [FORM, NAME, OCCURRENCE];
    get_stored_object [FORM, NAME, OCCURRENCE, Path, GivesPart("")];
    change_form_record [FORM, ATTRIBUTES];
    create_event_form [Attributes("events"), ATTRIBUTES, GIVES_FORM];
    create_design_form [ATTRIBUTES, GIVES_FORM];
    create_design_text [TARGET, DESIGN];
    create_constant_text [DESIGN, TARGET];
    create_mark [FORM, Number("start_x"), Number("start_y"), Number("end_x"), Number("end_y")];
    delete_mark [FORM];
    copy_area AREA;
    move_area AREA;
    delete_area AREA[..5];
    get_form_attributes [FORM, Path, GIVES_ATTRIBUTES];
    get_form_names [FORM, Text("kinds/0"), Path, GivesPart("names")];
    get_form_objects [FORM, Path, GivesPart("objects")];
    get_object_attributes [FORM, X, Y, Path, GIVES_ATTRIBUTES];
    get_variable_attributes [FORM, NAME, Path, GIVES_ATTRIBUTES];
    get_table_attributes [FORM, NAME, Path, GIVES_ATTRIBUTES];
    get_record_attributes [FORM, Path, GIVES_ATTRIBUTES];
    convert_to_program_variable
        [Text("text"), Text("type"), Text("input_format"), GivesPart("value"), VARIABLE_STATUS];
    convert_to_screen_variable [Attributes(""), GivesPart("value"), VARIABLE_STATUS];
    write_form_definition [FORM, GivesPart("source")];
    write_record_definition [FORM, Text("processor"), GivesPart("text")];
}
