//! Environment variables in place of VMS's logical names.

use std::path::Path;

/// A shell cannot export a name with a `$` in it, so `_` may stand for that.
pub fn value(name: &str) -> Option<String> {
    let name = name.to_uppercase();
    let read = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
    read(&name).or_else(|| read(&name.replace('$', "_")))
}

/// `NAME`, `NAME:` or `FOLDER:FILE`, translated once. Anything else stands as it is.
pub fn translate(spec: &str) -> String {
    let spec = spec.trim_matches([' ', '\0']);
    let (name, file) = spec.split_once(':').unwrap_or((spec, ""));
    match value(name) {
        None => spec.into(),
        Some(value) if file.is_empty() => value,
        Some(folder) => Path::new(&folder).join(file).to_string_lossy().into(),
    }
}
