//! What can be told from a file specification alone, in VMS's form or Linux's.

use std::path::Path;

use super::FileName;

/// What a command calls the text that is typed after it.
pub const INPUT: &str = "SYS$INPUT";

/// The types of the files that people write, and no command can make again.
const SOURCE_TYPES: [&str; 15] = [
    "ADF", "CDO", "CLD", "COM", "DDL", "FLG", "GDF", "HLP", "LDF", "MAR", "MDF", "MSG", "RDF",
    "TDF", "TOML",
];

/// A path as a message gives it.
pub fn shown(path: &Path) -> String {
    path.display().to_string()
}

/// Without its VMS node, device and directory.
pub fn bare(spec: &str) -> &str {
    spec.rsplit([':', ']', '>']).next().unwrap_or(spec)
}

/// The file's name in upper case, without its place, type and version.
pub fn stem(spec: &str) -> String {
    FileName::of(Path::new(bare(spec.trim()))).stem
}

pub fn has_type(spec: &str) -> bool {
    spec.rsplit([']', '>', '/']).next().is_some_and(|file| file.contains('.'))
}

pub fn is_input(spec: &str) -> bool {
    spec.trim_end_matches(':').eq_ignore_ascii_case(INPUT)
}

pub fn is_terminal(spec: &str) -> bool {
    let names = ["SYS$OUTPUT", "SYS$ERROR", "TT", "/dev/stdout"];
    names.iter().any(|name| name.eq_ignore_ascii_case(spec.trim_end_matches(':')))
}

pub fn is_written_by_hand(path: &Path) -> bool {
    SOURCE_TYPES.contains(&&*FileName::of(path).kind)
}
