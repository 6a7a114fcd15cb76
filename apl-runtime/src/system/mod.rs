//! System variables, constants and functions.

mod constants;
pub(crate) mod evaluate;
mod events;
pub(crate) mod execute;
mod files;
pub(crate) mod interrupt;
#[cfg(feature = "json")]
mod json;
mod missing;
#[cfg(feature = "regex")]
mod pattern;
mod process;
mod representation;
mod signal;
#[cfg(feature = "csv")]
mod table;
mod text;
mod time;
mod unicode;
mod variables;
mod variant;

pub use crate::names::NewSpace;
pub use constants::{alphabet, atomic_vector, digits, null};
pub use evaluate::{Dialect, Evaluate, EvaluateCode, EvaluateLine, Fix, FixScript};
pub use events::{EventMessage, diagnostic_message, event_number, last_error};
pub use execute::Execute;
pub use files::{Exists, ReadFile, WriteFile};
pub use interrupt::check_interrupt;
#[cfg(feature = "json")]
pub use json::Json;
#[cfg(not(all(feature = "csv", feature = "json", feature = "regex")))]
pub use missing::*;
#[cfg(feature = "regex")]
pub use pattern::{Replace, ReplaceWith, Search, SearchWith};
pub use process::{Off, account, arguments, input_line, off, prompt};
pub use representation::DataRepresentation;
pub use signal::Signal;
#[cfg(feature = "csv")]
pub use table::Csv;
pub use text::{Fmt, Vfi};
pub use time::{Delay, timestamp};
pub use unicode::{Case, Ucs};
pub use variables::Variable;
pub use variant::Variant;

pub(crate) use variant::Options;
