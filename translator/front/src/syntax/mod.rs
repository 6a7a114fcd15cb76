//! Text to statements and bracketed terms.

mod control;
mod fix;
mod header;
mod lex;
mod parser;
mod prelude;
mod tree;

pub use lex::{Token, lex, lex_text};
pub use parser::parse;
pub use prelude::built_in;
pub use tree::{Case, Condition, Control, Dfn, Header, Statement, Term, TermKind};
