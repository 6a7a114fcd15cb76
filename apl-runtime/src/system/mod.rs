//! System variables, constants and functions, and display.

#[cfg(any(feature = "system", not(unix)))]
mod calendar;
mod constants;
#[cfg(feature = "csv")]
mod csv;
#[cfg(feature = "system")]
mod date_text;
#[cfg(feature = "system")]
mod dates;
#[cfg(feature = "system")]
mod day_numbers;
pub(crate) mod display;
mod events;
pub(crate) mod execute;
mod files;
mod globals;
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
mod text;
mod time;
mod unicode;
mod variables;
#[cfg(feature = "system")]
mod xml;

pub use constants::*;
#[cfg(feature = "csv")]
pub use csv::*;
pub use display::Format;
pub use events::*;
pub use execute::*;
pub use files::*;
#[cfg(feature = "json")]
pub use json::*;
#[cfg(feature = "arrow")]
pub(crate) use mangling::{mangled, unmangled};
#[cfg(not(all(feature = "csv", feature = "json", feature = "regex", feature = "system")))]
pub use missing::*;
#[cfg(feature = "regex")]
pub use pattern::*;
pub use process::*;
pub use representation::*;
pub use services::*;
pub use signal::*;
pub use text::*;
pub use time::*;
pub use unicode::*;
#[cfg(feature = "system")]
pub use {date_text::*, dates::*, shell::*, xml::*};
