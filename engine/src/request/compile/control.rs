//! CONTROL FIELD IS, and its dependent ranges (TDMS Reference Manual, 3.4).

use super::{Compiler, Scope};
use crate::message::system::rdu;
use crate::record::DataType;
use crate::request::syntax::{Dependent, Label, Reference, Statement, Subscript};
use crate::request::{Control, fault};
use crate::source::{Diagnostic, Span};

impl Compiler<'_, '_> {
    pub(super) fn control(
        &mut self,
        scope: &Scope,
        reference: &Reference,
        cases: &[(Label, Vec<Statement>)],
    ) -> Option<Control> {
        let field =
            self.map(scope, false, |mapper, _| mapper.text_field(reference, rdu::CTLNOTTEX));
        let mut inner = scope.clone();
        // A whole array is a dependent range too.
        let whole: Vec<_> = (field.iter().filter(|_| reference.subscripts.is_empty()))
            .flat_map(|field| &field.elements.axes)
            .map(|axis| Subscript::Range { low: 1, high: axis.count, names: None, is_range: true })
            .collect();
        let subscripts = if whole.is_empty() { &reference.subscripts } else { &whole };
        let ranges =
            dependent_ranges(subscripts, reference.span, &mut inner).unwrap_or_else(|fault| {
                self.reader.report(fault);
                Vec::new()
            });

        let (mut values, mut any_match, mut no_match) = (Vec::new(), Vec::new(), Vec::new());
        for (label, statements) in cases {
            let body = self.block(statements, inner.clone());
            match label {
                Label::AnyMatch => any_match.extend(body),
                Label::NoMatch => no_match.extend(body),
                Label::Value(value, span) => {
                    let value = value.trim_end_matches(' ');
                    let count_word = |slot: crate::record::Slot| {
                        2 * usize::from(slot.data_type == DataType::VaryingText)
                    };
                    if field
                        .as_ref()
                        .is_some_and(|f| value.chars().count() + count_word(f.slot) > f.slot.size)
                    {
                        self.reader
                            .report(fault(rdu::INVCONFLD.with(reference.to_string()), *span));
                    }
                    values.push((value.to_uppercase(), body));
                }
            }
        }
        Some(Control { field: field?, ranges, cases: values, any_match, no_match })
    }
}

/// Gives each range among `subscripts` a dependent name: the one it asks for, or else %LINE and
/// then %ENTRY.
fn dependent_ranges(
    subscripts: &[Subscript],
    span: Span,
    scope: &mut Scope,
) -> Result<Vec<(usize, Dependent)>, Diagnostic> {
    let mut wanted: Vec<_> = (subscripts.iter().enumerate())
        .filter_map(|(axis, subscript)| match *subscript {
            Subscript::Range { low, high, names, is_range: true } => {
                Some((axis, low..=high, names))
            }
            _ => None,
        })
        .collect();
    wanted.sort_by_key(|(.., names)| names.is_none());
    let assign =
        |(axis, range, names): (usize, std::ops::RangeInclusive<usize>, Option<Dependent>)| {
            let is_free = |name: &Dependent| scope.active[*name as usize].is_none();
            let name = match names {
                Some(name) if is_free(&name) => name,
                Some(name) => return Err(fault(rdu::DEPNAMACT.with(name.to_string()), span)),
                None => [Dependent::Line, Dependent::Entry]
                    .into_iter()
                    .find(is_free)
                    .ok_or_else(|| fault(rdu::ACTDEPRNG, span))?,
            };
            scope.repeats = scope.repeats.saturating_mul(range.clone().count());
            scope.active[name as usize] = Some(range);
            Ok((axis, name))
        };
    wanted.into_iter().map(assign).collect()
}
