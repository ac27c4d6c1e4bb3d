//! The 32-bit value that names a message and says how things went.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    Warning = 0,
    Success = 1,
    Error = 2,
    Information = 3,
    Fatal = 4,
}

/// From bit 0: severity (3 bits), message number (12), facility-specific (1), facility number
/// (11), customer (1) and control (4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition(u32);

const SEVERITY: u32 = 0b111;
const NUMBER_SHIFT: u32 = 3;
const SPECIFIC: u32 = 1 << 15;
const FACILITY_SHIFT: u32 = 16;
const CONTROL: u32 = 0xF << 28;
const SILENT: u32 = 1 << 28;

impl Condition {
    pub const NORMAL: Condition = Condition(1);

    pub(super) const LAST_NUMBER: u16 = 0xFFF;
    pub(super) const LAST_FACILITY: u16 = 0x7FF;
    /// The customer bit, as it stands in a facility's number.
    pub(super) const CUSTOMER: u16 = 0x800;

    pub const fn new(value: u32) -> Condition {
        Condition(value)
    }

    pub(super) fn compose(facility: u16, shared: bool, number: u16, level: Level) -> Condition {
        let specific = if shared { 0 } else { SPECIFIC };
        let facility = u32::from(facility) << FACILITY_SHIFT;
        Condition(facility | specific | u32::from(number) << NUMBER_SHIFT | level as u32)
    }

    pub const fn value(self) -> u32 {
        self.0
    }

    /// Bit 0, which successes and information have.
    pub const fn is_success(self) -> bool {
        self.0 & 1 == 1
    }

    /// The three reserved severities count as fatal.
    pub const fn level(self) -> Level {
        match self.0 & SEVERITY {
            0 => Level::Warning,
            1 => Level::Success,
            2 => Level::Error,
            3 => Level::Information,
            _ => Level::Fatal,
        }
    }

    /// As in the `E` of `%TSS-E-CANCEL`; `?` for a reserved severity.
    pub const fn letter(self) -> char {
        b"WSEIF???"[(self.0 & SEVERITY) as usize] as char
    }

    pub const fn with_level(self, level: Level) -> Condition {
        Condition(self.0 & !SEVERITY | level as u32)
    }

    pub const fn number(self) -> u16 {
        (self.0 >> NUMBER_SHIFT) as u16 & Condition::LAST_NUMBER
    }

    /// With the customer bit, as the symbol `name$_FACILITY` has it.
    pub const fn facility(self) -> u16 {
        (self.0 >> FACILITY_SHIFT) as u16 & (Condition::LAST_FACILITY | Condition::CUSTOMER)
    }

    /// Marked as already shown, so that whoever gets it as a status does not show it again.
    pub(crate) const fn silenced(self) -> Condition {
        Condition(self.0 | SILENT)
    }

    pub const fn audible(self) -> Condition {
        Condition(self.0 & !SILENT)
    }

    pub const fn is_silent(self) -> bool {
        self.0 & SILENT != 0
    }

    /// What a message is filed under: the value without its severity and control bits.
    pub const fn code(self) -> u32 {
        self.0 & !(SEVERITY | CONTROL)
    }
}

/// As DCL shows `$STATUS`: `%X0801800A`.
impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "%X{:08X}", self.0)
    }
}
