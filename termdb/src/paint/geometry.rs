//! How much of a screen fits on a terminal.

use crate::definition::Action;
use crate::{Definition, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Geometry {
    /// The part of the screen that is painted.
    pub size: Size,
    /// Whether the terminal must be put into 132 columns.
    pub wide: bool,
    /// The columns that it has even if it ignores that.
    pub sure_columns: u16,
    pub terminal_rows: u16,
    /// Whether the last row painted is surely the terminal's last.
    pub fills_terminal: bool,
}

impl Geometry {
    pub fn new(definition: &Definition, window: Option<Size>, screen: Size, is_wide: bool) -> Self {
        let properties = &definition.properties;
        let window = window.and_then(|size| Size::reported(size.rows.into(), size.columns.into()));
        let mut terminal = window.unwrap_or(properties.size);
        let sure_columns = terminal.columns;
        let needs_wide = screen.columns > properties.size.columns;
        let wide = needs_wide
            && properties.wide_rows.is_some()
            && definition.can(Action::Wide)
            && (is_wide || terminal.columns < screen.columns.min(Size::WIDE_COLUMNS));
        match (properties.follows_window, properties.wide_rows) {
            (true, _) if window.is_some() => {}
            // The window may well be wide enough, and without autowrap little is lost if not.
            (true, _) if !definition.wraps() => terminal.columns = screen.columns,
            (false, Some(rows)) if wide => {
                terminal = Size { rows: rows.min(terminal.rows), columns: Size::WIDE_COLUMNS };
            }
            (false, None) => terminal.columns = terminal.columns.min(properties.size.columns),
            _ => {}
        }
        let size = Size {
            rows: screen.rows.min(terminal.rows),
            columns: screen.columns.min(terminal.columns),
        };
        let is_sure = window.is_some() || !properties.follows_window;
        Geometry {
            size,
            wide,
            sure_columns,
            terminal_rows: terminal.rows,
            fills_terminal: is_sure && size.rows == terminal.rows,
        }
    }
}
