//! `goldkey drive`: scripts and the JSON-lines protocol, over the Rust API's session.

mod arguments;
mod conditions;
mod protocol;
mod run;
mod script;
mod words;

use std::io::stdin;
use std::path::{Path, PathBuf};

use goldkey_client::drive::{self, ErrorKind, Options};
use goldkey_engine::source::read_text;
use goldkey_termdb::Catalog;

pub use arguments::Arguments;

use crate::config::UnknownTerminal;
use crate::error::Error;
use crate::site::{Site, read_file};

/// A session's failure, with the step that it came at and the screen.
#[derive(Debug, thiserror::Error)]
#[error("{place}{why}{step}{screen}")]
pub struct Failure {
    place: String,
    why: String,
    step: String,
    screen: String,
}

impl Failure {
    fn new(why: impl ToString) -> Failure {
        let [place, step, screen] = Default::default();
        Failure { place, why: why.to_string(), step, screen }
    }

    fn at(self, script: &str, line: &script::Line) -> Failure {
        let step = line.shown().map(|text| format!("\n    {text}")).unwrap_or_default();
        Failure { place: format!("{script}:{}: ", line.number), step, ..self }
    }
}

impl From<drive::Error> for Failure {
    fn from(error: drive::Error) -> Failure {
        let screen = error.screen().map(|screen| format!("\n{screen}")).unwrap_or_default();
        Failure { screen, ..Failure::new(error) }
    }
}

impl From<drive::Error> for Error {
    fn from(error: drive::Error) -> Error {
        match error.kind() {
            ErrorKind::Target => Error::Usage(error.to_string()),
            _ => Error::Drive(Box::new(error.into())),
        }
    }
}

/// Where a password is kept.
enum Password {
    Written(String),
    Variable(String),
    File(PathBuf),
}

impl Password {
    fn read(&self) -> Result<String, Failure> {
        match self {
            Password::Written(text) => Ok(text.clone()),
            // The name is left out, since `--password-env $NAME` puts the password in its place.
            Password::Variable(name) => std::env::var(name).map_err(|_| {
                Failure::new("the password's variable is not set; give its name, without a $")
            }),
            Password::File(path) => {
                Ok(read_file(path).map_err(Failure::new)?.lines().next().unwrap_or("").into())
            }
        }
    }
}

pub fn drive(arguments: Arguments, state: &Path) -> Result<(), Error> {
    let options = options(&arguments, state);
    let Some(path) = &arguments.script else { return protocol::serve(options, &arguments.target) };
    let (name, text) = if path == Path::new("-") {
        let text = read_text(stdin()).map_err(|cause| Error::Read { path: path.clone(), cause });
        ("standard input".into(), text?)
    } else {
        (path.display().to_string(), read_file(path)?)
    };
    // A pipe has no folder to speak of.
    let folder = path.parent().filter(|_| path.is_file() && !path.starts_with("/dev"));
    let steps = script::parse(&name, &text, folder.unwrap_or(Path::new("")))?;
    let mut session = options?.connect(&arguments.target)?;
    for (line, step) in steps {
        run::step(&mut session, step, arguments.update)
            .map_err(|failure| Box::new(failure.at(&name, &line)))?;
    }
    Ok(session.close()?)
}

fn options(arguments: &Arguments, state: &Path) -> Result<Options, Error> {
    let mut options = Options::new().state(state).timeout(arguments.timeout);
    if let Some(name) = &arguments.terminal {
        let definition = UnknownTerminal::find(&Site::here(state)?.catalog, name)?;
        options = options.terminal(definition.name());
        let source = definition.to_source();
        if Catalog::built_in().find(name).is_none_or(|usual| usual.to_source() != source) {
            options = options.definition(&source);
        }
    }
    if arguments.rows.is_some() || arguments.columns.is_some() {
        options = options.size(arguments.rows.unwrap_or(24), arguments.columns.unwrap_or(80));
    }
    let password = (arguments.password_file.clone().map(Password::File))
        .or(arguments.password_env.clone().map(Password::Variable));
    let password = password.map(|password| password.read()).transpose().map_err(Box::new)?;
    options = password.as_deref().into_iter().fold(options, Options::password);
    options = arguments.charset.as_deref().into_iter().fold(options, Options::charset);
    options = arguments.record.iter().fold(options, Options::record);
    options = arguments.known_hosts.iter().fold(options, Options::known_hosts);
    options = arguments.host_key.iter().map(String::as_str).fold(options, Options::host_key);
    Ok(arguments.identity.iter().fold(options, Options::identity))
}
