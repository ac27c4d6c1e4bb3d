//! Turns the input files into modules.

use std::path::{Path, PathBuf};

use super::files::{stem, unreadable};
use super::{Job, wrong_kind};
use crate::command::{Command, Value};
use crate::library::{
    Kind, MAX_LIBRARY_BYTES, Module, ObjectModule, SourceModule, macros, placed_lines,
};
use crate::message::Message;
use crate::message::system::librar;
use crate::source::spec::{INPUT, is_input, shown};
use crate::source::{FileId, Files, Reader, Span};
use crate::{form, help};

/// The modules of one file.
pub(super) struct Input {
    pub path: PathBuf,
    pub modules: Vec<Module>,
}

fn is_typed(value: &Value) -> bool {
    is_input(&value.text)
}

fn given_name(value: &Value) -> Option<&str> {
    value.local("MODULE")?.value()
}

pub(super) fn typed_inputs(command: &Command) -> impl Iterator<Item = &Value> {
    command.values("INPUT").iter().filter(|value| is_typed(value))
}

pub(super) fn check(command: &Command, kind: Kind) -> Result<(), Message> {
    for value in command.values("INPUT") {
        match (is_typed(value), given_name(value)) {
            (_, Some(_)) if kind != Kind::Text => return Err(wrong_kind("/MODULE", kind)),
            (true, _) if kind.holds_objects() => return Err(wrong_kind(INPUT, kind)),
            (true, None) if kind == Kind::Text => return Err(librar::NOMODNAME.into()),
            _ => {}
        }
    }
    Ok(())
}

impl Job<'_> {
    pub(super) fn read_inputs(
        &mut self,
        kind: Kind,
        typed: &[String],
    ) -> Result<Vec<Input>, Message> {
        let (mut inputs, mut total) = (Vec::new(), 0);
        let mut typed = typed.iter();
        for value in self.command.values("INPUT") {
            for path in self.paths(value, kind)? {
                let modules = if kind.holds_objects() {
                    self.objects(&path, kind)?
                } else {
                    let text = is_typed(value).then(|| typed.next().cloned().unwrap_or_default());
                    self.texts(&path, text, kind, given_name(value))?
                };
                total += modules.iter().map(|module| module.data.len()).sum::<usize>();
                if total > MAX_LIBRARY_BYTES {
                    return Err(librar::TOOLARGE.with(MAX_LIBRARY_BYTES >> 20));
                }
                inputs.push(Input { path, modules });
            }
        }
        Ok(inputs)
    }

    fn paths(&self, value: &Value, kind: Kind) -> Result<Vec<PathBuf>, Message> {
        if is_typed(value) {
            return Ok(vec![INPUT.into()]);
        }
        let file_type = kind.file_types().1;
        let paths = self.context.files.find(&value.text, file_type).map_err(|error| {
            let has_type = Path::new(&value.text).extension().is_some();
            unreadable(
                if has_type { value.text.clone() } else { format!("{}.{file_type}", value.text) },
                error,
            )
        })?;
        if paths.len() > 1 && given_name(value).is_some() {
            return Err(librar::ONEMODULE.with(&value.text));
        }
        Ok(paths)
    }

    fn objects(&self, path: &Path, kind: Kind) -> Result<Vec<Module>, Message> {
        let bytes =
            self.context.files.read(path).map_err(|error| unreadable(shown(path), error))?;
        let objects =
            ObjectModule::from_file(&bytes).map_err(|error| unreadable(shown(path), error))?;
        let module = |mut object: ObjectModule| {
            if kind == Kind::Shareable {
                object = ObjectModule {
                    language: "symbols".into(),
                    version: 1,
                    bytes: Vec::new(),
                    ..object
                };
            }
            let globals = object.symbols.iter().filter(|_| self.command.has("GLOBALS"));
            Module {
                selective: self.command.has("SELECTIVE_SEARCH"),
                globals: globals.map(|symbol| symbol.name.clone()).collect(),
                ..Module::new(&object.name, object.encode(), self.context.now.timestamp())
            }
        };
        Ok(objects.into_iter().map(module).collect())
    }

    fn texts(
        &mut self,
        path: &Path,
        typed: Option<String>,
        kind: Kind,
        name: Option<&str>,
    ) -> Result<Vec<Module>, Message> {
        let mut reader = Reader::new(Files::Memory(&[]));
        let file = match typed {
            Some(text) => reader.add(path, text),
            None => (self.context.files.open(&mut reader, path))
                .map_err(|error| unreadable(shown(path), error))?,
        };
        let modules = match kind {
            Kind::Help => help::modules(&mut reader, file),
            Kind::Form => forms(&mut reader, file, &stem(path)),
            Kind::Macro => macros::modules(&mut reader, file, self.command.has("SQUEEZE")),
            _ => vec![whole(&mut reader, file, name.map_or_else(|| stem(path), String::from))],
        };
        if !self.context.report(&reader) {
            return Err(librar::BADSOURCE.with(shown(path)));
        }
        let now = self.context.now.timestamp();
        Ok(modules.into_iter().map(|module| Module::new(module.name, module.text, now)).collect())
    }
}

fn whole(reader: &mut Reader, file: FileId, name: String) -> SourceModule {
    let mut module = SourceModule::new(name, Span::new(file, 0, 0));
    let lines = placed_lines(reader.text(file), file);
    let faults = Vec::from_iter(lines.filter_map(|(line, span)| module.push(line, span)));
    faults.into_iter().for_each(|fault| reader.report(fault));
    module
}

/// Each form that compiles, from the comments above it to the end of its last line.
fn forms(reader: &mut Reader, file: FileId, stem: &str) -> Vec<SourceModule> {
    let sources = form::parse(reader, file, &stem.to_uppercase());
    sources.iter().for_each(|source| _ = form::compile(reader, source));
    let (text, mut start) = (reader.text(file), 0);
    let modules = sources.iter().enumerate().map(|(number, source)| {
        let last = source.extent.end as usize;
        let next = sources.get(number + 1).map(|next| next.extent.start as usize);
        let end = next
            .map_or(text.len(), |next| text[last..next].find('\n').map_or(next, |at| last + at));
        let own = text[std::mem::replace(&mut start, end)..end].trim_start_matches('\n').trim_end();
        SourceModule {
            text: format!("{own}\n"),
            ..SourceModule::new(source.name.given_name().into(), source.name.span)
        }
    });
    modules.collect()
}
