//! alacritty_terminal at 24 rows by 80 columns. Like our emulator, it keeps no history.

use alacritty_terminal::Term;
use alacritty_terminal::event::VoidListener;
use alacritty_terminal::index::Line;
use alacritty_terminal::term::Config;
use alacritty_terminal::term::cell::{Cell, Flags};
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::vte::ansi::Processor;
use goldkey_termdb::{Position, Video};

use super::Picture;

const ATTRIBUTES: [(Flags, Video); 3] = [
    (Flags::BOLD, Video::BOLD),
    (Flags::UNDERLINE, Video::UNDERLINE),
    (Flags::INVERSE, Video::REVERSE),
];

pub struct Alacritty {
    parser: Processor,
    terminal: Term<VoidListener>,
}

impl Alacritty {
    pub fn new() -> Alacritty {
        let config = Config { scrolling_history: 0, ..Config::default() };
        let terminal = Term::new(config, &TermSize::new(80, 24), VoidListener);
        Alacritty { parser: Processor::new(), terminal }
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.parser.advance(&mut self.terminal, bytes);
    }

    pub fn picture(&self) -> Picture {
        let grid = self.terminal.grid();
        let rows = (0..24).map(|row| grid[Line(row)][..].iter().map(shown).collect()).collect();
        let cursor = grid.cursor.point;
        Picture { rows, cursor: Position::new(cursor.line.0 as u16, cursor.column.0 as u16) }
    }
}

fn shown(cell: &Cell) -> (char, Video) {
    let add = |all: Video, (flag, video)| all.with(video, cell.flags.contains(flag));
    // It notes a tab in the blank cell where the tab began.
    (if cell.c == '\t' { ' ' } else { cell.c }, ATTRIBUTES.into_iter().fold(Video::PLAIN, add))
}
