//! One user's time at the command line: the interpreter, joined to a console and to programs.

use std::pin::pin;
use std::sync::atomic::Ordering;

use goldkey_engine::command::{Origin, Parse};
use goldkey_engine::dcl::{Context, Interpreter, Next, Subprocess, TextToEdit};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::cli;
use jiff::ZonedDateTime;
use tokio::task::spawn_blocking;

use super::{CommandLine, Mapped, Reach, form_editor, tools};
use crate::edition::{Edition, Follower};
use crate::program::{Ended, Image};
use crate::registry::Listing;
use crate::session::{Console, End, Outcome, Work};
use crate::site::Site;

impl CommandLine {
    /// Until the user leaves, or until `only` is done. Says whether every command succeeded.
    pub async fn run(
        &self,
        console: &mut Console,
        listing: Listing,
        site: &Site,
        only: Option<String>,
    ) -> Result<bool, End> {
        let (interpreter, _) = self.visit(console, &listing, site, only, &[]).await?;
        Ok(!interpreter.has_failed())
    }

    /// A served user's whole session. Each command that is typed has the newest verbs.
    pub async fn serve(
        console: &mut Console,
        listing: Listing,
        follower: &mut Follower<'_>,
    ) -> Result<(), End> {
        let mut interpreter = match &follower.edition().work {
            Work::CommandLine(line) => Box::new(line.interpreter(console, &listing)),
            _ => return Ok(()),
        };
        let mut next = interpreter.wanted();
        while let Next::Command(question) = next {
            console.ask(question);
            let typed = answer(console).await?;
            let has_moved = follower.catch_up(console);
            let Edition { site, work: Work::CommandLine(line) } = &*follower.edition() else {
                break;
            };
            if has_moved {
                line.renew(&mut interpreter, console);
            }
            let begun = match typed {
                Some(typed) => {
                    step(console, interpreter, move |it| it.enter(typed.as_deref())).await?
                }
                None => interrupted(console, interpreter),
            };
            (interpreter, next, _) =
                line.carry_on(console, &listing, site, begun, true, &[]).await?;
        }
        console.catch_up().await.map(drop)
    }

    /// What the user has set stays as it is, and so do the files that the user can reach.
    fn renew(&self, interpreter: &mut Interpreter, console: &Console) {
        let context = &mut interpreter.context;
        context.replace_system_verbs(&self.verbs);
        context.messages = context.messages.with_site_of(console.messages());
        context.help = self.help.clone();
    }

    /// A task's DCL COMMAND step. The error is its last complaint, if it made one.
    pub async fn run_step(
        &self,
        console: &mut Console,
        listing: &Listing,
        site: &Site,
        command: String,
        variables: &[(String, String)],
    ) -> Result<Result<(), Option<String>>, End> {
        match self.visit(console, listing, site, Some(command), variables).await? {
            (interpreter, _) if interpreter.was_interrupted() => Err(End::Left),
            (interpreter, complaint) if interpreter.has_failed() => Ok(Err(complaint)),
            _ => Ok(Ok(())),
        }
    }

    /// A task's IMAGE step. `None` if the site has no program of this name.
    pub async fn run_image(
        &self,
        console: &mut Console,
        listing: &Listing,
        site: &Site,
        name: &str,
        variables: &[(String, String)],
    ) -> Result<Option<Ended>, End> {
        let Some(&Mapped { ref program, is_script }) = self.programs.get(name) else {
            return Ok(None);
        };
        let interpreter = &mut Box::new(self.interpreter(console, listing));
        let home = match &self.reach {
            Reach::Own(..) => None,
            Reach::Captive(captivity) => captivity.home(listing),
        };
        let image =
            Image { parse: None, variables, home, shows_errors: false, is_script, interpreter };
        let ended = program.run_command(console, listing, site, image).await;
        console.forget_program();
        let ended = ended?;
        if console.catch_up().await? { Ok(Some(ended)) } else { Err(End::Left) }
    }

    pub fn has_verb(&self, name: &str) -> bool {
        self.verbs.origin(&name.to_uppercase()).is_some()
    }

    pub fn has_image(&self, name: &str) -> bool {
        self.programs.contains_key(&name.to_uppercase())
    }

    /// Also gives the last complaint.
    async fn visit(
        &self,
        console: &mut Console,
        listing: &Listing,
        site: &Site,
        only: Option<String>,
        variables: &[(String, String)],
    ) -> Result<(Box<Interpreter>, Option<String>), End> {
        let mut interpreter = Box::new(self.interpreter(console, listing));
        let is_single = only.is_some();
        let mut next = interpreter.wanted();
        if let Some(line) = only {
            (interpreter, next) =
                step(console, interpreter, move |it| it.enter(Some(&line))).await?;
        }
        let begun = (interpreter, next);
        let (interpreter, _, complaint) =
            self.carry_on(console, listing, site, begun, is_single, variables).await?;
        console.catch_up().await?;
        Ok((interpreter, complaint))
    }

    /// Until the user leaves, or until the command in hand is done if it `is_single`.
    async fn carry_on(
        &self,
        console: &mut Console,
        listing: &Listing,
        site: &Site,
        (mut interpreter, mut next): (Box<Interpreter>, Next),
        is_single: bool,
        variables: &[(String, String)],
    ) -> Result<(Box<Interpreter>, Next, Option<String>), End> {
        let mut complaint = None;
        loop {
            let (lines, paged) = interpreter.context.take_lines();
            lines.iter().for_each(|line| console.write_line(line, paged));
            complaint =
                lines.into_iter().rfind(|it| it.is_complaint).map(|it| it.text).or(complaint);
            (interpreter, next) = match next {
                Next::Command(_) if is_single => return Ok((interpreter, next, complaint)),
                Next::Leave => return Ok((interpreter, next, complaint)),
                Next::Command(question) | Next::Answer(question) => {
                    console.ask(question);
                    match answer(console).await? {
                        Some(line) => {
                            step(console, interpreter, move |it| it.enter(line.as_deref())).await?
                        }
                        None => interrupted(console, interpreter),
                    }
                }
                // Output goes first, so that a file cannot pile it up, and stops at a full page.
                _ if !console.catch_up().await? => interrupted(console, interpreter),
                Next::Proceed => step(console, interpreter, Interpreter::proceed).await?,
                Next::EditForm(session) => {
                    let editing = form_editor::run(console, site, session, interpreter);
                    let (mut interpreter, last) = Box::pin(editing).await?;
                    let next = interpreter.take(last);
                    (interpreter, next)
                }
                Next::EditText(text) => {
                    let saved = Box::pin(self.edit(console, site, text)).await?;
                    step(console, interpreter, move |it| it.edited(saved)).await?
                }
                Next::Spawn(subprocess) => {
                    let failure = Box::pin(self.spawn(console, site, subprocess)).await?;
                    step(console, interpreter, move |it| it.enter(failure.as_deref())).await?
                }
                Next::Run(parse) => {
                    let next = Box::pin(self.run_program(
                        console,
                        &mut interpreter,
                        listing,
                        site,
                        *parse,
                        variables,
                    ))
                    .await?;
                    (interpreter, next)
                }
            };
        }
    }

    async fn edit(
        &self,
        console: &mut Console,
        site: &Site,
        text: TextToEdit,
    ) -> Result<Result<Option<String>, String>, End> {
        if let Reach::Captive(_) = self.reach {
            return Ok(Err("this site gives you no text editor".into()));
        }
        self.is_editing.store(true, Ordering::Relaxed);
        let saved = console.lend_own_terminal(site, tools::edit(text)).await;
        self.is_editing.store(false, Ordering::Relaxed);
        Ok(saved?.map_err(|why| why.to_string()))
    }

    /// Gives why it failed, if it did.
    async fn spawn(
        &self,
        console: &mut Console,
        site: &Site,
        subprocess: Subprocess,
    ) -> Result<Option<String>, End> {
        if let Reach::Captive(_) = self.reach {
            return Ok(Some("this site gives you no shell".into()));
        }
        let running = tools::spawn(subprocess, !console.is_plain());
        let ended = console.lend_own_terminal(site, running).await?;
        Ok(ended.err().map(|why| why.to_string()))
    }

    fn interpreter(&self, console: &Console, listing: &Listing) -> Interpreter {
        let files = match &self.reach {
            Reach::Own(files, _) => files.clone(),
            Reach::Captive(captivity) => captivity.files(listing),
        };
        let user = listing.user.as_deref().unwrap_or_default();
        let mut context = Context::new(user, ZonedDateTime::now(), files);
        if let Reach::Own(_, top) = &self.reach {
            context.dictionary.clone_from(top);
            context.printer = Some(tools::print);
        }
        context.interactive = console.is_interactive();
        (context.messages, context.help) = (console.messages().clone(), self.help.clone());
        let mut interpreter = Interpreter::new(context, &self.verbs);
        if let Some(prompt) = &self.prompt {
            interpreter.prompt.clone_from(prompt);
        }
        interpreter
    }

    async fn run_program(
        &self,
        console: &mut Console,
        interpreter: &mut Interpreter,
        listing: &Listing,
        site: &Site,
        parse: Parse,
        variables: &[(String, String)],
    ) -> Result<Next, End> {
        let (may_run, home) = match &self.reach {
            Reach::Own(..) => (true, std::env::current_dir().ok()),
            Reach::Captive(captivity) => {
                (parse.origin != Origin::User || captivity.own_verbs_run, captivity.home(listing))
            }
        };
        let &Mapped { ref program, is_script } = match self.program(&parse) {
            Err(name) => return Ok(interpreter.finish(Err(cli::IMAGEFNF.with(name)), Some(&parse))),
            Ok(_) if !may_run => {
                return Ok(interpreter.finish(Err(cli::NOTALLOWED.into()), Some(&parse)));
            }
            Ok(mapped) => mapped,
        };
        let verb = parse.command.verb.clone();
        // Not its values, which may be secrets.
        tracing::info!(?verb, "running a command's program");
        console.channel().set_messages(interpreter.context.messages.clone());
        let shows_errors = matches!(self.reach, Reach::Own(..)) && !console.is_plain();
        let image =
            Image { parse: Some(parse), variables, home, shows_errors, is_script, interpreter };
        let ended = program.run_command(console, listing, site, image).await;
        console.forget_program();
        let outcome: Result<(), Message> = match ended {
            Ok(Ended::Well) => Ok(()),
            Ok(Ended::NotStarted) => Err(cli::NOSTART.with(verb)),
            Ok(Ended::Badly(how)) => Err(cli::FAILED.with(verb).with(how)),
            Err(End::Left) => return Ok(interpreter.interrupt()),
            Err(end) => return Err(end),
        };
        Ok(interpreter.finish(outcome, None))
    }
}

fn interrupted(console: &Console, mut interpreter: Box<Interpreter>) -> (Box<Interpreter>, Next) {
    let next = if console.was_cancelled() { interpreter.cancel() } else { interpreter.interrupt() };
    (interpreter, next)
}

/// `None` is an interrupt, and `Some(None)` is Ctrl-Z.
async fn answer(console: &mut Console) -> Result<Option<Option<String>>, End> {
    loop {
        match console.next().await? {
            Outcome::Prompted(line) => return Ok(Some(line)),
            Outcome::Interrupted => return Ok(None),
            _ => {}
        }
    }
}

/// A verb may wait for the disk, so it runs on a thread while the terminal is served. It cannot be
/// stopped half way: an interrupt takes effect when it is done.
async fn step(
    console: &mut Console,
    mut interpreter: Box<Interpreter>,
    work: impl FnOnce(&mut Interpreter) -> Next + Send + 'static,
) -> Result<(Box<Interpreter>, Next), End> {
    interpreter.context.now = ZonedDateTime::now();
    interpreter.context.columns = console.columns();
    let mut working = pin!(spawn_blocking(move || (work(&mut interpreter), interpreter)));
    let mut is_interrupted = false;
    let (next, mut interpreter) = loop {
        tokio::select! {
            biased;
            outcome = console.next() => is_interrupted |= matches!(outcome?, Outcome::Interrupted),
            done = &mut working => match done {
                Ok(done) => break done,
                Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
                Err(_) => return Err(End::Stopped),
            },
        }
    };
    if is_interrupted {
        interpreter.context.take_lines();
        return Ok(interrupted(console, interpreter));
    }
    Ok((interpreter, next))
}
