//! An elementary field, before it is given a name and a place.

use std::sync::Arc;

use bigdecimal::num_bigint::BigUint;
use serde_json::{Value as Json, json};

use super::{Compiler, Site};
use crate::record::data::to_char;
use crate::record::json::element;
use crate::record::layout::Bits;
use crate::record::syntax::{Clauses, Literal, Storage};
use crate::record::{DataType, Field, FieldKind};
use crate::source::Span;

/// The longest literal in hex or octal that is taken as a number: an octaword.
const MOST_NUMBER_BYTES: usize = 16;

impl Compiler<'_, '_> {
    pub(super) fn elementary(
        &mut self,
        site: Site,
        clauses: &Clauses,
        span: Span,
    ) -> Option<Field> {
        let computed = Storage { data_type: DataType::Virtual, scale: 0, bits: 0, alignment: 1 };
        let Some(storage) = clauses.storage.or(clauses.computed.then_some(computed)) else {
            let mend = "add a clause such as DATATYPE IS TEXT SIZE IS 10";
            return self.error(site, "NODATATYPE", span, "this field has no data type", mend);
        };
        let Storage { data_type, scale, bits, .. } = storage;
        let mut field = unplaced(FieldKind::Elementary { data_type, scale }, bits.div_ceil(8));
        if data_type == DataType::Bit {
            field.bits = Some(Bits { first: 0, length: bits, strides: Vec::new() });
        }
        if let Some((literal, span)) = &clauses.initial {
            let json = to_json(literal, data_type);
            if let Err(fault) = element::patch(&field, 0, &json) {
                let text = format!("the initial value does not suit {data_type}: {fault}");
                return self.error(site, "BADINITIAL", *span, text, "change the value or the type");
            }
            field.initial = Some(Arc::new(json));
        }
        Some(field)
    }
}

pub(super) fn unplaced(kind: FieldKind, size: usize) -> Field {
    let dimensions = Vec::new();
    Field { name: None, offset: 0, size, dimensions, kind, key: None, bits: None, initial: None }
}

fn to_json(literal: &Literal, data_type: DataType) -> Json {
    match (literal, data_type) {
        (Literal::Number(real), DataType::Complex(_)) => json!([real, "0"]),
        (Literal::Complex(real, imaginary), _) => json!([real, imaginary]),
        (Literal::Text(text) | Literal::Number(text), _) => text.as_str().into(),
        (Literal::Bytes(bytes), DataType::Text | DataType::VaryingText) => {
            bytes.iter().copied().map(to_char).collect::<String>().into()
        }
        (Literal::Bytes(bytes), DataType::Unspecified) => element::to_hex(bytes).into(),
        (Literal::Bytes(bytes), _) if bytes.len() <= MOST_NUMBER_BYTES => {
            BigUint::from_bytes_be(bytes).to_string().into()
        }
        (Literal::Bytes(_), _) => json!([]),
    }
}
