//! What is wrong with a definition, where, and how to mend it.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Information,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub facility: &'static str,
    pub severity: Severity,
    pub id: &'static str,
    pub span: Span,
    pub text: String,
    pub mend: Option<String>,
}

impl Diagnostic {
    pub fn error(
        facility: &'static str,
        id: &'static str,
        span: Span,
        text: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic { facility, severity: Severity::Error, id, span, text: text.into(), mend: None }
    }

    pub(crate) fn severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    pub(crate) fn mend(self, mend: impl Into<String>) -> Diagnostic {
        Diagnostic { mend: Some(mend.into()), ..self }
    }

    /// Offers the known name that `name` is likely a slip for, in place of any other mend.
    pub(crate) fn suggest<'a>(
        self,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Diagnostic {
        match closest(name, known) {
            Some(likely) => self.mend(format!("did you mean {likely}?")),
            None => self,
        }
    }

    /// As in `%RDU-E-NOSUCHFLD`.
    pub fn identifier(&self) -> String {
        let letter = match self.severity {
            Severity::Information => 'I',
            Severity::Warning => 'W',
            Severity::Error => 'E',
        };
        format!("%{}-{letter}-{}", self.facility, self.id)
    }
}

/// The known name nearest to `name`, if it is near enough to be a slip of the fingers.
pub fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // These keep the cost of an error independent of the size of the application.
    const MOST_CANDIDATES: usize = 500;
    const LONGEST_NAME: usize = 64;
    let allowed = (name.len() / 3).clamp(1, 3);
    (known.into_iter().take(MOST_CANDIDATES))
        .filter(|known| name.len() <= LONGEST_NAME && known.len().abs_diff(name.len()) <= allowed)
        .map(|known| (strsim::osa_distance(name, known), known))
        .filter(|(distance, _)| (1..=allowed).contains(distance) && *distance < name.len())
        .min()
        .map(|(_, known)| known)
}

/// As in `A, B or C`.
pub fn either(words: &[&str]) -> String {
    match words {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => words.concat(),
    }
}
