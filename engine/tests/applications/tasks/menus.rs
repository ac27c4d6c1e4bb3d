//! What a selection means, and what a menu looks like.

use std::sync::Arc;

use goldkey_engine::acms::menu::{Chosen, Navigator, Page};
use goldkey_engine::acms::model::Menu;
use goldkey_engine::channel::{Event, Wait};
use goldkey_engine::message::Catalog;
use proptest::prelude::*;

use crate::desk::{Desk, NOW, load, table};

struct Menus {
    desk: Desk,
    top: Arc<Menu>,
    navigator: Navigator,
}

impl Menus {
    fn new(clause: &str) -> Menus {
        let top = format!(
            "HEADER IS \"     THE SHOP\", \"     Main menu\"; DEFAULT APPLICATION IS SHOP; {clause}
             ENTRIES ARE ORDER: TASK IS A; TEXT IS \"Take an order\"; ORDERS: TASK IS B;
             \"Stock\": MENU IS STOCK; TEXT IS \"What is in\"; EXTRA: TASK IS C; END ENTRIES;
             END DEFINITION;"
        );
        let entries = String::from_iter((1..=20).map(|n| format!("S{n}: TASK IS X IN SHOP;\n")));
        let stock = format!("ENTRIES ARE {entries} END ENTRIES; END DEFINITION;");
        let own = "FORM IS OWN; RECORD IS ACMS$MENU; DISPLAY FORM OWN; OUTPUT MENU_HINT TO HINT;
            OUTPUT ENTRY_NAME[1 TO 2] TO NAMES[1 TO 2]; INPUT CHOICE TO SELECTION; END DEFINITION;";
        let form =
            "FIELD NAME=NAMES (1,1) PICTURE=10'X' OCCURS=2; FIELD NAME=HINT (3,1) PICTURE=80'X';
            FIELD NAME=CHOICE (4,1) PICTURE=9'X';";
        let files =
            [("top.mdf", &*top), ("stock.mdf", &stock), ("own.rdf", own), ("own.flg", form)];
        let desk = Desk::of(load(&files));
        let top = desk.application.acms().menu("top").unwrap().clone();
        Menus { desk, top, navigator: Navigator::default() }
    }

    fn show(&mut self) -> Page {
        let page = self.navigator.page(&self.top, &Catalog::default(), false);
        self.desk.channel.abandon();
        self.desk.channel.request(&page.request, page.records.clone(), Wait::Always, NOW).unwrap();
        page
    }

    /// What the last of `lines` chooses, or else the first entry that is then on the screen.
    fn after(&mut self, lines: &str) -> String {
        let mut chosen = None;
        for line in lines.split('|') {
            let page = self.show();
            self.desk.press(&format!("{line}<RETURN>"));
            let Some(Event::Completed(Ok(done))) = self.desk.channel.poll_event() else { panic!() };
            let typed = Page::selection(&page.request, &done.records);
            chosen = match self.navigator.select(&self.top, &typed) {
                Ok(Chosen::Nothing) => None,
                Ok(Chosen::Entry { entry, text }) => Some(format!("{}({text})", entry.name)),
                Ok(other) => Some(format!("{other:?}")),
                Err(why) => Some(why.text()),
            };
        }
        self.show();
        let first = Vec::from_iter(self.desk.line(4).split_whitespace().take(2).map(String::from));
        chosen.unwrap_or(first.join(" "))
    }
}

#[test]
fn the_standard_menu() {
    let mut menus = Menus::new("");
    menus.show();
    let lines = menus.desk.lines();
    assert_eq!(
        lines[..7],
        [
            "     THE SHOP",
            "     Main menu",
            "",
            "     1   ORDER       T   Take an order",
            "     2   ORDERS      T",
            "     3   Stock       M   What is in",
            "     4   EXTRA       T",
        ]
    );
    assert_eq!(
        lines[20..],
        ["Type a number or a name, HELP or EXIT, and press Return.", "Selection:"]
    );
    assert_eq!(menus.desk.cursor(), (22, 12));
}

#[test]
fn selections() {
    let long = format!("2 {}", "abcde ".repeat(20).trim());
    let rows = [
        ("2", "ORDERS()"),
        ("order", "ORDER()"),
        (" orders  A.b \"c\"", "ORDERS(A.b \"c\")"),
        (&long, &format!("ORDERS({})", &long[2..])),
        ("ord", "ORD could be ORDER or ORDERS; type more of the name"),
        ("5", "there is no entry 5 here; type HELP for help"),
        ("0", "there is no entry 0 here; type HELP for help"),
        ("order.x", "ORDER is not a menu"),
        ("s", "1 S1"),
        ("s|", "17 S17"),
        ("s||", "1 S1"),
        ("s|18", "S18()"),
        ("s|-", "1 ORDER"),
        ("s||*", "1 ORDER"),
        ("-", "this is the top menu; type EXIT to leave"),
        ("st.s2 x", "S2(x)"),
        ("3 19", "S19()"),
        ("3.1|", "1 ORDER"),
        ("3.99|", "1 ORDER"),
        // An entry comes before a command, unless $ says otherwise.
        ("ex", "EXTRA()"),
        ("exit", "Exit"),
        ("$ex", "Exit"),
        ("$", "1 CONTINUE"),
        ("$|2", "Exit"),
        ("s|$|cont", "1 S1"),
        ("$|sel shop a b c", "Select { application: \"shop\", task: \"a\", text: \"b c\" }"),
        ("$sel shop", "type SELECT, an application and a task"),
        ("term", "Terminal"),
        ("nomenu", ""),
        ("nomenu|s|menu", "1 S1"),
        ("?", "2 An"),
        ("s|help|", "1 S1"),
    ];
    let mut menus = Menus::new("");
    let found = rows.map(|(lines, expected)| {
        menus.navigator = Navigator::default();
        (lines, menus.after(lines), expected)
    });
    table(&found, |(_, found, expected)| (found.clone(), expected.to_string()));
}

#[test]
fn a_site_can_draw_its_menus_with_a_request_of_its_own() {
    let mut menus = Menus::new("REQUEST IS OWN WITH 2 ENTRIES PER SCREEN;");
    menus.after("");
    assert_eq!(menus.desk.lines()[..2], ["Stock", "EXTRA"]);
    assert!(menus.desk.line(3).starts_with("Page 2 of 2."));
    assert_eq!(menus.after("1 x"), "ORDER(x)");
}

#[test]
fn any_line_leaves_a_page_that_can_be_shown() {
    let menus = std::cell::RefCell::new(Menus::new(""));
    let config =
        ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() };
    let seeded = proptest::test_runner::TestRng::deterministic_rng(config.rng_algorithm);
    let lines = prop::collection::vec("[-*$?.0-3 sSİßeh\u{a0}]{0,5}|\\PC{0,9}", 1..8);
    let tried =
        proptest::test_runner::TestRunner::new_with_rng(config, seeded).run(&lines, |lines| {
            let menus = &mut *menus.borrow_mut();
            lines.iter().for_each(|line| _ = menus.navigator.select(&menus.top, line));
            menus.show();
            prop_assert!(["Selection:", "Command:"].contains(&&*menus.desk.line(22)));
            Ok(())
        });
    tried.unwrap();
}
