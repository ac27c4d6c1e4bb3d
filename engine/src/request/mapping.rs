//! Resolves and checks one mapping between a form and a record.

use super::elements::{ActiveRanges, Elements, FieldRef, RecordRef};
use super::names::RecordNames;
use super::syntax::{Direction, Reference, Subscript};
use super::{MOST_WORK, fault, tables};
use crate::form::{Contents, FieldType, Form};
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
        let mend = "add DISPLAY FORM or USE FORM, here or further out";
        let form =
            self.form.ok_or_else(|| fault("NOACTFRM", span, "no form is active here", mend))?;
        if form.fields.is_empty() {
            let text = format!("form {} has no fields", form.name);
            return Err(fault("FRMNOFLDS", span, text, "add fields to it, or remove this"));
        }
        Ok(form)
    }

    /// A scrolled field without subscripts means the lines that show at first.
    pub fn form_field(&self, reference: &Reference) -> Result<FieldRef, Diagnostic> {
        let form = self.form(reference.span)?;
        let known =
            form.field_by_name.get(&reference.name).filter(|_| reference.qualifiers.is_empty());
        let &number = known.ok_or_else(|| {
            let text = format!("form {} has no field {reference}", form.name);
            fault("NOSUCHFLD", reference.span, text, "check the name against the form")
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
            let text =
                format!("{reference}'s bounds change from {low}:{} to 1:{count}", low + count - 1);
            self.warn(fault("CHNGBND", reference.span, text, "count its elements from 1"));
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
        id: &'static str,
    ) -> Result<RecordRef, Diagnostic> {
        let (field, _) = self.record_field(reference)?;
        if !matches!(field.slot.data_type, DataType::Text | DataType::VaryingText) {
            let text = format!("{reference} is {}, not text", field.slot.data_type);
            return Err(fault(id, reference.span, text, "use a TEXT field"));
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
            let text = "only a control field can give a dependent name its range";
            return Err(fault("NOTINCTL", span, text, "remove the name and the ="));
        }
        let mut entries = self.form_field(on_form)?;
        let field = &self.form(span)?.fields[entries.field];
        if direction == Direction::Input && field.attributes.display_only {
            let text = format!("form field {on_form} is display only");
            return Err(fault(
                "FRMNOINP",
                on_form.span,
                text,
                "remove the mapping or DISPLAY_ONLY",
            ));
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
            let id = match (sent.len().cmp(&received.len()), sent > received) {
                (std::cmp::Ordering::Less, _) => "DSTMORDIM",
                (std::cmp::Ordering::Greater, _) => "SRCMORDIM",
                (_, true) => "SRCMORENT",
                (_, false) => "DSTMORENT",
            };
            let text = format!("{from} has {} but {to} has {}", describe(sent), describe(received));
            return Err(fault(id, span, text, "give both sides ranges of one size"));
        }

        let table = if is_output { tables::output } else { tables::input };
        if let Err(objection) = table(field, &record.slot, is_group) {
            let text = format!("from {from} to {to}: {}", objection.reason);
            let diagnostic = fault(objection.id, span, text, objection.mend);
            if !objection.permitted {
                return Err(diagnostic);
            }
            self.warn(diagnostic);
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
        let refuse = |id, why: &str| {
            fault(id, span, format!("the string {why} form field {to}"), "change one of them")
        };
        match Contents::from_literal(field, kept) {
            Ok(contents) if is_numeric && contents.number(field).is_err() => {
                return Err(refuse("INVNBDS", "is not a number, for numeric"));
            }
            Ok(_) if kept != text.trim_end() => self.warn(refuse("OUTSTRTRU", "is cut to fit")),
            Ok(_) => {}
            Err(_) => return Err(refuse("POSINVDAT", "does not suit the picture of")),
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
        tables::supported(&field.slot, is_group)
            .map_err(|no| fault(no.id, to.span, no.reason, no.mend))?;
        let Err(error) = trial(field.record).write(&field.slot, &Value::Text(text.into())) else {
            return Ok(field);
        };
        let id = match (&error, field.slot) {
            (ConversionError::TooLong, _) => "OUTSTRTRU",
            (ConversionError::Negative, _) => "INVCVT",
            (ConversionError::Underflow, _) => "FLTUND",
            (ConversionError::Overflow, Slot { data_type: DataType::Float(_), .. }) => "FLTOVF",
            (ConversionError::Overflow, Slot { data_type: DataType::Integer { .. }, .. }) => {
                "INTOVF"
            }
            (ConversionError::Overflow, _) => "DECOVF",
            _ => "INVNBDS",
        };
        let text = format!("the string cannot be stored in {to}: {error}");
        Err(fault(id, span, text, "change the string or the field"))
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning.severity(Severity::Warning));
    }
}

fn describe(shape: &[usize]) -> String {
    let counts: Vec<_> = shape.iter().map(usize::to_string).collect();
    if shape.is_empty() {
        "one element".into()
    } else {
        format!("{} elements", counts.join(" by "))
    }
}
