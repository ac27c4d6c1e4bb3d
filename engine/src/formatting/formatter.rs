//! One session's forms, and the order in which they lie on the screen.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_termdb::Size;

use super::definition::Definition;
use super::instance::Instance;
use super::reading::{Hand, Popup, Wanted};
use super::{Area, Call, FormEvent, FormId, Library, Outcome, Reply, Status, keys};
use crate::channel::Terminal;
use crate::form::WIDE;

const MOST_FORMS: FormId = 1000;
/// Help or an error, which is there only during a read, so that no program can name it.
pub const POPUP: FormId = 0;

pub enum Form {
    Draft(Arc<Definition>),
    Ended(Arc<Definition>),
    Open(Box<Instance>),
}

impl Form {
    pub fn definition(&self) -> &Arc<Definition> {
        match self {
            Form::Draft(definition) | Form::Ended(definition) => definition,
            Form::Open(instance) => &instance.definition,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Scheduled {
    pub form: FormId,
    /// The form that it is combined with.
    pub parent: Option<FormId>,
    /// How many pushes came before it.
    pub depth: usize,
}

pub struct Formatter {
    pub(super) terminal: Terminal,
    pub(super) library: Library,
    pub(super) forms: BTreeMap<FormId, Form>,
    /// The last is on top.
    pub(super) stack: Vec<Scheduled>,
    pub(super) depth: usize,
    /// On the screen, as (x, y) from 1.
    pub(super) cursor: (u16, u16),
    pub(super) hand: Option<Hand>,
    pub(super) wanted: Option<Wanted>,
    pub(super) popup: Option<Popup>,
    pub(super) event: Option<FormEvent>,
}

impl Formatter {
    pub(crate) fn new(terminal: Terminal) -> Formatter {
        Formatter {
            terminal,
            library: Library::default(),
            forms: BTreeMap::new(),
            stack: Vec::new(),
            depth: 0,
            cursor: (1, 1),
            hand: None,
            wanted: None,
            popup: None,
            event: None,
        }
    }

    /// Leaves the screen to its caller.
    pub(crate) fn call(&mut self, library: &Library, call: Call) -> Outcome<Reply> {
        // What it names may be about to go.
        self.hand = None;
        self.library = library.clone();
        self.manage(call)
    }

    pub(super) fn form(&self, id: FormId) -> Outcome<&Form> {
        self.forms.get(&id).ok_or_else(|| no_form(id))
    }

    pub(super) fn instance(&self, id: FormId) -> Option<&Instance> {
        match self.forms.get(&id)? {
            Form::Open(instance) => Some(instance),
            _ => None,
        }
    }

    pub(super) fn instance_mut(&mut self, id: FormId) -> Option<&mut Instance> {
        match self.forms.get_mut(&id)? {
            Form::Open(instance) => Some(instance),
            _ => None,
        }
    }

    pub(super) fn opened(&self, id: FormId) -> Outcome<&Instance> {
        self.instance(id).ok_or_else(|| not_open(id))
    }

    /// An open form that is not pushed.
    pub(super) fn changeable(&mut self, id: FormId) -> Outcome<&mut Instance> {
        let is_active = self.entry(id).is_none_or(|entry| entry.depth == self.depth);
        Status::FormPushed.unless(is_active, || format!("form {id} is pushed"))?;
        self.instance_mut(id).ok_or_else(|| not_open(id))
    }

    /// A form that is scheduled, and not pushed.
    pub(super) fn scheduled(&mut self, id: FormId) -> Outcome<&mut Instance> {
        self.changeable(id)?;
        Status::FormNotScheduled.unless(self.entry(id).is_some(), || {
            format!("form {id} is neither added nor combined")
        })?;
        self.changeable(id)
    }

    /// A menu is scheduled with its form.
    pub(super) fn entry(&self, id: FormId) -> Option<Scheduled> {
        let id = self.instance(id)?.owner.unwrap_or(id);
        self.stack.iter().find(|entry| entry.form == id).copied()
    }

    pub(super) fn active(&self) -> impl DoubleEndedIterator<Item = &Scheduled> {
        self.stack.iter().filter(|entry| entry.depth == self.depth)
    }

    pub(super) fn free_identifiers(&self) -> impl Iterator<Item = Outcome<FormId>> {
        let full = || {
            Err(Status::NoSpaceAvailable
                .because(format!("there are {MOST_FORMS} forms; close one")))
        };
        let free = (1..=MOST_FORMS).filter(|id| !self.forms.contains_key(id));
        free.map(Ok).chain(std::iter::repeat_with(full))
    }

    pub(super) fn insert(&mut self, form: Form) -> Outcome<FormId> {
        let id = self.free_identifiers().next().unwrap_or(Err(no_form(POPUP)))?;
        self.forms.insert(id, form);
        Ok(id)
    }

    /// A form that the program has made, if one has this name.
    pub(super) fn dynamic(&self, name: &str) -> Option<FormId> {
        let named = self.forms.iter().filter(|(_, form)| form.definition().heading.name == name);
        let ranked = named.filter_map(|(id, form)| match form {
            Form::Ended(_) => Some((0, *id)),
            Form::Open(instance) => instance.is_dynamic.then_some((1, *id)),
            Form::Draft(definition) => definition.is_design.then_some((0, *id)),
        });
        ranked.min().map(|(_, id)| id)
    }

    /// A help, error, message or event form, which takes nothing from the program's own use of it.
    pub(super) fn auxiliary(&self, name: &str) -> Outcome<Instance> {
        let definition = match self.dynamic(name) {
            Some(id) => self.form(id)?.definition(),
            None => self.library.find(name)?,
        };
        self.instantiate(definition.clone())
    }

    pub(super) fn instantiate(&self, definition: Arc<Definition>) -> Outcome<Instance> {
        if let Some(fault) = definition.plan.faults.first() {
            return Err(Status::FormDefinitionErrors.because(&fault.text));
        }
        let triggers = Vec::from_iter(definition.heading.events.iter().map(|event| event.trigger));
        Ok(Instance::new(definition, keys::assign(&triggers, &self.terminal)))
    }

    /// The smallest screen that holds the scheduled forms, and help or an error.
    pub(super) fn screen_size(&self) -> Outcome<Size> {
        let ids = self.stack.iter().map(|entry| entry.form).chain([POPUP]);
        self.size_for(ids.filter_map(|id| self.instance(id)).map(Instance::extent))
    }

    pub(super) fn size_for(&self, extents: impl IntoIterator<Item = Area>) -> Outcome<Size> {
        let furthest = |(x, y): (u16, u16), it: Area| (x.max(it.right()), y.max(it.bottom()));
        let (x, y) = extents.into_iter().fold((1, 1), furthest);
        let wide = self.terminal.wide_rows.map(|rows| Size { rows, columns: WIDE });
        let mut sizes = [Size::STANDARD].into_iter().chain(wide);
        sizes.find(|size| x <= size.columns && y <= size.rows).ok_or_else(|| {
            let why = format!("this terminal cannot show {x} columns by {y} lines");
            Status::FormTooLargeForScreen.because(why)
        })
    }

    /// The form that shows at this place of the screen.
    pub(super) fn form_at(&self, (x, y): (u16, u16)) -> Option<FormId> {
        let mut ids = [POPUP].into_iter().chain(self.stack.iter().rev().map(|entry| entry.form));
        ids.find(|id| self.instance(*id).is_some_and(|form| form.covers().contains(x, y)))
    }
}

fn no_form(id: FormId) -> super::Refusal {
    Status::InvalidFormIdentifier.because(format!("there is no form {id}"))
}

fn not_open(id: FormId) -> super::Refusal {
    Status::InvalidFormIdentifier.because(format!("form {id} is not open"))
}
