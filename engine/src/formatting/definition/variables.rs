//! Variables: a value's type, formats and rules.

use std::collections::HashSet;
use std::fmt::Debug;

use serde::Serialize;

use super::{Definition, LONGEST_TEXT, MOST_ITEMS, name, one_line, response, room_for, set};
use crate::formatting::text_box::composed;
use crate::formatting::{
    DataType, Display, InputFormat, IoMode, Outcome, OutputFormat, Response, Status,
    VariableAttributes,
};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Variable {
    pub name: String,
    #[serde(rename = "type")]
    pub data_type: DataType,
    pub io_mode: IoMode,
    pub input_format: InputFormat,
    pub output_format: OutputFormat,
    /// `None` is its object's size.
    pub length: Option<u16>,
    pub error: Response,
    pub error_display: Display,
    pub help: Response,
    pub must_enter: bool,
    pub must_fill: bool,
    pub unknown_entry: Option<char>,
    pub compare_in_upper_case: bool,
    pub compare_to_unique_substring: bool,
    /// Both in ascending order.
    pub integer_ranges: Vec<(i64, i64)>,
    pub real_ranges: Vec<(f64, f64)>,
    pub valid_strings: Vec<String>,
}

impl Variable {
    pub fn new(name: String) -> Variable {
        Variable {
            name,
            data_type: DataType::Character,
            io_mode: IoMode::InputOutput,
            input_format: InputFormat::default(),
            output_format: OutputFormat::default(),
            length: None,
            error: Response::None,
            error_display: Display::INVERSE,
            help: Response::None,
            must_enter: false,
            must_fill: false,
            unknown_entry: None,
            compare_in_upper_case: false,
            compare_to_unique_substring: false,
            integer_ranges: Vec::new(),
            real_ranges: Vec::new(),
            valid_strings: Vec::new(),
        }
    }

    pub fn takes_input(&self) -> bool {
        matches!(self.io_mode, IoMode::InputOutput | IoMode::Input)
    }

    fn change(&mut self, given: VariableAttributes) -> Outcome {
        let answer = |given: Option<Response>, bad| given.map(|it| response(it, bad)).transpose();
        let new_name = given.new_name.map(|it| name(&it, Status::InvalidVariableName));
        set(&mut self.name, new_name.transpose()?);
        set(&mut self.data_type, given.data_type);
        set(&mut self.io_mode, given.io_mode);
        set(&mut self.input_format, given.input_format);
        set(&mut self.output_format, given.output_format);
        Status::InvalidVariableLength
            .unless(given.length != Some(0), || "a variable's length is at least 1".into())?;
        self.length = given.length.or(self.length);
        set(&mut self.error, answer(given.error, Status::InvalidErrorFormName)?);
        set(&mut self.error_display, given.error_display);
        set(&mut self.help, answer(given.help, Status::InvalidHelpFormName)?);
        set(&mut self.must_enter, given.must_enter);
        set(&mut self.must_fill, given.must_fill);
        if let Some(mark) = given.unknown_entry {
            self.unknown_entry = one_line(&mark, 1, Status::BadDataValue)?.chars().next();
        }
        set(&mut self.compare_in_upper_case, given.compare_in_upper_case);
        set(&mut self.compare_to_unique_substring, given.compare_to_unique_substring);

        let statuses = [Status::UnknownIntegerRange, Status::InvalidIntegerRange];
        let (delete, add) = (given.delete_integer_ranges, given.add_integer_ranges);
        change_ranges(&mut self.integer_ranges, &delete, add, statuses)?;
        let statuses = [Status::UnknownRealRange, Status::InvalidRealRange];
        let (delete, add) = (given.delete_real_ranges, given.add_real_ranges);
        change_ranges(&mut self.real_ranges, &delete, add, statuses)?;
        self.change_strings(&given.delete_valid_strings, &given.add_valid_strings)
    }

    fn change_strings(&mut self, delete: &[String], add: &[String]) -> Outcome {
        let mut known: HashSet<String> = self.valid_strings.iter().cloned().collect();
        for text in delete {
            let was_known = known.remove(&composed(text));
            Status::UnknownValidString
                .unless(was_known, || format!("{text:?} is not a valid string"))?;
        }
        self.valid_strings.retain(|text| known.contains(text));
        for text in add {
            let text = one_line(text, LONGEST_TEXT, Status::BadDataValue)?;
            let is_new = known.insert(text.clone());
            Status::ValidStringExists
                .unless(is_new, || format!("{text:?} is already a valid string"))?;
            self.valid_strings.push(text);
        }
        room_for(self.valid_strings.len(), MOST_ITEMS, "valid strings")
    }
}

fn change_ranges<T: PartialOrd + Debug>(
    ranges: &mut Vec<(T, T)>,
    delete: &[(T, T)],
    add: Vec<(T, T)>,
    [unknown, invalid]: [Status; 2],
) -> Outcome {
    for range in delete {
        let at = ranges.partition_point(|known| known.0 < range.0);
        unknown.unless(ranges.get(at) == Some(range), || format!("there is no range {range:?}"))?;
        ranges.remove(at);
    }
    room_for(ranges.len() + add.len(), MOST_ITEMS, "ranges")?;
    for range in add {
        invalid
            .unless(range.0 <= range.1, || format!("the range {range:?} ends before it begins"))?;
        let at = ranges.partition_point(|known| known.1 < range.0);
        if let Some(other) = ranges.get(at).filter(|next| next.0 <= range.1) {
            return Err(
                Status::RangeOverlap.because(format!("the range {range:?} overlaps {other:?}"))
            );
        }
        ranges.insert(at, range);
    }
    Ok(())
}

impl Definition {
    pub fn find_variable(&self, given: &str) -> Outcome<usize> {
        let name = name(given, Status::InvalidVariableName)?;
        let at = self.variables.iter().position(|it| it.name == name);
        at.ok_or_else(|| {
            Status::UnknownVariableName.because(format!("there is no variable {name}"))
        })
    }

    pub fn create_variable(&mut self, given: &str, attributes: VariableAttributes) -> Outcome {
        let mut variable = Variable::new(name(given, Status::InvalidVariableName)?);
        variable.change(attributes)?;
        self.ensure_unused(&variable.name)?;
        room_for(self.variables.len() + 1, MOST_ITEMS, "variables")?;
        self.variables.push(variable);
        Ok(())
    }

    /// Its objects and its table keep the old name, as they do when it is deleted.
    pub fn change_variable(&mut self, given: &str, attributes: VariableAttributes) -> Outcome {
        let at = self.find_variable(given)?;
        let mut variable = self.variables[at].clone();
        variable.change(attributes)?;
        if variable.name != self.variables[at].name {
            self.ensure_unused(&variable.name)?;
        }
        self.variables[at] = variable;
        Ok(())
    }

    /// Variables and tables share their names, since both are in the record.
    pub(super) fn ensure_unused(&self, name: &str) -> Outcome {
        let is_new = self.variables.iter().all(|it| it.name != name);
        Status::VariableNameExists.unless(is_new, || format!("variable {name} already exists"))?;
        let is_new = self.tables.iter().all(|it| it.name != name);
        Status::TableNameExists.unless(is_new, || format!("table {name} already exists"))
    }
}
