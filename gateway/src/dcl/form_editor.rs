//! Runs the form editor on a console.

use goldkey_engine::dcl::{Interpreter, Step};
use goldkey_engine::form_editor::{Editor, Effect, Session};
use goldkey_engine::message::system::fed;
use goldkey_lines::local;
use goldkey_termdb::Key;
use jiff::ZonedDateTime;
use tokio::task::spawn_blocking;

use crate::own_terminal;
use crate::session::{Console, End};
use crate::site::Site;

/// An open editor. If it is dropped open, as by a hang-up or a stop, its changes are kept.
struct Sitting {
    session: Option<Box<Session>>,
    editor: Editor,
}

/// What a key has come to.
enum Sequel {
    Stay(Option<Effect>),
    Leave(Step),
}

/// Gives the step that follows the editor.
pub async fn run(
    console: &mut Console,
    site: &Site,
    session: Box<Session>,
    mut interpreter: Box<Interpreter>,
) -> Result<(Box<Interpreter>, Step), End> {
    if !console.is_plain() {
        console.show_forms();
        let edited = edit(console, session, interpreter).await;
        console.show_lines();
        return edited;
    }
    // One command from a shell has had no screen so far.
    let Ok(arrival) = local::open() else {
        let last = session.refuse(fed::NOTERMINAL.into(), &mut interpreter.context);
        return Ok((interpreter, last));
    };
    let (_place, own) = own_terminal::console(arrival, site).await;
    let mut own = Box::new(own);
    let edited = edit(&mut own, session, interpreter).await;
    own.uncover();
    own.close(true).await;
    edited
}

async fn edit(
    console: &mut Console,
    session: Box<Session>,
    interpreter: Box<Interpreter>,
) -> Result<(Box<Interpreter>, Step), End> {
    let terminal = console.channel().terminal().clone();
    let (mut sitting, mut interpreter) = off_thread(move || {
        let editor = session.editor(terminal, &interpreter.context);
        (Box::new(Sitting { session: Some(session), editor }), interpreter)
    })
    .await?;
    loop {
        console.channel().cover(sitting.editor.screen());
        let key = console.key().await?;
        sitting.editor.set_terminal(console.channel().terminal());
        let sequel;
        (sequel, sitting, interpreter) =
            off_thread(move || (sitting.key(key, &mut interpreter), sitting, interpreter)).await?;
        match sequel {
            Sequel::Leave(last) => return Ok((interpreter, last)),
            Sequel::Stay(Some(Effect::Repaint)) => console.link().repaint(),
            Sequel::Stay(Some(Effect::HardCopy)) => console.channel().hard_copy(),
            Sequel::Stay(Some(Effect::RecallBroadcast)) => console.channel().recall_broadcast(),
            Sequel::Stay(Some(_)) => {
                console.channel().dismiss_notice();
                console.link().ring(1);
            }
            // A broadcast covers the status line, but someone who is typing fast must still see it.
            Sequel::Stay(None) if matches!(key, Key::Char(_)) => {}
            Sequel::Stay(None) => console.channel().dismiss_notice(),
        }
    }
}

impl Sitting {
    fn key(&mut self, key: Key, interpreter: &mut Interpreter) -> Sequel {
        let (editor, context) = (&mut self.editor, &mut interpreter.context);
        context.now = ZonedDateTime::now();
        let effect = editor.key(key, context.now.datetime());
        let Some(mut session) = self.session.take() else { return Sequel::Stay(effect) };
        match effect {
            Some(Effect::Quit) => return Sequel::Leave(session.finish(context)),
            Some(Effect::Save) if session.save(editor, context) => {
                return Sequel::Leave(session.finish(context));
            }
            Some(Effect::Abandon) if let Some(last) = session.abandon(editor, context) => {
                return Sequel::Leave(last);
            }
            _ => self.session = Some(session),
        }
        Sequel::Stay(effect)
    }
}

impl Drop for Sitting {
    fn drop(&mut self) {
        // A second panic would end every session.
        if let Some(session) = self.session.as_mut().filter(|_| !std::thread::panicking())
            && let Err(why) = session.rescue(&self.editor)
        {
            tracing::warn!(why = ?why.to_string(), "the form editor's changes are lost");
        }
    }
}

/// A key compiles the form, and may wait for the disk. Other sessions must not wait for either.
async fn off_thread<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, End> {
    match spawn_blocking(work).await {
        Ok(done) => Ok(done),
        Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
        Err(_) => Err(End::Stopped),
    }
}
