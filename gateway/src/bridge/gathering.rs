//! When to show a host's output. A program draws one screen in many writes (ncurses makes one for
//! each cursor move), and painting the screens in between would waste the user's line.

use std::time::Duration;

use tokio::time::Instant;

/// The silence that ends a burst of output.
const QUIET: Duration = Duration::from_millis(4);
/// Output that never pauses is shown this often.
const LONGEST: Duration = Duration::from_millis(40);

/// When the first and the last of the output came that has not been shown.
#[derive(Default)]
pub struct Gathering(Option<(Instant, Instant)>);

impl Gathering {
    /// Says whether to show `output` at once. Bare text is taken for an echo, and never waits.
    pub fn add(&mut self, now: Instant, output: &[u8]) -> bool {
        if self.0.is_none() && !output.iter().any(u8::is_ascii_control) {
            return true;
        }
        let first = self.0.map_or(now, |(first, _)| first);
        self.0 = Some((first, now));
        now >= first + LONGEST
    }

    /// When to show what has gathered, unless more comes first.
    pub fn deadline(&self) -> Option<Instant> {
        self.0.map(|(first, last)| (last + QUIET).min(first + LONGEST))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_echo_is_shown_at_once_but_not_amid_a_burst() {
        let (mut gathering, now) = (Gathering::default(), Instant::now());
        assert!(gathering.add(now, "é".as_bytes()));
        assert_eq!(gathering.deadline(), None);
        assert!(!gathering.add(now, b"\x1b[5;1H"));
        assert!(!gathering.add(now + QUIET / 2, b"text"));
        assert_eq!(gathering.deadline(), Some(now + QUIET / 2 + QUIET));
    }

    #[test]
    fn a_flood_is_shown_though_it_never_pauses() {
        let (mut gathering, start) = (Gathering::default(), Instant::now());
        let mut times = (0..1000).map(Duration::from_millis);
        assert_eq!(times.find(|time| gathering.add(start + *time, b"y\r\n")), Some(LONGEST));
    }
}
