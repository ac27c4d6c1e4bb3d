//! MSG. Each message that compiles is formatted, and so is each line that is typed.

use goldkey_engine::message::{Argument, Catalog, Message};

use super::desk::NOW;
use super::folder::Folder;

/// The words of a line are the arguments of the next.
pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input.msg", input);
    let Some(application) = folder.load() else { return false };
    let messages = application.messages();
    let tables = messages.own().iter().chain(messages.languages().values().flatten());
    let catalog = Catalog::default().with(tables.clone().cloned());
    let lines = folder.lines("3 text -1");
    let arguments = |line: &String| {
        let argument = |word: &str| word.parse().map_or_else(|_| word.into(), Argument::Number);
        Vec::from_iter(line.split(' ').take(16).map(argument))
    };
    let first = lines.first().map(arguments).unwrap_or_default();
    for definition in tables.flat_map(|table| table.definitions()).take(32) {
        definition.describe();
        let message = Message::from(definition.condition).at(NOW);
        catalog.render(&first.iter().cloned().fold(message, Message::with));
    }
    for pair in lines.windows(2) {
        _ = catalog.resolve(&pair[1]);
        catalog.format(&pair[1], &arguments(&pair[0]), NOW);
    }
    true
}
