//! The built-in names of APL, and what is known of each. Passes ask these tables, and never compare spellings.

mod lexical;
mod method;
mod names;
mod operator;
mod primitive;
mod system;

pub use lexical::{FIELD_MARK, Number, continues_name, is_name, is_near, starts_name};
pub use method::{Method, Yields};
pub use names::{Class, Indexing, Style, Trait, Visibility};
pub use operator::{Operator, Symbol};
pub use primitive::{Behaviour, Feature, Primitive, Valence};
pub use system::{Niladic, Setting, SystemName};
