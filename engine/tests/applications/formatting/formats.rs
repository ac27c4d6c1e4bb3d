//! The two conversions. `tests/peers/formatting` compares the FORTRAN formats with gfortran's.

use goldkey_engine::formatting::{InputFormat, OutputFormat};
use serde_json::{Value, json};

use super::Desk;

/// The value, or else the variable status.
fn outcome(reply: Value) -> Value {
    reply.get("value").unwrap_or(&reply["variable_status"]).clone()
}

#[test]
fn text_is_converted_to_a_program_variable() {
    let mut desk = Desk::empty();
    for (format, data_type, text, wanted) in [
        ("character", "character", " a b  ", json!(" a b")),
        ("character", "upper_case", "éß", json!("Éß")),
        ("alphabetic", "character", "a b", json!("INVALID_BDP_DATA")),
        ("digits", "character", "007", json!("007")),
        ("digits", "integer", "+7", json!("INVALID_BDP_DATA")),
        ("signed", "integer", "  -7 ", json!(-7)),
        ("signed", "integer", "1 2", json!("INVALID_BDP_DATA")),
        ("signed", "integer", "-", json!("NO_DIGITS")),
        ("character", "integer", "  ", json!(0)),
        ("character", "integer", "1.5", json!("INVALID_BDP_DATA")),
        ("character", "integer", "-9223372036854775808", json!(i64::MIN)),
        ("character", "integer", "9223372036854775808", json!("LOSS_OF_SIGNIFICANCE")),
        ("real", "integer", "1.5E1", json!(15)),
        ("real", "integer", "1.5", json!("LOSS_OF_SIGNIFICANCE")),
        ("real", "real", "-.5", json!(-0.5)),
        ("real", "real", "1d-2", json!(0.01)),
        ("real", "real", "2+3", json!(2000.0)),
        ("real", "real", "0.0", json!(0.0)),
        ("real", "real", "1E", json!("INVALID_BDP_DATA")),
        ("real", "real", "inf", json!("INVALID_BDP_DATA")),
        ("real", "real", "1E99999999999999999999", json!("OVERFLOW")),
        ("real", "real", "1E-400", json!("UNDERFLOW")),
        ("currency", "integer", "-$1,234.5", json!(-123450)),
        ("currency", "integer", "1,5", json!("INVALID_BDP_DATA")),
        ("currency(€.,)", "real", "€ 1.234,5", json!(1234.5)),
        ("dmy", "integer", "3/2/99", json!(19990203)),
        ("mdy", "integer", "02/30/01", json!("INVALID_BDP_DATA")),
        ("ydm", "integer", "01/28/02", json!(20010228)),
        ("iso", "integer", "1858-11-17", json!(18581117)),
        ("month", "integer", "march 9, 2026", json!(20260309)),
    ] {
        let reply = ok!(desk, convert_to_program_variable, "text": text, "type": data_type, "input_format": format);
        assert_eq!(outcome(reply), wanted, "{format} {text}");
    }
}

#[test]
fn a_value_is_converted_to_a_screen_variable() {
    let mut desk = Desk::empty();
    for (format, value, wanted) in [
        ("A", json!("text"), "text"),
        ("A2", json!("text"), "te"),
        ("A", json!("a\x07"), "INVALID_BDP_DATA"),
        ("A", json!(0.1), "0.1"),
        ("A", json!(1e300), "1E300"),
        ("I4.3", json!(-7), "-007"),
        ("I2", json!(100), "LOSS_OF_SIGNIFICANCE"),
        ("I2", json!(1.5), "OUTPUT_FORMAT_BAD"),
        ("F5.1", json!("x"), "OUTPUT_FORMAT_BAD"),
        ("SP,F5.1", json!(2), " +2.0"),
        ("BWZ,F5.1", json!(0.0), "     "),
        ("E10.3", json!(1234.5), " 0.123E+04"),
        ("G10.3E1", json!(12.34), "   12.3   "),
        ("CURRENCY11", json!(-123450), " -$1,234.50"),
        ("CURRENCY6(€.,)", json!(0.5), " €0,50"),
        ("DMY", json!(19990203), "03/02/99"),
        ("DMY", json!(19000203), "LOSS_OF_SIGNIFICANCE"),
        ("MONTH", json!(20260309), "March 09, 2026"),
        ("ISO", json!(20260230), "INVALID_BDP_DATA"),
    ] {
        let reply = ok!(desk, convert_to_screen_variable, "value": value, "output_format": format);
        assert_eq!(outcome(reply), wanted, "{format} {value}");
        assert_eq!(format.parse::<OutputFormat>().unwrap().to_string(), format);
    }
    for wrong in
        ["", "F5", "F20.2", "I3.4", "E9.0", "I+3", "F5.2E2", "CURRENCY", "CURRENCY9($$.)", "é"]
    {
        assert!(wrong.parse::<OutputFormat>().is_err(), "{wrong}");
    }
    assert!("currency9".parse::<InputFormat>().is_err());
}

#[test]
fn a_number_with_no_format_shows_as_many_digits_as_fit() {
    let mut desk = Desk::with("FIELD NAME=R (1,1) PICTURE=6'X' TYPE=REAL;");
    for (value, shown) in
        [(12.56, " 12.56"), (2.0 / 3.0, "0.6667"), (-1234567.0, "-1.2E6"), (1e-9, "  1E-9")]
    {
        ok!(desk, replace_real_variable, "form": 1, "name": "R", "value": value);
        assert_eq!(desk.show().line(1), shown);
    }
}
