//! An application: its groups, and each server's and task's attributes. An ATTRIBUTES entry comes
//! first, then the group, then the DEFAULTS in force, then ACMS's own.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use super::Group;
use crate::acms::check::{fault, unknown, user_and_dynamic};
use crate::acms::model::{
    self, AccessList, Account, Attributes, PoolSettings, Server, TaskEntry, TaskGroup,
};
use crate::acms::syntax::application::{
    Application, Entry, GroupFile, ServerAttributes, TaskAttributes, Username,
};
use crate::acms::syntax::{self, At, Control, Definition};
use crate::message::system::adu;
use crate::source::spec::stem;
use crate::source::{Reader, Span};

pub fn link(
    reader: &mut Reader,
    definition: &Definition<Application>,
    find: impl Fn(&mut Reader, &At<String>) -> Option<Arc<Group>>,
) -> Option<model::Application> {
    let source = Some(&definition.body).filter(|_| !definition.faulty)?;
    let mark = reader.error_mark();
    let username = source.username.as_ref()?.text.clone();
    let found = Vec::from_iter(source.groups.iter().map(|group| find(reader, &group.file)));
    let mut overlay = Overlay { reader, source, username: &username, names: HashMap::new() };
    let groups = source.groups.iter().zip(found);
    let groups = Vec::from_iter(groups.map(|(file, group)| Some(overlay.group(file, &*group?))));
    let application = model::Application {
        name: definition.name.given_name().into(),
        file: source.file.as_ref().map(|file| stem(&file.value)),
        username,
        default_directory: source.directory.clone().flatten(),
        logicals: source.logicals.clone(),
        audit: source.audit.unwrap_or(false),
        maximum_server_processes: source.most_processes.and_then(|it| it.value),
        maximum_task_instances: source.most_tasks.flatten().map(u32::from),
        monitoring_interval: Duration::from_secs(source.monitoring_interval.unwrap_or(5).into()),
        groups: groups.into_iter().collect::<Option<_>>()?,
    };
    let servers = application.groups.iter().flat_map(|group| &group.servers);
    let least: u64 = servers.map(|server| u64::from(server.pool.minimum)).sum();
    if let Some(At { value: Some(most), span }) = source.most_processes
        && least > most.into()
    {
        fault(reader, adu::MINIMUMS_TOO_MANY.with(least).with(most), span);
    }
    (reader.error_mark() == mark).then_some(application)
}

pub fn pause(given: syntax::Pause) -> model::Pause {
    match (given.wait, given.delay) {
        (Some(true), _) => model::Pause::Wait,
        (_, Some(true)) => model::Pause::Delay,
        _ => model::Pause::None,
    }
}

struct Overlay<'a, 'f> {
    reader: &'a mut Reader<'f>,
    source: &'a Application,
    username: &'a str,
    /// The group of each server and task that the application has so far.
    names: HashMap<(&'static str, String), String>,
}

impl<'a> Overlay<'a, '_> {
    fn group(&mut self, file: &GroupFile, group: &Group) -> TaskGroup {
        let mut linked = TaskGroup { name: file.name.text.clone(), ..group.model.clone() };
        let source = self.source;

        let names = group.model.servers.iter().map(|server| &*server.name);
        let entries = self.entries(&source.servers, "server", file, names);
        for (place, (server, entries)) in linked.servers.iter_mut().zip(entries).enumerate() {
            if let Some(second) = entries.get(1) {
                fault(self.reader, adu::SERVER_TWICE.with(&server.name), second.original.span);
            }
            let own = &group.source.servers[place].subclauses;
            let own = ServerAttributes {
                username: own.as_user.map(|span| At { value: Username::OfUser, span }),
                dynamic: own.dynamic,
                ..ServerAttributes::default()
            };
            let (span, given) = match entries.first() {
                Some(entry) => {
                    server.name.clone_from(&entry.name.text);
                    (entry.name.span, entry.attributes.or(&own).or(&entry.defaults))
                }
                None => (file.name.span, own.or(&file.server_defaults)),
            };
            self.claim("server", &server.name, file, span);
            self.server(server, &given, span);
        }

        let names = group.model.tasks.iter().map(|task| &*task.name);
        for (place, entries) in self.entries(&source.tasks, "task", file, names).iter().enumerate()
        {
            let (original, control) = (&group.model.tasks[place], group.controls[place]);
            if entries.is_empty() {
                self.claim("task", &original.name, file, file.name.span);
                let none = TaskAttributes::default();
                linked.tasks[place].attributes = attributes(&none, control, &file.task_defaults);
            }
            for (count, entry) in entries.iter().enumerate() {
                self.claim("task", &entry.name.text, file, entry.name.span);
                let task = TaskEntry {
                    name: entry.name.text.clone(),
                    attributes: attributes(&entry.attributes, control, &entry.defaults),
                    task: original.task.clone(),
                };
                if count == 0 { linked.tasks[place] = task } else { linked.tasks.push(task) }
            }
        }
        linked
    }

    /// The ATTRIBUTES entries for each of a group's `names`.
    fn entries<'n, T>(
        &mut self,
        all: &'a [Entry<T>],
        what: &str,
        file: &GroupFile,
        names: impl ExactSizeIterator<Item = &'n str>,
    ) -> Vec<Vec<&'a Entry<T>>> {
        let mut found = vec![Vec::new(); names.len()];
        let places: BTreeMap<&str, usize> = names.zip(0..).collect();
        let is_here =
            |it: &&Entry<T>| it.group.as_ref().is_some_and(|it| it.text == file.name.text);
        for entry in all.iter().filter(is_here) {
            let name = &entry.original;
            match places.get(&*name.text) {
                Some(place) => found[*place].push(entry),
                None => {
                    let missing = adu::NOT_IN_THAT_GROUP.with(&file.name.text).with(what);
                    unknown(self.reader, missing.with(&name.text), name, places.keys().copied());
                }
            }
        }
        found
    }

    fn claim(&mut self, what: &'static str, name: &str, file: &GroupFile, span: Span) {
        if let Some(first) = self.names.insert((what, name.into()), file.name.text.clone()) {
            let twice = adu::NAME_CLASH.with(what).with(name).with(first).with(what.to_uppercase());
            fault(self.reader, twice, span);
        }
    }

    fn server(&mut self, server: &mut Server, given: &ServerAttributes, span: Span) {
        let usual = PoolSettings::default();
        let seconds =
            |given: Option<u32>, usual| given.map_or(usual, |it| Duration::from_secs(it.into()));
        server.pool = PoolSettings {
            minimum: given.least.map_or(0, |it| it.value),
            maximum: given.most.flatten(),
            creation_delay: seconds(given.creation_delay, usual.creation_delay),
            creation_interval: seconds(given.creation_interval, usual.creation_interval),
            deletion_delay: seconds(given.deletion_delay, usual.deletion_delay),
            deletion_interval: seconds(given.deletion_interval, usual.deletion_interval),
        };
        server.account = match given.username.as_ref().map(|it| &it.value) {
            Some(Username::OfUser) => Account::TerminalUser,
            Some(Username::Named(name)) => Account::Named(name.clone()),
            Some(Username::OfApplication) | None => Account::Named(self.username.into()),
        };
        server.dynamic_username = given.dynamic.is_some_and(|it| it.value);
        server.default_directory = given.directory.clone().flatten();
        server.logicals = given.logicals.to_vec();
        server.audit = given.audit.unwrap_or(false);
        server.process_dump = given.dump.unwrap_or(false);

        let is_users = server.account == Account::TerminalUser;
        if is_users && server.dynamic_username {
            fault(self.reader, user_and_dynamic(), span);
        }
        let Some(least) = given.least.filter(|it| it.value > 0) else { return };
        if is_users {
            fault(self.reader, adu::MINIMUM_OF_USER.with(&server.name), least.span);
        }
        if let Some(most) = server.pool.maximum.filter(|most| *most < least.value) {
            fault(self.reader, adu::MINIMUM_OVER.with(&server.name).with(most), least.span);
        }
    }
}

fn attributes(given: &TaskAttributes, own: Control, defaults: &TaskAttributes) -> Attributes {
    let all = given.or(&TaskAttributes { control: own, ..TaskAttributes::default() }).or(defaults);
    let access = Some(&all.access).filter(|entries| !entries.is_empty());
    Attributes {
        access: access.map(|entries| AccessList(entries.to_vec())).unwrap_or_default(),
        audit: all.audit.unwrap_or(false),
        cancelable: all.control.cancelable.unwrap_or(true),
        pause: pause(all.control.pause),
        local: all.control.global == Some(false),
        enabled: all.enabled.unwrap_or(true),
        transaction_timeout: all.transaction_timeout.filter(|it| *it > 0).map(u32::from),
    }
}
