//! CLI$PRESENT, CLI$GET_VALUE and CLI$DISPATCH, with the statuses that VMS gives.

use std::collections::HashMap;
use std::sync::Arc;

use super::definition::{Definitions, Item, Placement};
use super::lookup::whole_path;
use super::parsed::labelled;
use super::table::Verb;
use super::{Action, Command, Entity, Origin, Presence};
use crate::message::system::cli;
use crate::message::{Condition, Message};

/// CLI$_NORMAL, which has no message of its own.
pub const NORMAL: Condition = Condition::new(0x30001);

/// A command that has been parsed, and how far a program has got in reading its values.
#[derive(Clone, Debug)]
pub struct Parse {
    pub command: Command,
    pub origin: Origin,
    /// That qualifiers were dropped by a change of syntax, if any were.
    pub warning: Option<Message>,
    definitions: Arc<Definitions>,
    /// The parameters and qualifiers of the final syntax.
    roots: Vec<Item>,
    /// For each whole path, how many of its values have been taken.
    taken: HashMap<Vec<String>, usize>,
    /// The parameter and the value last taken, whose local qualifiers are in force.
    context: Option<(usize, usize)>,
}

/// What follows a value that CLI$GET_VALUE gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follows {
    Nothing,
    Comma,
    Plus,
}

impl Follows {
    /// DEC's name for the status, without its facility, and its value.
    pub fn status(self) -> (&'static str, u32) {
        match self {
            Follows::Nothing => ("NORMAL", Condition::NORMAL.value()),
            Follows::Comma => ("COMMA", cli::COMMA.condition().value()),
            Follows::Plus => ("CONCAT", cli::CONCAT.condition().value()),
        }
    }
}

impl Parse {
    pub(super) fn new(command: Command, verb: &Verb, roots: &[&Item], ignored: &[String]) -> Parse {
        Parse {
            command,
            origin: verb.origin,
            warning: (!ignored.is_empty()).then(|| cli::IGNQUAL.with(ignored.join(", "))),
            definitions: verb.definitions.clone(),
            roots: roots.iter().copied().cloned().collect(),
            taken: HashMap::new(),
            context: None,
        }
    }

    /// What the MODULE statement of the verb's file says.
    pub fn module(&self) -> Option<&str> {
        self.definitions.module.as_deref()
    }

    /// CLI$PRESENT. `name` is a label, or a keyword path, which may leave out its first labels.
    pub fn present(&self, name: &str) -> Result<Presence, Message> {
        let path = self.path(name)?;
        Ok(self.entity(&path).map_or(Presence::Absent, |entity| entity.presence))
    }

    /// CLI$GET_VALUE: the next value. After the last comes `None`, CLI$_ABSENT, and then the
    /// first again. `$LINE` is the command, and `$VERB` the first four letters of its verb.
    pub fn get_value(&mut self, name: &str) -> Result<Option<(String, Follows)>, Message> {
        let whole = |text| Ok(Some((text, Follows::Nothing)));
        match name.trim().to_uppercase().as_str() {
            "$LINE" => return whole(self.command.line.clone()),
            "$VERB" => return whole(self.command.verb.chars().take(4).collect()),
            _ => {}
        }
        let path = self.path(name)?;
        let next = self.taken.remove(&path).unwrap_or(0);
        let values = self.entity(&path).map_or(&[][..], |entity| &entity.values);
        let Some(value) = values.get(next) else { return Ok(None) };
        let follows = match value.concatenated {
            _ if next + 1 == values.len() => Follows::Nothing,
            true => Follows::Plus,
            false => Follows::Comma,
        };
        let text = value.text.clone();
        let parameters = &self.command.parameters;
        if let Some(parameter) = parameters.iter().position(|it| path == [it.label.as_str()]) {
            self.context = Some((parameter, next));
            // Each value may have local qualifiers of its own, to be read from their start.
            let is_global = |label: &String| {
                self.roots.iter().all(|it| it.label != *label || it.placement == Placement::Global)
            };
            self.taken.retain(|path, _| is_global(&path[0]));
        }
        self.taken.insert(path, next + 1);
        Ok(Some((text, follows)))
    }

    /// CLI$DISPATCH: the one of `routines` that the command's ROUTINE clause names.
    pub fn dispatch<'r, R>(&self, routines: &'r [(&str, R)]) -> Result<&'r R, Message> {
        let name = self.routine()?;
        let found = routines.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, routine)| routine).ok_or_else(|| cli::INVROUT.into())
    }

    pub fn routine(&self) -> Result<&str, Message> {
        match &self.command.action {
            Action::Routine(name) => Ok(name),
            Action::Image(_) => Err(cli::INVROUT.into()),
        }
    }

    fn path(&self, name: &str) -> Result<Vec<String>, Message> {
        let steps: Vec<_> = name.trim().to_uppercase().split('.').map(String::from).collect();
        let roots: Vec<_> = self.roots.iter().collect();
        whole_path(&self.definitions, &roots, &steps, &mut { usize::MAX })
            .map_err(|_| cli::ENTNF.with(goldkey_termdb::text::cut(name, 80)))
    }

    fn entity(&self, path: &[String]) -> Option<&Entity> {
        let (first, rest) = path.split_first()?;
        let Command { parameters, qualifiers, .. } = &self.command;
        let local = self.context.and_then(|(at, value)| parameters[at].values[value].local(first));
        let root = local.or_else(|| labelled(qualifiers.iter().chain(parameters), first))?;
        rest.iter().try_fold(root, |above, label| above.keyword(label))
    }
}
