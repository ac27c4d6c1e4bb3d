//! Writes asciicast, version 2.
//!
//! It holds the screens, painted afresh for xterm, and not the line's bytes. So any player can
//! show a VT52's session, and nothing is in it that was typed but not shown.

use std::sync::{Arc, LazyLock};
use std::time::{Instant, SystemTime};

use serde_json::json;

use super::PLAYER;
use crate::{Catalog, Definition, Frame, Mirror, Screen, Size};

/// Double-size lines stay so, since spacing their text out would change what a replay reads.
const DEFINITION: &str = r#"
format = 1
name = "recording"
description = "What a recording is painted for"
inherits = "xterm-direct"

[sequences]
single_width = "<ESC>#5"
double_width = "<ESC>#6"
double_top = "<ESC>#3"
double_bottom = "<ESC>#4"
"#;

static PAINTED_FOR: LazyLock<Arc<Definition>> = LazyLock::new(|| {
    let catalog = Catalog::with_site(&[("recording.toml".into(), DEFINITION.into())]).ok();
    catalog.and_then(|all| all.find("recording")).expect("it is valid")
});

/// Gives whole lines, so that a file which is cut short between writes still plays.
#[derive(Debug)]
pub struct Writer {
    mirror: Mirror,
    started: Instant,
}

impl Writer {
    /// Also gives the file's first line.
    pub fn start(
        now: Instant,
        date: SystemTime,
        size: Size,
        title: Option<&str>,
    ) -> (Writer, String) {
        let mut header = json!({
            "version": 2,
            "width": size.columns,
            "height": size.rows,
            "timestamp": date.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs(),
            "env": {"TERM": PLAYER},
        });
        if let Some(title) = title {
            header["title"] = title.replace(char::is_control, "?").into();
        }
        let mirror = Mirror::new(PAINTED_FOR.clone(), size);
        (Writer { mirror, started: now }, format!("{header}\n"))
    }

    pub fn show(&mut self, now: Instant, screen: Screen, bells: usize) -> String {
        let Frame { resized, mut output } = self.mirror.paint(now, screen);
        output.extend(std::iter::repeat_n('\x07', bells));
        let time = (now - self.started).as_micros() as f64 / 1e6;
        let resize = resized.map(|size| ("r", format!("{}x{}", size.columns, size.rows)));
        let events = resize.into_iter().chain((!output.is_empty()).then_some(("o", output)));
        events.map(|(code, data)| format!("{}\n", json!([time, code, data]))).collect()
    }
}
