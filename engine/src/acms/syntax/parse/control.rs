//! WAIT, DELAY, GLOBAL, LOCAL and CANCELABLE, which several languages have.

use super::{Cursor, Wordings};
use crate::acms::syntax::{Control, Pause};
use crate::message::system::adu;

const PAUSES: &Wordings<(bool, bool)> = &[
    ("WAIT", (true, true)),
    ("NO WAIT", (true, false)),
    ("NOWAIT", (true, false)),
    ("DELAY", (false, true)),
    ("NO DELAY", (false, false)),
    ("NODELAY", (false, false)),
];

/// Takes WAIT or DELAY if one is next.
pub fn pause(cursor: &mut Cursor, pause: &mut Pause) -> bool {
    let start = cursor.span();
    let Some((is_wait, is_on)) = cursor.take(PAUSES) else { return false };
    let (slot, what) =
        if is_wait { (&mut pause.wait, "WAIT") } else { (&mut pause.delay, "DELAY") };
    cursor.once(slot, is_on, what, start);
    if is_on && pause.wait == Some(true) && pause.delay == Some(true) {
        cursor.fault(adu::CONFLICT.with("WAIT").with("DELAY"), cursor.since(start));
    }
    true
}

/// Takes any of the five if one is next.
pub fn control(cursor: &mut Cursor, control: &mut Control) -> bool {
    const CANCELABLE: &Wordings<bool> = &[
        ("CANCELABLE|CANCELLABLE [BY] [TERMINAL] [TASK] [USER|SUBMITTER]", true),
        ("NOT|NO CANCELABLE|CANCELLABLE [BY] [TERMINAL] [TASK] [USER|SUBMITTER]", false),
    ];
    let start = cursor.span();
    if let Some(global) = cursor.take(&[("GLOBAL", true), ("LOCAL", false)]) {
        cursor.once(&mut control.global, global, "GLOBAL or LOCAL", start);
    } else if let Some(cancelable) = cursor.take(CANCELABLE) {
        cursor.once(&mut control.cancelable, cancelable, "CANCELABLE", start);
    } else {
        return pause(cursor, &mut control.pause);
    }
    true
}
