//! A compiled form as JSON, for `goldkey inspect`.

use serde_json::{Value, json};

use super::{Field, FieldType, Form, NARROW};

impl Form {
    pub fn describe(&self) -> Value {
        let lines = |rows: &std::ops::Range<u16>| json!([rows.start + 1, rows.end]);
        let visited = |(field, entry): &(usize, usize)| match &self.fields[*field] {
            field if field.is_indexed() => format!("{}({})", field.name, entry + 1),
            field => field.name.clone(),
        };
        let mut json = json!({
            "name": self.name,
            "width": self.width.unwrap_or(NARROW),
            "lines": lines(&self.extent),
            "scrolled_regions": self.regions.iter().map(lines).collect::<Vec<_>>(),
            "fields": self.fields.iter().map(Field::describe).collect::<Vec<_>>(),
            "order": self.order.iter().map(visited).collect::<Vec<_>>(),
            "background": (0..self.extent.end).map(|row| self.background.row_text(row)).collect::<Vec<_>>(),
        });
        if let Some(definition) = self.formatted.as_ref().filter(|_| self.is_formatted) {
            json["formatting"] = definition.describe();
        }
        json
    }
}

impl Field {
    fn describe(&self) -> Value {
        let a = &self.attributes;
        let attributes = [
            ("AUTOTAB", a.autotab),
            ("DISPLAY_ONLY", a.display_only),
            ("FIXED_DECIMAL", a.fixed_decimal),
            ("MUST_FILL", a.must_fill),
            ("NOECHO", a.hidden),
            ("RESPONSE_REQUIRED", a.required),
            ("RIGHT_JUSTIFIED", a.right_justified),
            ("SUPPRESS", a.suppress_zeros),
            ("UPPERCASE", a.uppercase),
            ("ZERO_FILL", a.zero_fill),
        ];
        json!({
            "name": self.name,
            "positions": self.places.iter().map(|at| [at.row + 1, at.column + 1]).collect::<Vec<_>>(),
            "scrolled": self.region.is_some(),
            "picture": self.picture.text,
            "type": self.field_type().name(),
            "length": self.picture.length(),
            "scale": self.scale,
            "attributes": attributes.iter().filter(|(_, on)| *on).map(|(name, _)| *name).collect::<Vec<_>>(),
            "help": self.help,
        })
    }
}

impl FieldType {
    pub fn name(self) -> String {
        match self {
            FieldType::Integer(size) => {
                crate::record::DataType::Integer { bytes: size.bytes, signed: size.signed }
                    .to_string()
            }
            FieldType::Text => "TEXT".into(),
            FieldType::Unsigned => "UNSIGNED NUMERIC".into(),
            FieldType::Signed => "SIGNED NUMERIC".into(),
            FieldType::DateOrTime => "DATE OR TIME".into(),
        }
    }
}
