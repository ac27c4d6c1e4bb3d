//! An argument list. Whoever made one has promised that its addresses are good, so the methods
//! here are safe to call.

use std::ffi::c_void;
use std::fmt::Display;

use goldkey_calls::{Error, Status};

use crate::cobol;
use crate::descriptor::{self, Text};

/// `struct goldkey_argument`.
#[repr(C)]
pub struct Raw {
    address: *mut c_void,
    size: usize,
    kind: usize,
}

const BY_VALUE: usize = 1;
const CHARACTERS: usize = 2;

#[derive(Clone, Copy)]
pub enum Passed {
    Omitted,
    Value(isize),
    /// A variable, a descriptor or a routine, with its size if the compiler knew it.
    Address(*mut u8, Option<usize>),
    Characters(*mut u8, usize),
    /// It may have been passed by reference or by value: the item is the same.
    Cobol(cobol::Item),
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub passed: Passed,
    /// From 1, for an error.
    position: usize,
}

// SAFETY: what it points to lasts until the call has ended, and is used only by a thread of the
// program's own that is inside this library.
unsafe impl Send for Argument {}
// SAFETY: likewise.
unsafe impl Sync for Argument {}

#[derive(Clone)]
pub struct Arguments {
    list: Vec<Argument>,
    pub is_cobol: bool,
}

impl Arguments {
    /// # Safety
    ///
    /// As for `goldkey_call`.
    pub unsafe fn from_raw(list: *const Raw, count: usize) -> Arguments {
        let passed = (0..count).map(|n| {
            // SAFETY: the caller's promise.
            let Raw { address, size, kind } = unsafe { list.add(n).read() };
            match kind {
                _ if address.is_null() => Passed::Omitted,
                BY_VALUE => Passed::Value(address as isize),
                CHARACTERS => Passed::Characters(address.cast(), size),
                _ => Passed::Address(address.cast(), (size > 0).then_some(size)),
            }
        });
        Arguments::new(passed, false)
    }

    pub fn new(passed: impl Iterator<Item = Passed>, is_cobol: bool) -> Arguments {
        let list = passed.zip(1..).map(|(passed, position)| Argument { passed, position });
        let mut list = Vec::from_iter(list);
        while list.pop_if(|last| last.given().is_none()).is_some() {}
        Arguments { list, is_cobol }
    }

    /// From 0. Past the end, it is omitted.
    pub fn get(&self, at: usize) -> Argument {
        self.list.get(at).copied().unwrap_or(Argument { passed: Passed::Omitted, position: at + 1 })
    }

    /// All of them, of which there may be no more than `N`.
    pub fn all<const N: usize>(&self) -> Result<[Argument; N], Error> {
        match self.list.get(N) {
            Some(extra) => Err(extra.invalid("is one too many")),
            None => Ok(std::array::from_fn(|at| self.get(at))),
        }
    }

    pub fn rest(&self, from: usize) -> &[Argument] {
        self.list.get(from..).unwrap_or_default()
    }

    /// Takes `N` out, from the place `at`.
    pub fn remove<const N: usize>(&mut self, at: usize) -> [Argument; N] {
        let removed = std::array::from_fn(|n| self.get(at + n));
        self.list.drain(at.min(self.list.len())..(at + N).min(self.list.len()));
        removed
    }
}

impl Argument {
    pub fn given(self) -> Option<Argument> {
        (!matches!(self.passed, Passed::Omitted)).then_some(self)
    }

    pub fn fault(self, status: Status, what: impl Display) -> Error {
        let what = if self.given().is_some() { &what as &dyn Display } else { &"is missing" };
        Error::new(status, format_args!("argument {} {what}", self.position))
    }

    pub fn invalid(self, what: impl Display) -> Error {
        self.fault(Status::INVARG, what)
    }

    /// An integer by reference. C's `long` is wider than on VMS, so its true size is heeded.
    pub fn integer(self, usual_size: usize) -> Result<Integer, Error> {
        match self.passed {
            Passed::Address(at, size) if matches!(size, None | Some(2 | 4 | 8)) => {
                Ok(Integer(self, at, size.unwrap_or(usual_size)))
            }
            Passed::Cobol(item) if item.is_numeric() => Ok(Integer(self, item.data, item.size)),
            _ => Err(self.invalid("must be an integer variable, by reference")),
        }
    }

    /// A longword that the routine sets.
    pub fn result(self) -> Result<Integer, Error> {
        self.result_of_size(4)
    }

    pub fn result_of_size(self, size: usize) -> Result<Integer, Error> {
        let integer = self.integer(size)?;
        match self.passed {
            _ if integer.2 < size => Err(self.invalid(format!("must have at least {size} bytes"))),
            Passed::Cobol(item) if item.is_literal() => Err(self.invalid("cannot be a literal")),
            _ => Ok(integer),
        }
    }

    /// A longword by reference.
    pub fn longword(self) -> Result<u32, Error> {
        Ok(self.integer(4)?.read() as u32)
    }

    pub fn flag(self) -> Result<bool, Error> {
        match self.given().map_or(Ok(0), Argument::longword)? {
            value @ (0 | 1) => Ok(value == 1),
            _ => Err(self.fault(Status::BADFLAGS, "must be 0 or 1")),
        }
    }

    /// A longword by value. C cannot tell a zero from an omission, so that is zero.
    pub fn value(self) -> Result<u32, Error> {
        match self.passed {
            Passed::Omitted => Ok(0),
            Passed::Value(value) => Ok(value as u32),
            Passed::Cobol(item) if item.is_numeric() => Ok(item.read() as u32),
            _ => Err(self.invalid("must be an integer, by value")),
        }
    }

    /// A routine's parameter, which is only handed back to it.
    pub fn opaque(self) -> usize {
        match self.passed {
            Passed::Omitted => 0,
            Passed::Value(value) => value as usize,
            Passed::Address(at, _) | Passed::Characters(at, _) => at as usize,
            Passed::Cobol(item) if item.is_numeric() => item.read() as usize,
            Passed::Cobol(item) => item.data as usize,
        }
    }

    /// A string by descriptor, to read or to write.
    pub fn string(self) -> Result<Text, Error> {
        let text = match self.passed {
            Passed::Omitted => return Err(self.invalid("")),
            Passed::Characters(at, length) => Some(Text::fixed(at, length)),
            Passed::Cobol(item) if !item.is_numeric() => Some(Text::fixed(item.data, item.size)),
            // SAFETY: the list's maker has promised a descriptor.
            Passed::Address(at, size) => unsafe { descriptor::read(at, size) },
            _ => None,
        };
        text.ok_or_else(|| self.fault(Status::INVDSC, "must be a string, by descriptor"))
    }

    /// A string that the routine sets.
    pub fn buffer(self) -> Result<Text, Error> {
        match self.passed {
            Passed::Cobol(item) if item.is_literal() => Err(self.invalid("cannot be a literal")),
            _ => self.string(),
        }
    }

    pub fn text(self) -> Result<String, Error> {
        self.string().map(Text::read)
    }

    pub fn optional_text(self) -> Result<Option<String>, Error> {
        self.given().map(Argument::text).transpose()
    }
}

#[derive(Clone, Copy)]
pub struct Integer(Argument, *mut u8, usize);

// SAFETY: as for `Argument`.
unsafe impl Send for Integer {}

impl Integer {
    pub fn read(self) -> i64 {
        // SAFETY: the list's maker has promised an integer of this size.
        unsafe {
            match self {
                Integer(Argument { passed: Passed::Cobol(item), .. }, ..) => item.read(),
                Integer(_, at, 2) => at.cast::<i16>().read_unaligned().into(),
                Integer(_, at, 4) => at.cast::<i32>().read_unaligned().into(),
                Integer(_, at, _) => at.cast::<i64>().read_unaligned(),
            }
        }
    }

    /// Says whether it fitted.
    pub fn write_signed(self, value: i64) -> bool {
        match self {
            Integer(Argument { passed: Passed::Cobol(item), .. }, ..) => item.write_signed(value),
            // SAFETY: the list's maker has promised an integer that may be written.
            Integer(_, at, 8) => unsafe { at.cast::<i64>().write_unaligned(value) },
            _ => self.write(value as u32),
        }
        self.read() == value
    }

    pub fn write(self, value: u32) {
        // SAFETY: likewise, and that it may be written.
        unsafe {
            match self {
                Integer(Argument { passed: Passed::Cobol(item), .. }, ..) => item.write(value),
                Integer(_, at, 2) => at.cast::<u16>().write_unaligned(value as u16),
                Integer(_, at, 4) => at.cast::<u32>().write_unaligned(value),
                Integer(_, at, _) => at.cast::<u64>().write_unaligned(value.into()),
            }
        }
    }
}
