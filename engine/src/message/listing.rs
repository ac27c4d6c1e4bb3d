//! The listing of a compilation: each source line with its values and faults, then the symbols.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use goldkey_termdb::text;
use jiff::civil::DateTime;

use super::Compiled;
use crate::source::{FileId, Reader, Severity, Span};

const PAGE_LINES: usize = 56;
const TITLE_COLUMNS: usize = 28;

pub fn listing(reader: &Reader, files: &[FileId], compiled: &Compiled, now: DateTime) -> String {
    let table = &compiled.table;
    let place = |span: Span| (span.file, reader.line(span));
    let mut values = HashMap::new();
    for (name, value) in table.symbols() {
        values.entry(place(compiled.places[name])).or_insert(*value);
    }
    let breaks: HashSet<_> = compiled.pages.iter().copied().map(place).collect();

    let mut pages = Pages { compiled, now, out: String::new(), number: 0, room: 0, of: "".into() };
    let (mut errors, mut warnings) = (0, 0);
    for &file in files {
        pages.turn(reader.path(file).display().to_string());
        let mut faults = reader.diagnostics(file).into_iter().peekable();
        for (line, number) in reader.text(file).split('\n').zip(1..) {
            let value = values.get(&(file, number)).map(|value| format!("{value:08X}"));
            // The source starts at a tab stop, so that its own tabs line up.
            pages.line(&format!("{:8} {number:6} {line}", value.unwrap_or_default()));
            while let Some(fault) = faults.next_if(|fault| reader.line(fault.span) <= number) {
                errors += usize::from(fault.severity == Severity::Error);
                warnings += usize::from(fault.severity == Severity::Warning);
                pages.line(&format!("{}, {}", fault.identifier(), fault.text));
                fault.mend.iter().for_each(|mend| pages.line(&format!("  = {mend}")));
            }
            if breaks.contains(&(file, number)) {
                pages.room = 0;
            }
        }
        if let more @ 1.. = reader.unlisted(file) {
            pages.line(&format!("{more} more faults are not listed"));
        }
    }

    pages.turn("Symbols".into());
    let mut symbols = table.symbols().to_vec();
    symbols.sort();
    for (name, value) in symbols {
        pages.line(&format!("{name:31} {value:08X} {value:11}"));
    }
    let messages = table.definitions().len();
    pages.line("");
    pages.line(&format!("Messages: {messages}. Errors: {errors}. Warnings: {warnings}."));
    pages.out
}

struct Pages<'a> {
    compiled: &'a Compiled,
    now: DateTime,
    out: String,
    number: usize,
    /// The lines left on this page.
    room: usize,
    /// What the page is of.
    of: String,
}

impl Pages<'_> {
    fn turn(&mut self, of: String) {
        (self.of, self.room) = (of, 0);
    }

    fn line(&mut self, line: &str) {
        if self.room == 0 {
            self.heading();
        }
        self.room -= 1;
        self.put(line);
    }

    fn heading(&mut self) {
        let table = &self.compiled.table;
        if self.number > 0 {
            self.out.push('\x0C');
        }
        (self.number, self.room) = (self.number + 1, PAGE_LINES);
        let (module, title) = (&table.module, text::cut(&table.title, TITLE_COLUMNS));
        let when = self.now.strftime("%e-%^b-%Y %H:%M:%S");
        self.put(&format!("{module:31} {title:TITLE_COLUMNS$}  {when}  Page {}", self.number));
        self.put(&format!("{:31} {}", table.ident, self.of));
        self.put("");
    }

    fn put(&mut self, line: &str) {
        let line = line.replace('\x0C', "").replace(|c: char| c.is_control() && c != '\t', "?");
        let _ = writeln!(self.out, "{}", line.trim_end());
    }
}
