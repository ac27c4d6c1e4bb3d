//! ACMS menus and tasks, on terminals and without them. The one server is a shell script.

mod command;
mod menus;
mod operating;

use crate::support::{Folder, Gateway, Terminal, eventually};

/// It lists its work in `calls`. HANG and a commit last until there is a file `go`.
const SERVER: &str = r#"
read -r start; echo '{"call":"serve","transactions":true}'
while read -r work; do
    name=${work#*'"work":"'}; name=${name#'procedure","procedure":"'}; name=${name%%'"'*}
    [ "$name" = recover ] || echo "$name" >>calls
    case $name in
        HANG) until [ -e go ]; do sleep 0.05; done; echo '{"call":"return"}';;
        GREET) echo '{"call":"return","workspaces":[{"TEXT_LINE":"Hello"}]}';;
        commit) until [ -e go ]; do sleep 0.05; done; echo '{"call":"return"}';;
        prepare) echo '{"call":"return","vote":"prepared"}';;
        *) echo '{"call":"return"}';;
    esac
done"#;

const ASK: &str = "EXCHANGE TRANSCEIVE FORM RECORD CARD, CARD SENDING LINE RECEIVING LINE";

fn tasks() -> [(&'static str, String); 15] {
    [
        ("GREET", format!("BLOCK WITH FORM I/O CANCEL ACTION CALL UNDO PROCESSING CALL GREET USING LINE; {ASK}; END BLOCK;")),
        ("ECHO", "BLOCK EXCHANGE WRITE ACMS$SELECTION_STRING; END BLOCK;".into()),
        ("WHO", "WAIT; BLOCK EXCHANGE NO EXCHANGE; MOVE ACMS$T_TASK_USERNAME TO TEXT_LINE; EXCHANGE WRITE LINE; END BLOCK;".into()),
        ("HANG", "BLOCK WITH CANCEL ACTION CALL UNDO PROCESSING CALL HANG; END BLOCK;".into()),
        ("FIRM", format!("NOT CANCELABLE; BLOCK WITH FORM I/O {ASK}; PROCESSING CALL HANG; END BLOCK;")),
        ("LOOP", "BLOCK EXCHANGE WRITE \"Looping\"; PROCESSING WHILE (1 = 1) DO NO PROCESSING; END WHILE; END BLOCK;".into()),
        ("CHAT", "BLOCK WITH STREAM I/O EXCHANGE READ LINE WITH PROMPT \"Name: \"; EXCHANGE WRITE LINE; REPEAT TASK; END BLOCK;".into()),
        ("QUICK", format!("BLOCK WITH FORM I/O {ASK} WITH TIMEOUT 1; END BLOCK;")),
        ("SLOW", format!("BLOCK WITH FORM I/O TRANSACTION PROCESSING CALL GREET USING LINE; {ASK}; END BLOCK;")),
        ("SECRET", "PROCESSING NO PROCESSING; EXIT TASK RETURNING APP_DONE;".into()),
        ("OUTER", "BLOCK PROCESSING CALL TASK GREET; EXCEPTION HANDLER GOTO NEXT STEP; EXCHANGE READ LINE WITH PROMPT \"Again? \"; REPEAT TASK; END BLOCK;".into()),
        ("NOTE", "USE WORKSPACE SHARED WITH ACCESS UPDATE; BLOCK EXCHANGE READ SHARED WITH PROMPT SHARED; END BLOCK;".into()),
        ("ARGS", "TASK ARGUMENTS ARE LINE, IN_ONLY WITH ACCESS READ; PROCESSING IF (IN_ONLY.TEXT_LINE = \"greet\") THEN CALL GREET USING LINE; END IF; IF (IN_ONLY.TEXT_LINE = \"fail\") THEN CANCEL TASK RETURNING APP_FULL; END IF;".into()),
        ("KEEP", "PROCESSING WITH TRANSACTION CALL GREET USING LINE; EXIT TASK RETURNING APP_DONE;".into()),
        ("CHATTY", "BLOCK WITH STREAM I/O EXCHANGE WRITE \"More\"; REPEAT STEP; END BLOCK;".into()),
    ]
}

fn shop(settings: &str) -> Folder {
    let folder = Folder::new();
    let write = |name: &str, text: &str| folder.write(&format!("app/{name}"), text);
    let (mut entries, mut members) = (String::new(), String::new());
    for (name, body) in tasks() {
        let more = if name == "ARGS" { ", LINE WITH NAME IN_ONLY" } else { "" };
        let head = format!("DEFAULT SERVER IS S; WORKSPACES ARE LINE{more};");
        write(&format!("{name}.tdf"), &format!("{head}\n{body}\nEND DEFINITION;"));
        entries += &format!("{name}: TASK IS {name};\n");
        members += &format!("{name}: TASK DEFINITION IS {name};\n");
    }
    write("line.ddl", "DEFINE RECORD LINE. TEXT_LINE DATATYPE TEXT 20. END LINE RECORD.");
    write("card.flg", "TEXT (1,1) 'Card:'; FIELD NAME=TEXT_LINE (1,7) PICTURE=20'X';");
    write(
        "app.msg",
        ".FACILITY APP,9 /PREFIX=APP_\nDONE <all done> /SUCCESS\nFULL <it is full> /ERROR",
    );
    write("shop.hlp", "1 ORDERS\n Orders ship on Fridays.\n1 STOCK\n It is counted.\n");
    write("server.sh", SERVER);
    write(
        "g.gdf",
        &format!(
            "FORMS ARE CARD IN \"CARD\" WITH NAME CARD;
             WORKSPACE IS LINE WITH NAME SHARED TYPE GROUP;
             SERVERS ARE S: PROCEDURE SERVER IMAGE IS S; PROCEDURES ARE GREET, HANG, UNDO; END SERVERS;
             TASKS ARE {members} END TASKS; END DEFINITION;"
        ),
    );
    write(
        "shop.adf",
        "USERNAME IS SHOP; AUDIT; TASK GROUPS ARE G: TASK GROUP FILE IS G; END TASK GROUPS;
         TASK ATTRIBUTES ARE
             SECRET: TASK SECRET; AUDIT; ACCESS CONTROL IS (ID=MANAGERS, ACCESS=EXECUTE);
             SLOW: TASK SLOW; TRANSACTION TIMEOUT IS 1;
         END TASK ATTRIBUTES; END DEFINITION;",
    );
    let menu = |header: &str, entries: &str| {
        format!(
            "HEADER IS \"{header}\"; DEFAULT APPLICATION IS SHOP;
             ENTRIES ARE {entries} END ENTRIES; END DEFINITION;"
        )
    };
    write("main.mdf", &menu("Main menu", &format!("{entries} OFFICE: MENU IS OFFICE;")));
    write(
        "office.mdf",
        &menu(
            "Office menu",
            "SECRET: TASK IS SECRET; GHOST: TASK IS GHOST; PAUSED: TASK IS ECHO; DELAY;
             FAR: HOST IS FAR; OLD: PROGRAM IS OLD;",
        ),
    );
    write(
        "old.sh",
        "read -r start; echo '{\"call\":\"read_message\",\"prompt\":\"Old> \"}'; read -r reply",
    );
    write(
        "goldkey.toml",
        &format!(
            "menu = 'main'\n{settings}\n[servers.S]\nprogram = ['sh', 'server.sh']
             [acms.programs]\nold = ['sh', 'old.sh']
             [hosts.far]\ncommand = ['sh', '-c', 'echo Far away; read line']\nusers = ['*']"
        ),
    );
    folder
}

fn open_shop(settings: &str) -> (Folder, Gateway, Terminal) {
    let folder = shop(settings);
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let terminal = visit(&gateway);
    (folder, gateway, terminal)
}

fn visit(gateway: &Gateway) -> Terminal {
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    terminal.wait_for("Main menu");
    terminal
}

/// Waits until the server has been given just this work.
#[track_caller]
pub fn expect_calls(folder: &Folder, calls: &str) {
    let so_far = || std::fs::read_to_string(folder.join("app/calls")).unwrap_or_default();
    let so_far = || Vec::from_iter(so_far().lines()).join(" ");
    eventually(calls, || Some(()).filter(|()| so_far().len() >= calls.len()));
    assert_eq!(so_far(), calls);
}
