//! Goldkey's own help.

use std::sync::LazyLock;

use super::Help;
use super::topic::Topic;
use crate::message;

const SOURCES: &[(&str, &str)] = &[
    ("dcl.hlp", include_str!("../../system/dcl.hlp")),
    ("help.hlp", include_str!("../../system/help.hlp")),
    ("library.hlp", include_str!("../../system/library.hlp")),
    ("message.hlp", include_str!("../../system/message.hlp")),
    ("rdu.hlp", include_str!("../../system/rdu.hlp")),
    ("adu.hlp", include_str!("../../system/adu.hlp")),
    ("fdu.hlp", include_str!("../../system/fdu.hlp")),
];

impl Help {
    /// What HELP searches first: Goldkey's commands and messages.
    pub fn system() -> &'static Help {
        static SYSTEM: LazyLock<Help> = LazyLock::new(|| {
            let messages = message::help();
            let texts = SOURCES.iter().map(|(_, text)| *text).chain([messages.as_str()]);
            Help::of(texts.flat_map(Topic::parse))
        });
        &SYSTEM
    }

    /// For HELP inside a utility: its own commands, and the messages.
    pub(crate) fn of_utility(name: &str) -> Help {
        let named = |name: &str| {
            let mut topics = Help::system().top.subtopics.iter();
            topics.find(|topic| topic.names.concat().eq_ignore_ascii_case(name))
        };
        let commands = named(name).into_iter().flat_map(|topic| &topic.subtopics);
        Help::of(commands.chain(named("MESSAGES")).cloned())
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::source::{Files, Reader};

    #[test]
    fn system_help_is_faultless_and_fits_a_terminal_and_no_topic_hides_another() {
        let mut reader = Reader::new(Files::Memory(SOURCES));
        let mut topics = 0;
        for (name, text) in SOURCES {
            let file = reader.open(Path::new(name)).unwrap();
            topics += Help::compile(&mut reader, file).modules().count();
            let faults = reader.diagnostics(file).into_iter().map(|fault| reader.render(fault));
            assert_eq!(String::from_iter(faults), "");
            assert_eq!(text.lines().find(|line| line.chars().count() > 80), None, "in {name}");
        }
        let messages = reader.add(Path::new("messages"), message::help());
        topics += Help::compile(&mut reader, messages).modules().count();
        assert!(reader.diagnostics(messages).is_empty());
        assert_eq!(Help::system().modules().count(), topics);
    }
}
