//! The served command line, and what it keeps its users from.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::dcl::{ends_with, site};
use crate::support::{Folder, Gateway, Terminal, assert_has, json};

const HOMES: &str = r#"home = "../homes/{user}"
logicals = { DOCS = "docs", ONE = "../one.cld" }"#;

struct User {
    terminal: Terminal,
    commands: usize,
    _gateway: Gateway,
}

impl User {
    fn of(folder: &Folder) -> User {
        folder.add_user("Ann", "secret");
        let gateway = Gateway::start(folder, &["serve", "app", "--dcl"]);
        let terminal = Terminal::ssh(gateway.ssh(), "ann", Some("secret"), "vt100");
        User { terminal, commands: 0, _gateway: gateway }
    }

    /// What is shown in reply, with single blanks for the ends of rows.
    fn types(&mut self, line: &str) -> String {
        self.commands += 1;
        let [before, after] = ["before", "after"].map(|mark| format!("!{mark} {}.", self.commands));
        self.terminal.send(format!("{before}\r{line}\r{after}\r"));
        let screen = ends_with(&mut self.terminal, &format!("{after}\n$")).screen();
        let reply = screen.rsplit(&before).next().unwrap();
        Vec::from_iter(reply.split_whitespace()).join(" ")
    }
}

#[test]
fn a_user_signs_in_to_the_sites_prompt_and_broadcasts_leave_the_line_whole() {
    let folder = site("serve = true\nprompt = 'ACME> '");
    folder.add_user("ann", "secret");
    let gateway = Gateway::start(&folder, &["serve", "app"]);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Username:").keys("ann<RETURN>secret<RETURN>sample ac<LEFT>");
    ends_with(&mut terminal, "ACME> sample ac");
    folder.run(&["broadcast", "Down at noon"]).succeeds();
    ends_with(&mut terminal, "Down at noon\nACME> sample ac").keys("b<RETURN>");
    ends_with(&mut terminal, "FILESPEC = ABC\nACME>").keys("logout<RETURN>").wait_for_close();
}

#[test]
fn a_user_reads_at_home_and_through_logical_names_and_writes_only_at_home() {
    let folder = site(HOMES);
    for name in ["homes/ann/mine.cld", "app/docs/deep/ours.txt", "one.cld"] {
        folder.write(name, "DEFINE VERB NEW");
    }
    let mut user = User::of(&folder);
    for file in ["mine", "docs:[deep]ours.txt", "one"] {
        assert_has(&user.types(&format!("set command {file}")), "1 verb defined");
    }
    user.types("set command/object mine");
    assert!(folder.join("homes/ann/mine.obj").exists());
    for target in ["docs:x", "one"] {
        let reply = user.types(&format!("set command/object={target} mine"));
        assert_has(&reply, "the site lets you write only in your own folder");
    }
}

#[test]
fn no_spelling_of_a_name_leads_out() {
    let folder = site(HOMES);
    for name in [
        "private.cld",
        "homes/bob/private.cld",
        "homes/ann/.private.cld",
        "app/docs/a.txt",
        "one.cld",
    ] {
        folder.write(name, "DEFINE VERB LEAKED");
    }
    symlink(folder.join("private.cld"), folder.join("homes/ann/link.cld")).unwrap();
    symlink(folder.path(), folder.join("homes/ann/up")).unwrap();
    symlink(folder.join("new.obj"), folder.join("homes/ann/dangling.obj")).unwrap();
    let absolute = format!("\"{}\"", folder.join("private").display());
    let mut user = User::of(&folder);
    for name in [
        "[--]private",
        "[-.bob]private",
        "\"../bob/private\"",
        &absolute,
        "link.cld",
        "[.up]private",
        "docs:[--]private",
        "\"/DOCS/../../private\"",
        "\"/ONE/private\"",
        "one:private",
        "\".private.cld\"",
    ] {
        assert_has(&user.types(&format!("set command {name}")), "%CDU-E-OPENIN");
        assert_has(&user.types(&format!("@{name}")), "%DCL-E-OPENIN");
        assert_has(&user.types(&format!("set command/object={name} one")), "-E-OPENOUT");
    }
    assert_has(&user.types("set command/object=dangling one"), "-E-OPENOUT");
    assert!(!folder.join("private.obj").exists() && !folder.join("new.obj").exists());
    assert_eq!(folder.read("private.cld"), "DEFINE VERB LEAKED");
}

#[test]
fn rdu_and_fdu_keep_to_the_home_and_start_no_editor_or_printer() {
    let folder = site(HOMES);
    folder.write("private.rdf", "LEAKED");
    folder.write("homes/ann/mine.txt", "END DEFINITION;");
    folder.write("homes/ann/peek.txt", "%INCLUDE '../../private.rdf' %INCLUDE 'link.rdf'");
    symlink(folder.join("private.rdf"), folder.join("homes/ann/link.rdf")).unwrap();
    symlink(folder.join("app"), folder.join("homes/ann/out")).unwrap();
    let mut user = User::of(&folder);
    for (command, reply) in [
        ("rdu create request mine mine.txt/log", "REQCREATE"),
        ("rdu modify request mine", "this site gives you no text editor"),
        ("fdu edit", "this site gives you no text editor"),
        ("rdu list request mine/print", "this site gives you no printer"),
        ("rdu create request peek peek.txt", "ERROPNINCL"),
        ("rdu create request peek [--]private", "OPENIN"),
        ("rdu list request link", "ERRFNDNOD"),
        ("fdu list form order_form", "ERRFNDNOD"),
        ("fdu delete form out.order_form", "ERRFNDNOD"),
        ("rdu copy request mine out.mine", "the site does not allow it"),
        ("rdu copy request mine new.mine", "does not let you make folders"),
        ("rdu list request mine/output=[-]x", "OPENOUT"),
        ("rdu delete request mine/log", "REQDELETE"),
    ] {
        let said = user.types(command);
        assert!(said.contains(reply) && !said.contains("LEAKED"), "{said}");
    }
    assert!(folder.join("homes/ann/mine.rdf~").exists() && !folder.join("app/mine.rdf").exists());
}

#[test]
fn with_no_home_there_are_no_files() {
    let folder = site("");
    let mut user = User::of(&folder);
    assert_has(&user.types("set command verbs"), "the site gives you no folder");
    assert_has(&user.types("library/create/text x"), "the site gives you no folder");
}

#[test]
fn a_name_that_nobody_checked_does_not_get_that_users_home() {
    let folder = site(HOMES);
    let gateway = Gateway::start(&folder, &["serve", "app", "--dcl", "--no-login"]);
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    terminal.keys("library/create/text x<RETURN>logout<RETURN>").wait_for_close();
    assert!(folder.join("homes/+anyone/x.tlb").exists() && !folder.join("homes/ann").exists());
}

#[test]
fn a_program_is_never_overwritten_and_a_home_has_a_quota() {
    let folder = site(&format!("{HOMES}\nquota-mib = 1"));
    folder.write("one.cld", "DEFINE VERB NEW");
    folder.write("homes/ann/tool.sh", "");
    fs::set_permissions(folder.join("homes/ann/tool.sh"), Permissions::from_mode(0o755)).unwrap();
    folder.write("homes/ann/filler", vec![0; (1 << 20) - 2 * 4096]);
    let mut user = User::of(&folder);
    assert_has(&user.types("set command/object=tool.sh one"), "it is a program");
    for _ in 0..2 {
        assert!(!user.types("set command/object=last one").contains('%'));
    }
    assert_has(&user.types("set command/object=more one"), "your folder may hold 1 MiB");
}

#[test]
fn a_users_own_verb_runs_no_program_unless_the_site_says_so() {
    for (settings, wanted) in [("", "%DCL-E-NOTALLOWED"), ("own-verbs-run = true", "FILESPEC = X")]
    {
        let folder = site(&format!("{HOMES}\n{settings}"));
        let verbs = "DEFINE VERB MINE IMAGE SAMPLE PARAMETER P1, LABEL=FILESPEC
            DEFINE VERB SHELL IMAGE \"/bin/sh\"";
        folder.write("homes/ann/mine.cld", verbs);
        let mut user = User::of(&folder);
        user.types("set command mine");
        assert_has(&user.types("mine x"), wanted);
        assert_has(&user.types("shell"), "%DCL-E-IMAGEFNF");
    }
}

#[test]
fn a_built_in_verb_that_the_site_leaves_out_cannot_be_got_back() {
    let folder = site(&format!("{HOMES}\nbuilt-in = ['set', 'show']"));
    folder.write("homes/ann/back.cld", "DEFINE VERB LIBRARY ROUTINE LIBRARY");
    folder.run(&["dcl", "set command/table=dcltables/output=[.homes.ann]all"]).succeeds();
    let mut user = User::of(&folder);
    assert_has(&user.types("show command"), "Built in: LOGOUT SET SHOW This site's: COUNT");
    user.types("set command/table=all");
    for verb in ["library", "_library"] {
        assert_has(&user.types(verb), "%DCL-W-IVVERB");
    }
    user.types("set command back");
    assert_has(&user.types("library"), "%DCL-E-IMAGEFNF");
}

#[test]
fn what_a_script_prints_is_never_a_call() {
    let folder = site("");
    let call = r#"{"call": "request", "request": "order_entry"}"#;
    folder.write("app/goldkey.toml", format!("[dcl.scripts]\necho = ['echo', '{call}']"));
    assert_has(&User::of(&folder).types("echo"), call);
}

#[test]
fn a_program_is_told_whose_home_it_is() {
    let folder = site("");
    let settings = "[dcl]\nhome = '../homes/{user}'\nscripts.echo = ['sh', '-c', 'cat >start']";
    folder.write("app/goldkey.toml", settings);
    User::of(&folder).types("echo");
    let start = json(&folder.read("app/start"));
    assert_eq!(start["user"], "Ann");
    assert!(start["home"].as_str().unwrap().ends_with("/homes/ann"), "{start}");
}

#[test]
fn settings_that_would_let_a_user_out_or_cannot_work_are_refused() {
    for (settings, saying) in [
        ("home = '.'", "users would write in"),
        ("home = 'users/{user}'", "users would write in"),
        ("home = '../{user}'", "users would write in"),
        ("home = '../state/goldkey/homes'", "users would write in"),
        ("home = '../tools'\nscripts.go = ['sh', '../tools/go.sh']", "tools/go.sh"),
        (
            "home = '../tools'\n[hosts.a]\nusers = ['*']\ncommand = ['sh', '../tools/go.sh']",
            "go.sh",
        ),
        ("home = '../tools'\n[servers.a]\nprogram = ['sh', '../tools/go.sh']", "go.sh"),
        ("logicals.ALL = '..'", "would let users read the state folder"),
        ("logicals.'A/B' = 'docs'", "is not a name"),
        ("built-in = ['SPAWN']", "\"SPAWN\" is not one of "),
        ("commands = ['none']", "has no .cld file or module"),
        ("images.go = ['./missing']", "the program for go"),
        ("images.go = ['true']\nscripts.GO = ['true']", "GO has two programs"),
    ] {
        let folder = Folder::new();
        folder.write("tools/go.sh", "");
        folder.write("app/goldkey.toml", format!("[dcl]\nserve = true\n{settings}"));
        folder.run(&["check", "app"]).fails(1, saying);
        folder.run(&["serve", "app", "--telnet", "0"]).fails(1, saying);
    }
}

#[test]
fn a_programs_own_table_is_at_the_prompt_only_if_the_site_lists_it() {
    let folder = site("");
    folder.write("app/mail.cld", "MODULE MAIL_TABLE DEFINE VERB SEND ROUTINE SEND_COMMAND");
    folder.run(&["dcl", "--app", "app", "send"]).fails(1, "IVVERB");
    folder
        .write("app/goldkey.toml", "[dcl]\ncommands = ['mail.cld']\nscripts.mail_table = ['cat']");
    let start = json(&folder.run(&["dcl", "--app", "app", "send"]).succeeds());
    assert_eq!(start["command"]["routine"], "SEND_COMMAND");
    folder.write("app/goldkey.toml", "");
    folder.write("app/again.cld", "DEFINE VERB ECHO");
    folder.run(&["dcl", "--app", "app", "echo"]).fails(1, "files define ECHO");
}

#[test]
fn adu_gives_a_served_user_no_shell() {
    let folder = site(HOMES);
    let reply = User::of(&folder).types("adu spawn/output=out echo");
    assert_has(&reply, "this site gives you no shell");
    assert!(!folder.join("homes/ann/out.log").exists());
}

#[test]
fn a_home_may_not_hold_the_keys_that_a_flag_names() {
    let folder = site("home = '../common'");
    folder.write("common/keys", "");
    let serve = ["serve", "app", "--dcl", "--ssh", "0", "--authorized-keys", "common/keys"];
    folder.run(&serve).fails(1, "common/keys");
}
