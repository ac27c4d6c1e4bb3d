//! Bytes to text, however the file was saved or carried off VMS.

use goldkey_termdb::text::from_multinational;
use unicode_normalization::{UnicodeNormalization, is_nfc};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is not text (line {line} holds a NUL byte)")]
    Binary { line: usize },
    #[error("it starts as {0} but does not go on that way; save it as UTF-8")]
    Damaged(&'static str),
    #[error("it is UTF-8 except on line {line}; save all of it as UTF-8")]
    Mixed { line: usize },
}

pub struct Decoded {
    /// Composed (NFC), with LF line ends.
    pub text: String,
    /// The first character that was read as DEC Multinational but would differ in Latin-1.
    pub doubtful: Option<char>,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let mut doubtful = None;
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?,
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] => {
            str::from_utf8(rest).map_err(|_| DecodeError::Damaged("UTF-8"))?.to_owned()
        }
        _ => match counted_records(bytes) {
            Some(lines) => bytewise(&lines, &mut doubtful)?,
            None if mostly_nul(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
            None if mostly_nul(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
            None => bytewise(bytes, &mut doubtful)?,
        },
    };
    // Transfers leave a Ctrl-Z, and pad the last block with NULs. Joined files keep their marks.
    let text = (text.trim_end_matches('\0').replace('\u{FEFF}', ""))
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let text = text.trim_end_matches('\n').strip_suffix('\x1A').unwrap_or(&text);
    let text = text.trim_end_matches('\x1A');
    if let Some(at) = text.find('\0') {
        return Err(DecodeError::Binary { line: line_of(text.as_bytes(), at) });
    }
    Ok(Decoded { text: if is_nfc(text) { text.into() } else { text.nfc().collect() }, doubtful })
}

fn line_of(bytes: &[u8], at: usize) -> usize {
    1 + bytes[..at].iter().filter(|byte| **byte == b'\n').count()
}

/// Whether every other byte, from `first`, is mostly NUL, as in UTF-16 saved without a mark.
fn mostly_nul(bytes: &[u8], first: usize) -> bool {
    let nuls = |first| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    nuls(first) > bytes.len() / 6 && nuls(1 - first) <= nuls(first) / 2
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<_, _>>();
    text.ok().filter(|_| matches!(rest, [] | [0x1A])).ok_or(DecodeError::Damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|bytes| char::from_u32(unit(*bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or(DecodeError::Damaged("UTF-32"))
}

/// RMS variable-length records copied in binary: a length word, the line, a pad to an even size.
fn counted_records(bytes: &[u8]) -> Option<Vec<u8>> {
    const BLOCK: usize = 512;
    const END_OF_BLOCK: usize = 0xFFFF;
    // Two bytes of text read as a length of over 2,000.
    const LONGEST: usize = 0x08FF;
    let end = bytes.iter().rposition(|byte| *byte != 0)? + 1;
    let mut lines = Vec::with_capacity(end);
    let mut at = 0;
    while at < end {
        let length = usize::from(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        if length == END_OF_BLOCK {
            at = (at + 1).next_multiple_of(BLOCK);
            continue;
        }
        let line = bytes.get(at + 2..at + 2 + length)?;
        if length > LONGEST || line.contains(&0) {
            return None;
        }
        lines.extend_from_slice(line);
        lines.push(b'\n');
        at += 2 + length.next_multiple_of(2);
    }
    Some(lines)
}

fn bytewise(bytes: &[u8], doubtful: &mut Option<char>) -> Result<String, DecodeError> {
    let fault = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.to_owned()),
        Err(fault) => fault.valid_up_to(),
    };
    // A whole line of good non-ASCII UTF-8 is no accident.
    let is_utf8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
    // Nor is a well-formed accented letter, which 8-bit text would spell as Ã and a sign.
    let has_letter =
        |chunk: std::str::Utf8Chunk| chunk.valid().contains(|c| ('À'..='ÿ').contains(&c));
    if bytes.split(|byte| *byte == b'\n').any(is_utf8) || bytes.utf8_chunks().any(has_letter) {
        return Err(DecodeError::Mixed { line: line_of(bytes, fault) });
    }
    let multinational =
        |byte: &u8| from_multinational(*byte).filter(|_| !matches!(byte, 0x80..0xA0));
    let Some(text) = bytes.iter().map(multinational).collect::<Option<String>>() else {
        // Latin-1, with what Windows adds to it.
        return Ok(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned());
    };
    *doubtful = text.chars().zip(bytes).find(|(c, byte)| *c != char::from(**byte)).map(|(c, _)| c);
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "TEXT (1,1) 'Café'\n\n;";

    fn text(bytes: &[u8]) -> String {
        decode(bytes).unwrap().text.trim_end().to_owned()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let wide =
            |order: fn(u16) -> [u8; 2]| CLEAN.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let saved = [
            [b"\xEF\xBB\xBF", CLEAN.as_bytes()].concat(),
            [b"\xFF\xFE".to_vec(), wide(u16::to_le_bytes)].concat(),
            [b"\xFE\xFF".to_vec(), wide(u16::to_be_bytes)].concat(),
            wide(u16::to_le_bytes),
            wide(u16::to_be_bytes),
            b"TEXT (1,1) 'Caf\xE9'\r\n\r\n;\r\n\x1A".to_vec(),
            b"TEXT (1,1) 'Caf\xE9'\r\r;\0\0\0".to_vec(),
            b"\x11\0TEXT (1,1) 'Caf\xE9'\xAA\0\0\x01\0;\0\xFF\xFF".to_vec(),
            CLEAN.replace('é', "e\u{301}").into_bytes(),
        ];
        for bytes in saved {
            assert_eq!(text(&bytes), CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn multinational_is_preferred_unless_a_byte_rules_it_out() {
        assert_eq!(decode(b"\xD7uvre").unwrap().doubtful, Some('Œ'));
        assert_eq!(text(b"2 \xD7 \xBE"), "2 × ¾");
        assert_eq!(text(b"\x80 5"), "€ 5");
    }

    #[test]
    fn what_cannot_be_read_says_why() {
        assert_eq!(decode(b"one\ntwo\0three").err(), Some(DecodeError::Binary { line: 2 }));
        assert_eq!(decode(b"\xC3\xA9\n\xE9\n").err(), Some(DecodeError::Mixed { line: 2 }));
        assert_eq!(decode(b"B\xC3\xA2s \xE9\n").err(), Some(DecodeError::Mixed { line: 1 }));
    }
}
