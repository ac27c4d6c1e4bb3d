//! A menu definition (ADU Reference Manual, chapter 6).

use super::{At, Pause};
use crate::dictionary::PathName;
use crate::source::Name;

#[derive(Clone, Debug, Default)]
pub struct Menu {
    pub file: Option<At<String>>,
    pub header: Option<Vec<String>>,
    pub default_application: Option<ApplicationName>,
    pub request: Option<Name>,
    pub control_text: Option<At<String>>,
    pub entries_per_screen: Option<u16>,
    pub entries: Vec<Entry>,
}

/// Without its node.
pub type ApplicationName = At<String>;

#[derive(Clone, Debug)]
pub struct Entry {
    /// As it is shown.
    pub name: At<String>,
    pub choice: Choice,
    pub text: Option<String>,
    pub pause: Pause,
}

#[derive(Clone, Debug)]
pub enum Choice {
    Task { name: Name, application: Option<ApplicationName> },
    Menu(PathName),
    Host(Name),
    Program(Name),
}
