//! The library container, and each kind of built file that it carries. The length and the checksum
//! are put right first, so that a change gets past them.

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::RequestLibrary;
use goldkey_engine::command::Table;
use goldkey_engine::dcl::{Context, FileSystem, Interpreter, MemoryVolume, Next, builtins};
use goldkey_engine::help::Help;
use goldkey_engine::library::{Kind, Library, ObjectModule};

use super::desk::{Desk, NOW};
use super::folder::Folder;

const LENGTH_AT: usize = 12;
const HEADER_BYTES: usize = 16;
const CHECKSUM_BYTES: usize = 4;

pub fn run(input: &[u8]) -> bool {
    _ = ObjectModule::from_file(input);
    let Some(bytes) = sealed(input) else { return false };
    let Ok(library) = Library::from_bytes(&bytes) else { return false };
    assert_eq!(Library::from_bytes(&library.to_bytes().unwrap()).as_ref(), Ok(&library));
    match library.kind() {
        Kind::Help => {
            super::help::browse(&Help::from_library(&library).unwrap(), &["*...".into()]);
            librarian("/HELP", &bytes);
        }
        Kind::Object => librarian("/OBJECT", &bytes),
        Kind::Shareable => librarian("/SHARE", &bytes),
        Kind::Macro => librarian("/MACRO", &bytes),
        Kind::Text => librarian("/TEXT", &bytes),
        Kind::ObjectFile => {
            _ = Table::from_file(&bytes, &Table::default());
            obey(&bytes, &["SET MESSAGE X.LIB", "LIBRARY/CREATE Y X.LIB"]);
        }
        Kind::Request => {
            let Ok(requests) = RequestLibrary::from_bytes(&bytes) else { return false };
            for request in requests.request_names().flat_map(|name| requests.request(name)) {
                Desk::new(None).request(request, request.initial_records());
            }
        }
        Kind::Form => return load("x.flb", &bytes),
        Kind::Application => return load("x.adb", &bytes),
        Kind::Menu => return load("x.mdb", &bytes),
        _ => return load("x.tdb", &bytes),
    }
    true
}

fn sealed(input: &[u8]) -> Option<Vec<u8>> {
    let length = input.len().checked_sub(HEADER_BYTES + CHECKSUM_BYTES)?;
    let mut bytes = input[..HEADER_BYTES + length].to_vec();
    bytes[LENGTH_AT..HEADER_BYTES].copy_from_slice(&(length as u32).to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Some(bytes)
}

/// In an application's folder. A task group is opened only if something names it.
fn load(name: &str, bytes: &[u8]) -> bool {
    let mut folder = Folder::default();
    folder.add(name, bytes);
    if name == "x.tdb" {
        let user = "USERNAME IS A; TASK GROUP IS G: TASK GROUP FILE IS X; END TASK GROUP;";
        folder.add("a.adf", format!("{user} END DEFINITION;").as_bytes());
    }
    folder.load().map(|loaded| super::acms::run_all(loaded.acms(), &folder)).is_some()
}

fn librarian(kind: &str, bytes: &[u8]) {
    let uses = ["LIST/FULL/HISTORY", "LIST/NAMES", "EXTRACT=*", "COMPRESS", "DELETE=*"];
    obey(bytes, &uses.map(|using| format!("LIBRARY{kind}/{using} X.LIB")));
}

/// At the prompt, with `bytes` as X.LIB.
fn obey(bytes: &[u8], commands: &[impl AsRef<str>]) {
    let files = FileSystem::new(Arc::new(MemoryVolume::new(&[])));
    files.write(Path::new("x.lib"), bytes).unwrap();
    let context = Context::new("ANN", NOW.in_tz("UTC").unwrap(), files);
    let mut interpreter = Interpreter::new(context, builtins::table());
    for command in commands {
        let mut next = interpreter.enter(Some(command.as_ref()));
        while let Next::Proceed = next {
            next = interpreter.proceed();
        }
        interpreter.context.take_output();
    }
}
