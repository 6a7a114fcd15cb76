//! System variables, constants and functions.

mod calendar;
mod constants;
#[cfg(feature = "system")]
mod date_text;
#[cfg(feature = "system")]
mod dates;
pub(crate) mod evaluate;
mod events;
pub(crate) mod execute;
mod files;
mod globals;
pub(crate) mod interrupt;
#[cfg(feature = "json")]
mod json;
mod mangling;
mod missing;
#[cfg(feature = "regex")]
mod pattern;
mod process;
mod representation;
mod services;
#[cfg(feature = "system")]
mod shell;
mod signal;
#[cfg(feature = "csv")]
mod table;
mod text;
mod time;
mod unicode;
mod variables;
mod variant;
#[cfg(feature = "system")]
mod xml;

pub use crate::names::NewSpace;
pub use constants::{alphabet, atomic_vector, digits, null, terminal_controls};
pub use evaluate::{Dialect, Evaluate, EvaluateCode, EvaluateLine, Fix, FixScript};
pub use events::{EventMessage, diagnostic_message, event_number, last_error};
pub use execute::Execute;
pub use files::{
    AppendBytes, CreateFile, EraseFile, Exists, FileSize, PathParts, ReadBytes, ReadFile, RenameFile, ReplaceBytes,
    ResizeFile, Tie, Untie, WriteFile, tied_names, tied_numbers,
};
pub use globals::{TrapExpression, fail_again};
pub use interrupt::check_interrupt;
#[cfg(feature = "json")]
pub use json::Json;
#[cfg(feature = "arrow")]
pub(crate) use mangling::{mangled, unmangled};
#[cfg(not(all(feature = "csv", feature = "json", feature = "regex", feature = "system")))]
pub use missing::*;
#[cfg(feature = "regex")]
pub use pattern::{Replace, ReplaceWith, Search, SearchWith};
pub use process::{Off, account, account_name, arguments, available_memory, input_line, off, prompt, prompted_line};
pub use representation::DataRepresentation;
pub use services::{
    DotNetStatus, Explicit, HashArray, JsonName, NewUuid, OldCase, RootMethod, RootProperty, StoredType, TableIndexOf,
    TemporaryFolder,
};
pub use signal::Signal;
#[cfg(feature = "csv")]
pub use table::Csv;
pub use text::{Fmt, LongNumber, Vfi};
pub use time::{Delay, timestamp};
pub use unicode::{Case, Ucs};
pub use variables::Variable;
pub use variant::Variant;
#[cfg(feature = "system")]
pub use {
    date_text::FormatDate,
    dates::DateTime,
    files::{CopyFiles, DeleteFiles, FileInformation, MakeFolder, MoveFiles},
    shell::{RunCommand, RunProgram},
    xml::Xml,
};

pub(crate) use globals::Globals;
pub(crate) use variant::Options;
