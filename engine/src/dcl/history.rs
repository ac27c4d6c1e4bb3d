//! The commands that can be called back.

use std::collections::VecDeque;
use std::sync::Arc;

/// As many as DCL keeps.
const KEPT: usize = 254;

/// Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct History(Arc<VecDeque<String>>);

impl History {
    /// An empty line, or a repeat of the latest, is not kept.
    pub fn add(&mut self, line: &str) {
        if !line.trim().is_empty() && self.get(0) != Some(line) {
            let lines = Arc::make_mut(&mut self.0);
            lines.truncate(KEPT - 1);
            lines.push_front(line.into());
        }
    }

    /// 0 is the latest.
    pub fn get(&self, back: usize) -> Option<&str> {
        self.0.get(back).map(String::as_str)
    }

    pub(crate) fn latest_first(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}
