//! Libraries and help, through the engine's public interface.

mod browsing;
mod changing;
mod container;
mod help_command;
mod listing;
mod replacing;

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::dcl::{Context, FileSystem, Interpreter, MemoryVolume, Next, builtins};
use goldkey_engine::library::{Library, ObjectModule, Symbol};
use jiff::ZonedDateTime;
use jiff::civil::DateTime;
use jiff::tz::{TimeZone, offset};
use proptest::test_runner::{Config, RngSeed};

const ORCHARD: &str = include_str!("../../../fixtures/libraries/orchard.hlp");

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1993), failure_persistence: None, ..Config::default() }
}

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in:\n{text}");
}

fn object(name: &str, symbols: &[(&str, u32)], references: &[&str]) -> ObjectModule {
    ObjectModule {
        name: name.into(),
        ident: "V1".into(),
        language: "test".into(),
        version: 1,
        symbols: symbols.iter().map(|&(name, value)| Symbol { name: name.into(), value }).collect(),
        references: references.iter().map(|&name| name.into()).collect(),
        bytes: b"contents".into(),
    }
}

/// Five hours west of Greenwich, so that local time matters.
fn local(time: &str) -> ZonedDateTime {
    time.parse::<DateTime>().unwrap().to_zoned_datetime(TimeZone::fixed(offset(-5))).unwrap()
}

/// A user at the command line, with files in memory.
struct Prompt {
    context: Option<Context>,
    files: FileSystem,
    /// The prompts that have been answered.
    asked: Vec<String>,
}

impl Prompt {
    fn new(files: &[(&str, &str)]) -> Prompt {
        let files = FileSystem::new(Arc::new(MemoryVolume::new(files)));
        let context = Context::new("ANN", local("1993-05-01T10:00"), files.clone());
        Prompt { context: Some(context), files, asked: Vec::new() }
    }

    fn context(&mut self) -> &mut Context {
        self.context.as_mut().unwrap()
    }

    fn set_time(&mut self, time: &str) {
        self.context().now = local(time);
    }

    fn set_interactive(&mut self) {
        self.context().interactive = true;
    }

    fn define(&mut self, logicals: &[(&str, &str)]) {
        let logicals = logicals.iter().map(|&(name, path)| (name.into(), path.into())).collect();
        self.context().files = self.files.clone().with_logicals(Arc::new(logicals));
    }

    /// Enters a command and then its answers, a line each, with `^Z` for Ctrl-Z.
    #[track_caller]
    fn run(&mut self, lines: &str) -> (bool, String) {
        let mut interpreter = Interpreter::new(self.context.take().unwrap(), builtins::table());
        let mut lines = lines.split('\n');
        let mut next = interpreter.enter(lines.next());
        for line in lines {
            if let Next::Answer(question) = next {
                self.asked.push(question.prompt);
            }
            next = interpreter.enter(Some(line).filter(|line| *line != "^Z"));
        }
        assert!(matches!(next, Next::Command(_)), "the command has not finished");
        let outcome = (!interpreter.has_failed(), interpreter.context.take_output().0.join("\n"));
        self.context = Some(interpreter.context);
        outcome
    }

    #[track_caller]
    fn ok(&mut self, lines: &str) -> String {
        let (succeeded, said) = self.run(lines);
        assert!(succeeded, "{lines}: {said}");
        said
    }

    #[track_caller]
    fn fails(&mut self, lines: &str, saying: &str) -> String {
        let (succeeded, said) = self.run(lines);
        assert!(!succeeded && said.contains(saying), "{lines}: {said}");
        said
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        self.files.write(Path::new(name), bytes.as_ref()).unwrap();
    }

    fn put_objects(&self, name: &str, modules: &[ObjectModule]) {
        self.put(name, Vec::from_iter(modules.iter().flat_map(|module| module.to_file().unwrap())));
    }

    fn bytes(&self, name: &str) -> Option<Vec<u8>> {
        self.files.read(Path::new(name)).ok()
    }

    #[track_caller]
    fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name).unwrap()).unwrap()
    }

    #[track_caller]
    fn library(&self, name: &str) -> Library {
        Library::from_bytes(&self.bytes(name).unwrap()).unwrap()
    }

    #[track_caller]
    fn modules(&self, name: &str) -> Vec<String> {
        self.library(name).modules().map(|module| module.name.clone()).collect()
    }
}
