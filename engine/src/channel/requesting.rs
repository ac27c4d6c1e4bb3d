//! Starts a request: its settings, its form and its output, and then the wait for the operator.

use goldkey_termdb::Size;
use jiff::civil::DateTime;

use super::call::Call;
use super::filling::Filling;
use super::{Activity, Channel, Event, message_line, setup};
use crate::record::RecordData;
use crate::request::{Request, Setting};
use crate::status::Failure;

/// Whether a request with nothing to type in waits for the operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    AsWritten,
    Always,
}

impl Channel {
    /// Starts `request`; [`Event::Completed`] ends it. A failure here leaves everything as it was.
    pub fn request(
        &mut self,
        request: &Request,
        records: Vec<RecordData>,
        wait: Wait,
        now: DateTime,
    ) -> Result<(), Failure> {
        self.ensure_idle()?;
        let sizes = request.records().iter().map(|(_, record)| record.size);
        if !sizes.eq(records.iter().map(|record| record.bytes().len())) {
            return Err(Failure::WrongRecords);
        }
        let setup = setup::set_up(request, &records, self.view.as_ref(), now)?;
        let (view, form) = setup.form.unzip();
        let current = self.screen.size();
        let size =
            view.as_ref().map_or(Ok(current), |view| view.screen_size(&self.terminal, current))?;
        let message = setup.message.as_deref().map(|message| message.trim_end_matches(' '));
        message_line::check(message.unwrap_or_default(), size.columns)?;

        self.leave_forms();
        let waits = self.apply(&setup.settings, size) || wait == Wait::Always;
        if let Some(message) = message {
            self.line.set(message);
        }
        self.view = view;
        let filling = self.view.as_mut().and_then(|view| {
            view.draw(&mut self.screen);
            let waits = waits || !setup.mappings.inputs.is_empty();
            waits.then(|| Filling::begin(view, &mut self.screen, &setup.mappings.inputs))?
        });
        let waits = waits || filling.is_some();
        let call = Call {
            records,
            trial: Vec::new(),
            form,
            mappings: setup.mappings,
            filling,
            helped: None,
        };
        if waits {
            self.begin(Activity::Request(Box::new(call)));
        } else {
            self.events.push_back(Event::Completed(call.finish(self.view.as_mut(), None)));
        }
        Ok(())
    }

    /// Does the request-wide operations, and says whether WAIT is among them.
    fn apply(&mut self, settings: &[Setting], size: Size) -> bool {
        let (mut clear, mut bells, mut signal, mut wait) = (false, 0, false, false);
        for setting in settings {
            match *setting {
                Setting::ClearScreen(on) => clear = on,
                Setting::ApplicationKeypad(on) => self.screen.application_keypad = on,
                Setting::Lights(ref lights, on) => {
                    lights.iter().for_each(|light| self.screen.lights[*light] = on)
                }
                Setting::Bells(count) => bells = count,
                Setting::SignalByReverse(on) => self.signal_by_reverse = on,
                Setting::SignalOperator(on) => signal = on,
                Setting::Wait(on) => wait = on,
            }
        }
        if clear || size != self.screen.size() {
            self.screen.clear_to(size);
            self.line.clear();
        }
        if bells > 0 {
            self.events.push_back(Event::Bell(bells));
        }
        if signal {
            self.signal();
        }
        wait
    }
}
