//! LIST, and the parts of the listings that /LIST and /LOG give.

use std::fmt::Write;

use goldkey_termdb::text::width;
use serde_json::Value;

use super::order::object_of;
use crate::application::{Compiled, Depth};
use crate::command::Command;
use crate::message::Message;
use crate::message::system::rdu;
use crate::request::{Instruction, Output, Request, Source};
use crate::source::spec::shown;
use crate::utility::dictionary::{Found, Object};
use crate::utility::work::{Outcome, Then, Work, full_name};

/// All but the definition's own text is comment, so a listing can be given back to REPLACE.
pub fn list(command: &Command, work: &mut Work) -> Outcome {
    let (object, path) = (object_of(command), work.path(command.value("PATH").unwrap_or(""))?);
    let (folder, _) = work.folder()?;
    let found = folder.find(object, &path)?;
    let name = full_name(&folder.path_of(&found));
    let mut notes = format!("{} {name}, in {}\n", object.noun(), shown(&found.source.path));
    for entry in folder.history(&found) {
        let _ = writeln!(notes, "{} {} {} {}", entry.time, entry.utility, entry.action, entry.user);
        entry.text.iter().for_each(|line| _ = writeln!(notes, "    {line}"));
    }
    if object == Object::Form
        && let Some(Compiled::Form(form)) = folder.compile(&found, Depth::Syntax).compiled
    {
        notes += &form_summary(&form.describe());
    }
    let comment = |line| format!("! {line}").trim_end().to_owned() + "\n";
    let listing = String::from_iter(notes.lines().map(comment)) + "\n" + found.body();
    if command.has("PRINT") {
        work.print(&listing);
    }
    if command.has("OUTPUT") || !command.has("PRINT") {
        let otherwise = if command.has("OUTPUT") { "" } else { "SYS$OUTPUT" };
        let stem = found.outline().path.given_name();
        work.write_listing(command.value("OUTPUT").unwrap_or(otherwise), stem, &listing)?;
    }
    Ok(Then::Done)
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The screen with each picture in its place, a line for each field, and the order of the fields.
fn form_summary(form: &Value) -> String {
    let mut rows = Vec::from_iter(items(&form["background"]).map(|row| text(row).to_owned()));
    let mut fields = format!("{:31} Line Col Size Scale Type\n", "Field");
    for field in items(&form["fields"]) {
        let number = |value: &Value| value.as_u64().unwrap_or(1) as usize;
        let places = items(&field["positions"]).map(|at| (number(&at[0]), number(&at[1])));
        let places = Vec::from_iter(places);
        for (line, column) in &places {
            if let Some(row) = rows.get_mut(line - 1) {
                *row = overlaid(row, column - 1, &field["picture"]);
            }
        }
        let (line, column) = places.first().copied().unwrap_or_default();
        let (name, size) = (text(&field["name"]), number(&field["length"]));
        let (scale, kind) = (field["scale"].as_i64().unwrap_or(0), text(&field["type"]));
        let _ = writeln!(fields, "{name:31} {line:4} {column:3} {size:4} {scale:5} {kind}");
        let mut notes = Vec::from_iter(items(&field["attributes"]).map(|it| text(it).to_owned()));
        notes.extend((places.len() > 1).then(|| format!("{} entries", places.len())));
        notes.extend((field["scrolled"] == true).then(|| "scrolled".into()));
        if !notes.is_empty() {
            let _ = writeln!(fields, "    {}", notes.join(", "));
        }
    }
    let image = String::from_iter((1..).zip(rows).map(|(n, row)| format!("{n:2}|{row}\n")));
    let order = Vec::from_iter(items(&form["order"]).map(text)).join(", ");
    format!("\n{image}\n{fields}\nOrder: {order}\n")
}

fn overlaid(row: &str, column: usize, picture: &Value) -> String {
    let cut = |columns| goldkey_termdb::text::cut(row, columns);
    let (before, picture) = (cut(column), text(picture));
    let after = &row[cut(column + width(picture)).len()..];
    format!("{before}{}{picture}{after}", " ".repeat(column.saturating_sub(width(before))))
}

/// The definition's text, with the numbers that its diagnostics give its lines.
pub fn numbered(found: &Found) -> String {
    let first = found.origin.as_ref().map_or(found.first_line(), |origin| origin.first_line);
    let lines = (first..).zip(found.body().lines());
    lines.map(|(number, line)| format!("  {number:04} {line}\n")).collect()
}

/// What /LOG tells of a request or a library: what it uses, and what %ALL has mapped.
pub fn mappings(compiled: &Compiled) -> Vec<Message> {
    let mut notes = Vec::new();
    let mut add = |request: &Request| {
        let described = request.describe();
        let forms = items(&described["forms"]).map(|form| ("form", text(form)));
        let records = request.records().iter().map(|(name, _)| ("record", name.as_str()));
        let uses =
            |(noun, name): (&str, &str)| rdu::USES.with(request.name()).with(noun).with(name);
        notes.extend(forms.chain(records).map(uses));
        by_all(&request.body, &mut notes);
    };
    match compiled {
        Compiled::Request(request) => add(request),
        Compiled::Library(library) => library.requests.iter().for_each(|(_, it)| add(it)),
        _ => {}
    }
    notes
}

fn by_all(body: &[Instruction], notes: &mut Vec<Message>) {
    for instruction in body {
        let (verb, field) = match instruction {
            Instruction::Output(Output { from: Source::Record(from), by_all: true, .. }) => {
                ("OUTPUT", from)
            }
            Instruction::Input { to, by_all: true, .. } => ("INPUT", to),
            Instruction::Return { to, by_all: true, .. } => ("RETURN", to),
            Instruction::Control(control) => {
                let cases = control.cases.iter().map(|(_, body)| body);
                cases
                    .chain([&control.any_match, &control.no_match])
                    .for_each(|it| by_all(it, notes));
                continue;
            }
            _ => continue,
        };
        notes.push(rdu::ALLMAP.with(verb).with(&field.name));
    }
}
