//! Joins a definition's variables, tables and objects by name, and finds what does not join.

use std::collections::HashMap;

use serde::Serialize;

use super::{Definition, Object, Stored};
use crate::formatting::{IoMode, Value};
use crate::record::MAX_RECORD_BYTES;

/// The columns of a number that has no object: room for any integer or real.
const NUMBER_COLUMNS: usize = 24;
const MOST_VALUES: usize = 100_000;
const MOST_FAULTS: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub variable_by_name: HashMap<String, usize>,
    /// By variable.
    pub shapes: Vec<Shape>,
    /// By object: the variable that it shows.
    pub shows: Vec<Option<usize>>,
    named: HashMap<String, Occurrences>,
    pub faults: Vec<Fault>,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub table: Option<usize>,
    pub occurrences: usize,
    /// The columns that its text may take.
    pub length: usize,
}

#[derive(Clone, Debug, Default)]
struct Occurrences {
    objects: HashMap<u16, usize>,
    stored: HashMap<u16, usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Fault {
    pub kind: &'static str,
    /// Of the variable or the object.
    pub name: String,
    pub table: Option<String>,
    pub occurrence: Option<u16>,
    pub text: String,
}

impl Fault {
    fn new(kind: &'static str, name: &str, text: String) -> Fault {
        Fault { kind, name: name.into(), table: None, occurrence: None, text }
    }

    fn at(self, occurrence: u16) -> Fault {
        Fault { occurrence: Some(occurrence), ..self }
    }
}

impl Plan {
    pub fn object(&self, name: &str, occurrence: u16) -> Option<usize> {
        self.named.get(name)?.objects.get(&occurrence).copied()
    }

    pub fn knows(&self, name: &str) -> bool {
        self.named.get(name).is_some_and(|named| !named.objects.is_empty())
    }
}

impl Definition {
    pub fn stored_object(&self, name: &str, occurrence: u16) -> Option<&Stored> {
        Some(&self.stored[*self.plan.named.get(name)?.stored.get(&occurrence)?])
    }

    fn variable_object(&self, name: &str, occurrence: u16) -> Option<&Object> {
        Some(&self.objects[self.plan.object(name, occurrence)?]).filter(|it| it.kind.is_variable())
    }

    /// Its own object's text, or its stored object's, or else the first occurrence's.
    pub fn initial_text(&self, name: &str, occurrence: u16) -> &str {
        let of_object = |occurrence| self.variable_object(name, occurrence).map(|it| &it.text);
        let stored = || self.stored_object(name, occurrence).map(|it| &it.text);
        of_object(occurrence).or_else(stored).or_else(|| of_object(1)).map_or("", String::as_str)
    }

    /// Makes the plan. The form can be opened if that has no faults.
    pub fn end(&mut self) {
        let mut named = HashMap::<_, Occurrences>::new();
        for (at, it) in self.objects.iter().enumerate().filter(|(_, it)| !it.name.is_empty()) {
            named.entry(it.name.clone()).or_default().objects.insert(it.occurrence, at);
        }
        for (at, it) in self.stored.iter().enumerate() {
            named.entry(it.name.clone()).or_default().stored.insert(it.occurrence, at);
        }
        let names = self.variables.iter().map(|variable| variable.name.clone());
        let variable_by_name: HashMap<_, _> = names.zip(0..).collect();
        let shown = |object: &Object| {
            variable_by_name.get(&object.name).copied().filter(|_| object.kind.is_variable())
        };
        let shows = self.objects.iter().map(shown).collect();
        self.plan = Plan { variable_by_name, shows, named, ..Plan::default() };
        self.plan.shapes = self.shapes();
        self.plan.faults = match self.size_fault() {
            Some(fault) => vec![fault],
            None => self.faults().take(MOST_FAULTS).collect(),
        };
    }

    fn shapes(&self) -> Vec<Shape> {
        let members = self.tables.iter().enumerate();
        let members = members.flat_map(|(at, it)| it.variables.iter().map(move |name| (name, at)));
        let table_of: HashMap<_, _> = members.collect();
        let shape = |variable: &super::Variable| {
            let table = table_of.get(&variable.name).copied();
            let object = self.variable_object(&variable.name, 1);
            let size = object.map(|it| usize::from(it.width) * usize::from(it.height));
            let length = match variable.data_type.is_numeric() {
                true => size.unwrap_or(NUMBER_COLUMNS),
                false => variable.length.map(usize::from).or(size).unwrap_or(0),
            };
            let occurrences = table.map_or(1, |table| self.tables[table].stored.into());
            Shape { table, occurrences, length: length.min(u16::MAX.into()) }
        };
        self.variables.iter().map(shape).collect()
    }

    fn size_fault(&self) -> Option<Fault> {
        let sum = |of: fn(&Shape) -> usize| self.plan.shapes.iter().map(of).sum::<usize>();
        let is_too_large = sum(|shape| shape.occurrences) > MOST_VALUES
            || sum(|shape| shape.occurrences * shape.length) > MAX_RECORD_BYTES;
        let text = format!(
            "a form's variables can hold only {MOST_VALUES} values and {MAX_RECORD_BYTES} characters"
        );
        is_too_large.then(|| Fault::new("record_too_large", "", text))
    }

    fn faults(&self) -> impl Iterator<Item = Fault> {
        let missing = self.tables.iter().flat_map(|table| {
            let unknown =
                table.variables.iter().filter(|it| !self.plan.variable_by_name.contains_key(*it));
            unknown.map(|name| {
                let text = format!("table {} has {name}, which is not a variable", table.name);
                Fault {
                    table: Some(table.name.clone()),
                    ..Fault::new("no_table_variable", name, text)
                }
            })
        });
        let variables = (0..self.variables.len()).flat_map(|at| self.variable_faults(at));
        missing
            .chain(variables)
            .chain((0..self.objects.len()).filter_map(|at| self.object_fault(at)))
    }

    fn variable_faults(&self, at: usize) -> Vec<Fault> {
        let (variable, shape) = (&self.variables[at], self.plan.shapes[at]);
        let (name, table) = (&variable.name, shape.table.map(|table| &self.tables[table]));
        let shown = table.map_or(1, |table| table.visible());
        let needed = (1..=shown).filter(|_| variable.io_mode != IoMode::Program);
        let lacking = needed.filter(|n| self.variable_object(name, *n).is_none()).map(|n| {
            let kind = if table.is_some() { "no_table_object" } else { "no_variable_object" };
            let fault = Fault::new(kind, name, format!("occurrence {n} of {name} has no object"));
            Fault { table: table.map(|table| table.name.clone()), ..fault.at(n) }
        });
        let faults = Vec::from_iter(lacking);
        if !faults.is_empty() {
            return faults;
        } else if shape.length == 0 {
            return vec![Fault::new("no_variable_length", name, format!("{name} has no length"))];
        } else if !variable.output_format.suits(&Value::blank(variable.data_type)) {
            let (format, data_type) = (variable.output_format, variable.data_type);
            let text = format!("{name} is of type {data_type}, which {format} cannot show");
            return vec![Fault::new("output_format_bad", name, text)];
        }
        let texts = (1..=shape.occurrences as u16).map(|n| (n, self.initial_text(name, n)));
        let mut numbers = texts.filter(|_| variable.data_type.is_numeric());
        let wrong =
            numbers.find_map(|(n, text)| Some((n, variable.initial(text, shape.length).err()?)));
        Vec::from_iter(wrong.map(|(n, status)| {
            let text =
                format!("occurrence {n} of {name} starts with a wrong number: {}", status.name());
            Fault::new("initial_value_bad", name, text).at(n)
        }))
    }

    fn object_fault(&self, at: usize) -> Option<Fault> {
        let object @ Object { kind, x, y, name, occurrence, .. } = &self.objects[at];
        let fault = |kind, text| Some(Fault::new(kind, name, text).at(*occurrence));
        if !self.heading.bounds().encloses(object.area()) {
            return fault(
                "object_not_in_form",
                format!("the {kind} at x {x}, y {y} is outside the form"),
            );
        }
        let table = self.plan.shapes[self.plan.shows[at]?].table;
        let shown = table.map_or(1, |table| self.tables[table].visible());
        let text =
            format!("{name} has an object for occurrence {occurrence}, but shows only {shown}");
        fault("no_object_table", text).filter(|_| *occurrence > shown)
    }
}
