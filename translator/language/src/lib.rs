//! What the translator and the runtime both know of APL: its built-ins, names, numbers and errors.
//!
//! Each table of built-ins is a macro that hands its rows to another macro. Here they become an enum and its
//! properties. In the runtime they become the functions that generated code calls, and the evaluator's dispatch.

mod error;
mod events;
mod lexical;
mod method;
mod names;
mod number;
mod operator;
mod primitive;
mod system;
mod tables;

pub use error::ErrorKind;
pub use events::{ANY_INTERRUPT, TrapSite, WEAK_INTERRUPT, covers_ctrl_c};
pub use lexical::{FIELD_MARK, continues_name, is_name, is_near, starts_name};
pub use method::{Method, Yields};
pub use names::{Assignment, Class, Indexing, Style, Trait, Visibility};
pub use number::{EXACT_LIMIT, Number, is_small, is_wide};
pub use operator::{Operator, Symbol};
pub use primitive::{Behaviour, Feature, Primitive, Valence};
pub use system::{Niladic, Setting, SystemName};
