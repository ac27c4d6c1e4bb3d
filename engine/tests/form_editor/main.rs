//! The form editor, from keys to the saved file.

mod author;
mod files;
mod formatted;
mod phases;
mod properties;
