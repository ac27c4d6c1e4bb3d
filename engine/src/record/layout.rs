//! A compiled record: where each field lies.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::{DataType, Slot};

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// The last step of its path.
    pub name: String,
    pub size: usize,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// `None` for a filler and for VARIANTS.
    pub name: Option<String>,
    /// Of its first element, from the start of the record.
    pub offset: usize,
    /// Of one element.
    pub size: usize,
    /// Its own, in the order written.
    pub dimensions: Vec<Dimension>,
    pub kind: FieldKind,
    /// Its name in JSON, unlike any other in the same object. `None` if it is left out.
    pub(super) key: Option<String>,
    pub(super) bits: Option<Bits>,
    pub(super) initial: Option<Arc<Json>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimension {
    pub lower: i32,
    pub count: usize,
    /// In bytes.
    pub stride: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FieldKind {
    /// The value is what is stored, times ten to the power `scale`.
    Elementary {
        data_type: DataType,
        scale: i32,
    },
    Structure(Vec<Field>),
    Variants(Vec<Vec<Field>>),
}

/// Where a BIT field lies, which bytes are too coarse to say.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Bits {
    /// Within the byte at the field's offset, from the least significant.
    pub first: usize,
    pub length: usize,
    pub strides: Vec<usize>,
}

impl Field {
    /// For a record that no definition describes.
    pub(crate) fn new(
        name: &str,
        offset: usize,
        size: usize,
        array: Option<Dimension>,
        kind: FieldKind,
    ) -> Field {
        let (name, dimensions) = (Some(name.to_owned()), Vec::from_iter(array));
        Field { key: name.clone(), name, offset, size, dimensions, kind, bits: None, initial: None }
    }

    /// How many bits lie from one element to the next along a dimension.
    pub(super) fn step(&self, dimension: usize) -> usize {
        match &self.bits {
            Some(bits) => bits.strides[dimension],
            None => 8 * self.dimensions[dimension].stride,
        }
    }

    /// The element that lies `shift` bits past the first.
    pub(super) fn slot(&self, shift: usize) -> Slot {
        let (data_type, scale) = match self.kind {
            FieldKind::Elementary { data_type, scale } => (data_type, scale),
            _ => (DataType::Text, 0),
        };
        Slot { offset: self.offset + shift / 8, size: self.size, data_type, scale }
    }

    fn describe(&self) -> Json {
        let mut out = json!({"name": self.name, "offset": self.offset, "size": self.size});
        match &self.kind {
            FieldKind::Elementary { data_type, scale } => {
                out["type"] = data_type.to_string().into();
                if let DataType::Numeric { digits, .. } | DataType::Packed { digits } = data_type {
                    out["digits"] = (*digits).into();
                }
                if *scale != 0 {
                    out["scale"] = (*scale).into();
                }
            }
            FieldKind::Structure(members) => {
                out["type"] = "STRUCTURE".into();
                out["fields"] = describe(members);
            }
            FieldKind::Variants(variants) => {
                out["type"] = "VARIANTS".into();
                out["variants"] = variants.iter().map(|members| describe(members)).collect();
            }
        }
        if let Some(bits) = &self.bits {
            out["first_bit"] = bits.first.into();
            out["bits"] = bits.length.into();
        }
        if !self.dimensions.is_empty() {
            let dimension = |(at, dimension): (usize, &Dimension)| {
                let upper = i64::from(dimension.lower) + dimension.count as i64 - 1;
                match self.bits {
                    Some(_) => {
                        json!({"lower": dimension.lower, "upper": upper, "bit_stride": self.step(at)})
                    }
                    None => {
                        json!({"lower": dimension.lower, "upper": upper, "stride": dimension.stride})
                    }
                }
            };
            out["dimensions"] = self.dimensions.iter().enumerate().map(dimension).collect();
        }
        if let Some(initial) = &self.initial {
            out["initial"] = Json::clone(initial);
        }
        out
    }
}

impl Record {
    /// Visits each element of each named elementary field, in the order written.
    pub(crate) fn each_element<'a>(&'a self, visit: &mut dyn FnMut(&'a str, Slot)) {
        each_element(&self.fields, 0, visit);
    }

    /// The layout, as `goldkey inspect` shows it.
    pub fn describe(&self) -> Json {
        json!({"name": self.name, "size": self.size, "fields": describe(&self.fields)})
    }
}

fn describe(fields: &[Field]) -> Json {
    fields.iter().map(Field::describe).collect()
}

fn each_element<'a>(fields: &'a [Field], shift: usize, visit: &mut dyn FnMut(&'a str, Slot)) {
    for field in fields.iter().filter(|field| field.size > 0) {
        let shifts = field.dimensions.iter().fold(vec![shift], |shifts, dimension| {
            let along = |shift| (0..dimension.count).map(move |n| shift + n * dimension.stride);
            shifts.into_iter().flat_map(along).collect()
        });
        for shift in shifts {
            match (&field.kind, &field.name) {
                (FieldKind::Elementary { .. }, Some(name)) => visit(name, field.slot(8 * shift)),
                (FieldKind::Elementary { .. }, None) => {}
                (FieldKind::Structure(members), _) => each_element(members, shift, visit),
                (FieldKind::Variants(variants), _) => {
                    variants.iter().for_each(|members| each_element(members, shift, visit))
                }
            }
        }
    }
}
