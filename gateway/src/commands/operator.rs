//! `goldkey broadcast`, `goldkey disconnect`, `goldkey reload` and `goldkey sessions`.

use std::io::{Write, stderr};
use std::path::Path;

use super::cluster::ask_everywhere;
use super::{local_time, print, table};
use crate::control::{Question, ask};
use crate::error::{Error, count};
use crate::gateway::Report;
use crate::registry::{Broadcast, Listing, Standing};

pub fn broadcast(text: &str, bell: bool, user: Option<String>, state: &Path) -> Result<(), Error> {
    let question =
        Question::Broadcast { broadcast: Broadcast::new(text, bell)?, user: user.clone() };
    match (ask_everywhere(state, question, None)?.reached, user) {
        (0, Some(user)) => Err(Error::NoSession(user)),
        (reached, _) => print(format!("Sent to {}\n", count(reached, "session"))),
    }
}

pub fn disconnect(
    session: Option<u64>,
    user: Option<String>,
    gateway: Option<i64>,
    state: &Path,
) -> Result<(), Error> {
    if let Some(number) = session {
        let open = ask_everywhere(state, Question::Sessions, gateway)?.sessions;
        if open.iter().filter(|it| it.is_meant(session, user.as_deref())).count() > 1 {
            return Err(Error::SessionInDoubt(number));
        }
    }
    let question = Question::Disconnect { session, user: user.clone() };
    let reached = ask_everywhere(state, question, gateway)?.reached;
    match (reached, session, user) {
        (0, Some(number), _) => Err(Error::NoSuchSession(number)),
        (0, _, Some(user)) => Err(Error::NoSession(user)),
        _ => print(format!("Disconnected {}\n", count(reached, "session"))),
    }
}

pub fn reload(state: &Path) -> Result<(), Error> {
    let reports = ask(state, &Question::Reload)?.reloads;
    let say = |text: String| _ = writeln!(stderr(), "{text}");
    for Report { pid, diagnostics, refusal, changes, warnings, restart } in &reports {
        let which = if reports.len() > 1 { format!(" (process {pid})") } else { String::new() };
        diagnostics.iter().for_each(|text| say(format!("{text}\n")));
        if let Some(why) = refusal {
            say(format!("goldkey: {why}\nNot reloaded{which}: the gateway goes on as it was."));
            continue;
        }
        let changes = match changes.is_empty() {
            true => ": nothing has changed\n".into(),
            false => changes.iter().fold(String::from("\n"), |all, it| all + "  " + it + "\n"),
        };
        print(format!("Reloaded{which}{changes}"))?;
        warnings.iter().for_each(|text| say(format!("Warning: {text}")));
        if !restart.is_empty() {
            say(format!("Only a restart takes up: {}", restart.join(", ")));
        }
    }
    if reports.iter().all(|it| it.refusal.is_none()) { Ok(()) } else { Err(Error::Shown) }
}

pub fn sessions(json: bool, state: &Path) -> Result<(), Error> {
    let sessions = ask_everywhere(state, Question::Sessions, None)?.sessions;
    if json {
        return print(format!("{:#}\n", serde_json::json!(sessions)));
    }
    let heading = ["SESSION", "USER", "LINE", "TERMINAL", "STARTED", "FROM"].map(String::from);
    if sessions.iter().any(|it| it.gateway.is_some()) {
        let widen = |gateway: String, [a, b, c, d, e, f]: [String; 6]| [gateway, a, b, c, d, e, f];
        let rows =
            sessions.into_iter().map(|it| widen(it.gateway.unwrap_or(0).to_string(), row(it)));
        return print(table([widen("GATEWAY".into(), heading)].into_iter().chain(rows)));
    }
    print(table([heading].into_iter().chain(sessions.into_iter().map(row))))
}

fn row(listing: Listing) -> [String; 6] {
    let user = match (listing.identity, listing.user) {
        (Standing::SigningIn, _) => "(signing in)".into(),
        (Standing::Unchecked, Some(name)) => format!("{name} (unchecked)"),
        (_, name) => name.unwrap_or_else(|| "-".into()),
    };
    let started = local_time(listing.started);
    let terminal = listing.terminal.unwrap_or_else(|| "-".into());
    let line = if listing.waiting.is_some() { "(waiting)".into() } else { listing.line };
    [listing.session.to_string(), user, line, terminal, started, listing.peer]
}
