//! VMS condition values, and the error that carries one.

use std::fmt;

use serde_json::Value;

/// A condition value. It is good news if it is odd.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Status(pub u32);

macro_rules! statuses {
    ($($facility:ident $name:ident = $value:literal,)*) => {
        impl Status {
            $(
                #[doc = concat!(stringify!($facility), "$_", stringify!($name))]
                pub const $name: Status = Status($value);
            )*
        }

        const KNOWN: &[(&str, &str, Status)] =
            &[$((stringify!($facility), stringify!($name), Status::$name)),*];
    };
}

statuses! {
    TSS NORMAL = 0x7F88009,
    TSS PRKCHECK = 0x7F88013,
    TSS PRKNOCHECK = 0x7F8801B,
    TSS NOIO = 0x7F88103,
    TSS NOOUTFILE = 0x7F8810B,
    TSS TRAOFF = 0x7F88113,
    TSS TRAON = 0x7F8811B,
    TSS BADFLAGS = 0x7F88124,
    TSS BUGCHECK = 0x7F8812C,
    TSS CANCEL = 0x7F88024,
    TSS CANINPROG = 0x7F88134,
    TSS CONVERR = 0x7F88034,
    TSS COPYOUTERR = 0x7F8813C,
    TSS DISFORERR = 0x7F880A4,
    TSS ERROPNDEV = 0x7F88144,
    TSS ERROPNRLB = 0x7F8814C,
    TSS ERROPNTRA = 0x7F88154,
    TSS HANGUP = 0x7F8815C,
    TSS ILLDEVCHAR = 0x7F8808C,
    TSS INSVIRMEM = 0x7F88164,
    TSS INVARG = 0x7F880E4,
    TSS INVCHN = 0x7F8816C,
    TSS INVDSC = 0x7F88174,
    TSS INVKEYID = 0x7F880DC,
    TSS INVRLBID = 0x7F8817C,
    TSS INVTXTLEN = 0x7F880B4,
    TSS IOINPROG = 0x7F8802C,
    TSS MULTFORM = 0x7F880AC,
    TSS NONPRICHA = 0x7F880BC,
    TSS REQMAJVERMIS = 0x7F8819C,
    TSS REQMINVERMIS = 0x7F881A4,
    TSS REQNOTFOU = 0x7F880EC,
    TSS RLBINUSE = 0x7F88184,
    TSS RLBOBS = 0x7F8818C,
    TSS SYNASTLVL = 0x7F88194,
    CLI PRESENT = 0x3FD19,
    CLI DEFAULTED = 0x3FD21,
    CLI LOCPRES = 0x3FD31,
    CLI ABSENT = 0x381F0,
    CLI NEGATED = 0x381F8,
    CLI LOCNEG = 0x38230,
    CLI COMMA = 0x3FD39,
    CLI CONCAT = 0x3FD29,
    CLI NOCOMD = 0x380B0,
    CLI ABVERB = 0x38008,
    CLI IVVERB = 0x38090,
    CLI IVQUAL = 0x38240,
    CLI IVKEYW = 0x38060,
    CLI CONFLICT = 0x38258,
    CLI INSFPRM = 0x38048,
    CLI MAXPARM = 0x38098,
    CLI VALREQ = 0x38150,
    CLI ENTNF = 0x38932,
    CLI INVROUT = 0x38912,
    CLI INVTAB = 0x38922,
    RMS EOF = 0x1827A,
    SS ILLEFC = 0xEC,
    SS MSGNOTFND = 0x621,
}

impl Status {
    /// Whether it is a success or information.
    pub fn is_success(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether signalling it ends a program.
    pub fn is_fatal(self) -> bool {
        self.0 & 7 == 4
    }

    pub(crate) fn of(reply: &Value) -> Status {
        let named = KNOWN.iter().find(|(_, name, _)| reply["status"] == *name).map(|it| it.2);
        let value = reply["value"].as_u64().and_then(|value| value.try_into().ok());
        value.map(Status).or(named).unwrap_or(Status::INVARG)
    }
}

/// As a message begins: `%TSS-F-INVCHN`.
impl fmt::Debug for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = char::from(b"WSEIF???"[self.0 as usize & 7]);
        match KNOWN.iter().find(|(.., status)| status == self) {
            Some((facility, name, _)) => write!(f, "%{facility}-{letter}-{name}"),
            None => write!(f, "%X{:08X}", self.0),
        }
    }
}

/// Why a call failed. It displays as a message: `%TSS-F-REQNOTFOU, there is no request …`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    status: Status,
    line: String,
}

impl Error {
    /// `words` that start with `%` are taken for a whole message.
    pub fn new(status: Status, words: impl fmt::Display) -> Error {
        let words = words.to_string();
        let line = if words.starts_with('%') { words } else { format!("{status:?}, {words}") };
        Error { status, line }
    }

    /// Its condition value.
    pub fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn check(reply: Value) -> Result<Value, Error> {
        match reply["error"].as_str() {
            Some(words) => Err(Error::new(Status::of(&reply), words)),
            None => Ok(reply),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.line)
    }
}

impl std::error::Error for Error {}
