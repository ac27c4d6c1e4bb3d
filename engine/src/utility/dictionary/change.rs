//! Changes one definition, and nothing else that is in its file.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Folder, Found, Object, Source};
use crate::dcl::{FileError, Lock};
use crate::message::Message;
use crate::message::system::rdu;
use crate::source::spec::shown;
use crate::source::{FileName, Store};
use crate::utility::files::unwritable;

/// A file as it would be. Nothing is written until [`Folder::commit`].
pub struct Change {
    pub definition: Found,
    old: Option<Arc<Source>>,
}

impl Folder {
    /// The folder on disk for these steps, in whatever letter case it has. It need not exist.
    pub fn directory(&self, steps: &[String]) -> PathBuf {
        steps.iter().fold(self.top.clone(), |folder, step| {
            let usual = folder.join(step.to_lowercase());
            let is_it = |it: &PathBuf| it.file_name().is_some_and(|n| n.eq_ignore_ascii_case(step));
            let known = self.sources.folder(&usual).filter(|it| is_it(it)).cloned();
            known.or_else(|| self.files.names(&folder).into_iter().find(is_it)).unwrap_or(usual)
        })
    }

    /// A file for a new definition, and whether it has the definition's own name.
    pub fn free_file(&self, object: Object, path: &[String]) -> (PathBuf, bool) {
        let (name, steps) = path.split_last().map_or(("", path), |(name, steps)| (name, steps));
        let (folder, kind) = (self.directory(steps), object.file_type());
        let file = |stem: &str| folder.join(format!("{}.{kind}", stem.to_lowercase()));
        let (mut free, mut number) = (file(name), 1);
        while self.sources.has_file(&free) {
            number += 1;
            free = file(&format!("{name}_{number}"));
        }
        (free, number == 1)
    }

    pub fn creation(&self, object: Object, path: &[String], body: &str) -> Result<Change, Message> {
        let (file, has_own_name) = self.free_file(object, path);
        let name = path.last().map_or("", String::as_str);
        let heading = match has_own_name || object == Object::Form {
            true => String::new(),
            false => format!("REPLACE {} {name}\n", object.noun().to_uppercase()),
        };
        let source = self.source(&file, heading + &ended(body));
        let is_it = |it: &Found| {
            it.is_alone() && it.outline().object == object && it.outline().path.given_name() == name
        };
        let definition = source.each().find(is_it).ok_or(rdu::NOT_ONE.with(object.noun()))?;
        Ok(Change { definition, old: None })
    }

    pub fn replacement(&self, old: &Found, body: &str) -> Result<Change, Message> {
        let (range, outline) = (old.body_range(), old.outline());
        if outline.is_included && range != (0..old.source.text.len()) {
            return Err(rdu::INCLUDED.with(shown(&old.source.path)));
        }
        let (before, after) = (&old.source.text[..range.start], &old.source.text[range.end..]);
        let source = self.source(&old.source.path, ended(before) + &ended(body) + after);
        let definition = Found { source, place: old.place, origin: None };
        let is_same = definition.source.definitions.get(old.place).is_some_and(|new| {
            new.object == outline.object && new.path.given_name() == outline.path.given_name()
        });
        // Text that does not end where it should would take a neighbour with it.
        if !is_same || neighbours(&definition.source, Some(old.place)) != old.neighbours() {
            return Err(rdu::NOT_ONE.with(outline.object.noun()));
        }
        Ok(Change { definition, old: Some(old.source.clone()) })
    }

    /// Keeps others from its file, and gives the definition as it now is.
    pub fn hold(&mut self, found: &Found) -> Result<(Lock, Found), Message> {
        let (path, outline) = (&found.source.path, found.outline());
        let lock = self.files.lock(path).map_err(|why| unwritable(shown(path), why))?;
        self.reread(path);
        let is_it = |it: &Found| {
            it.outline().object == outline.object && it.outline().path.steps == outline.path.steps
        };
        let now = self.sources.get(path).and_then(|source| source.each().find(is_it));
        Ok((lock, now.ok_or(rdu::CHANGED.with(shown(path)))?))
    }

    pub fn commit(&mut self, change: Change) -> Result<(), Message> {
        self.write(change.definition.source, change.old.as_deref())
    }

    /// A file that would be left empty is renamed `NAME.TYPE~`, in all its versions. It may be the
    /// site's only copy of its source, where on VMS the dictionary held another.
    pub fn delete(&mut self, found: &Found) -> Result<(), Message> {
        let (_lock, found) = self.hold(found)?;
        let Source { path, text, .. } = &*found.source;
        if found.is_alone() {
            return self.set_aside(&found.source).map_err(|why| unwritable(shown(path), why));
        }
        let whole = &found.outline().whole;
        let rest = self.source(path, [&text[..whole.start], &text[whole.end..]].concat());
        if found.outline().is_included || neighbours(&rest, None) != found.neighbours() {
            return Err(rdu::INCLUDED.with(shown(path)));
        }
        self.write(rest, Some(&found.source))
    }

    fn set_aside(&mut self, source: &Source) -> Result<(), FileError> {
        let wanted = FileName::of(&source.path);
        let mut versions = self.files.names(source.folder());
        versions.retain(|it| FileName { version: wanted.version, ..FileName::of(it) } == wanted);
        // The newest goes last, so that no failure brings an older one to light.
        versions.sort_by_key(|version| *version == source.path);
        for path in versions {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let (name, version) = name.split_at(name.find(';').unwrap_or(name.len()));
            let aside = path.with_file_name(format!("{name}~{version}"));
            self.files.rename(&path, &aside)?;
        }
        self.sources.remove(&source.path);
        Ok(())
    }

    fn write(&mut self, new: Arc<Source>, old: Option<&Source>) -> Result<(), Message> {
        if old.is_some_and(|old| old.text == new.text) {
            return Ok(());
        }
        let path = &new.path;
        let failed = |why| unwritable(shown(path), why);
        self.files.make_folder(new.folder()).map_err(failed)?;
        let _lock = self.files.lock(path).map_err(failed)?;
        let bytes = self.files.read(path).ok();
        if bytes.is_some() != old.is_some()
            || self.files.read_text(path).ok().as_ref() != old.map(|old| &old.text)
        {
            self.reread(path);
            return Err(rdu::CHANGED.with(shown(path)));
        }
        let had_returns = bytes.is_some_and(|old| old.windows(2).any(|pair| pair == b"\r\n"));
        let text = if had_returns { new.text.replace('\n', "\r\n") } else { new.text.clone() };
        self.files.write(path, text.as_bytes()).map_err(failed)?;
        self.reread(path);
        Ok(())
    }
}

impl Found {
    fn neighbours(&self) -> Vec<(Object, &[String], &str)> {
        neighbours(&self.source, Some(self.place))
    }
}

/// Each definition but one, with its text. That of one that is partly included is not known.
fn neighbours(source: &Source, but: Option<usize>) -> Vec<(Object, &[String], &str)> {
    let others = source.definitions.iter().enumerate().filter(|(place, _)| Some(*place) != but);
    others
        .map(|(_, it)| {
            let text = if it.is_included { "" } else { source.text[it.whole.clone()].trim() };
            (it.object, it.path.steps.as_slice(), text)
        })
        .collect()
}

fn ended(text: &str) -> String {
    if text.is_empty() || text.ends_with('\n') { text.into() } else { format!("{text}\n") }
}
