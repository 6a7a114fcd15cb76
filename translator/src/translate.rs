//! The pipeline: the front end, the passes, and then the emitter.

use crate::target::Target;
use crate::{emit, optimise};
use apl_front::options::Options;
use apl_front::source::{Diagnostic, Source};
use apl_front::{Declarations, Resolved, diagnostics, skipped_files};
use proc_macro2::{Ident, TokenStream};

/// Translation recurses along chains of calls and nested blocks, so it gets a stack of its own.
const STACK_BYTES: usize = 512 << 20;

/// Generated code, with the mistakes that will be errors only if they are reached.
#[derive(Debug)]
#[non_exhaustive]
pub struct Translation<Code> {
    /// The Rust.
    pub code: Code,
    /// Mistakes that a guard may skip or a trap may catch.
    pub warnings: Vec<Diagnostic>,
    /// Whether it can reach the evaluator, and so may need the runtime's feature `eval`.
    pub evaluates: bool,
}

impl<Code> Translation<Code> {
    pub(crate) fn map<Other>(self, change: impl FnOnce(Code) -> Other) -> Translation<Other> {
        Translation { code: change(self.code), warnings: self.warnings, evaluates: self.evaluates }
    }
}

/// The Rust for such an expression.
#[derive(Debug)]
pub struct Inline {
    /// The APL name of each Rust value or closure, and the variable that `expression` expects it in.
    pub inputs: Vec<(String, Ident)>,
    /// A `Result<Array, Error>`, or a function value.
    pub expression: TokenStream,
    /// Whether it is a function value, which goes on borrowing the inputs.
    pub is_function: bool,
    /// The Rust variables that it assigns.
    pub writes: apl_front::Writes,
}

/// Translates a program to the items of a module. `runtime` is the path of the runtime crate.
pub fn module(
    source: &Source,
    options: &Options,
    runtime: &TokenStream,
) -> Result<Translation<TokenStream>, Vec<Diagnostic>> {
    // The user's own items may be beside these, so the runtime gets a name that they will not have.
    module_with_alias(source, options, runtime, "apl_generated")
}

/// Like `module`, where the code calls the runtime's interface `alias`.
pub(crate) fn module_with_alias(
    source: &Source,
    options: &Options,
    runtime: &TokenStream,
    alias: &str,
) -> Result<Translation<TokenStream>, Vec<Diagnostic>> {
    let target = Target::of_module(options);
    Ok(optimised(source, options, None)?.map(|code| emit::module(&code.program, source, target, runtime, alias)))
}

/// Translates an expression whose free names are Rust variables.
pub fn inline(
    source: &Source,
    options: &Options,
    runtime: &TokenStream,
    declarations: &Declarations,
) -> Result<Translation<Inline>, Vec<Diagnostic>> {
    Ok(optimised(source, options, Some(declarations))?.map(|resolved| {
        let variable = |index| Ident::new(&format!("apl_input_{index}"), proc_macro2::Span::mixed_site());
        let variables: Vec<_> = (0..resolved.hosts.len()).map(variable).collect();
        let expression = emit::inline(&resolved, source, runtime, &variables);
        let inputs = resolved.hosts.into_iter().map(|host| host.name).zip(variables).collect();
        Inline { inputs, expression, is_function: resolved.function_value.is_some(), writes: resolved.writes }
    }))
}

/// There are `declarations` for an expression, and none for a module.
pub(crate) fn optimised(
    source: &Source,
    options: &Options,
    declarations: Option<&Declarations>,
) -> Result<Translation<Resolved>, Vec<Diagnostic>> {
    let target = if declarations.is_some() { Target::Inline } else { Target::of_module(options) };
    let passes = || {
        let mut resolved = apl_front::read(source, options, declarations)?;
        optimise::run(&mut resolved.program, target, options.optimise);
        Ok(resolved)
    };
    let mut code = on_large_stack(passes).map_err(|faults| diagnostics(faults, source))?;
    let warnings = skipped_files(source).chain(diagnostics(std::mem::take(&mut code.warnings), source)).collect();
    Ok(Translation { evaluates: code.program.evaluates, code, warnings })
}

pub(crate) fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
