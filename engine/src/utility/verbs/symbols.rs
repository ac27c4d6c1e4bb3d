//! Where BUILD GROUP and LINK GROUP find status symbols.

use std::collections::{BTreeMap, BTreeSet};

use crate::acms::system_symbol;
use crate::application::Database;
use crate::command::Command;
use crate::library::{Library, ObjectModule};
use crate::message::Message;
use crate::source::spec::{shown, stem};
use crate::utility::files::unreadable;
use crate::utility::work::Work;

/// The first definition of a name counts: /OBJECT, /USERLIBRARY, the folder's, then Goldkey's own.
pub struct Symbols {
    site: BTreeMap<String, i32>,
    has_system: bool,
}

impl Symbols {
    pub fn of(command: &Command, work: &mut Work) -> Result<Symbols, Message> {
        let (mut site, sources) = work.folder()?.0.message_symbols();
        let (mut named, mut has_system) = (BTreeMap::new(), command.has("SYSLIB"));
        for (qualifier, file_type) in [("OBJECT", "OBJ"), ("USERLIBRARY", "OLB")] {
            for spec in command.values(qualifier).iter().map(|value| value.text.as_str()) {
                let path = match (work.find(spec, file_type), stem(spec)) {
                    (Ok(path), _) => path,
                    (_, name) if sources.contains(&name) => continue,
                    (_, name) if name == "STARLET" || name == "IMAGELIB" => {
                        has_system = true;
                        continue;
                    }
                    (Err(why), _) => return Err(unreadable(spec, why)),
                };
                let bytes =
                    work.context.files.read(&path).map_err(|why| unreadable(shown(&path), why))?;
                let modules = ObjectModule::from_file(&bytes).or_else(|why| {
                    let library =
                        Library::from_bytes(&bytes).ok().filter(|it| it.kind().holds_objects());
                    library.ok_or(why)?.modules().map(|it| ObjectModule::decode(&it.data)).collect()
                });
                let modules = modules.map_err(|why| unreadable(shown(&path), why))?;
                for symbol in modules.into_iter().flat_map(|module| module.symbols) {
                    named.entry(symbol.name).or_insert(symbol.value.cast_signed());
                }
            }
        }
        site.append(&mut named);
        Ok(Symbols { site, has_system })
    }

    /// Those that its text may refer to.
    pub fn used_by(&self, database: &Database) -> BTreeMap<String, i32> {
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let words = database.files.iter().flat_map(|(_, text)| text.split(|c| !in_word(c)));
        let find = |name: String| {
            let own = || system_symbol(&name).filter(|_| self.has_system);
            self.site.get(&name).copied().or_else(own).map(|value| (name, value))
        };
        BTreeSet::from_iter(words.map(str::to_uppercase)).into_iter().filter_map(find).collect()
    }
}
