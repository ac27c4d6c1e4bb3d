//! /LIST and /CROSS_REFERENCE.

use crate::{Prompt, assert_has, object};

fn with_objects() -> Prompt {
    let mut prompt = Prompt::new(&[]);
    prompt.put_objects("a.obj", &[object("ALPHA", &[("ONE", 1), ("TWO", 2), ("ZERO", 0)], &[])]);
    prompt.put_objects("b.obj", &[object("B", &[("TABLE", 0)], &["ONE", "RUN"])]);
    prompt.ok("LIBRARY/CREATE L A,B");
    prompt
}

/// What follows the header.
fn body(listing: &str) -> &str {
    listing.split_once("\n\n").map_or("", |(_, body)| body)
}

#[test]
fn a_full_listing_comes_after_the_changes() {
    let mut prompt = with_objects();
    prompt.set_time("1993-05-02T09:30");
    let expected = "\
Directory of OBJECT library l.olb on 2-MAY-1993 09:30:00
Creation date:   1-MAY-1993 10:00:00      Creator:               Goldkey 0.1.0
Revision date:   2-MAY-1993 09:30:00      Library format:                    1
Number of modules:                 2      Max. key length:                 128
Other entries:                     4      Preallocated index blocks:         0
Recoverable deleted blocks:        0      Total index blocks used:           0
Max. update history records:      20      Update history records:            2

ALPHA  Ident V1       Inserted  1-MAY-1993 10:00:00 3 symbols
B      Ident V1       Inserted  2-MAY-1993 09:30:00 1 symbol
    Selectively searched

ANN inserted 2 modules on 1-MAY-1993 10:00:00
    ALPHA  B
ANN replaced 1 module on 2-MAY-1993 09:30:00
    B";
    let creator = format!("{:>27}", concat!("Goldkey ", env!("CARGO_PKG_VERSION")));
    let expected = expected.replace(&format!("{:>27}", "Goldkey 0.1.0"), &creator);
    assert_eq!(prompt.ok("LIBRARY/LIST/FULL/HISTORY/SELECTIVE_SEARCH L B"), expected);
}

#[test]
fn names_fill_the_width_and_a_listing_may_go_to_a_file() {
    let mut prompt = with_objects();
    assert_eq!(body(&prompt.ok("LIBRARY/LIST L")), "ALPHA\nB");
    assert_eq!(prompt.ok("LIBRARY/LIST=OUT/NAMES/ONLY=A*/WIDTH=14 L"), "");
    assert_eq!(body(&prompt.text("out.lis")), "Module ALPHA\n    ONE   TWO\n    ZERO\n");
}

#[test]
fn before_and_since_choose_by_local_time() {
    let mut prompt = Prompt::new(&[("t.txt", "")]);
    prompt.ok("LIBRARY/CREATE/TEXT L");
    for (name, time) in
        [("A", "04-15T14:59"), ("B", "04-15T15:00"), ("C", "05-01T11:59"), ("D", "05-01T12:00")]
    {
        prompt.set_time(&format!("1993-{time}"));
        prompt.ok(&format!("LIBRARY L T/MODULE={name}"));
    }
    for (qualifiers, listed) in [
        ("/BEFORE=15-APR-:15", "A"),
        ("/SINCE=:12", "D"),
        ("/BEFORE", "A\nB"),
        ("/SINCE", "C\nD"),
        ("/SINCE=15-APR-1993:15:00/BEFORE=12:00", "B\nC"),
        ("/SINCE=TOMORROW", ""),
    ] {
        assert_eq!(
            body(&prompt.ok(&format!("LIBRARY/LIST{qualifiers} L"))),
            listed,
            "{qualifiers}"
        );
    }
}

#[test]
fn history_is_as_long_as_was_asked() {
    let mut prompt = Prompt::new(&[("t.txt", "")]);
    prompt.ok("LIBRARY/CREATE=HISTORY:1/TEXT L T");
    let listing = prompt.ok("LIBRARY/DELETE=T/LIST/HISTORY L");
    assert_eq!(body(&listing), "ANN deleted 1 module on 1-MAY-1993 10:00:00");
    prompt.context().user.clear();
    assert_has(&prompt.ok("LIBRARY/LIST/HISTORY L T"), "\n(not signed in) inserted 1 module on");
}

#[test]
fn a_cross_reference_shows_who_defines_and_who_refers() {
    let mut prompt = with_objects();
    prompt.ok("LIBRARY/CROSS_REFERENCE=NONE L");
    assert_eq!(prompt.bytes("l.lis"), None);
    prompt.ok("LIBRARY/CROSS_REFERENCE L");
    let expected = "\
Symbols by name

Symbol  Value     Defined by  Referred to by
------  -----     ----------  --------------
ONE     00000001  ALPHA       B
RUN                           B
TABLE   00000000  B
TWO     00000002  ALPHA
ZERO    00000000  ALPHA

Symbols by value

Value     Symbol
-----     ------
00000000  TABLE
00000000  ZERO
00000001  ONE
00000002  TWO
";
    assert_eq!(body(&prompt.text("l.lis")), expected);
    let expected = "\
Symbols by module

Module  Symbol  Value
------  ------  -----
B       ONE     (referred to)
B       RUN     (referred to)
B       TABLE   00000000";
    assert_eq!(body(&prompt.ok("LIBRARY/CROSS=MODULE/ONLY=B/OUTPUT=SYS$OUTPUT L")), expected);
    let all = prompt.ok("LIBRARY/CROSS=ALL/OUTPUT=SYS$OUTPUT L");
    ["by name", "by value", "by module"].iter().for_each(|title| assert_has(&all, title));
}
