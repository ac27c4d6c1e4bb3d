//! Paints screens for an onlooker, who has no keyboard and is never slow.

use std::sync::Arc;
use std::time::Instant;

use crate::{Definition, Link, LinkSettings, Screen, Size};

/// The onlooker's window takes the size of each screen.
#[derive(Debug)]
pub struct Mirror {
    link: Link,
    size: Size,
}

/// What turns the last screen into the next.
#[derive(Debug)]
pub struct Frame {
    /// The size that the window must take first.
    pub resized: Option<Size>,
    pub output: String,
}

impl Mirror {
    /// The definition must be one that can do UTF-8.
    pub fn new(definition: Arc<Definition>, size: Size) -> Mirror {
        let settings = LinkSettings { window: Some(size), utf8: Some(true), ..Default::default() };
        Mirror { link: Link::new(definition, settings), size }
    }

    pub fn paint(&mut self, now: Instant, screen: Screen) -> Frame {
        let resized = Some(screen.size()).filter(|size| *size != self.size);
        if let Some(size) = resized {
            self.size = size;
            self.link.resize(size);
        }
        self.link.show(screen);
        let mut bytes = Vec::new();
        while let pending @ [_, ..] = self.link.pending(now) {
            let length = pending.len();
            bytes.extend(pending);
            self.link.advance(now, length);
        }
        Frame { resized, output: String::from_utf8_lossy(&bytes).into() }
    }
}
