//! Applications, through the engine's public interface: sources and keys go in, and the screen,
//! events and records come out.

mod acms;
mod arrays;
mod desk;
mod diagnostics;
mod docs;
mod examples;
mod fields;
mod formatting;
mod forms;
#[path = "../../../tests/fuzz/src/lib.rs"]
mod fuzz;
mod instructions;
mod mapping_tables;
mod mappings;
mod message_line;
mod operator;
mod properties;
mod round_trips;
mod saving;
mod seeds;
mod sizes;
mod tasks;
