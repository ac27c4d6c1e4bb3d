mod bytes;
mod crowd;
mod echo;
mod emulator;
mod growth;
mod line_time;
mod memory;
mod scripting;
mod tasks;

use crate::report::Report;

type Measure = fn(&mut Report);

/// By the names that `tests/bench` takes.
pub const MEASURES: &[(&str, Measure)] = &[
    ("bytes", bytes::from_the_painter),
    ("run", bytes::through_run),
    ("line-time", line_time::measure),
    ("emulator", emulator::measure),
    ("memory", memory::measure),
    ("echo", echo::measure),
    ("telnet-crowd", crowd::over_telnet),
    ("ssh-crowd", crowd::over_ssh),
    ("scripting", scripting::measure),
    ("tasks", tasks::measure),
    ("definitions", growth::of_definitions),
    ("sessions", growth::of_sessions),
];
