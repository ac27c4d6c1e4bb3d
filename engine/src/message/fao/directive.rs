//! Finds the directives in a text: `!DD`, `!wDD`, `!r(DD)` and `!r(wDD)`.

use std::ops::Range;

use super::LONGEST;

pub enum Piece {
    Text,
    Directive(Directive),
    /// A `!` that starts no directive.
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Directive {
    pub repeat: Count,
    pub width: Option<Count>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    Fixed(usize),
    /// `#`
    Argument,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Character(char),
    Fill(char),
    Text,
    CountedText,
    Number { radix: Radix, bits: u32 },
    Date,
    Time,
    Uic,
    Plural,
    Case,
    Otherwise,
    EndCases,
    Field,
    EndField,
    Reuse,
    Skip,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Radix {
    Octal,
    Hexadecimal,
    ZeroFilled,
    Unsigned,
    Signed,
}

pub fn pieces(control: &str) -> impl Iterator<Item = (Range<usize>, Piece)> {
    let mut rest = control;
    std::iter::from_fn(move || {
        let start = control.len() - rest.len();
        let piece = if eat(&mut rest, '!') {
            let mut after = rest;
            directive(&mut after).inspect(|_| rest = after).map_or(Piece::Unknown, Piece::Directive)
        } else {
            rest = &rest[rest.find('!').unwrap_or(rest.len())..];
            Piece::Text
        };
        Some((start..control.len() - rest.len(), piece)).filter(|(range, _)| !range.is_empty())
    })
}

fn directive(rest: &mut &str) -> Option<Directive> {
    let first = count(rest);
    let repeated = first.is_some() && eat(rest, '(');
    let (repeat, width) = if repeated { (first?, count(rest)) } else { (Count::Fixed(1), first) };
    // `@` says that VMS is given the argument's address.
    eat(rest, '@');
    let kind = kind(rest)?;
    let sound = match kind {
        Kind::Case | Kind::Field => width.is_some() && !repeated,
        Kind::Fill(_) => width.is_some(),
        _ => true,
    };
    (sound && (!repeated || eat(rest, ')'))).then_some(Directive { repeat, width, kind })
}

fn kind(rest: &mut &str) -> Option<Kind> {
    Some(match take(rest)? {
        '/' => Kind::Character('\n'),
        '_' => Kind::Character('\t'),
        '^' => Kind::Character('\x0C'),
        '!' => Kind::Character('!'),
        '*' => Kind::Fill(take(rest)?),
        '<' => Kind::Field,
        '>' => Kind::EndField,
        '-' => Kind::Reuse,
        '+' => Kind::Skip,
        'A' => match take(rest)? {
            'C' | 'S' | 'Z' => Kind::Text,
            'D' | 'F' => Kind::CountedText,
            _ => return None,
        },
        '%' => match take(rest)? {
            'D' => Kind::Date,
            'T' => Kind::Time,
            'U' | 'I' => Kind::Uic,
            'S' => Kind::Plural,
            'C' => Kind::Case,
            'E' => Kind::Otherwise,
            'F' => Kind::EndCases,
            _ => return None,
        },
        radix => number(radix, take(rest)?)?,
    })
}

fn number(radix: char, size: char) -> Option<Kind> {
    let radix = match radix {
        'O' => Radix::Octal,
        'X' => Radix::Hexadecimal,
        'Z' => Radix::ZeroFilled,
        'U' => Radix::Unsigned,
        'S' => Radix::Signed,
        _ => return None,
    };
    let bits = match size {
        'B' => 8,
        'W' => 16,
        'L' | 'A' | 'I' => 32,
        'Q' | 'H' | 'J' => 64,
        _ => return None,
    };
    Some(Kind::Number { radix, bits })
}

fn count(rest: &mut &str) -> Option<Count> {
    if eat(rest, '#') {
        return Some(Count::Argument);
    }
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    (!digits.is_empty()).then(|| Count::Fixed(digits.parse().unwrap_or(LONGEST).min(LONGEST)))
}

fn eat(rest: &mut &str, c: char) -> bool {
    rest.strip_prefix(c).map(|after| *rest = after).is_some()
}

fn take(rest: &mut &str) -> Option<char> {
    rest.chars().next().inspect(|c| *rest = &rest[c.len_utf8()..])
}
