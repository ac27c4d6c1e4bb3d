//! The program's own routines: those that it gives as arguments, and those that are found by name.

use std::ffi::CString;
use std::sync::Arc;

use goldkey_calls::Error;

use crate::argument::{Argument, Passed};
use crate::cobol;

pub const MOST_ARGUMENTS: usize = 32;

/// It takes integers and addresses, and gives a condition value.
pub type Routine = Arc<dyn Fn(&[usize]) -> u32 + Send + Sync>;

pub fn of(argument: Argument) -> Result<Routine, Error> {
    let found = match argument.passed {
        // SAFETY: the list's maker has promised a routine. A variable would have a size.
        Passed::Address(address, None | Some(1)) => Some(unsafe { at(address) }),
        Passed::Cobol(item) if !item.is_numeric() => in_cobol(&argument.text()?),
        _ => None,
    };
    found.ok_or_else(|| argument.invalid("must be a routine or, in COBOL, a program's name"))
}

pub fn in_cobol(name: &str) -> Option<Routine> {
    let find = |name: &str| cobol::program(&CString::new(name.trim()).ok()?);
    Some(Arc::new(find(name).or_else(|| find(&name.to_uppercase()))?))
}

/// Only the program's own will do: a verb's routine EXIT is not the C library's.
pub fn own(name: String) -> Option<Routine> {
    // SAFETY: a table names routines of this shape, and dladdr fills in what it is given.
    unsafe {
        let address = cobol::function::<*mut u8>(&CString::new(name).ok()?)?;
        let file = |address: *const u8| {
            let mut found = std::mem::zeroed();
            (libc::dladdr(address.cast(), &mut found) != 0).then_some(found.dli_fbase)
        };
        let program = file(libc::getauxval(libc::AT_ENTRY) as *const u8);
        (file(address) == program).then(|| at(address))
    }
}

/// A C function ignores the arguments that it does not declare. Those not given are null.
///
/// # Safety
///
/// `address` is a C function's, which takes up to [`MOST_ARGUMENTS`] integers or pointers.
unsafe fn at(address: *mut u8) -> Routine {
    macro_rules! taking {
        ($($n:literal)*) => {{
            type Function = extern "C" fn($(taking!(@type $n)),*) -> u32;
            // SAFETY: the caller's promise.
            let function = unsafe { std::mem::transmute::<*mut u8, Function>(address) };
            Arc::new(move |with: &[usize]| function($(*with.get($n).unwrap_or(&0)),*))
        }};
        (@type $n:literal) => { usize };
    }
    taking!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
}
