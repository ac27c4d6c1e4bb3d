//! Its screens, as libvterm shows them.

use serde_json::json;

use super::serving;
use crate::clients::command;
use crate::screens::output;
use crate::support::{Folder, Terminal, fixture};

#[test]
fn libvterm_shows_a_form_under_its_error() {
    let folder = Folder::new();
    folder
        .write("app/everything.flg", std::fs::read(fixture("formatting/everything.flg")).unwrap());
    let gateway = serving(
        &folder,
        &[
            json!({"call": "open_form", "name": "everything"}),
            json!({"call": "add_form", "form": 1}),
            json!({"call": "read_forms"}),
        ],
    );
    for kind in ["vt100", "xterm"] {
        let mut terminal = Terminal::telnet(gateway.telnet(), kind);
        terminal
            .wait_for("Customer")
            .keys("Ann<TAB><TAB><TAB><TAB>999<RETURN>")
            .wait_for("pallet of 1000");
        terminal.keys("8").wait_for("899");
        folder.write("sent", terminal.bytes());
        let screen = output(&mut command(&folder, "unterm -c 80 -l 24 sent")).replace(' ', "");
        for row in [
            "│From1to500,orapalletof1000│",
            "│CustomerAnnDue│",
            "│899Each│",
            "├───",
            "│Notesgotothe┌──",
        ] {
            assert!(screen.lines().any(|line| line.starts_with(row)), "{kind}: {row} in {screen}");
        }
    }
}
