//! FORTRAN's I, F, E and G editing. Each gives `None` where FORTRAN would print asterisks.

pub fn integer(value: i64, width: usize, least: usize, plus: bool) -> Option<String> {
    if value == 0 && least == 0 {
        return fit("", "", width);
    }
    fit(sign(value < 0, plus), &format!("{:0least$}", value.unsigned_abs()), width)
}

pub fn fixed(value: f64, width: usize, places: usize, plus: bool) -> Option<String> {
    let point = if places == 0 { "." } else { "" };
    let digits = format!("{:.places$}{point}", value.abs());
    fit_fraction(sign(value.is_sign_negative(), plus), &digits, width)
}

pub fn exponent(
    value: f64,
    width: usize,
    places: usize,
    exponent_digits: Option<usize>,
    plus: bool,
) -> Option<String> {
    let (digits, power) = rounded(value, places);
    let (mark, size) = (sign(power < 0, true), power.unsigned_abs());
    let power = match exponent_digits {
        Some(count) if size.to_string().len() > count => return None,
        Some(count) => format!("E{mark}{size:0count$}"),
        None if size > 99 => format!("{mark}{size}"),
        None => format!("E{mark}{size:02}"),
    };
    fit_fraction(sign(value.is_sign_negative(), plus), &format!("0.{digits}{power}"), width)
}

/// As F with blanks where the exponent would be, if that shows just `places` significant digits.
pub fn general(
    value: f64,
    width: usize,
    places: usize,
    exponent_digits: Option<usize>,
    plus: bool,
) -> Option<String> {
    let whole = if value == 0.0 { 1 } else { rounded(value, places).1 };
    match usize::try_from(whole).ok().and_then(|whole| places.checked_sub(whole)) {
        Some(fraction) => {
            let blanks = exponent_digits.unwrap_or(2) + 2;
            Some(fixed(value, width.checked_sub(blanks)?, fraction, plus)? + &" ".repeat(blanks))
        }
        None => exponent(value, width, places, exponent_digits, plus),
    }
}

/// The digits and the power of ten of `0.ddd`.
fn rounded(value: f64, count: usize) -> (String, i32) {
    let text = format!("{:.*e}", count.saturating_sub(1), value.abs());
    let (mantissa, power) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.replace('.', ""), power.parse().unwrap_or(0) + i32::from(value != 0.0))
}

pub fn sign(is_negative: bool, plus: bool) -> &'static str {
    match (is_negative, plus) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => "",
    }
}

/// The zero before the point is left out if there is no room for it.
fn fit_fraction(sign: &str, digits: &str, width: usize) -> Option<String> {
    let bare = || digits.strip_prefix('0').filter(|rest| rest.len() > 1);
    fit(sign, digits, width).or_else(|| fit(sign, bare()?, width))
}

pub fn fit(sign: &str, digits: &str, width: usize) -> Option<String> {
    let blanks = width.checked_sub(sign.len() + digits.chars().count())?;
    Some(format!("{:blanks$}{sign}{digits}", ""))
}
