//! A request's records and its completion, as JSON.

use std::sync::Arc;

use goldkey_engine::channel::Completion;
use goldkey_engine::record::{JsonError, Record, RecordData};
use goldkey_engine::request::Request;
use goldkey_termdb::text;
use serde_json::{Map, Value, json};

#[derive(Debug, thiserror::Error)]
pub enum RecordsError {
    #[error("the records must be an object, as in {{\"RECORD\": {{\"FIELD\": \"value\"}}}}")]
    NotAnObject,
    #[error("{owner} has no {kind} {name:?}; it has {known}")]
    Unknown { owner: String, kind: &'static str, name: String, known: String },
    #[error("record {0} is given twice")]
    Twice(String),
    #[error(transparent)]
    Json(#[from] JsonError),
}

/// Records that `given` leaves out have their initial values.
pub fn from_json(request: &Request, given: &Value) -> Result<Vec<RecordData>, RecordsError> {
    let records =
        named(&format!("request {}", request.name()), "record", request.records(), given)?;
    let both = records.into_iter().zip(request.records());
    Ok(both
        .map(|(data, (_, record))| data.unwrap_or_else(|| RecordData::initial(record)))
        .collect())
}

/// Those that are `given` of the records that `owner` has `declared`, by position.
pub fn named(
    owner: &str,
    kind: &'static str,
    declared: &[(String, Arc<Record>)],
    given: &Value,
) -> Result<Vec<Option<RecordData>>, RecordsError> {
    let mut records = vec![None; declared.len()];
    for (name, value) in given.as_object().ok_or(RecordsError::NotAnObject)? {
        let wanted = name.to_uppercase();
        let at = declared.iter().position(|(known, _)| *known == wanted).ok_or_else(|| {
            let known: Vec<_> = declared.iter().map(|(name, _)| name.as_str()).collect();
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            let name = text::cut(name, 64).into();
            RecordsError::Unknown { owner: owner.into(), kind, name, known }
        })?;
        if records[at].replace(RecordData::from_json(&declared[at].1, value)?).is_some() {
            return Err(RecordsError::Twice(wanted));
        }
    }
    Ok(records)
}

pub fn completion(request: &Request, completion: &Completion) -> Result<Value, RecordsError> {
    let mut records = Map::new();
    for ((name, record), data) in request.records().iter().zip(&completion.records) {
        records.insert(name.clone(), data.to_json(record)?);
    }
    Ok(json!({"request": request.name(), "status": completion.ending.status(), "records": records}))
}
