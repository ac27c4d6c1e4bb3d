//! FDU's full-screen form editor. Keys go in, and a screen comes out.

mod session;

pub use session::{Draft, Keeper, Session, edit};
