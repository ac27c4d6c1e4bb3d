//! CREATE, REPLACE and MODIFY FORM: from a file, or in the form editor.

use std::path::PathBuf;

use super::order::Order;
use crate::command::Command;
use crate::dcl::{Context, Step};
use crate::form_editor::{self, Draft, Keeper};
use crate::message::system::{fdu, rdu};
use crate::message::{Condition, Message};
use crate::source::FileName;
use crate::source::spec::shown;
use crate::utility::dictionary::Folder;
use crate::utility::files::{unreadable, unwritable};
use crate::utility::work::{Outcome, Then, Work};

pub fn define(command: &Command, work: &mut Work) -> Outcome {
    let order = Order::new(command, "PATH", work)?;
    if let Some(spec) = command.value("FORM_FILE") {
        order.attempt(work, |work| order.take_file(&form_file(spec, work)?, work))?;
        return Ok(Then::Done);
    }
    let draft = order.attempt(work, |work| {
        if command.has("V1") {
            return Err(fdu::NOFORM.into());
        }
        let old = order.existing(work)?;
        let (folder, context) = work.folder()?;
        let (path, file) = match old.map(|old| old.source.path.clone()) {
            Some(path) => {
                let file =
                    context.files.read(&path).map_err(|why| unreadable(shown(&path), why))?;
                (path, Some(file))
            }
            None => (folder.free_file(order.object, &order.path).0, None),
        };
        Ok(Draft { name: order.name().into(), path, file, afresh: !order.is("MODIFY") })
    })?;
    let failure = order.failure();
    let editing = Editing { order, path: draft.path.clone(), on_disk: draft.file.clone() };
    match form_editor::edit(draft, Box::new(editing), work.context) {
        Step::Done(status) if !status.is_success() => Err(failure),
        step => Ok(Then::Form(step)),
    }
}

/// A site's command files name binary forms, so the text that was exported from one stands for it.
fn form_file(spec: &str, work: &mut Work) -> Result<PathBuf, Message> {
    let name = spec.split(';').next().unwrap_or(spec);
    let stem = name.rsplit_once('.').filter(|(_, kind)| kind.eq_ignore_ascii_case("FRM"));
    let found = work.find_source(stem.map_or(spec, |(stem, _)| stem), "flg");
    let binary = work.find(spec, "FRM").ok().filter(|path| FileName::of(path).kind == "FRM");
    match (found, binary) {
        (Ok(text), _) if stem.is_some() => {
            work.signal(fdu::FLGUSED.with(shown(&text)).with(spec));
            Ok(text)
        }
        (Err(_), Some(binary)) => Err(fdu::NO_BFDHEAD.with(shown(&binary))),
        (found, _) => found,
    }
}

struct Editing {
    order: Order,
    path: PathBuf,
    /// The file as the editor last saw it.
    on_disk: Option<Vec<u8>>,
}

impl Keeper for Editing {
    fn save(&mut self, file: &[u8], context: &mut Context) -> Result<(), Message> {
        let (files, path) = (&context.files, &self.path);
        let failed = |why| unwritable(shown(path), why).facility("FDU");
        path.parent().map_or(Ok(()), |folder| files.make_folder(folder)).map_err(failed)?;
        let _lock = files.lock(path).map_err(failed)?;
        if files.read(path).ok() != self.on_disk {
            return Err(rdu::CHANGED.with(shown(path)).facility("FDU"));
        }
        files.write(path, file).map_err(failed)?;
        self.on_disk = Some(file.into());
        Ok(())
    }

    fn finish(self: Box<Self>, saved: bool, context: &mut Context) -> Step {
        let order = self.order;
        if !saved {
            return Step::Done(context.signal(fdu::NO_CDD_REQD));
        }
        if order.command.has("AUDIT") {
            let folder = Folder::read(context.files.clone(), context.dictionary.clone());
            let audited = folder.map_err(|why| why.text()).and_then(|mut folder| {
                let found = folder.find(order.object, &order.path).map_err(|why| why.text())?;
                let entry = order.audit_entry("FDU", context);
                folder.audit(&found, entry).map_err(|why| why.to_string())
            });
            if let Err(why) = audited {
                context.signal(rdu::NOAUDIT.with(why).facility("FDU"));
            }
        }
        if order.command.has("LOG") {
            context.signal(order.success());
        }
        Step::Done(Condition::NORMAL)
    }
}
