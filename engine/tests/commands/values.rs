//! The built-in value types. It is 09:30:15 on 20 May 1993.

use jiff::civil::datetime;

use crate::support::{TYPED, ident, parse, table};

/// Each text, as a qualifier's value, gives this value or the identifier of this error.
#[track_caller]
fn check(kind: &str, cases: &[(&str, &str)]) {
    let table = table(&format!("DEFINE VERB V QUALIFIER Q VALUE(TYPE={kind}) QUALIFIER X"));
    for (typed, wanted) in cases {
        let found = match table.parse(&format!("V/Q={typed}"), TYPED) {
            Ok(parse) => parse.command.value("Q").unwrap().into(),
            Err(message) => ident(&message),
        };
        assert_eq!(found, *wanted, "{typed}");
    }
}

#[test]
fn absolute_and_combination_times() {
    let cases = [
        ("15-apr-:15", "15-APR-1993 15:00:00.00"),
        (":12", "20-MAY-1993 12:00:00.00"),
        ("12:30", "20-MAY-1993 12:30:00.00"),
        ("1-jan-2001:1:2:3.4", "01-JAN-2001 01:02:03.40"),
        ("\"29-Feb-2000 23:59\"", "29-FEB-2000 23:59:00.00"),
        ("3-jun", "03-JUN-1993 00:00:00.00"),
        ("5--1990", "05-MAY-1990 00:00:00.00"),
        ("\"-- 00:00:00.00\"", "20-MAY-1993 00:00:00.00"),
        ("today/x", "20-MAY-1993 00:00:00.00"),
        ("tom", "21-MAY-1993 00:00:00.00"),
        ("yesterday:8", "19-MAY-1993 08:00:00.00"),
        ("\"tomorrow+2-3:30\"", "23-MAY-1993 03:30:00.00"),
        ("today-1", "19-MAY-1993 23:00:00.00"),
        ("\"-1-\"", "19-MAY-1993 09:30:15.00"),
        ("+0:10", "20-MAY-1993 09:40:15.00"),
        ("\"1-jan-1993-1-\"", "31-DEC-1992 00:00:00.00"),
        ("17-nov-1858", "17-NOV-1858 00:00:00.00"),
        ("16-nov-1858", "IVATIME"),
        ("\"31-dec-9999+1-\"", "IVATIME"),
        ("29-feb-1993", "IVATIME"),
        ("1-jan-93", "IVATIME"),
        ("24:00", "IVATIME"),
        ("1993-05-20", "IVATIME"),
        ("soon", "IVATIME"),
    ];
    check("$DATETIME", &cases);
}

#[test]
fn a_verb_reads_a_time_and_its_default_is_converted_too() {
    let table = table("DEFINE VERB V QUALIFIER SINCE VALUE(TYPE=$DATETIME, DEFAULT=TODAY)");
    let time = |line| parse(&table, line).command.time("SINCE");
    assert_eq!(time("V/SINCE"), Some(datetime(1993, 5, 20, 0, 0, 0, 0)));
    assert_eq!(time("V/SINCE=1:2:3.04"), Some(datetime(1993, 5, 20, 1, 2, 3, 40_000_000)));
}

#[test]
fn delta_times() {
    let cases = [
        ("3", "0-03:00:00.00"),
        ("3-/x", "3-00:00:00.00"),
        (":5", "0-00:05:00.00"),
        ("9999-23:59:59.99", "9999-23:59:59.99"),
        ("\"0 00:05\"", "0-00:05:00.00"),
        ("10000-1", "IVDTIME"),
        ("1:60", "IVDTIME"),
    ];
    check("$DELTATIME", &cases);
}

#[test]
fn numbers_are_longwords_and_come_back_in_decimal() {
    let cases = [
        ("+010", "10"),
        ("%o17", "15"),
        ("-%xFf", "-255"),
        ("%d9", "9"),
        ("%XFFFFFFFF", "-1"),
        ("-2147483648", "-2147483648"),
        ("-2147483649", "NUMBER"),
        ("4294967296", "NUMBER"),
        ("1.5", "NUMBER"),
        ("++1", "NUMBER"),
        ("%O8", "NUMBER"),
    ];
    check("$NUMBER", &cases);
}

#[test]
fn expressions_are_evaluated() {
    let cases = [
        ("1 + 2*3", "7"),
        ("(1+2)*-3/x", "-9"),
        ("7/2", "3"),
        ("\"ab\"+\"Cab\"-\"ab\"", "Cab"),
        ("\"4\"+1", "5"),
        ("1.lt.2 .and. \"a\".nes.\"A\"", "1"),
        (".not. 0 .eq. 0 .or. %X1", "-1"),
        ("1/0", "EXPSYN"),
        ("(1", "EXPSYN"),
        ("symbol", "EXPSYN"),
        (&"(".repeat(4000), "EXPSYN"),
    ];
    check("$EXPRESSION", &cases);
}

#[test]
fn types_that_keep_their_punctuation() {
    check("$QUOTED_STRING", &[("\"a \"\"b\"\"\"", "\"a \"\"b\"\"\""), ("bare", "BARE")]);
    check(
        "$PARENTHESIZED_VALUE",
        &[("(a,  (\")\"))/x", "(A, (\")\"))"), ("a", "NOPAREN"), ("(a", "NOPAREN")],
    );
    check("$ACL", &[("(id=[1,2],access=read+write)", "(ID=[1,2],ACCESS=READ+WRITE)")]);
    check("$REST_OF_LINE", &[("(a/b,  \"c!\" d ! gone", "(a/b,  \"c!\" d")]);
    check("$UIC", &[("[1,4]", "[1,4]"), ("system", "SYSTEM"), ("[1,2,3]", "INVUIC")]);
}

#[test]
fn a_list_of_parenthesized_values_has_a_second_pair() {
    let source = "DEFINE VERB V QUALIFIER Q VALUE(LIST, TYPE=$ACL)";
    crate::support::check(source, &[("V/Q=(a,b)", "/Q (A,B)"), ("V/Q=((a),(b))", "/Q (A), (B)")]);
}

#[test]
fn file_specifications() {
    let cases = [
        ("node::dka0:[a.b]*.d%t;3", "NODE::DKA0:[A.B]*.D%T;3"),
        ("\"/tmp/My File\"", "/tmp/My File"),
        ("[a.b", "INVFILSPE"),
        ("/tmp/x", "VALREQ"),
    ];
    check("$FILE", &cases);
}
