//! Slows a task that loops with no input, before it takes a whole core or fills the disk.

use std::time::Duration;

/// A task that has had this many turns with no server naps between them.
const BRISK_TURNS: u32 = 64;
const NAP: Duration = Duration::from_millis(5);
/// Past this many records in the logs, it sleeps for each. A server does not excuse it.
const FREE_RECORDS: u32 = 4000;
const NAP_PER_RECORD: Duration = Duration::from_millis(10);
/// It sleeps for this many at a time, so the audit log is synced less often.
const BATCH: u32 = 100;

/// What a task has done since its last input.
#[derive(Default)]
pub struct Pace {
    turns: u32,
    records: u32,
}

impl Pace {
    pub fn note_server(&mut self) {
        self.turns = 0;
    }

    /// How long to sleep after a turn that has `logged` so many records.
    pub fn end_turn(&mut self, logged: u32) -> Option<Duration> {
        self.turns = BRISK_TURNS.min(self.turns + 1);
        self.records += logged;
        if let Some(excess @ BATCH..) = self.records.checked_sub(FREE_RECORDS) {
            self.records = FREE_RECORDS;
            return Some(NAP_PER_RECORD * excess);
        }
        (self.turns == BRISK_TURNS).then_some(NAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slept(turns: u32, calls_a_server: bool, logged: u32) -> Duration {
        let mut pace = Pace::default();
        let turn = |_| {
            if calls_a_server {
                pace.note_server();
            }
            pace.end_turn(logged)
        };
        (0..turns).filter_map(turn).sum()
    }

    #[test]
    fn a_loop_naps_unless_it_calls_a_server() {
        assert_eq!(slept(63, false, 0), Duration::ZERO);
        assert_eq!(slept(65, false, 0), Duration::from_millis(10));
        assert_eq!(slept(1000, true, 0), Duration::ZERO);
    }

    #[test]
    fn past_its_allowance_any_loop_logs_a_hundred_records_a_second() {
        assert_eq!(slept(80, true, 50), Duration::ZERO);
        assert_eq!(slept(100, true, 50), Duration::from_secs(10));
    }
}
