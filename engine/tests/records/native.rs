//! Records as a Linux compiler holds them.

use goldkey_engine::record::{Conversion, Format, FormatFault};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{hex, record};

fn conversion(members: &str, format: &str) -> Result<Conversion, FormatFault> {
    Conversion::new(&record(members), format.parse::<Format>()?)
}

#[test]
fn each_kind_of_number_is_converted_both_ways() {
    let quad_one = [vec![0; 14], hex("FF 3F")].concat();
    for (kind, native, vms) in [
        ("F_FLOATING", 1.0_f32.to_le_bytes().into(), hex("80 40 00 00")),
        ("D_FLOATING", 1.0_f64.to_le_bytes().into(), hex("80 40 00 00 00 00 00 00")),
        ("G_FLOATING", (-1.0_f64).to_le_bytes().into(), hex("10 C0 00 00 00 00 00 00")),
        ("H_FLOATING", quad_one, [hex("01 40"), vec![0; 14]].concat()),
        ("WORD ARRAY 2", hex("01 02 03 04"), hex("02 01 04 03")),
        ("VARYING STRING 2", hex("00 01 41 20"), hex("01 00 41 20")),
        ("RIGHT OVERPUNCHED NUMERIC 2", b"1s".into(), b"1L".to_vec()),
        ("LEFT OVERPUNCHED NUMERIC 2", b"p1".into(), b"}1".to_vec()),
    ] {
        let conversion =
            conversion(&format!("X DATATYPE {kind}."), "IEEE,big,ascii-signs").unwrap();
        assert_eq!(conversion.to_vms(&native), vms, "{kind}");
        assert_eq!(conversion.to_native(&vms, &vec![0; vms.len()]), native, "{kind}");
    }
}

#[test]
fn nothing_is_assumed_and_variants_are_not_guessed_at() {
    for kind in ["WORD", "F_FLOATING", "DATE", "LEFT OVERPUNCHED NUMERIC 2"] {
        let unsaid = conversion(&format!("X DATATYPE {kind}."), "");
        assert!(matches!(unsaid, Err(FormatFault::Unsaid { .. })), "{kind}");
    }
    let variants = "VARIANTS. VARIANT. X DATATYPE WORD. END VARIANT.
        VARIANT. Y DATATYPE TEXT 2. END VARIANT. END VARIANTS.";
    assert_eq!(conversion(variants, "big").unwrap_err(), FormatFault::InVariant("X".into()));
    assert!(conversion(variants, "little").is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn bytes_that_a_request_left_alone_come_back_as_they_were(given in any::<[u8; 32]>()) {
        let members = "F DATATYPE F_FLOATING. D DATATYPE D_FLOATING. H DATATYPE H_FLOATING.
            W DATATYPE WORD. N DATATYPE RIGHT OVERPUNCHED NUMERIC 2.";
        let conversion = conversion(members, "ieee,big,ascii-signs").unwrap();
        prop_assert_eq!(conversion.to_native(&conversion.to_vms(&given), &given), given);
    }

    #[test]
    fn a_float_in_range_survives_the_vax(single in -1e38_f32..1e38, double in -1e38_f64..1e38) {
        let members = "F DATATYPE F_FLOATING. D DATATYPE D_FLOATING. G DATATYPE G_FLOATING.";
        let given = [&single.to_le_bytes()[..], &double.to_le_bytes(), &double.to_le_bytes()].concat();
        let conversion = conversion(members, "ieee").unwrap();
        prop_assert_eq!(conversion.to_native(&conversion.to_vms(&given), &[0; 20]), given);
    }
}
