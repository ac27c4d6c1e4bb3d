//! Control characters by name.

pub const NUL: u8 = 0x00;
pub const BEL: u8 = 0x07;
pub const XON: u8 = 0x11;
pub const XOFF: u8 = 0x13;
pub const ESC: u8 = 0x1B;
pub const DEL: u8 = 0x7F;
pub const SS3: u8 = 0x8F;
pub const DCS: u8 = 0x90;
pub const CSI: u8 = 0x9B;
pub const ST: u8 = 0x9C;
pub const OSC: u8 = 0x9D;
pub const PM: u8 = 0x9E;
pub const APC: u8 = 0x9F;
