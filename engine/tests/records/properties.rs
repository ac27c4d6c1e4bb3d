//! Seeded properties of the codecs, of JSON and of the parser.

use goldkey_engine::record::{Dialect, RecordData, Slot, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::values::{load, store};
use crate::{compile, field, last_record, number, record, slot};

const TYPES: &[&str] = &[
    "TEXT 5",
    "VARYING STRING 4",
    "SIGNED BYTE",
    "WORD SCALE -1",
    "SIGNED OCTAWORD SCALE 2",
    "F_FLOATING",
    "D_FLOATING SCALE -2",
    "G_FLOATING",
    "H_FLOATING",
    "UNSIGNED NUMERIC 3",
    "ZONED NUMERIC 2",
    "LEFT SEPARATE NUMERIC 2",
    "RIGHT SEPARATE NUMERIC 1",
    "LEFT OVERPUNCHED NUMERIC 1",
    "RIGHT OVERPUNCHED NUMERIC 3",
    "PACKED DECIMAL 2",
    "PACKED DECIMAL 3 SCALE -2",
    "DATE",
    "POINTER",
    "BIT 3",
    "UNSPECIFIED 2",
    "F_FLOATING COMPLEX",
];

const SOURCE: &str = "DEFINE FIELD F DATATYPE IS SIGNED WORD SCALE -2 INITIAL_VALUE 1.5 .
    DEFINE RECORD T . B DATATYPE BIT 3 ARRAY 0 : 2 . END T RECORD .
    DEFINE RECORD R DESCRIPTION IS /*x*/ . S STRUCTURE OCCURS 1 TO 2 DEPENDING ON N .
    N BASED ON F ALIGNED ON WORD . C COPY FROM T . VARIANTS OF N . VARIANT VALUE 1 .
    * DATATYPE TEXT 2 INITIAL_VALUE %X '41' . END VARIANT . VARIANT .
    P DATATYPE PACKED DECIMAL 3 VALID IF ( P > 0 ) . END VARIANT . END VARIANTS .
    END S STRUCTURE . END R RECORD . \n $ EXIT - 2147483647 \n";

fn value() -> impl Strategy<Value = Value> {
    prop_oneof![
        (-99..999i32).prop_map(|n| number(&n.to_string())),
        "[ 01AL{+é日\u{301}\0]{0,5}".prop_map(Value::Text),
        "(19[0-9]{2}-01-1[0-9])?".prop_map(Value::Text),
    ]
}

/// The words of an IEEE number, in the VAX's order.
fn vax_order(big_endian: &[u8]) -> Vec<u8> {
    big_endian.chunks(2).flat_map(|word| [word[1], word[0]]).collect()
}

#[test]
fn the_source_is_sound_before_it_is_damaged() {
    assert_eq!(last_record(Dialect::Cdo, SOURCE).size, 12);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 512,
        rng_seed: RngSeed::Fixed(1858),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// F and G have the bits of the IEEE number four times as large. A last digit that is not 0
    /// or 5 rules out ties, which the two round differently.
    #[test]
    fn floats_round_as_the_standard_library_does(
        written in "-?[1-9]\\.[0-9]{0,20}[1379]e-[0-2][0-9]",
    ) {
        let single = (4.0 * written.parse::<f32>().unwrap()).to_be_bytes();
        let double = (4.0 * written.parse::<f64>().unwrap()).to_be_bytes();
        prop_assert_eq!(store("F_FLOATING", &number(&written)), Ok(vax_order(&single)));
        prop_assert_eq!(store("G_FLOATING", &number(&written)), Ok(vax_order(&double)));
    }

    /// Below 1, no short decimal lies on a tie.
    #[test]
    fn floats_read_as_the_standard_library_prints_them(bits in 1u64 << 52..1000 << 52) {
        let double = f64::from_bits(bits);
        let bytes = vax_order(&(4.0 * double).to_be_bytes());
        prop_assert_eq!(load("G_FLOATING", &bytes), Ok(number(&format!("{double:e}"))));
    }

    #[test]
    fn every_float_is_stored_as_it_was_read(
        (data_type, size) in select(&[("F", 4), ("D", 8), ("G", 8), ("H", 16)][..]),
        mut bytes in vec(prop_oneof![Just(0u8), Just(0xFF), any::<u8>()], 16),
    ) {
        let data_type = format!("{data_type}_FLOATING");
        bytes.truncate(size);
        if let Ok(value) = load(&data_type, &bytes) && value != number("0") {
            prop_assert_eq!(store(&data_type, &value), Ok(bytes));
        }
    }

    #[test]
    fn whatever_any_bytes_read_as_can_be_written_back(
        data_type in select(TYPES),
        mut bytes in vec(prop_oneof![0..3u8, b'0'..=b'9', any::<u8>()], 16),
    ) {
        bytes.truncate(record(&format!("X DATATYPE {data_type}.")).size);
        if let Ok(value @ (Value::Number(_) | Value::Date(_))) = load(data_type, &bytes) {
            prop_assert_eq!(load(data_type, &store(data_type, &value).unwrap()), Ok(value));
        }
    }

    #[test]
    fn whichever_variant_was_written_survives_json(
        variants in vec(vec(select(TYPES), 1..4), 2..5),
        writes in vec((0..4usize, 0..3usize, 0..2usize, value()), 0..10),
    ) {
        let variant = |(v, types): (usize, &Vec<&str>)| {
            let member = |(f, kind)| format!("V{v}F{f} DATATYPE {kind} OCCURS 2. ");
            format!("VARIANT. {} END VARIANT. ", String::from_iter(types.iter().enumerate().map(member)))
        };
        let all: String = variants.iter().enumerate().map(variant).collect();
        let record = record(&format!("VARIANTS. {all} END VARIANTS."));
        let mut data = RecordData::initial(&record);
        // What was written, and has not been overwritten since.
        let mut intact: Vec<Slot> = Vec::new();
        for (v, f, element, value) in writes {
            let v = v % variants.len();
            let name = format!("V{v}F{}", f % variants[v].len());
            let mut slot = slot(&record, &name);
            slot.offset += element * field(&record, &name).dimensions[0].stride;
            if data.write(&slot, &value).is_ok() {
                intact.retain(|s| s.offset >= slot.offset + slot.size || slot.offset >= s.offset + s.size);
                intact.push(slot);
            }
        }
        let sent = data.to_json(&record).unwrap().to_string();
        let back = RecordData::from_json(&record, &sent.parse().unwrap()).unwrap();
        for slot in intact {
            let span = slot.offset..slot.offset + slot.size;
            prop_assert_eq!(&back.bytes()[span.clone()], &data.bytes()[span], "{}", sent);
            prop_assert_eq!(back.read(&slot), data.read(&slot));
        }
    }

    #[test]
    fn any_text_is_stored_or_refused(
        data_type in select(TYPES),
        written in "[-+.eE0-9:TJANé\\[ ]{0,24}|[0-9]{1,2}-JAN-[0-9é]{4}[ :][-0-9:.]{0,12}",
    ) {
        if let Ok(bytes) = store(data_type, &Value::Text(written)) {
            prop_assert!(load(data_type, &bytes).is_ok());
        }
    }

    #[test]
    fn a_damaged_source_gives_a_usable_record_or_an_error(
        dialect in select(&[Dialect::Cddl, Dialect::Cdo, Dialect::Cdo][..]),
        edits in vec((any::<u16>(), any::<u16>(), 0..3), 0..5),
    ) {
        let known: Vec<&str> = SOURCE.split(' ').filter(|word| !word.is_empty()).collect();
        let mut words = known[..known.len() - 1].to_vec();
        for (at, with, edit) in edits {
            let (at, with) = (usize::from(at) % words.len(), known[usize::from(with) % known.len()]);
            match edit {
                0 => _ = words.remove(at),
                1 => words.insert(at, with),
                _ => words[at] = with,
            }
        }
        let compiled = compile(dialect, &words.join(" "));
        for record in &compiled.records {
            let Some(record) = record else {
                prop_assert!(compiled.listing.contains("-E-"));
                continue;
            };
            let json = RecordData::initial(record).to_json(record).unwrap();
            prop_assert!(RecordData::from_json(record, &json).is_ok());
        }
    }
}
