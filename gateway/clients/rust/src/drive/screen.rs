//! What the terminal showed at one moment.

use std::fmt;
use std::sync::Arc;

use goldkey_termdb::{self as termdb, Cell, Position, Video, text};

use super::barrier::Answer;
use super::{Error, ErrorKind, Field, Region, field, json, svg};

/// A video attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs)]
pub enum Attribute {
    Bold,
    Underline,
    Blink,
    Reverse,
}

/// What the terminal showed at one moment. `Display` frames it, with row numbers.
///
/// It knows the form and its fields only if it was taken as Goldkey answered a barrier.
#[derive(Clone)]
pub struct Screen {
    pub(super) cells: termdb::Screen,
    pub(super) bells: usize,
    pub(super) answer: Option<Arc<Answer>>,
}

impl Screen {
    /// Its rows and columns.
    pub fn size(&self) -> (u16, u16) {
        let size = self.cells.size();
        (size.rows, size.columns)
    }

    /// Every row, without trailing blanks, and ended by a line feed.
    pub fn text(&self) -> String {
        self.cells.text()
    }

    /// The rows of `region`, without trailing blanks, and with line feeds between them.
    pub fn text_in(&self, region: Region) -> String {
        let rows: Vec<_> =
            self.cells_in(region).map(|row| characters(row).trim_end().to_owned()).collect();
        rows.join("\n")
    }

    /// The cursor's row and column.
    pub fn cursor(&self) -> (u16, u16) {
        (self.cells.cursor.row + 1, self.cells.cursor.column + 1)
    }

    /// Whether every cell of `region` has `attribute`. False if it is off the screen.
    pub fn has(&self, attribute: Attribute, region: Region) -> bool {
        let (with, all) = self.count(attribute, region);
        all > 0 && with == all
    }

    /// The keyboard's lights, L1 to L4.
    pub fn lights(&self) -> [bool; 4] {
        self.cells.lights
    }

    /// How often the bell has rung since [`Condition::bell`](super::Condition::bell) last held.
    pub fn bells(&self) -> usize {
        self.bells
    }

    /// The text of Goldkey's message line, or of another host's bottom line.
    pub fn message(&self) -> String {
        let row = self.answer.as_ref().and_then(|answer| answer.message_line);
        let row = row.unwrap_or(self.size().0);
        let cells = self.cells_in(Region::rows(row, row)).next().unwrap_or_default();
        characters(Cell::trim_end(cells)).trim().into()
    }

    /// The name of the form that is showing.
    pub fn form(&self) -> Option<&str> {
        self.answer.as_ref()?.form.as_deref()
    }

    /// The fields that are on the screen.
    pub fn fields(&self) -> &[Field] {
        self.known_fields().unwrap_or_default()
    }

    /// The field `NAME` or `NAME[3]`, in any letter case. The error says which there are.
    pub fn field(&self, name: &str) -> Result<&Field, Error> {
        self.find_field(name).map_err(|why| Error::new(ErrorKind::Mismatch, why))
    }

    /// The field that the operator is in.
    pub fn focus(&self) -> Option<&Field> {
        self.fields().get(self.answer.as_ref()?.current?)
    }

    /// A picture of it, as an SVG document.
    pub fn to_svg(&self) -> String {
        svg::draw(&self.cells)
    }

    /// All of it, colours and line sizes too, as `goldkey drive --json` gives it.
    pub fn to_json(&self) -> String {
        json::describe(self)
    }

    pub(super) fn known_fields(&self) -> Result<&[Field], &'static str> {
        match self.answer.as_deref() {
            None => Err("fields are known only from Goldkey, while it waits for input"),
            Some(Answer { bridged: true, .. }) => Err("a host behind the bridge has no fields"),
            Some(Answer { fields: None, .. }) => Err("the screen has too many fields to list"),
            Some(Answer { fields: Some(fields), .. }) => Ok(fields),
        }
    }

    pub(super) fn find_field(&self, name: &str) -> Result<&Field, String> {
        field::find(self.known_fields()?, name)
    }

    fn cells_in(&self, region: Region) -> impl Iterator<Item = &[Cell]> {
        region.row_indices(self.size().0).map(move |row| region.cut(self.cells.cells(row)))
    }

    /// Whether some row of `region`, with its trailing blanks, holds `text`.
    pub(super) fn shows(&self, text: &str, region: Region) -> bool {
        let mark = text.chars().find(|c| *c != ' ');
        let may_hold = |row: &&[Cell]| {
            mark.is_none() || Cell::trim_end(row).iter().any(|cell| cell.character() == mark)
        };
        self.cells_in(region).filter(may_hold).any(|row| characters(row).contains(text))
    }

    /// How many cells of `region` have `attribute`, and how many there are.
    pub(super) fn count(&self, attribute: Attribute, region: Region) -> (usize, usize) {
        let video = match attribute {
            Attribute::Bold => Video::BOLD,
            Attribute::Underline => Video::UNDERLINE,
            Attribute::Blink => Video::BLINK,
            Attribute::Reverse => Video::REVERSE,
        };
        let cells = || self.cells_in(region).flatten();
        (cells().filter(|cell| cell.video().contains(video)).count(), cells().count())
    }

    /// For `goldkey drive`: the same screen, with these regions blank.
    #[doc(hidden)]
    pub fn without(&self, regions: &[Region]) -> Screen {
        let (mut screen, (rows, columns)) = (self.clone(), self.size());
        for region in regions {
            let columns: Vec<_> = (0..columns).collect();
            for row in region.row_indices(rows) {
                for column in region.cut(&columns) {
                    screen.cells.put(Position::new(row, *column), ' ', Video::PLAIN);
                }
            }
        }
        screen
    }
}

fn characters(cells: &[Cell]) -> String {
    let mut text = String::with_capacity(cells.len());
    text.extend(cells.iter().filter_map(|cell| cell.character()));
    text
}

impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (columns, (row, column)) = (usize::from(self.size().1), self.cursor());
        writeln!(f, "    +{}+", "-".repeat(columns))?;
        for (number, line) in (1..).zip(self.text().lines()) {
            let padding = " ".repeat(columns.saturating_sub(text::width(line)));
            writeln!(f, "{number:3} |{line}{padding}|")?;
        }
        writeln!(f, "    +{}+", "-".repeat(columns))?;
        write!(f, "    The cursor is at {row},{column}")?;
        self.focus().iter().try_for_each(|field| write!(f, ", in {}", field.full_name()))?;
        self.form().iter().try_for_each(|form| write!(f, ", on {form}"))?;
        f.write_str(".")
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}
