//! What each control and ANSI sequence means, and which models have it.

use vte::{Params, Perform};

use super::editing::Extent;
use super::modes::Mode;
use super::terminal::{Level, Terminal};
use crate::LineSize;
use crate::control::{BEL, BS, CAN, CR, ENQ, FF, HT, LF, SI, SO, SUB, VT};
use crate::definition::Feature;

/// A sequence's parameters. One that is left out is 0.
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a>(&'a [u16]);

/// As many parameters as vte keeps.
type Room = [u16; 32];

impl<'a> Numbers<'a> {
    /// Whatever follows a colon is dropped.
    fn of(parameters: &Params, room: &'a mut Room) -> Numbers<'a> {
        let firsts = parameters.iter().map(|parameter| parameter.first().copied().unwrap_or(0));
        let count = room.iter_mut().zip(firsts).map(|(place, first)| *place = first).count();
        Numbers(&room[..count])
    }

    fn all(self) -> impl Iterator<Item = u16> {
        self.0.iter().copied()
    }

    pub fn first<const N: usize>(self) -> [u16; N] {
        std::array::from_fn(|at| self.0.get(at).copied().unwrap_or(0))
    }
}

impl Terminal {
    /// A C0 control other than ESC.
    #[inline]
    pub fn control(&mut self, control: u8) {
        match control {
            CR => self.move_to_column(0),
            LF | VT | FF => {
                self.auto_print(control);
                if self.is_set(Mode::NewLine) { self.next_line() } else { self.index() }
            }
            BS => self.left(1),
            HT => self.tab(1),
            BEL => self.bells = self.bells.saturating_add(1),
            SO | SI if self.level != Level::Vt52 => self.cursor.sets.left = u8::from(control == SO),
            ENQ if self.definition.emulation.identity.is_some() => self.report_answerback(),
            SUB => self.write_error(),
            CAN if self.has(Feature::MarksCancel) => self.write_error(),
            _ => {}
        }
    }

    fn escape(&mut self, intermediates: &[u8], last: u8) {
        let sets = &mut self.cursor.sets;
        match (intermediates, last) {
            ([], b'7') => self.save_cursor(),
            ([], b'8') => self.restore_cursor(),
            ([], b'=' | b'>') => self.modes.set(Mode::ApplicationKeypad, last == b'='),
            ([], b'D') => self.index(),
            ([], b'E') => self.next_line(),
            ([], b'H') => self.set_tab(true),
            ([], b'M') => self.reverse_index(),
            ([], b'N' | b'O') if self.definition.emulation.has(Feature::Editing) => {
                sets.single_shift = Some(if last == b'N' { 2 } else { 3 });
            }
            ([], b'Z') => self.report_identity(),
            ([], b'c') => self.reset(),
            (b"#", b'3') => self.set_line_size(LineSize::DoubleTop),
            (b"#", b'4') => self.set_line_size(LineSize::DoubleBottom),
            (b"#", b'5') => self.set_line_size(LineSize::Single),
            (b"#", b'6') => self.set_line_size(LineSize::DoubleWidth),
            (b"#", b'8') => self.show_alignment_pattern(),
            _ if self.level != Level::Two => {}
            ([], b'n') => sets.left = 2,
            ([], b'o') => sets.left = 3,
            ([], b'~') => sets.right = 1,
            ([], b'}') => sets.right = 2,
            ([], b'|') => sets.right = 3,
            (b" ", b'F' | b'G') => self.modes.set(Mode::EightBitControls, last == b'G'),
            _ => {}
        }
    }

    /// A control sequence with nothing in it but numbers and semicolons.
    pub fn simple_sequence(&mut self, numbers: &[u16], last: u8) {
        if last == b'm' {
            self.select_rendition(numbers.chunks(1));
        } else {
            self.plain_sequence(Numbers(numbers), last);
        }
    }

    /// A control sequence with no private marker and no intermediate.
    fn plain_sequence(&mut self, numbers: Numbers, last: u8) {
        let [first, second] = numbers.first();
        let count = usize::from(first.max(1));
        match last {
            b'H' | b'f' => self.address(count - 1, usize::from(second.max(1)) - 1),
            b'A' => self.up(count),
            b'B' => self.down(count),
            b'C' => self.right(count),
            b'D' => self.left(count),
            b'J' if let Some(extent) = Extent::selected_by(first) => self.erase_in_display(extent),
            b'K' if let Some(extent) = Extent::selected_by(first) => self.erase_in_line(extent),
            b'c' if first == 0 => self.report_identity(),
            b'g' if first == 0 => self.set_tab(false),
            b'g' if first == 3 => self.clear_tabs(),
            b'h' | b'l' => numbers.all().for_each(|mode| self.set_mode(false, mode, last == b'h')),
            b'n' => self.report_status(false, first),
            b'q' => numbers.all().for_each(|light| self.load_light(light)),
            b'r' => {
                self.set_margins(count - 1, if second == 0 { usize::MAX } else { second.into() })
            }
            b'L' if self.has(Feature::Editing) => self.insert_lines(count),
            b'M' if self.has(Feature::Editing) => self.delete_lines(count),
            b'P' if self.has(Feature::Editing) => self.delete_characters(count),
            b'@' if self.level == Level::Two => self.insert_characters(count),
            b'X' if self.level == Level::Two => self.erase_characters(count),
            b'i' if self.has(Feature::Printer) => self.media_copy(false, first),
            b'x' if self.has(Feature::LineReport) => self.report_line(first),
            b'y' if self.has(Feature::SelfTest) && matches!(first, 2 | 4) => self.reset(),
            b't' if self.has(Feature::LaterReports) && first == 18 => self.report_size(),
            _ if self.has(Feature::LaterMoves) => self.later_move(count, last),
            _ => {}
        }
    }

    fn later_move(&mut self, count: usize, last: u8) {
        let (row, column) = (self.cursor.row.saturating_sub(self.origin()), self.cursor.column);
        match last {
            b'E' | b'F' => {
                if last == b'E' {
                    self.down(count)
                } else {
                    self.up(count)
                }
                self.move_to_column(0);
            }
            b'G' | b'`' => self.move_to_column(count - 1),
            b'I' => self.tab(count),
            b'S' => self.scroll_up(count),
            b'T' => self.scroll_down(count),
            b'Z' => self.back_tab(count),
            b'a' => self.right(count),
            b'b' => self.repeat(count),
            b'd' => self.address(count - 1, column),
            b'e' => self.address(row + count, column),
            b's' => self.save_cursor(),
            b'u' => self.restore_cursor(),
            _ => {}
        }
    }

    /// `marks` are the private marker and the intermediates.
    fn marked_sequence(&mut self, marks: &[u8], numbers: Numbers, last: u8) {
        let [first, second] = numbers.first();
        let extent = Extent::selected_by(first);
        match (marks, last) {
            (b"?", b'h' | b'l') => {
                numbers.all().for_each(|mode| self.set_mode(true, mode, last == b'h'));
            }
            (b"?", b'i') if self.has(Feature::Printer) => self.media_copy(true, first),
            (b"?", b'n') => self.report_status(true, first),
            (b">", b'c') if first == 0 => self.report_version(),
            (b"\"", b'p') if self.has(Feature::Level2) => match first {
                61 => self.set_level(Level::One, false),
                62..=65 => self.set_level(Level::Two, second != 1),
                _ => {}
            },
            (b"$" | b"?$", b'p') if self.has(Feature::LaterReports) => {
                self.report_mode(marks[0] == b'?', first);
            }
            (b"*", b'y') if self.has(Feature::LaterReports) => self.report_checksum(numbers),
            _ if self.level != Level::Two => {}
            (b"?", b'J') if let Some(extent) = extent => self.erase_unprotected_in_display(extent),
            (b"?", b'K') if let Some(extent) = extent => self.erase_unprotected_in_line(extent),
            (b"!", b'p') => self.soft_reset(),
            (b"\"", b'q') if first <= 2 => self.cursor.pen.protected = first == 1,
            _ => {}
        }
    }
}

impl Perform for Terminal {
    fn esc_dispatch(&mut self, intermediates: &[u8], is_too_long: bool, last: u8) {
        if !is_too_long {
            self.escape(intermediates, last);
        }
    }

    fn csi_dispatch(&mut self, parameters: &Params, marks: &[u8], is_too_long: bool, last: char) {
        let room = &mut Room::default();
        match (marks, last) {
            _ if is_too_long => {}
            ([], 'm') => self.select_rendition(parameters.iter()),
            ([], _) => self.plain_sequence(Numbers::of(parameters, room), last as u8),
            _ => self.marked_sequence(marks, Numbers::of(parameters, room), last as u8),
        }
    }
}

/// A device control string that has ended, waiting for its heading to be parsed.
pub(super) struct DeviceControl<'a> {
    pub terminal: &'a mut Terminal,
    pub data: &'a [u8],
}

impl Perform for DeviceControl<'_> {
    fn hook(&mut self, parameters: &Params, marks: &[u8], is_too_long: bool, last: char) {
        let DeviceControl { terminal, data } = self;
        let [first, second, third] = Numbers::of(parameters, &mut Room::default()).first();
        match (marks, last) {
            _ if is_too_long || terminal.level != Level::Two => {}
            ([], '|') => terminal.user_keys.load(first == 0, second == 0, data),
            ([], '{') => terminal.load_soft_set(third != 1, data),
            (b"$", 'q') if terminal.has(Feature::LaterReports) => terminal.report_setting(data),
            _ => {}
        }
    }
}
