//! SM and RM: one table says which modes a model has (VT220 Programmer Reference, 4.6).

use super::editing::Extent;
use super::terminal::Terminal;
use crate::Size;
use crate::definition::{Action, Feature, Wrap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    KeyboardLocked,
    Insert,
    HostEchoes,
    NewLine,
    ApplicationCursorKeys,
    Ansi,
    Wide,
    SmoothScroll,
    LightBackground,
    Origin,
    Autowrap,
    AutoRepeat,
    PrintFormFeed,
    PrintWholeScreen,
    CursorVisible,
    AllowsWide,
    National,
    AlternateScreen,
    /// The alternate screen, erased on leaving it.
    AlternateErased,
    SavedCursor,
    /// The alternate screen, erased on entering it, with the cursor saved.
    AlternateSaved,
    // The rest have sequences of their own, and no number.
    ApplicationKeypad,
    EightBitControls,
    AutoPrint,
    PrinterController,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Modes(u32);

impl Modes {
    pub fn set(&mut self, mode: Mode, on: bool) {
        self.0 = self.0 & !(1 << mode as u32) | u32::from(on) << mode as u32;
    }
}

/// The mode with this number, and what a model needs to have it.
fn numbered(is_private: bool, number: u16) -> Option<(Mode, Option<Feature>)> {
    Some(match (is_private, number) {
        (false, 2) => (Mode::KeyboardLocked, Some(Feature::Editing)),
        (false, 4) => (Mode::Insert, Some(Feature::Editing)),
        (false, 12) => (Mode::HostEchoes, Some(Feature::Editing)),
        (false, 20) => (Mode::NewLine, None),
        (true, 1) => (Mode::ApplicationCursorKeys, None),
        (true, 2) => (Mode::Ansi, None),
        (true, 3) => (Mode::Wide, None),
        (true, 4) => (Mode::SmoothScroll, None),
        (true, 5) => (Mode::LightBackground, None),
        (true, 6) => (Mode::Origin, None),
        (true, 7) => (Mode::Autowrap, None),
        (true, 8) => (Mode::AutoRepeat, None),
        (true, 18) => (Mode::PrintFormFeed, Some(Feature::Printer)),
        (true, 19) => (Mode::PrintWholeScreen, Some(Feature::Printer)),
        (true, 25) => (Mode::CursorVisible, Some(Feature::Level2)),
        (true, 40) => (Mode::AllowsWide, None),
        (true, 42) => (Mode::National, Some(Feature::Level2)),
        (true, 47) => (Mode::AlternateScreen, Some(Feature::AlternateScreen)),
        (true, 1047) => (Mode::AlternateErased, Some(Feature::AlternateScreen)),
        (true, 1048) => (Mode::SavedCursor, Some(Feature::AlternateScreen)),
        (true, 1049) => (Mode::AlternateSaved, Some(Feature::AlternateScreen)),
        _ => return None,
    })
}

impl Terminal {
    #[inline]
    pub fn is_set(&self, mode: Mode) -> bool {
        self.modes.0 & 1 << mode as u32 != 0
    }

    /// Whether a mode is set; `None` if this model lacks it.
    pub fn mode_state(&self, is_private: bool, number: u16) -> Option<bool> {
        Some(match self.mode(is_private, number)? {
            Mode::Ansi => true,
            Mode::Wide => self.grid.size().columns == Size::WIDE_COLUMNS,
            Mode::SavedCursor => self.saved.is_some(),
            Mode::AlternateErased | Mode::AlternateSaved => self.is_set(Mode::AlternateScreen),
            mode => self.is_set(mode),
        })
    }

    pub fn set_mode(&mut self, is_private: bool, number: u16, on: bool) {
        let Some(mode) = self.mode(is_private, number) else { return };
        match (mode, on) {
            (Mode::Ansi, true) => {}
            (Mode::Ansi, false) => self.enter_vt52_mode(),
            (Mode::Wide, _) => self.set_wide(on),
            (Mode::Autowrap, _) => self.modes.set(mode, on && self.wrap_rule() != Wrap::Never),
            (Mode::Origin, _) => {
                self.modes.set(mode, on);
                self.address(0, 0);
            }
            (Mode::National, _) => {
                self.modes.set(mode, on);
                self.cursor.sets = self.default_sets();
            }
            (Mode::SavedCursor, true) => self.save_cursor(),
            (Mode::SavedCursor, false) => self.restore_cursor(),
            (Mode::AlternateScreen, _) | (Mode::AlternateErased, true) => self.show_alternate(on),
            (Mode::AlternateErased, false) => {
                if self.is_set(Mode::AlternateScreen) {
                    self.erase_in_display(Extent::All);
                }
                self.show_alternate(false);
            }
            (Mode::AlternateSaved, true) => {
                self.save_cursor();
                self.show_alternate(true);
                self.erase_in_display(Extent::All);
            }
            (Mode::AlternateSaved, false) => {
                self.show_alternate(false);
                self.restore_cursor();
            }
            _ => self.modes.set(mode, on),
        }
    }

    fn mode(&self, is_private: bool, number: u16) -> Option<Mode> {
        let (mode, needs) = numbered(is_private, number)?;
        needs.is_none_or(|feature| self.has(feature)).then_some(mode)
    }

    /// DECCOLM. A window that cannot be asked for 132 columns does it only after mode 40.
    fn set_wide(&mut self, wide: bool) {
        let properties = self.definition.properties;
        let may = self.definition.can(Action::Wide) || self.is_set(Mode::AllowsWide);
        let Some(wide_rows) = properties.wide_rows.filter(|_| may) else { return };
        let Size { rows, columns } = self.set_up.size;
        self.blank_at(match wide {
            true if wide_rows < properties.size.rows => {
                Size { rows: rows.min(wide_rows), columns: Size::WIDE_COLUMNS }
            }
            true => Size { rows, columns: Size::WIDE_COLUMNS },
            false if columns == Size::WIDE_COLUMNS => {
                Size { rows, columns: properties.size.columns }
            }
            false => Size { rows, columns },
        });
    }
}
