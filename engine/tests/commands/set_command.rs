//! SET COMMAND and its qualifiers.

use goldkey_engine::command::{LoadError, Table};
use goldkey_engine::library::ObjectModule;

use crate::support::User;

const FILES: &[(&str, &str)] = &[
    ("push.cld", "DEFINE VERB PUSH SYNONYM SHOVE"),
    ("pull.cld", "DEFINE VERB PULL"),
    (
        "own.cld",
        "MODULE OWN_TABLE IDENT \"V2\" DEFINE VERB SET ROUTINE SET_COMMAND DEFINE VERB GO ROUTINE GO",
    ),
    ("image.cld", "DEFINE VERB RUN IMAGE X"),
    ("bad.cld", "DEFINE VERB BAD\n  QUALIFER X\n"),
    ("empty.cld", "MODULE NOTHING"),
];

fn knows(user: &mut User, verb: &str) -> bool {
    user.types(verb) == format!("ran {verb}")
}

/// The identifier of the last message.
fn says(user: &mut User, line: &str) -> String {
    let reply = user.types(line);
    let last = reply.lines().rfind(|line| line.starts_with('%')).unwrap_or_default();
    last.split(',').next().unwrap().into()
}

#[test]
fn verbs_are_added_and_deleted_by_name() {
    let mut user = User::new(FILES);
    assert!(user.types("set command pu*").ends_with("\n  PULL   PUSH   SHOVE"));
    assert_eq!(user.types("set command/delete=(push,pull)"), "");
    assert_eq!(["PUSH", "PULL", "SHOVE"].map(|verb| knows(&mut user, verb)), [false, false, true]);
    assert_eq!(says(&mut user, "set command/delete=push"), "%CDU-W-NOSUCHVERB");
    assert!(!knows(&mut User::new(FILES), "SHOVE"));
}

#[test]
fn a_built_in_verb_that_is_replaced_is_still_there_under_an_underscore() {
    let mut user = User::new(FILES);
    assert!(
        user.types("set command own")
            .ends_with("for the built-in SET, type an underscore, as in _SET")
    );
    // Its ROUTINE has a built-in's name, but it is not that.
    assert!(knows(&mut user, "SET"));
    user.types("_set command pull");
    assert!(knows(&mut user, "PULL"));
    user.types("_set command/table=sys$library:dcltables");
    assert_eq!(["SET", "PULL"].map(|verb| knows(&mut user, verb)), [false, false]);
}

#[test]
fn the_system_table_is_known_in_any_directory() {
    for spec in ["sys$common:[syslib]dcltables.exe", "sys$common:<syslib>dcltables.exe"] {
        let mut user = User::new(FILES);
        user.types("set command pull");
        assert_eq!(user.types(&format!("set command/table={spec}")), "");
        assert!(!knows(&mut user, "PULL"));
    }
}

#[test]
fn an_error_in_any_file_changes_nothing_and_is_listed_under_its_line() {
    let mut user = User::new(FILES);
    let reply = user.types("set command/listing pull,bad");
    assert!(
        reply.starts_with("%CDU-E-MISPELKWD")
            && reply.ends_with("1 error, so no command was changed"),
        "{reply}"
    );
    assert!(!knows(&mut user, "PULL"));
    let listing = "Command definitions in pull.cld  20-MAY-1993 09:30:15

     1  DEFINE VERB PULL

Command definitions in bad.cld  20-MAY-1993 09:30:15

     1  DEFINE VERB BAD
     2    QUALIFER X
%CDU-E-MISPELKWD, misspelled keyword QUALIFER; should be QUALIFIER; write QUALIFIER

";
    assert_eq!(String::from_utf8(user.file("pull.lis").unwrap()).unwrap(), listing);
}

#[test]
fn an_object_is_named_by_its_module_or_else_its_file() {
    let mut user = User::new(FILES);
    for line in
        ["set command/object own", "set command/object=other/vax pull", "set command/obj empty"]
    {
        assert_eq!(user.types(line), "");
    }
    let module = |name| ObjectModule::from_file(&user.file(name).unwrap()).unwrap().remove(0);
    let own = module("own.obj");
    assert_eq!((&*own.name, &*own.ident, &*own.symbols[0].name), ("OWN_TABLE", "V2", "OWN_TABLE"));
    assert_eq!(own.references, ["GO", "SET_COMMAND"]);
    assert_eq!((&*module("other.obj").name, &*module("empty.obj").name), ("OTHER", "NOTHING"));
    assert!(!knows(&mut user, "GO"));
}

#[test]
fn tables_go_to_files_and_come_back() {
    let mut user = User::new(FILES);
    for line in [
        "set command/table=dcltables/output=a push",
        "set command/table=a/output=a pull",
        "set command/table=a/output=b/delete=push",
        "set command/notable/output=c pull",
        "set command/nooutput pull",
    ] {
        assert_eq!(user.types(line), "", "{line}");
    }
    assert!(!knows(&mut user, "PULL"));
    user.types("set command/table=b");
    assert_eq!(["PUSH", "PULL", "SHOVE"].map(|verb| knows(&mut user, verb)), [false, true, true]);
    user.types("set command/table=c");
    assert_eq!(says(&mut user, "set command push"), "%DCL-W-IVVERB");
    assert!(knows(&mut user, "PULL"));
}

#[test]
fn what_cannot_be_done_is_refused() {
    for (line, wanted) in [
        ("set command", "%CDU-E-NOINPUT"),
        ("set command none", "%CDU-E-OPENIN"),
        ("set command/table=push.cld", "%CDU-E-OPENIN"),
        ("set command/output=a push", "%CDU-E-NEEDTABLE"),
        ("set command/object push,pull", "%CDU-E-ONEFILE"),
        ("set command/object image", "%CDU-E-ERRORS"),
        ("set command/object=* push", "%CDU-E-OPENOUT"),
        ("set command/object/replace push", "%DCL-W-CONFLICT"),
        ("set command/object/table=a push", "%DCL-W-CONFLICT"),
        ("set command/object/output push", "%DCL-W-CONFLICT"),
        ("set command/delete=a/listing", "%DCL-W-CONFLICT"),
    ] {
        assert_eq!(says(&mut User::new(FILES), line), wanted, "{line}");
    }
}

#[test]
fn a_users_verbs_may_come_from_1_mib_of_source() {
    let largest = format!("DEFINE VERB BIG !{}", "x".repeat(Table::MOST_USER_BYTES - 17));
    let mut user = User::new(&[("big.cld", &largest), FILES[0]]);
    assert_eq!(says(&mut user, "set command big"), "%CDU-I-DEFINED");
    assert_eq!(says(&mut user, "set command push"), "%CDU-E-TABLEFULL");
}

#[test]
fn the_first_stored_form_is_read_and_a_later_one_is_refused_by_number() {
    let stored = |version, json: &str| {
        let module = ObjectModule {
            name: "T".into(),
            language: "commands".into(),
            version,
            bytes: json.into(),
            ..ObjectModule::default()
        };
        Table::from_file(&module.to_file().unwrap(), &Table::default())
    };
    let first = r#"{"sources":["DEFINE VERB A SYNONYM B"],"verbs":{"B":0},"inherited":["SET"]}"#;
    assert_eq!(Vec::from_iter(stored(1, first).unwrap().names()), ["B"]);
    assert!(matches!(stored(2, first), Err(LoadError::Version(2))));
    assert!(matches!(stored(1, &first.replace(":0", ":1")), Err(LoadError::Damaged)));
}
