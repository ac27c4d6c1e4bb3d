//! Where GOTO may lead: to a step of the same block or, within a block's conditional clause, of
//! the same branch.

use std::collections::BTreeMap;

use crate::acms::syntax::task::{Step, StepKind, Target, Work};

/// The steps of one block or branch, by their places in it.
#[derive(Default)]
pub struct Siblings<'a> {
    count: usize,
    labels: BTreeMap<&'a str, usize>,
    exchanges: Vec<usize>,
    processings: Vec<usize>,
}

impl<'a> Siblings<'a> {
    pub fn of(steps: &'a [Step]) -> Siblings<'a> {
        let mut siblings = Siblings { count: steps.len(), ..Siblings::default() };
        for (place, step) in steps.iter().enumerate() {
            siblings.labels.extend(step.label.as_ref().map(|label| (&*label.text, place)));
            match step.work {
                Work::Exchange(_) => siblings.exchanges.push(place),
                Work::Processing(_) => siblings.processings.push(place),
                Work::Block(..) => {}
            }
        }
        siblings
    }

    pub fn labels(&self) -> impl Iterator<Item = &'a str> {
        self.labels.keys().copied()
    }

    /// After the last step, NEXT STEP is the place past the end.
    pub fn find(&self, from: usize, target: &Target) -> Option<usize> {
        let of_kind =
            |kind| if kind == StepKind::Exchange { &self.exchanges } else { &self.processings };
        match target {
            Target::Label(label) => self.labels.get(&*label.text).copied(),
            Target::Next(StepKind::Any) => Some(from + 1).filter(|next| *next <= self.count),
            Target::Previous(StepKind::Any) => from.checked_sub(1),
            Target::Next(kind) => {
                let places = of_kind(*kind);
                places.get(places.partition_point(|place| *place <= from)).copied()
            }
            Target::Previous(kind) => {
                let places = of_kind(*kind);
                places[..places.partition_point(|place| *place < from)].last().copied()
            }
        }
    }
}

impl Step {
    /// The lists of steps directly within it, in the order written.
    pub fn lists(&self) -> Vec<&[Step]> {
        let Work::Block(conditional, rest) = &self.work else { return Vec::new() };
        let branches = conditional.iter().flat_map(|conditional| conditional.branches());
        branches.chain([rest]).map(Vec::as_slice).collect()
    }

    /// It and every step within it, in the order written.
    pub fn all(&self) -> Vec<&Step> {
        let (mut all, mut waiting) = (Vec::new(), vec![self]);
        while let Some(step) = waiting.pop() {
            all.push(step);
            waiting.extend(step.lists().into_iter().flatten().rev());
        }
        all
    }
}
