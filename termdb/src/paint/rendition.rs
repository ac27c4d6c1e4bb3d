//! The cheapest way to change attributes and colours.

use std::cell::RefCell;

use super::pen::Pen;
use crate::cell::Rendition;
use crate::definition::Action;
use crate::device::ATTRIBUTES;

/// A form has few renditions; a picture in many colours gains nothing from a longer list.
const REMEMBERED: usize = 12;

/// The changes of rendition that one paint has worked out, since its trials ask for them many times.
#[derive(Default)]
pub(super) struct Restylings(RefCell<Vec<(Change, Restyling)>>);

#[derive(Clone, Copy, PartialEq)]
struct Change {
    from: Rendition,
    to: Rendition,
    graphics: bool,
}

#[derive(Clone, Copy)]
struct Restyling {
    resets: bool,
    cost: usize,
    /// Whether the graphics set is in use afterwards.
    graphics: bool,
}

impl Pen<'_> {
    #[inline]
    pub fn set_rendition(&mut self, to: Rendition) {
        if to == self.state.rendition {
            return;
        }
        match self.restyling(to) {
            Some(way) if self.only_counts() => {
                (self.cost, self.state.graphics) = (self.cost + way.cost, way.graphics);
            }
            Some(way) => _ = self.restyle(to, way.resets),
            None => {}
        }
        self.state.rendition = to;
    }

    fn restyling(&self, to: Rendition) -> Option<Restyling> {
        let change = Change { from: self.state.rendition, to, graphics: self.state.graphics };
        let mut known = self.canvas.restylings.0.borrow_mut();
        if let Some((_, way)) = known.iter().find(|(known, _)| *known == change) {
            return Some(*way);
        }
        let try_way = |resets| {
            let mut pen = Pen::counting(self.canvas, self.state);
            pen.restyle(to, resets)?;
            Some(Restyling { resets, cost: pen.cost, graphics: pen.state.graphics })
        };
        // From plain, a reset could only add to the cost.
        let ways = [false].into_iter().chain((change.from != Rendition::PLAIN).then_some(true));
        let best = ways.filter_map(try_way).min_by_key(|way| way.cost)?;
        known.truncate(REMEMBERED - 1);
        known.push((change, best));
        Some(best)
    }

    fn restyle(&mut self, to: Rendition, resets: bool) -> Option<()> {
        let from = if resets { Rendition::PLAIN } else { self.state.rendition };
        let actions = resets.then_some(Action::Plain).into_iter().chain(video_changes(from, to));
        self.send_rendition(actions, &colour_changes(from, to))
    }

    fn send_rendition(
        &mut self,
        mut actions: impl Iterator<Item = Action> + Clone,
        colours: &[String],
    ) -> Option<()> {
        let definition = &self.canvas.device.definition;
        let parameter = |action| {
            definition.sequence(action)?.as_literal()?.strip_prefix(b"\x1b[")?.strip_suffix(b"m")
        };
        let colours = colours.iter().map(String::as_bytes);
        if definition.properties.joins_video && actions.clone().all(|a| parameter(a).is_some()) {
            self.send_sgr(actions.filter_map(parameter).chain(colours));
            return Some(());
        }
        // A sequence that is not plain SGR may leave the graphics set as well.
        self.set_graphics(false);
        actions.try_for_each(|action| self.send(action))?;
        colours.for_each(|colour| self.send_sgr([colour].into_iter()));
        Some(())
    }

    fn send_sgr<'a>(&mut self, parameters: impl Iterator<Item = &'a [u8]>) {
        let joined = parameters.flat_map(|one| b";".iter().chain(one)).skip(1);
        self.send_bytes(b"\x1b[".iter().chain(joined).chain(b"m").copied());
    }
}

fn video_changes(from: Rendition, to: Rendition) -> impl Iterator<Item = Action> + Clone {
    ATTRIBUTES.into_iter().filter_map(move |(one, on, off)| {
        let is_wanted = to.video.contains(one);
        (from.video.contains(one) != is_wanted).then_some(if is_wanted { on } else { off })
    })
}

fn colour_changes(from: Rendition, to: Rendition) -> Vec<String> {
    if !from.is_coloured() && !to.is_coloured() {
        return Vec::new();
    }
    let (from, to) = (from.colours(), to.colours());
    (0..2).filter(|at| from[*at] != to[*at]).map(|at| to[at].parameters(at == 1)).collect()
}
