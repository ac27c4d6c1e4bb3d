//! The commands that concern the utility itself: SET, SHOW, HELP, EDIT, SAVE and SPAWN.

use crate::command::Command;
use crate::dcl::Subprocess;
use crate::help::{Browser, Help};
use crate::message::Message;
use crate::message::system::{adu, cli, help, rdu};
use crate::source::spec::{INPUT, shown};
use crate::utility::files::unreadable;
use crate::utility::log::Log;
use crate::utility::work::{Outcome, Then, Work, full_name};

pub fn set(command: &Command, work: &mut Work) -> Outcome {
    match (command.value("OPTION").unwrap_or_default(), command.value("VALUE")) {
        ("DEFAULT", Some(path)) => work.state.settings.default = work.directory(path)?,
        ("LOG", spec) => open_log(spec, work)?,
        ("NOLOG", _) => work.close_log(),
        (_, Some(extra)) => return Err(cli::MAXPARM.with(extra)),
        (option @ ("VERIFY" | "NOVERIFY"), _) => work.state.settings.verifies = option == "VERIFY",
        (option, _) => work.state.settings.validates = option == "VALIDATE",
    }
    Ok(Then::Done)
}

fn open_log(spec: Option<&str>, work: &mut Work) -> Result<(), Message> {
    if let Some(log) = work.state.log.as_ref().filter(|_| spec.is_none()) {
        work.signal(rdu::LOGGING.with(shown(&log.path)));
        return Ok(());
    }
    let usual = format!("{}LOG", work.tool());
    let path = work.text_target(spec.unwrap_or(&usual), &usual, "LOG")?;
    work.close_log();
    work.write(&path, "")?;
    work.state.log = Some(Log::new(path));
    Ok(())
}

pub fn show(command: &Command, work: &mut Work) -> Outcome {
    let line = match (command.value("OPTION"), &work.state.log) {
        (Some("DEFAULT"), _) => rdu::SHOW_DEFAULT.with(full_name(&work.state.settings.default)),
        (Some("LOG"), Some(log)) => rdu::SHOW_LOG.with(shown(&log.path)),
        (Some("LOG"), None) => rdu::SHOW_NO_LOG.with(work.tool()),
        _ => rdu::SHOW_VERSION.with(work.tool()).with(env!("CARGO_PKG_VERSION")),
    };
    let line = work.context.messages.text(&line);
    work.context.write(line);
    Ok(Then::Done)
}

pub fn help(command: &Command, work: &mut Work) -> Outcome {
    let mut browser = Browser::new(Help::of_utility(work.tool()));
    let prompts = command.has("PROMPT") && work.context.interactive && !work.is_in_file();
    let reply = browser.open(command.value("KEYS").unwrap_or(""), false, work.context.columns);
    show_help(&reply.lines, work);
    match (prompts, reply.found) {
        (true, _) => Ok(browse(browser, work)),
        (false, true) => Ok(Then::Done),
        (false, false) => Err(help::NOTOPIC.condition().silenced().into()),
    }
}

fn show_help(lines: &[String], work: &mut Work) {
    work.context.page();
    lines.iter().for_each(|line| work.context.write(line));
}

fn browse(mut browser: Browser, work: &Work) -> Then {
    let prompt = browser.prompt(work.context.columns);
    let sequel = move |line: Option<&str>, work: &mut Work| {
        let Some(reply) = line.and_then(|line| browser.answer(line, work.context.columns)) else {
            return Ok(Then::Done);
        };
        show_help(&reply.lines, work);
        Ok(browse(browser, work))
    };
    Then::Ask(prompt, Box::new(sequel))
}

pub fn edit(_: &Command, work: &mut Work) -> Outcome {
    let name = format!("{}.com", work.tool().to_lowercase());
    let sequel = |text: Option<&str>, work: &mut Work| {
        let text = text.ok_or(rdu::NOTEDITED)?;
        work.state.last = text.into();
        work.run_text("EDIT".into(), text.into())
    };
    Ok(Then::Edit(name, work.state.last.clone(), Box::new(sequel)))
}

pub fn save(command: &Command, work: &mut Work) -> Outcome {
    if work.state.last.is_empty() {
        return Err(rdu::NOTHING.into());
    }
    let path = work.text_target(command.value("FILE").unwrap_or_default(), "", "SAV")?;
    work.write(&path, &work.state.last)?;
    work.signal(rdu::SAVETOFIL.with(shown(&path)));
    Ok(Then::Done)
}

pub fn attach(_: &Command, work: &mut Work) -> Outcome {
    work.signal(adu::NO_ATTACH);
    Ok(Then::Done)
}

pub fn spawn(command: &Command, work: &mut Work) -> Outcome {
    let mut script = command.value("COMMAND").map(|line| format!("{line}\n"));
    if let Some(spec) = command.value("INPUT").filter(|spec| !spec.starts_with(INPUT)) {
        let path = work.find(spec, "COM").map_err(|why| unreadable(spec, why))?;
        let text = work.context.files.read_text(&path).map_err(|why| unreadable(spec, why))?;
        script.get_or_insert_default().push_str(&text);
    }
    let output = match command.value("OUTPUT").filter(|spec| !spec.starts_with("SYS$OUTPUT")) {
        Some(spec) => Some(work.text_target(spec, "SPAWN", "LOG")?),
        None => (!command.has("OUTPUT")).then(|| "/dev/null".into()),
    };
    let subprocess = Subprocess { waits: command.has("WAIT") || script.is_none(), script, output };
    let sequel = |failure: Option<&str>, _: &mut Work| match failure {
        Some(why) => Err(adu::SPAWNFAIL.with(why)),
        None => Ok(Then::Done),
    };
    Ok(Then::Spawn(subprocess, Box::new(sequel)))
}
