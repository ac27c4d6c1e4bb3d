//! A variable's value, and the checks on it.

use goldkey_termdb::text;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value as Json;

use super::definition::Variable;
use super::text_box::{composed, is_printable, upper_case};
use super::{DataType, InputFormat, VariableStatus};

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Value {
    /// Without trailing blanks.
    Text(String),
    Integer(i64),
    Real(f64),
}

impl Value {
    pub(super) fn blank(data_type: DataType) -> Value {
        match data_type {
            DataType::Character | DataType::UpperCase => Value::Text(String::new()),
            DataType::Integer => Value::Integer(0),
            DataType::Real => Value::Real(0.0),
        }
    }

    pub(super) fn is_like(&self, other: &Value) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    pub(super) fn from_json(json: &Json) -> Option<Value> {
        let text = json.as_str().map(|text| Value::Text(text.into()));
        text.or(json.as_i64().map(Value::Integer)).or(json.as_f64().map(Value::Real))
    }

    /// JSON does not tell 2 from 2.0.
    pub(super) fn widened(self) -> Value {
        if let Value::Integer(integer) = self { Value::Real(integer as f64) } else { self }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Value, D::Error> {
        let value = Value::from_json(&Json::deserialize(from)?);
        value.ok_or_else(|| serde::de::Error::custom("a value is a string or a number"))
    }
}

/// A value that has passed its checks, and the text that shows it.
pub struct Accepted {
    pub value: Value,
    pub shown: String,
}

impl Variable {
    /// What the operator left in `length` columns. A blank passes every check but `must_enter`.
    pub(super) fn take(&self, typed: &str, length: usize) -> Result<Accepted, VariableStatus> {
        let typed = typed.trim_end_matches(' ');
        if typed.is_empty() && self.must_enter {
            return Err(VariableStatus::VariableNotEntered);
        } else if typed.is_empty() {
            return Ok(Accepted { value: Value::blank(self.data_type), shown: String::new() });
        } else if self.unknown_entry.is_some_and(|mark| typed.trim().parse() == Ok(mark)) {
            return Err(VariableStatus::UnknownUserValue);
        } else if self.must_fill && text::width(typed.trim_start_matches(' ')) < length {
            return Err(VariableStatus::VariableNotFilled);
        }
        let value = self.validate(self.input_format.read(typed, self.data_type)?, true)?;
        let shown = match &value {
            Value::Text(text) if text::width(text) > length => Err(VariableStatus::InvalidString)?,
            Value::Text(text) => text.clone(),
            _ if self.output_format.is_plain() => typed.into(),
            _ => self.output_format.write(&value, Some(length))?,
        };
        Ok(Accepted { value, shown })
    }

    /// What a program gives. Text that is too long is cut, and the flag says so.
    pub(super) fn give(
        &self,
        value: Value,
        length: usize,
    ) -> Result<(Accepted, bool), VariableStatus> {
        let Value::Text(whole) = value else {
            let shown = self.output_format.write(&value, Some(length))?;
            return Ok((Accepted { value: self.validate(value, false)?, shown }, false));
        };
        if !is_printable(&whole) {
            return Err(VariableStatus::InvalidBdpData);
        }
        let whole = composed(&whole);
        let cut = text::cut(&whole, length);
        let value = InputFormat::Character.read(cut, self.data_type)?;
        let value = if cut.is_empty() { value } else { self.validate(value, false)? };
        let shown = self.output_format.write(&value, None)?;
        Ok((Accepted { value, shown: text::cut(&shown, length).into() }, cut.len() < whole.len()))
    }

    /// An object's text, which may be written as it is typed or as a plain number.
    pub(super) fn initial(&self, text: &str, length: usize) -> Result<Accepted, VariableStatus> {
        let read = |format: InputFormat| format.read(text, self.data_type);
        if text.trim_matches(' ').is_empty() {
            return Ok(Accepted { value: Value::blank(self.data_type), shown: String::new() });
        }
        let value = read(self.input_format).or_else(|_| read(InputFormat::Character))?;
        Ok(self.give(value, length)?.0)
    }

    /// What a program gets for text that failed its checks: that text, or zero.
    pub(super) fn refused(&self, typed: &str) -> Accepted {
        let as_text = InputFormat::Character.read(typed, self.data_type).ok();
        let value = as_text.filter(|_| !self.data_type.is_numeric());
        Accepted { value: value.unwrap_or(Value::blank(self.data_type)), shown: typed.into() }
    }

    fn validate(&self, value: Value, may_abbreviate: bool) -> Result<Value, VariableStatus> {
        fn within<T: PartialOrd>(ranges: &[(T, T)], value: &T) -> bool {
            ranges.is_empty() || ranges.iter().any(|(low, high)| low <= value && value <= high)
        }
        match &value {
            Value::Integer(it) if !within(&self.integer_ranges, it) => {
                Err(VariableStatus::InvalidInteger)
            }
            Value::Real(it) if !within(&self.real_ranges, it) => Err(VariableStatus::InvalidReal),
            Value::Text(text) if !self.valid_strings.is_empty() => {
                let whole = self.valid_string(text, may_abbreviate);
                InputFormat::Character
                    .read(whole.ok_or(VariableStatus::InvalidString)?, self.data_type)
            }
            _ => Ok(value),
        }
    }

    /// One that matches whole wins over any that it begins.
    fn valid_string(&self, text: &str, may_abbreviate: bool) -> Option<&str> {
        let folds = self.compare_in_upper_case || self.data_type == DataType::UpperCase;
        let fold = |text: &str| if folds { upper_case(text) } else { text.into() };
        let (folded, all) = (fold(text), self.valid_strings.iter());
        let begun = Vec::from_iter(all.filter(|valid| fold(valid).starts_with(&folded)));
        let exact = begun.iter().find(|valid| **valid == text);
        let whole = exact.or_else(|| begun.iter().find(|valid| fold(valid) == folded));
        let abbreviates = may_abbreviate && self.compare_to_unique_substring && begun.len() == 1;
        whole.or(begun.first().filter(|_| abbreviates)).map(|valid| valid.as_str())
    }
}
