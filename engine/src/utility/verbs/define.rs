//! CREATE, REPLACE, MODIFY, COPY and DELETE.

use std::path::{Path, PathBuf};

use super::order::Order;
use crate::acms::Language;
use crate::application::Depth;
use crate::command::Command;
use crate::dcl::FileError;
use crate::message::Message;
use crate::message::system::{adu, rdu};
use crate::source::spec::{INPUT, has_type, shown};
use crate::utility::dictionary::{Found, Object, Origin, Source};
use crate::utility::files::unreadable;
use crate::utility::work::{Outcome, Then, Work, full_name};

pub fn create_or_replace(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work);
    let is_input = |spec: &&str| spec.trim_end_matches(':') == INPUT;
    let Some(spec) = command.value("FILE").filter(|spec| !is_input(spec)) else {
        // Someone who is typing learns now. A file's text is read even so, or it would be obeyed.
        if work.context.interactive && !work.is_in_file() {
            let order = order.as_ref().map_err(Message::clone)?;
            order.attempt(work, |work| order.existing(work))?;
        }
        let origin = work.input_origin();
        return Ok(Then::Read(Box::new(move |text, work| {
            let order = order?;
            order.attempt(work, |work| order.take_input(text.unwrap_or_default(), origin, work))?;
            Ok(Then::Done)
        })));
    };
    let order = order?;
    order.attempt(work, |work| {
        let path = work.find_source(spec, order.object.file_type())?;
        order.take_file(&path, work)
    })?;
    Ok(Then::Done)
}

pub fn modify(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    let old = order.attempt(work, |work| order.own(work))?;
    let text = old.body().to_owned();
    Ok(edit(order, old, text))
}

fn edit(order: Order, old: Found, text: String) -> Then {
    let name = format!("{}.{}", order.name().to_lowercase(), order.object.file_type());
    let origin = Origin { name: name.clone(), first_line: 1, folder: old.source.folder().into() };
    let sequel = move |text: Option<&str>, work: &mut Work| {
        let text = text.ok_or_else(|| order.failure())?.to_owned();
        let stored = order.attempt(work, |work| {
            let now = order.own(work)?;
            if now.body() != old.body() {
                return Err(rdu::CHANGED.with(shown(&old.source.path)));
            }
            order.store(Some(now), &text, origin, work)
        });
        if stored.is_ok() || !work.context.interactive {
            return stored.map(|()| Then::Done);
        }
        let prompt = work.context.messages.text(&rdu::ASK_RETRY.into()) + " ";
        let again = move |answer: Option<&str>, work: &mut Work| match is_yes(answer) {
            true => Ok(edit(order, old, text)),
            false => {
                // So that the work is not lost: EDIT and SAVE have it.
                let (noun, name) = (order.object.noun().to_uppercase(), full_name(&order.path));
                work.state.last = format!("REPLACE {noun} {name}\n{text}");
                Err(order.failure())
            }
        };
        Ok(Then::Ask(prompt, Box::new(again)))
    };
    Then::Edit(name, text, Box::new(sequel))
}

fn is_yes(answer: Option<&str>) -> bool {
    let answer = answer.unwrap_or_default().trim().to_uppercase();
    !answer.is_empty() && "YES".starts_with(&answer)
}

pub fn copy(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "COPY", work)?;
    order.attempt(work, |work| {
        let from = work.path(command.value("PATH").unwrap_or_default())?;
        let (folder, _) = work.folder()?;
        let original = folder.find(order.object, &from)?;
        if let Some(other) = folder.exactly(order.object, &order.path) {
            return Err(order.exists(&other));
        }
        let to = folder.directory(&order.path[..order.path.len() - 1]);
        let mut text = original.body_as(order.name());
        if order.object != Object::Form {
            text = folder.carried(&text, original.source.folder(), &to);
        }
        let change = folder.creation(order.object, &order.path, &text)?;
        let (copy, from) = (change.definition.clone(), folder.path_of(&original));
        folder.commit(change)?;
        order.finish(&copy, order.success_from(&from), work)
    })?;
    Ok(Then::Done)
}

pub fn delete(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    order.attempt(work, |work| order.own(work))?;
    if !command.has("CONFIRM") {
        return remove(&order, work);
    }
    let question = rdu::ASK_DELETE.with(order.object.noun()).with(full_name(&order.path));
    let sequel = move |answer: Option<&str>, work: &mut Work| match answer {
        None => Err(order.failure()),
        _ if is_yes(answer) => remove(&order, work),
        _ => Ok(Then::Done),
    };
    Ok(Then::Ask(work.context.messages.text(&question) + " ", Box::new(sequel)))
}

fn remove(order: &Order, work: &mut Work) -> Outcome {
    order.attempt(work, |work| {
        let found = order.own(work)?;
        if work.is_running(&found) {
            work.signal(rdu::KEPT.with(full_name(&order.path)).with(shown(&found.source.path)));
            return Ok(());
        }
        work.folder()?.0.delete(&found)?;
        order.finish(&found, order.success(), work)
    })?;
    Ok(Then::Done)
}

impl Work<'_> {
    /// Where the `%INCLUDE` of a definition that is typed, or in a command file, looks first.
    pub fn input_folder(&self) -> PathBuf {
        let file = self.state.streams.last().and_then(|stream| stream.path());
        file.and_then(Path::parent).unwrap_or(Path::new("")).into()
    }

    /// Of the lines that follow the command.
    pub fn input_origin(&self) -> Origin {
        let file = self.state.streams.last().and_then(|stream| stream.file.as_ref());
        let (name, line) = file.map_or((INPUT.into(), 0), |it| (shown(&it.path), it.line));
        Origin { name, first_line: line + 1, folder: self.input_folder() }
    }

    /// Whether a command file that is being run is the definition's own file.
    fn is_running(&self, found: &Found) -> bool {
        let mut files = self.state.streams.iter().filter_map(|stream| stream.file.as_ref());
        files.any(|file| found.is_in(&file.path, file.text()))
    }

    /// A command file may DELETE a definition and CREATE it again from the very file that held it.
    pub fn find_source(&mut self, spec: &str, file_type: &str) -> Result<PathBuf, Message> {
        let found = self.find(spec, file_type).or_else(|error| {
            let name = spec.split(';').next().unwrap_or(spec);
            let aside = if has_type(name) { format!("{name}~") } else { name.into() };
            let path = self.find(&aside, &format!("{file_type}~")).map_err(|_| error)?;
            self.signal(rdu::SETASIDE.with(shown(&path)));
            Ok(path)
        });
        found.map_err(|why: FileError| unreadable(spec, why))
    }
}

impl Order {
    /// The definition, which must be at its very path, since it is to be changed.
    pub fn own(&self, work: &mut Work) -> Result<Found, Message> {
        let (folder, _) = work.folder()?;
        let found = folder.exactly(self.object, &self.path);
        found.ok_or_else(|| folder.not_found(self.object, &self.path))
    }

    /// Spares the search for a likely name, which reads every other.
    fn at_path(&self, work: &mut Work) -> Result<Option<Found>, Message> {
        Ok(work.folder()?.0.exactly(self.object, &self.path))
    }

    fn exists(&self, found: &Found) -> Message {
        let name = full_name(&self.path);
        rdu::EXISTS.with(self.object.noun()).with(name).with(shown(&found.source.path))
    }

    /// What the command would replace, if it may go on.
    pub fn existing(&self, work: &mut Work) -> Result<Option<Found>, Message> {
        match self.at_path(work)? {
            Some(found) if self.is("CREATE") => Err(self.exists(&found)),
            None if !self.is("CREATE") && !self.command.has("CREATE") => self.own(work).map(Some),
            found => Ok(found),
        }
    }

    fn depth(&self, work: &Work) -> Depth {
        // Of ACMS's definitions only a task is held to what it names, its records, before it is built.
        let validates = work.state.settings.validates
            && matches!(
                self.object,
                Object::Request | Object::Library | Object::Acms(Language::Task)
            );
        if validates { Depth::Whole } else { Depth::Syntax }
    }

    /// The text is where it belongs already, so it has only to be checked.
    fn keep(&self, found: &Found, work: &mut Work) -> Result<(), Message> {
        self.check(found, self.depth(work), work)?;
        self.finish(found, self.success(), work)
    }

    fn take_input(&self, text: &str, origin: Origin, work: &mut Work) -> Result<(), Message> {
        match self.at_path(work)? {
            Some(found) if work.is_running(&found) => self.keep(&found, work),
            _ => self.store(self.existing(work)?, text, origin, work),
        }
    }

    /// From a file that holds the text alone, or after a heading, or among other definitions.
    pub fn take_file(&self, path: &Path, work: &mut Work) -> Result<(), Message> {
        let text =
            work.context.files.read_text(path).map_err(|why| unreadable(shown(path), why))?;
        if let Some(found) = self.at_path(work)?.filter(|found| found.is_in(path, &text)) {
            return self.keep(&found, work);
        }
        let (text, origin) = self.text_in(path, work)?;
        self.store(self.existing(work)?, &text, origin, work)
    }

    pub fn text_in(&self, path: &Path, work: &Work) -> Result<(String, Origin), Message> {
        let text =
            work.context.files.read_text(path).map_err(|why| unreadable(shown(path), why))?;
        let source = Source::new(&work.context.files, path, text, self.object.file_type());
        let mut all = Vec::from_iter(source.each().filter(|it| it.outline().object == self.object));
        if all.len() > 1 {
            all.retain(|found| found.outline().path.given_name() == self.name());
        }
        let lacking =
            || rdu::NOTINFILE.with(shown(path)).with(self.object.noun()).with(self.name());
        let found = all.first().ok_or_else(lacking)?;
        let (name, folder) = (shown(path), source.folder().into());
        let origin = Origin { name, first_line: found.first_line(), folder };
        Ok((found.body_as(self.name()), origin))
    }

    /// Nothing is written unless `text` is sound.
    fn store(
        &self,
        old: Option<Found>,
        text: &str,
        origin: Origin,
        work: &mut Work,
    ) -> Result<(), Message> {
        let (folder, _) = work.folder()?;
        let held = old.map(|old| folder.hold(&old)).transpose()?;
        let old = held.as_ref().map(|(_, old)| old);
        let home = || folder.directory(&self.path[..self.path.len() - 1]);
        let to = old.map_or_else(home, |old| old.source.folder().into());
        let text = match self.object {
            Object::Form => text.into(),
            _ => folder.carried(text, &origin.folder, &to),
        };
        let change = match old {
            Some(old) => folder.replacement(old, &text),
            None => folder.creation(self.object, &self.path, &text),
        };
        let unstored = |mut found: Found| {
            found.origin = Some(origin.clone());
            found
        };
        let change = match change {
            Ok(change) => change,
            // Its own faults, in a file to itself, say more than that it does not fit.
            Err(why) => {
                let alone =
                    folder.creation(self.object, &self.path, &text).map_err(|_| why.clone());
                return self.check(&unstored(alone?.definition), Depth::Syntax, work).and(Err(why));
            }
        };
        let new = unstored(change.definition.clone());
        self.check(&new, self.depth(work), work)?;
        work.folder()?.0.commit(change)?;
        if old.is_none() && self.is("REPLACE") && matches!(self.object, Object::Acms(_)) {
            work.signal(adu::NONODWLCR.with(self.name()));
        }
        self.finish(&new, self.success(), work)
    }
}
