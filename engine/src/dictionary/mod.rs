//! The application folder as a dictionary: `CDD$TOP.PAYROLL.X` is `payroll/x.*`.

mod path;

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, Ordering};

pub use path::{PathName, is_legal_name};

use crate::source::{Diagnostic, Reader};

pub struct Entry<T> {
    /// Its place among the dictionary's entries.
    pub id: usize,
    /// The folders from the top of the application to its file, in upper case.
    pub folder: Vec<String>,
    /// The name that it was declared under.
    pub path: PathName,
    pub definition: T,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Miss {
    Unknown,
    /// The ids of the first two that it could be.
    Ambiguous(usize, usize),
}

/// The definitions of one kind.
pub struct Dictionary<T> {
    entries: Vec<Entry<T>>,
    by_path: HashMap<Vec<String>, Vec<usize>>,
    by_given_name: BTreeMap<String, Vec<usize>>,
    missed: AtomicBool,
}

impl<T> Default for Dictionary<T> {
    fn default() -> Dictionary<T> {
        Dictionary {
            entries: Vec::new(),
            by_path: HashMap::new(),
            by_given_name: BTreeMap::new(),
            missed: AtomicBool::new(false),
        }
    }
}

impl<T> Dictionary<T> {
    /// A definition answers to the path that it declares, and to its given name in its folder.
    pub fn insert(&mut self, folder: &[String], path: PathName, definition: T) -> usize {
        let id = self.entries.len();
        if path.from_top || path.steps.len() > 1 {
            add(self.by_path.entry(path.steps.clone()).or_default(), id);
        }
        let given = path.given_name().to_owned();
        self.entries.push(Entry { id, folder: folder.to_vec(), path, definition });
        self.alias(id, &given);
        id
    }

    /// Lets entry `id` answer to another name in its folder, such as its file's.
    pub fn alias(&mut self, id: usize, name: &str) {
        let path = [self.entries[id].folder.as_slice(), &[name.to_owned()]].concat();
        add(self.by_path.entry(path).or_default(), id);
        add(self.by_given_name.entry(name.into()).or_default(), id);
    }

    pub fn entries(&self) -> &[Entry<T>] {
        &self.entries
    }

    /// The entry that was declared under this very path in this folder.
    pub fn twin(&self, folder: &[String], path: &PathName) -> Option<&Entry<T>> {
        let ids = self.by_path.get(&[folder, &[path.given_name().to_owned()]].concat())?;
        let mut entries = ids.iter().map(|id| &self.entries[*id]);
        entries.find(|entry| entry.folder == folder && entry.path.steps == path.steps)
    }

    /// The same names, for what each definition has become.
    pub fn map<U>(&self, convert: impl Fn(&Entry<T>) -> U) -> Dictionary<U> {
        let entry = |entry: &Entry<T>| Entry {
            id: entry.id,
            folder: entry.folder.clone(),
            path: entry.path.clone(),
            definition: convert(entry),
        };
        Dictionary {
            entries: self.entries.iter().map(entry).collect(),
            by_path: self.by_path.clone(),
            by_given_name: self.by_given_name.clone(),
            missed: AtomicBool::new(false),
        }
    }

    /// Whether any definition, in any folder, has this given name.
    pub fn knows(&self, name: &str) -> bool {
        self.by_given_name.contains_key(name)
    }

    /// Whether any search has failed.
    pub fn missed(&self) -> bool {
        self.missed.load(Ordering::Relaxed)
    }

    /// Looks in the folder `from`, then from the top. On VMS, logical names and CDD$DEFAULT could
    /// lead anywhere, so last it takes the one definition that has the given name.
    pub fn find(&self, steps: &[String], from: &[String]) -> Result<&Entry<T>, Miss> {
        let ids = (self.by_path.get(&[from, steps].concat()))
            .or_else(|| self.by_path.get(steps))
            .or_else(|| self.by_given_name.get(steps.last()?));
        // A name that a definition declares outranks another's file name.
        let declares = |id: &usize| {
            Some(self.entries[*id].path.given_name()) == steps.last().map(String::as_str)
        };
        let declared: Vec<usize> =
            ids.into_iter().flatten().copied().filter(declares).take(2).collect();
        match if declared.is_empty() { ids.map(Vec::as_slice) } else { Some(&declared[..]) } {
            Some([id]) => Ok(&self.entries[*id]),
            Some([first, second, ..]) => Err(Miss::Ambiguous(*first, *second)),
            _ => {
                self.missed.store(true, Ordering::Relaxed);
                Err(Miss::Unknown)
            }
        }
    }

    /// Finds what `path` refers to, or reports why not, under this facility and identifier.
    pub fn resolve(
        &self,
        reader: &mut Reader,
        path: &PathName,
        from: &[String],
        (facility, id): (&'static str, &'static str),
        what: &str,
    ) -> Option<&Entry<T>> {
        let fault = |text| Diagnostic::error(facility, id, path.span, text);
        let fault = match self.find(&path.steps, if path.from_top { &[] } else { from }) {
            Ok(entry) => {
                reader.note_use(path.span.file, entry.path.span.file);
                return Some(entry);
            }
            Err(Miss::Unknown) => fault(format!("there is no {what} {path}"))
                .mend("add its file to the application's folder")
                .suggest(path.given_name(), self.by_given_name.keys().map(String::as_str)),
            Err(Miss::Ambiguous(first, second)) => {
                let [first, second] =
                    [first, second].map(|id| reader.place(self.entries[id].path.span));
                fault(format!("{what} {path} is defined at both {first} and {second}"))
                    .mend("give its path from CDD$TOP, or rename one")
            }
        };
        reader.report(fault);
        None
    }
}

fn add(ids: &mut Vec<usize>, id: usize) {
    if ids.last() != Some(&id) {
        ids.push(id);
    }
}
