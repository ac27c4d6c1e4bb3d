//! What an application is.
