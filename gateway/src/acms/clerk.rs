//! Answers the task machine's questions, and keeps its records.

use goldkey_engine::acms::model::{AccessList, Identity, Step, StepKind, TaskRef, Work};
use goldkey_engine::acms::run::{Commons, Effect, Host, Masters, Note, Reply};
use goldkey_engine::message::{Catalog, Message};
use serde_json::{Value, json};

use super::application::{Running, Started};
use super::{System, status_name};
use crate::cluster::Borrower;
use crate::locking::lock;
use crate::registry::Listing;

pub struct Clerk<'a> {
    pub system: &'a System,
    pub application: &'a Started,
    pub running: &'a Running,
    pub listing: &'a Listing,
    pub own_masters: &'a mut Masters,
    pub borrower: Option<Box<Borrower>>,
    pub messages: Catalog,
    /// The records that the task has added to either log since this was last cleared.
    pub logged: u32,
}

impl Host for Clerk<'_> {
    /// A task that repeats itself must not keep its application from stopping, but it may still
    /// call what it needs in order to finish.
    fn is_enabled(&self, task: TaskRef, is_chained: bool) -> bool {
        self.application.is_enabled(task)
            && !(is_chained && lock(&self.application.table).is_stopping)
    }

    /// Otherwise a clerk who stays in one task all day would never see a reload.
    fn hands_over(&self, task: TaskRef) -> bool {
        task == self.running.selected && lock(&self.application.table).is_replaced
    }

    fn allows(&self, access: &AccessList) -> bool {
        let user = self.listing.proven_user().unwrap_or_default();
        let groups = self.system.user(self.listing).map_or(&[][..], |user| &user.groups);
        access.allows(Identity { user, groups })
    }

    fn masters(&mut self, per_user: bool, work: &mut dyn FnMut(&mut Masters)) {
        if per_user { work(self.own_masters) } else { work(&mut lock(&self.application.masters)) }
    }

    fn commons(&mut self) -> Option<&mut dyn Commons> {
        Some(self.borrower.as_deref_mut()?)
    }

    fn messages(&self) -> &Catalog {
        &self.messages
    }

    fn note(&mut self, task: TaskRef, note: Note) {
        let name = |status| status_name(status, &self.messages);
        self.trace(task, || match note {
            Note::Started => "started".into(),
            Note::Step(step) => match step.kind {
                StepKind::Block(_) => format!("block {}", label(step)),
                StepKind::Exchange(_) => format!("exchange {}", label(step)),
                StepKind::Processing(_) => format!("processing {}", label(step)),
            },
            Note::Exception(step, fault) => {
                format!("exception {} in {}: {}", name(fault.status), label(step), fault.text)
            }
            Note::Handled(step) => format!("handled in {}", label(step)),
            Note::Ended(status) => format!("ended, {}", name(status)),
            Note::Cancelled(step, fault) => {
                format!("cancelled in {}, {}: {}", label(step), name(fault.status), fault.text)
            }
            Note::Refused(why) => format!("refused: {}", self.messages.sentence(why)),
        });

        let is_audited = self.application.definition.task(task).attributes.audit;
        let (event, details) = match note {
            Note::Started if is_audited => ("task_start", json!({})),
            Note::Ended(status) if is_audited => ("task_end", json!({"status": name(status)})),
            Note::Cancelled(step, fault) => {
                let status = name(fault.status);
                ("task_cancel", json!({"step": label(step), "status": status, "text": fault.text}))
            }
            Note::Refused(why) => {
                let (status, text) = (name(why.condition()), self.messages.sentence(why));
                ("task_refused", json!({"status": status, "text": text}))
            }
            _ => return,
        };
        self.audit(task, event, details);
        self.logged += 1;
    }
}

impl Clerk<'_> {
    fn audit(&self, task: TaskRef, event: &str, details: Value) {
        let (definition, listing) = (&self.application.definition, self.listing);
        let mut entry = json!({
            "application": definition.name,
            "task": definition.task(task).name,
            "id": self.running.id,
            "session": listing.session,
            "user": listing.user,
            "identity": listing.identity,
            "peer": listing.peer,
        });
        if let (Some(entry), Value::Object(details)) = (entry.as_object_mut(), details) {
            entry.extend(details);
        }
        self.system.audit.record(event, entry);
    }

    fn trace(&self, task: TaskRef, what: impl FnOnce() -> String) {
        let definition = &self.application.definition;
        let [selected, task] = [self.running.selected, task].map(|it| &*definition.task(it).name);
        self.system.trace.add(self.running, [&definition.name, selected, task], what);
    }

    /// A handler may show it to nobody, and the message line has room only for its start.
    pub fn log_fault(&mut self, task: TaskRef, why: &Message) {
        let definition = &self.application.definition;
        let (application, task) = (&definition.name, &definition.task(task).name);
        tracing::info!(application, task, what = ?why.to_string(), "a step failed");
        self.logged += 1;
    }

    pub fn trace_effect(&self, task: TaskRef, effect: &Effect) {
        let server = |work: &Work| {
            let servers = &self.application.definition.groups[task.group].servers;
            work.server().map_or("", |server| &servers[server].name)
        };
        self.trace(task, || {
            let words = match effect {
                Effect::Request { request, .. } => &format!("request {}", request.name()),
                Effect::Read { .. } => "read",
                Effect::Write { .. } => "write",
                Effect::Process { work, .. } => &match work {
                    Work::Call { procedure, .. } => format!("call {procedure} in {}", server(work)),
                    Work::Command { text, .. }
                    | Work::Datatrieve { text, .. }
                    | Work::Image { file: text, .. } => format!("run {text:?} in {}", server(work)),
                    Work::None | Work::CallTask { .. } => String::new(),
                },
                Effect::BeginTransaction(_) => "begin transaction",
                Effect::CommitTransaction => "commit transaction",
                Effect::AbortTransaction => "roll back transaction",
                Effect::BeginUnit(_) => "begin recovery unit",
                Effect::CommitUnit { .. } => "commit recovery unit",
                Effect::RollbackUnit => "roll back recovery unit",
                Effect::Release => "release server context",
                Effect::CancelServers => "cancel servers",
                Effect::Rest | Effect::Done(_) => "",
            };
            format!("  {words}")
        });
    }

    pub fn trace_reply(&self, task: TaskRef, reply: &Result<Reply, Message>) {
        if let Ok(Reply::Returned { status, .. }) = reply {
            self.trace(task, || format!("  returned {}", status_name(*status, &self.messages)));
        }
    }
}

pub fn label(step: &Step) -> &str {
    if step.parent.is_none() { "(root)" } else { &step.label }
}
