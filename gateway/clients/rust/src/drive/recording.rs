//! Writes a session as asciicast, version 2.
//!
//! It holds the screens, painted afresh for xterm, and not the host's bytes. So any player can
//! show a VT52's session, a password can be masked, and nothing that was typed is in it.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use goldkey_termdb::{Catalog, Link, LinkSettings, Screen, Size};
use serde_json::{Value, json};

use super::Error;

pub(super) const PLAYER: &str = "xterm-direct";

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

pub(super) struct Recording {
    path: PathBuf,
    /// Or why it could not be written, which is told at the end.
    file: io::Result<File>,
    link: Link,
    size: Size,
    started: Instant,
}

impl Recording {
    pub fn create(path: &Path, size: Size) -> Result<Recording, Error> {
        let player = Catalog::with_site(&[("recording.toml".into(), DEFINITION.into())]).ok();
        let player = player.and_then(|all| all.find("recording")).expect("it is valid");
        let settings = LinkSettings { window: Some(size), utf8: Some(true), ..Default::default() };
        let mut recording = Recording {
            path: path.into(),
            file: OpenOptions::new().write(true).create(true).truncate(true).mode(0o600).open(path),
            link: Link::new(player, settings),
            size,
            started: Instant::now(),
        };
        recording.write(&json!({
            "version": 2,
            "width": size.columns,
            "height": size.rows,
            "timestamp": SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs(),
            "env": {"TERM": PLAYER},
        }));
        recording.check().map(|()| recording)
    }

    pub fn show(&mut self, screen: Screen, bells: usize) {
        if screen.size() != self.size {
            self.size = screen.size();
            self.link.resize(self.size);
            self.event("r", &format!("{}x{}", self.size.columns, self.size.rows));
        }
        self.link.show(screen);
        let (mut bytes, now) = (Vec::new(), Instant::now());
        while let pending @ [_, ..] = self.link.pending(now) {
            let length = pending.len();
            bytes.extend(pending);
            self.link.advance(now, length);
        }
        bytes.extend(std::iter::repeat_n(b'\x07', bells));
        if !bytes.is_empty() {
            self.event("o", &String::from_utf8_lossy(&bytes));
        }
    }

    pub fn check(&self) -> Result<(), Error> {
        self.file.as_ref().map(drop).map_err(|cause| Error::file("write", &self.path, cause))
    }

    fn event(&mut self, code: &str, data: &str) {
        self.write(&json!([self.started.elapsed().as_micros() as f64 / 1e6, code, data]));
    }

    /// A line at a time, so that a run which is killed leaves a file that plays.
    fn write(&mut self, line: &Value) {
        if let Ok(file) = &mut self.file
            && let Err(cause) = file.write_all(format!("{line}\n").as_bytes())
        {
            self.file = Err(cause);
        }
    }
}
