//! A task's attributes, and the workspace clauses that a group shares.

use super::{Cursor, Wordings, clauses, control, step};
use crate::acms::syntax::Language;
use crate::acms::syntax::task::{Lifetime, Passing, Task, Workspace};
use crate::message::system::adu;
use crate::source::{Name, Parsed};

#[derive(Clone, Copy)]
enum Clause {
    Form,
    Library,
    Server,
    Workspaces,
    Use,
    Arguments,
    /// Read elsewhere, and listed so that a misspelling of it is recognised.
    Other,
}

const CLAUSES: &Wordings<Clause> = &[
    ("[DEFAULT] FORM [IS]", Clause::Form),
    ("[DEFAULT] REQUEST LIBRARY [IS]", Clause::Library),
    ("[DEFAULT] SERVER [IS]", Clause::Server),
    ("WORKSPACE|WORKSPACES [IS|ARE]", Clause::Workspaces),
    ("USE WORKSPACE|WORKSPACES [IS|ARE]", Clause::Use),
    ("[TASK] ARGUMENT|ARGUMENTS [IS|ARE]", Clause::Arguments),
    ("[NO] WAIT|DELAY", Clause::Other),
    ("[NOT] CANCELABLE", Clause::Other),
    ("GLOBAL|LOCAL", Clause::Other),
];

pub fn task(cursor: &mut Cursor) -> Task {
    let mut task = Task::default();
    clauses(cursor, CLAUSES, Language::Task, |cursor| {
        let start = cursor.span();
        if step::is_next(cursor) && !cursor.could_begin(CLAUSES) || cursor.at_label() {
            let step = step::step(cursor)?;
            if task.root.is_some() && !cursor.skipped {
                cursor.fault(adu::SECOND_ROOT, step.span);
            }
            task.root.get_or_insert(step);
            return Ok(());
        }
        attribute(cursor, &mut task)?;
        if task.root.is_some() {
            cursor.fault(adu::AFTER_ROOT, cursor.since(start));
        }
        cursor.terminator(';')
    });
    task
}

fn attribute(cursor: &mut Cursor, task: &mut Task) -> Parsed<()> {
    let start = cursor.span();
    if control::control(cursor, &mut task.control) {
        return Ok(());
    }
    let what = "a task clause, such as WORKSPACES, BLOCK or PROCESSING";
    let (slot, clause) = match cursor.choose(CLAUSES, what)? {
        Clause::Form => (&mut task.default_form, "DEFAULT FORM"),
        Clause::Library => (&mut task.default_library, "DEFAULT REQUEST LIBRARY"),
        Clause::Server => (&mut task.default_server, "DEFAULT SERVER"),
        Clause::Workspaces => return workspaces(cursor).map(|all| task.workspaces.extend(all)),
        Clause::Use => return cursor.commas(used).map(|all| task.workspaces.extend(all)),
        Clause::Arguments => return cursor.commas(argument).map(|all| task.arguments.extend(all)),
        Clause::Other => return Ok(()),
    };
    let name = cursor.identifier("a name")?;
    cursor.once(slot, name, clause, start);
    Ok(())
}

pub fn workspaces(cursor: &mut Cursor) -> Parsed<Vec<Workspace>> {
    cursor.commas(|cursor| {
        let path = cursor.path("a record's path name")?;
        let name = Name { text: path.given_name().into(), span: path.span };
        options(cursor, Workspace { record: Some(path), ..named(name) })
    })
}

fn used(cursor: &mut Cursor) -> Parsed<Workspace> {
    let name = cursor.identifier("a workspace's name")?;
    options(cursor, named(name))
}

fn named(name: Name) -> Workspace {
    Workspace { name, record: None, lifetime: None, update: None, lock: None }
}

fn options(cursor: &mut Cursor, mut workspace: Workspace) -> Parsed<Workspace> {
    #[derive(Clone, Copy)]
    enum Setting {
        Name,
        Type(Lifetime),
        Update(bool),
        Lock(bool),
    }
    const SETTINGS: &Wordings<Setting> = &[
        ("NAME [IS]", Setting::Name),
        ("TYPE [IS] TASK", Setting::Type(Lifetime::Task)),
        ("TYPE [IS] GROUP", Setting::Type(Lifetime::Group)),
        ("TYPE [IS] USER", Setting::Type(Lifetime::User)),
        ("[ACCESS] [IS] RETRIEVAL", Setting::Update(false)),
        ("[ACCESS] [IS] UPDATE", Setting::Update(true)),
        ("LOCK", Setting::Lock(true)),
        ("NOLOCK", Setting::Lock(false)),
        ("NO LOCK", Setting::Lock(false)),
    ];
    let mut renamed = None;
    while cursor.says("WITH") || (cursor.could_begin(SETTINGS) && !cursor.at_words("NO WAIT")) {
        let start = cursor.span();
        match cursor.choose(SETTINGS, "NAME, TYPE or ACCESS")? {
            Setting::Name | Setting::Type(_) if workspace.record.is_none() => {
                return Err(cursor.fault(adu::USED_AS_DECLARED, cursor.since(start)));
            }
            Setting::Name => {
                let name = cursor.identifier("a unique name")?;
                cursor.once(&mut renamed, name, "NAME", start);
            }
            Setting::Type(lifetime) => {
                let lifetime = cursor.at_since(start, lifetime);
                cursor.once(&mut workspace.lifetime, lifetime, "TYPE", start);
            }
            Setting::Update(update) => {
                let update = cursor.at_since(start, update);
                cursor.once(&mut workspace.update, update, "ACCESS", start);
            }
            Setting::Lock(lock) => cursor.once(&mut workspace.lock, lock, "LOCK", start),
        }
    }
    Ok(Workspace { name: renamed.unwrap_or(workspace.name), ..workspace })
}

fn argument(cursor: &mut Cursor) -> Parsed<(Name, Passing)> {
    const WAYS: &Wordings<Passing> = &[
        ("[WITH] [ACCESS] [IS] READ", Passing::Read),
        ("[WITH] [ACCESS] [IS] WRITE", Passing::Write),
        ("[WITH] [ACCESS] [IS] MODIFY", Passing::Modify),
    ];
    let name = cursor.identifier("a workspace's name")?;
    if !cursor.could_begin(WAYS) {
        return Ok((name, Passing::Modify));
    }
    Ok((name, cursor.choose(WAYS, "READ, WRITE or MODIFY")?))
}
