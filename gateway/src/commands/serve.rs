//! `goldkey serve`.

use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::Application;
use tokio::runtime::Builder;

use super::block_on;
use super::planning::plan;
use crate::acms::{self, System};
use crate::cli::ServeOptions;
use crate::config::Config;
use crate::dcl::CommandLine;
use crate::edition::Edition;
use crate::error::Error;
use crate::gateway::{Gateway, Plan, Source};
use crate::log::{self, Log};
use crate::program::Program;
use crate::servers::{self, Surroundings};
use crate::session::Work;
use crate::signals::{hang_ups, terminal_closed, told_to_stop};
use crate::site::{Loader, Site};
use crate::station::Station;

/// The flags that say what each session is to run.
pub struct Wanted {
    pub request: Option<String>,
    pub menu: Option<String>,
    pub host: Option<String>,
    pub dcl: bool,
}

pub fn serve(app: &Path, wanted: Wanted, options: ServeOptions, state: &Path) -> Result<(), Error> {
    let (app, own_state) = (app.to_owned(), state.to_owned());
    let source = move |loader: &mut Loader, old: Option<&Edition>| {
        let state = &own_state;
        let (application, mut config, site) =
            loader.application(&app, options.config.as_deref(), state)?;
        if let Some(path) = &options.authorized_keys {
            // So that no served user's home may hold it, any more than the one in the settings.
            config.authorized_keys = std::path::absolute(path).ok();
        }
        if old.is_some() {
            // Otherwise these would show only when a task came to need the server.
            let faults = servers::check(&application, &app, &config);
            faults.into_iter().for_each(|fault| loader.error("CONFIG", fault));
            loader.finish(app.display())?;
        }
        let work = wanted.work((application, &app), &config, &site, old, state)?;
        let mut plan = plan(options.clone(), &config)?;
        if !plan.has_lines() && plan.web.is_empty() {
            let mend = "give --ssh, --telnet, --raw, --dial, --serial or --web, or name them in goldkey.toml";
            return Err(Error::Usage(format!("there is no line to serve; {mend}")));
        }
        plan.overruled.extend(wanted.overruled());
        Ok(edition(plan, site, work))
    };
    run(Arc::new(source), state, log::start, |_| Ok(()))
}

impl Wanted {
    fn work(
        &self,
        (application, app): (Application, &Path),
        config: &Config,
        site: &Site,
        old: Option<&Edition>,
        state: &Path,
    ) -> Result<Work, Error> {
        let Wanted { request, menu, host, dcl } = self;
        let usual_menu = config.menu.as_ref().filter(|_| request.is_none() && !dcl);
        let menu = menu.as_ref().or(usual_menu).map(String::as_str);
        let work = match (request.as_ref().or(config.request.as_ref()), &config.program) {
            _ if host.is_some() => {
                host.iter().try_for_each(|name| site.hosts.check_name(name))?;
                Work::Hosts(host.clone())
            }
            _ if menu.is_some() => {
                let application = Arc::new(application);
                acms::check(&application, app, config, &site.hosts)?;
                Work::Menus(match old {
                    Some(Edition { work: Work::Menus(system), site: before }) => {
                        let is_same = site.sources.suit_servers_of(&before.sources);
                        let changed = (!is_same).then_some(application);
                        system.successor(changed, app, menu, config, state)?
                    }
                    _ => {
                        let around = Surroundings::new(application, app, config, state)?;
                        System::new(around, menu, config, state)?
                    }
                })
            }
            _ if *dcl || (config.dcl.serve && request.is_none()) => {
                Work::CommandLine(Box::new(CommandLine::captive(application, app, config, state)?))
            }
            (Some(name), _) => {
                let request = application.request(name)?.clone();
                Work::Station(match old.map(|it| &it.work) {
                    Some(Work::Station(station)) => station.with_request(request),
                    _ => Station::new(request),
                })
            }
            (None, Some(words)) => Work::Program(Program::new(words, app, application)?),
            (None, None) if !site.hosts.is_empty() => Work::Hosts(config.host.clone()),
            (None, None) => return Err(nothing_to_run(&application)),
        };
        match (old.map(|it| it.work.kind()), work.kind()) {
            (Some(old), new) if old != new => Err(Error::OtherWork { old, new }),
            _ => Ok(work),
        }
    }

    fn overruled(&self) -> Vec<&'static str> {
        let is_given =
            self.dcl || self.request.is_some() || self.menu.is_some() || self.host.is_some();
        if is_given { vec!["request", "menu", "program", "host"] } else { Vec::new() }
    }
}

pub(super) fn edition(plan: Plan, mut site: Site, work: Work) -> (Plan, Edition) {
    plan.files().for_each(|path| site.sources.note(path));
    (plan, Edition { site, work })
}

pub(super) fn run(
    source: Source,
    state: &Path,
    start_log: fn(log::Format) -> Log,
    greet: impl FnOnce(&Gateway) -> Result<(), Error>,
) -> Result<(), Error> {
    let (plan, mut edition) = source(&mut Loader::default(), None)?;
    let broken = match &mut edition.work {
        Work::Station(station) => station.broken.take(),
        _ => None,
    };
    let broken = async { broken?.await.ok() };
    let log = start_log(plan.log_format);
    block_on(Builder::new_multi_thread(), async {
        let (stop, closed, hang_ups) = (told_to_stop()?, terminal_closed()?, hang_ups()?);
        let mut gateway = start(plan, edition, state).await?;
        log.stop_waiting();
        let mut ended = greet(&gateway);
        if ended.is_ok() {
            tokio::select! {
                () = stop => {}
                () = closed => {}
                () = gateway.run(source, hang_ups) => {}
                Some(error) = broken => {
                    ended = Err(Error::io("write a completion to standard output")(error));
                }
            }
        }
        gateway.stop().await;
        ended
    })
}

/// Applications start before anyone can come in.
async fn start(plan: Plan, edition: Edition, state: &Path) -> Result<Gateway, Error> {
    let Some(system) = edition.work.acms() else { return Gateway::start(plan, edition, state) };
    system.start().await?;
    let gateway = Gateway::start(plan, edition, state);
    if gateway.is_err() {
        system.stop().await;
    }
    gateway
}

fn nothing_to_run(application: &Application) -> Error {
    if let Some(menu) = application.acms().menus.first() {
        let example = format!("--menu {}", menu.name);
        return Error::Usage(format!("give a menu, as in {example}, or `menu` in goldkey.toml"));
    }
    let names: Vec<_> = application.request_names().take(20).collect();
    let known = match names.is_empty() {
        true => "the folder has no requests".into(),
        false => format!("the requests include {}", names.join(", ")),
    };
    Error::Usage(format!(
        "give --request NAME or --dcl, or `request` or `program` in goldkey.toml; {known}"
    ))
}
