//! CLI$DCL_PARSE, CLI$PRESENT, CLI$GET_VALUE and CLI$DISPATCH.

use goldkey_engine::command::{Follows, Parse, Presence};
use goldkey_engine::message::system::cli;

use crate::support::{TYPED, ident, parse, table};

const SEND: &str = "MODULE MAIL_TABLE
    DEFINE VERB FORWARD ROUTINE SEND_COMMAND
        PARAMETER P1, LABEL=FILESPEC, VALUE(LIST)
        QUALIFIER EDIT
        QUALIFIER LOG, DEFAULT
        QUALIFIER COPY, PLACEMENT=POSITIONAL, VALUE(LIST)
        QUALIFIER HOW, VALUE(LIST, TYPE=WAYS)
    DEFINE TYPE WAYS KEYWORD SLOWLY, NEGATABLE KEYWORD VIA, LABEL=ROUTE, VALUE(LIST)
    DEFINE VERB SEARCH ROUTINE SEARCH_COMMAND PARAMETER P1
    DEFINE VERB QUIT";

fn next(parse: &mut Parse, name: &str) -> String {
    match parse.get_value(name).unwrap() {
        Some((text, follows)) => format!("{text} {}", follows.status().0),
        None => "ABSENT".into(),
    }
}

#[test]
fn statuses_have_their_vms_values() {
    for (symbol, value) in [
        (cli::ABVERB, 0x38008),
        (cli::ABKEYW, 0x38010),
        (cli::INSFPRM, 0x38048),
        (cli::IVKEYW, 0x38060),
        (cli::IVQLOC, 0x38078),
        (cli::IVVERB, 0x38090),
        (cli::MAXPARM, 0x38098),
        (cli::NOCCAT, 0x380A8),
        (cli::NOLIST, 0x380C0),
        (cli::NOQUAL, 0x380C8),
        (cli::NOVALU, 0x380D0),
        (cli::NOTNEG, 0x380D8),
        (cli::VALREQ, 0x38150),
        (cli::ONEVAL, 0x38158),
        (cli::IVQUAL, 0x38240),
        (cli::CONFLICT, 0x38258),
        (cli::IGNQUAL, 0x3DE03),
        (cli::NOCOMD, 0x380B0),
        (cli::PARMDEL, 0x38110),
        (cli::NUMBER, 0x380E8),
        (cli::IVATIME, 0x38290),
        (cli::IVDTIME, 0x38298),
        (cli::INVROUT, 0x38912),
        (cli::ENTNF, 0x38932),
    ] {
        assert_eq!(symbol.condition().value(), value, "{symbol:?}");
    }
    assert_eq!([Follows::Comma, Follows::Plus].map(|it| it.status().1), [0x3FD39, 0x3FD29]);
    for (presence, symbol, value) in [
        (Presence::Present, cli::PRESENT, 0x3FD19),
        (Presence::Defaulted, cli::DEFAULTED, 0x3FD21),
        (Presence::LocallyPresent, cli::LOCPRES, 0x3FD31),
        (Presence::Absent, cli::ABSENT, 0x381F0),
        (Presence::Negated, cli::NEGATED, 0x381F8),
        (Presence::LocallyNegated, cli::LOCNEG, 0x38230),
    ] {
        assert_eq!((presence.status().1, symbol.condition().value()), (value, value));
        assert_eq!(presence.is_true(), value & 1 == 1);
    }
}

#[test]
fn present_takes_labels_and_paths_in_any_case() {
    let parse = parse(&table(SEND), "forward x/noedit/how=(noslow,via=a)");
    for (name, wanted) in [
        ("filespec", Presence::Present),
        ("EDIT ", Presence::Negated),
        ("LOG", Presence::Defaulted),
        ("COPY", Presence::Absent),
        ("HOW.SLOWLY", Presence::Negated),
        ("ROUTE", Presence::Present),
    ] {
        assert_eq!(parse.present(name), Ok(wanted), "{name}");
    }
    for name in ["P1", "VIA", "HOW.", ""] {
        assert_eq!(ident(&parse.present(name).unwrap_err()), "ENTNF", "{name}");
    }
}

#[test]
fn get_value_walks_a_list_and_starts_again() {
    let mut parse = parse(&table(SEND), "for a,b+c/how=(via=(x,y),slow)");
    for (name, wanted) in [
        ("FILESPEC", "A COMMA"),
        ("HOW.ROUTE", "X COMMA"),
        ("ROUTE", "Y NORMAL"),
        ("HOW", "VIA=(X,Y) COMMA"),
        ("FILESPEC", "B CONCAT"),
        ("HOW", "SLOWLY NORMAL"),
        ("FILESPEC", "C NORMAL"),
        ("FILESPEC", "ABSENT"),
        ("FILESPEC", "A COMMA"),
        ("EDIT", "ABSENT"),
        ("$VERB", "FORW NORMAL"),
        ("$LINE", "for a,b+c/how=(via=(x,y),slow) NORMAL"),
    ] {
        assert_eq!(next(&mut parse, name), wanted, "{name}");
    }
}

#[test]
fn a_positional_qualifier_follows_the_value_last_taken() {
    let mut parse = parse(&table(SEND), "forward/copy=all a/copy=(x,y),b,c/nocopy,d/copy=z");
    assert_eq!(parse.present("COPY"), Ok(Presence::Present));
    for (presence, value) in [
        (Presence::LocallyPresent, "X COMMA"),
        (Presence::Present, "ALL NORMAL"),
        (Presence::LocallyNegated, "ABSENT"),
        (Presence::LocallyPresent, "Z NORMAL"),
    ] {
        next(&mut parse, "FILESPEC");
        assert_eq!((parse.present("COPY"), &*next(&mut parse, "COPY")), (Ok(presence), value));
    }
}

#[test]
fn dispatch_finds_the_verbs_routine() {
    let (table, routines) = (table(SEND), [("send_command", 1), ("SEARCH_COMMAND", 2)]);
    assert_eq!(parse(&table, "FORWARD").dispatch(&routines), Ok(&1));
    assert_eq!(parse(&table, "SEARCH").dispatch(&routines), Ok(&2));
    assert_eq!(ident(&parse(&table, "QUIT").dispatch(&routines).unwrap_err()), "INVROUT");
    let refusal = table.parse("SEARCH/EDIT", TYPED).unwrap_err().to_string();
    assert_eq!(refusal, "%CLI-W-NOQUAL, qualifier not allowed on this command\n \\EDIT\\");
}
