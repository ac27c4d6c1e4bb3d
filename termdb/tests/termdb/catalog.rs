//! Finding definitions, and reading a site's files.

use goldkey_termdb::{Catalog, Key, LinkSettings};
use proptest::prelude::*;

use crate::support::{Rig, contains, page, screen_of, seeded, site};

fn errors(files: &[(&str, &str)]) -> Vec<String> {
    let files: Vec<_> =
        files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect();
    Catalog::with_site(&files).unwrap_err().iter().map(ToString::to_string).collect()
}

#[test]
fn clients_names_find_their_definitions() {
    let catalog = Catalog::built_in();
    for (declared, name) in [
        ("VT52", "vt52"),
        ("xterm-vt52", "vt52"),
        ("DEC-VT100", "vt100"),
        ("vt100-nav-w", "vt100-nav"),
        ("vt200", "vt220"),
        ("vt200-8bit", "vt220-8bit"),
        ("XTERM-256COLOR", "xterm"),
        ("putty-256color", "putty"),
        ("tmux-256color", "tmux"),
        ("screen.xterm-256color", "tmux"),
    ] {
        assert_eq!(catalog.find(declared).unwrap().name(), name);
    }
    assert_eq!(catalog.fallback().name(), "vt100");
}

#[test]
fn a_name_never_becomes_a_path() {
    let catalog = Catalog::built_in();
    let long = "xterm-".repeat(20);
    for name in ["", "..", "../v/vt100", "/lib/terminfo/v/vt100", "xterm-\0", "xterm-*", "é", &long]
    {
        assert!(catalog.find(name).is_none(), "{name:?}");
    }
}

#[test]
fn models_differ_in_what_they_can_show() {
    let catalog = Catalog::built_in();
    let traits = ["vt52", "vt100-nav", "vt100", "tmux"].map(|name| {
        let found = catalog.find(name).unwrap();
        (found.wide_rows(), found.scrolls())
    });
    assert_eq!(traits, [(None, false), (Some(14), true), (Some(24), true), (Some(24), true)]);
}

#[test]
fn labels_are_those_on_the_key_caps() {
    let catalog = Catalog::built_in();
    let label = |name, key| catalog.find(name).unwrap().key_labels().get(&key).cloned();
    let gold = ["vt52", "vt100", "xterm"].map(|name| label(name, Key::Pf(1)).unwrap());
    assert_eq!(gold, ["BLUE", "PF1", "F1"]);
    assert_eq!(label("xterm", Key::Delete).unwrap(), "Backspace");
    assert_eq!(label("putty", Key::DO).unwrap(), "Shift-F6");
    for (name, key) in [("vt52", Key::Pf(4)), ("vt100", Key::HELP), ("vt220", Key::LINE_FEED)] {
        assert_eq!(label(name, key), None);
    }
}

#[test]
fn every_definition_reads_back_from_its_own_source() {
    for definition in Catalog::built_in().definitions() {
        let catalog = Catalog::with_site(&[("copy.toml".into(), definition.to_source())]).unwrap();
        assert_eq!(catalog.find(definition.name()).unwrap(), *definition);
    }
}

#[test]
fn site_files_inherit_from_each_other_in_any_order() {
    let files = [
        ("a", "name = 'Till'\ninherits = 'shop'\n[keys]\nDO = '<CSI>11~'"),
        ("b", "name = 'shop'\ninherits = 'vt100'\n[sequences]\nclear = '<0C>'"),
    ];
    let files = files.map(|(name, text)| (name.to_owned(), format!("format = 1\n{text}")));
    let mut rig = Rig::from(&Catalog::with_site(&files).unwrap(), "till", LinkSettings::default());
    assert!(contains(&rig.paint(&screen_of(["hi"])), b"\x0chi"));
    assert_eq!(rig.keys(b"\x1b[11~\x1b[29~\x1bOP"), [Key::DO, Key::Pf(1)]);
}

#[test]
fn a_replacement_keeps_the_names_and_leaves_built_in_heirs_alone() {
    let catalog = site("name = 'vt100'\ninherits = 'vt100'\n[properties]\nwide_rows = false");
    assert_eq!(catalog.find("dec-vt100").unwrap().wide_rows(), None);
    assert_eq!(catalog.fallback().wide_rows(), None);
    assert_eq!(catalog.find("vt102").unwrap().wide_rows(), Some(24));
}

#[test]
fn a_site_can_choose_the_fallback() {
    assert_eq!(site("name = 'z'\ninherits = 'vt52'\nfallback = true").fallback().name(), "z");
}

#[test]
fn a_file_reads_the_same_with_any_line_ends() {
    let definition = Catalog::built_in().find("vt220").unwrap();
    for end in ["\r\n", "\r"] {
        let source = definition.to_source().replace("\"vt220\"", "'copy'").replace('\n', end);
        let catalog = Catalog::with_site(&[("copy.toml".into(), format!("\u{FEFF}{source}\x1a"))]);
        let copy = catalog.unwrap().find("copy").unwrap().to_source();
        assert_eq!(copy.replace("\"copy\"", "\"vt220\""), definition.to_source());
    }
}

#[test]
fn damage_from_pasting_is_named() {
    for (line, cause) in [
        ("name\u{A0}= 'a'", "no-break"),
        ("name = “a”", "curly quotes"),
        ("```", "Markdown"),
        ("name = \"\"\"\n", "multi-line"),
    ] {
        let found = &errors(&[("a", &format!("format = 1\n{line}"))])[0];
        assert!(found.starts_with("a:2: ") && found.contains(cause), "{found}");
    }
}

#[test]
fn every_error_is_reported_with_its_file_and_line() {
    let faulty = "format = 1\nname = 'a'\ninherits = 'vt100'\ncolour = true\n\
        [properties]\nrows = 0\n\
        [sequences]\nmove = '<CSI>{row}H'\nhome = '\\E[H'\nup = '<FOO>'\nnarrow = false\n\
        [keys]\nPF9 = '<ESC>x'\nUP = 'u'";
    let found = errors(&[
        ("a", faulty),
        ("b", "format = 2\nanything = 'new'"),
        ("c", "format = 1\nname = 'c'\ninherits = 'nope'\n[fill]\nclear = -1"),
        ("d", "format = 1\nname = \n"),
        ("e", "format = 1\nname = 'A'"),
    ]);
    let wanted = [
        "a:4: colour: unknown key",
        "a:6: properties.rows: it must be a whole number, 1 to 255",
        "a:7: sequences.narrow is missing; wide needs it",
        "a:8: sequences.move: it must use {column}",
        "a:9: sequences.home: write the escape character as <ESC>",
        "a:10: sequences.up: \"FOO\" names no byte",
        "a:13: keys.PF9: \"PF9\" is not a key",
        "a:14: keys.UP: it must begin with a control character",
        "b:1: it is in format 2",
        "c:3: inherits: no definition is named nope",
        "c:5: fill.clear: it must be a whole number",
        "d:2: ",
        "e:1: sequences.clear is missing",
        "e:1: sequences.move is missing",
        "e:2: a is also defined in a",
    ];
    assert_eq!(found.len(), wanted.len(), "{found:#?}");
    for (found, wanted) in found.iter().zip(wanted) {
        assert!(found.starts_with(wanted), "{found}");
    }
}

#[test]
fn the_manuals_examples_are_valid() {
    let blocks = include_str!("../../../docs/terminals.md").split("```toml").skip(1);
    let files: Vec<_> =
        blocks.map(|block| ("example".into(), block.split("```").next().unwrap().into())).collect();
    let catalog = Catalog::with_site(&files).unwrap();
    assert_eq!(catalog.find("till-3").unwrap().key_labels()[&Key::DO], "F10");
}

#[test]
fn circular_inheritance_is_refused() {
    let found = errors(&[
        ("a", "format = 1\nname = 'a'\ninherits = 'b'"),
        ("b", "format = 1\nname = 'b'\ninherits = 'a'"),
    ]);
    assert!(found.len() == 2 && found.iter().all(|error| error.contains("circular")), "{found:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_file_is_refused_or_works(
        changes in prop::collection::vec((0..1500usize, 0..4usize, "[<>{}%+:0-9a-z\"é]{0,2}"), 1..3),
    ) {
        let source = Catalog::built_in().find("vt220").unwrap().to_source();
        let mut text: Vec<char> = source.chars().collect();
        for (at, removed, added) in changes {
            text.splice(at..at + removed, added.chars());
        }
        let text = String::from_iter(text);
        match Catalog::with_site(&[("x".into(), text.clone())]) {
            Err(errors) => {
                prop_assert!(errors.iter().all(|e| (1..=text.lines().count()).contains(&e.line)));
            }
            Ok(catalog) => {
                let mut rig = Rig::from(&catalog, "vt220", LinkSettings::default());
                prop_assert!(!rig.paint(&page(0)).is_empty() && !rig.paint(&page(1)).is_empty());
            }
        }
    }
}
