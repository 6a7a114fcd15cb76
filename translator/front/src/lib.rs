//! The front end of the APL translator: from text to checked IR, with no code generator and no runtime.
//!
//! Imports point one way: `source`, `syntax`, `ir`, `resolve`, `facts`, `check`.

pub mod options;
pub mod source;

mod syntax;

pub mod ir;

mod resolve;

pub mod facts;

pub mod check;

pub use resolve::{Declarations, Host, Resolved, Writes};

/// What the runtime's evaluator needs.
pub mod evaluated {
    pub use crate::resolve::{Defined, Runnable, Setting, Tables, Text};
    pub use crate::syntax::{definition_text, is_unfinished};
}

use options::Options;
use source::{Diagnostic, Fault, Source, prelude};

/// Reads and checks a program. There are `declarations` for an expression in a macro, and none for a module.
pub fn read(source: &Source, options: &Options, declarations: Option<&Declarations>) -> Result<Resolved, Vec<Fault>> {
    let tokens = syntax::lex(source)?;
    let mut errors = if options.strict { resolve::spelled_extensions(source, &tokens, options) } else { Vec::new() };
    let tokens =
        if declarations.is_some_and(|declared| !declared.names_self) { syntax::join_fields(tokens) } else { tokens };
    let statements = syntax::parse(source, tokens).map_err(|fault| vec![fault])?;
    let mut resolved = match declarations {
        Some(declarations) => resolve::resolve_inline(&statements, options, declarations),
        None => resolve::resolve_module(&statements, options, source.quiet_lines()),
    };
    let Resolved { program, main, warnings, errors: unresolved, .. } = &mut resolved;
    if declarations.is_none() {
        warnings.extend(resolve::apply_signatures(program, source));
    } else {
        errors.extend(check::dropped_writes(program, *main));
    }
    let (certain, possible) = check::failures(program);
    warnings.extend(possible.into_iter().chain(check::nested_as_matrices(program)));
    warnings.retain(|fault| fault.span.line < prelude::BEFORE_FIRST_LINE);
    errors.extend(unresolved.drain(..).chain(certain).chain(check::threads(program)));
    if errors.is_empty() { Ok(resolved) } else { Err(errors) }
}

/// The messages for `faults`, in the order of the text.
pub fn diagnostics(mut faults: Vec<Fault>, source: &Source) -> Vec<Diagnostic> {
    faults.sort_by_key(|fault| fault.span);
    faults.dedup();
    faults.into_iter().map(|fault| fault.in_source(source)).collect()
}

/// A warning for each file of a folder that was not loaded.
pub fn skipped_files(source: &Source) -> impl Iterator<Item = Diagnostic> {
    source.skipped.iter().map(|(file, contents)| Diagnostic::skipped(file, contents))
}
