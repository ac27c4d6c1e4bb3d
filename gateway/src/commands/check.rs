//! `goldkey check`, `goldkey inspect` and `goldkey export`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use goldkey_engine::application::{self, Application, Checked, Depth};
use goldkey_engine::record::{Format, Language};
use goldkey_engine::source::{Files, Severity};

use super::print;
use crate::config::Config;
use crate::dcl::CommandLine;
use crate::error::{Error, count};
use crate::program::Program;
use crate::site::{Loader, TERMINALS, folder_of, is_toml, own_config};

pub fn check(paths: &[PathBuf], syntax_only: bool, state: Option<&Path>) -> Result<(), Error> {
    let depth = if syntax_only { Depth::Syntax } else { Depth::Whole };
    let mut loader = Loader::default();
    for path in paths {
        let files = loader.files;
        let checked = (!path.is_file() || !is_toml(path)).then(|| compile(path, depth));
        if let Some(Checked { report, .. }) = &checked {
            loader.show(report, Severity::Information);
        }
        if path.is_dir() {
            let config = loader.own_config(path);
            let application = || checked?.into_application();
            check_settings(&mut loader, &config, path, depth, state, application);
        } else if !path.is_file() {
            continue;
        } else if is_toml(path) && is_terminal_file(path) {
            loader.catalog(&[&folder_of(path).join("..")]);
        } else if is_toml(path) {
            let (config, folder) = (loader.config(path), folder_of(path));
            // Under another name it is for `--config`, and its application may be anywhere.
            let is_own = own_config(folder).is_some_and(|own| own.file_name() == path.file_name());
            let depth = if is_own { depth } else { Depth::Syntax };
            let application = || Application::load(Files::Disk, folder).0;
            check_settings(&mut loader, &config, folder, depth, state, application);
        }
        if loader.files == files && loader.errors == 0 {
            loader.error("NOFILES", format_args!("{} holds no definitions", path.display()));
        }
    }
    let files = count(loader.files, "file");
    loader.finish(&files)?;
    let warnings = if loader.warnings > 0 {
        format!(", {}", count(loader.warnings, "warning"))
    } else {
        String::new()
    };
    print(format!("{files}: no errors{warnings}\n"))
}

/// What `serve` would refuse in a folder's settings.
fn check_settings(
    loader: &mut Loader,
    config: &Config,
    folder: &Path,
    depth: Depth,
    state: Option<&Path>,
    application: impl FnOnce() -> Option<Application>,
) {
    let catalog = loader.catalog(&Vec::from_iter([folder].into_iter().chain(state)));
    if depth == Depth::Syntax {
        return;
    }
    super::planning::check_access(config)
        .err()
        .into_iter()
        .for_each(|error| loader.error("CONFIG", error));
    let hosts = loader.hosts(config, &catalog, state.unwrap_or(folder));
    let listeners = [&config.ssh, &config.telnet, &config.raw].into_iter().flatten();
    let lines = (listeners.map(|listener| &listener.options))
        .chain(config.dial.iter().map(|dial| &dial.options))
        .chain(config.serial.iter().map(|port| &port.options));
    for options in lines.clone() {
        options.setup(&catalog).err().into_iter().for_each(|error| loader.error("CONFIG", error));
    }
    let Some(application) = application().map(Arc::new) else { return };
    if config.dcl != Default::default() {
        let checked = match state.filter(|_| config.dcl.serve || config.dcl.home.is_some()) {
            Some(state) => CommandLine::captive(application.clone(), folder, config, state),
            None => CommandLine::own(application.clone(), folder, config),
        };
        checked.err().into_iter().for_each(|error| loader.error("CONFIG", error));
    }
    if (config.menu.is_some() || config.acms != Default::default())
        && let Err(error) = crate::acms::check(&application, folder, config, &hosts)
    {
        loader.error("CONFIG", error);
    }
    for fault in crate::servers::check(&application, folder, config) {
        loader.error("CONFIG", fault);
    }
    let has_messages = config.language.is_some()
        || !config.messages.is_empty()
        || lines.clone().any(|o| o.language.is_some());
    if config.request.is_none() && config.program.is_none() && !has_messages {
        return;
    }
    let languages = loader.languages(application.messages(), config);
    for error in lines.filter_map(|options| languages.find(options.language.as_deref()).err()) {
        loader.error("CONFIG", error);
    }
    if let Some(Err(error)) = config.request.as_ref().map(|name| application.request(name)) {
        loader.error("CONFIG", error);
    }
    if let Some(words) = &config.program
        && let Err(error) = Program::new(words, folder, application)
    {
        loader.error("CONFIG", error);
    }
}

fn is_terminal_file(path: &Path) -> bool {
    folder_of(path).canonicalize().is_ok_and(|folder| folder.ends_with(TERMINALS))
}

pub fn inspect(file: &Path) -> Result<(), Error> {
    let checked = compile(file, Depth::Whole);
    let mut loader = Loader::default();
    loader.show(&checked.report, Severity::Warning);
    loader.finish(file.display())?;
    print(format!("{:#}\n", serde_json::Value::Object(checked.describe())))
}

fn compile(path: &Path, depth: Depth) -> Checked {
    let top = top_of(path);
    // Its application may begin above the current folder, where the path as typed does not reach.
    let whole = path.canonicalize().ok().filter(|_| own_config(&top).is_none());
    match whole.map(|whole| (top_of(&whole), whole)).filter(|(top, _)| own_config(top).is_some()) {
        Some((top, whole)) => application::check(&whole, &top, depth),
        None => application::check(path, &top, depth),
    }
}

pub fn export(file: &Path, language: Language, format: Format) -> Result<(), Error> {
    let checked = compile(file, Depth::Whole);
    let mut loader = Loader::default();
    loader.show(&checked.report, Severity::Warning);
    loader.finish(file.display())?;
    let text = checked.export(language, format);
    print(text.map_err(|fault| {
        loader.error("EXPORT", format_args!("{}: {fault}", file.display()));
        Error::Shown
    })?)
}

/// The application that `path` belongs to: the nearest folder above with a `goldkey.toml`, or else
/// its own. It is a prefix of `path` as typed.
fn top_of(path: &Path) -> PathBuf {
    let own = if path.is_dir() { path } else { folder_of(path) };
    let named = own
        .ancestors()
        .map(|folder| if folder.as_os_str().is_empty() { Path::new(".") } else { folder });
    // A path that climbs with `..` is not inside the folders that it names first.
    let mut inside =
        named.take(own.components().rev().take_while(|step| step.as_os_str() != "..").count() + 1);
    inside.find(|folder| own_config(folder).is_some()).unwrap_or(own).to_owned()
}
