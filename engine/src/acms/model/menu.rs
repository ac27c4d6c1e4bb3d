//! Menus (chapter 6).

use std::sync::Arc;

use super::Pause;
use crate::request::Request;

#[derive(Debug)]
pub struct Menu {
    pub name: String,
    /// The name in DEFAULT MENU FILE, without device, directory or type.
    pub file: Option<String>,
    /// At most two lines.
    pub header: Vec<String>,
    pub entries: Vec<Entry>,
    /// WITH n ENTRIES PER SCREEN, or 16.
    pub per_screen: usize,
    /// The site's own: the one that REQUEST IS names, or else MENU_REQUEST if there is one.
    pub request: Option<Arc<Request>>,
    /// What REQUEST IS says.
    pub request_name: Option<String>,
}

#[derive(Debug)]
pub struct Entry {
    /// As it is shown.
    pub name: String,
    pub text: String,
    pub target: Target,
    /// If the entry says WAIT, DELAY or their opposites.
    pub pause: Option<Pause>,
}

#[derive(Debug)]
pub enum Target {
    /// Looked for when it is selected. The application is without its node, and is `None` if the
    /// menu has no default.
    Task {
        application: Option<String>,
        task: String,
    },
    Menu(Arc<Menu>),
    /// `HOST IS name`: a host in the settings.
    Host(String),
    /// `PROGRAM IS name`: a program in the settings.
    Program(String),
}
