//! A workspace that takes one input after another, for a prompt.

use super::text::Evaluation;
use crate::base::Stream;
use crate::eval::primitives::Position;
use crate::program::dfn;
use crate::program::interrupt::IS_REQUESTED;
use crate::program::names::{self, Sight};
use crate::{Context, Error, Result};
use apl_front::source::Source;
use std::sync::atomic::Ordering::Relaxed;

pub use apl_front::source::backtick_glyph;

/// Asks the computation that is under way to stop.
pub fn interrupt() {
    IS_REQUESTED.store(true, Relaxed);
}

/// Whether more lines are needed to complete `input`.
pub fn is_unfinished(input: &str) -> bool {
    let is_command = input.trim_start().starts_with([')', ']']);
    !is_command && crate::array::deeper(|| apl_front::evaluated::is_unfinished(&Source::new("", input)))
}

#[derive(Default)]
pub struct Session(Context);

impl Session {
    /// Runs a compiled program's top level, whose names then stay.
    pub fn load(&self, program: impl FnOnce(&Context) -> Result<crate::Array>) -> Result<()> {
        self.recovering(dfn::discard(program(&self.0)))
    }

    /// Runs APL or a system command, and prints the results.
    pub fn enter(&self, input: &str) -> Result<()> {
        IS_REQUESTED.store(false, Relaxed);
        let cx = &self.0;
        if let Some(command) =
            input.trim().strip_prefix(')').filter(|command| !command.to_lowercase().starts_with("copy "))
        {
            return self.command(command);
        }
        let outcome =
            Evaluation::new(cx, Sight::Dynamic, "input", input).and_then(|text| text.value(Position::Statement));
        self.recovering(cx.show_unless_shy(outcome).and_then(|()| names::run_destructors(cx).map(drop)))
    }

    /// A failure inside a script or a `:With` leaves that namespace current.
    fn recovering(&self, outcome: Result<()>) -> Result<()> {
        outcome.inspect_err(|error| {
            self.0.set_last_error(Some(error.clone()));
            self.0.return_to_top();
        })
    }

    fn command(&self, command: &str) -> Result<()> {
        let classes: &[i64] = match &*command.to_lowercase() {
            "clear" => {
                names::clear(&self.0);
                return Ok(());
            }
            "vars" => &[2],
            "fns" => &[3],
            "ops" => &[4],
            "obs" => &[9],
            _ => {
                return Err(Error::nonce(format!("`){command}` is not one of )clear )copy )fns )obs )off )ops )vars")));
            }
        };
        let names = names::members_of(&self.0, "", classes)?;
        if names.is_empty() { Ok(()) } else { Stream::Stdout.write(&(names.join("  ") + "\n")) }
    }

    /// The names, dotted ones and system names among them, that start with `start`.
    pub fn completions(&self, start: &str) -> Vec<String> {
        let (path, last) = start.rsplit_once('.').unwrap_or(("", start));
        let mut names = match last.starts_with('⎕') {
            true => apl_language::SystemName::spellings(),
            false => names::members_of(&self.0, path, &[-2, -3, -4, -9]).unwrap_or_default(),
        };
        names
            .retain(|name| name.starts_with(last) || (last.starts_with('⎕') && name.starts_with(&last.to_uppercase())));
        names.sort();
        names.iter().map(|name| format!("{}{name}", &start[..start.len() - last.len()])).collect()
    }
}
