//! `goldkey demo`.

use std::fmt::Write;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;

use super::planning::plan;
use super::print;
use super::serve::{edition, run};
use crate::cli::ServeOptions;
use crate::config::Listener;
use crate::edition::Edition;
use crate::error::Error;
use crate::gateway::{Gateway, Plan, Service};
use crate::log;
use crate::session::Work;
use crate::site::{Loader, Site};

pub fn demo(sign_in: bool, options: ServeOptions, state: &Path) -> Result<(), Error> {
    let own_state = state.to_owned();
    let source = move |loader: &mut Loader, old: Option<&Edition>| {
        let state = &own_state;
        let mut config = options.config.as_ref().map(|it| loader.config(it)).unwrap_or_default();
        config.scroll_by_repainting.get_or_insert(true);
        let mut site = Site::new(loader.catalog(&[state]), &config);
        site.languages = loader.languages(&Default::default(), &config);
        site.hard_copy.get_or_insert_with(|| state.join("hard-copy"));
        site.sources = std::mem::take(&mut loader.sources);
        loader.finish("the settings")?;
        let mut plan = Plan { pty: true, no_login: !sign_in, ..plan(options.clone(), &config)? };
        if plan.web.is_empty() {
            plan.web.push(Listener::loopback(if plan.has_lines() { 0 } else { 8022 }));
        }
        if !plan.has_lines() {
            plan.ssh.push(Listener::loopback(2222));
            plan.telnet.push(Listener::loopback(2323));
        }
        let system = old.and_then(|it| it.work.acms()).map_or_else(|| crate::demo::open(state), Ok);
        Ok(edition(plan, site, Work::Menus(system?)))
    };
    run(Arc::new(source), state, log::start_for_demo, |gateway| print(invitation(gateway, sign_in)))
}

fn invitation(gateway: &Gateway, sign_in: bool) -> String {
    let host = |address: SocketAddr| match address.ip() {
        ip if ip == std::net::Ipv4Addr::LOCALHOST || ip.is_unspecified() => "localhost".into(),
        ip => ip.to_string(),
    };
    let plain = |service| gateway.addresses(service).filter(|(_, tls)| !tls).map(|(at, _)| at);
    let user = if sign_in { "NAME@" } else { "" };
    let ssh = plain(Service::Ssh).map(|at| format!("ssh -p {} {user}{}", at.port(), host(at)));
    let telnet = plain(Service::Telnet).map(|at| format!("telnet {} {}", host(at), at.port()));
    let serial = gateway.pty.iter().map(|path| format!("screen {}", path.display()));
    let mut text = String::from("The warehouse demo is running. From another terminal, try:\n\n");
    ssh.chain(telnet).chain(serial).for_each(|command| _ = writeln!(text, "    {command}"));
    text += "\nThe last is a simulated serial line. Or open the console in a browser:\n\n";
    for (at, tls) in gateway.addresses(Service::Web) {
        let scheme = if tls { "https" } else { "http" };
        let name = if at.is_ipv6() && !at.ip().is_unspecified() {
            format!("[{}]", at.ip())
        } else {
            host(at)
        };
        _ = writeln!(text, "    {scheme}://{name}:{}/", at.port());
    }
    if sign_in {
        text += "\n`goldkey user add NAME` adds a user. Close a window on a half-typed order,\n\
                 or restart the demo, and sign in again.\n";
    }
    text + "\nCtrl-C here stops the demo.\n"
}
