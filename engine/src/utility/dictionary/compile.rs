//! Compiles one definition with what it uses and no more, so that a fault elsewhere in the folder,
//! or elsewhere in its file, stands in nobody's way.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::{Folder, Found, Name, Object, Source};
use crate::application::{Compiled, Depth, compile_files};
use crate::source::spec::shown;
use crate::source::{FileId, Files, Reader, Severity};

/// A file, and the places of some of its definitions.
pub(super) type Chosen = (Arc<Source>, BTreeSet<usize>);

pub struct Compilation {
    /// Each as it is shown, and whether it only tells what %ALL passed over.
    pub diagnostics: Vec<(String, bool)>,
    pub is_sound: bool,
    /// Whether the fault is in the definition's own syntax.
    pub is_garbled: bool,
    pub compiled: Option<Compiled>,
    /// What it needs, by paths from the top. Its own file is first.
    pub files: Vec<(String, String)>,
}

impl Folder {
    /// `wanted` need not have been written yet.
    pub fn compile(&self, wanted: &Found, depth: Depth) -> Compilation {
        if let (Object::Acms(language), Depth::Whole) = (wanted.outline().object, depth) {
            let relabel = wanted.origin.as_ref().map(|origin| (origin, wanted.first_line()));
            return self.link(&self.gather(wanted, language, false), relabel);
        }
        let alone = || vec![(wanted.source.clone(), BTreeSet::from([wanted.place]))];
        let chosen =
            if depth == Depth::Whole { self.with_mentioned(wanted, |_| true) } else { alone() };
        let mut reader = Reader::new(Files::Store(&self.files));
        let mut add =
            |(source, places): &(Arc<Source>, _)| reader.add(&source.path, only(source, places));
        let files = Vec::from_iter(chosen.iter().map(&mut add));
        if let Some(origin) = &wanted.origin {
            let shift = origin.first_line as isize - wanted.first_line() as isize;
            reader.relabel(files[0], &origin.name, shift);
        }
        let definitions = compile_files(&mut reader, &self.top, &files, depth);

        let mut compilation = self.findings(&reader, files[0]);
        compilation.is_garbled =
            !compilation.is_sound && (depth == Depth::Syntax || self.is_garbled(wanted));
        let name = wanted.outline().path.given_name();
        let is_it = |compiled: &Compiled| match (compiled, wanted.outline().object) {
            (Compiled::Form(form), Object::Form) => form.name == name,
            (Compiled::Request(request), Object::Request) => request.name() == name,
            (Compiled::Library(library), Object::Library) => library.name == name,
            _ => false,
        };
        let own = definitions.into_iter().filter(|(file, _)| *file == files[0]);
        compilation.compiled = own.map(|(_, compiled)| compiled).find(is_it);
        compilation
    }

    /// Of the file `own`, and all that it uses.
    pub(super) fn findings(&self, reader: &Reader, own: FileId) -> Compilation {
        let used = reader.with_used(vec![own]);
        let mut compilation = Compilation {
            diagnostics: Vec::new(),
            is_sound: true,
            is_garbled: false,
            compiled: None,
            files: Vec::new(),
        };
        for file in used {
            for (severity, text) in reader.listed(file) {
                compilation.is_sound &= severity != Severity::Error;
                let is_detail = text.starts_with("%RDU-I-");
                if severity > Severity::Information || is_detail || file == own {
                    compilation.diagnostics.push((text, is_detail));
                }
            }
            let path = reader.path(file);
            let inside = path.strip_prefix(&self.top).unwrap_or(path);
            compilation.files.push((shown(inside), reader.text(file).into()));
        }
        compilation
    }

    fn is_garbled(&self, wanted: &Found) -> bool {
        !self.compile(wanted, Depth::Syntax).is_sound
    }

    /// `wanted`, whose file comes first, and whatever has a name that it leads to.
    pub(super) fn with_mentioned(
        &self,
        wanted: &Found,
        follows: impl Fn(Object) -> bool,
    ) -> Vec<Chosen> {
        let own = &wanted.source;
        // Its own file may be about to take the place of the one that is known.
        let named = |name: &Name| {
            let others = self.sources.named(name).into_iter();
            Vec::from_iter(others.filter(|it| it.source.path != own.path).chain(own.named(name)))
        };
        let mut chosen: BTreeMap<(bool, PathBuf), Chosen> = BTreeMap::new();
        let (mut waiting, mut asked) = (vec![wanted.clone()], HashSet::new());
        let mut likely = Vec::new();
        while let Some(found) = waiting.pop() {
            let (path, outline) = (&found.source.path, found.outline());
            let entry = chosen.entry((*path != own.path, path.clone()));
            let (_, places) = entry.or_insert_with(|| (found.source.clone(), BTreeSet::new()));
            let is_record = outline.object == Object::Record;
            if !places.insert(if is_record { 0 } else { found.place }) {
                continue;
            }
            let is_new = |it: &&Name| follows(it.0) && asked.insert((*it).clone());
            for mention in outline.mentions.iter().filter(is_new) {
                let all = named(mention);
                if all.is_empty() && !is_record && likely.len() <= 10 {
                    likely.push(self.likely(mention.0, &mention.1));
                }
                waiting.extend(all);
            }
        }
        // A near miss comes too, so that the compiler can suggest it.
        for found in likely.iter().flatten().filter(|it| it.source.path != own.path) {
            let entry = chosen.entry((true, found.source.path.clone()));
            entry.or_insert_with(|| (found.source.clone(), BTreeSet::from([found.place])));
        }
        chosen.into_values().collect()
    }
}

/// The text with only these definitions in it, each on the lines where it was.
pub(super) fn only(source: &Source, places: &BTreeSet<usize>) -> String {
    let ranges = Vec::from_iter(places.iter().map(|at| source.definitions[*at].whole.clone()));
    if places.len() == source.definitions.len() || ranges.contains(&(0..source.text.len())) {
        return source.text.clone();
    }
    let (mut text, mut at) = (String::new(), 0);
    for range in ranges {
        let start = range.start.max(at);
        text.extend(source.text[at..start].matches('\n'));
        at = range.end.max(start);
        text += &source.text[start..at];
    }
    text
}
