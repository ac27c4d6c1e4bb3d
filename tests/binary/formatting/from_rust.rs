//! Screen Formatting from Rust. The program is this test binary, run again for one ignored test.

use goldkey_calls::formatting::{self, Area, Error, Form, Status, VariableStatus};
use goldkey_engine::formatting as engine;
use serde_json::{Value, json};

use crate::support::{BINARY, Folder, fixture};

const CLEAR: VariableStatus = VariableStatus::NO_ERROR;

#[test]
fn rust_makes_every_call() {
    let (this, app) = (std::env::current_exe().unwrap(), fixture("formatting_calls"));
    let settings = format!("GOLDKEY_BINARY='{BINARY}' GOLDKEY_APP='{app}'");
    let target =
        format!("exec:{settings} {this:?} --ignored --exact formatting::from_rust::program");
    let script = format!("{app}/every_call.drive");
    Folder::new().run(&["drive", "--timeout", "30", &target, &script]).succeeds();
}

#[test]
#[ignore = "rust_makes_every_call runs it, at a terminal"]
fn program() -> Result<(), Error> {
    assert!(std::env::var_os("GOLDKEY_APP").is_some(), "only a script can run this");
    let result = manage().and_then(|()| create());
    formatting::set_line_mode().and(result)
}

fn refusal<T>(result: Result<T, Error>) -> Status {
    result.err().expect("a refusal").status()
}

fn manage() -> Result<(), Error> {
    assert_eq!(refusal(Form::open("absent")), Status::UNKNOWN_FORM_NAME);
    let (form, note, popup) = (Form::open("sampler")?, Form::open("note")?, Form::open("popup")?);
    form.add()?;
    form.combine(note)?;
    note.position(40, 10)?;
    assert_eq!(form.replace_string_variable("who", 1, "Ada")?, CLEAR);
    assert_eq!(form.replace_integer_variable("owed", 1, 77)?, VariableStatus::INVALID_INTEGER);
    assert_eq!(form.replace_integer_variable("owed", 1, -12345678901)?, CLEAR);
    assert_eq!(form.replace_real_variable("price", 1, f64::NAN)?, VariableStatus::INDEFINITE);
    assert_eq!(form.replace_real_variable("price", 1, 2.5)?, CLEAR);
    form.change_table_size("items", 1)?;
    form.set_object_attribute("who", 1, "highlight")?;
    formatting::show_forms()?;
    form.set_cursor_position("who", 1, 2)?;
    let event = formatting::read_forms()?;

    assert_eq!(formatting::get_next_event()?, event);
    assert_eq!((&*event.name, event.normal, event.form, event.screen_x), ("GO", true, form, 9));
    assert_eq!(
        event.object.map(|it| (it.name, it.character_position)),
        Some(("PRICE".into(), Some(5)))
    );
    assert_eq!(form.get_string_variable("who", 1)?, ("Ana".into(), CLEAR));
    assert_eq!(form.get_integer_variable("owed", 1)?, (0, VariableStatus::INVALID_BDP_DATA));
    assert_eq!(form.get_real_variable("price", 1)?, (1.25, CLEAR));
    assert_eq!(form.get_record::<Value>()?.0["WHO"], "Ana");
    assert_eq!(form.replace_record(&json!({"OWED": 4, "ITEMS": [{"ITEM": "bolt"}]}))?, CLEAR);
    form.reset_object_attribute("who", 1)?;
    formatting::push_forms()?;
    popup.add()?;
    assert_eq!(formatting::read_forms()?.name, "YES");

    formatting::pop_forms()?;
    assert_eq!(refusal(formatting::pop_forms()), Status::NO_FORMS_TO_POP);
    note.delete()?;
    form.reset()?;
    assert!(!formatting::read_forms()?.normal);
    form.close()?;
    assert_eq!(refusal(form.close()), Status::INVALID_FORM_IDENTIFIER);
    formatting::set_line_mode()?;
    assert_eq!(refusal(popup.add()), Status::INVALID_FORM_IDENTIFIER);
    Ok(())
}

fn create() -> Result<(), Error> {
    let form = Form::create(json!({"name": "made", "processor": "c"}))?;
    let event = json!({"name": "go", "trigger": "next", "action": "return_program_normal"});
    form.change(json!({"add_events": [event]}))?;
    assert_eq!(form.get_form_attributes()?["events"][0]["name"], "GO");
    form.create_variable("side", json!({"type": "real"}))?;
    form.change_variable("side", json!({"must_enter": true}))?;
    assert_eq!(form.get_variable_attributes("side")?["must_enter"], true);
    form.create_table("sides", json!({"add_variables": ["side"]}))?;
    form.change_table("sides", json!({"stored": 3, "visible": 1}))?;
    assert_eq!(form.get_table_attributes("sides")?["stored"], 3);
    assert_eq!(form.end()?[0]["kind"], "no_table_object");
    form.edit()?;
    form.create_object(2, 2, "variable_text", json!({"name": "side", "width": 5}))?;
    form.create_object(2, 4, "constant_text", json!({"text": "Old"}))?;
    form.change_object(2, 4, json!({"text": "Café"}))?;
    assert_eq!(form.get_object_attributes(2, 4)?["text"], "Café");
    form.create_stored_object("side", 3, "7")?;
    form.change_stored_object("side", 3, Some("8"), Some(&["blink"]))?;
    assert_eq!(form.get_stored_object("side", 3)?, ("8".into(), vec!["blink".into()]));
    form.delete_stored_object("side", 3)?;
    assert_eq!(refusal(form.get_stored_object("side", 3)), Status::UNKNOWN_OBJECT_NAME);
    form.change_form_record(json!({"record_name": "shape"}))?;
    assert_eq!(form.get_record_attributes()?["length"], 24);
    assert!(form.end()?.is_empty());
    assert!(form.write_record_definition(None)?.contains("struct shape"));
    form.open_created()?;
    assert_eq!(refusal(form.edit()), Status::CANNOT_UPDATE_OPENED_FORM);

    let form = Form::open_source(&form.write_form_definition()?)?.copy()?;
    form.edit()?;
    assert_eq!(form.get_form_names(&["table"])?[0]["name"], "SIDES");
    form.delete_table("sides")?;
    form.delete_variable("side")?;
    form.delete_object(2, 2)?;
    assert!(form.get_form_names(&["variable", "table", "object"])?.is_empty());
    let line = |y| Area { x: 1, y, width: 10, height: 1 };
    form.copy_area(line(4), 1, 6)?;
    form.move_area(line(6), 3, 8)?;
    form.delete_area(line(4))?;
    assert_eq!(form.get_form_objects()?[0]["y"], 8);

    let design = Form::create_design_form(json!({}))?;
    form.create_design_text(design)?;
    assert!(form.get_form_objects()?.is_empty());
    design.open_created()?;
    design.add()?;
    design.create_mark((1, 1), (20, 9))?;
    design.delete_mark()?;
    assert_eq!(refusal(design.delete_mark()), Status::NO_MARK_DEFINED);
    design.create_constant_text(form)?;
    assert_eq!(form.get_object_attributes(4, 8)?["text"], "Café");
    let menu = Form::create_event_form(json!([{"name": "go", "trigger": "next"}]), json!({}))?;
    assert_eq!(menu.get_form_names(&["variable"])?[0]["name"], "GO");

    let cents = formatting::convert_to_program_variable("$1,234.50", "integer", "currency")?;
    assert_eq!(cents, (123450.into(), CLEAR));
    assert_eq!(formatting::convert_to_screen_variable(2.5, "F6.2")?, ("  2.50".into(), CLEAR));
    Ok(())
}

/// Each library has them written out, since it is built without the engine.
#[test]
fn the_libraries_have_each_of_the_engines_calls_and_statuses() {
    let read = |name: &str| {
        let path = format!("{}/clients/{name}", env!("CARGO_MANIFEST_DIR"));
        Vec::from_iter(std::fs::read_to_string(path).unwrap().split_whitespace()).join(" ")
    };
    let (c, cobol) = (read("c/include/goldkey_fdp.h"), read("c/include/goldkey_fdp.cpy"));
    let rust = read("calls/src/formatting/status.rs");
    let python = read("python/src/goldkey/formatting/_status.py");
    let statuses = engine::Status::ALL.iter().map(|it| (it.name(), it.code()));
    let of_variables = engine::VariableStatus::ALL.iter().map(|it| (it.name(), it.code()));
    for (name, code) in statuses.chain(of_variables) {
        assert!(c.contains(&format!(" FDE_{name} = {code},")), "{name}");
        assert!(
            cobol.contains(&format!(" FDE-{} VALUE {code}.", name.replace('_', "-"))),
            "{name}"
        );
        assert!(rust.contains(&format!(" {name} = {code},")), "{name}");
        assert!(python.contains(&format!(" {name} = {code} ")), "{name}");
    }
    let program = std::fs::read_to_string(fixture("formatting_calls/every_call.c")).unwrap();
    for call in engine::Call::names() {
        assert!(program.contains(&format!("(fdp_{call}(")), "{call}");
    }
}
