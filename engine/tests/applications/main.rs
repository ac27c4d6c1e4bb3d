//! Applications, through the engine's public interface: sources and keys go in, and the screen,
//! events and records come out.

mod arrays;
mod desk;
mod diagnostics;
mod docs;
mod fields;
mod forms;
mod instructions;
mod mappings;
mod message_line;
mod operator;
mod properties;
mod sizes;
