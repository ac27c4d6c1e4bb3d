//! Which record field a name means, and which mappings are allowed (TDMS Reference Manual,
//! chapters 6 and 8).

use goldkey_engine::source::Severity;

use crate::desk::{Desk, compile, faults, load, table};

#[test]
fn any_groups_may_be_left_out_of_a_name_that_stays_unique() {
    let records = "DEFINE RECORD ORDERS. WHOLE STRUCTURE.
            TOWN DATATYPE TEXT 1 INITIAL_VALUE '1'.
            BILL STRUCTURE. PLACE STRUCTURE. TOWN DATATYPE TEXT 1 INITIAL_VALUE '2'. END. END.
            SHIP STRUCTURE. PLACE STRUCTURE. TOWN DATATYPE TEXT 1 INITIAL_VALUE '3'. END. END.
            VARIANTS. VARIANT. CODE DATATYPE TEXT 1 INITIAL_VALUE '4'. END VARIANT. END VARIANTS.
        END. END ORDERS RECORD.
        DEFINE RECORD DEPOT. TOWN DATATYPE TEXT 1 INITIAL_VALUE '5'. END DEPOT RECORD.
        DEFINE RECORD SHIP. TOWN DATATYPE TEXT 1 INITIAL_VALUE '6'. END SHIP RECORD.";
    let rows = [
        ("code", "4"),
        ("BILL.TOWN", "2"),
        ("ORDERS.WHOLE.SHIP.PLACE.TOWN", "3"),
        ("WHOLE.SHIP.TOWN", "3"),
        ("D.TOWN", "5"),
        ("BILL", "2"),
        ("TOWN", "E-AMBFLDSPC"),
        ("PLACE.TOWN", "E-AMBFLDSPC"),
        // 6.1.3: nothing names the outermost TOWN, nor the one in record SHIP.
        ("ORDERS.WHOLE.TOWN", "E-AMBFLDSPC"),
        ("SHIP.TOWN", "E-AMBFLDSPC"),
        ("DEPOT.TOWN", "E-NOSUCHFLD"),
        ("PLACE.BILL.TOWN", "E-NOSUCHFLD"),
    ];
    table(&rows, |&(name, expected)| {
        let request = format!(
            "RECORDS ARE ORDERS, DEPOT WITH NAME D, SHIP; MESSAGE LINE IS {name}; END DEFINITION;"
        );
        let found = match load(&[("r.ddl", records), ("q.rdf", &request)]) {
            (None, report) => identifiers(faults(&report, Severity::Warning)),
            loaded => Desk::of(loaded).call("Q", "{}").message(),
        };
        (found, expected.to_owned())
    });
}

fn identifiers(faults: Vec<String>) -> String {
    Vec::from_iter(faults.iter().map(|fault| fault.split_once(' ').unwrap().1)).join(" ")
}

pub fn verdict(verb: &str, field: &str, data_type: &str) -> String {
    let member = match data_type.strip_prefix("GROUP") {
        Some(size) => format!("A STRUCTURE. B DATATYPE TEXT {size}. END A STRUCTURE."),
        None => format!("A DATATYPE {data_type}."),
    };
    let (form, body) =
        (format!("FIELD NAME=A (1,1) {field};"), format!("USE FORM F; {verb} A TO A;"));
    identifiers(faults(&compile(&form, &member, &[&body]).1, Severity::Warning))
}

/// Each row holds `#` in its field or its type. It is sound with the first number in its place,
/// and raises the diagnostic with the second.
#[track_caller]
fn limits(verb: &str, rows: &[(&str, &str, [u8; 2], &str)]) {
    table(rows, |&(field, data_type, sizes, id)| {
        let with = |text: &str, size: u8| text.replace('#', &size.to_string());
        let found = sizes.map(|size| verdict(verb, &with(field, size), &with(data_type, size)));
        (found, [String::new(), id.into()])
    });
}

#[test]
fn the_key_to_table_8_1() {
    const SHORT: &str = "E-DSTLENGEQ";
    const LONG: &str = "E-SRCLLENLEQ";
    limits(
        "INPUT",
        &[
            ("PICTURE='XX-XX'", "TEXT #", [4, 3], SHORT),
            ("PICTURE=5'9'", "PACKED DECIMAL #", [5, 4], SHORT),
            ("PICTURE=3'9' SIZE=UNSIGNED_BYTE", "TEXT #", [3, 2], SHORT),
            ("PICTURE=5'9' SIZE=UNSIGNED_WORD", "ZONED NUMERIC #", [5, 4], SHORT),
            ("PICTURE=10'9' SIZE=UNSIGNED_LONGWORD", "TEXT #", [10, 9], SHORT),
            ("PICTURE=4'N' SIZE=SIGNED_BYTE", "TEXT #", [4, 3], SHORT),
            ("PICTURE=6'N' SIZE=SIGNED_WORD", "LEFT SEPARATE NUMERIC #", [5, 4], SHORT),
            ("PICTURE=11'N' SIZE=SIGNED_LONGWORD", "TEXT #", [11, 10], SHORT),
            ("PICTURE=20'N' SIZE=SIGNED_QUADWORD", "PACKED DECIMAL #", [19, 18], SHORT),
            ("PICTURE=20'N' SIZE=SIGNED_QUADWORD", "TEXT #", [20, 19], SHORT),
            ("PICTURE=#'9'", "BYTE", [2, 3], LONG),
            ("PICTURE=#'9'", "SIGNED WORD", [4, 5], LONG),
            ("PICTURE=#'9'", "LONGWORD", [9, 10], LONG),
            ("PICTURE=#'N'", "SIGNED QUADWORD", [18, 19], LONG),
            ("PICTURE=#'9'", "F_FLOATING", [38, 39], LONG),
            // 8.2: scale factors count.
            ("PICTURE=5'9' SCALE=#", "LONGWORD", [4, 5], LONG),
            ("PICTURE=#'9' '.99'", "LONGWORD SCALE -2", [7, 8], LONG),
            ("PICTURE='999.99'", "PACKED DECIMAL # SCALE -2", [5, 4], SHORT),
        ],
    );
}

#[test]
fn the_key_to_table_8_2() {
    const SHORT: &str = "W-DSTLENGEQ";
    limits(
        "OUTPUT",
        &[
            ("PICTURE=#'X'", "BYTE", [3, 2], SHORT),
            ("PICTURE=#'9'", "WORD", [5, 4], SHORT),
            ("PICTURE=#'N'", "LONGWORD", [10, 9], SHORT),
            ("PICTURE=#'N'", "SIGNED BYTE", [4, 3], SHORT),
            ("PICTURE=#'X'", "SIGNED WORD", [6, 5], SHORT),
            ("PICTURE=#'N'", "SIGNED LONGWORD", [11, 10], SHORT),
            ("PICTURE=#'X'", "SIGNED QUADWORD", [20, 19], SHORT),
            ("PICTURE=#'X'", "TEXT 5", [5, 4], SHORT),
            ("PICTURE=#'X'", "GROUP 5", [5, 4], SHORT),
            ("PICTURE=#'X'", "G_FLOATING", [8, 7], "E-ILLDSTLEN"),
            ("PICTURE=#'N'", "PACKED DECIMAL 5", [6, 5], SHORT),
            ("PICTURE=#'X'", "PACKED DECIMAL 5 SCALE -2", [7, 6], SHORT),
            ("PICTURE=3'9' SIZE=UNSIGNED_BYTE", "UNSIGNED NUMERIC #", [2, 3], "W-CONDOVFLW"),
            ("PICTURE=6'N' SIZE=SIGNED_WORD", "ZONED NUMERIC #", [4, 5], "W-CONDOVFLW"),
            ("PICTURE='999.99'", "UNSIGNED NUMERIC 5 SCALE -#", [2, 3], "W-CONDOVFLW"),
        ],
    );
}

#[test]
fn all_passes_over_what_it_cannot_map_and_only_informs() {
    let form = "FIELD NAME=A (1,1) PICTURE='X'; FIELD NAME=B (2,1) PICTURE='X';
        FIELD NAME=C (3,1) PICTURE='X'; FIELD NAME=D (4,1) PICTURE='X';
        FIELD NAME=E (5,1) PICTURE='X' DISPLAY_ONLY;";
    let members = "A DATATYPE DATE. G STRUCTURE. B DATATYPE TEXT 1. END. B DATATYPE TEXT 1.
        D DATATYPE TEXT 1. E DATATYPE TEXT 1.";
    let compiled = compile(form, members, &["DISPLAY FORM F; INPUT %ALL;"]);
    assert_eq!(
        identifiers(faults(&compiled.1, Severity::Information)),
        "I-AMBFLDSPC I-FRMNOINP I-ILLDSTDAT I-NOSUCHFLD"
    );
    assert!(compiled.1.diagnostics(Severity::Information).all(|text| text.contains("passes over")));
    assert_eq!(Desk::of(compiled).call("Q1", "{}").cursor(), (4, 1));
}
