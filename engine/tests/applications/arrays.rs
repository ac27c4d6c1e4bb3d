//! Array ranges, dependent ranges and scrolled regions.

use goldkey_termdb::Video;
use serde_json::json;

use crate::desk::{Desk, table};

/// Two lines of a list show, with three entries of G on each.
const GRID: &str = "FIELD NAME=I (1,1) PICTURE='X' INDEX=(1,2):(1,3) CLEAR_CHARACTER='.';
    SCROLL BEGIN_WITH=2 END_WITH=3;
    FIELD NAME=G (2,1) PICTURE='X' INDEX=(2,2):(2,3) CLEAR_CHARACTER='.';";
const ARRAYS: &str = "V DATATYPE TEXT 1 ARRAY 3. M DATATYPE TEXT 1 ARRAY 2 3.
    C DATATYPE TEXT 1 COLUMN_MAJOR ARRAY 2 3. Z DATATYPE TEXT 1 ARRAY 0:2.
    S STRUCTURE OCCURS 2. K DATATYPE TEXT 1. W DATATYPE TEXT 1 OCCURS 3. END S STRUCTURE.";
const VALUES: &str = r#"{"V":["a","b","c"], "Z":["0","1","2"],
    "M":[["a","b","c"],["b","e","f"]], "C":[["a","b","c"],["d","e","f"]],
    "S":[{"K":"n","W":["a","b","c"]}, {"K":"y","W":["d","b","f"]}]}"#;

fn grid(body: &str) -> Desk {
    Desk::running(GRID, ARRAYS, &format!("DISPLAY FORM F; {body}"), VALUES)
}

#[track_caller]
fn shows(rows: &[(&str, &str)]) {
    table(rows, |&(body, shown)| (grid(body).lines().join(" "), shown.to_owned()));
}

#[test]
fn subscripts_and_ranges() {
    shows(&[
        ("OUTPUT V TO I;", "abc ... ..."),
        ("OUTPUT V[3] TO I[1], V[1 TO 2] TO I[2:3];", "cab ... ..."),
        ("OUTPUT 'x' TO I[2 TO 3], 'y' TO G;", ".xx yyy yyy"),
        ("OUTPUT M TO G;", "... abc bef"),
        ("OUTPUT C TO G;", "... abc def"),
        ("OUTPUT W TO G;", "... abc dbf"),
        ("OUTPUT V TO G;", "... abc ..."),
        ("OUTPUT M[2, 1 TO 3] TO I, V[1 TO 2] TO G[1 TO 2, 3];", "bef ..a ..b"),
        ("OUTPUT S[2].W[1] TO I[1], S.W[1, 3] TO I[2], K[2] TO I[3];", "dcy ... ..."),
        ("OUTPUT Z[1] TO I[1];", "0.. ... ..."),
    ]);
    let mut desk = grid("INPUT G[2, 2 TO 3] TO V[1 TO 2]; RETURN 'r' TO K;");
    let record = desk.press("x<TAB>y<RETURN>").record();
    assert_eq!(
        json!([record["V"], record["S"][0]["K"], record["S"][1]["K"]]),
        json!([["x", "y", "c"], "r", "r"])
    );
}

#[test]
fn a_control_array_sets_line_and_entry() {
    let rows = [
        ("V[1 TO 3] 'b': OUTPUT '*' TO I[%LINE];", ".*. ... ..."),
        ("V 'b': OUTPUT '*' TO I[%LINE]; NOMATCH: OUTPUT V[%LINE] TO I[%LINE];", "a*c ... ..."),
        ("V[2 TO 3] NOMATCH: OUTPUT V[%LINE] TO I[%LINE - 1];", "bc. ... ..."),
        ("V[%ENTRY = 1 TO 2] 'b': OUTPUT '*' TO G[1, %ENTRY+1];", "... ..* ..."),
        ("V[2] 'b': OUTPUT '*' TO I[1];", "*.. ... ..."),
        ("M[1 TO 2, 1 TO 3] 'b': OUTPUT '*' TO G[%LINE, %ENTRY];", "... .*. *.."),
        ("K[1 TO 2] 'y': OUTPUT W[%LINE, 1 TO 3] TO G[%LINE, 1 TO 3];", "... ... dbf"),
        (
            "K[1 TO 2] 'y': CONTROL FIELD IS W[%LINE, 1 TO 3]
                'b': OUTPUT '*' TO G[%LINE, %ENTRY]; END CONTROL FIELD;",
            "... ... .*.",
        ),
    ];
    table(&rows, |&(control, shown)| {
        let desk = grid(&format!("CONTROL FIELD IS {control} END CONTROL FIELD;"));
        (desk.lines().join(" "), shown.to_owned())
    });
}

#[test]
fn a_control_array_picks_the_entries_to_mark_and_to_type_in() {
    let mut desk = grid(
        "CONTROL FIELD IS V[1 TO 3] 'b': BOLD FIELD I[%LINE]; INPUT I[%LINE] TO V[%LINE];
            NOMATCH: RETURN '-' TO V[%LINE]; END CONTROL FIELD;",
    );
    assert_eq!(
        (desk.video(1, 1), desk.video(1, 2), desk.cursor()),
        (Video::PLAIN, Video::BOLD, (1, 2))
    );
    assert_eq!(desk.press("x<RETURN>").record()["V"], json!(["-", "x", "-"]));
}

/// A field, three lines of a list of seven, and another field.
const LIST: &str = "FIELD NAME=TOP (1,1) PICTURE='X';
    SCROLL BEGIN_WITH=2 END_WITH=4;
    FIELD NAME=N (2,1) PICTURE='X' DISPLAY_ONLY;
    FIELD NAME=P (2,3) PICTURE='X' RESPONSE_REQUIRED; FIELD NAME=Q (2,5) PICTURE='X';
    FIELD NAME=FOOT (5,1) PICTURE='X';";

fn list(inputs: &str) -> Desk {
    let members = "TOP DATATYPE TEXT 1. FOOT DATATYPE TEXT 1. N DATATYPE TEXT 1 OCCURS 7.
        P DATATYPE TEXT 1 OCCURS 7. Q DATATYPE TEXT 1 OCCURS 7.";
    let first = format!("DISPLAY FORM F; OUTPUT N TO N; {inputs}");
    let mut desk = Desk::new(LIST, members, &[&first, "USE FORM F; WAIT;"]);
    desk.call("Q1", r#"{"N":[1,2,3,4,5,6,7]}"#);
    desk
}

fn numbers(desk: &Desk) -> String {
    (2..=4).filter_map(|line| desk.line(line).chars().next()).collect()
}

/// Each row is the keys, the lines that then show, the cursor and the message.
#[track_caller]
fn scrolls(inputs: &str, rows: &[(&str, &str, (u16, u16), &str)]) {
    table(rows, |&(keys, shown, cursor, message)| {
        let mut desk = list(inputs);
        desk.press(keys);
        ((numbers(&desk), desk.cursor(), desk.message()), (shown.into(), cursor, message.into()))
    });
}

#[test]
fn a_region_scrolls_to_keep_the_cursor_in_view() {
    scrolls(
        "INPUT %ALL;",
        &[
            ("<TAB><TAB><TAB>", "123", (3, 3), ""),
            ("<TAB><TAB><DOWN><DOWN><DOWN>", "234", (4, 5), ""),
            ("<TAB><DOWN><DOWN><DOWN><UP><UP><BACKSPACE>", "123", (2, 5), ""),
            ("<TAB><UP>", "123", (2, 3), "Top of the list"),
            ("<TAB><NEXT-SCREEN>", "456", (2, 3), ""),
            ("<TAB><CTRL-N><CTRL-N><DOWN>", "567", (4, 3), "End of the list"),
            ("<TAB><CTRL-N><CTRL-N><PREV-SCREEN>", "234", (4, 3), ""),
            ("<TAB><CTRL-N><CTRL-N><TAB><TAB>", "567", (5, 1), ""),
            ("<TAB><CTRL-N><GOLD><UP>", "456", (1, 1), ""),
            ("<TAB><GOLD><DOWN>", "123", (5, 1), ""),
            ("<TAB><GOLD><DOWN><BACKSPACE>", "567", (4, 5), ""),
            (
                "<TAB><TAB><CTRL-N><CTRL-N>q<CTRL-P><CTRL-P><RETURN>",
                "567",
                (4, 3),
                "Input required",
            ),
        ],
    );
}

#[test]
fn a_region_with_no_input_scrolls_too() {
    scrolls(
        "WAIT;",
        &[
            ("<DOWN>", "234", (4, 1), ""),
            ("<DOWN><DOWN><UP>", "234", (2, 1), ""),
            ("<CTRL-N><CTRL-N><DOWN>", "567", (4, 1), "End of the list"),
            ("x", "123", (2, 1), "There is nothing to type here"),
        ],
    );
    scrolls(
        "INPUT TOP TO TOP, FOOT TO FOOT;",
        &[
            ("<TAB><DOWN><TAB>", "234", (5, 1), ""),
            ("<TAB><DOWN><TAB><BACKSPACE>", "234", (2, 1), ""),
            ("<TAB><DOWN><BACKSPACE>", "234", (1, 1), ""),
        ],
    );
    scrolls(
        "INPUT Q[6] TO Q[6];",
        &[("", "456", (4, 5), ""), ("<UP><UP><UP><TAB>", "456", (4, 5), "")],
    );
}

#[test]
fn lines_that_have_scrolled_away_are_returned_and_kept() {
    let mut desk = list("INPUT %ALL;");
    let record = desk.press("<TAB>a<CTRL-N><CTRL-N>z<RETURN>").record();
    assert_eq!(record["P"], json!(["a", "", "", "", "", "", "z"]));
    assert_eq!(desk.call("Q2", "{}").line(4), "7 z");
    assert_eq!(desk.press("<CTRL-P><CTRL-P>").line(2), "1 a");
}
