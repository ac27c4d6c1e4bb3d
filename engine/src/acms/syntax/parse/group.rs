//! A task group's clauses.

use super::{Cursor, Wordings, clauses, control, step, task};
use crate::acms::model::Rundown;
use crate::acms::syntax::group::{
    FormFile, Group, LibraryFile, Member, MemberTask, Server, ServerSubclauses,
};
use crate::acms::syntax::task::{Conditional, Task, Work};
use crate::acms::syntax::{At, Control, Language};
use crate::message::system::adu;
use crate::source::{Name, Parsed};

#[derive(Clone, Copy)]
enum Clause {
    File,
    Forms,
    Messages,
    Libraries,
    Workspaces,
    Servers,
    Tasks,
}

const CLAUSES: &Wordings<Clause> = &[
    ("[DEFAULT] [TASK] GROUP FILE [IS]", Clause::File),
    ("FORM|FORMS [IS|ARE]", Clause::Forms),
    ("MESSAGE FILE|FILES [IS|ARE]", Clause::Messages),
    ("REQUEST LIBRARY|LIBRARIES [IS|ARE]", Clause::Libraries),
    ("WORKSPACE|WORKSPACES [IS|ARE]", Clause::Workspaces),
    ("SERVER|SERVERS [IS|ARE]", Clause::Servers),
    ("TASK|TASKS [IS|ARE]", Clause::Tasks),
];

pub fn group(cursor: &mut Cursor) -> Group {
    let mut group = Group::default();
    clauses(cursor, CLAUSES, Language::Group, |cursor| clause(cursor, &mut group));
    group
}

fn clause(cursor: &mut Cursor, group: &mut Group) -> Parsed<()> {
    let start = cursor.span();
    match cursor.choose(CLAUSES, "a task group clause, such as SERVERS or TASKS")? {
        Clause::File => {
            let file = cursor.file()?;
            cursor.once(&mut group.file, file, "DEFAULT TASK GROUP FILE", start);
        }
        Clause::Forms => group.forms.extend(cursor.commas(form)?),
        Clause::Messages => group.message_files.extend(cursor.commas(Cursor::file)?),
        Clause::Libraries => group.libraries.extend(cursor.commas(library)?),
        Clause::Workspaces => group.workspaces.extend(task::workspaces(cursor)?),
        Clause::Servers => {
            cursor.entries("a server's name", |cursor, name| {
                let mut subclauses = ServerSubclauses::default();
                cursor.subclauses(|cursor| server_subclause(cursor, &mut subclauses));
                group.servers.push(Server { name: entry_name(name), subclauses });
            });
            cursor.close("END SERVER|SERVERS", "END SERVERS", start);
            return Ok(());
        }
        Clause::Tasks => {
            let server = group.servers.last().map(|server| server.name.clone());
            cursor.entries("a task's name", |cursor, name| {
                group.tasks.extend(member(cursor, entry_name(name), server.as_ref()));
            });
            cursor.close("END TASK|TASKS", "END TASKS", start);
            return Ok(());
        }
    }
    cursor.terminator(';')
}

pub fn entry_name(name: At<String>) -> Name {
    Name { text: name.value.to_uppercase(), span: name.span }
}

fn form(cursor: &mut Cursor) -> Parsed<FormFile> {
    let mut form = None;
    if cursor.word(1) == Some("IN") {
        form = Some(entry_name(cursor.name_or_string("a form's name")?));
        cursor.says("IN [FILE]");
    }
    let file = cursor.file()?;
    cursor.require("WITH NAME [IS]")?;
    Ok(FormFile { form, file, label: cursor.identifier("a label for the form")? })
}

fn library(cursor: &mut Cursor) -> Parsed<LibraryFile> {
    let file = cursor.file()?;
    let is_named = cursor.says("WITH NAME [IS]");
    let name = is_named.then(|| cursor.identifier("a name for the library")).transpose()?;
    Ok(LibraryFile { file, name })
}

#[derive(Clone, Copy)]
enum Subclause {
    Dcl,
    Reusable(bool),
    AsUser,
    Dynamic(bool),
    Image,
    Procedures,
    Initialization,
    Termination,
    Cancel,
    AlwaysTerminate,
    Rundown(Rundown),
    DclAvailable(bool),
    ObjectFile,
}

const SUBCLAUSES: &Wordings<Subclause> = &[
    ("DCL PROCESS", Subclause::Dcl),
    ("REUSABLE", Subclause::Reusable(true)),
    ("NOT|NO REUSABLE", Subclause::Reusable(false)),
    ("USERNAME [IS] [USERNAME] OF [TERMINAL] USER", Subclause::AsUser),
    ("DYNAMIC USERNAME", Subclause::Dynamic(true)),
    ("FIXED USERNAME", Subclause::Dynamic(false)),
    ("PROCEDURE [SERVER] IMAGE [IS]", Subclause::Image),
    ("PROCEDURE|PROCEDURES [IS|ARE]", Subclause::Procedures),
    ("INITIALIZATION|INITIAL PROCEDURE [IS]", Subclause::Initialization),
    ("TERMINATION|TERMINAL PROCEDURE [IS]", Subclause::Termination),
    ("CANCEL PROCEDURE [IS]", Subclause::Cancel),
    ("ALWAYS EXECUTE TERMINATION [PROCEDURE] [ON] [RUNDOWN|CANCEL]", Subclause::AlwaysTerminate),
    ("RUNDOWN [ON] [CANCEL]", Subclause::Rundown(Rundown::Always)),
    ("RUNDOWN [ON] [CANCEL] IF INTERRUPTED", Subclause::Rundown(Rundown::IfInterrupted)),
    ("NO RUNDOWN [ON] [CANCEL]", Subclause::Rundown(Rundown::Never)),
    ("DCL AVAILABLE", Subclause::DclAvailable(true)),
    ("NO DCL AVAILABLE", Subclause::DclAvailable(false)),
    ("[DEFAULT] OBJECT [FILE] [IS]", Subclause::ObjectFile),
];

fn server_subclause(cursor: &mut Cursor, server: &mut ServerSubclauses) -> Parsed<()> {
    let start = cursor.span();
    let subclause = cursor.choose(SUBCLAUSES, "a server subclause, such as PROCEDURES")?;
    let span = cursor.since(start);
    let procedure = |cursor: &mut Cursor| cursor.identifier("a procedure's name");
    let named = |cursor: &mut Cursor, slot: &mut Option<Name>, what| {
        procedure(cursor).map(|name| cursor.once(slot, name, what, start))
    };
    match subclause {
        Subclause::Dcl | Subclause::Image => {
            let image = matches!(subclause, Subclause::Image).then(|| cursor.file()).transpose()?;
            let image = At { value: image.map(|image| image.value), span };
            cursor.once(&mut server.image, image, "the server's type", start);
        }
        Subclause::Reusable(is) => cursor.once(&mut server.reusable, is, "REUSABLE", start),
        Subclause::AsUser => server.as_user = Some(span),
        Subclause::Dynamic(value) => {
            cursor.once(&mut server.dynamic, At { value, span }, "DYNAMIC or FIXED", start);
        }
        Subclause::Procedures => server.procedures.extend(cursor.commas(procedure)?),
        Subclause::Initialization => {
            named(cursor, &mut server.initialization, "INITIALIZATION PROCEDURE")?;
        }
        Subclause::Termination => named(cursor, &mut server.termination, "TERMINATION PROCEDURE")?,
        Subclause::Cancel => named(cursor, &mut server.cancel, "CANCEL PROCEDURE")?,
        Subclause::AlwaysTerminate => server.always_terminate = true,
        Subclause::Rundown(when) => cursor.once(&mut server.rundown, when, "RUNDOWN", start),
        Subclause::DclAvailable(true) => cursor.vms_only("DCL AVAILABLE", start),
        Subclause::DclAvailable(false) => {}
        Subclause::ObjectFile => {
            cursor.file()?;
            cursor.vms_only("DEFAULT OBJECT FILE", start);
        }
    }
    use Subclause::{AsUser, Dcl, Dynamic, Image, Reusable};
    if !matches!(subclause, Dcl | Image | Reusable(_) | AsUser | Dynamic(_)) {
        server.procedure_only.push(span);
    }
    Ok(())
}

fn member(cursor: &mut Cursor, name: Name, server: Option<&Name>) -> Option<Member> {
    let (mut control, mut task) = (Control::default(), None);
    while !cursor.at_closing() && !cursor.at_label() {
        let start = cursor.span();
        let found = if step::is_next(cursor) {
            inline(cursor, server).inspect_err(|_| cursor.recover(start)).ok()
        } else {
            let subclause = cursor.clause(|cursor| {
                if control::control(cursor, &mut control) {
                    return Ok(None);
                }
                cursor.choose(&[("TASK [DEFINITION] [IS]", ())], "TASK IS, or PROCESSING")?;
                cursor.path("a task's path name").map(|path| Some(MemberTask::Named(path)))
            });
            subclause.flatten()
        };
        if let Some(found) = found {
            cursor.once(&mut task, found, "the task's definition", start);
        }
    }
    if task.is_none() && !cursor.skipped {
        cursor.fault(adu::NO_MEMBER_TASK.with(&name.text), name.span);
    }
    cursor.skipped |= task.is_none();
    Some(Member { name, control, task: task? })
}

fn inline(cursor: &mut Cursor, server: Option<&Name>) -> Parsed<MemberTask> {
    let step = step::step(cursor)?;
    let is_plain = matches!(step.work, Work::Processing(Conditional::Always(_)));
    if (!is_plain || step.actions.is_some() || step.handler.is_some()) && !cursor.skipped {
        cursor.fault(adu::NOT_INLINE, step.span);
    }
    let task = Task { default_server: server.cloned(), root: Some(step), ..Task::default() };
    Ok(MemberTask::Inline(Box::new(task)))
}
