//! What each phase does. The scripts use only keys that a VT52 and a laptop both have.

use goldkey_engine::channel::Terminal;

use crate::author::{Author, draft, edited, vt100};

/// The statements of a new form after these keys in Layout, with ` ` between them.
#[track_caller]
fn made(script: &str) -> String {
    let file = edited("", &format!("l<RETURN>{script}"));
    let words = Vec::from_iter(file.split_whitespace()).join(" ");
    words.replace("FORM NAME=F; ", "").replace(" END_OF_FORM;", "")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|(script, wanted)| (script, made(script), wanted));
    let wrong: Vec<_> = wrong.filter(|(_, found, wanted)| found != *wanted).collect();
    assert!(wrong.is_empty(), "each is the keys, what they gave and what was wanted: {wrong:#?}");
}

#[test]
fn a_new_form_is_written_tidily() {
    let script = "l<RETURN>^S<3 DOWN>^20<RIGHT>^B<2 UP>^<LEFT><2 RIGHT>Code ^FAA-99\
        ^T<RETURN><2 RIGHT>Cost ^F99.99^M\
        a<RETURN><CTRL-U>code<5 TAB>y<RETURN><CTRL-U>cost<10 TAB>y<RETURN>";
    let wanted = "FORM NAME=F;

DRAW (1,1):(4,21);
TEXT (2,3) 'Code';
TEXT (3,3) 'Cost';

FIELD NAME=CODE (2,8) PICTURE='AA-99' RESPONSE_REQUIRED;
FIELD NAME=COST (3,8) PICTURE='99.99' FIXED_DECIMAL;

END_OF_FORM;
";
    assert_eq!(edited("", script), wanted);
}

#[test]
fn layout() {
    check(&[
        ("it's 日本", "TEXT (1,1) 'it''s 日本';"),
        ("ac<LEFT><CTRL-A>b", "TEXT (1,1) 'abc';"),
        ("a日c<LEFT><CTRL-A><DELETE>", "TEXT (1,1) 'ac';"),
        ("^20=", "TEXT (1,1) 20'=';"),
        ("Title^=", "TEXT (1,38) 'Title';"),
        ("Title^Eb^Er^Eb", "TEXT (1,1) 'Title' REVERSE;"),
        ("one two^U", "TEXT (1,1) 'one';"),
        ("one two^U^U^R", "TEXT (1,1) 'one';"),
        ("a<RETURN>b<UP>^O", "TEXT (2,1) 'a'; TEXT (3,1) 'b';"),
        ("a<RETURN>b<UP>^K", "TEXT (1,1) 'b';"),
        ("ab^C<RETURN>^V", "TEXT (1,1) 'ab'; TEXT (2,1) 'ab';"),
        ("Big^Zd", "FORM NAME=F DBLSIZ=1; TEXT (1,1) 'Big';"),
        ("Big^Zw^O", "FORM NAME=F DBLWID=2; TEXT (2,1) 'Big';"),
        ("^S<2 DOWN><4 RIGHT>^B<UP>^S<4 LEFT>^B", "DRAW (1,1):(3,5); DRAW (2,1):(2,5);"),
        ("^F^12*9", "FIELD NAME=FIELD1 (1,1) PICTURE=12'9';"),
        (
            "^Fxx 99<DELETE>",
            "FIELD NAME=FIELD1 (1,1) PICTURE='XX'; FIELD NAME=FIELD2 (1,4) PICTURE='9';",
        ),
        ("a^Fx<DELETE>", "TEXT (1,1) 'a';"),
        (
            "^Fx^Eu^C<RETURN>^V",
            "FIELD NAME=FIELD1 (1,1) PICTURE='X' UNDERLINE; FIELD NAME=FIELD2 (2,1) PICTURE='X' UNDERLINE;",
        ),
        ("^Fx^<LEFT>^T<CTRL-A>ab", "TEXT (1,1) 'ab'; FIELD NAME=FIELD1 (1,3) PICTURE='X';"),
        (
            "^Fx^S<3 DOWN>^L^O",
            "SCROLL BEGIN_WITH=1 END_WITH=5; FIELD NAME=FIELD1 (1,1) PICTURE='X';",
        ),
        ("a^S<DOWN>^L^L", "TEXT (1,1) 'a'; TEXT (2,1) 'a';"),
    ]);
}

#[test]
fn assign() {
    let cases = [
        ("<TAB><CTRL-U>d", "DATE_FIELD='DD-MMM-YYYY'"),
        ("<TAB><CTRL-U>t<2 TAB><CTRL-U>hh:mm<17 TAB>current", "TIME_FIELD='HH:MM' DEFAULT=CURRENT"),
        ("<2 TAB>3", "PICTURE='99999' OCCURS=3"),
        ("<3 TAB><CTRL-U>30'x'", "PICTURE=30'X'"),
        ("<16 TAB>_<TAB>-2", "PICTURE='99999' CLEAR_CHARACTER='_' SCALE=-2"),
        ("<20 TAB>12<TAB>It's; ! all text", "PICTURE='99999' HELP='It''s; ! all text' DEFAULT=12"),
        ("<23 TAB>r<3 TAB>1:5,7,9:", "PICTURE='99999' RANGE=1:5, 7:7, 9:"),
        ("<23 TAB>s<3 TAB>signed word", "PICTURE='99999' SIZE=SIGNED_WORD"),
        ("<23 TAB>che<3 TAB>11", "PICTURE='99999' CHECK_DIGIT=11"),
        (
            "<3 TAB>xxxxx<20 TAB>cho<TAB>1<TAB>y<TAB>Each, 'a,b',1;!",
            "PICTURE='XXXXX' CHOICE='Each','a,b','1;!' ABBREVIATE=1 EXACT_CASE",
        ),
    ];
    for (script, items) in cases {
        assert_eq!(
            made(&format!("^F99999^A{script}<RETURN>")),
            format!("FIELD NAME=FIELD1 (1,1) {items};")
        );
    }
}

#[test]
fn form_and_order() {
    let heading = "a^Mf<RETURN>more<TAB><CTRL-U>c<TAB><CTRL-U>w<TAB>2<2 TAB>bold blink<RETURN>";
    let items =
        "HELP_FORM=MORE WIDTH=CURRENT BACKGROUND=WHITE AREA_TO_CLEAR=2:23 HIGHLIGHT=BOLD:BLINK";
    assert_eq!(made(heading), format!("FORM NAME=F {items}; TEXT (1,1) 'a';"));

    let order = |script| {
        made(&format!("^Fx x x^Mo<RETURN>{script}")).split_once("ORDER ").map(|it| it.1.to_owned())
    };
    assert_eq!(order("<LEFT> <TAB> ").unwrap(), "NAME=FIELD3 NAME=FIELD2 NAME=FIELD1;");
    assert_eq!(order("^S<LEFT> ").unwrap(), "NAME=FIELD1 NAME=FIELD3 NAME=FIELD2;");
    assert_eq!(order("<LEFT> ^D"), None);
    assert_eq!(
        order("<LEFT> ^Ma<RETURN><CTRL-U>z^Ml<RETURN><TAB><CTRL-U>").unwrap(),
        "NAME=Z NAME=FIELD2;"
    );
}

#[test]
fn what_is_refused_says_why_and_changes_nothing() {
    let file = "TEXT (1,1) 'ab'; FIELD NAME=A (1,4) PICTURE='99'; TEXT (1,7) 'c';
        FIELD NAME=B (2,50) PICTURE='X'; SCROLL BEGIN_WITH=2 END_WITH=3; TEXT (23,80) 'z';";
    for (script, why) in [
        ("<TAB>x", "Field A is in the way"),
        ("^Fq", "neither a picture character nor a marker"),
        ("<2 DOWN>x", "repeats line 2"),
        ("^O", "lose what is on line 23"),
        ("^S<3 RIGHT>^X", "split field A"),
        ("<DOWN>^Zw", "field B ends in column 50"),
        ("^<DOWN>^Zw", "lose what is on line 23"),
        ("^<DOWN><CTRL-A>x", "no room"),
        ("^B", "GOLD S"),
        ("^V", "Nothing has been cut"),
        ("<CTRL-Z>", "CTRL-Z"),
        ("<TAB>^Ab<RETURN>", "Another field is named B"),
        ("<TAB>^A1<RETURN>", "not a legal name"),
        ("<TAB>^A<3 TAB>9999<RETURN>", "cover the text at (1,7)"),
        ("<TAB>^A<10 TAB>y<RETURN>", "FIXED_DECIMAL without a decimal part"),
        ("<TAB>^A<23 TAB>r<3 TAB>1:2; TEXT (5,5) 'x'<RETURN>", "does not fit"),
    ] {
        let mut author = Author::open(file);
        let refusals = author.types("l<RETURN>").types(script).refusals.join("\n");
        assert!(refusals.contains(why), "{script}: {refusals}");
        assert_eq!(author.save(), file, "{script}");
    }
}

#[test]
fn a_value_too_long_for_its_panel_is_never_cut_short() {
    let choices = Vec::from_iter((100..160).map(|n| format!("'{n}'"))).join(",");
    let file = format!("FIELD NAME=A (1,1) PICTURE='999' CHOICE={choices};");
    assert_eq!(edited(&file, "a<RETURN>b<RETURN>"), file.replace("=A", "=B"));
    let mut author = Author::open(&file);
    assert!(author.types("a<RETURN><26 TAB>'7<RETURN>").row(24).contains("Only the start"));
}

#[test]
fn a_trial_works_as_the_form_will_and_keeps_nothing() {
    let file = "TEXT (1,1) 'Boxes'; FIELD NAME=N (1,8) PICTURE='999' RANGE=1:500 HELP='To 500';
        SCROLL BEGIN_WITH=2 END_WITH=3; FIELD NAME=L (2,1) PICTURE='A' AUTOTAB;";
    let mut author = Author::open(file);
    assert_eq!(author.types("l<RETURN>^Y<PF2>").row(24), "To 500");
    assert_eq!(author.types("9x99<RETURN>").row(1), "Boxes  999");
    assert_eq!(author.refusals.len(), 2);
    author.types("<CTRL-U>7<TAB>abc");
    assert_eq!([author.row(1), author.row(2), author.row(3)], ["Boxes  7", "c", ""]);
    assert!(author.types("<RETURN>").row(24).starts_with("Layout"));
    assert_eq!(author.save(), file);
}

#[test]
fn every_phase_has_help_and_comes_back_from_it() {
    for (phase, presses, text) in [
        ("", 2, "To make a form"),
        ("f<RETURN>", 2, "as a whole"),
        ("l<RETURN>", 1, "Paste at the cursor"),
        ("a<RETURN>", 2, "markers"),
        ("o<RETURN>", 1, "Pick this field"),
    ] {
        let mut author = Author::open("FIELD NAME=A (1,1) PICTURE='X';");
        let before = author.types(phase).row(1);
        assert!(author.types(&"^?".repeat(presses)).screen().text().contains(text), "{phase}");
        assert!(!author.types("<RETURN>").screen().text().contains(text));
        assert_eq!(author.row(1), before);
    }
}

#[test]
fn a_narrow_terminal_edits_a_wide_form_a_side_at_a_time() {
    let file = "FORM NAME=F WIDTH=132; TEXT (1,1) 'left'; TEXT (1,128) 'right';";
    let vt52 = Terminal { wide_rows: None, scrolls: false, ..vt100() };
    let mut author = Author::try_open(draft("F", file), vt52).unwrap();
    assert_eq!(author.types("l<RETURN>").row(1), "left");
    assert_eq!(author.types("^<RIGHT><5 LEFT>R").row(1), format!("{:>80}", "Right"));
    assert!(author.types("^Y").row(24).contains("132"));
    assert_eq!(author.save(), file.replace("right", "Right"));
}
