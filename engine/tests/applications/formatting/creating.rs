//! The procedures that create forms: their effects, and their refusals.

use goldkey_termdb::Video;
use serde_json::{Value, json};

use super::Desk;

/// With form 1 begun.
pub fn drafting() -> Desk {
    let mut desk = Desk::empty();
    let go = json!({"name": "GO", "trigger": "next", "action": "return_program_normal"});
    ok!(desk, create_form, "attributes": {"name": "MADE", "add_events": [go]});
    desk
}

fn errors(desk: &mut Desk) -> Value {
    let errors = ok!(desk, end_form, "form": 1)["errors"].clone();
    ok!(desk, edit_form, "form": 1);
    errors
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["kind"], it["name"], it["occurrence"]]))
        .collect()
}

/// As chapter 5 makes it.
fn rectangle() -> Desk {
    let mut desk = Desk::empty();
    ok!(desk, create_form, "attributes": {"name": "rectangle", "event_form": "system", "add_events": [
        {"name": "COMPUTE", "label": "Comput", "trigger": "next", "action": "return_program_normal"},
        {"name": "QUIT", "trigger": "stop", "action": "return_program_abnormal"},
        {"name": "BACK", "trigger": "back", "action": "return_program_abnormal"},
    ]});
    ok!(desk, create_table, "form": 1, "name": "SIDE_TABLE", "attributes": {"stored": 2, "add_variables": ["SIDE"]});
    ok!(desk, create_variable, "form": 1, "name": "SIDE", "attributes": {"type": "integer"});
    ok!(desk, create_variable, "form": 1, "name": "AREA", "attributes": {"type": "integer", "io_mode": "terminal_output"});
    ok!(desk, create_variable, "form": 1, "name": "MESSAGE", "attributes": {"io_mode": "terminal_output"});
    ok!(desk, create_object, "form": 1, "x": 15, "y": 7, "kind": "box", "attributes": {"width": 36, "height": 4});
    for (x, y, text) in [
        (20, 5, "Compute Area of Rectangle:"),
        (20, 9, "Area is:"),
        (52, 9, "Type height:"),
        (20, 11, "Type width:"),
    ] {
        ok!(desk, create_object, "form": 1, "x": x, "y": y, "kind": "constant_text", "attributes": {"text": text});
    }
    for (x, y, name, occurrence, width) in [
        (65, 9, "SIDE", 1, 10),
        (32, 11, "SIDE", 2, 10),
        (29, 9, "AREA", 1, 10),
        (20, 15, "MESSAGE", 1, 40),
    ] {
        let attributes = json!({"name": name, "occurrence": occurrence, "width": width, "display": ["underline"]});
        ok!(desk, create_object, "form": 1, "x": x, "y": y, "kind": "variable_text", "attributes": attributes);
    }
    assert_eq!(ok!(desk, end_form, "form": 1)["errors"], json!([]));
    desk
}

#[test]
fn the_manuals_rectangle_form_is_made_and_used() {
    let mut desk = rectangle();
    assert_eq!(desk.add("Rectangle"), 1);
    assert_eq!(desk.show().cursor(), (65, 9));
    desk.read("3<TAB>4<RETURN>");
    assert_eq!(
        ok!(desk, get_record, "form": 1)["record"]["SIDE_TABLE"],
        json!([{"SIDE": 3}, {"SIDE": 4}])
    );
    ok!(desk, replace_integer_variable, "form": 1, "name": "AREA", "value": 12);
    assert_eq!(
        desk.show().lines(11)[6..],
        [
            "              ┌──────────────────────────────────┐",
            "              │                                  │",
            "              │    Area is:         12           │ Type height: 3",
            "              └──────────────────────────────────┘",
            "                   Type width: 4",
        ]
    );
    assert_eq!(desk.line(24), "Return Comput  F11 Quit    F17 Back");
    refused!(desk, FORM_ALREADY_OPEN, open_form, "name": "rectangle");
}

#[test]
fn the_record_is_declared_for_each_language() {
    let mut desk = rectangle();
    let mut text = |processor| {
        ok!(desk, write_record_definition, "form": 1, "processor": processor)["text"].clone()
    };
    assert_eq!(
        text("cybil"),
        "TYPE\n  rectangle = record\n    align_field: ALIGNED [0 MOD 8] string (0),\n    \
         side_table: array [1 .. 2] of record\n      side: ALIGNED [0 MOD 8] integer,\n    recend,\n    \
         area: ALIGNED [0 MOD 8] integer,\n    message: string (40),\n  recend;\n"
    );
    for (processor, line) in [
        ("ansi_fortran", "      INTEGER*8 AREA\n      EQUIVALENCE (XRECTANGLE(17),AREA)\n"),
        ("cobol", "SIDE-TABLE OCCURS 2."),
        ("scl", "message: string 0..40"),
        ("c", "int64_t area;"),
        ("fortran", "character(40) :: message"),
        ("python", "class Rectangle"),
    ] {
        let text = text(processor);
        assert!(text.as_str().unwrap().contains(line), "{}", text.as_str().unwrap());
    }
    let record = ok!(desk, get_record_attributes, "form": 1)["attributes"].clone();
    assert_eq!(
        json!([record["length"], record["record_name"], record["variables"][2]["offset"]]),
        json!([64, "RECTANGLE", 24])
    );

    ok!(desk, edit_form, "form": 1);
    refused!(desk, FORM_NOT_ENDED, write_record_definition, "form": 1);
    refused!(desk, INVALID_DECK_NAME, change_form_record, "form": 1, "attributes": {"deck_name": "1"});
    refused!(desk, INVALID_RECORD_NAME, change_form_record, "form": 1, "attributes": {"record_name": "1"});
    ok!(desk, change_form_record, "form": 1, "attributes": {"deck_name": "deck", "record_type": "character"});
    let record = ok!(desk, get_record_attributes, "form": 1)["attributes"].clone();
    assert_eq!(json!([record["length"], record["record_name"]]), json!([70, "DECK"]));
    refused!(desk, INVALID_FORM_IDENTIFIER, get_record_attributes, "form": 5);

    ok!(desk, create_variable, "form": 1, "name": "TAG", "attributes": {"io_mode": "program_input_output", "length": 1});
    ok!(desk, change_table, "form": 1, "name": "SIDE_TABLE", "attributes": {"add_variables": ["TAG"]});
    ok!(desk, end_form, "form": 1);
    refused!(desk, INVALID_FORM_PROCESSOR, write_record_definition, "form": 1, "processor": "cdc_fortran");
    ok!(desk, open_form, "form": 1);
    ok!(desk, replace_record, "form": 1, "record": {"AREA": "12"});
    assert_eq!(ok!(desk, get_record, "form": 1)["record"]["AREA"], "        12");

    let mut desk = drafting();
    ok!(desk, end_form, "form": 1);
    refused!(desk, FORM_HAS_NO_VARIABLES, write_record_definition, "form": 1);
}

#[test]
fn a_form_is_changed_only_between_its_making_or_editing_and_its_end() {
    let mut desk = drafting();
    refused!(desk, FORM_NOT_ENDED, open_form, "form": 1);
    ok!(desk, end_form, "form": 1);
    refused!(desk, CANNOT_CHANGE_FORM, create_variable, "form": 1, "name": "V");
    ok!(desk, edit_form, "form": 1);
    ok!(desk, create_variable, "form": 1, "name": "V");
    ok!(desk, end_form, "form": 1);
    refused!(desk, FORM_DEFINITION_ERRORS, open_form, "form": 1);
    refused!(desk, FORM_DEFINITION_ERRORS, write_record_definition, "form": 1);
    ok!(desk, close_form, "form": 1);

    ok!(desk, open_form, "name": "F");
    for call in ["edit_form", "end_form"] {
        desk.expect("CANNOT_UPDATE_OPENED_FORM", call, json!({"form": 1}));
    }
    refused!(desk, CANNOT_UPDATE_OPENED_FORM, delete_object, "form": 1, "x": 1, "y": 1);
    refused!(desk, INVALID_FORM_IDENTIFIER, copy_form, "form": 2);
    assert_eq!(ok!(desk, copy_form, "form": 1)["form"], 2);
    refused!(desk, CANNOT_CHANGE_FORM, change_form, "form": 2, "attributes": {});
    ok!(desk, edit_form, "form": 2);
    ok!(desk, change_object, "form": 2, "x": 1, "y": 1, "attributes": {"text": "copy"});
    ok!(desk, end_form, "form": 2);
    assert_eq!(desk.add("F"), 2, "a form that was made is found before the application's");
    assert_eq!(desk.show().line(1), "copy");
    assert_eq!(ok!(desk, get_form_objects, "form": 1)["objects"][0]["text"], "x");
}

#[test]
fn a_forms_attributes_change_wholly_or_not_at_all() {
    let mut desk = drafting();
    let event = |name, trigger, action| json!({"name": name, "trigger": trigger, "action": action});
    let (red, area) = (
        json!({"name": "RED", "display": ["red_foreground"]}),
        json!({"x": 2, "y": 3, "width": 4, "height": 5}),
    );
    ok!(desk, change_form, "form": 1, "attributes": {"area": area, "help": {"message": "Ask"}, "add_displays": [red],
        "add_events": [event("END", "last", "page_table_last")]});
    let before = ok!(desk, get_form_attributes, "form": 1)["attributes"].clone();
    assert_eq!(
        json!([before["area"], before["help"], before["displays"], before["processor"]]),
        json!([area, {"message": "Ask"}, [red], "cybil"])
    );
    assert_eq!(
        before["events"][1],
        json!({"name": "END", "label": "Last", "trigger": "shift_forward", "action": "page_table_last"})
    );
    for (status, mut attributes) in [
        ("EVENT_NAME_EXISTS", json!({"add_events": [event("GO", "up", "ignore_event")]})),
        ("EVENT_TRIGGER_EXISTS", json!({"add_events": [event("X", "next", "ignore_event")]})),
        ("INVALID_FORM_ATTRIBUTE", json!({"add_events": [event("X", "up", "page_table_last")]})),
        ("INVALID_EVENT_NAME", json!({"add_events": [event("", "up", "ignore_event")]})),
        ("DISPLAY_NAME_EXISTS", json!({"add_displays": [red]})),
        ("UNKNOWN_EVENT_NAME", json!({"delete_events": ["X"]})),
        ("UNKNOWN_DISPLAY_NAME", json!({"delete_displays": ["X"]})),
        ("INVALID_WIDTH", json!({"area": {"x": 2, "y": 1, "width": 256, "height": 1}})),
        ("INVALID_HELP_FORM_NAME", json!({"help": {"form": "?"}})),
        ("INVALID_EVENT_FORM_NAME", json!({"event_form": {"form": "?"}})),
        ("INVALID_MESSAGE_FORM_NAME", json!({"message_form": "?"})),
        ("INVALID_DISPLAY_NAME", json!({"delete_displays": ["?"]})),
        (
            "INVALID_EVENT_LABEL",
            json!({"add_events": [{"name": "X", "label": "\x07", "trigger": "up", "action": "ignore_event"}]}),
        ),
        ("INVALID_EVENT_FORM_KEY", json!({"event_form": {"message": "x"}})),
    ] {
        attributes["name"] = "OTHER".into();
        desk.expect(status, "change_form", json!({"form": 1, "attributes": attributes}));
    }
    assert_eq!(ok!(desk, get_form_attributes, "form": 1)["attributes"], before);
    ok!(desk, change_form, "form": 1, "attributes": {"area": null, "delete_events": ["go"], "delete_all_displays": true});
    let after = ok!(desk, get_form_attributes, "form": 1)["attributes"].clone();
    assert_eq!(
        json!([after["area"], after["events"], after["displays"]]),
        json!([null, [before["events"][1]], []])
    );
    refused!(desk, INVALID_FORM_NAME, create_form, "attributes": {"name": "a.b"});
    refused!(desk, INVALID_FORM_IDENTIFIER, get_form_attributes, "form": 2);
}

#[test]
fn variables_are_made_changed_and_deleted() {
    let mut desk = drafting();
    ok!(desk, create_variable, "form": 1, "name": "v", "attributes": {"add_integer_ranges": [[5, 9], [1, 2]],
        "add_real_ranges": [[0.5, 1]], "add_valid_strings": ["a", "b"], "output_format": "sp, i4.2"});
    ok!(desk, create_variable, "form": 1, "name": "OTHER");
    refused!(desk, VARIABLE_NAME_EXISTS, create_variable, "form": 1, "name": "V");
    for (status, attributes) in [
        ("RANGE_OVERLAP", json!({"add_integer_ranges": [[3, 5]]})),
        ("RANGE_OVERLAP", json!({"add_real_ranges": [[0, 2]]})),
        ("INVALID_INTEGER_RANGE", json!({"add_integer_ranges": [[4, 3]]})),
        ("INVALID_REAL_RANGE", json!({"add_real_ranges": [[4, 3]]})),
        ("VALID_STRING_EXISTS", json!({"add_valid_strings": ["a "]})),
        ("UNKNOWN_INTEGER_RANGE", json!({"delete_integer_ranges": [[5, 8]]})),
        ("UNKNOWN_REAL_RANGE", json!({"delete_real_ranges": [[0, 1]]})),
        ("UNKNOWN_VALID_STRING", json!({"delete_valid_strings": ["c"]})),
        ("INVALID_ERROR_FORM_NAME", json!({"error": {"form": "?"}})),
        ("INVALID_VARIABLE_LENGTH", json!({"length": 0})),
        ("VARIABLE_NAME_EXISTS", json!({"new_name": "other"})),
    ] {
        desk.expect(
            status,
            "change_variable",
            json!({"form": 1, "name": "V", "attributes": attributes}),
        );
    }
    ok!(desk, change_variable, "form": 1, "name": "V", "attributes": {"new_name": "W",
        "delete_integer_ranges": [[5, 9]], "add_integer_ranges": [[3, 5]], "delete_valid_strings": ["a"]});
    ok!(desk, create_object, "form": 1, "x": 1, "y": 1, "kind": "variable_text", "attributes": {"name": "W", "width": 6});
    let it = ok!(desk, get_variable_attributes, "form": 1, "name": "W")["attributes"].clone();
    assert_eq!(
        json!([
            it["integer_ranges"],
            it["valid_strings"],
            it["output_format"],
            it["length"],
            it["error_display"]
        ]),
        json!([[[1, 2], [3, 5]], ["b"], "SP,I4.2", 6, ["inverse_video"]])
    );
    assert_eq!(
        errors(&mut desk),
        json!([["output_format_bad", "W", null], ["no_variable_object", "OTHER", 1]])
    );
    ok!(desk, delete_variable, "form": 1, "name": "W");
    assert_eq!(
        ok!(desk, get_form_names, "form": 1)["names"],
        json!([{"name": "OTHER", "kind": "variable"}, {"name": "W", "kind": "object"}])
    );
    assert_eq!(ok!(desk, get_form_names, "form": 1, "kinds": ["table"])["names"], json!([]));
    refused!(desk, INVALID_FORM_IDENTIFIER, get_form_names, "form": 2);
    for call in ["delete_variable", "get_variable_attributes"] {
        desk.expect("UNKNOWN_VARIABLE_NAME", call, json!({"form": 1, "name": "W"}));
    }
}

#[test]
fn tables_and_their_stored_objects_are_made_changed_and_deleted() {
    let mut desk = drafting();
    ok!(desk, create_table, "form": 1, "name": "T", "attributes": {"stored": 4, "add_variables": ["V"]});
    assert_eq!(errors(&mut desk), json!([["no_table_variable", "V", null]]));
    ok!(desk, create_variable, "form": 1, "name": "V");
    for y in 1..=2 {
        ok!(desk, create_object, "form": 1, "x": 1, "y": y, "kind": "variable_text", "attributes": {"name": "V", "occurrence": y, "text": format!("row{y}")});
    }
    assert_eq!(
        errors(&mut desk),
        json!([["no_table_object", "V", 3], ["no_table_object", "V", 4]])
    );
    ok!(desk, change_table, "form": 1, "name": "T", "attributes": {"visible": 2, "new_name": "ROWS"});
    assert_eq!(
        ok!(desk, get_table_attributes, "form": 1, "name": "rows")["attributes"],
        json!({"name": "ROWS", "variables": ["V"], "stored": 4, "visible": 2})
    );
    refused!(desk, TABLE_NAME_EXISTS, create_table, "form": 1, "name": "ROWS");
    refused!(desk, VARIABLE_NAME_EXISTS, create_table, "form": 1, "name": "V");
    refused!(desk, INVALID_TABLE_ATTRIBUTE, create_table, "form": 1, "name": "U", "attributes": {"add_variables": ["V"]});
    refused!(desk, INVALID_OCCURRENCE, change_table, "form": 1, "name": "ROWS", "attributes": {"stored": 1});
    refused!(desk, INVALID_OCCURRENCE, change_table, "form": 1, "name": "ROWS", "attributes": {"stored": 1001});
    for call in ["delete_table", "get_table_attributes"] {
        desk.expect("UNKNOWN_TABLE_NAME", call, json!({"form": 1, "name": "T"}));
    }

    for occurrence in [3, 4] {
        ok!(desk, create_stored_object, "form": 1, "name": "V", "occurrence": occurrence, "text": "old");
    }
    refused!(desk, OBJECT_EXISTS, create_stored_object, "form": 1, "name": "V", "occurrence": 3, "text": "");
    refused!(desk, OBJECT_OCCURRENCE_EXISTS, create_stored_object, "form": 1, "name": "V", "occurrence": 2, "text": "");
    refused!(desk, INVALID_OCCURRENCE, create_stored_object, "form": 1, "name": "V", "occurrence": 0, "text": "");
    ok!(desk, change_stored_object, "form": 1, "name": "V", "occurrence": 3, "text": "new", "display": ["blink"]);
    assert_eq!(
        ok!(desk, get_stored_object, "form": 1, "name": "V", "occurrence": 3)["text"],
        "new"
    );
    ok!(desk, delete_stored_object, "form": 1, "name": "V", "occurrence": 4);
    for call in ["change_stored_object", "delete_stored_object", "get_stored_object"] {
        desk.expect("UNKNOWN_OBJECT_NAME", call, json!({"form": 1, "name": "V", "occurrence": 4}));
    }
    let copy = ok!(desk, copy_form, "form": 1)["form"].clone();
    ok!(desk, delete_table, "form": 1, "name": "ROWS");
    assert_eq!(errors(&mut desk), json!([["no_object_table", "V", 2]]));
    assert_eq!(desk.add("MADE"), copy);
    desk.read("<NEXT-SCREEN>");
    assert_eq!(
        (desk.lines(2), desk.video(1, 1)),
        (vec!["new".into(), "row1".into()], Video::BLINK)
    );
}

#[test]
fn all_six_kinds_of_object_are_made_changed_and_deleted() {
    let mut desk = drafting();
    ok!(desk, create_variable, "form": 1, "name": "V");
    ok!(desk, create_variable, "form": 1, "name": "B");
    for (x, y, kind, attributes) in [
        (1, 1, "box", json!({"width": 7, "height": 4})),
        (4, 1, "line", json!({"y_increment": 3})),
        (2, 2, "constant_text", json!({"text": "c"})),
        (5, 2, "variable_text", json!({"name": "V", "text": "v"})),
        (
            9,
            1,
            "constant_text_box",
            json!({"width": 5, "height": 4, "text": "one to three\u{1f}x"}),
        ),
        (
            15,
            1,
            "variable_text_box",
            json!({"name": "B", "width": 3, "height": 2, "text": "a bcde", "wrap": "characters"}),
        ),
        (19, 1, "line", json!({"x_increment": 2, "y_increment": 2})),
        (30, 1, "constant_text", json!({"text": "gone"})),
    ] {
        ok!(desk, create_object, "form": 1, "x": x, "y": y, "kind": kind, "attributes": attributes);
    }
    ok!(desk, change_object, "form": 1, "x": 2, "y": 2, "attributes": {"y": 3, "text": "cc"});
    ok!(desk, delete_object, "form": 1, "x": 32, "y": 1);
    assert_eq!(
        ok!(desk, get_object_attributes, "form": 1, "x": 4, "y": 1)["attributes"],
        json!({"kind": "line", "x": 4, "y": 1, "name": "", "occurrence": 1, "display": [], "x_increment": 0, "y_increment": 3})
    );
    assert_eq!(ok!(desk, get_form_objects, "form": 1)["objects"].as_array().unwrap().len(), 7);
    refused!(desk, INVALID_FORM_IDENTIFIER, get_form_objects, "form": 2);
    for (status, kind, attributes) in [
        ("NO_STRING_SPECIFIED", "constant_text", json!({"width": 2})),
        ("INVALID_OBJECT_CHANGE", "box", json!({"width": 2, "height": 2, "text": "x"})),
        ("INVALID_HEIGHT", "box", json!({"width": 2})),
        ("OBJECT_OCCURRENCE_EXISTS", "variable_text", json!({"name": "V", "width": 1})),
        ("BAD_DATA_VALUE", "constant_text", json!({"text": "\x1b"})),
    ] {
        desk.expect(
            status,
            "create_object",
            json!({"form": 1, "x": 1, "y": 9, "kind": kind, "attributes": attributes}),
        );
    }
    refused!(desk, INVALID_OBJECT_CHANGE, change_object, "form": 1, "x": 2, "y": 3, "attributes": {"height": 2});
    refused!(desk, NO_OBJECT_AT_POSITION, change_object, "form": 1, "x": 2, "y": 2, "attributes": {});
    for call in ["delete_object", "get_object_attributes"] {
        desk.expect("NO_OBJECT_AT_POSITION", call, json!({"form": 1, "x": 30, "y": 1}));
    }
    ok!(desk, change_form, "form": 1, "attributes": {"area": {"x": 1, "y": 1, "width": 20, "height": 4}});
    refused!(desk, OBJECT_NOT_IN_FORM, change_object, "form": 1, "x": 2, "y": 3, "attributes": {"y": 5});
    assert_eq!(errors(&mut desk), json!([["object_not_in_form", "", 1]]));
    ok!(desk, change_form, "form": 1, "attributes": {"area": null});
    ok!(desk, end_form, "form": 1);
    desk.add("MADE");
    assert_eq!(
        desk.show().lines(4),
        ["┌──┬──┐ one   a b \\", "│  │v │ to    cde  \\", "│cc│  │ three       \\", "└──┴──┘ x"]
    );
}

#[test]
fn an_event_form_is_made_for_this_terminal_and_used_by_name() {
    let mut desk = Desk::on("vt100", "FORM EVENT_FORM=KEYS; EVENT NAME=MOVE TRIGGER=FUNCTION_1;");
    let events = json!([{"name": "MOVE", "label": "Move", "trigger": "function_1"}, {"name": "MARK", "label": "Mark", "trigger": "shift_function_1"}]);
    refused!(desk, INVALID_EVENT_NAME, create_event_form, "events": [{"name": "?", "trigger": "next"}]);
    ok!(desk, create_event_form, "events": events, "attributes": {"name": "KEYS"});
    let form = desk.add("F");
    let menu =
        ok!(desk, get_form_attributes, "form": form)["attributes"]["event_form_identifier"].clone();
    ok!(desk, replace_string_variable, "form": menu, "name": "MARK", "value": "Unmark");
    assert_eq!(desk.show().lines(24)[22..], ["    PF1+ Unmark", "keypad 1 Move"]);
}

#[test]
fn a_form_that_is_too_large_has_an_error_and_costs_nothing() {
    let mut desk = drafting();
    ok!(desk, create_variable, "form": 1, "name": "V", "attributes": {"length": 65535, "io_mode": "program_input_output"});
    ok!(desk, create_table, "form": 1, "name": "T", "attributes": {"stored": 1000, "add_variables": ["V"]});
    assert_eq!(errors(&mut desk), json!([["record_too_large", "", null]]));
}

#[test]
fn a_programs_text_keeps_its_accents_however_they_are_spelt() {
    let (mut desk, apart) = (drafting(), "cafe\u{301}");
    ok!(desk, create_object, "form": 1, "x": 1, "y": 1, "kind": "constant_text", "attributes": {"text": apart});
    ok!(desk, create_variable, "form": 1, "name": "V", "attributes": {"add_valid_strings": [apart]});
    ok!(desk, create_object, "form": 1, "x": 1, "y": 2, "kind": "variable_text", "attributes": {"name": "V", "width": 4});
    ok!(desk, end_form, "form": 1);
    desk.add("MADE");
    for spelling in [apart, "café"] {
        let reply = ok!(desk, replace_string_variable, "form": 1, "name": "V", "value": spelling);
        assert_eq!(reply["variable_status"], "NO_ERROR");
        assert_eq!(desk.show().lines(2), ["café", "café"]);
    }
}
