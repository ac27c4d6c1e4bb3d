//! What each command does.

pub mod acms;
#[path = "../../../fixtures/area/area.rs"]
mod area;
mod attach;
mod check;
pub mod cluster;
mod dcl;
mod demo;
pub mod drive;
mod emulate;
mod json_files;
mod keys;
mod line_test;
mod messages;
mod new;
mod operator;
mod planning;
mod printing;
mod request;
mod run;
mod serve;
mod shell_help;
pub mod task;
mod terminals;
mod user;

use std::path::PathBuf;
use std::time::Duration;

use tokio::runtime::Builder;

pub use line_test::LineTestError;

use self::printing::{local_time, print, table};
use crate::cli::{Cli, Command, TerminalsCommand};
use crate::error::Error;

pub fn run(Cli { state, command }: Cli) -> Result<(), Error> {
    let state = || state.map_or_else(default_state, Ok);
    match command {
        Command::Demo { sign_in, options } => demo::demo(sign_in, options, &state()?),
        Command::Dcl { app, words } => dcl::dcl(app.as_deref(), &words, &state()?),
        Command::Rdu(options) => dcl::utility("RDU", &options, &state()?),
        Command::Adu(options) => dcl::utility("ADU", &options, &state()?),
        Command::Fdu(options) => dcl::utility("FDU", &options, &state()?),
        Command::Serve { app, request, menu, host, dcl, options } => {
            serve::serve(&app, serve::Wanted { request, menu, host, dcl }, options, &state()?)
        }
        Command::Request { app, name, records, output } => {
            request::request(&app, &name, records.as_deref(), output.as_deref(), &state()?)
        }
        Command::Task(arguments) => task::task(arguments, &state()?),
        Command::Acms(command) => acms::acms(command, &state()?),
        Command::Run(options) => run::run(options, &state()?),
        Command::Attach(options) => attach::attach(options, &state()?),
        Command::Export { language, format, file } => check::export(&file, language, format),
        Command::SqlServer => {
            crate::servers::sql::serve().map_err(|why| Error::Usage(why.to_string()))
        }
        Command::AreaExample => Ok(area::run()?),
        Command::New { dir } => new::new(&dir),
        Command::Check { syntax_only, paths } => {
            check::check(&paths, syntax_only, state().ok().as_deref())
        }
        Command::Inspect { file, command: None } => check::inspect(&file),
        Command::Inspect { file, command: Some(line) } => dcl::inspect(&file, &line),
        Command::Broadcast { bell, user, text } => {
            operator::broadcast(&text, bell, user, &state()?)
        }
        Command::Disconnect { session, user, gateway } => {
            operator::disconnect(session, user, gateway, &state()?)
        }
        Command::Cluster(command) => cluster::cluster(command, &state()?),
        Command::Reload => operator::reload(&state()?),
        Command::Sessions { json } => operator::sessions(json, &state()?),
        Command::Drive(arguments) => drive::drive(*arguments, &state()?),
        Command::Terminals { name: Some(name), import: Some(_) } => {
            Err(Error::Usage(format!("to import it as {name:?}, give --name after `import`")))
        }
        Command::Terminals { import: Some(TerminalsCommand::Import { source, name }), .. } => {
            terminals::import(&source, name.as_deref())
        }
        Command::Terminals { name, import: None } => {
            terminals::terminals(name.as_deref(), &state()?)
        }
        Command::Messages { source, words } => messages::messages(&words, source),
        Command::LineTest { port } => line_test::line_test(port),
        Command::Completions { shell } => shell_help::completions(shell),
        Command::ManualPages { folder } => shell_help::manual_pages(&folder),
        Command::Keys => keys::keys(&state()?),
        Command::Emulate(options) => emulate::emulate(options, &state()?),
        Command::User(command) => user::user(command, &state()?),
    }
}

/// By the XDG Base Directory Specification, which has a relative path ignored.
fn default_state() -> Result<PathBuf, Error> {
    let given =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let base = given.or_else(|| Some(std::env::home_dir()?.join(".local/state")));
    let base =
        base.ok_or_else(|| Error::Usage("there is no home folder; give --state DIR".into()))?;
    Ok(base.join("goldkey"))
}

fn block_on<T>(
    mut builder: Builder,
    work: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    let runtime = builder.enable_all().build().map_err(Error::io("start"))?;
    let result = runtime.block_on(work);
    // A port that is stuck in close must not keep the process.
    runtime.shutdown_timeout(Duration::from_secs(1));
    result
}
