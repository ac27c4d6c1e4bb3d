//! Menus, tasks and their servers. The one server is a shell script.

use rustix::process::Signal;
use serde_json::Value;

use super::{SETTINGS, edit, refused, reload};
use crate::dcl::ends_with;
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, json};
use crate::tasks::expect_calls;

/// It lists its work in `calls`, each after its own version.
const SERVER: &str = r#"version=v1
read -r start; echo '{"call":"serve","transactions":true}'
while read -r work; do
    name=${work#*'"work":"'}; name=${name#'procedure","procedure":"'}; name=${name%%'"'*}
    case $name in recover | begin) ;; *) echo "$version:$name" >>calls;; esac
    case $name in
        GREET) echo '{"call":"return","workspaces":[{"WORDS":"From '$version'"}]}';;
        prepare) echo '{"call":"return","vote":"prepared"}';;
        *) echo '{"call":"return"}';;
    esac
done"#;

fn shop() -> Folder {
    let folder = Folder::new();
    let write = |name: &str, text: &str| folder.write(&format!("app/{name}"), text);
    let greet = "PROCESSING CALL GREET USING LINE;";
    let note = |it| {
        format!(
            "USE WORKSPACE {it} WITH ACCESS UPDATE;
             BLOCK EXCHANGE READ {it} WITH PROMPT {it}; END BLOCK;"
        )
    };
    let tasks = [
        ("GREET", format!("BLOCK {greet} EXCHANGE WRITE LINE; END BLOCK;")),
        (
            "ORDER",
            format!(
                "BLOCK WITH TRANSACTION {greet} EXCHANGE READ LINE WITH PROMPT \"Item: \"; {greet} END BLOCK;"
            ),
        ),
        (
            "CHAT",
            format!(
                "BLOCK WITH STREAM I/O {greet} EXCHANGE WRITE LINE; EXCHANGE READ LINE WITH PROMPT ACMS$SELECTION_STRING; END BLOCK; REPEAT TASK;"
            ),
        ),
        (
            "KEEP",
            format!(
                "BLOCK WITH STREAM I/O EXCHANGE READ LINE WITH PROMPT LINE; {greet} END BLOCK; REPEAT TASK PASSING LINE;"
            ),
        ),
        ("OURS", note("SHARED")),
        ("MINE", note("PRIVATE")),
    ];
    let (mut entries, mut members) = (String::new(), String::new());
    for (name, body) in tasks {
        let head = "DEFAULT SERVER IS S; WORKSPACES ARE LINE;";
        write(&format!("{name}.tdf"), &format!("{head}\n{body}\nEND DEFINITION;"));
        entries += &format!("{name}: TASK IS {name};\n");
        members += &format!("{name}: TASK DEFINITION IS {name};\n");
    }
    write("line.ddl", "DEFINE RECORD LINE. WORDS DATATYPE TEXT 20. END LINE RECORD.");
    write("server.sh", SERVER);
    let group = format!(
        "WORKSPACES ARE LINE WITH NAME SHARED TYPE GROUP, LINE WITH NAME PRIVATE TYPE USER;
         SERVERS ARE S: PROCEDURE SERVER IMAGE IS S; PROCEDURES ARE GREET; END SERVERS;
         TASKS ARE {members} END TASKS; END DEFINITION;"
    );
    write("g.gdf", &group);
    write(
        "shop.adf",
        "USERNAME IS SHOP; SERVER DEFAULTS ARE MINIMUM SERVER PROCESSES IS 1; END SERVER DEFAULTS;
         TASK GROUPS ARE G: TASK GROUP FILE IS G; END TASK GROUPS; END DEFINITION;",
    );
    let menu = format!(
        "HEADER IS \"Old menu\"; DEFAULT APPLICATION IS SHOP;
         ENTRIES ARE {entries} END ENTRIES; END DEFINITION;"
    );
    write("main.mdf", &menu);
    write("goldkey.toml", "menu = 'main'\n[servers.S]\nprogram = ['sh', 'server.sh']\n");
    folder
}

fn open_shop() -> (Folder, Gateway, Terminal) {
    let folder = shop();
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let terminal = visit(&gateway);
    (folder, gateway, terminal)
}

fn visit(gateway: &Gateway) -> Terminal {
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    terminal.wait_for("Selection");
    terminal
}

fn shown(folder: &Folder) -> Value {
    json(&folder.run(&["acms", "show", "--json"]).succeeds())[0].take()
}

fn processes(folder: &Folder) -> Vec<i32> {
    serde_json::from_value(shown(folder)["servers"][0]["processes"].take()).unwrap()
}

#[track_caller]
fn expect_ended(process: i32) {
    let status = || std::fs::read_to_string(format!("/proc/{process}/status")).ok();
    // An orphan stays a zombie where nothing reaps it.
    eventually("a server to end", || status().is_none_or(|it| it.contains("zombie")).then_some(()));
}

/// A running shell must not have its script rewritten under it.
fn replace_server(folder: &Folder, script: &str) {
    folder.write("next.sh", script);
    std::fs::rename(folder.join("next.sh"), folder.join("app/server.sh")).unwrap();
}

#[test]
fn an_open_transaction_commits_in_its_old_server_which_then_ends() {
    let (folder, gateway, mut terminal) = open_shop();
    terminal.keys("order<RETURN>").wait_for("Item:").keys("Te");
    let old = processes(&folder)[0];
    replace_server(&folder, &SERVER.replace("v1", "v2"));
    let said =
        "Application SHOP is replaced and started; 1 task will finish on the old definitions";
    assert_has(&reload(&folder), &format!("app/server.sh\n  {said}"));
    visit(&gateway).keys("greet<RETURN>").wait_for("From v2");
    assert_has(&folder.run(&["acms", "show"]).succeeds(), "ORDER (old)");
    assert_eq!(processes(&folder).len(), 2);

    terminal.keys("a<RETURN>").wait_for("Old menu");
    expect_calls(&folder, "v1:GREET v2:GREET v1:GREET v1:prepare v1:commit");
    expect_ended(old);
    terminal.keys("greet<RETURN>").wait_for("From v2");
    eventually("the totals", || (shown(&folder)["completed"] == 3).then_some(()));
}

#[test]
fn a_task_that_repeats_goes_on_in_the_new_application_unless_it_passes_a_workspace() {
    let (folder, gateway, mut terminal) = open_shop();
    let mut passing = visit(&gateway);
    passing.keys("keep<RETURN>one<RETURN>").wait_for("From v1");
    ends_with(terminal.keys("chat SAY:<RETURN>"), "From v1\nSAY:");
    replace_server(&folder, &SERVER.replace("v1", "v2"));
    reload(&folder);
    ends_with(terminal.keys("<RETURN>"), "From v1\nSAY:\nFrom v2\nSAY:");
    ends_with(passing.keys("two<RETURN>"), "two\nFrom v1");

    edit(&folder, "app/g.gdf", "CHAT: TASK DEFINITION IS CHAT;", "");
    edit(&folder, "app/main.mdf", "CHAT: TASK IS CHAT;", "");
    reload(&folder);
    terminal.keys("<RETURN>").wait_for("Old menu").wait_for("CHAT");
}

#[test]
fn a_server_that_cannot_start_refuses_the_reload() {
    let (folder, _gateway, mut terminal) = open_shop();
    let before = processes(&folder);
    edit(&folder, "app/main.mdf", "Old menu", "New menu");
    replace_server(&folder, "exit 3");
    refused(&folder, "SHOP");
    edit(&folder, SETTINGS, "['sh', 'server.sh']", "['./absent']");
    refused(&folder, "[servers.S]");
    terminal.keys("greet<RETURN>").wait_for("From v1").wait_for("Old menu");
    assert_eq!(processes(&folder), before);
}

#[test]
fn a_slow_reload_holds_up_neither_users_nor_a_stop() {
    let (folder, mut gateway, mut terminal) = open_shop();
    replace_server(&folder, "echo $$ >pid; mv pid starting; while read -r line; do :; done");
    std::thread::scope(|scope| {
        scope.spawn(|| refused(&folder, "the gateway is stopping"));
        let starting = || std::fs::read_to_string(folder.join("app/starting")).ok();
        let process = eventually("the new server", starting).trim().parse().unwrap();
        terminal.keys("greet<RETURN>").wait_for("From v1");
        assert_eq!(shown(&folder)["state"], "started");
        gateway.signal(Signal::TERM);
        terminal.wait_for_close();
        drop(terminal);
        assert_eq!(gateway.exit_status(), Some(0));
        expect_ended(process);
    });
}

#[test]
fn a_number_means_the_entry_that_was_on_the_screen() {
    let (folder, gateway, mut first) = open_shop();
    let mut second = visit(&gateway);
    edit(&folder, "app/main.mdf", "GREET: TASK IS GREET;", "");
    edit(&folder, "app/main.mdf", "Old menu", "New menu");
    reload(&folder);
    first.keys("1<RETURN>").wait_for("no longer here").wait_for("New menu");
    second.keys("2<RETURN>").wait_for("Item:");
}

#[test]
fn a_change_of_users_settings_leaves_the_servers_alone() {
    let folder = shop();
    folder.write("app/boss.mdf", folder.read("app/main.mdf").replace("Old menu", "Own menu"));
    folder.add_user("ann", "sesame");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", Some("sesame"), "vt100");
    terminal.wait_for("Old menu");
    let before = processes(&folder);
    folder.write(SETTINGS, folder.read(SETTINGS) + "[acms.users.ann]\nmenu = 'boss'");
    assert_eq!(reload(&folder), "Reloaded\n  Changed settings: acms.users.ann.menu\n");
    terminal.keys("<RETURN>").wait_for("Own menu");
    assert_eq!(processes(&folder), before);
}

#[test]
fn workspaces_last_until_their_layout_changes() {
    let (folder, _gateway, mut terminal) = open_shop();
    terminal.keys("ours<RETURN>Common<RETURN>mine<RETURN>Secret<RETURN>greet<RETURN>");
    terminal.wait_for("From v1");
    edit(&folder, "app/main.mdf", "Old menu", "New menu");
    reload(&folder);
    terminal.keys("ours<RETURN>").wait_for("Common").keys("Still<RETURN>").wait_for("New menu");
    terminal.keys("mine<RETURN>").wait_for("Secret").keys("Still<RETURN>").wait_for_no("Secret");

    edit(&folder, "app/line.ddl", "TEXT 20", "TEXT 30 INITIAL_VALUE IS \"Afresh\"");
    assert_has(&reload(&folder), "GROUP workspace SHARED has a new layout, and starts afresh");
    terminal.keys("<RETURN>").wait_for("Your USER workspace PRIVATE has a new layout");
    terminal.keys("ours<RETURN>").wait_for("Afresh");
}

#[test]
fn what_an_operator_has_disabled_or_stopped_stays_so() {
    let (folder, _gateway, mut terminal) = open_shop();
    folder.run(&["acms", "disable", "shop", "greet"]).succeeds();
    edit(&folder, "app/main.mdf", "Old menu", "New menu");
    reload(&folder);
    terminal.keys("greet<RETURN>").wait_for("GREET is not available");
    folder.run(&["acms", "stop", "shop"]).succeeds();
    edit(&folder, "app/main.mdf", "New menu", "Third menu");
    assert_has(&reload(&folder), "Application SHOP is replaced and stopped");
    terminal.keys("order<RETURN>").wait_for("SHOP is not available");
}

#[test]
fn tasks_on_old_definitions_can_be_cancelled_and_end_with_the_gateway() {
    let (folder, mut gateway, mut first) = open_shop();
    first.keys("order<RETURN>").wait_for("Item:");
    replace_server(&folder, &SERVER.replace("v1", "v2"));
    reload(&folder);
    let mut second = visit(&gateway);
    second.keys("order<RETURN>").wait_for("Item:");
    replace_server(&folder, &SERVER.replace("v1", "v3"));
    reload(&folder);
    let all = processes(&folder);
    assert_eq!(all.len(), 3);
    folder.run(&["acms", "cancel", "--id", "1"]).succeeds();
    first.wait_for("cancelled by an operator");
    gateway.signal(Signal::TERM);
    second.wait_for("stop");
    gateway.signal(Signal::TERM);
    assert_eq!(gateway.exit_status(), Some(0));
    expect_calls(&folder, "v1:GREET v2:GREET v1:abort v2:abort");
    all.into_iter().for_each(expect_ended);
}

#[test]
fn a_session_that_waits_through_a_reload_is_taken_up_where_it_was() {
    let folder = shop();
    folder.add_user("ann", "sesame");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let ann = || Terminal::ssh(gateway.ssh(), "ann", Some("sesame"), "vt100");
    ann().wait_for("Selection").keys("order<RETURN>").wait_for("Item:").keys("Te").wait_for(": Te");
    eventually("the session to wait", || {
        json(&folder.run(&["sessions", "--json"]).succeeds())[0]["waiting"].as_str().map(drop)
    });
    edit(&folder, "app/main.mdf", "Old menu", "New menu");
    reload(&folder);
    let mut terminal = ann();
    terminal.wait_for("Take up a session").keys("<RETURN>").wait_for("Item: Te");
    terminal.keys("a<RETURN>").wait_for("New menu");
    expect_calls(&folder, "v1:GREET v1:GREET v1:prepare v1:commit");
}
