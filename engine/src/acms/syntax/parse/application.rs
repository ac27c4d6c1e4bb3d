//! An application's clauses.

use super::attributes::{
    directory, entries, limit, logicals, name_tables, seconds, server_subclause, task_subclause,
    username,
};
use super::group::entry_name;
use super::{Cursor, Wordings, clauses};
use crate::acms::syntax::Language;
use crate::acms::syntax::application::{Application, GroupFile, ServerAttributes, TaskAttributes};
use crate::source::{Parsed, Span};

#[derive(Clone, Copy)]
enum Clause {
    Username,
    File,
    Directory,
    Logicals,
    NameTables,
    Audit(bool),
    Processes,
    Instances,
    Monitoring,
    Groups,
    ServerDefaults,
    ServerAttributes,
    TaskDefaults,
    TaskAttributes,
}

const CLAUSES: &Wordings<Clause> = &[
    ("[APPLICATION] USERNAME [IS]", Clause::Username),
    ("[DEFAULT] APPLICATION|APPL FILE [IS]", Clause::File),
    ("[APPLICATION] [DEFAULT] DIRECTORY [IS]", Clause::Directory),
    ("[APPLICATION] LOGICAL|LOGICALS [NAME|NAMES] [IS|ARE]", Clause::Logicals),
    ("[APPLICATION] [LOGICAL] NAME TABLE|TABLES [IS|ARE]", Clause::NameTables),
    ("AUDIT", Clause::Audit(true)),
    ("NO AUDIT", Clause::Audit(false)),
    ("MAXIMUM|MAX [SERVER] PROCESS|PROCESSES [IS|ARE]", Clause::Processes),
    ("MAXIMUM|MAX [TASK] INSTANCE|INSTANCES [IS|ARE]", Clause::Instances),
    ("[SERVER] MONITORING INTERVAL [IS]", Clause::Monitoring),
    ("[TASK] GROUP|GROUPS [IS|ARE]", Clause::Groups),
    ("SERVER DEFAULT|DEFAULTS [IS|ARE]", Clause::ServerDefaults),
    ("SERVER [CONTROL] ATTRIBUTE|ATTRIBUTES [IS|ARE]", Clause::ServerAttributes),
    ("TASK DEFAULT|DEFAULTS [IS|ARE]", Clause::TaskDefaults),
    ("TASK [CONTROL] ATTRIBUTE|ATTRIBUTES [IS|ARE]", Clause::TaskAttributes),
];

/// The definition so far, and the defaults that are in force.
#[derive(Default)]
struct Progress {
    application: Application,
    servers: ServerAttributes,
    tasks: TaskAttributes,
}

pub fn application(cursor: &mut Cursor) -> Application {
    let mut progress = Progress::default();
    clauses(cursor, CLAUSES, Language::Application, |cursor| progress.clause(cursor));
    progress.application
}

impl Progress {
    fn clause(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let start = cursor.span();
        let application = &mut self.application;
        let last_group = application.groups.last().map(|group| group.name.clone());
        match cursor.choose(CLAUSES, "an application clause, such as USERNAME or TASK GROUPS")? {
            Clause::Groups => {
                self.groups(cursor);
                cursor.close("END [TASK] GROUP|GROUPS", "END TASK GROUPS", start);
            }
            Clause::ServerDefaults => {
                let mut given = ServerAttributes::default();
                cursor.subclauses(|cursor| server_subclause(cursor, &mut given));
                self.servers = given.or(&self.servers);
                cursor.close("END [SERVER] DEFAULT|DEFAULTS", "END SERVER DEFAULTS", start);
            }
            Clause::TaskDefaults => {
                let mut given = TaskAttributes::default();
                cursor.subclauses(|cursor| task_subclause(cursor, &mut given));
                self.tasks = given.or(&self.tasks);
                cursor.close("END [TASK] DEFAULT|DEFAULTS", "END TASK DEFAULTS", start);
            }
            Clause::ServerAttributes => {
                let all = entries(cursor, "SERVER", last_group, &self.servers, server_subclause);
                application.servers.extend(all);
                let end = "END [SERVER] [CONTROL] ATTRIBUTE|ATTRIBUTES";
                cursor.close(end, "END SERVER ATTRIBUTES", start);
            }
            Clause::TaskAttributes => {
                let all = entries(cursor, "TASK", last_group, &self.tasks, task_subclause);
                application.tasks.extend(all);
                let end = "END [TASK] [CONTROL] ATTRIBUTE|ATTRIBUTES";
                cursor.close(end, "END TASK ATTRIBUTES", start);
            }
            simple => {
                simple_clause(cursor, simple, start, application)?;
                cursor.terminator(';')?;
            }
        }
        Ok(())
    }

    fn groups(&mut self, cursor: &mut Cursor) {
        cursor.entries("a name for the task group", |cursor, name| {
            let file = cursor.clause(|cursor| {
                cursor.require("[TASK] GROUP [FILE] [IS]")?;
                cursor.file()
            });
            self.application.groups.extend(file.map(|file| GroupFile {
                name: entry_name(name),
                file,
                server_defaults: self.servers.clone(),
                task_defaults: self.tasks.clone(),
            }));
        });
    }
}

fn simple_clause(
    cursor: &mut Cursor,
    clause: Clause,
    start: Span,
    application: &mut Application,
) -> Parsed<()> {
    match clause {
        Clause::Username => {
            let name = username(cursor)?;
            cursor.once(&mut application.username, name, "APPLICATION USERNAME", start);
        }
        Clause::File => {
            let file = cursor.file()?;
            cursor.once(&mut application.file, file, "DEFAULT APPLICATION FILE", start);
        }
        Clause::Directory => {
            let directory = directory(cursor)?;
            cursor.once(&mut application.directory, directory, "DEFAULT DIRECTORY", start);
        }
        Clause::Logicals => application.logicals.extend(logicals(cursor)?),
        Clause::NameTables => name_tables(cursor, start)?,
        Clause::Audit(is_on) => cursor.once(&mut application.audit, is_on, "AUDIT", start),
        Clause::Processes => {
            let most = limit(cursor)?;
            let most = cursor.at_since(start, most);
            cursor.once(&mut application.most_processes, most, "MAXIMUM SERVER PROCESSES", start);
        }
        Clause::Instances => {
            let most = limit(cursor)?;
            cursor.once(&mut application.most_tasks, most, "MAXIMUM TASK INSTANCES", start);
        }
        _ => {
            let slot = &mut application.monitoring_interval;
            seconds(cursor, slot, "SERVER MONITORING INTERVAL", 1, start)?;
        }
    }
    Ok(())
}
