//! Help sources, retrieval and the dialogue.

use std::path::Path;

use goldkey_engine::help::{Browser, Help};
use goldkey_engine::source::{Files, Reader};
use goldkey_termdb::text;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{ORCHARD, seeded};

/// With its faults, as in `3 %LIBRAR-W-DUPKEY`.
fn compile(source: &str) -> (Help, Vec<String>) {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new("test.hlp"), source.into());
    let help = Help::compile(&mut reader, file);
    let faults = reader.diagnostics(file).into_iter();
    (
        help,
        faults.map(|fault| format!("{} {}", reader.line(fault.span), fault.identifier())).collect(),
    )
}

fn shown(source: &str, keys: &str, columns: u16) -> String {
    Browser::new(compile(source).0).open(keys, false, columns).lines.join("\n")
}

/// The keys that head what is shown.
fn headings(keys: &str) -> String {
    let is_key = |line: &&str| {
        let named = |source: &str| source.trim_start_matches(char::is_numeric).trim() == *line;
        ORCHARD.lines().any(|source| !source.starts_with([' ', '!']) && named(source))
    };
    let page = shown(ORCHARD, keys, 80);
    let before_list = page.split("Additional").next().unwrap().lines().map(str::trim);
    Vec::from_iter(before_list.filter(|line| !line.is_empty()).filter(is_key)).join(", ")
}

#[test]
fn a_topic_shows_its_text_then_its_subtopics_and_their_qualifiers() {
    let expected = "
PICK

  Records the fruit that a crew has picked.

    PICK row [crew]

  Additional information available:

  Command Parameters    Command Qualifiers
  /BINS      /GRADE     /NOGRADE   /[NO]LOG
  Varieties  Examples
";
    assert_eq!(shown(ORCHARD, "pick", 80), expected);
}

#[test]
fn a_subtopic_shows_its_path_and_never_a_comment() {
    let expected = "
PICK
  Varieties
    Apples
      Bramley

  Leave the stalk on.
";
    assert_eq!(shown(ORCHARD, "PICK VAR APPLE B", 80), expected);
}

#[test]
fn keys_are_found_as_people_type_them() {
    for (keys, found) in [
        ("pru", "Prune"),
        ("PICKE", "PICKERS"),
        ("P%%%E", "Prune"),
        ("*ERS", "PICKERS"),
        ("pick command p", "PICK, Command Parameters"),
        ("pick \"Command Parameters\"", "PICK, Command Parameters"),
        ("PICK/BINS", "PICK, Command Qualifiers, /BINS=count"),
        ("PICK /BINS=4", "PICK, Command Qualifiers, /BINS=count"),
        ("PICK COMMAND Q/B", "PICK, Command Qualifiers, /BINS=count"),
        ("PICK BINS", "PICK, Command Qualifiers, /BINS=count"),
        ("PICK/NOGRADE", "PICK, Command Qualifiers, /GRADE, /NOGRADE"),
        ("PICK/NOLOG", "PICK, Command Qualifiers, /[NO]LOG"),
        ("PICK/LOG", "PICK, Command Qualifiers, /[NO]LOG"),
        ("PICK V...", "PICK, Varieties, Apples, Bramley, Apricots"),
        ("* * APR", "PICK, Varieties, Apricots"),
    ] {
        assert_eq!(headings(keys), found, "{keys}");
    }
}

#[test]
fn an_abbreviation_shows_all_that_it_fits_unless_one_is_exact() {
    let both = shown(ORCHARD, "PIC", 80);
    assert!(both.contains("a crew has picked") && both.contains("Lists the crews"));
    assert!(!shown(ORCHARD, "PICK", 80).contains("Lists the crews"));
}

#[test]
fn a_miss_lists_what_the_last_good_key_offers() {
    let expected = "
  Sorry, no documentation on FIRE

  Additional information available:

  PICK       PICKERS    Prune
";
    assert_eq!(shown(ORCHARD, "fire", 80), expected);
    let qualifier = shown(ORCHARD, "pick/fire", 80);
    assert!(qualifier.contains("Sorry, no documentation on PICK/FIRE\n"), "{qualifier}");
    assert!(qualifier.contains("Varieties  Examples"), "{qualifier}");
    // A wildcard is not also an abbreviation, and a subtopic needs its whole path.
    for keys in ["P%U", "Varieties", "PICK Apples"] {
        assert!(shown(ORCHARD, keys, 80).contains("Sorry"), "{keys}");
    }
}

#[test]
fn a_miss_suggests_a_key_elsewhere_or_a_like_one_or_a_topic_that_has_the_word() {
    for (keys, hint) in [
        ("bramley", "PICK Varieties Apples Bramley"),
        ("pick varietys", "PICK Varieties"),
        ("prnue", "Prune"),
        ("twist", "PICK Varieties Apples"),
    ] {
        let page = shown(ORCHARD, keys, 80);
        assert!(page.contains(&format!("Perhaps you want:\n    {hint}\n")), "{page}");
    }
}

#[test]
fn the_prompt_follows_the_reader() {
    let mut browser = Browser::new(compile(ORCHARD).0);
    browser.open("", true, 80);
    for (answer, shows, prompt) in [
        ("prune", "pruning", "Topic? "),
        ("pick", "a crew", "PICK Subtopic? "),
        ("/bins", "How many", "PICK Subtopic? "),
        ("command q", "/NOGRADE", "PICK Command Qualifiers Subtopic? "),
        ("log", "each bin", "PICK Command Qualifiers Subtopic? "),
        ("var", "its own way", "PICK Varieties Subtopic? "),
        ("ap", "Pick them firm", "PICK Varieties Subtopic? "),
        ("plums", "no documentation on PICK VARIETIES PLUMS", "PICK Varieties Subtopic? "),
        ("apples", "Lift", "PICK Varieties Apples Subtopic? "),
        ("?", "Lift", "PICK Varieties Apples Subtopic? "),
        ("...", "stalk", "PICK Varieties Apples Subtopic? "),
        ("", "", "PICK Varieties Subtopic? "),
        (" ", "", "PICK Subtopic? "),
        ("", "", "Topic? "),
        ("?", "PICKERS", "Topic? "),
    ] {
        let page = browser.answer(answer, 80).unwrap().lines.join("\n");
        assert!(page.contains(shows), "{answer}: {page}");
        assert_eq!(browser.prompt(80), prompt, "after {answer:?}");
    }
    assert_eq!(browser.answer("", 80), None);
}

#[test]
fn a_long_prompt_leaves_room_for_the_answer() {
    let mut browser = Browser::new(compile(ORCHARD).0);
    browser.open("pick var apples", false, 80);
    assert_eq!(browser.prompt(45), "... Apples Subtopic? ");
    assert_eq!(browser.prompt(30), "Subtopic? ");
}

#[test]
fn text_gives_up_its_margin_before_it_wraps() {
    let source = "1 T\n    twenty-four columns wide\n    \tand a tab\n";
    assert_eq!(shown(source, "T", 26), "\nT\n\n  twenty-four columns wide\n      and a tab\n");
    assert_eq!(shown(source, "T", 24), "\nT\n\ntwenty-four columns wide\n    and a tab\n");
    assert_eq!(shown(source, "T", 22), "\nT\n\n  twenty-four columns\n  wide\n      and a tab\n");
}

#[test]
fn odd_keys_and_all_nine_levels_can_be_reached() {
    let source = "1 @priv\n2 c (create)\n made\n2 I/O ! a remark\n moved\n2\t/FAST\n quick\n\
                  3 c\n4 d\n5 e\n6 f\n7 g\n8 h\n9 i\n/DEEP\n the bottom\n";
    assert_eq!(compile(source).1, [""; 0]);
    for (keys, text) in [
        ("@priv c", "made"),
        ("@ c (create)", "made"),
        ("@ i/o", "moved"),
        ("@priv/fast", "quick"),
        ("@ /f c d e f g h i /d", "the bottom"),
        ("@priv/deep", "the bottom"),
    ] {
        assert!(shown(source, keys, 80).contains(text), "{keys}");
    }
}

#[test]
fn the_index_is_in_the_order_of_the_names_in_upper_case() {
    let (help, faults) = compile("1 b_c\n1 Bd\n1 same\n old\n1 A\n1 SAME\n new\n");
    assert_eq!(Vec::from_iter(help.modules()), ["A", "Bd", "b_c", "SAME"]);
    assert_eq!(faults, ["6 %LIBRAR-W-DUPKEY"]);
    assert!(Browser::new(help).open("same", false, 80).lines.contains(&"  new".into()));
}

#[test]
fn every_fault_in_a_source_is_reported() {
    let (key, line) = ("K".repeat(128), "x".repeat(8192));
    let source = format!(
        "stray\nmore\n1 A\n3 Deep\n2\n2Glued\n2 {key}\n2 {key}K\n{line}\n{line}x\n2 \x1b[m\n"
    );
    let expected = [
        "1 %LIBRAR-W-NOKEY",
        "4 %LIBRAR-W-ILLKEYLVL",
        "5 %LIBRAR-E-NOKEYNAME",
        "6 %LIBRAR-W-NOTKEY",
        "8 %LIBRAR-E-KEYNAMLNG",
        "10 %LIBRAR-E-RECLNG",
        "11 %LIBRAR-E-BADKEY",
    ];
    assert_eq!(compile(&source).1, expected);
    assert_eq!(compile(" 1 Indented\n text\n").1, ["1 %LIBRAR-E-NOMODULES"]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn whatever_the_source_and_the_answers_every_line_is_printable_and_fits(
        pieces in vec(select(&[
            "\n1 ", "\n2 ", "\n3 ", "\n9 ", "\n/", "\n!", "\n", " ", "\t", "\x1b", "\x0c", "a", "B", "/[", "[NO]",
            "=", "漢字", "e\u{301}", "\u{a0}", "ß", "a-long-word-with-no-blank-in-it", "          ",
        ]), 0..60),
        answers in vec("(a|b|\\*|%|/|no|\\?|\\.\\.\\.|\"|\x07|ß| ){0,5}", 1..8),
        columns in 20..90_u16,
    ) {
        let mut browser = Browser::new(compile(&format!("1 a\n{}", pieces.concat())).0);
        for answer in answers {
            let reply = browser.answer(&answer, columns).unwrap_or_default();
            for line in reply.lines.into_iter().chain([browser.prompt(columns)]) {
                prop_assert!(text::width(&line) <= columns.into(), "{line:?}");
                prop_assert!(!line.contains(char::is_control), "{line:?}");
            }
        }
    }
}
