//! DISALLOW expressions (Command Definition Utility manual, 1.4.4).

use std::fmt;

use super::{Entity, Presence};
use crate::source::{Name, Span};

#[derive(Debug)]
pub enum Rule {
    Present(Reference),
    Negated(Reference),
    Not(Box<Rule>),
    AnyTwo(Vec<Rule>),
    All(Vec<Rule>),
    Any(Vec<Rule>),
}

/// As in `<FILE>BILLS.ELECT`.
#[derive(Debug)]
pub struct Reference {
    pub definition: Option<Name>,
    pub steps: Vec<String>,
    pub span: Span,
    /// Every label from the parameter or qualifier down, which linking supplies.
    pub path: Vec<String>,
}

impl Rule {
    /// `entities` are all on the line, local qualifiers too.
    pub fn holds(&self, entities: &[&Entity]) -> bool {
        match self {
            Rule::Present(reference) => reference.is_any(entities, |presence| {
                matches!(presence, Presence::Present | Presence::LocallyPresent)
            }),
            Rule::Negated(reference) => reference.is_any(entities, |presence| {
                matches!(presence, Presence::Negated | Presence::LocallyNegated)
            }),
            Rule::Not(rule) => !rule.holds(entities),
            Rule::AnyTwo(rules) => rules.iter().filter(|rule| rule.holds(entities)).count() > 1,
            Rule::All(rules) => rules.iter().all(|rule| rule.holds(entities)),
            Rule::Any(rules) => rules.iter().any(|rule| rule.holds(entities)),
        }
    }

    pub fn references(&mut self) -> Vec<&mut Reference> {
        match self {
            Rule::Present(reference) | Rule::Negated(reference) => vec![reference],
            Rule::Not(rule) => rule.references(),
            Rule::AnyTwo(rules) | Rule::All(rules) | Rule::Any(rules) => {
                rules.iter_mut().flat_map(Rule::references).collect()
            }
        }
    }
}

impl Reference {
    fn is_any(&self, entities: &[&Entity], wanted: fn(Presence) -> bool) -> bool {
        let Some((first, rest)) = self.path.split_first() else { return false };
        (entities.iter().filter(|entity| entity.label == *first))
            .filter_map(|entity| rest.iter().try_fold(*entity, |above, label| above.keyword(label)))
            .any(|entity| wanted(entity.presence))
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(definition) = &self.definition {
            write!(f, "<{}>", definition.text)?;
        }
        f.write_str(&self.steps.join("."))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |rule: &Rule| match rule {
            Rule::All(_) | Rule::Any(_) => format!("({rule})"),
            _ => rule.to_string(),
        };
        let joined = |rules: &[Rule], by| Vec::from_iter(rules.iter().map(operand)).join(by);
        match self {
            Rule::Present(reference) => write!(f, "{reference}"),
            Rule::Negated(reference) => write!(f, "NEG {reference}"),
            Rule::Not(rule) => write!(f, "NOT {}", operand(rule)),
            Rule::AnyTwo(rules) => write!(f, "ANY2({})", joined(rules, ", ")),
            Rule::All(rules) => f.write_str(&joined(rules, " AND ")),
            Rule::Any(rules) => f.write_str(&joined(rules, " OR ")),
        }
    }
}
