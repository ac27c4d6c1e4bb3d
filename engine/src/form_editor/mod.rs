//! FDU's full-screen form editor. Keys go in, and a screen comes out.

mod design;
mod editor;
mod history;
mod keys;
mod panel;
mod phases;
mod rescue;
mod session;
mod source;
mod view;
mod writer;

pub use editor::{Editor, Effect};
pub use session::{Draft, Keeper, Session, edit};
