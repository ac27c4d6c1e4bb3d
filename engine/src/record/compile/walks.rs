//! Walks over fields that are already laid out.

use std::collections::{BTreeSet, HashMap};

use crate::record::{DataType, Field, FieldKind};

pub fn shift(fields: &mut [Field], bytes: usize) {
    for field in fields {
        field.offset += bytes;
        match &mut field.kind {
            FieldKind::Elementary { .. } => {}
            FieldKind::Structure(members) => shift(members, bytes),
            FieldKind::Variants(variants) => variants.iter_mut().for_each(|v| shift(v, bytes)),
        }
    }
}

pub fn collect_names<'a>(fields: &'a [Field], names: &mut BTreeSet<&'a str>) {
    for field in fields {
        names.extend(field.name.as_deref());
        match &field.kind {
            FieldKind::Elementary { .. } => {}
            FieldKind::Structure(members) => collect_names(members, names),
            FieldKind::Variants(variants) => variants.iter().for_each(|v| collect_names(v, names)),
        }
    }
}

/// Names the members of one JSON object; `uses` counts each name in it so far.
pub fn assign_keys(fields: &mut [Field], uses: &mut HashMap<String, usize>) {
    for field in fields {
        let name = match &mut field.kind {
            FieldKind::Elementary { data_type: DataType::Virtual, .. } => None,
            FieldKind::Elementary { .. } => field.name.clone(),
            FieldKind::Structure(members) => {
                let mut inner = HashMap::new();
                assign_keys(members, &mut inner);
                // Named fields hold data even when their structure is a filler.
                field.name.clone().or_else(|| (!inner.is_empty()).then(|| "*".into()))
            }
            FieldKind::Variants(variants) => {
                variants.iter_mut().for_each(|members| assign_keys(members, uses));
                None
            }
        };
        field.key = name.map(|name| {
            let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            if *count == 1 { name } else { format!("{name}#{count}") }
        });
    }
}
