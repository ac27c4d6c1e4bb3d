//! GnuCOBOL's run-time, which knows each argument's size and usage. It is looked up when a COBOL
//! program calls, so that other programs need not have it.

use std::ffi::{CStr, c_char, c_int, c_void};

use crate::argument::{Arguments, Passed};

const DISPLAY: u16 = 0x10;
const FLOAT: u16 = 0x13;
const DOUBLE: u16 = 0x14;
/// The flags for a sign that is a character of its own, before the digits.
const LEADING_SIGN: u16 = 7;
/// The most that an item can have.
const DIGITS: usize = 38;
const CONSTANT: u16 = 1 << 12;

/// How both `cob_global` and `cob_module` begin. Compiled programs depend on it, so it is stable.
#[repr(C)]
struct Second<T>(*const c_void, *const T);
type Global = Second<Second<*const Field>>;

/// `cob_field`.
#[repr(C)]
struct Field {
    size: usize,
    data: *mut u8,
    attributes: *const Attributes,
}

/// `cob_field_attr`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Attributes {
    kind: u16,
    digits: u16,
    scale: i16,
    flags: u16,
    picture: *const c_void,
}

/// A copy of a field's description, which may be gone before an asynchronous call has ended.
#[derive(Clone, Copy)]
pub struct Item {
    pub data: *mut u8,
    pub size: usize,
    attributes: Attributes,
}

/// # Safety
///
/// `F` is the type of a pointer to the function that has this name.
pub unsafe fn function<F>(name: &CStr) -> Option<F> {
    // SAFETY: the caller's promise.
    unsafe {
        let address = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

/// Those of the CALL that is being made.
pub fn arguments() -> Arguments {
    // SAFETY: these are libcob's declarations, and the CALL has just filled the list.
    let list = || unsafe {
        let global = function::<extern "C" fn() -> *const Global>(c"cob_get_global_ptr")?();
        let count = function::<extern "C" fn() -> c_int>(c"cob_get_num_params")?();
        let fields = global.as_ref()?.1.as_ref()?.1;
        Some(Vec::from_iter((0..usize::try_from(count).ok()?).map(|n| {
            let Some(field) = fields.add(n).read().as_ref().filter(|it| !it.data.is_null()) else {
                return Passed::Omitted;
            };
            let item = Item { data: field.data, size: field.size, attributes: *field.attributes };
            // BY VALUE 0 is how VAX COBOL leaves an argument out.
            let is_zero = item.is_literal() && item.attributes.kind == DISPLAY && item.read() == 0;
            if is_zero { Passed::Omitted } else { Passed::Cobol(item) }
        })))
    };
    Arguments::new(list().unwrap_or_default().into_iter(), true)
}

/// Calls a COBOL program, and gives its RETURN-CODE. `None` if there is no such program.
pub fn program(name: &CStr) -> Option<impl Fn(&[usize]) -> u32 + Send + Sync + use<>> {
    type Call = extern "C" fn(*const c_char, c_int, *const usize) -> c_int;
    // SAFETY: these are libcob's declarations.
    let (resolve, call) = unsafe {
        let resolve = function::<extern "C" fn(*const c_char) -> *const c_void>(c"cob_resolve")?;
        (resolve, function::<Call>(c"cob_call")?)
    };
    let name = (!resolve(name.as_ptr()).is_null()).then(|| name.to_owned())?;
    Some(move |with: &[usize]| call(name.as_ptr(), with.len() as c_int, with.as_ptr()) as u32)
}

/// STOP RUN, which closes the program's files.
pub fn stop_run(code: c_int) {
    // SAFETY: this is libcob's declaration.
    unsafe { function::<extern "C" fn(c_int)>(c"cob_stop_run") }.inspect(|stop| stop(code));
}

impl Item {
    pub fn is_numeric(self) -> bool {
        self.attributes.kind & 0xF0 == DISPLAY
    }

    pub fn is_literal(self) -> bool {
        self.attributes.flags & CONSTANT != 0
    }

    pub fn read(self) -> i64 {
        // SAFETY: this is libcob's declaration.
        let get = unsafe { function::<extern "C" fn(&Field) -> i64>(c"cob_get_llint") };
        get.map_or(0, |get| get(&self.field()))
    }

    pub fn write(self, value: u32) {
        // SAFETY: likewise.
        let set = unsafe { function::<extern "C" fn(&Field, c_int)>(c"cob_set_int") };
        set.inspect(|set| set(&self.field(), value as c_int));
    }

    pub fn write_signed(self, value: i64) {
        self.write_decimal(&value.to_string(), 0);
    }

    pub fn read_real(self) -> f64 {
        // SAFETY: the item has the size of its usage.
        match self.attributes.kind {
            // By way of its digits, so that 3.14 does not become 3.1400001.
            FLOAT => real_of(&unsafe { self.data.cast::<f32>().read_unaligned() }.to_string()),
            DOUBLE => unsafe { self.data.cast::<f64>().read_unaligned() },
            _ => {
                let mut digits = [b'0'; DIGITS + 1];
                self.move_to(Item::decimal(&mut digits, self.scale()));
                real_of(&format!("{}e-{}", String::from_utf8_lossy(&digits), self.scale()))
            }
        }
    }

    /// Rounds it to the item's decimal places, and says whether the rest fitted.
    pub fn write_real(self, value: f64) -> bool {
        // SAFETY: the item has the size of its usage, and is not a literal.
        match self.attributes.kind {
            FLOAT => unsafe { self.data.cast::<f32>().write_unaligned(value as f32) },
            DOUBLE => unsafe { self.data.cast::<f64>().write_unaligned(value) },
            _ => {
                let rounded = format!("{value:.*}", self.scale());
                self.write_decimal(&rounded, self.scale());
                return self.read_real() == real_of(&rounded);
            }
        }
        self.read_real().is_finite()
    }

    fn scale(self) -> usize {
        self.attributes.scale.max(0) as usize
    }

    /// `number` has `scale` decimal places.
    fn write_decimal(self, number: &str, scale: usize) {
        let mut digits = [b'0'; DIGITS + 1];
        let given = number.bytes().filter(u8::is_ascii_digit).rev();
        digits.iter_mut().rev().zip(given).for_each(|(place, digit)| *place = digit);
        digits[0] = if number.starts_with('-') { b'-' } else { b'+' };
        Item::decimal(&mut digits, scale).move_to(self);
    }

    /// libcob can move any usage to or from a sign and digits.
    fn decimal(digits: &mut [u8; DIGITS + 1], scale: usize) -> Item {
        let attributes = Attributes {
            kind: DISPLAY,
            digits: DIGITS as u16,
            scale: scale as i16,
            flags: LEADING_SIGN,
            picture: std::ptr::null(),
        };
        Item { data: digits.as_mut_ptr(), size: digits.len(), attributes }
    }

    fn move_to(self, other: Item) {
        // SAFETY: this is libcob's declaration.
        let cob_move = unsafe { function::<extern "C" fn(&Field, &Field)>(c"cob_move") };
        cob_move.inspect(|cob_move| cob_move(&self.field(), &other.field()));
    }

    fn field(&self) -> Field {
        Field { size: self.size, data: self.data, attributes: &self.attributes }
    }
}

fn real_of(text: &str) -> f64 {
    text.parse().unwrap_or(f64::NAN)
}
