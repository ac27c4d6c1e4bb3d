//! An open form: its values, how far it has scrolled, and what a program has restyled.

use std::collections::HashMap;
use std::sync::Arc;

use super::definition::{Definition, Object, Variable, name};
use super::keys::Binding;
use super::text_box::Flow;
use super::value::Accepted;
use super::{Area, Display, FormId, IoMode, Outcome, Status, Value, VariableStatus};

/// One occurrence of one variable, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotId {
    pub variable: usize,
    pub index: usize,
}

pub struct Slot {
    /// What a program gets.
    pub value: Value,
    pub status: VariableStatus,
    /// What the operator sees, which only a normal event makes the value.
    pub shown: String,
    pub is_edited: bool,
    pub is_flagged: bool,
    pub scroll: usize,
}

impl From<Accepted> for Slot {
    fn from(Accepted { value, shown }: Accepted) -> Slot {
        let status = VariableStatus::NoError;
        Slot { value, status, shown, is_edited: false, is_flagged: false, scroll: 0 }
    }
}

/// The part of a table that shows.
#[derive(Clone, Copy)]
pub struct Window {
    pub top: usize,
    pub visible: usize,
    pub size: usize,
}

impl Window {
    pub fn last_top(self) -> usize {
        self.size.saturating_sub(self.visible)
    }
}

pub struct Instance {
    pub definition: Arc<Definition>,
    /// Whether a program made it, so that it can be open only once.
    pub is_dynamic: bool,
    pub origin: (u16, u16),
    /// By table.
    pub windows: Vec<Window>,
    /// By name and stored occurrence, so that a look scrolls with its value.
    pub looks: HashMap<(String, u16), Display>,
    /// By event.
    pub keys: Vec<Option<Binding>>,
    pub menu: Option<FormId>,
    /// The form whose menu this is.
    pub owner: Option<FormId>,
    pub mark: Option<Area>,
    /// Of constant text boxes, by object.
    pub scrolls: HashMap<usize, usize>,
    slots: Vec<Vec<Slot>>,
}

impl Instance {
    /// `definition` must have ended without faults.
    pub fn new(definition: Arc<Definition>, keys: Vec<Option<Binding>>) -> Instance {
        let window = |table: &super::definition::Table| Window {
            top: 0,
            visible: table.visible().into(),
            size: table.stored.into(),
        };
        let mut instance = Instance {
            windows: definition.tables.iter().map(window).collect(),
            definition,
            is_dynamic: false,
            origin: (1, 1),
            looks: HashMap::new(),
            keys,
            menu: None,
            owner: None,
            mark: None,
            scrolls: HashMap::new(),
            slots: Vec::new(),
        };
        instance.reset();
        instance
    }

    pub fn reset(&mut self) {
        let form = &self.definition;
        let slots = form.variables.iter().zip(&form.plan.shapes).map(|(variable, shape)| {
            let slot = |occurrence| {
                let text = form.initial_text(&variable.name, occurrence);
                variable.initial(text, shape.length).map(Slot::from).unwrap_or_else(|status| {
                    let shown = goldkey_termdb::text::cut(text, shape.length).to_owned();
                    Slot { status, ..variable.refused(&shown).into() }
                })
            };
            (1..=shape.occurrences as u16).map(slot).collect()
        });
        self.slots = slots.collect();
        self.origin = form.heading.area.map_or((1, 1), |area| (area.x, area.y));
        self.windows.iter_mut().for_each(|window| window.top = 0);
        self.looks.clear();
        self.scrolls.clear();
        self.mark = None;
    }

    pub fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.variable][id.index]
    }

    pub fn slot_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id.variable][id.index]
    }

    pub fn variable(&self, id: SlotId) -> &Variable {
        &self.definition.variables[id.variable]
    }

    pub fn length(&self, id: SlotId) -> usize {
        self.definition.plan.shapes[id.variable].length
    }

    pub fn find_slot(&self, given: &str, occurrence: Option<u16>) -> Outcome<SlotId> {
        let (name, plan) = (name(given, Status::InvalidVariableName)?, &self.definition.plan);
        let unknown =
            || Status::UnknownVariableName.because(format!("there is no variable {name}"));
        let variable = *plan.variable_by_name.get(&name).ok_or_else(unknown)?;
        let (occurrence, count) =
            (usize::from(occurrence.unwrap_or(1)), plan.shapes[variable].occurrences);
        Status::UnknownOccurrence.unless((1..=count).contains(&occurrence), || {
            format!("{name} has occurrences 1 to {count}, not {occurrence}")
        })?;
        Ok(SlotId { variable, index: occurrence - 1 })
    }

    /// Text that is too long is stored cut. A value that fails its checks is not stored.
    pub fn replace(&mut self, id: SlotId, value: Value) -> VariableStatus {
        match self.variable(id).give(value, self.length(id)) {
            Ok((accepted, is_cut)) => {
                *self.slot_mut(id) = accepted.into();
                if is_cut { VariableStatus::VariableTruncated } else { VariableStatus::NoError }
            }
            Err(status) => status,
        }
    }

    pub fn object(&self, object: usize) -> &Object {
        &self.definition.objects[object]
    }

    pub fn table_of(&self, object: usize) -> Option<usize> {
        let plan = &self.definition.plan;
        plan.shapes[plan.shows[object]?].table
    }

    /// What `object` shows now.
    pub fn slot_at(&self, object: usize) -> Option<SlotId> {
        let variable = self.definition.plan.shows[object]?;
        let index = usize::from(self.occurrence_at(object)) - 1;
        let is_there = self.table_of(object).is_none_or(|table| index < self.windows[table].size);
        let id = SlotId { variable, index };
        (is_there && self.variable(id).io_mode != IoMode::Program).then_some(id)
    }

    pub fn occurrence_at(&self, object: usize) -> u16 {
        let top = self.table_of(object).map_or(0, |table| self.windows[table].top);
        self.object(object).occurrence + top as u16
    }

    /// An object past its table's size is not.
    pub fn is_shown(&self, object: usize) -> bool {
        self.definition.plan.shows[object].is_none() || self.slot_at(object).is_some()
    }

    pub fn display_at(&self, object: usize) -> Display {
        self.display_of(self.object(object), self.occurrence_at(object))
    }

    /// Whether or not it shows now.
    pub fn is_protected(&self, id: SlotId) -> bool {
        let (plan, name, occurrence) =
            (&self.definition.plan, &self.variable(id).name, id.index as u16 + 1);
        let object = plan.object(name, occurrence).or_else(|| plan.object(name, 1));
        object.is_some_and(|at| self.display_of(self.object(at), occurrence).has(Display::PROTECT))
    }

    fn display_of(&self, own: &Object, occurrence: u16) -> Display {
        let restyled = self.looks.get(&(own.name.clone(), occurrence)).copied();
        let stored = || self.definition.stored_object(&own.name, occurrence).map(|it| it.display);
        restyled.or_else(|| stored().filter(|it| *it != Display::NONE)).unwrap_or(own.display)
    }

    pub fn takes_input(&self, object: usize) -> bool {
        self.slot_at(object).is_some_and(|id| self.variable(id).takes_input())
            && !self.display_at(object).has(Display::PROTECT)
    }

    /// Empties what has been typed into hidden variables, and says whether there was any.
    pub fn forget_secrets(&mut self) -> bool {
        let hidden = (0..self.definition.objects.len()).filter(|object| self.is_hidden(*object));
        let hidden = Vec::from_iter(hidden.filter_map(|object| self.slot_at(object)));
        let mut held = false;
        for id in hidden {
            for slot in self.slots[id.variable].iter_mut().filter(|slot| slot.is_edited) {
                held |= !std::mem::take(&mut slot.shown).is_empty();
            }
        }
        held
    }

    pub fn is_hidden(&self, object: usize) -> bool {
        self.slot_at(object).is_some_and(|id| self.variable(id).io_mode == IoMode::Input)
            || self.display_at(object).has(Display::HIDDEN)
    }

    /// The object's text, and how far that has scrolled.
    pub fn flow(&self, object: usize) -> (Flow, usize) {
        let own = self.object(object);
        match self.slot_at(object) {
            Some(id) => {
                (Flow::new(own, &self.slot(id).shown, self.length(id)), self.slot(id).scroll)
            }
            None => (Flow::new(own, &own.text, 1), self.scrolls.get(&object).copied().unwrap_or(0)),
        }
    }

    pub fn scroll(&mut self, object: usize, scroll: usize) {
        match self.slot_at(object) {
            Some(id) => self.slot_mut(id).scroll = scroll,
            None => _ = self.scrolls.insert(object, scroll),
        }
    }

    /// Scrolls a table as little as will show this occurrence, and gives the object that does.
    /// There is none for one that is past its table's size.
    pub fn reveal(&mut self, name: &str, occurrence: u16) -> Outcome<Option<usize>> {
        let plan = &self.definition.plan;
        Status::UnknownObjectName
            .unless(plan.knows(name), || format!("there is no object {name}"))?;
        let unknown =
            || Status::UnknownOccurrence.because(format!("{name} has no occurrence {occurrence}"));
        let Some(table) = plan.object(name, 1).and_then(|first| self.table_of(first)) else {
            return plan.object(name, occurrence).map(Some).ok_or_else(unknown);
        };
        let stored = 1..=self.definition.tables[table].stored;
        let index =
            usize::from(stored.contains(&occurrence).then_some(occurrence).ok_or_else(unknown)?)
                - 1;
        let window = &mut self.windows[table];
        if index >= window.size {
            return Ok(None);
        }
        window.top = window.top.clamp((index + 1).saturating_sub(window.visible), index);
        Ok(plan.object(name, (index - window.top + 1) as u16))
    }

    /// The screen's cells that it needs. A whole-screen form needs only those of its objects.
    pub fn extent(&self) -> Area {
        let furthest = |of: fn(Area) -> u16| {
            let objects = self.definition.objects.iter().map(|object| of(object.area()));
            objects.max().unwrap_or(1)
        };
        let size = self.definition.heading.area.map(|area| (area.width, area.height));
        let (width, height) =
            size.unwrap_or_else(|| (furthest(Area::right), furthest(Area::bottom)));
        Area { x: self.origin.0, y: self.origin.1, width, height }
    }

    /// The screen's cells that it hides.
    pub fn covers(&self) -> Area {
        Area { x: self.origin.0, y: self.origin.1, ..self.definition.heading.bounds() }
    }

    pub fn on_screen(&self, object: usize) -> Area {
        let area = self.object(object).area();
        Area { x: area.x + self.origin.0 - 1, y: area.y + self.origin.1 - 1, ..area }
    }

    /// The one that shows at this place of the screen.
    pub fn object_at(&self, (x, y): (u16, u16)) -> Option<usize> {
        let (x, y) = (x.checked_sub(self.origin.0)? + 1, y.checked_sub(self.origin.1)? + 1);
        let cell = Area { x, y, width: 1, height: 1 };
        let all = 0..self.definition.objects.len();
        let there = all.filter(|at| self.object(*at).touches(cell) && self.is_shown(*at));
        there.max_by_key(|at| self.definition.layer(self.object(*at)))
    }
}
