//! Form Language. A form that compiles is filled in and painted, by TDMS and by Screen Formatting.

use std::collections::BTreeSet;

use goldkey_engine::application::Application;
use serde_json::{Value, json};

use super::desk::Desk;
use super::folder::Folder;

pub fn run(input: &[u8]) -> bool {
    let mut folder = Folder::new("input.flg", input);
    let Some(application) = folder.load() else { return false };
    let source = String::from_utf8_lossy(folder.first()).to_ascii_uppercase();
    let form = names(&source, "FORM").next().unwrap_or("INPUT");
    let is_formatted = format(&application, form, folder.typed.as_deref());

    let fields = BTreeSet::from_iter(names(&source, "FIELD"));
    let members =
        String::from_iter(fields.iter().map(|name| format!("{name} DATATYPE TEXT 12.\n")));
    let record = format!("DEFINE RECORD R. UNUSED DATATYPE BYTE.\n{members}END R RECORD.");
    let request = format!(
        "FORM IS {form}; RECORD IS R; DISPLAY FORM {form}; INPUT %ALL; WAIT; END DEFINITION;"
    );
    folder.add("r.ddl", record.as_bytes());
    folder.add("q.rdf", request.as_bytes());
    let with_request = folder.load();
    with_request.iter().for_each(|it| _ = super::requests::run_all(it, folder.typed.as_deref()));
    is_formatted || with_request.is_some()
}

/// Each word that follows `statement` and NAME.
fn names<'a>(source: &'a str, statement: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let words = source.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    let named = words.windows(3).filter(|it| it[..2] == [statement, "NAME"]);
    Vec::from_iter(named.map(|it| it[2])).into_iter()
}

/// Whether Screen Formatting can open it. If so, it must also open what it writes of it.
fn format(application: &Application, form: &str, typed: Option<&[u8]>) -> bool {
    let mut desk = Desk::new(typed);
    let call = |desk: &mut Desk, call: Value| {
        let reply = desk.channel.format(application.forms(), serde_json::from_value(call).unwrap());
        reply.map(|reply| reply.unwrap_or_default().to_json()).map_err(|why| why.to_json())
    };
    if call(&mut desk, json!({"open_form": {"name": form}})).is_err() {
        return false;
    }
    _ = call(&mut desk, json!({"add_form": {"form": 1}}));
    while call(&mut desk, json!({"read_forms": {}})).is_ok() && desk.fill_in().is_some() {
        _ = call(&mut desk, json!({"get_record": {"form": 1}}));
    }
    desk.paint();
    _ = call(&mut desk, json!({"write_record_definition": {"form": 1}}));
    _ = call(&mut desk, json!({"get_form_objects": {"form": 1}}));
    if let Ok(written) = call(&mut desk, json!({"write_form_definition": {"form": 1}})) {
        let source = &written["source"];
        if let Err(why) = call(&mut desk, json!({"open_form": {"source": source}})) {
            panic!("{why}\n{}", source.as_str().unwrap());
        }
    }
    true
}
