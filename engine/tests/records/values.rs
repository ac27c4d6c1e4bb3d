//! The bytes of each type. The patterns are the VAX architecture's, not our encoder's.

use goldkey_engine::record::ConversionError::{self, *};
use goldkey_engine::record::{DataType, RecordData, Slot, Value};
use jiff::civil::datetime;

use crate::{hex, number, record, slot, text};

pub fn store(data_type: &str, value: &Value) -> Result<Vec<u8>, ConversionError> {
    let record = record(&format!("X DATATYPE {data_type}."));
    let mut data = RecordData::initial(&record);
    let written = data.write(&slot(&record, "X"), value);
    if written.is_err() {
        assert_eq!(data, RecordData::initial(&record), "a failed write changed the record");
    }
    written.map(|()| data.bytes().to_vec())
}

pub fn load(data_type: &str, bytes: &[u8]) -> Result<Value, ConversionError> {
    let record = record(&format!("X DATATYPE {data_type}."));
    RecordData::from_bytes(&record, bytes.into()).unwrap().read(&slot(&record, "X"))
}

#[track_caller]
fn check(data_type: &str, value: Value, bytes: &[u8]) {
    assert_eq!(store(data_type, &value).as_deref(), Ok(bytes), "{data_type} {value:?}");
    assert_eq!(load(data_type, bytes), Ok(value), "{data_type}");
}

#[test]
fn integers_are_twos_complement_with_the_low_byte_first() {
    check("BYTE", number("255"), &hex("FF"));
    check("SIGNED BYTE", number("-128"), &hex("80"));
    check("SIGNED WORD", number("-2"), &hex("FE FF"));
    check("SIGNED LONGWORD SCALE -2", number("12.50"), &hex("E2 04 00 00"));
    check("WORD SCALE 3", number("5000"), &hex("05 00"));
    check("SIGNED QUADWORD", number("9223372036854775807"), &hex("FF FF FF FF FF FF FF 7F"));
    check("OCTAWORD", number(&u128::MAX.to_string()), &[0xFF; 16]);
    check("SIGNED OCTAWORD", number(&i128::MIN.to_string()), &i128::MIN.to_le_bytes());
}

#[test]
fn decimal_strings_carry_their_signs_as_on_a_vax() {
    for (data_type, plus, minus) in [
        ("LEFT SEPARATE NUMERIC 4", "+0120", "-0123"),
        ("RIGHT SEPARATE NUMERIC 4", "0120+", "0123-"),
        ("LEFT OVERPUNCHED NUMERIC 4", "{120", "}123"),
        ("RIGHT OVERPUNCHED NUMERIC 4", "012{", "012L"),
        ("ZONED NUMERIC 4", "0120", "012s"),
        ("SIGNED NUMERIC 4", "0120", "012s"),
    ] {
        check(data_type, number("120"), plus.as_bytes());
        check(data_type, number("-123"), minus.as_bytes());
    }
    check("UNSIGNED NUMERIC 5 DIGITS 2 FRACTIONS", number("1.5"), b"00150");
    check("PACKED DECIMAL 3", number("123"), &hex("12 3C"));
    check("PACKED DECIMAL 2", number("-12"), &hex("01 2D"));
}

#[test]
fn other_signs_and_leading_blanks_are_read() {
    assert_eq!(load("PACKED DECIMAL 3", &hex("12 3F")), Ok(number("123")));
    assert_eq!(load("PACKED DECIMAL 3", &hex("12 3B")), Ok(number("-123")));
    assert_eq!(load("RIGHT OVERPUNCHED NUMERIC 3", b"123"), Ok(number("123")));
    assert_eq!(load("RIGHT OVERPUNCHED NUMERIC 3", b"12]"), Ok(number("-120")));
    assert_eq!(load("LEFT SEPARATE NUMERIC 2", b" 12"), Ok(number("12")));
    assert_eq!(load("UNSIGNED NUMERIC 3", b"  7"), Ok(number("7")));
}

#[test]
fn floats_have_the_vax_formats() {
    check("F_FLOATING", number("1"), &hex("80 40 00 00"));
    check("F_FLOATING", number("-0.5"), &hex("00 C0 00 00"));
    check("F_FLOATING", number("0.1"), &hex("CC 3E CD CC"));
    check("F_FLOATING", number("0"), &[0; 4]);
    check("F_FLOATING", number("1.7014117e38"), &hex("FF 7F FF FF"));
    check("F_FLOATING", number("2.938736e-39"), &hex("80 00 00 00"));
    check("D_FLOATING", number("0.1"), &hex("CC 3E CC CC CC CC CD CC"));
    check("G_FLOATING", number("1"), &hex("10 40 00 00 00 00 00 00"));
    check("H_FLOATING", number("1"), &[&hex("01 40")[..], &[0; 14]].concat());

    let pi = number("3.14159265358979323846264338327950288419716939937510");
    for (data_type, bytes) in [
        ("F_FLOATING", "49 41 DB 0F"),
        ("D_FLOATING", "49 41 DA 0F 21 A2 C2 68"),
        ("G_FLOATING", "29 40 FB 21 44 54 18 2D"),
        ("H_FLOATING", "02 40 1F 92 44 B5 D1 42 69 84 8C 89 17 C5 B8 01"),
    ] {
        assert_eq!(store(data_type, &pi), Ok(hex(bytes)), "{data_type}");
    }
}

#[test]
fn a_float_rounds_a_tie_away_from_zero_and_may_carry() {
    assert_eq!(store("F_FLOATING", &number("16777217")), Ok(hex("80 4C 01 00")));
    assert_eq!(store("F_FLOATING", &number("0.999999999")), Ok(hex("80 40 00 00")));
}

#[test]
fn dates_count_from_november_1858() {
    let date = |year, month, day| Value::Date(Some(datetime(year, month, day, 0, 0, 0, 0)));
    check("DATE", date(1970, 1, 1), &0x007C_9567_4BEB_4000_u64.to_le_bytes());
    check("DATE", date(1858, 11, 18), &864_000_000_000_u64.to_le_bytes());
    check("DATE", Value::Date(None), &[0; 8]);
    let noon = store("DATE", &Value::Date(Some(datetime(1987, 3, 5, 12, 30, 0, 250_000_000))));
    for written in ["1987-03-05T12:30:00.25", " 5-mar-1987 12:30:00.25", "05-MAR-1987:12:30:00.25"]
    {
        assert_eq!(store("DATE", &text(written)), noon, "{written}");
    }
    assert_eq!(store("DATE", &text("1970-01-01")), store("DATE", &text("1-JAN-1970")));
    assert_eq!(store("TEXT 11", &date(1970, 1, 1)).unwrap(), b"01-JAN-1970");
    assert_eq!(store("TEXT 23", &date(1970, 1, 1)).unwrap(), b"01-JAN-1970 00:00:00.00");
}

#[test]
fn text_is_multinational_and_padded() {
    check("TEXT 6", text("Œuvré "), b"\xD7uvr\xE9 ");
    check("VARYING STRING 4", text("ab"), b"\x02\0ab  ");
    assert_eq!(store("TEXT 1", &text("e\u{301}    ")).unwrap(), b"\xE9");
    assert_eq!(store("TEXT 7", &number("-12.50")).unwrap(), b"-12.50 ");
    assert_eq!(store("TEXT 4", &number("1e3")).unwrap(), b"1000");
    assert_eq!(store("WORD", &text(" +1.2E1 ")), Ok(hex("0C 00")));
}

#[test]
fn every_byte_survives_a_read_and_a_write() {
    let record = record("X DATATYPE TEXT 256.");
    let (all, slot) = (Vec::from_iter(0..=255), slot(&record, "X"));
    let value = RecordData::from_bytes(&record, all.clone()).unwrap().read(&slot).unwrap();
    let mut copy = RecordData::from_bytes(&record, vec![0; 256]).unwrap();
    copy.write(&slot, &value).unwrap();
    assert_eq!(copy.bytes(), all);
}

#[test]
fn a_field_holds_any_script_until_it_is_overwritten() {
    let record = record("G STRUCTURE. A DATATYPE TEXT 3. N DATATYPE BYTE. END G STRUCTURE.");
    let (group, mut data) = (slot(&record, "G"), RecordData::initial(&record));
    data.write(&group, &text("Łó日本")).unwrap();
    assert_eq!(data.bytes(), b"\x1A\xF3\x1A\x1A");
    assert_eq!(data.read(&slot(&record, "A")), Ok(text("Łó日")));
    data.write(&slot(&record, "N"), &number("26")).unwrap();
    assert_eq!(data.read(&group), Ok(text("Łó日\x1A")));

    let mut raw = RecordData::from_bytes(&record, vec![0; 4]).unwrap();
    assert_eq!(raw.write(&group, &text("óŁ")), Err(Unrepresentable('Ł')));
    assert_eq!(raw.bytes(), [0; 4]);
}

#[test]
fn what_does_not_fit_is_refused() {
    for (data_type, value, fault) in [
        ("BYTE", "256", Overflow),
        ("SIGNED BYTE", "128", Overflow),
        ("SIGNED BYTE", "-129", Overflow),
        ("WORD", "-1", Negative),
        ("UNSIGNED NUMERIC 3", "-1", Negative),
        ("PACKED DECIMAL 2", "100", Overflow),
        ("LONGWORD SCALE -2", "1.005", Inexact),
        ("LONGWORD", "1e999999999", Overflow),
        ("LONGWORD", "1e-99999999999999999999999", Inexact),
        ("LONGWORD", "1_000", NotANumber),
        ("LONGWORD", "-", NotANumber),
        ("F_FLOATING", "1.8e38", Overflow),
        ("F_FLOATING", "2e-39", Underflow),
        ("H_FLOATING", "1e999999999", Overflow),
        ("H_FLOATING", "1e-999999999", Underflow),
        ("TEXT 2", "abc", TooLong),
        ("VARYING STRING 2", "abc", TooLong),
        ("DATE", "30-FEB-2001", NotADate),
        ("DATE", "1-JAN-99", NotADate),
        ("DATE", "2001-01-01T00:00-05:00", NotADate),
        ("DATE", "2001-01-01T00:00Z", NotADate),
        ("DATE", "1858-11-16", Underflow),
        ("DATE", "2001-01-01T00:00:00.00000001", Inexact),
        ("F_FLOATING COMPLEX", "1", Unsupported),
    ] {
        assert_eq!(store(data_type, &text(value)), Err(fault), "{data_type} {value}");
    }
    assert_eq!(store("TEXT 80", &number("1e999999999")), Err(TooLong));
}

#[test]
fn bytes_that_are_not_of_their_type_are_corrupt() {
    for (data_type, bytes) in [
        ("F_FLOATING", "00 80 00 00"),
        ("PACKED DECIMAL 3", "20 20"),
        ("PACKED DECIMAL 3", "1A 3C"),
        ("PACKED DECIMAL 2", "11 2C"),
        ("UNSIGNED NUMERIC 2", "31 20"),
        ("VARYING STRING 1", "02 00 41"),
        ("DATE", "FF FF FF FF FF FF FF FF"),
        ("DATE", "FF FF FF FF FF FF FF 7F"),
    ] {
        assert_eq!(load(data_type, &hex(bytes)), Err(Corrupt), "{data_type} {bytes}");
    }
}

#[test]
fn a_slot_outside_the_record_is_an_error() {
    let mut data = RecordData::initial(&record("X DATATYPE TEXT 4."));
    for offset in [1, usize::MAX] {
        let slot = Slot { offset, size: 4, data_type: DataType::Text, scale: 0 };
        assert_eq!((data.read(&slot), data.write(&slot, &text(""))), (Err(Corrupt), Err(Corrupt)));
    }
}
