//! What libvterm, xterm and tmux make of our bytes.

use std::process::{Command, Stdio};

use crate::clients::{command, openssh};
use crate::support::{Folder, Gateway, Terminal, assert_has, eventually, scenario};

/// With all that the scenario sent to this kind of terminal in the file `sent`, and the screen
/// that the scenario checked.
fn recorded(kind: &str) -> (Folder, String) {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let mut terminal = Terminal::ssh(gateway.ssh(), "clerk", None, kind);
    scenario::work(&mut terminal, &folder);
    folder.write("sent", terminal.bytes());
    (folder, terminal.screen())
}

pub fn output(command: &mut Command) -> String {
    let output = command
        .stdin(Stdio::null())
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into()
}

#[test]
fn libvterm_shows_the_same_screen() {
    for kind in ["vt100", "vt220", "xterm"] {
        let (folder, expected) = recorded(kind);
        let screen = output(&mut command(&folder, "unterm -c 80 -l 24 sent"));
        // unterm prints nothing for a cell that was never written.
        let last_rows = |text: &str| {
            Vec::from_iter(text.lines().rev().take(24).map(|row| row.replace(' ', "")))
        };
        assert_eq!(last_rows(&screen), last_rows(&expected), "as a {kind}");
    }
}

#[test]
fn xterm_shows_the_same_screen_as_a_vt52_and_with_8_bit_controls() {
    for (kind, before, after) in [("vt52", r"\033[?2l", r"\033<"), ("vt220-8bit", "", "")] {
        let (folder, _) = recorded(kind);
        // CSI i prints the screen, and with DECPEX set, all of it.
        let script = format!(
            r"stty raw -echo; printf '{before}'; cat sent; printf '{after}\033[?19h\033[i'; until [ -e printed ]; do sleep 0.1; done"
        );
        let mut xterm =
            command(&folder, "timeout 60 xvfb-run -a xterm +u8 -ti vt220 -geometry 80x24");
        for resource in [
            "printerCommand: cat >part; mv part printed",
            "printerAutoClose: true",
            "printAttributes: 0",
        ] {
            xterm.args(["-xrm", &format!("XTerm*{resource}")]);
        }
        output(xterm.args(["-e", "sh", "-c", &script]).env("LC_ALL", "C"));
        scenario::check_last_screen(&String::from_utf8_lossy(
            &std::fs::read(folder.join("printed")).unwrap(),
        ));
    }
}

pub struct Tmux<'a>(&'a Folder);

impl Tmux<'_> {
    pub fn running<'a>(folder: &'a Folder, shell_command: &str) -> Tmux<'a> {
        let tmux = Tmux(folder);
        tmux.run(&["new", "-d", "-x", "80", "-y", "24", shell_command]);
        tmux
    }

    pub fn run(&self, arguments: &[&str]) -> String {
        output(
            command(self.0, "tmux -u -f /dev/null -S tmux")
                .env("LC_ALL", "C.UTF-8")
                .args(arguments),
        )
    }

    /// Presses keys by tmux's names for them, and waits for `text`.
    #[track_caller]
    pub fn step(&self, keys: &[&str], text: &str) -> String {
        self.run(&[&["send-keys", ""], keys].concat());
        eventually(text, || {
            Some(self.run(&["capture-pane", "-p"])).filter(|screen| screen.contains(text))
        })
    }
}

impl Drop for Tmux<'_> {
    fn drop(&mut self) {
        let _ = command(self.0, "tmux -S tmux kill-server").output();
    }
}

#[test]
fn a_laptops_keys_do_everything_in_tmux() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["demo"]);
    let tmux = Tmux::running(&folder, &openssh(&gateway));
    tmux.step(&[], "Enter an order");
    tmux.step(&["2", "Enter"], "GOLD is PF1");
    tmux.step(&["KP3"], "Stock list ");
    tmux.step(&["NPage", "NPage", "x", "Enter"], "VT-0102");
    tmux.step(
        &["End", "BSpace", "BSpace", "ø", "Home", "IC", "A", "Space"],
        "A Video terminal, VT1ø_",
    );
    tmux.step(&["Tab", "BTab", "F2"], "What the part is called");
    tmux.step(&["C-g", "n"], "Part VT-0102 saved.");
    tmux.run(&["resize-window", "-x", "60", "-y", "20"]);
    tmux.run(&["resize-window", "-x", "100", "-y", "30"]);
    let screen = tmux.step(&["F1", "m"], "GOLD is PF1");
    assert_has(&screen, &format!("\n └{}┘\n", "─".repeat(76)));
}
