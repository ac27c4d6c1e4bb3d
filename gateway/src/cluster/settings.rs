//! `cluster.toml`. It is in the state folder, so that every command finds the same users.

use std::io::ErrorKind;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::ClusterError;

const FILE: &str = "cluster.toml";
const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    version: Option<u32>,
    postgres: String,
}

/// The connection string, if this machine is one of several.
pub fn read(state: &Path) -> Result<Option<String>, ClusterError> {
    let path = state.join(FILE);
    let wrong = |problem| ClusterError::Settings { path: path.clone(), problem };
    match std::fs::read_to_string(&path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(wrong(error.to_string())),
        Ok(text) => parse(&text).map(Some).map_err(wrong),
    }
}

fn parse(text: &str) -> Result<String, String> {
    // The parser's own report would quote the line, which may hold a password.
    let table: toml::Table = toml::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|it| it.message().to_owned())?;
    match table.get("version").and_then(toml::Value::as_integer) {
        Some(other) if other != i64::from(VERSION) => {
            Err(format!("it is version {other}, and this Goldkey reads version {VERSION}"))
        }
        _ => Ok(table.try_into::<Settings>().map_err(|it| it.message().to_owned())?.postgres),
    }
}

pub fn write(state: &Path, place: &str) -> Result<(), ClusterError> {
    let wrong = |problem| ClusterError::Settings { path: state.join(FILE), problem };
    let settings = Settings { version: Some(VERSION), postgres: place.into() };
    let text = toml::to_string(&settings).map_err(|it| wrong(it.to_string()))?;
    Ok(goldkey_lines::write_private(state, FILE, &text)?)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn a_file_is_read_as_editors_save_it_and_no_fault_quotes_the_password() {
        assert_eq!(parse("\u{feff}postgres = 'host=db'\r\n").unwrap(), "host=db");
        for (text, fault) in [
            ("", "missing field `postgres`"),
            ("version = 2\nother = 1", "version 2"),
            ("postgress = 'password=sesame'", "unknown field"),
            ("postgres = host=db password=sesame", ""),
        ] {
            let said = parse(text).unwrap_err();
            assert!(said.contains(fault) && !said.contains("sesame"), "{said}");
        }
    }
}
