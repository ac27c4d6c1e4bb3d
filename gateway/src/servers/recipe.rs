//! How one server's processes are made: its definition, joined to what the site has on Linux.

use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use goldkey_engine::acms::model::{Account, PoolSettings, ProcedureServer, Server, ServerKind};
use goldkey_engine::application::Application;
use goldkey_engine::message::system::server;
use goldkey_engine::message::{Catalog, Message};
use goldkey_engine::source::{FileName, stem};
use rustix::process::{Pid, Resource, getrlimit, prlimit};
use serde_json::{Value, json};
use tokio::process::Command;

use super::account::{self, Login};
use super::coordinator::Party;
use super::process::Process;
use super::{Submitter, Surroundings, sql};
use crate::config::{ServerConfig, ServerProgram};
use crate::program::{self, Conversation, Launcher};

/// A file's inode, and when that was last changed.
type Stamp = (u64, i64, i64);

pub struct Recipe {
    pub server: Server,
    pub party: Party,
    /// Whether it is one of Goldkey's own SQL servers.
    pub is_sql: bool,
    pub start: Value,
    /// A DCL server has none.
    launcher: Option<Launcher>,
    /// Its program, its SQL, and any argument that names a file, as they were at the start.
    files: Vec<(PathBuf, Option<Stamp>)>,
    login: Option<Login>,
    directory: PathBuf,
    limit: Duration,
    application: Arc<Application>,
    messages: Arc<Catalog>,
}

impl Recipe {
    pub fn new(
        application: &str,
        server: &Server,
        logicals: &[(String, String)],
        around: &Surroundings,
    ) -> Result<Recipe, Message> {
        let mut recipe = Recipe {
            server: server.clone(),
            party: format!("{application}/{}", server.name).into(),
            is_sql: false,
            start: program::start_of(json!({"application": application, "server": server.name})),
            launcher: None,
            files: Vec::new(),
            login: None,
            directory: around.folder.clone(),
            limit: Duration::MAX,
            application: around.application.clone(),
            messages: around.messages.clone(),
        };
        let unusable = |why: String| server::NOIMAGE.with(&server.name).with(why);
        let ServerKind::Procedure(image) = &server.kind else {
            return around.command_line.clone().map(|_| recipe).map_err(unusable);
        };
        let logicals: Vec<_> = server.logicals.iter().rev().chain(logicals).collect();
        let config = (around.settings.get(&server.name))
            .or_else(|| around.settings.get(&stem(&image.image)));
        let config = config.cloned().unwrap_or_default();
        let words = recipe.words(&config, &image.image, &logicals, around).map_err(unusable)?;
        let launcher = Launcher::new(&words, &around.folder);
        let launcher = launcher.map_err(|why| unusable(why.to_string()))?;
        let arguments = words.iter().skip(1).map(|word| around.folder.join(word));
        let files = arguments.filter(|path| path.is_file()).chain([launcher.path().into()]);
        recipe.files.extend(files.map(|path| (path.clone(), stamp(&path))));
        recipe.launcher = Some(launcher);
        recipe.limit = config.limit;
        if let Some(spec) = &server.default_directory {
            match directory(spec, &logicals, &around.folder) {
                Some(found) => recipe.directory = found,
                None => warn(server::NODIRECTORY.with(&server.name).with(spec)),
            }
        }
        if let (Account::Named(name), None) = (&server.account, &around.demo) {
            recipe.login = login(&server.name, name);
        }
        Ok(recipe)
    }

    fn words(
        &mut self,
        config: &ServerConfig,
        image: &str,
        logicals: &[&(String, String)],
        around: &Surroundings,
    ) -> Result<Vec<String>, String> {
        let path = match &config.program {
            ServerProgram::Words(words) => return Ok(words.clone()),
            ServerProgram::Sql { database, procedures } => {
                let database = database.clone();
                self.files.push((procedures.clone(), stamp(procedures)));
                let settings = match around.demo {
                    Some(_) => {
                        sql::Settings { database, procedures: crate::demo::PROCEDURES.into() }
                    }
                    None => sql::Settings::read(database, procedures)?.0,
                };
                (self.is_sql, self.start["sql"]) = (true, json!(settings));
                let own = program::own_path().map_err(|error| error.to_string())?;
                return Ok(vec![own.to_string_lossy().into(), "sql-server".into()]);
            }
            ServerProgram::Image => find_image(image, logicals, &around.folder),
        };
        let name = self.server.name.to_lowercase();
        let missing = || {
            format!(
                "the application's folder has no program for {image}; put one there, or add \
                 [servers.{name}] to goldkey.toml"
            )
        };
        Ok(vec![path.ok_or_else(missing)?.to_string_lossy().into()])
    }

    pub fn changed_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|(path, then)| stamp(path) != *then).map(|(path, _)| &**path)
    }

    pub fn image(&self) -> Option<&ProcedureServer> {
        match &self.server.kind {
            ServerKind::Procedure(image) => Some(image),
            ServerKind::Dcl => None,
        }
    }

    pub fn procedures(&self) -> impl Iterator<Item = &String> {
        self.image().into_iter().flat_map(procedures)
    }

    /// Whether no process outlives one use.
    pub fn is_disposable(&self) -> bool {
        self.launcher.is_none()
            || !self.server.reusable
            || self.server.account == Account::TerminalUser
    }

    pub fn pool_settings(&self) -> PoolSettings {
        let PoolSettings { minimum, maximum, .. } = self.server.pool;
        let minimum =
            if self.is_disposable() { 0 } else { minimum.min(maximum.unwrap_or(minimum)) };
        PoolSettings { minimum, ..self.server.pool }
    }

    pub fn not_started(&self, why: Message) -> Message {
        server::NOSTART.with(&self.server.name).then(why)
    }

    pub async fn launch(&self, submitter: Option<&Submitter>) -> Result<Process, Message> {
        let name = &self.server.name;
        let failed = |why: String| self.not_started(server::FAILED.with(name).with(why));
        let launcher = self.launcher.as_ref().ok_or_else(|| failed("it is a DCL server".into()))?;
        let mut account = self.login.clone();
        if self.server.account == Account::TerminalUser
            && let Some(Submitter { user, is_proven: true, .. }) = submitter
        {
            let (name, user) = (name.clone(), user.clone());
            account = tokio::task::spawn_blocking(move || login(&name, &user)).await.ok().flatten();
        }
        let prepare = |command: &mut Command| {
            let is_variable = |(name, _): &&(String, String)| !name.contains(['=', '\0']);
            command.envs(self.server.logicals.iter().filter(is_variable).cloned());
            command.current_dir(&self.directory).env("GOLDKEY_SERVER", name);
            if let Some(Login { name, user, group, home }) = account {
                command.uid(user).gid(group).env("HOME", home);
                command.env("USER", &name).env("LOGNAME", &name);
            }
        };
        let conversation = Conversation::start(launcher, self.application.clone(), prepare);
        let conversation = conversation.map_err(|error| failed(error.to_string()))?;
        let mut core = getrlimit(Resource::Core);
        core.current = if self.server.process_dump { core.maximum } else { Some(0) };
        let _ = prlimit(Pid::from_raw(conversation.id().cast_signed()), Resource::Core, core);
        Ok(Process::new(conversation, name, self.messages.clone(), self.limit))
    }
}

/// Every one that the definition names.
pub fn procedures(image: &ProcedureServer) -> impl Iterator<Item = &String> {
    let special = [&image.initialization, &image.termination, &image.cancel];
    image.procedures.iter().chain(special.into_iter().flatten())
}

fn stamp(path: &Path) -> Option<Stamp> {
    path.metadata().ok().map(|it| (it.ino(), it.ctime(), it.ctime_nsec()))
}

fn login(server: &str, account: &str) -> Option<Login> {
    static WARNED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    account::find(account).unwrap_or_else(|why| {
        if WARNED.lock().is_ok_and(|mut warned| warned.insert(account.into())) {
            warn(server::NOACCOUNT.with(server).with(account).with(why));
        }
        None
    })
}

fn warn(message: Message) {
    tracing::warn!(what = ?message.to_string(), "server");
}

fn translate<'a>(name: &str, logicals: &[&'a (String, String)]) -> Option<&'a str> {
    logicals.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, it)| &**it)
}

/// A Linux path, or a logical name for one.
fn directory(spec: &str, logicals: &[&(String, String)], folder: &Path) -> Option<PathBuf> {
    let spec = translate(spec.trim_end_matches(':'), logicals).unwrap_or(spec);
    Some(folder.join(spec)).filter(|path| path.is_dir())
}

/// In any letter case, with its type or with none: where its device leads, or else in `folder`.
fn find_image(spec: &str, logicals: &[&(String, String)], folder: &Path) -> Option<PathBuf> {
    let spec = translate(spec, logicals).unwrap_or(spec);
    if spec.contains('/') {
        return Some(folder.join(spec));
    }
    let device = spec.split_once(':').and_then(|(device, _)| directory(device, logicals, folder));
    let (wanted, kind) = (stem(spec), FileName::of(Path::new(spec)).kind);
    let kind = if kind.is_empty() { "EXE" } else { &kind };
    let find = |folder: &Path| {
        let paths = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
        let is_it = |name: FileName| name.stem == wanted && ["", kind].contains(&&*name.kind);
        paths.filter(|path| is_it(FileName::of(path)) && path.is_file()).min()
    };
    device.and_then(|device| find(&device)).or_else(|| find(folder))
}
