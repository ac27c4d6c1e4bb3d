//! The port for Prometheus and for load balancers: `/metrics`, `/healthz` and `/readyz`.

mod figures;
mod ledger;
mod meter;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use axum::Router;
use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use tokio::time::{Instant, sleep_until};

pub use meter::{Meter, Meters, Reading, Tally};

use crate::acms::operator::ApplicationReport;
use crate::session::{Shared, Work};

const TICK: Duration = Duration::from_millis(500);

/// A process has only one.
static RECORDER: LazyLock<PrometheusHandle> = LazyLock::new(|| {
    let builder = PrometheusBuilder::new().set_buckets(&figures::BUCKETS);
    let recorder = builder.and_then(PrometheusBuilder::install_recorder);
    let recorder = recorder.expect("there are buckets, and no other recorder");
    figures::publish_start();
    recorder
});

/// Comes before the lines are opened: a histogram that is made earlier records nothing.
pub fn enable() {
    LazyLock::force(&RECORDER);
}

/// Samples pile up unless this runs, whether or not anyone scrapes them.
pub async fn keep_up() {
    let delay = figures::scheduling_delay();
    loop {
        let due = Instant::now() + TICK;
        sleep_until(due).await;
        delay.record(due.elapsed());
        RECORDER.run_upkeep();
    }
}

pub fn routes(shared: Arc<Shared>) -> Router {
    Router::new()
        .route("/metrics", get(metrics))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(readiness))
        .fallback(async || (StatusCode::NOT_FOUND, "try /metrics, /healthz or /readyz\n"))
        .with_state(shared)
}

pub fn applications(work: &Work) -> Vec<ApplicationReport> {
    work.acms().map(|system| system.show(None).applications).unwrap_or_default()
}

async fn metrics(State(shared): State<Arc<Shared>>) -> impl IntoResponse {
    figures::publish(&shared, hindrance(&shared).is_none());
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], RECORDER.render())
}

async fn readiness(State(shared): State<Arc<Shared>>) -> (StatusCode, &'static str) {
    hindrance(&shared)
        .map_or((StatusCode::OK, "ready\n"), |why| (StatusCode::SERVICE_UNAVAILABLE, why))
}

/// Why a new session should go elsewhere.
fn hindrance(shared: &Shared) -> Option<&'static str> {
    if shared.registry.is_stopping() {
        Some("stopping\n")
    } else if shared.cluster.as_ref().is_some_and(|it| it.database.is_away()) {
        Some("no database\n")
    } else {
        shared.admission.is_full().then_some("full\n")
    }
}
