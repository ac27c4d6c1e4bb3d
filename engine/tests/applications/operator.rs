//! What the operator's keys do.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_engine::channel::{Keymap, Terminal, Wait};
use goldkey_engine::record::RecordData;
use goldkey_engine::source::Severity;
use goldkey_termdb::Key;

use crate::desk::{Desk, NOW, compile, load, table, vt52, vt220};

const FORM: &str = "FIELD NAME=A (1,1) PICTURE=3'X' HELP='About A';
    FIELD NAME=B (2,1) PICTURE=3'9' MUST_FILL;
    FIELD NAME=SHOWN (3,1) PICTURE='X' DISPLAY_ONLY;
    FIELD NAME=C (4,1) PICTURE=3'A' RESPONSE_REQUIRED;";
const MEMBERS: &str = "A DATATYPE TEXT 3. B DATATYPE TEXT 3. C DATATYPE TEXT 3. K DATATYPE TEXT 1.";
const BODY: &str = "DISPLAY FORM F; INPUT %ALL;
    PROGRAM KEY IS GOLD 'S' RETURN 'S' TO K; END PROGRAM KEY;
    PROGRAM KEY IS GOLD 'Q' NO CHECK; RETURN 'Q' TO K; END PROGRAM KEY;
    PROGRAM KEY IS KEYPAD '7' NO CHECK; RETURN '7' TO K; END PROGRAM KEY;";

pub fn desk(more: &str) -> Desk {
    Desk::running(FORM, MEMBERS, &format!("{BODY} {more}"), "{}")
}

fn desk_on(terminal: Terminal) -> Desk {
    let mut desk = Desk::new(FORM, MEMBERS, &[BODY]).on(terminal);
    desk.call("Q1", "{}");
    desk
}

#[test]
fn every_key_of_an_action_does_the_same() {
    // Each is pressed in the middle of field B, which holds 123.
    let rows = [
        ("<TAB> <DOWN> <GOLD><DOWN>", "123", (4, 1)),
        ("<BACKSPACE> <F12> <SHIFT-TAB> <GOLD><TAB> <UP> <GOLD><UP>", "123", (1, 1)),
        ("<LINEFEED> <F13> <CTRL-U>", "", (2, 1)),
        ("<DELETE>", "23", (2, 1)),
        ("<REMOVE> <CTRL-D>", "13", (2, 2)),
        ("<LEFT> <HOME> <FIND> <GOLD><LEFT>", "123", (2, 1)),
        ("<RIGHT>", "123", (2, 3)),
        ("<END> <SELECT> <GOLD><RIGHT> <CTRL-G><RIGHT> <F1><GOLD><RIGHT>", "123", (2, 4)),
        ("<REMOVE><GOLD><PF3>9 <REMOVE><INSERT>9 <REMOVE><CTRL-A>9", "193", (2, 3)),
        ("<INSERT><PF3>9 <KP9>", "193", (2, 3)),
        ("<ESC> <CTRL-SPACE> <CTRL-R> <CTRL-W> <CTRL-L> <PF4>", "123", (2, 2)),
    ];
    for (keys, shown, cursor) in rows {
        table(&Vec::from_iter(keys.split(' ')), |key| {
            let mut desk = desk("");
            desk.press("<TAB>123<LEFT><LEFT>").press(key);
            let signalled = desk.events().contains(&"Bell(1)".into());
            ((desk.line(2), desk.cursor(), signalled), (shown.into(), cursor, false))
        });
    }
}

#[test]
fn a_refusal_signals_says_why_and_leaves_the_cursor_in_the_field_at_fault() {
    const UNFILLED: &str = "This field must be filled completely";
    let rows = [
        ("<TAB>x", "Digit required", (2, 1)),
        ("<TAB>1<TAB>", UNFILLED, (2, 2)),
        ("<TAB>1<RETURN>", UNFILLED, (2, 2)),
        ("<TAB>1<BACKSPACE><RETURN>", UNFILLED, (2, 1)),
        ("<TAB>1<BACKSPACE><TAB><TAB>", UNFILLED, (2, 1)),
        ("<RETURN>", "Input required", (4, 1)),
        ("<GOLD>s", "Input required", (4, 1)),
        ("<TAB><TAB><TAB>", "There is no next field", (4, 1)),
        ("<BACKSPACE>", "There is no previous field", (1, 1)),
        ("<NEXT-SCREEN>", "The cursor is not in a list", (1, 1)),
        ("<F20>", "F20 does nothing here; press PF2 for help", (1, 1)),
        ("<GOLD>z", "GOLD Z does nothing here; press PF2 for help", (1, 1)),
    ];
    for (mode, signal) in [("", "Bell(1)"), ("SIGNAL MODE IS REVERSE;", "Flash")] {
        table(&rows, |&(keys, message, cursor)| {
            let mut desk = desk(mode);
            desk.press(keys);
            (
                (desk.events().concat(), desk.message(), desk.cursor()),
                (signal.into(), message.into(), cursor),
            )
        });
    }
}

#[test]
fn only_a_no_check_key_gets_past_the_checks() {
    let untouched = |k| format!(r#"PRKNOCHECK {{"A":"","B":"","C":"","K":"{k}"}}"#);
    assert_eq!(desk("").press("a<TAB>1<GOLD>q").outcome(), untouched("Q"));
    assert_eq!(desk("").press("<GOLD><ESC>Q").outcome(), untouched("Q"));
    assert_eq!(
        desk("").press("<GOLD>sc<GOLD>s").outcome(),
        r#"PRKCHECK {"A":"","B":"","C":"c","K":"S"}"#
    );
}

#[test]
fn a_keypad_key_types_unless_it_is_bound_and_the_keypad_is_in_application_mode() {
    assert_eq!(desk("").press("<KP7><KP.>").line(1), "7.");
    let mut desk = desk("KEYPAD IS APPLICATION;");
    assert_eq!(desk.press("<KP8>7").line(1), "87");
    assert_eq!(desk.press("<KP7>").record()["K"], "7");
}

#[test]
fn backspace_erases_where_the_line_says_so() {
    let mut desk = desk_on(Terminal { backspace_erases: true, ..vt220() });
    assert_eq!(desk.press("<TAB>12<BACKSPACE>").line(2), "1");
    assert_eq!(desk.press("<GOLD><TAB>").cursor(), (1, 1));
}

#[test]
fn autotab_moves_on_from_a_full_field_that_passes() {
    let form = "FIELD NAME=A (1,1) PICTURE='99' OCCURS=2 AUTOTAB RANGE=10:20;";
    let rows = [
        ("1", (1, 2), ""),
        ("15", (2, 1), ""),
        ("99", (1, 3), "Must be from 10 to 20"),
        ("1515", (2, 3), ""),
    ];
    table(&rows, |&(keys, cursor, message)| {
        let mut desk =
            Desk::running(form, "A DATATYPE BYTE OCCURS 2.", "USE FORM F; INPUT %ALL;", "{}");
        ((desk.press(keys).cursor(), desk.message()), (cursor, message.into()))
    });
}

#[test]
fn keys_that_ask_something_of_the_line() {
    let rows = [
        ("<CTRL-R><CTRL-W><CTRL-L>", "Repaint Repaint Repaint"),
        ("<CTRL-C><CTRL-Y>", "Interrupt { again: false } Interrupt { again: true }"),
        ("<GOLD><CTRL-C>a<CTRL-C>", "Interrupt { again: false } Interrupt { again: false }"),
        ("<F20><F20><F20>", "Bell(1)"),
    ];
    table(&rows, |&(keys, events)| (desk("").press(keys).events().join(" "), events.to_owned()));
    assert!(desk("").press("abc<PF4>").outcome().starts_with(r#"HardCopy("abc"#));
}

#[test]
fn a_declared_function_key_overrides_any_other_meaning() {
    let mut desk = desk("");
    desk.channel.declare_function_key(9, true).unwrap();
    assert_eq!((desk.press("a<TAB>").outcome(), desk.cursor()), ("FunctionKey(9)".into(), (1, 2)));
    desk.channel.declare_function_key(9, false).unwrap();
    assert_eq!(desk.press("<TAB>").cursor(), (2, 1));
    for code in [17, 19, 32] {
        assert_eq!(desk.channel.declare_function_key(code, true).unwrap_err().status(), "INVKEYID");
    }
}

#[test]
fn help_is_the_message_then_each_help_form_then_the_keys() {
    let mut desk = Desk::of(load(&[
        ("f.flg", &format!("FORM HELP_FORM=ONE; {FORM}")),
        ("one.flg", "FORM HELP_FORM=TWO AREA_TO_CLEAR=1:23; TEXT (1,1) 'one';"),
        ("two.flg", "FORM HELP_FORM=ONE; TEXT (2,1) 'two';"),
        ("r.ddl", &format!("DEFINE RECORD R. {MEMBERS} END R RECORD.")),
        ("q.rdf", &format!("FORM IS F; RECORD IS R; {BODY} END DEFINITION;")),
    ]));
    assert_eq!(desk.call("Q", "{}").press("ab<PF2>").message(), "About A");
    assert_eq!(desk.press("<HELP>").lines(), ["one"]);
    assert_eq!(desk.message(), "Press PF2 for more help, or RETURN to go back");
    assert_eq!(desk.press("x<GOLD>q").events(), ["Bell(1)"]);
    assert_eq!(desk.press("<GOLD>?").lines(), ["ab", "two"]);
    assert_eq!(desk.press("<PF2>").line(2), " Keys on this terminal");
    assert_eq!(desk.press("<PF2>c").lines(), ["abc"]);
    assert_eq!(desk.press("<TAB><PF2>").lines(), ["one"]);
    assert_eq!((desk.press("<RETURN>").cursor(), desk.channel.is_idle()), ((2, 1), false));
}

#[test]
fn help_names_a_key_for_every_action_on_the_terminal_in_use() {
    let mut desk = desk_on(vt52());
    let lines = desk.press("<GOLD><PF2>").lines();
    let halves = lines[4..17].iter().flat_map(|line| [&line[1..41], &line[41..]]);
    let keys: BTreeMap<_, _> = halves.map(|half| (half[..20].trim(), half[20..].trim())).collect();
    assert_eq!((keys.len(), keys.values().filter(|keys| keys.is_empty()).count()), (26, 0));
    assert_eq!(keys["Hard copy"], "Ctrl-K");
    assert_eq!(keys["Erase field"], "LINEFEED, Ctrl-U");
}

#[test]
fn a_site_can_rebind_keys() {
    let keymap = |changes: &[(&str, &str)]| {
        let keys = |keys: &str| keys.split(", ").map(String::from).collect();
        Keymap::new(
            &changes.iter().map(|(action, list)| (action.to_string(), keys(list))).collect(),
        )
    };
    let changed = Arc::new(keymap(&[("next-field", "RETURN, ctrl-f, gold n")]).unwrap());
    let mut desk = desk_on(Terminal { keymap: changed, ..vt220() });
    assert_eq!(desk.press("<RETURN><UP><CTRL-F><GOLD>N").cursor(), (4, 1));
    assert_eq!(desk.press("<TAB>").message(), "TAB does nothing here; press PF2 for help");
    assert_eq!(desk.press("c<ENTER>").record()["C"], "c");

    let rows: &[(&[_], _)] = &[
        (&[("next", "TAB")], "\"next\" is not an action"),
        (&[("up", "CTRL-S")], "CTRL-S is flow control"),
        (&[("up", "k")], "k must stay free"),
        (&[("up", "ESC")], "ESC starts"),
        (&[("up", "F99")], "\"F99\" is not a key"),
        (&[("up", "F6"), ("down", "F6")], "F6 is bound to two actions"),
    ];
    table(rows, |(changes, start)| {
        (keymap(changes).unwrap_err().to_string()[..start.len()].to_owned(), start.to_string())
    });
}

#[test]
fn keys_typed_between_requests_wait_for_the_next() {
    let mut desk = Desk::new(FORM, MEMBERS, &[BODY]);
    desk.press("<TAB><TAB>a<RETURN><TAB><TAB>b<GOLD>sc");
    assert_eq!(desk.call("Q1", "{}").record()["C"], "a");
    assert_eq!(desk.call("Q1", "{}").record()["C"], "b");
    assert_eq!(desk.call("Q1", "{}").line(1), "c");

    desk.channel.cancel();
    assert_eq!(desk.press("<CTRL-C>x<CTRL-C>").outcome(), "Interrupt { again: false }");
    (0..4094).for_each(|_| desk.channel.key(Key::Left));
    assert!(desk.channel.wants_keys());
    assert!(!desk.press("x").channel.wants_keys());
}

#[test]
fn a_call_can_be_cancelled_but_not_overlapped() {
    let mut desk = desk("");
    assert_eq!(desk.try_call("Q1", "{}").unwrap_err().status(), "IOINPROG");
    assert_eq!(desk.channel.read_message("?").unwrap_err().status(), "IOINPROG");
    assert!(desk.press("a<GOLD><PF2><GOLD>").channel.cancel());
    assert_eq!(
        (desk.outcome(), desk.line(1)),
        ("CANCEL: the call was cancelled".into(), "a".into())
    );
    assert!(!desk.channel.cancel());
    let request = desk.application.request("Q1").unwrap();
    let without_records = desk.channel.request(request, Vec::new(), Wait::AsWritten, NOW);
    assert_eq!(without_records.unwrap_err().status(), "INVARG");
    assert_eq!(desk.call("Q1", "{}").press("q").line(1), "q");
}

#[test]
fn a_form_that_the_terminal_cannot_show_fails_its_call() {
    let short = || Terminal { wide_rows: Some(14), ..vt220() };
    let rows = [
        (vt52(), "FORM WIDTH=132; TEXT (1,1) 'a';", Err("ILLDEVCHAR")),
        (vt52(), "SCROLL BEGIN_WITH=1 END_WITH=2;", Err("ILLDEVCHAR")),
        (short(), "FORM WIDTH=132; TEXT (14,1) 'a';", Err("DISFORERR")),
        (short(), "FORM WIDTH=132 AREA_TO_CLEAR=1:23; TEXT (13,1) 'a';", Ok("hi".to_owned())),
    ];
    for (terminal, form, expected) in rows {
        let mut desk =
            Desk::new(form, MEMBERS, &["USE FORM F; MESSAGE LINE IS 'hi';"]).on(terminal);
        let called = desk.try_call("Q1", "{}").map_err(|failure| failure.status());
        assert_eq!(called.map(|()| desk.line(14)), expected, "{form}");
    }
}

#[test]
fn a_hidden_field_reaches_only_its_record() {
    let form = "FIELD NAME=A (1,1) PICTURE=6'X' NOECHO CHOICE='жжж';";
    let mut desk = Desk::running(form, "A DATATYPE TEXT 6.", "DISPLAY FORM F; INPUT A TO A;", "{}");
    for keys in ["жж", "<RETURN>", "<GOLD>ж", "ж"] {
        let events = desk.press(keys).press("<PF4>").events().concat();
        assert!(events.contains("HardCopy") && !events.contains('ж'), "{events}");
        assert_eq!(desk.cursor(), (1, 1));
    }
    assert_eq!(desk.press("<RETURN>").record()["A"], "жжж");
}

#[test]
fn no_error_names_a_character_of_a_hidden_field() {
    let form = "FIELD NAME=A (1,1) PICTURE='X-X' NOECHO DEFAULT='ж';";
    let bodies =
        ["USE FORM F; INPUT A TO A;", "USE FORM F; RETURN A TO A;", "USE FORM F; OUTPUT A TO A;"];
    let compiled = compile(form, "A DATATYPE TEXT 2.", &bodies);
    assert_eq!(compiled.1.count(Severity::Warning), 0);
    let mut desk = Desk::of(compiled);
    // A record that came as bytes can hold only DEC Multinational.
    for name in ["Q1", "Q2"] {
        let request = desk.application.request(name).unwrap();
        let bytes = RecordData::from_bytes(&request.records()[0].1, b"  ".into()).unwrap();
        desk.channel.request(request, vec![bytes], Wait::Always, NOW).unwrap();
        let told = desk.press("<RETURN>").message() + &desk.outcome();
        assert!(told.contains("cannot") && !told.contains('ж'), "{told}");
        desk.channel.reset();
    }
    assert!(!desk.try_call("Q3", r#"{"A":"日"}"#).unwrap_err().to_string().contains('日'));
}
