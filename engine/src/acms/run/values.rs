//! Reading, comparing and moving what is in workspaces (section 3.10.7).

use std::cmp::Ordering;
use std::iter::repeat;

use unicode_normalization::UnicodeNormalization;

use super::state::Frame;
use crate::acms::model::{Choice, Comparison, Operand, Place, Task, Test, WorkspaceId, system};
use crate::message::Condition;
use crate::record::{ConversionError, DataType, RecordData, Slot, Value};

impl Frame {
    /// The branch to take, if any is.
    pub fn choose<T>(&self, choice: &Choice<T>) -> Option<usize> {
        match choice {
            Choice::Always(_) => Some(0),
            Choice::First(branches) => branches.iter().position(|(test, _)| self.holds(test)),
            Choice::While(test, _) => self.holds(test).then_some(0),
        }
    }

    fn holds(&self, test: &Test) -> bool {
        match test {
            Test::True => true,
            Test::Not(test) => !self.holds(test),
            Test::And(tests) => tests.iter().all(|test| self.holds(test)),
            Test::Or(tests) => tests.iter().any(|test| self.holds(test)),
            Test::Compare { left, comparison, exact_case, right } => {
                let order = self.compare(left, right, *exact_case);
                match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::NotEqual => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::LessOrEqual => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::GreaterOrEqual => order.is_ge(),
                }
            }
        }
    }

    fn compare(&self, left: &Operand, right: &Operand, exact_case: bool) -> Ordering {
        if let (Operand::Field(left), Operand::Field(right)) = (left, right)
            && left.slot.data_type == DataType::Unspecified
        {
            let [left, right] = [left, right].map(|place| self.bytes(place));
            let length = left.len().max(right.len());
            return padded(left.iter(), &0, length).cmp(padded(right.iter(), &0, length));
        }
        match (self.value(left), self.value(right)) {
            (Ok(Value::Text(left)), Ok(Value::Text(right))) => {
                let length = left.chars().count().max(right.chars().count());
                let [left, right] = [&left, &right]
                    .map(|text| padded(text.chars(), ' ', length).map(|c| rank(c, exact_case)));
                left.cmp(right)
            }
            (Ok(Value::Number(left)), Ok(Value::Number(right))) => left.cmp(&right),
            // What cannot be read, such as a varying string with a bad count, equals nothing.
            _ => Ordering::Less,
        }
    }

    fn bytes(&self, place: &Place) -> &[u8] {
        &self.workspaces[place.workspace].bytes()[place.slot.offset..][..place.slot.size]
    }

    fn value(&self, operand: &Operand) -> Result<Value, ConversionError> {
        match operand {
            Operand::Field(place) => self.workspaces[place.workspace].read(&place.slot),
            Operand::Text(text) => Ok(Value::Text(text.clone())),
            Operand::Number(number) => Ok(Value::Number((*number).into())),
        }
    }

    /// Of a longword, signed or not.
    pub fn number(&self, operand: &Operand) -> i32 {
        match operand {
            Operand::Number(number) => *number,
            Operand::Field(place) => self.bytes(place).try_into().map_or(0, i32::from_le_bytes),
            Operand::Text(_) => 0,
        }
    }

    pub fn condition(&self, operand: &Operand) -> Condition {
        Condition::new(self.number(operand).cast_unsigned())
    }

    pub fn text(&self, operand: &Operand) -> String {
        match self.value(operand) {
            Ok(Value::Text(text)) => text,
            _ => String::new(),
        }
    }

    /// The whole of a workspace, as text.
    pub fn whole(&self, workspace: WorkspaceId) -> Place {
        let size = self.workspaces[workspace].bytes().len();
        Place { workspace, slot: Slot { offset: 0, size, data_type: DataType::Text, scale: 0 } }
    }

    pub fn set_number(&mut self, to: Place, number: i32) {
        self.workspaces[to.workspace].overlay(to.slot.offset, &number.to_le_bytes());
    }

    /// Text is cut or padded to fit.
    pub fn set_text(&mut self, to: Place, text: &str) -> Result<(), ConversionError> {
        let (data_type, room) = match to.slot.data_type {
            DataType::VaryingText => (DataType::VaryingText, to.slot.size.saturating_sub(2)),
            DataType::Text | DataType::Unspecified => (DataType::Text, to.slot.size),
            other => (other, usize::MAX),
        };
        let fitted = Value::Text(text.nfc().take(room).collect());
        self.workspaces[to.workspace].write(&Slot { data_type, ..to.slot }, &fitted)
    }

    /// For a place that is known to hold text, and so takes any.
    pub fn put(&mut self, to: Place, text: &str) {
        let _ = self.set_text(to, text);
    }

    pub fn assign(&mut self, from: &Operand, to: Place) -> Result<(), ConversionError> {
        let kind = |slot: Slot| (slot.data_type, slot.size, slot.scale);
        let is_raw = |slot: Slot| slot.data_type == DataType::Unspecified;
        match from {
            Operand::Field(from)
                if kind(from.slot) == kind(to.slot) || is_raw(from.slot) || is_raw(to.slot) =>
            {
                let (start, size) = (from.slot.offset, from.slot.size.min(to.slot.size));
                let piece = self.workspaces[from.workspace].piece(start..start + size);
                let pad = if is_raw(from.slot) && is_raw(to.slot) { 0 } else { b' ' };
                let target = &mut self.workspaces[to.workspace];
                target.set_secret(to.slot.span(), false);
                target.overlay(to.slot.offset + size, &vec![pad; to.slot.size - size]);
                target.splice(to.slot.offset, &piece);
            }
            _ => {
                match self.value(from)? {
                    Value::Text(text) => self.set_text(to, &text)?,
                    value => self.workspaces[to.workspace].write(&to.slot, &value)?,
                }
                let is_secret = matches!(from, Operand::Field(Place { workspace, slot })
                    if !self.workspaces[*workspace].secrets_in(slot.span()).is_empty());
                self.workspaces[to.workspace].set_secret(to.slot.span(), is_secret);
            }
        }
        if to == system::STATUS {
            self.set_status(self.condition(&Operand::Field(to)));
        }
        Ok(())
    }

    pub fn set_status(&mut self, status: Condition) {
        self.set_number(system::STATUS, status.value().cast_signed());
        // The status type is the byte after the severity.
        let letters = [status.letter() as u8, if status.is_success() { b'G' } else { b'B' }];
        self.workspaces[system::PROCESSING_STATUS].overlay(system::SEVERITY.slot.offset, &letters);
    }

    pub fn copies(&self, using: &[WorkspaceId]) -> Vec<RecordData> {
        using.iter().map(|id| self.workspaces[*id].clone()).collect()
    }

    /// Marks whatever a procedure has copied from a hidden field into the `copies` it was lent.
    pub fn find_secrets(&self, task: &Task, using: &[WorkspaceId], copies: &mut [RecordData]) {
        let values = Vec::from_iter(self.workspaces.iter().flat_map(RecordData::secret_values));
        for (id, copy) in using.iter().zip(copies).filter(|_| !values.is_empty()) {
            copy.find_secrets(&task.workspaces[*id].record, &self.workspaces[*id], &values);
        }
    }

    /// Takes back what [`Frame::copies`] lent. Of two copies of one workspace, a changed one wins.
    pub fn take_back(&mut self, using: &[WorkspaceId], copies: Vec<RecordData>) {
        let is_changed = |(id, copy): &(&WorkspaceId, RecordData)| {
            let own = &self.workspaces[**id];
            own.bytes().len() == copy.bytes().len() && !own.holds_same(copy)
        };
        for (id, copy) in Vec::from_iter(using.iter().zip(copies).filter(is_changed)) {
            self.workspaces[*id].splice(0, &copy);
        }
    }
}

fn padded<T: Clone>(
    items: impl Iterator<Item = T>,
    pad: T,
    length: usize,
) -> impl Iterator<Item = T> {
    items.chain(repeat(pad)).take(length)
}

/// A character's place in the multinational sequence: punctuation, digits, and then each letter
/// with its accented forms, lower case before upper.
fn rank(c: char, exact_case: bool) -> (u8, char, char, bool) {
    let folded = c.to_lowercase().next().unwrap_or(c);
    let base = if folded.is_ascii() { folded } else { folded.nfd().next().unwrap_or(folded) };
    let class = if c.is_alphabetic() { 2 } else { u8::from(c.is_ascii_digit()) };
    (class, base, folded, exact_case && c != folded)
}
