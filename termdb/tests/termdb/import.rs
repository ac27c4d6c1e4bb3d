//! Definitions from terminfo and from NOS/VE's sources.

use goldkey_termdb::{Catalog, Import, Key};
use proptest::prelude::*;

use crate::support::seeded;

const NOSVE: &str = include_str!("../../../fixtures/terminals/counter.tdu");
const TERMINFO: &str = include_str!("../../../fixtures/terminals/counter.ti");

#[track_caller]
fn assert_lines(import: &Import, wanted: &[&str]) {
    let source = import.definition.to_source();
    wanted.iter().for_each(|it| assert!(source.lines().any(|line| line == *it), "{it}\n{source}"));
}

fn left_out(import: &Import) -> String {
    let mut names = Vec::from_iter(import.left_out.values().flatten().cloned());
    names.sort();
    names.join(", ")
}

fn fault(text: &str) -> String {
    Import::from_source(text, None).unwrap_err().to_string()
}

#[test]
fn a_nosve_source_gives_sequences_keys_triggers_and_looks() {
    let import = Import::from_source(NOSVE, None).unwrap();
    assert_lines(
        &import,
        &[
            r#"name = "counter_2""#,
            r#"move = "<CSI>{row+1};{column+1}H""#,
            r#"clear = "<CSI>H<CSI>2J""#,
            r#"start = "<ESC>)0<ESC>=<CSI>?7l""#,
            r#"wide = "<CSI>?3h""#,
            r#"narrow = "<CSI>?3l""#,
            r#"wrap = "never""#,
            r#"bold = "<CSI>1m""#,
            r#"plain = "<CSI>m""#,
            r#"error = "bold reverse""#,
            r#""─" = "q""#,
            r#"KP1 = "K1""#,
            r#"F5 = "Till""#,
            r#"PF1 = "Gold""#,
            r#"NEXT-SCREEN = "It's""#,
        ],
    );
    let keys = ["next", "f1", "back", "f2", "fwd", "stop", "f1_s"];
    let wanted = [Key::RETURN, Key::Keypad('1'), Key::Keypad('1'), Key::F(5), Key::NextScreen];
    let wanted = wanted.into_iter().chain([Key::Control(2)]).map(Some).chain([None]);
    assert!(keys.map(|name| import.definition.conventions().key(name)).into_iter().eq(wanted));
    assert_eq!(
        left_out(&import),
        "blink_begin, communications, f1_s, f4, f5, insert_line_bol, ld_bold_horizontal, \
         set_size 48x80, title_begin"
    );
}

#[test]
fn each_way_of_addressing_the_cursor_is_carried_over() {
    let with = |more: &str| {
        let common = "cursor_pos_begin o=(esc '%')\nerase_page_home o=ff\ncursor_pos_encoding";
        Import::from_source(&format!("{common} {more}"), Some("it")).unwrap()
    };
    let binary = with("type=binary_cursor bias=32; cursor_pos_column_first value=true");
    assert_lines(&binary, &[r#"move = "<ESC>%{column+32:byte}{row+32:byte}""#]);
    let padded = with("type=ansi_cursor bias=(0); cursor_pos_row_length value=3");
    assert_lines(&padded, &[r#"move = { terminfo = "<ESC>%%%p1%{1}%+%03d%p2%{1}%+%d" }"#]);
}

#[test]
fn terminfo_source_follows_use_and_cancels() {
    let import = Import::from_source(TERMINFO, Some("counter")).unwrap();
    assert_lines(
        &import,
        &[
            r#"description = "Counter terminal""#,
            r#"aliases = ["counter-1"]"#,
            "rows = 24",
            "columns = 80",
            r#"clear = "<1A>""#,
            "clear = 20",
            r#"underline = "<ESC><5E> ""#,
            r#"F5 = ["<ESC>q,"]"#,
        ],
    );
    assert!(!import.definition.to_source().contains("erase_right"));
    assert_eq!(left_out(&import), "bw, civis, flash, kf6");
}

#[test]
fn a_fault_is_named_with_its_line() {
    let doubling = "a = ('xx')\n".to_owned() + &"a = (a a)\n".repeat(99);
    for (text, wanted) in [
        ("", "has no cursor_pos_encoding"),
        ("\n\nx = (esc nosuch)", "line 3: nosuch is neither a control nor a variable"),
        ("x = (esc", "line 1: a value is missing, or its parentheses"),
        ("x = 300", "300 is not a byte"),
        ("x = ‘a’", "curly quotes"),
        (&doubling, "line 9: a sequence may be at most 256 bytes"),
        ("cursor_pos_encoding type = ibm3270_cursor", "only ansi_cursor"),
        (&NOSVE.replace("'COUNTER_2'", "'../x'"), "will not do as a name"),
        (TERMINFO, "it has 2 entries"),
        ("a|b,\n\tam cols#80,", "line 2: \"am cols\" is not a capability's name"),
        ("a|b,\n\tuse=no-such-entry,", "line 2: \"no-such-entry\" is neither here"),
        ("a|b,\n\tuse=a,", "address the cursor"),
        ("a|b,\n\thc,", "prints"),
        ("a|b,\n\tclear=^Z", "cut short"),
    ] {
        assert!(fault(text).contains(wanted), "{text:?}: {}", fault(text));
    }
}

fn loads(import: Import) -> bool {
    let catalog = Catalog::with_site(&[(String::new(), import.definition.to_source())]);
    catalog.is_ok_and(|it| it.find(import.definition.name()).is_some())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_source_is_refused_or_gives_a_definition_that_loads(
        text in prop::sample::select(&[NOSVE, TERMINFO][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..9usize, "[ -~\né]{0,3}"), 1..4),
    ) {
        let mut text = Vec::from_iter(text.chars());
        for (place, cut, added) in edits {
            let at = place.index(text.len());
            text.splice(at..text.len().min(at + cut), added.chars());
        }
        prop_assert!(Import::from_source(&String::from_iter(text), Some("counter")).map_or(true, loads));
    }

    #[test]
    fn any_bytes_reach_the_definition_as_they_were_written(
        bytes in prop::collection::vec(1..=255u8, 1..12),
    ) {
        let spelled = |each: fn(&u8) -> String| String::from_iter(bytes.iter().map(each));
        let nosve = NOSVE.replace("^G", &format!("({})", spelled(|it| format!("0{it:X}(16) "))));
        let terminfo = TERMINFO.replace("^G", &spelled(|it| format!("\\{it:03o}")));
        let by_hand = format!(
            "format = 1\nname = 'x'\ninherits = 'vt52'\nsequences.bell = '{}'",
            spelled(|it| format!("<{it:02X}>"))
        );
        let bell = |source: String| source.lines().find(|it| it.starts_with("bell")).map(String::from);
        let wanted = Catalog::with_site(&[(String::new(), by_hand)]).unwrap().find("x").unwrap();
        for text in [nosve, terminfo] {
            let import = Import::from_source(&text, Some("counter")).unwrap();
            prop_assert_eq!(bell(import.definition.to_source()), bell(wanted.to_source()));
        }
    }

    #[test]
    fn a_damaged_compiled_entry_is_refused_or_loads(
        sizes in prop::array::uniform5(0..6u8),
        rest in prop::collection::vec(prop_oneof![Just(0u8), Just(255), any::<u8>()], 0..60),
    ) {
        let header = [0x1A, 1].into_iter().chain(sizes.into_iter().flat_map(|size| [size, 0]));
        let bytes = Vec::from_iter(header.chain(rest));
        prop_assert!(Import::from_compiled(&bytes, None).unwrap().map_or(true, loads));
    }
}
