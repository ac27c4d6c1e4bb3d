//! Screen Formatting.

mod area;
mod from_rust;
mod protocol;
mod stored_forms;

fn everything() -> Vec<u8> {
    std::fs::read(crate::support::fixture("formatting/everything.flg")).unwrap()
}
