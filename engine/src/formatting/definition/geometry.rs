//! Rectangles.

use super::LAST_POSITION;
use crate::formatting::{Area, Outcome, Status};

impl Area {
    /// Refuses one that is empty or reaches past the last position. The rest rely on this.
    pub(crate) fn checked(self) -> Outcome<Area> {
        let room = |start: u16| (LAST_POSITION + 1).saturating_sub(start);
        for (status, what, value, most) in [
            (Status::InvalidXPosition, "x", self.x, LAST_POSITION),
            (Status::InvalidYPosition, "y", self.y, LAST_POSITION),
            (Status::InvalidWidth, "the width", self.width, room(self.x)),
            (Status::InvalidHeight, "the height", self.height, room(self.y)),
        ] {
            let why = || format!("{what} is {value}, and must be from 1 to {most}");
            status.unless((1..=most).contains(&value), why)?;
        }
        Ok(self)
    }

    pub(crate) fn right(self) -> u16 {
        self.x + self.width - 1
    }

    pub(crate) fn bottom(self) -> u16 {
        self.y + self.height - 1
    }

    pub(crate) fn contains(self, x: u16, y: u16) -> bool {
        (self.x..=self.right()).contains(&x) && (self.y..=self.bottom()).contains(&y)
    }

    pub(crate) fn encloses(self, inner: Area) -> bool {
        self.contains(inner.x, inner.y) && self.contains(inner.right(), inner.bottom())
    }

    pub(crate) fn meets(self, other: Area) -> bool {
        self.x <= other.right()
            && other.x <= self.right()
            && self.y <= other.bottom()
            && other.y <= self.bottom()
    }
}
