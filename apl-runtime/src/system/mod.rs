//! System variables, constants and functions.

mod constants;
mod events;
mod representation;
mod text;
mod time;
mod unicode;
mod variables;

pub use constants::{alphabet, atomic_vector, digits, null};
pub use events::{EventMessage, Signal, diagnostic_message, event_number};
pub use representation::DataRepresentation;
pub use text::{Fmt, Vfi};
pub use time::{Delay, timestamp};
pub use unicode::{Case, Ucs};
pub use variables::Variable;
