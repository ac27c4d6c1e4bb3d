//! MESSAGE: compiles sources, and writes the object, the listing and the symbol files.

use std::path::{Path, PathBuf};

use crate::command::Command;
use crate::dcl::{Context, Dialogue, FileError, FileSystem, Step};
use crate::library::write_result;
use crate::message::load::{faults, unreadable};
use crate::message::object::{self, Contents};
use crate::message::symbol_file::{self, Language};
use crate::message::system::message as say;
use crate::message::{Condition, Message, compile, listing, translation};
use crate::source::spec::{INPUT, is_input, is_terminal, shown};
use crate::source::{FileName, Files, MAX_FILE_BYTES, ReadError, Reader};

pub fn message(command: &Command, context: &mut Context) -> Step {
    match Job::plan(command, context) {
        Ok(job) if job.sources.contains(&None) => Step::Ask(String::new(), Box::new(job)),
        Ok(job) => job.finish(context),
        Err(why) => Step::Done(context.signal(why)),
    }
}

struct Job {
    /// `None` stands for what is typed.
    sources: Vec<Option<PathBuf>>,
    typed: String,
    outputs: Vec<(Output, PathBuf)>,
    lists_on_terminal: bool,
}

enum Output {
    Object(Contents),
    Listing,
    Symbols(Language),
}

impl Dialogue for Job {
    fn answer(mut self: Box<Self>, line: Option<&str>, context: &mut Context) -> Step {
        let Some(line) = line else { return self.finish(context) };
        // The rest is still taken, so that it is not run as commands.
        if self.typed.len() <= MAX_FILE_BYTES {
            self.typed.extend([line, "\n"]);
        }
        Step::Ask(String::new(), self)
    }
}

impl Job {
    /// Finds every file first, so that a slip costs nobody their typing.
    fn plan(command: &Command, context: &Context) -> Result<Job, Message> {
        let mut sources = Vec::new();
        for spec in command.values("FILE").iter().map(|value| &value.text) {
            if is_input(spec) {
                sources.push(None);
            } else {
                let found = context.files.find(spec, "MSG").map_err(|no| unreadable(spec, no))?;
                sources.extend(found.into_iter().map(Some));
            }
        }
        let pointer = command.value("FILE_NAME").map(String::from);
        if let Some(spec) = pointer.as_ref().filter(|spec| spec.contains(['*', '%'])) {
            return Err(unreadable(spec, FileError::Wildcard));
        }
        let contents =
            Contents { symbols: command.has("SYMBOLS"), text: command.has("TEXT"), pointer };
        let symbols = Language::ALL.map(|language| {
            (language.qualifier(), "_msg", language.file_type(), Output::Symbols(language))
        });
        let wanted =
            [("LIST", "", "LIS", Output::Listing), ("OBJECT", "", "OBJ", Output::Object(contents))];

        let stem = sources.first().and_then(Option::as_deref).map(|path| FileName::of(path).stem);
        let lists_on_terminal = command.value("LIST").is_some_and(is_terminal);
        let mut job = Job { sources, typed: String::new(), outputs: Vec::new(), lists_on_terminal };
        for (qualifier, suffix, kind, output) in wanted.into_iter().chain(symbols) {
            let spec = command.value(qualifier).unwrap_or_default();
            let stem = match &stem {
                _ if !command.has(qualifier) || (qualifier == "LIST" && lists_on_terminal) => {
                    continue;
                }
                Some(stem) => stem.to_lowercase() + suffix,
                None if !spec.is_empty() => String::new(),
                None if command.typed(qualifier) || qualifier == "OBJECT" => {
                    return Err(say::NONAME.with(qualifier));
                }
                None => continue,
            };
            let path =
                context.files.target(spec, &stem, kind).map_err(|no| unwritable(spec, no))?;
            job.add_output(output, path, context)?;
        }
        Ok(job)
    }

    /// Linux keeps no old versions, so what is written over is gone.
    fn add_output(
        &mut self,
        output: Output,
        path: PathBuf,
        context: &Context,
    ) -> Result<(), Message> {
        let mut named = self.sources.iter().flatten().chain(self.outputs.iter().map(|(_, at)| at));
        if !FileSystem::is_null(&path) && named.any(|other| *other == path) {
            return Err(say::SAMEFILE.with(shown(&path)));
        }
        if matches!(output, Output::Symbols(_))
            && context.files.read(&path).is_ok_and(|present| !symbol_file::is_ours(&present))
        {
            return Err(say::NOTOURS.with(shown(&path)));
        }
        self.outputs.push((output, path));
        Ok(())
    }

    fn finish(&self, context: &mut Context) -> Step {
        Step::Done(self.run(context).unwrap_or_else(|why| context.signal(why)))
    }

    fn run(&self, context: &mut Context) -> Result<Condition, Message> {
        let mut reader = Reader::new(Files::Memory(&[]));
        let mut files = Vec::new();
        let mut allowance = MAX_FILE_BYTES;
        for source in &self.sources {
            let path = source.as_deref().unwrap_or(Path::new(INPUT));
            let bytes = match source {
                Some(path) => {
                    context.files.read(path).map_err(|no| unreadable(&shown(path), no))?
                }
                None => self.typed.clone().into_bytes(),
            };
            let left = allowance.checked_sub(bytes.len()).ok_or(ReadError::TooLarge);
            let added = left.and_then(|left| Ok((left, reader.add_bytes(path, &bytes)?)));
            let (left, file) = added.map_err(|no| unreadable(&shown(path), no))?;
            allowance = left;
            files.push(file);
        }
        let compiled = compile(&mut reader, &files);
        translation::check(&mut reader, &compiled, []);
        let now = context.now.datetime();
        let listing = || listing::listing(&reader, &files, &compiled, now);
        if self.lists_on_terminal {
            context.page();
            context.write(listing().replace('\x0C', "\n"));
        } else {
            let faults = files.iter().flat_map(|file| faults(&reader, *file));
            faults.for_each(|(_, text)| context.complain(text));
        }

        let errors = reader.error_mark();
        let mut made = Vec::new();
        for (output, path) in &self.outputs {
            let bytes = match output {
                Output::Listing => listing().into(),
                _ if errors > 0 => continue,
                Output::Object(contents) => (object::encode(&compiled.table, contents).to_file())
                    .map_err(|no| unwritable(&shown(path), no))?,
                Output::Symbols(language) => language.write(&compiled.table)?.into(),
            };
            made.push((path, bytes));
        }
        for (path, bytes) in made {
            write_result(context, path, &bytes).map_err(|why| why.facility("MESSAGE"))?;
        }
        if errors > 0 {
            return Err(say::ERRORS.with(errors).with(&compiled.table.module));
        }
        Ok(Condition::NORMAL)
    }
}

fn unwritable(name: &str, why: impl ToString) -> Message {
    say::OPENOUT.with(name).with(why.to_string())
}
