//! The master copies of GROUP and USER workspaces, which outlive the tasks that use them.

use std::collections::{BTreeMap, BTreeSet};

use super::Host;
use crate::acms::model::{Application, Definitions, Sharing, TaskRef, Workspace};
use crate::library::FormatError;
use crate::library::wire::{Input, Output};
use crate::message::Message;
use crate::message::system::{acms, session};
use crate::record::RecordData;

/// By name and layout: after a reload, tasks of two layouts may be running at once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Masters(BTreeMap<(String, u32), Master>);

#[derive(Clone, Debug, PartialEq)]
struct Master {
    data: RecordData,
    /// The instance that has it for UPDATE.
    updater: Option<u64>,
}

/// One instance's way to GROUP workspaces that are kept outside the gateway, as bytes.
pub trait Commons {
    fn take(&mut self, name: &str, layout: u32, update: bool) -> Result<Lent, Message>;
    /// Frees one that was taken for update, and stores the `data` if there is any.
    fn give_back(&mut self, name: &str, layout: u32, data: Option<Vec<u8>>);
}

pub enum Lent {
    InUse,
    /// Nothing has been stored in it yet.
    Unused,
    Stored(Vec<u8>),
}

/// The first byte of what [`Commons`] keeps.
const FORMAT: u8 = 1;

impl Masters {
    /// Frees whatever an instance that will never finish had for update.
    pub fn abandon(&mut self, instance: u64) {
        for master in self.0.values_mut() {
            master.updater.take_if(|updater| *updater == instance);
        }
    }

    /// Drops those that no task of `definitions` would use.
    pub fn keep_fitting(&mut self, definitions: &Definitions) {
        if !self.0.is_empty() {
            let used = keys(definitions);
            self.0.retain(|key, _| used.contains(key));
        }
    }

    /// The names of those that `old` has with one layout and `new` with another.
    pub fn misfits(&self, old: &Definitions, new: &Definitions) -> Vec<String> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let (old, new) = (keys(old), keys(new));
        let misfits = old.difference(&new).filter(|key| self.0.contains_key(key));
        let misfits = misfits.filter(|(name, _)| new.iter().any(|(other, _)| other == name));
        misfits.filter_map(|(name, _)| name.rsplit('.').next()).map(String::from).collect()
    }

    pub(crate) fn holds_secret(&self) -> bool {
        self.0.values().any(|master| master.data.holds_secret())
    }

    pub(crate) fn save(&self, out: &mut Output) {
        out.list(self.0.iter(), |out, ((name, layout), master)| {
            out.text(name);
            out.long(*layout);
            master.data.save(out);
        });
    }

    /// Leaves out those that are gone or laid out differently, and says whether there were any.
    pub(crate) fn read_saved(
        input: &mut Input,
        definitions: &Definitions,
    ) -> Result<(Masters, bool), FormatError> {
        let mut saved: BTreeMap<_, _> = input
            .list(|input| Ok((input.text()?, (input.long()?, RecordData::read_saved(input)?))))?;
        let (count, mut masters) = (saved.len(), BTreeMap::new());
        for application in definitions.applications.iter().filter(|_| count > 0) {
            for (_, Workspace { record, .. }, _, name) in
                application.tasks().flat_map(|(at, _)| shared(application, at))
            {
                if let Some((layout, data)) = saved.remove(&name)
                    && let Some(data) = data.fit_saved(record).filter(|_| layout == record.digest())
                {
                    masters.insert((name, layout), Master { data, updater: None });
                }
            }
        }
        let has_lost = masters.len() < count;
        Ok((Masters(masters), has_lost))
    }
}

fn keys(definitions: &Definitions) -> BTreeSet<(String, u32)> {
    let applications = definitions.applications.iter();
    let all = applications.flat_map(|it| it.tasks().flat_map(|(at, _)| shared(it, at)));
    all.map(|(_, _, sharing, name)| (name, sharing.layout)).collect()
}

/// Each shared workspace of a task: its place, its definition, and its master's name.
fn shared(
    application: &Application,
    at: TaskRef,
) -> impl Iterator<Item = (usize, &Workspace, Sharing, String)> {
    let task = &application.task(at).task;
    task.workspaces.iter().enumerate().filter_map(move |(id, workspace)| {
        let sharing = workspace.sharing?;
        let (group, owner) =
            (&application.groups[at.group].name, if sharing.of_group { "" } else { &task.name });
        let name = format!("{}.{group}.{owner}.{}", application.name, workspace.name);
        Some((id, workspace, sharing, name))
    })
}

/// A task's workspaces as it starts. It gets all that it would update, or none.
pub fn take(
    application: &Application,
    host: &mut dyn Host,
    at: TaskRef,
    instance: u64,
) -> Result<Vec<RecordData>, Message> {
    let workspaces = application.task(at).task.workspaces.iter();
    let mut copies = Vec::from_iter(workspaces.map(|it| RecordData::initial(&it.record)));
    for (id, workspace, sharing, name) in shared(application, at) {
        if let Some(commons) = host.commons().filter(|_| !sharing.per_user) {
            match borrow(commons, &name, workspace, sharing) {
                Ok(data) => copies[id] = data,
                Err(why) => {
                    give_back(application, host, at, &copies[..id], false);
                    return Err(why);
                }
            }
            continue;
        }
        let mut is_in_use = false;
        host.masters(sharing.per_user, &mut |masters| {
            let first = || Master { data: copies[id].clone(), updater: None };
            let master = masters.0.entry((name.clone(), sharing.layout)).or_insert_with(first);
            is_in_use = sharing.update && master.updater.is_some();
            if sharing.update && !is_in_use {
                master.updater = Some(instance);
            }
            copies[id].clone_from(&master.data);
        });
        if is_in_use {
            give_back(application, host, at, &copies[..id], false);
            return Err(acms::WSPLOCKED.with(&workspace.name));
        }
    }
    Ok(copies)
}

fn borrow(
    commons: &mut dyn Commons,
    name: &str,
    workspace: &Workspace,
    sharing: Sharing,
) -> Result<RecordData, Message> {
    let bytes = match commons.take(name, sharing.layout, sharing.update)? {
        Lent::InUse => return Err(acms::WSPLOCKED.with(&workspace.name)),
        Lent::Unused => return Ok(RecordData::initial(&workspace.record)),
        Lent::Stored(bytes) => bytes,
    };
    let saved = bytes.strip_prefix(&[FORMAT]);
    let data = saved.and_then(|it| RecordData::read_saved(&mut Input(it)).ok());
    data.and_then(|it| it.fit_saved(&workspace.record)).ok_or_else(|| {
        if sharing.update {
            commons.give_back(name, sharing.layout, None);
        }
        session::BADWORKSPACE.with(&workspace.name)
    })
}

/// Frees those of `copies` that were for update, and with `store` makes them the masters.
pub fn give_back(
    application: &Application,
    host: &mut dyn Host,
    at: TaskRef,
    copies: &[RecordData],
    store: bool,
) {
    for (id, _, sharing, name) in shared(application, at) {
        let Some(copy) = copies.get(id).filter(|_| sharing.update) else { continue };
        if let Some(commons) = host.commons().filter(|_| !sharing.per_user) {
            let mut out = Output(vec![FORMAT]);
            copy.save(&mut out);
            commons.give_back(&name, sharing.layout, store.then_some(out.0));
            continue;
        }
        let key = (name, sharing.layout);
        host.masters(sharing.per_user, &mut |masters| {
            let Some(master) = masters.0.get_mut(&key) else { return };
            master.updater = None;
            if store {
                master.data.clone_from(copy);
            }
        });
    }
}
