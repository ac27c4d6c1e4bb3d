//! A channel whose operator has gone, and comes back on another terminal.

use goldkey_termdb::Screen;

use super::{Activity, Channel, Terminal};
use crate::form::Editor;

impl Channel {
    /// Half a chord, or half the wish to leave, does not carry over.
    pub fn set_terminal(&mut self, terminal: Terminal) {
        if let Some(formatter) = &mut self.formatter {
            formatter.set_terminal(terminal.clone());
        }
        (self.terminal, self.gold, self.interrupted) = (terminal, false, false);
        // It may list the other keyboard's keys.
        self.help = None;
    }

    /// The screen without the message line or help.
    pub fn bare_screen(&self) -> &Screen {
        self.cover.as_deref().unwrap_or(&self.screen)
    }

    /// Puts up a screen that is no form, for a prompt to be asked under. No call may be open.
    pub fn show_screen(&mut self, screen: Screen) {
        self.clear_screen();
        self.screen = screen;
        let rows = self.screen.size().rows;
        self.screen.clear_rows(rows - 1..rows);
    }

    /// Empties the hidden fields that are open for input, and says whether any held something.
    pub fn forget_secrets(&mut self) -> bool {
        match (&mut self.activity, &mut self.view) {
            (Activity::Prompt(prompt), _) if prompt.field.attributes.hidden => {
                let held = !prompt.contents.is_blank();
                Editor::erase_all(&mut prompt.editor, &prompt.field, &mut prompt.contents);
                held
            }
            (Activity::Request(call), Some(view)) => {
                call.trial = Vec::new();
                call.filling.as_mut().is_some_and(|filling| filling.forget_secrets(view))
            }
            (Activity::Forms, _) => self.formatter.as_mut().is_some_and(|it| it.forget_secrets()),
            _ => false,
        }
    }
}
