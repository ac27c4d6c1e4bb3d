//! Finding the record field that a reference means (TDMS Reference Manual, chapter 6).

use std::collections::BTreeMap;

use super::fault;
use super::syntax::Reference;
use crate::message::system::rdu;
use crate::record::{DataType, Dimension, Field, FieldKind, Record, Slot};
use crate::source::Diagnostic;

pub struct Candidate<'a> {
    pub record: usize,
    /// The record's name, and the groups that hold it.
    pub groups: Vec<&'a str>,
    pub slot: Slot,
    pub is_group: bool,
    /// Those of its groups, and then its own.
    pub dimensions: Vec<Dimension>,
}

impl Candidate<'_> {
    pub fn is_within(&self, qualifiers: &[String]) -> bool {
        let mut groups = self.groups.iter();
        qualifiers.iter().all(|qualifier| groups.any(|group| group == qualifier))
    }
}

/// Every field of a request's records, by its own name.
#[derive(Default)]
pub struct RecordNames<'a>(BTreeMap<&'a str, Vec<Candidate<'a>>>);

impl<'a> RecordNames<'a> {
    pub fn add(&mut self, number: usize, name: &'a str, record: &'a Record) {
        self.add_fields(number, &record.fields, &mut vec![name], &[]);
    }

    fn add_fields(
        &mut self,
        record: usize,
        fields: &'a [Field],
        groups: &mut Vec<&'a str>,
        outer: &[Dimension],
    ) {
        for field in fields {
            let dimensions = [outer, &field.dimensions].concat();
            let name = field.name.as_deref();
            let (data_type, scale) = match &field.kind {
                FieldKind::Elementary { data_type, scale } => (*data_type, *scale),
                FieldKind::Structure(members) => {
                    let depth = groups.len();
                    groups.extend(name);
                    self.add_fields(record, members, groups, &dimensions);
                    groups.truncate(depth);
                    (DataType::Text, 0)
                }
                FieldKind::Variants(variants) => {
                    variants
                        .iter()
                        .for_each(|members| self.add_fields(record, members, groups, &dimensions));
                    continue;
                }
            };
            if let Some(name) = name {
                self.0.entry(name).or_default().push(Candidate {
                    record,
                    groups: groups.clone(),
                    slot: Slot { offset: field.offset, size: field.size, data_type, scale },
                    is_group: matches!(field.kind, FieldKind::Structure(_)),
                    dimensions,
                });
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().copied()
    }

    pub fn named(&self, name: &str) -> &[Candidate<'a>] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// Any of the groups may be left out, and every record is searched even when one is named.
    pub fn find(&self, reference: &Reference) -> Result<&Candidate<'a>, Diagnostic> {
        let named = self.named(&reference.name);
        let mut found = named.iter().filter(|candidate| candidate.is_within(&reference.qualifiers));
        let full =
            |candidate: &Candidate| format!("{}.{}", candidate.groups.join("."), reference.name);
        match (found.next(), found.next()) {
            (Some(only), None) => Ok(only),
            (Some(first), Some(second)) => {
                let either = rdu::AMBFLDSPC.with(reference.to_string()).with(full(first));
                Err(fault(either.with(full(second)), reference.span))
            }
            (None, _) => Err(match named.first() {
                Some(other) => fault(
                    rdu::FIELD_ELSEWHERE.with(reference.to_string()).with(full(other)),
                    reference.span,
                ),
                None => fault(rdu::NO_RECORD_FIELD.with(reference.to_string()), reference.span)
                    .suggest(&reference.name, self.names()),
            }),
        }
    }
}
