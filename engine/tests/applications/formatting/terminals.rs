//! Keys, the menu and attributes, on each terminal.

use goldkey_engine::channel::Channel;
use goldkey_termdb::{Catalog, Colour, Video};
use serde_json::json;

use super::{Desk, terminal};

fn with_triggers(kind: &str, triggers: &str) -> Desk {
    let events = triggers.split(' ').map(|it| format!("EVENT NAME={it} TRIGGER={it};\n"));
    let mut desk = Desk::on(
        kind,
        &format!(
            "FORM EVENT_FORM=SYSTEM; FIELD NAME=V (1,1) PICTURE=4'X';\n{}",
            String::from_iter(events)
        ),
    );
    desk.add("F");
    desk
}

fn keys(desk: &mut Desk) -> String {
    let events = ok!(desk, get_form_attributes, "form": 1)["attributes"]["events"].clone();
    Vec::from_iter(events.as_array().unwrap().iter().map(|it| it["key"].as_str().unwrap_or("none")))
        .join(", ")
}

#[test]
fn triggers_get_their_own_keys_and_then_spare_ones_by_priority() {
    let triggers = "FUNCTION_16 FUNCTION_1 BACK EXIT QUIT LAST NEXT HELP TIME_OUT";
    for (kind, wanted) in [
        ("vt52", "KP4, KP1, KP3, GOLD KP2, KP2, GOLD KP1, RETURN, PF2, none"),
        ("vt100", "KP4, KP1, KP3, GOLD KP2, KP2, GOLD KP1, RETURN, PF2, none"),
        ("vt220", "DO, F17, F18, GOLD F11, F11, GOLD NEXT-SCREEN, RETURN, HELP, none"),
        ("xterm", "F8, F7, F6, GOLD F5, F5, GOLD NEXT-SCREEN, RETURN, PF2, none"),
    ] {
        let mut desk = with_triggers(kind, triggers);
        assert_eq!(keys(&mut desk), wanted, "{kind}");
        for (key, name) in wanted.split(", ").zip(triggers.split(' ')).take(8) {
            assert_eq!(desk.read(&format!("<{}>", key.replace(' ', "><")))["name"], name, "{kind}");
        }
        assert_eq!(desk.channel.screen().application_keypad, wanted.contains("KP"));
        assert_eq!(desk.read("<GOLD>q")["name"], "QUIT");
    }
}

#[test]
fn when_the_keys_run_out_the_shifted_ones_are_used_and_then_gold_and_a_letter() {
    let functions = Vec::from_iter((1..=16).map(|n| format!("FUNCTION_{n}"))).join(" ");
    let mut desk = with_triggers("xterm", &format!("{functions} PICK"));
    assert!(keys(&mut desk).ends_with("F12, GOLD F9, GOLD F10, GOLD F11, GOLD F12, none"));
    assert!(desk.show().line(24).ends_with("F1+P PICK"), "{}", desk.line(24));
    assert_eq!(desk.read("<GOLD>p")["name"], "PICK");
}

#[test]
fn the_menu_has_the_terminals_own_labels() {
    for (kind, wanted) in [
        (
            "vt52",
            [
                "                             BLUE+ Exit",
                "RETURN NEXT    RED Help    keypad 1 Quit    keypad 2 Back",
            ],
        ),
        (
            "xterm",
            ["                          F1+ Exit", "Enter NEXT    F2 Help     F5 Quit    F6 Back"],
        ),
    ] {
        let mut desk = with_triggers(kind, "BACK QUIT EXIT HELP NEXT");
        let lines = desk.show().lines(24);
        assert_eq!(lines[23], wanted[1]);
        assert_eq!(lines[22].find("Exit"), wanted[1].find("Quit"));
        assert_eq!(lines[22].trim(), wanted[0].trim());
    }
}

#[test]
fn a_keypad_key_that_no_event_has_types_its_digit() {
    let mut desk = with_triggers("vt100", "QUIT");
    desk.read("<KP7><KP1>");
    assert_eq!(desk.get("string", "V")[0], "7");
}

#[test]
fn a_program_relabels_and_restyles_the_menu() {
    let mut desk = with_triggers("vt220", "QUIT NEXT");
    let menu =
        ok!(desk, get_form_attributes, "form": 1)["attributes"]["event_form_identifier"].clone();
    assert_eq!(desk.show().video(8, 24), Video::REVERSE);
    ok!(desk, replace_string_variable, "form": menu, "name": "QUIT", "value": "Finished");
    ok!(desk, replace_string_variable, "form": menu, "name": "NEXT", "value": "");
    ok!(desk, set_object_attribute, "form": menu, "name": "QUIT", "display": "HIGHLIGHT");
    assert_eq!(desk.show().line(24), "F11 Finish");
    refused!(desk, INVALID_FORM_IDENTIFIER, close_form, "form": menu);
    ok!(desk, close_form, "form": 1);
    refused!(desk, INVALID_FORM_IDENTIFIER, get_form_attributes, "form": menu);
}

#[test]
fn the_menu_has_every_active_forms_events_and_follows_the_cursor() {
    let mut desk = Desk::new(
        "FORM NAME=A EVENT_FORM=SYSTEM; FIELD NAME=A (5,1) PICTURE='X';
         EVENT NAME=LOWER TRIGGER=NEXT; EVENT NAME=QUIT TRIGGER=QUIT;
         FORM NAME=B AREA=(1,1):(1,9) EVENT_FORM=SYSTEM; FIELD NAME=B (1,1) PICTURE='X'; EVENT NAME=UPPER TRIGGER=NEXT;",
    );
    ["A", "B"].into_iter().for_each(|name| _ = desk.add(name));
    desk.read("");
    assert_eq!(desk.line(24), "Return UPPER   F11 Quit");
    desk.press("<TAB>");
    assert_eq!(desk.line(24), "Return LOWER   F11 Quit");
}

const COLOURED: &str = "FORM AREA=(1,1):(4,9) DISPLAY=WHITE_FOREGROUND:BLUE_BACKGROUND;
    OBJECT (1,1) TEXT='t' DISPLAY=TITLE; OBJECT (2,1) TEXT='d' DISPLAY=BLACK_FOREGROUND:WHITE_BACKGROUND;
    FIELD NAME=V (3,1) PICTURE=3'X' DISPLAY=INPUT DEFAULT='v'; EVENT NAME=GO TRIGGER=FUNCTION_1;";

#[test]
fn colours_and_logical_attributes_degrade() {
    let shown = |kind| {
        let mut desk = Desk::on(kind, COLOURED);
        desk.add("F");
        desk.show();
        desk
    };
    let colours = |desk: &Desk, x, y| (desk.cell(x, y).foreground(), desk.cell(x, y).background());
    let (xterm, vt100, vt52) = (shown("xterm"), shown("vt100"), shown("vt52"));
    assert_eq!(
        (colours(&xterm, 9, 4), colours(&xterm, 10, 4).1),
        ((Colour::Indexed(7), Colour::Indexed(4)), Colour::Default)
    );
    assert_eq!(
        (colours(&xterm, 1, 2), xterm.video(1, 2)),
        ((Colour::Indexed(0), Colour::Indexed(7)), Video::PLAIN)
    );
    assert_eq!(
        [1, 2, 3, 4].map(|y| vt100.video(1, y)),
        [Video::BOLD, Video::REVERSE, Video::UNDERLINE, Video::PLAIN]
    );
    assert_eq!((vt100.line(3), vt52.line(3)), ("v".into(), "v__".into()));
}

#[test]
fn a_sites_definition_changes_keys_and_looks() {
    let site = |tables: &str| {
        Catalog::with_site(&[(
            "own.toml".into(),
            format!("format = 1\nname = 'own'\ninherits = 'xterm'\n{tables}"),
        )])
    };
    let own = site("[triggers]\nf1 = 'F9'\n[attributes]\ntitle = 'blink yellow on-red'")
        .unwrap()
        .find("own")
        .unwrap();
    let mut desk = Desk { channel: Channel::new(terminal(&own)), ..Desk::new(COLOURED) };
    desk.add("F");
    assert_eq!(desk.read("<F9>")["name"], json!("GO"));
    assert_eq!(
        (desk.video(1, 1), desk.cell(1, 1).background()),
        (Video::BLINK, Colour::Indexed(1))
    );
    for wrong in [
        "[triggers]\nf17 = 'F9'",
        "[triggers]\nf1 = 'q'",
        "[attributes]\ntitle = 'mauve'",
        "[attributes]\nloud = 'bold'",
    ] {
        assert!(site(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_form_that_moves_to_another_terminal_gets_its_keys_and_loses_its_secret() {
    let source = format!(
        "FORM EVENT_FORM=SYSTEM; FIELD NAME=V (1,1) PICTURE=4'X';
         FIELD NAME=WORD (2,1) PICTURE=8'X' NOECHO; {}",
        super::EVENTS
    );
    let [mut moved, mut native] = ["vt220", "vt52"].map(|kind| Desk::on(kind, &source));
    for desk in [&mut moved, &mut native] {
        desk.add("F");
        desk.read("ab<TAB>sword");
    }
    assert_ne!(moved.channel.screen(), native.channel.screen());
    assert!(moved.channel.forget_secrets());
    moved.channel.set_terminal(native.channel.terminal().clone());
    assert_eq!(moved.channel.screen(), native.channel.screen());
    moved.press("x<RETURN>");
    assert_eq!(moved.get("string", "WORD")[0], "x");
}
