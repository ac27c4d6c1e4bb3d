//! A procedure server. As on VMS, a procedure takes its workspaces by reference and returns a
//! condition value.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::sync::{Arc, Mutex};

use goldkey_calls::server::{self, Begin, Call, Failure, Server, Store, Vote};
use goldkey_calls::{Error, Status};

use crate::argument::{Argument, Arguments, Passed};
use crate::ast::DONE;
use crate::{Outcome, cobol, lock, record};

routines! {
    GOLDKEY_24PROCEDURE => add_procedure,
    GOLDKEY_24STORE => set_store,
    GOLDKEY_24SERVE => serve,
}

const MOST_WORKSPACES: usize = 32;
const NAME_BYTES: usize = 64;
const TEXT_BYTES: usize = 256;
const MOST_PREPARED: u32 = 1 << 16;
/// By the value that a prepare routine returns.
const VOTES: [(u32, Vote); 3] = [(1, Vote::Prepared), (3, Vote::ReadOnly), (5, Vote::Unprepared)];
/// RMS$_EOF, from a recover routine that has no more.
const NO_MORE: u32 = Status::EOF.0;

type Routine = Arc<dyn Fn(&[usize]) -> u32 + Send + Sync>;

#[derive(Clone)]
struct Image {
    procedures: BTreeMap<String, Routine>,
    store: Option<Routines>,
    format: String,
}

#[derive(Clone)]
struct Routines {
    begin: Routine,
    commit: Routine,
    abort: Routine,
    /// Prepare and recover.
    second_phase: Option<(Routine, Routine)>,
    /// COBOL pads a string with blanks, and C with zeros.
    padding: u8,
}

static IMAGE: Mutex<Image> =
    Mutex::new(Image { procedures: BTreeMap::new(), store: None, format: String::new() });

fn add_procedure(arguments: &Arguments) -> Outcome {
    let [name, given] = arguments.all()?;
    let routine =
        routine(if arguments.is_cobol { given.given().unwrap_or(name) } else { given }, arguments)?;
    lock(&IMAGE).procedures.insert(name.text()?.trim().to_uppercase(), routine);
    Ok(DONE)
}

fn set_store(arguments: &Arguments) -> Outcome {
    let [begin, commit, abort, prepare, recover] = arguments.all()?;
    let routine = |argument| routine(argument, arguments);
    let second_phase = match (prepare.given(), recover.given()) {
        (None, None) => None,
        _ => Some((routine(prepare)?, routine(recover)?)),
    };
    let (begin, commit, abort) = (routine(begin)?, routine(commit)?, routine(abort)?);
    let padding = if arguments.is_cobol { b' ' } else { 0 };
    lock(&IMAGE).store = Some(Routines { begin, commit, abort, second_phase, padding });
    Ok(DONE)
}

fn serve(arguments: &Arguments) -> Outcome {
    let [] = arguments.all()?;
    let image = Image { format: record::format(arguments), ..lock(&IMAGE).clone() };
    server::serve(|_| Ok(image)).map(|()| DONE)
}

fn routine(argument: Argument, arguments: &Arguments) -> Result<Routine, Error> {
    let unknown = || argument.invalid("must be a routine or, in COBOL, a program's name");
    match argument.passed {
        Passed::Address(at, None | Some(1)) => {
            let at = at as usize;
            // SAFETY: the list's maker has promised a routine. A variable would have a size.
            Ok(Arc::new(move |with| unsafe { call_at(at, with) }))
        }
        _ if arguments.is_cobol => {
            let name = CString::new(argument.text()?.trim()).map_err(|_| unknown())?;
            Ok(Arc::new(cobol::program(&name).ok_or_else(unknown)?))
        }
        _ => Err(unknown()),
    }
}

/// A C function ignores the arguments that it does not declare. Those not given are null.
unsafe fn call_at(at: usize, with: &[usize]) -> u32 {
    macro_rules! call {
        ($($n:literal)*) => {{
            type Function = unsafe extern "C" fn($(call!(@type $n)),*) -> u32;
            // SAFETY: the caller's promise.
            unsafe { std::mem::transmute::<usize, Function>(at)($(*with.get($n).unwrap_or(&0)),*) }
        }};
        (@type $n:literal) => { usize };
    }
    call!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
}

impl Server for Image {
    fn procedures(&self) -> Vec<String> {
        self.procedures.keys().cloned().collect()
    }

    fn call(&mut self, call: &mut Call) -> Result<server::Status, Failure> {
        let routine = self.procedures.get(&call.procedure).ok_or("it has no such procedure")?;
        if call.workspaces.len() > MOST_WORKSPACES {
            return Err(format!("a procedure takes at most {MOST_WORKSPACES} workspaces").into());
        }
        let given =
            Vec::from_iter(call.workspaces.iter().map(|it| it.as_str().unwrap_or_default()));
        // Aligned for any type, since a procedure may take a workspace for an ordinary structure.
        let mut memory = Vec::from_iter(given.iter().map(|hex| vec![0u128; hex.len() / 32 + 1]));
        let addresses = Vec::from_iter(memory.iter_mut().map(|it| it.as_mut_ptr() as usize));
        let records = Vec::from_iter(addresses.iter().zip(&given).map(|(at, hex)| {
            // SAFETY: `memory` has room for it, and outlives it.
            let record = unsafe { record::Record::at(*at as *mut u8, hex.len() / 2) };
            record.store(&"0".repeat(hex.len()), hex);
            record
        }));
        let status = routine(&addresses);
        call.workspaces = records.iter().map(|record| record.to_hex().into()).collect();
        Ok(status.into())
    }

    fn store(&mut self) -> Option<&mut dyn Store> {
        self.store.as_mut().map(|store| store as &mut dyn Store)
    }

    fn format(&self) -> Option<String> {
        Some(self.format.clone())
    }
}

impl Routines {
    fn padded<const N: usize>(&self, text: &str) -> [u8; N] {
        let mut bytes = [self.padding; N];
        bytes.iter_mut().zip(text.bytes().take(N - 1)).for_each(|(to, byte)| *to = byte);
        bytes
    }

    fn tell(&self, routine: &Routine, transaction: &str, text: &str) -> Result<u32, Failure> {
        let mut name = self.padded::<NAME_BYTES>(transaction);
        let mut text = self.padded::<TEXT_BYTES>(text);
        checked(routine(&[name.as_mut_ptr() as usize, text.as_mut_ptr() as usize]))
    }
}

fn checked(status: u32) -> Result<u32, Failure> {
    let failure = || format!("its store returned {:?}", Status(status)).into();
    Status(status).is_success().then_some(status).ok_or_else(failure)
}

impl Store for Routines {
    fn begin(&mut self, begin: &Begin) -> Result<(), Failure> {
        self.tell(&self.begin, &begin.transaction, &begin.text).map(drop)
    }

    fn prepare(&mut self, transaction: &str) -> Result<Vote, Failure> {
        let Some((prepare, _)) = &self.second_phase else { return Ok(Vote::Unprepared) };
        let status = self.tell(prepare, transaction, "")?;
        let vote = VOTES.iter().find(|(value, _)| *value == status);
        Ok(vote.ok_or_else(|| format!("its store voted {status}, which is not 1, 3 or 5"))?.1)
    }

    fn commit(&mut self, transaction: &str) -> Result<(), Failure> {
        self.tell(&self.commit, transaction, "").map(drop)
    }

    fn abort(&mut self, transaction: &str) -> Result<(), Failure> {
        self.tell(&self.abort, transaction, "").map(drop)
    }

    fn recover(&mut self) -> Result<Vec<String>, Failure> {
        let Some((_, recover)) = &self.second_phase else { return Ok(Vec::new()) };
        let mut names = Vec::new();
        for mut number in 1..=MOST_PREPARED {
            let mut name = self.padded::<NAME_BYTES>("");
            match recover(&[name.as_mut_ptr() as usize, &raw mut number as usize]) {
                NO_MORE => return Ok(names),
                status => checked(status)?,
            };
            let name = name.split(|byte| matches!(byte, 0 | b' ')).next().unwrap_or_default();
            names.push(String::from_utf8_lossy(name).into());
        }
        Err("its store's recover routine never returns RMS$_EOF".into())
    }
}
