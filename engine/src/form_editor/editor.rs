//! Which phase the editor is in, and the way from one to another.

use std::sync::Arc;

use goldkey_termdb::{Key, Screen};
use jiff::civil::DateTime;

use super::design::{Changed, Design};
use super::history::History;
use super::keys::{Keyboard, Meaning, Stroke};
use super::panel::{Desk, Panel};
use super::phases::{Layout, Order, assign, heading};
use super::view;
use crate::channel::{Action, Terminal};
use crate::form::Form;
use crate::message::system::{fed, operator};
use crate::message::{Catalog, Message};

/// What the editor wants of whoever runs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Bell,
    Repaint,
    HardCopy,
    RecallBroadcast,
    /// Call [`super::Session::save`].
    Save,
    Quit,
    /// Call [`super::Session::abandon`].
    Abandon,
}

/// It leaves FDU at once, even from the editor (TDMS manual, 1.6).
const CONTROL_Y: Key = Key::Control(25);

/// What is shown on the form itself.
enum Stage {
    Layout,
    Order(Order),
}

/// What a panel is there for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Menu,
    Form,
    Assign(usize),
    Trial,
    Help,
    Exit,
}

pub struct Editor {
    desk: Desk,
    history: History,
    opened: Design,
    keyboard: Keyboard,
    layout: Layout,
    /// With none, a panel leads back to the menu.
    stage: Option<Stage>,
    panel: Option<(Purpose, Box<Panel>)>,
    /// Covers the bottom of the screen until the next key.
    notice: Option<String>,
}

impl Editor {
    pub(super) fn new(
        design: Design,
        terminal: Terminal,
        messages: Catalog,
        now: DateTime,
    ) -> Editor {
        let mut editor = Editor {
            desk: Desk { terminal, messages, now },
            history: History::new(design.clone()),
            opened: design,
            keyboard: Keyboard::default(),
            layout: Layout::default(),
            stage: None,
            panel: None,
            notice: None,
        };
        editor.menu();
        editor
    }

    pub(super) fn design(&self) -> &Design {
        &self.history.design
    }

    /// For an author who has come back on another terminal.
    pub fn set_terminal(&mut self, terminal: &Terminal) {
        let own = &self.desk.terminal;
        if Arc::ptr_eq(&own.labels, &terminal.labels)
            && own.backspace_erases == terminal.backspace_erases
        {
            return;
        }
        self.desk.terminal = terminal.clone();
        if let Some((_, panel)) = &mut self.panel {
            panel.channel.set_terminal(terminal.clone());
        }
    }

    pub fn key(&mut self, key: Key, now: DateTime) -> Option<Effect> {
        (self.desk.now, self.notice) = (now, None);
        let in_layout = self.panel.is_none() && matches!(self.stage, Some(Stage::Layout));
        let stroke = self.keyboard.key(key, &self.desk.terminal, in_layout)?;
        self.history.continues &= in_layout && self.layout.continues(stroke);
        let outcome = match stroke.meaning {
            Meaning::Act(Action::Repaint) => Ok(Some(Effect::Repaint)),
            Meaning::Act(Action::HardCopy) => Ok(Some(Effect::HardCopy)),
            Meaning::Act(Action::RecallBroadcast) => Ok(Some(Effect::RecallBroadcast)),
            Meaning::Act(Action::Interrupt) if key == CONTROL_Y => Ok(Some(Effect::Abandon)),
            _ if self.panel.is_some() => self.on_panel(stroke),
            _ => self.on_stage(stroke).map(|()| None),
        };
        outcome.unwrap_or_else(|why| {
            self.tell([why]);
            Some(Effect::Bell)
        })
    }

    pub(super) fn tell(&mut self, messages: impl IntoIterator<Item = Message>) {
        let words: Vec<_> = messages.into_iter().map(|it| self.desk.words(it)).collect();
        self.notice = (!words.is_empty()).then(|| words.join("; "));
    }

    pub fn screen(&self) -> Screen {
        let mut screen = match (&self.panel, &self.stage) {
            (Some((Purpose::Assign(field), panel)), _) if !panel.channel.shows_help() => {
                assign::with_preview(panel.screen(), self.design(), *field)
            }
            (Some((_, panel)), _) => panel.screen(),
            (None, Some(Stage::Order(order))) => order.screen(self.design(), &self.desk),
            (None, _) => self.layout.screen(&self.history, &self.desk, &self.keyboard.pending()),
        };
        if let Some(notice) = &self.notice {
            view::put_notice(&mut screen, notice);
        }
        screen
    }

    fn on_stage(&mut self, stroke: Stroke) -> Changed {
        let is_order = matches!(self.stage, Some(Stage::Order(_)));
        if self.layout.is_asking() {
            return self.layout.answer(stroke, &mut self.history);
        }
        match stroke.meaning {
            Meaning::Gold('M') => self.menu(),
            Meaning::Act(Action::Finish) if is_order => self.menu(),
            Meaning::Gold('Q') | Meaning::Act(Action::Interrupt) => self.exit(),
            Meaning::Gold('Y') => return self.trial(),
            Meaning::Act(Action::Help | Action::KeyHelp) => {
                self.show(Purpose::Help, if is_order { "ORDER_HELP" } else { "LAYOUT_HELP" }, &[]);
            }
            Meaning::Gold('A') if !is_order => {
                let (field, _) = Layout::entry(&self.history).ok_or(fed::NOTFIELD)?;
                self.assign(field);
            }
            _ => {
                let is_known = match &mut self.stage {
                    Some(Stage::Order(order)) => order.key(stroke, &mut self.history)?,
                    _ => self.layout.key(stroke, &mut self.history)?,
                };
                if !is_known {
                    let help = self.desk.terminal.key_for(Action::Help);
                    return Err(operator::BADKEY.with(stroke.chord.to_string()).with(help));
                }
            }
        }
        Ok(())
    }

    fn on_panel(&mut self, stroke: Stroke) -> Result<Option<Effect>, Message> {
        let Some((purpose, panel)) = &mut self.panel else { return Ok(None) };
        let (purpose, meaning) = (*purpose, stroke.meaning);
        let is_assign = matches!(purpose, Purpose::Assign(_));
        let has_events = purpose == Purpose::Trial && self.history.design.form.is_formatted;
        match (meaning, purpose) {
            (Meaning::Act(Action::Interrupt), Purpose::Exit) => return Ok(Some(Effect::Quit)),
            (Meaning::Act(Action::Interrupt) | Meaning::Gold('Q'), Purpose::Menu) => self.exit(),
            (Meaning::Act(Action::Interrupt) | Meaning::Gold('Q'), _) => self.back(),
            (
                Meaning::Gold('M'),
                Purpose::Menu | Purpose::Trial | Purpose::Help | Purpose::Exit,
            ) => self.menu(),
            (Meaning::Gold('M'), _) => return self.accept(purpose, meaning),
            (Meaning::Gold('N' | 'P'), _) if is_assign => return self.accept(purpose, meaning),
            (Meaning::Act(Action::Finish), _) if !has_events && !panel.channel.shows_help() => {
                return self.accept(purpose, meaning);
            }
            _ => {
                let has_rung = panel.key(stroke);
                if panel.has_returned {
                    self.back();
                }
                return Ok(has_rung.then_some(Effect::Bell));
            }
        }
        Ok(None)
    }

    /// Takes what the panel holds, and goes where `meaning` leads.
    fn accept(&mut self, purpose: Purpose, meaning: Meaning) -> Result<Option<Effect>, Message> {
        let Some((_, panel)) = &mut self.panel else { return Ok(None) };
        if !panel.channel.passes_checks() {
            return Ok(Some(Effect::Bell));
        }
        let answers = panel.answers();
        match purpose {
            Purpose::Menu => return self.choose(answers.get("PHASE")).map(|()| None),
            Purpose::Exit if answers.get("SAVE") == "YES" => return Ok(Some(Effect::Save)),
            Purpose::Exit if answers.get("SAVE") == "NO" => return Ok(Some(Effect::Quit)),
            Purpose::Form => self.history.change(|design| heading::apply(design, &answers))?,
            Purpose::Assign(field) => {
                self.history.change(|it| assign::apply(it, field, &answers))?
            }
            Purpose::Exit | Purpose::Trial | Purpose::Help => {}
        }
        let fields = assign::sequence(self.design());
        let at = fields.iter().position(|field| purpose == Purpose::Assign(*field));
        let next = match meaning {
            Meaning::Gold('M') => {
                self.stage = None;
                None
            }
            Meaning::Gold('P') => at.map(|at| at.saturating_sub(1)),
            Meaning::Gold('N') => at.map(|at| at + 1),
            _ => at.filter(|_| self.stage.is_none()).map(|at| at + 1),
        };
        match next.and_then(|next| fields.get(next)) {
            Some(field) => self.assign(*field),
            None => self.back(),
        }
        Ok(None)
    }

    fn choose(&mut self, phase: &str) -> Changed {
        let first = assign::sequence(self.design()).first().copied();
        self.menu();
        match phase {
            "FORM" => self.show(Purpose::Form, "HEADING", &heading::values(self.design())),
            "LAYOUT" => (self.stage, self.panel) = (Some(Stage::Layout), None),
            "ASSIGN" => self.assign(first.ok_or(fed::NOFIELDS)?),
            "ORDER" => {
                first.ok_or(fed::NOFIELDS)?;
                (self.stage, self.panel) = (Some(Stage::Order(Order::default())), None);
            }
            "TRY" => self.trial()?,
            _ => self.exit(),
        }
        Ok(())
    }

    fn show(&mut self, purpose: Purpose, form: &str, values: &[(&str, String)]) {
        let mut panel = self.desk.panel(form, values);
        let key = |action| self.desk.terminal.key_for(action);
        let hint = fed::KEYS.with(key(Action::Gold)).with(key(Action::Help));
        panel.channel.write_fitted(&self.desk.words(hint));
        self.panel = Some((purpose, panel));
    }

    fn summary(&self) -> [(&'static str, String); 2] {
        let state = if self.design().is_same(&self.opened) { fed::UNCHANGED } else { fed::CHANGED };
        let Form { name, fields, .. } = &*self.design().form;
        [("NAME", name.clone()), ("STATE", self.desk.words(state.with(fields.len())))]
    }

    fn menu(&mut self) {
        self.stage = None;
        self.show(Purpose::Menu, "MENU", &self.summary());
    }

    fn exit(&mut self) {
        self.show(Purpose::Exit, "EXIT", &self.summary());
    }

    fn assign(&mut self, field: usize) {
        self.show(Purpose::Assign(field), "ASSIGN", &assign::values(self.design(), field));
    }

    fn trial(&mut self) -> Changed {
        let Design { form, background, .. } = self.design();
        let whole = 0..background.size().rows;
        let used = whole.clone().rfind(|row| self.design().used(*row).is_some());
        let extent = 0..form.extent.end.max(used.map_or(0, |row| row + 1));
        let form =
            Form { background: background.clone(), area: whole, extent, ..Form::clone(form) };
        let mut panel = match form.is_formatted {
            true => self.desk.formatted_trial(self.design().text()?)?,
            false => self.desk.trial(form)?,
        };
        let leaving = fed::TRYING.with(self.desk.terminal.key_for(Action::Finish));
        let leaving = self.desk.words(leaving);
        match self.design().form.is_formatted {
            // It covers the menu, so it must go at the first key.
            true => panel.channel.notice(&leaving),
            false => panel.channel.write_fitted(&leaving),
        }
        self.panel = Some((Purpose::Trial, panel));
        Ok(())
    }

    fn back(&mut self) {
        self.panel = None;
        if self.stage.is_none() {
            self.menu();
        }
    }
}
