//! The classes of error, with their event numbers and names.

use std::fmt;

/// The class of an APL error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is not enough memory.
    WsFull,
    /// A function was used with the wrong number of arguments or kind of operand.
    Syntax,
    /// An index is out of range.
    Index,
    /// An array has the wrong number of axes.
    Rank,
    /// An axis has the wrong length.
    Length,
    /// A name or a result has no value.
    Value,
    /// One of the stated limits was passed.
    Limit,
    /// An item is not one that the function takes.
    Domain,
    /// The APL is valid, but is not supported.
    Nonce,
    /// A file could not be opened.
    FileName,
    /// An event number that has no kind of its own.
    Signal(u16),
    /// Standard output is a pipe whose reader has gone. APL cannot trap this.
    StdoutClosed,
    /// The same for standard error.
    StderrClosed,
    /// With the option `ml = "none"`, a function needs `⎕ML` before it is set. Traps see the number of `DOMAIN ERROR`.
    Evolution,
    /// `⎕OFF` has ended the APL, and the error has its exit status. APL cannot trap this.
    Off,
}

const NAMED: [(ErrorKind, u16, &str); 10] = [
    (ErrorKind::WsFull, 1, "WS FULL"),
    (ErrorKind::Syntax, 2, "SYNTAX ERROR"),
    (ErrorKind::Index, 3, "INDEX ERROR"),
    (ErrorKind::Rank, 4, "RANK ERROR"),
    (ErrorKind::Length, 5, "LENGTH ERROR"),
    (ErrorKind::Value, 6, "VALUE ERROR"),
    (ErrorKind::Limit, 10, "LIMIT ERROR"),
    (ErrorKind::Domain, 11, "DOMAIN ERROR"),
    (ErrorKind::Nonce, 16, "NONCE ERROR"),
    (ErrorKind::FileName, 22, "FILE NAME ERROR"),
];

/// The standard events that have a name but no kind.
const OTHER_NAMES: &[(u16, &str)] = &[
    (7, "FORMAT ERROR"),
    (12, "HOLD ERROR"),
    (18, "FILE TIE ERROR"),
    (19, "FILE ACCESS ERROR"),
    (20, "FILE INDEX ERROR"),
    (21, "FILE FULL"),
    (23, "FILE DAMAGED"),
    (24, "FILE TIED"),
    (25, "FILE TIED REMOTELY"),
    (26, "FILE SYSTEM ERROR"),
    (28, "FILE SYSTEM NOT AVAILABLE"),
    (30, "FILE SYSTEM TIES USED UP"),
    (31, "FILE TIE QUOTA USED UP"),
    (32, "FILE NAME QUOTA USED UP"),
    (34, "FILE SYSTEM NO SPACE"),
    (35, "FILE ACCESS ERROR - CONVERTING FILE"),
    (38, "FILE COMPONENT DAMAGED"),
    (52, "FIELD CONTENTS RANK ERROR"),
    (53, "FIELD CONTENTS TOO MANY COLUMNS"),
    (54, "FIELD POSITION ERROR"),
    (55, "FIELD SIZE ERROR"),
    (56, "FIELD CONTENTS/TYPE MISMATCH"),
    (57, "FIELD TYPE/BEHAVIOUR UNRECOGNISED"),
    (58, "FIELD ATTRIBUTES RANK ERROR"),
    (59, "FIELD ATTRIBUTES LENGTH ERROR"),
    (60, "FULL-SCREEN ERROR"),
    (61, "KEY CODE UNRECOGNISED"),
    (62, "KEY CODE RANK ERROR"),
    (63, "KEY CODE TYPE ERROR"),
    (70, "FORMAT FILE ACCESS ERROR"),
    (71, "FORMAT FILE ERROR"),
    (72, "NO PIPES"),
    (76, "PROCESSOR TABLE FULL"),
    (84, "TRAP ERROR"),
    (90, "EXCEPTION"),
    (92, "TRANSLATION ERROR"),
    (99, "INTERNAL ERROR"),
    (1002, "INTERRUPT"),
    (1003, "INTERRUPT"),
    (1005, "EOF INTERRUPT"),
    (1006, "TIMEOUT"),
    (1007, "RESIZE"),
    (1008, "DEADLOCK"),
];

const INTERRUPT: u16 = 1003;

impl ErrorKind {
    #[doc(hidden)]
    pub const TRANSLATION: Self = Self::Signal(92);

    /// The kind with this event number.
    pub fn from_number(number: u16) -> Self {
        NAMED.iter().find(|row| row.1 == number).map_or(Self::Signal(number), |row| row.0)
    }

    /// The event number, as `⎕EN` gives it.
    pub fn number(self) -> u16 {
        match self {
            Self::Signal(number) => number,
            Self::StdoutClosed | Self::StderrClosed | Self::Off => INTERRUPT,
            Self::Evolution => Self::Domain.number(),
            _ => NAMED.iter().find(|row| row.0 == self).map_or(0, |row| row.1),
        }
    }

    #[doc(hidden)]
    pub fn is_closed_pipe(self) -> bool {
        matches!(self, Self::StdoutClosed | Self::StderrClosed)
    }

    /// A loop that prints under a trap would never end if it could catch a closed pipe.
    #[doc(hidden)]
    pub fn can_be_trapped(self) -> bool {
        !self.is_closed_pipe() && self != Self::Off
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.number();
        let mut names = NAMED.iter().map(|row| (row.1, row.2)).chain(OTHER_NAMES.iter().copied());
        match names.find(|row| row.0 == number) {
            _ if *self == Self::Evolution => f.write_str("EVOLUTION ERROR"),
            _ if *self == Self::Off => f.write_str("⎕OFF"),
            Some((_, name)) => f.write_str(name),
            None => write!(f, "ERROR {number}"),
        }
    }
}
