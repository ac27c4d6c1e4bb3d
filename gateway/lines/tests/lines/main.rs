//! Each kind of line from end to end: over loopback, and on pseudo-terminals.

mod command;
mod dial;
mod keys;
mod serial;
mod ssh;
mod ssh_flow;
mod support;
mod telnet;
mod users;
