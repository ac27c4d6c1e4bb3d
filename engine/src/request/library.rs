//! Request library definitions: which requests belong together, and under what names.

use std::sync::Arc;

use super::compile::check_unique;
use super::{DefinitionSource, Linker, Request, fault};
use crate::dictionary::PathName;
use crate::message::system::rdu;
use crate::source::Reader;

#[derive(Debug)]
pub struct Library {
    pub name: String,
    pub file: Option<String>,
    pub requests: Vec<(String, Arc<Request>)>,
}

pub fn compile_library(
    reader: &mut Reader,
    source: &DefinitionSource,
    linker: &dyn Linker,
    find_request: impl Fn(&mut Reader, &PathName) -> Option<Arc<Request>>,
) -> Library {
    check_unique(reader, source.forms.iter().chain(&source.requests));
    if source.requests.is_empty() && source.forms.is_empty() && !source.damaged {
        reader.report(fault(rdu::NORLBEXT, source.name.span));
    }
    for form in &source.forms {
        linker.form(reader, &form.path);
    }
    let requests = (source.requests.iter())
        .filter_map(|request| {
            Some((request.name.text.clone(), find_request(reader, &request.path)?))
        })
        .collect();
    Library { name: source.name.given_name().into(), file: source.file.clone(), requests }
}

impl Library {
    pub fn describe(&self) -> serde_json::Value {
        let requests: Vec<_> = self.requests.iter().map(|(name, _)| name).collect();
        serde_json::json!({"name": self.name, "file": self.file, "requests": requests})
    }
}
