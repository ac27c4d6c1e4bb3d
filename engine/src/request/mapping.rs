//! Resolves and checks one mapping between a form and a record.

use super::elements::{ActiveRanges, Elements, FieldRef, RecordRef};
use super::names::RecordNames;
use super::syntax::{Direction, Reference, Subscript};
use super::{MOST_WORK, fault, tables};
use crate::form::{Contents, FieldType, Form};
use crate::message::system::rdu;
use crate::message::{Message, Symbol};
use crate::record::{ConversionError, DataType, RecordData, Slot, Value};
use crate::source::{Diagnostic, Severity, Span};

/// How far a scrolled region can scroll. Every field is kept for every line, mapped or not, so a
/// very wide region is shorter.
fn most_lines(form: &Form, region: usize) -> usize {
    const MOST_LINES: usize = 65_535;
    let inside = form.fields.iter().filter(|field| field.region == Some(region));
    MOST_LINES.min(MOST_WORK / inside.map(|field| field.places.len()).sum::<usize>().max(1))
}

/// The names in force at one instruction, and the warnings that using them has raised.
pub struct Mapper<'a> {
    pub names: &'a RecordNames<'a>,
    pub form: Option<&'a Form>,
    pub active: &'a ActiveRanges,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Mapper<'a> {
    pub fn form(&self, span: Span) -> Result<&'a Form, Diagnostic> {
        let form = self.form.ok_or_else(|| fault(rdu::NOACTFRM, span))?;
        if form.fields.is_empty() {
            return Err(fault(rdu::FRMNOFLDS.with(&form.name), span));
        }
        Ok(form)
    }

    /// A scrolled field without subscripts means the lines that show at first.
    pub fn form_field(&self, reference: &Reference) -> Result<FieldRef, Diagnostic> {
        let form = self.form(reference.span)?;
        let known =
            form.field_by_name.get(&reference.name).filter(|_| reference.qualifiers.is_empty());
        let &number = known.ok_or_else(|| {
            fault(rdu::NOSUCHFLD.with(&form.name).with(reference.to_string()), reference.span)
                .suggest(&reference.name, form.fields.iter().map(|field| field.name.as_str()))
        })?;
        let field = &form.fields[number];
        let lines = field.region.map(|region| match reference.subscripts.len() {
            0 => (form.regions[region].len(), field.places.len()),
            _ => (most_lines(form, region), field.places.len()),
        });
        let entries = field.is_indexed().then_some((field.places.len(), 1));
        let dimensions: Vec<_> = lines.into_iter().chain(entries).collect();
        Ok(FieldRef { field: number, elements: self.select(reference, &dimensions)? })
    }

    /// The field, and whether it is a group.
    pub fn record_field(&mut self, reference: &Reference) -> Result<(RecordRef, bool), Diagnostic> {
        let found = self.names.find(reference)?;
        let dimensions: Vec<_> = found.dimensions.iter().map(|d| (d.count, d.stride)).collect();
        let elements = self.select(reference, &dimensions)?;
        if let Some(shifted) = found.dimensions.iter().find(|dimension| dimension.lower != 1) {
            let (low, count) = (i64::from(shifted.lower), shifted.count as i64);
            let bounds = rdu::CHNGBND.with(reference.to_string()).with(low).with(low + count - 1);
            self.warnings.push(fault(bounds.with(count), reference.span));
        }
        let name = reference.to_string();
        Ok((RecordRef { record: found.record, name, slot: found.slot, elements }, found.is_group))
    }

    fn select(
        &self,
        reference: &Reference,
        dimensions: &[(usize, usize)],
    ) -> Result<Elements, Diagnostic> {
        Elements::select(reference, dimensions, self.active)
    }

    /// A record field whose text is read: a control field or a message.
    pub fn text_field(
        &mut self,
        reference: &Reference,
        not_text: Symbol,
    ) -> Result<RecordRef, Diagnostic> {
        let (field, _) = self.record_field(reference)?;
        if !matches!(field.slot.data_type, DataType::Text | DataType::VaryingText) {
            let not_text = not_text.with(reference.to_string());
            return Err(fault(not_text.with(field.slot.data_type.to_string()), reference.span));
        }
        Ok(field)
    }

    pub fn pair(
        &mut self,
        direction: Direction,
        on_form: &Reference,
        in_record: &Reference,
    ) -> Result<(FieldRef, RecordRef), Diagnostic> {
        let is_output = direction == Direction::Output;
        let (from, to) = if is_output { (in_record, on_form) } else { (on_form, in_record) };
        let span = from.span.to(to.span);
        let names_a_range = |s: &Subscript| matches!(s, Subscript::Range { names: Some(_), .. });
        if from.subscripts.iter().chain(&to.subscripts).any(names_a_range) {
            return Err(fault(rdu::NOTINCTL, span));
        }
        let mut entries = self.form_field(on_form)?;
        let field = &self.form(span)?.fields[entries.field];
        if direction == Direction::Input && field.attributes.display_only {
            return Err(fault(rdu::FRMNOINP.with(on_form.to_string()), on_form.span));
        }
        let (record, is_group) = self.record_field(in_record)?;

        let record_shape = record.elements.shape();
        if let Some(region) = field.region
            && on_form.subscripts.is_empty()
        {
            // A region has as many lines as the array that is mapped to it.
            let has_lines = record_shape.len() > usize::from(field.is_indexed());
            entries.elements.axes[0].count = if has_lines {
                record_shape[0].min(most_lines(self.form(span)?, region))
            } else {
                1
            };
        }
        let shapes = [entries.elements.shape(), record_shape];
        let [sent, received] =
            if is_output { [&shapes[1], &shapes[0]] } else { [&shapes[0], &shapes[1]] };
        if sent != received {
            let which = match (sent.len().cmp(&received.len()), sent > received) {
                (std::cmp::Ordering::Less, _) => rdu::DSTMORDIM,
                (std::cmp::Ordering::Greater, _) => rdu::SRCMORDIM,
                (_, true) => rdu::SRCMORENT,
                (_, false) => rdu::DSTMORENT,
            };
            let source = which.with(from.to_string()).with(describe(sent));
            return Err(fault(source.with(to.to_string()).with(describe(received)), span));
        }

        let table = if is_output { tables::output } else { tables::input };
        if let Err(objection) = table(field, &record.slot, is_group) {
            let mut fault = fault(objection, span);
            fault.text =
                rdu::FROM_TO.with(from.to_string()).with(to.to_string()).with(fault.text).text();
            if fault.severity == Severity::Error {
                return Err(fault);
            }
            self.warnings.push(fault);
        }
        Ok((entries, record))
    }

    /// OUTPUT of a quoted string. One that is too long is cut, with a warning.
    pub fn text_to_form(
        &mut self,
        text: &str,
        span: Span,
        to: &Reference,
    ) -> Result<(String, FieldRef), Diagnostic> {
        let entries = self.form_field(to)?;
        let field = &self.form(span)?.fields[entries.field];
        let kept = match Contents::from_literal(field, text.trim_end()) {
            Err(ConversionError::TooLong) => {
                goldkey_termdb::text::cut(text.trim_end(), field.picture.length())
            }
            _ => text.trim_end(),
        };
        let is_numeric = !matches!(field.field_type(), FieldType::Text | FieldType::DateOrTime);
        let refuse = |why: Symbol| fault(why.with(to.to_string()), span);
        match Contents::from_literal(field, kept) {
            Ok(contents) if is_numeric && contents.number(field).is_err() => {
                return Err(refuse(rdu::NOT_NUMERIC));
            }
            Ok(_) if kept != text.trim_end() => self.warnings.push(refuse(rdu::STRING_CUT)),
            Ok(_) => {}
            Err(_) => return Err(refuse(rdu::POSINVDAT)),
        }
        Ok((kept.into(), entries))
    }

    /// RETURN of a quoted string. `trial` gives a record to try it on.
    pub fn text_to_record<'d>(
        &mut self,
        text: &str,
        span: Span,
        to: &Reference,
        trial: impl FnOnce(usize) -> &'d mut RecordData,
    ) -> Result<RecordRef, Diagnostic> {
        let (field, is_group) = self.record_field(to)?;
        tables::supported(&field.slot, is_group).map_err(|no| fault(no, to.span))?;
        let Err(error) = trial(field.record).write(&field.slot, &Value::Text(text.into())) else {
            return Ok(field);
        };
        let which = match (&error, field.slot) {
            (ConversionError::TooLong, _) => rdu::OUTSTRTRU,
            (ConversionError::Negative, _) => rdu::INVCVT,
            (ConversionError::Underflow, _) => rdu::FLTUND,
            (ConversionError::Overflow, Slot { data_type: DataType::Float(_), .. }) => rdu::FLTOVF,
            (ConversionError::Overflow, Slot { data_type: DataType::Integer { .. }, .. }) => {
                rdu::INTOVF
            }
            (ConversionError::Overflow, _) => rdu::DECOVF,
            _ => rdu::INVNBDS,
        };
        Err(fault(which.with(to.to_string()).with(error.message()), span))
    }
}

fn describe(shape: &[usize]) -> Message {
    let counts: Vec<_> = shape.iter().map(usize::to_string).collect();
    if shape.is_empty() { rdu::ONE_ELEMENT.into() } else { rdu::ELEMENTS.with(counts.join(" by ")) }
}
