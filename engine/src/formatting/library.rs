//! The forms that a program can open by name.

use std::path::Path;
use std::sync::Arc;

use super::definition::{Definition, name};
use super::{Outcome, Status};
use crate::dictionary::{Dictionary, Miss, PathName};
use crate::form;
use crate::source::{Files, Reader, Severity, closest};

/// A clone shares its forms.
#[derive(Clone, Default)]
pub struct Library(Arc<Dictionary<Option<Arc<Definition>>>>);

impl Library {
    pub(crate) fn new(forms: Dictionary<Option<Arc<Definition>>>) -> Library {
        Library(forms.into())
    }

    /// By its name, or by its path.
    pub(super) fn find(&self, given: &str) -> Outcome<&Arc<Definition>> {
        let steps = PathName::steps_of(given).0;
        let name = name(steps.last().map_or("", String::as_str), Status::InvalidFormName)?;
        let why = match self.0.find(&steps, &[]).map(|entry| &entry.definition) {
            Ok(Some(definition)) => return Ok(definition),
            Ok(None) => {
                let why = format!(
                    "form {name} is for TDMS alone; give it an EVENT and check it to see why"
                );
                return Err(Status::FormCompilationErrors.because(why));
            }
            Err(Miss::Ambiguous(..)) => format!("two forms are named {name}; give its path"),
            Err(Miss::Unknown) => {
                let known = self.0.entries().iter().map(|entry| entry.path.given_name());
                let likely =
                    closest(&name, known).map(|likely| format!("; did you mean {likely}?"));
                format!("there is no form {name}{}", likely.unwrap_or_default())
            }
        };
        Err(Status::UnknownFormName.because(why))
    }
}

/// The first form of `source`, or its first error.
pub(super) fn compile_one(source: &str) -> Outcome<Arc<Definition>> {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add_bytes(Path::new("source"), source.as_bytes());
    let file = file.map_err(|why| Status::FormCompilationErrors.because(why.to_string()))?;
    let sources = form::parse(&mut reader, file, "SOURCE");
    let form = sources.first().and_then(|source| form::compile(&mut reader, source));
    let why = match reader.diagnostics(file).into_iter().find(|it| it.severity == Severity::Error) {
        Some(fault) => format!("line {}: {}", reader.line(fault.span), fault.text),
        None if let Some(definition) = form.and_then(|form| form.formatted) => {
            return Ok(definition);
        }
        None => "the form is for TDMS alone".into(),
    };
    Err(Status::FormCompilationErrors.because(why))
}
