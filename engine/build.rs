//! Embeds each `system/*.msg` with its help, and names its messages, so that a misspelt one fails
//! the build. Values and texts come from the message compiler itself, on first use.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=system");
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("system");
    let mut paths: Vec<_> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|kind| kind == "msg"));
    paths.sort();

    let (mut modules, mut files) = (String::new(), String::new());
    for (index, path) in paths.iter().enumerate() {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).ok_or("a nameless file")?;
        let help = path.with_file_name(format!("{stem}_messages.hlp"));
        let help = if help.exists() { format!("include_str!({help:?})") } else { "\"\"".into() };
        writeln!(files, "    File::new({stem:?}, include_str!({path:?}), {help}),")?;
        writeln!(modules, "pub mod {stem} {{\n    use super::Symbol;")?;
        for line in fs::read_to_string(path)?.lines() {
            if line.starts_with(|c: char| c.is_ascii_alphabetic()) {
                let name = line.split([' ', '\t', '/', '<', '"']).next().unwrap_or(line);
                let value = format!("Symbol {{ file: {index}, name: {name:?} }}");
                writeln!(modules, "    pub const {name}: Symbol = {value};")?;
            }
        }
        writeln!(modules, "}}")?;
    }
    let code = format!("{modules}static FILES: [File; {}] = [\n{files}];\n", paths.len());
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("messages.rs"), code)?)
}
