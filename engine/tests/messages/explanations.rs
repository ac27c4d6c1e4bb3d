//! Every one of Goldkey's own messages is explained in its own help.

use goldkey_engine::help::{Browser, Help};
use goldkey_engine::message::{explanations, system};

/// What HELP says of an identifier, on one line.
fn help_on(facility: &str, ident: &str) -> String {
    let keys = format!("MESSAGES {facility} {ident}");
    let reply = Browser::new(Help::system().clone()).open(&keys, false, 300);
    reply.lines.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

fn is_explained(help: &str) -> bool {
    let parts = help.split_once("Explanation: ").and_then(|(_, rest)| rest.split_once("Remedy: "));
    parts.is_some_and(|(explanation, remedy)| {
        explanation.trim().ends_with('.') && remedy.ends_with('.')
    })
}

#[test]
fn no_message_lacks_an_explanation_and_a_remedy() {
    let mut lacking = Vec::new();
    for message in system::files().iter().flat_map(|file| file.table().definitions()) {
        let (facility, ident) = (&message.facility, &message.ident);
        let help = help_on(facility, ident);
        let heading = format!("%{facility}-{}-{ident},", message.condition.letter());
        if !is_explained(&help) || !help.contains(&heading) {
            lacking.push(heading);
        }
    }
    assert_eq!(lacking, [""; 0], "add these to engine/system/*_messages.hlp");
    assert!(!is_explained(&help_on("MESSAGE", "NOTHINGLIKEIT")));
}

#[test]
fn no_explanation_has_outlived_its_message() {
    // These diagnostics are worded where they are found, for every language alike.
    let reader = [
        include_str!("../../src/source/lexer.rs"),
        include_str!("../../src/source/parser.rs"),
        include_str!("../../src/source/include.rs"),
        include_str!("../../src/application/build.rs"),
    ]
    .concat();
    for explanation in explanations().iter().filter(|one| one.messages.is_empty()) {
        let (facility, ident) = (explanation.facility, explanation.ident);
        assert!(reader.contains(&format!("\"{ident}\"")), "{facility} has no {ident}");
        assert!(is_explained(&help_on(facility, ident)), "{ident}");
    }
}
