//! Design forms, on which an operator lays out another form, and the procedures on areas.

use std::sync::Arc;

use goldkey_termdb::{Size, text};

use super::definition::{Definition, Object};
use super::formatter::{Form, Formatter};
use super::free_text::{FreeText, phrases, text_of};
use super::instance::{Instance, SlotId};
use super::text_box;
use super::value::Accepted;
use super::{
    Area, Display, FormAttributes, FormId, ObjectKind, Outcome, Status, TableAttributes, Value,
    VariableAttributes,
};

const TABLE: &str = "DTBL";

impl Definition {
    pub(super) fn design(attributes: FormAttributes) -> Outcome<Definition> {
        let mut form = Definition::default();
        form.change_form(attributes)?;
        let Size { rows, columns } = Size::STANDARD;
        let screen = Area { x: 1, y: 1, width: columns, height: rows };
        let Area { width, height, .. } = *form.heading.area.get_or_insert(screen);
        let name = form.heading.design_variable.clone();
        form.create_variable(&name, VariableAttributes::default())?;
        let add_variables = vec![name.clone()];
        form.create_table(
            TABLE,
            TableAttributes { stored: Some(height), add_variables, ..Default::default() },
        )?;
        form.objects = Vec::from_iter((1..=height).map(|y| Object {
            name: name.clone(),
            occurrence: y,
            ..Object::new(ObjectKind::VariableText, Area { x: 1, y, width, height: 1 })
        }));
        form.is_design = true;
        form.end();
        Ok(form)
    }

    /// The objects that lie within `area`, unless it cuts one. It must be within the form.
    fn enclosed(&self, area: Area, outside: Status) -> Outcome<Vec<usize>> {
        self.ensure_within(area, outside)?;
        let all = self.objects.iter().enumerate().filter(|(_, it)| !self.is_free_text(it));
        let enclosed = all.filter(|(_, object)| object.touches(area)).map(|(at, object)| {
            let why =
                || format!("the area cuts the {} at x {}, y {}", object.kind, object.x, object.y);
            Status::AreaCutsObject.unless(area.encloses(object.area()), why).map(|()| at)
        });
        enclosed.collect()
    }

    fn ensure_within(&self, area: Area, outside: Status) -> Outcome {
        let is_within = area.checked().is_ok_and(|area| self.heading.bounds().encloses(area));
        outside.unless(is_within, || "the area is not within the form".into())
    }

    fn ensure_vacant(&self, area: Area, but_for: &[usize]) -> Outcome {
        let others =
            self.objects.iter().enumerate().filter(|(at, _)| but_for.binary_search(at).is_err());
        match others.map(|(_, it)| it).find(|it| !self.is_free_text(it) && it.touches(area)) {
            Some(Object { kind, x, y, .. }) => {
                Err(Status::ObjectOverlays
                    .because(format!("the {kind} at x {x}, y {y} is in the way")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn copy_area(
        &mut self,
        free: &mut FreeText,
        area: Area,
        (x, y): (u16, u16),
    ) -> Outcome {
        let enclosed = self.enclosed(area, Status::CopyOutsideForm)?;
        self.ensure_within(Area { x, y, ..area }, Status::CopyOutsideForm)?;
        self.ensure_vacant(Area { x, y, ..area }, &[])?;
        let copies = enclosed.iter().map(|at| &self.objects[*at]).map(|object| Object {
            x: object.x - area.x + x,
            y: object.y - area.y + y,
            name: String::new(),
            occurrence: 1,
            ..object.clone()
        });
        self.add_objects(Vec::from_iter(copies))?;
        free.paste(&free.clone(), area, (x, y));
        Ok(())
    }

    pub(super) fn move_area(
        &mut self,
        free: &mut FreeText,
        area: Area,
        (x, y): (u16, u16),
    ) -> Outcome {
        let enclosed = self.enclosed(area, Status::MoveOutsideForm)?;
        self.ensure_within(Area { x, y, ..area }, Status::MoveOutsideForm)?;
        self.ensure_vacant(Area { x, y, ..area }, &enclosed)?;
        for at in enclosed {
            let object = &mut self.objects[at];
            (object.x, object.y) = (object.x - area.x + x, object.y - area.y + y);
        }
        let before = free.clone();
        free.clear(area);
        free.paste(&before, area, (x, y));
        Ok(())
    }

    pub(super) fn delete_area(&mut self, free: &mut FreeText, area: Area) -> Outcome {
        for at in self.enclosed(area, Status::DeleteOutsideForm)?.into_iter().rev() {
            self.objects.remove(at);
        }
        free.clear(area);
        Ok(())
    }

    /// All of them, or none.
    fn add_objects(&mut self, objects: Vec<Object>) -> Outcome {
        let before = self.objects.len();
        let added = objects.into_iter().try_for_each(|object| self.add_object(object));
        added.inspect_err(|_| self.objects.truncate(before))
    }
}

impl Instance {
    /// On a design form, protected text is part of its line.
    pub(super) fn value(&self, id: SlotId) -> Value {
        let (Value::Text(line), true) = (&self.slot(id).value, self.definition.is_design) else {
            return self.slot(id).value.clone();
        };
        let mut free = FreeText(vec![Vec::new(); id.index]);
        free.0.push(text_box::cells(line, self.length(id)));
        free.clear_under(&self.definition);
        self.definition.own_objects().for_each(|object| free.show(object));
        Value::Text(text_of(&free.0[id.index]))
    }
}

impl Formatter {
    /// An open design form keeps it in its values, and any other as their initial text.
    fn free_text(&self, id: FormId) -> Outcome<FreeText> {
        let design = self.form(id)?.definition();
        let rows = design.objects.iter().filter(|it| design.is_free_text(it)).enumerate();
        let mut free = FreeText(Vec::from_iter(rows.map(|(index, row)| {
            let typed =
                self.instance(id).map(|form| &form.slot(SlotId { variable: 0, index }).shown);
            text_box::cells(typed.unwrap_or(&row.text), row.width.into())
        })));
        free.clear_under(design);
        Ok(free)
    }

    /// Changes a form's objects and free text. Only a design form can be open meanwhile.
    pub(super) fn rearrange(
        &mut self,
        id: FormId,
        change: impl FnOnce(&mut Definition, &mut FreeText) -> Outcome,
    ) -> Outcome {
        let mut free = self.free_text(id)?;
        let is_open = matches!(self.form(id)?, Form::Open(form) if form.definition.is_design);
        let form = if is_open {
            Arc::make_mut(&mut self.changeable(id)?.definition)
        } else {
            self.draft(id)?
        };
        change(form, &mut free)?;
        if !form.is_design {
            return Ok(());
        }
        free.clear_under(form);
        form.end();
        if !is_open {
            form.objects.iter_mut().zip(free.lines()).for_each(|(row, line)| row.text = line);
            return Ok(());
        }
        let form = self.changeable(id)?;
        form.scrolls.clear();
        for (index, shown) in free.lines().enumerate() {
            let accepted = Accepted { value: Value::Text(shown.clone()), shown };
            *form.slot_mut(SlotId { variable: 0, index }) = accepted.into();
        }
        Ok(())
    }

    fn ensure_design(&self, id: FormId, otherwise: Status) -> Outcome {
        otherwise.unless(self.form(id)?.definition().is_design, || {
            format!("form {id} is not a design form")
        })
    }

    pub(super) fn create_design_text(&mut self, target: FormId, design: FormId) -> Outcome {
        self.ensure_design(design, Status::InvalidDesignForm)?;
        let source = self.target(target)?;
        let colours = source.heading.display;
        let is_free = |it: &Object| {
            it.kind == ObjectKind::ConstantText
                && it.name.is_empty()
                && it.display.is_plain_on(colours)
                && text::width(&it.text) <= it.width.into()
        };
        let (plain, mut protected): (Vec<_>, Vec<_>) =
            source.objects.iter().cloned().partition(is_free);
        self.rearrange(design, |form, free| {
            for object in protected.iter_mut().filter(|object| object.kind.is_variable()) {
                let is_box = object.kind.is_text_box();
                object.kind =
                    if is_box { ObjectKind::ConstantTextBox } else { ObjectKind::ConstantText };
                if object.display == Display::NONE {
                    object.display = form.heading.design_display;
                }
            }
            plain
                .iter()
                .try_for_each(|it| form.ensure_within(it.area(), Status::ObjectNotInForm))?;
            form.add_objects(protected)?;
            plain.iter().for_each(|object| free.show(object));
            Ok(())
        })?;
        self.target(target)?.objects.retain(|object| !is_free(object));
        Ok(())
    }

    pub(super) fn create_constant_text(&mut self, design: FormId, target: FormId) -> Outcome {
        self.ensure_design(design, Status::InvalidDesignForm)?;
        let (free, form) = (self.free_text(design)?, self.form(design)?.definition().clone());
        let mut constants = Vec::new();
        for (y, row) in (1..).zip(&free.0) {
            let on_row = Area { x: 1, y, width: row.len() as u16, height: 1 };
            let objects = Vec::from_iter(form.own_objects().filter(|it| it.area().meets(on_row)));
            let is_free =
                |x: &u16| objects.iter().all(|it| !it.touches(Area { x: *x, width: 1, ..on_row }));
            // A phrase ends at an object, however narrow.
            for run in
                Vec::from_iter((1..=on_row.width).filter(is_free)).chunk_by(|a, b| a + 1 == *b)
            {
                let cells = &row[usize::from(run[0] - 1)..][..run.len()];
                constants.extend(
                    phrases(cells).map(|(x, text)| Object::constant(run[0] + x - 1, y, &text)),
                );
            }
        }
        self.target(target)?.add_objects(constants)
    }

    pub(super) fn create_mark(
        &mut self,
        id: FormId,
        start: (u16, u16),
        end: (u16, u16),
    ) -> Outcome {
        self.ensure_design(id, Status::CreateMarkInvalid)?;
        let size = |a: u16, b: u16| a.abs_diff(b).saturating_add(1);
        let (x, y) = (start.0.min(end.0), start.1.min(end.1));
        let area = Area { x, y, width: size(start.0, end.0), height: size(start.1, end.1) };
        let form = self.scheduled(id)?;
        form.definition.enclosed(area, Status::MarkOutsideForm)?;
        form.mark = Some(area);
        Ok(())
    }

    pub(super) fn delete_mark(&mut self, id: FormId) -> Outcome {
        self.ensure_design(id, Status::DeleteMarkInvalid)?;
        let had_mark = self.scheduled(id)?.mark.take().is_some();
        Status::NoMarkDefined.unless(had_mark, || format!("form {id} has no mark"))
    }
}
