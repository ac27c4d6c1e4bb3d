//! Checks what definitions say of one another, and completes the paths in DISALLOW clauses.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::FACILITY;
use crate::command::definition::{BUILT_IN_TYPES, Definitions, Grammar, Item, ValueType};
use crate::command::disallow::{Reference, Rule};
use crate::command::lookup::{Miss, whole_path};
use crate::source::{Diagnostic, Name, Reader};

/// How many entities may be looked at for one file's DISALLOW clauses. Real files need thousands.
const ALLOWANCE: usize = 5_000_000;

/// Looking for a likely name costs far more than the rest of an error, so only the first get one.
const MOST_SUGGESTIONS: usize = 100;

pub fn link(reader: &mut Reader, definitions: &mut Definitions) {
    check_names(reader, definitions);
    let mut rules: Vec<_> = all_grammars(definitions).map(|it| it.disallows.take()).collect();
    let mut linker =
        Linker { definitions, users: users(definitions), allowance: ALLOWANCE, suggestions: 0 };
    let verbs = definitions.verbs.values().map(|verb| (None, verb));
    let syntaxes = definitions.syntaxes.iter().map(|(name, syntax)| (Some(&**name), syntax));
    'linking: for ((syntax, grammar), rules) in verbs.chain(syntaxes).zip(&mut rules) {
        for reference in rules.iter_mut().flatten().flat_map(Rule::references) {
            match linker.path(syntax, grammar, reference) {
                Ok(path) => reference.path = path,
                Err(fault) => reader.report(fault),
            }
            if linker.allowance == 0 {
                break 'linking;
            }
        }
    }
    all_grammars(definitions).zip(rules).for_each(|(grammar, rules)| grammar.disallows = rules);
}

fn all_grammars(definitions: &mut Definitions) -> impl Iterator<Item = &mut Grammar> {
    definitions.verbs.values_mut().chain(definitions.syntaxes.values_mut())
}

fn undefined(kind: &str, name: &Name) -> Diagnostic {
    let text = format!("there is no {kind} {}", name.text);
    Diagnostic::error(FACILITY, "UNDEFSYM", name.span, text).mend("define it in this file")
}

fn check_names(reader: &mut Reader, definitions: &Definitions) {
    let Definitions { verbs, syntaxes, types, .. } = definitions;
    let before = reader.error_mark();
    for item in definitions.items() {
        let most = if reader.error_mark() - before < MOST_SUGGESTIONS { usize::MAX } else { 0 };
        if let Some(name) = item.syntax.as_ref().filter(|it| !syntaxes.contains_key(&it.text)) {
            let known = syntaxes.keys().map(String::as_str);
            reader.report(undefined("syntax", name).suggest(&name.text, known.take(most)));
        }
        if let Some(name) = item.value.as_ref().and_then(|value| value.type_name.as_ref())
            && item.kind() == ValueType::Keyword
            && !types.contains_key(&name.text)
        {
            let known = BUILT_IN_TYPES.iter().map(|it| it.0).chain(types.keys().map(|it| &**it));
            reader.report(undefined("type", name).suggest(&name.text, known.take(most)));
        }
    }
    let mut taken: BTreeSet<_> = verbs.keys().collect();
    for synonym in verbs.values().flat_map(|verb| &verb.synonyms) {
        if !taken.insert(&synonym.text) {
            let text = format!("{} is already a verb or a synonym", synonym.text);
            let twice = Diagnostic::error(FACILITY, "DUPDEF", synonym.span, text);
            reader.report(twice.mend("rename or remove one of them"));
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place<'a> {
    Verb(&'a str),
    Syntax(&'a str),
    Type(&'a str),
}

/// For each syntax and type, the definitions that name it.
fn users(definitions: &Definitions) -> HashMap<Place<'_>, Vec<Place<'_>>> {
    let Definitions { verbs, syntaxes, types, .. } = definitions;
    let verbs = verbs.iter().flat_map(|(at, it)| it.items().map(|it| (Place::Verb(at), it)));
    let syntaxes =
        syntaxes.iter().flat_map(|(at, it)| it.items().map(|it| (Place::Syntax(at), it)));
    let types = types.iter().flat_map(|(at, it)| it.iter().map(|it| (Place::Type(at), it)));
    let mut users = HashMap::<_, Vec<_>>::new();
    for (user, item) in verbs.chain(syntaxes).chain(types) {
        let syntax = item.syntax.as_ref().map(|name| Place::Syntax(&name.text));
        let kind = item.value.as_ref().and_then(|value| value.type_name.as_ref());
        for used in syntax.into_iter().chain(kind.map(|name| Place::Type(&name.text))) {
            users.entry(used).or_default().push(user);
        }
    }
    users
}

struct Linker<'a> {
    definitions: &'a Definitions,
    users: HashMap<Place<'a>, Vec<Place<'a>>>,
    allowance: usize,
    suggestions: usize,
}

impl<'a> Linker<'a> {
    fn path(
        &mut self,
        syntax: Option<&'a str>,
        mut grammar: &'a Grammar,
        reference: &Reference,
    ) -> Result<Vec<String>, Diagnostic> {
        if let Some(name) = &reference.definition {
            let Definitions { verbs, syntaxes, .. } = self.definitions;
            let named = verbs.get(&name.text).or(syntaxes.get(&name.text));
            grammar = named.ok_or_else(|| undefined("verb or syntax", name))?;
        }
        let mut found = self.find_in(grammar, reference);
        if let (Err(Miss::Unknown), Some(syntax), None) = (&found, syntax, &reference.definition) {
            found = self.find_inherited(syntax, reference);
        }
        found.map_err(|miss| self.fault(miss, grammar, reference))
    }

    fn find_in(&mut self, grammar: &Grammar, reference: &Reference) -> Result<Vec<String>, Miss> {
        let roots: Vec<&Item> = grammar.items().collect();
        whole_path(self.definitions, &roots, &reference.steps, &mut self.allowance)
    }

    /// Looks in the definitions that lead to `syntax`, nearest first.
    fn find_inherited(&mut self, syntax: &'a str, sought: &Reference) -> Result<Vec<String>, Miss> {
        let (mut places, mut seen) = (vec![Place::Syntax(syntax)], HashSet::new());
        let mut next = 0;
        while let Some(place) = places.get(next).copied() {
            next += 1;
            let users = self.users.get(&place).map_or(&[][..], Vec::as_slice);
            self.allowance = self.allowance.checked_sub(users.len()).ok_or(Miss::TooMuchWork)?;
            places.extend(users.iter().filter(|user| seen.insert(**user)));
            let grammar = match place {
                Place::Verb(name) => &self.definitions.verbs[name],
                Place::Syntax(name) => &self.definitions.syntaxes[name],
                Place::Type(_) => continue,
            };
            match self.find_in(grammar, sought) {
                Err(Miss::Unknown) => {}
                found => return found,
            }
        }
        Err(Miss::Unknown)
    }

    fn fault(&mut self, miss: Miss, grammar: &Grammar, reference: &Reference) -> Diagnostic {
        let error = |id, text: String| Diagnostic::error(FACILITY, id, reference.span, text);
        match miss {
            Miss::Ambiguous([one, other]) => {
                error("AMBIGSYM", format!("{reference} could be more than one keyword"))
                    .mend(format!("give its path, as in {one} or {other}"))
            }
            Miss::TooMuchWork => {
                self.allowance = 0;
                error("TOOCOMPLEX", "there are too many keywords to search for these".into())
                    .mend("give each keyword's whole path")
            }
            Miss::Unknown => {
                let text = format!("{reference} is no parameter, qualifier or keyword here");
                let first = &reference.steps[0];
                self.suggestions += 1;
                let known = grammar.items().take_while(|_| self.suggestions <= MOST_SUGGESTIONS);
                match grammar.items().find(|item| item.name == *first && item.label != *first) {
                    Some(item) => {
                        error("UNDEFSYM", text).mend(format!("use its label, {}", item.label))
                    }
                    None => error("UNDEFSYM", text)
                        .mend("define it, or name its definition as in <VERB>NAME")
                        .suggest(first, known.map(|item| &*item.label)),
                }
            }
        }
    }
}
