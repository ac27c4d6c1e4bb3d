//! What the operator can do during a read.

use goldkey_termdb::Video;
use serde_json::{Value, json};

use super::{Desk, EVENTS};

fn event(trigger: &str, action: &str) -> String {
    format!("EVENT NAME={action} TRIGGER={trigger} ACTION={action};\n")
}

#[test]
fn the_cursor_goes_anywhere_and_only_inputs_take_typing() {
    let mut desk = Desk::with(
        "FIELD NAME=C (2,5) PICTURE=2'X'; FIELD NAME=A (1,3) PICTURE=2'X'; FIELD NAME=B (1,9) PICTURE=2'X';
         FIELD NAME=OUT (2,1) PICTURE=2'X' DISPLAY_ONLY; FIELD NAME=P (3,1) PICTURE=2'X' DISPLAY=PROTECT;",
    );
    desk.read("");
    for (keys, cursor) in [
        ("<TAB>", (9, 1)),
        ("<TAB>", (5, 2)),
        ("<TAB>", (3, 1)),
        ("<F12>", (5, 2)),
        ("<LEFT><UP>x", (5, 1)),
        ("y<RIGHT>", (5, 1)),
        ("<UP><LEFT><LEFT><LEFT><LEFT><LEFT>", (80, 24)),
        ("<RIGHT><DOWN><DOWN>z<DOWN>z", (1, 3)),
        ("<DOWN><HOME>", (3, 1)),
    ] {
        desk.press(keys);
        assert_eq!(desk.cursor(), cursor, "{keys}");
    }
    assert_eq!((desk.lines(3), desk.bells), (vec!["   x".into(), String::new(), String::new()], 2));
}

#[test]
fn a_variable_is_edited_as_any_field_is_and_scrolls_if_it_is_long() {
    let mut desk = Desk::with(&format!(
        "FIELD NAME=V (1,1) PICTURE=4'X' LENGTH=10; {}{}",
        event("UP", "SCROLL_VARIABLE_FORWARD"),
        event("DOWN", "PAGE_VARIABLE_FIRST")
    ));
    desk.read("");
    for (keys, line, x) in [
        ("abcdef", "def", 4),
        ("<DELETE><HOME>", "abcd", 1),
        ("<INSERT>日<INSERT>", "日ab", 3),
        ("<GOLD>S", "abcd", 1),
        ("<GOLD>P", "日ab", 3),
        ("<END>xyz!", "exyz", 5),
    ] {
        desk.press(keys);
        assert_eq!((desk.line(1), desk.cursor()), (line.into(), (x, 1)), "{keys}");
    }
    assert_eq!(desk.line(24), "Field full");
    desk.press("<RETURN>");
    assert_eq!(desk.get("string", "V")[0], "日abcdexyz");
}

#[test]
fn a_text_box_wraps_words_as_they_are_typed_and_scrolls_by_lines() {
    let mut desk = Desk::with(
        "VARIABLE NAME=V LENGTH=40; OBJECT (1,1) KIND=VARIABLE_TEXT_BOX NAME=V WIDTH=7 HEIGHT=2;
         OBJECT (4,1) KIND=CONSTANT_TEXT_BOX WIDTH=5 HEIGHT=1 TEXT='one':'two':'three';",
    );
    desk.read("the qui");
    assert_eq!(desk.lines(2), ["the qui", ""]);
    desk.press("ck");
    assert_eq!((desk.lines(2), desk.cursor()), (vec!["the".into(), "quick".into()], (6, 2)));
    desk.press(" brown");
    assert_eq!(desk.lines(2), ["quick", "brown"]);
    desk.press("<UP><UP><LEFT>-");
    assert_eq!(desk.lines(2), ["th-", "quick"]);
    desk.press("<HOME><UP><RETURN>");
    assert_eq!(desk.get("string", "V")[0], "th- quick brown");
    ok!(desk, replace_string_variable, "form": 1, "name": "V", "value": "a\nb");
    desk.read(&format!("<UP>{}", "<UP>".repeat(20)));
    assert_eq!(desk.lines(4), ["a", "b", "", "one"]);
    desk.press("<DOWN><NEXT-SCREEN>");
    assert_eq!(desk.line(4), "three");
}

#[test]
fn a_table_pages_and_scrolls_and_keeps_what_was_typed() {
    let actions = [
        "PAGE_TABLE_FORWARD",
        "PAGE_TABLE_BACKWARD",
        "PAGE_TABLE_FIRST",
        "PAGE_TABLE_LAST",
        "SCROLL_TABLE_FORWARD",
        "SCROLL_TABLE_BACKWARD",
    ];
    let triggers = ["FORWARD", "BACKWARD", "FIRST", "LAST", "FUNCTION_6", "FUNCTION_7"];
    let events = String::from_iter(
        triggers.iter().zip(actions).map(|(trigger, action)| event(trigger, action)),
    );
    let mut desk = Desk::with(&format!(
        "FIELD NAME=N (1,1) PICTURE=2'X' OCCURS=3; TABLE NAME=T VARIABLES=N STORED=8;
         FIELD NAME=BELOW (5,1) PICTURE='X'; {events}"
    ));
    let rows = Vec::from_iter((1..=8).map(|n| json!({"N": n.to_string()})));
    ok!(desk, replace_record, "form": 1, "record": {"T": rows});
    desk.read("");
    for (keys, shown) in [
        ("<RIGHT>x<NEXT-SCREEN>", "456"),
        ("<NEXT-SCREEN>", "678"),
        ("<PREV-SCREEN>", "345"),
        ("<GOLD><PREV-SCREEN>", "1x23"),
        ("<DOWN><F6>", "234"),
        ("<DOWN><DOWN>", "345"),
        ("<UP><F7>", "234"),
        ("<GOLD><DOWN><GOLD><NEXT-SCREEN>", "678"),
    ] {
        desk.press(keys);
        assert_eq!(desk.lines(3).concat(), shown, "{keys}");
    }
    assert_eq!((desk.cursor(), desk.bells), ((1, 5), 0));
    assert_eq!(desk.press("<F12><RETURN>")["object"]["occurrence"], 8);
    assert_eq!(desk.get("string", "N")[0], "1x");
}

#[test]
fn a_wrong_value_with_no_error_response_reaches_the_program() {
    for (items, typed, kind, wanted) in [
        ("TYPE=INTEGER", "x", "integer", json!([0, "INVALID_BDP_DATA"])),
        ("TYPE=INTEGER RANGE=1:5", "6", "integer", json!([0, "INVALID_INTEGER"])),
        ("TYPE=INTEGER RANGE=1:5", " ", "integer", json!([0, "NO_ERROR"])),
        ("TYPE=REAL RANGE=1:5", ".5", "real", json!([0.0, "INVALID_REAL"])),
        ("TYPE=REAL OUTPUT_FORMAT='F4.1'", "100", "real", json!([0.0, "LOSS_OF_SIGNIFICANCE"])),
        ("RESPONSE_REQUIRED", "", "string", json!(["", "VARIABLE_NOT_ENTERED"])),
        ("MUST_FILL", "abc", "string", json!(["abc", "VARIABLE_NOT_FILLED"])),
        ("UNKNOWN='?' TYPE=INTEGER ERROR=SYSTEM", "?", "integer", json!([0, "UNKNOWN_USER_VALUE"])),
        ("CHOICE='Red','Reds','Blue' ABBREVIATE=1", "b", "string", json!(["Blue", "NO_ERROR"])),
        ("CHOICE='Red','Reds','Blue' ABBREVIATE=1", "RED", "string", json!(["Red", "NO_ERROR"])),
        (
            "CHOICE='Red','Reds','Blue' ABBREVIATE=1",
            "re",
            "string",
            json!(["re", "INVALID_STRING"]),
        ),
        ("CHOICE='Red' EXACT_CASE", "red", "string", json!(["red", "INVALID_STRING"])),
    ] {
        let mut desk = Desk::with(&format!("FIELD NAME=V (1,1) PICTURE=4'X' {items};"));
        assert_eq!(desk.read(&format!("{typed}<RETURN>"))["name"], "GO", "{items}");
        let is_wrong = !matches!(wanted[1].as_str(), Some("NO_ERROR" | "UNKNOWN_USER_VALUE"));
        assert_eq!(
            (desk.get(kind, "V"), desk.video(1, 1) == Video::REVERSE),
            (wanted, is_wrong),
            "{items}"
        );
    }
}

#[test]
fn a_wrong_value_with_an_error_response_holds_the_read_and_stores_nothing() {
    let mut desk = Desk::with(
        "FIELD NAME=NAME (5,1) PICTURE=4'X';
         FIELD NAME=N (6,1) PICTURE=2'X' OCCURS=2 TYPE=INTEGER ERROR='Type a number.' ERROR_DISPLAY=BLINK;
         TABLE NAME=T VARIABLES=N STORED=4;",
    );
    assert_eq!(desk.read("Ann<TAB>x<NEXT-SCREEN><DOWN><LEFT>y<RETURN>"), Value::Null);
    assert_eq!(desk.line(2), format!(" │{:76}│", "Type a number."));
    assert_eq!(
        (desk.cursor(), desk.line(6), desk.video(1, 6), desk.bells),
        ((1, 6), "x".into(), Video::BLINK, 1)
    );
    assert_eq!(desk.press("1<RETURN>"), Value::Null);
    assert_eq!((desk.cursor(), desk.line(7)), ((1, 7), "y".into()));
    assert_eq!(desk.press("<F11>")["name"], "QUIT");
    assert_eq!((desk.line(2), desk.get("string", "NAME")[0].clone()), (String::new(), json!("")));
    assert_eq!(desk.read("<TAB><TAB><CTRL-U>2<RETURN>")["name"], "GO");
    assert_eq!(
        (desk.get("string", "NAME")[0].clone(), desk.video(1, 7)),
        (json!("Ann"), Video::PLAIN)
    );
}

#[test]
fn an_error_moves_off_its_variable_and_back_erases_it_from_within() {
    let mut desk = Desk::new(&format!(
        "FORM NAME=F; FIELD NAME=A (1,5) PICTURE='X' RESPONSE_REQUIRED ERROR=SYSTEM;
         FIELD NAME=B (9,1) PICTURE='X' RESPONSE_REQUIRED ERROR_FORM=OOPS;
         EVENT NAME=BACK TRIGGER=BACK ACTION=RETURN_PROGRAM_ABNORMAL; {EVENTS}
         FORM NAME=OOPS AREA=(10,1):(10,9); TEXT (1,1) 'Oops';"
    ));
    desk.add("F");
    desk.read("<RETURN>");
    assert!(desk.line(3).starts_with(" │Please correct."));
    desk.press("a<RETURN>");
    assert_eq!((desk.line(3), desk.line(10)), (String::new(), "Oops".into()));
    assert_eq!(desk.press("<DOWN><F17>"), Value::Null);
    assert_eq!((desk.line(10), desk.cursor()), (String::new(), (1, 9)));
    assert_eq!(desk.press("<F17>")["name"], "BACK");
}

#[test]
fn help_is_the_variables_or_else_the_forms() {
    let long = format!("'{}' & 'the end'", "word ".repeat(20));
    let mut desk = Desk::new(&format!(
        "FORM NAME=F HELP_FORM=PAGE; FIELD NAME=A (5,1) PICTURE='X' HELP={long};
         FIELD NAME=B (6,1) PICTURE='X'; FIELD NAME=C (7,1) PICTURE='X' HELP_FORM=MISSING; {}{}{}{EVENTS}
         FORM NAME=PAGE; TEXT (1,1) 'All about it';",
        event("HELP", "DISPLAY_HELP"),
        event("SHIFT_HELP", "ERASE_HELP"),
        event("UP", "IGNORE_EVENT")
    ));
    desk.add("F");
    desk.read("<HELP>");
    assert!(desk.line(2).starts_with(" │word word"));
    desk.press("<NEXT-SCREEN>");
    assert!(desk.line(2).ends_with("word the end│"));
    desk.press("a<GOLD>I<GOLD><HELP>");
    assert_eq!(desk.lines(5).concat(), "a");
    assert_eq!(desk.press("<TAB><PF2>b"), Value::Null);
    assert_eq!(desk.lines(6).concat(), "All about it");
    assert_eq!(desk.press("<RETURN><TAB><HELP>"), Value::Null);
    assert!(desk.line(2).starts_with(" │Please enter."));
    assert_eq!(desk.press("<RETURN>")["name"], "GO");
    assert_eq!(desk.lines(6).concat(), "a");
}

#[test]
fn an_application_may_have_its_own_message_form() {
    let form = |name: &str, items: &str| format!("FORM NAME={name} HELP='Ask' {items}; {EVENTS}\n");
    let message = |name, y| {
        format!(
            "FORM NAME={name} AREA=({y},1):({y},9); FIELD NAME=M (1,1) PICTURE=9'X' DISPLAY_ONLY;\n"
        )
    };
    let mut desk = Desk::new(
        &(form("A", "")
            + &form("B", "MESSAGE_FORM=OWN")
            + &message("FDM$MESSAGE_FORM", 8)
            + &message("OWN", 9)),
    );
    for (name, y) in [("A", 8), ("B", 9)] {
        desk.add(name);
        desk.read("<HELP>");
        assert_eq!(desk.line(y), "Ask");
        desk.press("<F11>");
    }
}

#[test]
fn without_help_the_help_key_lists_the_keys() {
    let mut desk = Desk::with("TEXT (2,1) 'form';");
    desk.read("<HELP>");
    assert_eq!(desk.line(2), " Keys on this terminal");
    assert_eq!(desk.line(21), " GO Return, GOLD G   Quit F11, GOLD Q");
    assert_eq!((desk.press("<RETURN>"), desk.line(2)), (Value::Null, "form".into()));
}

#[test]
fn insertion_lasts_until_the_cursor_leaves_the_variable() {
    let mut desk = Desk::with(
        "FIELD NAME=A (1,1) PICTURE=3'X' DEFAULT='a'; FIELD NAME=B (2,1) PICTURE=3'X' DEFAULT='b';",
    );
    desk.read("<INSERT>xy<TAB>z");
    assert_eq!(desk.lines(2), ["xya", "z"]);
}

#[test]
fn tabbing_events_stay_within_one_form() {
    let mut desk = Desk::new(&format!(
        "FORM NAME=A; FIELD NAME=A (2,1) PICTURE='X';
         FORM NAME=B AREA=(1,5):(3,9); FIELD NAME=B (1,1) PICTURE='X' INDEX=(3,1); {}{}{EVENTS}",
        event("FUNCTION_6", "TAB_TO_NEXT_FORM_FIELD"),
        event("FUNCTION_7", "TAB_TO_PREVIOUS_FORM_FIELD")
    ));
    ["A", "B"].into_iter().for_each(|name| _ = desk.add(name));
    desk.read("");
    let after = |keys| (desk.press(keys), desk.cursor()).1;
    assert_eq!(["<F6>", "<F6>", "<F7>", "<F12>"].map(after), [(5, 3), (5, 1), (5, 3), (1, 2)]);
    assert_eq!(
        desk.press("<F11>")["name"],
        "QUIT",
        "a form with no events leaves keys to the top one"
    );
}

#[test]
fn a_secret_is_never_shown_or_scraped_and_is_typed_afresh() {
    let mut desk = Desk::with("FIELD NAME=WORD (1,1) PICTURE=8'X' NOECHO;");
    desk.read("sword<GOLD>z");
    assert_eq!(
        (desk.channel.screen().text().trim(), desk.cursor()),
        ("That key does nothing here; press PF2 for help", (1, 1))
    );
    assert_eq!(desk.channel.survey().fields[0].data, "");
    desk.press("<RETURN>");
    assert_eq!(desk.get("string", "WORD")[0], "sword");
    desk.read("x<RETURN>");
    assert_eq!(desk.get("string", "WORD")[0], "x");
}

#[test]
fn a_broadcast_covers_the_menu_until_the_next_key() {
    let mut desk = Desk::with("FORM EVENT_FORM=SYSTEM; FIELD NAME=V (1,1) PICTURE=4'X';");
    desk.read("a");
    assert_eq!(desk.channel.survey().message_row, None);
    desk.channel.broadcast("Soon", false).unwrap();
    assert_eq!(
        (desk.line(24), desk.video(9, 24), desk.cursor()),
        ("Soon".into(), Video::PLAIN, (2, 1))
    );
    assert_eq!(desk.channel.survey().message_row, Some(23));
    desk.press("b");
    assert_eq!((desk.line(1), desk.line(24)), ("ab".into(), "Return GO      F11 Quit".into()));
}

#[test]
fn keys_typed_ahead_wait_for_the_next_read() {
    let mut desk = Desk::with("FIELD NAME=V (1,1) PICTURE=4'X';");
    desk.press("a<RETURN>b<RETURN>");
    for wanted in ["a", "b"] {
        assert_eq!(
            (desk.read("")["name"].clone(), desk.get("string", "V")[0].clone()),
            (json!("GO"), json!(wanted))
        );
    }
}

#[test]
fn a_scraper_is_told_of_the_variables_that_show() {
    let mut desk = Desk::new(&format!(
        "FORM NAME=UNDER; FIELD NAME=HIDDEN (1,1) PICTURE='X'; FIELD NAME=SEEN (9,1) PICTURE='X' DEFAULT='s';
         FORM NAME=OVER AREA=(1,1):(3,9); FIELD NAME=ROW (2,2) PICTURE=2'X' OCCURS=2;
         TABLE NAME=T VARIABLES=ROW STORED=4; {EVENTS}"
    ));
    ["UNDER", "OVER"].into_iter().for_each(|name| _ = desk.add(name));
    desk.read("<NEXT-SCREEN><DOWN>x");
    let survey = desk.channel.survey();
    let fields = survey
        .fields
        .iter()
        .map(|it| format!("{}{:?} {} {}", it.name, it.subscripts, it.at.row + 1, it.text));
    assert_eq!(Vec::from_iter(fields), ["ROW[3] 2 ", "ROW[4] 3 x", "SEEN[] 9 s"]);
    assert_eq!((survey.form.as_deref(), survey.current), (Some("OVER"), Some(1)));
}

#[test]
fn a_protected_input_does_not_hold_the_read() {
    let mut desk = Desk::with(
        "FIELD NAME=A (5,1) PICTURE='XX' OCCURS=2 RESPONSE_REQUIRED ERROR='Fill it in';
        DISPLAY NAME=OFF ATTRIBUTES=PROTECT;",
    );
    ok!(desk, set_object_attribute, "form": 1, "name": "A", "occurrence": 2, "display": "OFF");
    assert_eq!(desk.read("<RETURN>"), Value::Null);
    assert_eq!(desk.press("x<RETURN>")["name"], "GO");
    ok!(desk, reset_object_attribute, "form": 1, "name": "A", "occurrence": 2);
    assert_eq!((desk.read("<RETURN>"), desk.cursor()), (Value::Null, (1, 6)));
}
