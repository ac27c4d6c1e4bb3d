//! ACMS's four languages, from text to what runs.

mod attributes;
mod properties;
mod rules;
mod syntax;

use std::path::Path;

use goldkey_engine::application::Application;
use goldkey_engine::source::{Files, Severity};

const RECORDS: &str = "
DEFINE RECORD W. TOP STRUCTURE.
  KEY DATATYPE TEXT 5. N DATATYPE SIGNED LONGWORD. SHORT DATATYPE SIGNED WORD.
  LIST ARRAY 1:2 DATATYPE TEXT 1. A DATATYPE TEXT 1.
  INNER STRUCTURE. A DATATYPE TEXT 1. END INNER STRUCTURE.
END TOP STRUCTURE. END W.
DEFINE RECORD TINY. C DATATYPE TEXT 1. END TINY.
DEFINE RECORD HUGE. H DATATYPE TEXT 65530. END HUGE.";

const GROUP: &str = r#"
REQUEST LIBRARY IS "SYS$LIB:SHOP.RLB";
FORM IS PANEL IN "FORMS" WITH NAME LABEL;
WORKSPACE IS TINY WITH NAME SHARED TYPE GROUP;
SERVERS ARE
  D: DCL PROCESS;
  ONCE: PROCEDURE IMAGE IS "X"; PROCEDURE IS P; NOT REUSABLE;
  S: PROCEDURE IMAGE IS "X"; PROCEDURES ARE P, Q;
END SERVERS;
TASKS ARE T: TASK IS T; OTHER: TASK IS OTHER; END TASKS;
END DEFINITION;"#;

const FOLDER: &[(&str, &str)] = &[
    ("records.ddl", RECORDS),
    (
        "panel.flg",
        "FORM NAME='PANEL'; FIELD NAME='KEY' (1,1) PICTURE=5'X'; END_OF_FORM NAME='PANEL';",
    ),
    (
        "ask.rdf",
        "FORM IS PANEL; RECORD IS W; DISPLAY FORM PANEL; INPUT KEY TO KEY; END DEFINITION;",
    ),
    ("lib.ldf", "REQUEST IS ASK; FILE IS \"SHOP.RLB\"; END DEFINITION;"),
    ("shop.msg", ".FACILITY SHOP,1\n.SEVERITY ERROR\nEMPTY <none left>\n.END\n"),
    ("t.tdf", "PROCESSING NO PROCESSING; END DEFINITION;"),
    (
        "other.tdf",
        "WORKSPACE IS TINY; TASK ARGUMENT IS TINY; PROCESSING NO PROCESSING; END DEFINITION;",
    ),
    ("g.gdf", GROUP),
    (
        "a.adf",
        "USERNAME IS U; TASK GROUP IS G: TASK GROUP FILE IS G; END TASK GROUP; END DEFINITION;",
    ),
];

/// The usual folder, with `files` added or put in place of its own.
fn compile(files: &[(&str, &str)]) -> (Option<Application>, Vec<String>) {
    let usual = FOLDER.iter().filter(|(name, _)| files.iter().all(|file| file.0 != *name));
    let all = Vec::from_iter(usual.chain(files).copied());
    crate::seeds::keep("acms", &all);
    let (application, report) = Application::load(Files::Memory(&all), Path::new(""));
    (application, report.diagnostics(Severity::Warning).map(String::from).collect())
}

fn load(files: &[(&str, &str)]) -> Application {
    let (application, diagnostics) = compile(files);
    application.unwrap_or_else(|| panic!("{}", diagnostics.concat()))
}

/// `text` must give one diagnostic, which has `words` and points where `text` has a `^`.
#[track_caller]
fn gives(file: &str, text: &str, words: &str) {
    let before = &text[..text.find('^').expect("a mark")];
    let (line, column) =
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().len() + 1);
    let (_, found) = compile(&[(file, &text.replace('^', ""))]);
    let is_it =
        |it: &String| it.contains(words) && it.contains(&format!("{file}:{line}:{column}\n"));
    assert!(
        matches!(&found[..], [only] if is_it(only)),
        "{text}\nwanted {words}\n{}",
        found.concat()
    );
}

fn task(body: &str) -> String {
    format!("WORKSPACES ARE W, TINY; DEFAULT SERVER IS S;\n{body}\nEND DEFINITION;")
}

fn block(steps: &str) -> String {
    task(&format!("BLOCK WORK {steps}\nEND BLOCK;"))
}

fn group(clauses: &str) -> String {
    GROUP.replace("END DEFINITION", &format!("{clauses}\nEND DEFINITION"))
}

fn application(before: &str, after: &str) -> String {
    format!(
        "USERNAME IS U; {before}\nTASK GROUP IS G: TASK GROUP FILE IS G; END TASK GROUP;\n{after}\nEND DEFINITION;"
    )
}

fn menu(entries: &str) -> String {
    format!("DEFAULT APPLICATION IS A; ENTRIES ARE {entries}\nEND ENTRIES; END DEFINITION;")
}
