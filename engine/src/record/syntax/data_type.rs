//! The DATATYPE clause.

use super::Storage;
use super::cursor::Cursor;
use crate::record::{DataType, FloatFormat, MAX_RECORD_BYTES, Sign};
use crate::source::{Kind, Parsed};

const MOST_DIGITS: i64 = 31;
const MOST_CHARACTERS: i64 = MAX_RECORD_BYTES as i64;

const FIRST_WORDS: &[&str] = &[
    "TEXT",
    "SIGNED",
    "DATE",
    "ALIGNED",
    "ALPHABETIC",
    "BIT",
    "BYTE",
    "D_FLOATING",
    "DECIMAL",
    "F_FLOATING",
    "G_FLOATING",
    "H_FLOATING",
    "LEFT",
    "LONGWORD",
    "NUMERIC",
    "OCTAWORD",
    "PACKED",
    "POINTER",
    "QUADWORD",
    "REAL",
    "RIGHT",
    "UNALIGNED",
    "UNSIGNED",
    "UNSPECIFIED",
    "VARYING",
    "VIRTUAL",
    "WORD",
    "ZONED",
];
const INTEGERS: [&str; 5] = ["BYTE", "WORD", "LONGWORD", "QUADWORD", "OCTAWORD"];

impl Cursor<'_, '_> {
    pub fn data_type(&mut self) -> Parsed<Storage> {
        self.eat("IS");
        match self.next().keyword(FIRST_WORDS)? {
            "TEXT" | "ALPHABETIC" => self.string(DataType::Text, 0, MOST_CHARACTERS),
            "VARYING" => {
                self.noise(&["STRING", "TEXT"]);
                self.string(DataType::VaryingText, 2, u16::MAX.into())
            }
            "UNSPECIFIED" => self.string(DataType::Unspecified, 0, MOST_CHARACTERS),
            word @ ("BIT" | "ALIGNED" | "UNALIGNED") => {
                if word != "BIT" {
                    self.next().expect_words("BIT")?;
                }
                self.noise(&["FIELD"]);
                let bits = self.size(8 * MOST_CHARACTERS, &["BITS", "BIT"])?;
                let alignment = if word == "ALIGNED" { 8 } else { 1 };
                Ok(Storage { data_type: DataType::Bit, scale: 0, bits, alignment })
            }
            "DATE" => {
                self.noise(&["VMS", "ANSI"]);
                Ok(sized(DataType::Date, 0))
            }
            "VIRTUAL" => {
                self.noise(&["FIELD"]);
                Ok(sized(DataType::Virtual, 0))
            }
            "POINTER" => {
                if self.eat("TO") {
                    self.tag()?;
                }
                Ok(sized(DataType::Pointer, 0))
            }
            "F_FLOATING" | "REAL" => self.float(FloatFormat::F),
            "D_FLOATING" => self.float(FloatFormat::D),
            "G_FLOATING" => self.float(FloatFormat::G),
            "H_FLOATING" => self.float(FloatFormat::H),
            "PACKED" | "DECIMAL" => {
                self.noise(&["DECIMAL", "NUMERIC"]);
                self.decimal(|digits| DataType::Packed { digits })
            }
            "ZONED" => self.numeric(Sign::Zoned),
            "UNSIGNED" => {
                let word = self.next().keyword(&[&INTEGERS[..], &["NUMERIC"]].concat())?;
                self.fixed(word, false)
            }
            "SIGNED" => {
                let words = [&INTEGERS[..], &["NUMERIC", "LEFT", "RIGHT"]].concat();
                let word = self.next().keyword(&words)?;
                self.fixed(word, true)
            }
            word => self.fixed(word, false),
        }
    }

    /// `word` is an integer's size, NUMERIC, LEFT or RIGHT.
    fn fixed(&mut self, word: &str, signed: bool) -> Parsed<Storage> {
        if let Some(power) = INTEGERS.iter().position(|known| *known == word) {
            let scale = self.optional_digits()?;
            return Ok(sized(DataType::Integer { bytes: 1 << power, signed }, scale));
        }
        let left = word == "LEFT" || (word == "NUMERIC" && self.eat("LEFT"));
        if !left && word == "NUMERIC" && !self.eat("RIGHT") {
            // TDMS Reference Manual, Table 8-1: SIGNED NUMERIC has a zoned sign.
            return self.numeric(if signed { Sign::Zoned } else { Sign::Unsigned });
        }
        let sign = match (left, self.next().keyword(&["SEPARATE", "OVERPUNCHED"])?) {
            (true, "SEPARATE") => Sign::LeftSeparate,
            (true, _) => Sign::LeftOverpunched,
            (false, "SEPARATE") => Sign::RightSeparate,
            (false, _) => Sign::RightOverpunched,
        };
        self.numeric(sign)
    }

    fn numeric(&mut self, sign: Sign) -> Parsed<Storage> {
        self.noise(&["NUMERIC"]);
        self.decimal(|digits| DataType::Numeric { sign, digits })
    }

    fn decimal(&mut self, data_type: impl Fn(u8) -> DataType) -> Parsed<Storage> {
        let (digits, scale) = self.digits()?;
        Ok(sized(data_type(digits), scale))
    }

    fn float(&mut self, format: FloatFormat) -> Parsed<Storage> {
        let complex = self.noise(&["COMPLEX"]);
        let data_type = if complex { DataType::Complex(format) } else { DataType::Float(format) };
        Ok(sized(data_type, self.optional_digits()?))
    }

    fn string(&mut self, data_type: DataType, extra: usize, most: i64) -> Parsed<Storage> {
        let size = self.size(most, &["CHARACTERS", "CHARACTER", "BYTES", "BYTE"])?;
        self.noise(&["CASE_SENSITIVE", "CASE_INSENSITIVE", "LOWERCASE", "UPPERCASE"]);
        Ok(Storage { data_type, scale: 0, bits: 8 * (size + extra), alignment: 8 })
    }

    fn size(&mut self, most: i64, units: &[&str]) -> Parsed<usize> {
        if self.next().word(0).is_some_and(|word| word != "IS") && !self.at_next_field() {
            self.parser.expect_words("SIZE")?;
        }
        self.eat("IS");
        let size = self.integer("the size", 1..=most)?;
        self.noise(units);
        Ok(size as usize)
    }

    /// A binary number may say how many digits it is meant for. Gives the scale.
    fn optional_digits(&mut self) -> Parsed<i32> {
        if self.at_number() || (self.parser.at_words("SIZE") && !self.at_next_field()) {
            return Ok(self.digits()?.1);
        }
        self.scale(0)
    }

    /// `SIZE IS 7 DIGITS 2 FRACTIONS`, as the digits and the scale.
    fn digits(&mut self) -> Parsed<(u8, i32)> {
        let digits = self.size(MOST_DIGITS, &["DIGITS", "DIGIT"])?;
        let mut fractions = 0;
        if matches!(self.next().peek(), Kind::Number(_)) {
            fractions = self.integer("the number of fraction digits", 0..=digits as i64)?;
            self.next().keyword(&["FRACTIONS", "FRACTION"])?;
        }
        Ok((digits as u8, self.scale(-fractions)?))
    }

    fn scale(&mut self, mut scale: i64) -> Parsed<i32> {
        if self.noise(&["SCALE"]) {
            self.eat("IS");
            scale = self.integer("the scale", -128..=127)?;
        }
        if self.noise(&["BASE"]) {
            self.eat("IS");
            let span = self.next().span();
            if self.integer("the base", 2..=255)? != 10 && scale != 0 {
                let text = "only a scale in base 10 is supported";
                let mend = "remove SCALE and BASE, and scale the value in the program";
                return Err(self.parser.error("NOTSUPPORT", span, text, mend));
            }
        }
        Ok(scale as i32)
    }
}

fn sized(data_type: DataType, scale: i32) -> Storage {
    Storage { data_type, scale, bits: 8 * data_type.size().unwrap_or(0), alignment: 8 }
}
