//! Goldkey from Rust. What is public here is promised from release to release.

#![warn(missing_docs)]

pub mod drive;
