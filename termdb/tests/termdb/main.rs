//! Tests of the crate through its public interface.

mod catalog;
mod cost;
mod emulated;
mod inquiry;
mod keys;
mod line;
mod painting;
mod support;
mod vt52;
