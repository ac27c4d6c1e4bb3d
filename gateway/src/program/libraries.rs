//! Finds the request library that a program names: a built file, or else its definition.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use goldkey_engine::application::{Application, RequestLibrary};
use goldkey_engine::library::{FormatError, MAX_LIBRARY_BYTES};
use goldkey_engine::source::FileName;
use serde_json::{Map, Value, json};

use super::protocol::Refused;
use crate::locking::lock;

const MOST_OPEN: usize = 1024;

/// What each file last held, so that sessions share one compiled copy.
static BUILT: Mutex<BTreeMap<PathBuf, (Vec<u8>, RequestLibrary)>> = Mutex::new(BTreeMap::new());

/// Those that one program has open, by the names that it opened them under.
#[derive(Clone, Default)]
pub struct Libraries(HashMap<String, RequestLibrary>);

impl Libraries {
    pub async fn open(
        &mut self,
        spec: String,
        folder: &Path,
        application: &Application,
    ) -> Result<Value, Refused> {
        self.0.remove(&spec);
        if self.0.len() == MOST_OPEN {
            return Err(Refused::new("INSVIRMEM", format!("{MOST_OPEN} libraries are open")));
        }
        let library = load(&spec, folder, application).await?;
        Ok(self.add(spec, library))
    }

    /// Gives the reply to `open_library`.
    pub fn add(&mut self, spec: String, library: RequestLibrary) -> Value {
        describe(self.0.entry(spec).or_insert(library))
    }

    pub fn get(&self, spec: &str) -> Result<&RequestLibrary, Refused> {
        self.0.get(spec).ok_or_else(|| Refused::new("INVRLBID", format!("{spec:?} is not open")))
    }
}

async fn load(
    spec: &str,
    folder: &Path,
    application: &Application,
) -> Result<RequestLibrary, Refused> {
    let (name, within) = (spec.trim().to_owned(), folder.to_owned());
    let built = tokio::task::spawn_blocking(move || Some(read(&find(&name, &within)?))).await;
    let missing = || {
        let why = format!(
            "{spec:?} is neither an .RLB file in {} nor one library of the application there",
            std::path::absolute(folder).as_deref().unwrap_or(folder).display()
        );
        Refused::new("ERROPNRLB", why)
    };
    match built.map_err(|error| Refused::new("BUGCHECK", error))? {
        Some(built) => built,
        None => application.library(spec).cloned().ok_or_else(missing),
    }
}

/// A Linux path as it stands; a VMS name without its device and directory, in any letter case.
fn find(spec: &str, folder: &Path) -> Option<PathBuf> {
    let name = if spec.contains('/') { spec } else { spec.rsplit([':', ']', '>']).next()? };
    let path = folder.join(name);
    let wanted = FileName::of(&path);
    let kind = if wanted.kind.is_empty() { "RLB" } else { &wanted.kind };
    if !wanted.kind.is_empty() && path.is_file() {
        return Some(path);
    }
    let paths = path.parent()?.read_dir().ok()?.flatten().map(|entry| entry.path());
    let is_wanted = |name: FileName| name.stem == wanted.stem && name.kind == kind;
    let found = paths.filter(|path| is_wanted(FileName::of(path)) && path.is_file());
    found.max_by_key(|path| path.metadata().and_then(|it| it.modified()).ok())
}

fn read(path: &Path) -> Result<RequestLibrary, Refused> {
    let refused = |status, why: &dyn std::fmt::Display| {
        Refused::new(status, format!("cannot open {}: {why}", path.display()))
    };
    let mut bytes = Vec::new();
    let read = File::open(path)
        .and_then(|file| file.take(MAX_LIBRARY_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error: io::Error| refused("ERROPNRLB", &error))?;
    let mut built = lock(&BUILT);
    if let Some((_, library)) = built.get(path).filter(|(known, _)| *known == bytes) {
        return Ok(library.clone());
    }
    let library = RequestLibrary::from_bytes(&bytes).map_err(|error| match error {
        FormatError::Version(_) | FormatError::UnknownKind | FormatError::Foreign(_) => {
            refused("RLBOBS", &error)
        }
        _ => refused("ERROPNRLB", &error),
    })?;
    built.insert(path.into(), (bytes, library.clone()));
    Ok(library)
}

/// Each request's records, in order: a caller that has only their addresses needs their sizes.
fn describe(library: &RequestLibrary) -> Value {
    let requests = library.request_names().filter_map(|name| {
        let records = library.request(name).ok()?.records().iter();
        let records = records.map(|(name, record)| json!({"name": name, "size": record.size}));
        Some((name.to_owned(), records.collect()))
    });
    json!({"status": "NORMAL", "requests": Map::from_iter(requests)})
}
