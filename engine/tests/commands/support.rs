use std::sync::Arc;

use goldkey_engine::command::{Circumstances, Origin, Parse, Table};
use goldkey_engine::dcl::{Context, FileSystem, Interpreter, MemoryVolume, Next, builtins};
use goldkey_engine::message::Message;
use jiff::civil::{DateTime, datetime};

pub const NOW: DateTime = datetime(1993, 5, 20, 9, 30, 15, 0);
pub const TYPED: Circumstances = Circumstances { now: NOW, batch: false };

#[track_caller]
pub fn table(source: &str) -> Table {
    Table::from_source("test.cld", source, Origin::User).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The identifiers of a source's errors, in order, with blanks between.
pub fn errors(source: &str) -> String {
    let shown = Table::from_source("test.cld", source, Origin::User).err().unwrap_or_default();
    let ids = shown.lines().filter_map(|line| line.strip_prefix("%CDU-E-")?.split(',').next());
    ids.collect::<Vec<_>>().join(" ")
}

pub fn ident(message: &Message) -> String {
    message.to_string().split(['-', ',']).nth(2).unwrap().into()
}

#[track_caller]
pub fn parse(table: &Table, line: &str) -> Parse {
    table.parse(line, TYPED).unwrap_or_else(|message| panic!("{line}\n{message}"))
}

/// Each line gives its entities, with `; ` between them, or the identifier of its error.
#[track_caller]
pub fn check(source: &str, cases: &[(&str, &str)]) {
    let table = table(source);
    let outcome = |line| match table.parse(line, TYPED) {
        Ok(parse) => {
            let squeezed = |line: &String| Vec::from_iter(line.split_whitespace()).join(" ");
            Vec::from_iter(parse.command.summary().iter().map(squeezed)).join("; ")
        }
        Err(message) => ident(&message),
    };
    let wrong = cases.iter().map(|(line, wanted)| (line, outcome(line), wanted));
    let wrong: Vec<_> = wrong.filter(|(_, found, wanted)| found != *wanted).collect();
    assert!(wrong.is_empty(), "each is the line, what it gave and what was wanted: {wrong:#?}");
}

/// Someone at the prompt, with these files. No program is mapped.
pub struct User {
    pub interpreter: Interpreter,
    /// The prompt that is showing, with anything that RECALL put after it.
    pub prompt: String,
    /// What they save in a text editor, given what it starts with.
    pub edits: fn(&str) -> Option<String>,
}

impl User {
    pub fn new(files: &[(&str, &str)]) -> User {
        let files = FileSystem::new(Arc::new(MemoryVolume::new(files)));
        let now = NOW.in_tz("UTC").unwrap();
        let mut context = Context::new("ANN", now, files);
        context.interactive = true;
        User {
            interpreter: Interpreter::new(context, builtins::table()),
            prompt: "$ ".into(),
            edits: |_| None,
        }
    }

    /// What is written in reply. `^Z`, `^C` and `^Y` are those keys, and a program writes `ran` and its command.
    pub fn types(&mut self, line: &str) -> String {
        let interpreter = &mut self.interpreter;
        let mut next = match line {
            "^C" => interpreter.cancel(),
            "^Y" => interpreter.interrupt(),
            _ => interpreter.enter(Some(line).filter(|line| *line != "^Z")),
        };
        self.prompt = loop {
            next = match next {
                Next::Command(asked) | Next::Answer(asked) => break asked.prompt + &asked.text,
                Next::EditForm(_) => break "editing".into(),
                Next::EditText(it) => interpreter.edited(Ok((self.edits)(&it.text))),
                Next::Spawn(it) => {
                    interpreter
                        .context
                        .write(format!("spawned {:?} to {:?}", it.script, it.output));
                    interpreter.enter(None)
                }
                Next::Leave => break "left".into(),
                Next::Proceed => interpreter.proceed(),
                Next::Run(parse) => {
                    let mut line = format!("ran {}", parse.command.line);
                    while let Some(Some(data)) = interpreter.data_line() {
                        line += &format!(" <{data}");
                    }
                    interpreter.context.write(line);
                    interpreter.finish(Ok(()), None)
                }
            };
        };
        interpreter.context.take_output().0.join("\n")
    }

    pub fn file(&self, name: &str) -> Option<Vec<u8>> {
        self.interpreter.context.files.read(name.as_ref()).ok()
    }
}
