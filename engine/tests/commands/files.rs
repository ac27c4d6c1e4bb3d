//! File specifications.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_engine::dcl::{FileSystem, MemoryVolume, matches_wildcard};

fn files() -> FileSystem {
    let names = ["A.CLD;2", "A.CLD;10", "b.cld", "B.CLD", ".hidden.cld", "plain", "Sub/deep/c.cld"];
    let logicals = [("DEEP", "Sub/deep/"), ("ONE", "Sub/deep/c.cld")];
    FileSystem::new(Arc::new(MemoryVolume::new(&names.map(|name| (name, ""))))).with_logicals(
        Arc::new(BTreeMap::from(logicals.map(|(name, path)| (name.into(), path.into())))),
    )
}

#[test]
fn a_file_is_found_as_vms_or_linux_would_name_it() {
    for (spec, wanted) in [
        ("a", "A.CLD;10"),
        ("A;2", "A.CLD;2"),
        ("A.CLD;0", "A.CLD;10"),
        ("b.cld", "b.cld"),
        ("B.CLD", "B.CLD"),
        ("*", "A.CLD;10 b.cld"),
        ("PLAIN.", "plain"),
        ("[.SUB.DEEP]%", "Sub/deep/c.cld"),
        ("DKA0:<SUB.DEEP>C", "Sub/deep/c.cld"),
        ("sub/Deep/C", "Sub/deep/c.cld"),
        ("DEEP:C", "Sub/deep/c.cld"),
        ("ONE", "Sub/deep/c.cld"),
        ("A;3", "file not found"),
        ("[*]C", "a wildcard is not allowed here"),
    ] {
        let found = files().find(spec, "CLD").map_or_else(
            |error| error.to_string(),
            |paths| Vec::from_iter(paths.iter().map(|path| path.to_str().unwrap())).join(" "),
        );
        assert_eq!(found, wanted, "{spec}");
    }
}

#[test]
fn a_new_file_is_in_lower_case_unless_it_was_quoted_otherwise() {
    for (spec, wanted) in [
        ("", "stem.lis"),
        ("NEW", "new.lis"),
        ("New.Txt", "New.Txt"),
        (".TXT", "stem.txt"),
        ("[.SUB]", "Sub/stem.lis"),
        ("DEEP:C.CLD;4", "Sub/deep/c.cld"),
    ] {
        assert_eq!(files().target(spec, "STEM", "LIS").unwrap().to_str(), Some(wanted), "{spec}");
    }
}

#[test]
fn wildcards() {
    for (pattern, name, wanted) in [
        ("*", "", true),
        ("%", "", false),
        ("A*B%", "ABBBC", true),
        ("*A", "AB", false),
        ("**é", "é", true),
    ] {
        assert_eq!(matches_wildcard(pattern, name), wanted, "{pattern} {name}");
    }
}
