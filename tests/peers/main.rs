//! Tests of the built binary against other people's clients and emulators. `tests/run` installs
//! them; a test fails if its program is missing.

mod bridge;
mod browser;
mod calls;
mod clients;
mod command_line;
mod compilers;
mod console;
mod drive;
mod emulator;
mod examples;
mod export;
mod formatting;
mod guarding;
mod machines;
mod packaging;
mod screens;
mod ser2net;
mod servers;
#[path = "../support/mod.rs"]
mod support;
mod symbol_files;
mod terminal_import;
