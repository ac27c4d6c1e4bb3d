//! Which elements of an array an instruction means.

use std::ops::RangeInclusive;

use super::fault;
use super::syntax::{Dependent, Reference, Subscript};
use crate::message::system::rdu;
use crate::record::Slot;
use crate::source::Diagnostic;

/// The values of %LINE and %ENTRY, from 0.
pub type Bindings = [usize; 2];

/// The values that %LINE and %ENTRY can take, from 1, where they are active.
pub type ActiveRanges = [Option<RangeInclusive<usize>>; 2];

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub follows: Option<Dependent>,
    /// The first index, from 0; or what is added to the dependent name.
    pub start: isize,
    pub count: usize,
    pub stride: usize,
}

/// A block of a many-dimensional array, as offsets from the array's start.
#[derive(Clone, Debug, Default)]
pub struct Elements {
    pub axes: Vec<Axis>,
}

/// Entries of a form field. An entry's number is `line * entries on a line + entry`.
#[derive(Clone, Debug)]
pub struct FieldRef {
    pub field: usize,
    pub elements: Elements,
}

#[derive(Clone, Debug)]
pub struct RecordRef {
    /// Its place in RECORD IS.
    pub record: usize,
    pub name: String,
    /// The array's first element.
    pub slot: Slot,
    pub elements: Elements,
}

impl RecordRef {
    pub fn slots(&self, bindings: Bindings) -> impl Iterator<Item = Slot> {
        let slot = self.slot;
        self.elements.offsets(bindings).map(move |at| Slot { offset: slot.offset + at, ..slot })
    }
}

impl Axis {
    /// The index along this axis of the `n`th element that it takes.
    pub fn index(&self, n: usize, bindings: Bindings) -> usize {
        (self.follows.map_or(0, |name| bindings[name as usize]) + n)
            .saturating_add_signed(self.start)
    }
}

impl Elements {
    /// What `reference` picks from an array with these (count, stride) dimensions. With no
    /// subscripts it is the whole array.
    pub fn select(
        reference: &Reference,
        dimensions: &[(usize, usize)],
        active: &ActiveRanges,
    ) -> Result<Elements, Diagnostic> {
        let Reference { subscripts, span, .. } = reference;
        let (given, defined) = (subscripts.len(), dimensions.len());
        if given == 0 {
            let whole = |&(count, stride)| Axis { follows: None, start: 0, count, stride };
            return Ok(Elements { axes: dimensions.iter().map(whole).collect() });
        }
        if given != defined {
            let which = if given < defined { rdu::REFFEWSS } else { rdu::REFMANSS };
            return Err(fault(which.with(reference.to_string()).with(defined).with(given), *span));
        }
        let axis = |(subscript, &(size, stride)): (&Subscript, &(usize, usize))| {
            let (axis, low, high) = match *subscript {
                Subscript::Range { low, high, .. } => {
                    let (start, count) = (low as isize - 1, high - low + 1);
                    (Axis { follows: None, start, count, stride }, low as isize, high as isize)
                }
                Subscript::Dependent(name, start) => {
                    let range = active[name as usize].as_ref().ok_or_else(|| {
                        let which =
                            if *active == [None, None] { rdu::DEPREFINV } else { rdu::NAMNOTACT };
                        fault(which.with(name.to_string()), *span)
                    })?;
                    let (low, high) =
                        (*range.start() as isize + start, *range.end() as isize + start);
                    (Axis { follows: Some(name), start, count: 1, stride }, low, high)
                }
            };
            if low < 1 || high > size as isize {
                let outside = rdu::REFSSOUT.with(low).with(high).with(reference.to_string());
                return Err(fault(outside.with(size), *span));
            }
            Ok(axis)
        };
        let axes = subscripts.iter().zip(dimensions).map(axis).collect::<Result<_, _>>()?;
        Ok(Elements { axes })
    }

    pub fn count(&self) -> usize {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.count))
    }

    /// The length of each axis along which there is more than one element.
    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.count).filter(|count| *count > 1).collect()
    }

    /// How far along each axis the `n`th element is; the last axis runs fastest.
    pub fn steps(&self, mut n: usize) -> impl Iterator<Item = (usize, usize)> {
        self.axes.iter().enumerate().rev().map(move |(number, axis)| {
            let step = n % axis.count;
            n /= axis.count;
            (number, step)
        })
    }

    pub fn offsets(&self, bindings: Bindings) -> impl Iterator<Item = usize> {
        let along = move |(axis, step): (usize, usize)| {
            self.axes[axis].index(step, bindings) * self.axes[axis].stride
        };
        (0..self.count()).map(move |n| self.steps(n).map(along).sum())
    }
}
