//! The definitions that are known, and how one is found.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::definition::{File, is_valid_name, seven_bit_form};
use crate::{Definition, DefinitionError, terminfo};

/// Every file in `terminals/` as its name and its text, listed by the build script.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/terminals.rs"));

const DEEPEST: usize = 64;
const CACHED: usize = 64;

type Definitions = BTreeMap<String, Arc<Definition>>;

static BUILT_IN: LazyLock<Definitions> = LazyLock::new(|| {
    resolve(FILES.iter().copied(), &Definitions::new()).expect("built-in definitions are valid")
});

#[derive(Debug)]
pub struct Catalog {
    site: Definitions,
    /// The site's and the built-in definitions that they do not replace.
    all: Definitions,
    /// The latest answers from terminfo, refusals included.
    system: Mutex<VecDeque<(String, Option<Arc<Definition>>)>>,
}

impl Catalog {
    pub fn built_in() -> Catalog {
        Catalog::over_built_in(Definitions::new())
    }

    /// Adds a site's files, each given as its name and its text. They may inherit from built-in
    /// definitions and from each other, and may replace a built-in one.
    pub fn with_site(files: &[(String, String)]) -> Result<Catalog, Vec<DefinitionError>> {
        // TOML does not take a lone CR for the end of a line.
        let texts: Vec<_> =
            files.iter().map(|(_, text)| text.replace("\r\n", "\n").replace('\r', "\n")).collect();
        let files = files.iter().zip(&texts).map(|((path, _), text)| (&path[..], &text[..]));
        resolve(files, &BUILT_IN).map(Catalog::over_built_in)
    }

    fn over_built_in(site: Definitions) -> Catalog {
        let all = BUILT_IN.clone().into_iter().chain(site.clone()).collect();
        Catalog { site, all, system: Mutex::default() }
    }

    /// The built-in and the site's definitions, in order of name.
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> {
        self.all.values()
    }

    /// Finds a name or an alias in any letter case, or else asks the system's terminfo.
    pub fn find(&self, name: &str) -> Option<Arc<Definition>> {
        let name = name.trim();
        if !is_valid_name(name) {
            return None;
        }
        let folded = name.to_ascii_lowercase();
        (self.all.get(&folded).cloned())
            .or_else(|| self.best_match(folded.as_bytes(), |found| &found.identity.aliases))
            .or_else(|| self.find_in_system(name))
    }

    /// The definition for a terminal of which nothing is known.
    pub fn fallback(&self) -> Arc<Definition> {
        let marked = self.site.values().chain(BUILT_IN.values()).find(|d| d.identity.fallback);
        let name = marked.expect("a built-in definition is the fallback").name();
        Arc::clone(&self.all[name])
    }

    /// The definition that answers DA or DECID with `reply`.
    pub(crate) fn identify(&self, reply: &[u8]) -> Option<Arc<Definition>> {
        let find = |reply: &[u8]| self.best_match(reply, |found| &found.identity.replies);
        find(reply).or_else(|| find(&seven_bit_form(reply)))
    }

    /// The pattern that spells out most of `text` wins, and the site's wins a tie.
    fn best_match<P: AsRef<[u8]>>(
        &self,
        text: &[u8],
        patterns: impl Fn(&Definition) -> &Vec<P>,
    ) -> Option<Arc<Definition>> {
        let matching = self.all.values().flat_map(|definition| {
            let patterns = patterns(definition).iter().map(AsRef::as_ref);
            patterns.filter(|pattern| matches(pattern, text)).map(move |p| (p, definition))
        });
        let best = matching.max_by_key(|(pattern, definition)| {
            let spelled = pattern.iter().filter(|byte| **byte != b'*').count();
            (spelled, self.site.contains_key(definition.name()))
        });
        best.map(|(_, definition)| Arc::clone(definition))
    }

    fn find_in_system(&self, name: &str) -> Option<Arc<Definition>> {
        let mut cache = self.system.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, found)) = cache.iter().find(|(known, _)| known == name) {
            return found.clone();
        }
        let found = terminfo::load(name, &self.fallback()).map(Arc::new);
        cache.truncate(CACHED - 1);
        cache.push_front((name.into(), found.clone()));
        found
    }
}

/// Whether `text` fits `pattern`, in which `*` stands for any bytes.
fn matches(pattern: &[u8], text: &[u8]) -> bool {
    let mut pieces = pattern.split(|byte| *byte == b'*');
    let Some(rest) = text.strip_prefix(pieces.next().unwrap_or_default()) else { return false };
    let Some(last) = pieces.next_back() else { return rest.is_empty() };
    let rest = pieces.filter(|piece| !piece.is_empty()).try_fold(rest, |rest, piece| {
        let at = rest.windows(piece.len()).position(|window| window == piece)?;
        Some(&rest[at + piece.len()..])
    });
    rest.is_some_and(|rest| rest.ends_with(last))
}

/// Resolves `files`, parents first. They may also inherit from `base`.
fn resolve<'a>(
    files: impl Iterator<Item = (&'a str, &'a str)>,
    base: &Definitions,
) -> Result<Definitions, Vec<DefinitionError>> {
    let mut errors = Vec::new();
    let files: Vec<_> =
        files.filter_map(|(path, text)| File::open(path, text, &mut errors)).collect();
    let mut paths = BTreeMap::new();
    for file in files.iter().filter(|file| !file.name.is_empty()) {
        if let Some(other) = paths.insert(file.name.as_str(), file.path()) {
            let problem = format!("{} is also defined in {other}; rename one", file.name);
            errors.push(file.error_at("name", problem));
        }
    }

    let empty = Arc::new(Definition::empty());
    let mut done = Definitions::new();
    let mut fallback = None;
    let mut waiting: Vec<_> = files.iter().collect();
    for _ in 0..DEEPEST {
        let parent_of = |file: &File| match &file.parent {
            None => Some(&empty),
            Some(name) if *name != file.name && paths.contains_key(name.as_str()) => done.get(name),
            Some(name) => base.get(name),
        };
        let mut generation = Vec::new();
        waiting.retain(|file| {
            let Some(parent) = parent_of(file) else { return true };
            let replaced = base.get(&file.name).map(|replaced| replaced.identity.clone());
            let definition = file.resolve(parent, replaced.unwrap_or_default(), &mut errors);
            file.check(&definition, &mut errors);
            if definition.identity.fallback
                && let Some(other) = fallback.replace(file.path())
            {
                let problem = format!("fallback: {other} is the fallback too; keep one");
                errors.push(file.error_at("fallback", problem));
            }
            generation.push((file.name.clone(), Arc::new(definition)));
            false
        });
        done.extend(generation);
    }

    for file in waiting {
        let parent = file.parent.as_deref().unwrap_or_default();
        let problem = if paths.contains_key(parent) {
            format!("inherits: the chain from {parent} is broken, circular or over {DEEPEST} long")
        } else {
            format!("inherits: no definition is named {parent}; `goldkey terminals` lists them")
        };
        errors.push(file.error_at("inherits", problem));
        file.resolve(&empty, Default::default(), &mut errors);
    }
    errors.sort();
    if errors.is_empty() { Ok(done) } else { Err(errors) }
}
