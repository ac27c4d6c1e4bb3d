//! The calls that manage forms (chapter 4).

use std::sync::Arc;

use serde_json::json;

use super::definition::{Definition, name};
use super::formatter::{Form, Formatter, Scheduled};
use super::instance::SlotId;
use super::reading::Wanted;
use super::{
    Area, Call, DataType, Display, FormId, Outcome, Reply, Response, Status, Value, VariableStatus,
    library, menu,
};

impl Formatter {
    pub(super) fn manage(&mut self, call: Call) -> Outcome<Reply> {
        match call {
            Call::OpenForm { name, form, source } => return self.open(name, form, source),
            Call::AddForm { form } => self.schedule(form, None)?,
            Call::CombineForm { added_form, form } => self.schedule(form, Some(added_form))?,
            Call::DeleteForm { form } => {
                self.ensure_own(form)?;
                self.scheduled(form)?;
                self.unschedule(form);
            }
            Call::CloseForm { form } => self.close(form)?,
            Call::PositionForm { form, x, y } => self.position(form, x, y)?,
            Call::PushForms {} => {
                let has_forms = self.active().next().is_some();
                Status::NoFormsToPush
                    .unless(has_forms, || "no form has been added since the last push".into())?;
                self.depth += 1;
            }
            Call::PopForms {} => {
                Status::NoFormsToPop.unless(self.depth > 0, || "no forms are pushed".into())?;
                self.stack.retain(|entry| entry.depth < self.depth);
                self.depth -= 1;
            }
            Call::ReadForms {} => self.begin_read()?,
            Call::ShowForms {} => {
                Status::NoFormsToShow
                    .unless(!self.stack.is_empty(), || "no form has been added".into())?;
                self.screen_size()?;
                self.place_cursor();
            }
            Call::GetNextEvent {} => {
                let none =
                    || Status::NoInputRequest.because("no event is waiting; read the forms first");
                return self.event.take().map(Reply::from).ok_or_else(none);
            }
            Call::GetStringVariable { form, name, occurrence, length } => {
                let mut reply = self.get(form, &name, occurrence, DataType::Character)?;
                if let Some(Value::Text(text)) = &mut reply.value
                    && let Some((end, _)) =
                        length.and_then(|length| text.char_indices().nth(length))
                {
                    text.truncate(end);
                    let is_sound = reply.variable_status == Some(VariableStatus::NoError);
                    reply.variable_status.take_if(|_| is_sound);
                    reply.variable_status.get_or_insert(VariableStatus::VariableTruncated);
                }
                return Ok(reply);
            }
            Call::GetIntegerVariable { form, name, occurrence } => {
                return self.get(form, &name, occurrence, DataType::Integer);
            }
            Call::GetRealVariable { form, name, occurrence } => {
                return self.get(form, &name, occurrence, DataType::Real);
            }
            Call::GetRecord { form, as_bytes } => return self.opened(form)?.get_record(as_bytes),
            Call::ReplaceStringVariable { form, name, occurrence, value } => {
                return self.replace(form, &name, occurrence, Value::Text(value));
            }
            Call::ReplaceIntegerVariable { form, name, occurrence, value } => {
                return self.replace(form, &name, occurrence, Value::Integer(value));
            }
            Call::ReplaceRealVariable { form, name, occurrence, value } => {
                return self.replace(form, &name, occurrence, Value::Real(value));
            }
            Call::ReplaceRecord { form, record, bytes } => {
                return self.changeable(form)?.replace_record(record, bytes);
            }
            Call::ResetForm { form } => self.changeable(form)?.reset(),
            Call::SetObjectAttribute { form, name, occurrence, display } => {
                let display = self.scheduled(form)?.definition.heading.named_display(&display)?;
                self.restyle(form, &name, occurrence, Some(display))?;
            }
            Call::ResetObjectAttribute { form, name, occurrence } => {
                self.restyle(form, &name, occurrence, None)?
            }
            Call::SetCursorPosition { form, name, occurrence, character_position } => {
                self.want_cursor(form, &name, occurrence, character_position.unwrap_or(1))?
            }
            Call::ChangeTableSize { form, name, size } => self.resize_table(form, &name, size)?,
            Call::SetLineMode {} => *self = Formatter::new(self.terminal.clone()),
            other => return self.create(other),
        }
        Ok(Reply::default())
    }

    fn open(
        &mut self,
        given: Option<String>,
        id: Option<FormId>,
        source: Option<String>,
    ) -> Outcome<Reply> {
        let given = given.filter(|given| !given.trim().is_empty());
        let made = match (&given, &source) {
            (_, Some(_)) => None,
            (Some(given), _) => self.dynamic(&given.trim().to_uppercase()),
            (None, _) => Some(
                id.ok_or(Status::InvalidFormName.because("give a form's name, or its identifier"))?,
            ),
        };
        let definition = match (made.map(|id| self.form(id)).transpose()?, source) {
            (Some(Form::Open(_)), _) => {
                Err(Status::FormAlreadyOpen.because("the form is already open"))?
            }
            (Some(Form::Draft(draft)), _) if !draft.is_design => {
                Err(Status::FormNotEnded.because("end the form before opening it"))?
            }
            (Some(form), _) => form.definition().clone(),
            (None, Some(source)) => library::compile_one(&source)?,
            (None, None) => self.library.find(&given.unwrap_or_default())?.clone(),
        };
        self.open_as(made, definition)
    }

    fn open_as(&mut self, made: Option<FormId>, definition: Arc<Definition>) -> Outcome<Reply> {
        let mut form = self.instantiate(definition.clone())?;
        let menu = match &definition.heading.event_form {
            Response::Form(name) => Some(self.auxiliary(name)?),
            Response::System => {
                let mut menu = menu::form(&definition.heading, &form.keys, &self.terminal);
                menu.heading.name.clear();
                Some(self.instantiate(menu.into())?)
            }
            _ => None,
        };
        let needed = usize::from(made.is_none()) + usize::from(menu.is_some());
        let free: Vec<_> = self.free_identifiers().take(needed).collect::<Outcome<_>>()?;
        let id = made.unwrap_or_else(|| free[0]);
        if let Some(mut menu) = menu {
            (menu.owner, form.menu) = (Some(id), Some(free[needed - 1]));
            self.forms.insert(free[needed - 1], Form::Open(menu.into()));
        }
        form.is_dynamic = made.is_some();
        self.forms.insert(id, Form::Open(form.into()));
        Ok(Reply::of_form(id).with(json!({"record_length": definition.record_length()})))
    }

    /// A menu comes and goes with its form.
    fn ensure_own(&self, id: FormId) -> Outcome {
        let is_own = self.instance(id).is_none_or(|form| form.owner.is_none());
        Status::InvalidFormIdentifier.unless(is_own, || format!("form {id} is another form's menu"))
    }

    fn schedule(&mut self, id: FormId, parent: Option<FormId>) -> Outcome {
        self.ensure_own(id)?;
        let extent = self.changeable(id)?.extent();
        if let Some(parent) = parent {
            self.changeable(parent)?;
            let is_added = self.stack.iter().any(|it| it.form == parent && it.parent.is_none());
            Status::FormNotAdded
                .unless(is_added, || format!("form {parent} has not been added"))?;
        }
        match self.entry(id).map(|entry| entry.parent) {
            Some(None) => {
                Err(Status::FormAlreadyAdded.because(format!("form {id} is already added")))
            }
            Some(Some(_)) => {
                Err(Status::FormAlreadyCombined.because(format!("form {id} is already combined")))
            }
            None => {
                self.size_for([extent])?;
                self.stack.push(Scheduled { form: id, parent, depth: self.depth });
                Ok(())
            }
        }
    }

    fn unschedule(&mut self, id: FormId) {
        self.stack.retain(|entry| entry.form != id && entry.parent != Some(id));
    }

    /// This also frees a form that was made and never opened.
    fn close(&mut self, id: FormId) -> Outcome {
        self.ensure_own(id)?;
        if let Form::Open(_) = self.form(id)?
            && let Some(menu) = self.changeable(id)?.menu
        {
            self.forms.remove(&menu);
        }
        self.unschedule(id);
        self.wanted.take_if(|wanted| wanted.form == id);
        self.forms.remove(&id);
        Ok(())
    }

    fn position(&mut self, id: FormId, x: u16, y: u16) -> Outcome {
        let extent = self.changeable(id)?.extent();
        Area { x, y, width: 1, height: 1 }.checked()?;
        self.size_for([Area { x, y, ..extent }])?;
        self.changeable(id)?.origin = (x, y);
        if let Some(at) = self.stack.iter().position(|entry| entry.form == id) {
            self.stack[at..].rotate_left(1);
        }
        Ok(())
    }

    fn typed_slot(
        &self,
        id: FormId,
        name: &str,
        occurrence: Option<u16>,
        like: &Value,
    ) -> Outcome<SlotId> {
        let form = self.opened(id)?;
        let slot = form.find_slot(name, occurrence)?;
        let variable = form.variable(slot);
        Status::WrongVariableType.unless(Value::blank(variable.data_type).is_like(like), || {
            format!("{} is of type {}", variable.name, variable.data_type)
        })?;
        Ok(slot)
    }

    fn get(
        &self,
        id: FormId,
        name: &str,
        occurrence: Option<u16>,
        wanted: DataType,
    ) -> Outcome<Reply> {
        let (form, slot) =
            (self.opened(id)?, self.typed_slot(id, name, occurrence, &Value::blank(wanted))?);
        Ok(Reply::of_value(Some(form.value(slot)), form.slot(slot).status))
    }

    fn replace(
        &mut self,
        id: FormId,
        name: &str,
        occurrence: Option<u16>,
        value: Value,
    ) -> Outcome<Reply> {
        let slot = self.typed_slot(id, name, occurrence, &value)?;
        Ok(Reply::of_value(None, self.changeable(id)?.replace(slot, value)))
    }

    fn restyle(
        &mut self,
        id: FormId,
        given: &str,
        occurrence: Option<u16>,
        display: Option<Display>,
    ) -> Outcome {
        let form = self.scheduled(id)?;
        let key = (name(given, Status::InvalidObjectName)?, occurrence.unwrap_or(1));
        Status::InvalidOccurrence.unless(key.1 > 0, || "occurrences count from 1".into())?;
        form.reveal(&key.0, key.1)?;
        match display {
            Some(display) => form.looks.insert(key, display),
            None => form.looks.remove(&key),
        };
        Ok(())
    }

    fn want_cursor(
        &mut self,
        id: FormId,
        given: &str,
        occurrence: Option<u16>,
        character: usize,
    ) -> Outcome {
        let form = self.scheduled(id)?;
        let (name, occurrence) = (name(given, Status::InvalidObjectName)?, occurrence.unwrap_or(1));
        let plan = &form.definition.plan;
        if let Some(object) = plan.object(&name, occurrence).or(plan.object(&name, 1)) {
            let own = form.object(object);
            let length =
                match plan.shows[object] {
                    Some(variable) => plan.shapes[variable].length,
                    None if own.kind.is_variable() => Err(Status::NoObjectVarDefined
                        .because(format!("object {name} has no variable")))?,
                    None => own.text.chars().count().max(1),
                };
            Status::InvalidCharacterPosition.unless((1..=length).contains(&character), || {
                format!("{name} has characters 1 to {length}, not {character}")
            })?;
        }
        Status::UnknownOccurrence.unless(form.reveal(&name, occurrence)?.is_some(), || {
            format!("occurrence {occurrence} of {name} is past its table's size")
        })?;
        self.wanted = Some(Wanted { form: id, name, occurrence, character });
        Ok(())
    }

    fn resize_table(&mut self, id: FormId, name: &str, size: u16) -> Outcome {
        let form = self.changeable(id)?;
        let at = form.definition.find_table(name)?;
        let table = &form.definition.tables[at];
        Status::InvalidTableSize.unless(size <= table.stored, || {
            format!("{} stores only {}", table.name, table.stored)
        })?;
        let window = &mut form.windows[at];
        window.size = size.into();
        window.top = window.top.min(window.last_top());
        Ok(())
    }
}
