//! ADU (ADU Reference Manual, chapter 1), and the databases that it builds.

use std::fs;

use goldkey_engine::acms::model::{Exchange, Operand, Sequence, StepKind};
use goldkey_engine::application::Application;
use goldkey_engine::source::{Files, Severity};

use super::at;
use crate::support::User;

const TASK: &str = "WORKSPACE IS BOAT_RECORD;
BLOCK WORK
  ASK: EXCHANGE REQUEST IS LAUNCH USING BOAT_RECORD;
  PROCESSING CALL FLOAT IN CRANE USING BOAT_RECORD;
    %INCLUDE \"SINK\"
END BLOCK;
END DEFINITION;
";
const GROUP: &str = "REQUEST LIBRARY IS \"YARD.RLB\";
MESSAGE FILE IS YARDMSG;
SERVER IS CRANE: PROCEDURE IMAGE IS \"CRANE\"; PROCEDURE IS FLOAT; END SERVER;
TASK IS FLOAT: TASK IS FLOAT_TASK; END TASK;
END DEFINITION;
";
const APPLICATION: &str = "USERNAME IS YARD;
TASK GROUP IS SLIP: TASK GROUP FILE IS \"SYS$YARD:SLIP.TDB\"; END TASK GROUP;
END DEFINITION;
";
const MENUS: &str = "REPLACE MENU TOP
MENU FILE IS \"MAIN.MDB\"; HEADER \" Boatyard\";
ENTRY IS WORK: MENU IS BELOW; END ENTRY;
END DEFINITION;
REPLACE MENU BELOW
ENTRY IS FLOAT: TASK IS FLOAT IN HARBOUR; TEXT \"Launch a boat\"; END ENTRY;
END DEFINITION;
";

fn yard(more: &[(&str, &str)]) -> User {
    let files = [
        ("float_task.tdf", TASK),
        ("sink.com", "CANCEL TASK RETURNING YARD_SUNK;\n"),
        ("yardmsg.msg", ".FACILITY YARD,1\nSUNK <it sank> /ERROR\n.END\n"),
        ("slip.gdf", GROUP),
        ("harbour.adf", APPLICATION),
        ("menus.mdf", MENUS),
    ];
    at("ADU", &[&files, more].concat())
}

/// A folder that has only these of the user's files, loaded as `serve` would.
fn install(user: &User, names: &[&str]) -> (Option<Application>, String) {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        fs::write(folder.path().join(name), user.file(name).expect(name)).unwrap();
    }
    let (application, report) = Application::load(Files::Disk, folder.path());
    (application, report.diagnostics(Severity::Warning).collect())
}

/// The status that the application's task cancels with, once it has shown its request.
fn status_of(folder: &Application) -> i32 {
    let steps = &folder.acms().application("HARBOUR").unwrap().groups[0].tasks[0].task.steps;
    let StepKind::Exchange(exchange) = &steps[1].kind else { panic!() };
    assert!(matches!(exchange.branch(0), Some(Exchange::Request { .. })));
    match steps[2].action.branch(0).unwrap().sequence {
        Some(Sequence::CancelTask(Some(Operand::Number(status)))) => status,
        _ => panic!(),
    }
}

#[test]
fn definitions_are_created_replaced_copied_and_deleted() {
    let mut user = yard(&[("tsk.txt", GROUP)]);
    user.follows(
        "ADU> SET DEFAULT DISK1:[CDDPLUS]DEPARTMENT
         ADU> CREATE GROUP GROUP_ONE TSK.TXT/LOG
         %ADU-S-TGPCREATE, task group CDD$TOP.DEPARTMENT.GROUP_ONE created
         ADU> CREATE GROUP GROUP_ONE TSK.TXT
         %ADU-E-EXISTS…
         %ADU-E-NOTGPCRE…
         ADU> REPLACE GROUP GROUP_ONE TSK.GDB/LOG
         %ADU-E-OPENIN…
         %ADU-E-NOTGPREP…
         ADU> COPY GROUP GROUP_ONE GROUP_TWO/LOG
         %ADU-S-TGPCOPIED, task group CDD$TOP.DEPARTMENT.GROUP_ONE copied to CDD$TOP.DEPARTMENT.GROUP_TWO
         ADU> DELETE GROUP GROUP_ONE/LOG
         %ADU-S-TGPDELETE…
         ADU> REPLACE APPL -
         _ADU> NEW
         ADUDFN> USERNAME IS X; TASK GROUP IS G: TASK GROUP IS LATER; END TASK GROUP;
         ADUDFN> END DEFINITION;
         %ADU-I-NONODWLCR, Object 'NEW' does not exist, creating object
         ADU> SAVE TEXT
         %ADU-I-SAVETOFIL…
         ADU> EX",
    );
    user.has("department/group_two.gdf", GROUP).lacks("department/group_one.gdf");
    user.has("department/new.adf", "LATER").has("text.sav", "REPLACE APPL NEW\nUSERNAME");
}

#[test]
fn a_definition_with_errors_leaves_the_old_one() {
    let mut user = yard(&[]);
    user.follows(
        "ADU> REPLACE TASK FLOAT_TASK/DIAGNOSTICS
         ADUDFN> WORKSPACE IS BOAT_RECORD; PROCESSING CALL P IN S; CANCEL TASK RETURNING LATER;
         ADUDFN> MOVE 1 TO BOAT; END DEFINITION;
         %ADU-E-DATATYPE, a number cannot be moved into TEXT
         --> SYS$INPUT:2:6
         %ADU-E-NOTSKREP, task CDD$TOP.FLOAT_TASK not replaced",
    );
    user.has("float_task.tdf", TASK).has("float_task.dia", "SYS$INPUT:2:6: %ADU-E-DATATYPE, a");
}

#[test]
fn modify_changes_one_menu_of_a_file() {
    let mut user = yard(&[]);
    user.edits = |text| Some(text.replace("Launch", "Sink"));
    user.follows("ADU> MODIFY MENU BELOW/LOG\n%ADU-S-MENMODIFY, menu CDD$TOP.BELOW modified");
    assert_eq!(user.text("menus.mdf"), MENUS.replace("Launch", "Sink"));
    assert!(user.types("LIST MENU BELOW").contains("ADU MODIFY ANN"));
}

#[test]
fn built_files_run_without_their_sources() {
    let mut user = yard(&[]);
    user.follows(
        "ADU> BUILD GROUP SLIP/LOG
         %ADU-I-BUILDING, building server CRANE
         %ADU-I-BUILDING, building task FLOAT
         %ADU-S-TGPBUILT, task group CDD$TOP.SLIP built into file slip.tdb
         ADU> BUILD APPLICATION HARBOUR
         ADU> BUILD MENU TOP
         ADU> EXIT
         $ RDU BUILD LIBRARY YARD
         $ MESSAGE YARDMSG",
    );
    let (folder, faults) = install(&user, &["harbour.adb", "main.mdb", "yard.rlb", "yardmsg.obj"]);
    assert_eq!(faults, "");
    let folder = folder.unwrap();
    assert_eq!(status_of(&folder), 0x0801_800A);
    assert_eq!(folder.acms().applications[0].groups[0].messages.len(), 1);
    assert_eq!(folder.acms().menu("MAIN").unwrap().header, [" Boatyard"]);

    let (folder, faults) = install(&user, &["harbour.adf", "slip.tdb", "yard.rlb"]);
    assert!(folder.is_some() && faults.contains("-W-NOMSGFILE"), "{faults}");
    let (folder, faults) = install(&user, &["harbour.adb"]);
    assert!(folder.is_none() && faults.contains("built as YARD.RLB"), "{faults}");
}

#[test]
fn a_source_outranks_a_group_file_and_that_the_applications_copy() {
    let other = ".FACILITY YARD,2\nSUNK <it sank> /ERROR\n.END\n";
    let mut user = yard(&[("other.txt", other)]);
    user.follows(
        "ADU> BUILD APPLICATION HARBOUR
         ADU> EXIT
         $ RDU BUILD LIBRARY YARD
         $ MESSAGE OTHER.TXT
         $ ADU BUILD GROUP SLIP/OBJECT=OTHER",
    );
    let status = |more: &[&str]| {
        status_of(&install(&user, &[&["harbour.adb", "yard.rlb"], more].concat()).0.unwrap())
    };
    assert_eq!(status(&[]), 0x0801_800A);
    assert_eq!(status(&["slip.tdb"]), 0x0802_800A);
    let sources = ["slip.tdb", "slip.gdf", "float_task.tdf", "sink.com", "boat.ddl", "yardmsg.msg"];
    assert_eq!(status(&sources), 0x0801_800A);
}

#[test]
fn a_file_that_is_no_database_is_named() {
    let user = yard(&[("slip.tdb", "from VMS"), ("old.adb", "from VMS")]);
    let (folder, faults) = install(&user, &["harbour.adf", "slip.tdb"]);
    assert!(folder.is_none() && faults.contains("-E-BADDB, cannot use"), "{faults}");
    let (folder, faults) = install(&user, &["old.adb"]);
    assert!(folder.is_some() && faults.contains("-W-BADDB, passing over"), "{faults}");
}

#[test]
fn a_build_finds_what_replace_could_not_and_writes_nothing() {
    let task = "PROCESSING CALL SINK IN CRANE; CANCEL TASK RETURNING RMS$_EOF; END DEFINITION;";
    let mut user = yard(&[("new.txt", task)]);
    user.follows(
        "ADU> BUILD GROUP SLIP BOAT.DDL
         %ADU-E-NOTOVER…
         %ADU-E-NOTGPBLD…
         ADU> REPLACE TASK FLOAT_TASK NEW.TXT
         ADU> BUILD GROUP SLIP/NOSYSLIB
         %ADU-E-NOSUCHSRV, server CRANE has no procedure SINK
         --> float_task.tdf:1:17
         %ADU-E-NOSUCHSYM, status symbol RMS$_EOF is not defined
         --> float_task.tdf:1:54
         %ADU-E-NOTGPBLD…",
    );
    user.lacks("slip.tdb");
}

#[test]
fn compile_and_link_need_no_dictionary() {
    let mut user = yard(&[("obj/keep", ""), ("one.txt", &TASK.replace("ASK", "ONE"))]);
    user.follows(
        "ADU> COMPILE GROUP SLIP SLIP
         ADU> LINK GROUP SLIP
         %ADU-E-OPENIN, cannot read FLOAT_TASK.TBJ…
         %ADU-E-NOTGPBLD…
         ADU> COMPILE TASK FLOAT_TASK ONE.TXT /OUTPUT = [.OBJ]
         ADU> LINK GROUP SLIP /REFERENCED_OBJECT_DEFAULT=[.OBJ]
         ADU> COMPILE APPL HARBOUR HARBOUR/LOG
         %ADU-S-APPCOMPIL…
         ADU> LINK APPL HARBOUR
         ADU> COMPILE MENU TOP MENUS
         ADU> COMPILE MENU BELOW MENUS
         ADU> LINK MENU TOP",
    );
    user.has("float_task.tdf", TASK);
    assert!(user.types("DUMP GROUP SLIP").contains("Step 1: ONE"));
    assert!(user.types("DUMP APPLICATION HARBOUR").contains("Task 1: FLOAT"));
    assert!(user.types("DUMP MENU MAIN").contains("Launch a boat"));
}

#[test]
fn dump_lists_workspaces_servers_and_steps() {
    let mut user = yard(&[]);
    user.follows(
        "ADU> BUILD GROUP SLIP
         ADU> DUMP GROUP SLIP/OUTPUT
         ADU> DUMP MENU SLIP.TDB
         %ADU-E-OPENIN…",
    );
    let dump = Vec::from_iter(user.text("adulis.lis").split_whitespace()).join(" ");
    for wanted in [
        "Task workspaces 1 Group workspaces 0",
        "Request libraries YARD.RLB Message files YARDMSG",
        "Workspace 1: BOAT_RECORD Owner FLOAT Record BOAT_RECORD Size 8 Type TASK",
        "Server 1: CRANE",
        "Step 2: $STEP_2 Kind PROCESSING Within step 0",
        "Work CALL FLOAT IN CRANE USING BOAT_RECORD; Workspaces BOAT_RECORD Total workspace size 8",
        "Action CANCEL TASK RETURNING YARD_SUNK;",
    ] {
        assert!(dump.contains(wanted), "{wanted} is not in\n{dump}");
    }
}

#[test]
fn a_sites_command_file_runs_as_it_stands() {
    let file = "$ ADU :== $ACMSADU\n$ ADU /PATH=SHOP /NOCOMMAND\nREPLACE MENU M\n\
                ENTRIES ARE\nCREATE : TASK IS T IN A;\nEND ENTRIES;\nEND DEFINITION;\n\
                BUILD MENU M\n$ EXIT\n";
    let mut user = yard(&[("make.com", file)]);
    user.follows("ADU> @MAKE\n%ADU-I-NONODWLCR…\nADU> @MENUS.MDF");
    user.has("shop/m.mdf", "CREATE : TASK").has("menus.mdf", MENUS);
    assert!(user.file("m.mdb").is_some());
}

#[test]
fn start_up_qualifiers_spawn_and_attach() {
    let mut user = yard(&[("aduini.com", "SET DEFAULT USUAL"), ("mine.com", "SET DEFAULT MINE")]);
    user.follows(
        "ADU> SHOW DEFAULT
         current CDD default path is 'CDD$TOP.USUAL'
         ADU> SPAWN/OUTPUT=OUT ls -l a(b)
         spawned Some(\"ls -l a(b)\\n\") to Some(\"out.log\")
         ADU> ATTACH NEILSEN_1
         %ADU-W-NOTHERE…
         ADU> EXIT
         $ ADU/COMMAND=MINE SHOW DEFAULT
         current CDD default path is 'CDD$TOP.MINE'
         $ ADU/NOCOMMAND/PATH=DISK1:[CDDPLUS]A.B SHOW DEFAULT
         current CDD default path is 'CDD$TOP.A.B'",
    );
}
