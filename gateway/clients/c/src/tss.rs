//! The TSS$ calls. Each pair of a synchronous and an asynchronous call is written once, to start it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock};

use goldkey_calls::tss::{self, Channel, Library};
use goldkey_calls::{Error, Pending, Status};

use crate::argument::{Argument, Arguments};
use crate::ast::{self, Notice};
use crate::descriptor::Answer;
use crate::record::{self, Record};
use crate::{Outcome, lock, message, status_of};

routines! {
    TSS_24CANCEL => |it| noted(cancel(it)),
    TSS_24CLOSE => |it| waiting(close, it),
    TSS_24CLOSE_A => |it| starting(close, it),
    TSS_24CLOSE_RLB => |it| at_once(|| close_library(it)),
    TSS_24COPY_SCREEN => |it| waiting(copy_screen, it),
    TSS_24COPY_SCREEN_A => |it| starting(copy_screen, it),
    TSS_24DECL_AFK => |it| waiting(declare_key, it),
    TSS_24DECL_AFK_A => |it| starting(declare_key, it),
    TSS_24OPEN => |it| waiting(open, it),
    TSS_24OPEN_A => |it| starting(open, it),
    TSS_24OPEN_RLB => |it| at_once(|| open_library(it)),
    TSS_24READ_MSG_LINE => |it| waiting(read_message, it),
    TSS_24READ_MSG_LINE_A => |it| starting(read_message, it),
    TSS_24REQUEST => |it| waiting(request, it),
    TSS_24REQUEST_A => |it| starting(request, it),
    TSS_24SIGNAL => signal,
    TSS_24TRACE_OFF => |it| at_once(|| it.all::<0>().and_then(|_| tss::trace_off())),
    TSS_24TRACE_ON => |it| at_once(|| it.all::<0>().and_then(|_| tss::trace_on())),
    TSS_24UNDECL_AFK => |it| waiting(undeclare_key, it),
    TSS_24UNDECL_AFK_A => |it| starting(undeclare_key, it),
    TSS_24WRITE_BRKTHRU => |it| waiting(broadcast, it),
    TSS_24WRITE_BRKTHRU_A => |it| starting(broadcast, it),
    TSS_24WRITE_MSG_LINE => |it| waiting(write_message, it),
    TSS_24WRITE_MSG_LINE_A => |it| starting(write_message, it),
}

struct Open {
    /// Channels and libraries are numbered together, so that one given for the other is refused.
    last_number: u32,
    channels: BTreeMap<u32, Line>,
    libraries: BTreeMap<u32, Library>,
}

/// For the program, a call goes on until its end has been delivered.
struct Line {
    channel: Channel,
    is_asking: bool,
    is_cancelled: bool,
}

static OPEN: Mutex<Open> =
    Mutex::new(Open { last_number: 0, channels: BTreeMap::new(), libraries: BTreeMap::new() });

/// The process that opened them.
static OPENER: OnceLock<u32> = OnceLock::new();

thread_local!(static LATEST: RefCell<Outcome> = const { RefCell::new(Ok(Status::NORMAL)) });

/// What is to be done with a call's outcome.
struct Ending(Box<dyn FnOnce(Outcome) + Send>);
type Start = fn(&Arguments, Ending) -> Result<(), Error>;

impl Ending {
    /// `store` hands the results to the program, at AST level.
    fn after<T: Send + 'static>(
        self,
        pending: Pending<T>,
        store: impl FnOnce(Result<T, Error>) -> Outcome + Send + 'static,
    ) -> Result<(), Error> {
        pending.then(|result| ast::queue(move || self.0(store(result))));
        Ok(())
    }

    fn plainly(self, pending: Pending<()>) -> Result<(), Error> {
        self.after(pending, |result| result.map(|()| Status::NORMAL))
    }

    /// For a call that waits for the operator.
    fn asking<T: Send + 'static>(
        self,
        number: u32,
        pending: Pending<T>,
        store: impl FnOnce(T) -> Status + Send + 'static,
    ) -> Result<(), Error> {
        with_line(number, |line| line.is_asking = true)?;
        self.after(pending, move |result| {
            let _ = with_line(number, |line| (line.is_asking, line.is_cancelled) = (false, false));
            result.map(store)
        })
    }
}

fn noted(outcome: Outcome) -> Outcome {
    LATEST.set(outcome.clone());
    outcome
}

fn at_once(call: impl FnOnce() -> Outcome) -> Outcome {
    noted(ast::may_wait().and_then(|()| call()))
}

fn waiting(start: Start, arguments: &Arguments) -> Outcome {
    at_once(|| {
        let ended = Arc::new(OnceLock::new());
        let ending = ended.clone();
        start(arguments, Ending(Box::new(move |outcome| _ = ending.set(outcome))))?;
        ast::wait_until(|| ended.get().is_some());
        ended.wait().clone()
    })
}

/// An asynchronous call has four more arguments than its twin, after the channel.
fn starting(start: Start, arguments: &Arguments) -> Outcome {
    let mut arguments = arguments.clone();
    let [block, flag, routine, parameter] = arguments.remove(1);
    noted(Notice::new([flag, routine, parameter]).and_then(|notice| {
        let block = block.given().map(Argument::result).transpose()?;
        block.inspect(|block| block.write(0));
        notice.clear();
        let ending = move |outcome| {
            block.inspect(|block| block.write(status_of(&outcome).0));
            LATEST.set(outcome);
            notice.give(&mut []);
        };
        start(&arguments, Ending(Box::new(ending))).map(|()| Status::NORMAL)
    }))
}

fn with_line<T>(number: u32, work: impl FnOnce(&mut Line) -> T) -> Result<T, Error> {
    let line = lock(&OPEN).channels.get_mut(&number).map(work);
    line.ok_or_else(|| Error::new(Status::INVCHN, format!("there is no channel {number}")))
}

#[derive(PartialEq)]
enum Needs {
    Nothing,
    NoCancel,
    Idle,
}

fn channel(argument: Argument, needs: Needs) -> Result<(u32, Channel), Error> {
    let number = argument.longword()?;
    with_line(number, |line| {
        if line.is_cancelled && needs != Needs::Nothing {
            Err(Error::new(Status::CANINPROG, "a cancelled call has not yet ended"))
        } else if line.is_asking && needs == Needs::Idle {
            Err(Error::new(Status::IOINPROG, "another call is in progress on this terminal"))
        } else {
            Ok((number, line.channel.clone()))
        }
    })?
}

fn library(argument: Argument) -> Result<(u32, Library), Error> {
    let number = argument.longword()?;
    let library = lock(&OPEN).libraries.get(&number).map(|library| (number, library.clone()));
    library.ok_or_else(|| Error::new(Status::INVRLBID, format!("there is no library {number}")))
}

fn key(argument: Argument) -> Result<u8, Error> {
    Ok(argument.longword()?.try_into().unwrap_or(u8::MAX))
}

fn open(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, device] = arguments.all()?;
    let (number, device) = (number.result()?, device.optional_text()?);
    // SAFETY: it takes any function.
    OPENER.get_or_init(|| (unsafe { libc::atexit(run_down) }, std::process::id()).1);
    ending.after(Channel::open_a(device.as_deref())?, move |channel| {
        let line = Line { channel: channel?, is_asking: false, is_cancelled: false };
        let open = &mut *lock(&OPEN);
        open.last_number += 1;
        open.channels.insert(open.last_number, line);
        number.write(open.last_number);
        Ok(Status::NORMAL)
    })
}

/// The terminal is given back before the shell takes it. A forked child has no threads of ours to
/// wait for, and the channels are not its own.
extern "C" fn run_down() {
    if OPENER.get() == Some(&std::process::id()) {
        let channels = std::mem::take(&mut lock(&OPEN).channels);
        for Line { channel, .. } in channels.into_values() {
            let _ = channel.cancel().and_then(|_| channel.close_a(false)).and_then(Pending::wait);
        }
    }
}

fn close(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, clear] = arguments.all()?;
    let (number, channel) = channel(number, Needs::Idle)?;
    let pending = channel.close_a(clear.flag()?)?;
    lock(&OPEN).channels.remove(&number);
    ending.plainly(pending)
}

fn open_library(arguments: &Arguments) -> Outcome {
    let [spec, number] = arguments.all()?;
    let (number, library) = (number.result()?, Library::open(&spec.text()?)?);
    let open = &mut *lock(&OPEN);
    open.last_number += 1;
    open.libraries.insert(open.last_number, library);
    number.write(open.last_number);
    Ok(Status::NORMAL)
}

fn close_library(arguments: &Arguments) -> Outcome {
    let [number] = arguments.all()?;
    let (number, library) = library(number)?;
    library.close()?;
    lock(&OPEN).libraries.remove(&number);
    Ok(Status::NORMAL)
}

fn request(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let (number, channel) = channel(arguments.get(0), Needs::Idle)?;
    let ((_, library), name) = (library(arguments.get(1))?, arguments.get(2).text()?);
    let (name, given) = (name.trim_matches([' ', '\0']), arguments.rest(3));
    // The gateway refuses a name that the library lacks, and suggests another.
    let wanted = library.records(name);
    if let Some(wanted) = wanted.as_ref().filter(|wanted| wanted.len() != given.len()) {
        let (names, count) = (Vec::from_iter(wanted.iter().map(|it| it.0)).join(", "), given.len());
        let why = format!("request {name} takes the records ({names}), but was given {count}");
        return Err(Error::new(Status::INVARG, why));
    }
    let records = wanted.into_iter().flatten().zip(given);
    let records = records.map(|((name, size), given)| Record::new(*given, name, size));
    let records = records.collect::<Result<Vec<_>, _>>()?;
    let before = Vec::from_iter(records.iter().map(Record::to_hex));
    let format = record::format(arguments);
    let pending = channel.request_with_format_a(&library, name, before.clone(), &format)?;
    ending.asking(number, pending, move |(status, after)| {
        for ((record, before), after) in records.iter().zip(&before).zip(&after) {
            record.store(before, after);
        }
        status
    })
}

fn read_message(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, buffer, prompt, length] = arguments.all()?;
    let ((number, channel), answer) = (channel(number, Needs::Idle)?, Answer::new(buffer, length)?);
    let mut prompt = prompt.optional_text()?.unwrap_or_default();
    // A fixed string's padding would leave no room for the answer.
    prompt.truncate(prompt.len().min(prompt.trim_end_matches(' ').len() + 1));
    ending.asking(number, channel.read_message_a(&prompt)?, move |text| {
        answer.write(&text);
        Status::NORMAL
    })
}

fn write_message(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, text] = arguments.all()?;
    ending.plainly(channel(number, Needs::NoCancel)?.1.write_message_a(&text.text()?)?)
}

fn broadcast(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, text, bell] = arguments.all()?;
    ending.plainly(channel(number, Needs::Nothing)?.1.broadcast_a(&text.text()?, bell.flag()?)?)
}

fn copy_screen(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, file, append] = arguments.all()?;
    let ((_, channel), file) = (channel(number, Needs::Idle)?, file.optional_text()?);
    ending.after(channel.copy_screen_a(file.as_deref(), append.flag()?)?, |status| status)
}

fn declare_key(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, code, flag, routine, parameter] = arguments.all()?;
    let (number, channel) = channel(number, Needs::Nothing)?;
    let notice = Notice::new([flag, routine, parameter])?;
    ending.plainly(channel.declare_key_a(key(code)?, move |code| {
        let notice = notice.clone();
        ast::queue(move || notice.give(&mut [number, code.into()]));
    })?)
}

fn undeclare_key(arguments: &Arguments, ending: Ending) -> Result<(), Error> {
    let [number, code] = arguments.all()?;
    ending.plainly(channel(number, Needs::Nothing)?.1.undeclare_key_a(key(code)?)?)
}

fn cancel(arguments: &Arguments) -> Outcome {
    let [number] = arguments.all()?;
    let (number, channel) = channel(number, Needs::NoCancel)?;
    let status = channel.cancel()?;
    with_line(number, |line| line.is_cancelled = line.is_asking && status == Status::NORMAL)?;
    // On VMS its end would be delivered at once, unless this is itself a routine.
    if ast::may_wait().is_ok() {
        ast::wait_until(|| !with_line(number, |line| line.is_cancelled).unwrap_or(false));
    }
    Ok(status)
}

fn signal(arguments: &Arguments) -> Outcome {
    arguments.all::<0>()?;
    ast::may_wait()?;
    let error =
        LATEST.with_borrow(Clone::clone).map_or_else(|it| it, |it| message::describe(it, &[]));
    message::raise(&error, arguments);
    Ok(Status::NORMAL)
}
