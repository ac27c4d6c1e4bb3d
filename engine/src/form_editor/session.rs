//! How a verb hands the terminal to the editor, and gets it back.

use std::path::PathBuf;

use super::Editor;
use super::design::Design;
use super::rescue::Rescue;
use super::source::SourceFile;
use crate::channel::Terminal;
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

    /// The editor has closed. This is not called after a hang-up or Ctrl-Y.
    fn finish(self: Box<Self>, saved: bool, context: &mut Context) -> Step;
}

type Sequel = Box<dyn FnOnce(Step, &mut Context) -> Step + Send>;

pub struct Session {
    file: SourceFile,
    design: Design,
    saved: bool,
    rescue: Rescue,
    keeper: Box<dyn Keeper>,
    sequels: Vec<Sequel>,
}

/// Opens the editor, or says why not.
pub fn edit(draft: Draft, keeper: Box<dyn Keeper>, context: &mut Context) -> Step {
    if !context.interactive {
        return Step::Done(context.signal(fed::NOTERMINAL));
    }
    let rescue = Rescue::new(&draft.path, context.files.clone());
    let opened = SourceFile::open(draft, context)
        .and_then(|(file, statements)| Ok((Design::new(statements, &file.stem)?, file)));
    match opened {
        Ok((design, file)) => {
            let sequels = Vec::new();
            Step::EditForm(Box::new(Session {
                file,
                design,
                saved: false,
                rescue,
                keeper,
                sequels,
            }))
        }
        Err(why) => Step::Done(context.signal(why)),
    }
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

    pub fn editor(&self, terminal: Terminal, context: &Context) -> Editor {
        let (messages, now) = (context.messages.clone(), context.now.datetime());
        let mut editor = Editor::new(self.design.clone(), terminal, messages, now);
        editor.tell(self.rescue.earlier());
        editor
    }

    /// Answers [`super::Effect::Save`], and says whether it could. If not, `editor` shows why.
    pub fn save(&mut self, editor: &mut Editor, context: &mut Context) -> bool {
        let stored = editor.design().finished().map_err(|why| vec![why]).and_then(|text| {
            let file = self.file.with(&text);
            let stored = self.keeper.save(&file, context);
            stored.map_err(|why| [why].into_iter().chain(self.rescue.keep(&file).ok()).collect())
        });
        match stored {
            Ok(()) => {
                self.saved = true;
                self.rescue.discard();
            }
            Err(why) => editor.tell(why),
        }
        self.saved
    }

    /// For an end with no chance to save: puts any changes in a file of their own, and says where.
    pub fn rescue(&mut self, editor: &Editor) -> Result<Option<Message>, Message> {
        if self.saved || editor.design().is_same(&self.design) {
            return Ok(None);
        }
        self.rescue.keep(&self.file.with(&editor.design().text()?)).map(Some)
    }

    /// Answers [`super::Effect::Abandon`] with a step that leaves the utility too. If that would
    /// lose work there is none, and `editor` shows why.
    pub fn abandon(&mut self, editor: &mut Editor, context: &mut Context) -> Option<Step> {
        let kept = self.rescue(editor).map_err(|why| editor.tell([why])).ok()?;
        let status = context.signal(fed::ABANDONED);
        if let Some(kept) = kept {
            context.signal(kept);
        }
        Some(Step::Done(status))
    }

    /// Ends a session that could not be shown.
    pub fn refuse(self, why: Message, context: &mut Context) -> Step {
        let step = Step::Done(context.signal(why));
        self.sequels.into_iter().fold(step, |step, sequel| sequel(step, context))
    }

    pub fn finish(self, context: &mut Context) -> Step {
        let step = self.keeper.finish(self.saved, context);
        self.sequels.into_iter().fold(step, |step, sequel| sequel(step, context))
    }
}
