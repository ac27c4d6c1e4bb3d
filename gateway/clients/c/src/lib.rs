//! `libgoldkey.so`. As on a VAX, every routine takes one argument list, whatever language called
//! it: `goldkey.h` and `goldkey.f90` build the list, and GnuCOBOL's run-time has it ready.

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};

use goldkey_calls::{Error, Status};

use crate::argument::{Arguments, Raw};

/// Lists a module's routines under the names that GnuCOBOL links to, in which `_24` is `$`.
macro_rules! routines {
    ($($name:ident => $routine:expr,)*) => {
        pub const ROUTINES: &[(&str, $crate::Routine)] = &[$((stringify!($name), $routine)),*];
        $(
            #[unsafe(no_mangle)]
            extern "C" fn $name() -> u32 {
                $crate::run($routine, &$crate::cobol::arguments())
            }
        )*
    };
}

mod argument;
mod ast;
mod cli;
mod cobol;
mod descriptor;
mod formatting;
mod message;
mod record;
mod routine;
mod server;
mod tss;

type Outcome = Result<Status, Error>;
type Routine = fn(&Arguments) -> Outcome;

const MODULES: &[&[(&str, Routine)]] = &[
    ast::ROUTINES,
    cli::ROUTINES,
    formatting::creating::ROUTINES,
    formatting::managing::ROUTINES,
    message::ROUTINES,
    record::ROUTINES,
    server::ROUTINES,
    tss::ROUTINES,
];

/// Calls the routine that has DEC's name `name`.
///
/// # Safety
///
/// `name` is a C string, and `list` has `count` arguments. Each must be what the routine's manual
/// says, and what an asynchronous call writes to must last until that call has ended.
#[unsafe(no_mangle)]
unsafe extern "C" fn goldkey_call(name: *const c_char, count: usize, list: *const Raw) -> u32 {
    // SAFETY: the caller's promise.
    let (name, arguments) = unsafe { (CStr::from_ptr(name), Arguments::from_raw(list, count)) };
    let name = name.to_string_lossy().replace('$', "_24");
    let found = MODULES.iter().copied().flatten().find(|(known, _)| *known == name);
    found.map_or(Status::INVARG.0, |(_, routine)| run(*routine, &arguments))
}

fn run(routine: Routine, arguments: &Arguments) -> u32 {
    let outcome = catch_unwind(AssertUnwindSafe(|| routine(arguments)))
        .unwrap_or_else(|_| Err(Error::new(Status::BUGCHECK, "there is a fault in Goldkey")));
    status_of(&outcome).0
}

fn status_of(outcome: &Outcome) -> Status {
    outcome.as_ref().map_or_else(Error::status, |status| *status)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
