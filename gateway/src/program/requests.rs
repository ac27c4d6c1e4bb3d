//! The `request` call: its records on the way in, and on the way out.

use std::sync::Arc;

use goldkey_engine::channel::Completion;
use goldkey_engine::record::{Conversion, Format, RecordData};
use goldkey_engine::request::Request;
use serde::Deserialize;
use serde_json::{Value, json};

use super::protocol::Refused;
use crate::records;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RequestCall {
    pub request: String,
    pub library: Option<String>,
    /// An object, by name; or an array, in the order of RECORD IS.
    records: Option<Value>,
    #[serde(default)]
    format: String,
    #[serde(default)]
    trace: bool,
}

/// A record as the program holds it.
type Native = (Conversion, Vec<u8>);

/// A request that has been started.
pub struct Asked {
    request: Arc<Request>,
    /// For records that came in an array: the program's own bytes, where it gave bytes.
    listed: Option<Vec<Option<Native>>>,
    pub trace: Option<Vec<String>>,
}

impl RequestCall {
    pub fn prepare(self, request: &Arc<Request>) -> Result<(Asked, Vec<RecordData>), Refused> {
        let format = self.format.parse().map_err(Refused::invalid)?;
        let mut asked = Asked { request: request.clone(), listed: None, trace: None };
        let records = match &self.records {
            Some(Value::Array(given)) => asked.take_listed(given, format)?,
            _ if format != Format::default() => {
                return Err(Refused::invalid("\"format\" needs \"records\" to be an array"));
            }
            Some(given) => records::from_json(request, given).map_err(Refused::invalid)?,
            None => request.initial_records(),
        };
        asked.trace = self.trace.then(|| request.trace(&records));
        Ok((asked, records))
    }
}

impl Asked {
    fn take_listed(&mut self, given: &[Value], format: Format) -> Result<Vec<RecordData>, Refused> {
        let wanted = self.request.records();
        if given.len() != wanted.len() {
            let names = Vec::from_iter(wanted.iter().map(|(name, _)| name.as_str()));
            let (name, names, count) = (self.request.name(), names.join(", "), given.len());
            let why = format!("request {name} takes the records ({names}), but was given {count}");
            return Err(Refused::invalid(why));
        }
        let (mut records, mut listed) = (Vec::new(), Vec::new());
        for ((name, record), given) in wanted.iter().zip(given) {
            let data = RecordData::from_json(record, given).map_err(Refused::invalid)?;
            if !data.is_bytes_only() {
                records.push(data);
                listed.push(None);
                continue;
            }
            let conversion = Conversion::new(record, format)
                .map_err(|fault| Refused::invalid(format!("record {name}: {fault}")))?;
            let converted = RecordData::from_bytes(record, conversion.to_vms(data.bytes()));
            records.push(converted.map_err(Refused::invalid)?);
            listed.push(Some((conversion, data.bytes().to_vec())));
        }
        self.listed = Some(listed);
        Ok(records)
    }

    pub fn reply(&self, completion: Completion) -> Result<Value, Refused> {
        let failed = |error: &dyn std::fmt::Display| Refused::new("CONVERR", error);
        let Some(listed) = &self.listed else {
            return records::completion(&self.request, &completion).map_err(|error| failed(&error));
        };
        let mut records = Vec::new();
        let all = self.request.records().iter().zip(completion.records).zip(listed);
        for (((_, record), mut data), native) in all {
            if let Some((conversion, given)) = native {
                let bytes = conversion.to_native(data.bytes(), given);
                data = RecordData::from_bytes(record, bytes).map_err(|error| failed(&error))?;
            }
            records.push(data.to_json(record).map_err(|error| failed(&error))?);
        }
        let (request, status) = (self.request.name(), completion.ending.status());
        Ok(json!({"request": request, "status": status, "records": records}))
    }
}
