//! Writes a file back as it was stored: its encoding, its line ends and what followed its text.

use goldkey_termdb::text::to_multinational;

use crate::source::decode;

type Encoder = fn(&str) -> Option<Vec<u8>>;

const ENCODERS: [Encoder; 5] = [
    |text| Some(text.into()),
    |text| Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    |text| Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    |text| text.chars().map(to_multinational).collect(),
    |text| {
        let (bytes, _, lossy) = encoding_rs::WINDOWS_1252.encode(text);
        (!lossy).then(|| bytes.into())
    },
];

/// `new` in the manner in which `stored` holds `old`. Failing that, it is UTF-8.
pub fn encode_like(stored: &[u8], old: &str, new: &str) -> Vec<u8> {
    let reads_back = |bytes: &Vec<u8>| decode(bytes).is_ok_and(|read| read.text == new);
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{FEFF}"] {
            let spelt = |text: &str| format!("{mark}{}", text.replace('\n', line_end));
            let (old, new) = (spelt(old), spelt(new));
            for encode in ENCODERS {
                if let Some(tail) = encode(&old).and_then(|old| stored.strip_prefix(&old[..])) {
                    let bytes = encode(&new).map(|new| [&new, tail].concat());
                    return bytes.filter(reads_back).unwrap_or(new.into_bytes());
                }
            }
        }
    }
    new.into()
}
