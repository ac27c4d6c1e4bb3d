//! The examples of the TDMS Reference Manual's chapter 3, in its order and with a boatyard's names.
//! Those of FILE IS, END DEFINITION and %INCLUDE need RDU, and are among its tests.

use goldkey_termdb::Video;

use crate::desk::{Desk, load, table};

const FILES: [(&str, &str); 7] = [
    (
        "boat_form.flg",
        "FIELD NAME=BOAT (1,1) PICTURE=8'X' DEFAULT='boat';
        FIELD NAME=BERTH (2,1) PICTURE=8'X' DEFAULT='berth';
        FIELD NAME=FLAG (3,1) PICTURE=8'X' DEFAULT='flag' BOLD BLINK;",
    ),
    (
        "lists.flg",
        "FIELD NAME=CREW (1,1) PICTURE='X' INDEX=(1,2):(1,3):(1,4):(1,5);
        SCROLL BEGIN_WITH=2 END_WITH=6; FIELD NAME=TIDE (2,1) PICTURE='X' INDEX=(2,2):(2,3):(2,4);",
    ),
    ("north/sign.flg", "TEXT (1,1) 'North'; FIELD NAME=BOAT (1,7) PICTURE=4'X';"),
    (
        "south/sign.flg",
        "TEXT (1,1) 'South'; FIELD NAME=BERTH (1,7) PICTURE=4'X' RESPONSE_REQUIRED;",
    ),
    (
        "records.ddl",
        "DEFINE RECORD HULL. BOAT DATATYPE TEXT 8 INITIAL_VALUE 'Swift'.
        BERTH DATATYPE TEXT 8 INITIAL_VALUE 'B7'. KIND DATATYPE TEXT 8. END HULL RECORD.
        DEFINE RECORD SPARE. KIND DATATYPE TEXT 8. END SPARE RECORD.
        DEFINE RECORD LOG. WATCH STRUCTURE. HANDS DATATYPE TEXT 1 ARRAY 5. END WATCH STRUCTURE.
        TIDES DATATYPE TEXT 1 ARRAY 5 4. END LOG RECORD.",
    ),
    (
        "north/dues.ddl",
        "DEFINE RECORD DUES. OWED DATATYPE TEXT 1 INITIAL_VALUE 'n'. END DUES RECORD.",
    ),
    (
        "south/dues.ddl",
        "DEFINE RECORD DUES. OWED DATATYPE TEXT 1 INITIAL_VALUE 's'. END DUES RECORD.",
    ),
];

const HEADER: &str = "FORM IS BOAT_FORM; RECORD IS HULL;";
const EARLIER: &str =
    "DISPLAY FORM BOAT_FORM; OUTPUT 'old' TO (BOAT, BERTH, FLAG); REVERSE FIELD BOAT;";

/// With a request for each text, named Q1, Q2 and so on.
fn desk(texts: &[&str]) -> Desk {
    let request = |(n, text)| (format!("q{n}.rdf"), format!("{text} END DEFINITION;"));
    let requests = Vec::from_iter((1..).zip(texts).map(request));
    let requests = requests.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    Desk::of(load(&Vec::from_iter(FILES.into_iter().chain(requests))))
}

/// The lines, each with the video of its first column, and then any message.
fn seen(desk: &Desk) -> String {
    let marks =
        [(Video::BOLD, '*'), (Video::BLINK, '!'), (Video::REVERSE, '#'), (Video::UNDERLINE, '_')];
    let marked = |(line, text): (u16, String)| {
        let marks = marks.iter().filter(|(video, _)| desk.video(line, 1).contains(*video));
        text + &String::from_iter(marks.map(|(_, mark)| mark))
    };
    let lines = Vec::from_iter((1..).zip(desk.lines()).map(marked)).join("/");
    format!("{lines} {}", desk.message()).trim_end().into()
}

/// Each row is a body, and what is seen once it has followed `before`.
#[track_caller]
fn show(before: &str, rows: &[(&str, &str)]) {
    table(rows, |&(body, expected)| {
        let mut desk = desk(&[&format!("{HEADER} {before}"), &format!("{HEADER} {body}")]);
        (seen(desk.call("Q1", "{}").call("Q2", "{}")), expected.to_owned())
    });
}

#[track_caller]
fn show_afresh(rows: &[(&str, &str)]) {
    for (body, expected) in rows {
        show(EARLIER, &[(&format!("DISPLAY FORM BOAT_FORM; {body}"), expected)]);
    }
}

/// The status, and each value that the records hold.
fn values(desk: &mut Desk) -> String {
    let outcome = desk.outcome().replace(['"', '{', '}'], "");
    outcome.replace("BOAT:", "").replace("BERTH:", "").replace("KIND:", "")
}

#[test]
fn video() {
    show_afresh(&[
        ("NO BLINK FIELD FLAG;", "boat/berth/flag*"),
        ("BLINK FIELD BOAT, BERTH, FLAG;", "boat!/berth!/flag*!"),
        ("BLINK FIELD %ALL;", "boat!/berth!/flag*!"),
        ("BOLD FIELD BOAT, BERTH, FLAG;", "boat*/berth*/flag*!"),
        ("NO BOLD FIELD FLAG;", "boat/berth/flag!"),
        ("BOLD FIELD %ALL;", "boat*/berth*/flag*!"),
        ("REVERSE FIELD BERTH;", "boat/berth#/flag*!"),
        ("UNDERLINE FIELD BOAT, FLAG, BERTH;", "boat_/berth_/flag*!_"),
        ("UNDERLINE FIELD %ALL;", "boat_/berth_/flag*!_"),
    ]);
}

#[test]
fn what_is_kept_from_the_call_before() {
    show(
        EARLIER,
        &[
            ("CLEAR SCREEN;", ""),
            ("NO CLEAR SCREEN;", "old#/old/old*!"),
            ("USE FORM BOAT_FORM; DEFAULT FIELD BOAT;", "boat#/old/old*!"),
            ("USE FORM BOAT_FORM; NO DEFAULT FIELD BOAT, BERTH, FLAG;", "old#/old/old*!"),
            ("USE FORM BOAT_FORM; RESET FIELD BOAT, BERTH, FLAG;", "old/old/old*!"),
            ("USE FORM BOAT_FORM; OUTPUT BOAT TO BOAT;", "Swift#/old/old*!"),
            ("CLEAR SCREEN; USE FORM BOAT_FORM WITH OFFSET 2;", "//old#/old/old*!"),
            ("CLEAR SCREEN; DISPLAY FORM BOAT_FORM WITH OFFSET 2;", "//boat/berth/flag*!"),
        ],
    );
    show("", &[("USE FORM BOAT_FORM WITH OFFSET 2;", "//boat/berth/flag*!")]);
}

#[test]
fn a_control_field_that_the_request_clears() {
    let mut desk = desk(&["FORM IS CDD$TOP.NORTH.SIGN; FORM IS CDD$TOP.BOAT_FORM;
        RECORD IS CDD$TOP.HULL; RECORD IS CDD$TOP.NORTH.DUES;
        CLEAR SCREEN;
        CONTROL FIELD IS KIND
            \"FIRST\": DISPLAY FORM SIGN; RETURN \" \" TO KIND; WAIT;
            NOMATCH: DISPLAY FORM BOAT_FORM; INPUT BOAT TO BOAT; INPUT BERTH TO BERTH;
        END CONTROL FIELD;"]);
    assert_eq!(seen(desk.call("Q1", r#"{"KIND":"FIRST"}"#)), "North");
    assert_eq!(values(desk.press("<RETURN>")), "NORMAL Swift,B7, OWED:n");
    assert_eq!(values(desk.call("Q1", "{}").press("g<TAB>p<RETURN>")), "NORMAL goat,perth, OWED:n");
}

#[test]
fn control_fields_that_nest_conflict_or_choose_the_form() {
    let nested = "DISPLAY FORM BOAT_FORM; CONTROL FIELD IS KIND
        'M': OUTPUT 'Motor' TO BOAT;
        'S': OUTPUT 'Sail' TO BOAT;
            CONTROL FIELD IS BERTH 'K': OUTPUT 'Keel' TO BERTH; NOMATCH: OUTPUT 'Flat' TO BERTH;
            END CONTROL FIELD;
        END CONTROL FIELD;";
    let conflicting = "DISPLAY FORM BOAT_FORM;
        CONTROL FIELD IS KIND 'M': OUTPUT 'One' TO BOAT; END CONTROL FIELD;
        CONTROL FIELD IS BERTH 'K': OUTPUT 'Two' TO BOAT; END CONTROL FIELD;";
    let choosing = "FORMS ARE NORTH.SIGN, SOUTH.SIGN WITH NAME OTHER; CONTROL FIELD IS KIND
        'N': USE FORM SIGN; INPUT BOAT TO BOAT;
        'S': USE FORM OTHER; INPUT BERTH TO BERTH;
        END CONTROL FIELD;";
    let rows = [
        (nested, "m", "K", "Motor/berth/flag*!"),
        (nested, "S", "k", "Sail/Keel/flag*!"),
        (nested, "S", "x", "Sail/Flat/flag*!"),
        (conflicting, "M", "K", "Two/berth/flag*!"),
        (choosing, "N", "", "North"),
        (choosing, "S", "", "South"),
    ];
    table(&rows, |&(body, kind, berth, expected)| {
        let record = format!(r#"{{"KIND":"{kind}","BERTH":"{berth}"}}"#);
        (seen(desk(&[&format!("{HEADER} {body}")]).call("Q1", &record)), expected.to_owned())
    });
}

#[test]
fn names_of_forms_records_and_requests() {
    let dues =
        "RECORD IS CDD$TOP.NORTH.DUES WITH NAME UP; RECORD IS CDD$TOP.SOUTH.DUES WITH NAME DOWN;";
    let signs =
        "FORM IS CDD$TOP.NORTH.SIGN WITH NAME UP; FORM IS CDD$TOP.SOUTH.SIGN WITH NAME DOWN;";
    let rows = [
        ("FORM IS NORTH.SIGN WITH NAME SHORT; DISPLAY FORM SHORT;".into(), "North"),
        (format!("{signs} DESCRIPTION\n/* Two signs,\none name */; DISPLAY FORM DOWN;"), "South"),
        (format!("{dues} MESSAGE LINE IS DOWN.OWED;"), " s"),
        ("RECORDS ARE LOG, SPARE, HULL; MESSAGE LINE IS BOAT;".into(), " Swift"),
    ];
    table(&rows, |(text, expected)| (seen(desk(&[text]).call("Q1", "{}")), expected.to_string()));

    let library = "REQUEST IS NORTH.HAIL WITH NAME UP; REQUEST IS SOUTH.HAIL WITH NAME DOWN;
        FILE IS \"HAILS.RLB\"; END DEFINITION;";
    let mut desk = Desk::of(load(&[
        ("north/hail.rdf", "MESSAGE LINE IS 'Ahoy'; END DEFINITION;"),
        ("south/hail.rdf", "MESSAGE LINE IS 'Avast'; END DEFINITION;"),
        ("all.ldf", library),
    ]));
    assert_eq!(desk.call("DOWN", "{}").message(), "Avast");
    assert!(desk.application.library("HAILS.RLB").unwrap().request_names().eq(["DOWN", "UP"]));
}

#[test]
fn output_and_the_message_line() {
    show_afresh(&[
        ("MESSAGE LINE IS \"Gates shut at 5 p.m.\";", "boat/berth/flag*! Gates shut at 5 p.m."),
        (r#"OUTPUT 'a"b''c' TO BOAT, "a'b""c" TO BERTH;"#, r#"a"b'c/a'b"c/flag*!"#),
        ("OUTPUT BOAT TO BOAT WITH UNDERLINE;", "Swift_/berth/flag*!"),
        ("OUTPUT BOAT TO BOAT, BERTH TO (BERTH, FLAG);", "Swift/B7/B7*!"),
        ("OUTPUT BERTH TO BOAT, BOAT TO BERTH, BOAT TO FLAG;", "B7/Swift/Swift*!"),
        ("OUTPUT \"WRONG\" TO (BOAT, BERTH, FLAG);", "WRONG/WRONG/WRONG*!"),
        ("OUTPUT HULL.BOAT TO BERTH;", "boat/Swift/flag*!"),
        ("OUTPUT %ALL; DESCRIPTION /*shows them all\n(BOAT, BERTH)*/;", "Swift/B7/flag*!"),
    ]);
    let log = r#"{"WATCH":{"HANDS":["a","b","c","d","e"]},"TIDES":[[],[],[],[],["","","","t"]]}"#;
    let ends = "OUTPUT WATCH.HANDS[1] TO CREW[1], WATCH.HANDS[5] TO CREW[5];
        INPUT CREW[1] TO HANDS[1], CREW[5] TO HANDS[5];";
    let bodies =
        ["OUTPUT LOG.HANDS[3 TO 5] TO CREW[1 TO 3];", "OUTPUT TIDES[5,4] TO TIDE[5,4];", ends];
    let texts =
        bodies.map(|body| format!("FORM IS LISTS; RECORD IS LOG; DISPLAY FORM LISTS; {body}"));
    let mut desk = desk(&texts.each_ref().map(String::as_str));
    assert_eq!(seen(desk.call("Q1", log)), "cde");
    assert_eq!(seen(desk.call("Q2", log)), "/////   t");
    assert_eq!(seen(desk.call("Q3", log)), "a   e");
    assert_eq!(desk.press("<TAB>z<RETURN>").record()["WATCH"]["HANDS"][4], "z");
}

#[test]
fn input_return_program_keys_and_wait() {
    let cancel = "INPUT %ALL; PROGRAM KEY IS GOLD \"C\"\nNO CHECK;\nMESSAGE LINE IS \"Dropped\";
        END PROGRAM KEY;";
    let nine = "INPUT %ALL; KEYPAD MODE IS APPLICATION; PROGRAM KEY IS KEYPAD \"9\"
        OUTPUT \"Stopped\" TO BERTH\nWITH BOLD,BLINK; RETURN \"Stop\" TO HULL.KIND; END PROGRAM KEY;";
    let rows = [
        ("INPUT BOAT TO HULL.KIND;", "c<RETURN>", "NORMAL Swift,B7,coat"),
        (
            "RECORD IS SPARE; INPUT BOAT TO SPARE.KIND, BERTH TO BERTH, FLAG TO BOAT;",
            "<TAB><TAB>s<RETURN>",
            "NORMAL slag,berth, boat",
        ),
        ("INPUT %ALL;", "m<RETURN>", "NORMAL moat,berth,"),
        (cancel, "m<GOLD>c", "PRKNOCHECK Swift,B7,"),
        (nine, "m<KP9>", "PRKCHECK moat,berth,Stop"),
        ("RETURN \"Gone\" TO HULL.KIND;", "", "NORMAL Swift,B7,Gone"),
        ("RETURN BOAT TO BOAT, FLAG TO (BERTH, KIND);", "", "NORMAL boat,flag,flag"),
        ("RETURN %ALL;", "", "NORMAL boat,berth,"),
        ("OUTPUT %ALL; WAIT;", "", ""),
        ("OUTPUT %ALL; WAIT;", "<ENTER>", "NORMAL Swift,B7,"),
    ];
    let after = |body: &str, keys| {
        let mut desk = desk(&[&format!("{HEADER} DISPLAY FORM BOAT_FORM; {body}")]);
        desk.call("Q1", "{}").press(keys);
        desk
    };
    table(&rows, |&(body, keys, expected)| (values(&mut after(body, keys)), expected.to_owned()));
    assert_eq!(after(cancel, "<GOLD>C").message(), "Dropped");
    assert_eq!(seen(&after(nine, "<KP9>")), "boat/Stopped*!/flag*!");
}

#[test]
fn the_keypad_lights_bells_and_signals() {
    let steps = [
        ("KEYPAD MODE IS APPLICATION;", "keypad"),
        ("KEYPAD IS NUMERIC;", ""),
        ("RING BELL 2;", "Bell(2)"),
        ("RING BELL;", "Bell(1)"),
        ("SIGNAL MODE IS REVERSE; SIGNAL OPERATOR;", "Flash"),
        ("NO SIGNAL OPERATOR;", ""),
        ("SIGNAL IS BELL;", ""),
        ("SIGNAL OPERATOR;", "Bell(1)"),
        ("LIGHT LIST 4;", "4"),
        ("LIGHT LIST 1, 2, 3; NO LIGHT LIST 4;", "123"),
    ];
    let mut desk = desk(&steps.map(|(text, _)| text));
    for (n, (text, expected)) in (1..).zip(steps) {
        let mut found = desk.call(&format!("Q{n}"), "{}").events().concat().replace("NORMAL", "");
        let screen = desk.channel.screen();
        found.extend(('1'..).zip(screen.lights).filter(|(_, on)| *on).map(|(light, _)| light));
        found.extend(screen.application_keypad.then_some("keypad"));
        assert_eq!(found, expected, "{text}");
    }
}
