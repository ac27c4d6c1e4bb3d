//! Design forms, marks and areas.

use goldkey_termdb::Video;
use serde_json::{Value, json};

use super::Desk;
use super::creating::drafting;

/// Form 1 is the target, with a constant, a bold one and a variable. Form 2 is its design, added.
fn designing() -> Desk {
    let mut desk = drafting();
    for (x, kind, attributes) in [
        (1, "constant_text", json!({"text": "Name"})),
        (6, "variable_text", json!({"name": "V", "text": "Ann", "width": 4})),
        (11, "constant_text", json!({"text": "!", "display": ["bold"]})),
    ] {
        ok!(desk, create_object, "form": 1, "x": x, "y": 1, "kind": kind, "attributes": attributes);
    }
    ok!(desk, create_design_form, "attributes": {"area": {"x": 1, "y": 1, "width": 20, "height": 4},
        "add_events": [{"name": "SAVE", "trigger": "next", "action": "return_program_normal"}]});
    ok!(desk, create_design_text, "target_form": 1, "design_form": 2);
    ok!(desk, open_form, "form": 2);
    ok!(desk, add_form, "form": 2);
    desk
}

fn objects(desk: &mut Desk, form: u16) -> Value {
    let all = ok!(desk, get_form_objects, "form": form)["objects"].clone();
    all.as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["x"], it["y"], it["text"], it["name"]]))
        .collect()
}

fn area(x: u16, y: u16, width: u16) -> Value {
    json!({"x": x, "y": y, "width": width, "height": 1})
}

#[test]
fn a_target_goes_to_a_design_form_and_comes_back_changed() {
    let mut desk = designing();
    assert_eq!(objects(&mut desk, 1), json!([[6, 1, "Ann", "V"], [11, 1, "!", ""]]));
    assert_eq!((desk.show().line(1), desk.video(6, 1)), ("Name Ann  !".into(), Video::UNDERLINE));
    desk.read("Nom: xx<DOWN>a b  c<RETURN>");
    assert_eq!((desk.lines(2), desk.bells), (vec!["Nom: Ann  !".into(), "     a b  c".into()], 1));
    assert_eq!(ok!(desk, get_string_variable, "form": 2, "name": "DVAR")["value"], "Nom: Ann  !");
    assert_eq!(desk.show().cursor(), (12, 2));
    ok!(desk, replace_string_variable, "form": 2, "name": "DVAR", "occurrence": 4, "value": "end");
    ok!(desk, create_constant_text, "design_form": 2, "target_form": 1);
    assert_eq!(
        objects(&mut desk, 1).as_array().unwrap()[2..],
        [
            json!([1, 1, "Nom:", ""]),
            json!([6, 2, "a b", ""]),
            json!([11, 2, "c", ""]),
            json!([1, 4, "end", ""])
        ]
    );
    ok!(desk, delete_object, "form": 2, "x": 6, "y": 1);
    assert_eq!(ok!(desk, get_string_variable, "form": 2, "name": "DVAR")["value"], "Nom:      !");

    refused!(desk, INVALID_DESIGN_FORM, create_design_text, "target_form": 1, "design_form": 1);
    refused!(desk, INVALID_DESIGN_FORM, create_constant_text, "target_form": 1, "design_form": 1);
    refused!(desk, INVALID_OBJECT_KEY, create_object, "form": 2, "x": 1, "y": 3, "kind": "variable_text", "attributes": {"width": 1});
    refused!(desk, INVALID_HEIGHT, create_design_form, "attributes": {"area": {"x": 1, "y": 1, "width": 1, "height": 0}});
    ok!(desk, create_design_form);
    refused!(desk, CANNOT_CHANGE_FORM, delete_variable, "form": 3, "name": "DVAR");
}

#[test]
fn a_mark_highlights_whole_objects() {
    let mut desk = designing();
    ok!(desk, create_mark, "form": 2, "start_x": 9, "start_y": 2, "end_x": 4, "end_y": 1);
    desk.show();
    assert_eq!(
        [desk.video(3, 1), desk.video(4, 2), desk.video(9, 1)],
        [Video::PLAIN, Video::REVERSE, Video::REVERSE | Video::UNDERLINE]
    );
    ok!(desk, delete_mark, "form": 2);
    assert_eq!(desk.show().video(4, 2), Video::PLAIN);
    refused!(desk, NO_MARK_DEFINED, delete_mark, "form": 2);
    refused!(desk, DELETE_MARK_INVALID, delete_mark, "form": 1);
    let mark =
        |form, end_x| json!({"form": form, "start_x": 1, "start_y": 1, "end_x": end_x, "end_y": 1});
    desk.expect("AREA_CUTS_OBJECT", "create_mark", mark(2, 7));
    desk.expect("MARK_OUTSIDE_FORM", "create_mark", mark(2, 21));
    desk.expect("CREATE_MARK_INVALID", "create_mark", mark(1, 2));
    ok!(desk, delete_form, "form": 2);
    desk.expect("FORM_NOT_SCHEDULED", "create_mark", mark(2, 2));
}

#[test]
fn areas_are_copied_moved_and_deleted_with_their_free_text() {
    let mut desk = designing();
    ok!(desk, copy_area, "form": 2, "area": area(1, 1, 9), "to_x": 2, "to_y": 2);
    ok!(desk, move_area, "form": 2, "area": area(1, 1, 11), "to_x": 3, "to_y": 1);
    assert_eq!(desk.show().lines(2), ["  Name Ann  !", " Name Ann"]);
    assert_eq!(
        objects(&mut desk, 2),
        json!([[8, 1, "Ann", "V"], [13, 1, "!", ""], [7, 2, "Ann", ""]])
    );
    for (status, call, from, to) in [
        ("AREA_CUTS_OBJECT", "copy_area", area(1, 1, 9), (1, 3)),
        ("OBJECT_OVERLAYS", "copy_area", area(1, 1, 2), (6, 2)),
        ("COPY_OUTSIDE_FORM", "copy_area", area(1, 1, 2), (20, 2)),
        ("OBJECT_OVERLAYS", "move_area", area(13, 1, 1), (9, 1)),
        ("MOVE_OUTSIDE_FORM", "move_area", area(1, 1, 2), (1, 65535)),
    ] {
        desk.expect(status, call, json!({"form": 2, "area": from, "to_x": to.0, "to_y": to.1}));
    }
    refused!(desk, AREA_CUTS_OBJECT, delete_area, "form": 2, "area": area(1, 1, 9));
    refused!(desk, DELETE_OUTSIDE_FORM, delete_area, "form": 2, "area": area(1, 5, 1));
    ok!(desk, delete_area, "form": 2, "area": area(5, 1, 7));
    assert_eq!(desk.show().line(1), "  Na        !");

    ok!(desk, move_area, "form": 1, "area": area(6, 1, 4), "to_x": 1, "to_y": 9);
    assert_eq!(objects(&mut desk, 1)[0], json!([1, 9, "Ann", "V"]));
}
