//! The fuzz targets that need only the engine. `docs/fuzzing.md` describes them.
//!
//! Each `run` panics if it finds a fault, and says whether the input was sound enough to be used.

pub mod acms;
pub mod commands;
pub mod emulator;
pub mod forms;
pub mod help;
pub mod keys;
pub mod library;
pub mod messages;
pub mod records;
pub mod requests;
pub mod terminals;

mod desk;
mod folder;
#[cfg(test)]
mod replay;

#[cfg(test)]
macro_rules! replays {
    ($($target:ident)*) => {
        $(#[test]
        fn $target() {
            replay::replay(stringify!($target), $target::run);
        })*
    };
}

#[cfg(test)]
replays!(acms commands emulator forms help keys library messages records requests terminals);
