//! Files that people will offer as libraries or objects, and that we can only name.

/// What `bytes` are, if they start as a known format that is not ours.
pub(super) fn recognise(bytes: &[u8]) -> Option<&'static str> {
    // The second longword of a VMS library's header: versions 3 and 6, and data-reduced.
    const SANITY: [u32; 3] = [233_579_905, 233_579_911, 319_232_342];
    let sanity = bytes.get(4..).and_then(<[u8]>::first_chunk).copied().map(u32::from_le_bytes);
    Some(match bytes {
        _ if sanity.is_some_and(|id| SANITY.contains(&id)) => "a library in VMS's binary format",
        [0x7F, b'E', b'L', b'F', ..] => "ELF machine code",
        _ if bytes.starts_with(b"!<arch>\n") => "a Unix archive of machine code",
        [3, 0, 0, 0, 0, 0, 0, 0, ..] => "an Alpha image",
        _ if matches!(bytes.get(2..4), Some([0x30, 0])) && bytes.get(12..14) == Some(b"02") => {
            "a VAX image"
        }
        // A module header record, with or without the record's length before it.
        [8, 0, _, _, 0, 0, ..] | [_, _, 8, 0, _, _, 0, 0, ..] => "Alpha object code",
        [0, 0, 0, _, _, 1..=31, b'$'..=b'z', ..]
        | [_, 0, 0, 0, 0, _, _, 1..=31, b'$'..=b'z', ..] => "VAX object code",
        _ => return None,
    })
}
