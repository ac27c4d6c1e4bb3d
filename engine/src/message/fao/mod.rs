//! Formatted ASCII output: the `!` directives of a message's text.

mod argument;
mod directive;

use std::ops::Range;

use goldkey_termdb::text;
use jiff::civil::DateTime;

pub use argument::Argument;

use self::directive::{Count, Directive, Kind, Piece, Radix, pieces};
use super::Catalog;

/// The most that one text may grow to, as on VMS.
const LONGEST: usize = 65_535;
/// A text that makes output only to cut it away again is given up after this many bytes.
const MOST_WORK: usize = 16 * LONGEST;

/// A directive that is unknown, or has no argument left, stays as it is written.
pub fn format(
    control: &str,
    arguments: &[Argument],
    now: Option<DateTime>,
    catalog: &Catalog,
) -> String {
    let mut formatter = Formatter {
        arguments,
        now,
        catalog,
        out: String::new(),
        next: 0,
        work: 0,
        last_number: None,
        fields: Vec::new(),
        chosen: false,
        skipping: false,
    };
    for (range, piece) in pieces(control) {
        if formatter.work > MOST_WORK {
            break;
        }
        let next = formatter.next;
        let done = match piece {
            Piece::Directive(directive) => formatter.directive(directive).is_some(),
            Piece::Text | Piece::Unknown => false,
        };
        if !done {
            formatter.next = next;
            formatter.put(&control[range]);
        }
    }
    while formatter.work <= MOST_WORK && formatter.end_field().is_some() {}
    formatter.out
}

/// What `control` asks of its caller.
pub struct Needs {
    /// As `/FAO_COUNT` counts them; unknown if a repeat count is itself an argument.
    pub arguments: Option<usize>,
    pub unknown: Vec<Range<usize>>,
}

pub fn needs(control: &str) -> Needs {
    let mut needs = Needs { arguments: Some(0), unknown: Vec::new() };
    let mut next = 0_usize;
    for (range, piece) in pieces(control) {
        match piece {
            Piece::Text => {}
            Piece::Unknown => needs.unknown.push(range),
            Piece::Directive(Directive { repeat: Count::Argument, .. }) => needs.arguments = None,
            Piece::Directive(Directive { repeat: Count::Fixed(repeat), width, kind }) => {
                let each = match kind {
                    Kind::Reuse => -1,
                    Kind::CountedText => 2,
                    Kind::Text | Kind::Number { .. } | Kind::Skip => 1,
                    Kind::Date | Kind::Time | Kind::Uic => 1,
                    _ => 0,
                };
                next += usize::from(width == Some(Count::Argument));
                next = next.saturating_add_signed(each * repeat as isize);
                needs.arguments = needs.arguments.map(|most| most.max(next));
            }
        }
    }
    needs
}

struct Formatter<'a> {
    arguments: &'a [Argument],
    now: Option<DateTime>,
    catalog: &'a Catalog,
    out: String,
    next: usize,
    work: usize,
    /// What plurals go by.
    last_number: Option<i128>,
    /// Where each open `!n<` began, and its width.
    fields: Vec<(usize, usize)>,
    /// Whether a case of the present plural has matched, and whether this one has not.
    chosen: bool,
    skipping: bool,
}

impl<'a> Formatter<'a> {
    fn directive(&mut self, directive: Directive) -> Option<()> {
        let repeat = self.count(directive.repeat)?;
        let width = match directive.width {
            Some(width) => Some(self.count(width)?),
            None => None,
        };
        for _ in 0..repeat {
            self.work += 1;
            if self.work > MOST_WORK {
                break;
            }
            self.once(directive.kind, width)?;
        }
        Some(())
    }

    fn once(&mut self, kind: Kind, width: Option<usize>) -> Option<()> {
        match kind {
            Kind::Character(c) => self.put(c.encode_utf8(&mut [0; 4])),
            Kind::Fill(c) => self.put(&c.to_string().repeat(width?)),
            Kind::Text => {
                let text = self.take()?.text(self.catalog);
                self.put_left(&text, width);
            }
            Kind::CountedText => {
                // VMS passes a length and an address. Here the text alone will do.
                let length = match self.arguments.get(self.next..)? {
                    [Argument::Number(_), Argument::Text(_), ..] => self.count(Count::Argument)?,
                    _ => LONGEST,
                };
                let text = self.take()?.text(self.catalog);
                self.put_left(&text.chars().take(length).collect::<String>(), width);
            }
            Kind::Number { radix, bits } => self.number(radix, bits, width)?,
            Kind::Date | Kind::Time => {
                let argument = self.take()?;
                let time = argument.time(self.now, kind == Kind::Date);
                self.put_left(&time.unwrap_or_else(|| argument.text(self.catalog)), width);
            }
            Kind::Uic => {
                let uic = match self.take()? {
                    Argument::Number(n) => format!("[{:o},{:o}]", (n >> 16) as u16, *n as u16),
                    other => other.text(self.catalog),
                };
                self.put_left(&uic, width);
            }
            Kind::Plural if self.last_number? == 1 => {}
            Kind::Plural => {
                self.put(if self.out.ends_with(char::is_uppercase) { "S" } else { "s" })
            }
            Kind::Case => self.choose(self.last_number? == width? as i128),
            Kind::Otherwise => self.choose(self.last_number.map(|_| true)?),
            Kind::EndCases => {
                (self.chosen, self.skipping) = self.last_number.map(|_| (false, false))?
            }
            Kind::Field => self.fields.push((self.out.len(), width?)),
            Kind::EndField => self.end_field()?,
            Kind::Reuse => self.next = self.next.checked_sub(1)?,
            Kind::Skip => _ = self.take()?,
        }
        Some(())
    }

    fn number(&mut self, radix: Radix, bits: u32, width: Option<usize>) -> Option<()> {
        let argument = self.take()?;
        let Some(whole) = argument.number() else {
            self.put_left(&argument.text(self.catalog), width);
            return Some(());
        };
        let unsigned = whole & ((1 << bits) - 1);
        let signed = whole << (128 - bits) >> (128 - bits);
        let value = if radix == Radix::Signed { signed } else { unsigned };
        self.last_number = Some(value);
        let digits = match radix {
            Radix::Octal => format!("{value:00$o}", bits.div_ceil(3) as usize),
            Radix::Hexadecimal => format!("{value:00$X}", bits as usize / 4),
            _ => value.to_string(),
        };
        let width = width.unwrap_or(digits.len());
        let shown = match (width.checked_sub(digits.len()), radix) {
            (Some(room), Radix::ZeroFilled) => "0".repeat(room) + &digits,
            (Some(room), _) => " ".repeat(room) + &digits,
            (None, Radix::Octal | Radix::Hexadecimal) => digits[digits.len() - width..].into(),
            (None, _) => "*".repeat(width),
        };
        self.put(&shown);
        Some(())
    }

    fn choose(&mut self, matches: bool) {
        self.skipping = self.chosen || !matches;
        self.chosen |= matches;
    }

    fn end_field(&mut self) -> Option<()> {
        let (start, width) = self.fields.pop()?;
        let inside = self.out.split_off(start);
        let skipping = std::mem::take(&mut self.skipping);
        self.put_left(&inside, Some(width));
        self.skipping = skipping;
        Some(())
    }

    fn take(&mut self) -> Option<&'a Argument> {
        let argument = self.arguments.get(self.next)?;
        self.next += 1;
        self.work += if let Argument::Text(text) = argument { text.len() } else { 0 };
        Some(argument)
    }

    fn count(&mut self, count: Count) -> Option<usize> {
        match count {
            Count::Fixed(count) => Some(count),
            Count::Argument => Some(self.take()?.number()?.clamp(0, LONGEST as i128) as usize),
        }
    }

    fn put_left(&mut self, whole: &str, width: Option<usize>) {
        let Some(width) = width else { return self.put(whole) };
        let shown = text::cut(whole, width);
        self.put(shown);
        self.put(&" ".repeat(width - text::width(shown)));
    }

    fn put(&mut self, text: &str) {
        self.work += text.len();
        if !self.skipping {
            let room = LONGEST.saturating_sub(self.out.len());
            self.out.push_str(&text[..text.floor_char_boundary(room)]);
        }
    }
}
