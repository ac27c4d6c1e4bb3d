//! ACMS tasks, groups, applications and menus. What links is run, with procedures that succeed,
//! fail or are interrupted as the input says.

use goldkey_engine::acms::menu::Navigator;
use goldkey_engine::acms::model::{AccessList, Application, Definitions, Identity, Menu, TaskRef};
use goldkey_engine::acms::run::{
    Effect, Host, Instance, Interrupt, Masters, Note, Reply, Selection, Submitter,
};
use goldkey_engine::message::system::ss;
use goldkey_engine::message::{Catalog, Condition};

use super::desk::Desk;
use super::folder::Folder;

/// A task may repeat for ever.
const MOST_EFFECTS: usize = 40;
const FUEL: u32 = 50;
const FAILURE: u32 = 0x0809_8012;

#[derive(Default)]
struct Office {
    messages: Catalog,
    masters: [Masters; 2],
}

impl Host for Office {
    fn is_enabled(&self, _: TaskRef, _: bool) -> bool {
        true
    }

    fn allows(&self, access: &AccessList) -> bool {
        access.allows(Identity { user: "ann", groups: &[] })
    }

    fn masters(&mut self, per_user: bool, work: &mut dyn FnMut(&mut Masters)) {
        work(&mut self.masters[usize::from(per_user)]);
    }

    fn messages(&self) -> &Catalog {
        &self.messages
    }

    fn note(&mut self, _: TaskRef, _: Note) {}
}

pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input.tdf", input);
    folder.load().is_some_and(|loaded| run_all(loaded.acms(), &folder))
}

/// Says whether there was any application or menu.
pub(crate) fn run_all(all: &Definitions, folder: &Folder) -> bool {
    let typed = folder.typed.as_deref().unwrap_or(b"1\r");
    let mut desk = Desk::new(Some(typed));
    for application in all.applications.iter().take(2) {
        application.servers();
        let (mut office, mut fates) = (Office::default(), typed.iter().copied());
        for (task, _) in application.tasks().take(4) {
            perform(application, task, &mut office, &mut desk, &mut fates);
        }
    }
    all.menus.iter().take(2).for_each(|menu| navigate(menu, &mut desk, &folder.lines("1")));
    !all.applications.is_empty() || !all.menus.is_empty()
}

fn perform(
    application: &Application,
    task: TaskRef,
    office: &mut Office,
    desk: &mut Desk,
    fates: &mut impl Iterator<Item = u8>,
) {
    let (id, time) = (task.task as u64 + 1, jiff::Timestamp::UNIX_EPOCH);
    let selection = Selection { task, id, time, text: "selected", arguments: Vec::new() };
    let started = Instance::start(application, office, &Submitter::default(), selection);
    let Ok(mut instance) = started else { return };
    for _ in 0..MOST_EFFECTS {
        let fate = fates.next();
        let reply = match instance.advance(application, office, &mut { FUEL }) {
            Effect::Done(_) => return,
            Effect::Rest => continue,
            Effect::Request { request, records, .. } => {
                Reply::Records(desk.request(request, records.clone()).unwrap_or(records))
            }
            Effect::Read { .. } => Reply::Text(fate.map(char::from).into_iter().collect()),
            Effect::Process { workspaces, .. } => Reply::Returned {
                status: if fate == Some(b'F') {
                    Condition::new(FAILURE)
                } else {
                    Condition::NORMAL
                },
                workspaces: workspaces.into_iter().map(|(_, data)| data).collect(),
            },
            _ => Reply::Done,
        };
        let timeout = Interrupt::Timeout { scope: instance.scope() };
        match fate {
            Some(b'A') => instance.reply(application, office, Err(ss::ABORT.into())),
            Some(b'H') => instance.interrupt(application, office, Interrupt::HangUp),
            Some(b'T') => instance.interrupt(application, office, timeout),
            Some(b'U') => instance.interrupt(application, office, Interrupt::User),
            _ => instance.reply(application, office, Ok(reply)),
        }
    }
    // No handler can hold up a shutdown.
    instance.interrupt(application, office, Interrupt::Shutdown);
    for _ in 0..1000 {
        match instance.advance(application, office, &mut { FUEL }) {
            Effect::Done(_) => return,
            Effect::Rest => {}
            _ => instance.reply(application, office, Err(ss::ABORT.into())),
        }
    }
    panic!("the task outlives a shutdown");
}

fn navigate(menu: &Menu, desk: &mut Desk, lines: &[String]) {
    let mut navigator = Navigator::default();
    for line in lines.iter().take(4) {
        let page = navigator.page(menu, &Catalog::default(), false);
        desk.request(&page.request, page.records);
        _ = navigator.select(menu, line);
    }
}
