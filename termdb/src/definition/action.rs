//! The things that a definition can tell a terminal to do.

macro_rules! actions {
    ($($action:ident $name:literal [$($parameter:literal),*],)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Action { $($action,)* }

        impl Action {
            pub const ALL: &[Action] = &[$(Action::$action,)*];

            /// Its key in `[sequences]` and `[fill]`.
            pub fn name(self) -> &'static str {
                match self { $(Action::$action => $name,)* }
            }

            pub fn parameters(self) -> &'static [&'static str] {
                match self { $(Action::$action => &[$($parameter),*],)* }
            }
        }
    };
}

actions! {
    Start "start" [],
    Finish "finish" [],
    Bell "bell" [],
    Move "move" ["row", "column"],
    MoveToRow "move_to_row" ["row"],
    Home "home" [],
    Return "return" [],
    Tab "tab" [],
    Up "up" [],
    Down "down" [],
    Left "left" [],
    Right "right" [],
    UpBy "up_by" ["count"],
    DownBy "down_by" ["count"],
    LeftBy "left_by" ["count"],
    RightBy "right_by" ["count"],
    SaveCursor "save_cursor" [],
    RestoreCursor "restore_cursor" [],
    Clear "clear" [],
    EraseBelow "erase_below" [],
    EraseRight "erase_right" [],
    EraseLeft "erase_left" [],
    EraseCharacters "erase_characters" ["count"],
    Region "region" ["top", "bottom"],
    RegionOff "region_off" [],
    ScrollUp "scroll_up" [],
    ScrollDown "scroll_down" [],
    Plain "plain" [],
    Bold "bold" [],
    Underline "underline" [],
    Blink "blink" [],
    Reverse "reverse" [],
    BoldOff "bold_off" [],
    UnderlineOff "underline_off" [],
    BlinkOff "blink_off" [],
    ReverseOff "reverse_off" [],
    GraphicsOn "graphics_on" [],
    GraphicsOff "graphics_off" [],
    NationalOn "national_on" [],
    NationalOff "national_off" [],
    SingleWidth "single_width" [],
    DoubleWidth "double_width" [],
    DoubleTop "double_top" [],
    DoubleBottom "double_bottom" [],
    Wide "wide" [],
    Narrow "narrow" [],
    WrapOn "wrap_on" [],
    WrapOff "wrap_off" [],
    KeypadOn "keypad_on" [],
    KeypadOff "keypad_off" [],
    LightOn "light_on" ["number"],
    LightsOff "lights_off" [],
    LightBackground "light_background" [],
    DarkBackground "dark_background" [],
    CursorOn "cursor_on" [],
    CursorOff "cursor_off" [],
    PrinterOn "printer_on" [],
    PrinterOff "printer_off" [],
}

impl Action {
    pub const COUNT: usize = Action::ALL.len();

    pub fn named(name: &str) -> Option<Action> {
        Action::ALL.iter().copied().find(|action| action.name() == name)
    }

    /// Another action without which this one could not be undone or completed.
    pub fn needs(self) -> Option<Action> {
        use Action::*;
        match self {
            Bold | Underline | Blink | Reverse => Some(Plain),
            SaveCursor => Some(RestoreCursor),
            GraphicsOn => Some(GraphicsOff),
            NationalOn => Some(NationalOff),
            DoubleWidth => Some(SingleWidth),
            DoubleTop => Some(DoubleBottom),
            DoubleBottom => Some(DoubleTop),
            SingleWidth => Some(EraseRight),
            Wide => Some(Narrow),
            WrapOff => Some(WrapOn),
            KeypadOn => Some(KeypadOff),
            LightOn => Some(LightsOff),
            LightBackground => Some(DarkBackground),
            CursorOff => Some(CursorOn),
            PrinterOn => Some(PrinterOff),
            _ => None,
        }
    }
}
