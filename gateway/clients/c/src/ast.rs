//! Event flags and ASTs. A call's results are stored, and its routine is run, only on a thread of
//! the program's own that is waiting here: GnuCOBOL and most old C could not survive anything else.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use goldkey_calls::{Error, Status};

use crate::argument::{Argument, Arguments};
use crate::routine::{self, Routine};
use crate::{Outcome, lock};

routines! {
    SYS_24SETEF => |arguments| change_flag(arguments, true),
    SYS_24CLREF => |arguments| change_flag(arguments, false),
    SYS_24READEF => read_flags,
    SYS_24WAITFR => wait_for_flag,
    SYS_24WFLOR => wait_for_any,
    SYS_24HIBER => |_| wait(|state| std::mem::take(&mut state.is_woken)),
    SYS_24WAKE => |_| change(|state| state.is_woken = true),
    LIB_24GET_EF => get_flag,
    LIB_24FREE_EF => free_flag,
}

const FLAGS: u32 = 64;
const CLUSTER: u32 = 32;
const WASCLR: Status = Status(1);
const WASSET: Status = Status(9);
/// SS$_NORMAL.
pub const DONE: Status = Status(1);

struct State {
    flags: u64,
    /// Those that LIB$GET_EF has given out.
    taken: u64,
    is_woken: bool,
    due: VecDeque<Box<dyn FnOnce() + Send>>,
    is_delivering: bool,
}

static STATE: Mutex<State> = Mutex::new(State {
    flags: 0,
    taken: 0,
    is_woken: false,
    due: VecDeque::new(),
    is_delivering: false,
});
static CHANGED: Condvar = Condvar::new();

thread_local!(static AT_AST_LEVEL: Cell<bool> = const { Cell::new(false) });

pub fn may_wait() -> Result<(), Error> {
    match AT_AST_LEVEL.get() {
        true => Err(Error::new(Status::SYNASTLVL, "a completion routine cannot wait for a call")),
        false => Ok(()),
    }
}

fn change(how: impl FnOnce(&mut State)) -> Outcome {
    how(&mut lock(&STATE));
    CHANGED.notify_all();
    Ok(DONE)
}

pub fn queue(work: impl FnOnce() + Send + 'static) {
    let _ = change(|state| state.due.push_back(Box::new(work)));
}

/// Delivers whatever is due, until `holds` does.
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    deliver_until(|_| holds());
}

fn deliver_until(mut holds: impl FnMut(&mut State) -> bool) {
    let mut state = lock(&STATE);
    loop {
        if !state.is_delivering
            && let Some(work) = state.due.pop_front()
        {
            state.is_delivering = true;
            drop(state);
            AT_AST_LEVEL.set(true);
            work();
            AT_AST_LEVEL.set(false);
            state = lock(&STATE);
            state.is_delivering = false;
            CHANGED.notify_all();
        } else if holds(&mut state) {
            return;
        } else {
            state = CHANGED.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

fn wait(holds: impl FnMut(&mut State) -> bool) -> Outcome {
    may_wait()?;
    deliver_until(holds);
    Ok(DONE)
}

#[derive(Clone, Copy)]
struct Flag(u32);

impl Flag {
    fn new(number: u32) -> Result<Flag, Error> {
        match number {
            ..FLAGS => Ok(Flag(number)),
            _ => Err(Error::new(Status::ILLEFC, format!("there is no event flag {number}"))),
        }
    }

    fn is_set(self, state: &State) -> bool {
        state.flags >> self.0 & 1 == 1
    }

    fn cluster(self, state: &State) -> u32 {
        (state.flags >> (self.0 / CLUSTER * CLUSTER)) as u32
    }

    /// Says whether it was set.
    fn put(self, set: bool) -> bool {
        let mut was_set = false;
        let _ = change(|state| {
            was_set = self.is_set(state);
            state.flags = state.flags & !(1 << self.0) | u64::from(set) << self.0;
        });
        was_set
    }
}

fn change_flag(arguments: &Arguments, set: bool) -> Outcome {
    let [number] = arguments.all()?;
    Ok(if Flag::new(number.value()?)?.put(set) { WASSET } else { WASCLR })
}

fn read_flags(arguments: &Arguments) -> Outcome {
    let [number, cluster] = arguments.all()?;
    let (flag, cluster) = (Flag::new(number.value()?)?, cluster.given().map(Argument::result));
    wait_until(|| true);
    let state = lock(&STATE);
    cluster.transpose()?.inspect(|cluster| cluster.write(flag.cluster(&state)));
    Ok(if flag.is_set(&state) { WASSET } else { WASCLR })
}

fn wait_for_flag(arguments: &Arguments) -> Outcome {
    let [number] = arguments.all()?;
    let flag = Flag::new(number.value()?)?;
    wait(|state| flag.is_set(state))
}

fn wait_for_any(arguments: &Arguments) -> Outcome {
    let [number, mask] = arguments.all()?;
    let (flag, mask) = (Flag::new(number.value()?)?, mask.value()?);
    wait(|state| flag.cluster(state) & mask != 0)
}

fn get_flag(arguments: &Arguments) -> Outcome {
    let [number] = arguments.all()?;
    let (number, mut state) = (number.result()?, lock(&STATE));
    let free = (CLUSTER..FLAGS).rev().find(|flag| state.taken >> flag & 1 == 0);
    let free = free.ok_or_else(|| Error::new(Status::ILLEFC, "every event flag is in use"))?;
    state.taken |= 1 << free;
    number.write(free);
    Ok(DONE)
}

fn free_flag(arguments: &Arguments) -> Outcome {
    let [number] = arguments.all()?;
    let Flag(number) = Flag::new(number.longword()?)?;
    change(|state| state.taken &= !(1 << number))
}

/// An event flag, a routine, or both.
#[derive(Clone)]
pub struct Notice {
    flag: Option<Flag>,
    routine: Option<Routine>,
    parameter: usize,
}

impl Notice {
    pub fn new([flag, routine, parameter]: [Argument; 3]) -> Result<Notice, Error> {
        let notice = Notice {
            flag: flag.given().map(|flag| Flag::new(flag.longword()?)).transpose()?,
            routine: routine.given().map(routine::of).transpose()?,
            parameter: parameter.opaque(),
        };
        match notice.flag.is_some() || notice.routine.is_some() {
            true => Ok(notice),
            false => Err(Error::new(Status::INVARG, "give an event flag, a routine or both")),
        }
    }

    pub fn clear(&self) {
        self.flag.map(|flag| flag.put(false));
    }

    /// The flag is set before the routine is called (4.6).
    pub fn give(&self, longwords: &mut [u32]) {
        self.flag.map(|flag| flag.put(true));
        let addresses = longwords.iter_mut().map(|it| std::ptr::from_mut(it) as usize);
        let with = Vec::from_iter(std::iter::once(self.parameter).chain(addresses));
        self.routine.as_ref().map(|routine| routine(&with));
    }
}
