//! Lists `terminals/*.toml` for the catalog, so that a new terminal needs no code.

use std::path::Path;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=terminals");
    let mut entries = Vec::new();
    for entry in fs::read_dir("terminals")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".toml") && !name.starts_with('.') {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/terminals/\", {name:?})");
            entries.push(format!("({name:?}, include_str!({path}))"));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("terminals.rs");
    Ok(fs::write(list, format!("&[{}]", entries.join(",\n")))?)
}
