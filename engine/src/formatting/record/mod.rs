//! A form's record: all of its variables in one work area.

mod declaration;
mod transfer;

use serde_json::{Value as Json, json};

use super::definition::Definition;
use super::{DataType, Processor, RecordType};

/// A number's size, and its alignment.
const WORD: usize = 8;

/// Where a variable is in the record.
#[derive(Clone, Copy)]
struct Place {
    variable: usize,
    data_type: DataType,
    offset: usize,
    size: usize,
    /// From one occurrence to the next.
    stride: usize,
}

/// A variable, or a table with its variables.
struct Part {
    table: Option<usize>,
    places: Vec<Place>,
}

struct Layout {
    parts: Vec<Part>,
    length: usize,
}

impl Layout {
    fn places(&self) -> impl Iterator<Item = &Place> {
        self.parts.iter().flat_map(|part| &part.places)
    }
}

impl Definition {
    /// In order of creation, with a table where its first variable would be.
    fn layout(&self) -> Layout {
        let mut layout = Layout { parts: Vec::new(), length: 0 };
        let mut is_laid_out = vec![false; self.tables.len()];
        for (variable, shape) in self.plan.shapes.iter().enumerate() {
            let members = match shape.table {
                Some(table) if std::mem::replace(&mut is_laid_out[table], true) => continue,
                Some(table) => {
                    let names = self.tables[table].variables.iter();
                    names.filter_map(|name| self.plan.variable_by_name.get(name).copied()).collect()
                }
                None => vec![variable],
            };
            let together = if self.has_arrays() { 1 } else { members.len() };
            let mut places = Vec::new();
            for members in members.chunks(together) {
                places.extend(self.lay_out(members, shape.occurrences, &mut layout.length));
            }
            layout.parts.push(Part { table: shape.table, places });
        }
        layout
    }

    /// FORTRAN 77 has no records, so there each variable of a table is an array of its own.
    fn has_arrays(&self) -> bool {
        matches!(self.heading.processor, Processor::AnsiFortran | Processor::CdcFortran)
    }

    /// Puts `count` groups of `members` at `end`, and moves that past them.
    fn lay_out(&self, members: &[usize], count: usize, end: &mut usize) -> Vec<Place> {
        let data_type = |variable: usize| match self.heading.record_type {
            RecordType::Character => DataType::Character,
            RecordType::ProgramDataType => self.variables[variable].data_type,
        };
        let alignment = |variable: &usize| if data_type(*variable).is_numeric() { WORD } else { 1 };
        let widest = members.iter().map(alignment).max().unwrap_or(1);
        let (start, mut used) = (end.next_multiple_of(widest), 0usize);
        let mut places = Vec::from_iter(members.iter().map(|&variable| {
            let data_type = data_type(variable);
            let size =
                if data_type.is_numeric() { WORD } else { self.plan.shapes[variable].length };
            let offset = used.next_multiple_of(alignment(&variable));
            used = offset + size;
            Place { variable, data_type, offset: start + offset, size, stride: 0 }
        }));
        let stride = used.next_multiple_of(widest);
        places.iter_mut().for_each(|place| place.stride = stride);
        *end = start + count * stride;
        places
    }

    pub(super) fn record_length(&self) -> usize {
        self.layout().length
    }

    pub(super) fn describe_record(&self) -> Json {
        let layout = self.layout();
        let variables = layout.places().map(|place| {
            json!({
                "name": self.variables[place.variable].name,
                "type": place.data_type,
                "offset": place.offset,
                "size": place.size,
                "occurrences": self.plan.shapes[place.variable].occurrences,
                "stride": place.stride,
            })
        });
        json!({
            "deck_name": self.heading.deck_name(),
            "record_name": self.heading.record_name(),
            "record_type": self.heading.record_type,
            "length": layout.length,
            "variables": Vec::from_iter(variables),
        })
    }
}
