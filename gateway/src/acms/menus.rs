//! A session at the menus.

use std::sync::Arc;
use std::time::Duration;

use goldkey_engine::acms::menu::{Chosen, Navigator, Page};
use goldkey_engine::acms::model::{Entry, Menu, Pause, Target};
use goldkey_engine::acms::run::{Masters, Repetition};
use goldkey_engine::channel::Wait;
use goldkey_engine::message::system::{acms, bridge, session};
use goldkey_engine::message::{Message, capitalized};
use goldkey_termdb::text;

use super::{Start, System, Visitor, exchange, help, saving};
use crate::bridge::Parting;
use crate::edition::{Edition, Follower};
use crate::registry::Listing;
use crate::session::{Console, End, Work};

const DELAY: Duration = Duration::from_secs(3);
const COLUMNS: usize = 80;

/// What comes before the menu, and what its message line then says.
pub(super) type Parted = (Pause, Option<String>);

/// Where a user was when a reload was found to have come.
struct Overtaken {
    shown: Arc<Menu>,
    navigator: Navigator,
    /// What was typed there, and has yet to be obeyed.
    line: Option<String>,
}

impl System {
    /// A whole session. Each selection is made of the newest system.
    pub async fn run(
        console: &mut Console,
        listing: Listing,
        follower: &mut Follower<'_>,
    ) -> Result<(), End> {
        let (mut masters, mut overtaken, mut repeating) = (Masters::default(), None, None);
        loop {
            let Edition { site, work: Work::Menus(system) } = &*follower.edition() else { break };
            let (listing, place) = (listing.clone(), Default::default());
            let mut visitor = Visitor { console, listing, site, masters, place, repeating };
            overtaken = system.offer_menus(&mut visitor, follower, overtaken).await?;
            (masters, repeating) = (visitor.masters, visitor.repeating);
            if overtaken.is_none() {
                break;
            }
            follower.catch_up(console);
            let Some(newer) = follower.edition().work.acms() else { break };
            let [old, new] = [system, &newer].map(|it| it.around.application.acms());
            for name in masters.misfits(old, new) {
                console.announce(session::NEWLAYOUT.with(name), false);
            }
            masters.keep_fitting(new);
        }
        Ok(())
    }

    /// Until the user leaves, or there is a newer system.
    async fn offer_menus(
        &self,
        visitor: &mut Visitor<'_>,
        follower: &Follower<'_>,
        mut overtaken: Option<Box<Overtaken>>,
    ) -> Result<Option<Box<Overtaken>>, End> {
        let own = self.user(&visitor.listing).and_then(|user| user.menu.as_ref());
        let Some(top) = own.or(self.menu.as_ref()) else { return Ok(None) };
        let mut navigator = match overtaken.as_deref() {
            Some(Overtaken { shown, navigator, .. }) => {
                Navigator::at(top, &navigator.place(shown)).unwrap_or_else(|nearest| nearest)
            }
            None => Box::pin(self.take_up(visitor, top)).await?,
        };
        // One that `take_up` has just ended is for a newer system than this.
        if let Some(repeating) = visitor.repeating.take_if(|_| !follower.is_behind()) {
            visitor.place = navigator.place(top);
            Box::pin(self.repeat(visitor, top, *repeating)).await?;
        }
        loop {
            let mut typed = overtaken.take().filter(|it| it.line.is_some()).unwrap_or_else(|| {
                Box::new(Overtaken { shown: top.clone(), navigator: navigator.clone(), line: None })
            });
            if typed.line.is_none() && !follower.is_behind() {
                visitor.place = navigator.place(top);
                visitor.checkpoint(top);
                typed.line = Some(Box::pin(show(visitor.console, &navigator, top)).await?);
                visitor.console.end_checkpoint();
            }
            let Some(line) = typed.line.as_deref().filter(|_| !follower.is_behind()) else {
                return Ok(Some(typed));
            };
            navigator.clone_from(&typed.navigator);
            let chosen = match Arc::ptr_eq(&typed.shown, top) {
                true => navigator.select(top, line),
                false => navigator.select_across((&typed.shown, top), line),
            };
            visitor.place = navigator.place(top);
            let parted = match chosen {
                Ok(Chosen::Nothing) => continue,
                Ok(Chosen::Exit) => {
                    visitor.console.channel().clear_screen();
                    return Ok(None);
                }
                Ok(Chosen::Terminal) => {
                    let name = visitor.console.link().definition().name().to_owned();
                    Err(acms::YOUR_TERMINAL.with(name))
                }
                Ok(Chosen::Topic(topic)) => match self.around.application.help() {
                    none if none.is_empty() => Err(acms::NOHELP.into()),
                    topics => {
                        Box::pin(help::browse(visitor.console, topics, topic)).await?;
                        Ok((Pause::None, None))
                    }
                },
                Ok(Chosen::Select { .. }) if !self.allows_select => Err(acms::NOSELECT.into()),
                Ok(Chosen::Select { application, task, text }) => {
                    Box::pin(self.select(visitor, (application, task), afresh(text))).await?
                }
                Ok(Chosen::Entry { entry, text }) => self.enter(visitor, entry, text).await?,
                Err(why) => Err(why),
            };
            // The application may have drained between the selection and its start.
            if parted.as_ref().is_err_and(|why| why.is(acms::APPL_NOT_STARTED))
                && follower.is_behind()
            {
                return Ok(Some(typed));
            }
            Box::pin(conclude(visitor, top, parted)).await?;
        }
    }

    async fn repeat(
        &self,
        visitor: &mut Visitor<'_>,
        top: &Menu,
        (application, task, repetition): (String, String, Repetition),
    ) -> Result<(), End> {
        let parted =
            self.select(visitor, (&application, &task), Start::Repeated(repetition)).await?;
        if parted.is_err() {
            come_back(visitor.console, Pause::None).await?;
        }
        conclude(visitor, top, parted).await
    }

    /// The inner error is why nothing was run.
    async fn enter(
        &self,
        visitor: &mut Visitor<'_>,
        entry: &Entry,
        text: &str,
    ) -> Result<Result<Parted, Message>, End> {
        if matches!(entry.target, Target::Host(_) | Target::Program(_)) {
            Box::pin(visitor.go_outside(&entry.name)).await?;
        }
        let parted = match &entry.target {
            Target::Task { application, task } => {
                let only = self.applications.first().filter(|_| self.applications.len() == 1);
                let application = application.as_ref().or(only.map(|it| &it.definition.name));
                let names = (application.map_or("", String::as_str), task.as_str());
                Box::pin(self.select(visitor, names, afresh(text))).await?
            }
            Target::Host(name) => Box::pin(visit(visitor, name)).await?,
            Target::Program(name) => Box::pin(self.run_program(visitor, name)).await?,
            Target::Menu(_) => Ok((Pause::None, None)),
        };
        Ok(parted.map(|(pause, news)| (entry.pause.unwrap_or(pause), news)))
    }

    pub(super) async fn select(
        &self,
        visitor: &mut Visitor<'_>,
        names: (&str, &str),
        start: Start<'_>,
    ) -> Result<Result<Parted, Message>, End> {
        let outcome = match self.run_task(visitor, names, start).await? {
            Ok(outcome) => outcome,
            Err(why) => return Ok(Err(why)),
        };
        if let Some(repetition) = outcome.repetition {
            visitor.repeating = Some(Box::new((names.0.into(), names.1.into(), repetition)));
            return Ok(Ok((Pause::None, None)));
        }
        // Whoever cancelled it wants the menu at once, or may not be there to press Return.
        let cancels = [acms::CALL_CANCELED, acms::OPR_CANCELED];
        if let Some(cancel) = cancels.into_iter().find(|it| it.condition() == outcome.status) {
            come_back(visitor.console, Pause::None).await?;
            return Ok(Err(cancel.into()));
        }
        let entry = self.application(names.0).map(|it| it.definition.task(outcome.task));
        let pause = entry.map_or(Pause::None, |entry| entry.attributes.pause);
        Ok(Ok((pause, Some(outcome.text).filter(|text| !text.is_empty()))))
    }

    async fn run_program(
        &self,
        Visitor { console, listing, site, .. }: &mut Visitor<'_>,
        name: &str,
    ) -> Result<Result<Parted, Message>, End> {
        let Some(program) = self.programs.get(&name.to_uppercase()) else {
            return Ok(Err(acms::NOSUCH_PROGRAM.with(name)));
        };
        console.channel().clear_screen();
        let messages = console.messages().clone();
        let ended = program.run(console, listing.clone(), site).await;
        console.abandon_call();
        console.channel().set_messages(messages);
        match ended {
            Ok(()) | Err(End::Left) => Ok(Ok((Pause::None, None))),
            Err(End::Failed(why)) => Ok(Ok((Pause::None, Some(console.messages().sentence(&why))))),
            Err(end) => Err(end),
        }
    }
}

fn afresh(text: &str) -> Start<'_> {
    Start::Selected { text, arguments: Vec::new() }
}

/// All that comes between a selection's end and the menu.
pub(super) async fn conclude(
    visitor: &mut Visitor<'_>,
    top: &Menu,
    parted: Result<Parted, Message>,
) -> Result<(), End> {
    if visitor.repeating.is_some() {
        return Ok(());
    }
    visitor.checkpoint(top);
    let console = &mut *visitor.console;
    let news = match parted {
        Ok((pause, news)) => news.or(come_back(console, pause).await?),
        Err(why) => Some(console.messages().sentence(&why)),
    };
    if let Some(screen) = console.take_abandoned() {
        return saving::explain(console, session::LETGO.into(), Some(screen)).await;
    }
    news.inspect(|news| console.channel().write_fitted(&capitalized(news)));
    Ok(())
}

async fn visit(
    Visitor { console, listing, site, .. }: &mut Visitor<'_>,
    host: &str,
) -> Result<Result<Parted, Message>, End> {
    let parting = site.hosts.visit(console, listing, host).await?;
    console.uncover();
    Ok(match parting {
        Parting::Left => Ok((Pause::None, None)),
        Parting::Ended(_) => Err(bridge::ENDED.with(host)),
        Parting::Refused(why) | Parting::Unreachable(why) => Err(why),
    })
}

/// Gives what is typed. If a site's own request fails, the standard menu says why.
async fn show(console: &mut Console, navigator: &Navigator, top: &Menu) -> Result<String, End> {
    let mut standard = false;
    loop {
        let Page { request, records } = navigator.page(top, console.messages(), standard);
        match console.request(&request, records, Wait::Always).await? {
            Ok(completion) => return Ok(Page::selection(&request, &completion.records)),
            Err(failure) if standard => return Err(failure.into()),
            Err(failure) => {
                let why = console.messages().sentence(&failure.message());
                console.channel().clear_screen();
                console.channel().write_fitted(&capitalized(&why));
                standard = true;
            }
        }
    }
}

/// Pauses, and clears the screen. With no pause to read it in, the message line is given back.
async fn come_back(console: &mut Console, pause: Pause) -> Result<Option<String>, End> {
    let left = console.channel().message().to_owned();
    let confirmed = std::mem::replace(&mut console.confirms_leaving, false);
    let paused = match (exchange::catch_up(console).await, pause) {
        (Ok(()), Pause::Wait) => wait(console, &left).await,
        (Ok(()), Pause::Delay) => console.during(tokio::time::sleep(DELAY)).await,
        (caught_up, _) => caught_up,
    };
    console.confirms_leaving = confirmed;
    console.abandon_call();
    console.forget_lines();
    console.channel().clear_screen();
    match paused {
        Ok(()) | Err(End::Left) => {
            Ok(Some(left).filter(|it| pause == Pause::None && !it.is_empty()))
        }
        Err(end) => Err(end),
    }
}

/// The prompt takes the message line, so it starts with the task's last words.
async fn wait(console: &mut Console, left: &str) -> Result<(), End> {
    let is_stream = console.is_scrolling();
    let left = if is_stream || left.is_empty() { String::new() } else { format!("{left}  ") };
    let [long, short] = [acms::MENU, acms::MENU_BRIEFLY].map(|it| console.channel().words(it));
    let words = if text::width(&left) + text::width(&long) < COLUMNS - 1 { long } else { short };
    let prompt = format!("{left}{words} ");
    exchange::read(console, text::cut(&prompt, COLUMNS - 1).into(), is_stream).await.map(drop)
}
