//! What a field holds, what that means as a value, and how it looks.

use bigdecimal::{BigDecimal, RoundingMode, Signed, num_bigint::BigInt};
use goldkey_termdb::text;
use jiff::civil::{Date, DateTime};

use super::picture::Class;
use super::{Editor, Field};
use crate::record::{ConversionError, Value};

/// A position that nothing was put in, which is not the same as a typed blank.
pub const EMPTY: char = '\0';
/// The second position of a wide character.
pub const TAIL: char = '\x01';

/// One character for each data position of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents(pub(super) Box<[char]>);

impl Contents {
    pub fn empty(field: &Field) -> Contents {
        Contents(vec![EMPTY; field.picture.length()].into())
    }

    /// `text` must hold no controls.
    pub fn from_text(field: &Field, text: &str) -> Result<Contents, ConversionError> {
        let length = field.picture.length();
        let mut cells = Vec::with_capacity(length);
        for c in text.trim_end_matches(' ').chars() {
            let blank_so_far = cells.last().is_none_or(|last| *last == EMPTY);
            match text::char_width(c) {
                0 => {}
                1 if c == ' ' && blank_so_far && field.pivot() > 0 => cells.push(EMPTY),
                1 => cells.push(c),
                _ if field.picture.markers.is_empty() => cells.extend([c, TAIL]),
                _ => return Err(ConversionError::Unrepresentable(c)),
            }
        }
        let room = length.checked_sub(cells.len()).ok_or(ConversionError::TooLong)?;
        let at = if field.pivot() == length { 0 } else { cells.len() };
        cells.splice(at..at, std::iter::repeat_n(EMPTY, room));
        Ok(Contents(cells.into()))
    }

    /// A quoted string in a definition: data without markers, as FMS has it, or else what an
    /// operator would type.
    pub fn from_literal(field: &Field, text: &str) -> Result<Contents, ConversionError> {
        let is_marker = |c| c != ' ' && field.picture.markers.iter().any(|(_, known)| *known == c);
        let (mut editor, mut typed) = (Editor::enter(field), Contents::empty(field));
        if text.contains(is_marker)
            && text.chars().all(|c| editor.type_char(field, &mut typed, c, None).is_ok())
        {
            return Ok(typed);
        }
        match text.parse() {
            // A right-justified field does not take its point from the keyboard.
            Ok(number)
                if field.point().is_some() && text.contains('.') && !text.contains(['e', 'E']) =>
            {
                Contents::exactly(field, &number)
            }
            _ => Contents::from_text(field, text),
        }
    }

    pub fn exactly(field: &Field, number: &BigDecimal) -> Result<Contents, ConversionError> {
        let contents = Contents::from_number(field, number)?;
        (contents.number(field)? == *number).then_some(contents).ok_or(ConversionError::Inexact)
    }

    pub fn from_value(field: &Field, value: &Value) -> Result<Contents, ConversionError> {
        match (value, &field.calendar) {
            (Value::Text(text), _) => Contents::from_text(field, text),
            (Value::Number(number), _) if field.is_numeric() => {
                Contents::from_number(field, number)
            }
            (Value::Number(number), _) => Contents::from_text(field, &number.to_plain_string()),
            (Value::Date(None), _) => Ok(Contents::empty(field)),
            (Value::Date(Some(when)), Some(format)) => {
                Contents::from_text(field, &format.format(*when))
            }
            (Value::Date(_), None) => Err(ConversionError::Unsupported),
        }
    }

    /// Digits past the field's last are rounded away, unless an N picture has room for a point.
    fn from_number(field: &Field, number: &BigDecimal) -> Result<Contents, ConversionError> {
        let length = field.picture.length();
        let units = number * BigDecimal::new(1.into(), field.scale.into());
        let signed = field.picture.classes().any(|class| class == Class::Signed);
        if field.takes_typed_point()
            && !units.is_integer()
            && let Ok(contents) = Contents::from_text(field, &units.to_plain_string())
        {
            return Ok(contents);
        }
        let (units, _) = units.with_scale_round(0, RoundingMode::HalfUp).into_bigint_and_scale();
        if units.is_negative() && !signed {
            return Err(ConversionError::Negative);
        }
        let sign = if units.is_negative() { "-" } else { "" };
        let room = length - sign.len();
        let least = match field.point() {
            _ if field.attributes.must_fill => room,
            Some(point) => room.min(length - point + 1).max(length - point),
            None => 1,
        };
        let digits = format!("{sign}{:0>least$}", units.abs().to_string());
        let mut contents =
            Contents::from_text(field, &digits).map_err(|_| ConversionError::Overflow)?;
        if field.point().is_some() && field.pivot() < length {
            contents.0.rotate_left(digits.len());
        }
        Ok(contents)
    }

    /// A float in a text field (TDMS Reference Manual, Table 8-2, key 17).
    pub fn scientific(field: &Field, number: &BigDecimal) -> Result<Contents, ConversionError> {
        let written = |digits| {
            let (mantissa, scale) = number.with_prec(digits).normalized().into_bigint_and_scale();
            let sign = if mantissa.is_negative() { "-" } else { "" };
            let digits = mantissa.abs().to_string();
            let exponent = digits.len() as i64 - 1 - scale;
            format!("{sign}{}.{:0<1}E{exponent:+03}", &digits[..1], &digits[1..])
        };
        (1..=number.digits().max(1))
            .rev()
            .find_map(|digits| Contents::from_text(field, &written(digits)).ok())
            .ok_or(ConversionError::Overflow)
    }

    /// Each position up to the last that is used, or nothing for a hidden field.
    pub fn saved(&self, field: &Field) -> String {
        let used = self.0.iter().rposition(|c| *c != EMPTY).filter(|_| !field.attributes.hidden);
        used.map_or_else(String::new, |last| self.0[..=last].iter().collect())
    }

    pub fn restored(field: &Field, saved: &str) -> Option<Contents> {
        let (mut cells, length) = (Vec::from_iter(saved.chars()), field.picture.length());
        let fits = cells.len() <= length && cells.first() != Some(&TAIL);
        cells.resize(length, EMPTY);
        fits.then(|| Contents(cells.into()))
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|c| matches!(*c, EMPTY | ' '))
    }

    pub fn is_full(&self) -> bool {
        !self.0.contains(&EMPTY)
    }

    /// The characters that were put in, and nothing for the other positions.
    pub fn typed(&self) -> String {
        self.0.iter().filter(|c| !matches!(**c, EMPTY | TAIL)).collect()
    }

    /// Every position, filled, without markers: what a text record field is given.
    pub fn text(&self, field: &Field) -> String {
        let mut cells = self.signed_first(field);
        fill(&mut cells, field, None);
        to_text(&cells)
    }

    /// With zeros to its left, a sign moves to the front.
    fn signed_first(&self, field: &Field) -> Box<[char]> {
        let mut cells = self.0.clone();
        if field.fills_with_zero(0)
            && !field.attributes.suppress_zeros
            && let Some(first) = cells.iter().position(|c| *c != EMPTY)
            && matches!(cells[first], '+' | '-')
        {
            cells.swap(0, first);
        }
        cells
    }

    /// The number, scaled. A blank field is zero.
    pub fn number(&self, field: &Field) -> Result<BigDecimal, ConversionError> {
        let mut cells: Vec<_> = self.0.iter().map(|c| if *c == EMPTY { ' ' } else { *c }).collect();
        // A sign stands first or last. Its position holds no digit, and moves none.
        let ends = [cells.iter().position(|c| *c != ' '), cells.iter().rposition(|c| *c != ' ')];
        let sign = ends.into_iter().flatten().find(|at| matches!(cells[*at], '+' | '-'));
        let negative = sign.is_some_and(|at| std::mem::replace(&mut cells[at], ' ') == '-');
        let (whole, fraction) = cells.split_at(field.point().unwrap_or(cells.len()));
        let magnitude = String::from_iter(whole).trim().to_owned()
            + &String::from_iter(fraction).replace(' ', "0");
        let (before, after) = magnitude.split_once('.').unwrap_or((&magnitude, ""));
        let digits = if self.is_blank() { "0".into() } else { format!("{before}{after}") };
        let units: BigInt = Some(digits)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
            .and_then(|digits| digits.parse().ok())
            .ok_or(ConversionError::NotANumber)?;
        let units = if negative { -units } else { units };
        Ok(BigDecimal::new(units, after.len() as i64 - i64::from(field.scale)))
    }

    /// The date or time laid over `old`. A blank date is no date; a blank time changes nothing.
    pub fn moment(
        &self,
        field: &Field,
        old: Option<DateTime>,
        today: Date,
    ) -> Result<Option<DateTime>, ConversionError> {
        let format = field.calendar.as_ref().ok_or(ConversionError::Unsupported)?;
        let text = self.text(field);
        match old {
            _ if self.is_blank() => Ok(old.filter(|_| !format.is_date)),
            // What the format does not show, such as the century, must survive.
            Some(old) if format.format(old) == text => Ok(Some(old)),
            _ => format.parse(&text, old, today).map(Some).ok_or(ConversionError::NotADate),
        }
    }

    /// What the field shows, markers included. Zeros are not suppressed while it is `edited`.
    pub fn display(&self, field: &Field, edited: bool) -> String {
        self.display_with(field, edited, field.attributes.clear_character)
    }

    /// The same, with `clear` for the field's clear character.
    pub fn display_with(&self, field: &Field, edited: bool, clear: Option<char>) -> String {
        let attributes = &field.attributes;
        let picture = &field.picture;
        if attributes.display_only && self.is_blank() && clear.is_none() {
            return " ".repeat(picture.width().into());
        }
        let mut cells =
            if attributes.hidden { Contents::empty(field).0 } else { self.signed_first(field) };
        let whole = field.point().unwrap_or(cells.len());
        let insignificant = |(at, c): &(usize, &char)| {
            *at < whole && (**c == EMPTY || (**c == '0' && !edited && at + 1 < whole))
        };
        let suppressed = match attributes.suppress_zeros {
            true => cells.iter().enumerate().take_while(insignificant).count(),
            false => 0,
        };

        if let Some(set) = attributes.character_set {
            cells.iter_mut().for_each(|c| *c = set.glyph(*c));
        }
        fill(&mut cells, field, clear);
        cells[..suppressed].fill(clear.filter(|clear| *clear != '0').unwrap_or(' '));
        if picture.markers.is_empty() {
            return to_text(&cells);
        }
        let mut shown = vec![' '; picture.width().into()];
        for (column, marker) in &picture.markers {
            let dangles =
                attributes.suppress_zeros && picture.positions_before(*column) <= suppressed;
            if !(dangles && *marker == ',') {
                shown[usize::from(*column)] = *marker;
            }
        }
        cells.iter().enumerate().for_each(|(at, c)| shown[usize::from(picture.column(at))] = *c);
        to_text(&shown)
    }
}

/// Puts `clear` in each empty position, or else the zero or blank that it stands for.
fn fill(cells: &mut [char], field: &Field, clear: Option<char>) {
    if field.attributes.zero_fill && clear.is_none() {
        let empty = cells.iter_mut().enumerate().filter(|(_, c)| **c == EMPTY);
        empty.filter(|(at, _)| field.fills_with_zero(*at)).for_each(|(_, c)| *c = '0');
    }
    let clear = clear.unwrap_or(' ');
    cells.iter_mut().for_each(|c| *c = if *c == EMPTY { clear } else { *c });
}

fn to_text(cells: &[char]) -> String {
    // This runs for every key. With no branch for each position, the usual case is vectorized.
    if cells.iter().fold(true, |all, c| all & (' '..='~').contains(c)) {
        return String::from_utf8(cells.iter().map(|c| *c as u8).collect()).unwrap_or_default();
    }
    cells.iter().filter(|c| **c != TAIL).collect()
}

impl Field {
    /// Whether the operator types the decimal point as data, as in a plain N picture.
    pub(super) fn takes_typed_point(&self) -> bool {
        self.point().is_none() && self.picture.classes().all(|class| class == Class::Signed)
    }
}
