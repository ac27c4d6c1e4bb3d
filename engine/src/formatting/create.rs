//! The procedures that create forms (chapter 5).

use std::sync::Arc;

use serde_json::json;

use super::definition::{Definition, Object};
use super::formatter::{Form, Formatter};
use super::{
    Call, EventAction, EventDefinition, FormAttributes, FormId, MenuEntry, Outcome, Reply, Status,
    Value, VariableStatus, keys, menu,
};

impl Formatter {
    pub(super) fn create(&mut self, call: Call) -> Outcome<Reply> {
        match call {
            Call::CreateForm { attributes } => {
                let mut definition = Definition::default();
                definition.change_form(attributes)?;
                return self.insert(Form::Draft(definition.into())).map(Reply::of_form);
            }
            Call::CreateEventForm { events, attributes } => {
                return self.create_menu(events, attributes);
            }
            Call::CreateDesignForm { attributes } => {
                let design = Definition::design(attributes)?;
                return self.insert(Form::Draft(design.into())).map(Reply::of_form);
            }
            Call::CopyForm { form } => return self.copy(form).map(Reply::of_form),
            Call::EditForm { form } => {
                let definition = self.unopened(form)?.clone();
                self.forms.insert(form, Form::Draft(definition));
            }
            Call::EndForm { form } => return self.end(form),
            Call::ChangeForm { form, attributes } => {
                let reshapes = attributes.area.is_some() || attributes.design_variable.is_some();
                let draft = if reshapes { self.target(form)? } else { self.draft(form)? };
                draft.change_form(attributes)?
            }
            Call::ChangeFormRecord { form, attributes } => {
                self.draft(form)?.change_record(attributes)?
            }
            Call::CreateVariable { form, name, attributes } => {
                self.target(form)?.create_variable(&name, attributes)?
            }
            Call::ChangeVariable { form, name, attributes } => {
                self.target(form)?.change_variable(&name, attributes)?
            }
            Call::DeleteVariable { form, name } => {
                let draft = self.target(form)?;
                draft.variables.remove(draft.find_variable(&name)?);
            }
            Call::CreateTable { form, name, attributes } => {
                self.target(form)?.create_table(&name, attributes)?
            }
            Call::ChangeTable { form, name, attributes } => {
                self.target(form)?.change_table(&name, attributes)?
            }
            Call::DeleteTable { form, name } => {
                let draft = self.target(form)?;
                draft.tables.remove(draft.find_table(&name)?);
            }
            Call::CreateStoredObject { form, name, occurrence, text } => {
                self.target(form)?.create_stored(&name, occurrence, &text)?
            }
            Call::ChangeStoredObject { form, name, occurrence, text, display } => {
                self.target(form)?.change_stored(&name, occurrence, text.as_deref(), display)?
            }
            Call::DeleteStoredObject { form, name, occurrence } => {
                let draft = self.target(form)?;
                draft.stored.remove(draft.find_stored(&name, occurrence)?);
            }
            Call::CreateObject { form, x, y, kind, attributes } => {
                self.rearrange(form, |draft, _| draft.create_object((x, y), kind, attributes))?
            }
            Call::ChangeObject { form, x, y, attributes } => {
                self.rearrange(form, |draft, _| draft.change_object(x, y, attributes))?
            }
            Call::DeleteObject { form, x, y } => self.rearrange(form, |draft, _| {
                draft.objects.remove(draft.find_object(x, y)?);
                Ok(())
            })?,
            Call::CopyArea { form, area, to_x, to_y } => {
                self.rearrange(form, |draft, free| draft.copy_area(free, area, (to_x, to_y)))?
            }
            Call::MoveArea { form, area, to_x, to_y } => {
                self.rearrange(form, |draft, free| draft.move_area(free, area, (to_x, to_y)))?
            }
            Call::DeleteArea { form, area } => {
                self.rearrange(form, |draft, free| draft.delete_area(free, area))?
            }
            Call::CreateDesignText { target_form, design_form } => {
                self.create_design_text(target_form, design_form)?
            }
            Call::CreateConstantText { design_form, target_form } => {
                self.create_constant_text(design_form, target_form)?
            }
            Call::CreateMark { form, start_x, start_y, end_x, end_y } => {
                self.create_mark(form, (start_x, start_y), (end_x, end_y))?
            }
            Call::DeleteMark { form } => self.delete_mark(form)?,
            other => return self.inquire(other),
        }
        Ok(Reply::default())
    }

    /// The procedures that change nothing.
    fn inquire(&self, call: Call) -> Outcome<Reply> {
        let definition = |id| self.form(id).map(Form::definition);
        Ok(Reply::of_details(match call {
            Call::GetFormAttributes { form } => json!({"attributes": self.form_attributes(form)?}),
            Call::GetFormNames { form, kinds } => {
                json!({"names": definition(form)?.describe_names(kinds.as_deref())})
            }
            Call::GetFormObjects { form } => {
                json!({"objects": Vec::from_iter(definition(form)?.own_objects().map(Object::describe))})
            }
            Call::GetObjectAttributes { form, x, y } => {
                let form = definition(form)?;
                json!({"attributes": form.objects[form.find_object(x, y)?].describe()})
            }
            Call::GetVariableAttributes { form, name } => {
                let form = definition(form)?;
                json!({"attributes": form.describe_variable(form.find_variable(&name)?)})
            }
            Call::GetTableAttributes { form, name } => {
                let form = definition(form)?;
                json!({"attributes": form.tables[form.find_table(&name)?].describe()})
            }
            Call::GetRecordAttributes { form } => {
                let mut planned = Definition::clone(definition(form)?);
                planned.end();
                json!({"attributes": planned.describe_record()})
            }
            Call::GetStoredObject { form, name, occurrence } => {
                let form = definition(form)?;
                let stored = &form.stored[form.find_stored(&name, occurrence)?];
                json!({"text": stored.text, "display": stored.display})
            }
            Call::WriteFormDefinition { form } => {
                let form = definition(form)?;
                let has_name = !form.heading.name.is_empty();
                Status::FormNameRequired
                    .unless(has_name, || "give the form a name first".into())?;
                json!({"source": form.to_source()})
            }
            Call::WriteRecordDefinition { form, processor } => {
                let is_ended = !matches!(self.form(form)?, Form::Draft(draft) if !draft.is_design);
                Status::FormNotEnded.unless(is_ended, || "end the form first".into())?;
                json!({"text": definition(form)?.declare_record(processor)?})
            }
            Call::ConvertToProgramVariable { text, data_type, input_format } => {
                return Ok(converted(input_format.read(&text, data_type)));
            }
            Call::ConvertToScreenVariable { value, output_format } => {
                let value = if output_format.suits(&value) { value } else { value.widened() };
                return Ok(converted(output_format.write(&value, None).map(Value::Text)));
            }
            _ => Err(Status::BadDataValue.because("the call is unknown"))?,
        }))
    }

    /// Once it is open, each event also has the trigger whose key it was given, and that key.
    fn form_attributes(&self, id: FormId) -> Outcome<serde_json::Value> {
        let mut attributes = self.form(id)?.definition().describe_heading();
        let Some(form) = self.instance(id) else { return Ok(attributes) };
        for (at, key) in form.keys.iter().enumerate() {
            attributes["events"][at]["assigned_trigger"] = json!(key.map(|key| key.trigger));
            attributes["events"][at]["key"] = json!(key.map(|key| key.chord.to_string()));
        }
        attributes["event_form_identifier"] = json!(form.menu);
        Ok(attributes)
    }

    fn unopened(&self, id: FormId) -> Outcome<&Arc<Definition>> {
        match self.form(id)? {
            Form::Open(_) => {
                Err(Status::CannotUpdateOpenedForm.because(format!("form {id} is open; copy it")))
            }
            form => Ok(form.definition()),
        }
    }

    pub(super) fn draft(&mut self, id: FormId) -> Outcome<&mut Definition> {
        self.unopened(id)?;
        match self.forms.get_mut(&id) {
            Some(Form::Draft(draft)) => Ok(Arc::make_mut(draft)),
            _ => {
                Err(Status::CannotChangeForm.because(format!("form {id} has ended; edit it first")))
            }
        }
    }

    /// A draft that is not a design form.
    pub(super) fn target(&mut self, id: FormId) -> Outcome<&mut Definition> {
        let draft = self.draft(id)?;
        Status::CannotChangeForm.unless(!draft.is_design, || {
            "a design form's size, variable and table are fixed".into()
        })?;
        Ok(draft)
    }

    fn end(&mut self, id: FormId) -> Outcome<Reply> {
        let mut definition = Definition::clone(self.unopened(id)?);
        definition.end();
        let reply = Reply::of_details(json!({"errors": definition.plan.faults}));
        self.forms.insert(id, Form::Ended(definition.into()));
        Ok(reply)
    }

    fn copy(&mut self, id: FormId) -> Outcome<FormId> {
        let form = self.form(id)?;
        let mut definition = form.definition().clone();
        if let Form::Draft(_) = form {
            Arc::make_mut(&mut definition).end();
        }
        self.insert(Form::Ended(definition))
    }

    fn create_menu(
        &mut self,
        events: Vec<MenuEntry>,
        mut attributes: FormAttributes,
    ) -> Outcome<Reply> {
        let event = |MenuEntry { name, label, trigger }| EventDefinition {
            name,
            label,
            trigger,
            action: EventAction::Ignore,
        };
        attributes.add_events = events.into_iter().map(event).collect();
        let mut described = Definition::default();
        described.change_form(attributes)?;
        let triggers = Vec::from_iter(described.heading.events.iter().map(|event| event.trigger));
        let menu = menu::form(
            &described.heading,
            &keys::assign(&triggers, &self.terminal),
            &self.terminal,
        );
        self.insert(Form::Ended(menu.into())).map(Reply::of_form)
    }
}

fn converted(value: Result<Value, VariableStatus>) -> Reply {
    match value {
        Ok(value) => Reply::of_value(Some(value), VariableStatus::NoError),
        Err(status) => Reply::of_value(None, status),
    }
}
