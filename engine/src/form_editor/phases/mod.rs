//! The phases that change a form: Form, Layout, Assign and Order.

pub mod assign;
pub mod heading;
mod layout;
mod order;

pub use layout::Layout;
pub use order::Order;

use super::panel::Desk;
use crate::channel::Action;
use crate::message::system::fed;

/// The right-hand end of the status line.
fn hint(desk: &Desk) -> String {
    desk.words(fed::HINT.with(desk.terminal.key_for(Action::Help)))
}

/// Blank is nothing.
fn given(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn yes_or_no(yes: bool) -> String {
    if yes { "Y" } else { "N" }.into()
}
