//! Puts a form together from its statements, and checks that they agree.

mod field;
mod formatted;
mod order;

use std::collections::HashMap;
use std::ops::Range;

use goldkey_termdb::{LineSize, Position, text};

use super::canvas::Canvas;
use super::layout::{self, Blanks};
use super::picture::Picture;
use super::syntax::{Drawing, FieldSource, FormSource, Place};
use super::{Field, Form, NARROW, fault};
use crate::source::{Diagnostic, Reader, Severity};

/// `None` if errors were reported, now or when it was parsed.
pub fn compile(reader: &mut Reader, source: &FormSource) -> Option<Form> {
    let mark = reader.error_mark();
    let mut builder = Builder {
        reader,
        source,
        canvas: Canvas::new(source.width.unwrap_or(NARROW)),
        blanks: Blanks::new(),
        regions: Vec::new(),
        fields: Vec::new(),
        field_by_name: HashMap::new(),
        owners: HashMap::new(),
        lost_a_field: source.damaged,
    };
    builder.lines_and_regions();
    builder.background();
    builder.fields();
    let order = builder.order();

    let Builder { reader, canvas, regions, fields, field_by_name, .. } = builder;
    if !source.allows_name(source.name.given_name()) {
        reader.report(illegal_name(source.name.given_name(), source.name.span));
    }
    let Some(extent) = canvas.extent.clone().or(source.is_formatted.then_some(0..1)) else {
        if reader.error_mark() == mark && !source.damaged {
            let text = "the form has neither text nor fields";
            reader.report(fault("NO_FORM_IMAGE", source.name.span, text, "add a LAYOUT or TEXT"));
        }
        return None;
    };
    let mut form = (reader.error_mark() == mark && !source.damaged).then(|| Form {
        name: source.name.given_name().into(),
        width: source.width,
        area: source.area.map_or(extent.clone(), |(first, end)| first..end),
        extent,
        light_background: source.light_background,
        highlight: source.highlight,
        background: canvas.finish(&regions),
        unfilled: Default::default(),
        fields,
        field_by_name,
        regions,
        order,
        control_text: source.control_text.clone(),
        formatted: None,
        is_formatted: source.is_formatted,
    })?;
    // Any form can be opened, as help for one, but a request's is not faulted for failing to be.
    let (definition, faults) = formatted::define(source, &form);
    let is_sound = faults.iter().all(|fault| fault.severity != Severity::Error);
    faults.into_iter().filter(|_| source.is_formatted).for_each(|fault| reader.report(fault));
    form.formatted = is_sound.then(|| definition.into());
    (is_sound || !source.is_formatted).then_some(form)
}

fn illegal_name(name: &str, span: crate::source::Span) -> Diagnostic {
    let mend = "use up to 31 letters, digits, _ and $, starting with a letter";
    fault("ILLNAME", span, format!("{name:?} is not a legal name"), mend)
}

struct Builder<'a, 'f> {
    reader: &'a mut Reader<'f>,
    source: &'a FormSource,
    canvas: Canvas,
    blanks: Blanks,
    regions: Vec<Range<u16>>,
    fields: Vec<Field>,
    field_by_name: HashMap<String, usize>,
    /// The name of the field that covers each cell.
    owners: HashMap<Position, &'a str>,
    /// Once a field is lost, what refers to fields can no longer be judged.
    lost_a_field: bool,
}

impl<'a> Builder<'a, '_> {
    fn lines_and_regions(&mut self) {
        for &(row, tall, span) in &self.source.doubled {
            self.canvas.double(row, tall, span).unwrap_or_else(|fault| self.reader.report(fault));
        }
        for &(first, last, span) in &self.source.regions {
            let tall = |row| {
                matches!(self.canvas.line_size(row), LineSize::DoubleTop | LineSize::DoubleBottom)
            };
            let problem = match () {
                () if first > last => "ends before it begins",
                () if self.regions.iter().any(|r| r.start <= last && first < r.end) => {
                    "overlaps another"
                }
                () if (first..=last).any(tall) => "holds a double-size line",
                () => {
                    self.regions.push(first..last + 1);
                    self.canvas.include(first);
                    self.canvas.include(last);
                    continue;
                }
            };
            let text = format!("the scrolled region {problem}");
            self.reader.report(fault("ILLSCROLL", span, text, "give it other lines"));
        }
    }

    fn background(&mut self) {
        for drawing in &self.source.drawings {
            self.draw(drawing).unwrap_or_else(|fault| self.reader.report(fault));
        }
        for drawing in &self.source.drawings {
            if let Drawing::Video { from, to, video } = drawing {
                self.canvas.add_video(from.at, to.at, *video);
            }
        }
        let repeated =
            |row| self.regions.iter().any(|region| region.start < row && row < region.end);
        self.blanks.retain(|at, _| !repeated(at.row));
    }

    fn draw(&mut self, drawing: &Drawing) -> Result<(), Diagnostic> {
        match drawing {
            Drawing::Text { from, text, video, set } => {
                self.canvas.claim(*from, text::width(text), "the text")?;
                let set = set.unwrap_or(self.source.character_set);
                let glyphs: String = text.chars().map(|c| set.glyph(c)).collect();
                self.canvas.write(from.at, &glyphs, *video);
            }
            Drawing::Lines { from, to, video } | Drawing::Video { from, to, video } => {
                self.canvas.claim(*from, 1, "the corner")?;
                self.canvas.claim(*to, 1, "the corner")?;
                if matches!(drawing, Drawing::Lines { .. }) {
                    self.canvas.lines(from.at, to.at, *video);
                }
            }
            Drawing::Layout { from, lines } => {
                layout::draw(self.reader, &mut self.canvas, &mut self.blanks, *from, lines);
            }
        }
        Ok(())
    }

    fn fields(&mut self) {
        // A field with a position of its own may stand on a drawn blank; it is not for the others.
        for place in self.source.fields.iter().flat_map(|field| &field.options.places) {
            self.blanks.remove(&place.at);
        }
        for source in &self.source.fields {
            if let Err(fault) = self.field(source) {
                if !(self.lost_a_field && fault.id == "LAYOUT") {
                    self.reader.report(fault);
                }
                self.lost_a_field = true;
            }
        }
        for (at, (_, span)) in self.blanks.iter().filter(|_| !self.lost_a_field) {
            let text = format!("no field takes the blank in column {}", at.column + 1);
            self.reader.report(fault("LAYOUT", *span, text, "add a FIELD with no position"));
        }
    }

    fn field(&mut self, source: &'a FieldSource) -> Result<(), Diagnostic> {
        let FieldSource { name, options } = source;
        let what = format!("field {}", name.text);
        let (first, picture) = self.locate(source)?;
        let below = (0..options.occurs.unwrap_or(1))
            .map(|n| Place { at: Position::new(first.at.row + n, first.at.column), ..first });
        let places: Vec<Place> = below.chain(options.more_places.iter().copied()).collect();
        let width = picture.width();

        let mut field = field::compile(self.reader, source, picture, self.source);
        if !self.source.allows_name(&name.text) {
            self.reader.report(illegal_name(&name.text, name.span));
        }
        field.region = self.region_of(first.at.row);
        for place in places {
            self.canvas.claim(place, width.into(), &what)?;
            self.occupy(place, width, &name.text)?;
            self.check_region(place, field.region, &what)?;
            field.places.push(place.at);
        }

        let known = self.field_by_name.get(&name.text).map(|index| &mut self.fields[*index]);
        match (known, options.index) {
            (None, None | Some(1)) => {
                self.field_by_name.insert(name.text.clone(), self.fields.len());
                self.fields.push(field);
            }
            (Some(known), Some(index))
                if index == known.places.len() + 1
                    && (&known.picture, known.region) == (&field.picture, field.region) =>
            {
                known.places.extend(field.places);
            }
            (_, Some(_)) => {
                let mend = "number the entries from 1 in order, all with one picture";
                return Err(fault(
                    "ILLINDEX",
                    name.span,
                    format!("this does not continue {what}"),
                    mend,
                ));
            }
            (Some(_), None) => {
                let mend = "rename one, or number them with INDEX";
                return Err(fault(
                    "DUPFIELD",
                    name.span,
                    format!("there is already a {what}"),
                    mend,
                ));
            }
        }
        Ok(())
    }

    /// A field with no position takes the next blank of the layout, and its width if need be.
    fn locate(&mut self, source: &FieldSource) -> Result<(Place, Picture), Diagnostic> {
        let FieldSource { name, options } = source;
        let refuse = |id, text: &str, mend| {
            fault(id, name.span, format!("field {} {text}", name.text), mend)
        };
        match (options.places.as_slice(), &options.picture) {
            ([place], Some(picture)) => Ok((*place, picture.clone())),
            ([_], None) => {
                Err(refuse("NOPICTURE", "has no picture", "add one, such as PICTURE=10'X'"))
            }
            ([], picture) => {
                let (at, (drawn, _)) = self.blanks.pop_first().ok_or_else(|| {
                    refuse(
                        "LAYOUT",
                        "has no position",
                        "add (line,column), or a blank to the LAYOUT",
                    )
                })?;
                let picture = picture.clone().unwrap_or(Picture::any(drawn));
                // Markers may be drawn, which cuts the blank into several.
                let end = at.column + picture.width();
                let rest = self.blanks.range(at..Position::new(at.row, end)).next_back();
                let drawn_end =
                    rest.map_or(at.column + drawn, |(at, (width, _))| at.column + width);
                if !(at.column + picture.column(picture.length() - 1) + 1..=end)
                    .contains(&drawn_end)
                {
                    let (wide, line) = (picture.width(), at.row + 1);
                    let text = format!(
                        "is {wide} wide, but its blank on line {line} is {}",
                        drawn_end - at.column
                    );
                    return Err(refuse("LAYOUT", &text, "fields take the blanks in reading order"));
                }
                Ok((Place { at, span: name.span }, picture))
            }
            _ => Err(refuse(
                "ILLINDEX",
                "has several positions",
                "give the others as INDEX=(l,c):(l,c)",
            )),
        }
    }

    fn occupy(&mut self, place: Place, width: u16, name: &'a str) -> Result<(), Diagnostic> {
        for column in place.at.column..place.at.column + width {
            let at = Position::new(place.at.row, column);
            self.blanks.remove(&at);
            if let Some(owner) = self.owners.insert(at, name) {
                let text = format!("field {name} overlaps field {owner}");
                return Err(fault("OVERLAP", place.span, text, "move or shorten one of them"));
            }
        }
        Ok(())
    }

    fn region_of(&self, row: u16) -> Option<usize> {
        self.regions.iter().position(|region| region.contains(&row))
    }

    fn check_region(
        &self,
        place: Place,
        region: Option<usize>,
        what: &str,
    ) -> Result<(), Diagnostic> {
        let on_first_line = region.is_none_or(|region| self.regions[region].start == place.at.row);
        if on_first_line && self.region_of(place.at.row) == region {
            return Ok(());
        }
        let mend = "declare a scrolled field once, on the first line of its region";
        Err(fault(
            "ILLSCROLL",
            place.span,
            format!("{what} is partway into a scrolled region"),
            mend,
        ))
    }
}
