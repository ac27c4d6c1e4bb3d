//! Gathers an ACMS definition with what it uses, as ADU builds it.

use std::collections::BTreeMap;
use std::path::Path;

use super::compile::only;
use super::{Compilation, Folder, Found, Object, Origin};
use crate::acms::Language;
use crate::application::{Compiled, Database};
use crate::message;
use crate::source::spec::{shown, stem};
use crate::source::{FileName, Files, Reader};

impl Folder {
    /// With its records and, if `with_members`, its tasks or submenus. Its symbols and task groups
    /// are left to the caller.
    pub fn gather(&self, found: &Found, language: Language, with_members: bool) -> Database {
        let wanted = |object| object == Object::Record || (with_members && object != GROUP);
        let files = self.with_mentioned(found, wanted).into_iter().map(|(source, places)| {
            let inside = source.path.strip_prefix(&self.top).unwrap_or(&source.path);
            (shown(inside), only(&source, &places))
        });
        let name = found.outline().path.given_name().into();
        Database { language, name, files: files.collect(), symbols: None, groups: Vec::new() }
    }

    /// The group whose DEFAULT TASK GROUP FILE has this name, or else that has it itself.
    pub fn group_built_as(&self, name: &str) -> Option<Found> {
        let names_it = |it: &Found| it.outline().file.as_deref().is_some_and(|it| stem(it) == name);
        self.sources.all(GROUP).find(names_it).or_else(|| self.by_name(GROUP, &[name.into()]))
    }

    /// `relabel` has where the first file was written, and the line that its text starts on.
    pub fn link(&self, database: &Database, relabel: Option<(&Origin, usize)>) -> Compilation {
        let mut reader = Reader::new(Files::Store(&self.files));
        let add = |(path, text): &(String, String)| reader.add(&self.top.join(path), text.clone());
        let files = Vec::from_iter(database.files.iter().map(add));
        if let Some((origin, line)) = relabel {
            reader.relabel(files[0], &origin.name, origin.first_line as isize - line as isize);
        }
        let linked = database.link_files(&mut reader, &self.top, &files, None, &|_, _| None);
        Compilation { compiled: linked.map(Compiled::Acms), ..self.findings(&reader, files[0]) }
    }

    /// With included text in place, so that it needs no other file.
    pub fn closed(&self, database: &Database) -> Database {
        let mut database = database.clone();
        for (path, text) in &mut database.files {
            let path = self.top.join(&*path);
            if Language::of_source_type(&FileName::of(&path).kind).is_some() {
                *text = self.flattened(text, path.parent().unwrap_or(Path::new("")));
            }
        }
        database.groups.iter_mut().for_each(|(_, group)| *group = self.closed(group));
        database
    }

    /// Those of its `.MSG` files, translations apart, and the names of those files.
    pub fn message_symbols(&self) -> (BTreeMap<String, i32>, Vec<String>) {
        let (mut symbols, mut names) = (BTreeMap::new(), Vec::new());
        let mut reader = Reader::new(Files::Store(&self.files));
        for path in Files::Store(&self.files).list(&self.top).unwrap_or_default().iter().rev() {
            let (name, first) = (FileName::of(path), path.strip_prefix(&self.top).ok());
            let first = first.and_then(|inside| inside.iter().next()).unwrap_or_default();
            if name.kind == "MSG"
                && !first.eq_ignore_ascii_case("languages")
                && let Ok(file) = reader.open(path)
            {
                symbols.extend(message::compile(&mut reader, &[file]).table.symbols().to_vec());
                names.push(name.stem);
            }
        }
        (symbols, names)
    }
}

const GROUP: Object = Object::Acms(Language::Group);
