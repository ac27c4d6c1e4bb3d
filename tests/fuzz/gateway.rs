//! The gateway has no library. Under cargo-fuzz its source is compiled as one, so that a target can
//! reach the program protocol. In every other build this is empty.

#![cfg(fuzzing)]
#![allow(dead_code, unused_imports)]

include!("../../gateway/src/main.rs");

pub use program::fuzz::run as protocol;
