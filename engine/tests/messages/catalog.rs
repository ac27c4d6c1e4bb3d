//! Finding a message, and showing it.

use std::sync::Arc;

use goldkey_engine::message::system::message as own;
use goldkey_engine::message::{Catalog, Condition, Fields, Level, Message};

use crate::{catalog, table};

const TEST: &str = "
    .FACILITY TEST,1 /PREFIX=MSG_
    .SEVERITY ERROR
    SYNTAX <Syntax error in string !AS>/FAO=1
    ERRORS <errors were met>";

fn named(catalog: &Catalog, symbol: &str) -> Message {
    catalog.resolve(symbol).unwrap().into()
}

#[test]
fn a_message_shows_its_facility_severity_identifier_and_text() {
    let catalog = catalog(TEST);
    let syntax = named(&catalog, "msg_syntax").with("ABC");
    assert_eq!(catalog.render(&syntax), "%TEST-E-SYNTAX, Syntax error in string ABC");
    let chain = syntax.facility("APP").then(named(&catalog, "MSG_ERRORS").level(Level::Fatal));
    assert_eq!(
        catalog.render(&chain),
        "%APP-E-SYNTAX, Syntax error in string ABC\n-TEST-F-ERRORS, errors were met"
    );
}

#[test]
fn the_marks_go_with_the_fields_and_a_bare_text_starts_with_a_capital() {
    let mut catalog = catalog(TEST);
    for (on, shown) in [
        ("FS T", "%TEST-E, errors were met"),
        (" SIT", "%E-ERRORS, errors were met"),
        ("  IT", "%ERRORS, errors were met"),
        ("FSI ", "%TEST-E-ERRORS"),
        ("   T", "Errors were met"),
        ("    ", ""),
    ] {
        let [facility, severity, identification, text] =
            ['F', 'S', 'I', 'T'].map(|c| on.contains(c));
        catalog.fields = Fields { facility, severity, identification, text };
        assert_eq!(catalog.render(&named(&catalog, "MSG_ERRORS")), shown);
    }
}

#[test]
fn a_value_is_found_whatever_its_severity_and_control_bits() {
    let catalog = catalog(TEST);
    for (value, shown) in [
        ("134316050", "%TEST-E-ERRORS, errors were met"),
        ("%x18018010", "%TEST-W-ERRORS, errors were met"),
        ("%X08018017", "%TEST-?-ERRORS, errors were met"),
        ("%X08018322", "%TEST-E-NOMSG, Message number 08018322"),
        ("%X0F008004", "%NONAME-F-NOMSG, Message number 0F008004"),
        ("%O1", "%SYSTEM-S-NORMAL, normal successful completion"),
    ] {
        assert_eq!(catalog.render(&named(&catalog, value)), shown);
    }
}

#[test]
fn an_unknown_symbol_is_offered_the_likely_one() {
    let catalog = catalog(TEST);
    for given in ["MSG_SYNTXA", "syntax"] {
        let said = catalog.sentence(&catalog.resolve(given).unwrap_err());
        assert_eq!(said, format!("there is no message {given}; did you mean MSG_SYNTAX?"));
    }
}

#[test]
fn the_users_file_is_searched_first_and_then_the_sites_latest() {
    let saying = |text: &str| Arc::new(table(&format!(".FACILITY A,1\nX <{text}>/ERROR")));
    let text = |catalog: &Catalog| catalog.text(&Condition::new(0x0801_800A).into());
    let mut catalog =
        Catalog::default().with([saying("old")]).with([saying("new"), saying("next")]);
    assert_eq!(text(&catalog), "new");
    catalog.set_own(Some(saying("mine")));
    assert_eq!(text(&catalog), "mine");
    catalog.set_own(None);
    assert_eq!(text(&catalog), "new");
}

#[test]
fn goldkeys_own_values_stay_as_programs_have_compiled_them() {
    for (symbol, value) in [
        ("TSS$_NORMAL", "%X07F88009"),
        ("TSS$_TWO_REQUESTS", "%X07F880FC"),
        ("RDU$_AFTER_END", "%X07F9800A"),
        ("OPR$_LETTER", "%X07FA8008"),
    ] {
        assert_eq!(Catalog::default().resolve(symbol).unwrap().to_string(), value);
    }
}

#[test]
fn goldkeys_own_messages_are_replaced_by_name_whatever_the_numbers() {
    let catalog =
        catalog(".FACILITY MESSAGE,151/SYSTEM/PREFIX=MSG$_\nNOSUCHMSG <pas de !AS>/FAO=1/INFO");
    assert_eq!(catalog.render(&own::NOSUCHMSG.with("X")), "%MESSAGE-E-NOSUCHMSG, pas de X");
    assert_eq!(catalog.resolve("MSG$_NOSUCHMSG"), Ok(own::NOSUCHMSG.condition()));
    assert_eq!(catalog.text(&own::NOSUCHMSG.condition().into()), "pas de !AS");
    // This one has the number that the translation took.
    assert_eq!(catalog.text(&own::OPENIN.condition().into()), "cannot read !AS: !AS");
    assert_eq!(
        catalog.text(&own::OPENIN.with("A").with(own::NOSUCHMSG.with("B"))),
        "cannot read A: pas de B"
    );
}
