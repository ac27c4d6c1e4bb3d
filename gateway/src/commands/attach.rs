//! `goldkey attach`: the program protocol on this terminal, or another, with no gateway.

use std::fs::File;
use std::path::Path;

use tokio::runtime::Builder;

use super::block_on;
use super::dcl::no_application;
use crate::cli::AttachOptions;
use crate::error::Error;
use crate::program::Attachment;
use crate::signals::told_to_stop;
use crate::site::{Loader, Site, own_config};

pub fn attach(options: AttachOptions, state: &Path) -> Result<(), Error> {
    let AttachOptions { app, device, calls, replies } = options;
    let here = Path::new(".");
    let app = app.as_deref().or(own_config(here).map(|_| here));
    let (application, site) = match app {
        Some(app) => Loader::load_quietly(app, state).map(|(loaded, _, site)| (loaded, site))?,
        None => (no_application(), Site::here(state)?),
    };
    let calls = File::open(&calls).map_err(Error::io(format!("open {}", calls.display())))?;
    let replies = File::options().write(true).open(&replies).map_err(Error::writing(&replies))?;
    block_on(Builder::new_current_thread(), async {
        let (pipes, application) =
            ((calls.into(), replies.into()), (&application, app.unwrap_or(here)));
        let served =
            Attachment::serve(pipes, device.as_deref(), application, &site, told_to_stop()?);
        served.await.map_err(Error::io("use --calls and --replies, which must be pipes"))
    })
}
