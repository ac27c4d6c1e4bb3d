//! Fields, values and conditions (section 3.10).

use super::WorkspaceId;
use crate::record::Slot;

/// One element of a workspace. A structure or whole workspace is a slot of its bytes:
/// `Unspecified` compares them one by one, and `Text` by the collating sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub workspace: WorkspaceId,
    pub slot: Slot,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Field(Place),
    Text(String),
    /// A literal, or a global symbol's value.
    Number(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub enum Test {
    /// ELSE and NOMATCH.
    True,
    /// A CONTROL FIELD's value is an `Equal` without `exact_case`.
    Compare {
        left: Operand,
        comparison: Comparison,
        exact_case: bool,
        right: Operand,
    },
    Not(Box<Test>),
    And(Vec<Test>),
    Or(Vec<Test>),
}

/// Work or action, with its conditional clause if it has one.
#[derive(Clone, Debug)]
pub enum Choice<T> {
    Always(T),
    /// CONTROL FIELD, IF THEN ELSE and SELECT FIRST: the first that holds, if any does.
    First(Vec<(Test, T)>),
    /// Never in an action or handler.
    While(Test, T),
}

impl<T> Choice<T> {
    pub fn branch(&self, number: usize) -> Option<&T> {
        match self {
            Choice::Always(only) | Choice::While(_, only) => Some(only).filter(|_| number == 0),
            Choice::First(branches) => branches.get(number).map(|(_, branch)| branch),
        }
    }

    pub(crate) fn branches(&self) -> impl Iterator<Item = &T> {
        (0..).map_while(|number| self.branch(number))
    }
}

impl<T: Default> Default for Choice<T> {
    fn default() -> Choice<T> {
        Choice::Always(T::default())
    }
}
