//! Hosts, programs and the command line.

use std::net::TcpListener;

use super::{FORM, SETTINGS, edit, reload};
use crate::dcl::{ends_with, site};
use crate::support::{Folder, Gateway, Terminal};

const LEAVE: &str = "<^\\>l";

fn serve(folder: &Folder) -> Gateway {
    Gateway::start(folder, &["serve", "app", "--no-login"])
}

fn visit(gateway: &Gateway) -> Terminal {
    Terminal::telnet(gateway.telnet(), "vt100")
}

#[test]
fn a_shared_host_keeps_its_connection_unless_it_is_moved() {
    let folder = Folder::new();
    let [old, new] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [from, to] = [&old, &new].map(|it| it.local_addr().unwrap().to_string());
    folder.write(SETTINGS, format!("[hosts.pdp]\nconnect = 'tcp://{from}'\nusers = ['*']\n"));
    let gateway = serve(&folder);
    let mut old = Terminal::on(old.accept().unwrap().0, "vt100");
    old.send("RT-11");
    let mut first = visit(&gateway);
    first.wait_for("RT-11");

    let echo = "[hosts.echo]\ncommand = ['cat']\nusers = ['*']\n";
    folder.write(SETTINGS, folder.read(SETTINGS) + echo);
    reload(&folder);
    let mut second = visit(&gateway);
    second.wait_for("echo").keys("<DOWN><RETURN>").wait_for("RT-11").keys(LEAVE).wait_for("echo");

    edit(&folder, SETTINGS, &from, &to);
    reload(&folder);
    let mut new = Terminal::on(new.accept().unwrap().0, "vt100");
    new.send("RSTS/E");
    second.keys("<RETURN>").wait_for("RSTS/E");
    first.keys("dir");
    old.wait_for("dir");
    first.keys(LEAVE).wait_for_close();
    old.wait_for_close();
}

#[test]
fn a_running_program_keeps_its_forms_and_the_next_has_the_new() {
    let folder = Folder::with_starter();
    folder.write(SETTINGS, "program = ['sh', 'program.sh']");
    let script =
        r#"while read -r line; do echo '{"call":"request","request":"order_entry"}'; done"#;
    folder.write("app/program.sh", script);
    let gateway = serve(&folder);
    let mut early = visit(&gateway);
    early.wait_for("New order");
    edit(&folder, FORM, "New order", "New quote");
    reload(&folder);
    visit(&gateway).wait_for("New quote");
    early.keys("Ada<RETURN>Bo").wait_for("Bo___").wait_for("New order");
}

#[test]
fn the_next_command_has_the_new_verbs_and_the_users_own() {
    let folder = site("serve = true\nhome = '../home'");
    folder.write("home/own.txt", "DEFINE VERB MINE PARAMETER P1, PROMPT=Own, VALUE(REQUIRED)");
    let gateway = serve(&folder);
    let mut terminal = visit(&gateway);
    terminal.keys("set command own.txt<RETURN>fre").wait_for("1 verb defined");
    ends_with(&mut terminal, "$ fre");
    folder.write("app/fresh.cld", "DEFINE VERB FRESH PARAMETER P1, PROMPT=New, VALUE(REQUIRED)");
    reload(&folder);
    terminal.keys("sh<RETURN>").wait_for("_NEW:").keys("<^Z>mine<RETURN>").wait_for("_OWN:");
}
