//! The one pass over a command line, from left to right.

use super::conflict::Conflict;
use super::cursor::Cursor;
use super::fault::{Fault, fault};
use super::values::{Switch, Values};
use super::{Circumstances, names};
use crate::command::definition::{Grammar, Item, Placement, ValueType};
use crate::command::disallow::Rule;
use crate::command::table::Verb;
use crate::command::{Action, Command, Entity, Presence, Value};
use crate::message::system::cli;

pub struct Scanner<'a> {
    verb: &'a Verb,
    cursor: Cursor<'a>,
    values: Values<'a>,
    batch: bool,
    /// The verb's definition, as the syntaxes so far have changed it.
    pub parameters: &'a [Item],
    pub qualifiers: &'a [Item],
    disallows: &'a [Rule],
    action: Action,
    syntax: Option<&'a str>,
    /// The lists that have changed the syntax. None does so twice: the leftmost change wins.
    spent: Vec<&'a [Item]>,
    /// The lists of qualifiers that a syntax has taken the place of.
    replaced: Vec<&'a [Item]>,
    given: Vec<Vec<Value>>,
    typed: Vec<Typed<'a>>,
    pub ignored: Vec<String>,
}

/// A qualifier on the line.
struct Typed<'a> {
    item: &'a Item,
    entity: Entity,
    /// The parameter and the value that it is local to.
    place: Option<(usize, usize)>,
    /// Whether it changed the syntax, which keeps it whatever the new one has.
    switched: bool,
}

impl<'a> Scanner<'a> {
    /// `cursor` is just past the verb.
    pub fn new(verb: &'a Verb, cursor: Cursor<'a>, circumstances: Circumstances) -> Scanner<'a> {
        let mut scanner = Scanner {
            verb,
            cursor,
            values: Values::new(&verb.definitions, circumstances),
            batch: circumstances.batch,
            parameters: &[],
            qualifiers: &[],
            disallows: &[],
            action: Action::Image(format!("SYS$SYSTEM:{}.EXE", verb.name)),
            syntax: None,
            spent: Vec::new(),
            replaced: Vec::new(),
            given: Vec::new(),
            typed: Vec::new(),
            ignored: Vec::new(),
        };
        scanner.adopt(verb.grammar());
        scanner
    }

    pub fn scan(&mut self) -> Result<(), Fault> {
        // The parameter whose value came last, which a comma would go on with.
        let mut open: Option<&Item> = None;
        loop {
            let apart = self.cursor.skip_blanks();
            let rest = self.cursor.rest();
            match (self.cursor.peek(), open) {
                (None, _) => return Ok(()),
                (Some('/'), _) => self.qualifier()?,
                (Some(joint @ (',' | '+')), Some(item))
                    if !(apart && joint == '+' && !item.concatenates()) =>
                {
                    self.next_value(item, joint)?
                }
                (Some(first), _) if first == ',' || !apart && (open.is_some() || first != '"') => {
                    return Err(fault(cli::PARMDEL, rest));
                }
                _ => {
                    let Some(item) = self.next_parameter() else {
                        return Err(fault(cli::MAXPARM, &self.cursor.word("/").to_uppercase()));
                    };
                    open = Some(item);
                    let value = self.values.one(&mut self.cursor, item, 0)?;
                    self.given.push(vec![value]);
                }
            }
            if let Some(switch) = self.values.switch.take() {
                self.switch(switch);
            }
        }
    }

    /// The first parameter that has no value yet.
    pub fn next_parameter(&self) -> Option<&'a Item> {
        self.parameters.get(self.given.len())
    }

    fn next_value(&mut self, item: &Item, joint: char) -> Result<(), Fault> {
        let rest = self.cursor.rest();
        self.cursor.eat_spaced(joint);
        match joint {
            _ if self.cursor.peek().is_none_or(|c| c == '/' || c == ',') => {
                return Err(fault(cli::PARMDEL, rest));
            }
            ',' if !item.is_list() => return Err(fault(cli::NOLIST, rest)),
            '+' if !item.concatenates() => return Err(fault(cli::NOCCAT, rest)),
            _ => {}
        }
        let value = self.values.one(&mut self.cursor, item, 0)?;
        if let Some(list) = self.given.last_mut() {
            list.last_mut().into_iter().for_each(|last| last.concatenated = joint == '+');
            list.push(value);
        }
        Ok(())
    }

    fn qualifier(&mut self) -> Result<(), Fault> {
        self.cursor.eat_spaced('/');
        let name = self.cursor.name();
        let found = match names::item(self.qualifiers, &name, "/") {
            Ok(found) => found,
            Err(unknown) => return self.unknown_qualifier(&name, unknown),
        };
        let (item, negated) = found;
        let last_value = self.given.last().map(|list| (self.given.len() - 1, list.len() - 1));
        let place = match item.placement {
            Placement::Global => None,
            Placement::Positional => last_value,
            Placement::Local => Some(last_value.ok_or_else(|| fault(cli::IVQLOC, &name))?),
        };
        let mut entity = self.values.entity(&mut self.cursor, found, 0)?;
        if place.is_some() {
            entity.presence =
                if negated { Presence::LocallyNegated } else { Presence::LocallyPresent };
        }
        if let Some(syntax) = item.syntax.as_ref().filter(|_| !negated) {
            self.values.switch = Some(Switch { syntax: &syntax.text, among: self.qualifiers });
        }
        let switched = self.values.switch.as_ref().is_some_and(|it| !self.is_spent(it.among));
        self.typed.retain(|earlier| earlier.entity.label != item.label || earlier.place != place);
        self.typed.push(Typed { item, entity, place, switched });
        Ok(())
    }

    /// One that would have chosen another syntax, had it come first, is only ignored.
    fn unknown_qualifier(&mut self, name: &str, unknown: Fault) -> Result<(), Fault> {
        let rival = (self.replaced.iter().filter_map(|list| names::item(list, name, "/").ok()))
            .find(|(item, _)| item.syntax.is_some());
        match rival {
            _ if !unknown.message.is(cli::IVQUAL) => Err(unknown),
            Some(rival) => {
                self.values.entity(&mut self.cursor, rival, 0)?;
                self.values.switch = None;
                if !self.typed.iter().any(|typed| std::ptr::eq(typed.item, rival.0)) {
                    self.ignored.push(rival.0.name.clone());
                }
                Ok(())
            }
            None if self.qualifiers.is_empty() => Err(fault(cli::NOQUAL, name)),
            None if self.cursor.at('/') && self.expects_file() => Err(unknown.then(cli::QUOTEPATH)),
            None => Err(unknown),
        }
    }

    fn expects_file(&self) -> bool {
        self.parameters.iter().any(|item| item.kind() == ValueType::File)
    }

    fn is_spent(&self, list: &[Item]) -> bool {
        self.spent.iter().any(|spent| std::ptr::eq(*spent, list))
    }

    fn switch(&mut self, Switch { syntax, among }: Switch<'a>) {
        if self.is_spent(among) {
            return;
        }
        self.spent.push(among);
        self.replaced.push(self.qualifiers);
        self.syntax = Some(syntax);
        self.adopt(&self.verb.definitions.syntaxes[syntax]);
        let Scanner { typed, qualifiers, ignored, .. } = self;
        typed.retain_mut(|typed| {
            let same = qualifiers.iter().find(|item| item.name == typed.item.name);
            match same {
                Some(same) => typed.entity.label.clone_from(&same.label),
                None if typed.switched => {}
                None => ignored.push(typed.item.name.clone()),
            }
            same.is_some() || typed.switched
        });
    }

    /// Table 1-2 of the manual: each part is replaced whole, or else kept.
    fn adopt(&mut self, grammar: &'a Grammar) {
        self.parameters = grammar.parameters.as_deref().unwrap_or(self.parameters);
        self.qualifiers = grammar.qualifiers.as_deref().unwrap_or(self.qualifiers);
        self.disallows = grammar.disallows.as_deref().unwrap_or(self.disallows);
        if let Some(image) = &grammar.image {
            self.action = Action::Image(with_image_defaults(&image.text));
        } else if let Some(routine) = &grammar.routine {
            self.action = Action::Routine(routine.clone());
        }
    }

    /// The qualifiers that changed the syntax, which it may no longer list.
    pub fn switchers(&self) -> impl Iterator<Item = &'a Item> {
        self.typed.iter().filter(|typed| typed.switched).map(|typed| typed.item)
    }

    pub fn command(&mut self, line: &str) -> Result<Command, Fault> {
        let (mut given, mut qualifiers) = (self.given.clone(), Vec::new());
        for Typed { entity, place, .. } in &self.typed {
            match *place {
                Some((parameter, value)) => given[parameter][value].qualifiers.push(entity.clone()),
                None => qualifiers.push(entity.clone()),
            }
        }
        for item in self.qualifiers.iter().filter(|it| it.default || (it.batch && self.batch)) {
            if !qualifiers.iter().any(|entity| entity.label == item.label) {
                qualifiers.push(self.values.defaulted(item, 0)?);
            }
        }
        let (mut given, mut parameters) = (given.into_iter(), Vec::new());
        for item in self.parameters {
            let has_default = item.value.as_ref().is_some_and(|value| value.default.is_some());
            if let Some(values) = given.next() {
                let label = item.label.clone();
                parameters.push(Entity { label, presence: Presence::Present, values });
            } else if item.default || has_default {
                parameters.push(self.values.defaulted(item, 0)?);
            }
        }
        Ok(Command {
            verb: self.verb.name.clone(),
            syntax: self.syntax.map(String::from),
            action: self.action.clone(),
            line: line.into(),
            parameters,
            qualifiers,
        })
    }

    pub fn check_disallows(&self, command: &Command) -> Result<(), Fault> {
        let typed = self.typed.iter().map(|typed| &typed.entity);
        let entities: Vec<_> = typed.chain(&command.parameters).collect();
        let Some(rule) = self.disallows.iter().find(|rule| rule.holds(&entities)) else {
            return Ok(());
        };
        let conflict = Conflict {
            definitions: &self.verb.definitions,
            qualifiers: self.qualifiers.iter().chain(self.switchers()).collect(),
            parameters: self.parameters,
            entities: &entities,
        };
        Err(conflict.fault(rule, &command.verb))
    }
}

/// `SYS$SYSTEM:` and `.EXE`, where a name has no place or no type of its own.
fn with_image_defaults(image: &str) -> String {
    let name = image.rsplit([':', ']', '>', '/']).next().unwrap_or(image);
    let place = if name == image { "SYS$SYSTEM:" } else { "" };
    format!("{place}{image}{}", if name.contains('.') { "" } else { ".EXE" })
}
