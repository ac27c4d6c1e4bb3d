//! What a gateway that has sessions does for the others: it lists them, and obeys letters.

use std::sync::Arc;

use serde_json::Value;
use tokio::time::{Instant, timeout_at};

use super::letters::{self, Letter, Replies, Reply};
use super::lifeline::BEAT;
use super::listings::Published;
use super::{Cluster, ClusterError};
use crate::registry::Broadcast;
use crate::session::Shared;
use crate::survival::{Id, Owner};

impl Cluster {
    pub async fn serve(self: Arc<Self>, shared: Arc<Shared>) {
        tracing::info!(gateway = self.number, "sharing a database with other gateways");
        let (mut published, mut next_listing) = (Published::default(), Instant::now());
        loop {
            // The lifeline reports an outage, and each of these is tried again within a beat.
            if Instant::now() >= next_listing {
                next_listing = Instant::now() + BEAT;
                let _ = published.update(&self, shared.registry.list()).await;
            }
            for (id, letter) in
                letters::receive(&self.database, self.number).await.unwrap_or_default()
            {
                let (database, reply) = (self.database.clone(), obey(&shared, letter));
                tokio::spawn(async move { letters::answer(&database, id, reply.await).await });
            }
            let _ = timeout_at(next_listing, self.lifeline.news.letter.notified()).await;
        }
    }

    pub async fn broadcast_to_others(
        &self,
        broadcast: Broadcast,
        user: Option<String>,
        by: Value,
    ) -> Result<Replies, ClusterError> {
        let mut others = letters::recipients(&self.database).await?;
        others.retain(|number| *number != self.number);
        letters::ask(&self.database, &others, &Letter::Broadcast { broadcast, user, by }).await
    }
}

/// Whatever need not wait is done at once, so that broadcasts keep their order.
fn obey(shared: &Shared, letter: Letter) -> impl Future<Output = Reply> + use<> {
    let (mut reply, roster, mut sought) = (Reply::default(), shared.survival.roster.clone(), None);
    match letter {
        Letter::Broadcast { broadcast, user, by } => {
            if let Ok(broadcast) = Broadcast::new(&broadcast.text, broadcast.bell) {
                reply.reached = shared.broadcast(broadcast, user.as_deref(), &by);
            }
        }
        Letter::Disconnect { session, user, by } => {
            reply.reached = shared.disconnect(session, user.as_deref(), &by);
        }
        Letter::Lost { owner, id } => roster.lose(&Owner::stored(&owner), Id(id)),
        Letter::Unattended { owner } => sought = Some((Owner::stored(&owner), None)),
        Letter::Yield { owner, id } => sought = Some((Owner::stored(&owner), Some(Id(id)))),
    }
    async move {
        match sought {
            Some((owner, Some(id))) => roster.give_up(&owner, id).await,
            Some((owner, None)) => {
                let unattended = roster.unattended(&owner).await;
                reply.unattended.extend(unattended.iter().filter_map(|it| Some(it.saved?.0)));
            }
            None => {}
        }
        reply
    }
}
