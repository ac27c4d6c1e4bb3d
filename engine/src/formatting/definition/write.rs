//! Writes a definition as `.flg` source, which is how it is stored.

use std::collections::HashSet;

use goldkey_termdb::text;

use super::{Definition, Heading, Object, Variable};
use crate::form::{FORM_ROWS, NARROW, WIDE};
use crate::formatting::text_box::NEW_LINE;
use crate::formatting::{Display, IoMode, ObjectKind, Response, library};

const MARGIN: usize = 79;
const PIECE: usize = 60;

impl Definition {
    /// Uses TEXT, DRAW and FIELD, which the form editor can move, wherever they say the same.
    pub fn to_source(&self) -> String {
        let editable = self.source(true);
        let read = library::compile_one(&editable);
        if read.is_ok_and(|read| self.has_objects_of(&read)) {
            editable
        } else {
            self.source(false)
        }
    }

    /// Objects that overlap must also be in the same order.
    fn has_objects_of(&self, other: &Definition) -> bool {
        fn sorted(form: &Definition) -> Vec<&Object> {
            let mut objects = Vec::from_iter(&form.objects);
            objects.sort_by_key(|it| (it.y, it.x, it.kind.is_graphic()));
            objects
        }
        let mut taken = HashSet::new();
        let texts = self.objects.iter().filter(|it| !it.kind.is_graphic()).map(Object::area);
        let mut cells = texts.flat_map(|it| {
            (it.y..=it.bottom()).flat_map(move |y| (it.x..=it.right()).map(move |x| (x, y)))
        });
        sorted(self) == sorted(other)
            && (self.objects == other.objects || cells.all(|cell| taken.insert(cell)))
    }

    fn source(&self, editable: bool) -> String {
        let is_in_reach =
            |it: &Object| editable && it.area().bottom() <= FORM_ROWS && it.area().right() <= WIDE;
        let is_wide = self.objects.iter().any(|it| is_in_reach(it) && it.area().right() > NARROW);
        let mut out = heading(&self.heading, is_wide);
        let mut rest = Vec::new();
        for object in self.own_objects() {
            match drawing(object).filter(|_| is_in_reach(object)) {
                Some(drawing) => out += &drawing,
                None => rest.push(object),
            }
        }
        for variable in self.variables.iter().filter(|_| !self.is_design) {
            let is_own = |it: &&Object| it.kind.is_variable() && it.name == variable.name;
            let own = Vec::from_iter(rest.iter().copied().filter(is_own));
            let field = field(&own).filter(|_| own.iter().all(|it| is_in_reach(it)));
            rest.retain(|it| field.is_none() || !is_own(it));
            let keyword = if field.is_some() { "FIELD" } else { "VARIABLE" };
            let items =
                [item("NAME", name(&variable.name))].into_iter().chain(field.into_iter().flatten());
            out += &statement(keyword, items.chain(variable_items(variable)));
        }
        out.extend(rest.into_iter().map(object));
        for table in self.tables.iter().filter(|_| !self.is_design) {
            let members = Vec::from_iter(table.variables.iter().map(|it| name(it))).join(":");
            let members = (!members.is_empty()).then(|| item("VARIABLES", members));
            let counts = [item("STORED", table.stored), item("VISIBLE", table.visible())];
            let items = [item("NAME", name(&table.name))].into_iter().chain(members).chain(counts);
            out += &statement("TABLE", items);
        }
        for it in &self.stored {
            let items = [
                item("NAME", name(&it.name)),
                item("OCCURRENCE", it.occurrence),
                item("TEXT", string(&it.text)),
            ];
            out += &statement(
                "STORED",
                items.into_iter().chain(display("DISPLAY", it.display, Display::NONE)),
            );
        }
        out + "END_OF_FORM;\n"
    }
}

fn heading(it: &Heading, is_wide: bool) -> String {
    let usual = Heading::default();
    let named = |key, text: &str, usual: &str| (text != usual).then(|| item(key, name(text)));
    let items = [
        named("NAME", &it.name, ""),
        Some(item("PROCESSOR", it.processor.word())),
        is_wide.then(|| item("WIDTH", WIDE)),
        it.area.map(|it| {
            item("AREA", format!("({},{}):({},{})", it.y, it.x, it.bottom(), it.right()))
        }),
        display("DISPLAY", it.display, usual.display),
        match &it.event_form {
            Response::System => Some(item("EVENT_FORM", "SYSTEM")),
            Response::Form(form) => Some(item("EVENT_FORM", string(form))),
            _ => None,
        },
        response("HELP", &it.help),
        named("MESSAGE_FORM", &it.message_form, ""),
        named("DECK_NAME", &it.deck_name, ""),
        named("RECORD_NAME", &it.record_name, ""),
        (it.record_type != usual.record_type).then(|| item("RECORD_TYPE", it.record_type.word())),
        display("DESIGN_DISPLAY", it.design_display, usual.design_display),
        named("DESIGN_VARIABLE", &it.design_variable, &usual.design_variable),
    ];
    let mut out = statement("FORM", items.into_iter().flatten());
    for event in &it.events {
        let trigger = item("TRIGGER", event.trigger.to_string().to_uppercase());
        let (name, label) = (item("NAME", name(&event.name)), item("LABEL", string(&event.label)));
        out += &statement("EVENT", [name, label, trigger, item("ACTION", event.action.word())]);
    }
    for named in &it.displays {
        let attributes = display("ATTRIBUTES", named.display, Display::NONE);
        out +=
            &statement("DISPLAY", [item("NAME", name(&named.name))].into_iter().chain(attributes));
    }
    out
}

fn place(object: &Object) -> String {
    format!("({},{})", object.y, object.x)
}

/// DEC's words for `display`, if they say it all.
fn video(display: Display) -> Option<Vec<String>> {
    let dec = |word| match word {
        "INVERSE_VIDEO" => "REVERSE".into(),
        "HIGH_INTENSITY" => "BOLD".into(),
        other => String::from(other),
    };
    (Display::of_video(display.video()) == display).then(|| display.words().map(dec).collect())
}

fn drawing(it: &Object) -> Option<String> {
    let video = video(it.display).filter(|_| it.name.is_empty() && it.occurrence == 1)?;
    let is_thin = it.width == 1 || it.height == 1;
    let (keyword, first) = match it.kind {
        ObjectKind::ConstantText if !it.text.contains(NEW_LINE) && !it.text.is_empty() => {
            let blanks = " ".repeat(usize::from(it.width).checked_sub(text::width(&it.text))?);
            ("TEXT", format!("{} {}", place(it), string(&format!("{}{blanks}", it.text))))
        }
        ObjectKind::Box | ObjectKind::Line if is_thin == (it.kind == ObjectKind::Line) => {
            ("DRAW", format!("{}:({},{})", place(it), it.area().bottom(), it.area().right()))
        }
        _ => return None,
    };
    Some(statement(keyword, [first].into_iter().chain(video)))
}

/// A FIELD's places and look, if its entries are all alike.
fn field(objects: &[&Object]) -> Option<Vec<String>> {
    let [first, more @ ..] = objects else { return None };
    let is_alike = |(n, it): (u16, &&Object)| {
        **it == Object { x: it.x, y: it.y, occurrence: n, ..(*first).clone() }
    };
    let fits = text::width(&first.text) <= first.width.into() && !first.text.contains(NEW_LINE);
    if first.kind != ObjectKind::VariableText || !fits || !(1..).zip(objects).all(is_alike) {
        return None;
    }
    let places = Vec::from_iter(more.iter().map(|it| place(it))).join(":");
    let items = [
        Some(place(first)),
        Some(format!("PICTURE={}'X'", first.width)),
        (!more.is_empty()).then(|| item("INDEX", places)),
        (!first.text.is_empty()).then(|| item("DEFAULT", string(&first.text))),
    ];
    let look = video(first.display);
    let look =
        look.unwrap_or_else(|| Vec::from_iter(display("DISPLAY", first.display, Display::NONE)));
    Some(items.into_iter().flatten().chain(look).collect())
}

fn variable_items(it: &Variable) -> impl Iterator<Item = String> {
    fn ranges<T: ToString>(ranges: &[(T, T)]) -> Vec<String> {
        ranges
            .iter()
            .map(|(low, high)| format!("{}:{}", low.to_string(), high.to_string()))
            .collect()
    }
    let usual = Variable::new(String::new());
    let flag = |on: bool, word: &str| on.then(|| word.to_owned());
    let (key, values) = match it.data_type {
        crate::formatting::DataType::Integer => ("RANGE", ranges(&it.integer_ranges)),
        crate::formatting::DataType::Real => ("RANGE", ranges(&it.real_ranges)),
        _ => ("CHOICE", it.valid_strings.iter().map(|text| string(text)).collect()),
    };
    let has_choices = key == "CHOICE" && !values.is_empty();
    let items = [
        (it.data_type != usual.data_type).then(|| item("TYPE", it.data_type.word())),
        flag(it.io_mode == IoMode::Input, "NOECHO"),
        flag(it.io_mode == IoMode::Output, "DISPLAY_ONLY"),
        flag(it.io_mode == IoMode::Program, "PROGRAM_ONLY"),
        (it.input_format != usual.input_format)
            .then(|| item("INPUT_FORMAT", string(&it.input_format.to_string()))),
        (!it.output_format.is_plain())
            .then(|| item("OUTPUT_FORMAT", string(&it.output_format.to_string()))),
        it.length.map(|length| item("LENGTH", length)),
        flag(it.must_enter, "RESPONSE_REQUIRED"),
        flag(it.must_fill, "MUST_FILL"),
        it.unknown_entry.map(|mark| item("UNKNOWN", string(&mark.to_string()))),
        (!values.is_empty())
            .then(|| item(key, values.join(if values.len() > 4 { ",\n        " } else { "," }))),
        flag(has_choices && !it.compare_in_upper_case, "EXACT_CASE"),
        flag(has_choices && it.compare_to_unique_substring, "ABBREVIATE=1"),
        response("HELP", &it.help),
        response("ERROR", &it.error),
        display("ERROR_DISPLAY", it.error_display, usual.error_display),
    ];
    items.into_iter().flatten()
}

fn object(it: &Object) -> String {
    let is_line = it.kind == ObjectKind::Line;
    let items = [
        Some(place(it)),
        Some(item("KIND", it.kind.word())),
        (!it.name.is_empty()).then(|| item("NAME", name(&it.name))),
        (it.occurrence > 1).then(|| item("OCCURRENCE", it.occurrence)),
        Some(if is_line { item("X_INCREMENT", it.width - 1) } else { item("WIDTH", it.width) }),
        is_line.then(|| item("Y_INCREMENT", it.height - 1)),
        (it.kind == ObjectKind::Box || it.kind.is_text_box()).then(|| item("HEIGHT", it.height)),
        it.kind.is_text_box().then(|| item("WRAP", it.wrap.word())),
        display("DISPLAY", it.display, Display::NONE),
        (!(it.kind.is_graphic() || it.kind.is_variable() && it.text.is_empty()))
            .then(|| item("TEXT", string(&it.text))),
    ];
    statement("OBJECT", items.into_iter().flatten())
}

fn item(key: &str, value: impl std::fmt::Display) -> String {
    format!("{key}={value}")
}

fn display(key: &str, display: Display, usual: Display) -> Option<String> {
    let words = Vec::from_iter(display.words()).join(":");
    (display != usual).then(|| item(key, if words.is_empty() { "NONE" } else { &words }))
}

fn response(key: &str, response: &Response) -> Option<String> {
    match response {
        Response::None => None,
        Response::System => Some(item(key, "SYSTEM")),
        Response::Form(form) => Some(item(&format!("{key}_FORM"), name(form))),
        Response::Message(text) => Some(item(key, string(text))),
    }
}

fn name(name: &str) -> String {
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$');
    if is_word { name.into() } else { string(name) }
}

/// A colon parts its lines, and `&` joins the pieces of a long one.
fn string(text: &str) -> String {
    let quoted = |piece: &[char]| format!("'{}'", String::from_iter(piece).replace('\'', "''"));
    let line = |line: &str| match Vec::from_iter(line.chars()) {
        chars if chars.is_empty() => "''".into(),
        chars => Vec::from_iter(chars.chunks(PIECE).map(quoted)).join("\n        & "),
    };
    Vec::from_iter(text.split(NEW_LINE).map(line)).join(":\n        ")
}

fn statement(keyword: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut out = String::from(keyword);
    for (number, item) in items.into_iter().enumerate() {
        let used = out.rsplit('\n').next().map_or(0, text::width);
        let wraps = number > 0 && used + item.lines().next().map_or(0, text::width) >= MARGIN;
        out.extend([if wraps { "\n    " } else { " " }, &item]);
    }
    out + ";\n"
}
