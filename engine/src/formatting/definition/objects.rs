//! Objects: what is drawn, and where.

use goldkey_termdb::text;

use super::{Definition, LONGEST_TEXT, MOST_ITEMS, name, name_or_blank, occurrence, room_for, set};
use crate::formatting::text_box::{NEW_LINE, composed, is_printable};
use crate::formatting::{Area, Display, ObjectAttributes, ObjectKind, Outcome, Status, Wrap};

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub kind: ObjectKind,
    pub x: u16,
    pub y: u16,
    /// A line runs from one corner of these to the other.
    pub width: u16,
    pub height: u16,
    pub text: String,
    pub wrap: Wrap,
    pub name: String,
    pub occurrence: u16,
    pub display: Display,
}

/// An occurrence that starts out of sight.
#[derive(Clone, Debug, PartialEq)]
pub struct Stored {
    pub name: String,
    pub occurrence: u16,
    pub text: String,
    pub display: Display,
}

impl Object {
    pub fn new(kind: ObjectKind, Area { x, y, width, height }: Area) -> Object {
        let (text, name, display) = (String::new(), String::new(), Display::NONE);
        Object { kind, x, y, width, height, text, wrap: Wrap::Words, name, occurrence: 1, display }
    }

    pub fn constant(x: u16, y: u16, text: &str) -> Object {
        let area = Area { x, y, width: text::width(text) as u16, height: 1 };
        Object {
            text: text.trim_end_matches(' ').into(),
            ..Object::new(ObjectKind::ConstantText, area)
        }
    }

    pub fn area(&self) -> Area {
        Area { x: self.x, y: self.y, width: self.width, height: self.height }
    }

    /// The cells of a line.
    pub fn path(&self) -> impl Iterator<Item = (u16, u16)> {
        let steps = u32::from(self.width.max(self.height) - 1);
        let along = move |size: u16, step: u32| {
            ((u32::from(size - 1) * step + steps / 2) / steps.max(1)) as u16
        };
        (0..=steps).map(move |n| (self.x + along(self.width, n), self.y + along(self.height, n)))
    }

    /// Whether any of it is within `area`. A box is only its outline.
    pub fn touches(&self, area: Area) -> bool {
        self.area().meets(area)
            && match self.kind {
                ObjectKind::Box => {
                    !(area.x > self.x
                        && area.y > self.y
                        && area.right() < self.area().right()
                        && area.bottom() < self.area().bottom())
                }
                ObjectKind::Line => self.path().any(|(x, y)| area.contains(x, y)),
                _ => true,
            }
    }

    fn change(&mut self, given: ObjectAttributes) -> Outcome {
        let (kind, is_line) = (self.kind, self.kind == ObjectKind::Line);
        for (what, is_given, applies) in [
            ("width", given.width.is_some(), !is_line),
            ("height", given.height.is_some(), kind == ObjectKind::Box || kind.is_text_box()),
            ("text", given.text.is_some(), !kind.is_graphic()),
            ("wrap", given.wrap.is_some(), kind.is_text_box()),
            ("increment", given.x_increment.or(given.y_increment).is_some(), is_line),
        ] {
            Status::InvalidObjectChange
                .unless(applies || !is_given, || format!("a {kind} has no {what}"))?;
        }
        let name = given.name.map(|it| name_or_blank(&it, Status::InvalidObjectName));
        set(&mut self.name, name.transpose()?);
        set(&mut self.occurrence, given.occurrence.map(occurrence).transpose()?);
        set(&mut self.display, given.display);
        set(&mut self.x, given.x);
        set(&mut self.y, given.y);
        set(&mut self.wrap, given.wrap);
        if let Some(text) = given.text {
            let follows = self.width == 0
                || (kind == ObjectKind::ConstantText
                    && text::width(&self.text) == usize::from(self.width));
            self.text = checked_text(&text)?;
            if follows && !kind.is_text_box() {
                self.width = u16::try_from(text::width(&text)).unwrap_or(u16::MAX);
            }
        }
        set(&mut self.width, given.width.or(given.x_increment.map(|it| it.saturating_add(1))));
        set(&mut self.height, given.height.or(given.y_increment.map(|it| it.saturating_add(1))));
        self.area().checked().map(drop)
    }
}

fn checked_text(text: &str) -> Outcome<String> {
    let text = composed(text);
    Status::BadDataValue.unless(is_printable(&text) && text.len() <= LONGEST_TEXT, || {
        format!("an object's text must have at most {LONGEST_TEXT} bytes, and no controls")
    })?;
    Ok(text.replace('\n', &NEW_LINE.to_string()))
}

impl Definition {
    /// Whether it is one of the rows that hold a design form's free text.
    pub fn is_free_text(&self, object: &Object) -> bool {
        self.is_design && object.kind.is_variable()
    }

    /// Text is drawn over lines, and otherwise a later object over an earlier.
    pub fn layer(&self, object: &Object) -> u8 {
        if self.is_free_text(object) { 0 } else { 2 - u8::from(object.kind.is_graphic()) }
    }

    /// Those that a program made.
    pub fn own_objects(&self) -> impl Iterator<Item = &Object> {
        self.objects.iter().filter(|object| !self.is_free_text(object))
    }

    /// The one that starts there, or else the one that shows there.
    pub fn find_object(&self, x: u16, y: u16) -> Outcome<usize> {
        let cell = Area { x, y, width: 1, height: 1 }.checked()?;
        let there = self.objects.iter().enumerate().filter(|(_, it)| it.touches(cell));
        let own = there.filter(|(_, it)| !self.is_free_text(it));
        let best = own.max_by_key(|(_, it)| ((it.x, it.y) == (x, y), self.layer(it)));
        let why = || format!("there is no object at x {x}, y {y}");
        best.map(|(at, _)| at).ok_or_else(|| Status::NoObjectAtPosition.because(why()))
    }

    pub fn create_object(
        &mut self,
        (x, y): (u16, u16),
        kind: ObjectKind,
        attributes: ObjectAttributes,
    ) -> Outcome {
        let is_constant = !kind.is_variable() && !kind.is_graphic();
        Status::NoStringSpecified.unless(!is_constant || attributes.text.is_some(), || {
            format!("a {kind} needs a text")
        })?;
        let width = u16::from(kind == ObjectKind::Line);
        let height = u16::from(kind != ObjectKind::Box && !kind.is_text_box());
        let mut object = Object::new(kind, Area { x, y, width, height });
        object.change(attributes)?;
        self.add_object(object)
    }

    pub fn add_object(&mut self, object: Object) -> Outcome {
        self.admit(&object, None)?;
        room_for(self.objects.len() + 1, MOST_ITEMS, "objects")?;
        self.objects.push(object);
        Ok(())
    }

    pub fn change_object(&mut self, x: u16, y: u16, attributes: ObjectAttributes) -> Outcome {
        let at = self.find_object(x, y)?;
        let mut object = self.objects[at].clone();
        object.change(attributes)?;
        self.admit(&object, Some(at))?;
        self.objects[at] = object;
        Ok(())
    }

    fn admit(&self, object: &Object, replaces: Option<usize>) -> Outcome {
        let Object { kind, x, y, name, occurrence, .. } = object;
        Status::InvalidObjectKey.unless(!self.is_free_text(object), || {
            "a design form takes no variable objects".into()
        })?;
        let bounds = self.heading.bounds();
        Status::ObjectNotInForm.unless(bounds.encloses(object.area().checked()?), || {
            let Area { width, height, .. } = bounds;
            format!("the {kind} at x {x}, y {y} is not within the form's {width} columns and {height} lines")
        })?;
        if name.is_empty() {
            return Ok(());
        }
        let others = self.objects.iter().enumerate().filter(|(at, _)| Some(*at) != replaces);
        let others = others.map(|(_, it)| (it.occurrence, &it.name));
        let mut others = others.chain(self.stored.iter().map(|it| (it.occurrence, &it.name)));
        Status::ObjectOccurrenceExists.unless(others.all(|it| it != (*occurrence, name)), || {
            format!("occurrence {occurrence} of {name} already exists")
        })
    }

    pub fn find_stored(&self, given: &str, number: u16) -> Outcome<usize> {
        let (name, number) = (name(given, Status::InvalidObjectName)?, occurrence(number)?);
        let at = self.stored.iter().position(|it| it.occurrence == number && it.name == name);
        let why = || format!("occurrence {number} of {name} is not a stored object");
        at.ok_or_else(|| Status::UnknownObjectName.because(why()))
    }

    pub fn create_stored(&mut self, given: &str, number: u16, text: &str) -> Outcome {
        let (name, occurrence) = (name(given, Status::InvalidObjectName)?, occurrence(number)?);
        let why = || format!("occurrence {occurrence} of {name} already exists");
        Status::ObjectExists.unless(self.find_stored(&name, occurrence).is_err(), why)?;
        let is_new = self.objects.iter().all(|it| it.occurrence != occurrence || it.name != name);
        Status::ObjectOccurrenceExists.unless(is_new, why)?;
        room_for(self.stored.len() + 1, MOST_ITEMS, "stored objects")?;
        self.stored.push(Stored {
            name,
            occurrence,
            text: checked_text(text)?,
            display: Display::NONE,
        });
        Ok(())
    }

    pub fn change_stored(
        &mut self,
        given: &str,
        number: u16,
        text: Option<&str>,
        display: Option<Display>,
    ) -> Outcome {
        let at = self.find_stored(given, number)?;
        set(&mut self.stored[at].text, text.map(checked_text).transpose()?);
        set(&mut self.stored[at].display, display);
        Ok(())
    }
}
