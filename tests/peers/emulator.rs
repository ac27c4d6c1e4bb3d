//! Our emulator, as vttest and libvterm judge it.

mod host;
mod libvterm;
mod vttest;
