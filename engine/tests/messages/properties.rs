//! Seeded properties of the compiler and of FAO.

use goldkey_engine::message::{Argument, Condition};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::formatting::format;
use crate::{compiled, table};

const SOURCE_PARTS: &[&str] = &[
    ".FACILITY F,1\n",
    ".FACILITY",
    ".SEVERITY",
    " ERROR",
    ".BASE ",
    ".LITERAL ",
    ".IDENT",
    ".TITLE",
    ".END",
    ".",
    "\n",
    "\n",
    " ",
    "-",
    "-\n",
    "!",
    "<",
    ">",
    "\"",
    "'",
    "/",
    "/FAO=",
    "/ERROR",
    "=",
    ",",
    "(",
    ")",
    "@",
    "*",
    "^",
    "^X",
    "X",
    "<a !AS>",
    "0",
    "4095",
    "2147483648",
    "é",
    "\x0C",
    "\x1B",
];
const CONTROL_PARTS: &[&str] = &[
    "!", "!", "!", "#", "0", "1", "3", "70000", "(", ")", "@", "AS", "AD", "UL", "SB", "XQ", "OW",
    "ZL", "%D", "%T", "%U", "%S", "%C", "%E", "%F", "<", ">", "*", "-", "+", "/", "日", "é",
];

fn joined(parts: &'static [&str]) -> impl Strategy<Value = String> {
    vec(select(parts), 0..40).prop_map(|parts| parts.concat())
}

fn argument() -> impl Strategy<Value = Argument> {
    prop_oneof![
        any::<i128>().prop_map(Argument::Number),
        select(&[i128::MIN, -1, 0, 1, 2][..]).prop_map(Argument::Number),
        ".{0,8}".prop_map(Argument::Text),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1993),
        failure_persistence: None,
        cases: 1000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_source_gives_a_table_whose_messages_can_be_found(source in joined(SOURCE_PARTS)) {
        let table = compiled(&source).0;
        for message in table.definitions() {
            prop_assert!(table.find(message.condition).is_some());
            prop_assert!(!message.text.contains(['\n', '\x1B']));
        }
    }

    #[test]
    fn a_value_is_the_sum_of_its_parts(facility in 1..=2047_u32, number in 0..=4095_u32, level in 0..5_u32) {
        let word = ["WARNING", "SUCCESS", "ERROR", "INFO", "FATAL"][level as usize];
        let table = table(&format!(".FACILITY F,{facility}\n.BASE ^X{number:X}\nM <>/{word}"));
        let value = 0x0800_8000 + facility * 65_536 + number * 8 + level;
        prop_assert_eq!(table.definitions()[0].condition, Condition::new(value));
    }

    #[test]
    fn any_text_gives_bounded_output_with_no_stray_control(
        control in joined(CONTROL_PARTS),
        arguments in vec(argument(), 0..6),
    ) {
        let text = format(&control, &arguments);
        prop_assert!(text.len() <= 65_535);
        prop_assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
    }

    #[test]
    fn numbers_agree_with_rusts_own_formatting(n: i32) {
        let wanted = format!("{n} {0} {0:08X} {0:011o} {0:012} {n:12}", n.cast_unsigned());
        prop_assert_eq!(format("!SL !-!UL !-!XL !-!OL !-!12ZL !-!12SL", &[n.into()]), wanted);
    }
}
