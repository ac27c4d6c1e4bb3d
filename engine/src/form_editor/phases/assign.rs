//! The Assign phase: a field's name, picture, attributes and validator.

use goldkey_termdb::{LineSize, Position, Screen, text};

use super::{given, yes_or_no};
use crate::form::{FORM_ROWS, NARROW};
use crate::form_editor::design::{Changed, Design, FLAGS};
use crate::form_editor::panel::Answers;
use crate::form_editor::source::spell;
use crate::form_editor::view;
use crate::message::system::fed;

/// Each kind of field as the panel names it, and the item that gives its picture.
const KINDS: [(&str, &str); 3] =
    [("DATE", "DATE_FIELD"), ("TIME", "TIME_FIELD"), ("PICTURE", "PICTURE")];
const VALIDATORS: [&str; 4] = ["RANGE", "CHOICE", "SIZE", "CHECK_DIGIT"];
const PREVIEW_ROW: u16 = 1;

/// The fields in the order in which the cursor comes to them.
pub fn sequence(design: &Design) -> Vec<usize> {
    design.form.order.iter().filter(|(_, entry)| *entry == 0).map(|(field, _)| *field).collect()
}

/// Puts the field's line of the form on the panel, with a mark under the field.
pub fn with_preview(mut screen: Screen, design: &Design, field: usize) -> Screen {
    let (page, area) = (view::pictures(design), design.area_of((field, 0)));
    let left = view::shift(&page, NARROW, area.first);
    let size = page.line_size(area.first.row);
    view::copy_row(&mut screen, PREVIEW_ROW, &page, area.first.row, left);
    let left = if size == LineSize::Single { left } else { left / 2 };
    if size != LineSize::Single {
        (PREVIEW_ROW..PREVIEW_ROW + 2)
            .for_each(|row| screen.set_line_size(row, LineSize::DoubleWidth));
    }
    let under = Position::new(PREVIEW_ROW + 1, area.first.column - left);
    screen.write(under, &"^".repeat(area.cells().count()), Default::default());
    screen
}

pub fn values(design: &Design, number: usize) -> Vec<(&'static str, String)> {
    let (field, statement) = (&design.form.fields[number], design.statement_of(number));
    let written = |key| statement.value(key).unwrap_or_default();
    let (kind, picture) = match &field.calendar {
        Some(calendar) => {
            (if calendar.is_date { "DATE" } else { "TIME" }, calendar.pattern.clone())
        }
        None => (
            "PICTURE",
            Some(&field.picture.text)
                .filter(|it| is_plain(it))
                .cloned()
                .unwrap_or_else(|| spell::string(&field.picture.text)),
        ),
    };
    let validator = VALIDATORS.into_iter().find(|key| statement.has(key));
    let mut values = vec![
        ("NAME", field.name.clone()),
        ("KIND", kind.into()),
        ("PICTURE", picture),
        ("ENTRIES", field.places.len().to_string()),
        ("SCALE", written("SCALE")),
        ("CLEAR", field.attributes.clear_character.map(String::from).unwrap_or_default()),
        ("DEFAULT", written("DEFAULT")),
        ("HELP", field.help.clone().unwrap_or_default()),
        ("VALIDATOR", validator.unwrap_or_default().into()),
        ("VALUES", validator.map(written).unwrap_or_default()),
        ("ABBREVIATE", written("ABBREVIATE").replace(['\'', '"'], "")),
        ("EXACT_CASE", yes_or_no(statement.has("EXACT_CASE"))),
    ];
    values.extend(FLAGS.iter().map(|flag| (flag.on, yes_or_no(flag.is_set(field.attributes)))));
    let has = |video| yes_or_no(field.attributes.video.contains(video));
    values.extend(spell::VIDEO.map(|(video, word)| (word, has(video))));
    values
}

/// Whether a picture is best shown as it stands, not as a string with counts.
fn is_plain(picture: &str) -> bool {
    !picture.contains(['\'', '"', ' ']) && spell::string(picture) == spell::quoted(picture)
}

pub fn apply(design: &mut Design, field: usize, answers: &Answers) -> Changed {
    for (name, whole) in values(design, field) {
        answers.changed(name).map_or(Ok(()), |_| answers.ensure_whole(name, &whole))?;
    }
    let shape = ["KIND", "PICTURE", "ENTRIES"].iter().any(|name| answers.changed(name).is_some());
    if shape {
        design.entries_of(field).for_each(|entry| design.clear_under(entry));
    }
    picture(design, field, answers);
    attributes(design, field, answers);
    validator(design, field, answers);
    if let Some(help) = answers.changed("HELP") {
        design.set_item(field, "HELP", given(help).map(|_| spell::string(help)).as_deref());
    }
    if let Some(scale) = answers.changed("SCALE") {
        design.set_item(field, "SCALE", given(scale));
    }
    if let Some(value) = answers.changed("DEFAULT") {
        let is_now =
            answers.get("KIND") != "PICTURE" && value.trim().eq_ignore_ascii_case("CURRENT");
        let value =
            given(value).map(|it| if is_now { "CURRENT".into() } else { spell::literal(it) });
        design.set_item(field, "DEFAULT", value.as_deref());
    }
    if let Some(count) = answers.changed("ENTRIES") {
        entries(design, field, count.trim().parse().unwrap_or(1))?;
    }
    design.settle()?;
    if let Some(name) = answers.changed("NAME") {
        design.rename(field, name.trim())?;
        design.settle()?;
    }
    if shape { design.ensure_hides_nothing(field) } else { Ok(()) }
}

fn picture(design: &mut Design, field: usize, answers: &Answers) {
    if answers.changed("KIND").or(answers.changed("PICTURE")).is_none() {
        return;
    }
    let (kind, typed) = (answers.get("KIND"), answers.get("PICTURE").trim());
    let value = match (kind, answers.changed("PICTURE")) {
        ("DATE", None) => spell::quoted("DD-MMM-YYYY"),
        ("TIME", None) => spell::quoted("HH:MM:SS"),
        (_, None) => spell::string(&design.form.fields[field].picture.text),
        _ if typed.contains(['\'', '"']) => spell::literal(typed),
        _ => spell::string(typed),
    };
    for (name, key) in KINDS {
        design.set_item(field, key, (name == kind).then_some(&value));
    }
}

fn attributes(design: &mut Design, field: usize, answers: &Answers) {
    let mut wanted = design.form.fields[field].attributes;
    for flag in &FLAGS {
        *(flag.of)(&mut wanted) = answers.get(flag.on) == "Y";
    }
    for (video, word) in spell::VIDEO {
        wanted.video = wanted.video.with(video, answers.get(word) == "Y");
    }
    if let Some(clear) = answers.changed("CLEAR") {
        wanted.clear_character = clear.chars().find(|c| text::char_width(*c) == 1);
    }
    design.set_attributes(field, wanted);
}

fn validator(design: &mut Design, field: usize, answers: &Answers) {
    if answers.changed("VALIDATOR").or(answers.changed("VALUES")).is_some() {
        let (kind, typed) = (answers.get("VALIDATOR"), answers.get("VALUES"));
        let range = |range: &str| {
            let ends =
                spell::split(range, ':').into_iter().map(|end| given(end).map(spell::literal));
            ends.map(Option::unwrap_or_default).collect::<Vec<_>>().join(":")
        };
        // A colon may stand between quoted choices, as a comma does.
        let choice = |it: &str| {
            if it.trim().starts_with(['\'', '"']) { range(it) } else { spell::literal(it) }
        };
        // One value alone is a range of one.
        let ends = |it: &str| match spell::split(it, ':')[..] {
            [only] => format!("{0}:{0}", range(only)),
            _ => range(it),
        };
        let pieces = spell::split(typed, ',').into_iter();
        let value = match kind {
            "RANGE" => pieces.map(ends).collect::<Vec<_>>().join(", "),
            "CHOICE" => pieces.map(choice).collect::<Vec<_>>().join(","),
            "SIZE" => spell::name(&typed.trim().to_uppercase().replace(' ', "_")),
            _ => spell::literal(typed),
        };
        for key in VALIDATORS {
            design.set_item(field, key, (key == kind).then_some(&value));
        }
    }
    if let Some(shortest) = answers.changed("ABBREVIATE") {
        design.set_item(field, "ABBREVIATE", given(shortest).map(spell::literal).as_deref());
    }
    if let Some(exact) = answers.changed("EXACT_CASE") {
        design.set_word(field, "EXACT_CASE", exact == "Y");
    }
}

/// Drops the last entries, or adds more under the last.
fn entries(design: &mut Design, field: usize, count: usize) -> Changed {
    let places = design.form.fields[field].places.clone();
    let (count, last) = (count.max(1), places.len() - 1);
    if usize::from(places[last].row) + count.saturating_sub(last) > FORM_ROWS.into() {
        return Err(fed::NOROOM.into());
    }
    design.relocate(|(other, entry), at| {
        let wanted = match entry {
            _ if other != field => 1,
            entry if entry == last => count.saturating_sub(last),
            entry => usize::from(entry < count),
        };
        (at.row..).take(wanted).map(|row| Position::new(row, at.column)).collect()
    });
    Ok(())
}
