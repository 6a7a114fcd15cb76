//! APL errors and the places they come from.

pub use apl_language::ErrorKind;

use std::borrow::Cow;
use std::{fmt, io};

/// The result of anything that can raise an APL error.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How many calls an error lists, so that runaway recursion stays readable.
const MOST_SITES: usize = 12;

/// One line of APL source, for error messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    file: &'static str,
    line: u32,
    text: &'static str,
    indent: u32,
    function: Option<(&'static str, u32)>,
}

impl Site {
    /// Line `line` of `file`, which reads `text`.
    pub const fn new(file: &'static str, line: u32, text: &'static str) -> Self {
        Self { file, line, text, indent: 0, function: None }
    }

    /// For text that starts after so many characters of its line.
    pub const fn indented(self, indent: u32) -> Self {
        Self { indent, ..self }
    }

    /// For line `line` of the function `name`, in a program that may ask `⎕DM` for that.
    pub const fn within(self, name: &'static str, line: u32) -> Self {
        Self { function: Some((name, line)), ..self }
    }
}

/// Where a failure has passed.
#[derive(Clone, PartialEq)]
pub(crate) struct Place {
    pub file: Cow<'static, str>,
    pub line: u32,
    pub text: Cow<'static, str>,
    pub indent: u32,
    pub column: u32,
    /// The function that it is in, and its line there.
    pub function: Option<(Cow<'static, str>, u32)>,
}

/// An APL error: its kind, its cause and the chain of calls that led to it.
#[derive(Clone, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    calls: Vec<Place>,
    no_result: bool,
    exit_status: Option<i32>,
    /// Which of a kernel's functions failed, counted in the order of evaluation.
    kernel_step: Option<usize>,
    origin: Origin,
    handling: Handling,
}

/// What `⎕TRAP` has done about an error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Handling {
    Open,
    /// It has run an expression, and runs no other.
    Acted,
    /// Its action `S` has ended the search for a trap.
    Stopped,
}

/// What raised an error, with what `⎕DMX` tells of that.
#[derive(Clone, PartialEq)]
pub(crate) enum Origin {
    Runtime,
    DmxMessage(DmxMessage),
    /// The operating system, with its error code.
    System(i32),
    Signal(Box<Signalled>),
}

/// A failure whose `⎕DMX.Message` in Dyalog is known. Programs compare it, so it is not the cause as we word that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DmxMessage {
    /// A scalar function was given what it is not defined for.
    OutOfDomain,
    ZeroDivisor,
    Overflow,
    NoResult,
    LeftArgumentGiven,
    LeftArgumentMissing,
}

/// The fields of `⎕DMX` that `⎕SIGNAL` can set, besides the event number.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Signalled {
    /// Takes the place of the event's name, unless it is empty.
    pub event_message: String,
    pub message: String,
    pub category: String,
    pub vendor: String,
    pub help_url: String,
    pub subnumber: i64,
}

macro_rules! constructors {
    ($($name:ident $kind:ident),*) => {$(
        #[cold]
        pub(crate) fn $name(message: impl Into<String>) -> Self {
            Self::new(ErrorKind::$kind, message)
        }
    )*};
}

impl Error {
    /// An error of `kind` whose cause is `message`.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            calls: Vec::new(),
            no_result: false,
            exit_status: None,
            kernel_step: None,
            origin: Origin::Runtime,
            handling: Handling::Open,
        }))
    }

    /// An error that the program raised. Its cause holds both of the texts that it was given.
    pub(crate) fn signalled(kind: ErrorKind, fields: Signalled) -> Self {
        let Signalled { event_message, message, .. } = &fields;
        let separator = if event_message.is_empty() || message.is_empty() { "" } else { ": " };
        let mut error = Self::new(kind, format!("{event_message}{separator}{message}"));
        error.0.origin = Origin::Signal(fields.into());
        error
    }

    /// The failure of input or output on `subject`.
    pub(crate) fn from_io(kind: ErrorKind, subject: &str, cause: &io::Error) -> Self {
        let kind = if cause.kind() == io::ErrorKind::OutOfMemory { ErrorKind::WsFull } else { kind };
        let mut error = Self::new(kind, format!("{subject}: {cause}"));
        error.0.origin = cause.raw_os_error().map_or(Origin::Runtime, Origin::System);
        error
    }

    pub(crate) fn off(status: i32) -> Self {
        let mut error = Self::new(ErrorKind::Off, format!("the APL ended with status {status}"));
        error.0.exit_status = Some(status);
        error
    }

    /// A copy of an error that was kept.
    #[cold]
    pub(crate) fn again(&self) -> Self {
        self.clone()
    }

    #[cfg(feature = "eval")]
    pub(crate) fn first_line(&self) -> Option<u32> {
        self.0.calls.first().map(|place| place.line)
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn known_as(mut self, failure: DmxMessage) -> Self {
        self.0.origin = Origin::DmxMessage(failure);
        self
    }

    #[cold]
    pub(crate) fn takes_no_left() -> Self {
        Self::syntax("the function takes no left argument").known_as(DmxMessage::LeftArgumentGiven)
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.0.origin
    }

    pub(crate) fn handling(&self) -> Handling {
        self.0.handling
    }

    pub(crate) fn set_handling(&mut self, handling: Handling) {
        self.0.handling = handling;
    }

    /// Whether it has yet to leave the function that signalled it.
    pub(crate) fn is_just_signalled(&self) -> bool {
        matches!(self.0.origin, Origin::Signal(_)) && self.0.calls.len() == 1
    }

    /// Where it counts as having happened. `⎕SIGNAL` first leaves its function, with any dfns that are written there.
    pub(crate) fn place(&self) -> Option<&Place> {
        let (first, callers) = self.0.calls.split_first()?;
        let name = |place: &Place| place.function.clone().map(|function| function.0);
        let caller = callers.iter().find(|place| name(place) != name(first)).or(callers.first());
        caller.filter(|_| matches!(self.0.origin, Origin::Signal(_))).or(Some(first))
    }

    constructors!(ws_full WsFull, syntax Syntax, index Index, rank Rank, length Length);
    constructors!(value Value, limit Limit, domain Domain, nonce Nonce);

    /// What a function without a result returns. It becomes a plain VALUE ERROR once a caller needs the value.
    #[doc(hidden)]
    pub fn no_result() -> Self {
        let mut error = Self::value("the function gave no result").known_as(DmxMessage::NoResult);
        error.0.no_result = true;
        error
    }

    pub(crate) fn is_no_result(&self) -> bool {
        self.0.no_result
    }

    pub(crate) fn at_kernel_step(mut self, step: usize) -> Self {
        self.0.kernel_step = Some(step);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The status that `⎕OFF` was given, if that is what ended the APL.
    pub fn exit_status(&self) -> Option<i32> {
        self.0.exit_status
    }

    /// The cause, without the error's name or place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    #[cold]
    fn located_among(mut self, places: Places) -> Self {
        let chain = self.0.kernel_step.take().and_then(|step| places.get(step)).or(places.last());
        chain.into_iter().copied().flatten().fold(self, |error, (site, column)| error.located(site, *column))
    }

    #[cold]
    fn located(self, &Site { file, line, text, indent, function }: &Site, column: u32) -> Self {
        let function = function.map(|(name, line)| (name.into(), line));
        self.passing(Place { file: file.into(), line, text: text.into(), indent, column, function })
    }

    pub(crate) fn passing(mut self, place: Place) -> Self {
        self.0.no_result = false;
        if self.0.calls.len() < MOST_SITES && self.0.calls.last() != Some(&place) {
            self.0.calls.push(place);
        }
        self
    }
}

fn caret(column: u32) -> String {
    " ".repeat(column.saturating_sub(1) as usize) + "^"
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.kind)?;
        if !self.0.message.is_empty() {
            write!(f, ": {}", self.0.message)?;
        }
        for Place { file, line, text, indent, column, .. } in &self.0.calls {
            write!(f, "\n --> {file}:{line}:{}\n  | {text}\n  | {}", indent + column, caret(*column))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// For each function of a kernel, and last for its consumer: its place, then those of the calls that lead there.
pub type Places = &'static [&'static [(Site, u32)]];

/// Adds an APL position to a failure.
pub trait Locate {
    /// Records that the failure passed through `column` of `site`.
    fn at(self, site: &Site, column: u32) -> Self;

    /// Like `at`, for a place where a function may give no result.
    fn through(self, site: &Site, column: u32) -> Self;

    /// Like `at`, for a kernel.
    fn among(self, places: Places) -> Self;
}

impl<T> Locate for Result<T> {
    #[inline(always)]
    fn at(self, site: &Site, column: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.located(site, column)),
        }
    }

    #[inline]
    fn through(self, site: &Site, column: u32) -> Self {
        match self {
            Err(error) if !error.is_no_result() => Err(error.located(site, column)),
            other => other,
        }
    }

    #[inline]
    fn among(self, places: Places) -> Self {
        self.map_err(|error| error.located_among(places))
    }
}
