//! What a container holds.

/// The numbers are stored in files: add to them, and never change one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    Object = 1,
    Macro = 2,
    Help = 3,
    Text = 4,
    /// The names and symbols of images, without their contents.
    Shareable = 5,
    /// Not a library to its user: an `.OBJ` or `.EXE` file of compiled modules.
    ObjectFile = 6,
    /// What RDU's BUILD LIBRARY writes.
    Request = 7,
    /// What ADU's BUILD and LINK write.
    TaskGroup = 8,
    Application = 9,
    Menu = 10,
    /// What ADU's COMPILE writes.
    Definition = 11,
    /// Each module is the source of one form.
    Form = 12,
}

impl Kind {
    pub(super) const ALL: [Kind; 12] = [
        Kind::Form,
        Kind::Object,
        Kind::Macro,
        Kind::Help,
        Kind::Text,
        Kind::Shareable,
        Kind::ObjectFile,
        Kind::Request,
        Kind::TaskGroup,
        Kind::Application,
        Kind::Menu,
        Kind::Definition,
    ];

    pub(super) fn from_code(code: u8) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| *kind as u8 == code)
    }

    /// As a listing's title has it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Kind::Object => "OBJECT",
            Kind::Macro => "MACRO",
            Kind::Help => "HELP",
            Kind::Text => "TEXT",
            Kind::Form => "FORM",
            Kind::Shareable => "SHAREABLE IMAGE",
            Kind::ObjectFile => "OBJECT FILE",
            Kind::Request => "REQUEST",
            Kind::TaskGroup => "TASK GROUP",
            Kind::Application => "APPLICATION",
            Kind::Menu => "MENU",
            Kind::Definition => "DEFINITION",
        }
    }

    /// As in "it is a help library".
    pub(crate) fn description(self) -> &'static str {
        match self {
            Kind::Object => "an object library",
            Kind::Macro => "a macro library",
            Kind::Help => "a help library",
            Kind::Text => "a text library",
            Kind::Form => "a form library",
            Kind::Shareable => "a shareable image library",
            Kind::ObjectFile => "an object file",
            Kind::Request => "a request library",
            Kind::TaskGroup => "a task group database",
            Kind::Application => "an application database",
            Kind::Menu => "a menu database",
            Kind::Definition => "a compiled ACMS definition",
        }
    }

    /// The default types of the library's file and of its input files (Librarian, 2.1).
    pub(super) fn file_types(self) -> (&'static str, &'static str) {
        match self {
            Kind::Object | Kind::ObjectFile => ("OLB", "OBJ"),
            Kind::Macro => ("MLB", "MAR"),
            Kind::Help => ("HLB", "HLP"),
            Kind::Text => ("TLB", "TXT"),
            Kind::Form => ("FLB", "FLG"),
            Kind::Shareable => ("OLB", "EXE"),
            Kind::Request => ("RLB", "LDF"),
            Kind::TaskGroup => ("TDB", "GDF"),
            Kind::Application => ("ADB", "ADF"),
            Kind::Menu => ("MDB", "MDF"),
            Kind::Definition => ("TBJ", "TDF"),
        }
    }

    /// Whether each module is an [`ObjectModule`](super::ObjectModule).
    pub(crate) fn holds_objects(self) -> bool {
        matches!(self, Kind::Object | Kind::Shareable | Kind::ObjectFile)
    }
}
