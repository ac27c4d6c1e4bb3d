mod bytes;
mod emulator;
mod line_time;

use crate::report::Report;

type Measure = fn(&mut Report);

/// By the names that `tests/bench` takes.
pub const MEASURES: &[(&str, Measure)] = &[
    ("bytes", bytes::from_the_painter),
    ("run", bytes::through_run),
    ("line-time", line_time::measure),
    ("emulator", emulator::measure),
];
