use std::time::{Duration, Instant};

use goldkey_termdb::{Catalog, Emulator, Key, Link, LinkSettings, Position, Screen, Size, Video};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    // PROPTEST_CASES asks for a longer run.
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(1978), failure_persistence: None, ..Config::default() }
}

/// A link with a simulated clock.
pub struct Rig {
    pub link: Link,
    pub now: Instant,
}

impl Rig {
    pub fn new(terminal: &str) -> Rig {
        Rig::with(terminal, LinkSettings::default())
    }

    pub fn with(terminal: &str, settings: LinkSettings) -> Rig {
        Rig::from(&Catalog::built_in(), terminal, settings)
    }

    pub fn from(catalog: &Catalog, terminal: &str, settings: LinkSettings) -> Rig {
        Rig { link: Link::new(catalog.find(terminal).unwrap(), settings), now: Instant::now() }
    }

    /// Sends what may be sent at this instant.
    pub fn send(&mut self) -> Vec<u8> {
        let bytes = self.link.pending(self.now).to_vec();
        self.link.advance(self.now, bytes.len());
        bytes
    }

    /// Everything that is sent until the link is idle or held.
    pub fn drain(&mut self) -> Vec<u8> {
        let mut all = Vec::new();
        loop {
            let bytes = self.send();
            if bytes.is_empty() {
                let Some(deadline) = self.link.deadline() else { return all };
                assert!(deadline > self.now, "a deadline that has passed would spin the caller");
                self.wait(deadline - self.now);
            }
            all.extend(bytes);
        }
    }

    pub fn paint(&mut self, screen: &Screen) -> Vec<u8> {
        self.link.show(screen.clone());
        self.drain()
    }

    pub fn wait(&mut self, time: Duration) {
        self.now += time;
        self.link.handle_timeout(self.now);
    }

    pub fn keys(&mut self, bytes: &[u8]) -> Vec<Key> {
        self.link.receive(self.now, bytes);
        std::iter::from_fn(|| self.link.next_key()).collect()
    }
}

pub fn emulator(terminal: &str) -> Emulator {
    sized(terminal, Size::STANDARD)
}

pub fn sized(terminal: &str, size: Size) -> Emulator {
    Emulator::new(Catalog::built_in().find(terminal).unwrap(), size).unwrap()
}

/// A standard screen with these rows of text at its top.
pub fn screen_of<T: AsRef<str>>(rows: impl IntoIterator<Item = T>) -> Screen {
    let mut screen = Screen::new(Size::STANDARD);
    for (row, text) in (0..).zip(rows) {
        screen.write(Position::new(row, 0), text.as_ref(), Video::PLAIN);
    }
    screen
}

/// A full page of rows that have little in common, starting with row number `first`.
pub fn page(first: usize) -> Screen {
    screen_of((first..first + 24).map(row_of_text))
}

pub fn row_of_text(number: usize) -> String {
    (1..60).map(|at| char::from(b'a' + ((number + 1) * at * 7919 % 1009 % 26) as u8)).collect()
}

pub fn site(text: &str) -> Catalog {
    Catalog::with_site(&[("site.toml".into(), format!("format = 1\n{text}"))]).unwrap()
}

pub fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

/// Bytes in a form that reads well when an assertion fails.
pub fn shown(bytes: &[u8]) -> String {
    bytes.escape_ascii().to_string().replace("\\x1b", "^")
}
