//! Finds the workspace field that a parameter or a column names.

use goldkey_engine::source::closest;
use serde_json::Value;

/// A value's place: its workspace, and a JSON pointer within that.
#[derive(Clone)]
pub struct Place(usize, String);

struct Entry {
    /// From the workspace's name down, with a dot before each step.
    path: String,
    place: Place,
}

pub struct Fields<'a> {
    workspaces: &'a mut [Value],
    /// The workspaces' fields, and then those of each array element that is in hand.
    scopes: Vec<Vec<Entry>>,
}

/// An array's element, and the array's path.
#[derive(Clone)]
pub struct Element(String, Place);

impl<'a> Fields<'a> {
    pub fn new(names: &[String], workspaces: &'a mut [Value]) -> Fields<'a> {
        let mut all = Vec::new();
        for (at, (name, value)) in names.iter().zip(&*workspaces).enumerate() {
            list(value, format!(".{name}"), Place(at, String::new()), &mut all);
        }
        Fields { workspaces, scopes: vec![all] }
    }

    pub fn get(&self, name: &str) -> Result<&Value, String> {
        match self.at(&self.find(name)?.place) {
            Value::Array(_) => Err(format!("{name} is an array; use FOR EACH")),
            value => Ok(value),
        }
    }

    /// A column with no name, such as that of `SELECT 1`, goes nowhere.
    pub fn set(&mut self, columns: &[String], row: Vec<Value>) -> Result<(), String> {
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || "_$.".contains(c))
        };
        for (name, value) in columns.iter().zip(row).filter(|(name, _)| is_name(name)) {
            let place = self.find(name)?.place.clone();
            self.put(&place, value);
        }
        Ok(())
    }

    pub fn elements(&self, name: &str) -> Result<Vec<Element>, String> {
        let Entry { path, place } = self.find(name)?;
        let count = self.at(place).as_array().ok_or(format!("{name} is not an array"))?.len();
        let element = |at| Element(path.clone(), Place(place.0, format!("{}/{at}", place.1)));
        Ok((0..count).map(element).collect())
    }

    /// Those that are not all blanks and zeros.
    pub fn filled(&self, name: &str) -> Result<Vec<Element>, String> {
        let mut elements = self.elements(name)?;
        elements.retain(|Element(_, place)| !is_empty(self.at(place)));
        Ok(elements)
    }

    /// Empties the element, and gives it the row if there is one.
    pub fn fill(
        &mut self,
        element: Element,
        columns: &[String],
        row: Option<Vec<Value>>,
    ) -> Result<(), String> {
        if let Some(value) = self.workspaces[element.1.0].pointer_mut(&element.1.1) {
            empty(value);
        }
        self.enter(element);
        let set = row.map_or(Ok(()), |row| self.set(columns, row));
        self.leave();
        set
    }

    /// Until [`Fields::leave`], its fields hide others of the same name.
    pub fn enter(&mut self, Element(path, place): Element) {
        let mut entries = Vec::new();
        list(self.at(&place), path, place, &mut entries);
        self.scopes.push(entries);
    }

    pub fn leave(&mut self) {
        self.scopes.pop();
    }

    fn at(&self, Place(workspace, pointer): &Place) -> &Value {
        self.workspaces[*workspace].pointer(pointer).unwrap_or(&Value::Null)
    }

    fn put(&mut self, Place(workspace, pointer): &Place, value: Value) {
        if let Some(field) = self.workspaces[*workspace].pointer_mut(pointer) {
            *field = value;
        }
    }

    fn find(&self, name: &str) -> Result<&Entry, String> {
        let name = name.to_uppercase();
        // As in a task, any of the groups above a field may be left out.
        let is_it = |entry: &&Entry| {
            let (mut steps, mut wanted) = (entry.path.rsplit('.'), name.rsplit('.'));
            steps.next() == wanted.next() && wanted.all(|group| steps.any(|step| step == group))
        };
        for scope in self.scopes.iter().rev() {
            let mut found = scope.iter().filter(is_it);
            match (found.next(), found.next()) {
                (Some(one), None) => return Ok(one),
                (Some(one), Some(other)) => {
                    let (one, other) = (&one.path[1..], &other.path[1..]);
                    return Err(format!("{name} could be {one} or {other}; say which"));
                }
                (None, _) => {}
            }
        }
        let known = self.scopes.iter().flatten().filter_map(|it| it.path.rsplit('.').next());
        let likely = closest(&name, known).map(|it| format!("; did you mean {it}?"));
        Err(format!("its workspaces have no field {name}{}", likely.unwrap_or_default()))
    }
}

fn list(value: &Value, path: String, place: Place, entries: &mut Vec<Entry>) {
    let Value::Object(members) = value else { return entries.push(Entry { path, place }) };
    for (key, member) in members {
        list(
            member,
            format!("{path}.{key}"),
            Place(place.0, format!("{}/{key}", place.1)),
            entries,
        );
    }
}

fn is_empty(value: &Value) -> bool {
    match value {
        Value::String(text) => text.is_empty(),
        Value::Number(number) => number.as_f64() == Some(0.0),
        Value::Array(elements) => elements.iter().all(is_empty),
        Value::Object(members) => members.values().all(is_empty),
        Value::Null | Value::Bool(_) => true,
    }
}

fn empty(value: &mut Value) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(empty),
        Value::Object(members) => members.values_mut().for_each(empty),
        _ => *value = Value::Null,
    }
}
