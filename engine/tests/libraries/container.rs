//! The stored format, and the library as a program uses it.

use goldkey_engine::library::{
    Action, FormatError, Kind, Library, MAX_LIBRARY_BYTES, Module, ObjectModule, Refusal, Settings,
    Update,
};
use jiff::Timestamp;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{object, seeded};

const THEN: Timestamp = Timestamp::UNIX_EPOCH;

fn sample(reduced: bool) -> Library {
    let empty = Library::new(Kind::Text, THEN);
    let mut library = empty.rebuilt(Settings { reduced, ..empty.settings() }, THEN).unwrap();
    library.insert(Module::new("note", "one\ntwo\n", THEN)).unwrap();
    let modules = vec!["NOTE".into()];
    library.record(Update { user: "ann".into(), action: Action::Inserted, time: THEN, modules });
    library
}

fn why(bytes: &[u8]) -> String {
    Library::from_bytes(bytes).unwrap_err().to_string()
}

/// A container around any body at all, with the right checksum.
fn sealed(kind: u8, flags: u8, body: &[u8]) -> Vec<u8> {
    let length = (body.len() as u32).to_le_bytes();
    let bytes = [b"\x89GKL\r\n\x1A\n\x01\0".as_slice(), &[kind, flags], &length, body].concat();
    [bytes.as_slice(), &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

#[test]
fn libraries_written_in_format_1_open_and_are_written_the_same_way() {
    let stored = include_bytes!("../../../fixtures/libraries/format-1.hlb");
    let help = Library::from_bytes(stored).unwrap();
    assert_eq!(help.kind(), Kind::Help);
    assert_eq!(Vec::from_iter(help.modules().map(|m| &m.name)), ["PICK", "PICKERS", "Prune"]);
    assert_eq!(help.module("prune").unwrap().data, b"1 Prune\n Records the pruning of a row.\n");
    assert_eq!(Vec::from_iter(help.history().map(|update| update.modules.len())), [3]);
    assert_eq!(help.to_bytes().unwrap(), stored);

    let stored = include_bytes!("../../../fixtures/libraries/format-1-reduced.olb");
    let objects = Library::from_bytes(stored).unwrap();
    assert!(objects.settings().reduced);
    let module =
        ObjectModule::decode(&objects.module_defining("FARM_FROST").unwrap().data).unwrap();
    assert_eq!((module.name.as_str(), module.ident.as_str()), ("FARM", "V1"));
    assert!(module.symbols.iter().any(|s| s.name == "FARM_FROST" && s.value == 0x0801_800A));
}

#[test]
fn every_changed_bit_and_every_cut_is_noticed() {
    for reduced in [false, true] {
        let whole = sample(reduced).to_bytes().unwrap();
        for at in 0..whole.len() {
            assert!(Library::from_bytes(&whole[..at]).is_err(), "cut at {at}");
            for bit in 0..8 {
                let mut changed = whole.clone();
                changed[at] ^= 1 << bit;
                assert!(Library::from_bytes(&changed).is_err(), "bit {bit} of byte {at}");
            }
        }
    }
}

#[test]
fn damage_is_named() {
    let whole = sample(false).to_bytes().unwrap();
    let with = |at: usize, byte| [&whole[..at], &[byte], &whole[at + 1..]].concat();
    assert_eq!(why(&whole[..40]), "it is damaged: it is cut short");
    assert_eq!(why(&with(30, b'?')), "it is damaged: its checksum is wrong");
    assert!(why(&[&whole[..4], &whole[5..]].concat()).contains("copy it in binary mode"));
    assert!(why(&with(8, 2)).starts_with("it is in format 2, and this Goldkey reads format 1"));
    assert!(why(&sealed(99, 0, b"")).contains("does not know; use a later one"));
    assert!(why(&[&whole, b"x".as_slice()].concat()).contains("more follows its end"));
    assert_eq!(Library::from_bytes(&[whole, vec![0; 300]].concat()), Ok(sample(false)));
}

#[test]
fn other_formats_are_refused_by_name() {
    for (start, name) in [
        (b"\x03\x01\0\0\x81\x25\xEC\x0D\x03\0".as_slice(), "a library in VMS's binary format"),
        (b"\x31\0\0\0\0\0\x08\x04MAIN", "VAX object code"),
        (b"\0\0\0\0\x08\x04MAIN", "VAX object code"),
        (b"\x40\0\x08\0\x40\0\0\0\x02", "Alpha object code"),
        (b"\xB0\0\x30\0\x44\0\x60\0\0\0\0\x000205", "a VAX image"),
        (b"\x03\0\0\0\0\0\0\0\x10", "an Alpha image"),
        (b"\x7FELF\x02", "ELF machine code"),
        (b"!<arch>\n", "a Unix archive of machine code"),
    ] {
        assert_eq!(Library::from_bytes(start), Err(FormatError::Foreign(name)));
        assert_eq!(ObjectModule::from_file(start), Err(FormatError::Foreign(name)));
    }
    assert_eq!(Library::from_bytes(b"1 TOPIC\n"), Err(FormatError::Unknown));
    assert_eq!(Library::from_bytes(b""), Err(FormatError::Unknown));
}

#[test]
fn a_library_may_be_as_large_as_the_limit_and_no_larger() {
    let holding = |size| {
        let mut library = Library::new(Kind::Text, THEN);
        library.insert(Module::new("A", vec![0; size], THEN)).unwrap();
        library.to_bytes()
    };
    let room = MAX_LIBRARY_BYTES - holding(0).unwrap().len();
    let full = Library::from_bytes(&holding(room).unwrap()).unwrap();
    assert_eq!(full.module("A").unwrap().data.len(), room);
    assert_eq!(holding(room + 1), Err(FormatError::TooLarge));
}

#[test]
fn object_files_joined_end_to_end_are_one_file() {
    let modules = [object("B", &[("X", 1)], &["Y"]), object("A", &[], &[])];
    let joined = modules.each_ref().map(|module| module.to_file().unwrap()).concat();
    assert_eq!(ObjectModule::from_file(&joined).unwrap(), modules);
    let text = ObjectModule::from_file(&sample(false).to_bytes().unwrap());
    assert_eq!(text.unwrap_err().to_string(), "it is a text library, not an object file");
}

#[test]
fn a_symbol_leads_to_one_module_and_goes_with_it() {
    let defining = |name, symbol: &str| Module {
        globals: [symbol.into()].into(),
        ..Module::new(name, "", THEN)
    };
    let mut library = Library::new(Kind::Object, THEN);
    library.insert(defining("A", "X")).unwrap();
    let taken = Refusal::DuplicateSymbol { symbol: "X".into(), module: "A".into() };
    assert_eq!(library.insert(defining("B", "X")), Err(taken));
    assert_eq!(library.insert(defining("A", "Y")), Err(Refusal::DuplicateModule("A".into())));
    assert_eq!(library.replace(defining("A", "Y")), Ok(Action::Replaced));
    assert_eq!(library.replace(defining("B", "X")), Ok(Action::Inserted));
    assert_eq!(library.module_defining("X").unwrap().name, "B");
    library.delete("B").unwrap();
    assert_eq!(library.module_defining("X"), None);
}

#[test]
fn a_full_history_forgets_its_oldest_update() {
    let empty = Library::new(Kind::Text, THEN);
    let mut library =
        empty.rebuilt(Settings { history: 32_767, ..empty.settings() }, THEN).unwrap();
    for user in (0..=32_767).map(|n| n.to_string()) {
        library.record(Update { user, action: Action::Deleted, time: THEN, modules: Vec::new() });
    }
    let library = Library::from_bytes(&library.to_bytes().unwrap()).unwrap();
    assert_eq!(library.history().len(), 32_767);
    assert_eq!(library.history().next().unwrap().user, "1");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_written_is_read_back(
        modules in vec(("[a-cA-Cßé$ ]{1,4}", vec(any::<u8>(), 0..50), 0..2_000_000_000_i64), 0..8),
        reduced: bool,
        case_sensitive: bool,
    ) {
        let empty = Library::new(Kind::Text, THEN);
        let settings = Settings { reduced, case_sensitive, ..empty.settings() };
        let mut library = empty.rebuilt(settings, THEN).unwrap();
        for (name, data, second) in modules {
            library.replace(Module::new(&name, data.clone(), Timestamp::from_second(second).unwrap())).unwrap();
            prop_assert_eq!(&library.module(&name).unwrap().data, &data);
        }
        prop_assert_eq!(Library::from_bytes(&library.to_bytes().unwrap()), Ok(library));
    }

    #[test]
    fn a_false_body_with_a_true_checksum_is_refused_or_is_a_sound_library(
        changes in vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
        kind in 1..7_u8,
        flags in 0..4_u8,
    ) {
        let whole = sample(flags & 1 == 1).to_bytes().unwrap();
        let mut body = whole[16..whole.len() - 4].to_vec();
        changes.into_iter().for_each(|(at, byte)| *at.get_mut(&mut body) = byte);
        let bytes = sealed(kind, flags, &body);
        let _ = ObjectModule::from_file(&bytes);
        if let Ok(library) = Library::from_bytes(&bytes) {
            prop_assert_eq!(Library::from_bytes(&library.to_bytes().unwrap()), Ok(library));
        }
    }
}
