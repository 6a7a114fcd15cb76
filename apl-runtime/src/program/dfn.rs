//! What dfns need at run time: closures as operands, shy results and local system variables.

use crate::array::Settings;
use crate::base::memory;
use crate::{Array, Context, Error, Function, Result};

/// A dfn as an operand. It is a named type so that rustc can see that dropping it reads nothing it borrows.
pub struct Closures<M, D>(M, D);

type Monadic = fn(&Context, Array) -> Result<Array>;
type Dyadic = fn(&Context, Array, Array) -> Result<Array>;

impl<M, D> Function for Closures<M, D>
where
    M: Fn(&Context, Array) -> Result<Array>,
    D: Fn(&Context, Array, Array) -> Result<Array>,
{
    #[inline]
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        if cx.is_operand_short_of_stack() {
            return call_on_new_stack(self, cx, None, w);
        }
        self.0(cx, w)
    }

    #[inline]
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        if cx.is_operand_short_of_stack() {
            return call_on_new_stack(self, cx, Some(a), w);
        }
        self.1(cx, a, w)
    }
}

/// Not generic, so that the rare case adds little to each operand's code.
#[cold]
fn call_on_new_stack(function: &dyn Function, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
    memory::on_new_stack(|| function.call(cx, a, w))
}

/// A dfn as an operand that may be called with either valence.
pub fn ambivalent<M, D>(monadic: M, dyadic: D) -> Closures<M, D>
where
    M: Fn(&Context, Array) -> Result<Array>,
    D: Fn(&Context, Array, Array) -> Result<Array>,
{
    Closures(monadic, dyadic)
}

/// A dfn as an operand that is called with one argument.
pub fn monadic<M: Fn(&Context, Array) -> Result<Array>>(function: M) -> Closures<M, Dyadic> {
    Closures(function, takes_no_left)
}

/// A dfn as an operand that is called with two arguments.
pub fn dyadic<D: Fn(&Context, Array, Array) -> Result<Array>>(function: D) -> Closures<Monadic, D> {
    Closures(needs_left, function)
}

fn takes_no_left(_: &Context, _: Array, _: Array) -> Result<Array> {
    Err(Error::takes_no_left())
}

fn needs_left(_: &Context, _: Array) -> Result<Array> {
    Err(Error::value("the dfn uses ⍺ but was called without a left argument"))
}

/// Gives its argument as a shy result.
#[derive(Clone, Copy, Debug)]
pub struct Hide;

impl Function for Hide {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        cx.shy(Ok(w))
    }
}

/// Drops a statement's result, if it has one.
pub fn discard(outcome: Result<Array>) -> Result<()> {
    match outcome {
        Err(error) if !error.is_no_result() => Err(error),
        _ => Ok(()),
    }
}

/// Puts the system variables back when it is dropped.
pub struct Localised<'a>(&'a Context, Settings);

impl Drop for Localised<'_> {
    fn drop(&mut self) {
        self.0.settings.set(self.1);
    }
}

impl Context {
    /// Makes changes to system variables last only as long as the result.
    pub fn localise(&self) -> Localised<'_> {
        Localised(self, self.settings())
    }
}

/// The error for a call with a number of arguments that the function does not take.
pub fn wrong_valence() -> Error {
    Error::syntax("the function does not take this number of arguments")
}
