//! Sends sequences and characters, knowing what each costs and what state it leaves.

use std::time::Duration;

use super::moves::Moves;
use super::prices::Prices;
use super::rendition::Restylings;
use super::{Geometry, line};
use crate::cell::Rendition;
use crate::control::{ESC, NUL};
use crate::definition::Action;
use crate::device::{Device, Glyph};
use crate::output::Output;
use crate::{Cell, Fill, LineSize, text};

/// What is fixed for the length of one paint.
pub(super) struct Canvas<'a> {
    pub device: &'a Device,
    pub prices: &'a Prices,
    pub geometry: Geometry,
    /// Whether the cursor may cross a double-size line, which would pull it to the left.
    pub has_double_lines: bool,
    pub restylings: Restylings,
    pub moves: Moves,
}

impl<'a> Canvas<'a> {
    pub fn new(device: &'a Device, prices: &'a Prices, geometry: Geometry) -> Canvas<'a> {
        let (restylings, moves) = Default::default();
        Canvas { device, prices, geometry, has_double_lines: false, restylings, moves }
    }
}

/// What the terminal is believed to be doing. `None` is "unknown" for the row and the column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct State {
    pub row: Option<u16>,
    pub column: Option<u16>,
    pub rendition: Rendition,
    pub graphics: bool,
    pub upper_half_selected: bool,
    /// The top and bottom margins, if any are set.
    pub region: Option<(u16, u16)>,
    /// Whether a cursor saved at the start of this paint would be restored alike by all terminals.
    pub is_restorable: bool,
}

/// How the next character will be shown. `graphics` is `None` if either set will do.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Style {
    pub rendition: Rendition,
    pub graphics: Option<bool>,
}

impl Style {
    /// For erasing and scrolling: some emulators give new blanks the current attributes.
    pub const PLAIN: Style = Style { rendition: Rendition::PLAIN, graphics: None };
}

/// A pen with no output only counts, which is how ways of doing a thing are compared.
/// Methods give `None` if the terminal lacks a sequence that they need.
pub(super) struct Pen<'a> {
    pub canvas: &'a Canvas<'a>,
    pub state: State,
    /// Bytes, and the terminal's working time as the bytes that the line would carry in it.
    pub cost: usize,
    /// Past this cost a trial has lost, and need not be finished.
    pub limit: usize,
    output: Option<&'a mut Output>,
}

impl<'a> Pen<'a> {
    pub fn new(canvas: &'a Canvas<'a>, state: State, output: &'a mut Output) -> Pen<'a> {
        Pen { canvas, state, cost: 0, limit: usize::MAX, output: Some(output) }
    }

    pub fn counting(canvas: &'a Canvas<'a>, state: State) -> Pen<'a> {
        Pen { canvas, state, cost: 0, limit: usize::MAX, output: None }
    }

    pub fn trial(&self) -> Pen<'a> {
        Pen { output: None, ..*self }
    }

    /// Does `work` in the cheapest of `ways` that is possible; the earliest wins a tie.
    /// They are tried from the last, since the later ways are the short cuts.
    pub fn cheapest<W: Copy>(
        &mut self,
        ways: impl IntoIterator<Item = W, IntoIter: DoubleEndedIterator>,
        work: impl Fn(&mut Pen, W) -> Option<()>,
    ) -> Option<()> {
        if self.cost > self.limit {
            return Some(());
        }
        let mut best = None;
        for way in ways.into_iter().rev() {
            let least = best.map_or(usize::MAX, |(cost, _, _)| cost);
            let mut trial = Pen { limit: least.min(self.limit), ..self.trial() };
            if work(&mut trial, way).is_some() && trial.cost <= least {
                best = Some((trial.cost, trial.state, way));
            }
        }
        let (cost, state, way) = best?;
        if self.output.is_some() {
            return work(self, way);
        }
        (self.cost, self.state) = (cost, state);
        Some(())
    }

    pub fn only_counts(&self) -> bool {
        self.output.is_none()
    }

    pub fn can(&self, action: Action) -> bool {
        self.canvas.device.definition.can(action)
    }

    pub fn send(&mut self, action: Action) -> Option<()> {
        self.send_with(action, [0, 0])
    }

    #[inline]
    pub fn send_with(&mut self, action: Action, arguments: [u16; 2]) -> Option<()> {
        if !self.only_counts() {
            return self.expand(action, arguments);
        }
        self.cost += self.price(action, arguments)?;
        Some(())
    }

    #[inline]
    pub fn price(&self, action: Action, arguments: [u16; 2]) -> Option<usize> {
        let Canvas { device, prices, .. } = self.canvas;
        prices.of(&device.definition, action, arguments).or_else(|| {
            let mut pen = Pen::counting(self.canvas, self.state);
            pen.expand(action, arguments).map(|()| pen.cost)
        })
    }

    fn expand(&mut self, action: Action, arguments: [u16; 2]) -> Option<()> {
        let definition = &self.canvas.device.definition;
        let (mut previous, mut has_escape) = (NUL, false);
        definition.sequence(action)?.expand(arguments, &mut |byte| {
            self.put_control(previous, byte);
            (previous, has_escape) = (byte, has_escape || byte == ESC);
        });
        let other = if has_escape { definition.other_fill } else { 0 };
        self.fill(definition.fill[action as usize].unwrap_or(other));
        Some(())
    }

    /// Sends `action` ahead of all that this paint has sent so far.
    pub fn send_first(&mut self, action: Action) -> Option<()> {
        let later = self.output.as_deref_mut().map(std::mem::take);
        let sent = self.send(action);
        if let Some((output, later)) = self.output.as_mut().zip(later) {
            output.append(later);
        }
        sent
    }

    pub fn repeat(&mut self, action: Action, times: u16) -> Option<()> {
        if self.output.is_some() || times == 0 {
            return (0..times).try_for_each(|_| self.send(action));
        }
        let before = self.cost;
        self.send(action)?;
        self.cost += (self.cost - before) * usize::from(times - 1);
        Some(())
    }

    /// Sends an escape sequence that is not an action's.
    pub fn send_bytes(&mut self, bytes: impl IntoIterator<Item = u8>) {
        let mut previous = NUL;
        for byte in bytes {
            self.put_control(previous, byte);
            previous = byte;
        }
        self.fill(self.canvas.device.definition.other_fill);
    }

    /// Sends bytes that are meant for the printer.
    pub fn pass_through(&mut self, bytes: &[u8]) {
        self.send(Action::PrinterOn);
        bytes.iter().for_each(|byte| self.put(*byte));
        self.send(Action::PrinterOff);
    }

    pub fn pause(&mut self, time: Duration) {
        if let Some(output) = &mut self.output {
            output.pause(time);
        }
    }

    /// Prints `cell` at the cursor, on a line of this size.
    pub fn print(&mut self, cell: Cell, size: LineSize) {
        let device = self.canvas.device;
        let Some(c) = cell.character() else { return };
        self.set_style(self.style_of(cell));
        match device.glyph(c).unwrap_or(Glyph::Text(b'?')) {
            Glyph::Text(byte) if !byte.is_ascii() => {
                self.select_upper_half();
                self.put(byte);
            }
            Glyph::Text(byte) | Glyph::Graphic(byte) => self.put(byte),
            Glyph::Unicode(c) => c.encode_utf8(&mut [0; 4]).bytes().for_each(|b| self.put(b)),
        }
        // At the margin terminals disagree about the column, and one that wraps about the row.
        let margin = line::width(size, self.canvas.geometry.size.columns);
        let next = self.state.column.map(|column| column + text::char_width(c) as u16);
        self.state.column = next.filter(|column| *column < margin);
        if self.state.column.is_none() && device.definition.wraps() {
            self.state.row = None;
        }
    }

    /// Prints as many of `cells` as need only a byte each, short of the margin, and gives how many.
    pub fn print_plainly(&mut self, cells: impl Iterator<Item = Cell>, size: LineSize) -> u16 {
        let State { column: Some(column), rendition, graphics: false, .. } = self.state else {
            return 0;
        };
        let Canvas { device, geometry, .. } = self.canvas;
        let room = line::width(size, geometry.size.columns).saturating_sub(column + 1);
        let mut count = 0;
        for cell in cells.take(if device.has_ascii { room.into() } else { 0 }) {
            let Some(byte) = cell.ascii().filter(|_| cell.rendition() == rendition) else { break };
            self.put(byte);
            count += 1;
        }
        self.state.column = Some(column + count);
        count
    }

    pub fn style_of(&self, cell: Cell) -> Style {
        let is_graphic = |c| matches!(self.canvas.device.glyph(c), Some(Glyph::Graphic(_)));
        Style {
            rendition: cell.rendition(),
            graphics: cell.character().filter(|c| *c != ' ').map(is_graphic),
        }
    }

    pub fn set_style(&mut self, style: Style) {
        self.set_rendition(style.rendition);
        if let Some(graphics) = style.graphics {
            self.set_graphics(graphics);
        }
    }

    pub fn set_graphics(&mut self, on: bool) {
        if std::mem::replace(&mut self.state.graphics, on) != on {
            self.send(if on { Action::GraphicsOn } else { Action::GraphicsOff });
        }
    }

    /// Left until it is needed, so that an emulator in UTF-8 that is sent only ASCII is not upset.
    fn select_upper_half(&mut self) {
        let device = self.canvas.device;
        if !std::mem::replace(&mut self.state.upper_half_selected, true)
            && let Some(select) = device.definition.charsets.get(&device.charset)
        {
            self.send_bytes(select.iter().copied());
            // A DEC terminal saves its character sets with the cursor.
            self.state.is_restorable = false;
        }
    }

    /// Puts one byte of a sequence, with C1 controls in the form that the line takes.
    fn put_control(&mut self, previous: u8, byte: u8) {
        let device = self.canvas.device;
        match byte {
            b'@'..=b'_' if previous == ESC && device.eight_bit_controls => {
                if let Some(last) = self.output.as_mut().and_then(|out| out.bytes.last_mut()) {
                    *last = byte + 0x40;
                }
            }
            0x84..=0x9F if device.seven_bit => {
                self.put(ESC);
                self.put(byte - 0x40);
            }
            _ => self.put(if device.seven_bit { byte & 0x7F } else { byte }),
        }
    }

    fn put(&mut self, byte: u8) {
        self.cost += 1;
        if let Some(output) = &mut self.output {
            output.bytes.push(byte);
        }
    }

    /// The time counts even when no fill is sent, because the terminal then takes it by XOFF.
    fn fill(&mut self, milliseconds: u16) {
        let characters = self.canvas.device.characters_in(milliseconds);
        self.cost += characters;
        let Some(output) = self.output.as_mut().filter(|_| characters > 0) else { return };
        match self.canvas.device.fill {
            Fill::Nul => output.bytes.extend(std::iter::repeat_n(NUL, characters)),
            Fill::Delay => output.pause(Duration::from_millis(milliseconds.into())),
            Fill::Auto | Fill::Off => {}
        }
    }
}
