//! Records as JSON.

use goldkey_engine::record::{Record, RecordData};

use crate::{number, record, slot, text};

const ORDER: &str = "ORDER STRUCTURE.
      WHO DATATYPE TEXT 6. * DATATYPE TEXT 1. DUE DATATYPE DATE.
      LINE STRUCTURE ARRAY 0:1.
        PRICE DATATYPE PACKED DECIMAL 5 SCALE -2. MASS DATATYPE G_FLOATING.
      END LINE STRUCTURE.
    END ORDER STRUCTURE.";

const SHAPES: &str = "VARIANTS.
      VARIANT. CODE DATATYPE TEXT 4. END VARIANT.
      VARIANT. LOW DATATYPE PACKED DECIMAL 3. HIGH DATATYPE PACKED DECIMAL 3. END VARIANT.
    END VARIANTS.";

fn take(record: &Record, json: &str) -> Result<RecordData, String> {
    RecordData::from_json(record, &json.parse().unwrap()).map_err(|error| error.to_string())
}

fn echo(record: &Record, json: &str) -> String {
    take(record, json).unwrap().to_json(record).unwrap().to_string()
}

#[test]
fn values_come_back_exact_and_in_order() {
    let given =
        r#"{"line": [{"Price": "12.5", "mass": 0.1}], "due": "5-MAR-1987", "who": "Łódź "}"#;
    let expected = r#"{"WHO":"Łódź","DUE":"1987-03-05T00:00:00","LINE":[{"PRICE":12.50,"MASS":0.1},{"PRICE":0.00,"MASS":0}]}"#;
    assert_eq!(echo(&record(ORDER), given), expected);
    assert_eq!(echo(&record(ORDER), &format!(r#"{{"order": {given}}}"#)), expected);
}

#[test]
fn an_inner_structure_may_share_the_outer_ones_name() {
    let record = record("S STRUCTURE. S STRUCTURE. A DATATYPE BYTE. END. END.");
    assert_eq!(echo(&record, r#"{"S":{"A":1}}"#), r#"{"S":{"A":1}}"#);
}

#[test]
fn null_clears_a_date_and_leaves_anything_else() {
    let record =
        record("D DATATYPE DATE INITIAL_VALUE '1-JAN-2000'. N DATATYPE BYTE INITIAL_VALUE 7.");
    assert_eq!(echo(&record, r#"{"D":null,"N":null}"#), r#"{"D":null,"N":7}"#);
}

#[test]
fn types_that_no_form_can_show_still_pass() {
    let record = record(
        "C DATATYPE F_FLOATING COMPLEX. U DATATYPE UNSPECIFIED 2. P DATATYPE POINTER.
         B DATATYPE BIT 65. * STRUCTURE. N DATATYPE BYTE. END STRUCTURE.",
    );
    let json = r#"{"C":[1.5,-2],"U":"00FF","P":512,"B":"FF0000000000000001","*":{"N":1}}"#;
    assert_eq!(echo(&record, json), json);
}

#[test]
fn an_error_gives_the_path_to_its_field() {
    for (json, message) in [
        (r#"{"WHOM": 1}"#, "R.WHOM: there is no such field; did you mean WHO?"),
        (r#"{"\u001b[2J": 1}"#, r"R.\u{1b}[2J: there is no such field"),
        (r#"{"WHO": "a", "who": "b"}"#, "R.who: it is given twice"),
        (r#"{"WHO": true}"#, "R.WHO: expected a string"),
        (r#"{"LINE": [{}, {}, {}]}"#, "R.LINE: the array holds 2 elements, but 3 were given"),
        (
            r#"{"LINE": [{}, {"PRICE": 1e999999999}]}"#,
            "R.LINE[1].PRICE: the value is too large for the field",
        ),
        (r#""00""#, "R: the record takes 37 bytes, but 1 were given"),
        ("[]", "R: expected an object, or a string of hex digit pairs"),
    ] {
        assert_eq!(take(&record(ORDER), json), Err(message.into()));
    }
}

#[test]
fn a_record_given_as_hex_goes_back_as_hex() {
    let record = record(SHAPES);
    let mut data = take(&record, r#""001c002d""#).unwrap();
    assert!(data.is_bytes_only());
    data.write(&slot(&record, "LOW"), &number("5")).unwrap();
    assert_eq!(data.to_json(&record).unwrap(), "005C002D");
}

#[test]
fn a_variant_appears_only_where_the_bytes_are_valid_for_it() {
    let record = record(SHAPES);
    assert_eq!(echo(&record, r#"{"CODE":"ABCD"}"#), r#"{"CODE":"ABCD"}"#);
    // HIGH is a packed zero, not the blanks that the first variant starts with.
    assert_eq!(echo(&record, r#"{"LOW":414}"#), r#"{"CODE":"AL\u0000\f","LOW":414,"HIGH":0}"#);
}

#[test]
fn variants_that_disagree_are_refused() {
    let record = record(SHAPES);
    assert_eq!(take(&record, r#"{"LOW":414,"CODE":"AL"}"#).unwrap().bytes(), b"AL  ");
    let fault = take(&record, r#"{"LOW":1,"CODE":"AL"}"#).unwrap_err();
    assert!(fault.starts_with("R.LOW: another variant"), "{fault}");
}

#[test]
fn a_name_used_in_two_variants_is_numbered() {
    let record = record(&SHAPES.replace("HIGH", "CODE"));
    assert_eq!(echo(&record, r#"{"CODE":"  AL"}"#), r#"{"CODE":"  AL","CODE#2":414}"#);
}

#[test]
fn corrupt_bytes_outside_any_variant_are_an_error() {
    let record = record(ORDER);
    let mut data = RecordData::initial(&record);
    data.write(&slot(&record, "LINE"), &text("")).unwrap();
    assert_eq!(data.to_json(&record).unwrap_err().path, "R.LINE[0].PRICE");
}

fn update(record: &Record, before: &str, change: &str) -> Result<String, String> {
    let changed = take(record, before)?.with_values(record, &change.parse().unwrap());
    Ok(changed.map_err(|error| error.to_string())?.to_json(record).unwrap().to_string())
}

#[test]
fn an_update_keeps_what_it_leaves_out_and_empties_what_is_null() {
    let order = record(ORDER);
    let before = r#"{"WHO":"端末","DUE":"1987-03-05","LINE":[{"PRICE":1},{"PRICE":2,"MASS":3}]}"#;
    assert_eq!(
        update(&order, before, r#"{"due":null,"LINE":[null,{"MASS":3,"mass":4}]}"#).unwrap(),
        echo(&order, r#"{"WHO":"端末","LINE":[{},{"PRICE":2,"MASS":4}]}"#)
    );
    for (change, fault) in
        [(r#"{"WHOM":1}"#, "did you mean WHO?"), (r#"{"LINE":[{},{},{}]}"#, "2 el")]
    {
        assert!(update(&order, before, change).unwrap_err().contains(fault), "{change}");
    }
}

#[test]
fn an_update_to_one_variant_is_not_undone_by_anothers_old_value() {
    let shapes = record(SHAPES);
    let before = echo(&shapes, r#"{"LOW":414,"HIGH":424}"#);
    assert!(before.contains("CODE"), "{before}");
    let after = update(&shapes, &before, &before.replace("424", "7")).unwrap();
    assert_eq!(after, echo(&shapes, r#"{"LOW":414,"HIGH":7}"#));
    let after = update(&shapes, &before, &before.replace("ALBL", "XXXX")).unwrap();
    assert_eq!(after, r#"{"CODE":"XXXX"}"#);
}
