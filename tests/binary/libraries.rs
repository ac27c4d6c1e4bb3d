//! LIBRARY on a real disk.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use rustix::fs::{CWD, FileType, Mode, mknodat};
use rustix::process::Signal;
use serde_json::json;

use crate::support::{BINARY, Folder, assert_has, fixture, json};

fn dcl(folder: &Folder, command: &str) -> String {
    folder.run(&["dcl", command]).succeeds()
}

fn modules(folder: &Folder, library: &str) -> serde_json::Value {
    json(&folder.run(&["inspect", library]).succeeds())["modules"].take()
}

/// With `notes.tlb`, and a file that is too large to be added to it under a limit.
fn with_library() -> (Folder, Vec<u8>) {
    let folder = Folder::new();
    folder.write("small.txt", "kept\n");
    folder.write("large.txt", "a line of text\n".repeat(10_000));
    dcl(&folder, "LIBRARY/CREATE/TEXT NOTES SMALL");
    let library = fs::read(folder.join("notes.tlb")).unwrap();
    (folder, library)
}

/// Unless `prelude` has it ignored, SIGXFSZ kills the command in the middle of its write.
fn with_small_files(folder: &Folder, prelude: &str, command: &str) -> Output {
    let script = format!("{prelude}; ulimit -c 0; ulimit -f 16; exec \"$@\"");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, "sh", BINARY, "dcl", command]).current_dir(folder.path());
    shell.env("XDG_STATE_HOME", folder.join("state")).stdin(Stdio::null()).output().unwrap()
}

#[test]
fn a_full_disk_leaves_the_old_library_whole() {
    let (folder, before) = with_library();
    for command in ["LIBRARY/DELETE=SMALL/LOG NOTES LARGE", "LIBRARY/CREATE/TEXT/LOG NOTES LARGE"] {
        let output = with_small_files(&folder, "trap '' XFSZ", command);
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(1), "{said}");
        assert_has(&said, "%LIBRAR-E-OPENOUT, cannot write notes.tlb: File too large");
        assert!(!said.contains("-S-"), "{said}");
        assert_eq!(fs::read(folder.join("notes.tlb")).unwrap(), before);
        assert!(!folder.join(".notes.tlb.new").exists());
    }
}

#[test]
fn a_kill_in_the_middle_of_the_write_leaves_the_old_library_whole() {
    let (folder, before) = with_library();
    let output = with_small_files(&folder, "true", "LIBRARY NOTES LARGE");
    assert_eq!(output.status.signal(), Some(Signal::XFSZ.as_raw()));
    assert!(fs::metadata(folder.join(".notes.tlb.new")).unwrap().len() > 0);
    assert_eq!(fs::read(folder.join("notes.tlb")).unwrap(), before);

    dcl(&folder, "LIBRARY NOTES LARGE");
    assert_eq!(modules(&folder, "notes.tlb"), json!(["LARGE", "SMALL"]));
    assert!(!folder.join(".notes.tlb.new").exists());
}

#[test]
fn a_pipe_is_refused_and_not_waited_for() {
    let (folder, _) = with_library();
    mknodat(CWD, folder.join("pipe.txt"), FileType::Fifo, Mode::RWXU, 0).unwrap();
    for command in ["LIBRARY NOTES PIPE", "LIBRARY/LIST=PIPE.TXT NOTES"] {
        folder.run(&["dcl", command]).fails(1, "it is not a regular file");
    }
}

#[test]
fn writers_at_the_same_time_lose_nothing() {
    let (folder, _) = with_library();
    let insert = |n| folder.command(&["dcl", &format!("LIBRARY NOTES LARGE/MODULE=M{n}")]).spawn();
    for mut writer in Vec::from_iter((1..=6).map(|n| insert(n).unwrap())) {
        assert!(writer.wait().unwrap().success());
    }
    assert_eq!(modules(&folder, "notes.tlb"), json!(["M1", "M2", "M3", "M4", "M5", "M6", "SMALL"]));
}

#[test]
fn compiled_messages_and_commands_go_into_a_library_and_work_when_they_come_out() {
    let folder = Folder::new();
    folder.write("farm.msg", fs::read(fixture("libraries/farm.msg")).unwrap());
    folder.write("verbs.cld", "MODULE FARM_TABLE DEFINE VERB PICK ROUTINE PICK_ROW");
    folder.write(
        "build.com",
        "$ MESSAGE FARM\n$ SET COMMAND/OBJECT VERBS\n$ LIBRARY/CREATE ALL FARM,VERBS\n\
         $ LIBRARY/CROSS_REFERENCE ALL\n$ LIBRARY/EXTRACT=FARM/OUTPUT=AGAIN ALL\n\
         $ SET MESSAGE AGAIN.OBJ\n$ SHOW MESSAGE FARM_FROST\n",
    );
    let built = folder.run(&["dcl", "@BUILD"]);
    assert_eq!(
        (built.status, built.stdout + &built.stderr),
        (0, "%FARM-E-FROST, frost is forecast\n".into())
    );
    assert_eq!(modules(&folder, "all.olb"), json!(["FARM", "FARM_TABLE"]));
    let listing = folder.read("all.lis");
    let rows = Vec::from_iter(listing.lines().map(|row| Vec::from_iter(row.split_whitespace())));
    assert!(rows.contains(&vec!["FARM_FROST", "0801800A", "FARM"]), "{listing}");
    assert!(rows.contains(&vec!["PICK_ROW", "FARM_TABLE"]), "{listing}");
}

#[test]
fn check_and_inspect_read_sources_and_libraries() {
    let folder = Folder::new();
    for file in ["libraries/orchard.hlp", "libraries/format-1.hlb"] {
        assert_eq!(modules(&folder, &fixture(file)), json!(["PICK", "PICKERS", "Prune"]));
    }
    let mut damaged = fs::read(fixture("libraries/format-1.hlb")).unwrap();
    damaged[100] ^= 1;
    folder.write("damaged.hlb", damaged);
    folder.run(&["check", "damaged.hlb"]).fails(1, "its checksum is wrong");
    folder.write("bad.hlp", "1 TOPIC\n2\n");
    folder.run(&["check", "bad.hlp"]).fails(1, "%LIBRAR-E-NOKEYNAME");
}

/// With a source of each kind, and a library of the help.
fn with_sources() -> Folder {
    let folder = Folder::new();
    folder.write("a.cld", "DEFINE VERB SHIP ROUTINE SHIP\n");
    folder.write("a.msg", ".FACILITY A,1\nLOST <lost> /ERROR\n");
    folder.write("a.hlp", "1 ONE\n First.\n1 TWO\n Second.\n");
    dcl(&folder, "LIBRARY/CREATE/HELP A A");
    folder
}

fn contents(folder: &Folder) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
    paths.filter_map(|path| Some((path.clone(), fs::read(path).ok()?))).collect()
}

#[test]
fn no_listing_or_compiled_code_replaces_a_source() {
    let folder = with_sources();
    let before = contents(&folder);
    for command in [
        "SET COMMAND/OBJECT=A.CLD A",
        "SET COMMAND/LISTING=A.CLD A",
        "SET COMMAND/TABLE=DCLTABLES/OUTPUT=A.CLD A",
        "MESSAGE/NOLIST/OBJECT=A.CLD A",
        "HELP/LIBRARY=A/OUTPUT=A.HLP ONE",
        "LIBRARY/LIST=A.MSG A",
    ] {
        folder.run(&["dcl", command]).fails(1, "ISSOURCE");
    }
    for place in ["[]", "SYS$LOGIN:", ".HLP"] {
        folder.run(&["dcl", &format!("LIBRARY/EXTRACT=ONE/OUTPUT={place} A")]).fails(1, "EXISTS");
    }
    assert_eq!(contents(&folder), before);
    dcl(&folder, "LIBRARY/EXTRACT=ONE/OUTPUT=A A");
    assert_eq!(folder.read("a.hlp"), "1 ONE\n First.\n");
}

#[test]
fn a_device_is_never_taken_for_a_file() {
    let folder = with_sources();
    let before = contents(&folder);
    for command in [
        "LIBRARY/EXTRACT=ONE/OUTPUT=NL: A",
        "LIBRARY/COMPRESS/OUTPUT=NLA0: A",
        "LIBRARY/LIST=\"/dev/null\" A",
        "MESSAGE/LIST=NL:/OBJECT=NL: A",
        "SET COMMAND/OBJECT=NL:/LISTING=NL: A",
    ] {
        assert_eq!(dcl(&folder, command), "", "{command}");
    }
    for terminal in ["SYS$ERROR", "\"/dev/stdout\""] {
        assert_has(&dcl(&folder, &format!("LIBRARY/LIST={terminal} A")), "TWO");
    }
    assert_eq!(contents(&folder), before);
}
