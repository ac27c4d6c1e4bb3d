//! A parsed command, as a verb or a program reads it.

use jiff::civil::DateTime;
use serde_json::{Map, Value as Json, json};

/// What CLI$PRESENT says of a parameter, qualifier or keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Absent,
    Present,
    Defaulted,
    Negated,
    LocallyPresent,
    LocallyNegated,
}

impl Presence {
    /// Bit 0 of the status.
    pub fn is_true(self) -> bool {
        matches!(self, Presence::Present | Presence::Defaulted | Presence::LocallyPresent)
    }

    /// DEC's name for it, without the `CLI$_`, and its value.
    pub fn status(self) -> (&'static str, u32) {
        match self {
            Presence::Absent => ("ABSENT", 0x381F0),
            Presence::Present => ("PRESENT", 0x3FD19),
            Presence::Defaulted => ("DEFAULTED", 0x3FD21),
            Presence::Negated => ("NEGATED", 0x381F8),
            Presence::LocallyPresent => ("LOCPRES", 0x3FD31),
            Presence::LocallyNegated => ("LOCNEG", 0x38230),
        }
    }
}

/// What runs a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// The file specification of an IMAGE clause, which the site maps to a program.
    Image(String),
    Routine(String),
}

/// A parameter, qualifier or keyword that was typed or is there by default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entity {
    pub label: String,
    pub presence: Presence,
    pub values: Vec<Value>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Value {
    /// For a keyword, its whole name, after any `NO`, and then any value as in `NAME=(A,B)`.
    pub text: String,
    /// Whether a plus sign, not a comma, joins it to the next.
    pub concatenated: bool,
    pub keyword: Option<Entity>,
    /// The local and positional qualifiers that follow a parameter's value.
    pub qualifiers: Vec<Entity>,
}

impl Value {
    pub(crate) fn local(&self, label: &str) -> Option<&Entity> {
        labelled(&self.qualifiers, label)
    }
}

impl Entity {
    pub fn value(&self) -> Option<&str> {
        self.values.first().map(|value| value.text.as_str())
    }

    /// The last of its values that is this keyword.
    pub(crate) fn keyword(&self, label: &str) -> Option<&Entity> {
        labelled(self.values.iter().filter_map(|value| value.keyword.as_ref()), label)
    }

    fn describe(&self) -> (String, Json) {
        let values: Vec<_> = self.values.iter().map(Value::describe).collect();
        (self.label.clone(), json!({"status": self.presence.status().0, "values": values}))
    }
}

impl Value {
    fn describe(&self) -> Json {
        let mut described = json!({"text": self.text});
        if self.concatenated {
            described["concatenated"] = true.into();
        }
        if self.keyword.is_some() {
            described["keyword"] = describe_all(&self.keyword);
        }
        if !self.qualifiers.is_empty() {
            described["qualifiers"] = describe_all(&self.qualifiers);
        }
        described
    }
}

fn describe_all<'a>(entities: impl IntoIterator<Item = &'a Entity>) -> Json {
    Map::from_iter(entities.into_iter().map(Entity::describe)).into()
}

pub(super) fn labelled<'a>(
    entities: impl IntoIterator<Item = &'a Entity>,
    label: &str,
) -> Option<&'a Entity> {
    entities.into_iter().filter(|entity| entity.label.eq_ignore_ascii_case(label)).last()
}

/// Entities are named by a path of labels, as in `CREATE.HISTORY`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    pub verb: String,
    /// The last DEFINE SYNTAX that the command switched to.
    pub syntax: Option<String>,
    pub action: Action,
    /// As typed, with the answers to any prompts.
    pub line: String,
    pub parameters: Vec<Entity>,
    pub qualifiers: Vec<Entity>,
}

impl Command {
    pub(crate) fn entity(&self, path: &str) -> Option<&Entity> {
        let mut steps = path.split('.');
        let first = labelled(self.qualifiers.iter().chain(&self.parameters), steps.next()?)?;
        steps.try_fold(first, Entity::keyword)
    }

    pub(crate) fn presence(&self, path: &str) -> Presence {
        self.entity(path).map_or(Presence::Absent, |entity| entity.presence)
    }

    /// Whether it was typed or is there by default, and is not negated.
    pub fn has(&self, path: &str) -> bool {
        self.presence(path).is_true()
    }

    pub fn typed(&self, path: &str) -> bool {
        self.presence(path) == Presence::Present
    }

    pub fn values(&self, path: &str) -> &[Value] {
        self.entity(path).map_or(&[], |entity| &entity.values)
    }

    pub fn value(&self, path: &str) -> Option<&str> {
        self.entity(path)?.value()
    }

    /// The value of a `$DATETIME`, in local time.
    pub fn time(&self, path: &str) -> Option<DateTime> {
        DateTime::strptime("%d-%b-%Y %H:%M:%S%.f", self.value(path)?).ok()
    }

    pub fn describe(&self) -> Json {
        let (kind, name) = match &self.action {
            Action::Image(name) => ("image", name),
            Action::Routine(name) => ("routine", name),
        };
        json!({
            "verb": self.verb,
            "syntax": self.syntax,
            kind: name,
            "line": self.line,
            "parameters": describe_all(&self.parameters),
            "qualifiers": describe_all(&self.qualifiers),
        })
    }
}
