//! Tables: variables that repeat together.

use std::collections::HashSet;

use super::{Definition, MOST_ITEMS, name, occurrence, room_for, set};
use crate::formatting::{Outcome, Status, TableAttributes};

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub name: String,
    pub variables: Vec<String>,
    pub stored: u16,
    /// `None` is all that are stored.
    visible: Option<u16>,
}

impl Table {
    pub fn visible(&self) -> u16 {
        self.visible.unwrap_or(self.stored)
    }

    fn change(&mut self, given: TableAttributes) -> Outcome {
        set(
            &mut self.name,
            given.new_name.map(|it| name(&it, Status::InvalidTableName)).transpose()?,
        );
        set(&mut self.stored, given.stored.map(occurrence).transpose()?);
        self.visible = given.visible.map(occurrence).transpose()?.or(self.visible);
        Status::InvalidOccurrence.unless(self.visible() <= self.stored, || {
            format!(
                "table {} shows {} occurrences but stores {}",
                self.name,
                self.visible(),
                self.stored
            )
        })?;
        for variable in given.delete_variables {
            let name = name(&variable, Status::InvalidVariableName)?;
            let at = self.variables.iter().position(|it| *it == name);
            let why = format!("table {} has no variable {name}", self.name);
            self.variables.remove(at.ok_or(Status::UnknownVariableName.because(why))?);
        }
        for variable in given.add_variables {
            self.variables.push(name(&variable, Status::InvalidVariableName)?);
        }
        room_for(self.variables.len(), MOST_ITEMS, "variables in a table")
    }
}

impl Definition {
    pub fn find_table(&self, given: &str) -> Outcome<usize> {
        let name = name(given, Status::InvalidTableName)?;
        let at = self.tables.iter().position(|it| it.name == name);
        at.ok_or_else(|| Status::UnknownTableName.because(format!("there is no table {name}")))
    }

    pub fn create_table(&mut self, given: &str, attributes: TableAttributes) -> Outcome {
        let name = name(given, Status::InvalidTableName)?;
        let mut table = Table { name, variables: Vec::new(), stored: 1, visible: None };
        table.change(attributes)?;
        self.ensure_unused(&table.name)?;
        self.ensure_unshared(&table, None)?;
        room_for(self.tables.len() + 1, MOST_ITEMS, "tables")?;
        self.tables.push(table);
        Ok(())
    }

    pub fn change_table(&mut self, given: &str, attributes: TableAttributes) -> Outcome {
        let at = self.find_table(given)?;
        let mut table = self.tables[at].clone();
        table.change(attributes)?;
        if table.name != self.tables[at].name {
            self.ensure_unused(&table.name)?;
        }
        self.ensure_unshared(&table, Some(at))?;
        self.tables[at] = table;
        Ok(())
    }

    fn ensure_unshared(&self, table: &Table, replaces: Option<usize>) -> Outcome {
        let mut own = HashSet::new();
        let repeated = table.variables.iter().find(|name| !own.insert(*name));
        let others = self.tables.iter().enumerate().filter(|(at, _)| Some(*at) != replaces);
        let mut others = others.flat_map(|(_, other)| &other.variables);
        match repeated.or_else(|| others.find(|name| own.contains(name))) {
            Some(name) => {
                Err(Status::InvalidTableAttribute.because(format!("{name} is already in a table")))
            }
            None => Ok(()),
        }
    }
}
