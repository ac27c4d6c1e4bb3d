//! Goldkey from Rust. What is documented here is promised from release to release.

#![warn(missing_docs)]

pub mod drive;
