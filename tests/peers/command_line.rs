//! The served command line, through OpenSSH as a VT100 in tmux.

use crate::clients::openssh;
use crate::screens::Tmux;
use crate::support::{Folder, Gateway};

#[test]
fn lines_are_edited_and_output_and_broadcasts_scroll_in_tmux() {
    let folder = Folder::new();
    folder.write("app/count.cld", "DEFINE VERB COUNT QUALIFIER SLOWLY");
    folder.write("app/goldkey.toml", "dcl.scripts.count = ['seq', '-f', 'This is line %g', '99']");
    let gateway = Gateway::start(&folder, &["serve", "app", "--dcl", "--no-login"]);
    let tmux = Tmux::running(&folder, &format!("TERM=vt100 {}", openssh(&gateway)));
    tmux.step(&[], "$");
    tmux.step(&["cu", "Left", "o", "C-e", "Tab", "/x", "BSpace", "Tab"], "$ count/slowly");
    let lines = String::from_iter((77..=99).map(|line| format!("This is line {line}\n")));
    assert_eq!(tmux.step(&["Enter"], "This is line 99\n$"), format!("{lines}$\n"));
    tmux.step(&["Up"], "This is line 99\n$ count/slowly");
    folder.run(&["broadcast", "Down at noon"]).succeeds();
    tmux.step(&[], "This is line 99\nDown at noon\n$ count/slowly");
}
