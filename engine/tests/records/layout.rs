//! Both languages, and where they put each field.

use goldkey_engine::record::{Dialect, Dimension, Record, RecordData};
use serde_json::json;

use crate::{field, hex, last_record, named, record};

/// Each named field as `NAME@offset+size`.
fn places(record: &Record) -> String {
    let fields = named(&record.fields).into_iter();
    let place = fields.map(|f| format!("{}@{}+{}", f.name.as_ref().unwrap(), f.offset, f.size));
    place.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_spelling_gives_its_type_and_size() {
    for (written, shown, size) in [
        ("IS TEXT SIZE IS 7 CHARACTERS", "TEXT", 7),
        ("alphabetic size 2", "TEXT", 2),
        ("VARYING STRING SIZE IS 7", "VARYING STRING", 9),
        ("WORD", "UNSIGNED WORD", 2),
        ("SIGNED LONGWORD SIZE IS 9 DIGITS 2 FRACTIONS", "SIGNED LONGWORD", 4),
        ("UNSIGNED OCTAWORD SCALE -2 BASE 10", "UNSIGNED OCTAWORD", 16),
        ("D_FLOATING COMPLEX", "D_FLOATING COMPLEX", 16),
        ("PACKED DECIMAL SIZE IS 31 DIGITS", "PACKED DECIMAL", 16),
        ("PACKED NUMERIC 4", "PACKED DECIMAL", 3),
        ("NUMERIC 4", "UNSIGNED NUMERIC", 4),
        ("SIGNED NUMERIC LEFT SEPARATE SIZE 4", "LEFT SEPARATE NUMERIC", 5),
        ("SIGNED RIGHT OVERPUNCHED NUMERIC 4", "RIGHT OVERPUNCHED NUMERIC", 4),
        ("DATE", "DATE", 8),
        ("POINTER TO R", "POINTER", 4),
        ("UNSPECIFIED 3 BYTES", "UNSPECIFIED", 3),
        ("BIT SIZE IS 9", "BIT", 2),
        ("VIRTUAL FIELD COMPUTED BY DATATRIEVE AS 'A * 2'", "VIRTUAL FIELD", 0),
    ] {
        let described = record(&format!("X DATATYPE {written}.")).describe();
        assert_eq!(described["fields"][0]["type"], shown);
        assert_eq!(described["size"], size, "{written}");
    }
}

#[test]
fn fields_are_packed_unless_aligned() {
    let record = record(
        "A DATATYPE BYTE. B DATATYPE LONGWORD. * DATATYPE TEXT 1.
         C DATATYPE WORD ALIGNED ON QUADWORD BOUNDARY.
         S STRUCTURE DATATYPE TEXT 5. D DATATYPE BYTE. END S STRUCTURE. E DATATYPE BYTE.",
    );
    assert_eq!(places(&record), "A@0+1 B@1+4 C@8+2 S@10+5 D@10+1 E@15+1");
}

#[test]
fn the_fastest_subscript_is_the_last_unless_column_major() {
    let record = record(
        "A ARRAY 0:1 -1:1 DATATYPE WORD.
         B COLUMN_MAJOR ARRAY 2, 3 DATATYPE WORD.
         C STRUCTURE OCCURS 0 TO 4 TIMES DEPENDING ON R.N. D DATATYPE TEXT 3 OCCURS 2. END.
         N DATATYPE BYTE.",
    );
    let dimensions = |name| -> Vec<_> {
        let parts = |d: &Dimension| (d.lower, d.count, d.stride);
        field(&record, name).dimensions.iter().map(parts).collect()
    };
    assert_eq!(dimensions("A"), [(0, 2, 6), (-1, 3, 2)]);
    assert_eq!(dimensions("B"), [(1, 2, 2), (1, 3, 4)]);
    assert_eq!(dimensions("C"), [(1, 4, 6)]);
    assert_eq!(places(&record), "A@0+2 B@12+2 C@24+6 D@24+3 N@48+1");
}

#[test]
fn variants_share_their_bytes_and_take_the_longest() {
    let record = record(
        "KIND DATATYPE TEXT 1.
         VARIANTS OF KIND.
           VARIANT VALUE IS 'A'. A DATATYPE WORD. END VARIANT.
           VARIANT VALUES ARE 'B' THRU 'D', 'X'. B DATATYPE TEXT 3. C DATATYPE WORD. END VARIANT.
         END VARIANTS.
         VARIANT DATATYPE BYTE.",
    );
    assert_eq!(places(&record), "KIND@0+1 A@1+2 B@1+3 C@4+2 VARIANT@6+1");
}

#[test]
fn bit_fields_share_bytes_from_the_low_end() {
    let record = record(
        "A DATATYPE BIT 1 INITIAL_VALUE 1. B DATATYPE BIT 3 OCCURS 3. C DATATYPE BYTE.
         D DATATYPE BIT 1. E DATATYPE BIT 2 ALIGNED ON BYTE.",
    );
    let data = RecordData::from_json(&record, &json!({"B": [2, 0, 7], "C": 9, "E": 3})).unwrap();
    assert_eq!(data.bytes(), [0b1000_0101, 0b11, 9, 0, 0b11]);
    let all = json!({"A": 1, "B": [2, 0, 7], "C": 9, "D": 0, "E": 3});
    assert_eq!(data.to_json(&record), Ok(all));
}

#[test]
fn a_copy_is_its_templates_field_under_a_new_name() {
    let text = "
        DEFINE RECORD CDD$TOP.SHARED.PLACE. PLACE STRUCTURE.
          ROW DATATYPE BYTE. BIN DATATYPE WORD ALIGNED ON WORD.
        END PLACE STRUCTURE. END PLACE RECORD.
        DEFINE RECORD R. A DATATYPE BYTE. HOME COPY FROM CDD$TOP.SHARED.PLACE. END R.";
    assert_eq!(places(&last_record(Dialect::Cddl, text)), "A@0+1 HOME@1+4 ROW@1+1 BIN@3+2");
}

#[test]
fn a_new_record_has_initial_values_blanks_and_proper_zeros() {
    let record = record(
        "A DATATYPE TEXT 2. B DATATYPE PACKED DECIMAL 3. C DATATYPE RIGHT SEPARATE NUMERIC 1.
         D DATATYPE SIGNED BYTE OCCURS 2 INITIAL_VALUE IS -1.
         E DATATYPE WORD INITIAL_VALUE %X'1FF'. F DATATYPE TEXT 1 INITIAL_VALUE %O'33'.
         G DATATYPE F_FLOATING COMPLEX INITIAL_VALUE (.1E+1, -5E-1).
         VARIANTS.
           VARIANT. H DATATYPE TEXT 1 INITIAL_VALUE 'x'. END VARIANT.
           VARIANT. I DATATYPE UNSIGNED NUMERIC 2. END VARIANT.
         END VARIANTS.",
    );
    let expected = "20 20 00 0C 30 2B FF FF FF 01 1B 80 40 00 00 00 C0 00 00 78 30";
    assert_eq!(RecordData::initial(&record).bytes(), hex(expected));
}

#[test]
fn clauses_for_other_products_change_nothing() {
    let dressed = record(
        r#"/* The price. */ A PICTURE FOR COBOL IS "9(3)V99" BLANK WHEN ZERO
             DATATYPE IS WORD   ! in cents
             EDIT_STRING FOR DATATRIEVE IS "$$9.99" QUERY_HEADER FOR DTR IS "UNIT" "PRICE"
             CONDITION FOR COBOL IS FREE COBOL NAME "IS-FREE" VALUES ARE 0 THRU 1.5
             VALID FOR DTR IF "A > 0" DEFAULT_VALUE FOR DTR IS 1.
           NAME OCCURS 2 TIMES INDEXED FOR COBOL BY "I" JUSTIFIED RIGHT DATATYPE TEXT 3
             NAME FOR BASIC IS "NAME$".
           DESCRIPTION DATATYPE TEXT 1 DESCRIPTION IS /* Why. */."#,
    );
    let plain = "A DATATYPE WORD. NAME OCCURS 2 DATATYPE TEXT 3. DESCRIPTION DATATYPE TEXT 1.";
    assert_eq!(dressed, record(plain));
}

#[test]
fn a_cdo_procedure_is_read_as_it_stands() {
    let text = r#"$ ON ERROR THEN GOTO DONE
$ IF F$SEARCH("*.TMP;*") .NES. "" THEN DELETE *.TMP;*
$ WRITE SYS$OUTPUT "Defining!", - ! goes on
    'P1 "unclosed
$ DICTIONARY OPERATOR
@OTHERS 'P2
SET DEFAULT SYS$DISK:[CDD.STOCK]-
    PARTS
DELETE RECORD/NOLOG PART;*.
DEFINE FIELD MONEY DESCRIPTION IS 'Dollars' AUDIT IS /* First. */
    DATATYPE IS SIGNED LONGWORD SCALE -2 INITIAL_VALUE IS 1.5
    DTR EDIT_STRING IS $$$,$$9.99 VALID IF (MONEY >= 0 AND MONEY <> 7).
DEFINE FIELD PRICE BASED ON MONEY.
DEFINE FIELD SYS$DISK:[CDD.STOCK]PARTS.NAME DATATYPE TEXT -
    SIZE 3.
DEFINE FIELD SPARE DATATYPE TEXT 1 FILLER.
DEFINE FIELD TWICE COMPUTED BY PRICE * 2.
DEFINE RECORD MAKER.
    NAME .
END MAKER RECORD.
DEFINE RECORD PART.
    PRICE ARRAY 2.
    SPARE.
    TWICE.
    MAKER.
    COST BASED ON PRICE ALIGNED ON QUADWORD.
    VARIANTS.
        VARIANT EXPRESSION IS NAME IN MAKER = "DEC".
            PARTS.NAME.
        END VARIANT.
    END VARIANTS.
END RECORD.
SHOW RECORD/FULL PART
EXIT
$DONE:
$ EXIT"#;
    let record = last_record(Dialect::Cdo, text);
    assert_eq!(places(&record), "PRICE@0+4 TWICE@9+0 MAKER@9+3 NAME@9+3 COST@16+4 NAME@20+3");
    assert_eq!(
        RecordData::initial(&record).to_json(&record).unwrap().to_string(),
        r#"{"PRICE":[1.50,1.50],"MAKER":{"NAME":""},"COST":1.50,"NAME":""}"#
    );
}

#[test]
fn a_description_gives_what_a_program_needs_to_find_a_field() {
    let described = record("A DATATYPE PACKED DECIMAL 5 SCALE -2 ARRAY 0:1.").describe();
    let field = json!({
        "name": "A", "offset": 0, "size": 3, "type": "PACKED DECIMAL", "digits": 5, "scale": -2,
        "dimensions": [{"lower": 0, "upper": 1, "stride": 3}],
    });
    assert_eq!(described, json!({"name": "R", "size": 6, "fields": [field]}));
}
