//! `goldkey cluster`, and how other commands reach every machine.

use std::io::{Write, stderr};
use std::path::Path;

use goldkey_lines::{Audit, Users};
use serde_json::json;

use super::{print, table};
use crate::cluster::letters::{self, Letter};
use crate::cluster::{ClusterError, Database, block_on, listings, settings};
use crate::control::{self, Answer, Question};
use crate::error::{Error, count};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Keep this machine's users, sessions and decisions in a PostgreSQL database from now on
    ///
    /// The tables are made if need be. If the database has no users, it is given this machine's.
    #[command(
        after_help = "Example:\n  goldkey cluster join 'host=db user=goldkey dbname=goldkey'"
    )]
    Join {
        /// A connection string. The password may be in it, or in PGPASSWORD; - reads standard input
        postgres: String,
    },
    /// List the gateways that are running
    Show,
}

pub fn cluster(command: Command, state: &Path) -> Result<(), Error> {
    match command {
        Command::Join { postgres } if postgres == "-" => {
            let place = std::io::read_to_string(std::io::stdin());
            let place = place.map_err(Error::io("read standard input"))?;
            join(place.trim_start_matches('\u{feff}').trim(), state)
        }
        Command::Join { postgres } => join(postgres.trim(), state),
        Command::Show => {
            let database = Database::of(state)?.ok_or(ClusterError::Alone)?;
            let rows = block_on(listings::members(&database))?.into_iter().map(|it| {
                [it.number.to_string(), it.host, it.pid.to_string(), it.sessions.to_string()]
            });
            let heading = ["GATEWAY", "HOST", "PID", "SESSIONS"].map(String::from);
            print(table([heading].into_iter().chain(rows)))
        }
    }
}

/// Asks every machine's gateways, or `only` one. With the database away, it asks this machine's.
pub fn ask_everywhere(
    state: &Path,
    question: Question,
    only: Option<i64>,
) -> Result<Answer, Error> {
    let database = match (Database::of(state), only) {
        (Ok(Some(database)), _) => database,
        (Ok(None), None) => return Ok(control::ask(state, &question)?),
        (Ok(None), Some(_)) => return Err(ClusterError::Alone.into()),
        (Err(error), Some(_)) => return Err(error.into()),
        (Err(error), None) => {
            let _ = writeln!(stderr(), "goldkey: {error}; only this machine's gateways are asked");
            return Ok(control::ask(state, &question)?);
        }
    };
    let is_meant = |gateway: Option<i64>| only.is_none() || gateway == only;
    let by = json!({"uid": rustix::process::geteuid().as_raw()});
    let letter = match question {
        Question::Broadcast { broadcast, user } => Letter::Broadcast { broadcast, user, by },
        Question::Disconnect { session, user } => Letter::Disconnect { session, user, by },
        Question::Sessions => {
            let mut sessions = block_on(listings::sessions(&database))?;
            sessions.retain(|it| is_meant(it.gateway));
            return Ok(Answer { sessions, ..Answer::default() });
        }
        local => return Ok(control::ask(state, &local)?),
    };
    let mut recipients = block_on(letters::recipients(&database))?;
    recipients.retain(|number| is_meant(Some(*number)));
    let replies = block_on(letters::ask(&database, &recipients, &letter))?;
    match Vec::from_iter(replies.silent.iter().map(i64::to_string)).join(", ") {
        none if none.is_empty() => Ok(Answer { reached: replies.all.reached, ..Answer::default() }),
        silent => Err(Error::Unanswered(silent)),
    }
}

fn join(place: &str, state: &Path) -> Result<(), Error> {
    // It would go on with the users of the state folder, whatever `goldkey user` then did.
    if control::ask(state, &Question::Sessions).is_ok() {
        return Err(Error::Usage(
            "a gateway is running with this state folder; stop it first".into(),
        ));
    }
    let users = Database::open(place)?.users();
    let copied = users.fill_from(&Users::at(state))?;
    settings::write(state, place)?;
    let audit = Audit::at(state);
    let uid = rustix::process::getuid().as_raw();
    audit.record("cluster_join", json!({"uid": uid, "users": copied}));
    audit.flush().map_err(Error::NotAudited)?;
    print(match copied {
        0 => format!("Joined. The database has {}\n", count(users.list()?.len(), "user")),
        _ => format!("Joined, and copied {} to the database\n", count(copied, "user")),
    })
}
