//! The instructions of a request, and their order (TDMS Reference Manual, chapters 3 and 7).

use goldkey_engine::application::RequestNotFound;
use goldkey_termdb::Video;

use crate::desk::{Desk, load, table};

const FORM: &str = "FIELD NAME=A (1,1) PICTURE=3'X' DEFAULT='da';
    FIELD NAME=B (2,1) PICTURE=3'X' DEFAULT='db' UNDERLINE;";
const MEMBERS: &str = "A DATATYPE TEXT 3. B DATATYPE TEXT 3. K DATATYPE TEXT 3.";
const RECORD: &str = r#"{"A":"ra","B":"rb","K":"yes"}"#;

/// Calls each request in turn.
fn after(bodies: &[&str]) -> Desk {
    let mut desk = Desk::new(FORM, MEMBERS, bodies);
    (1..=bodies.len()).for_each(|n| _ = desk.call(&format!("Q{n}"), RECORD));
    desk
}

fn displaying(body: &str) -> Desk {
    after(&[&format!("DISPLAY FORM F; {body}")])
}

/// Each row is a body, and what it shows in A and B.
#[track_caller]
fn shows(rows: &[(&str, &str)]) {
    table(rows, |&(body, shown)| (displaying(body).lines().join(" "), shown.to_owned()));
}

/// Each row is a body, the keys, and the status followed by A, B and K.
#[track_caller]
fn returns(rows: &[(&str, &str, &str)]) {
    table(rows, |&(body, keys, expected)| {
        let mut outcome = displaying(body).press(keys).outcome();
        for noise in [r#"{"A":"#, r#""B":"#, r#""K":"#, "\"", "}"] {
            outcome = outcome.replace(noise, "");
        }
        (outcome, expected.to_owned())
    });
}

#[test]
fn output_to() {
    shows(&[
        ("", "da db"),
        ("OUTPUT K TO A;", "yes db"),
        ("OUTPUT K TO (A, B);", "yes yes"),
        ("OUTPUT B TO A, 'a''b' TO B;", "rb a'b"),
        ("OUTPUT %ALL;", "ra rb"),
        ("OUTPUT K TO A; OUTPUT %ALL;", "yes rb"),
        ("DESCRIPTION /* OUTPUT %ALL;\n */; ! OUTPUT %ALL;", "da db"),
    ]);
}

#[test]
fn input_to_and_return_to() {
    returns(&[
        ("INPUT A TO A;", "x<RETURN>", "NORMAL xa,rb,yes"),
        ("INPUT A TO (B, K);", "<ENTER>", "NORMAL ra,da,da"),
        ("INPUT B TO B, A TO A;", "1<TAB>2<RETURN>", "NORMAL 1a,2b,yes"),
        ("INPUT %ALL; OUTPUT K TO B;", "<RETURN>", "NORMAL da,yes,yes"),
        ("INPUT A TO B; INPUT %ALL;", "<RETURN>", "NORMAL da,da,yes"),
        ("RETURN A TO K;", "", "NORMAL ra,rb,da"),
        ("RETURN %ALL;", "", "NORMAL da,db,yes"),
        ("RETURN 'x' TO A; RETURN %ALL;", "", "NORMAL x,db,yes"),
        ("RETURN 'x' TO (A, K), B TO B;", "", "NORMAL x,db,x"),
        ("RETURN A TO K; INPUT A TO A;", "x<RETURN>", "NORMAL xa,rb,xa"),
    ]);
}

#[test]
fn controls_come_first_then_outputs_then_inputs_then_returns() {
    returns(&[
        ("RETURN 'end' TO A; INPUT A TO A;", "x<RETURN>", "NORMAL end,rb,yes"),
        ("RETURN 'x' TO A; RETURN B TO K; OUTPUT A TO B;", "", "NORMAL x,rb,ra"),
        (
            "RETURN 'no' TO K; CONTROL FIELD IS K 'no': RETURN 'x' TO A; END CONTROL FIELD;",
            "",
            "NORMAL ra,rb,no",
        ),
        (
            "CONTROL FIELD IS K 'yes': RETURN B TO A; END CONTROL FIELD; RETURN 'out' TO A;",
            "",
            "NORMAL db,rb,yes",
        ),
    ]);
    assert_eq!(after(&["OUTPUT %ALL; DISPLAY FORM F; CLEAR SCREEN;"]).lines(), ["ra", "rb"]);
}

#[test]
fn wait() {
    returns(&[
        ("WAIT;", "", ""),
        ("WAIT;", "x", "Bell(1)"),
        ("WAIT;", "<RETURN>", "NORMAL ra,rb,yes"),
        ("WAIT; CONTROL FIELD IS K 'YES': NO WAIT; END CONTROL FIELD;", "", "NORMAL ra,rb,yes"),
        ("NO WAIT; INPUT A TO A;", "", ""),
        ("WAIT; INPUT A TO A;", "<RETURN>", "NORMAL da,rb,yes"),
    ]);
}

#[test]
fn control_field_is() {
    shows(&[
        (
            "CONTROL FIELD IS K 'no': OUTPUT '1' TO A; 'YeS': OUTPUT '2' TO A; END CONTROL FIELD;",
            "2 db",
        ),
        (
            "CONTROL FIELD IS K 'y': OUTPUT '1' TO A; NOMATCH: OUTPUT 'n' TO B; END CONTROL FIELD;",
            "da n",
        ),
        (
            "CONTROL FIELD IS K 'yes': OUTPUT '1' TO A;
                ANYMATCH: OUTPUT 'any' TO B; NOMATCH: OUTPUT 'n' TO B; END CONTROL FIELD;",
            "1 any",
        ),
        (
            "CONTROL FIELD IS K 'yes':
                CONTROL FIELD IS A 'ra': OUTPUT 'in' TO A; END CONTROL FIELD;
                OUTPUT 'mid' TO (A, B);
            END CONTROL FIELD; OUTPUT 'out' TO (A, B);",
            "in mid",
        ),
        (
            "CONTROL FIELD IS K 'no':
                CONTROL FIELD IS A 'ra': OUTPUT 'in' TO A; END CONTROL FIELD;
            END CONTROL FIELD;",
            "da db",
        ),
    ]);
}

#[test]
fn use_form_keeps_what_the_request_just_before_left() {
    const FILL: &str = "DISPLAY FORM F; OUTPUT %ALL; BOLD FIELD A;";
    let rows: &[(&[&str], &str, Video)] = &[
        (&["USE FORM F;"], "da db", Video::PLAIN),
        (&[FILL, "USE FORM F;"], "ra rb", Video::BOLD),
        (&[FILL, "USE FORM F; CLEAR SCREEN; OUTPUT K TO B;"], "ra yes", Video::BOLD),
        (&[FILL, "DISPLAY FORM F;"], "da db", Video::PLAIN),
        (&[FILL, "RING BELL;", "USE FORM F;"], "da db", Video::PLAIN),
        (&[FILL, "USE FORM F; DEFAULT FIELD A;"], "da rb", Video::BOLD),
        (&[FILL, "USE FORM F; DEFAULT FIELD %ALL; NO DEFAULT FIELD A;"], "ra db", Video::BOLD),
        (&[FILL, "USE FORM F; DEFAULT FIELD A; NO DEFAULT FIELD %ALL;"], "da rb", Video::BOLD),
        (&[FILL, "USE FORM F; RESET FIELD A;"], "ra rb", Video::PLAIN),
        (&[FILL, "USE FORM F; RESET FIELD %ALL; NO RESET FIELD A;"], "ra rb", Video::BOLD),
    ];
    table(rows, |&(bodies, shown, video)| {
        let desk = after(bodies);
        ((desk.lines().join(" "), desk.video(1, 1)), (shown.to_owned(), video))
    });
}

#[test]
fn default_field() {
    shows(&[
        ("NO DEFAULT FIELD A;", " db"),
        ("OUTPUT K TO A; DEFAULT FIELD A;", "yes db"),
        ("DEFAULT FIELD A; OUTPUT %ALL;", "da rb"),
        (
            "OUTPUT K TO A; CONTROL FIELD IS K 'yes': DEFAULT FIELD %ALL; END CONTROL FIELD;",
            "da db",
        ),
    ]);
}

#[test]
fn video_instructions_change_one_attribute_each() {
    let (plain, underline) = (Video::PLAIN, Video::UNDERLINE);
    let rows = [
        ("BLINK FIELD A, B;", Video::BLINK, Video::BLINK | underline),
        ("BOLD FIELD %ALL;", Video::BOLD, Video::BOLD | underline),
        ("REVERSE FIELD A; BOLD FIELD A;", Video::REVERSE | Video::BOLD, underline),
        ("UNDERLINE FIELD A; NO UNDERLINE FIELD %ALL;", underline, plain),
        ("RESET FIELD A; BLINK FIELD %ALL; NO BLINK FIELD B;", plain, underline),
        ("OUTPUT K TO B WITH REVERSE, NO UNDERLINE;", plain, Video::REVERSE),
        (
            "CONTROL FIELD IS K 'yes': NO BOLD FIELD A; END CONTROL FIELD; BOLD FIELD A;",
            plain,
            underline,
        ),
        (
            "CONTROL FIELD IS K 'yes': RESET FIELD B; END CONTROL FIELD; BOLD FIELD B;",
            plain,
            underline,
        ),
    ];
    table(&rows, |&(body, a, b)| {
        let desk = displaying(body);
        ((desk.video(1, 1), desk.video(2, 1)), (a, b))
    });
}

#[test]
fn offsets_and_clear_screen() {
    const FIRST: &str = "DISPLAY FORM F; OUTPUT %ALL;";
    let rows = [
        ("DISPLAY FORM F WITH OFFSET 3;", "ra rb  da db"),
        ("USE FORM F WITH OFFSET +1; NO CLEAR SCREEN;", "ra ra rb"),
        ("DISPLAY FORM F WITH OFFSET 1; CLEAR SCREEN;", " da db"),
        ("CLEAR SCREEN;", ""),
        ("CLEAR SCREEN; CONTROL FIELD IS K 'yes': NO CLEAR SCREEN; END CONTROL FIELD;", "ra rb"),
    ];
    table(&rows, |&(body, shown)| (after(&[FIRST, body]).lines().join(" "), shown.to_owned()));
    assert_eq!(after(&["DISPLAY FORM F WITH OFFSET 21; INPUT B TO B;"]).cursor(), (23, 1));
}

#[test]
fn message_line_is() {
    let rows = [
        ("MESSAGE LINE IS 'Hello';", "Hello"),
        ("MESSAGE LINE IS K;", "yes"),
        (
            "CONTROL FIELD IS K 'yes': MESSAGE LINE IS A; END CONTROL FIELD; MESSAGE LINE IS B;",
            "ra",
        ),
    ];
    table(&rows, |&(body, message)| (after(&[body]).message(), message.to_owned()));
}

#[test]
fn bells_and_signals() {
    let rows: &[(&[&str], &str)] = &[
        (&["RING BELL;"], "Bell(1)"),
        (&["RING BELL 255;"], "Bell(255)"),
        (&["RING BELL 2; CONTROL FIELD IS K 'yes': NO RING BELL; END CONTROL FIELD;"], ""),
        (&["SIGNAL OPERATOR;"], "Bell(1)"),
        (&["NO SIGNAL OPERATOR;"], ""),
        (&["SIGNAL OPERATOR; SIGNAL MODE IS REVERSE;"], "Flash"),
        (
            &["SIGNAL IS REVERSE;", "SIGNAL OPERATOR;", "SIGNAL IS BELL;", "SIGNAL OPERATOR;"],
            "FlashBell(1)",
        ),
    ];
    table(rows, |&(bodies, heard)| {
        let events = after(bodies).events().into_iter();
        (events.filter(|event| !event.starts_with("NORMAL")).collect(), heard.to_owned())
    });
}

#[test]
fn lights_and_the_keypad_mode_last() {
    let state = |bodies: &[&str]| {
        let screen = after(bodies).channel.screen();
        (screen.lights, screen.application_keypad)
    };
    let on = "LIGHT LIST 1, 2, 4; KEYPAD MODE IS APPLICATION;";
    assert_eq!(state(&[on, "CLEAR SCREEN; DISPLAY FORM F;"]), ([true, true, false, true], true));
    assert_eq!(
        state(&[on, "NO LIGHT LIST 2; KEYPAD IS NUMERIC;"]),
        ([true, false, false, true], false)
    );
}

#[test]
fn program_key_is() {
    const KEYS: &str = "KEYPAD IS APPLICATION; INPUT A TO A; RETURN 'ret' TO B;
        PROGRAM KEY IS GOLD 's' RETURN 's' TO K; OUTPUT 'ok' TO A WITH BOLD; END PROGRAM KEY;
        PROGRAM KEY IS GOLD 'Q' NO CHECK; RETURN 'q' TO K; MESSAGE LINE IS 'Bye'; END PROGRAM KEY;
        PROGRAM KEY IS GOLD ' ' CHECK; RETURN 'sp' TO B; END PROGRAM KEY;
        PROGRAM KEY IS KEYPAD ',' RETURN 'out' TO K; END PROGRAM KEY;
        CONTROL FIELD IS K
            'yes': PROGRAM KEY IS KEYPAD ',' RETURN 'in' TO K; END PROGRAM KEY;
            'no': PROGRAM KEY IS GOLD 'N' RETURN 'n' TO K; END PROGRAM KEY;
        END CONTROL FIELD;";
    returns(&[
        (KEYS, "x<GOLD>S", "PRKCHECK xa,ret,s"),
        (KEYS, "x<GOLD>q", "PRKNOCHECK ra,rb,q"),
        (KEYS, "<GOLD> ", "PRKCHECK da,sp,yes"),
        (KEYS, "<KP,>", "PRKCHECK da,ret,in"),
        (KEYS, "<GOLD>n", "Bell(1)"),
    ]);
    let mut desk = displaying(KEYS);
    assert_eq!((desk.press("<GOLD>s").line(1), desk.video(1, 1)), ("ok".into(), Video::BOLD));
    assert_eq!(displaying(KEYS).press("<GOLD>q").message(), "Bye");
}

#[test]
fn a_call_has_one_form_and_a_failure_changes_nothing() {
    let mut desk = Desk::of(load(&[
        ("forms.flg", "FORM NAME=ONE; TEXT (1,1) 'one'; FORM NAME=TWO; TEXT (1,1) 'two';"),
        ("r.ddl", "DEFINE RECORD R. A DATATYPE TEXT 1. B DATATYPE TEXT 1. END R RECORD."),
        (
            "q.rdf",
            "FORMS ARE ONE, CDD$TOP.TWO WITH NAME OTHER; RECORD IS R; CLEAR SCREEN;
            CONTROL FIELD IS A 'y': DISPLAY FORM ONE; END CONTROL FIELD;
            CONTROL FIELD IS B 'y': USE FORM OTHER; END CONTROL FIELD;
            END DEFINITION;",
        ),
    ]));
    assert_eq!(desk.call("Q", r#"{"A":"y"}"#).lines(), ["one"]);
    assert_eq!(desk.call("Q", r#"{"B":"y"}"#).lines(), ["two"]);
    assert_eq!(desk.try_call("Q", r#"{"A":"y","B":"y"}"#).unwrap_err().status(), "MULTFORM");
    assert_eq!(desk.lines(), ["two"]);
}

#[test]
fn includes_nest_and_bring_their_own_semicolons() {
    let mut desk = Desk::of(load(&[
        ("q.rdf", "%INCLUDE 'outer'\n%INCLUDE \"DISK:[INC]BELL.DAT\"; END DEFINITION;"),
        ("outer.com", "%INCLUDE 'inner';"),
        ("inner.com", "MESSAGE LINE IS 'deep'"),
        ("inc/bell.dat", "RING BELL 2"),
    ]));
    assert_eq!(desk.call("Q", "").message(), "deep");
    assert_eq!(desk.events(), ["Bell(2)", "NORMAL"]);
}

#[test]
fn a_library_gives_requests_names_of_its_own() {
    let mut desk = Desk::of(load(&[
        ("in/add.rdf", "MESSAGE LINE IS 'in'; END DEFINITION;"),
        ("out/add.rdf", "MESSAGE LINE IS 'out'; END DEFINITION;"),
        ("f.flg", "TEXT (1,1) 'f';"),
        (
            "stock.ldf",
            "REQUESTS ARE IN.ADD WITH NAME RECEIVE, CDD$TOP.OUT.ADD WITH NAME SHIP;
            FORM IS F; FILE IS 'STOCK.RLB'; END DEFINITION;",
        ),
    ]));
    let messages = ["receive", "SHIP", "in.add"].map(|name| desk.call(name, "").message());
    assert_eq!(messages, ["in", "out", "in"]);
    let missing = |name| desk.application.request(name).unwrap_err();
    assert_eq!(missing("add"), RequestNotFound::Ambiguous("ADD".into()));
    assert_eq!(missing("shipp").to_string(), "there is no request \"shipp\"; did you mean SHIP?");
}

#[test]
fn the_qualifiers_of_a_heading_may_hold_blanks() {
    for qualifier in [r#"/AUDIT=("one", "two")"#, r#"/AUDIT = "one""#, "/LIST=A.LIS/LOG"] {
        let procedure = format!(
            "REPLACE REQUEST {qualifier} FIRST\nRING BELL 2; END DEFINITION;
            CREATE {qualifier} LIBRARY ALL\nREQUEST IS FIRST; END DEFINITION;"
        );
        let mut desk = Desk::of(load(&[("build.rdf", &procedure)]));
        assert_eq!(desk.call("FIRST", "").events(), ["Bell(2)", "NORMAL"], "{qualifier}");
    }
}

#[test]
fn a_command_procedure_is_read_as_it_stands() {
    let procedure = "$ WRITE SYS$OUTPUT \"Don't stop -
        here # now
$ RDU ! the operator's tool
SET DEFAULT CDD$TOP.STOCK
REPLACE REQUEST/LOG -
    FIRST
RING BELL 2; END DEFINITION;
CREATE LIBRARY ALL
REQUEST IS FIRST WITH NAME ONE; END DEFINITION;
EXIT
$ SAY := it's done";
    for name in ["build.rdf", "build.ldf"] {
        assert_eq!(
            Desk::of(load(&[(name, procedure)])).call("ONE", "").events(),
            ["Bell(2)", "NORMAL"]
        );
    }
}
