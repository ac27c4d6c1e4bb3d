//! One field: its picture, attributes and validators.

use crate::desk::{Desk, table};

fn desk(field: &str, data_type: &str, body: &str) -> Desk {
    let (form, member) =
        (format!("FIELD NAME=A (1,1) {field};"), format!("A DATATYPE {data_type}."));
    Desk::new(&form, &member, &[&format!("DISPLAY FORM F; {body}")])
}

/// Each row is a field, the keys, and what is then shown. Last is what RETURN stores, as JSON, or
/// else the message that refuses a key.
#[track_caller]
fn typing(data_type: &str, rows: &[(&str, &str, &str, &str)]) {
    table(rows, |&(field, keys, shown, result)| {
        let mut desk = desk(field, data_type, "INPUT A TO A;");
        desk.call("Q1", "{}").press(keys);
        if desk.events().is_empty() {
            desk.press("<RETURN>");
        }
        let found =
            if desk.channel.is_idle() { desk.record()["A"].to_string() } else { desk.message() };
        ((desk.line(1), found), (shown.into(), result.into()))
    });
}

/// Each row is a field, a data type, a value as JSON, and what OUTPUT shows or fails with.
#[track_caller]
fn showing(rows: &[(&str, &str, &str, &str)]) {
    table(rows, |&(field, data_type, value, shown)| {
        let mut desk = desk(field, data_type, "OUTPUT A TO A;");
        let called = desk.try_call("Q1", &format!(r#"{{"A":{value}}}"#));
        (called.map_or_else(|failure| failure.status().into(), |()| desk.line(1)), shown.to_owned())
    });
}

const MONEY: &str = "SIGNED QUADWORD SCALE -2";

#[test]
fn each_picture_character_takes_its_own_class() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE=4'A'", "é b", "é b", r#""é b""#),
            ("PICTURE=4'A'", "a1", "a", "Letter required"),
            ("PICTURE=4'C'", "a 1", "a 1", r#""a 1""#),
            ("PICTURE=4'C'", "a-", "a", "Letter or digit required"),
            ("PICTURE=4'X'", "~ 1ß", "~ 1ß", r#""~ 1ß""#),
            ("PICTURE=4'9'", "1-", "1", "Digit required"),
            ("PICTURE=4'N'", "-1.5", "-1.5", r#""-1.5""#),
            ("PICTURE=4'N'", "1e", "1", "Digit, sign or decimal point required"),
            ("PICTURE=4'N'", "-1-", "-1", "A number has one sign and one decimal point"),
            ("PICTURE=4'N'", "1-2", "1-2", "Not a valid number"),
            ("PICTURE='A9'", "aa", "a", "Digit required"),
            ("PICTURE=2'X'", "abc", "ab", "Field full"),
        ],
    );
}

#[test]
fn markers_are_shown_and_passed_over_but_are_not_data() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE='(999)B999'", "", "(   )", r#""""#),
            ("PICTURE='(999)B999'", "617555", "(617) 555", r#""617555""#),
            ("PICTURE='(999)B999'", "(617) 555", "(617) 555", r#""617555""#),
            ("PICTURE=2'A' '-' & 2'9'", "ab-12", "ab-12", r#""ab12""#),
            ("PICTURE='AA-99'", "a-", "a -", "Letter required"),
        ],
    );
}

#[test]
fn a_wide_character_takes_two_positions() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE=5'X'", "日本a", "日本a", r#""日本a""#),
            ("PICTURE=5'X'", "日本語", "日本", "Field full"),
            ("PICTURE=5'X'", "日本<DELETE>a", "日a", r#""日a""#),
            ("PICTURE=5'X'", "日本<HOME>a", "a 本", r#""a 本""#),
            ("PICTURE=5'X' RIGHT_JUSTIFIED", "日本<DELETE>", "   日", r#""   日""#),
            ("PICTURE='X9'", "日", "", "That character does not fit this field"),
        ],
    );
}

#[test]
fn attributes_shape_what_is_typed() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE=4'X' UPPERCASE", "aéß", "AÉß", r#""AÉß""#),
            ("PICTURE=4'X' RIGHT_JUSTIFIED", "ab", "  ab", r#""  ab""#),
            ("PICTURE=4'X' RIGHT_JUSTIFIED LEFT_JUSTIFIED", "ab", "ab", r#""ab""#),
            ("PICTURE=4'X' CLEAR_CHARACTER='_'", "ab", "ab__", r#""ab""#),
            ("PICTURE=4'X' NOECHO", "ab", "", r#""ab""#),
            ("PICTURE=4'X' CHARACTER_SET=UK", "#1", "£1", r##""#1""##),
            ("PICTURE=4'9' RIGHT_JUSTIFIED ZERO_FILL", "12", "0012", r#""0012""#),
            ("PICTURE=4'N' RIGHT_JUSTIFIED ZERO_FILL", "-2", "-002", r#""-002""#),
            ("PICTURE=4'9' RIGHT_JUSTIFIED ZERO_FILL SUPPRESS", "012", "  12", r#""0012""#),
            ("PICTURE=4'X' DEFAULT='abc'", "", "abc", r#""abc""#),
            ("PICTURE=4'X' DEFAULT='abc'", "x", "xbc", r#""xbc""#),
            ("PICTURE='99-99' DEFAULT='1234'", "", "12-34", r#""1234""#),
            ("PICTURE='99-99' DEFAULT='12-34'", "", "12-34", r#""1234""#),
        ],
    );
}

#[test]
fn response_required_and_must_fill() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE=3'X' RESPONSE_REQUIRED", "", "", "Input required"),
            ("PICTURE=3'X' RESPONSE_REQUIRED", "  ", "", "Input required"),
            ("PICTURE=3'X' RESPONSE_REQUIRED DEFAULT='a'", "", "a", r#""a""#),
            ("PICTURE=3'9' RESPONSE_REQUIRED", "0", "0", r#""0""#),
            (
                "PICTURE=3'9' RESPONSE_REQUIRED RIGHT_JUSTIFIED ZERO_FILL",
                "0",
                "000",
                "Input required",
            ),
            ("PICTURE=3'X' MUST_FILL", "ab", "ab", "This field must be filled completely"),
            ("PICTURE=3'X' MUST_FILL", "abc", "abc", r#""abc""#),
            ("PICTURE=3'X' MUST_FILL", "", "", r#""""#),
        ],
    );
}

#[test]
fn editing_within_a_field() {
    typing(
        "TEXT 12",
        &[
            ("PICTURE=5'X'", "abc<DELETE>", "ab", r#""ab""#),
            ("PICTURE=5'X'", "abc<LEFT><DELETE>", "ac", r#""ac""#),
            ("PICTURE=5'X'", "abc<HOME><REMOVE>", "bc", r#""bc""#),
            ("PICTURE=5'X'", "abc<HOME><RIGHT>x<END>d", "axcd", r#""axcd""#),
            ("PICTURE=5'X'", "abc<HOME><GOLD><PF3>x", "xabc", r#""xabc""#),
            ("PICTURE=5'X'", "abc<HOME><GOLD><PF3>x<PF3>y", "xybc", r#""xybc""#),
            ("PICTURE=5'X'", "abc<HOME><INSERT>x<INSERT>y", "xybc", r#""xybc""#),
            ("PICTURE=3'X'", "abc<HOME><INSERT>x", "abc", "Field full"),
            ("PICTURE=5'X'", "abc<LINEFEED>x", "x", r#""x""#),
            ("PICTURE=5'X'", "<DELETE>", "", "Nothing to erase"),
            ("PICTURE=5'X'", "<LEFT>", "", "Start of field"),
            ("PICTURE=1'X'", "<RIGHT><RIGHT>", "", "End of field"),
            ("PICTURE='AA99'", "ab12<HOME><REMOVE>", "b 12", r#""b 12""#),
            ("PICTURE=5'X' RIGHT_JUSTIFIED", "abc<LEFT>x", " abxc", r#"" abxc""#),
            ("PICTURE=5'X' RIGHT_JUSTIFIED", "abc<LEFT><PF3>x", "  abx", r#""  abx""#),
            ("PICTURE=5'X' RIGHT_JUSTIFIED", "abc<LEFT><DELETE>", "   ac", r#""   ac""#),
        ],
    );
}

#[test]
fn a_number_is_what_the_screen_shows() {
    typing(
        MONEY,
        &[
            ("PICTURE=3'9'", "", "", "0.00"),
            ("PICTURE=3'9'", "7", "7", "7.00"),
            ("PICTURE=3'9' SCALE=2", "7", "7", "700.00"),
            ("PICTURE=3'9' SCALE=-2", "75", "75", "0.75"),
            ("PICTURE=6'N'", "-1.5", "-1.5", "-1.50"),
            ("PICTURE=6'N'", "15-", "15-", "-15.00"),
            ("PICTURE='999.99'", "5", "5  .", "5.00"),
            ("PICTURE='999.99'", "5.5", "  5.5", "5.50"),
            ("PICTURE='999.99' RIGHT_JUSTIFIED", "125", "  1.25", "1.25"),
            ("PICTURE='999.99' RIGHT_JUSTIFIED", "1.", "   . 1", "Digit required"),
            ("PICTURE='999.99' FIXED_DECIMAL", "12", " 12.", "12.00"),
            ("PICTURE='999.99' FIXED_DECIMAL", ".5", "   .5", "0.50"),
            ("PICTURE='999.99' FIXED_DECIMAL ZERO_FILL", "12.5", "012.50", "12.50"),
            ("PICTURE='999.99' FIXED_DECIMAL", "12.5<DELETE><DELETE>3", "123.", "123.00"),
            ("PICTURE='9,999.99' FIXED_DECIMAL", "1,234.56", "1,234.56", "1234.56"),
            ("PICTURE='NNN.NN' FIXED_DECIMAL", "-2.5", " -2.5", "-2.50"),
            ("PICTURE='NNN.NN' FIXED_DECIMAL", "12.5-", " 12.5-", "-12.50"),
            ("PICTURE='NNN.NN' RIGHT_JUSTIFIED", "125-", " 12.5-", "-12.50"),
            ("PICTURE='999.99' FIXED_DECIMAL DEFAULT=2.5", "", "  2.50", "2.50"),
            ("PICTURE=3'9'", "1<RIGHT>2", "1 2", "Not a valid number"),
        ],
    );
}

#[test]
fn what_the_record_cannot_hold_is_refused_to_the_operator() {
    let inexact = "This cannot be stored: the value has more decimal places than the field holds";
    typing(MONEY, &[("PICTURE=6'N'", "1.005", "1.005", inexact)]);
}

#[test]
fn range_choice_and_size_validators() {
    typing(
        MONEY,
        &[
            ("PICTURE=3'9' RANGE=1:5,10:", "5", "5", "5.00"),
            ("PICTURE=3'9' RANGE=1:5,10:", "999", "999", "999.00"),
            ("PICTURE=3'9' RANGE=1:5,10:", "6", "6", "Must be from 1 to 5, or 10 or more"),
            ("PICTURE=3'9' RANGE=1:5", "", "", "0.00"),
            ("PICTURE='NN.NN' RANGE=-1.5:1.5", "-1.51", "-1.51", "Must be from -1.5 to 1.5"),
            ("PICTURE=2'9' CHOICE=1,12", "01", "1", "1.00"),
            ("PICTURE=3'9' SIZE=UNSIGNED_BYTE", "255", "255", "255.00"),
            (
                "PICTURE=3'9' SIZE=UNSIGNED_BYTE",
                "256",
                "256",
                "Must be a whole number from 0 to 255",
            ),
            ("PICTURE=4'N' SIZE=SIGNED_BYTE", "-128", "-128", "-128.00"),
            ("PICTURE='9.99' SIZE=UNSIGNED_BYTE", "256", "2.56", "Must be from 0.00 to 2.55"),
        ],
    );
    typing(
        "TEXT 12",
        &[
            ("PICTURE=1'A' RANGE='A':'F'", "F", "F", r#""F""#),
            ("PICTURE=1'A' RANGE='A':'F'", "G", "G", "Must be from A to F"),
            ("PICTURE=4'A' CHOICE='Red','Rose'", "RED", "Red", r#""Red""#),
            ("PICTURE=4'A' CHOICE='Red','Rose'", "Re", "Re", "Must be one of: Red, Rose"),
            ("PICTURE=4'A' CHOICE='Red' EXACT_CASE", "RED", "RED", "Must be one of: Red"),
            ("PICTURE=4'A' CHOICE='Red','Rose' ABBREVIATE=1", "ro", "Rose", r#""Rose""#),
            (
                "PICTURE=4'A' CHOICE='Red','Rose' ABBREVIATE=1",
                "r",
                "r",
                "Must be one of: Red, Rose",
            ),
            ("PICTURE=4'A' CHOICE='R*ed','Ros*e' ABBREVIATE='*'", "r", "Red", r#""Red""#),
            (
                "PICTURE=4'A' CHOICE='R*ed','Ros*e' ABBREVIATE='*'",
                "ro",
                "ro",
                "Must be one of: Red, Rose",
            ),
        ],
    );
}

#[test]
fn check_digits() {
    const WRONG: &str = "The check digit does not match; check the number";
    typing(
        "TEXT 12",
        &[
            ("PICTURE=11'9' CHECK_DIGIT=10", "79927398713", "79927398713", r#""79927398713""#),
            ("PICTURE=11'9' CHECK_DIGIT=10", "79927398710", "79927398710", WRONG),
            // 1×6 + 2×5 + 3×4 + 4×3 + 5×2 + 5 = 55
            ("PICTURE=6'9' CHECK_DIGIT=11", "123455", "123455", r#""123455""#),
            ("PICTURE=6'9' CHECK_DIGIT=11", "213455", "213455", WRONG),
        ],
    );
}

#[test]
fn dates_and_times_are_typed_in_every_format() {
    const DAY: &str = r#""1987-09-05T00:00:00""#;
    typing(
        "DATE",
        &[
            ("DATE_FIELD=1", "sep 5,1987", "SEPTEMBER 05, 1987", DAY),
            ("DATE_FIELD=2", "05sep87", "05-SEP-87", DAY),
            ("DATE_FIELD=3", "9/5/87", "09/05/87", DAY),
            ("DATE_FIELD=4", "050987", "05-09-87", DAY),
            ("DATE_FIELD=5", "05-sep-1987", "05-SEP-1987", DAY),
            ("DATE_FIELD='99/99/99'", "090587", "09/05/87", DAY),
            ("DATE_FIELD='YYYY-MM-DD'", "1987-09-05", "1987-09-05", DAY),
            ("DATE_FIELD=4", "010175", "01-01-75", r#""2075-01-01T00:00:00""#),
            ("DATE_FIELD=5", "", "  -   -", "null"),
            (
                "DATE_FIELD=5",
                "31apr2026",
                "31-APR-2026",
                "Not a valid date; type it as DD-MMM-YYYY",
            ),
            ("DATE_FIELD=5 DEFAULT=CURRENT", "", "09-MAR-2026", r#""2026-03-09T00:00:00""#),
            ("DATE_FIELD=5 DEFAULT='5-SEP-1987'", "", "05-SEP-1987", DAY),
            ("DATE_FIELD=3 RANGE='01/01/90':", "123189", "12/31/89", "Must be 01/01/90 or more"),
            ("TIME_FIELD=1", "235958", "23:59:58", r#""2026-03-09T23:59:58""#),
            ("TIME_FIELD=2", "1230a", "12:30 AM", r#""2026-03-09T00:30:00""#),
            ("TIME_FIELD='HH:MM'", "2460", "24:60", "Not a valid time; type it as HH:MM"),
        ],
    );
}

#[test]
fn a_date_or_time_that_is_typed_short_is_stored_as_text_in_full() {
    typing(
        "TEXT 9",
        &[
            ("DATE_FIELD=3", "9/5/87", "09/05/87", r#""090587""#),
            ("DATE_FIELD='YYYY-MM-DD'", "87-9-5", "1987-09-05", r#""19870905""#),
            ("DATE_FIELD=5", "5-sep-87", "05-SEP-1987", r#""05SEP1987""#),
            ("TIME_FIELD=1", "9:5", "09:05:00", r#""090500""#),
        ],
    );
}

#[test]
fn a_date_field_and_a_time_field_share_a_record_field() {
    let form = "FIELD NAME=D (1,1) DATE_FIELD=2; FIELD NAME=T (2,1) TIME_FIELD='HH:MM';";
    let body = "DISPLAY FORM F; OUTPUT W TO (D, T); INPUT D TO W, T TO W;";
    let old = r#"{"W":"1901-02-03T04:05:06"}"#;
    table(
        &[("", "1901-02-03T04:05:06"), ("09<TAB>23", "2001-02-09T23:05:00")],
        |&(keys, expected)| {
            let mut desk = Desk::running(form, "W DATATYPE DATE.", body, old);
            (desk.press(keys).press("<RETURN>").record()["W"].clone(), expected.into())
        },
    );
}

#[test]
fn values_are_shown_by_the_picture() {
    let when = r#""1987-09-05T15:04:05""#;
    showing(&[
        ("PICTURE=5'X'", "VARYING STRING 5", r#""ab""#, "ab"),
        ("PICTURE=5'X' RIGHT_JUSTIFIED", "TEXT 5", r#""ab""#, "   ab"),
        ("PICTURE=8'X'", MONEY, "-1.5", "-1.50"),
        ("PICTURE=9'X'", "F_FLOATING", "-1234.5", "-1.23E+03"),
        ("PICTURE=5'9'", "WORD", "42", "42"),
        ("PICTURE=5'9' RIGHT_JUSTIFIED ZERO_FILL", "WORD", "42", "00042"),
        ("PICTURE=5'9' MUST_FILL", "WORD", "42", "00042"),
        ("PICTURE=3'9' SCALE=2", "WORD", "4200", "42"),
        ("PICTURE='9,999.99' FIXED_DECIMAL SUPPRESS", MONEY, "0.5", "    0.50"),
        ("PICTURE='9,999.99' RIGHT_JUSTIFIED", MONEY, "1234.5", "1,234.50"),
        ("PICTURE='NNN.NN'", MONEY, "-0.5", " -0.50"),
        ("PICTURE='999N'", "SIGNED BYTE", "-5", "-5"),
        ("PICTURE='99.9'", MONEY, "1.25", " 1.3"),
        ("PICTURE=5'N'", MONEY, "1.25", "1.25"),
        ("DATE_FIELD=1", "DATE", when, "SEPTEMBER 05, 1987"),
        ("TIME_FIELD=2", "DATE", when, "03:04 PM"),
        ("DATE_FIELD=5 DISPLAY_ONLY", "DATE", "null", ""),
    ]);
}

#[test]
fn a_value_that_cannot_be_shown_fails_the_call() {
    showing(&[
        ("PICTURE=2'9'", "WORD", "100", "CONVERR"),
        ("PICTURE=6'9'", "SIGNED WORD", "-1", "CONVERR"),
        ("PICTURE=2'X'", "TEXT 3", r#""abc""#, "CONVERR"),
        ("PICTURE=5'X'", "TEXT 5", r#""\u001b[2J""#, "NONPRICHA"),
    ]);
}

#[test]
fn a_quoted_string_is_data_or_what_an_operator_would_type() {
    table(
        &[
            ("PICTURE='999.99'", "12.50", " 12.50"),
            ("PICTURE='999.99'", "01250", "012.50"),
            ("DATE_FIELD=5", "05-SEP-1987", "05-SEP-1987"),
            ("PICTURE='XX-XX'", "abcde", "ab-cd"),
        ],
        |&(field, text, shown)| {
            let mut desk = desk(field, "TEXT 1", &format!("OUTPUT '{text}' TO A;"));
            (desk.call("Q1", "{}").line(1), shown.to_owned())
        },
    );
}
