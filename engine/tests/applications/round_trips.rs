//! Each data type that TDMS maps goes from a record to the screen and back unchanged.

use bigdecimal::BigDecimal;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::desk::Desk;

/// What the screen shows of `value`, and what comes back from there.
fn there_and_back(field: &str, data_type: &str, value: &Value) -> (String, Value) {
    let form = format!("FIELD NAME=A (1,1) {field};");
    let members = format!("A DATATYPE {data_type}. B DATATYPE {data_type}.");
    let record = json!({"A": value}).to_string();
    let mut desk =
        Desk::running(&form, &members, "USE FORM F; OUTPUT A TO A; INPUT A TO B;", &record);
    (desk.line(1), desk.press("<RETURN>").record()["B"].take())
}

fn decimal(text: &str) -> BigDecimal {
    text.trim().parse().unwrap_or_else(|_| panic!("{text:?} is no number"))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1982),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn integers(n in prop_oneof![any::<i64>(), Just(i64::MIN), Just(i64::MAX), -2..2i64]) {
        for (size, picture, n) in [
            ("UNSIGNED BYTE", "3'9'", i64::from(n as u8)),
            ("UNSIGNED WORD", "5'9'", i64::from(n as u16)),
            ("UNSIGNED LONGWORD", "10'9'", i64::from(n as u32)),
            ("SIGNED BYTE", "4'N'", n >> 56),
            ("SIGNED WORD", "6'N'", n >> 48),
            ("SIGNED LONGWORD", "11'N'", n >> 32),
            ("SIGNED QUADWORD", "20'N'", n),
        ] {
            let field = format!("PICTURE={picture} SIZE={}", size.replace(' ', "_"));
            let (shown, back) = there_and_back(&field, size, &n.into());
            prop_assert_eq!((decimal(&shown), back), (n.into(), n.into()), "{}", size);
        }
    }

    #[test]
    fn decimals(written in "-?(0|[1-9][0-9]{0,19})\\.[0-9]{2}") {
        for kind in [
            "UNSIGNED NUMERIC",
            "LEFT SEPARATE NUMERIC",
            "LEFT OVERPUNCHED NUMERIC",
            "RIGHT SEPARATE NUMERIC",
            "RIGHT OVERPUNCHED NUMERIC",
            "ZONED NUMERIC",
            "PACKED DECIMAL",
        ] {
            let (mark, written) = match kind.starts_with("UNSIGNED") {
                true => ('9', written.trim_start_matches('-')),
                false => ('N', written.as_str()),
            };
            let field = format!("PICTURE=21'{mark}' '.{mark}{mark}' FIXED_DECIMAL SUPPRESS");
            let data_type = format!("{kind} 23 SCALE -2");
            let (shown, back) = there_and_back(&field, &data_type, &written.parse().unwrap());
            let found = [decimal(&shown), decimal(&back.to_string())];
            prop_assert_eq!(found, [decimal(written), decimal(written)], "{}", kind);
        }
    }

    /// A float is taken only from a numeric field, and shown only in a text field.
    #[test]
    fn floats(written in "-?[1-9][0-9]{0,2}\\.[0-9]{3}") {
        let form = "FIELD NAME=A (1,1) PICTURE=8'N'; FIELD NAME=B (2,1) PICTURE=20'X';";
        let bodies = ["USE FORM F; INPUT A TO A;", "USE FORM F; OUTPUT A TO B;"];
        for format in ["F", "D", "G", "H"] {
            let mut desk = Desk::new(form, &format!("A DATATYPE {format}_FLOATING."), &bodies);
            let record = desk.call("Q1", "{}").press(&written).press("<RETURN>").record();
            let shown = desk.call("Q2", &record.to_string()).line(2);
            prop_assert_eq!(decimal(&shown), decimal(&written), "{}", format);
        }
    }

    #[test]
    fn text(written in "[ -~é]{0,11}[!-~]") {
        for data_type in ["TEXT 12", "VARYING STRING 12"] {
            let found = there_and_back("PICTURE=12'X'", data_type, &json!(written));
            prop_assert_eq!(found, (written.clone(), json!(written)), "{}", data_type);
        }
        let members = "A STRUCTURE. X DATATYPE TEXT 12. END. B STRUCTURE. X DATATYPE TEXT 12. END.";
        let (form, body) = ("FIELD NAME=A (1,1) PICTURE=12'X';", "USE FORM F; OUTPUT A TO A; RETURN A TO B;");
        let mut desk = Desk::running(form, members, body, &json!({"A": {"X": written}}).to_string());
        prop_assert_eq!(&desk.record()["B"]["X"], &written);
    }

    #[test]
    fn dates_and_times(
        written in "(19[89]|20[0-6])[0-9]-(0[1-9]|1[0-2])-[12][0-8]T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]",
        (date, time) in (1..=5, 1..=2),
    ) {
        let written = if time == 2 { format!("{}00", &written[..17]) } else { written };
        let form = format!("FIELD NAME=D (1,1) DATE_FIELD={date}; FIELD NAME=T (2,1) TIME_FIELD={time};");
        let body = "USE FORM F; OUTPUT A TO (D, T); INPUT D TO B, T TO B;";
        let record = json!({"A": written}).to_string();
        let mut desk = Desk::running(&form, "A DATATYPE DATE. B DATATYPE DATE.", body, &record);
        let record = desk.press("<RETURN>").record();
        prop_assert_eq!(&record["B"], &record["A"]);
    }
}
