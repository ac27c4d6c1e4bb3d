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

/// The identifiers of the diagnostics that are worded where they are found, for every language.
fn readers_identifiers() -> Vec<&'static str> {
    let code = [
        include_str!("../../src/source/lexer.rs"),
        include_str!("../../src/source/parser.rs"),
        include_str!("../../src/source/include.rs"),
    ];
    let is_identifier =
        |word: &&str| word.len() > 5 && word.bytes().all(|b| b.is_ascii_uppercase());
    let found = code.into_iter().flat_map(|code| code.split('"')).filter(is_identifier);
    // The dictionary's, for a name that it lacks.
    found.chain(["ILLNAME", "INVFRMDEF", "INVRECDEF"]).collect()
}

#[test]
fn the_source_readers_diagnostics_are_explained_under_rdu() {
    assert!(readers_identifiers().contains(&"NOSEMICLN"));
    for ident in readers_identifiers() {
        assert!(is_explained(&help_on("RDU", ident)), "add {ident} to rdu_messages.hlp");
    }
}

#[test]
fn no_explanation_has_outlived_its_message() {
    for one in explanations().iter().filter(|one| one.messages.is_empty()) {
        assert!(
            readers_identifiers().contains(&one.ident),
            "{} has no {}",
            one.facility,
            one.ident
        );
    }
}
