//! Tells a user which DISALLOW a command broke, in terms of what they typed.

use super::fault::{Fault, fault};
use crate::command::Entity;
use crate::command::definition::{Definitions, Item};
use crate::command::disallow::{Reference, Rule};
use crate::message::system::cli;

pub struct Conflict<'a> {
    pub definitions: &'a Definitions,
    pub qualifiers: Vec<&'a Item>,
    pub parameters: &'a [Item],
    pub entities: &'a [&'a Entity],
}

#[derive(Default)]
struct Reasons {
    typed: Vec<String>,
    lacking: Vec<String>,
}

impl Conflict<'_> {
    pub fn fault(&self, rule: &Rule, verb: &str) -> Fault {
        let mut reasons = Reasons::default();
        self.gather(rule, &mut reasons);
        let Reasons { mut typed, lacking } = reasons;
        let last = typed.last().map_or(verb, |last| last.trim_start_matches('/'));
        let conflict = fault(cli::CONFLICT, last);
        // Any one of those that are lacking would make the rule false.
        conflict.then(match (typed.pop(), lacking.join(" or ")) {
            (None, lacking) => cli::NEEDS.with(verb).with(lacking),
            (Some(last), lacking) if !lacking.is_empty() => {
                typed.push(last);
                cli::NEEDS.with(typed.join(" with ")).with(lacking)
            }
            (Some(last), _) if typed.is_empty() => cli::NOTHERE.with(last),
            (Some(last), _) => cli::NOTWITH.with(last).with(typed.join(" and ")),
        })
    }

    /// Of a rule that holds. Alternatives that had no part are left out.
    fn gather(&self, rule: &Rule, reasons: &mut Reasons) {
        match rule {
            Rule::Present(_) | Rule::Negated(_) => reasons.typed.push(self.words(rule)),
            Rule::Not(rule) => reasons.lacking.push(self.words(rule)),
            Rule::AnyTwo(rules) | Rule::All(rules) | Rule::Any(rules) => {
                let holding = rules.iter().filter(|rule| rule.holds(self.entities));
                let enough = if matches!(rule, Rule::Any(_)) { 1 } else { rules.len() };
                holding.take(enough).for_each(|rule| self.gather(rule, reasons));
            }
        }
    }

    fn words(&self, rule: &Rule) -> String {
        let each = |rules: &[Rule]| Vec::from_iter(rules.iter().map(|rule| self.words(rule)));
        match rule {
            Rule::Present(reference) => self.as_typed(reference, ""),
            Rule::Negated(reference) => self.as_typed(reference, "NO"),
            Rule::Not(rule) => format!("no {}", self.words(rule)),
            Rule::AnyTwo(rules) => format!("two of {}", each(rules).join(", ")),
            Rule::All(rules) => each(rules).join(" and "),
            Rule::Any(rules) => each(rules).join(" or "),
        }
    }

    /// A path of labels as a user would write it: `/JOURNAL=NOCACHE`.
    fn as_typed(&self, reference: &Reference, no: &str) -> String {
        let Some((first, rest)) = reference.path.split_first() else { return String::new() };
        let qualifier = self.qualifiers.iter().copied().find(|item| item.label == *first);
        let mut above = qualifier.or(self.parameters.iter().find(|item| item.label == *first));
        let mut names = Vec::from_iter(qualifier.map(|item| item.name.clone()));
        for label in rest {
            let keywords = above.map_or(&[][..], |above| self.definitions.keywords(above));
            above = keywords.iter().find(|keyword| keyword.label == *label);
            names.push(above.map_or(label, |keyword| &keyword.name).clone());
        }
        let last = format!("{no}{}", names.pop().as_ref().unwrap_or(first));
        names.push(last);
        format!("{}{}", if qualifier.is_some() { "/" } else { "" }, names.join("="))
    }
}
