//! Tests of the crate through its public interface.

mod catalog;
mod cost;
mod emulated;
mod emulator;
mod import;
mod inquiry;
mod keys;
mod line;
mod overrun;
mod painting;
mod private;
mod support;
mod vt52;
