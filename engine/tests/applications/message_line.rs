//! Messages, prompts and broadcasts (TDMS Reference Manual, 4.9, 4.15 and 4.16).

use crate::desk::{Desk, table};
use crate::operator::desk;

fn idle() -> Desk {
    let mut desk = desk("");
    desk.press("<GOLD>q").events();
    desk
}

#[test]
fn a_message_stays_until_an_error_or_the_cursor_leaves_the_field() {
    let rows =
        [("ab<LEFT>", "Hello"), ("<TAB>", ""), ("<LEFT>", "Start of field"), ("<GOLD>q", "")];
    table(&rows, |&(keys, message)| {
        (desk("MESSAGE LINE IS 'Hello';").press(keys).message(), message.into())
    });
}

#[test]
fn a_message_outlasts_a_request_unless_that_clears_the_screen() {
    table(&[("DISPLAY FORM F; WAIT;", "Saved"), ("CLEAR SCREEN;", "")], |&(body, message)| {
        let mut desk = Desk::new("TEXT (1,1) 'f';", "A DATATYPE TEXT 1.", &[body]);
        desk.channel.write_message("Saved").unwrap();
        (desk.call("Q1", "{}").message(), message.into())
    });
}

#[test]
fn text_that_will_not_go_on_the_line_is_refused() {
    let mut channel = idle().channel;
    let (full, long) = ("x".repeat(80), "日".repeat(41));
    assert_eq!(channel.write_message(&full), Ok(()));
    let refusals = [
        channel.write_message(&long),
        channel.read_message(&full),
        channel.write_message("a\tb"),
        channel.read_message("\u{9b}2J"),
        channel.broadcast("\x1b[2J", false),
    ];
    assert_eq!(
        refusals.map(|refusal| refusal.unwrap_err().status()),
        ["INVTXTLEN", "INVTXTLEN", "NONPRICHA", "NONPRICHA", "NONPRICHA"]
    );
    assert_eq!(channel.screen().row_text(23), full);
}

#[test]
fn a_prompt_is_answered_with_the_field_editor() {
    let mut desk = idle();
    desk.channel.read_message("Name: ").unwrap();
    desk.press("Axn<LEFT><DELETE><INSERT>n");
    assert_eq!((desk.message(), desk.cursor()), ("Name: Ann".into(), (24, 9)));
    assert_eq!(desk.press("<RETURN>").outcome(), r#"Answered(Ok("Ann"))"#);
    assert_eq!(desk.message(), "");
    desk.channel.read_message("").unwrap();
    desk.channel.cancel();
    assert_eq!(desk.outcome(), "CANCEL: the call was cancelled");
}

#[test]
fn a_secret_is_not_shown_or_copied() {
    let mut desk = idle();
    desk.channel.read_secret("Password: ").unwrap();
    assert!(!desk.press("жж <PF4>").outcome().contains('ж'));
    assert_eq!((desk.message(), desk.cursor()), ("Password:".into(), (24, 11)));
    assert_eq!(desk.press("<RETURN>").outcome(), r#"Answered(Ok("жж "))"#);
}

#[test]
fn a_broadcast_disturbs_nothing() {
    let mut desk = desk("");
    desk.press("ab<GOLD>").channel.broadcast(&"x".repeat(200), true).unwrap();
    assert_eq!(desk.events(), ["Bell(1)"]);
    assert_eq!(
        (desk.message(), desk.line(1), desk.cursor()),
        ("x".repeat(80), "ab".into(), (1, 3))
    );
    assert_eq!(desk.press("q").record()["K"], "Q");
}

#[test]
fn the_next_key_brings_back_what_a_broadcast_covers() {
    let after = |desk: &mut Desk, keys| {
        desk.channel.broadcast("Fire drill", false).unwrap();
        assert_eq!((desk.message(), desk.events()), ("Fire drill".into(), vec![]));
        desk.press(keys).message()
    };
    assert_eq!(after(&mut desk("MESSAGE LINE IS 'Hello';"), "a"), "Hello");
    assert_eq!(after(&mut desk(""), "abc"), "Fire drill");
    assert_eq!(after(&mut desk(""), "<TAB>"), "");
    let mut desk = idle();
    desk.channel.read_message("Name: ").unwrap();
    assert_eq!(after(desk.press("An"), "n"), "Name: Ann");
}

#[test]
fn the_last_eight_broadcasts_can_be_called_back() {
    let mut desk = desk("");
    assert_eq!(desk.press("<CTRL-T>").message(), "There have been no broadcasts");
    (1..=10).for_each(|n| desk.channel.broadcast(&format!("n{n}"), false).unwrap());
    let recalled: Vec<_> = (0..9).map(|_| desk.press("<CTRL-T>").message()).collect();
    assert_eq!(
        [&recalled[0], &recalled[7], &recalled[8]],
        ["[8 of 8] n10", "[1 of 8] n3", "[8 of 8] n10"]
    );
    assert_eq!(desk.press("a").message(), "");
}
