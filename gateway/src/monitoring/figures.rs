//! Every metric: its name, its meaning and where its value comes from.
//!
//! Series never expire, so a label holds only what the site has configured, never a peer's text.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, SystemTime};

use metrics::{
    Histogram, Label, counter, describe_counter, describe_gauge, describe_histogram, gauge,
    histogram,
};

use super::ledger::Ledger;
use super::{Reading, applications};
use crate::acms::operator::ApplicationReport;
use crate::edition::Reloads;
use crate::registry::{Listing, Standing};
use crate::session::Shared;
use crate::survival::{Resumed, Survival};

/// In seconds. A typist notices a tenth.
pub const BUCKETS: [f64; 12] =
    [0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0];

pub fn echo(line: &'static str) -> Histogram {
    const NAME: &str = "goldkey_echo_seconds";
    describe_histogram!(NAME, "Time from reading a key to sending the first byte of its echo.");
    histogram!(NAME, "line" => line)
}

pub fn scheduling_delay() -> Histogram {
    const NAME: &str = "goldkey_scheduling_delay_seconds";
    describe_histogram!(NAME, "How late a timer ran, which a key waits too before it is read.");
    histogram!(NAME)
}

pub fn publish_start() {
    let version = Series::labelled([("version", env!("CARGO_PKG_VERSION"))]);
    version.gauge("goldkey_build_info", "Always 1.", 1);
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or(Duration::ZERO).as_secs();
    Series::default().gauge("goldkey_start_time_seconds", "The start, as a Unix time.", now);
}

/// Copies the totals that are kept elsewhere, just before a scrape.
pub fn publish(shared: &Shared, is_ready: bool) {
    let whole = Series::default();
    whole.gauge("goldkey_ready", "1 if a new session would be taken.", is_ready.into());
    publish_sessions(&shared.registry.list(), &shared.survival);
    publish_reloads(shared.editions.reloads());
    if let Some(cluster) = &shared.cluster {
        let is_up = !cluster.database.is_away();
        whole.gauge("goldkey_database_up", "1 if the gateways' database answers.", is_up.into());
    }
    shared.meters.read().into_iter().for_each(publish_line);
    Ledger::update(|ledger| {
        applications(&shared.editions.current().work)
            .iter()
            .for_each(|it| publish_application(it, ledger));
    });
}

fn publish_sessions(sessions: &[Listing], survival: &Survival) {
    let signing_in = sessions.iter().filter(|it| it.identity == Standing::SigningIn).count();
    let waiting = sessions.iter().filter(|it| it.waiting.is_some()).count();
    let signed_in = sessions.len() - signing_in - waiting;
    for (state, count) in
        [("signing_in", signing_in), ("signed_in", signed_in), ("waiting", waiting)]
    {
        let series = Series::labelled([("state", state)]);
        series.gauge("goldkey_sessions", "Sessions that are open.", count as u64);
    }
    let Resumed { waiting, saved } = &survival.resumed;
    for (from, total) in [("waiting", waiting), ("saved", saved)] {
        let (series, total) = (Series::labelled([("from", from)]), total.load(Relaxed));
        series.counter("goldkey_sessions_resumed_total", "Sessions that were taken up.", total);
    }
    let meaning = "1 if sessions should be saved, and cannot be.";
    Series::default().gauge("goldkey_saving_failing", meaning, survival.is_failing().into());
}

fn publish_application(it: &ApplicationReport, ledger: &mut Ledger) {
    let name = ("application", it.name.as_str());
    let (whole, is_started) = (Series::labelled([name]), it.state == "started");
    whole.gauge("goldkey_application_started", "1 if tasks can be selected.", is_started.into());
    whole.gauge("goldkey_tasks_running", "Task instances.", it.instances.len() as u64);
    for (outcome, total) in [("completed", it.completed), ("cancelled", it.cancelled)] {
        let tasks = Series::labelled([name, ("outcome", outcome)]);
        ledger.counter(&tasks, "goldkey_tasks_total", "Tasks that have ended.", total);
    }
    for it in &it.servers {
        let server = ("server", it.server.as_str());
        for (state, count) in [("active", it.active), ("free", it.free)] {
            let processes = Series::labelled([name, server, ("state", state)]);
            ledger.gauge(&processes, "goldkey_server_processes", "Server processes.", count);
        }
        let pool = Series::labelled([name, server]);
        let meaning = "Tasks that wait for a process.";
        ledger.gauge(&pool, "goldkey_server_waiting_tasks", meaning, it.waiting);
        ledger.counter(&pool, "goldkey_server_calls_total", "Calls made.", it.calls);
        ledger.counter(&pool, "goldkey_server_failures_total", "Calls that failed.", it.failures);
    }
}

fn publish_reloads(reloads: Reloads) {
    for (outcome, total) in [("done", reloads.done), ("refused", reloads.refused)] {
        let series = Series::labelled([("outcome", outcome)]);
        series.counter("goldkey_reloads_total", "Reloads that were asked for.", total);
    }
    let meaning = "1 if the latest reload was refused, so that a restart may fail too.";
    let was_refused = reloads.last_was_refused.into();
    Series::default().gauge("goldkey_last_reload_refused", meaning, was_refused);
}

fn publish_line(it: Reading) {
    let place = [("line", it.line), ("address", &it.address)];
    let line = Series::labelled(place);
    line.gauge("goldkey_terminals", "Terminals that are connected.", it.terminals);
    line.gauge("goldkey_xoff_terminals", "Terminals that XOFF holds now.", it.held.into());
    line.counter("goldkey_connections_total", "Terminals that have connected.", it.connections);
    line.counter("goldkey_received_bytes_total", "Bytes from terminals.", it.received);
    line.counter("goldkey_sent_bytes_total", "Bytes to terminals.", it.sent);
    line.counter("goldkey_xoff_seconds_total", "Time that XOFF has held output.", it.held_seconds);
    let meaning = "Time that the line itself has refused output.";
    line.counter("goldkey_stalled_seconds_total", meaning, it.stalled_seconds);
    for (kind, count) in [("parity_or_framing", it.damaged), ("io", it.failures)] {
        let errors = Series::labelled(place.into_iter().chain([("kind", kind)]));
        errors.counter("goldkey_line_errors_total", "Damaged characters and failed lines.", count);
    }
}

#[derive(Default)]
pub struct Series(pub Vec<Label>);

impl Series {
    fn labelled<'a>(labels: impl IntoIterator<Item = (&'static str, &'a str)>) -> Series {
        Series(labels.into_iter().map(|(name, value)| Label::new(name, value.to_owned())).collect())
    }

    pub fn gauge(&self, name: &'static str, meaning: &'static str, value: u64) {
        describe_gauge!(name, meaning);
        gauge!(name, self.0.iter()).set(value as f64);
    }

    fn counter(&self, name: &'static str, meaning: &'static str, total: u64) {
        describe_counter!(name, meaning);
        counter!(name, self.0.iter()).absolute(total);
    }
}
