//! The screens that the measures draw, ncurses to draw them, and a judge of what was drawn.

mod alacritty;
mod frame;
pub mod judge;
pub mod ncurses;
mod picture;
mod workloads;

use std::sync::Arc;

pub use alacritty::Alacritty;
pub use frame::{Frame, Look};
use goldkey_termdb::{Catalog, Definition};
pub use picture::Picture;
pub use workloads::{Workload, seeds, words, workloads};

pub fn definition(terminal: &str) -> Arc<Definition> {
    Catalog::built_in().find(terminal).expect("it is built in")
}
