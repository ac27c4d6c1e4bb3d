use std::sync::Arc;

use goldkey_engine::application::RequestLibrary;
use goldkey_engine::channel::{Channel, Keymap, Terminal, Wait};
use goldkey_termdb::Key;

use super::{REQUEST, at};
use crate::support::NOW;

#[test]
fn the_file_is_named_by_the_command_or_by_file_is() {
    let mut user = at("RDU", &[("bare.ldf", "REQUEST IS LAUNCH WITH NAME GO; END DEFINITION;")]);
    user.follows(
        "RDU> BUILD LIBRARY CDD$TOP.YARD
        RDU> BUILD LIBRARY YARD OTHER.RLB
        RDU> BUILD LIBRARY BARE
        %RDU-E-NODEFRLB…
        %RDU-E-NORLBBLD, library CDD$TOP.BARE not built
        RDU> BUILD LIBRARY BARE LAUNCH.RDF
        %RDU-E-ERRRLBFIL…
        -RDU-E-NOTOVER…
        %RDU-E-NORLBBLD…
        RDU> EXIT",
    );
    let said = user.types("RDU BUILD LIBRARY BARE BARE.RLB/LOG");
    assert!(said.contains("ALLMAP") && said.ends_with("CDD$TOP.BARE built as bare.rlb"), "{said}");
    assert_eq!(user.file("yard.rlb").unwrap(), user.file("other.rlb").unwrap());
    let library = RequestLibrary::from_bytes(&user.file("bare.rlb").unwrap()).unwrap();
    assert_eq!(library.request("go").unwrap().records()[0].1.size, 8);
    user.has("launch.rdf", REQUEST);
}

#[test]
fn a_fault_in_what_it_uses_leaves_the_old_file_and_one_elsewhere_does_not_count() {
    let mut user = at("RDU", &[("broken.rdf", "NONSENSE"), ("broken.flg", "NONSENSE")]);
    user.follows("RDU> BUILD LIBRARY YARD\nRDU>");
    let built = user.file("yard.rlb").unwrap();
    user.interpreter.context.files.write("boat.ddl".as_ref(), b"").unwrap();
    let said = user.types("BUILD LIBRARY YARD");
    assert!(said.contains("INVRECDEF") && said.contains("NORLBBLD"), "{said}");
    assert_eq!(user.file("yard.rlb").unwrap(), built);
}

#[test]
fn the_file_brings_its_help_forms_and_included_files() {
    let request =
        "FORM IS BOAT_FORM; RECORD IS BOAT_RECORD; %INCLUDE \"[.PARTS]ASK.DAT\"; END DEFINITION;";
    let files = [("ask.txt", request), ("parts/ask.dat", "USE FORM BOAT_FORM; INPUT %ALL")];
    let mut user = at("RDU", &files);
    user.follows("RDU> REPLACE REQUEST LAUNCH ASK.TXT\nRDU> BUILD LIBRARY YARD");
    assert_eq!(user.text("launch.rdf").trim_end(), request);
    let library = RequestLibrary::from_bytes(&user.file("yard.rlb").unwrap()).unwrap();
    let request = library.request("LAUNCH").unwrap();
    let mut channel = Channel::new(Terminal {
        wide_rows: None,
        scrolls: true,
        backspace_erases: false,
        conventions: Default::default(),
        labels: Arc::default(),
        keymap: Arc::new(Keymap::new(&Default::default()).unwrap()),
    });
    channel.request(request, request.initial_records(), Wait::AsWritten, NOW).unwrap();
    assert_eq!(channel.screen().row_text(0), "Boat");
    channel.key(Key::Pf(2));
    assert_eq!(channel.screen().row_text(0), "Name the boat");
}

#[test]
fn damage_anywhere_is_found() {
    let mut user = at("RDU", &[]);
    let built = user.follows("RDU> BUILD LIBRARY YARD").file("yard.rlb").unwrap();
    for at in 0..built.len() {
        let mut damaged = built.clone();
        damaged[at] ^= 0x20;
        assert!(RequestLibrary::from_bytes(&damaged).is_err(), "byte {at}");
        assert!(RequestLibrary::from_bytes(&built[..at]).is_err(), "{at} bytes");
    }
}
