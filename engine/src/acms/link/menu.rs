//! Menus, each with the tree below it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::application::pause;
use super::{Linked, Site};
use crate::acms::check::{fault, unknown};
use crate::acms::model::{self, Application, Target};
use crate::acms::syntax::menu::{Choice, Menu};
use crate::acms::syntax::{Definition, Pause};
use crate::dictionary::{Dictionary, Entry, PathName};
use crate::message::system::adu;
use crate::request::Request;
use crate::source::spec::stem;
use crate::source::{FileId, MAX_DEPTH, Name, Reader};

const USUAL_REQUEST: &str = "MENU_REQUEST";

struct Linker<'a, 'f> {
    reader: &'a mut Reader<'f>,
    menus: &'a Dictionary<Definition<Menu>>,
    site: Option<Site<'a>>,
    /// By their names and their files', with the names of their tasks.
    applications: HashMap<String, (&'a Application, HashSet<&'a str>)>,
    /// The menus above the one in hand.
    open: Vec<usize>,
    /// With the depth of the tree below it. `None` if it has errors.
    done: HashMap<usize, Option<(Arc<model::Menu>, usize)>>,
}

pub fn link_all(
    reader: &mut Reader,
    menus: &Dictionary<Definition<Menu>>,
    site: Option<Site>,
    applications: &[Arc<Application>],
) -> Vec<(FileId, Linked)> {
    // As `Definitions::application` chooses: any name before any file, and the first of each.
    let by_name = applications.iter().map(|it| (&it.name, it));
    let by_file = applications.iter().filter_map(|it| Some((it.file.as_ref()?, it)));
    let applications = HashMap::from_iter(by_name.chain(by_file).rev().map(|(name, it)| {
        let tasks = it.tasks().map(|(_, entry)| &*entry.name).collect();
        (name.to_ascii_uppercase(), (&**it, tasks))
    }));
    let (open, done) = (Vec::new(), HashMap::new());
    let mut linker = Linker { reader, menus, site, applications, open, done };
    let link = |it: &Entry<_>| Some((it.path.span.file, Linked::Menu(linker.menu(it)?.0)));
    menus.entries().iter().filter_map(link).collect()
}

impl Linker<'_, '_> {
    fn menu(&mut self, entry: &Entry<Definition<Menu>>) -> Option<(Arc<model::Menu>, usize)> {
        if let Some(done) = self.done.get(&entry.id) {
            return done.clone();
        }
        let (source, mut depth) = (&entry.definition.body, 0);
        self.open.push(entry.id);
        let entries = Vec::from_iter(source.entries.iter().map(|it| {
            let target = match &it.choice {
                Choice::Task { name, application } => {
                    let application = application.as_ref().or(source.default_application.as_ref());
                    let application = application.map(|it| it.value.clone());
                    application.iter().for_each(|application| self.look_for(name, application));
                    Target::Task { application, task: name.text.clone() }
                }
                Choice::Menu(path) => {
                    let (menu, below) = self.submenu(path, &entry.folder)?;
                    depth = depth.max(below + 1);
                    Target::Menu(menu)
                }
                Choice::Host(name) => Target::Host(name.text.clone()),
                Choice::Program(name) => Target::Program(name.text.clone()),
            };
            Some(model::Entry {
                name: it.name.value.clone(),
                text: it.text.clone().unwrap_or_default(),
                target,
                pause: (it.pause != Pause::default()).then(|| pause(it.pause)),
            })
        }));
        self.open.pop();
        let request = self.request(source);
        let entries =
            entries.into_iter().collect::<Option<_>>().filter(|_| !entry.definition.faulty);
        let menu = entries.map(|entries| model::Menu {
            name: entry.path.given_name().into(),
            file: source.file.as_ref().map(|file| stem(&file.value)),
            header: source.header.clone().unwrap_or_default(),
            entries,
            per_screen: source.entries_per_screen.map_or(16, usize::from),
            request,
            request_name: source.request.as_ref().map(|name| name.text.clone()),
        });
        let done = menu.map(|menu| (Arc::new(menu), depth));
        self.done.insert(entry.id, done.clone());
        done
    }

    fn submenu(&mut self, path: &PathName, folder: &[String]) -> Option<(Arc<model::Menu>, usize)> {
        let entry = self.menus.resolve(self.reader, path, folder, ("ADU", "NOSUCHMENU"), "menu")?;
        if self.open.contains(&entry.id) {
            fault(self.reader, adu::MENULOOP.with(path.to_string()), path.span);
            return None;
        }
        let below = if self.open.len() < MAX_DEPTH { Some(self.menu(entry)?) } else { None };
        below.filter(|(_, depth)| depth + 1 < MAX_DEPTH).or_else(|| {
            fault(self.reader, adu::MENUS_TOO_DEEP.with(MAX_DEPTH), path.span);
            None
        })
    }

    /// ACMS finds a task only when it is selected, so one that is missing does not stop the rest.
    fn look_for(&mut self, task: &Name, application: &str) {
        if let Some((found, tasks)) = self.applications.get(&application.to_ascii_uppercase())
            && !tasks.contains(&*task.text)
        {
            let known = found.tasks().map(|(_, entry)| &*entry.name);
            unknown(self.reader, adu::DEAD_ENTRY.with(application).with(&task.text), task, known);
        }
    }

    fn request(&mut self, source: &Menu) -> Option<Arc<Request>> {
        let name = source.request.as_ref().map_or(USUAL_REQUEST, |name| &name.text);
        let found = self.site?.application.find_request(name).cloned();
        if let Some(given) = source.request.as_ref().filter(|_| name != USUAL_REQUEST)
            && found.is_none()
        {
            fault(self.reader, adu::NO_MENU_REQUEST.with(name), given.span);
        }
        found
    }
}
