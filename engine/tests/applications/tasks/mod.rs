//! Tasks and menus: definitions go in, and a transcript of what the machine asks for comes out.

mod calls;
mod defaults;
mod exceptions;
mod flow;
mod forms;
mod menus;

use std::collections::VecDeque;
use std::sync::Arc;

use goldkey_engine::acms::model::{AccessList, Application, Identity, TaskRef, Work};
use goldkey_engine::acms::run::{
    Effect, Host, Instance, Interrupt, Masters, Note, Outcome, Reply, Selection, Submitter,
};
use goldkey_engine::channel::{Event, Wait};
use goldkey_engine::message::system::{forms as status, ss};
use goldkey_engine::message::{Catalog, Condition, Message};
use goldkey_engine::record::RecordData;

use crate::desk::{Desk, NOW, load, table};

const RECORDS: &str = "
    DEFINE RECORD W. W STRUCTURE.
        N DATATYPE SIGNED LONGWORD. T DATATYPE TEXT 8. U DATATYPE TEXT 3 INITIAL_VALUE \"ini\".
    END W STRUCTURE. END W RECORD.
    DEFINE RECORD LINE. TEXT_LINE DATATYPE TEXT 12. END LINE RECORD.
    DEFINE RECORD KEY. KEY_TEXT DATATYPE TEXT 10. END KEY RECORD.";
const MESSAGES: &str = ".FACILITY APP,9 /PREFIX=APP_
    GOOD <all is well> /SUCCESS\n ONE <the first fault> /ERROR\n TWO <the second fault> /ERROR\n.END";

/// Tasks named T1, T2 and so on, and whoever runs them.
///
/// The procedures A and B succeed, BAD returns a failure, DIE loses its server, INC adds one to N,
/// and HANG waits for the next of the `interrupts`, as does a READ with no `answers` left.
pub struct Bench {
    desk: Desk,
    application: Arc<Application>,
    office: Office,
    answers: VecDeque<&'static str>,
    interrupts: VecDeque<Interrupt>,
    commits_fail: bool,
    outcome: Option<Outcome>,
    latest: u64,
}

#[derive(Default)]
struct Office {
    messages: Catalog,
    masters: [Masters; 2],
    user: &'static str,
    groups: Vec<String>,
    disabled: Vec<TaskRef>,
}

impl Host for Office {
    fn is_enabled(&self, task: TaskRef, _: bool) -> bool {
        !self.disabled.contains(&task)
    }

    fn allows(&self, access: &AccessList) -> bool {
        access.allows(Identity { user: self.user, groups: &self.groups })
    }

    fn masters(&mut self, per_user: bool, work: &mut dyn FnMut(&mut Masters)) {
        work(&mut self.masters[usize::from(per_user)]);
    }

    fn messages(&self) -> &Catalog {
        &self.messages
    }

    fn note(&mut self, _: TaskRef, _: Note) {}
}

/// What a bench has besides its tasks.
#[derive(Default)]
struct Extras<'a> {
    group: &'a str,
    application: &'a str,
    files: &'a [(&'a str, &'a str)],
}

impl Bench {
    fn new(tasks: &[&str]) -> Bench {
        Bench::with(tasks, Extras::default())
    }

    /// A task that declares no workspaces of its own has W and LINE.
    fn with(tasks: &[&str], extras: Extras) -> Bench {
        let server = |name, more| {
            format!(
                "{name}: PROCEDURE SERVER IMAGE IS X; PROCEDURES ARE A, B, BAD, DIE, INC, HANG; {more}"
            )
        };
        let entries = (1..=tasks.len()).map(|n| format!("T{n}: TASK DEFINITION IS T{n};\n"));
        let group = format!(
            "SERVERS ARE {} {} {} D: DCL PROCESS; END SERVERS; {}
             TASKS ARE {} END TASKS; END DEFINITION;",
            server("S", ""),
            server("S2", ""),
            server("ONCE", "NOT REUSABLE;"),
            extras.group,
            String::from_iter(entries),
        );
        let application = format!(
            "USERNAME IS ANY; TASK GROUPS ARE G: TASK GROUP FILE IS G; END TASK GROUPS; {}
             END DEFINITION;",
            extras.application
        );
        let task = |(n, body): (usize, &&str)| {
            let workspaces =
                if body.contains("WORKSPACE") { "" } else { "WORKSPACES ARE W, LINE;" };
            (
                format!("t{n}.tdf"),
                format!("DEFAULT SERVER IS S; {workspaces}\n{body}\nEND DEFINITION;"),
            )
        };
        let tasks = Vec::from_iter((1..).zip(tasks).map(task));
        let mut files = vec![
            ("r.ddl", RECORDS),
            ("app.msg", MESSAGES),
            ("g.gdf", &group),
            ("app.adf", &application),
        ];
        files.extend(tasks.iter().map(|(name, text)| (name.as_str(), text.as_str())));
        files.extend(extras.files);
        let desk = Desk::of(load(&files));
        let messages = Catalog::default().with(desk.application.messages().own().to_vec());
        Bench {
            application: desk.application.acms().applications[0].clone(),
            desk,
            office: Office { messages, user: "ann", ..Office::default() },
            answers: VecDeque::new(),
            interrupts: VecDeque::new(),
            commits_fail: false,
            outcome: None,
            latest: 0,
        }
    }

    fn answering(mut self, answers: &[&'static str]) -> Bench {
        self.answers.extend(answers);
        self
    }

    fn interrupted(mut self, interrupts: &[Interrupt]) -> Bench {
        self.interrupts.extend(interrupts);
        self
    }

    fn start(&mut self, task: &str) -> Result<Instance, Message> {
        self.latest += 1;
        let submitter = Submitter {
            id: 7,
            user: "ANN".into(),
            node: "HERE".into(),
            device: Some("SSH7".into()),
        };
        let selection = Selection {
            task: self.application.find_task(task).unwrap(),
            id: self.latest,
            time: jiff::Timestamp::UNIX_EPOCH,
            text: "so selected",
            arguments: Vec::new(),
        };
        Instance::start(&self.application, &mut self.office, &submitter, selection)
    }

    fn run(&mut self, task: &str) -> String {
        match self.start(task) {
            Ok(mut instance) => self.resume(&mut instance),
            Err(why) => format!("refused={}", self.name(why.condition())),
        }
    }

    fn name(&self, status: Condition) -> String {
        self.office.messages.find(status).map_or(status.to_string(), |it| it.ident.clone())
    }

    /// Until it is done, or waits for what it has not been given. It has one move at a time, and
    /// is copied after each, since a task must be able to stop and go on anywhere.
    fn resume(&mut self, instance: &mut Instance) -> String {
        let (application, mut transcript) = (self.application.clone(), Vec::<String>::new());
        for _ in 0..5_000 {
            *instance = instance.clone();
            let effect = instance.advance(&application, &mut self.office, &mut 1);
            let (word, reply) = match effect {
                Effect::Rest => continue,
                Effect::Done(outcome) => {
                    transcript.push(format!("={}", self.name(outcome.status)));
                    self.outcome = Some(outcome);
                    return transcript.join(" ");
                }
                effect => self.perform(effect),
            };
            let scope = "'".repeat(instance.scope());
            transcript.push(if word.starts_with('<') { word } else { word + &scope });
            match reply.ok_or_else(|| self.interrupts.pop_front()) {
                Ok(reply) => instance.reply(&application, &mut self.office, reply),
                Err(Some(interrupt)) => {
                    instance.interrupt(&application, &mut self.office, interrupt)
                }
                Err(None) => return transcript.join(" "),
            }
        }
        "for ever".into()
    }

    fn perform(&mut self, effect: Effect) -> (String, Option<Result<Reply, Message>>) {
        let word = match effect {
            Effect::Write { text, .. } => &format!("<{text}>"),
            Effect::Read { prompt, .. } => {
                let answer = self.answers.pop_front().map(|text| Ok(Reply::Text(text.into())));
                return (format!("<{prompt}?>"), answer);
            }
            Effect::Request { request, records, fresh, timeout } => {
                if fresh {
                    self.desk.channel.forget_form();
                }
                self.desk.channel.request(request, records, Wait::AsWritten, NOW).unwrap();
                return (format!("<{}>", request.name()), self.fill_in(timeout));
            }
            Effect::Process { work, workspaces, selection, participates, .. } => {
                let name = match work {
                    Work::Call { procedure, .. } => procedure.clone(),
                    _ => format!("run({selection})"),
                };
                let reply = procedure(&name, workspaces.into_iter().map(|it| it.1).collect());
                return (if participates { name } else { name + "-apart" }, reply);
            }
            Effect::CommitTransaction if self.commits_fail => {
                return ("commit".into(), Some(Err(ss::ABORT.into())));
            }
            Effect::BeginTransaction(None) => "begin",
            Effect::BeginTransaction(Some(seconds)) => &format!("begin({seconds})"),
            Effect::CommitTransaction => "commit",
            Effect::AbortTransaction => "abort",
            Effect::BeginUnit(_) => "unit",
            Effect::CommitUnit { retaining: false } => "commit-unit",
            Effect::CommitUnit { retaining: true } => "commit-retaining",
            Effect::RollbackUnit => "rollback-unit",
            Effect::Release => "release",
            Effect::CancelServers => "cancel",
            Effect::Rest | Effect::Done(_) => unreachable!(),
        };
        (word.into(), Some(Ok(Reply::Done)))
    }

    /// The next answer is the keys to press. With none, any timeout expires.
    fn fill_in(&mut self, timeout: Option<u32>) -> Option<Result<Reply, Message>> {
        if !self.desk.channel.is_idle() {
            let Some(keys) = self.answers.pop_front() else {
                return timeout.map(|_| Err(status::TIMEOUT.into()));
            };
            self.desk.press(keys);
        }
        std::iter::from_fn(|| self.desk.channel.poll_event()).find_map(|event| match event {
            Event::Completed(completion) => Some(Ok(Reply::Records(completion.unwrap().records))),
            _ => None,
        })
    }
}

fn procedure(name: &str, mut workspaces: Vec<RecordData>) -> Option<Result<Reply, Message>> {
    let status = match name {
        "HANG" => return None,
        "DIE" => return Some(Err(ss::ABORT.into())),
        "BAD" => Condition::new(0x0809_8012),
        _ => Condition::NORMAL,
    };
    if name == "INC" {
        let slot = goldkey_engine::acms::model::system::STATUS.slot;
        let next = i32::from(workspaces[0].bytes()[0]) + 1;
        workspaces[0].write(&slot, &goldkey_engine::record::Value::Number(next.into())).unwrap();
    }
    Some(Ok(Reply::Returned { status, workspaces }))
}

/// Each row is a task, and its transcript.
#[track_caller]
fn transcripts(rows: &[(&str, &str)]) {
    table(rows, |(task, expected)| (Bench::new(&[task]).run("T1"), expected.to_string()));
}
