//! One of the editor's own forms, or the form that is being tried, on a channel of its own.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use goldkey_termdb::{Screen, text};
use jiff::civil::DateTime;

use super::keys::Stroke;
use crate::channel::{Channel, Event, Terminal};
use crate::form::{self, Contents, Field, Form};
use crate::formatting::{Call, Library, Refusal};
use crate::message::system::fed;
use crate::message::{Catalog, Message};
use crate::request::LinkedForm;
use crate::source::{Files, Reader};

/// Ends a value that is longer than its field.
const CUT: &str = "...";

static FORMS: LazyLock<HashMap<String, Arc<LinkedForm>>> = LazyLock::new(|| {
    let mut reader = Reader::new(Files::Memory(&[]));
    let file = reader.add(Path::new("fed.flg"), include_str!("../../system/fed.flg").into());
    let sources = form::parse(&mut reader, file, "FED");
    let forms: Vec<_> =
        sources.iter().filter_map(|it| form::compile(&mut reader, it)).map(Arc::new).collect();
    let link = |(source, form): (&form::FormSource, &Arc<Form>)| {
        let wanted = source.help_form.as_ref().map(|path| path.given_name());
        let help = forms.iter().filter(|it| Some(&*it.name) == wanted).cloned().collect();
        (form.name.clone(), Arc::new(LinkedForm { form: form.clone(), help }))
    };
    sources.iter().zip(&forms).map(link).collect()
});

/// What a panel is shown on.
pub struct Desk {
    pub terminal: Terminal,
    pub messages: Catalog,
    pub now: DateTime,
}

pub struct Panel {
    pub channel: Channel,
    initial: Vec<(String, String)>,
    /// Whether one of Screen Formatting's events has ended a trial.
    pub has_returned: bool,
}

/// What a panel's fields hold.
pub struct Answers(HashMap<String, (String, bool)>);

impl Desk {
    pub fn words(&self, message: impl Into<Message>) -> String {
        self.messages.text(&message.into()).replace(char::is_control, " ")
    }

    /// The form of this name in `fed.flg`.
    pub fn panel(&self, name: &str, values: &[(&str, String)]) -> Box<Panel> {
        let initial = |field: &Field, entry: usize| {
            let (_, value) = values.iter().find(|(name, _)| *name == field.name)?;
            Contents::from_text(field, &piece(value, field, entry)).ok()
        };
        self.open(FORMS[name].clone(), initial).expect("every terminal shows the editor's forms")
    }

    pub fn trial(&self, form: Form) -> Result<Box<Panel>, Message> {
        self.open(Arc::new(LinkedForm { form: Arc::new(form), help: Vec::new() }), |_, _| None)
    }

    /// A form that has no event to return by is combined with one that has.
    pub fn formatted_trial(&self, source: String) -> Result<Box<Panel>, Message> {
        let mut channel = self.channel();
        let mut call = |call| channel.format(&Library::default(), call);
        let open = |source| Call::OpenForm { name: None, form: None, source: Some(source) };
        let tried = (|| {
            let form = call(open(source))?.and_then(|reply| reply.form).unwrap_or_default();
            call(Call::AddForm { form })?;
            if call(Call::ReadForms {}).is_err() {
                let host = call(open("EVENT NAME=DONE TRIGGER=NEXT;".into()))?;
                let added_form = host.and_then(|reply| reply.form).unwrap_or_default();
                call(Call::DeleteForm { form })?;
                call(Call::AddForm { form: added_form })?;
                call(Call::CombineForm { added_form, form })?;
                call(Call::ReadForms {})?;
            }
            Ok(())
        })();
        tried.map_err(|refusal: Refusal| fed::NOTRIAL.with(refusal.why))?;
        Ok(Box::new(Panel { initial: Vec::new(), channel, has_returned: false }))
    }

    fn channel(&self) -> Channel {
        let mut channel = Channel::new(self.terminal.clone());
        channel.set_messages(self.messages.clone());
        channel
    }

    fn open(
        &self,
        form: Arc<LinkedForm>,
        initial: impl Fn(&Field, usize) -> Option<Contents>,
    ) -> Result<Box<Panel>, Message> {
        let mut channel = self.channel();
        channel.open_unmapped(form, initial, self.now).map_err(|why| why.message())?;
        Ok(Box::new(Panel { initial: channel.field_texts(), channel, has_returned: false }))
    }
}

/// A long value runs on through the entries of an indexed field.
fn piece(value: &str, field: &Field, entry: usize) -> String {
    let width = field.picture.length();
    let rest = (0..entry).fold(value, |rest, _| &rest[text::cut(rest, width).len()..]);
    if entry + 1 == field.places.len() && text::width(rest) > width {
        return text::cut(rest, width.saturating_sub(CUT.len())).to_owned() + CUT;
    }
    text::cut(rest, width).into()
}

impl Panel {
    /// Says whether the channel signalled.
    pub fn key(&mut self, stroke: Stroke) -> bool {
        stroke.prefix.into_iter().chain([stroke.chord.key]).for_each(|key| self.channel.key(key));
        let events = Vec::from_iter(std::iter::from_fn(|| self.channel.poll_event()));
        self.has_returned |= events.iter().any(|it| matches!(it, Event::FormsRead(_)));
        events.iter().any(|it| matches!(it, Event::Bell(_)))
    }

    pub fn screen(&self) -> Screen {
        self.channel.screen()
    }

    pub fn answers(&self) -> Answers {
        let pairs = self.channel.field_texts().into_iter().zip(&self.initial);
        Answers(
            pairs.map(|((name, text), (_, was))| (name, (text.clone(), text != *was))).collect(),
        )
    }
}

impl Answers {
    pub fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", |(text, _)| text)
    }

    /// `None` unless the user changed it.
    pub fn changed(&self, name: &str) -> Option<&str> {
        self.0.get(name).filter(|(_, changed)| *changed).map(|(text, _)| text.as_str())
    }

    /// Refuses to replace `whole` with a version of it that was cut to fit its field.
    pub fn ensure_whole(&self, name: &str, whole: &str) -> Result<(), Message> {
        let shown = self.get(name);
        let is_cut =
            shown.ends_with(CUT) && !whole.trim_end().ends_with(CUT) && whole.len() > shown.len();
        if is_cut { Err(fed::PARTSHOWN.into()) } else { Ok(()) }
    }
}
