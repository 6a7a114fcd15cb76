//! Open names: those that live in tables, because the program can reach them in ways that translation cannot follow.

mod access;
mod attributes;
mod classes;
mod code;
mod copying;
mod entry;
mod fixing;
mod frames;
mod inside;
mod instances;
mod listing;
mod lookup;
mod paths;
mod properties;
mod sources;
mod space;
mod stack;
mod triggers;
mod values;
mod workspace;

pub use access::*;
pub use attributes::*;
pub use classes::*;
pub use code::*;
pub use copying::*;
pub use fixing::*;
pub use frames::*;
pub use inside::*;
pub use instances::*;
pub use listing::*;
pub use paths::*;
pub use properties::*;
pub use sources::*;
pub use stack::*;
pub use values::*;

#[cfg(any(feature = "arrow", feature = "json", feature = "serde"))]
pub(crate) use space::Variables;
#[cfg(feature = "json")]
pub(crate) use space::json_object;
pub(crate) use space::{Space, of, shown_as};
#[cfg(feature = "eval")]
pub(crate) use {
    lookup::{Sight, visible_value},
    space::Injection,
};
