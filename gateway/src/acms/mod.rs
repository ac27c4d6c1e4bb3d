//! ACMS in the gateway: the applications that are started, and the sessions that select their tasks.
//!
//! `menus` is a session's loop. The `driver` carries out what the engine's task machine asks, on
//! the session's console and in the application's [`crate::servers`]; the `clerk` answers what it
//! asks in passing.

mod application;
mod clerk;
mod driver;
mod exchange;
mod help;
mod menus;
pub mod operator;
mod saving;
mod succession;
mod trace;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex};

use goldkey_engine::acms::model::{Definitions, Menu, Target};
use goldkey_engine::application::Application;
use goldkey_engine::message::system::acms;
use goldkey_engine::message::{Catalog, Condition, Message};
use goldkey_engine::source::closest;
use goldkey_lines::Audit;

pub use driver::{Start, Visitor};

use self::application::Installed;
use self::trace::Trace;
use crate::bridge::Hosts;
use crate::cluster::Cluster;
use crate::config::Config;
use crate::error::Error;
use crate::program::Program;
use crate::registry::Listing;
use crate::servers::Surroundings;

#[derive(Debug, thiserror::Error)]
pub enum AcmsError {
    #[error("there is no {kind} {name:?}{}", hint(.name, .known))]
    Unknown { kind: &'static str, name: String, known: Vec<String> },
    #[error("menu {0}: {1}")]
    InMenu(String, Box<Error>),
    #[error("cannot start application {0}: {why}", why = Catalog::default().sentence(.1))]
    Start(String, Message),
    #[error("{0}")]
    Refused(String),
}

impl AcmsError {
    pub fn unknown<'a>(
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = &'a String>,
    ) -> AcmsError {
        AcmsError::Unknown { kind, name: name.into(), known: known.cloned().collect() }
    }
}

fn hint(name: &str, known: &[String]) -> String {
    match (closest(&name.to_uppercase(), known.iter().map(String::as_str)), known.len()) {
        (Some(likely), _) => format!("; did you mean {likely}?"),
        (None, 1..=10) => format!("; there is {}", known.join(", ")),
        _ => String::new(),
    }
}

/// What all the sessions of a gateway share.
pub struct System {
    around: Surroundings,
    applications: Vec<Arc<Installed>>,
    /// For a user who has no starting menu of their own.
    menu: Option<Arc<Menu>>,
    /// By name, in upper case.
    programs: BTreeMap<String, Program>,
    allows_select: bool,
    node: String,
    lasting: Arc<Lasting>,
    pub audit: Audit,
    /// By name, in lower case, or by a guest's key.
    users: BTreeMap<String, User>,
    pub trace: Arc<Trace>,
}

/// What each system hands on to the next, at a reload.
#[derive(Default)]
struct Lasting {
    latest_instance: AtomicU64,
    draining: Mutex<Vec<Arc<Installed>>>,
}

struct User {
    groups: Vec<String>,
    menu: Option<Arc<Menu>>,
}

impl System {
    /// Nothing is started yet.
    pub fn new(
        around: Surroundings,
        menu: Option<&str>,
        config: &Config,
        state: &Path,
    ) -> Result<Arc<System>, Error> {
        System::after(None, around, menu, config, state)
    }

    /// Nothing is started yet. There is an `application` only if its servers must be replaced.
    pub fn successor(
        &self,
        application: Option<Arc<Application>>,
        folder: &Path,
        menu: Option<&str>,
        config: &Config,
        state: &Path,
    ) -> Result<Arc<System>, Error> {
        let coordinator = self.around.coordinator.clone();
        let around = match application {
            Some(new) => Surroundings::around(coordinator, new, folder, config, state),
            None => self.around.clone(),
        };
        System::after(Some(self), around, menu, config, state)
    }

    fn after(
        old: Option<&System>,
        around: Surroundings,
        menu: Option<&str>,
        config: &Config,
        state: &Path,
    ) -> Result<Arc<System>, Error> {
        let (definitions, settings) = (around.application.acms(), &config.acms);
        let starting = starting(definitions, config)?;
        let installed = definitions.applications.iter().map(|definition| {
            let starts = starting.contains(&definition.name);
            let before = old.and_then(|old| old.installed(&definition.name));
            let kept = before.filter(|it| it.is_up_to_date(definition, starts)).cloned();
            kept.unwrap_or_else(|| Arc::new(Installed::new(definition.clone(), starts)))
        });
        let node = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
        Ok(Arc::new(System {
            applications: installed.collect(),
            menu: menu.map(|name| find_menu(definitions, name)).transpose()?,
            programs: programs(&around.application, &around.folder, config)?,
            allows_select: settings.select,
            node: node.trim().split('.').next().unwrap_or_default().to_uppercase(),
            lasting: old.map(|it| it.lasting.clone()).unwrap_or_default(),
            audit: old.map_or_else(|| Audit::at(state), |it| it.audit.clone()),
            users: users(definitions, config)?,
            trace: old.map(|it| it.trace.clone()).unwrap_or_default(),
            around,
        }))
    }

    /// Starts the applications that the settings start: all of them, or none.
    pub async fn start(&self) -> Result<(), Error> {
        for application in self.applications.iter().filter(|it| it.starts_at_first) {
            if let Err(why) = application.start(self, true).await {
                self.stop().await;
                return Err(why.into());
            }
        }
        Ok(())
    }

    /// Starts one application, with no server process until a step needs it.
    pub async fn start_sparingly(&self, name: &str) -> Result<(), Error> {
        Ok(self.application(name)?.start(self, false).await.map(drop)?)
    }

    pub async fn stop(&self) {
        for application in self.with_draining() {
            application.stop(self, true).await;
        }
        for program in self.programs.values() {
            program.all_ended().await;
        }
        let audit = self.audit.clone();
        if let Ok(Err(error)) = tokio::task::spawn_blocking(move || audit.flush()).await {
            tracing::error!(%error, "the last audit records are lost");
        }
    }

    pub fn cluster(&self) -> Option<Arc<Cluster>> {
        self.around.coordinator.cluster.clone()
    }

    /// A name that nobody checked is nobody's.
    fn user(&self, listing: &Listing) -> Option<&User> {
        self.users.get(&listing.proven_user()?.to_lowercase())
    }

    fn application(&self, name: &str) -> Result<&Installed, AcmsError> {
        let wanted = self.around.application.acms().application(name);
        let is_it = |it: &&Installed| wanted.is_some_and(|one| Arc::ptr_eq(one, &it.definition));
        let known = self.applications.iter().map(|it| &it.definition.name);
        (self.applications.iter().map(|it| &**it).find(is_it))
            .ok_or_else(|| AcmsError::unknown("application", name, known))
    }
}

/// What `serve` would refuse in the settings, and menu entries that they leave with nothing to run.
pub fn check(
    application: &Arc<Application>,
    folder: &Path,
    config: &Config,
    hosts: &Hosts,
) -> Result<(), Error> {
    let definitions = application.acms();
    starting(definitions, config)?;
    users(definitions, config)?;
    config.menu.as_ref().map(|name| find_menu(definitions, name)).transpose()?;
    let programs = programs(application, folder, config)?;
    for menu in &definitions.menus {
        let found = menu.entries.iter().try_for_each(|entry| match &entry.target {
            Target::Host(name) => Ok(hosts.check_name(name)?),
            Target::Program(name) if !programs.contains_key(&name.to_uppercase()) => {
                Err(AcmsError::unknown("[acms.programs] entry", name, programs.keys()).into())
            }
            _ => Ok(()),
        });
        found.map_err(|why| AcmsError::InMenu(menu.name.clone(), Box::new(why)))?;
    }
    Ok(())
}

/// A status as a word, such as `NORMAL`, or else as a number.
pub fn status_name(status: Condition, messages: &Catalog) -> String {
    let status = if status == Condition::NORMAL { acms::NORMAL.condition() } else { status };
    messages.find(status).map_or_else(|| status.to_string(), |it| it.ident.clone())
}

fn find_menu(definitions: &Definitions, name: &str) -> Result<Arc<Menu>, AcmsError> {
    let known = definitions.menus.iter().map(|menu| &menu.name);
    definitions.menu(name).cloned().ok_or_else(|| AcmsError::unknown("menu", name, known))
}

fn starting(definitions: &Definitions, config: &Config) -> Result<Vec<String>, AcmsError> {
    let all = || definitions.applications.iter().map(|application| &application.name);
    let Some(names) = &config.acms.start else { return Ok(all().cloned().collect()) };
    let own_name = |name: &String| match definitions.application(name) {
        Some(application) => Ok(application.name.clone()),
        None => Err(AcmsError::unknown("application", name, all())),
    };
    names.iter().map(own_name).collect()
}

fn users(definitions: &Definitions, config: &Config) -> Result<BTreeMap<String, User>, AcmsError> {
    let mut users = BTreeMap::new();
    for (name, settings) in &config.acms.users {
        let menu = settings.menu.as_ref().map(|name| find_menu(definitions, name)).transpose()?;
        let user = User { groups: settings.groups.clone(), menu };
        if users.insert(name.to_lowercase(), user).is_some() {
            let why = format!("[acms.users] has {name} twice, and letter case does not count");
            return Err(AcmsError::Refused(why));
        }
    }
    Ok(users)
}

fn programs(
    application: &Arc<Application>,
    folder: &Path,
    config: &Config,
) -> Result<BTreeMap<String, Program>, Error> {
    let program = |(name, words): (&String, &Vec<String>)| {
        if words.is_empty() {
            return Err(AcmsError::Refused(format!("program {name} has no command")).into());
        }
        Ok((name.to_uppercase(), Program::new(words, folder, application.clone())?))
    };
    config.acms.programs.iter().map(program).collect()
}
