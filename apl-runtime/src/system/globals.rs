//! What belongs to a whole program, whatever its namespace or thread.

use super::files::ties::Tied;
use crate::Context;
use std::sync::PoisonError;

#[derive(Debug, Default)]
pub(crate) struct Globals {
    pub(super) ties: Vec<Tied>,
    /// `⎕LX`, which nothing runs, since no workspace is ever loaded.
    pub(super) latent_expression: String,
    pub(super) workspace_name: Option<String>,
}

impl Context {
    /// `action` must run no code of the program.
    pub(super) fn with_globals<T>(&self, action: impl FnOnce(&mut Globals) -> T) -> T {
        action(self.globals().lock().unwrap_or_else(PoisonError::into_inner).get_or_default())
    }
}
