//! On common ground, random streams leave the same cells and cursor in libvterm.
//!
//! Where libvterm differs from DEC's manuals, the streams keep out of the way, and say so.

use goldkey_termdb::{Cell, Screen, Size, Video};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use super::host::emulator;
use crate::clients::command;
use crate::screens::output;
use crate::support::Folder;

const SIZE: Size = Size { rows: 8, columns: 20 };
const STREAMS: usize = 1000;

/// A bare pattern is a strategy too, but is parsed again for every value.
fn matching(pattern: &str) -> BoxedStrategy<String> {
    prop::string::string_regex(pattern).unwrap().boxed()
}

/// In these patterns `@` stands for CSI, `%` for ICH's final and `&` for ESC.
fn step() -> impl Strategy<Value = String> {
    prop_oneof![
        // libvterm keeps a wrap that is due through many controls, so text ends with a move.
        8 => matching("[a-zé]{1,30}(\r|@[1-8];1?[1-9]H)"),
        1 => matching("&\\(0[j-x]{1,9}&\\(B\r"),
        // In insert mode it does not make room for more than the first of a run.
        1 => matching("@4h[A-Z]@4l\r"),
        4 => matching("@[0-9]?(;[12]?[0-9])?[Hf]"),
        4 => matching("[\r\n\t\x08\x0b\x0c]|&[DEM]"),
        3 => matching("@[12]?[0-9]?[CDG`aIZ]|@[0-9]?d"),
        // Its CUU and CUD do not stop at the margins.
        2 => matching("@r@[1-8];[1-9]H@[0-9]?[ABEFe]"),
        2 => matching("@[012]?[JK]"),
        1 => matching("@[12]?[0-9]?X"),
        // Its ICH and DCH do nothing outside the margins.
        2 => matching("@[45];1?[1-9]H@[12]?[0-9]?[%P]"),
        // Its IL and DL do not return the cursor.
        2 => matching("@[0-9]?[LM]\r"),
        1 => matching("@[0-9]?[ST]"),
        2 => matching("@[1-4];[5-8]r@H"),
        1 => matching("@\\?6[hl]@H|@\\?7[hl]|@20[hl]"),
        1 => matching("&H|@[03]?g"),
        1 => matching("&7@[1-8];[1-9]H@1;31mx&8"),
        1 => matching("@\\?1049h@[1-8]Hother@\\?1049l"),
        4 => matching("@(0|1|4|5|7|22|24|25|27|[349][0-7]|10[0-7]|[34]9)(;[1457])?m"),
        1 => matching("@[34]8;(5;1[0-9]{2}|2;[1-9];[1-9]0;200)m"),
    ]
}

fn describe(cell: &Cell) -> String {
    let video = [Video::BOLD, Video::UNDERLINE, Video::BLINK, Video::REVERSE];
    let video = video.map(|one| u8::from(cell.video().contains(one)).to_string()).concat();
    let (foreground, background) = (cell.foreground(), cell.background());
    cell.character().map_or(String::new(), |c| format!("{c} {video} {foreground:?} {background:?}"))
}

fn as_json(screen: &Screen) -> Value {
    let cells: Vec<_> = (0..SIZE.rows).flat_map(|row| screen.cells(row)).map(describe).collect();
    json!([screen.cursor.row, screen.cursor.column, cells])
}

#[test]
fn random_streams_give_the_same_screen() {
    let (steps, mut runner) = (prop::collection::vec(step(), 1..60), TestRunner::deterministic());
    let spell = |text: String| text.replace('@', "\x1b[").replace('%', "@").replace('&', "\x1b");
    let mut streams: Vec<_> = (0..STREAMS)
        .map(|_| spell(steps.new_tree(&mut runner).unwrap().current().concat()))
        .collect();
    streams.sort_by_key(String::len);

    let folder = Folder::new();
    folder.write("libvterm.py", include_str!("libvterm.py"));
    folder.write("streams", String::from_iter(streams.iter().map(|s| format!("{}\n", json!(s)))));
    let line = format!("python3 libvterm.py streams {} {}", SIZE.rows, SIZE.columns);
    let screens = output(&mut command(&folder, &line));

    assert_eq!(screens.lines().count(), STREAMS);
    for (stream, theirs) in streams.iter().zip(screens.lines()) {
        let mut terminal = emulator("xterm", SIZE);
        terminal.feed(stream.as_bytes());
        let (ours, theirs) = (as_json(&terminal.screen()), crate::support::json(theirs));
        assert_eq!([&ours[0], &ours[1]], [&theirs[0], &theirs[1]], "the cursor after {stream:?}");
        for at in 0..usize::from(SIZE.rows * SIZE.columns) {
            assert_eq!(ours[2][at], theirs[2][at], "cell {at} after {stream:?}");
        }
    }
}
