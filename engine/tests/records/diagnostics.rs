//! Faulty definitions, and the limits.

use goldkey_engine::record::Dialect::{Cddl, Cdo};

use crate::{compile, record};

/// The faults in a CDDL record whose members start on line 1.
fn faults(members: &str) -> Vec<String> {
    let compiled = compile(Cddl, &format!("DEFINE RECORD R. {members}\nEND R RECORD."));
    let has_errors = compiled.faults.iter().any(|fault| fault.contains("-E-"));
    assert_eq!(compiled.records[0].is_none(), has_errors, "{}", compiled.listing);
    compiled.faults
}

#[test]
fn one_fault_gives_one_diagnostic() {
    for (members, id) in [
        ("A.", "E-NODATATYPE"),
        ("A_ DATATYPE BYTE.", "E-ILLNAME"),
        ("EMP-NO DATATYPE BYTE.", "E-ILLNAME"),
        ("A DATATYPE TEXT.", "E-SYNTAXERR"),
        ("A DATATYPE TEXT 0.", "E-BADVALUE"),
        ("A DATATYPE PACKED DECIMAL 32.", "E-BADVALUE"),
        ("A DATATYPE NUMERIC 2 DIGITS 3 FRACTIONS.", "E-BADVALUE"),
        ("A DATATYPE WORD SCALE -1 BASE 2.", "E-NOTSUPPORT"),
        ("A DATATYPE BYTE ARRAY 5:1.", "E-BADBOUNDS"),
        ("A DATATYPE BYTE ARRAY 1 1 1 1 1 1 1 1 1.", "E-BADBOUNDS"),
        ("A DATATYPE BYTE ARRAY 2 OCCURS 2.", "E-DUPCLAUSE"),
        ("A DATATYPE BYTE INITIAL_VALUE 256.", "E-BADINITIAL"),
        ("A DATATYPE TEXT 3 INITIAL_VALUE “x”.", "E-ILLCHAR"),
        ("A DATATYPE BYTE OCCURS 1 TO 2 DEPENDING ON N.", "E-NOSUCHFLD"),
        ("A COPY FROM NOWHERE.", "E-NOSUCHREC"),
        ("A COPY FROM R.", "E-CIRCULAR"),
        ("S STRUCTURE. A DATATYPE BYTE.", "E-NOEND"),
        ("S STRUCTURE OCCURS X. A DATATYPE BYTE. END S STRUCTURE.", "E-SYNTAXERR"),
        ("S STRUCTURE DATATYPE BYTE. A DATATYPE WORD. END.", "E-STRUCSIZE"),
        ("VARIANTS. A DATATYPE BYTE. END VARIANT. END VARIANTS.", "E-NOVARIANT"),
        ("VARIANTS. VARIANT. A DATATYPE BYTE. VARIANT. END VARIANT. END VARIANTS.", "E-NOEND"),
        ("S STRUCTURE. END S STRUCTURE.", "W-EMPTYSTRUC"),
        ("S STRUCTURE. A DATATYPE BYTE. END T STRUCTURE.", "W-ENDNAME"),
        ("A DATATYPE BYTE. A DATATYPE BYTE.", "W-DUPNAME"),
    ] {
        assert_eq!(faults(members), [format!("1 %CDDL-{id}")], "{members}");
    }
}

#[test]
fn every_error_is_reported_in_one_run() {
    let members = "A DATATYPE TEXT 3
        NAME DATATYPE TXET 3.
        C DATATYPE WORD ARRAY.
        S STRUCTRE.
          D DATATYPE BYTE INITIAL_VALUE 'x'.
          ; E DATATYPE BYTE.
        END S STRUCTURE.
        F.";
    let expected = [
        "1 %CDDL-E-NOKEYPUNC",
        "2 %CDDL-E-MISPELKWD",
        "3 %CDDL-E-SYNTAXERR",
        "4 %CDDL-E-MISPELKWD",
        "5 %CDDL-E-BADINITIAL",
        "6 %CDDL-E-SYNTAXERR",
        "8 %CDDL-E-NODATATYPE",
    ];
    assert_eq!(faults(members), expected);
}

#[test]
fn a_faulty_definition_is_not_blamed_on_its_users() {
    let text = "DEFINE FIELD F DATATYPE TEXT.
        DEFINE RECORD A. F. END.
        DEFINE RECORD B. A. END.
        DEFINE RECORD C. X DATATYPE BYTE. END.";
    let compiled = compile(Cdo, text);
    assert_eq!(compiled.faults, ["1 %CDO-E-SYNTAXERR"]);
    assert_eq!(Vec::from_iter(compiled.records.iter().map(Option::is_some)), [false, false, true]);
}

#[test]
fn a_forgotten_period_never_swallows_a_member() {
    for first in ["A", "A QUERY_NAME IS 'Q'", "A JUSTIFIED RIGHT", "A MISSING_VALUE 0"] {
        let text = format!(
            "DEFINE FIELD A DATATYPE BYTE. DEFINE FIELD NAME DATATYPE BYTE.
             DEFINE RECORD R. {first}\nNAME.\nEND."
        );
        assert_eq!(compile(Cdo, &text).faults, ["2 %CDO-E-NOKEYPUNC"], "{first}");
    }
}

#[test]
fn a_misspelled_field_gets_a_suggestion() {
    let compiled = compile(Cdo, "DEFINE FIELD PRICE DATATYPE WORD. DEFINE RECORD R. PRCIE. END.");
    assert!(compiled.listing.contains("did you mean PRICE?"), "{}", compiled.listing);
}

#[test]
fn cdo_commands_that_would_matter_are_not_passed_over() {
    let text = "CHANGE FIELD A DATATYPE WORD.
        DEFINE FIELD A BASED ON B.
        DEFINE FIELD B BASED ON A.
        DEFINE RMS_DATABASE D.
          RECORD R.
        END.";
    let expected = ["1 %CDO-E-NOTSUPPORT", "3 %CDO-E-CIRCULAR", "4 %CDO-W-IGNORED"];
    assert_eq!(compile(Cdo, text).faults, expected);
}

#[test]
fn a_record_may_fill_one_mebibyte_and_no_more() {
    assert_eq!(record("A DATATYPE BYTE ARRAY 1024 1024.").size, 1 << 20);
    for members in [
        "A DATATYPE TEXT 1048576. B DATATYPE BIT 1.",
        "A DATATYPE OCTAWORD ARRAY 2147483647 2147483647 -2147483648:2147483647.",
    ] {
        assert_eq!(faults(members), ["1 %CDDL-E-TOOBIG"]);
    }
}

#[test]
fn values_that_take_no_space_are_limited_too() {
    let variants = "VARIANT. A DATATYPE TEXT 1000000. END VARIANT. ".repeat(40);
    assert_eq!(faults(&format!("VARIANTS. {variants} END VARIANTS.")), ["1 %CDDL-E-TOOCOMPLEX"]);
    let array = "A DATATYPE VIRTUAL FIELD ARRAY 2000000000 2000000000 2000000000.";
    assert_eq!(faults(array), ["1 %CDDL-E-TOOCOMPLEX"]);
}

#[test]
fn deep_nesting_is_refused_once() {
    let nest = |depth| "S STRUCTURE. ".repeat(depth) + "A DATATYPE BYTE. " + &"END. ".repeat(depth);
    assert_eq!(record(&nest(64)).size, 1);
    assert_eq!(faults(&nest(20_000)), ["1 %CDDL-E-TOODEEP"]);
    assert_eq!(faults(&"VARIANTS. VARIANT. ".repeat(20_000)), ["1 %CDDL-E-TOODEEP"]);
}

#[test]
fn chains_of_copies_are_refused_in_either_order() {
    let chain = |body: fn(usize) -> String, order: &mut dyn Iterator<Item = usize>| {
        let define = |n| format!("DEFINE RECORD R{n}. S STRUCTURE. {} END. END.\n", body(n - 1));
        let text = order.map(define).collect::<String>();
        compile(Cddl, &(text + "DEFINE RECORD R0. A DATATYPE VIRTUAL FIELD. END.")).listing
    };
    let single = |n| format!("A COPY FROM R{n}.");
    let double = |n| format!("A COPY FROM R{n}. B COPY FROM R{n}.");
    assert!(chain(single, &mut (1..2000)).contains("TOODEEP"));
    assert!(chain(single, &mut (1..2000).rev()).contains("TOODEEP"));
    assert!(chain(double, &mut (1..30)).contains("TOOCOMPLEX"));
    assert!(chain(double, &mut (1..30).rev()).contains("TOOCOMPLEX"));
}

#[test]
fn an_empty_file_gets_a_warning() {
    assert_eq!(compile(Cddl, "").faults, ["1 %CDDL-W-EMPTY"]);
}
