//! What the command line shows of a translation, other than its Rust.

use crate::explain;
use crate::translate::{Translation, on_large_stack, optimised};
use apl_front::facts::{Calls, Inference};
use apl_front::options::Options;
use apl_front::source::{Diagnostic, Source};
use apl_front::{Resolved, ir};

/// A module's IR as the emitter gets it, with what is known of each variable.
pub fn ir_text(source: &Source, options: &Options) -> Result<Translation<String>, Vec<Diagnostic>> {
    let text = |Resolved { program, main, .. }| {
        let roots: Vec<_> = [main].into_iter().chain(program.entries().into_iter().filter(|&id| id != main)).collect();
        let known = Inference::from_roots(&program, &Calls::of(&program), &roots);
        let note = |var| known.variable(var).filter(|facts| **facts != Default::default()).map(ToString::to_string);
        ir::text(&program, &roots, &note)
    };
    on_large_stack(|| Ok(optimised(source, options, None)?.map(text)))
}

/// What the optimiser does with each line of a module.
pub fn explanation(source: &Source, options: &Options) -> Result<Translation<String>, Vec<Diagnostic>> {
    on_large_stack(|| Ok(optimised(source, options, None)?.map(|code| explain::explain(&code.program, source))))
}
