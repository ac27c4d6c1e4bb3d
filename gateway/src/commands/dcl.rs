//! `goldkey dcl` and DEC's utilities: a command line on this terminal, or for one command, or for a pipe.

use std::io::{IsTerminal, Write, stderr, stdin, stdout};
use std::path::Path;

use goldkey_engine::application::Application;
use goldkey_engine::command::{Circumstances, Origin, Table};
use goldkey_engine::source::{FileName, Files};
use goldkey_lines::local;
use tokio::runtime::Builder;
use tokio::signal::unix::{SignalKind, signal};

use super::{block_on, print};
use crate::cli::UtilityOptions;
use crate::config::Config;
use crate::dcl::CommandLine;
use crate::error::Error;
use crate::own_terminal;
use crate::session::End;
use crate::site::{Loader, Site, own_config, read_file};

pub fn dcl(app: Option<&Path>, words: &[String], state: &Path) -> Result<(), Error> {
    let here = Path::new(".");
    let (application, config, site) = match app.or(own_config(here).map(|_| here)) {
        Some(app) => Loader::load_to_build(app, state)?,
        None => (no_application(), Config::default(), Site::here(state)?),
    };
    let line = CommandLine::own(application, app.unwrap_or(here), &config)?;
    let only = (!words.is_empty()).then(|| words.join(" "));
    obey(&line, only, words.is_empty(), &site)
}

/// `goldkey rdu` and its like. `verb` starts the utility.
pub fn utility(verb: &str, options: &UtilityOptions, state: &Path) -> Result<(), Error> {
    let folder = options.app.as_deref().unwrap_or(Path::new("."));
    let (mut config, site) = Loader::settings_alone(folder, state)?;
    let logicals = std::mem::take(&mut config.dcl).logicals;
    config.dcl.logicals = logicals;
    let line = CommandLine::own(no_application(), folder, &config)?;
    // The shell has taken the quotes off, and a slash would start a qualifier.
    let quoted = |word: &String| match word.contains('/') && Path::new(word).is_file() {
        true => format!("\"{}\"", word.replace('"', "\"\"")),
        false => word.clone(),
    };
    let words = Vec::from_iter(options.words.iter().map(quoted));
    let prompts = words.iter().all(|word| word.starts_with('/') && !word.contains(' '));
    obey(&line, Some(format!("{verb} {}", words.join(" "))), prompts, &site)
}

pub(super) fn no_application() -> Application {
    Application::load(Files::Memory(&[]), Path::new(".")).0.expect("no files have no errors")
}

fn obey(line: &CommandLine, only: Option<String>, prompts: bool, site: &Site) -> Result<(), Error> {
    let succeeded = block_on(Builder::new_current_thread(), run(line, only, prompts, site))?;
    if succeeded { Ok(()) } else { Err(Error::Shown) }
}

/// `goldkey inspect --command`.
pub fn inspect(file: &Path, line: &str) -> Result<(), Error> {
    if FileName::of(file).kind != "CLD" {
        return Err(Error::Usage("--command needs a .cld file".into()));
    }
    let show = |text: String| {
        let _ = writeln!(stderr(), "{}", text.trim_end());
        Error::Shown
    };
    let name = file.to_string_lossy();
    let table = Table::from_source(&name, &read_file(file)?, Origin::User).map_err(show)?;
    let circumstances = Circumstances { now: jiff::ZonedDateTime::now().datetime(), batch: false };
    let parse = table.parse(line, circumstances).map_err(|message| show(message.to_string()))?;
    if let Some(warning) = &parse.warning {
        show(warning.to_string());
    }
    print(format!("{:#}\n", parse.command.describe()))
}

async fn run(
    line: &CommandLine,
    only: Option<String>,
    prompts: bool,
    site: &Site,
) -> Result<bool, Error> {
    let has_screen = prompts && stdin().is_terminal() && stdout().is_terminal();
    // A screen takes Ctrl-C as a key, so SIGINT comes only when a subprocess has the terminal.
    let stop = told_to_stop(|| has_screen || line.is_editing())?;
    let (place, mut console) = match has_screen {
        true => own_terminal::console(local::open()?, site).await,
        false => own_terminal::plain_console(site).await,
    };
    let ended = tokio::select! {
        ended = line.run(&mut console, place.listing(), site, only) => ended,
        () = stop => Err(End::Stopped),
        Some(()) = hung_up() => Err(End::HungUp),
    };
    console.close(true).await;
    line.all_ended().await;
    // A slip that someone saw and mended is no failure of the session.
    Ok(ended? || has_screen)
}

/// Ready at SIGTERM, or at a SIGINT that is not meant `for_another` program.
fn told_to_stop(for_another: impl Fn() -> bool) -> Result<impl Future<Output = ()>, Error> {
    let listen = |kind| signal(kind).map_err(Error::io("listen for signals"));
    let mut interrupts = listen(SignalKind::interrupt())?;
    let mut terminate = listen(SignalKind::terminate())?;
    Ok(async move {
        let interrupted = async { while interrupts.recv().await.is_some() && for_another() {} };
        tokio::select! {
            () = interrupted => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Heard, and not left to kill the process, so that the form editor can keep unsaved work.
async fn hung_up() -> Option<()> {
    stdin().is_terminal().then(|| signal(SignalKind::hangup()))?.ok()?.recv().await
}
