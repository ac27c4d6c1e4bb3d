//! The programs in the docs, run as a reader would run them.

use crate::support::{Folder, Gateway, Terminal};

/// The fenced block whose first line is a comment that names `file`.
fn block<'a>(page: &'a str, file: &str) -> &'a str {
    let mut blocks =
        page.split("```").skip(1).step_by(2).filter_map(|block| Some(block.split_once('\n')?.1));
    let names_it =
        |block: &&str| block.lines().next().is_some_and(|line| line.ends_with(&format!(" {file}")));
    blocks.find(names_it).unwrap_or_else(|| panic!("no block for {file}"))
}

#[test]
fn the_first_application_works_as_its_page_says() {
    let (page, folder) = (include_str!("../../docs/first-application.md"), Folder::with_starter());
    for file in ["order_entry.rdf", "dialogue.ddl", "goldkey.toml", "orders.py"] {
        folder.write(&format!("app/{file}"), block(page, &format!("orders/{file}")));
    }
    let gateway = Gateway::start(&folder, &["serve", "app", "--no-login"]);
    let mut terminal = Terminal::ssh(gateway.ssh(), "ann", None, "vt100");
    terminal
        .wait_for("Hello, ann")
        .keys("Ada<TAB>vt0220<TAB>3<TAB>1.1<RETURN>")
        .wait_for("Saved. That comes to 3.30");
    terminal.keys("<GOLD>q").wait_for_close();
    assert_eq!(folder.read("app/orders.csv"), "ann,Ada,VT0220,3,1.10\r\n");
}

#[test]
fn the_message_files_in_the_manual_work_as_their_pages_say() {
    let folder = Folder::with_starter();
    for (page, file) in [
        (include_str!("../../docs/messages.md"), "orders.msg"),
        (include_str!("../../docs/languages.md"), "languages/fr/operator.msg"),
    ] {
        folder.write(&format!("app/{file}"), block(page, &format!("orders/{file}")));
    }
    let shown = folder.run(&["dcl", "--app", "app", "SHOW MESSAGE ORD_SAVED 3,\"Ada\""]);
    assert_eq!(shown.stderr, "");
    assert_eq!(shown.succeeds(), "%ORDERS-S-SAVED, 3 lines saved for Ada\n");
    let serve = ["serve", "app", "--no-login", "--telnet", "0,language=fr"];
    let gateway = Gateway::start_exactly(&folder, &serve, None);
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Customer").keys("<RETURN>").wait_for("Ce champ est obligatoire");
}

/// Its clerks are in `servers::kills`.
#[test]
fn the_acms_tutorial_shows_every_file_of_its_shop() {
    let page = include_str!("../../docs/acms-tutorial.md");
    for file in std::fs::read_dir(crate::support::fixture("orders")).unwrap().map(Result::unwrap) {
        let after =
            page.split_once(&format!("\n`{}`\n\n```", file.file_name().display())).unwrap().1;
        let shown = after.split_once('\n').unwrap().1.split("```").next().unwrap();
        assert_eq!(shown, std::fs::read_to_string(file.path()).unwrap());
    }
}

fn serving_python(folder: &Folder, file: &str, source: &str) -> Gateway {
    folder.write(file, source);
    folder.write("goldkey.toml", format!("program = {:?}", crate::compilers::build(folder, file)));
    Gateway::start(folder, &["serve", ".", "--no-login"])
}

#[test]
fn screen_formattings_programs_work_as_their_pages_say() {
    let (page, folder) = (include_str!("../../docs/formatting.md"), Folder::new());
    folder.write("circle.flg", block(page, "circle.flg"));
    let gateway = serving_python(&folder, "circle.py", block(page, "circle.py"));
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Type radius").keys("2<RETURN>").wait_for("12.57");
    terminal.keys("<GOLD>q").wait_for_close();

    let (page, folder) = (include_str!("../../docs/formatting-languages.md"), Folder::new());
    let gateway = serving_python(&folder, "greet.py", block(page, "greet.py"));
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Your name:").keys("<RETURN>").wait_for("Type a name.");
    terminal.keys("Ada<RETURN>").wait_for_close();
    assert_eq!(folder.read("greeted.txt"), "Ada");
}
