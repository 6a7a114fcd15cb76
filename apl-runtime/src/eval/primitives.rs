//! `⍎`, `⎕FX` and `⎕FIX` of computed text, in a program that was translated to allow them.

#[cfg(feature = "eval")]
use super::evaluator::{execute, fix, fix_script};
use crate::array::ambivalent;
use crate::op::Options;
use crate::prim::mixed::functions;
use crate::{Array, Context, Function, Result};
#[cfg(not(feature = "eval"))]
use without_evaluator::{execute, fix, fix_script};

/// What the code around a `⍎` can do with its outcome.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Position {
    Array,
    /// A function will do too.
    Code,
    /// It is a whole statement, which may show a function or branch.
    Statement,
}

functions! {
    /// `⍎`
    Evaluate { monadic: |cx, w| execute(cx, w, Position::Array) }
    /// The same where it may give a function.
    EvaluateCode { monadic: |cx, w| execute(cx, w, Position::Code) }
    /// The same as a whole statement.
    EvaluateLine { monadic: |cx, w| execute(cx, w, Position::Statement) }
    /// `⎕FX`
    Fix { monadic: |cx, w| fix(cx, &w) }
    /// Records the options that the program was translated with, for evaluated text to follow.
    Dialect { monadic: |cx, w| w.to_ints("the options").map(|choices| cx.set_dialect(&choices)).map(|()| w.clone()) }
}

/// `⎕FIX`
#[derive(Clone, Copy, Debug)]
pub struct FixScript;

impl Function for FixScript {
    ambivalent!(|self, cx, a, w| self.with_options(cx, &[], a, w));

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let options = Options::read(options, &["Quiet", "FixWithErrors", "AllowLateBinding", "InjectReferences"])?;
        fix_script(cx, &options, a.as_ref(), &w)
    }
}

#[cfg(not(feature = "eval"))]
mod without_evaluator {
    use crate::system::execute::{Execute, needs_evaluator};
    use crate::{Array, Context, Function, Result};

    pub fn execute(cx: &Context, w: Array, _: super::Position) -> Result<Array> {
        cx.not_shy(Execute.monadic(cx, w))
    }

    pub fn fix(_: &Context, _: &Array) -> Result<Array> {
        Err(needs_evaluator("⎕FX of computed text", ""))
    }

    pub fn fix_script(_: &Context, _: &super::Options, _: Option<&Array>, _: &Array) -> Result<Array> {
        Err(needs_evaluator("⎕FIX of computed text", ""))
    }
}
