//! The modes that a terminal is put into, and taken out of again.

use std::time::Duration;

use super::pen::{Pen, State, Style};
use crate::cell::Rendition;
use crate::definition::{Action, Wrap};
use crate::device::Device;
use crate::{Charset, Screen};

const FLASH: Duration = Duration::from_millis(120);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Modes {
    /// Whether the terminal is known to be as the rest says. If not, they say what we last asked.
    pub known: bool,
    /// Whether we put it into 132 columns.
    pub wide: bool,
    keypad: bool,
    cursor_hidden: bool,
    lights: [bool; 4],
    light_background: Option<bool>,
}

impl Modes {
    /// Puts a terminal in any state into the one that a new `State` describes.
    pub fn initialize(pen: &mut Pen) {
        let device = pen.canvas.device;
        pen.state = State::default();
        pen.send(Action::Start);
        if selects_national_set(device) {
            pen.send(Action::NationalOn);
        }
        let left_half = if device.charset.is_national() { device.charset } else { Charset::Ascii };
        select(pen, left_half);
        pen.send(Action::GraphicsOff);
        pen.send(Action::Plain);
        // With autowrap on, the last column can scroll the screen, and a VT100 remembers it
        // even after the cursor has been moved.
        pen.send(Action::WrapOff);
    }

    pub fn set_wide(&mut self, pen: &mut Pen, wide: bool) {
        if wide != self.wide || wide && !self.known {
            pen.send(if wide { Action::Wide } else { Action::Narrow });
        }
        self.wide = wide;
    }

    pub fn follow(&mut self, pen: &mut Pen, screen: &Screen) {
        self.set_keypad(pen, screen.application_keypad);
        self.set_lights(pen, screen.lights);
        self.set_background(pen, screen.light_background);
        if !screen.cursor_visible {
            self.set_cursor_hidden(pen, true);
        }
    }

    /// The cursor is hidden before a paint and shown after it, so that it is not seen on its way.
    pub fn finish(&mut self, pen: &mut Pen, screen: &Screen) {
        if screen.cursor_visible {
            self.set_cursor_hidden(pen, false);
        }
        self.known = true;
    }

    pub fn flash(&self, pen: &mut Pen) -> Option<()> {
        let is_light = self.light_background == Some(true);
        pen.can(Action::LightBackground).then(|| {
            pen.send(background(!is_light));
            pen.pause(FLASH);
            pen.send(background(is_light));
        })
    }

    pub fn restore(&mut self, pen: &mut Pen) {
        let device = pen.canvas.device;
        pen.set_style(Style { rendition: Rendition::PLAIN, graphics: Some(false) });
        if selects_national_set(device) {
            pen.send(Action::NationalOff);
            select(pen, Charset::Ascii);
        }
        self.set_keypad(pen, false);
        self.set_cursor_hidden(pen, false);
        self.set_lights(pen, [false; 4]);
        self.set_background(pen, None);
        self.set_wide(pen, false);
        pen.drop_region();
        if device.definition.properties.wrap != Wrap::Never {
            pen.send(Action::WrapOn);
        }
        pen.send(Action::Finish);
        (pen.state.row, pen.state.column) = (None, None);
    }

    fn set_keypad(&mut self, pen: &mut Pen, on: bool) {
        if std::mem::replace(&mut self.keypad, on) != on || !self.known {
            pen.send(if on { Action::KeypadOn } else { Action::KeypadOff });
        }
    }

    fn set_cursor_hidden(&mut self, pen: &mut Pen, hidden: bool) {
        if std::mem::replace(&mut self.cursor_hidden, hidden) != hidden || !self.known {
            pen.send(if hidden { Action::CursorOff } else { Action::CursorOn });
        }
    }

    fn set_lights(&mut self, pen: &mut Pen, lights: [bool; 4]) {
        let mut lit = std::mem::replace(&mut self.lights, lights);
        if !self.known || lit.iter().zip(lights).any(|(was, is)| *was && !is) {
            pen.send(Action::LightsOff);
            lit = [false; 4];
        }
        for light in (0..4).filter(|light| lights[*light] && !lit[*light]) {
            pen.send_with(Action::LightOn, [light as u16 + 1, 0]);
        }
    }

    fn set_background(&mut self, pen: &mut Pen, light: Option<bool>) {
        let was = std::mem::replace(&mut self.light_background, light);
        let wanted = match light {
            Some(_) => light.filter(|_| was != light || !self.known),
            // The user's own setting cannot be read back, and dark is the usual one.
            None => (was == Some(true)).then_some(false),
        };
        if let Some(light) = wanted {
            pen.send(background(light));
        }
    }
}

fn background(light: bool) -> Action {
    if light { Action::LightBackground } else { Action::DarkBackground }
}

fn selects_national_set(device: &Device) -> bool {
    device.charset.is_national() && device.definition.charsets.contains_key(&device.charset)
}

/// A set with no sequence is one that the terminal has been set up to use.
fn select(pen: &mut Pen, charset: Charset) {
    if let Some(bytes) = pen.canvas.device.definition.charsets.get(&charset) {
        pen.send_bytes(bytes.iter().copied());
    }
}
