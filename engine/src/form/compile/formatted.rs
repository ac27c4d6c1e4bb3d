//! Makes a form's Screen Formatting definition, by the procedures that a program would call.

use std::collections::{HashMap, HashSet};

use goldkey_termdb::{Position, Screen, Video, text};

use crate::form::canvas::Canvas;
use crate::form::picture::Class;
use crate::form::syntax::{
    Clause, DefaultSource, Drawing, FieldOptions, FieldSource, FormSource, Literal, ValidatorSource,
};
use crate::form::{Field, Form, MAKE_AGREE, TAIL, fault};
use crate::formatting::definition::{Definition, Object};
use crate::formatting::{
    Area, DataType, Display, FormAttributes, InputFormat, IoMode, ObjectKind, Refusal, Response,
    Status, TableAttributes, VariableAttributes, phrases,
};
use crate::source::{Diagnostic, Severity, Span};

struct Maker<'a> {
    source: &'a FormSource,
    form: &'a Form,
    definition: Definition,
    /// Where each name is first met.
    spans: HashMap<String, Span>,
    faults: Vec<Diagnostic>,
}

/// The definition is whole only if none of the diagnostics is an error.
pub fn define(source: &FormSource, form: &Form) -> (Definition, Vec<Diagnostic>) {
    let (definition, spans, faults) = Default::default();
    let mut maker = Maker { source, form, definition, spans, faults };
    maker.heading();
    maker.background();
    maker.variables();
    maker.objects();
    maker.tables();
    maker.definition.end();
    let Maker { definition, spans, mut faults, .. } = maker;
    // What is missing after an error is only that error again.
    if !source.is_draft && faults.iter().all(|fault| fault.severity != Severity::Error) {
        faults.extend(definition.plan.faults.iter().map(|it| {
            let span = spans.get(&it.name).copied().unwrap_or(source.name.span);
            fault("CONFLICT", span, &it.text, MAKE_AGREE)
        }));
    }
    (definition, faults)
}

impl Maker<'_> {
    fn make(&mut self, span: Span, change: impl FnOnce(&mut Definition) -> Result<(), Refusal>) {
        if let Err(refusal) = change(&mut self.definition) {
            let (id, mend) = match refusal.status {
                Status::ObjectNotInForm => (
                    "PASTMARGIN",
                    "positions count from the form's own corner; move it, or enlarge the AREA",
                ),
                status if status.name().ends_with("EXISTS") => {
                    ("CONFLICT", "change or remove one of them")
                }
                _ => ("ILLVALUE", "change it"),
            };
            self.faults.push(fault(id, span, refusal.why, mend));
        }
    }

    fn tdms_only(&mut self, span: Span, what: &str) {
        let warning = fault(
            "TDMS_ONLY",
            span,
            format!("Screen Formatting ignores {what}"),
            "remove it, unless a request uses this form too",
        );
        self.faults.push(warning.severity(Severity::Warning));
    }

    fn heading(&mut self) {
        let source = self.source;
        let help = source.help_form.as_ref().map(|path| Response::Form(path.given_name().into()));
        let named =
            FormAttributes { name: Some(self.form.name.clone()), help, ..Default::default() };
        self.make(source.name.span, |form| form.change_form(named));
        for (span, clause) in &source.clauses {
            match clause {
                Clause::Form(it) => self.make(*span, |form| form.change_form((**it).clone())),
                Clause::Record(it) => self.make(*span, |form| form.change_record(it.clone())),
                _ => {}
            }
        }
        for (is_there, what) in [
            (!source.doubled.is_empty(), "double lines"),
            (!source.orders.is_empty(), "ORDER"),
            (source.highlight.is_some(), "HIGHLIGHT"),
        ] {
            is_there.then(|| self.tdms_only(source.name.span, what));
        }
    }

    /// Each TEXT and DRAW is an object. Whatever else the background shows becomes constant text.
    fn background(&mut self) {
        let background = &self.form.background;
        let mut drawn = Canvas::new(background.size().columns);
        let mut texts = Vec::new();
        for drawing in &self.source.drawings {
            match drawing {
                // A region's first line is drawn over all the others.
                Drawing::Lines { from, to, .. }
                    if self.form.regions.iter().any(|rows| {
                        [from, to]
                            .iter()
                            .all(|end| (rows.start + 1..rows.end).contains(&end.at.row))
                    }) => {}
                Drawing::Lines { from, to, video } => {
                    drawn.lines(from.at, to.at, *video);
                    let (x, y) =
                        (from.at.column.min(to.at.column) + 1, from.at.row.min(to.at.row) + 1);
                    let (width, height) = (
                        from.at.column.abs_diff(to.at.column) + 1,
                        from.at.row.abs_diff(to.at.row) + 1,
                    );
                    let kind =
                        if width == 1 || height == 1 { ObjectKind::Line } else { ObjectKind::Box };
                    let object = Object::new(kind, Area { x, y, width, height });
                    self.make(from.span, |form| {
                        form.add_object(Object { display: Display::of_video(*video), ..object })
                    });
                }
                Drawing::Text { from, text, video, .. }
                    if shows(background, from.at, text, *video) =>
                {
                    texts.push((from, text, *video));
                }
                _ => {}
            }
        }
        for (from, text, video) in texts {
            drawn.write(from.at, text, video);
            self.constant(from.span, from.at, text, video);
        }
        let drawn = drawn.finish(&[]);
        for row in self.form.extent.clone() {
            let (cells, known) = (background.cells(row), drawn.cells(row));
            let is_new = |at: usize| cells[at] != known[at];
            let is_blank = |at: usize| known[at] == goldkey_termdb::Cell::BLANK;
            let kind = |at: usize| (is_new(at) || is_blank(at), is_blank(at), cells[at].video());
            for run in Vec::from_iter(0..cells.len()).chunk_by(|a, b| kind(*a) == kind(*b)) {
                let (is_wanted, is_on_blank, video) = kind(run[0]);
                let chars =
                    Vec::from_iter(run.iter().map(|at| cells[*at].character().unwrap_or(TAIL)));
                let at = |x: u16| Position::new(row, run[0] as u16 + x - 1);
                if is_on_blank && video == Video::PLAIN {
                    phrases(&chars).for_each(|(x, text)| {
                        self.constant(self.source.name.span, at(x), &text, video)
                    });
                } else if is_wanted {
                    let text = String::from_iter(chars.into_iter().filter(|c| *c != TAIL));
                    self.constant(self.source.name.span, at(1), &text, video);
                }
            }
        }
    }

    fn constant(&mut self, span: Span, at: Position, text: &str, video: Video) {
        let object = Object {
            display: Display::of_video(video),
            ..Object::constant(at.column + 1, at.row + 1, text)
        };
        if object.width > 0 {
            self.make(span, |form| form.add_object(object));
        }
    }

    /// In the order written, which is that of the record.
    fn variables(&mut self) {
        let (source, form) = (self.source, self.form);
        let mut seen = HashSet::new();
        let fields = source.fields.iter().filter(|field| seen.insert(&field.name.text));
        let fields = fields.filter_map(|it| {
            Some((it, Some(&form.fields[*form.field_by_name.get(&it.name.text)?])))
        });
        let others = source.clauses.iter().filter_map(|(_, clause)| match clause {
            Clause::Variable(variable) => Some((&**variable, None)),
            _ => None,
        });
        let mut all: Vec<(&FieldSource, _)> = fields.chain(others).collect();
        all.sort_by_key(|(it, _)| it.name.span.start);
        for (FieldSource { name, options }, field) in all {
            self.spans.entry(name.text.clone()).or_insert(name.span);
            match self.attributes(options, field, name.span) {
                Ok(attributes) => {
                    self.make(name.span, |form| form.create_variable(&name.text, attributes))
                }
                Err(fault) => self.faults.push(fault),
            }
            match field {
                Some(field) => self.field_objects(field, options, name.span),
                None if options.places.is_empty()
                    && options.picture.is_none()
                    && options.default.is_none() => {}
                None => {
                    let text = "a VARIABLE has no position, picture or default";
                    self.faults.push(fault(
                        "CONFLICT",
                        name.span,
                        text,
                        "make it a FIELD, or give them in an OBJECT",
                    ));
                }
            }
        }
    }

    fn attributes(
        &mut self,
        options: &FieldOptions,
        field: Option<&Field>,
        span: Span,
    ) -> Result<VariableAttributes, Diagnostic> {
        let (mut it, flags) = (options.variable.clone().unwrap_or_default(), options.attributes);
        let data_type = *it.data_type.get_or_insert(if flags.uppercase {
            DataType::UpperCase
        } else {
            DataType::Character
        });
        it.io_mode = it
            .io_mode
            .or(flags.display_only.then_some(IoMode::Output))
            .or(flags.hidden.then_some(IoMode::Input));
        (it.must_enter, it.must_fill) = (Some(flags.required), Some(flags.must_fill));
        it.help = it.help.or(options.help.clone().map(|(text, _)| Response::Message(text)));
        let all_are =
            |class| field.is_some_and(|field| field.picture.classes().all(|it| it == class));
        let has_markers = field.is_some_and(|field| !field.picture.markers.is_empty());
        it.input_format = it.input_format.or(match () {
            _ if has_markers => None,
            _ if all_are(Class::Digit) => Some(InputFormat::Digits),
            _ if all_are(Class::Letter) => Some(InputFormat::Alphabetic),
            _ => all_are(Class::Signed).then_some(InputFormat::Real),
        });
        match options.validator.as_ref().or(options.number_range.as_ref()) {
            Some((ValidatorSource::Range(ranges), _)) if data_type == DataType::Integer => {
                it.add_integer_ranges = bounds(ranges, i64::MAX, "a whole number")?
            }
            Some((ValidatorSource::Range(ranges), _)) if data_type == DataType::Real => {
                it.add_real_ranges = bounds(ranges, f64::MAX, "a number")?
            }
            Some((ValidatorSource::Choice(choices), _)) if !data_type.is_numeric() => {
                let mark = match options.abbreviation {
                    Some(crate::form::syntax::Abbreviation::Mark(mark)) => mark,
                    _ => '\0',
                };
                it.add_valid_strings =
                    choices.iter().map(|choice| choice.text.replacen(mark, "", 1)).collect();
                it.compare_in_upper_case = Some(!options.exact_case);
                it.compare_to_unique_substring = Some(options.abbreviation.is_some());
            }
            Some((_, span)) => self.tdms_only(
                *span,
                "any validator but a RANGE of an INTEGER or a REAL, and a CHOICE of text",
            ),
            None => {}
        }
        for (is_there, what) in [
            (has_markers, "a picture's markers, and a date or time format"),
            (options.scale.is_some(), "SCALE"),
            (flags.autotab, "AUTOTAB"),
            (
                flags.right_justified || flags.zero_fill || flags.suppress_zeros,
                "justification and zeros, but for OUTPUT_FORMAT's",
            ),
            (flags.clear_character.is_some(), "CLEAR_CHARACTER"),
        ] {
            is_there.then(|| self.tdms_only(span, what));
        }
        Ok(it)
    }

    /// A scrolled field has its objects on each line of its region.
    fn field_objects(&mut self, field: &Field, options: &FieldOptions, span: Span) {
        let lines = field.region.map_or(1, |region| self.form.regions[region].len() as u16);
        let places = (0..lines)
            .flat_map(|line| field.places.iter().map(move |at| (at.column + 1, at.row + line + 1)));
        let text = match &options.default {
            Some(DefaultSource::Literal(literal)) => literal.text.trim_end_matches(' '),
            _ => "",
        };
        for (occurrence, (x, y)) in (1..).zip(places) {
            let object = Object {
                name: field.name.clone(),
                occurrence,
                text: text.into(),
                display: Display::of_video(field.attributes.video) | options.display,
                ..Object::new(
                    ObjectKind::VariableText,
                    Area { x, y, width: field.picture.width(), height: 1 },
                )
            };
            self.make(span, |form| form.add_object(object));
        }
    }

    fn objects(&mut self) {
        for (span, clause) in &self.source.clauses {
            match clause {
                Clause::Object(at, kind, object) => {
                    self.spans.entry(object.name.clone().unwrap_or_default()).or_insert(*span);
                    self.make(*span, |form| form.create_object(*at, *kind, object.clone()));
                }
                Clause::Stored(name, occurrence, object) => self.make(*span, |form| {
                    form.create_stored(
                        name,
                        *occurrence,
                        object.text.as_deref().unwrap_or_default(),
                    )?;
                    form.change_stored(name, *occurrence, None, object.display)
                }),
                _ => {}
            }
        }
    }

    /// A table shows as many as its objects do. A variable that repeats in none gets its own.
    fn tables(&mut self) {
        let mut counts = HashMap::<String, u16>::new();
        for object in self.definition.objects.iter().filter(|object| object.kind.is_variable()) {
            *counts.entry(object.name.clone()).or_default() += 1;
        }
        for (span, clause) in &self.source.clauses {
            let Clause::Table(name, table) = clause else { continue };
            let shown = table.add_variables.iter().filter_map(|name| counts.remove(name)).max();
            table
                .add_variables
                .iter()
                .for_each(|name| _ = self.spans.entry(name.clone()).or_insert(*span));
            let visible = table.visible.or(shown);
            let table =
                TableAttributes { visible, stored: table.stored.or(visible), ..table.clone() };
            self.make(*span, |form| form.create_table(name, table));
        }
        let repeated =
            self.definition.variables.iter().filter_map(|it| counts.remove_entry(&it.name));
        for (name, count) in Vec::from_iter(repeated.filter(|(_, count)| *count > 1)) {
            let (own, span) = (format!("{}_TABLE", text::cut(&name, 25)), self.spans[&name]);
            let table = TableAttributes {
                stored: Some(count),
                add_variables: vec![name],
                ..Default::default()
            };
            self.make(span, |form| form.create_table(&own, table));
        }
    }
}

/// Whether nothing has been drawn over `text`.
fn shows(screen: &Screen, at: Position, text: &str, video: Video) -> bool {
    let cells = screen.cells(at.row).iter().skip(at.column.into()).take(text::width(text));
    cells.clone().all(|cell| cell.video() == video)
        && cells.filter_map(|cell| cell.character()).eq(text.chars())
}

fn bounds<T: std::str::FromStr + Copy>(
    ranges: &[(Literal, Option<Literal>)],
    highest: T,
    what: &str,
) -> Result<Vec<(T, T)>, Diagnostic> {
    let bound = |it: &Literal| {
        let wrong = |_| {
            fault(
                "ILLVALUE",
                it.span,
                format!("{:?} is not {what}", it.text),
                "change it, or the TYPE",
            )
        };
        it.text.trim().parse().map_err(wrong)
    };
    ranges
        .iter()
        .map(|(low, high)| Ok((bound(low)?, high.as_ref().map_or(Ok(highest), bound)?)))
        .collect()
}
