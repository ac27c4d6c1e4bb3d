//! Screen Formatting's forms in the editor.

use crate::author::{Author, edited};

const PICKER: &str = "FORM AREA=(3,10):(9,39) DISPLAY=FINE_BORDER EVENT_FORM=SYSTEM;
OBJECT (1,3) TEXT='Parts'; ! the title
FIELD NAME=CODE (2,3) PICTURE='XX' OCCURS=2;
TABLE NAME=PARTS VARIABLES=CODE STORED=5;
STORED NAME=CODE OCCURRENCE=5 TEXT='zz';
VARIABLE NAME=COUNT TYPE=INTEGER ERROR='A number, please';
OBJECT (5,3) KIND=VARIABLE_TEXT NAME=COUNT WIDTH=3;
EVENT NAME=PICK TRIGGER=NEXT;
";

#[test]
fn layout_shows_the_border_and_the_objects_and_keeps_text_off_them() {
    let mut author = Author::open(PICKER);
    author.types("l<RETURN><4 DOWN><3 RIGHT>a");
    assert_eq!(author.refusals, ["The object at (5,3) is in the way."]);
    assert_eq!(author.row(1), format!("┌─Parts{}┐", "─".repeat(22)));
    assert_eq!(author.row(5), format!("│ XXX{}│", " ".repeat(24)));
    assert_eq!(author.save(), PICKER);
}

#[test]
fn objects_and_a_tables_fields_are_moved_copied_and_renamed() {
    for (keys, old, new) in [
        ("<3 RIGHT>^X<5 RIGHT>^V", "(1,3)", "(1,8)"),
        ("<4 DOWN><2 RIGHT>^X<DOWN>^V", "(5,3)", "(6,3)"),
        ("<3 DOWN>^O", "(5,3)", "(6,3)"),
        ("<3 DOWN>^K", "(5,3)", "(4,3)"),
        ("<DOWN><2 RIGHT>^S<DOWN><RIGHT>^X<RIGHT>^V", "(2,3)", "(2,4)"),
        ("<2 RIGHT>^C<9 RIGHT>^V", "WIDTH=3;\n", "WIDTH=3;\nOBJECT (1,12) TEXT='Parts';\n"),
        ("<2 RIGHT><CTRL-U>", "OBJECT (1,3) TEXT='Parts'; ", ""),
        ("<TAB>^A<CTRL-U>part<RETURN>", "=CODE", "=PART"),
    ] {
        assert_eq!(edited(PICKER, &format!("l<RETURN>{keys}")), PICKER.replace(old, new), "{keys}");
    }
}

#[test]
fn a_variable_cannot_be_left_without_its_object() {
    let mut author = Author::open(PICKER);
    author.types("l<RETURN><4 DOWN><2 RIGHT><CTRL-U>");
    assert!(author.refusals[0].contains("COUNT"), "{:?}", author.refusals);
    author.types("^X^Ma<RETURN>^N");
    assert_eq!(author.refusals.len(), 1, "other work goes on while it is cut");
    assert!(author.try_save().unwrap_err().contains("COUNT"));
}

#[test]
fn what_the_form_could_not_show_is_refused() {
    let mut author = Author::open(PICKER);
    author.types("l<RETURN>^Zw<30 RIGHT>a<7 DOWN><2 LEFT>a");
    let outside = "That is outside the form's AREA.";
    assert_eq!(author.refusals, ["Screen Formatting has no double lines.", outside, outside]);
    assert_eq!(author.save(), PICKER);
}

#[test]
fn a_line_is_centred_on_its_form() {
    let file = "FORM AREA=(3,10):(9,19);\nTEXT (1,1) 'ab';\n";
    assert_eq!(edited(file, "l<RETURN>^="), file.replace("(1,1)", "(1,5)"));
}

#[test]
fn a_trial_has_the_forms_own_place_checks_and_events() {
    let mut author = Author::open(PICKER);
    author.types("t<RETURN><TAB><TAB>x<RETURN>");
    assert!(author.screen().text().contains("A number, please"));
    assert!(author.row(7).starts_with("         │ x"), "{}", author.screen().text());
    assert_eq!(author.row(24), "RETURN PICK");
    assert_eq!(author.types("7<RETURN>").row(1).trim(), "Form editor");

    // One with no events is made to be combined with another.
    let mut author = Author::open("FIELD NAME=N (2,1) PICTURE='XX' TYPE=INTEGER;");
    assert_eq!(author.types("t<RETURN>42").row(2), "42");
    assert_eq!(author.types("<RETURN>").row(1).trim(), "Form editor");
}
