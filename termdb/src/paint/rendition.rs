//! The cheapest way to change attributes and colours.

use super::pen::Pen;
use crate::cell::Rendition;
use crate::definition::Action;
use crate::device::ATTRIBUTES;

impl Pen<'_> {
    pub fn set_rendition(&mut self, to: Rendition) {
        let current = self.state.rendition;
        if to == current {
            return;
        }
        let change = |pen: &mut Pen, reset: bool| {
            let from = if reset { Rendition::PLAIN } else { current };
            let actions = reset.then_some(Action::Plain).into_iter().chain(video_changes(from, to));
            pen.send_rendition(actions, &colour_changes(from, to))
        };
        // From plain, a reset could only add to the cost.
        if current == Rendition::PLAIN {
            change(self, false);
        } else {
            self.cheapest([false, true], change);
        }
        self.state.rendition = to;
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
