//! How a call ends, and what became of a value (appendix D).

macro_rules! statuses {
    ($(#[$meta:meta])* $type:ident { $($variant:ident = $code:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type {
            $($variant = $code,)*
        }

        impl $type {
            pub const ALL: &[$type] = &[$($type::$variant),*];

            /// The number that COBOL and FORTRAN know it by.
            pub fn code(self) -> u8 {
                self as u8
            }

            /// The manual's name, without its prefix: `FORM_PUSHED`.
            pub fn name(self) -> String {
                upper_snake(&format!("{self:?}"))
            }
        }
    };
}

pub(super) fn upper_snake(camel: &str) -> String {
    let mut name = String::new();
    for c in camel.chars() {
        name.extend((c.is_ascii_uppercase() && !name.is_empty()).then_some('_'));
        name.push(c.to_ascii_uppercase());
    }
    name
}

statuses! {
    /// Those of the manual's conditions that can arise here.
    Status {
        NoInputRequest = 2,
        UnknownFormName = 5,
        FormCompilationErrors = 6,
        NoSpaceAvailable = 7,
        UnsupportedTerminal = 8,
        InvalidFormIdentifier = 9,
        UnknownVariableName = 11,
        WorkInvalid = 14,
        InvalidWidth = 17,
        InvalidHeight = 18,
        InvalidMessageFormName = 19,
        InvalidOccurrence = 20,
        InvalidCharacterPosition = 21,
        InvalidState = 23,
        InvalidObjectName = 25,
        InvalidFormName = 26,
        UnknownObjectName = 33,
        InvalidTableName = 37,
        InvalidVariableName = 38,
        FormPushed = 39,
        UnknownTableName = 40,
        NoFormsToPop = 42,
        FormDefinitionErrors = 45,
        NoFormsToPush = 46,
        FormHasNoVariables = 52,
        NoFormsToShow = 53,
        FormNotScheduled = 54,
        InvalidEventName = 55,
        InvalidXPosition = 56,
        InvalidYPosition = 57,
        UnknownEventName = 58,
        InvalidDeckName = 59,
        InvalidRecordName = 60,
        ObjectExists = 61,
        TableNameExists = 62,
        ObjectOverlays = 63,
        NoObjectAtPosition = 66,
        VariableNameExists = 69,
        FormAlreadyAdded = 70,
        CannotUpdateOpenedForm = 73,
        InvalidDisplayName = 78,
        InvalidRealRange = 79,
        InvalidIntegerRange = 80,
        UnknownIntegerRange = 81,
        UnknownRealRange = 82,
        UnknownValidString = 83,
        DisplayNameExists = 84,
        EventNameExists = 85,
        UnknownDisplayName = 86,
        UnknownOccurrence = 91,
        RangeOverlap = 93,
        ObjectOccurrenceExists = 95,
        NoStringSpecified = 96,
        ValidStringExists = 97,
        InvalidObjectChange = 98,
        FormNameRequired = 103,
        NoFormsToRead = 104,
        InvalidHelpFormName = 105,
        InvalidErrorFormName = 106,
        CreateMarkInvalid = 107,
        DeleteMarkInvalid = 108,
        NoMarkDefined = 109,
        AreaCutsObject = 110,
        CopyOutsideForm = 111,
        MoveOutsideForm = 112,
        InvalidFormAttribute = 113,
        InvalidObjectKey = 115,
        InvalidTableAttribute = 117,
        CannotChangeForm = 125,
        ObjectNotInForm = 127,
        InvalidFormProcessor = 128,
        FormTooLargeForScreen = 131,
        InvalidDesignForm = 133,
        NoObjectVarDefined = 134,
        FormNotEnded = 136,
        InvalidEventFormName = 137,
        InvalidEventFormKey = 138,
        FormAlreadyOpen = 139,
        InvalidEventLabel = 140,
        NoEventsActive = 142,
        DeleteOutsideForm = 143,
        MarkOutsideForm = 144,
        BadDataValue = 145,
        WrongVariableType = 147,
        InvalidVariableLength = 148,
        EventTriggerExists = 149,
        FormAlreadyCombined = 150,
        InvalidTableSize = 151,
        FormNotAdded = 152,
    }
}

statuses! {
    VariableStatus {
        NoError = 0,
        InvalidString = 1,
        InvalidReal = 2,
        InvalidInteger = 3,
        UnknownUserValue = 4,
        InvalidBdpData = 5,
        NoDigits = 6,
        LossOfSignificance = 7,
        VariableNotFilled = 8,
        Overflow = 9,
        Underflow = 10,
        Indefinite = 11,
        Infinite = 12,
        VariableNotEntered = 13,
        OutputFormatBad = 14,
        VariableTruncated = 15,
    }
}

/// Why a call did nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{why}")]
pub struct Refusal {
    pub status: Status,
    /// It never quotes a variable's value, which may be a secret.
    pub why: String,
}

impl Status {
    pub fn because(self, why: impl Into<String>) -> Refusal {
        Refusal { status: self, why: why.into() }
    }

    pub(super) fn unless(self, holds: bool, why: impl FnOnce() -> String) -> Result<(), Refusal> {
        if holds { Ok(()) } else { Err(self.because(why())) }
    }
}
