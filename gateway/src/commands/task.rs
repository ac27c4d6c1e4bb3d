//! `goldkey task`: one task, with JSON for its workspaces and no terminal.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use goldkey_engine::acms::model::{Application, Definitions, TaskEntry};
use goldkey_engine::acms::run::{Masters, Outcome};
use goldkey_engine::record::{Record, RecordData};
use goldkey_lines::{Identity, LineKind, local};
use serde_json::{Map, Value, json};
use tokio::runtime::Builder;

use super::block_on;
use super::json_files::{Output, read_json};
use crate::acms::{AcmsError, Start, System, Visitor, status_name};
use crate::error::Error;
use crate::log;
use crate::records::{self, RecordsError};
use crate::registry::Registry;
use crate::servers::Surroundings;
use crate::session::Console;
use crate::signals::told_to_stop;
use crate::site::{Loader, Site};

#[derive(clap::Args)]
pub struct Arguments {
    /// The application's folder
    app: PathBuf,
    /// The task
    name: String,
    /// The ACMS application, if more than one has such a task
    #[arg(long, value_name = "NAME")]
    application: Option<String>,
    /// The task's arguments: JSON, as {"WORKSPACE": {"FIELD": value}}; - for standard input
    #[arg(long, value_name = "FILE")]
    workspaces: Option<PathBuf>,
    /// The selection string
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    selection: String,
    /// Run it as this user, with the groups that goldkey.toml gives them
    #[arg(long, value_name = "NAME")]
    user: Option<String>,
    /// Write the result here, not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Show each step on standard error
    #[arg(long)]
    trace: bool,
}

type Declared = Vec<(String, Arc<Record>)>;

pub fn task(arguments: Arguments, state: &Path) -> Result<(), Error> {
    let (folder, config, site) = Loader::load(&arguments.app, None, state)?;
    let folder = Arc::new(folder);
    let (application, entry) = find(folder.acms(), &arguments)?;
    let declared: Declared = (entry.task.arguments.iter())
        .map(|argument| &entry.task.workspaces[argument.workspace])
        .map(|workspace| (workspace.name.clone(), workspace.record.clone()))
        .collect();
    let given =
        arguments.workspaces.as_ref().map(|path| read(entry, &declared, path)).transpose()?;
    let output = Output::checked(arguments.output.as_deref())?;
    let identity = arguments.user.clone().map_or_else(local::identity, Identity::User);

    let around = Surroundings::new(folder.clone(), &arguments.app, &config, state)?;
    let system = System::new(around, None, &config, state)?;
    if arguments.trace {
        system.trace.show_here();
    }
    let _log = log::start_for_faults();
    let outcome = block_on(Builder::new_current_thread(), async {
        system.start_sparingly(&application.name).await?;
        let names = (&*application.name, &*entry.name);
        let given = given.unwrap_or_default();
        let outcome = run(&system, &site, identity, names, &arguments.selection, given).await;
        system.stop().await;
        if let Some(cluster) = system.cluster() {
            cluster.leave().await;
        }
        outcome
    })?;

    let mut workspaces = Map::new();
    for ((name, record), data) in declared.iter().zip(&outcome.arguments) {
        let Some(data) = data else { continue };
        workspaces.insert(name.clone(), data.to_json(record).map_err(RecordsError::from)?);
    }
    let result = json!({
        "task": entry.name,
        "status": status_name(outcome.status, site.languages.usual()),
        "code": outcome.status.value(),
        "message": outcome.text,
        "workspaces": workspaces,
    });
    output.write(&result)?;
    match outcome.status.is_success() {
        true => Ok(()),
        false => Err(AcmsError::Refused(outcome.text.replace(char::is_control, " ")).into()),
    }
}

async fn run(
    system: &System,
    site: &Site,
    identity: Identity,
    names: (&str, &str),
    selection: &str,
    given: Vec<Option<RecordData>>,
) -> Result<Outcome, Error> {
    let (registry, stop) = (Arc::new(Registry::default()), told_to_stop()?);
    let (place, mailbox) = registry.enter(LineKind::Local, String::new());
    place.set_identity(identity);
    tokio::spawn(async move {
        stop.await;
        registry.stop();
    });
    let console = &mut Console::plain(site, mailbox).await;
    let mut visitor = Visitor {
        console,
        listing: place.listing(),
        site,
        masters: Masters::default(),
        place: Default::default(),
        repeating: None,
    };
    let outcome = system
        .run_task(&mut visitor, names, Start::Selected { text: selection, arguments: given })
        .await?;
    Ok(outcome.map_err(|why| AcmsError::Refused(site.languages.usual().sentence(&why)))?)
}

fn find<'a>(
    definitions: &'a Definitions,
    Arguments { application, name, .. }: &Arguments,
) -> Result<(&'a Application, &'a TaskEntry), Error> {
    let mut among = Vec::from_iter(&definitions.applications);
    if let Some(name) = application {
        let known = definitions.applications.iter().map(|it| &it.name);
        let unknown = || AcmsError::unknown("application", name, known);
        among = vec![definitions.application(name).ok_or_else(unknown)?];
    }
    let found = among.iter().filter_map(|&it| Some((&**it, it.task(it.find_task(name)?))));
    match Vec::from_iter(found)[..] {
        [only] => Ok(only),
        [] if among.is_empty() => {
            Err(AcmsError::Refused("the folder has no application definition (.adf)".into()).into())
        }
        [] => {
            let known = among.iter().flat_map(|it| it.tasks()).map(|(_, entry)| &entry.name);
            Err(AcmsError::unknown("task", name, known).into())
        }
        [(one, _), (other, _), ..] => Err(Error::Usage(format!(
            "both {} and {} have that task; give --application",
            one.name, other.name
        ))),
    }
}

/// The file holds the workspaces, or a whole result from an earlier run.
fn read(
    entry: &TaskEntry,
    declared: &Declared,
    path: &Path,
) -> Result<Vec<Option<RecordData>>, Error> {
    let json = read_json(path)?;
    let given: &Value =
        json.get("workspaces").filter(|_| json["status"].is_string()).unwrap_or(&json);
    records::named(&format!("task {}", entry.name), "argument", declared, given)
        .map_err(|cause| Error::RecordsFile { path: path.into(), cause })
}
