//! Forms as `.flg` source: read, checked, and written back.

use goldkey_engine::formatting::{Call, Status, VariableStatus};
use goldkey_engine::source::Severity;
use serde_json::{Value, json};

use super::Desk;
use crate::desk::{faults, load};

pub const EVERYTHING: &str = include_str!("../../../../fixtures/formatting/everything.flg");

/// All that the calls can tell of a form, with its objects in one order.
pub fn description(desk: &mut Desk, form: &Value) -> Value {
    let mut objects =
        ok!(desk, get_form_objects, "form": form)["objects"].as_array().unwrap().clone();
    objects.sort_by_key(Value::to_string);
    let names =
        ok!(desk, get_form_names, "form": form, "kinds": ["variable", "table"])["names"].clone();
    let named = names.as_array().unwrap().iter().map(|it| {
        let call = format!("get_{}_attributes", it["kind"].as_str().unwrap());
        desk.expect("NORMAL", &call, json!({"form": form, "name": it["name"]}))
    });
    let named = Vec::from_iter(named);
    let mut heading = ok!(desk, get_form_attributes, "form": form);
    heading["attributes"]["event_form_identifier"].take();
    json!([
        heading,
        objects,
        named,
        ok!(desk, get_record_attributes, "form": form),
        desk.call("get_record", json!({"form": form}))
    ])
}

#[test]
fn what_is_written_reads_back_the_same() {
    let mut desk = Desk::new(EVERYTHING);
    ok!(desk, open_form, "name": "EVERYTHING");
    let source = ok!(desk, write_form_definition, "form": 1)["source"].as_str().unwrap().to_owned();
    assert!(
        source.contains("\nFIELD NAME='UNIT-PRICE' (") && source.contains("\nTEXT ("),
        "{source}"
    );
    assert_eq!(faults(&load(&[("f.flg", &source)]).1, Severity::Information), [""; 0], "{source}");
    let again = ok!(desk, open_form, "source": source)["form"].clone();
    assert_eq!(description(&mut desk, &again), description(&mut desk, &json!(1)));
}

#[test]
fn a_form_needs_a_name_to_be_written_but_not_an_end() {
    let mut desk = Desk::empty();
    ok!(desk, create_form);
    ok!(desk, create_variable, "form": 1, "name": "ALONE");
    refused!(desk, FORM_NAME_REQUIRED, write_form_definition, "form": 1);
    ok!(desk, change_form, "form": 1, "attributes": {"name": "HALF"});
    assert_eq!(
        ok!(desk, write_form_definition, "form": 1)["source"],
        "FORM NAME=HALF PROCESSOR=CYBIL;\nVARIABLE NAME=ALONE;\nEND_OF_FORM;\n"
    );
}

#[test]
fn a_layout_and_a_region_become_objects_and_a_table() {
    let mut desk = Desk::with(
        "LAYOUT
         |+-----+  Part list
         || ___ |
         ;
         SCROLL BEGIN_WITH=2 END_WITH=3; FIELD NAME=CODE DEFAULT='abc';
         DRAW (4,1):(4,7); TEXT (4,3) 'end' BOLD; VIDEO (1,10):(1,13) REVERSE;",
    );
    assert_eq!(desk.show().lines(4), ["┌─────┐  Part list", "│ abc │", "│ abc │", "──end──"]);
    assert_eq!(desk.video(10, 1), goldkey_termdb::Video::REVERSE);
    assert_eq!(
        ok!(desk, get_table_attributes, "form": 1, "name": "CODE_TABLE")["attributes"]["visible"],
        2
    );
    assert_eq!(
        ok!(desk, get_object_attributes, "form": 1, "x": 7, "y": 4)["attributes"]["kind"],
        "line"
    );
}

#[test]
fn faults_are_reported_where_they_are() {
    for (source, wanted) in [
        ("EVENT NAME=A;\nEVENT NAME=B TRIGGER=NXT;", &["1:1 E-SYNTAXERR", "2:22 E-ILLVALUE"][..]),
        ("EVENT NAME=A TRIGGER=QUIT;\nEVENT NAME=B TRIGGER=STOP;", &["2:1 E-CONFLICT"]),
        ("FORM DISPLAY=BLUE_BACKGRUND;", &["1:14 E-MISPELKWD"]),
        ("FORM AREA=(5,5):(6,9);\nTEXT (5,5) 'x';", &["2:6 E-PASTMARGIN"]),
        ("VARIABLE NAME=V;", &["1:15 E-CONFLICT"]),
        ("VARIABLE NAME=V (1,1);", &["1:15 E-CONFLICT"]),
        ("TABLE NAME=T VARIABLES=V;", &["1:1 E-CONFLICT"]),
        ("FIELD NAME=V (1,1) PICTURE='X' OUTPUT_FORMAT='F5';", &["1:46 E-ILLVALUE"]),
        ("FIELD NAME=V (1,1) PICTURE='X' OUTPUT_FORMAT='F5.1';", &["1:12 E-CONFLICT"]),
        ("FIELD NAME=V (1,1) PICTURE='X' TYPE=INTEGER RANGE=1.5:2;", &["1:51 E-ILLVALUE"]),
        ("FIELD NAME=V (1,1) PICTURE='X' TYPE=INTEGER DEFAULT='x';", &["1:12 E-CONFLICT"]),
        ("FIELD NAME=V (1,1) PICTURE='9.9' TYPE=REAL;", &["1:12 W-TDMS_ONLY"]),
        ("OBJECT (1,1) KIND=BOX WIDTH=3;", &["1:1 E-ILLVALUE"]),
        ("FIELD NAME=V (1,1) PICTURE='9.9' AUTOTAB;", &[]),
    ] {
        assert_eq!(
            faults(&load(&[("f.flg", source)]).1, Severity::Information),
            wanted,
            "{source}"
        );
    }
}

#[test]
fn the_manual_lists_every_call_and_status() {
    let calls = include_str!("../../../../docs/formatting-calls.md");
    let compatibility = include_str!("../../../../docs/compatibility/screen-formatting.md");
    assert_eq!(Call::names().len(), 25 + 39);
    for name in Call::names() {
        assert!(calls.contains(&format!("`{name}`")), "{name}");
        assert!(compatibility.contains(&format!("`{}`", name.to_uppercase())), "{name}");
    }
    let rows = calls.lines().filter_map(|line| {
        let mut cells = line.strip_prefix("| ")?.split(" |");
        let codes: Option<Vec<u8>> =
            cells.next()?.split(", ").map(|code| code.parse().ok()).collect();
        Some(codes?.into_iter().zip(cells.next()?.split('`').skip(1).step_by(2).map(String::from)))
    });
    let mut listed = Vec::from_iter(rows.flatten().filter(|(_, name)| name != "NORMAL"));
    let mut known = Vec::from_iter(Status::ALL.iter().map(|it| (it.code(), it.name())));
    known.extend(VariableStatus::ALL.iter().map(|it| (it.code(), it.name())));
    listed.sort();
    known.sort();
    assert_eq!(listed, known);
}

#[test]
fn the_manuals_picker_shows_the_menu_that_the_manual_does() {
    let page = include_str!("../../../../docs/formatting.md");
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2));
    let forms = String::from_iter(blocks.iter().filter(|block| block.starts_with("\n! ")).copied());
    let mut desk = Desk::on("vt52", &forms);
    ["CIRCLE", "PICKER"]
        .into_iter()
        .for_each(|name| _ = (desk.call("push_forms", json!({})), desk.add(name)));
    let menu = blocks.iter().find_map(|block| block.strip_prefix("text\n")).unwrap();
    assert_eq!(desk.show().lines(24)[22..].join("\n"), menu.trim_end());
}
