//! Checks that bytes draw the frames: every character, its video, and the cursor.

use goldkey_termdb::{Emulator, Size, Video};

use super::{Alacritty, Picture, Workload, definition};

pub fn check(terminal: &str, workload: &Workload, sent: &[Vec<u8>]) {
    assert_eq!(sent.len(), workload.frames.len());
    let mut alacritty = Alacritty::new();
    // Neither alacritty nor libvterm has a VT52 mode.
    let mut vt52 = Emulator::new(definition("vt52"), Size::STANDARD).expect("it has a model");
    for (number, (frame, bytes)) in workload.frames.iter().zip(sent).enumerate() {
        let mut wanted = Picture::of(&frame.screen());
        let found = if terminal == "vt52" {
            vt52.feed(bytes);
            let found = Picture::of(&vt52.screen());
            allow_for_vt52(&mut wanted, &found);
            found
        } else {
            alacritty.feed(bytes);
            alacritty.picture()
        };
        found.assert_is(&wanted, &format!("frame {number} of {} on a {terminal}", workload.name));
    }
}

/// It has no video attributes, and any mark will do for a line.
fn allow_for_vt52(wanted: &mut Picture, found: &Picture) {
    for (wanted, (c, _)) in wanted.rows.iter_mut().flatten().zip(found.rows.iter().flatten()) {
        let is_line = !wanted.0.is_ascii() && !c.is_ascii_alphanumeric() && *c != ' ';
        *wanted = (if is_line { *c } else { wanted.0 }, Video::PLAIN);
    }
}
