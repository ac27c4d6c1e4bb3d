//! Bytes as a definition file spells them: `<CSI>{row+1};{column+1}H`.

use crate::terminfo;

const LONGEST: usize = 256;

const NAMES: &[(&str, &[u8])] = &[
    ("CSI", b"\x1b["),
    ("SS3", b"\x1bO"),
    ("ESC", b"\x1b"),
    ("NUL", b"\0"),
    ("BEL", b"\x07"),
    ("BS", b"\x08"),
    ("HT", b"\t"),
    ("LF", b"\n"),
    ("CR", b"\r"),
    ("SO", b"\x0e"),
    ("SI", b"\x0f"),
    ("DEL", b"\x7f"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sequence {
    Parts(Vec<Part>),
    /// In terminfo's `%` language, for addressing that `Parts` cannot express.
    Terminfo(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Bytes(Vec<u8>),
    Parameter { index: usize, offset: u8, as_byte: bool },
}

impl Sequence {
    pub fn literal(bytes: Vec<u8>) -> Sequence {
        Sequence::Parts(vec![Part::Bytes(bytes)])
    }

    pub fn parse(text: &str, parameters: &[&str]) -> Result<Sequence, String> {
        check_length(text)?;
        let mut parts = Vec::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('{') {
            let (inside, after) =
                after.split_once('}').ok_or("a { is not closed; write <7B> for the character")?;
            parts.push(Part::Bytes(parse_bytes(before)?));
            parts.push(parse_parameter(inside, parameters)?);
            rest = after;
        }
        parts.push(Part::Bytes(parse_bytes(rest)?));
        for (wanted, name) in parameters.iter().enumerate() {
            if !parts.iter().any(|p| matches!(p, Part::Parameter { index, .. } if *index == wanted))
            {
                return Err(format!("it must use {{{name}}}"));
            }
        }
        Ok(Sequence::Parts(parts))
    }

    pub fn expand(&self, arguments: [u16; 2], put: &mut impl FnMut(u8)) {
        let parts = match self {
            Sequence::Parts(parts) => parts,
            Sequence::Terminfo(program) => return terminfo::expand(program, arguments, put),
        };
        for part in parts {
            match *part {
                Part::Bytes(ref bytes) => bytes.iter().for_each(|byte| put(*byte)),
                Part::Parameter { index, offset, as_byte } => {
                    let value = u32::from(arguments[index]) + u32::from(offset);
                    if as_byte { put(value as u8) } else { put_decimal(value, put) }
                }
            }
        }
    }

    /// The digits that `arguments` take in it; `None` if they are not simply written in decimal.
    pub fn digits(&self, arguments: [u16; 2]) -> Option<usize> {
        let Sequence::Parts(parts) = self else { return None };
        parts.iter().try_fold(0, |digits, part| match *part {
            Part::Bytes(_) => Some(digits),
            Part::Parameter { as_byte: true, .. } => None,
            Part::Parameter { index, offset, .. } => {
                let value = u32::from(arguments[index]) + u32::from(offset);
                Some(digits + value.max(1).ilog10() as usize + 1)
            }
        })
    }

    /// Its bytes, if it takes no parameters.
    pub fn as_literal(&self) -> Option<&[u8]> {
        match self {
            Sequence::Parts(parts) if let [Part::Bytes(bytes)] = &parts[..] => Some(bytes),
            _ => None,
        }
    }
}

fn put_decimal(value: u32, put: &mut impl FnMut(u8)) {
    if value >= 10 {
        put_decimal(value / 10, put);
    }
    put(b'0' + (value % 10) as u8);
}

fn check_length(text: &str) -> Result<(), String> {
    // Room for every byte to be spelled by name.
    if text.len() > LONGEST * "<ESC>".len() { Err(too_long()) } else { Ok(()) }
}

fn too_long() -> String {
    format!("a sequence may be at most {LONGEST} bytes")
}

fn parse_parameter(text: &str, parameters: &[&str]) -> Result<Part, String> {
    let (sum, as_byte) = text.strip_suffix(":byte").map_or((text, false), |sum| (sum, true));
    let (name, offset) = sum.split_once('+').unwrap_or((sum, "0"));
    match (parameters.iter().position(|known| *known == name), offset.parse(), parameters) {
        (Some(index), Ok(offset), _) => Ok(Part::Parameter { index, offset, as_byte }),
        (.., []) => Err("it takes no parameters; write <7B> for a {".into()),
        (.., [first, ..]) => Err(format!(
            "{text:?} is not a parameter; it takes {}, written like {{{first}+1}} or \
             {{{first}+32:byte}}",
            parameters.join(" and ")
        )),
    }
}

pub(crate) fn parse_bytes(text: &str) -> Result<Vec<u8>, String> {
    check_length(text)?;
    if let Some(c) = text.chars().find(|c| !c.is_ascii()) {
        return Err(format!("{c:?} is not ASCII; write a byte in hexadecimal, like <9B>"));
    }
    if ["\\E", "\\e", "\\033", "^["].iter().any(|habit| text.starts_with(habit)) {
        return Err("write the escape character as <ESC>".into());
    }
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('<') {
        let (name, after) =
            after.split_once('>').ok_or("a < is not closed; write <3C> for the character")?;
        bytes.extend(before.bytes());
        match NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, named)) => bytes.extend(*named),
            None => bytes.push(parse_hex(name)?),
        }
        rest = after;
    }
    bytes.extend(rest.bytes());
    if bytes.len() > LONGEST { Err(too_long()) } else { Ok(bytes) }
}

fn parse_hex(name: &str) -> Result<u8, String> {
    let is_pair = name.len() == 2 && name.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(name, 16).ok().filter(|_| is_pair).ok_or_else(|| {
        let names: Vec<_> = NAMES.iter().map(|(name, _)| *name).collect();
        format!("{name:?} names no byte; use two hexadecimal digits or {}", names.join(", "))
    })
}

pub(crate) fn spell_bytes(mut bytes: &[u8]) -> String {
    let mut text = String::new();
    while let [first, rest @ ..] = bytes {
        if let Some((name, named)) = NAMES.iter().find(|(_, named)| bytes.starts_with(named)) {
            text += &format!("<{name}>");
            bytes = &bytes[named.len()..];
            continue;
        }
        match first {
            b' '..=b'~' if !b"<{\\^".contains(first) => text.push(char::from(*first)),
            _ => text += &format!("<{first:02X}>"),
        }
        bytes = rest;
    }
    text
}

pub(crate) fn spell_parts(parts: &[Part], parameters: &[&str]) -> String {
    let spell = |part: &Part| match *part {
        Part::Bytes(ref bytes) => spell_bytes(bytes),
        Part::Parameter { index, offset, as_byte } => {
            let offset = if offset > 0 { format!("+{offset}") } else { String::new() };
            format!("{{{}{offset}{}}}", parameters[index], if as_byte { ":byte" } else { "" })
        }
    };
    parts.iter().map(spell).collect()
}
