//! ADU's BUILD, COMPILE, LINK and DUMP.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use super::listing::numbered;
use super::order::{Order, object_of};
use super::symbols::Symbols;
use crate::acms::{self, Language};
use crate::application::{Compiled, Database, Depth};
use crate::command::Command;
use crate::library::{Kind, Library};
use crate::message::Message;
use crate::message::system::{adu, rdu};
use crate::source::spec::{has_type, shown, stem};
use crate::source::{FileName, Files, Reader};
use crate::utility::dictionary::{Found, Object, Origin, Outline, Source};
use crate::utility::files::{unreadable, unwritable};
use crate::utility::work::{Outcome, Then, Work};

fn language_of(command: &Command) -> Language {
    if let Object::Acms(language) = object_of(command) { language } else { Language::Task }
}

pub fn build(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    order.attempt(work, |work| {
        let (folder, _) = work.folder()?;
        let found = folder.find(order.object, &order.path)?;
        let database = folder.gather(&found, language_of(command), true);
        let path = order.make(database, found.outline(), &numbered(&found), work)?;
        order.finish(&found, order.success().with(shown(&path)), work)
    })?;
    Ok(Then::Done)
}

pub fn compile(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work);
    let Some(spec) = command.value("FILE") else {
        let origin = work.input_origin();
        return Ok(Then::Read(Box::new(move |text, work| {
            let order = order?;
            order.attempt(work, |work| order.compile(text.unwrap_or_default(), origin, work))?;
            Ok(Then::Done)
        })));
    };
    let order = order?;
    order.attempt(work, |work| {
        let path = work.find_source(spec, order.object.file_type())?;
        let (text, origin) = order.text_in(&path, work)?;
        order.compile(&text, origin, work)
    })?;
    Ok(Then::Done)
}

pub fn link(command: &Command, work: &mut Work) -> Outcome {
    let (language, spec) = (language_of(command), command.value("PATH").unwrap_or_default());
    let order = Order::of_file(command, spec);
    order.attempt(work, |work| {
        let (mut database, found) = work.compiled(spec, language)?;
        let (mut waiting, mut seen) =
            (vec![found.clone()], HashSet::from([(language, database.name.clone())]));
        while let Some(next) = waiting.pop() {
            for (object, name) in next.outline().mentions.iter() {
                let Object::Acms(member @ (Language::Task | Language::Menu)) = *object else {
                    continue;
                };
                if seen.insert((member, name.clone())) {
                    let spec = referenced(command.value("REFERENCED_OBJECT_DEFAULT"), name);
                    let (part, found) = work.compiled(&spec, member)?;
                    merge(&mut database, part)?;
                    waiting.push(found);
                }
            }
        }
        let path = order.make(database, found.outline(), &numbered(&found), work)?;
        order.log(order.success().with(shown(&path)), work);
        Ok(())
    })?;
    Ok(Then::Done)
}

/// `name`, with the directory and type that `default` gives.
fn referenced(default: Option<&str>, name: &str) -> String {
    let default = default.unwrap_or_default();
    let (place, file) =
        default.split_at(default.rfind([':', ']', '>', '/']).map_or(0, |at| at + 1));
    match file.find('.') {
        Some(0) => format!("{place}{name}{file}"),
        _ if file.is_empty() => format!("{place}{name}"),
        _ => format!("{default}/{name}"),
    }
}

/// Each compiled part has its own copy of its records.
fn merge(database: &mut Database, part: Database) -> Result<(), Message> {
    for (path, text) in part.files {
        match database.files.iter().find(|(known, _)| *known == path) {
            Some((_, known)) if *known == text => {}
            Some(_) => return Err(adu::OUTOFDATE.with(&part.name).with(path)),
            None => database.files.push((path, text)),
        }
    }
    Ok(())
}

pub fn dump(command: &Command, work: &mut Work) -> Outcome {
    let (language, spec) = (language_of(command), command.value("PATH").unwrap_or_default());
    let (path, size, database) =
        work.database(spec, language.database_type(), language.database_kind())?;
    let mut reader = Reader::new(Files::Memory(&[]));
    let linked = database.open(&mut reader).map_err(|why| unreadable(shown(&path), why))?;
    let text =
        format!("{:31} {}, {size} bytes\n{}", "File", shown(&path), acms::dump(&linked, &reader));
    if command.has("PRINT") {
        work.print(&text);
    }
    if command.has("OUTPUT") || !command.has("PRINT") {
        let otherwise = if command.has("OUTPUT") { "" } else { "SYS$OUTPUT" };
        work.write_listing(command.value("OUTPUT").unwrap_or(otherwise), "ADULIS", &text)?;
    }
    Ok(Then::Done)
}

impl Work<'_> {
    /// With where it is, and its size.
    fn database(
        &self,
        spec: &str,
        file_type: &str,
        kind: Kind,
    ) -> Result<(PathBuf, usize, Database), Message> {
        let path = self
            .find(spec, file_type)
            .map_err(|why| unreadable(with_type(spec, file_type), why))?;
        let bytes = self.context.files.read(&path).map_err(|why| unreadable(shown(&path), why))?;
        let database =
            Database::from_bytes(&bytes, kind).map_err(|why| unreadable(shown(&path), why))?;
        Ok((path, bytes.len(), database))
    }

    /// What COMPILE wrote, and the definition in it.
    fn compiled(&self, spec: &str, language: Language) -> Result<(Database, Found), Message> {
        let (path, _, database) = self.database(spec, language.object_type(), Kind::Definition)?;
        let (home, text) = database.files[0].clone();
        let source =
            Source::new(&self.context.files, Path::new(&home), text, language.source_type());
        let found = source.each().next().filter(|_| database.language == language);
        let found = found
            .ok_or(rdu::NOTINFILE.with(shown(&path)).with(language.noun()).with(stem(spec)))?;
        Ok((database, found))
    }

    fn write_database(
        &self,
        path: &Path,
        database: &Database,
        kind: Kind,
        usual_type: &str,
    ) -> Result<(), Message> {
        let may_replace = |old: Vec<u8>| {
            FileName::of(path).kind == usual_type
                || Library::from_bytes(&old).is_ok_and(|old| old.kind() == kind)
        };
        if !self.context.files.read(path).map_or(true, may_replace) {
            return Err(rdu::NOTOVER.with(shown(path)));
        }
        self.write(path, database.to_bytes(kind).map_err(|why| unwritable(shown(path), why))?)
    }
}

fn with_type(spec: &str, file_type: &str) -> String {
    if has_type(spec) { spec.into() } else { format!("{spec}.{file_type}") }
}

impl Order {
    fn compile(&self, text: &str, origin: Origin, work: &mut Work) -> Result<(), Message> {
        let language = language_of(&self.command);
        let (folder, _) = work.folder()?;
        let home = folder.directory(&self.path[..self.path.len() - 1]);
        let text = folder.carried(text, &origin.folder, &home);
        let mut found = folder.creation(self.object, &self.path, &text)?.definition;
        found.origin = Some(origin);
        self.check(
            &found,
            if language == Language::Task { Depth::Whole } else { Depth::Syntax },
            work,
        )?;
        if self.command.has("OUTPUT") {
            let (folder, _) = work.folder()?;
            let database = folder.closed(&folder.gather(&found, language, false));
            let (spec, file_type) =
                (self.command.value("OUTPUT").unwrap_or(""), language.object_type());
            let path = work.target(spec, self.name(), file_type)?;
            work.write_database(&path, &database, Kind::Definition, file_type)?;
        }
        self.log(self.success(), work);
        Ok(())
    }

    /// Completes `database`, links it, and writes it. Gives the file.
    fn make(
        &self,
        mut database: Database,
        outline: &Outline,
        listing: &str,
        work: &mut Work,
    ) -> Result<PathBuf, Message> {
        let language = database.language;
        if self.command.has("STDL") {
            work.signal(adu::NO_STDL);
        }
        let symbols = Symbols::of(&self.command, work)?;
        database.symbols = Some(symbols.used_by(&work.folder()?.0.closed(&database)));
        if language == Language::Application {
            let specs =
                BTreeMap::from_iter(outline.mentions.iter().map(|(_, spec)| (stem(spec), spec)));
            for (name, spec) in specs {
                database.groups.extend(group(spec, &symbols, work)?.map(|group| (name, group)));
            }
        }
        let compilation = work.folder()?.0.link(&database, None);
        self.show(&compilation, listing, work)?;
        let (true, Some(Compiled::Acms(linked))) = (compilation.is_sound, &compilation.compiled)
        else {
            return Err(self.failure());
        };
        for (what, name) in linked.parts() {
            self.log(adu::BUILDING.with(what).with(name), work);
        }
        let database = work.folder()?.0.closed(&database);
        let spec = self.command.value("FILE").or(outline.file.as_deref()).unwrap_or_default();
        let path = work.target(spec, &database.name, language.database_type())?;
        // What could not be opened is not written.
        let opened = database.open(&mut Reader::new(Files::Memory(&[])));
        opened.map_err(|why| unwritable(shown(&path), why))?;
        work.write_database(&path, &database, language.database_kind(), language.database_type())?;
        Ok(path)
    }
}

/// The task group file that `spec` names or, if it has not been built, what its source would give.
fn group(spec: &str, symbols: &Symbols, work: &mut Work) -> Result<Option<Database>, Message> {
    if work.find(spec, "TDB").is_ok() {
        return work.database(spec, "TDB", Kind::TaskGroup).map(|it| Some(it.2));
    }
    let (folder, _) = work.folder()?;
    Ok(folder.group_built_as(&stem(spec)).map(|found| {
        let group = folder.gather(&found, Language::Group, true);
        Database { symbols: Some(symbols.used_by(&folder.closed(&group))), ..group }
    }))
}
