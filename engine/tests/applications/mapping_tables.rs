//! Every cell of Tables 8-1 and 8-2, tried on both sides of the limit that its key sets.

use crate::desk::table;
use crate::mappings::verdict;

/// With `#` for a number of characters or digits.
const COLUMNS: [&str; 22] = [
    "BYTE",
    "WORD",
    "LONGWORD",
    "SIGNED BYTE",
    "SIGNED WORD",
    "SIGNED LONGWORD",
    "SIGNED QUADWORD",
    "F_FLOATING",
    "D_FLOATING",
    "G_FLOATING",
    "H_FLOATING",
    "TEXT #",
    "VARYING STRING #",
    "GROUP #",
    "UNSIGNED NUMERIC #",
    "LEFT SEPARATE NUMERIC #",
    "LEFT OVERPUNCHED NUMERIC #",
    "RIGHT SEPARATE NUMERIC #",
    "RIGHT OVERPUNCHED NUMERIC #",
    "ZONED NUMERIC #",
    "PACKED DECIMAL #",
    "DATE",
];

/// Each with its length, which for `#` is the one to use when the key sets none.
const ROWS: [(&str, usize); 17] = [
    ("PICTURE=3'9' SIZE=UNSIGNED_BYTE", 3),
    ("PICTURE=5'9' SIZE=UNSIGNED_WORD", 5),
    ("PICTURE=10'9' SIZE=UNSIGNED_LONGWORD", 10),
    ("PICTURE=4'N' SIZE=SIGNED_BYTE", 4),
    ("PICTURE=6'N' SIZE=SIGNED_WORD", 6),
    ("PICTURE=11'N' SIZE=SIGNED_LONGWORD", 11),
    ("PICTURE=20'N' SIZE=SIGNED_QUADWORD", 20),
    ("PICTURE=#'X'", 6),
    ("PICTURE=#'9'", 6),
    ("PICTURE=#'N'", 6),
    ("DATE_FIELD=1", 15),
    ("DATE_FIELD=2", 7),
    ("DATE_FIELD=3", 6),
    ("DATE_FIELD=4", 6),
    ("DATE_FIELD=5", 9),
    ("TIME_FIELD=1", 6),
    ("TIME_FIELD=2", 6),
];

/// The lengths of the form field and of the record field, and how the verdict starts.
type Trial = (usize, usize, &'static str);

const SOUND: &str = "";
const REFUSED: &str = "E-";

/// The last of `rows` stands for every date and time format.
#[track_caller]
fn every_cell(verb: &str, rows: &[&str], key: fn(&str, usize) -> Vec<Trial>) {
    let mut trials = Vec::new();
    for (n, (field, length)) in ROWS.into_iter().enumerate() {
        let cells = Vec::from_iter(rows[n.min(10)].split_whitespace());
        assert_eq!(cells.len(), COLUMNS.len());
        for (column, cell) in COLUMNS.into_iter().zip(cells) {
            trials.extend(key(cell, length).into_iter().map(|trial| (field, column, cell, trial)));
        }
    }
    table(&trials, |&(field, column, _, (on_form, in_record, expected))| {
        // A separate sign is one of the field's bytes.
        let size = in_record - usize::from(column.contains("SEPARATE"));
        let sized = |text: &str, size: usize| text.replace('#', &size.to_string());
        let mut found = verdict(verb, &sized(field, on_form), &sized(column, size));
        if expected == REFUSED {
            found.truncate(REFUSED.len());
        }
        (found, expected.to_owned())
    });
}

#[test]
fn table_8_1() {
    let rows = [
        "Y  Y  Y   N  Y  Y  Y   Y  Y  Y Y  2 2 1   2 2 2 2 2 2 2  N",
        "N  Y  Y   N  N  Y  Y   Y  Y  Y Y  3 3 1   3 3 3 3 3 3 3  N",
        "N  N  Y   N  N  N  Y   Y  Y  Y Y  4 4 1   4 4 4 4 4 4 4  N",
        "N  N  N   Y  Y  Y  Y   Y  Y  Y Y  5 5 1   N 5 2 5 2 2 2  N",
        "N  N  N   N  Y  Y  Y   Y  Y  Y Y  6 6 1   N 6 3 6 3 3 3  N",
        "N  N  N   N  N  Y  Y   Y  Y  Y Y  7 7 1   N 7 4 7 4 4 4  N",
        "N  N  N   N  N  N  Y   Y  Y  Y Y  9 9 1   N 9 8 9 8 8 8  N",
        "N  N  N   N  N  N  N   N  N  N N  1 1 1   N N N N N N N  N",
        "10 11 12  10 11 12 13  14 14 Y Y  1 1 15  1 1 1 1 1 1 1  N",
        "N  N  N   10 11 12 13  14 Y  Y Y  1 1 15  N 1 1 1 1 1 1  N",
        "N  N  N   N  N  N  N   N  N  N N  1 1 1   N N N N N N N  Y",
    ];
    let key = |cell: &str, length| {
        let at_least = |size, then| vec![(length, size, then), (length, size - 1, "E-DSTLENGEQ")];
        let at_most = |size| vec![(size, 2, SOUND), (size + 1, 2, "E-SRCLLENLEQ")];
        match cell.parse::<usize>() {
            Ok(1) => at_least(length, SOUND),
            Ok(key @ 2..=9) => at_least([3, 5, 10, 4, 6, 11, 19, 20][key - 2], SOUND),
            Ok(key @ 10..=14) => at_most([2, 4, 9, 18, 38][key - 10]),
            Ok(_) => at_least(length, "W-CONDCONVN"),
            Err(_) if cell == "Y" => vec![(40, 2, SOUND)],
            Err(_) => vec![(2, 30, REFUSED)],
        }
    };
    every_cell("INPUT", &rows, key);
    every_cell("RETURN", &rows, key);
}

/// The scan of this table has lost a column and shifted others, so a cell holds the key whose words
/// fit its two types.
#[test]
fn table_8_2() {
    let rows = [
        "Y  15 15  16 1  1  1   N  N  N  N   N  N  14  18 25 25 25 25 25 25  N",
        "Y  Y  15  16 16 1  1   N  N  N  N   N  N  14  19 26 26 26 26 26 26  N",
        "Y  Y  Y   16 16 16 1   N  N  N  N   N  N  14  20 27 27 27 27 27 27  N",
        "15 15 15  Y  15 15 15  N  N  N  N   N  N  14  18 18 18 18 18 18 18  N",
        "Y  15 15  Y  Y  15 15  N  N  N  N   N  N  14  19 19 19 19 19 19 19  N",
        "Y  Y  15  Y  Y  Y  15  N  N  N  N   N  N  14  20 20 20 20 20 20 20  N",
        "Y  Y  Y   Y  Y  Y  Y   N  N  N  N   N  N  14  21 21 21 21 21 21 21  N",
        "2  3  4   5  6  7  12  17 17 17 17  13 13 13  13 13 24 13 24 24 24  N",
        "2  3  4   8  9  10 11  N  N  N  N   29 29 14  13 23 28 23 28 28 28  N",
        "2  3  4   5  6  7  12  N  N  N  N   29 29 14  13 13 24 13 24 24 24  N",
        "N  N  N   N  N  N  N   N  N  N  N   13 13 14  N  N  N  N  N  N  N   Y",
    ];
    const SHORT: &str = "W-DSTLENGEQ";
    const OVERFLOW: &str = "W-CONDOVFLW";
    const NEGATIVE: &str = "W-CNDNEGSRC";
    every_cell("OUTPUT", &rows, |cell, length| {
        let always = |verdict| vec![(length, 2, verdict)];
        let form = |size, then, otherwise| vec![(size, 2, then), (size - 1, 2, otherwise)];
        let record =
            |size, then, otherwise| vec![(length, size, then), (length, size + 1, otherwise)];
        match cell.parse::<usize>() {
            Ok(1 | 16) => always(NEGATIVE),
            Ok(key @ 2..=7) => form([3, 5, 10, 4, 6, 11][key - 2], SOUND, SHORT),
            Ok(key @ 8..=11) => form([3, 5, 10, 19][key - 8], NEGATIVE, SHORT),
            Ok(12) => form(20, SOUND, SHORT),
            Ok(13 | 14) => record(length, SOUND, SHORT),
            Ok(15) => always(OVERFLOW),
            Ok(17) => form(8, SOUND, "E-ILLDSTLEN"),
            Ok(key @ 18..=21) => record([2, 4, 9, 18][key - 18], SOUND, OVERFLOW),
            Ok(23) => record(length + 1, NEGATIVE, SHORT),
            Ok(24) => record(length - 1, SOUND, SHORT),
            // Key 27 says 10, but ten digits can overflow a longword, as key 20 has it.
            Ok(key @ 25..=27) => record([2, 4, 9][key - 25], NEGATIVE, OVERFLOW),
            Ok(28) => record(length, NEGATIVE, SHORT),
            Ok(_) => always("W-POSINVDAT"),
            Err(_) if cell == "Y" => always(SOUND),
            Err(_) => vec![(30, 2, REFUSED)],
        }
    });
}
