//! Takes up new definitions, settings and lines: all of them, or none.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tokio::signal::unix::Signal;
use tokio::sync::oneshot;

use super::ports::Ports;
use super::{Gateway, Plan, changes};
use crate::edition::Edition;
use crate::error::Error;
use crate::site::{Loader, harmless};

/// As the main thread has, so that what compiled at the start compiles again.
const STACK: usize = 8 << 20;

/// Reads everything from the disk, as a successor to the edition if there is one. It starts nothing.
pub type Source =
    Arc<dyn Fn(&mut Loader, Option<&Edition>) -> Result<(Plan, Edition), Error> + Send + Sync>;

/// `goldkey reload`, with the user ID that ran it.
pub type Request = (u32, oneshot::Sender<Report>);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub pid: u32,
    pub diagnostics: Vec<String>,
    /// Why the gateway goes on as it was.
    pub refusal: Option<String>,
    pub changes: Vec<String>,
    pub warnings: Vec<String>,
    /// The settings that differ from those in force, and are read only at the start.
    pub restart: Vec<String>,
}

impl Report {
    pub fn too_late() -> Report {
        let refusal = Some("the gateway is stopping".into());
        Report { pid: std::process::id(), refusal, ..Report::default() }
    }
}

impl Gateway {
    /// Reloads whenever it is asked to, for ever. Cancelling it leaves no reload half done.
    pub async fn run(&mut self, source: Source, mut hang_ups: Signal) {
        loop {
            tokio::select! {
                Some((uid, answer)) = self.requests.recv() => {
                    _ = answer.send(self.reload(&source, Some(uid)).await);
                }
                _ = hang_ups.recv() => {
                    self.reload(&source, None).await;
                }
            }
        }
    }

    async fn reload(&mut self, source: &Source, uid: Option<u32>) -> Report {
        let shared = self.shared.clone();
        let _changing = shared.editions.changing.lock().await;
        let mut report = Report { pid: std::process::id(), ..Report::default() };
        let outcome = self.try_to_reload(source, &mut report).await;
        report.refusal = outcome.err().map(|why| why.to_string());
        let Report { diagnostics, refusal, changes, warnings, restart, .. } = &mut report;
        for text in [&mut *changes, warnings].into_iter().flatten().chain(&mut *refusal) {
            *text = harmless(text);
        }
        diagnostics.iter().for_each(|text| tracing::warn!(?text, "in reloading"));
        match &refusal {
            Some(why) => tracing::error!(?why, "not reloaded; all is as it was"),
            None => tracing::info!(?changes, "reloaded"),
        }
        if !restart.is_empty() {
            tracing::warn!(settings = ?restart, "only a restart takes these up");
        }
        shared.editions.count_reload(refusal.is_none());
        let details = json!({
            "uid": uid, "done": refusal.is_none(), "why": refusal, "changes": changes,
            "restart": restart,
        });
        shared.audit.record("reload", details);
        report
    }

    async fn try_to_reload(&mut self, source: &Source, report: &mut Report) -> Result<(), Error> {
        let (shared, old) = (self.shared.clone(), self.shared.editions.current());
        let (mut plan, mut new) = read(source, &old, &mut report.diagnostics).await?;
        let lacks_metrics = !self.keeps_metrics && !std::mem::take(&mut plan.metrics).is_empty();
        let listeners = self.listeners.prepare(&plan, &new.site, &shared, &self.state)?;
        let ports = Ports::prepare(&plan, &new.site, &shared)?;
        report.warnings = plan.warn(&shared);
        let systems = old.work.acms().zip(new.work.acms()).filter(|(a, b)| !Arc::ptr_eq(a, b));
        if let Some((old, new)) = &systems {
            new.start_beside(old).await?;
        }

        // From here on nothing fails and nothing waits.
        new.site.hosts.audit = Some(shared.audit.clone());
        new.site.hosts.take_over(&old.site.hosts);
        let (new, before) = (Arc::new(new), &old.site.sources);
        let after = &new.site.sources;
        report.changes = changes::files(&before.all_files(), &after.all_files());
        let mut settings = changes::settings(&before.settings, &after.settings);
        settings.retain(|it| !(changes::needs_restart(it) || lacks_metrics && it == "metrics"));
        let (overruled, settings): (Vec<_>, _) =
            settings.into_iter().partition(|it| changes::is_among(it, &plan.overruled));
        report.changes.extend(changes::listed("Changed settings", &settings));
        report.warnings.extend(changes::listed("the command line overrules", &overruled));
        report.restart = changes::settings(&self.first_settings, &after.settings);
        report.restart.retain(|it| changes::needs_restart(it));
        report.restart.extend(lacks_metrics.then(|| "metrics".into()));

        systems.iter().for_each(|(old, new)| new.inherit(old));
        shared.editions.publish(new.clone());
        if let Some((old, new)) = &systems {
            let shared = shared.clone();
            report
                .changes
                .extend(new.take_over(old, move || shared.editions.current().work.acms()));
        }
        shared.admission.set_limits(plan.limits);
        report.changes.extend(self.listeners.replace(listeners));
        report.changes.extend(self.ports.replace(ports, &shared.registry.list()));
        new.site.hosts.connect_consoles();
        Ok(())
    }
}

/// On a thread of its own, so that neither a slow disk nor a panic reaches the gateway.
async fn read(
    source: &Source,
    old: &Arc<Edition>,
    diagnostics: &mut Vec<String>,
) -> Result<(Plan, Edition), Error> {
    let (source, old, (done, outcome)) = (source.clone(), old.clone(), oneshot::channel());
    let reading = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        let mut loader = Loader::keeping_diagnostics();
        let loaded = source(&mut loader, Some(&old));
        let _ = done.send((loaded, loader.kept.unwrap_or_default()));
    });
    let failed = || Error::io("read the definitions");
    reading.map_err(failed())?;
    let loaded;
    (loaded, *diagnostics) =
        outcome.await.map_err(|_| failed()(std::io::Error::other("a fault in Goldkey")))?;
    loaded
}
