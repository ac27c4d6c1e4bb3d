//! A procedure server. As on VMS, a procedure takes its workspaces by reference and returns a
//! condition value.

use std::collections::BTreeMap;
use std::sync::Mutex;

use goldkey_calls::Status;
use goldkey_calls::server::{self, Begin, Call, Failure, Server, Store, Vote};

use crate::argument::Arguments;
use crate::ast::DONE;
use crate::routine::{self, MOST_ARGUMENTS, Routine};
use crate::{Outcome, lock, record};

routines! {
    GOLDKEY_24PROCEDURE => add_procedure,
    GOLDKEY_24STORE => set_store,
    GOLDKEY_24SERVE => serve,
}

const NAME_BYTES: usize = 64;
/// A recovery phrase may have several statements, of 255 characters each.
const TEXT_BYTES: usize = 4096;
const KIND_BYTES: usize = 8;
const MOST_PREPARED: u32 = 1 << 16;
/// By the value that a prepare routine returns.
const VOTES: [(u32, Vote); 3] = [(1, Vote::Prepared), (3, Vote::ReadOnly), (5, Vote::Unprepared)];
/// RMS$_EOF, from a recover routine that has no more.
const NO_MORE: u32 = Status::EOF.0;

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
        routine::of(given.given().or(arguments.is_cobol.then_some(name)).unwrap_or(given))?;
    lock(&IMAGE).procedures.insert(name.text()?.trim().to_uppercase(), routine);
    Ok(DONE)
}

fn set_store(arguments: &Arguments) -> Outcome {
    let [begin, commit, abort, prepare, recover] = arguments.all()?;
    let second_phase = match (prepare.given(), recover.given()) {
        (None, None) => None,
        _ => Some((routine::of(prepare)?, routine::of(recover)?)),
    };
    let (begin, commit, abort) = (routine::of(begin)?, routine::of(commit)?, routine::of(abort)?);
    let padding = if arguments.is_cobol { b' ' } else { 0 };
    lock(&IMAGE).store = Some(Routines { begin, commit, abort, second_phase, padding });
    Ok(DONE)
}

fn serve(arguments: &Arguments) -> Outcome {
    let [] = arguments.all()?;
    let image = Image { format: record::format(arguments), ..lock(&IMAGE).clone() };
    server::serve(|_| Ok(image)).map(|()| DONE)
}

impl Server for Image {
    fn procedures(&self) -> Vec<String> {
        self.procedures.keys().cloned().collect()
    }

    fn call(&mut self, call: &mut Call) -> Result<server::Status, Failure> {
        let routine = self.procedures.get(&call.procedure).ok_or("it has no such procedure")?;
        if call.workspaces.len() > MOST_ARGUMENTS {
            return Err(format!("a procedure takes at most {MOST_ARGUMENTS} workspaces").into());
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
    /// It leaves room for C's final zero.
    fn padded<const N: usize>(&self, text: &str) -> Result<[u8; N], Failure> {
        if text.len() >= N {
            let (most, length) = (N - 1, text.len());
            return Err(format!("its store takes a string of {most} bytes, not {length}").into());
        }
        let mut bytes = [self.padding; N];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Ok(bytes)
    }

    fn tell(&self, routine: &Routine, transaction: &str) -> Result<u32, Failure> {
        checked(routine(&[self.padded::<NAME_BYTES>(transaction)?.as_mut_ptr() as usize]))
    }
}

fn checked(status: u32) -> Result<u32, Failure> {
    let failure = || format!("its store returned {:?}", Status(status)).into();
    Status(status).is_success().then_some(status).ok_or_else(failure)
}

impl Store for Routines {
    fn begin(&mut self, begin: &Begin) -> Result<(), Failure> {
        let mut name = self.padded::<NAME_BYTES>(&begin.transaction)?;
        let mut text = self.padded::<TEXT_BYTES>(&begin.text)?;
        let mut kind = self.padded::<KIND_BYTES>(begin.recovery.as_deref().unwrap_or_default())?;
        let with = [name.as_mut_ptr(), text.as_mut_ptr(), kind.as_mut_ptr()];
        checked((self.begin)(&with.map(|at| at as usize))).map(drop)
    }

    fn prepare(&mut self, transaction: &str) -> Result<Vote, Failure> {
        let Some((prepare, _)) = &self.second_phase else { return Ok(Vote::Unprepared) };
        let status = self.tell(prepare, transaction)?;
        let vote = VOTES.iter().find(|(value, _)| *value == status);
        Ok(vote.ok_or_else(|| format!("its store voted {status}, which is not 1, 3 or 5"))?.1)
    }

    fn commit(&mut self, transaction: &str) -> Result<(), Failure> {
        self.tell(&self.commit, transaction).map(drop)
    }

    fn abort(&mut self, transaction: &str) -> Result<(), Failure> {
        self.tell(&self.abort, transaction).map(drop)
    }

    fn recover(&mut self) -> Result<Vec<String>, Failure> {
        let Some((_, recover)) = &self.second_phase else { return Ok(Vec::new()) };
        let mut names = Vec::new();
        for mut number in 1..=MOST_PREPARED {
            let mut name = self.padded::<NAME_BYTES>("")?;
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
