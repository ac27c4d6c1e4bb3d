//! A request's records and its completion, as JSON.

use goldkey_engine::channel::Completion;
use goldkey_engine::record::{JsonError, RecordData};
use goldkey_engine::request::Request;
use goldkey_termdb::text;
use serde_json::{Map, Value, json};

#[derive(Debug, thiserror::Error)]
pub enum RecordsError {
    #[error("the records must be an object, as in {{\"RECORD\": {{\"FIELD\": \"value\"}}}}")]
    NotAnObject,
    #[error("request {request} has no record {name:?}; it has {known}")]
    Unknown { request: String, name: String, known: String },
    #[error("record {0} is given twice")]
    Twice(String),
    #[error(transparent)]
    Json(#[from] JsonError),
}

/// Records that `given` leaves out have their initial values.
pub fn from_json(request: &Request, given: &Value) -> Result<Vec<RecordData>, RecordsError> {
    let mut records = vec![None; request.records().len()];
    for (name, value) in given.as_object().ok_or(RecordsError::NotAnObject)? {
        let wanted = name.to_uppercase();
        let at = request.records().iter().position(|(known, _)| *known == wanted);
        let at = at.ok_or_else(|| unknown(request, name))?;
        if records[at].replace(RecordData::from_json(&request.records()[at].1, value)?).is_some() {
            return Err(RecordsError::Twice(wanted));
        }
    }
    let both = records.into_iter().zip(request.records());
    Ok(both
        .map(|(data, (_, record))| data.unwrap_or_else(|| RecordData::initial(record)))
        .collect())
}

fn unknown(request: &Request, name: &str) -> RecordsError {
    let known: Vec<_> = request.records().iter().map(|(name, _)| name.as_str()).collect();
    RecordsError::Unknown {
        request: request.name().into(),
        name: text::cut(name, 64).into(),
        known: if known.is_empty() { "none".into() } else { known.join(", ") },
    }
}

pub fn completion(request: &Request, completion: &Completion) -> Result<Value, RecordsError> {
    let mut records = Map::new();
    for ((name, record), data) in request.records().iter().zip(&completion.records) {
        records.insert(name.clone(), data.to_json(record)?);
    }
    Ok(json!({"request": request.name(), "status": completion.ending.status(), "records": records}))
}
