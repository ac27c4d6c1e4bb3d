//! Field references, and the types that may be compared and moved (section 3.10).

use super::task::Linker;
use crate::acms::model::{Choice, Comparison, Move, Operand, Place, Test, WorkspaceId};
use crate::acms::syntax::task::{self as syntax, Conditional, Expression, Reference};
use crate::message::system::{self, adu};
use crate::record::{DataType, FieldKind, Slot};
use crate::request::Candidate;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Longword,
    Text,
    /// A structure, a whole workspace, or an UNSPECIFIED field.
    Bytes,
    Other,
}

fn class(operand: &Operand) -> Class {
    match operand {
        Operand::Number(_) => Class::Longword,
        Operand::Text(_) => Class::Text,
        Operand::Field(place) => match place.slot.data_type {
            DataType::Integer { bytes: 4, signed: true } => Class::Longword,
            DataType::Text => Class::Text,
            DataType::Unspecified => Class::Bytes,
            _ => Class::Other,
        },
    }
}

fn type_of(operand: &Operand) -> String {
    match operand {
        Operand::Number(_) => "a number".into(),
        Operand::Text(_) => "a string".into(),
        Operand::Field(_) if class(operand) == Class::Bytes => "a structure".into(),
        Operand::Field(place) => place.slot.data_type.to_string(),
    }
}

fn is_any_longword(operand: &Operand) -> bool {
    let Operand::Field(place) = operand else { return class(operand) == Class::Longword };
    matches!(place.slot.data_type, DataType::Integer { bytes: 4, .. })
}

/// A record does not keep a structure's data type, so any structure may stand for text.
fn as_text(operand: &mut Operand) {
    if let Operand::Field(Place { slot, .. }) = operand {
        slot.data_type = DataType::Text;
    }
}

/// Makes the two alike if one is text and the other a structure, and says whether they are alike.
fn reconcile(left: &mut Operand, right: &mut Operand) -> bool {
    match (class(left), class(right)) {
        (Class::Text, Class::Bytes) => as_text(right),
        (Class::Bytes, Class::Text) => as_text(left),
        (left, right) => return left == right && left != Class::Other,
    }
    true
}

impl Linker<'_, '_> {
    pub fn whole(&self, workspace: WorkspaceId, data_type: DataType) -> Place {
        let size = self.task.workspaces[workspace].record.size;
        Place { workspace, slot: Slot { offset: 0, size, data_type, scale: 0 } }
    }

    /// A workspace's name stands for its top-level item, and so for a field that is all of it.
    fn top_level(&self, workspace: WorkspaceId) -> Place {
        let mut fields = &self.task.workspaces[workspace].record.fields;
        while let [only] = &fields[..]
            && only.dimensions.is_empty()
        {
            match &only.kind {
                FieldKind::Structure(members) => fields = members,
                &FieldKind::Elementary { data_type, scale } => {
                    let slot = Slot { offset: only.offset, size: only.size, data_type, scale };
                    return Place { workspace, slot };
                }
                FieldKind::Variants(_) => break,
            }
        }
        self.whole(workspace, DataType::Unspecified)
    }

    /// `None` once a fault is reported, or if it may be in a workspace that is not known.
    fn named(&mut self, reference: &Reference, may_be_symbol: bool) -> Option<Operand> {
        let Reference { qualifiers, name, span } = reference;
        if let Some(id) = self.task.ids.get(name).filter(|_| qualifiers.is_empty()) {
            let is_known = !self.task.is_partial || self.task.workspaces[*id].record.size > 0;
            return is_known.then(|| Operand::Field(self.top_level(*id)));
        }
        // The manual gives this field both names.
        let name =
            if name == "ACMS$T_SUBMITTER_NODE" { "ACMS$T_SUBMITTER_NODE_NAME" } else { name };
        let named = self.fields.named(name);
        let mut found = Vec::from_iter(named.iter().filter(|it| it.is_within(qualifiers)));
        // S.A is not S.X.A, if there is an A directly within S.
        let is_direct =
            |it: &&Candidate| it.groups.last().copied() == qualifiers.last().map(|q| &**q);
        if found.iter().any(is_direct) {
            found.retain(is_direct);
        }
        let full = |it: &Candidate| format!("{}.{name}", it.groups.join("."));
        let is_symbol = may_be_symbol && qualifiers.is_empty();
        let fault = match found[..] {
            [only] if only.dimensions.is_empty() => {
                let data_type =
                    if only.is_group { DataType::Unspecified } else { only.slot.data_type };
                let slot = Slot { data_type, ..only.slot };
                return Some(Operand::Field(Place { workspace: only.record, slot }));
            }
            [_] => adu::ARRAY_FIELD.with(name).diagnostic(*span),
            [first, second, ..] => {
                let either = adu::AMBIGFIELD.with(reference.to_string()).with(full(first));
                either.with(full(second)).diagnostic(*span)
            }
            [] => match (
                self.parts.symbols.filter(|_| is_symbol).and_then(|find| find(name)),
                named.first(),
            ) {
                (Some(value), _) => return Some(Operand::Number(value)),
                _ if self.task.is_partial || (is_symbol && self.parts.symbols.is_none()) => {
                    return None;
                }
                (_, Some(other)) => {
                    let elsewhere = adu::FIELD_ELSEWHERE.with(reference.to_string());
                    elsewhere.with(full(other)).diagnostic(*span)
                }
                _ if is_symbol && name.contains("$_") => {
                    let facility = name.split_inclusive("$_").next().unwrap_or(name);
                    let symbols = system::files().iter().flat_map(|file| file.table().symbols());
                    let known = symbols.map(|it| &*it.0).filter(|it| it.starts_with(facility));
                    adu::NOSUCHSYM.with(name).diagnostic(*span).suggest(name, known)
                }
                _ => {
                    let missing = if is_symbol { adu::NO_FIELD_OR_SYMBOL } else { adu::NOSUCHFLD };
                    missing.with(name).diagnostic(*span).suggest(name, self.fields.names())
                }
            },
        };
        self.reader.report(fault);
        None
    }

    fn operand(&mut self, operand: &syntax::Operand) -> Option<Operand> {
        match operand {
            syntax::Operand::Number(number) => Some(Operand::Number(number.value)),
            syntax::Operand::Text(text) => Some(Operand::Text(text.value.clone())),
            syntax::Operand::Named(reference) => self.named(reference, true),
        }
    }

    /// A status, a count or a number of seconds.
    pub fn longword(&mut self, given: &syntax::Operand) -> Option<Operand> {
        let operand = self.operand(given)?;
        if !is_any_longword(&operand) {
            self.fault(adu::NOT_LONGWORD.with(type_of(&operand)), given.span());
        }
        Some(operand)
    }

    pub fn text_field(&mut self, reference: &Reference) -> Option<Place> {
        let mut field = self.named(reference, false)?;
        if !reconcile(&mut field, &mut Operand::Text(String::new())) {
            let wrong = adu::NOT_TEXT.with(reference.to_string()).with(type_of(&field));
            self.fault(wrong, reference.span);
            return None;
        }
        if let Operand::Field(place) = field { Some(place) } else { None }
    }

    pub fn move_value(&mut self, source: &syntax::Operand, target: &Reference) -> Option<Move> {
        let (from, to) = (self.operand(source), self.named(target, false));
        let (mut from, mut to) = (from?, to?);
        let is_same_type = match (&from, &to) {
            (Operand::Field(a), Operand::Field(b)) => a.slot.data_type == b.slot.data_type,
            _ => false,
        };
        let are_longwords = is_any_longword(&from) && is_any_longword(&to);
        if !reconcile(&mut from, &mut to) && !is_same_type && !are_longwords {
            let wrong = adu::CANNOT_MOVE.with(type_of(&from)).with(type_of(&to));
            self.fault(wrong, source.span().to(target.span));
        }
        let Operand::Field(to) = to else { return None };
        if let Operand::Text(text) = &from
            && to.slot.data_type == DataType::Text
            && text.trim_end().chars().count() > to.slot.size
        {
            self.fault(adu::TRUNCATED.with(to.slot.size), source.span());
        }
        Some(Move::Value { from, to })
    }

    pub fn choice<T, U>(
        &mut self,
        conditional: &Conditional<T>,
        mut link: impl FnMut(&mut Self, &T) -> U,
    ) -> Choice<U> {
        let mut branches = Vec::new();
        let otherwise = match conditional {
            Conditional::Always(only) => return Choice::Always(link(self, only)),
            Conditional::While { test, body, .. } => {
                return Choice::While(self.test(test), link(self, body));
            }
            Conditional::First { cases, otherwise } => {
                branches.extend(cases.iter().map(|(test, it)| (self.test(test), link(self, it))));
                otherwise
            }
            Conditional::Control { field, cases, otherwise } => {
                let place = self.text_field(field);
                for (value, body) in cases {
                    let size = place.map_or(usize::MAX, |place| place.slot.size);
                    if value.value.trim_end().chars().count() > size {
                        self.fault(adu::LONG_VALUE.with(field.to_string()).with(size), value.span);
                    }
                    let test = place.map_or(Test::True, |place| Test::Compare {
                        left: Operand::Field(place),
                        comparison: Comparison::Equal,
                        exact_case: false,
                        right: Operand::Text(value.value.clone()),
                    });
                    branches.push((test, link(self, body)));
                }
                otherwise
            }
        };
        branches.extend(otherwise.iter().map(|body| (Test::True, link(self, body))));
        Choice::First(branches)
    }

    fn test(&mut self, expression: &Expression) -> Test {
        match expression {
            Expression::Not(inner) => Test::Not(Box::new(self.test(inner))),
            Expression::All(parts) => Test::And(parts.iter().map(|it| self.test(it)).collect()),
            Expression::Any(parts) => Test::Or(parts.iter().map(|it| self.test(it)).collect()),
            Expression::Compare { left: first, relation, exact, right: second } => {
                let (Some(mut left), Some(mut right)) = (self.operand(first), self.operand(second))
                else {
                    return Test::True;
                };
                if !reconcile(&mut left, &mut right) {
                    let wrong = adu::CANNOT_COMPARE.with(type_of(&left)).with(type_of(&right));
                    self.fault(wrong, first.span().to(second.span()));
                }
                Test::Compare { left, comparison: *relation, exact_case: *exact, right }
            }
        }
    }
}
