//! The order in which the cursor visits the fields.

use std::collections::HashSet;

use super::Builder;
use crate::form::fault;

impl Builder<'_, '_> {
    /// Reading order, with what ORDER statements name moved to where they say.
    pub(super) fn order(&mut self) -> Vec<(usize, usize)> {
        let entries = |field: usize| (0..self.fields[field].places.len()).map(move |e| (field, e));
        let mut order: Vec<_> = (0..self.fields.len()).flat_map(entries).collect();
        order.sort_by_key(|(field, entry)| self.fields[*field].places[*entry]);
        let mut named = HashSet::new();
        let mut next = 0;
        for statement in &self.source.orders {
            let mut moved = Vec::new();
            for (name, index) in &statement.fields {
                let field = self.field_by_name.get(&name.text).into_iter();
                let found: Vec<_> = (field.flat_map(|field| entries(*field)))
                    .filter(|(_, entry)| index.is_none_or(|index| index == entry + 1))
                    .collect();
                if found.is_empty() && !self.lost_a_field {
                    let text = format!("the form has no such field or entry as {}", name.text);
                    let known = self.fields.iter().map(|field| field.name.as_str());
                    let unknown = fault("NOSUCHFLD", name.span, text, "remove it from the order");
                    self.reader.report(unknown.suggest(&name.text, known));
                } else if found.iter().all(|entry| named.insert(*entry)) {
                    moved.extend(found);
                } else {
                    let text = format!("{} is in the order twice", name.text);
                    self.reader.report(fault("ILLORDER", name.span, text, "remove one"));
                }
            }
            if !moved.is_empty() {
                let leaving: HashSet<_> = moved.iter().collect();
                order.retain(|entry| !leaving.contains(entry));
                let at = statement.begin_with.map_or(next, |place| place - 1).min(order.len());
                next = at + moved.len();
                order.splice(at..at, moved);
            }
        }
        order
    }
}
