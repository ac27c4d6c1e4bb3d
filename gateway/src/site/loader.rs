//! Reads a site's application, settings and terminal definitions, and reports their faults.

use std::io::{Write, stderr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use goldkey_engine::application::{Application, Report};
use goldkey_engine::message::{self, Level, Messages};
use goldkey_engine::source::{Files, Severity, Survey};
use goldkey_termdb::Catalog;

use super::{Site, Sources, TERMINALS, folder_of, harmless, is_toml, own_config, read_file};
use crate::bridge::Hosts;
use crate::config::Config;
use crate::dcl;
use crate::error::Error;
use crate::languages::Languages;

/// Shows each fault on standard error and goes on, so that one run shows them all.
#[derive(Default)]
pub struct Loader {
    pub errors: usize,
    pub warnings: usize,
    pub files: usize,
    /// Whether the message files in the settings may be yet to be built.
    building: bool,
    hides_warnings: bool,
    /// The diagnostics, if they are for someone other than the reader of standard error.
    pub kept: Option<Vec<String>>,
    pub sources: Sources,
}

impl Loader {
    pub fn keeping_diagnostics() -> Loader {
        Loader { kept: Some(Vec::new()), ..Loader::default() }
    }

    /// An application's folder, with its own settings or those in `config`.
    pub fn load(
        folder: &Path,
        config: Option<&Path>,
        state: &Path,
    ) -> Result<(Application, Config, Site), Error> {
        Loader::default().application(folder, config, state)
    }

    /// Without its definitions, for a utility that may be there to mend them.
    pub fn settings_alone(folder: &Path, state: &Path) -> Result<(Config, Site), Error> {
        let doing = format!("open the application's folder {}", folder.display());
        folder.read_dir().map_err(Error::io(doing))?;
        let mut loader = Loader::default();
        let config = loader.own_config(folder);
        let folders = if own_config(folder).is_some() { &[folder, state][..] } else { &[state] };
        let site = Site::new(loader.catalog(folders), &config);
        loader.finish("the settings").map(|()| (config, site))
    }

    /// As [`Loader::load`], for the command line that runs MESSAGE.
    pub fn load_to_build(
        folder: &Path,
        state: &Path,
    ) -> Result<(Application, Config, Site), Error> {
        Loader { building: true, ..Loader::default() }.application(folder, None, state)
    }

    /// As [`Loader::load`], for an operator, who can do nothing about a warning.
    pub fn load_quietly(folder: &Path, state: &Path) -> Result<(Application, Config, Site), Error> {
        Loader { hides_warnings: true, ..Loader::default() }.application(folder, None, state)
    }

    pub fn application(
        &mut self,
        folder: &Path,
        config: Option<&Path>,
        state: &Path,
    ) -> Result<(Application, Config, Site), Error> {
        if !folder.is_dir() {
            let cause =
                folder.read_dir().err().unwrap_or_else(|| std::io::ErrorKind::NotADirectory.into());
            return Err(Error::io(format!("open the application's folder {}", folder.display()))(
                cause,
            ));
        }
        let survey = Survey::default();
        let (application, report) = Application::load(Files::Store(&survey), folder);
        self.sources.definitions = survey.digests();
        self.show(&report, if self.hides_warnings { Severity::Error } else { Severity::Warning });
        let config = match config {
            Some(path) => self.config(path),
            None => self.own_config(folder),
        };
        let mut site = Site::new(self.catalog(&[folder, state]), &config);
        site.hosts = self.hosts(&config, &site.catalog, state);
        if let Some(application) = &application {
            site.languages = self.languages(application.messages(), &config);
        }
        site.sources = std::mem::take(&mut self.sources);
        match application {
            Some(application) if self.errors == 0 => Ok((application, config, site)),
            _ => Err(self.failure(folder.display())),
        }
    }

    pub fn show(&mut self, report: &Report, least: Severity) {
        report.diagnostics(least).for_each(|text| self.say(text.trim_end()));
        self.errors += report.errors();
        self.warnings += report.count(Severity::Warning);
        self.files += report.files;
    }

    pub fn error(&mut self, id: &str, text: impl std::fmt::Display) {
        self.say(&format!("%GOLDKEY-E-{id}, {text}"));
        self.errors += 1;
    }

    pub fn own_config(&mut self, folder: &Path) -> Config {
        match own_config(folder) {
            Some(path) => self.config(&path),
            None => Config::default(),
        }
    }

    pub fn config(&mut self, path: &Path) -> Config {
        let Some(text) = self.read(path) else { return Config::default() };
        self.sources.settings = text.parse().unwrap_or_default();
        let parsed = Config::parse(&text, folder_of(path));
        parsed.map(|config| config.at(path)).unwrap_or_else(|error| {
            self.error("CONFIG", format_args!("{}: {error}", path.display()));
            Config::default()
        })
    }

    /// The built-in definitions, and those under each of `folders`.
    pub fn catalog(&mut self, folders: &[&Path]) -> Catalog {
        let mut folders: Vec<_> = folders.iter().map(|folder| folder.join(TERMINALS)).collect();
        folders.dedup_by_key(|folder| folder.canonicalize().ok());
        let mut files = Vec::new();
        for folder in folders.iter().filter(|folder| folder.is_dir()) {
            match Files::Disk.list(folder) {
                Ok(paths) => files.extend(paths.into_iter().filter(|path| is_toml(path))),
                Err((path, error)) => {
                    self.error("OPENIN", Error::Read { path, cause: error.into() })
                }
            }
        }
        let read = |path: &PathBuf| Some((path.display().to_string(), self.read(path)?));
        let files: Vec<_> = files.iter().filter_map(read).collect();
        files
            .iter()
            .for_each(|(path, text)| self.sources.terminals.add(path.as_ref(), text.as_bytes()));
        Catalog::with_site(&files).unwrap_or_else(|errors| {
            errors.iter().for_each(|error| self.error("TERMINAL", error));
            Catalog::built_in()
        })
    }

    pub fn languages(&mut self, application: &Messages, config: &Config) -> Languages {
        let files = dcl::own_files(config);
        let (mut listed, mut reader) = (Vec::new(), message::Loader::new(&files));
        for path in &config.messages {
            let read = reader.load_path(&config.folder.join(path));
            self.files += 1;
            self.sources.note(&config.folder.join(path));
            for (severity, text) in reader.diagnostics.drain(..) {
                self.say(text.trim_end());
                self.warnings += usize::from(severity == Severity::Warning);
            }
            match read {
                Ok(table) => listed.push(Arc::new(table)),
                Err(why) if self.building => self.say(&why.level(Level::Warning).to_string()),
                Err(why) => {
                    self.say(&why.to_string());
                    self.errors += 1;
                }
            }
        }
        let mut languages = Languages::new(application, listed);
        if let Err(error) = languages.prefer(config.language.as_deref()) {
            self.error("CONFIG", error);
        }
        languages
    }

    pub fn hosts(&mut self, config: &Config, catalog: &Catalog, state: &Path) -> Hosts {
        let hosts = Hosts::new(config, catalog, state).and_then(|hosts| {
            let named = config.host.as_ref().map_or(Ok(()), |name| hosts.check_name(name));
            named.map(|()| hosts).map_err(|error| vec![error])
        });
        hosts.unwrap_or_else(|errors| {
            errors.iter().for_each(|error| self.error("CONFIG", error));
            Hosts::default()
        })
    }

    pub fn finish(&self, what: impl std::fmt::Display) -> Result<(), Error> {
        if self.errors == 0 { Ok(()) } else { Err(self.failure(what)) }
    }

    fn say(&mut self, diagnostic: &str) {
        match &mut self.kept {
            Some(kept) => kept.push(harmless(diagnostic)),
            None => _ = writeln!(stderr(), "{}\n", harmless(diagnostic)),
        }
    }

    fn failure(&self, what: impl std::fmt::Display) -> Error {
        Error::Faulty { what: what.to_string(), errors: self.errors }
    }

    fn read(&mut self, path: &Path) -> Option<String> {
        self.files += 1;
        read_file(path).inspect_err(|error| self.error("OPENIN", error)).ok()
    }
}
