//! `goldkey serve` and `goldkey demo`.

use std::fmt::Write;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::Application;
use tokio::runtime::Builder;

use super::{block_on, print};
use crate::acms::{self, System};
use crate::cli::ServeOptions;
use crate::config::{Config, Listener};
use crate::dcl::CommandLine;
use crate::error::Error;
use crate::gateway::{Gateway, Plan, told_to_stop};
use crate::log;
use crate::program::Program;
use crate::servers::Surroundings;
use crate::session::Work;
use crate::site::{Loader, Site};
use crate::station::Station;

pub fn serve(
    app: &Path,
    request: Option<String>,
    menu: Option<String>,
    host: Option<String>,
    dcl: bool,
    options: ServeOptions,
    state: &Path,
) -> Result<(), Error> {
    let (application, config, site) = Loader::load(app, options.config.as_deref(), state)?;
    let usual_menu = config.menu.as_ref().filter(|_| request.is_none() && !dcl);
    let menu = menu.as_ref().or(usual_menu).map(String::as_str);
    let (work, broken) = match (request.as_ref().or(config.request.as_ref()), &config.program) {
        _ if host.is_some() => {
            host.iter().try_for_each(|name| site.hosts.check_name(name))?;
            (Work::Hosts(host), None)
        }
        _ if menu.is_some() => {
            let application = Arc::new(application);
            acms::check(&application, app, &config, &site.hosts)?;
            let around = Surroundings::new(application, app, &config, state)?;
            (Work::Menus(System::new(around, menu, &config, state)?), None)
        }
        _ if dcl || (config.dcl.serve && request.is_none()) => {
            let line = CommandLine::captive(application, app, &config, state)?;
            (Work::CommandLine(Box::new(line)), None)
        }
        (Some(name), _) => {
            let (station, broken) = Station::new(application.request(name)?.clone());
            (Work::Station(station), Some(broken))
        }
        (None, Some(words)) => (Work::Program(Program::new(words, app, application)?), None),
        (None, None) if !site.hosts.is_empty() => (Work::Hosts(config.host.clone()), None),
        (None, None) => return Err(nothing_to_run(&application)),
    };
    let log_format = options.log_format.unwrap_or(config.log_format);
    let plan = plan(options, &config)?;
    if !plan.has_lines() && plan.web.is_empty() {
        let mend =
            "give --ssh, --telnet, --raw, --dial, --serial or --web, or name them in goldkey.toml";
        return Err(Error::Usage(format!("there is no line to serve; {mend}")));
    }
    let broken = async { broken?.await.ok() };
    let _log = log::start(log_format);
    block_on(Builder::new_multi_thread(), async {
        let stop = told_to_stop()?;
        let gateway = start(plan, site, work, state).await?;
        let ended = tokio::select! {
            () = stop => Ok(()),
            Some(error) = broken => Err(Error::io("write a completion to standard output")(error)),
        };
        gateway.stop().await;
        ended
    })
}

pub fn demo(sign_in: bool, options: ServeOptions, state: &Path) -> Result<(), Error> {
    let mut loader = Loader::default();
    let mut config = options.config.as_ref().map(|path| loader.config(path)).unwrap_or_default();
    config.scroll_by_repainting.get_or_insert(true);
    let mut site = Site::new(loader.catalog(&[state]), &config);
    site.languages = loader.languages(&Default::default(), &config);
    site.hard_copy.get_or_insert_with(|| state.join("hard-copy"));
    loader.finish("the settings")?;
    let log_format = options.log_format.unwrap_or(config.log_format);
    let mut plan = Plan { pty: true, no_login: !sign_in, ..plan(options, &config)? };
    if plan.web.is_empty() {
        plan.web.push(Listener::loopback(if plan.has_lines() { 0 } else { 8022 }));
    }
    if !plan.has_lines() {
        (plan.ssh, plan.telnet) = (vec![Listener::loopback(2222)], vec![Listener::loopback(2323)]);
    }
    let work = Work::Menus(crate::demo::open(state)?);
    let _log = log::start(log_format);
    block_on(Builder::new_multi_thread(), async {
        let stop = told_to_stop()?;
        let gateway = start(plan, site, work, state).await?;
        let shown = print(invitation(&gateway));
        if shown.is_ok() {
            stop.await;
        }
        gateway.stop().await;
        shown
    })
}

/// Applications start before anyone can come in.
async fn start(plan: Plan, site: Site, work: Work, state: &Path) -> Result<Gateway, Error> {
    let Some(system) = work.acms() else { return Gateway::start(plan, site, work, state) };
    system.start().await?;
    let gateway = Gateway::start(plan, site, work, state);
    if gateway.is_err() {
        system.stop().await;
    }
    gateway
}

/// What `serve` would refuse in who may come in, given no flags.
pub fn check_access(config: &Config) -> Result<(), Error> {
    let plan = plan(ServeOptions::default(), config)?;
    plan.read_certificates()?;
    plan.web.iter().chain(&plan.metrics).try_for_each(|at| at.options.access.tls().map(drop))?;
    plan.read_keys().map(drop)
}

/// Lines on the command line replace all those in the settings.
fn plan(options: ServeOptions, config: &Config) -> Result<Plan, Error> {
    let beside_config = |path| config.folder.join(path);
    let mut plan = Plan {
        ssh: options.ssh,
        telnet: options.telnet,
        raw: options.raw,
        dial: options.dial,
        serial: options.serial,
        pty: false,
        web: or_configured(options.web, &config.web, config),
        web_hosts: [options.web_host, config.web_hosts.clone()].concat(),
        metrics: or_configured(options.metrics, &config.metrics, config),
        authorized_keys: options
            .authorized_keys
            .or(config.authorized_keys.as_ref().map(beside_config)),
        no_login: options.no_login || config.no_login,
        sessions: config.sessions,
        limits: config.limits.over_defaults(),
        idle: config.limits.idle(),
    };
    if !plan.has_lines() {
        (plan.ssh, plan.telnet, plan.serial) =
            (config.ssh.clone(), config.telnet.clone(), config.serial.clone());
        (plan.raw, plan.dial) = (config.raw.clone(), config.dial.clone());
        plan.serial.iter_mut().for_each(|port| port.path = config.folder.join(&port.path));
        plan.telnet.iter_mut().for_each(|at| at.options.access.find_files_in(&config.folder));
    }
    plan.check_listeners()?;
    match plan.no_login.then(|| plan.first_off_loopback()).flatten() {
        Some(address) => Err(Error::Usage(format!(
            "--no-login is for loopback and serial lines only, and {address} is neither; \
             use 127.0.0.1, or add users with `goldkey user add`"
        ))),
        None => Ok(plan),
    }
}

fn or_configured(given: Vec<Listener>, configured: &[Listener], config: &Config) -> Vec<Listener> {
    if !given.is_empty() {
        return given;
    }
    let mut listeners = configured.to_vec();
    listeners.iter_mut().for_each(|at| at.options.access.find_files_in(&config.folder));
    listeners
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

fn invitation(gateway: &Gateway) -> String {
    let host = |address: &SocketAddr| match address.ip() {
        ip if ip == std::net::Ipv4Addr::LOCALHOST || ip.is_unspecified() => "localhost".into(),
        ip => ip.to_string(),
    };
    let ssh = gateway.ssh.iter().map(|at| format!("ssh -p {} {}", at.port(), host(at)));
    let telnet = gateway.telnet.iter().map(|at| format!("telnet {} {}", host(at), at.port()));
    let serial = gateway.pty.iter().map(|path| format!("screen {}", path.display()));
    let mut text = String::from("The warehouse demo is running. From another terminal, try:\n\n");
    ssh.chain(telnet).chain(serial).for_each(|command| _ = writeln!(text, "    {command}"));
    text += "\nThe last is a simulated serial line. Or open the console in a browser:\n\n";
    for (scheme, at) in &gateway.web {
        let name = if at.is_ipv6() && !at.ip().is_unspecified() {
            format!("[{}]", at.ip())
        } else {
            host(at)
        };
        _ = writeln!(text, "    {scheme}://{name}:{}/", at.port());
    }
    text + "\nCtrl-C here stops the demo.\n"
}
