//! The command line, for whoever runs `goldkey dcl` and for served users.

mod captivity;
mod confined;
mod disk;
mod form_editor;
mod tools;
mod visit;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use goldkey_engine::application::Application;
use goldkey_engine::command::{Action, Parse, Table};
use goldkey_engine::dcl::{FileSystem, builtins};
use goldkey_engine::help::Help;

use self::captivity::Captivity;
use self::disk::Disk;
use crate::config::Config;
use crate::program::{NotRunnable, Program};

#[derive(Debug, thiserror::Error)]
pub enum DclError {
    #[error("[dcl] commands: the application has no .cld file or module {0:?}")]
    NoTable(String),
    #[error("[dcl] built-in: {0:?} is not one of {verbs}", verbs = Vec::from_iter(builtins::table().names()).join(", "))]
    NotBuiltIn(String),
    #[error("[dcl] two of the application's .cld files define {0}; choose with `commands`")]
    DefinedTwice(String),
    #[error("[dcl] the program for {0}: {1}")]
    Image(String, NotRunnable),
    #[error("[dcl] {0} has two programs; keep one")]
    MappedTwice(String),
    #[error("[dcl.logicals] {0:?} is not a name of letters, digits, $ and _")]
    Logical(String),
    #[error("[dcl.logicals] {name} would let users read the state folder, {}", state.display())]
    Exposes { name: String, state: PathBuf },
    #[error(
        "[dcl] home: users would write in {}, and Goldkey trusts {}; put it elsewhere, as in \
         \"../homes/{{user}}\"", home.display(), trusted.display()
    )]
    Home { home: PathBuf, trusted: PathBuf },
}

/// What all of a site's command lines share.
pub struct CommandLine {
    verbs: Table,
    prompt: Option<String>,
    help: Help,
    /// By the name of an image, a routine or a module, in upper case.
    programs: BTreeMap<String, Mapped>,
    reach: Reach,
    is_editing: AtomicBool,
}

struct Mapped {
    program: Program,
    is_script: bool,
}

enum Reach {
    /// With the application's folder.
    Own(FileSystem, PathBuf),
    Captive(Captivity),
}

impl CommandLine {
    /// With the files of whoever started Goldkey.
    pub fn own(
        application: impl Into<Arc<Application>>,
        folder: &Path,
        config: &Config,
    ) -> Result<CommandLine, DclError> {
        let top = folder.strip_prefix(".").unwrap_or(folder).components().collect();
        CommandLine::new(application, folder, config, Reach::Own(own_files(config), top))
    }

    pub fn captive(
        application: impl Into<Arc<Application>>,
        folder: &Path,
        config: &Config,
        state: &Path,
    ) -> Result<CommandLine, DclError> {
        let mut line = CommandLine::own(application, folder, config)?;
        line.reach = Reach::Captive(Captivity::new(config, folder, state)?);
        if let Some(allowed) = &config.dcl.built_in {
            let is_allowed = |name: &str| {
                name == "LOGOUT" || allowed.iter().any(|it| it.eq_ignore_ascii_case(name))
            };
            for name in builtins::table().names().filter(|name| !is_allowed(name)) {
                if line.verbs.origin(name) == builtins::table().origin(name) {
                    line.verbs.remove(name);
                }
            }
        }
        Ok(line)
    }

    fn new(
        application: impl Into<Arc<Application>>,
        folder: &Path,
        config: &Config,
        reach: Reach,
    ) -> Result<CommandLine, DclError> {
        let (settings, application) = (&config.dcl, application.into());
        let mut verbs = builtins::table().clone();
        let is_unknown = |name: &&String| verbs.origin(&name.to_uppercase()).is_none();
        if let Some(name) = settings.built_in.iter().flatten().find(is_unknown) {
            return Err(DclError::NotBuiltIn(name.clone()));
        }
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '$' || c == '_';
        if let Some(name) =
            settings.logicals.keys().find(|it| it.is_empty() || !it.chars().all(in_name))
        {
            return Err(DclError::Logical(name.clone()));
        }
        verbs.add(&site_verbs(&application, settings.commands.as_deref())?);
        let mut programs = BTreeMap::new();
        for (mapping, is_script) in [(&settings.images, false), (&settings.scripts, true)] {
            for (name, words) in mapping {
                let program = Program::new(words, folder, application.clone());
                let program = program.map_err(|why| DclError::Image(name.clone(), why))?;
                if programs.insert(name.to_uppercase(), Mapped { program, is_script }).is_some() {
                    return Err(DclError::MappedTwice(name.clone()));
                }
            }
        }
        Ok(CommandLine {
            verbs,
            prompt: settings.prompt.clone(),
            help: application.help(),
            programs,
            reach,
            is_editing: AtomicBool::new(false),
        })
    }

    /// Whether the user's text editor is running.
    pub fn is_editing(&self) -> bool {
        self.is_editing.load(Ordering::Relaxed)
    }

    pub async fn all_ended(&self) {
        for Mapped { program, .. } in self.programs.values() {
            program.all_ended().await;
        }
    }

    /// The error is the name that the site would have to map.
    fn program<'p>(&self, parse: &'p Parse) -> Result<&Mapped, &'p str> {
        let (name, other) = match &parse.command.action {
            Action::Routine(routine) => (routine.as_str(), parse.module()),
            Action::Image(image) => {
                let file = image.rsplit([':', ']', '>', '/']).next().unwrap_or(image);
                (file.split('.').next().unwrap_or(file), None)
            }
        };
        let mut names = [name].into_iter().chain(other);
        names.find_map(|name| self.programs.get(&name.to_uppercase())).ok_or(name)
    }
}

/// All that Linux lets Goldkey reach, with the site's logical names.
pub fn own_files(config: &Config) -> FileSystem {
    let translation = |path: &PathBuf| {
        let path = config.folder.join(path);
        let path = if path.is_dir() { path.join("") } else { path };
        path.to_string_lossy().trim_start_matches("./").to_owned()
    };
    let logicals = config.dcl.logicals.iter();
    let logicals = logicals.map(|(name, path)| (name.to_uppercase(), translation(path)));
    let files = FileSystem::new(Arc::new(Disk::default()));
    files.with_logicals(Arc::new(logicals.collect()))
}

/// A file with ROUTINE clauses is some program's own table, unless the site lists it.
fn site_verbs(application: &Application, listed: Option<&[String]>) -> Result<Table, DclError> {
    let mut verbs = Table::default();
    for name in listed.unwrap_or_default() {
        verbs.add(application.command_table(name).ok_or_else(|| DclError::NoTable(name.clone()))?);
    }
    for table in application.command_tables().filter(|it| listed.is_none() && !it.has_routines()) {
        if let Some(name) = table.names().find(|name| verbs.origin(name).is_some()) {
            return Err(DclError::DefinedTwice(name.into()));
        }
        verbs.add(table);
    }
    Ok(verbs)
}
