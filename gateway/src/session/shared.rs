//! What the sessions of one gateway share, and an operator's orders to them.

use std::sync::Arc;

use goldkey_lines::{Admission, Audit, SignIn};
use serde_json::{Value, json};

use crate::cluster::Cluster;
use crate::edition::Editions;
use crate::monitoring::Meters;
use crate::recordings::Recordings;
use crate::registry::{Broadcast, Listing, Registry};
use crate::survival::Survival;

pub struct Shared {
    pub editions: Editions,
    pub sign_in: SignIn,
    pub audit: Audit,
    pub admission: Admission,
    pub registry: Arc<Registry>,
    pub meters: Meters,
    pub recordings: Arc<Recordings>,
    pub survival: Arc<Survival>,
    pub cluster: Option<Arc<Cluster>>,
}

/// `by` has the members that tell the audit log who gave the order. Each counts the sessions reached.
impl Shared {
    pub fn broadcast(&self, broadcast: Broadcast, user: Option<&str>, by: &Value) -> usize {
        let text = broadcast.text.clone();
        tracing::info!(?text, user, "broadcast");
        let reached = self.registry.broadcast(broadcast, user);
        self.record("broadcast", by, json!({"text": text, "to": user, "reached": reached}));
        reached
    }

    pub fn disconnect(&self, session: Option<u64>, user: Option<&str>, by: &Value) -> usize {
        let ended = self.registry.disconnect(session, user);
        for Listing { session, user, .. } in &ended {
            self.record("disconnect", by, json!({"session": session, "user": user}));
        }
        ended.len()
    }

    fn record(&self, event: &str, by: &Value, mut details: Value) {
        for (name, value) in by.as_object().into_iter().flatten() {
            details[name] = value.clone();
        }
        self.audit.record(event, details);
    }
}
