//! Sends a terminal the cheapest difference between what it shows and what it should.
//!
//! Each level lists the ways in which it could do its part, and has a counting pen try them:
//! `page` for scrolling and clearing, `row` for erasing, `motion` for the cursor, `rendition` for SGR.

mod geometry;
mod line;
mod modes;
mod motion;
mod moves;
mod page;
mod pen;
mod prices;
mod rendition;
mod row;
mod scroll;

use geometry::Geometry;
use line::Line;
use modes::Modes;
use pen::{Canvas, Pen, State, Style};
use prices::Prices;

use crate::cell::Rendition;
use crate::definition::Action;
use crate::device::Device;
use crate::output::Output;
use crate::{LineSize, Position, Screen, Size};

#[derive(Debug)]
pub(crate) struct Painter {
    prices: Prices,
    window: Option<Size>,
    /// `None` until the first paint, and after closing.
    geometry: Option<Geometry>,
    /// The screen last painted.
    screen: Option<Screen>,
    /// What the terminal shows of it; empty if that is unknown.
    lines: Vec<Line>,
    state: State,
    modes: Modes,
}

impl Painter {
    pub fn new(device: &Device, window: Option<Size>) -> Painter {
        Painter {
            prices: Prices::new(device),
            window,
            geometry: None,
            screen: None,
            lines: Vec::new(),
            state: State::default(),
            modes: Modes::default(),
        }
    }

    pub fn has_painted(&self) -> bool {
        self.screen.is_some()
    }

    pub fn forget(&mut self) {
        self.lines.clear();
        self.modes.known = false;
    }

    pub fn room(&self, definition: &crate::Definition) -> Size {
        Geometry::new(definition, self.window, self.window.unwrap_or(definition.size()), false).size
    }

    pub fn visible(&self, definition: &crate::Definition, screen: Size) -> Size {
        Geometry::new(definition, self.window, screen, self.modes.wide).size
    }

    /// The column mode is not sent again: that would resize the window, and so on for ever.
    pub fn resize(&mut self, window: Size) {
        self.window = Some(window);
        self.lines.clear();
    }

    /// Paints `newer`, or else the last screen if that has been forgotten. `output` must be empty.
    pub fn paint(&mut self, device: &Device, newer: Option<Screen>, output: &mut Output) {
        let Some(screen) = newer.or_else(|| self.screen.take_if(|_| self.lines.is_empty())) else {
            return;
        };
        let geometry =
            Geometry::new(&device.definition, self.window, screen.size(), self.modes.wide);
        let is_same_shape = self.geometry.replace(geometry) == Some(geometry);
        let shown = self.screen.take().filter(|_| is_same_shape && !self.lines.is_empty());
        if shown.is_none() {
            self.lines = vec![Line::default(); geometry.size.rows.into()];
        }
        let replaced = render(device, &screen, geometry, shown.as_ref(), &mut self.lines);
        let lines = &self.lines;
        let has_double_lines =
            lines.iter().chain(replaced.iter().map(|(_, old)| old)).any(Line::is_double);
        let canvas = Canvas { has_double_lines, ..Canvas::new(device, &self.prices, geometry) };
        let mut pen = Pen::new(&canvas, self.state, output);

        if let Some(shown) = &shown {
            // libvterm saves with the cursor whether it is visible.
            pen.state.is_restorable =
                shown.cursor_visible && screen.cursor_visible && !has_double_lines;
            self.modes.follow(&mut pen, &screen);
            pen.update(replaced, lines);
        } else {
            Modes::initialize(&mut pen);
            self.modes.set_wide(&mut pen, geometry.wide);
            self.modes.follow(&mut pen, &screen);
            pen.drop_region();
            pen.clear();
            pen.update_rows(&[], lines);
        }
        place_cursor(&mut pen, self.state, line::cursor(device, &screen), lines);
        self.modes.finish(&mut pen, &screen);
        (self.state, self.screen) = (pen.state, Some(screen));
    }

    pub fn signal(&mut self, device: &Device, bells: u8, flash: bool, output: &mut Output) {
        if bells == 0 && !flash {
            return;
        }
        let canvas = self.canvas(device);
        let mut pen = Pen::new(&canvas, self.state, output);
        let cannot_flash = flash && self.modes.flash(&mut pen).is_none();
        pen.repeat(Action::Bell, bells.max(cannot_flash.into()).into());
    }

    pub fn print(&self, device: &Device, bytes: &[u8], output: &mut Output) {
        Pen::new(&self.canvas(device), self.state, output).pass_through(bytes);
    }

    /// A terminal that was never painted is left alone, unless it is to be cleared.
    pub fn close(&mut self, device: &Device, clear: bool, output: &mut Output) {
        if self.geometry.is_none() && !clear {
            return;
        }
        let canvas = self.canvas(device);
        let mut pen = Pen::new(&canvas, self.state, output);
        let Geometry { size, terminal_rows, wide, .. } = canvas.geometry;
        let mut modes = self.modes;
        modes.restore(&mut pen);
        if clear || wide {
            pen.clear();
        }
        // In a taller window, the row below the screen is free for whatever comes next.
        let row = size.rows.min(terminal_rows - 1);
        pen.go(Position::new(row, 0), None, Style::PLAIN);
        let last = self.lines.get(usize::from(row));
        if !clear && !wide && last.is_some_and(|line| !line.is_blank()) {
            pen.send(Action::ScrollUp);
        }
        (self.geometry, self.screen, self.lines, self.state, self.modes) = Default::default();
    }

    /// For work that prints nothing: the terminal in 80 columns, though `wide` says how it is.
    fn canvas<'a>(&'a self, device: &'a Device) -> Canvas<'a> {
        let size = self.geometry.map_or(Size::STANDARD, |geometry| geometry.size);
        let narrow = Size { rows: size.rows.max(Size::STANDARD.rows), ..Size::STANDARD };
        let geometry = Geometry::new(&device.definition, self.window, narrow, false);
        let geometry = Geometry { wide: self.modes.wide, ..geometry };
        Canvas::new(device, &self.prices, geometry)
    }
}

/// Makes `lines` those of `screen`, and gives what each that changed was before. A row that it
/// shares with the screen last `shown` is not looked at.
fn render(
    device: &Device,
    screen: &Screen,
    geometry: Geometry,
    shown: Option<&Screen>,
    lines: &mut [Line],
) -> Vec<(u16, Line)> {
    let mut replaced = Vec::new();
    for (row, line) in (0..).zip(lines) {
        let size = screen.line_size(row);
        let is_shared = |old: &Screen| {
            old.shared_cells(row).is_shared_with(screen.shared_cells(row))
                && old.line_size(row) == size
                // How a lower half is shown can depend on the row above it.
                && size != LineSize::DoubleBottom
        };
        if shown.is_some_and(is_shared) {
            continue;
        }
        // Printing in the last corner would scroll a terminal that cannot stop wrapping.
        let spares_corner = row + 1 == geometry.terminal_rows && device.definition.wraps();
        let columns = geometry.size.columns - u16::from(spares_corner);
        let old = std::mem::replace(line, Line::render(device, screen, row, columns));
        if old != *line {
            replaced.push((row, old));
        }
    }
    replaced
}

/// Also takes on the video of the cell there, so that echoing a character costs only its byte.
fn place_cursor(pen: &mut Pen, start: State, cursor: Position, lines: &[Line]) {
    let Size { rows, columns } = pen.canvas.geometry.size;
    let row = cursor.row.min(rows - 1);
    let line = &lines[usize::from(row)];
    let column = cursor.column.min(line::width(line.size, columns) - 1);
    let is_there = (pen.state.row, pen.state.column) == (Some(row), Some(column));
    // The echo that fills a field leaves the cursor just outside it, and must cost no more.
    let is_echo = is_there && pen.cost <= char::MAX.len_utf8();
    let under = line.at(column).rendition();
    let is_past_field = is_echo && under == Rendition::PLAIN;
    let rendition = if is_past_field { pen.state.rendition } else { under };
    let go = |pen: &mut Pen| {
        pen.go(Position::new(row, column), Some(line), Style { rendition, graphics: Some(false) });
    };
    if is_there || start.row != Some(row) {
        return go(pen);
    }
    pen.cheapest([false, true], |pen, restores| {
        if restores {
            pen.restore(start)?;
        }
        go(pen);
        Some(())
    });
}
