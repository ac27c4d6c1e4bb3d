//! One operator's socket: sign-in, the overview, and the orders that the page can give.
//!
//! Only the page that came from this binary speaks this protocol, so it is not promised.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::ws::{Message, WebSocket};
use goldkey_lines::{Audit, Caller, Identity, Ticket};
use goldkey_termdb::{Definition, asciicast};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::replay::{self, Painter};
use super::{TERMINAL, Web, line};
use crate::acms::operator::ApplicationReport;
use crate::error::count;
use crate::monitoring::applications;
use crate::onlookers::{Role, View};
use crate::registry::{Broadcast, Listing};
use crate::session::Shared;

const REFRESH: Duration = Duration::from_secs(1);
/// A page that takes nothing for this long is dropped, and so stops watching.
const SEND_TIME: Duration = Duration::from_secs(30);
const MOST_LISTED: usize = 200;
const NOT_AN_OPERATOR: &str = "These pages need the operator role.";
const NO_SESSION: &str = "That session has ended, or has not signed in.";

#[derive(Deserialize)]
struct Credentials {
    user: String,
    password: String,
}

/// `view` is the page's own number for what it is showing, and comes back with each frame.
#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
enum Order {
    Filter { text: String },
    Broadcast { text: String, bell: bool, user: Option<String> },
    Disconnect { session: u64 },
    Record { session: u64, on: bool },
    ListRecordings { filter: String },
    Watch { view: u64, session: u64 },
    Replay { view: u64, name: String },
    CloseView,
}

pub async fn serve(web: Arc<Web>, mut socket: WebSocket, peer: SocketAddr) {
    let last_word = match sign_in(&web, &mut socket, peer).await {
        Ok((name, _ticket)) => {
            let shared = web.door.shared.clone();
            let trail = Trail { audit: shared.audit.clone(), operator: name, peer };
            Desk { shared, trail, filter: String::new(), showing: None }.run(&mut socket).await
        }
        Err(why) => Some(why),
    };
    if let Some(why) = last_word {
        send(&mut socket, json!({"is": "refused", "text": why})).await;
    }
    line::close(socket).await;
}

/// One try a socket. Gives the operator's name, unless nobody signs in here.
async fn sign_in(
    web: &Web,
    socket: &mut WebSocket,
    peer: SocketAddr,
) -> Result<(Option<String>, Ticket), String> {
    let mut ticket = web.operators.admit(Some(peer.ip())).map_err(|why| why.to_string())?;
    let (dismissal, mut name) = (ticket.dismissal(), None);
    if !web.door.no_login {
        let Shared { sign_in, audit, .. } = &*web.door.shared;
        let caller =
            Caller { line: "web".into(), peer: peer.to_string(), address: ticket.source() };
        let proof = async {
            let Credentials { user, password } = receive(socket).await?;
            ticket.has_begun();
            sign_in.by_password(&caller, user.trim(), &password).await
        };
        let account = tokio::select! {
            account = proof => account.ok_or("The name or the password is wrong.")?,
            why = dismissal => return Err(why.to_string()),
        };
        if !account.is_operator {
            let details = json!({"user": account.name, "peer": peer, "why": NOT_AN_OPERATOR});
            audit.record("refused", details);
            return Err(NOT_AN_OPERATOR.into());
        }
        name = Some(account.name);
    }
    ticket.signed_in(&Identity::Unknown).map_err(|why| why.to_string())?;
    Ok((name, ticket))
}

/// The audit log, as one operator's deeds go into it.
#[derive(Clone)]
struct Trail {
    audit: Audit,
    operator: Option<String>,
    peer: SocketAddr,
}

impl Trail {
    fn by(&self) -> Value {
        json!({"operator": self.operator, "peer": self.peer})
    }

    fn record(&self, event: &str, mut details: Value) {
        (details["operator"], details["peer"]) = (json!(self.operator), json!(self.peer));
        self.audit.record(event, details);
    }
}

struct Watch {
    view: View,
    painter: Painter,
    trail: Trail,
    whose: Value,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.trail.record("watch_end", self.whose.take());
    }
}

enum Showing {
    Watch(Box<Watch>),
    Replay(mpsc::Receiver<Value>),
}

impl Showing {
    /// Cancelling this loses nothing.
    async fn next(&mut self) -> Option<Value> {
        match self {
            Showing::Replay(news) => news.recv().await,
            Showing::Watch(watch) => {
                let screen = watch.view.next().await?;
                Some(json!({"is": "frames", "frames": [watch.painter.paint(0.0, screen)]}))
            }
        }
    }
}

struct Desk {
    shared: Arc<Shared>,
    trail: Trail,
    filter: String,
    showing: Option<(u64, Showing)>,
}

impl Desk {
    /// Gives the reason, if it is we who end it.
    async fn run(mut self, socket: &mut WebSocket) -> Option<String> {
        let mut refresh = interval(REFRESH);
        refresh.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let news = tokio::select! {
                _ = refresh.tick() => {
                    if !self.is_still_operator().await {
                        return Some(NOT_AN_OPERATOR.into());
                    }
                    Some(self.overview())
                }
                order = receive(socket) => {
                    refresh.reset_immediately();
                    let order = order?;
                    if !self.is_still_operator().await {
                        return Some(NOT_AN_OPERATOR.into());
                    }
                    self.obey(order).await.unwrap_or_else(|why| Some(json!({"is": "fault", "text": why})))
                }
                news = next_frames(&mut self.showing) => Some(news),
            };
            if let Some(news) = news {
                send(socket, news).await?;
            }
        }
    }

    async fn is_still_operator(&self) -> bool {
        let Some(name) = &self.trail.operator else { return true };
        self.shared.sign_in.users().find(name).await.is_some_and(|it| it.is_operator)
    }

    fn overview(&self) -> Value {
        let Shared { registry, meters, editions, .. } = &*self.shared;
        let work = &editions.current().work;
        let mut sessions = registry.list();
        let open = sessions.len();
        sessions.retain(|Listing { user, line, peer, terminal, .. }| {
            let words = [user.as_ref(), Some(line), Some(peer), terminal.as_ref()];
            words.into_iter().flatten().any(|text| has(text, &self.filter))
        });
        let describe = |listing: &Listing| {
            let (mut session, onlookers) = (json!(listing), registry.onlookers(listing.session));
            session["recorded"] = onlookers.contains(&Role::Recorder).into();
            session["watched"] = onlookers.iter().any(|role| *role != Role::Recorder).into();
            session
        };
        json!({
            "is": "overview",
            "operator": self.trail.operator,
            "open": open,
            "matching": sessions.len(),
            "sessions": sessions.iter().take(MOST_LISTED).map(describe).collect::<Value>(),
            "lines": meters.read_open(),
            "servers": applications(work).iter().flat_map(servers).collect::<Value>(),
        })
    }

    async fn obey(&mut self, order: Order) -> Result<Option<Value>, String> {
        let Shared { registry, recordings, .. } = &*self.shared.clone();
        let done = |text: String| Ok(Some(json!({"is": "done", "text": text})));
        let find = |session| {
            let listing = registry.find(session).ok_or(NO_SESSION)?;
            Ok::<_, String>((json!({"session": session, "user": listing.user}), listing))
        };
        match order {
            Order::Filter { text } => self.filter = text,
            Order::CloseView => self.showing = None,
            Order::Broadcast { text, bell, user } => {
                let broadcast = Broadcast::new(&text, bell).map_err(|why| why.message().text())?;
                let by = self.trail.by();
                let reached = self.shared.broadcast(broadcast.clone(), user.as_deref(), &by);
                let others = match &self.shared.cluster {
                    Some(cluster) => cluster.broadcast_to_others(broadcast, user, by).await,
                    None => Ok(Default::default()),
                };
                let elsewhere = others.as_ref().map_or(0, |it| it.all.reached);
                let sent = format!("Sent to {}", count(reached + elsewhere, "session"));
                return match others {
                    Ok(others) if others.silent.is_empty() => done(sent + "."),
                    Ok(_) => Err(sent + ", but not every gateway has answered."),
                    Err(why) => Err(format!("{sent}, on this gateway alone: {why}.")),
                };
            }
            Order::Disconnect { session } => {
                find(session)?;
                self.shared.disconnect(Some(session), None, &self.trail.by());
                return done(format!("Disconnected session {session}."));
            }
            Order::Record { session, on: true } => {
                let (whose, listing) = find(session)?;
                if !recordings.start(registry, listing) {
                    return Err("That session is being recorded, or has not signed in.".into());
                }
                self.trail.record("record_start", whose);
            }
            Order::Record { session, on: false } => {
                let (whose, _) = find(session)?;
                if recordings.stop(session) {
                    self.trail.record("record_end", whose);
                }
            }
            Order::ListRecordings { filter } => {
                let folder = recordings.folder.clone();
                let listing = spawn_blocking(move || replay::list(&folder, |it| has(it, &filter)));
                let (found, has_more) = listing.await.map_err(|why| why.to_string())?;
                return Ok(Some(
                    json!({"is": "recordings", "recordings": found, "more": has_more}),
                ));
            }
            Order::Watch { view: number, session } => {
                self.showing = None;
                let role = Role::Watcher(self.trail.operator.clone());
                let (Ok((whose, _)), Some(view)) =
                    (find(session), View::open(registry, session, role))
                else {
                    return Ok(Some(json!({"is": "end", "view": number, "text": NO_SESSION})));
                };
                self.trail.record("watch_start", whose.clone());
                let (painter, trail) = (Painter::new(self.terminal(TERMINAL)), self.trail.clone());
                let watch = Watch { view, painter, trail, whose };
                self.showing = Some((number, Showing::Watch(Box::new(watch))));
            }
            Order::Replay { view, name } => self.showing = Some((view, self.replay(name))),
        }
        Ok(None)
    }

    fn replay(&self, name: String) -> Showing {
        self.trail.record("replay", json!({"recording": name}));
        let (sender, news) = mpsc::channel(1);
        let (folder, player) =
            (self.shared.recordings.folder.clone(), self.terminal(asciicast::PLAYER));
        let painter = Painter::new(self.terminal(TERMINAL));
        spawn_blocking(move || {
            let send =
                |frames| sender.blocking_send(json!({"is": "frames", "frames": frames})).is_ok();
            if let Err(why) = replay::play(&folder, &name, player, painter, send) {
                let _ = sender.blocking_send(json!({"is": "end", "text": why.to_string()}));
            }
        });
        Showing::Replay(news)
    }

    fn terminal(&self, name: &str) -> Arc<Definition> {
        let catalog = &self.shared.editions.current().site.catalog;
        catalog.find(name).unwrap_or_else(|| catalog.fallback())
    }
}

async fn next_frames(showing: &mut Option<(u64, Showing)>) -> Value {
    let Some((view, source)) = showing else { return std::future::pending().await };
    let mut news = source.next().await.unwrap_or_else(|| json!({"is": "end"}));
    news["view"] = (*view).into();
    if news["is"] == "end" {
        *showing = None;
    }
    news
}

fn servers(application: &ApplicationReport) -> impl Iterator<Item = Value> {
    application.servers.iter().map(|figures| json!([application.name, figures]))
}

fn has(text: &str, wanted: &str) -> bool {
    text.to_lowercase().contains(&wanted.trim().to_lowercase())
}

/// `None` at the end, or for anything that the page would not have sent.
async fn receive<T: DeserializeOwned>(socket: &mut WebSocket) -> Option<T> {
    loop {
        match socket.recv().await?.ok()? {
            Message::Ping(_) | Message::Pong(_) => tokio::task::yield_now().await,
            message => return serde_json::from_slice(&message.into_data()).ok(),
        }
    }
}

async fn send(socket: &mut WebSocket, news: Value) -> Option<()> {
    timeout(SEND_TIME, socket.send(Message::text(news.to_string()))).await.ok()?.ok()
}
