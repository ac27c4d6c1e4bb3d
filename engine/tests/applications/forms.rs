//! The statements of a form.

use goldkey_termdb::{LineSize, Video};

use crate::desk::{Desk, load, table};

fn shown(form: &str) -> Desk {
    Desk::running(form, "A DATATYPE TEXT 9.", "DISPLAY FORM F; WAIT;", "{}")
}

#[test]
fn a_layout_is_drawn_as_it_looks_and_fields_take_its_blanks() {
    let form = "LAYOUT
        |+-- Part ---+-------+
        || Code ____ | __/__ |
        |+-----------+-------+
        | A-1 + B | C  ___
        FIELD NAME=CODE UPPERCASE;
        FIELD NAME=BIN PICTURE='99/99';
        FIELD NAME=NOTE;";
    let members = "CODE DATATYPE TEXT 4. BIN DATATYPE WORD. NOTE DATATYPE TEXT 3.";
    let mut desk = Desk::running(form, members, "DISPLAY FORM F; INPUT %ALL;", "{}");
    assert_eq!(desk.cursor(), (2, 8));
    desk.press("vt52<TAB>0102<TAB>new<RETURN>");
    assert_eq!(
        desk.lines(),
        [
            "┌── Part ───┬───────┐",
            "│ Code VT52 │ 01/02 │",
            "└───────────┴───────┘",
            " A-1 + B | C  new"
        ]
    );
    assert_eq!(desk.outcome(), r#"NORMAL {"CODE":"VT52","BIN":102,"NOTE":"new"}"#);
}

#[test]
fn background_statements() {
    let rows: &[(&str, &[&str])] = &[
        ("TEXT (2,3) 'it''s' & 2'!';", &["", "  it's!!"]),
        ("text (1,1) 'lqk' character_set=rule;", &["┌─┐"]),
        ("FORM CHARACTER_SET=UK; TEXT (1,1) '#'; TEXT (1,2) '#' CHARACTER_SET=US;", &["£#"]),
        ("DRAW (1,1):(1,3);", &["───"]),
        ("DRAW (1,1):(3,5); DRAW (1,3):(3,3);", &["┌─┬─┐", "│ │ │", "└─┴─┘"]),
        ("LAYOUT (2,3)\n|a\n|\n|\tb\n;", &["", "  a", "", "         b"]),
        ("LAYOUT\n|日本 _\nFIELD NAME=A DEFAULT='x';", &["日本 x"]),
        (
            "LAYOUT\n|__ __\nFIELD NAME=A DEFAULT='a'; FIELD NAME=B (1,1) PICTURE='XX' DEFAULT='b';",
            &["b  a"],
        ),
        (
            "LAYOUT\n|_ _\n|_\nFIELD NAME=A OCCURS=2 DEFAULT='a'; FIELD NAME=B DEFAULT='b';",
            &["a b", "a"],
        ),
        ("SCROLL BEGIN_WITH=1 END_WITH=2; TEXT (1,1) '>';", &[">", ">"]),
        ("FIELD NAME=D (1,1) DATE_FIELD=5 DISPLAY_ONLY;", &["09-MAR-2026"]),
        ("FIELD NAME=T (1,1) TIME_FIELD=1 DISPLAY_ONLY;", &["14:05:06"]),
        (
            "FORM NAME='F'; TEXT (1,1) 'a'; NAMED_DATA INDEX=1 NAME='N' DATA='x'; END_OF_FORM NAME='F';",
            &["a"],
        ),
    ];
    table(rows, |&(form, lines)| (shown(form).lines().join("\n"), lines.join("\n")));
}

#[test]
fn video_comes_from_the_statement_the_defaults_and_video_areas() {
    let desk = shown(
        "TEXT (1,1) 'a' BOLD BLINKING;
        ATTRIBUTE_DEFAULTS TEXT REVERSE FIELD UNDERLINE;
        TEXT (1,2) 'b'; TEXT (1,3) 'c' NOREVERSE;
        FIELD NAME=A (1,4) PICTURE='X' BOLD;
        VIDEO (1,2):(2,2) BOLD;",
    );
    let videos = [(1, 1), (1, 2), (1, 3), (1, 4), (2, 2)].map(|(l, c)| desk.video(l, c));
    let [bold, plain] = [Video::BOLD, Video::PLAIN];
    assert_eq!(
        videos,
        [bold | Video::BLINK, bold | Video::REVERSE, plain, bold | Video::UNDERLINE, bold]
    );
}

#[test]
fn highlight_follows_the_cursor() {
    let form = "FORM HIGHLIGHT=BOLD:REVERSE; FIELD NAME=A (1,1) PICTURE='X' OCCURS=2 UNDERLINE;";
    let mut desk =
        Desk::running(form, "A DATATYPE TEXT 1 OCCURS 2.", "USE FORM F; INPUT %ALL;", "{}");
    let lit = Video::BOLD | Video::REVERSE;
    assert_eq!([desk.video(1, 1), desk.video(2, 1)], [lit, Video::UNDERLINE]);
    desk.press("<TAB>");
    assert_eq!([desk.video(1, 1), desk.video(2, 1)], [Video::UNDERLINE, lit]);
    assert_eq!(desk.press("<RETURN>").video(2, 1), Video::UNDERLINE);
}

#[test]
fn width_background_and_line_sizes() {
    let desk = shown(
        "FORM WIDTH=132 BACKGROUND=WHITE DBLSIZ=1 DBLWID=3;
        FIELD NAME=A (1,1) PICTURE='X' DEFAULT='a'; TEXT (1,2) 'b'; TEXT (4,132) 'z';",
    );
    let screen = desk.channel.screen();
    assert_eq!((screen.size().columns, screen.light_background), (132, Some(true)));
    assert_eq!(
        [0, 1, 2, 3].map(|row| screen.line_size(row)),
        [LineSize::DoubleTop, LineSize::DoubleBottom, LineSize::DoubleWidth, LineSize::Single]
    );
    assert_eq!(desk.lines()[..2], ["ab", "ab"]);
    assert_eq!(desk.line(4).len(), 132);
}

#[test]
fn a_form_clears_only_its_area() {
    let rows: &[(&str, &[&str])] = &[
        ("", &["1111", " x", "3333"]),
        ("FORM AREA_TO_CLEAR=2:23;", &["1111", " x"]),
        ("FORM AREA_TO_CLEAR=0:0;", &["1111", "2x22", "3333"]),
        ("FORM WIDTH=CURRENT;", &["1111", " x", "3333"]),
        ("FORM WIDTH=132;", &["", " x"]),
    ];
    table(rows, |&(heading, lines)| {
        let mut desk = Desk::of(load(&[
            ("under.flg", "LAYOUT\n|1111\n|2222\n|3333\n"),
            ("over.flg", &format!("{heading} TEXT (2,2) 'x';")),
            ("a.rdf", "FORM IS UNDER; DISPLAY FORM UNDER; END DEFINITION;"),
            ("b.rdf", "FORM IS OVER; DISPLAY FORM OVER; END DEFINITION;"),
        ]));
        (desk.call("A", "").call("B", "").lines().join("\n"), lines.join("\n"))
    });
}

#[test]
fn fields_are_visited_in_reading_order_unless_order_says_otherwise() {
    let fields = "ATTRIBUTE_DEFAULTS FIELD AUTOTAB;
        FIELD NAME=C (1,4) PICTURE='9'; FIELD NAME=B (1,3) PICTURE='9';
        FIELD NAME=A (1,1) PICTURE='9' INDEX=(1,2);";
    let members = "A DATATYPE BYTE OCCURS 2. B DATATYPE BYTE. C DATATYPE BYTE.";
    let rows = [
        ("", "1234"),
        ("ORDER NAME=C NAME=A;", "2341"),
        ("ORDER NAME='C'; ORDER NAME='B';", "3421"),
        ("ORDER BEGIN_WITH=4 NAME=A(1);", "4123"),
    ];
    table(&rows, |&(order, typed)| {
        let form = format!("{fields} {order}");
        let mut desk = Desk::running(&form, members, "DISPLAY FORM F; INPUT %ALL;", "{}");
        (desk.press("1234").line(1), typed.to_owned())
    });
}

#[test]
fn an_indexed_field_is_written_in_any_of_three_ways() {
    let rows = [
        "FIELD NAME=A (1,1) PICTURE='X' OCCURS=2;",
        "FIELD NAME=A (1,1) PICTURE='X' INDEX=(2,1);",
        "FIELD NAME=A (1,1) PICTURE='X' INDEX=1; FIELD NAME=A (2,1) PICTURE='X' INDEX=2;",
    ];
    table(&rows, |form| {
        let body = "DISPLAY FORM F; OUTPUT A TO A; INPUT A TO A;";
        let mut desk =
            Desk::running(form, "A DATATYPE TEXT 1 OCCURS 2.", body, r#"{"A":["a","b"]}"#);
        desk.press("<TAB>z<RETURN>");
        ((desk.lines().concat(), desk.outcome()), ("az".into(), r#"NORMAL {"A":["a","z"]}"#.into()))
    });
}
