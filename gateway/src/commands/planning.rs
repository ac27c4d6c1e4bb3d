//! A gateway's plan, from its flags and its settings together.

use crate::cli::ServeOptions;
use crate::config::{Config, Listener};
use crate::error::Error;
use crate::gateway::Plan;

/// What `serve` would refuse in who may come in, given no flags.
pub fn check_access(config: &Config) -> Result<(), Error> {
    let plan = plan(ServeOptions::default(), config)?;
    plan.check_certificates()?;
    plan.read_keys().map(drop)
}

/// Lines on the command line replace all those in the settings.
pub fn plan(options: ServeOptions, config: &Config) -> Result<Plan, Error> {
    let beside_config = |path| config.folder.join(path);
    let flags = [
        ("web", !options.web.is_empty()),
        ("metrics", !options.metrics.is_empty()),
        ("authorized-keys", options.authorized_keys.is_some()),
        ("no-login", options.no_login),
    ];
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
        log_format: options.log_format.unwrap_or(config.log_format),
        overruled: flags
            .into_iter()
            .filter_map(|(name, is_given)| is_given.then_some(name))
            .collect(),
    };
    if plan.has_lines() {
        plan.overruled.extend(["ssh", "telnet", "raw", "dial", "serial"]);
    } else {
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
