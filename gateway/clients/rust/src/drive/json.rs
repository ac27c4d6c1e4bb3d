//! A screen as JSON, with what Goldkey has told of its form.

use serde::Serialize;

use super::{Field, Screen};

#[derive(Serialize)]
struct Described<'a> {
    bells: usize,
    message: String,
    form: Option<&'a str>,
    focus: Option<String>,
    fields: Option<Vec<DescribedField<'a>>>,
    #[serde(flatten)]
    cells: &'a goldkey_termdb::Screen,
}

#[derive(Serialize)]
struct DescribedField<'a> {
    name: &'a str,
    subscripts: &'a [u32],
    row: u16,
    column: u16,
    width: u16,
    text: &'a str,
    value: &'a str,
}

pub(super) fn describe(screen: &Screen) -> String {
    let described = Described {
        cells: &screen.cells,
        bells: screen.bells,
        message: screen.message(),
        form: screen.form(),
        focus: screen.focus().map(Field::full_name),
        fields: screen.known_fields().ok().map(|fields| fields.iter().map(field).collect()),
    };
    serde_json::to_string(&described).expect("it has only string keys")
}

fn field(field: &Field) -> DescribedField<'_> {
    let Field { ref name, ref subscripts, row, column, width, ref text, ref value } = *field;
    DescribedField { name, subscripts, row, column, width, text, value }
}
