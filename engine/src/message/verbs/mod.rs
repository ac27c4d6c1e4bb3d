//! The MESSAGE, SET MESSAGE and SHOW MESSAGE commands.

mod build;

use std::sync::Arc;

pub use build::message;

use super::{Condition, Loader, Message};
use crate::command::{Command, Presence};
use crate::dcl::{Context, Step};

pub fn set_message(command: &Command, context: &mut Context) -> Step {
    if let Some(spec) = command.value("FILE") {
        let files = context.files.clone();
        let mut loader = Loader::new(&files);
        let loaded = loader.load(spec);
        loader.diagnostics.iter().for_each(|(_, text)| context.complain(text));
        match loaded {
            Ok(table) => context.messages.set_own(Some(Arc::new(table))),
            Err(why) => return Step::Done(context.signal(why)),
        }
    }
    if command.has("DELETE") {
        context.messages.set_own(None);
    }
    let fields = &mut context.messages.fields;
    for (label, shown) in [
        ("FACILITY", &mut fields.facility),
        ("SEVERITY", &mut fields.severity),
        ("IDENTIFICATION", &mut fields.identification),
        ("TEXT", &mut fields.text),
    ] {
        if command.presence(label) != Presence::Absent {
            *shown = command.has(label);
        }
    }
    Step::Done(Condition::NORMAL)
}

pub fn show_message(command: &Command, context: &mut Context) -> Step {
    match context.messages.resolve(command.value("MESSAGE").unwrap_or_default()) {
        Ok(condition) => {
            let arguments = command.values("ARGUMENTS").iter();
            let message = Message::from(condition.audible());
            let message = arguments.fold(message, |message, value| message.with(&value.text));
            // It is this command's result, whatever its severity.
            let shown = context.messages.render(&message.at(context.now.datetime()));
            shown.lines().for_each(|line| context.write(line));
            Step::Done(Condition::NORMAL)
        }
        Err(why) => Step::Done(context.signal(why)),
    }
}
