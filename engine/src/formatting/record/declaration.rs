//! WRITE_RECORD_DEFINITION: the record, declared for a compiler.

use super::{Layout, Part, Place};
use crate::formatting::definition::Definition;
use crate::formatting::{DataType, Outcome, Processor, Status};
use crate::record::{self, Dimension, Field, FieldKind, FloatFormat, Format, Language, Record};

/// Of a statement in fixed form.
const FORTRAN_COLUMNS: usize = 66;

impl Definition {
    pub(in crate::formatting) fn declare_record(
        &self,
        processor: Option<Processor>,
    ) -> Outcome<String> {
        if let Some(fault) = self.plan.faults.first() {
            return Err(Status::FormDefinitionErrors.because(&fault.text));
        }
        Status::FormHasNoVariables
            .unless(!self.variables.is_empty(), || "the form has no variables".into())?;
        let has_name = !self.heading.record_name().is_empty();
        Status::FormNameRequired
            .unless(has_name, || "give the form or its record a name".into())?;
        let layout = self.layout();
        let language = match processor.unwrap_or(self.heading.processor) {
            Processor::AnsiFortran | Processor::CdcFortran => return self.equivalences(&layout),
            Processor::Cybil => return Ok(self.cybil(&layout)),
            Processor::Scl => return Ok(self.scl(&layout)),
            Processor::C => Language::C,
            Processor::Cobol => Language::Cobol,
            Processor::Fortran => Language::Fortran,
            Processor::Python => Language::Python,
        };
        let format = Format { ieee: Some(true), ..Format::default() };
        let text = language.export(&[self.record()], format);
        text.map_err(|fault| Status::InvalidFormProcessor.because(fault.to_string()))
    }

    /// Its declaration for FORTRAN 77, if that is the form's processor.
    pub(crate) fn fortran_deck(&self) -> Option<String> {
        self.has_arrays().then(|| self.equivalences(&self.layout()).ok())?
    }

    /// The table of `part`, if the record holds it as an array of groups.
    fn grouping(&self, part: &Part) -> Option<(&str, usize)> {
        let table = &self.tables[part.table.filter(|_| !self.has_arrays())?];
        Some((&table.name, table.stored.into()))
    }

    /// How many there are of a variable that is an array by itself.
    fn own_count(&self, part: &Part) -> Option<usize> {
        part.table.filter(|_| self.has_arrays()).map(|table| self.tables[table].stored.into())
    }

    fn name_of(&self, place: &Place) -> &str {
        &self.variables[place.variable].name
    }

    pub(crate) fn record(&self) -> Record {
        let (layout, mut fields) = (self.layout(), Vec::new());
        for part in &layout.parts {
            let array = |count, place: &Place| Dimension { lower: 1, count, stride: place.stride };
            let members = part.places.iter().map(|place| {
                let data_type = match place.data_type {
                    DataType::Integer => record::DataType::Integer { bytes: 8, signed: true },
                    DataType::Real => record::DataType::Float(FloatFormat::G),
                    _ => record::DataType::Text,
                };
                let kind = FieldKind::Elementary { data_type, scale: 0 };
                let array = self.own_count(part).map(|count| array(count, place));
                Field::new(self.name_of(place), place.offset, place.size, array, kind)
            });
            let (members, first) = (Vec::from_iter(members), &part.places[0]);
            match self.grouping(part) {
                Some((name, count)) => {
                    let kind = FieldKind::Structure(members);
                    fields.push(Field::new(
                        name,
                        first.offset,
                        first.stride,
                        Some(array(count, first)),
                        kind,
                    ));
                }
                None => fields.extend(members),
            }
        }
        Record { name: self.heading.record_name().into(), size: layout.length, fields }
    }

    /// The manual's own way for FORTRAN 77: each variable overlays one long string.
    fn equivalences(&self, layout: &Layout) -> Outcome<String> {
        let record = identifier(self.heading.record_name());
        let mut lines = vec![
            format!("CHARACTER {record}*{}", layout.length),
            format!("CHARACTER X{record}({})", layout.length),
            format!("EQUIVALENCE ({record},X{record}(1))"),
        ];
        for part in &layout.parts {
            Status::InvalidFormProcessor.unless(
                self.grouping(part).is_none() || part.places.len() == 1,
                || {
                    "FORTRAN 77 has no tables; make it the form's own processor, or use fortran"
                        .into()
                },
            )?;
            let count = part.table.map(|table| format!("({})", self.tables[table].stored));
            for place in &part.places {
                let (name, count) =
                    (identifier(self.name_of(place)), count.as_deref().unwrap_or_default());
                lines.push(match place.data_type {
                    DataType::Integer => format!("INTEGER*8 {name}{count}"),
                    DataType::Real => format!("REAL*8 {name}{count}"),
                    _ => format!("CHARACTER {name}{count}*{}", place.size),
                });
                let first = if count.is_empty() { "" } else { "(1)" };
                lines.push(format!("EQUIVALENCE (X{record}({}),{name}{first})", place.offset + 1));
            }
        }
        let card = |(n, piece): (usize, &[u8])| {
            format!("     {}{}\n", if n == 0 { ' ' } else { '+' }, String::from_utf8_lossy(piece))
        };
        Ok(lines
            .iter()
            .flat_map(|it| it.as_bytes().chunks(FORTRAN_COLUMNS).enumerate().map(card))
            .collect())
    }

    fn cybil(&self, layout: &Layout) -> String {
        let member = |place: &Place, count: Option<usize>| {
            let array = count.map(|count| format!("array [1 .. {count}] of ")).unwrap_or_default();
            match place.data_type.is_numeric() {
                true => format!("ALIGNED [0 MOD 8] {array}{},", place.data_type),
                false => format!("{array}string ({}),", place.size),
            }
        };
        let body = self.members(
            layout,
            member,
            |count| format!("array [1 .. {count}] of record"),
            "recend,",
        );
        let name = identifier(self.heading.record_name()).to_lowercase();
        format!(
            "TYPE\n  {name} = record\n    align_field: ALIGNED [0 MOD 8] string (0),\n{body}  recend;\n"
        )
    }

    fn scl(&self, layout: &Layout) -> String {
        let member = |place: &Place, count: Option<usize>| {
            let array = count.map(|count| format!("array 1..{count} of ")).unwrap_or_default();
            match place.data_type.is_numeric() {
                true => format!("{array}{}", place.data_type),
                false => format!("{array}string 0..{}", place.size),
            }
        };
        let body =
            self.members(layout, member, |count| format!("array 1..{count} of record"), "recend");
        let name = identifier(self.heading.record_name()).to_lowercase();
        format!("TYPE\n  {name}: record\n{body}  recend\nTYPEND\n")
    }

    /// A line of `name: type` for each, with a table's between `begin` and `end`.
    fn members(
        &self,
        layout: &Layout,
        type_of: impl Fn(&Place, Option<usize>) -> String,
        begin: impl Fn(usize) -> String,
        end: &str,
    ) -> String {
        let line = |margin: usize, name: &str, rest: String| {
            format!("{:margin$}{}: {rest}\n", "", identifier(name).to_lowercase())
        };
        let mut out = String::new();
        for part in &layout.parts {
            let table = self.grouping(part);
            out.extend(table.map(|(name, count)| line(4, name, begin(count))));
            for place in &part.places {
                let margin = if table.is_some() { 6 } else { 4 };
                out += &line(margin, self.name_of(place), type_of(place, self.own_count(part)));
            }
            out.extend(table.map(|_| format!("    {end}\n")));
        }
        out
    }
}

fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}
