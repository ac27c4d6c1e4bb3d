//! The verbs that belong to the command line itself.

mod set_command;

pub use set_command::set_command;

use super::verb::Wish;
use super::{Context, History, Step};
use crate::command::{Command, Origin};
use crate::message::Condition;
use crate::message::system::cli;

const DONE: Step = Step::Done(Condition::NORMAL);

pub fn exit(_: &Command, context: &mut Context) -> Step {
    context.wish = Some(Wish::Exit);
    DONE
}

pub fn logout(_: &Command, context: &mut Context) -> Step {
    context.wish = Some(Wish::Logout);
    DONE
}

pub fn recall(command: &Command, context: &mut Context) -> Step {
    let (history, wanted) = (context.history.clone(), command.value("WHICH").unwrap_or("1"));
    if command.has("ERASE") {
        context.history = History::default();
    } else if command.has("ALL") {
        context.page();
        (1..)
            .zip(history.latest_first())
            .for_each(|(n, line)| context.write(format!("{n:3} {line}")));
    } else {
        let starts = |line: &&str| line.to_uppercase().starts_with(&wanted.to_uppercase());
        let found = match wanted.parse::<usize>() {
            Ok(number) => number.checked_sub(1).and_then(|back| history.get(back)),
            Err(_) => history.latest_first().find(starts),
        };
        match found {
            Some(line) => context.wish = Some(Wish::Recall(line.into())),
            None => return Step::Done(context.signal(cli::NORECALL.with(wanted).facility("DCL"))),
        }
    }
    DONE
}

pub fn show_command(command: &Command, context: &mut Context) -> Step {
    context.page();
    let Some(words) = command.value("VERB") else { return list_verbs(context) };
    let words = words.replace('/', " /");
    match context.commands.usage(&Vec::from_iter(words.split_whitespace())) {
        Ok(lines) => context.write(lines.join("\n")),
        Err(message) => return Step::Done(context.signal(message.renamed("CLI", "DCL"))),
    }
    DONE
}

fn list_verbs(context: &mut Context) -> Step {
    let table = context.commands.clone();
    let groups =
        [(Origin::System, "Built in"), (Origin::Site, "This site's"), (Origin::User, "Yours")];
    for (origin, heading) in groups {
        let names = Vec::from_iter(table.names().filter(|name| table.origin(name) == Some(origin)));
        if !names.is_empty() {
            context.write(format!("{heading}:"));
            context.write(super::in_columns(&names, context.columns).join("\n"));
        }
    }
    DONE
}
