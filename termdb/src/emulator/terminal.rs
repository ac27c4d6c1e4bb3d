//! All that an emulated terminal remembers, and what resets it.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use super::modes::{Mode, Modes};
use super::motion::Tabs;
use super::queue::Queue;
use super::rendition::Pen;
use super::sets::{Sets, SoftSet};
use super::user_keys::UserKeys;
use crate::definition::{Feature, Wrap};
use crate::device::missing_video;
use crate::{Cell, Charset, Definition, Position, Screen, Size, Video};

/// What the user chose, which outlasts a reset.
pub(super) struct SetUp {
    pub size: Size,
    pub charset: Charset,
    pub answerback: Vec<u8>,
}

/// Which sequences are understood (VT220 Programmer Reference, 4.3 and 4.20).
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Vt52,
    One,
    Two,
}

/// What DECSC saves. It is always on a cell that its row shows.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub row: usize,
    pub column: usize,
    /// The last column has been written, so the next character goes on the next line.
    pub wrap_due: bool,
    pub pen: Pen,
    pub sets: Sets,
}

#[derive(Clone, Copy)]
pub(super) struct Saved {
    pub cursor: Cursor,
    pub origin: bool,
}

pub(super) struct Terminal {
    pub definition: Arc<Definition>,
    pub set_up: SetUp,
    pub missing_video: Video,
    pub level: Level,
    pub modes: Modes,
    pub grid: Grid,
    pub saved: Option<Saved>,
    /// The screen that is not shown and its saved cursor, once there have been two.
    pub hidden: Option<(Grid, Option<Saved>)>,
    pub cursor: Cursor,
    /// The rows between the margins.
    pub region: Range<usize>,
    pub tabs: Tabs,
    pub lights: [bool; 4],
    /// The sets of ANSI mode, while in VT52 mode.
    pub ansi_sets: Sets,
    pub soft_set: Option<SoftSet>,
    pub user_keys: UserKeys,
    /// What REP repeats.
    pub last_written: Option<char>,
    pub bells: usize,
    pub to_host: Queue<{ 64 << 10 }>,
    pub to_printer: Queue<{ 1 << 20 }>,
}

impl Terminal {
    pub fn new(definition: Arc<Definition>, set_up: SetUp) -> Terminal {
        let mut terminal = Terminal {
            missing_video: missing_video(&definition),
            level: Level::One,
            modes: Modes::default(),
            grid: Grid::new(set_up.size),
            saved: None,
            hidden: None,
            cursor: Cursor::default(),
            region: 0..0,
            tabs: Tabs::default(),
            lights: [false; 4],
            ansi_sets: Sets::default(),
            soft_set: None,
            user_keys: UserKeys::default(),
            last_written: None,
            bells: 0,
            to_host: Queue::default(),
            to_printer: Queue::default(),
            definition,
            set_up,
        };
        terminal.reset();
        terminal
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.definition.emulation.has(feature)
    }

    pub fn wrap_rule(&self) -> Wrap {
        self.definition.properties.wrap
    }

    pub fn is_utf8(&self) -> bool {
        self.set_up.charset == Charset::Utf8
    }

    pub fn screen(&self) -> Screen {
        let mut screen = self.grid.screen();
        screen.cursor = Position::new(self.cursor.row as u16, self.cursor.column as u16);
        screen.cursor_visible = self.is_set(Mode::CursorVisible);
        screen.lights = self.lights;
        screen.application_keypad = self.is_set(Mode::ApplicationKeypad);
        screen.light_background = self.is_set(Mode::LightBackground).then_some(true);
        screen
    }

    /// RIS.
    pub fn reset(&mut self) {
        self.level = match self.definition.emulation.identity {
            None => Level::Vt52,
            Some(_) if self.has(Feature::Level2) => Level::Two,
            Some(_) => Level::One,
        };
        (self.modes, self.cursor, self.tabs, self.lights) = Default::default();
        (self.hidden, self.soft_set, self.user_keys, self.last_written) = Default::default();
        self.blank_at(self.set_up.size);
        self.soft_reset();
        self.modes.set(Mode::HostEchoes, true);
        self.modes.set(Mode::AutoRepeat, true);
        self.modes.set(Mode::PrintWholeScreen, true);
        self.modes.set(Mode::Autowrap, self.wrap_rule() != Wrap::Never);
        self.modes.set(Mode::EightBitControls, self.definition.properties.eight_bit_controls);
    }

    /// DECSTR (VT220 Programmer Reference, Table 4-10).
    pub fn soft_reset(&mut self) {
        use Mode::*;
        for mode in [Insert, Origin, KeyboardLocked, ApplicationKeypad, ApplicationCursorKeys] {
            self.modes.set(mode, false);
        }
        self.modes.set(CursorVisible, true);
        self.modes.set(Autowrap, self.has(Feature::SoftResetWraps));
        self.modes.set(National, self.set_up.charset.is_national());
        self.region = 0..self.grid.height();
        self.cursor = Cursor { pen: Pen::default(), sets: self.default_sets(), ..self.cursor };
        self.saved = None;
    }

    /// DECSCL.
    pub fn set_level(&mut self, level: Level, eight_bit_controls: bool) {
        self.level = level;
        self.soft_reset();
        self.modes.set(Mode::EightBitControls, eight_bit_controls);
    }

    pub fn resize(&mut self, size: Size) {
        self.set_up.size = size;
        if size != self.grid.size() {
            self.reshape(size);
        }
    }

    /// Erases the screen at this size, drops the margins and homes the cursor.
    pub fn blank_at(&mut self, size: Size) {
        if size != self.grid.size() {
            self.reshape(size);
        }
        self.region = 0..self.grid.height();
        self.grid.clear(self.region.clone(), Cell::BLANK);
        self.move_to(0, 0);
    }

    fn reshape(&mut self, size: Size) {
        let follow = |saved: &mut Option<Saved>, lost: usize| {
            saved.iter_mut().for_each(|s| s.cursor.row = s.cursor.row.saturating_sub(lost));
        };
        if let Some((grid, saved)) = &mut self.hidden {
            let lost = grid.resize(size, saved.map_or(0, |saved| saved.cursor.row));
            follow(saved, lost);
        }
        let lost = self.grid.resize(size, self.cursor.row);
        follow(&mut self.saved, lost);
        self.region = 0..self.grid.height();
        self.move_to(self.cursor.row - lost, self.cursor.column);
    }

    pub fn show_alternate(&mut self, on: bool) {
        if self.is_set(Mode::AlternateScreen) == on {
            return;
        }
        self.modes.set(Mode::AlternateScreen, on);
        let (grid, saved) = self.hidden.get_or_insert_with(|| (Grid::new(self.grid.size()), None));
        std::mem::swap(grid, &mut self.grid);
        std::mem::swap(saved, &mut self.saved);
        self.keep_on_row();
    }

    /// DECLL.
    pub fn load_light(&mut self, number: u16) {
        if number == 0 {
            self.lights = [false; 4];
        } else if number <= self.definition.emulation.lights {
            self.lights[usize::from(number) - 1] = true;
        }
    }
}
