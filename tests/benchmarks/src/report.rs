//! Prints the figures, and counts the targets that are missed.

use std::process::ExitCode;

/// For our figure divided by the peer's.
#[derive(Clone, Copy)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
    /// The ratio is only shown.
    None,
}

#[derive(Default)]
pub struct Report {
    missed: usize,
}

impl Report {
    pub fn heading(&self, title: &str, peer: &str) {
        println!("\n{title:<44}{:>10}{peer:>11}{:>7}  target", "Goldkey", "ratio");
    }

    pub fn row(&mut self, what: &str, ours: f64, theirs: f64, target: Target) {
        let ratio = ours / theirs;
        let (is_met, target) = match target {
            Target::AtMost(most) => (ratio <= most, format!("at most {most:.3}")),
            Target::AtLeast(least) => (ratio >= least, format!("at least {least:.3}")),
            Target::None => (true, "none".into()),
        };
        self.missed += usize::from(!is_met);
        let [ours, theirs] = [ours, theirs].map(figure);
        let verdict = if is_met { "" } else { "  MISSED" };
        println!("  {what:<42}{ours:>10}{theirs:>11}{ratio:>7.3}  {target}{verdict}");
    }

    pub fn finish(self) -> ExitCode {
        println!("\nTargets missed: {}", self.missed);
        ExitCode::from(u8::from(self.missed > 0))
    }
}

fn figure(value: f64) -> String {
    let decimals = if value >= 100.0 || value.fract() == 0.0 { 0 } else { 2 };
    format!("{value:.decimals$}")
}
