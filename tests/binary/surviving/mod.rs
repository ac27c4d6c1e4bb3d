//! Sessions that outlive their lines and their gateways. The one server is a shell script.

mod lines;
mod onlookers;
mod restarts;
mod stopping;

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::support::{Folder, Gateway, Terminal, eventually, json};
use crate::tasks::expect_calls;

const PASSWORD: &str = "correct horse";
const PIN: &str = "Xyzzy42";
const OFFER: &str = "Take up a session";

/// It lists its work in `calls`. Work whose name is in the file `stall` lasts until that goes.
const SERVER: &str = r#"
read -r start; echo '{"call":"serve","transactions":true}'
while read -r work; do
    name=${work#*'"work":"'}; name=${name#'procedure","procedure":"'}; name=${name%%'"'*}
    [ "$name" = recover ] || echo "$name" >>calls
    while grep -qsx "$name" stall; do sleep 0.05; done
    case $name in
        CHECK) pin=${work#*'"PIN":"'}; pin=${pin%%'"'*}
               echo '{"call":"return","workspaces":[{"LOGIN":"user/'"$pin"'"}]}';;
        prepare) echo '{"call":"return","vote":"unprepared"}';;
        *) echo '{"call":"return"}';;
    esac
done"#;

const CARD: &str = "TEXT (1,1) 'Name:'; TEXT (2,1) 'Pin:'; TEXT (3,1) 'Town:';
    FIELD NAME=WHO (1,7) PICTURE=20'X'; FIELD NAME=PIN (2,7) PICTURE=10'X' NOECHO;
    FIELD NAME=TOWN (3,7) PICTURE=20'X';";
const NOTE: &str = "TEXT (5,1) 'Note:'; FIELD NAME=REMARK (5,7) PICTURE=20'X';";

fn office(settings: &str) -> Folder {
    let folder = Folder::new();
    let write = |name: &str, text: &str| folder.write(&format!("app/{name}"), text);
    let ask =
        |form| format!("EXCHANGE TRANSCEIVE FORM RECORD {form}, {form} SENDING E RECEIVING E;");
    let (card, note) = (ask("CARD"), ask("NOTE"));
    let tasks = [
        ("ENTER", format!("BLOCK WITH FORM I/O CANCEL ACTION CALL UNDO {card} PROCESSING WITH TRANSACTION CALL STORE USING E; {note} END BLOCK;")),
        ("VERIFY", format!("USE WORKSPACE MINE WITH ACCESS UPDATE; BLOCK WITH FORM I/O {card} PROCESSING CALL CHECK USING E; MOVE E.PIN TO MINE.TOWN; {note} MOVE E.WHO TO MINE.WHO; END BLOCK;")),
        ("OUTER", "BLOCK PROCESSING CALL TASK VERIFY; EXCHANGE READ E WITH PROMPT \"Again? \"; END BLOCK;".into()),
        ("RECALL", "USE WORKSPACE MINE; BLOCK EXCHANGE WRITE MINE; END BLOCK;".into()),
        ("HOLD", format!("BLOCK WITH FORM I/O TRANSACTION PROCESSING CALL STORE USING E; {card} END BLOCK;")),
        ("CHAT", "BLOCK WITH STREAM I/O EXCHANGE WRITE \"Welcome\"; EXCHANGE READ E WITH PROMPT \"Say: \"; EXCHANGE WRITE E; REPEAT TASK; END BLOCK;".into()),
    ];
    let (mut entries, mut members) = (String::new(), String::new());
    for (name, body) in tasks {
        let head = "DEFAULT SERVER IS S; WORKSPACES ARE E;";
        write(&format!("{name}.tdf"), &format!("{head}\n{body}\nEND DEFINITION;"));
        entries += &format!("{name}: TASK IS {name};\n");
        members += &format!("{name}: TASK DEFINITION IS {name};\n");
    }
    write(
        "e.ddl",
        "DEFINE RECORD E. WHO DATATYPE TEXT 20. PIN DATATYPE TEXT 10.
         TOWN DATATYPE TEXT 20. REMARK DATATYPE TEXT 20. LOGIN DATATYPE TEXT 20.
         END E RECORD.",
    );
    write("card.flg", CARD);
    write("note.flg", NOTE);
    write("card.rdf", "FORM IS CARD; RECORD IS E; DISPLAY FORM CARD; INPUT %ALL; END DEFINITION;");
    write("server.sh", SERVER);
    write(
        "g.gdf",
        &format!(
            "FORMS ARE CARD IN \"CARD\" WITH NAME CARD, NOTE IN \"NOTE\" WITH NAME NOTE;
             WORKSPACE IS E WITH NAME MINE TYPE USER;
             SERVERS ARE S: PROCEDURE SERVER IMAGE IS S; PROCEDURES ARE STORE, CHECK, UNDO; END SERVERS;
             TASKS ARE {members} END TASKS; END DEFINITION;"
        ),
    );
    write(
        "office.adf",
        "USERNAME IS OFFICE; TASK GROUPS ARE G: TASK GROUP FILE IS G; END TASK GROUPS; END DEFINITION;",
    );
    let menu = |header: &str, entries: &str| {
        format!(
            "HEADER IS \"{header}\"; DEFAULT APPLICATION IS OFFICE;
             ENTRIES ARE {entries} END ENTRIES; END DEFINITION;"
        )
    };
    write(
        "main.mdf",
        &menu("Main menu", &format!("{entries} BACK: MENU IS BACK; FAR: HOST IS FAR;")),
    );
    write("back.mdf", &menu("Back office", "ENTER: TASK IS ENTER;"));
    write(
        "goldkey.toml",
        &format!(
            "menu = 'main'\n{settings}\n[servers.S]\nprogram = ['sh', 'server.sh']
             [hosts.far]\nusers = ['*']
             command = ['sh', '-c', 'echo Far away; while read l; do echo \"got $l\"; done']"
        ),
    );
    folder.add_user("ann", PASSWORD);
    folder
}

fn serve(folder: &Folder, more: &[&str]) -> Gateway {
    Gateway::start(folder, &[&["serve", "app"], more].concat())
}

fn ann(gateway: &Gateway, kind: &str) -> Terminal {
    Terminal::ssh(gateway.ssh(), "ann", Some(PASSWORD), kind)
}

/// Over telnet, and past the offer.
fn come_back(gateway: &Gateway, kind: &str) -> Terminal {
    let mut terminal = Terminal::telnet(gateway.telnet(), kind);
    terminal.keys(&format!("ann<RETURN>{PASSWORD}<RETURN>")).wait_for(OFFER).keys("<RETURN>");
    terminal
}

/// Leaves the cursor inside the town's name.
fn half_type(terminal: &mut Terminal) {
    terminal.wait_for("Name:").keys(&format!("Ada<TAB>{PIN}<TAB>Lodon<LEFT><LEFT><LEFT>"));
    terminal.wait_for("Town: Lodon").wait_for_cursor(3, 9);
}

#[track_caller]
fn expect_half_typed(terminal: &mut Terminal) {
    terminal.wait_for("Name: Ada").wait_for("Town: Lodon").wait_for("Hidden fields");
    terminal.wait_for_cursor(3, 9);
}

#[track_caller]
fn expect_waiting(folder: &Folder, count: usize) {
    eventually("sessions to wait", || {
        let listed = json(&folder.run(&["sessions", "--json"]).succeeds());
        let waiting = listed.as_array()?.iter().filter(|it| it["waiting"].is_string());
        (waiting.count() == count).then_some(())
    })
}

/// Whether any file of saved sessions has this text. Each must be private.
fn is_on_disk(folder: &Folder, text: &str) -> bool {
    let mut found = false;
    for file in folder.join("state/goldkey/sessions").read_dir().unwrap().flatten() {
        let (Ok(bytes), Ok(about)) = (std::fs::read(file.path()), file.metadata()) else {
            continue;
        };
        assert_eq!(about.permissions().mode() & 0o077, 0, "{file:?}");
        found |= bytes.windows(text.len()).any(|it| it.eq_ignore_ascii_case(text.as_bytes()));
    }
    found
}

/// Waits until a crash would keep this typing.
#[track_caller]
fn expect_saved(folder: &Folder, text: &str) {
    eventually("the typing to be saved", || {
        let path = folder.join("state/goldkey/sessions/sessions.sqlite");
        let sql = "SELECT 1 FROM sessions JOIN states USING (id)
                   WHERE instr(typing, ?1) OR instr(state, ?1)";
        rusqlite::Connection::open(path).ok()?.query_row(sql, [text.as_bytes()], |_| Ok(())).ok()
    })
}

fn end(mut gateway: Gateway, signal: Signal) {
    gateway.signal(signal);
    assert_eq!(gateway.exit_status(), (signal != Signal::KILL).then_some(0));
}
