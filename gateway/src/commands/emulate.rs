//! `goldkey emulate`.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use goldkey_termdb::{Cell, Colour, Emulator, LineSize, Screen, Size, Video};
use serde_json::{Value, json};

use super::print;
use crate::cli::EmulateOptions;
use crate::config::UnknownTerminal;
use crate::error::Error;
use crate::site::Site;

/// The most that is reported of the replies, and of what was printed.
const LONGEST_REPORT: usize = 1 << 20;

const ATTRIBUTES: [(Video, &str); 4] = [
    (Video::BOLD, "bold"),
    (Video::UNDERLINE, "underline"),
    (Video::BLINK, "blink"),
    (Video::REVERSE, "reverse"),
];

/// What left the terminal by its two ports.
#[derive(Default)]
struct Sent {
    replies: Vec<u8>,
    printed: Vec<u8>,
}

pub fn emulate(options: EmulateOptions, state: &Path) -> Result<(), Error> {
    let EmulateOptions { terminal, rows, columns, charset, json, file } = options;
    let definition = UnknownTerminal::find(&Site::here(state)?.catalog, &terminal)?;
    let usual = definition.size();
    let size = Size { rows: rows.unwrap_or(usual.rows), columns: columns.unwrap_or(usual.columns) };
    let mut emulator = Emulator::new(definition, size)?;
    if let Some(charset) = charset {
        emulator = emulator.with_charset(charset);
    }
    let sent = if file == Path::new("-") {
        feed(&mut emulator, io::stdin().lock()).map_err(Error::io("read standard input"))?
    } else {
        (File::open(&file).and_then(|input| feed(&mut emulator, input)))
            .map_err(Error::io(format!("read {}", file.display())))?
    };
    print(if json {
        format!("{}\n", describe(&mut emulator, &sent))
    } else {
        emulator.screen().text()
    })
}

fn feed(emulator: &mut Emulator, mut input: impl Read) -> io::Result<Sent> {
    let keep = |all: &mut Vec<u8>, more: Vec<u8>| {
        all.extend(more.into_iter().take(LONGEST_REPORT - all.len()));
    };
    let (mut sent, mut buffer) = (Sent::default(), [0; 8192]);
    loop {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(sent),
            Ok(length) => emulator.feed(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        keep(&mut sent.replies, emulator.take_output());
        keep(&mut sent.printed, emulator.take_printed());
    }
}

/// Rows and columns count from 1, as they do in DEC's manuals.
fn describe(emulator: &mut Emulator, sent: &Sent) -> Value {
    let screen = emulator.screen();
    let Size { rows, columns } = screen.size();
    let characters = |bytes: &[u8]| bytes.iter().map(|byte| char::from(*byte)).collect::<String>();
    json!({
        "terminal": emulator.definition().name(),
        "rows": rows,
        "columns": columns,
        "cursor": {
            "row": screen.cursor.row + 1,
            "column": screen.cursor.column + 1,
            "visible": screen.cursor_visible,
        },
        "lights": screen.lights,
        "application_keypad": screen.application_keypad,
        "light_background": screen.light_background == Some(true),
        "bells": emulator.take_bells(),
        "replies": characters(&sent.replies),
        "printed": characters(&sent.printed),
        "lines": Vec::from_iter((0..rows).map(|row| line(&screen, row))),
    })
}

fn line(screen: &Screen, row: u16) -> Value {
    let size = match screen.line_size(row) {
        LineSize::Single => "single",
        LineSize::DoubleWidth => "double-width",
        LineSize::DoubleTop => "double-top",
        LineSize::DoubleBottom => "double-bottom",
    };
    let look = |cell: &Cell| (cell.video(), cell.foreground(), cell.background());
    let (mut spans, mut column) = (Vec::new(), 1);
    for cells in screen.cells(row).chunk_by(|left, right| look(left) == look(right)) {
        let (video, foreground, background) = look(&cells[0]);
        if look(&cells[0]) != look(&Cell::BLANK) {
            let attributes = ATTRIBUTES.iter().filter(|(one, _)| video.contains(*one));
            spans.push(json!({
                "column": column,
                "width": cells.len(),
                "attributes": Vec::from_iter(attributes.map(|(_, name)| *name)),
                "foreground": colour(foreground),
                "background": colour(background),
            }));
        }
        column += cells.len();
    }
    json!({ "text": screen.row_text(row), "size": size, "spans": spans })
}

fn colour(colour: Colour) -> Value {
    match colour {
        Colour::Default => Value::Null,
        Colour::Indexed(index) => index.into(),
        Colour::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}").into(),
    }
}
