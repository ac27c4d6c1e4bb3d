//! What ADU builds: `.TDB`, `.ADB` and `.MDB` databases, and the `.TBJ` and like files that COMPILE
//! makes for LINK.
//!
//! As in a `.RLB` file, what is kept is text, which is compiled when the file is opened. As on VMS,
//! a task group's requests, forms and messages stay outside it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::load::Sources;
use super::packed::{pack, unpack};
use crate::acms::{self, Group, Language, Linked, Parts, Site};
use crate::library::wire::{Input, MALFORMED, Output};
use crate::library::{FormatError, Kind};
use crate::record;
use crate::source::{FileId, Files, Reader};

/// Of the module's layout, within the container's own version.
const VERSION: u16 = 1;

#[derive(Clone, Debug)]
pub struct Database {
    pub language: Language,
    pub name: String,
    /// Paths from the top of the dictionary, and their text. The definition is in the first.
    pub files: Vec<(String, String)>,
    /// The status symbols that its tasks use. `None` until they have been resolved.
    pub symbols: Option<BTreeMap<String, i32>>,
    /// An application's task groups as they were when it was built, by the names of their files.
    pub groups: Vec<(String, Database)>,
}

/// Finds a task group by the name of its file, where no source in hand would build it. `Ok(None)`
/// is one whose errors have been reported, and `Err` says why its file cannot be read.
pub type GroupFinder<'a> =
    &'a dyn Fn(&mut Reader, &str) -> Option<Result<Option<Arc<Group>>, String>>;

impl Language {
    /// A task is never built by itself.
    pub fn database_kind(self) -> Kind {
        match self {
            Language::Task => Kind::Definition,
            Language::Group => Kind::TaskGroup,
            Language::Application => Kind::Application,
            Language::Menu => Kind::Menu,
        }
    }
}

impl Database {
    pub fn from_bytes(bytes: &[u8], wanted: Kind) -> Result<Database, FormatError> {
        let mut database = unpack(bytes, wanted, VERSION, |data| {
            let mut database = Database::read(data)?;
            database.groups = data.list(|data| Ok((data.text()?, Database::read(data)?)))?;
            Ok(database)
        })?;
        if wanted == Kind::Definition {
            database.symbols = None;
        } else if database.language.database_kind() != wanted {
            return Err(MALFORMED);
        }
        Ok(database)
    }

    fn read(data: &mut Input) -> Result<Database, FormatError> {
        let language = *Language::ALL.get(usize::from(data.byte()?)).ok_or(MALFORMED)?;
        let name = data.text()?;
        let files: Vec<_> = data.list(|data| Ok((data.text()?, data.text()?)))?;
        let symbols = data.list(|data| Ok((data.text()?, data.long()?.cast_signed())))?;
        let database =
            Database { language, name, files, symbols: Some(symbols), groups: Vec::new() };
        if database.files.is_empty() { Err(MALFORMED) } else { Ok(database) }
    }

    pub fn to_bytes(&self, kind: Kind) -> Result<Vec<u8>, FormatError> {
        pack(kind, &self.name, VERSION, |data| {
            self.write(data);
            data.list(self.groups.iter(), |data, (file, group)| {
                data.text(file);
                group.write(data);
            });
        })
    }

    fn write(&self, data: &mut Output) {
        data.byte(self.language as u8);
        data.text(&self.name);
        data.list(self.files.iter(), |data, (path, text)| {
            data.text(path);
            data.text(text);
        });
        data.list(
            Vec::from_iter(self.symbols.iter().flatten()).into_iter(),
            |data, (name, value)| {
                data.text(name);
                data.long(value.cast_unsigned());
            },
        );
    }

    /// Compiles it as if its files lay in `top`, and gives the first of them too. The groups that
    /// `newer` finds take the place of its own.
    pub fn link(
        &self,
        reader: &mut Reader,
        top: &Path,
        site: Option<Site>,
        newer: GroupFinder,
    ) -> (FileId, Option<Linked>) {
        let add = |(path, text): &(String, String)| reader.add(&top.join(path), text.clone());
        let files = Vec::from_iter(self.files.iter().map(add));
        (files[0], self.link_files(reader, top, &files, site, newer))
    }

    /// `files` are its own, as `reader` has them.
    pub fn link_files(
        &self,
        reader: &mut Reader,
        top: &Path,
        files: &[FileId],
        site: Option<Site>,
        newer: GroupFinder,
    ) -> Option<Linked> {
        let mut sources = Sources::default();
        files.iter().for_each(|file| sources.add_opened(reader, top, *file));
        let records = record::compile_all(reader, &sources.declarations);
        let symbol = |name: &str| self.symbols.as_ref()?.get(name).copied();
        let parts = Parts {
            sources: &sources.acms,
            records: &sources.declarations.records.map(|entry| records[entry.id].clone()),
            symbols: self.symbols.is_some().then_some(&symbol),
        };
        let groups = |reader: &mut Reader, name: &str| {
            newer(reader, name).or_else(|| {
                let (_, own) = self.groups.iter().find(|(file, _)| file == name)?;
                Some(Ok(own.link_group(reader, top, site, files[0])))
            })
        };
        let is_it = |(file, linked): &(FileId, Linked)| {
            *file == files[0] && linked.language() == self.language && linked.name() == self.name
        };
        acms::link(reader, parts, site, &groups).into_iter().find(is_it).map(|(_, linked)| linked)
    }

    /// For the application in the file `user`.
    pub fn link_group(
        &self,
        reader: &mut Reader,
        top: &Path,
        site: Option<Site>,
        user: FileId,
    ) -> Option<Arc<Group>> {
        let (file, linked) = self.link(reader, top, site, &|_, _| None);
        reader.note_use(user, file);
        if let Some(Linked::Group(group)) = linked { Some(group) } else { None }
    }

    /// By itself, for a listing. `reader` is left with its text.
    pub fn open(&self, reader: &mut Reader) -> Result<Linked, FormatError> {
        let linked = self.link(reader, Path::new(""), None, &|_, _| None).1;
        linked.ok_or(FormatError::Damaged("its definition does not compile; build it again"))
    }

    /// As `goldkey inspect` shows it: a key and its value.
    pub fn describe(bytes: &[u8], kind: Kind) -> Result<(&str, serde_json::Value), FormatError> {
        let database = Database::from_bytes(bytes, kind)?;
        if kind == Kind::Definition {
            let language = database.language.noun();
            return Ok((
                "definition",
                serde_json::json!({"name": database.name, "kind": language}),
            ));
        }
        let linked = database.open(&mut Reader::new(Files::Memory(&[])))?;
        Ok((linked.plural(), [linked.describe()].into()))
    }
}
