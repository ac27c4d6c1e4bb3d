//! The manual's examples and tables are true.

use std::sync::Arc;

use goldkey_engine::channel::{Keymap, Terminal};
use goldkey_engine::source::Severity;

use crate::desk::{Desk, keys, load, vt220};

const ACMS: &str = include_str!("../../../docs/acms-definitions.md");
const FORMS: &str = include_str!("../../../docs/forms.md");
const KEYS: &str = include_str!("../../../docs/keys.md");
const MENUS: &str = include_str!("../../../docs/menus.md");
const TASKS: &str = include_str!("../../../docs/tasks.md");
const RECORDS: &str = include_str!("../../../docs/records.md");
const REQUESTS: &str = include_str!("../../../docs/requests.md");

/// A block with no language is a definition, and starts with a comment that names its file.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix('\n'));
    blocks
        .map(|block| {
            block.strip_prefix("! ").and_then(|named| named.split_once('\n')).expect(block)
        })
        .collect()
}

#[test]
fn every_example_compiles_without_remark() {
    for page in [ACMS, FORMS, RECORDS, REQUESTS] {
        let (_, report) = load(&examples(page));
        assert_eq!(report.diagnostics(Severity::Information).collect::<String>(), "");
        assert!(report.files >= 2);
    }
}

#[test]
fn the_example_task_and_menu_link_into_an_application() {
    let group =
        "FORMS ARE VISITOR IN \"V\" WITH NAME V; TASKS ARE SIGN_BOOK: TASK IS SIGN_BOOK; END TASKS;
        SERVER IS BOOK: PROCEDURE SERVER IMAGE IS B; PROCEDURE IS ADD_VISITOR; END SERVER;
        END DEFINITION;";
    let application =
        "USERNAME IS A; TASK GROUP IS G: TASK GROUP FILE IS G; END TASK GROUP; END DEFINITION;";
    let rest = vec![("g.gdf", group), ("shop.adf", application)];
    let (_, report) = load(&[examples(TASKS), examples(MENUS), rest].concat());
    assert_eq!(report.diagnostics(Severity::Information).collect::<String>(), "");
    assert_eq!(report.files, 6);
}

#[test]
fn the_example_request_takes_an_order() {
    let mut desk = Desk::of(load(&examples(REQUESTS)));
    desk.call("NEW_ORDER", r#"{"LINE":[{"SHORT":"Y"}]}"#);
    assert_eq!(desk.message(), "The marked items are short");
    let record = desk.press("Ann<TAB>y<TAB>vt52<TAB>12<RETURN>").record();
    assert_eq!(
        desk.lines()[..3],
        ["Customer Ann                   Rush Y", "Item      Count", "VT52       12"]
    );
    assert_eq!((&record["ACTION"], &record["LINE"][0]["COUNT"]), (&"SAVE".into(), &12.into()));
}

#[test]
fn the_key_table_is_the_default_keymap() {
    let quoted = |row: &'static str| row.split('`').skip(1).step_by(2).map(String::from);
    let rows = KEYS.lines().filter(|line| line.starts_with("| `")).map(quoted);
    let table = rows.map(|mut row| (row.next().unwrap(), row.collect())).collect();
    let listed = Terminal { keymap: Arc::new(Keymap::new(&table).unwrap()), ..vt220() };
    assert_eq!(table.len(), 26);
    for key in
        table.values().flatten().flat_map(|name| keys(&format!("<{}>", name.replace(' ', "><"))))
    {
        assert_eq!(listed.meaning(key), vt220().meaning(key), "{key}");
    }
}
