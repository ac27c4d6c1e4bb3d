//! Abbreviation, placement, lists and defaults.

use goldkey_engine::command::{Circumstances, LONGEST_COMMAND};

use crate::support::{NOW, TYPED, check, ident, table};

const PRINT: &str = "DEFINE VERB PRINT SYNONYM PRESS
    PARAMETER P1, LABEL=FILE, VALUE(REQUIRED, LIST)
    PARAMETER P2, LABEL=QUEUE
    QUALIFIER COPIES, PLACEMENT=POSITIONAL, VALUE(DEFAULT=1)
    QUALIFIER FLAG, PLACEMENT=LOCAL
    QUALIFIER LOG
    QUALIFIER LOG_FILE, VALUE(REQUIRED), NONNEGATABLE
    QUALIFIER NOTE, VALUE(LIST)
    QUALIFIER TEST
    DEFINE VERB PURGE";

#[test]
fn any_unique_start_of_a_name_will_do() {
    let cases = [
        ("pr a", "FILE A"),
        ("press a", "FILE A"),
        ("p a", "ABVERB"),
        ("printer a", "IVVERB"),
        ("print a/log", "FILE A; /LOG"),
        ("print a/lo", "ABKEYW"),
        ("print a/log_=x", "FILE A; /LOG_FILE X"),
        ("print a/nolo", "FILE A; /NOLOG"),
        ("print a/nolog_", "NOTNEG"),
        ("print a/note", "FILE A; /NOTE"),
        ("print a/notes", "FILE A; /NOTEST"),
        ("print a/nonote", "FILE A; /NONOTE"),
        ("print a/", "IVQUAL"),
        ("purge/log", "NOQUAL"),
        ("", "NOCOMD"),
        ("/log", "IVVERB"),
    ];
    check(PRINT, &cases);
}

#[test]
fn a_qualifiers_place_decides_what_it_applies_to() {
    let cases = [
        ("print/copies=2 a,b/copies=3,c/nocop", "FILE A, B/COPIES=3, C/NOCOPIES; /COPIES 2"),
        ("print a/flag/log+b q", "FILE A/FLAG + B; QUEUE Q; /LOG"),
        ("print/flag a", "IVQLOC"),
        ("print/log a/nolog", "FILE A; /NOLOG"),
        ("print a/copies=2/copies", "FILE A/COPIES=1"),
    ];
    check(PRINT, &cases);
}

#[test]
fn punctuation_and_blanks() {
    let cases = [
        ("$ print  a , b  / note = ( x , \"y, z\" ) ! c", "FILE A, B; /NOTE X, y, z"),
        ("print a/note:x", "FILE A; /NOTE X"),
        ("print \"a\"\"B\"c,[1,2]d,\"open", "FILE a\"BC, [1,2]D, open"),
        ("print", "INSFPRM"),
        ("print a b c", "MAXPARM"),
        ("print a b,c", "NOLIST"),
        ("print a b+c", "NOCCAT"),
        ("print a,", "PARMDEL"),
        ("print a,,b", "PARMDEL"),
        ("print ,a", "PARMDEL"),
        ("print a(b)", "PARMDEL"),
        ("print/note=x,y a", "PARMDEL"),
        ("print a/log=x", "NOVALU"),
        ("print a/nonote=x", "NOVALU"),
        ("print a/log_file", "VALREQ"),
        ("print a/note=", "VALREQ"),
        ("print a/log_file=(x,y)", "ONEVAL"),
        ("print a/log_file=(x)", "FILE A; /LOG_FILE X"),
        ("print a/note=(x+y)", "NOCCAT"),
        ("print a/note=(x", "NOPAREN"),
    ];
    check(PRINT, &cases);
}

#[test]
fn commas_and_plus_signs_are_allowed_apart() {
    let source =
        "DEFINE VERB V PARAMETER P1 VALUE(CONCATENATE) PARAMETER P2 VALUE(LIST, NOCONCATENATE)";
    check(
        source,
        &[("V a+b c,d", "P1 A + B; P2 C, D"), ("V a,b", "NOLIST"), ("V a c+d", "NOCCAT")],
    );
}

#[test]
fn a_default_keyword_needs_its_qualifier_typed_or_a_default_too() {
    let source = "DEFINE VERB SKIM QUALIFIER SPEED, VALUE(TYPE=SPEEDS)
        DEFINE VERB PICK PARAMETER P1, VALUE(TYPE=THINGS), DEFAULT
        DEFINE VERB DRAW PARAMETER P1, VALUE(TYPE=THINGS)
        DEFINE TYPE SPEEDS KEYWORD FAST, DEFAULT KEYWORD SLOW
        DEFINE TYPE THINGS KEYWORD NUMBER, DEFAULT KEYWORD LETTER";
    let cases = [
        ("SKIM", ""),
        ("SKIM/SPEED", "/SPEED FAST"),
        ("SKIM/SPEED=S", "/SPEED SLOW"),
        ("PICK", "P1 NUMBER (default)"),
        ("PICK L", "P1 LETTER"),
        ("DRAW", ""),
    ];
    check(source, &cases);
}

#[test]
fn keywords_nest_negate_and_take_values() {
    let source = "DEFINE VERB V QUALIFIER MAKE, VALUE(LIST, TYPE=OPTIONS)
        QUALIFIER KEEP, VALUE(TYPE=OPTIONS, DEFAULT=\"NOCACHE\")
        DEFINE TYPE OPTIONS
        KEYWORD BLOCKS, VALUE(REQUIRED, TYPE=$NUMBER) KEYWORD CACHE, NEGATABLE
        KEYWORD CASE KEYWORD MORE, VALUE(LIST, TYPE=OPTIONS)";
    let cases = [
        ("V/MAKE=(B:%X10,NOCAC,M=(CAS,B=2))", "/MAKE BLOCKS=16, NOCACHE, MORE=(CASE,BLOCKS=2)"),
        ("V/KEEP", "/KEEP NOCACHE"),
        ("V/MAKE=CA", "ABKEYW"),
        ("V/MAKE=NOCASE", "NOTNEG"),
        ("V/MAKE=CASE=1", "NOVALU"),
        ("V/MAKE=BLOCKS", "VALREQ"),
        ("V/MAKE=X", "IVKEYW"),
        ("V/MAKE=M=M=M=M=M=M=M=CASE", "/MAKE MORE=MORE=MORE=MORE=MORE=MORE=MORE=CASE"),
        ("V/MAKE=M=M=M=M=M=M=M=M=CASE", "COMPLX"),
    ];
    check(source, &cases);
}

#[test]
fn types_that_default_to_themselves_are_refused_quickly() {
    let keywords =
        String::from_iter((0..200).map(|n| format!(" KEYWORD K{n} DEFAULT VALUE(TYPE=T)")));
    check(
        &format!("DEFINE VERB V QUALIFIER Q VALUE(TYPE=T) DEFINE TYPE T{keywords}"),
        &[("V/Q", "COMPLX")],
    );
}

#[test]
fn a_batch_qualifier_is_present_only_with_nobody_at_a_terminal() {
    let table = table("DEFINE VERB V QUALIFIER LIST, BATCH");
    let has =
        |batch| table.parse("V", Circumstances { now: NOW, batch }).unwrap().command.has("LIST");
    assert_eq!((has(false), has(true)), (false, true));
}

#[test]
fn a_command_has_a_longest_length() {
    let line = |length: usize| format!("PRINT {}", "é".repeat(length - 6));
    assert!(table(PRINT).parse(&line(LONGEST_COMMAND), TYPED).is_ok());
    assert_eq!(
        ident(&table(PRINT).parse(&line(LONGEST_COMMAND + 1), TYPED).unwrap_err()),
        "BUFOVF"
    );
}

#[test]
fn an_error_says_what_would_have_been_right() {
    for (line, hint) in [
        ("p", "-CLI-I-CHOICES, choose from PRESS, PRINT, PURGE"),
        ("print a/lo", "-CLI-I-CHOICES, choose from /LOG, /LOG_FILE"),
        ("print a/copeis", "-CLI-I-LIKELY, did you mean /COPIES?"),
    ] {
        let shown = table(PRINT).parse(line, TYPED).unwrap_err().to_string();
        assert_eq!(shown.lines().last(), Some(hint));
    }
}
