//! Each of the 25 calls that manage forms: its effect, and its refusals.

use goldkey_engine::formatting::{Call, Value as Held, VariableStatus};
use goldkey_termdb::Video;
use serde_json::{Value, json};

use super::{Desk, EVENTS};

fn stacked() -> Desk {
    Desk::new(&format!(
        "FORM NAME=UNDER; TEXT (1,1) 'uuuuuuuuuu'; FIELD NAME=U (3,1) PICTURE=4'X'; {EVENTS}
         FORM NAME=OVER AREA=(1,3):(2,6); TEXT (1,1) 'oo'; FIELD NAME=O (2,1) PICTURE=3'X';
         EVENT NAME=OWN TRIGGER=NEXT;
         FORM NAME=NOTE AREA=(1,5):(1,8); TEXT (1,1) 'note';
         FORM NAME=TALL AREA=(1,1):(25,5); FORM NAME=WIDE AREA=(1,1):(2,100); FORM NAME=LOST EVENT_FORM=NOWHERE;"
    ))
}

const VALUES: &str = "FIELD NAME=S (1,1) PICTURE=4'X' DEFAULT='init';
    FIELD NAME=I (2,1) PICTURE=4'X' TYPE=INTEGER RANGE=-5:5, 10:99999 DEFAULT=3;
    FIELD NAME=R (3,1) PICTURE=6'X' TYPE=REAL OUTPUT_FORMAT='F6.2' RANGE=0:;
    FIELD NAME=U (4,1) PICTURE=4'X' UPPERCASE CHOICE='RED','BLUE';";

const TABLE: &str = "FIELD NAME=ROW (1,1) PICTURE=3'X' OCCURS=2 DEFAULT='a' UNDERLINE;
    TABLE NAME=T VARIABLES=ROW STORED=5; STORED NAME=ROW OCCURRENCE=4 TEXT='d';
    OBJECT (5,1) NAME=NOTE TEXT='note'; OBJECT (6,1) KIND=VARIABLE_TEXT NAME=ORPHAN WIDTH=2;
    DISPLAY NAME=LOUD ATTRIBUTES=BOLD;";

#[test]
fn open_form_gives_each_opening_its_own_values_and_draws_nothing() {
    let mut desk = stacked();
    assert_eq!(ok!(desk, open_form, "name": " under  ")["form"], 1);
    assert_eq!(ok!(desk, open_form, "name": "UNDER")["form"], 2);
    ok!(desk, replace_string_variable, "form": 2, "name": "u", "value": "two");
    assert_eq!((desk.get("string", "U"), desk.line(1)), (json!(["", "NO_ERROR"]), String::new()));
    assert_eq!(
        ok!(desk, open_form, "source": "FIELD NAME=A (1,1) PICTURE=7'X';")["record_length"],
        7
    );

    let unknown = refused!(desk, UNKNOWN_FORM_NAME, open_form, "name": "undre");
    assert_eq!(
        (&unknown["code"], &unknown["error"]),
        (&json!(5), &json!("there is no form UNDRE; did you mean UNDER?"))
    );
    refused!(desk, UNKNOWN_FORM_NAME, open_form, "name": "lost");
    refused!(desk, INVALID_FORM_NAME, open_form, "name": "1st");
    refused!(desk, INVALID_FORM_NAME, open_form, "name": "   ");
    refused!(desk, INVALID_FORM_IDENTIFIER, open_form, "form": 9);
    refused!(desk, FORM_ALREADY_OPEN, open_form, "form": 1);
    refused!(desk, FORM_COMPILATION_ERRORS, open_form, "source": "FIELD;");
    (4..=1000).for_each(|form| assert_eq!(ok!(desk, open_form, "name": "note")["form"], form));
    refused!(desk, NO_SPACE_AVAILABLE, open_form, "name": "note");
}

#[test]
fn added_forms_overlap_until_they_are_deleted_or_closed() {
    let mut desk = stacked();
    refused!(desk, NO_FORMS_TO_SHOW, show_forms);
    ["UNDER", "OVER", "NOTE"].into_iter().for_each(|name| _ = desk.add(name));
    assert_eq!(desk.line(1), "");
    assert_eq!(desk.show().line(1), "uuoonoteuu");
    refused!(desk, FORM_ALREADY_ADDED, add_form, "form": 2);
    refused!(desk, INVALID_FORM_IDENTIFIER, add_form, "form": 0);

    ok!(desk, replace_string_variable, "form": 2, "name": "O", "value": "own");
    ok!(desk, delete_form, "form": 2);
    assert_eq!(desk.line(1), "uuoonoteuu");
    assert_eq!(desk.show().line(1), "uuuunoteuu");
    refused!(desk, FORM_NOT_SCHEDULED, delete_form, "form": 2);
    ok!(desk, add_form, "form": 2);
    assert_eq!(desk.show().lines(2), ["uuoo  teuu", "  own"]);

    ok!(desk, close_form, "form": 2);
    assert_eq!(desk.show().line(1), "uuuunoteuu");
    refused!(desk, INVALID_FORM_IDENTIFIER, close_form, "form": 2);
}

#[test]
fn a_form_must_fit_the_terminal() {
    let mut desk = stacked();
    ok!(desk, open_form, "name": "TALL");
    refused!(desk, FORM_TOO_LARGE_FOR_SCREEN, add_form, "form": 1);
    desk.add("WIDE");
    assert_eq!(desk.show().channel.screen().size().columns, 132);
    let mut desk = Desk::on("vt52", "FORM AREA=(1,1):(2,100);");
    ok!(desk, open_form, "name": "F");
    refused!(desk, FORM_TOO_LARGE_FOR_SCREEN, add_form, "form": 1);
}

#[test]
fn position_form_moves_and_raises_and_reset_form_undoes_it() {
    let mut desk = stacked();
    ["UNDER", "OVER", "NOTE"].into_iter().for_each(|name| _ = desk.add(name));
    ok!(desk, position_form, "form": 2, "x": 6, "y": 1);
    assert_eq!(desk.show().line(1), "uuuunoo  u");
    refused!(desk, FORM_TOO_LARGE_FOR_SCREEN, position_form, "form": 2, "x": 1, "y": 24);
    refused!(desk, INVALID_X_POSITION, position_form, "form": 2, "x": 0, "y": 1);
    refused!(desk, INVALID_Y_POSITION, position_form, "form": 2, "x": 1, "y": 65535);
    ok!(desk, replace_string_variable, "form": 2, "name": "O", "value": "own");
    ok!(desk, reset_form, "form": 2);
    assert_eq!(desk.show().lines(2), ["uuoo  teuu", ""]);
    refused!(desk, INVALID_FORM_IDENTIFIER, reset_form, "form": 7);
}

#[test]
fn an_added_form_has_its_own_events_and_a_combined_one_its_parents() {
    let mut desk = stacked();
    ["UNDER", "OVER"].into_iter().for_each(|name| _ = desk.add(name));
    let over =
        |desk: &mut Desk| ok!(desk, get_string_variable, "form": 2, "name": "O")["value"].clone();
    assert_eq!(desk.read("a<TAB>b<RETURN>")["name"], "GO");
    assert_eq!((desk.get("string", "U")[0].clone(), over(&mut desk)), (json!("b"), json!("")));
    assert_eq!(desk.read("<F11>"), Value::Null, "QUIT is the other form's");
    assert_eq!(desk.press("<RETURN>")["name"], "OWN");
    assert_eq!(over(&mut desk), "a");

    refused!(desk, FORM_ALREADY_ADDED, combine_form, "added_form": 1, "form": 2);
    ok!(desk, delete_form, "form": 2);
    ok!(desk, combine_form, "added_form": 1, "form": 2);
    let event = desk.read("<TAB>c<TAB>d<RETURN>");
    assert_eq!((&event["name"], &event["form"]), (&json!("GO"), &json!(2)));
    assert_eq!((desk.get("string", "U")[0].clone(), over(&mut desk)), (json!("c"), json!("d")));

    refused!(desk, FORM_ALREADY_COMBINED, combine_form, "added_form": 1, "form": 2);
    ok!(desk, open_form, "name": "NOTE");
    refused!(desk, FORM_NOT_ADDED, combine_form, "added_form": 2, "form": 3);
    ok!(desk, delete_form, "form": 1);
    refused!(desk, NO_FORMS_TO_SHOW, show_forms);
}

#[test]
fn pushed_forms_stay_drawn_and_frozen_until_they_are_popped() {
    let mut desk = stacked();
    refused!(desk, NO_FORMS_TO_PUSH, push_forms);
    refused!(desk, NO_FORMS_TO_POP, pop_forms);
    refused!(desk, NO_FORMS_TO_READ, read_forms);
    desk.add("UNDER");
    ok!(desk, push_forms);
    refused!(desk, NO_FORMS_TO_PUSH, push_forms);
    refused!(desk, NO_EVENTS_ACTIVE, read_forms);
    for call in ["add_form", "delete_form", "close_form", "reset_form"] {
        desk.expect("FORM_PUSHED", call, json!({"form": 1}));
    }
    refused!(desk, FORM_PUSHED, replace_string_variable, "form": 1, "name": "U", "value": "x");
    desk.add("OVER");
    let event = desk.read("<DOWN>x<F11><RETURN>");
    assert_eq!(desk.lines(3), ["uuoo  uuuu", "", ""]);
    assert_eq!(
        json!([event["name"], event["form"], event["form_x"], event["screen_y"]]),
        json!(["OWN", 2, 0, 3])
    );
    ok!(desk, pop_forms);
    assert_eq!(desk.read("x<F11>")["name"], "QUIT");
    assert_eq!(desk.lines(3), ["uuuuuuuuuu", "", "x"]);
}

#[test]
fn get_next_event_says_once_where_the_cursor_was() {
    let mut desk = Desk::with(
        "FORM AREA=(5,11):(9,30); FIELD NAME=LONG (2,3) PICTURE=3'X' LENGTH=9; DRAW (4,1):(4,9);",
    );
    refused!(desk, NO_INPUT_REQUEST, get_next_event);
    desk.read("abcd<RETURN>");
    let object = json!({"name": "LONG", "occurrence": 1, "x": 3, "y": 2, "kind": "variable_text", "character_position": 5});
    assert_eq!(
        ok!(desk, get_next_event)["form_event"],
        json!({"name": "GO", "normal": true, "last_event": true, "form": 1, "screen_x": 15,
            "screen_y": 6, "form_x": 5, "form_y": 2, "object": object})
    );
    refused!(desk, NO_INPUT_REQUEST, get_next_event);
    let event = desk.read("<DOWN><F11>");
    assert_eq!((&event["normal"], &event["object"]), (&json!(false), &Value::Null));
    assert_eq!(desk.read("<DOWN><DOWN><F11>")["object"]["kind"], "line");
}

#[test]
fn nothing_else_is_called_during_a_read_and_cancel_ends_it() {
    let mut desk = Desk::with(VALUES);
    desk.read("new");
    refused!(desk, INVALID_STATE, close_form, "form": 1);
    assert!(desk.channel.read_message("?").is_err());
    assert!(desk.channel.cancel());
    assert_eq!((desk.get("string", "S")[0].clone(), desk.line(1)), (json!("init"), "newt".into()));
}

#[test]
fn only_a_normal_event_stores_what_was_typed() {
    let mut desk = Desk::with(VALUES);
    assert_eq!(
        (desk.get("integer", "I"), desk.get("real", "R")),
        (json!([3, "NO_ERROR"]), json!([0.0, "NO_ERROR"]))
    );
    desk.read("text<TAB>-4<TAB>1.239<TAB>red<F11>");
    assert_eq!(desk.get("string", "S")[0], "init");
    desk.read("<RETURN>");
    let values = [("string", "S"), ("integer", "I"), ("real", "R"), ("string", "U")];
    assert_eq!(
        json!(values.map(|(kind, name)| desk.get(kind, name)[0].clone())),
        json!(["text", -4, 1.239, "RED"])
    );
    assert_eq!(desk.lines(4), ["text", "-4", "  1.24", "RED"]);

    let cut = ok!(desk, get_string_variable, "form": 1, "name": "S", "length": 2);
    assert_eq!(
        json!([cut["value"], cut["variable_status"], cut["variable_code"]]),
        json!(["te", "VARIABLE_TRUNCATED", 15])
    );
    for (call, other) in
        [("get_string_variable", "I"), ("get_integer_variable", "R"), ("get_real_variable", "S")]
    {
        desk.expect("WRONG_VARIABLE_TYPE", call, json!({"form": 1, "name": other}));
        desk.expect("UNKNOWN_VARIABLE_NAME", call, json!({"form": 1, "name": "Z"}));
        desk.expect("INVALID_VARIABLE_NAME", call, json!({"form": 1, "name": "a b"}));
        desk.expect("UNKNOWN_OCCURRENCE", call, json!({"form": 1, "name": "S", "occurrence": 2}));
    }
}

#[test]
fn a_program_replaces_only_values_that_are_valid_and_can_be_shown() {
    let mut desk = Desk::with(VALUES);
    for (kind, name, value, status, held) in [
        ("string", "S", json!("too long"), "VARIABLE_TRUNCATED", json!("too")),
        ("string", "S", json!("ab      "), "NO_ERROR", json!("ab")),
        ("string", "S", json!("\x1b[H"), "INVALID_BDP_DATA", json!("ab")),
        ("string", "U", json!("blue"), "NO_ERROR", json!("BLUE")),
        ("string", "U", json!("pink"), "INVALID_STRING", json!("BLUE")),
        ("integer", "I", json!(12), "NO_ERROR", json!(12)),
        ("integer", "I", json!(7), "INVALID_INTEGER", json!(12)),
        ("integer", "I", json!(10000), "LOSS_OF_SIGNIFICANCE", json!(12)),
        ("real", "R", json!(2.5), "NO_ERROR", json!(2.5)),
        ("real", "R", json!(-1), "INVALID_REAL", json!(2.5)),
        ("real", "R", json!(1000), "LOSS_OF_SIGNIFICANCE", json!(2.5)),
    ] {
        let call = format!("replace_{kind}_variable");
        let reply = desk.expect("NORMAL", &call, json!({"form": 1, "name": name, "value": value}));
        assert_eq!(
            (&reply["variable_status"], desk.get(kind, name)),
            (&json!(status), json!([held, "NO_ERROR"]))
        );
        let other = if kind == "string" { "I" } else { "S" };
        desk.expect(
            "WRONG_VARIABLE_TYPE",
            &call,
            json!({"form": 1, "name": other, "value": value}),
        );
    }
    assert_eq!(desk.show().lines(4), ["ab", "  12", "  2.50", "BLUE"]);
    for (value, status) in
        [(f64::NAN, VariableStatus::Indefinite), (f64::INFINITY, VariableStatus::Infinite)]
    {
        let call = Call::ReplaceRealVariable { form: 1, name: "R".into(), occurrence: None, value };
        assert_eq!(
            desk.channel.format(&desk.library, call).unwrap().unwrap().variable_status,
            Some(status)
        );
    }
    let call = Call::GetRealVariable { form: 1, name: "R".into(), occurrence: None };
    assert_eq!(
        desk.channel.format(&desk.library, call).unwrap().unwrap().value,
        Some(Held::Real(2.5))
    );
}

#[test]
fn a_record_carries_every_variable_as_json_or_as_bytes() {
    let mut desk = Desk::with(
        "FIELD NAME=S (1,1) PICTURE=3'X'; FIELD NAME=N (2,1) PICTURE=3'X' OCCURS=2 TYPE=INTEGER RANGE=1:9;
         VARIABLE NAME=R TYPE=REAL PROGRAM_ONLY;",
    );
    let record = json!({"s": "é", "N_TABLE": [{"N": 10}, {"N": 2}], "R": 1});
    assert_eq!(
        ok!(desk, replace_record, "form": 1, "record": record)["variable_status"],
        "INVALID_INTEGER"
    );
    let held = json!({"S": "é", "N_TABLE": [{"N": 0}, {"N": 2}], "R": 1.0});
    assert_eq!(ok!(desk, get_record, "form": 1)["record"], held);
    let hex = |bytes: [u8; 8]| String::from_iter(bytes.map(|byte| format!("{byte:02x}")));
    let bytes = |n: i64| {
        format!(
            "e920202020202020{}{}{}",
            hex(n.to_ne_bytes()),
            hex(2i64.to_ne_bytes()),
            hex(1f64.to_ne_bytes())
        )
    };
    assert_eq!(ok!(desk, get_record, "form": 1, "as_bytes": true)["bytes"], bytes(0));
    assert_eq!(
        ok!(desk, replace_record, "form": 1, "bytes": bytes(7))["variable_status"],
        "NO_ERROR"
    );
    assert_eq!(desk.show().lines(3), ["é", "  7", "  2"]);
    desk.read("<TAB>x<RETURN>");
    assert_eq!(ok!(desk, get_record, "form": 1)["variable_status"], "INVALID_BDP_DATA");

    refused!(desk, WORK_INVALID, replace_record, "form": 1, "bytes": "2020");
    refused!(desk, WORK_INVALID, replace_record, "form": 1, "record": {"N": 1});
    refused!(desk, UNKNOWN_VARIABLE_NAME, replace_record, "form": 1, "record": {"S": "new", "Z": 1});
    assert_eq!(desk.get("string", "S")[0], "é");
    let mut desk = Desk::with("TEXT (1,1) 'x';");
    refused!(desk, FORM_HAS_NO_VARIABLES, get_record, "form": 1);
    refused!(desk, FORM_HAS_NO_VARIABLES, replace_record, "form": 1, "record": {});
}

#[test]
fn a_display_replaces_an_objects_attributes_and_scrolls_with_its_value() {
    let mut desk = Desk::with(TABLE);
    ok!(desk, set_object_attribute, "form": 1, "name": "row", "occurrence": 4, "display": "loud");
    ok!(desk, set_object_attribute, "form": 1, "name": "NOTE", "display": "HIGHLIGHT");
    assert_eq!(desk.show().lines(2), ["a", "d"]);
    assert_eq!(
        [desk.video(1, 1), desk.video(1, 2), desk.video(1, 5)],
        [Video::UNDERLINE, Video::BOLD, Video::REVERSE]
    );
    desk.read("<NEXT-SCREEN><F11>");
    assert_eq!((desk.line(1), desk.video(1, 1)), ("d".into(), Video::BOLD));
    ok!(desk, reset_object_attribute, "form": 1, "name": "ROW", "occurrence": 4);
    assert_eq!(desk.show().video(1, 1), Video::UNDERLINE);

    refused!(desk, UNKNOWN_DISPLAY_NAME, set_object_attribute, "form": 1, "name": "ROW", "display": "SOFT");
    refused!(desk, UNKNOWN_OBJECT_NAME, set_object_attribute, "form": 1, "name": "Z", "display": "LOUD");
    refused!(desk, UNKNOWN_OCCURRENCE, reset_object_attribute, "form": 1, "name": "ROW", "occurrence": 6);
    refused!(desk, INVALID_OCCURRENCE, reset_object_attribute, "form": 1, "name": "ROW", "occurrence": 0);
    refused!(desk, INVALID_OBJECT_NAME, reset_object_attribute, "form": 1, "name": "");
    ok!(desk, delete_form, "form": 1);
    refused!(desk, FORM_NOT_SCHEDULED, set_object_attribute, "form": 1, "name": "ROW", "display": "LOUD");
}

#[test]
fn set_cursor_position_holds_for_one_read() {
    let mut desk = Desk::with(TABLE);
    ok!(desk, set_cursor_position, "form": 1, "name": "ROW", "occurrence": 4, "character_position": 2);
    assert_eq!(desk.read("x<RETURN>")["object"]["occurrence"], 4);
    assert_eq!((desk.line(2), desk.show().cursor()), ("dx".into(), (1, 1)));
    ok!(desk, set_cursor_position, "form": 1, "name": "NOTE", "character_position": 3);
    assert_eq!(desk.read("x<RETURN>")["screen_x"], 3);
    assert_eq!(desk.line(5), "note");

    refused!(desk, INVALID_CHARACTER_POSITION, set_cursor_position, "form": 1, "name": "ROW", "character_position": 4);
    refused!(desk, UNKNOWN_OCCURRENCE, set_cursor_position, "form": 1, "name": "ROW", "occurrence": 6);
    refused!(desk, UNKNOWN_OBJECT_NAME, set_cursor_position, "form": 1, "name": "Z");
    refused!(desk, NO_OBJECT_VAR_DEFINED, set_cursor_position, "form": 1, "name": "ORPHAN");
}

#[test]
fn change_table_size_limits_what_shows_and_how_far_it_pages() {
    let mut desk = Desk::with(TABLE);
    ok!(desk, change_table_size, "form": 1, "name": "t", "size": 4);
    desk.read("<NEXT-SCREEN><NEXT-SCREEN>");
    assert_eq!(
        (desk.lines(2), desk.line(24)),
        (vec!["a".into(), "d".into()], "End of the list".into())
    );
    desk.press("<F11>");
    for (size, lines) in [(1, ["a", ""]), (0, ["", ""]), (5, ["a", "a"])] {
        ok!(desk, change_table_size, "form": 1, "name": "T", "size": size);
        assert_eq!(desk.show().lines(2), lines);
    }
    refused!(desk, INVALID_TABLE_SIZE, change_table_size, "form": 1, "name": "T", "size": 6);
    refused!(desk, UNKNOWN_TABLE_NAME, change_table_size, "form": 1, "name": "Z", "size": 1);
    refused!(desk, INVALID_TABLE_NAME, change_table_size, "form": 1, "name": "9", "size": 1);
}

#[test]
fn set_line_mode_closes_every_form() {
    let mut desk = Desk::with(VALUES);
    ok!(desk, push_forms);
    desk.show().channel.read_message("?").unwrap();
    refused!(desk, INVALID_STATE, set_line_mode);
    desk.channel.cancel();
    ok!(desk, set_line_mode);
    assert_eq!(desk.line(1), "");
    refused!(desk, INVALID_FORM_IDENTIFIER, add_form, "form": 1);
    refused!(desk, NO_FORMS_TO_POP, pop_forms);
}
