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
