//! Whatever a program calls and whatever is typed, nothing breaks.

use goldkey_engine::formatting::Call;
use goldkey_termdb::Key;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::Desk;
use super::sources::{EVERYTHING, description};
use crate::desk::{keys, load};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

fn key() -> impl Strategy<Value = Key> {
    select(keys(
        "a1 .-日<TAB><F12><UP><UP><DOWN><DOWN><LEFT><LEFT><RIGHT><RIGHT><HOME><END><DELETE><REMOVE>\
         <CTRL-U><INSERT><RETURN><HELP><GOLD><NEXT-SCREEN><PREV-SCREEN><F6><F7><F8><F9><F11><F17>",
    ))
}

fn text() -> impl Strategy<Value = String> {
    prop::collection::vec(select(&['a', ' ', '\'', '日', 'é', '\n'][..]), 0..=12)
        .prop_map(String::from_iter)
}

fn object() -> impl Strategy<Value = Value> {
    let kinds = vec![
        "box",
        "line",
        "constant_text",
        "constant_text_box",
        "variable_text",
        "variable_text_box",
    ];
    let displays = vec![json!([]), json!(["bold"]), json!(["red_foreground", "hidden"])];
    let name = select(vec!["", "", "A", "B-2"]);
    (select(kinds), 1..12, 1..6, 1..7, 1..4, text(), name, select(displays)).prop_map(
        |(kind, x, y, width, height, text, name, display)| {
            let mut attributes = match kind {
                "box" => json!({"width": width, "height": height}),
                "line" => json!({"x_increment": width - 1, "y_increment": height - 1}),
                "constant_text" | "variable_text" => json!({"width": width, "text": text}),
                _ => json!({"width": width, "height": height, "text": text}),
            };
            (attributes["name"], attributes["display"]) = (name.into(), display);
            json!({"x": x, "y": y, "kind": kind, "attributes": attributes})
        },
    )
}

/// Serde lists them when it is given another.
fn members_of(call: &str) -> Vec<String> {
    let why = serde_json::from_value::<Call>(json!({call: {"?": 0}})).unwrap_err().to_string();
    why.split('`').skip(3).step_by(2).map(String::from).collect()
}

/// Any call, with those of these members that it takes.
fn call() -> impl Strategy<Value = Option<Call>> {
    let number = || select(vec![0u16, 1, 1, 2, 2, 3, 4, 9, 80, 256, 65535]);
    let names = select(vec!["EVERYTHING", "CODE", "LINES", "NOTES", "COUNT", "DVAR", "DTBL", "A"]);
    let numbers = prop::array::uniform6(number());
    (select(Call::names()), 1..5, 1..5, names, numbers, text(), object()).prop_map(
        |(call, form, other, name, [a, b, c, d, e, f], text, object)| {
            let value = if call.contains("string") { json!(text) } else { json!(a) };
            let attributes =
                if call.ends_with("_object") { object["attributes"].clone() } else { json!({}) };
            let mut members = json!({
                "form": form, "added_form": other, "target_form": form, "design_form": other,
                "name": name, "occurrence": a, "character_position": b, "size": c, "x": c, "y": d,
                "to_x": e, "to_y": f, "start_x": a, "start_y": b, "end_x": c, "end_y": d,
                "area": {"x": a, "y": b, "width": c, "height": d}, "kind": object["kind"],
                "value": value, "text": text, "display": "HIGHLIGHT", "attributes": attributes,
                "events": [], "type": "real", "record": {name: text},
            });
            let taken = members_of(&call)
                .into_iter()
                .filter_map(|name| Some((name.clone(), members.get_mut(name)?.take())));
            serde_json::from_value(json!({&call: Value::from_iter(taken)})).ok()
        },
    )
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn any_calls_and_keys_leave_the_cursor_on_the_screen(
        steps in prop::collection::vec((call(), prop::collection::vec(key(), 0..25)), 25),
    ) {
        let mut desk = Desk::new(EVERYTHING);
        desk.add("EVERYTHING");
        ok!(desk, create_design_form, "attributes": {"area": {"x": 40, "y": 2, "width": 12, "height": 6}});
        ok!(desk, open_form, "form": 3);
        ok!(desk, combine_form, "added_form": 1, "form": 3);
        ok!(desk, create_form);
        for (call, keys) in steps {
            call.map(|call| desk.channel.format(&desk.library, call));
            desk.call("read_forms", json!({}));
            keys.into_iter().for_each(|key| desk.channel.key(key));
            let screen = desk.channel.screen();
            prop_assert!(screen.cursor.row < screen.size().rows && screen.cursor.column < screen.size().columns);
            desk.channel.survey();
            desk.channel.cancel();
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_form_that_is_made_is_written_and_read_back_the_same(
        objects in prop::collection::vec(object(), 0..6),
        keys in prop::collection::vec(key(), 40),
    ) {
        let mut desk = super::creating::drafting();
        for mut object in objects {
            object["form"] = 1.into();
            if desk.call("create_object", object.clone())["code"] == 0 && object["kind"].to_string().contains("variable") {
                desk.call("create_variable", json!({"form": 1, "name": object["attributes"]["name"]}));
            }
        }
        prop_assert_eq!(&ok!(desk, end_form, "form": 1)["errors"], &json!([]));
        let source = ok!(desk, write_form_definition, "form": 1)["source"].clone();
        desk.add("MADE");
        let screen = desk.show().channel.screen();
        let again = ok!(desk, open_form, "source": source)["form"].clone();
        prop_assert_eq!(description(&mut desk, &again), description(&mut desk, &json!(1)), "{}", source);
        ok!(desk, add_form, "form": again);
        prop_assert_eq!(desk.show().channel.screen(), screen, "{}", source);
        desk.read("");
        keys.into_iter().for_each(|key| _ = (desk.channel.key(key), desk.channel.screen()));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_damaged_source_is_reported_or_opens(at in 0..400usize, count in 1..4usize, with in "[0-9;=:(),' A]{0,3}") {
        let mut words = Vec::from_iter(EVERYTHING.split_inclusive([' ', '=', ':', '(', ',']));
        let at = at * words.len() / 400;
        words.splice(at..(at + count).min(words.len()), [&*with]);
        if let (Some(application), _) = load(&[("everything.flg", &words.concat())]) {
            let mut desk = Desk { library: application.forms().clone(), ..Desk::empty() };
            if desk.call("open_form", json!({"name": "EVERYTHING"}))["code"] == 0 {
                desk.call("add_form", json!({"form": 1}));
                desk.call("show_forms", json!({}));
            }
        }
    }
}
