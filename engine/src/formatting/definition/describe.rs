//! A definition as JSON, for the procedures that get attributes and for `goldkey inspect`.

use serde_json::{Value as Json, json};

use super::{Definition, Object, Table};
use crate::formatting::{NameKind, ObjectKind};

impl Object {
    pub fn describe(&self) -> Json {
        let Object { kind, x, y, width, height, name, occurrence, display, .. } = self;
        let mut json = json!({
            "kind": kind, "x": x, "y": y, "name": name, "occurrence": occurrence, "display": display,
        });
        let is_line = *kind == ObjectKind::Line;
        for (member, value, applies) in [
            ("x_increment", json!(width - 1), is_line),
            ("y_increment", json!(height - 1), is_line),
            ("width", json!(width), !is_line),
            ("height", json!(height), *kind == ObjectKind::Box || kind.is_text_box()),
            ("wrap", json!(self.wrap), kind.is_text_box()),
            ("text", json!(self.text), !kind.is_graphic()),
        ] {
            if applies {
                json[member] = value;
            }
        }
        json
    }
}

impl Table {
    pub fn describe(&self) -> Json {
        let Table { name, variables, stored, .. } = self;
        json!({"name": name, "variables": variables, "stored": stored, "visible": self.visible()})
    }
}

impl Definition {
    pub fn describe_heading(&self) -> Json {
        let mut json = json!(self.heading);
        json["number_objects"] = self.own_objects().count().into();
        json["number_tables"] = self.tables.len().into();
        json["number_variables"] = self.variables.len().into();
        json
    }

    /// Its length is its object's size, unless it has its own.
    pub fn describe_variable(&self, at: usize) -> Json {
        let variable = &self.variables[at];
        let mut json = json!(variable);
        let is_first =
            |it: &&Object| it.kind.is_variable() && it.occurrence == 1 && it.name == variable.name;
        if variable.length.is_none() {
            let first = self.objects.iter().find(is_first);
            json["length"] = first.map(|it| u32::from(it.width) * u32::from(it.height)).into();
        }
        json
    }

    pub fn describe_names(&self, kinds: Option<&[NameKind]>) -> Json {
        let variables = self.variables.iter().map(|it| (&it.name, NameKind::Variable));
        let tables = self.tables.iter().map(|it| (&it.name, NameKind::Table));
        let mut seen = std::collections::HashSet::new();
        let objects = self.own_objects().filter(|it| !it.name.is_empty() && seen.insert(&it.name));
        let all = variables.chain(tables).chain(objects.map(|it| (&it.name, NameKind::Object)));
        let wanted = all.filter(|(_, kind)| kinds.is_none_or(|kinds| kinds.contains(kind)));
        wanted.map(|(name, kind)| json!({"name": name, "kind": kind})).collect()
    }

    pub fn describe(&self) -> Json {
        let mut json = json!(self.heading);
        json["variables"] =
            (0..self.variables.len()).map(|at| self.describe_variable(at)).collect();
        json["tables"] = self.tables.iter().map(Table::describe).collect();
        json["objects"] = self.objects.iter().map(Object::describe).collect();
        json["record"] = self.describe_record();
        json
    }
}
