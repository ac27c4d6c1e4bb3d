//! VMS's string descriptors, and the characters of a string in any language.

use goldkey_calls::Error;
use goldkey_termdb::text::{from_multinational, to_multinational};

use crate::argument::{Argument, Integer};

const CLASS_DYNAMIC: u8 = 2;
const TYPE_TEXT: u8 = 14;

/// `struct dsc$descriptor`.
#[repr(C)]
struct Descriptor {
    length: u16,
    data_type: u8,
    class: u8,
    pointer: *mut u8,
}

#[derive(Clone, Copy)]
pub struct Text {
    at: *mut u8,
    length: usize,
    dynamic: Option<*mut Descriptor>,
}

// SAFETY: as for `Argument`.
unsafe impl Send for Text {}

/// # Safety
///
/// `at` has `size` bytes, or a descriptor's if that is not known.
pub unsafe fn read(at: *mut u8, size: Option<usize>) -> Option<Text> {
    if size.is_some_and(|size| size < size_of::<Descriptor>()) {
        return None;
    }
    // SAFETY: the caller's promise.
    let Descriptor { length, data_type, class, pointer } =
        unsafe { at.cast::<Descriptor>().read_unaligned() };
    let is_string = matches!(data_type, 0 | TYPE_TEXT) && class <= CLASS_DYNAMIC;
    let dynamic = (class == CLASS_DYNAMIC).then_some(at.cast());
    (is_string && (length == 0 || !pointer.is_null())).then_some(Text {
        at: pointer,
        length: length.into(),
        dynamic,
    })
}

impl Text {
    pub fn fixed(at: *mut u8, length: usize) -> Text {
        Text { at, length, dynamic: None }
    }

    /// UTF-8 if it can be, and otherwise DEC Multinational.
    pub fn read(self) -> String {
        // SAFETY: the list's maker has promised this many characters.
        let bytes = Vec::from_iter((0..self.length).map(|n| unsafe { self.at.add(n).read() }));
        String::from_utf8(bytes).unwrap_or_else(|error| {
            let read = |&byte| from_multinational(byte).unwrap_or(char::REPLACEMENT_CHARACTER);
            error.as_bytes().iter().map(read).collect()
        })
    }

    /// In DEC Multinational, as records are. A fixed string is cut, or filled with blanks. Gives
    /// how many characters it took.
    pub fn write(mut self, text: &str) -> usize {
        let mut bytes = Vec::from_iter(text.chars().map(|c| to_multinational(c).unwrap_or(b'?')));
        bytes.truncate(u16::MAX.into());
        // SAFETY: the list's maker has promised that it may be written, and that a dynamic
        // string's characters come from malloc.
        unsafe {
            if let Some(descriptor) = self.dynamic {
                let at = libc::realloc(self.at.cast(), bytes.len().max(1)).cast::<u8>();
                if !at.is_null() {
                    (self.at, self.length) = (at, bytes.len());
                    (&raw mut (*descriptor).pointer).write_unaligned(at);
                    (&raw mut (*descriptor).length).write_unaligned(bytes.len() as u16);
                }
            }
            for n in 0..self.length {
                self.at.add(n).write(bytes.get(n).copied().unwrap_or(b' '));
            }
        }
        bytes.len().min(self.length)
    }
}

/// Where a routine puts a string, and perhaps its length.
#[derive(Clone, Copy)]
pub struct Answer(Text, Option<Integer>);

impl Answer {
    pub fn new(buffer: Argument, length: Argument) -> Result<Answer, Error> {
        Ok(Answer(buffer.buffer()?, length.given().map(|it| it.result_of_size(2)).transpose()?))
    }

    /// Says whether it all fitted.
    pub fn write(self, text: &str) -> bool {
        let taken = self.0.write(text);
        self.1.inspect(|length| length.write(taken as u32));
        taken == text.chars().count()
    }
}
