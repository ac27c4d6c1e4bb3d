//! What belongs to a form as a whole: its attributes, events and displays.

use goldkey_termdb::text;
use serde::Serialize;

use super::{Definition, LAST_POSITION, name, name_or_blank, one_line, response, room_for, set};
use crate::formatting::{
    Area, Display, EventAction, EventDefinition, FormAttributes, NamedDisplay, Outcome, Processor,
    RecordAttributes, RecordType, Response, Status, Trigger,
};

const MOST_DISPLAYS: usize = 100;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Event {
    pub name: String,
    /// An event with an empty one is left out of the menu.
    pub label: String,
    pub trigger: Trigger,
    pub action: EventAction,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Heading {
    pub name: String,
    pub processor: Processor,
    /// `None` is the whole screen.
    pub area: Option<Area>,
    pub display: Display,
    pub event_form: Response,
    pub help: Response,
    pub message_form: String,
    pub design_display: Display,
    pub design_variable: String,
    pub events: Vec<Event>,
    pub displays: Vec<NamedDisplay>,
    #[serde(skip)]
    pub deck_name: String,
    #[serde(skip)]
    pub record_name: String,
    #[serde(skip)]
    pub record_type: RecordType,
}

impl Default for Heading {
    fn default() -> Heading {
        Heading {
            name: String::new(),
            processor: Processor::Cybil,
            area: None,
            display: Display::NONE,
            event_form: Response::None,
            help: Response::None,
            message_form: String::new(),
            design_display: Display::UNDERLINE,
            design_variable: "DVAR".into(),
            events: Vec::new(),
            displays: Vec::new(),
            deck_name: String::new(),
            record_name: String::new(),
            record_type: RecordType::ProgramDataType,
        }
    }
}

impl Heading {
    /// Where its objects may be.
    pub fn bounds(&self) -> Area {
        let size = |of: fn(Area) -> u16| self.area.map_or(LAST_POSITION, of);
        Area { x: 1, y: 1, width: size(|area| area.width), height: size(|area| area.height) }
    }

    pub fn deck_name(&self) -> &str {
        if self.deck_name.is_empty() { &self.name } else { &self.deck_name }
    }

    pub fn record_name(&self) -> &str {
        if self.record_name.is_empty() { self.deck_name() } else { &self.record_name }
    }

    /// Every form has HIGHLIGHT, unless it defines its own.
    pub fn named_display(&self, given: &str) -> Outcome<Display> {
        let name = name(given, Status::InvalidDisplayName)?;
        let own = self.displays.iter().find(|it| it.name == name).map(|it| it.display);
        own.or((name == "HIGHLIGHT").then_some(Display::INVERSE)).ok_or_else(|| {
            Status::UnknownDisplayName.because(format!("there is no display {name}"))
        })
    }

    fn change(&mut self, given: FormAttributes) -> Outcome {
        let named =
            |given: Option<String>, bad| given.map(|it| name_or_blank(&it, bad)).transpose();
        let answer = |given: Option<Response>, bad| given.map(|it| response(it, bad)).transpose();
        set(&mut self.name, named(given.name, Status::InvalidFormName)?);
        set(&mut self.processor, given.processor);
        set(&mut self.area, given.area.map(|it| it.map(Area::checked).transpose()).transpose()?);
        set(&mut self.display, given.display);
        set(&mut self.event_form, answer(given.event_form, Status::InvalidEventFormName)?);
        Status::InvalidEventFormKey
            .unless(!matches!(self.event_form, Response::Message(_)), || {
                "an event form cannot be a message".into()
            })?;
        set(&mut self.help, answer(given.help, Status::InvalidHelpFormName)?);
        set(&mut self.message_form, named(given.message_form, Status::InvalidMessageFormName)?);
        set(&mut self.design_display, given.design_display);
        let variable = given.design_variable.map(|it| name(&it, Status::InvalidVariableName));
        set(&mut self.design_variable, variable.transpose()?);

        self.events.retain(|_| !given.delete_all_events);
        for event in given.delete_events {
            let name = name(&event, Status::InvalidEventName)?;
            let unknown = || Status::UnknownEventName.because(format!("there is no event {name}"));
            self.events
                .remove(self.events.iter().position(|it| it.name == name).ok_or_else(unknown)?);
        }
        given.add_events.into_iter().try_for_each(|event| self.add_event(event))?;

        self.displays.retain(|_| !given.delete_all_displays);
        for display in given.delete_displays {
            let name = name(&display, Status::InvalidDisplayName)?;
            let at = self.displays.iter().position(|it| it.name == name);
            let unknown = Status::UnknownDisplayName.because(format!("there is no display {name}"));
            self.displays.remove(at.ok_or(unknown)?);
        }
        for NamedDisplay { name: given, display } in given.add_displays {
            let name = name(&given, Status::InvalidDisplayName)?;
            let is_new = self.displays.iter().all(|it| it.name != name);
            Status::DisplayNameExists
                .unless(is_new, || format!("display {name} already exists"))?;
            room_for(self.displays.len() + 1, MOST_DISPLAYS, "displays")?;
            self.displays.push(NamedDisplay { name, display });
        }
        Ok(())
    }

    fn add_event(&mut self, given: EventDefinition) -> Outcome {
        let EventDefinition { trigger, action, .. } = given;
        let name = name(&given.name, Status::InvalidEventName)?;
        let label = given.label.as_deref().or(trigger.standard_label()).unwrap_or(&name);
        let label = one_line(text::cut(label, 62), 31, Status::InvalidEventLabel)?;
        let events = || self.events.iter();
        let is_new = events().all(|it| it.name != name);
        Status::EventNameExists.unless(is_new, || format!("event {name} already exists"))?;
        if let Some(other) = events().find(|it| it.trigger == trigger) {
            let why = format!("event {} already has the trigger {trigger}", other.name);
            return Err(Status::EventTriggerExists.because(why));
        }
        if let Some(other) = events().find(|it| it.action == action && action.pages()) {
            let why = format!("event {} already has the action {action}", other.name);
            return Err(Status::InvalidFormAttribute.because(why));
        }
        self.events.push(Event { name, label, trigger, action });
        Ok(())
    }
}

/// Like every change to a definition, these do all that is asked or nothing.
impl Definition {
    pub fn change_form(&mut self, attributes: FormAttributes) -> Outcome {
        let mut heading = self.heading.clone();
        heading.change(attributes)?;
        self.heading = heading;
        Ok(())
    }

    pub fn change_record(&mut self, given: RecordAttributes) -> Outcome {
        let named =
            |given: Option<String>, bad| given.map(|it| name_or_blank(&it, bad)).transpose();
        let deck_name = named(given.deck_name, Status::InvalidDeckName)?;
        set(&mut self.heading.record_name, named(given.record_name, Status::InvalidRecordName)?);
        set(&mut self.heading.deck_name, deck_name);
        set(&mut self.heading.record_type, given.record_type);
        Ok(())
    }
}
