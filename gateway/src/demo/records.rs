//! Parts as the records of `fixtures/warehouse/records.ddl`.

use serde_json::{Value, json};

use super::store::Part;

pub fn from_part(part: &Part) -> Value {
    json!({
        "NUMBER": part.number,
        "NAME": part.name,
        "KIND": part.kind,
        "BIN": part.bin,
        "ON_HAND": part.on_hand,
        "REORDER_AT": part.reorder_at,
        "PRICE": money(part.price_in_cents.into()),
        "COUNTED": part.counted,
        "WORTH": money(worth(part)),
        "LOW": if is_low(part) && !part.name.is_empty() { "Y" } else { "" },
    })
}

pub fn to_part(record: &Value, revision: u32) -> Part {
    let text = |name: &str| record[name].as_str().unwrap_or_default().to_owned();
    // A number comes with all of its field's decimal places, so without the point it is in units.
    let units = |name: &str| record[name].to_string().replace('.', "").parse().unwrap_or_default();
    Part {
        number: text("NUMBER"),
        name: text("NAME"),
        kind: text("KIND"),
        bin: text("BIN"),
        on_hand: units("ON_HAND"),
        reorder_at: units("REORDER_AT"),
        price_in_cents: units("PRICE"),
        counted: text("COUNTED").split_once('T').map(|(date, _)| date.into()),
        revision,
    }
}

pub fn stock(parts: &[Part]) -> Value {
    let line = |part: &Part| {
        json!({
            "STATE": if is_low(part) { "LOW" } else { "OK" },
            "NUMBER": part.number,
            "NAME": part.name,
            "BIN": part.bin,
            "ON_HAND": part.on_hand,
            "PRICE": money(part.price_in_cents.into()),
        })
    };
    json!({"LINE": parts.iter().map(line).collect::<Value>()})
}

pub fn totals(parts: &[Part]) -> Value {
    json!({
        "PARTS": parts.len(),
        "SHORT": parts.iter().filter(|part| is_low(part)).count(),
        "TOTAL": money(parts.iter().map(worth).sum()),
    })
}

/// A part's number with the hyphen that its field's picture puts in.
pub fn shown(number: &str) -> String {
    let at = number.char_indices().nth(2).map_or(number.len(), |(at, _)| at);
    format!("{}-{}", &number[..at], &number[at..])
}

fn is_low(part: &Part) -> bool {
    part.on_hand < part.reorder_at
}

fn worth(part: &Part) -> u64 {
    u64::from(part.on_hand) * u64::from(part.price_in_cents)
}

fn money(cents: u64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}
