//! Where a session at the menus is saved, and how it carries on after a restart.

use goldkey_engine::acms::menu::Navigator;
use goldkey_engine::acms::model::Menu;
use goldkey_engine::acms::saved::{Checkpoint, Doing, Loss, SavedSession, SavedWork};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::session;
use goldkey_termdb::{Position, Screen, Size, Video, text};

use super::driver::Start;
use super::menus::conclude;
use super::{System, Visitor};
use crate::session::{Console, End, wrap};

const COLUMNS: usize = 79;

impl Visitor<'_> {
    pub(super) fn checkpoint(&mut self, menu: &Menu) {
        if self.console.is_kept() {
            let checkpoint = Checkpoint::new(&self.place, &self.masters, Doing::Menu);
            self.console.checkpoint(&menu.name, checkpoint);
        }
    }

    /// For a host or a program, whose screens are never saved.
    pub(super) async fn go_outside(&mut self, name: &str) -> Result<(), End> {
        let doing = Doing::Lost(Loss::Outside, name);
        let checkpoint = || Checkpoint::new(&self.place, &self.masters, doing);
        self.console.write_ahead((name, Loss::Outside), checkpoint).await?;
        // What is stored leads only to the menu, so nothing could be run again.
        self.console.take_fence();
        Ok(())
    }
}

impl System {
    /// Carries on the saved session that the user has picked, if any, until it is at a menu.
    pub(super) async fn take_up(
        &self,
        visitor: &mut Visitor<'_>,
        top: &Menu,
    ) -> Result<Navigator, End> {
        let Some(claimed) = visitor.console.take_claimed() else { return Ok(Navigator::default()) };
        let definitions = self.around.application.acms();
        let saved = match SavedSession::read(&claimed.state, &claimed.typing, definitions) {
            Ok(saved) => saved,
            Err(error) => {
                tracing::warn!(%error, "a saved session cannot be read");
                explain(visitor.console, session::UNREADABLE.into(), None).await?;
                return Ok(Navigator::default());
            }
        };
        let SavedSession { place, masters, has_lost_masters, work, mut channel } = saved;
        let found = Navigator::at(top, &place);
        let has_changed = found.is_err() || has_lost_masters;
        let news = match (has_changed, channel.had_secret) {
            (_, true) => session::RETYPE,
            (true, _) => session::MENUCHANGED,
            _ => session::RESTORED,
        };
        let navigator = found.unwrap_or_else(|nearest| nearest);
        (visitor.place, visitor.masters) = (navigator.place(top), masters);

        let screen = channel.screen.clone();
        let (why, screen) = match work {
            SavedWork::Menu => {
                let page = navigator.page(top, visitor.console.messages(), false);
                // A selection that was typed for another menu must not be offered for this one.
                if !has_changed {
                    channel.bind([&*page.request]);
                }
                channel.drop_backdrop();
                visitor.console.restore(channel, news.into());
                return Ok(navigator);
            }
            SavedWork::Lost(Loss::Outside, name) => (Loss::Outside.explanation().with(name), None),
            SavedWork::Task { task: name, .. } | SavedWork::Lost(_, name)
                if claimed.is_doubtful =>
            {
                (Loss::InDoubt.explanation().with(name), Some(screen))
            }
            SavedWork::Lost(loss, name) => (loss.explanation().with(name), Some(screen)),
            SavedWork::Task { application, task, instance } => {
                let mut has_started = false;
                let (channel, news) = (Box::new(channel), news.into());
                let start = Start::Saved { instance, channel, news, has_started: &mut has_started };
                match self.select(visitor, (&application, &task), start).await? {
                    Err(why) if !has_started => (why, Some(screen)),
                    parted => return conclude(visitor, top, parted).await.map(|()| navigator),
                }
            }
        };
        explain(visitor.console, why, screen).await?;
        Ok(navigator)
    }
}

/// Says why the user's work is lost, and lets them read what they had typed.
pub async fn explain(
    console: &mut Console,
    why: Message,
    screen: Option<Screen>,
) -> Result<(), End> {
    tracing::info!(why = ?why.text(), "a task could not be carried on");
    let words = goldkey_engine::message::capitalized(&console.messages().text(&why));
    let lines = wrap(&words, COLUMNS);
    let write = |screen: &mut Screen, top: u16| {
        for (row, line) in (top..).zip(&lines) {
            screen.clear_rows(row..row + 1);
            screen.write(Position::new(row, 0), line, Video::BOLD);
        }
    };
    let mut screen = screen.filter(|screen| !screen.text().trim().is_empty());
    let room = screen.as_ref().and_then(|screen| {
        let (last, count) = (screen.size().rows - 1, lines.len() as u16);
        let top = last.checked_sub(count)?;
        (top..last).all(|row| screen.row_text(row).is_empty()).then_some(top)
    });
    match screen.as_mut().zip(room) {
        Some((screen, top)) => write(screen, top),
        None => {
            let mut alone = Screen::new(Size::STANDARD);
            write(&mut alone, 1);
            pause(console, alone, session::GOON.into()).await?;
        }
    }
    match screen {
        Some(screen) => pause(console, screen, session::WASSHOWN.into()).await,
        None => Ok(()),
    }
}

async fn pause(console: &mut Console, screen: Screen, prompt: Message) -> Result<(), End> {
    let channel = console.channel();
    // A Return that was meant for the task must not dismiss this unread.
    channel.purge_type_ahead();
    channel.show_screen(screen);
    let prompt = format!("{} ", text::cut(&channel.words(prompt), COLUMNS - 1));
    channel.read_message(&prompt)?;
    console.answer().await?;
    console.channel().clear_screen();
    Ok(())
}
