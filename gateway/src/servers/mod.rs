//! ACMS's servers: pools of processes that tasks borrow for a step, and transactions across them.
//!
//! A task instance has a [`Context`], which holds a `lease` on each process that it uses. The
//! `schedule` decides who gets one. `commit` runs the two phases, and the `coordinator` remembers
//! each decision, in its `log`, until every server has carried it out.

mod account;
mod check;
mod commit;
mod context;
mod coordinator;
mod lease;
mod log;
mod pools;
mod process;
mod recipe;
mod schedule;
pub mod sql;
mod steps;
mod wire;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use goldkey_engine::application::Application;
use goldkey_engine::message::{Catalog, Message};
use goldkey_engine::record::{Record, RecordData};

pub use check::check;
pub use context::Context;
pub use coordinator::{Coordinator, Party, Verdict};
pub use pools::{Figures, Pools};

use crate::cluster::Cluster;
use crate::config::{Config, ServerConfig};
use crate::dcl::CommandLine;
use crate::demo::Demo;
use crate::error::Error;
use crate::registry::Listing;
use crate::session::{Console, End};
use crate::site::Site;

/// Is given a server's name, and what befell one of its processes or transactions.
pub type Audit = Arc<dyn Fn(&str, &Message) + Send + Sync>;

/// What pools need of the site.
#[derive(Clone)]
pub struct Surroundings {
    pub application: Arc<Application>,
    pub folder: PathBuf,
    pub coordinator: Arc<Coordinator>,
    /// The program of the image WAREHOUSE, which runs inside the gateway.
    pub demo: Option<Arc<Demo>>,
    messages: Arc<Catalog>,
    /// By name, in upper case.
    settings: Arc<BTreeMap<String, ServerConfig>>,
    /// What is wrong with it matters only to a DCL server.
    command_line: Result<Arc<CommandLine>, String>,
}

impl Surroundings {
    pub fn new(
        application: Arc<Application>,
        folder: &Path,
        config: &Config,
        state: &Path,
    ) -> Result<Surroundings, Error> {
        let coordinator =
            Coordinator::among(Cluster::join(state)?, state).map_err(Error::Servers)?;
        Ok(Surroundings::around(coordinator, application, folder, config, state))
    }

    /// A gateway has one coordinator, however often it reloads.
    pub fn around(
        coordinator: Arc<Coordinator>,
        application: Arc<Application>,
        folder: &Path,
        config: &Config,
        state: &Path,
    ) -> Surroundings {
        let command_line = CommandLine::captive(application.clone(), folder, config, state);
        let settings = config.servers.iter();
        let settings = settings.map(|(name, it)| (name.to_uppercase(), it.within(&config.folder)));
        Surroundings {
            folder: std::path::absolute(folder).unwrap_or(folder.into()),
            coordinator,
            demo: None,
            messages: Arc::new(Catalog::default().with(application.messages().own().to_vec())),
            settings: Arc::new(settings.collect()),
            command_line: command_line.map(Arc::new).map_err(|why| why.to_string()),
            application,
        }
    }
}

#[derive(Clone)]
pub struct Submitter {
    pub user: String,
    /// Whether they signed in as that named user.
    pub is_proven: bool,
    pub task: String,
}

pub struct Workspace {
    pub name: String,
    pub record: Arc<Record>,
    pub data: RecordData,
}

/// What a step in a DCL server does.
#[derive(Clone, Copy)]
pub enum Work<'a> {
    Command(&'a str),
    Image(&'a str),
    Datatrieve(&'a str),
}

/// What a step may use of its session.
pub struct Seat<'a> {
    /// For a step with TERMINAL I/O or REQUEST I/O, which then serves it.
    pub console: Option<&'a mut Console>,
    pub listing: &'a Listing,
    pub site: &'a Site,
}

impl Seat<'_> {
    async fn during<T>(&mut self, work: impl Future<Output = T>) -> Result<T, End> {
        match &mut self.console {
            Some(console) => console.during(work).await,
            None => Ok(work.await),
        }
    }
}

#[derive(Debug)]
pub enum Failure {
    /// The step's exception.
    Step(Message),
    Terminal(End),
}

impl From<Message> for Failure {
    fn from(why: Message) -> Failure {
        Failure::Step(why)
    }
}

impl From<End> for Failure {
    fn from(end: End) -> Failure {
        Failure::Terminal(end)
    }
}
