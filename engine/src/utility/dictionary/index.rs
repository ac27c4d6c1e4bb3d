//! What the folder holds, by name, so that a command costs the same however much else is there.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Found, Object, Outline, Source};
use crate::source::FileName;

pub type Name = (Object, String);

/// The places of a file's definitions, under their given names, and under the file's own.
pub fn places_by_name(path: &Path, definitions: &[Outline]) -> HashMap<Name, Vec<usize>> {
    let mut counts = HashMap::<Object, usize>::new();
    definitions.iter().for_each(|it| *counts.entry(it.object).or_default() += 1);
    let (stem, mut named) = (FileName::of(path).stem, HashMap::<Name, Vec<usize>>::new());
    for (place, outline) in definitions.iter().enumerate() {
        let (object, name) = (outline.object, outline.path.given_name());
        // A file of records may hold fields too, so its one record cannot be told here.
        let is_only = counts[&object] == 1 || (object == Object::Record && place == 0);
        if is_only && stem != name {
            named.entry((object, stem.clone())).or_default().push(place);
        }
        named.entry((object, name.into())).or_default().push(place);
    }
    named
}

#[derive(Default)]
pub struct Index {
    sources: BTreeMap<PathBuf, Arc<Source>>,
    holders: HashMap<Name, BTreeSet<PathBuf>>,
    /// Each source file that has been seen, even one that cannot be read.
    files: HashSet<PathBuf>,
    /// The folders that lead to them, under their parents' paths and their names in upper case.
    folders: HashMap<PathBuf, PathBuf>,
}

/// The same for every letter case and version of the last step.
fn key(path: &Path) -> PathBuf {
    let FileName { stem, kind, .. } = FileName::of(path);
    path.with_file_name(format!("{stem}.{kind}"))
}

impl Index {
    pub fn get(&self, path: &Path) -> Option<&Arc<Source>> {
        self.sources.get(path)
    }

    /// For a file that is there, but defines nothing.
    pub fn reserve(&mut self, path: &Path) {
        self.remove(path);
        self.files.insert(key(path));
        for folder in path.ancestors().skip(1).filter(|it| it.file_name().is_some()) {
            self.folders.entry(key(folder)).or_insert_with(|| folder.into());
        }
    }

    pub fn insert(&mut self, source: Arc<Source>) {
        self.reserve(&source.path);
        for name in source.places.keys() {
            self.holders.entry(name.clone()).or_default().insert(source.path.clone());
        }
        self.sources.insert(source.path.clone(), source);
    }

    pub fn remove(&mut self, path: &Path) {
        self.files.remove(&key(path));
        for name in self.sources.remove(path).iter().flat_map(|old| old.places.keys()) {
            self.holders.get_mut(name).map(|paths| paths.remove(path));
        }
    }

    pub fn has_file(&self, path: &Path) -> bool {
        self.files.contains(&key(path))
    }

    /// As it is spelled on disk, if it leads to any source.
    pub fn folder(&self, path: &Path) -> Option<&PathBuf> {
        self.folders.get(&key(path))
    }

    pub fn all(&self, object: Object) -> impl Iterator<Item = Found> {
        self.sources.values().flat_map(Source::each).filter(move |it| it.outline().object == object)
    }

    /// Whatever has this given name, or stands for a file that has it.
    pub fn named(&self, name: &Name) -> Vec<Found> {
        let paths = self.holders.get(name).into_iter().flatten();
        paths.flat_map(|path| self.sources[path].named(name)).collect()
    }
}
