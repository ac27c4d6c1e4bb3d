//! How a call ends, and what became of a value.

use std::fmt;

use serde_json::Value;

macro_rules! statuses {
    ($(#[$meta:meta])* $type:ident { $($name:ident = $code:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $type(pub u8);

        impl $type {
            $(
                #[doc = concat!("Number ", stringify!($code), ".")]
                pub const $name: $type = $type($code);
            )*
        }

        /// Its name.
        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.0 {
                    $($code => f.write_str(stringify!($name)),)*
                    other => write!(f, "{other}"),
                }
            }
        }
    };
}

statuses! {
    /// Why a call failed, by the manual's number.
    Status {
        TERMINAL_DISCONNECTED = 1,
        NO_INPUT_REQUEST = 2,
        UNKNOWN_FORM_NAME = 5,
        FORM_COMPILATION_ERRORS = 6,
        NO_SPACE_AVAILABLE = 7,
        UNSUPPORTED_TERMINAL = 8,
        INVALID_FORM_IDENTIFIER = 9,
        UNKNOWN_VARIABLE_NAME = 11,
        WORK_INVALID = 14,
        INVALID_WIDTH = 17,
        INVALID_HEIGHT = 18,
        INVALID_MESSAGE_FORM_NAME = 19,
        INVALID_OCCURRENCE = 20,
        INVALID_CHARACTER_POSITION = 21,
        INVALID_STATE = 23,
        INVALID_OBJECT_NAME = 25,
        INVALID_FORM_NAME = 26,
        UNKNOWN_OBJECT_NAME = 33,
        SYSTEM_ERROR = 36,
        INVALID_TABLE_NAME = 37,
        INVALID_VARIABLE_NAME = 38,
        FORM_PUSHED = 39,
        UNKNOWN_TABLE_NAME = 40,
        NO_FORMS_TO_POP = 42,
        FORM_DEFINITION_ERRORS = 45,
        NO_FORMS_TO_PUSH = 46,
        FORM_HAS_NO_VARIABLES = 52,
        NO_FORMS_TO_SHOW = 53,
        FORM_NOT_SCHEDULED = 54,
        INVALID_EVENT_NAME = 55,
        INVALID_X_POSITION = 56,
        INVALID_Y_POSITION = 57,
        UNKNOWN_EVENT_NAME = 58,
        INVALID_DECK_NAME = 59,
        INVALID_RECORD_NAME = 60,
        OBJECT_EXISTS = 61,
        TABLE_NAME_EXISTS = 62,
        OBJECT_OVERLAYS = 63,
        NO_OBJECT_AT_POSITION = 66,
        VARIABLE_NAME_EXISTS = 69,
        FORM_ALREADY_ADDED = 70,
        CANNOT_UPDATE_OPENED_FORM = 73,
        INVALID_DISPLAY_NAME = 78,
        INVALID_REAL_RANGE = 79,
        INVALID_INTEGER_RANGE = 80,
        UNKNOWN_INTEGER_RANGE = 81,
        UNKNOWN_REAL_RANGE = 82,
        UNKNOWN_VALID_STRING = 83,
        DISPLAY_NAME_EXISTS = 84,
        EVENT_NAME_EXISTS = 85,
        UNKNOWN_DISPLAY_NAME = 86,
        UNKNOWN_OCCURRENCE = 91,
        RANGE_OVERLAP = 93,
        OBJECT_OCCURRENCE_EXISTS = 95,
        NO_STRING_SPECIFIED = 96,
        VALID_STRING_EXISTS = 97,
        INVALID_OBJECT_CHANGE = 98,
        FORM_NAME_REQUIRED = 103,
        NO_FORMS_TO_READ = 104,
        INVALID_HELP_FORM_NAME = 105,
        INVALID_ERROR_FORM_NAME = 106,
        CREATE_MARK_INVALID = 107,
        DELETE_MARK_INVALID = 108,
        NO_MARK_DEFINED = 109,
        AREA_CUTS_OBJECT = 110,
        COPY_OUTSIDE_FORM = 111,
        MOVE_OUTSIDE_FORM = 112,
        INVALID_FORM_ATTRIBUTE = 113,
        INVALID_OBJECT_KEY = 115,
        INVALID_TABLE_ATTRIBUTE = 117,
        CANNOT_CHANGE_FORM = 125,
        OBJECT_NOT_IN_FORM = 127,
        INVALID_FORM_PROCESSOR = 128,
        FORM_TOO_LARGE_FOR_SCREEN = 131,
        INVALID_DESIGN_FORM = 133,
        NO_OBJECT_VAR_DEFINED = 134,
        FORM_NOT_ENDED = 136,
        INVALID_EVENT_FORM_NAME = 137,
        INVALID_EVENT_FORM_KEY = 138,
        FORM_ALREADY_OPEN = 139,
        INVALID_EVENT_LABEL = 140,
        NO_EVENTS_ACTIVE = 142,
        DELETE_OUTSIDE_FORM = 143,
        MARK_OUTSIDE_FORM = 144,
        BAD_DATA_VALUE = 145,
        WRONG_VARIABLE_TYPE = 147,
        INVALID_VARIABLE_LENGTH = 148,
        EVENT_TRIGGER_EXISTS = 149,
        FORM_ALREADY_COMBINED = 150,
        INVALID_TABLE_SIZE = 151,
        FORM_NOT_ADDED = 152,
    }
}

statuses! {
    /// What became of a value, in a call that itself succeeded.
    VariableStatus {
        NO_ERROR = 0,
        INVALID_STRING = 1,
        INVALID_REAL = 2,
        INVALID_INTEGER = 3,
        UNKNOWN_USER_VALUE = 4,
        INVALID_BDP_DATA = 5,
        NO_DIGITS = 6,
        LOSS_OF_SIGNIFICANCE = 7,
        VARIABLE_NOT_FILLED = 8,
        OVERFLOW = 9,
        UNDERFLOW = 10,
        INDEFINITE = 11,
        INFINITE = 12,
        VARIABLE_NOT_ENTERED = 13,
        OUTPUT_FORMAT_BAD = 14,
        VARIABLE_TRUNCATED = 15,
    }
}

impl VariableStatus {
    /// Whether it is [`VariableStatus::NO_ERROR`].
    pub fn is_ok(self) -> bool {
        self == VariableStatus::NO_ERROR
    }

    pub(super) fn of(reply: &Value) -> VariableStatus {
        VariableStatus(reply["variable_code"].as_u64().unwrap_or_default() as u8)
    }

    pub(super) fn of_real(real: f64) -> VariableStatus {
        match real {
            _ if real.is_nan() => VariableStatus::INDEFINITE,
            _ if real.is_infinite() => VariableStatus::INFINITE,
            _ => VariableStatus::NO_ERROR,
        }
    }
}

/// Why a call failed. It displays as `UNKNOWN_FORM_NAME: there is no form …`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    status: Status,
    words: String,
}

impl Error {
    /// For the C library.
    #[doc(hidden)]
    pub fn new(status: Status, words: impl fmt::Display) -> Error {
        Error { status, words: words.to_string() }
    }

    /// Its number.
    pub fn status(&self) -> Status {
        self.status
    }

    pub(super) fn check(reply: Value) -> Result<Value, Error> {
        match (reply["code"].as_u64(), reply["error"].as_str()) {
            (Some(code), Some(words)) => Err(Error::new(Status(code as u8), words)),
            _ => Ok(crate::Error::check(reply)?),
        }
    }
}

/// For a failure on the way to the gateway.
impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Error {
        let status = match error.status() {
            crate::Status::HANGUP => Status::TERMINAL_DISCONNECTED,
            crate::Status::INVARG | crate::Status::INVDSC => Status::BAD_DATA_VALUE,
            crate::Status::SYNASTLVL | crate::Status::IOINPROG => Status::INVALID_STATE,
            _ => Status::SYSTEM_ERROR,
        };
        let line = error.to_string();
        Error::new(status, line.split_once(", ").map_or(&*line, |(_, words)| words))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.status, self.words)
    }
}

impl std::error::Error for Error {}
