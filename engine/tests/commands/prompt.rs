//! The screen that scrolls, and its line editor.

use goldkey_engine::dcl::{History, Prompt, PromptEvent, Question};
use goldkey_termdb::{Key, Position, Size};

use crate::support::{NOW, table};

fn prompt(rows: u16, columns: u16) -> Prompt {
    let mut prompt = Prompt::new(Size { rows, columns }, false);
    prompt.ask(question());
    prompt
}

fn question() -> Question {
    let mut history = History::default();
    ["first", "second"].iter().for_each(|line| history.add(line));
    let verbs = table(
        "DEFINE VERB BACKUP QUALIFIER RECORD QUALIFIER REPLACE QUALIFIER SINCE VALUE(LIST, TYPE=T)
         DEFINE VERB BATCH DEFINE TYPE T KEYWORD DATABASE KEYWORD RECORD",
    );
    Question { history, completing: Some((verbs, String::new(), NOW)), ..Question::new("$ ") }
}

/// Text, in which `<NAME>` is a key. The terminal keeps up.
fn press(prompt: &mut Prompt, keys: &str) {
    for (n, piece) in keys.split(['<', '>']).enumerate() {
        match n % 2 {
            0 => piece.chars().for_each(|c| prompt.key(Key::Char(c))),
            _ => prompt.key(piece.parse().unwrap()),
        }
        while prompt.release() {}
    }
}

fn shown(prompt: &Prompt) -> String {
    prompt.screen().text().trim_end().into()
}

fn events(prompt: &mut Prompt) -> Vec<PromptEvent> {
    std::iter::from_fn(|| prompt.poll_event()).collect()
}

#[test]
fn editing_keys() {
    for (keys, line) in [
        ("abd<LEFT>c", "abcd"),
        ("abc<DELETE><CTRL-D><CTRL-D><REMOVE><CTRL-F>x", "bx"),
        ("bc<BACKSPACE>a<CTRL-E>d<HOME><DELETE>", "abcd"),
        ("abc<F12><CTRL-A>xy<F14>z", "xyzc"),
        ("copy a/log <LINEFEED>", "copy a/"),
        ("abcd<LEFT><LEFT><CTRL-U>", "cd"),
        ("abcd<LEFT><CTRL-K>", "abc"),
        ("abcd<LEFT><CTRL-X>", ""),
        ("<UP>", "second"),
        ("<UP><CTRL-B><UP>!", "first!"),
        ("new<UP><UP><DOWN><DOWN><DOWN>", "new"),
        ("<KP1><ESC><PF3>", "1"),
        ("bac<TAB>/s<TAB>=(d<TAB>,r<TAB>", "backup/since=(database,record"),
        ("B<TAB>C<TAB>/NOREP<TAB>", "BACKUP/NOREPLACE"),
        ("x<TAB>", "x"),
    ] {
        let mut prompt = prompt(24, 80);
        press(&mut prompt, &format!("{keys}<RETURN>"));
        assert_eq!(
            events(&mut prompt).pop(),
            Some(PromptEvent::Answered(Some(line.into()))),
            "{keys}"
        );
    }
}

#[test]
fn tab_lists_the_choices_when_it_can_add_nothing() {
    let mut prompt = prompt(24, 80);
    press(&mut prompt, "backup/r<TAB><TAB>");
    assert_eq!(shown(&prompt), "$ backup/re\n  RECORD   REPLACE\n$ backup/re");
}

#[test]
fn a_long_line_wraps_and_the_cursor_stays_in_view() {
    let mut prompt = prompt(2, 6);
    press(&mut prompt, "abc日efghijkl");
    assert_eq!((&*shown(&prompt), prompt.screen().cursor), ("日efgh\nijkl", Position::new(1, 4)));
    press(&mut prompt, "<HOME>");
    assert_eq!((&*shown(&prompt), prompt.screen().cursor), ("$ abc\n日efgh", Position::new(0, 2)));
}

#[test]
fn a_broadcast_goes_above_the_line_being_typed() {
    let mut prompt = prompt(3, 20);
    press(&mut prompt, "ab<LEFT>");
    prompt.broadcast("Down at noon", true);
    press(&mut prompt, "-");
    assert_eq!(
        (&*shown(&prompt), prompt.screen().cursor),
        ("Down at noon\n$ a-b", Position::new(1, 4))
    );
    assert_eq!(events(&mut prompt), [PromptEvent::Bell]);
}

#[test]
fn paged_output_stops_before_any_row_goes_unseen() {
    let paged = || {
        let mut prompt = prompt(3, 40);
        (1..=5).for_each(|n| prompt.write(&n.to_string(), true));
        prompt
    };
    for (keys, screen) in [
        ("", "1\n2\n RETURN for more, Q to stop"),
        ("<DOWN>", "2\n3\n RETURN for more, Q to stop"),
        ("<RETURN>", "3\n4\n RETURN for more, Q to stop"),
        ("<RETURN><SPACE>", "4\n5\n$"),
        ("q", "1\n2\n$"),
        ("<CTRL-Z>", "1\n2\n$"),
        ("next", "1\n2\n$ next"),
    ] {
        let mut prompt = paged();
        press(&mut prompt, keys);
        assert_eq!((&*shown(&prompt), events(&mut prompt)), (screen, vec![]), "{keys}");
    }
}

#[test]
fn other_output_is_let_out_half_a_screen_at_a_time_and_keys_wait_for_it() {
    let mut prompt = prompt(4, 40);
    (1..=5).for_each(|n| prompt.write(&n.to_string(), false));
    prompt.key(Key::Char('x'));
    let screens = std::iter::from_fn(|| prompt.release().then(|| shown(&prompt)));
    assert_eq!(Vec::from_iter(screens), ["1\n2", "1\n2\n3\n4", "3\n4\n5\n$", "3\n4\n5\n$ x"]);
}

#[test]
fn an_interrupt_drops_output_and_type_ahead() {
    let mut prompt = prompt(4, 40);
    prompt.write("unseen", false);
    [Key::Char('x'), Key::Control(3)].into_iter().for_each(|key| prompt.key(key));
    prompt.ask(question());
    press(&mut prompt, "y<CTRL-Y>");
    assert_eq!(shown(&prompt), "*INTERRUPT*\n$ y *INTERRUPT*");
    assert_eq!(events(&mut prompt), [PromptEvent::Interrupt, PromptEvent::Interrupt]);
}

#[test]
fn output_is_folded_at_blanks_and_its_controls_are_harmless() {
    let mut prompt = prompt(6, 20);
    prompt.write("a\tb\x1b[2J", false);
    prompt.write("a line too long for so narrow a screen", false);
    press(&mut prompt, "");
    assert_eq!(
        shown(&prompt),
        "a       b\u{FFFD}[2J\na line too long for\n    so narrow a\n    screen\n$"
    );
}

#[test]
fn a_secret_is_never_on_the_screen() {
    let mut prompt = prompt(3, 20);
    prompt.ask(Question { secret: true, ..Question::new("Key: ") });
    press(&mut prompt, "sesame");
    assert_eq!(prompt.screen().cursor, Position::new(0, 5));
    press(&mut prompt, "<RETURN>");
    assert_eq!(shown(&prompt), "Key:");
    assert_eq!(events(&mut prompt), [PromptEvent::Answered(Some("sesame".into()))]);
}
