//! The `[emulation]` table: what a terminal does with all that a host may send it.

macro_rules! features {
    ($($(#[$doc:meta])* $feature:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Feature { $($(#[$doc])* $feature,)* }

        impl Feature {
            /// Each, with its key in `[emulation]`.
            pub const NAMES: &[(&str, Feature)] = &[$(($name, Feature::$feature),)*];
        }
    };
}

features! {
    /// IL, DL, DCH, insert mode, keyboard lock, local echo and single shifts.
    Editing "editing",
    Printer "printer",
    /// DEC's conformance level 2: eight bits, four sets, control strings and function keys.
    Level2 "level_2",
    /// DECREQTPARM.
    LineReport "line_report",
    /// DECTST, which resets the terminal.
    SelfTest "self_test",
    /// CHA, VPA, SU, REP and the rest of ECMA-48's moves.
    LaterMoves "later_moves",
    /// Colours, concealed text, and erasing in the background colour.
    Colour "colour",
    AlternateScreen "alternate_screen",
    /// The size, checksums, DECRQM and DECRQSS.
    LaterReports "later_reports",
    /// Home, End, Shift-Tab, F5, the keypad's operators, and modifiers on them all.
    PcKeys "pc_keys",
    /// CAN shows the error character, as SUB does.
    MarksCancel "marks_cancel",
    /// HT in the last column leaves the next character to wrap.
    TabKeepsWrap "tab_keeps_wrap",
    /// DECRC brings back a wrap that was due at DECSC.
    RestoresWrap "restores_wrap",
    /// DECSTR turns autowrap on, not off.
    SoftResetWraps "soft_reset_wraps",
    /// In the last eight columns, HT moves by one.
    TabCreeps "tab_creeps",
}

/// The codes that a graphics set replaces are 5F to 7E.
pub(crate) const GRAPHICS_CODES: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Emulation {
    /// The answer to DA. A terminal that has one has ANSI mode.
    pub identity: Option<Vec<u8>>,
    /// The answer to secondary DA.
    pub version: Option<Vec<u8>>,
    /// The answer to DECID in VT52 mode. A terminal that has one has that mode.
    pub vt52_identity: Option<Vec<u8>>,
    /// What VT52 mode's graphics show, if not DEC Special Graphics.
    pub vt52_graphics: Option<[char; GRAPHICS_CODES]>,
    pub error_character: Option<char>,
    pub lights: u16,
    features: u32,
}

impl Emulation {
    pub fn exists(&self) -> bool {
        self.identity.is_some() || self.vt52_identity.is_some()
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features & 1 << feature as u32 != 0
    }

    pub(super) fn set(&mut self, feature: Feature, on: bool) {
        self.features = self.features & !(1 << feature as u32) | u32::from(on) << feature as u32;
    }
}
