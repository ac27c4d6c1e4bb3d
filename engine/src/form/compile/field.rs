//! Checks that a field's attributes, default and validator suit its picture.

use bigdecimal::BigDecimal;
use goldkey_termdb::text;
use jiff::civil::Date;

use crate::form::picture::Picture;
use crate::form::syntax::{
    Abbreviation, DefaultSource, FieldOptions, FieldSource, FormSource, Literal, ValidatorSource,
};
use crate::form::validator::{Bound, Choice, Validator};
use crate::form::{Contents, DefaultValue, Field, FieldType, WIDE, fault};
use crate::source::{Diagnostic, Reader, Severity, Span};

/// Compiling reads no clock, so dates in a definition are checked against this one.
const SOME_DAY: Date = Date::constant(2025, 1, 1);

/// The limits in the TDMS Reference Manual, A.2.
const MOST_CHOICES: usize = 255;
const MOST_RANGES: usize = 127;

/// The field without its places. Errors are reported, and what they concern is left out.
pub fn compile(
    reader: &mut Reader,
    source: &FieldSource,
    picture: Picture,
    form: &FormSource,
) -> Field {
    let FieldSource { name, options } = source;
    let mut field = Field::new(name.text.clone(), picture);
    field.attributes = options.attributes;
    field.attributes.character_set.get_or_insert(form.character_set);
    field.calendar = options.calendar.clone().filter(|format| format.picture == field.picture.text);
    field.attributes.uppercase |= field.calendar.is_some();
    let point = field.picture.point().filter(|_| field.is_numeric());
    let implied_scale = point.map_or(0, |point| point as i32 - field.picture.length() as i32);
    field.scale = options.scale.unwrap_or(implied_scale);

    if let Some((text, mend)) = conflict(&field, options) {
        reader.report(fault("CONFLICT", name.span, format!("field {} {text}", name.text), mend));
        return field;
    }
    if let Some((help, span)) = &options.help {
        if text::width(help) > form.width.unwrap_or(WIDE).into() && !form.is_formatted {
            let long = fault("TOOLONG", *span, "the help will be cut at the margin", "shorten it");
            reader.report(long.severity(Severity::Warning));
        }
        field.help = Some(help.clone()).filter(|help| !help.trim().is_empty());
    }
    match default(&field, options) {
        Ok(default) => field.default = default,
        Err(fault) => reader.report(fault),
    }
    match options.validator.as_ref().map(|(source, span)| validator(&field, options, source, *span))
    {
        Some(Ok(validator)) => field.validator = Some(validator),
        Some(Err(fault)) => reader.report(fault),
        None => {}
    }
    field
}

fn conflict(field: &Field, options: &FieldOptions) -> Option<(&'static str, &'static str)> {
    let Field { attributes, picture, .. } = field;
    let has_choices = matches!(options.validator, Some((ValidatorSource::Choice(_), _)));
    Some(if options.calendar.is_some() && field.calendar.is_none() {
        ("has a PICTURE as well as a date or time format", "remove the picture")
    } else if attributes.fixed_decimal
        && field.point().is_none_or(|point| point == picture.length())
    {
        ("is FIXED_DECIMAL without a decimal part", "use a picture such as '999.99'")
    } else if attributes.right_justified
        && (field.calendar.is_some() || picture.is_mixed() && !field.is_numeric())
    {
        ("is RIGHT_JUSTIFIED with a mixed picture", "use one picture character throughout")
    } else if options.scale.is_some() && !field.is_numeric() {
        ("has a SCALE but is not numeric", "use a picture of 9s or Ns")
    } else if (options.abbreviation.is_some() || options.exact_case) && !has_choices {
        ("has ABBREVIATE or EXACT_CASE without a CHOICE", "add the choices")
    } else {
        return None;
    })
}

fn default(field: &Field, options: &FieldOptions) -> Result<Option<DefaultValue>, Diagnostic> {
    Ok(match &options.default {
        Some(DefaultSource::Literal(literal)) => {
            Some(DefaultValue::Fixed(bound(field, literal)?.contents))
        }
        Some(DefaultSource::Current(span)) if field.calendar.is_none() => {
            let text = "only a date or time field has a CURRENT value";
            return Err(fault("ILLVALUE", *span, text, "add DATE_FIELD or TIME_FIELD"));
        }
        Some(DefaultSource::Current(_)) => Some(DefaultValue::Current),
        None if field.calendar.is_some() && field.attributes.display_only => {
            Some(DefaultValue::Current)
        }
        None => None,
    })
}

/// A number is a value, where a string is characters.
fn contents(field: &Field, literal: &Literal) -> Result<Contents, Diagnostic> {
    let Literal { text, quoted, span } = literal;
    let contents = match text.parse::<BigDecimal>().ok().filter(|_| !quoted && field.is_numeric()) {
        Some(number) => Contents::exactly(field, &number),
        None => Contents::from_literal(field, text),
    };
    contents.map_err(|_| {
        let text = format!("{text:?} does not fit the picture '{}'", field.picture.text);
        fault("ILLVALUE", *span, text, "change the value or the picture")
    })
}

fn bound(field: &Field, literal: &Literal) -> Result<Bound, Diagnostic> {
    let contents = contents(field, literal)?;
    match field.comparable(&contents, SOME_DAY) {
        Ok(_) => Ok(Bound { contents, written: literal.text.clone() }),
        Err(why) => {
            Err(fault("ILLVALUE", literal.span, why.text(), "write it as an operator would"))
        }
    }
}

fn validator(
    field: &Field,
    options: &FieldOptions,
    source: &ValidatorSource,
    span: Span,
) -> Result<Validator, Diagnostic> {
    let refuse = |text: &str, mend: &str| Err(fault("ILLVALID", span, text, mend));
    let fill = if field.attributes.zero_fill { '0' } else { ' ' };
    match source {
        ValidatorSource::Range(ranges) if ranges.len() > MOST_RANGES => {
            refuse("too many ranges", &format!("use at most {MOST_RANGES}"))
        }
        ValidatorSource::Range(ranges) => {
            let ranges = ranges.iter().map(|(low, high)| range(field, low, high.as_ref()));
            ranges.collect::<Result<_, _>>().map(Validator::Range)
        }
        ValidatorSource::Choice(choices) if choices.len() > MOST_CHOICES => {
            refuse("too many choices", &format!("use at most {MOST_CHOICES}"))
        }
        ValidatorSource::Choice(_) if matches!(options.abbreviation, Some(Abbreviation::Mark(mark)) if mark == fill) => {
            refuse("the abbreviation character is the fill character", "use another, such as *")
        }
        ValidatorSource::Choice(choices) => {
            let choices =
                choices.iter().map(|literal| choice(field, literal, options.abbreviation));
            let choices = choices.collect::<Result<_, _>>()?;
            Ok(Validator::Choice { choices, exact_case: options.exact_case })
        }
        ValidatorSource::Size(_) if !field.is_numeric() => {
            refuse("the field is not numeric", "use a picture of 9s or Ns")
        }
        ValidatorSource::Size(size) => match size.limits().1.to_string().len() {
            digits if field.picture.length() < digits => {
                refuse("the field is too small for this size", &format!("give it {digits} digits"))
            }
            _ => Ok(Validator::Size(*size)),
        },
        ValidatorSource::CheckDigit(_) if field.field_type() != FieldType::Unsigned => {
            refuse("the field is not unsigned numeric", "use a picture of 9s")
        }
        ValidatorSource::CheckDigit(10) => Ok(Validator::CheckDigit10),
        ValidatorSource::CheckDigit(11) => Ok(Validator::CheckDigit11),
        ValidatorSource::CheckDigit(_) => {
            refuse("only check digits 10 and 11 are known", "check any other in the program")
        }
    }
}

fn range(
    field: &Field,
    low: &Literal,
    high: Option<&Literal>,
) -> Result<(Bound, Option<Bound>), Diagnostic> {
    let (span, low) = (low.span, bound(field, low)?);
    let high = high.map(|high| bound(field, high)).transpose()?;
    let value = |bound: &Bound| field.comparable(&bound.contents, SOME_DAY).ok();
    if high.as_ref().is_some_and(|high| value(high) < value(&low)) {
        return Err(fault("ILLVALID", span, "the high end is less than the low end", "swap them"));
    }
    Ok((low, high))
}

fn choice(
    field: &Field,
    literal: &Literal,
    abbreviation: Option<Abbreviation>,
) -> Result<Choice, Diagnostic> {
    let mut literal = literal.clone();
    let shortest = match abbreviation {
        Some(Abbreviation::Mark(mark)) => {
            let shortest = literal.text.chars().position(|c| c == mark);
            literal.text = literal.text.replacen(mark, "", 1);
            shortest
        }
        Some(Abbreviation::Length(length)) => Some(length),
        None => None,
    };
    Ok(Choice { bound: bound(field, &literal)?, shortest })
}
