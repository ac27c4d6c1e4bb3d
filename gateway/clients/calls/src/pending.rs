//! A call that has been started, and the thread on which completion routines run.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::{Arc, Condvar, LazyLock, Mutex, PoisonError, mpsc};
use std::task::{Context, Poll, Waker};

use crate::{Error, Status, lock};

type Routine = Box<dyn FnOnce() + Send>;
type Completion<T> = Box<dyn FnOnce(Result<T, Error>) + Send>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Program,
    /// VMS's AST level.
    Routine,
    Reader,
}

thread_local!(static LEVEL: Cell<Level> = const { Cell::new(Level::Program) });

pub fn level() -> Level {
    LEVEL.get()
}

pub fn spawn(level: Level, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let work = move || {
        LEVEL.set(level);
        work();
    };
    std::thread::Builder::new().name("goldkey".into()).spawn(work).map(drop)
}

/// A routine that waited would hold up every other.
pub fn may_wait() -> Result<(), Error> {
    match level() {
        Level::Program => Ok(()),
        _ => Err(Error::new(Status::SYNASTLVL, "a completion routine cannot wait for a call")),
    }
}

/// Routines run one at a time, in order, as ASTs do.
pub fn queue(routine: impl FnOnce() + Send + 'static) {
    static ROUTINES: LazyLock<mpsc::Sender<Routine>> = LazyLock::new(|| {
        let (sender, routines) = mpsc::channel::<Routine>();
        let run = move || routines.iter().for_each(|it| _ = catch_unwind(AssertUnwindSafe(it)));
        spawn(Level::Routine, run).expect("cannot start a thread for completion routines");
        sender
    });
    let _ = ROUTINES.send(Box::new(routine));
}

/// An asynchronous call's event flag and status block in one. Wait for it, `.await` it on any
/// executor, or give it a completion routine. Dropping it does not cancel the call.
pub struct Pending<T>(Arc<(Mutex<Slot<T>>, Condvar)>);

struct Slot<T> {
    result: Option<Result<T, Error>>,
    routine: Option<Completion<T>>,
    waker: Option<Waker>,
}

impl<T: Send + 'static> Pending<T> {
    pub(crate) fn new() -> (Pending<T>, impl FnOnce(Result<T, Error>) + Send) {
        let slot = Slot { result: None, routine: None, waker: None };
        let shared = Arc::new((Mutex::new(slot), Condvar::new()));
        (Pending(shared.clone()), move |result| {
            let mut slot = lock(&shared.0);
            match slot.routine.take() {
                Some(routine) => queue(move || routine(result)),
                None => slot.result = Some(result),
            }
            let waker = slot.waker.take();
            drop(slot);
            shared.1.notify_all();
            waker.into_iter().for_each(Waker::wake);
        })
    }

    pub(crate) fn done(result: Result<T, Error>) -> Pending<T> {
        let (pending, complete) = Pending::new();
        complete(result);
        pending
    }

    /// Whether the call has ended.
    pub fn is_done(&self) -> bool {
        lock(&self.0.0).result.is_some()
    }

    /// Waits for the call to end.
    pub fn wait(self) -> Result<T, Error> {
        let mut slot = lock(&self.0.0);
        loop {
            match slot.result.take() {
                Some(result) => return result,
                None => slot = self.0.1.wait(slot).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }

    /// Runs `routine` when the call ends, on the one thread that runs all such routines. There,
    /// every synchronous call but `cancel` fails with [`Status::SYNASTLVL`].
    pub fn then(self, routine: impl FnOnce(Result<T, Error>) + Send + 'static) {
        let mut slot = lock(&self.0.0);
        match slot.result.take() {
            Some(result) => queue(move || routine(result)),
            None => slot.routine = Some(Box::new(routine)),
        }
    }
}

impl<T> Future for Pending<T> {
    type Output = Result<T, Error>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut slot = lock(&self.0.0);
        slot.waker = Some(cx.waker().clone());
        slot.result.take().map_or(Poll::Pending, Poll::Ready)
    }
}
