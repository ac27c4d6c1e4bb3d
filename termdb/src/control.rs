//! Control characters by name.

pub const NUL: u8 = 0x00;
pub const BEL: u8 = 0x07;
pub const XON: u8 = 0x11;
pub const XOFF: u8 = 0x13;
pub const ESC: u8 = 0x1B;
pub const DEL: u8 = 0x7F;
pub const SS3: u8 = 0x8F;
pub const CSI: u8 = 0x9B;
