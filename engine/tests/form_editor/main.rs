//! The form editor, from keys to the saved file.

mod author;
mod files;
mod phases;
mod properties;
