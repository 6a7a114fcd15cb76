//! Text to statements and bracketed terms.

mod commands;
mod control;
mod copies;
mod direct;
mod ending;
mod fields;
mod fix;
mod header;
mod lex;
mod parser;
mod prelude;
mod scripts;
mod token;
mod tolerance;
mod trap_rules;
mod traps;
mod tree;

pub use direct::direct_definitions;
pub use fields::join_fields;
pub use fix::definition_text;
pub use lex::{lex, lex_text};
pub use parser::{is_unfinished, parse, parse_text};
pub use prelude::built_in;
pub use token::Token;
pub use tolerance::tolerate_errors;
pub use tree::{
    Case, Condition, Control, Dfn, Field, Header, Identity, Property, Script, ScriptKind, Statement, Term, TermKind,
};
