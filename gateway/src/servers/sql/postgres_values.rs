//! Fields' values to and from PostgreSQL's types.

use bytes::BytesMut;
use goldkey_calls::server::Failure;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use tokio_postgres::types::{Format, FromSql, IsNull, Kind, ToSql, Type, to_sql_checked};

/// 1 January 2000, from which PostgreSQL counts.
const EPOCH: Timestamp = Timestamp::constant(946_684_800, 0);

/// It goes as text, which the database reads as whatever type the statement needs.
#[derive(Debug)]
pub struct Given<'a>(pub &'a Value);

impl ToSql for Given<'_> {
    fn to_sql(&self, wanted: &Type, out: &mut BytesMut) -> Result<IsNull, Failure> {
        let text = match self.0 {
            Value::String(text) => text,
            Value::Number(number) => number.as_str(),
            _ => return Ok(IsNull::Yes),
        };
        // A DATE field has no zone, and is in the gateway's.
        let zoned = (*wanted == Type::TIMESTAMPTZ).then(|| text.parse::<jiff::civil::DateTime>());
        match zoned {
            Some(Ok(time)) => {
                out.extend(TimeZone::system().to_timestamp(time)?.to_string().bytes())
            }
            _ => out.extend_from_slice(text.as_bytes()),
        }
        Ok(IsNull::No)
    }

    fn accepts(_: &Type) -> bool {
        true
    }

    fn encode_format(&self, _: &Type) -> Format {
        Format::Text
    }

    to_sql_checked!();
}

pub struct Taken(pub Value);

impl<'a> FromSql<'a> for Taken {
    fn from_sql(kind: &Type, raw: &'a [u8]) -> Result<Taken, Failure> {
        let number = |text: String| text.parse().map(Value::Number).map_err(|_| "it is not finite");
        let time = |micros: i64, zone: TimeZone| -> Result<Value, Failure> {
            let time = EPOCH.checked_add(SignedDuration::from_micros(micros))?;
            Ok(zone.to_datetime(time).to_string().into())
        };
        Ok(Taken(match *kind {
            Type::VOID => Value::Null,
            Type::BOOL => u8::from(bool::from_sql(kind, raw)?).into(),
            Type::INT2 => i16::from_sql(kind, raw)?.into(),
            Type::INT4 => i32::from_sql(kind, raw)?.into(),
            Type::INT8 => i64::from_sql(kind, raw)?.into(),
            Type::FLOAT4 => number(f32::from_sql(kind, raw)?.to_string())?,
            Type::FLOAT8 => number(f64::from_sql(kind, raw)?.to_string())?,
            Type::NUMERIC => number(numeric(raw).unwrap_or_default())?,
            Type::DATE => {
                let days = i64::from(i32::from_sql(kind, raw)?);
                time(days.saturating_mul(86_400_000_000), TimeZone::UTC)?
            }
            Type::TIMESTAMP => time(i64::from_sql(kind, raw)?, TimeZone::UTC)?,
            Type::TIMESTAMPTZ => time(i64::from_sql(kind, raw)?, TimeZone::system())?,
            _ if <&str as FromSql>::accepts(kind) || matches!(kind.kind(), Kind::Enum(_)) => {
                str::from_utf8(raw)?.into()
            }
            _ => return Err(format!("no field takes the type {kind}; cast it to text").into()),
        }))
    }

    fn from_sql_null(_: &Type) -> Result<Taken, Failure> {
        Ok(Taken(Value::Null))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

/// A count, the weight of the first digit, a sign, a scale, and then digits in base 10,000.
fn numeric(raw: &[u8]) -> Option<String> {
    let words = Vec::from_iter(raw.as_chunks().0.iter().map(|pair| i16::from_be_bytes(*pair)));
    let [_, weight, sign @ (0 | 0x4000), scale, digits @ ..] = &words[..] else { return None };
    let group = |power: i32| {
        let digit = usize::try_from(i32::from(*weight) - power).ok().and_then(|at| digits.get(at));
        format!("{:04}", digit.unwrap_or(&0))
    };
    let whole: String = (0..=i32::from(*weight)).rev().map(group).collect();
    let whole = Some(whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
    let fraction: String = (1..=(i32::from(*scale) + 3) / 4).map(|place| group(-place)).collect();
    let fraction = fraction.get(..usize::try_from(*scale).ok()?)?;
    let (minus, point) = (if *sign == 0 { "" } else { "-" }, if *scale == 0 { "" } else { "." });
    Some(format!("{minus}{whole}{point}{fraction}"))
}
