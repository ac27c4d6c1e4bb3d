//! How a verb hands the terminal to the editor, and gets it back.

use std::path::PathBuf;

use crate::dcl::{Context, Step};
use crate::message::Message;
use crate::message::system::fed;

/// What is to be edited.
pub struct Draft {
    /// The form's given name. If the file has no such form, one is added.
    pub name: String,
    /// For diagnostics, and for the name of a form that has no FORM statement.
    pub path: PathBuf,
    /// The whole file, if there is one.
    pub file: Option<Vec<u8>>,
    /// Whether to start from a blank screen. The file's other forms are kept.
    pub afresh: bool,
}

/// The verb's side of a session.
pub trait Keeper: Send {
    /// Stores the whole file. After an error, which it shows, the editor stays open.
    fn save(&mut self, file: &[u8], context: &mut Context) -> Result<(), Message>;

    /// The editor has closed. This is not called after a hang-up.
    fn finish(self: Box<Self>, saved: bool, context: &mut Context) -> Step;
}

type Sequel = Box<dyn FnOnce(Step, &mut Context) -> Step + Send>;

pub struct Session {
    pub draft: Draft,
    keeper: Box<dyn Keeper>,
    sequels: Vec<Sequel>,
}

/// Opens the editor, or says why not.
pub fn edit(draft: Draft, keeper: Box<dyn Keeper>, context: &mut Context) -> Step {
    if !context.interactive {
        return Step::Done(context.signal(fed::NOTERMINAL));
    }
    Step::EditForm(Box::new(Session { draft, keeper, sequels: Vec::new() }))
}

impl Session {
    /// Passes the step that follows the editor through `sequel`.
    pub fn then(
        mut self: Box<Self>,
        sequel: impl FnOnce(Step, &mut Context) -> Step + Send + 'static,
    ) -> Box<Session> {
        self.sequels.push(Box::new(sequel));
        self
    }

    /// Ends a session that could not be shown.
    pub fn refuse(self, why: Message, context: &mut Context) -> Step {
        let step = Step::Done(context.signal(why));
        self.sequels.into_iter().fold(step, |step, sequel| sequel(step, context))
    }

    pub fn finish(self, context: &mut Context) -> Step {
        let step = self.keeper.finish(false, context);
        self.sequels.into_iter().fold(step, |step, sequel| sequel(step, context))
    }
}
