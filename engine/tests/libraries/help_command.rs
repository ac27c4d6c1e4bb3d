//! HELP, and the help that Goldkey brings.

use crate::{ORCHARD, Prompt, assert_has};

#[test]
fn the_manuals_examples_hold_for_our_own_help() {
    let mut prompt = Prompt::new(&[]);
    let library = prompt.ok("HELP LIBRARY");
    assert!(library.starts_with("\nLIBRARY\n\n  Makes, changes"), "{library}");
    assert_has(&library, "Additional information available:\n\n  Parameters");
    assert_has(&library, "Qualifiers\n  /BEFORE    /COMPRESS  /CREATE    /CROSS_REFERENCE");
    assert_has(&prompt.ok("HELP LIBRARY/GLOBALS"), "    /GLOBALS\n    /NOGLOBALS\n\n  Whether");
    assert_has(&prompt.ok("HELP LIBRARY/HELP"), "    /HELP\n\n  The library is a help library");
    assert_has(&prompt.fails("HELP FIRE", "Sorry, no documentation on FIRE\n"), "LIBRARY");
    assert_has(&prompt.fails("HELP LIBRARY/FIRE", "no documentation on LIBRARY/FIRE\n"), "/WIDTH");
}

#[test]
fn every_qualifier_of_both_commands_has_help() {
    let mut prompt = Prompt::new(&[]);
    let definitions = [
        ("HELP", include_str!("../../system/help.cld")),
        ("LIBRARY", include_str!("../../system/library.cld")),
    ];
    for (verb, definition) in definitions {
        for clause in definition.split("QUALIFIER ").skip(1) {
            let name = clause.split([',', '\n']).next().unwrap();
            assert_has(&prompt.ok(&format!("HELP {verb}/{name}")), &format!("    /{name}"));
        }
    }
}

#[test]
fn a_library_and_its_source_give_the_same_help() {
    let mut prompt = Prompt::new(&[("farm.hlp", ORCHARD)]);
    let from_source = prompt.ok("HELP/LIBRARY=FARM *...");
    assert_has(&from_source, "Leave the stalk on.");
    prompt.ok("LIBRARY/CREATE/HELP/DATA=REDUCE FARM FARM");
    prompt.put("farm.hlp", "1 Changed");
    assert_eq!(prompt.ok("HELP/LIBRARY=FARM *..."), from_source);
    prompt.fails("HELP/LIBRARY=FARM LIBRARY", "Sorry");
    assert_eq!(prompt.ok("HELP/LIBRARY=FARM/OUTPUT PRUNE"), "");
    assert_eq!(prompt.text("help.lis"), "Prune\n\n  Records the pruning of a row.\n");
}

#[test]
fn libraries_are_searched_in_order_up_to_the_first_gap() {
    let sources = [
        ("a.hlp", "1 HELP\n hidden\n1 Both\n first"),
        ("b.hlp", "1 BOTH\n second\n1 Later\n found"),
        ("c.hlp", "1 Beyond"),
    ];
    let mut prompt = Prompt::new(&sources);
    prompt.define(&[
        ("HLP$LIBRARY", "a.hlp"),
        ("HLP$LIBRARY_1", "b.hlp"),
        ("HLP$LIBRARY_3", "c.hlp"),
    ]);
    assert_has(&prompt.ok("HELP HELP"), "Shows help on a topic");
    assert_has(&prompt.ok("HELP/NOLIBRARY HELP"), "hidden");
    assert_eq!(prompt.ok("HELP BOTH"), "\nBoth\n\n  first\n");
    assert_has(&prompt.ok("HELP/LIBRARY=C/USERLIBRARY LATER"), "found");
    prompt.fails("HELP BEYOND", "Sorry");
    prompt.fails("HELP/NOUSERLIBRARY LATER", "Sorry");
    prompt.fails("HELP/NOLIBRARY/NOUSERLIBRARY", "-E-NOHELP");

    prompt.put("a.hlp", "\0\0\x01");
    let despite = prompt.ok("HELP LATER");
    assert!(despite.contains("%HELP-W-OPENIN") && despite.contains("found"), "{despite}");
}

#[test]
fn only_a_person_is_prompted() {
    let mut prompt = Prompt::new(&[("farm.hlp", ORCHARD)]);
    prompt.ok("HELP/LIBRARY=FARM PICK");
    prompt.set_interactive();
    prompt.ok("HELP/NOPROMPT/LIBRARY=FARM PICK");
    assert_eq!(prompt.asked, [""; 0]);
    assert_has(&prompt.ok("HELP/LIBRARY=FARM\npick\nvar\n^Z"), "Ctrl-Z leaves");
    assert_eq!(prompt.asked, ["Topic? ", "PICK Subtopic? ", "PICK Varieties Subtopic? "]);
    assert!(!prompt.ok("HELP/NOINSTRUCTIONS\n").contains("Ctrl-Z leaves"));
}

#[test]
fn what_is_not_help_is_refused_with_the_reason() {
    let mut prompt = Prompt::new(&[("bad.hlp", "1 A\n2\n")]);
    prompt.ok("LIBRARY/CREATE/TEXT T");
    prompt.put("vms.hlb", b"\x03\x01\0\0\x81\x25\xEC\x0D");
    prompt.fails("HELP/LIBRARY=ABSENT", "cannot read ABSENT: file not found");
    prompt.fails("HELP/LIBRARY=T.TLB", "it is a text library, not a help library");
    prompt.fails("HELP/LIBRARY=VMS", "it is a library in VMS's binary format");
    prompt.fails("HELP/LIBRARY=BAD", "--> bad.hlp:2:1");
}
