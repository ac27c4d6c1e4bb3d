//! Sends a terminal the cheapest difference between what it shows and what it should.
//!
//! Each level lists the ways in which it could do its part, and has a counting pen try them:
//! `page` for scrolling and clearing, `row` for erasing, `motion` for the cursor, `rendition` for SGR.

mod geometry;
mod line;
mod modes;
mod motion;
mod page;
mod pen;
mod rendition;
mod row;
mod scroll;

use std::sync::Arc;

use geometry::Geometry;
use line::Line;
use modes::Modes;
use pen::{Canvas, Pen, State, Style};

use crate::cell::Rendition;
use crate::definition::Action;
use crate::device::Device;
use crate::output::Output;
use crate::{LineSize, Position, Screen, Size};

#[derive(Debug)]
pub(crate) struct Painter {
    window: Option<Size>,
    /// `None` until the first paint, and after closing.
    geometry: Option<Geometry>,
    /// `None` if what the terminal shows is unknown.
    shown: Option<Shown>,
    state: State,
    modes: Modes,
}

#[derive(Debug)]
struct Shown {
    screen: Screen,
    lines: Vec<Line>,
}

impl Painter {
    pub fn new(window: Option<Size>) -> Painter {
        Painter {
            window,
            geometry: None,
            shown: None,
            state: State::default(),
            modes: Modes::default(),
        }
    }

    pub fn forget(&mut self) {
        self.shown = None;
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
        self.shown = None;
    }

    /// `output` must be empty.
    pub fn paint(&mut self, device: &Device, screen: &Screen, output: &mut Output) {
        let geometry =
            Geometry::new(&device.definition, self.window, screen.size(), self.modes.wide);
        let is_same_shape = self.geometry.replace(geometry) == Some(geometry);
        let shown = self.shown.take().filter(|_| is_same_shape);
        let lines = render(device, screen, geometry, shown.as_ref());
        let old_lines = shown.as_ref().map_or(&[][..], |shown| &shown.lines);
        let has_double_lines = lines.iter().chain(old_lines).any(Line::is_double);
        let canvas = Canvas { device, geometry, has_double_lines };
        let mut pen = Pen::new(&canvas, self.state, output);

        if let Some(shown) = &shown {
            // libvterm saves with the cursor whether it is visible.
            pen.state.is_restorable =
                shown.screen.cursor_visible && screen.cursor_visible && !has_double_lines;
            self.modes.follow(&mut pen, screen);
            pen.update(old_lines, &lines);
        } else {
            Modes::initialize(&mut pen);
            self.modes.set_wide(&mut pen, geometry.wide);
            self.modes.follow(&mut pen, screen);
            pen.drop_region();
            pen.clear();
            pen.update_rows(&[], &lines);
        }
        place_cursor(&mut pen, self.state, line::cursor(device, screen), &lines);
        self.modes.finish(&mut pen, screen);
        self.state = pen.state;
        self.shown = Some(Shown { screen: screen.clone(), lines });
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
        self.modes.restore(&mut pen);
        if clear || wide {
            pen.clear();
        }
        // In a taller window, the row below the screen is free for whatever comes next.
        let row = size.rows.min(terminal_rows - 1);
        pen.go(Position::new(row, 0), None, Style::PLAIN);
        let last = self.shown.as_ref().and_then(|shown| shown.lines.get(usize::from(row)));
        if !clear && !wide && last.is_some_and(|line| !line.is_blank()) {
            pen.send(Action::ScrollUp);
        }
        *self = Painter::new(self.window);
    }

    /// For work that prints nothing: the terminal in 80 columns, though `wide` says how it is.
    fn canvas<'a>(&self, device: &'a Device) -> Canvas<'a> {
        let size = self.geometry.map_or(Size::STANDARD, |geometry| geometry.size);
        let narrow = Size { rows: size.rows.max(Size::STANDARD.rows), ..Size::STANDARD };
        let geometry = Geometry::new(&device.definition, self.window, narrow, false);
        let geometry = Geometry { wide: self.modes.wide, ..geometry };
        Canvas { device, geometry, has_double_lines: false }
    }
}

/// The lines for `screen`. A row that it shares with the screen last shown is not looked at.
fn render(
    device: &Device,
    screen: &Screen,
    geometry: Geometry,
    shown: Option<&Shown>,
) -> Vec<Line> {
    let Size { rows, columns } = geometry.size;
    let is_shared = |old: &Screen, row| {
        let size = screen.line_size(row);
        Arc::ptr_eq(old.shared_cells(row), screen.shared_cells(row))
            && old.line_size(row) == size
            // How a lower half is shown can depend on the row above it.
            && size != LineSize::DoubleBottom
    };
    let line = |row| match shown.filter(|shown| is_shared(&shown.screen, row)) {
        Some(shown) => shown.lines[usize::from(row)].clone(),
        None => {
            // Printing in the last corner would scroll a terminal that cannot stop wrapping.
            let spares_corner = row + 1 == geometry.terminal_rows && device.definition.wraps();
            Line::render(device, screen, row, columns - u16::from(spares_corner))
        }
    };
    (0..rows).map(line).collect()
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
