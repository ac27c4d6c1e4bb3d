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
mod keys;
mod line_test;
mod messages;
mod new;
mod operator;
mod request;
mod run;
mod serve;
mod shell_help;
pub mod task;
mod terminals;
mod user;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::time::Duration;

use tokio::runtime::Builder;

pub use line_test::LineTestError;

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

/// Writes a result. A reader that has had enough, as `head` has, is no error.
fn print(text: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.map_err(Error::io("write to standard output")),
    }
}

fn local_time(time: jiff::Timestamp) -> String {
    time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%F %T").to_string()
}

/// Columns, two blanks apart. No cell reaches the terminal with a control in it.
fn table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> String {
    use goldkey_termdb::text::width;
    let rows: Vec<_> =
        rows.into_iter().map(|row| row.map(|cell| cell.replace(char::is_control, "?"))).collect();
    let widths: [usize; N] =
        std::array::from_fn(|n| rows.iter().map(|row| width(&row[n])).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, room)| format!("{cell}{}", " ".repeat(room + 2 - width(cell))));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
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
