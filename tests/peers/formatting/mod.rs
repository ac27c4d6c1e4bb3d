//! Screen Formatting.

mod languages;
mod numbers;
mod records;
mod screens;

use serde_json::Value;

use crate::support::{Folder, Gateway, Terminal, json};

/// Serves a program that makes these calls, keeps the replies, and exits.
fn serving(folder: &Folder, calls: &[Value]) -> Gateway {
    folder.write("app/calls", String::from_iter(calls.iter().map(|call| format!("{call}\n"))));
    let script = format!("cat calls & head -n {} >replies", calls.len() + 1);
    folder.write("app/goldkey.toml", format!("program = ['sh', '-c', '{script}']"));
    Gateway::start(folder, &["serve", "app", "--no-login"])
}

fn replies(folder: &Folder, calls: &[Value]) -> Vec<Value> {
    let gateway = serving(folder, calls);
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close();
    let replies = Vec::from_iter(folder.read("app/replies").lines().skip(1).map(json));
    assert_eq!(replies.len(), calls.len());
    replies
}
