//! What each sequence costs on one line, so that comparing ways need not expand them.

use super::Geometry;
use super::pen::{Canvas, Pen, State};
use crate::definition::Action;
use crate::device::Device;
use crate::{Definition, Size};

/// Each cost leaves out the digits of any arguments.
#[derive(Debug)]
pub(super) struct Prices([Price; Action::COUNT]);

#[derive(Clone, Copy, Debug)]
enum Price {
    Fixed(u8),
    WithDigits(u8),
    Unlisted,
}

impl Prices {
    pub fn new(device: &Device) -> Prices {
        let prices = &Prices([Price::Unlisted; Action::COUNT]);
        let geometry = Geometry::new(&device.definition, None, Size::STANDARD, false);
        let canvas = Canvas::new(device, prices, geometry);
        let price = |action| {
            let mut pen = Pen::counting(&canvas, State::default());
            pen.send(action)?;
            let digits = device.definition.sequence(action)?.digits([0, 0])?;
            let cost = u8::try_from(pen.cost - digits).ok()?;
            Some(if digits == 0 { Price::Fixed(cost) } else { Price::WithDigits(cost) })
        };
        Prices(std::array::from_fn(|at| price(Action::ALL[at]).unwrap_or(Price::Unlisted)))
    }

    #[inline]
    pub fn of(&self, definition: &Definition, action: Action, with: [u16; 2]) -> Option<usize> {
        match self.0[action as usize] {
            Price::Fixed(cost) => Some(cost.into()),
            Price::WithDigits(cost) => {
                Some(usize::from(cost) + definition.sequence(action)?.digits(with)?)
            }
            Price::Unlisted => None,
        }
    }
}
