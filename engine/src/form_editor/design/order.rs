//! The ORDER statements.

use std::collections::HashMap;
use std::sync::Arc;

use super::fields::unquoted;
use super::{Changed, Design, insert, slot};
use crate::form_editor::source::{Statement, spell};

/// A field, and which of its entries.
pub type Entry = (usize, usize);

impl Design {
    pub fn reading_order(&self) -> Vec<Entry> {
        let mut entries = self.form.order.clone();
        entries.sort_by_key(|entry| self.area_of(*entry).first);
        entries
    }

    pub fn entry_name(&self, entry: Entry) -> String {
        match self.field(entry) {
            field if field.is_indexed() => format!("{}({})", field.name, entry.1 + 1),
            field => field.name.clone(),
        }
    }

    pub fn set_order(&mut self, order: &[Entry]) -> Changed {
        if order != self.form.order {
            let names = order.iter().map(|entry| self.entry_name(*entry));
            let is_usual = order == self.reading_order();
            self.write_order(&if is_usual { Vec::new() } else { names.collect() });
        }
        self.settle()
    }

    /// Keeps the order among the entries that are left, which have these new numbers.
    pub(super) fn renumber_order(&mut self, numbers: &HashMap<Entry, usize>, counts: &[usize]) {
        let name = |entry: &Entry| {
            let (name, number) = (&self.field(*entry).name, numbers.get(entry)? + 1);
            Some(if counts[entry.0] > 1 { format!("{name}({number})") } else { name.clone() })
        };
        if self.statements.iter().any(|it| it.is(&["ORDER"])) {
            self.write_order(&self.form.order.iter().filter_map(name).collect::<Vec<_>>());
        }
    }

    /// One statement names them all.
    fn write_order(&mut self, names: &[String]) {
        if !names.is_empty() && !self.statements.iter().any(|it| it.is(&["ORDER"])) {
            let at = slot(&self.statements, &["FIELD"], &[]);
            insert(&mut self.statements, at, Statement::new("ORDER"), &["ORDER"]);
        }
        for (number, order) in self.statements.iter_mut().filter(|it| it.is(&["ORDER"])).enumerate()
        {
            if number > 0 || names.is_empty() {
                *order = Arc::new(order.remains());
                continue;
            }
            let order = Arc::make_mut(order);
            if order.value("BEGIN_WITH").is_some_and(|place| place != "1") {
                order.set("BEGIN_WITH", None);
            }
            order.arrange("NAME", names, |written, name| unquoted(written) == name);
        }
    }

    pub(super) fn rename_in_order(&mut self, old: &str, new: &str) {
        for order in self.statements.iter_mut().filter(|it| it.is(&["ORDER"])) {
            Arc::make_mut(order).change("NAME", |written| {
                let (name, index) = written.split_at(written.find('(').unwrap_or(written.len()));
                (unquoted(name) == old).then(|| spell::name(new) + index)
            });
        }
    }
}
