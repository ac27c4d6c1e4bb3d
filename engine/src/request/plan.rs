//! Evaluates the control fields, and gathers what one call will do (TDMS Reference Manual, 7).

use std::collections::HashSet;

use super::{Bindings, Control, FieldChange, Instruction, Output, Request};
use crate::record::{RecordData, Value};
use crate::status::Failure;

/// Of two instructions that conflict, the greater prevails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence {
    /// How many conditions it stands in.
    depth: usize,
    /// Whether it names its field, where another says %ALL.
    named: bool,
}

pub struct Step<'a> {
    pub instruction: &'a Instruction,
    pub bindings: Bindings,
    pub precedence: Precedence,
}

/// The steps in an order in which a later one rightly overrides an earlier: by precedence, and
/// then a new value or attribute over a default.
pub fn plan<'a>(request: &'a Request, records: &[RecordData]) -> Result<Vec<Step<'a>>, Failure> {
    plan_noting(request, records, None)
}

/// Also says in `notes` which case each control field selects.
pub fn plan_noting<'a>(
    request: &'a Request,
    records: &[RecordData],
    notes: Option<&mut Vec<String>>,
) -> Result<Vec<Step<'a>>, Failure> {
    let mut planner = Planner { records, notes, steps: Vec::new() };
    planner.block(&request.body, [0, 0], 0)?;
    let mut steps = planner.steps;
    steps.sort_by_key(|step| {
        let restores = matches!(
            step.instruction,
            Instruction::Change { change: FieldChange::Default(_) | FieldChange::Reset(_), .. }
        );
        (step.precedence, !restores)
    });

    // A change to a whole list may be selected once for each of its lines. The last will do.
    let mut seen = HashSet::new();
    steps.reverse();
    steps.retain(|step| match step.instruction {
        Instruction::Change { change, field, entries: None, .. } => seen.insert((change, field)),
        _ => true,
    });
    steps.reverse();
    Ok(steps)
}

struct Planner<'a, 'r> {
    records: &'r [RecordData],
    notes: Option<&'r mut Vec<String>>,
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
            let named = match instruction {
                Instruction::Control(control) => {
                    self.control(control, bindings, depth + 1)?;
                    continue;
                }
                Instruction::Change { by_all, .. }
                | Instruction::Output(Output { by_all, .. })
                | Instruction::Input { by_all, .. }
                | Instruction::Return { by_all, .. } => !by_all,
                _ => true,
            };
            self.steps.push(Step {
                instruction,
                bindings,
                precedence: Precedence { depth, named },
            });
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
            if let Some(notes) = &mut self.notes {
                let case = control.cases.iter().find(|(case, _)| *case == value);
                let case = case.map_or("NOMATCH".into(), |(case, _)| format!("{case:?}"));
                notes.push(format!("CONTROL FIELD {} selects {case}", field.name));
            }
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
