//! Tests of the built binary that need nothing but Rust.

mod bridge;
mod captive;
mod checking;
mod command_calls;
mod console;
mod dcl;
mod demo;
mod drive;
mod emulating;
mod endurance;
mod form_editor;
mod formatting;
mod guarding;
mod help;
mod libraries;
mod lines;
mod messages;
mod monitoring;
mod own_terminal;
mod programs;
mod reloading;
mod rust_calls;
mod serving;
mod sign_in;
#[path = "../support/mod.rs"]
mod support;
mod surviving;
mod tasks;
mod terminal_servers;
mod utilities;
mod wiring;
