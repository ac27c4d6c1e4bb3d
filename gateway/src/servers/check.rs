//! What `goldkey check` can tell of the `[servers]` tables without starting anything.

use std::path::Path;

use goldkey_engine::acms::model::{Definitions, ServerKind};
use goldkey_engine::source::closest;

use super::recipe::{image_name, procedures};
use super::sql;
use crate::config::{Config, ServerProgram};
use crate::program::find_program;

pub fn check(definitions: &Definitions, folder: &Path, config: &Config) -> Vec<String> {
    let groups = definitions.applications.iter().flat_map(|application| &application.groups);
    let has_table = |name: &str| config.servers.keys().any(|it| it.eq_ignore_ascii_case(name));
    let servers = Vec::from_iter(groups.flat_map(|group| &group.servers).filter_map(|server| {
        let ServerKind::Procedure(image) = &server.kind else { return None };
        let by_image = image_name(&image.image);
        let is_by_image = has_table(&by_image) && !has_table(&server.name);
        Some((if is_by_image { by_image } else { server.name.clone() }, image))
    }));
    let check = |name: String, program: ServerProgram| {
        let users = Vec::from_iter(servers.iter().filter(|(key, _)| *key == name));
        if users.is_empty() {
            let likely = closest(&name, servers.iter().map(|(key, _)| key.as_str()));
            let mend = likely.map(|it| format!("; did you mean {it}?")).unwrap_or_default();
            return Err(format!("no procedure server has that name or that image{mend}"));
        }
        match program {
            ServerProgram::Image => Ok(()),
            ServerProgram::Words(words) => {
                find_program(&words[0], folder).map(drop).map_err(|why| why.to_string())
            }
            ServerProgram::Sql { database, procedures: path } => {
                let (_, written) = sql::Settings::read(database, &path)?;
                let mut needed = users.iter().flat_map(|(_, image)| procedures(image));
                let missing = needed.find(|name| !written.contains(name));
                missing
                    .map_or(Ok(()), |it| Err(format!("{} has no procedure {it}", path.display())))
            }
        }
    };
    let faults = config.servers.iter().filter_map(|(name, table)| {
        let fault = check(name.to_uppercase(), table.within(&config.folder).program).err()?;
        Some(format!("[servers.{name}]: {fault}"))
    });
    faults.collect()
}
