//! Exchange clauses, with the requests and forms that they name.

use std::sync::Arc;

use super::Site;
use super::group::is_image;
use super::task::Linker;
use crate::acms::check::{WIDEST_SCREEN, unknown};
use crate::acms::model::{self, FormExchange, FormOptions, FormRecord, Operand};
use crate::acms::syntax::At;
use crate::acms::syntax::group::FormFile;
use crate::acms::syntax::task::{self as syntax, ControlText, Exchange, Io, Line, Transfer};
use crate::message::system::adu;
use crate::record::DataType;
use crate::request::{CONTROL_ITEM, LinkedForm, Request};
use crate::source::spec::stem;
use crate::source::{Name, Span};

impl<'a> Linker<'a, '_> {
    pub fn exchange(&mut self, At { value, span }: &At<Exchange>) -> model::Exchange {
        let linked = match value {
            Exchange::Nothing => None,
            Exchange::Read { into, prompt } => {
                self.check_prompt(prompt);
                let prompt = prompt.as_ref().map(|prompt| self.line(prompt));
                Some(model::Exchange::Read { into: self.id(into), prompt })
            }
            Exchange::Write(line) => Some(model::Exchange::Write(self.line(line))),
            Exchange::Request { name, library, using } => {
                self.request(name, library.as_ref()).map(|request| {
                    self.check_records(&request, using, *span);
                    model::Exchange::Request { request, using: self.ids(using) }
                })
            }
            Exchange::Form(form) => {
                self.form_exchange(form).map(Box::new).map(model::Exchange::Form)
            }
        };
        let is_needed = !matches!(value, Exchange::Nothing) && self.site().is_some();
        self.is_broken |= is_needed && linked.is_none();
        linked.unwrap_or(model::Exchange::None)
    }

    fn site(&self) -> Option<Site<'a>> {
        self.scope?.site
    }

    fn line(&self, line: &Line) -> Operand {
        match line {
            Line::Text(text) => Operand::Text(text.value.clone()),
            Line::Workspace(name) => Operand::Field(self.whole(self.id(name), DataType::Text)),
        }
    }

    fn check_prompt(&mut self, prompt: &Option<Line>) {
        let io = self.task.source.root.as_ref().and_then(|root| root.phrases.io);
        if let Some(Line::Workspace(name)) = prompt
            && self.size(name) > WIDEST_SCREEN
            && io.is_none_or(|io| io.value != Io::Stream)
        {
            let long = adu::TOOLONG.with("a line of the screen").with(WIDEST_SCREEN);
            self.fault(long.with(self.size(name)), name.span);
        }
    }

    /// Its place among the group's. One with no WITH NAME answers to its file's name.
    pub fn library(&mut self, name: &Name) -> Option<usize> {
        let names = Vec::from_iter(self.scope?.source.libraries.iter().map(|library| {
            library.name.as_ref().map_or_else(|| stem(&library.file.value), |it| it.text.clone())
        }));
        let found = names.iter().position(|known| *known == name.text);
        if found.is_none() {
            let known = names.iter().map(String::as_str);
            unknown(self.reader, adu::NOSUCHLIB.with(&name.text), name, known);
        }
        found
    }

    fn request(&mut self, name: &Name, library: Option<&Name>) -> Option<Arc<Request>> {
        let scope = self.scope?;
        let place = match library.or(self.task.source.default_library.as_ref()) {
            Some(library) => self.library(library)?,
            None if scope.libraries.is_empty() => {
                self.fault(adu::NO_LIBRARIES, name.span);
                return None;
            }
            None => 0,
        };
        let site = scope.site?;
        let source = site.requests.find(std::slice::from_ref(&name.text), scope.folder).ok();
        let file = &scope.source.libraries[place].file;
        let (found, known) = match &scope.libraries[place] {
            Some(library) => (library.request(&name.text).ok(), Some(library.request_names())),
            None if is_image(file) => (site.application.find_request(&name.text), None),
            None => return None,
        };
        source.iter().for_each(|it| self.reader.note_use(name.span.file, it.path.span.file));
        if found.is_none() && source.is_none_or(|it| it.definition.is_some()) {
            let missing = adu::NOSUCHREQ.with(stem(&file.value)).with(&name.text);
            unknown(self.reader, missing, name, known.into_iter().flatten());
        }
        found.cloned()
    }

    fn check_records(&mut self, request: &Request, using: &[Name], span: Span) {
        let records = request.records();
        if using.len() != records.len() {
            let names = Vec::from_iter(records.iter().map(|(name, _)| name.as_str())).join(", ");
            let wrong =
                adu::RECORD_COUNT.with(request.name()).with(records.len()).with(using.len());
            return self.fault(wrong.with(if names.is_empty() { "none" } else { &names }), span);
        }
        for (given, (name, record)) in using.iter().zip(records) {
            if self.size(given) != record.size {
                let wrong = adu::WRONG_SIZE.with(&given.text).with(self.size(given)).with(name);
                self.fault(wrong.with(request.name()).with(record.size), given.span);
            } else if self.task.workspaces[self.id(given)].record.name != record.name
                && records
                    .iter()
                    .any(|(_, other)| *other == self.task.workspaces[self.id(given)].record)
            {
                self.fault(adu::OUT_OF_ORDER.with(&given.text).with(name), given.span);
            }
        }
    }

    pub fn form_file(&mut self, label: &Name) -> Option<&'a FormFile> {
        let forms = &self.scope?.source.forms;
        let found = forms.iter().find(|form| form.label.text == label.text);
        if found.is_none() {
            let known = forms.iter().map(|form| &*form.label.text);
            unknown(self.reader, adu::NO_FORM_LABEL.with(&label.text), label, known);
        }
        found
    }

    /// The form that has the record's name or, if none has, the one that the label stands for.
    fn form(&mut self, record: &Name, label: Option<&Name>) -> Option<Arc<LinkedForm>> {
        let scope = self.scope?;
        let file = match label.or(self.task.source.default_form.as_ref()) {
            Some(label) => self.form_file(label)?,
            None => scope.source.forms.first().or_else(|| {
                self.fault(adu::NO_FORMS, record.span);
                None
            })?,
        };
        let forms = scope.site?.forms;
        let named = file.form.as_ref().map_or_else(|| stem(&file.file.value), |it| it.text.clone());
        let names = [record.text.clone(), named.clone(), stem(&file.file.value)];
        let Some(found) = names.into_iter().find_map(|name| forms.find(&[name], scope.folder).ok())
        else {
            let known = forms.entries().iter().map(|entry| entry.path.given_name());
            unknown(self.reader, adu::NOSUCHFRM.with(&record.text).with(named), record, known);
            return None;
        };
        self.reader.note_use(record.span.file, found.path.span.file);
        found.definition.clone()
    }

    fn form_record(&mut self, transfer: &Transfer, label: Option<&Name>) -> Option<FormRecord> {
        let transfers = transfer.workspaces.iter().map(|(name, shadow)| model::Transfer {
            workspace: self.id(name),
            shadow: shadow.as_ref().map(|shadow| self.id(shadow)),
        });
        let (transfers, span) = (transfers.collect(), transfer.record.span);
        Some(FormRecord { transfers, span, form: self.form(&transfer.record, label)? })
    }

    fn control(&mut self, control: &ControlText) -> (usize, Option<Operand>) {
        let name = &control.workspace;
        let count = control.count.as_ref().and_then(|count| self.longword(count));
        let items =
            if let Some(Operand::Number(items)) = count { items.max(1) as usize } else { 1 };
        if self.size(name) < items * CONTROL_ITEM && !self.task.is_partial {
            self.fault(adu::SHORT_CONTROL.with(&name.text).with(items * CONTROL_ITEM), name.span);
        }
        (self.id(name), count)
    }

    fn form_exchange(&mut self, given: &syntax::FormExchange) -> Option<FormExchange> {
        let place = |count| if let Operand::Field(place) = count { Some(place) } else { None };
        let receive_control = given.receive_control.as_ref().map(|it| self.control(it));
        let options = FormOptions {
            receive_control: receive_control.map(|(id, count)| (id, count.and_then(place))),
            send_control: given.send_control.as_ref().map(|it| self.control(it)),
            timeout: given.timeout.as_ref().and_then(|seconds| self.longword(seconds)),
        };
        let [send, receive] = [&given.send, &given.receive]
            .map(|half| half.as_ref().map(|half| self.form_record(half, given.form.as_ref())));
        if matches!(send, Some(None)) || matches!(receive, Some(None)) {
            return None;
        }
        let halves = (send.flatten(), receive.flatten());
        FormExchange::bind(self.reader, &self.task.workspaces, halves, options)
    }
}
