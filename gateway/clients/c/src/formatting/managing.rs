//! The 25 calls that manage forms, with the argument lists of the COBOL and FORTRAN chapters.

use super::parameter::Parameter::{self, *};
use super::{FORM, NAME, OCCURRENCE, make};

pub(super) const VARIABLE_STATUS: Parameter = GivesNumber("variable_code");

const EVENT: &[Parameter] = &[
    GivesText("form_event/name"),
    GivesFlag("form_event/normal"),
    GivesNumber("form_event/screen_x"),
    GivesNumber("form_event/screen_y"),
    GivesNumber("form_event/form"),
    GivesNumber("form_event/form_x"),
    GivesNumber("form_event/form_y"),
    GivesEventType,
    GivesText("form_event/object/name"),
    GivesNumber("form_event/object/occurrence"),
    GivesNumber("form_event/object/character_position"),
    GivesObjectKind,
    GivesNumber("form_event/object/x"),
    GivesNumber("form_event/object/y"),
    GivesFlag("form_event/last_event"),
];

const fn variable(value: Parameter) -> [Parameter; 5] {
    [FORM, NAME, OCCURRENCE, value, VARIABLE_STATUS]
}

routines! {
    FDP_24XOPEN_FORM => |it| make("open_form", &[NAME, Identifier], it),
    FDP_24XADD_FORM => |it| make("add_form", &[FORM], it),
    FDP_24XCOMBINE_FORM => |it| make("combine_form", &[Number("added_form"), FORM], it),
    FDP_24XDELETE_FORM => |it| make("delete_form", &[FORM], it),
    FDP_24XCLOSE_FORM => |it| make("close_form", &[FORM], it),
    FDP_24XPOSITION_FORM => |it| make("position_form", &[FORM, Number("x"), Number("y")], it),
    FDP_24XPUSH_FORMS => |it| make("push_forms", &[], it),
    FDP_24XPOP_FORMS => |it| make("pop_forms", &[], it),
    FDP_24XREAD_FORMS => |it| make("read_forms", &[], it),
    FDP_24XSHOW_FORMS => |it| make("show_forms", &[], it),
    FDP_24XGET_NEXT_EVENT => |it| make("get_next_event", EVENT, it),
    FDP_24XGET_STRING_VARIABLE => |it| make("get_string_variable", &variable(GivesText("value")), it),
    FDP_24XGET_INTEGER_VARIABLE =>
        |it| make("get_integer_variable", &variable(GivesNumber("value")), it),
    FDP_24XGET_REAL_VARIABLE => |it| make("get_real_variable", &variable(GivesReal), it),
    FDP_24XGET_RECORD => |it| make("get_record", &[FORM, GivesWorkArea, VARIABLE_STATUS], it),
    FDP_24XREPLACE_STRING_VARIABLE =>
        |it| make("replace_string_variable", &variable(Text("value")), it),
    FDP_24XREPLACE_INTEGER_VARIABLE =>
        |it| make("replace_integer_variable", &variable(Number("value")), it),
    FDP_24XREPLACE_REAL_VARIABLE => |it| make("replace_real_variable", &variable(Real), it),
    FDP_24XREPLACE_RECORD => |it| make("replace_record", &[FORM, WorkArea, VARIABLE_STATUS], it),
    FDP_24XRESET_FORM => |it| make("reset_form", &[FORM], it),
    FDP_24XSET_OBJECT_ATTRIBUTE =>
        |it| make("set_object_attribute", &[FORM, NAME, OCCURRENCE, Text("display")], it),
    FDP_24XRESET_OBJECT_ATTRIBUTE =>
        |it| make("reset_object_attribute", &[FORM, NAME, OCCURRENCE], it),
    FDP_24XSET_CURSOR_POSITION =>
        |it| make("set_cursor_position", &[FORM, NAME, OCCURRENCE, Number("character_position")], it),
    FDP_24XCHANGE_TABLE_SIZE => |it| make("change_table_size", &[FORM, NAME, Number("size")], it),
    FDP_24XSET_LINE_MODE => |it| make("set_line_mode", &[], it),
}
