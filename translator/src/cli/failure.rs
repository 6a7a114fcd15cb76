//! Why a command stopped.

use apl_translator::Diagnostic;

pub enum Failure {
    Apl(Vec<Diagnostic>),
    /// An unreadable file, a missing tool or the like.
    Environment(String),
}
