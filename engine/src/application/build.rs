//! Compiles parsed definitions in the order in which they depend on each other.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::load::Sources;
use super::{Application, Depth, RequestLibrary};
use crate::acms;
use crate::acms::model::system;
use crate::command::Table;
use crate::dictionary::{Dictionary, PathName};
use crate::form::{self, Form, FormSource};
use crate::formatting;
use crate::help::Help;
use crate::message::system::rdu;
use crate::message::{MessageTable, Messages};
use crate::record::{self, Record};
use crate::request::{self, Library, LinkedForm, Linker, Request};
use crate::source::{FileId, MAX_DEPTH, Reader};

pub enum Compiled {
    Form(Arc<Form>),
    Record(Arc<Record>),
    Request(Arc<Request>),
    Library(Library),
    Help(Help),
    Commands(Table),
    Messages(Arc<MessageTable>),
    Acms(acms::Linked),
}

pub struct Built {
    pub application: Application,
    /// Every sound definition, and the file that it is in.
    pub definitions: Vec<(FileId, Compiled)>,
    pub parsed: Vec<(FileId, String)>,
    pub unread: Vec<(PathBuf, String)>,
    /// Whether something that was referred to was not found.
    pub missed: bool,
}

pub fn build(reader: &mut Reader, mut sources: Sources, depth: Depth) -> Built {
    let (messages, tables) = Messages::gather(reader, std::mem::take(&mut sources.messages));
    let mut application = Application {
        requests: Dictionary::default(),
        library_names: BTreeMap::new(),
        libraries: Default::default(),
        help: Vec::new(),
        commands: Vec::new(),
        messages,
        acms: Default::default(),
        forms: Default::default(),
    };
    let mut definitions: Vec<_> =
        tables.iter().map(|(file, table)| (*file, Compiled::Messages(table.clone()))).collect();
    let file_of = |path: &PathName| path.span.file;

    for (file, name, help) in &sources.help {
        application.help.push((name.clone(), help.clone()));
        definitions.push((*file, Compiled::Help(help.clone())));
    }

    for (file, name, table) in &sources.commands {
        application.commands.push((name.clone(), table.clone()));
        definitions.push((*file, Compiled::Commands(table.clone())));
    }

    // A form is checked on its own; it refers only to its help.
    let forms: Vec<_> = (sources.forms.entries().iter())
        .map(|entry| form::compile(reader, &entry.definition).map(Arc::new))
        .collect();
    for (entry, form) in sources.forms.entries().iter().zip(&forms) {
        definitions.extend(form.clone().map(|form| (file_of(&entry.path), Compiled::Form(form))));
    }
    let formatted = sources.forms.map(|entry| forms[entry.id].as_ref()?.formatted.clone());
    application.forms = formatting::Library::new(formatted);
    if depth == Depth::Whole {
        let forms = link_help(reader, &sources.forms, &forms);
        let records = record::compile_all(reader, &sources.declarations);
        for (entry, record) in sources.declarations.records.entries().iter().zip(&records) {
            definitions.extend(
                record.clone().map(|record| (file_of(&entry.path), Compiled::Record(record))),
            );
        }
        let linker = |folder| Links { sources: &sources, forms: &forms, records: &records, folder };

        let requests: Vec<_> = (sources.requests.entries().iter())
            .map(|entry| {
                request::compile(reader, &entry.definition, &linker(&entry.folder)).map(Arc::new)
            })
            .collect();
        for (entry, request) in sources.requests.entries().iter().zip(&requests) {
            definitions.extend(
                request.clone().map(|request| (file_of(&entry.path), Compiled::Request(request))),
            );
        }
        for entry in sources.libraries.entries() {
            let library = request::compile_library(
                reader,
                &entry.definition,
                &linker(&entry.folder),
                |reader, path| {
                    requests[sources
                        .requests
                        .resolve(reader, path, &entry.folder, ("RDU", "ILLNAME"), "request")?
                        .id]
                        .clone()
                },
            );
            for (name, request) in &library.requests {
                let known =
                    application.library_names.entry(name.clone()).or_insert(Some(request.clone()));
                known.take_if(|known| !Arc::ptr_eq(known, request));
            }
            application.libraries.add(&RequestLibrary::of(&library));
            definitions.push((file_of(&entry.path), Compiled::Library(library)));
        }
        application.requests = sources.requests.map(|entry| requests[entry.id].clone());

        if !sources.acms.is_empty() || sources.built.has_roots() {
            let files = reader.origin();
            let site = acms::Site {
                application: &application,
                requests: &application.requests,
                forms: &sources.forms.map(|entry| forms[entry.id].clone()),
                messages: &tables,
                built: &sources.built,
            };
            let parts = acms::Parts {
                sources: &sources.acms,
                records: &sources.declarations.records.map(|entry| records[entry.id].clone()),
                symbols: Some(&|name| site.symbol(files, name)),
            };
            let linked = sources.built.link(reader, parts, site);
            application.acms = acms::definitions(&linked);
            definitions.extend(linked.into_iter().map(|(file, it)| (file, Compiled::Acms(it))));
        }
    }
    let Sources { forms, declarations, requests, acms, parsed, unread, .. } = sources;
    // A translation is checked against its original, and a task within its group.
    let missed = !application.messages.languages().is_empty()
        || !acms.is_empty()
        || forms.missed()
        || declarations.records.missed()
        || declarations.fields.missed()
        || requests.missed();
    Built { application, definitions, parsed, unread, missed }
}

/// Follows each form's chain of help forms. One that is missing costs only its help.
fn link_help(
    reader: &mut Reader,
    sources: &Dictionary<FormSource>,
    forms: &[Option<Arc<Form>>],
) -> Vec<Option<Arc<LinkedForm>>> {
    let next: Vec<Option<usize>> = (sources.entries().iter())
        .map(|entry| {
            let path = entry.definition.help_form.as_ref()?;
            let Ok(help) = sources.find(&path.steps, &entry.folder) else {
                reader.report(rdu::HLPFRMNOT.with(path.to_string()).diagnostic(path.span));
                return None;
            };
            reader.note_use(path.span.file, help.path.span.file);
            Some(help.id)
        })
        .collect();
    let link = |(id, form): (usize, &Option<Arc<Form>>)| {
        let mut chain = vec![id];
        while let Some(help) = next[chain[chain.len() - 1]]
            .filter(|help| !chain.contains(help) && chain.len() <= MAX_DEPTH)
        {
            chain.push(help);
        }
        let help = chain[1..].iter().filter_map(|help| forms[*help].clone()).collect();
        Some(Arc::new(LinkedForm { form: form.clone()?, help }))
    };
    forms.iter().enumerate().map(link).collect()
}

struct Links<'a> {
    sources: &'a Sources,
    forms: &'a [Option<Arc<LinkedForm>>],
    records: &'a [Option<Arc<Record>>],
    folder: &'a [String],
}

impl Linker for Links<'_> {
    fn form(&self, reader: &mut Reader, path: &PathName) -> Option<Arc<LinkedForm>> {
        self.forms[self
            .sources
            .forms
            .resolve(reader, path, self.folder, ("RDU", "INVFRMDEF"), "form")?
            .id]
            .clone()
    }

    fn record(&self, reader: &mut Reader, path: &PathName) -> Option<Arc<Record>> {
        let records = &self.sources.declarations.records;
        let name = path.given_name();
        if let Some(own) = system::record(name).filter(|_| !records.knows(name)) {
            return Some(own);
        }
        self.records[records.resolve(reader, path, self.folder, ("RDU", "INVRECDEF"), "record")?.id]
            .clone()
    }
}
