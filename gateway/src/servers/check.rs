//! What `goldkey check` can tell of the `[servers]` tables without starting anything.

use std::path::Path;

use goldkey_engine::acms::model::ServerKind;
use goldkey_engine::application::Application;
use goldkey_engine::message::Catalog;
use goldkey_engine::source::{closest, stem};

use super::recipe::procedures;
use super::sql;
use crate::config::{Config, ServerProgram};
use crate::program::find_program;

pub fn check(application: &Application, folder: &Path, config: &Config) -> Vec<String> {
    // Further message files may have further symbols.
    let messages = Catalog::default().with(application.messages().own().to_vec());
    let messages = config.messages.is_empty().then_some(&messages);
    let groups = application.acms().applications.iter().flat_map(|application| &application.groups);
    let has_table = |name: &str| config.servers.keys().any(|it| it.eq_ignore_ascii_case(name));
    let servers = Vec::from_iter(groups.flat_map(|group| &group.servers).filter_map(|server| {
        let ServerKind::Procedure(image) = &server.kind else { return None };
        let by_image = stem(&image.image);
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
                let (_, script) = sql::Settings::read(database, &path)?;
                let mut needed = users.iter().flat_map(|(_, image)| procedures(image));
                needed.try_for_each(|name| check_procedure(&script, name, &path, messages))
            }
        }
    };
    let faults = config.servers.iter().filter_map(|(name, table)| {
        let fault = check(name.to_uppercase(), table.within(&config.folder).program).err()?;
        Some(format!("[servers.{name}]: {fault}"))
    });
    faults.collect()
}

/// A misspelt status would otherwise be found only on the rare day that it is returned.
fn check_procedure(
    script: &sql::Script,
    name: &str,
    path: &Path,
    messages: Option<&Catalog>,
) -> Result<(), String> {
    let path = path.display();
    let statuses =
        script.statuses(name).ok_or_else(|| format!("{path} has no procedure {name}"))?;
    let Some(messages) = messages else { return Ok(()) };
    statuses.into_iter().try_for_each(|(line, status)| {
        let resolved = messages.resolve(status);
        resolved.map(drop).map_err(|why| format!("{path}:{line}: {}", messages.sentence(&why)))
    })
}
