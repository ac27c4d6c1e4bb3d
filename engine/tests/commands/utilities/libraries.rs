use goldkey_engine::application::RequestLibrary;

use super::{REQUEST, at};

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
