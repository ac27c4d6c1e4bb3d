//! Evaluates the control fields, and gathers what one call will do (TDMS Reference Manual, 7).

use super::{Bindings, Control, FieldChange, Instruction, Request};
use crate::record::{RecordData, Value};
use crate::status::Failure;

pub struct Step<'a> {
    pub instruction: &'a Instruction,
    pub bindings: Bindings,
    /// How many conditions it stands in.
    pub depth: usize,
}

/// The steps in an order in which a later one rightly overrides an earlier: inner over outer, and
/// at one level a named field over %ALL, and a new value or attribute over a default.
pub fn plan<'a>(request: &'a Request, records: &[RecordData]) -> Result<Vec<Step<'a>>, Failure> {
    let mut planner = Planner { records, steps: Vec::new() };
    planner.block(&request.body, [0, 0], 0)?;
    planner.steps.sort_by_key(|step| {
        let rank = match step.instruction {
            Instruction::Change {
                change: FieldChange::Default(_) | FieldChange::Reset(_), ..
            } => 0,
            Instruction::Change { by_all: true, .. } => 1,
            Instruction::Output(output) if output.by_all => 1,
            _ => 2,
        };
        (step.depth, rank)
    });
    Ok(planner.steps)
}

struct Planner<'a, 'r> {
    records: &'r [RecordData],
    steps: Vec<Step<'a>>,
}

impl<'a> Planner<'a, '_> {
    fn block(
        &mut self,
        body: &'a [Instruction],
        bindings: Bindings,
        depth: usize,
    ) -> Result<(), Failure> {
        for instruction in body {
            match instruction {
                Instruction::Control(control) => self.control(control, bindings, depth + 1)?,
                _ => self.steps.push(Step { instruction, bindings, depth }),
            }
        }
        Ok(())
    }

    fn control(
        &mut self,
        control: &'a Control,
        outer: Bindings,
        depth: usize,
    ) -> Result<(), Failure> {
        let Control { field, ranges, .. } = control;
        for (n, slot) in field.slots(outer).enumerate() {
            let mut bindings = outer;
            for (axis, step) in field.elements.steps(n) {
                if let Some((_, name)) = ranges.iter().find(|(ranged, _)| *ranged == axis) {
                    bindings[*name as usize] = field.elements.axes[axis].index(step, outer);
                }
            }
            let value = match self.records[field.record].read(&slot) {
                Ok(Value::Text(text)) => text.trim_end_matches(' ').to_uppercase(),
                Ok(_) => String::new(),
                Err(error) => return Err(Failure::Conversion { field: field.name.clone(), error }),
            };
            let mut matched = false;
            for (_, body) in control.cases.iter().filter(|(case, _)| *case == value) {
                matched = true;
                self.block(body, bindings, depth)?;
            }
            self.block(
                if matched { &control.any_match } else { &control.no_match },
                bindings,
                depth,
            )?;
        }
        Ok(())
    }
}
