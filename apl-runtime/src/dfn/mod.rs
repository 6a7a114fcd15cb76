//! What dfns need at run time: guards, traps, shy results, shared variables and a limit on recursion.

mod depth;
mod items;
mod lifted;
mod trap;
mod turns;
mod variable;
mod whole;

pub use crate::compat::within::{Within, restore, settings};
pub(crate) use depth::{Descent, MAX_DEPTH, StackRoom, stack_address, too_deep};
pub use items::{Eachwise, Pairwise, Rowwise};
pub(crate) use lifted::in_bands;
pub use lifted::{ChooseCells, Framewise, OnCells, OnLeftCells, OnRightCells};
pub use trap::Trap;
pub use turns::Turns;
pub use variable::{Lent, Shadowed, Variable};
pub use whole::{Cellwise, Itemwise};

use crate::array::shape_text;
use crate::{Array, Context, Error, Function, Result, Settings, memory};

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

/// Whether a guard's condition is 1.
#[inline(always)]
pub fn holds(condition: &Array) -> Result<bool> {
    match condition.as_int() {
        Some(flag @ (0 | 1)) => Ok(flag == 1),
        _ => holds_in_general(&condition.alias()),
    }
}

#[cold]
fn holds_in_general(condition: &Array) -> Result<bool> {
    if condition.len() != 1 {
        let shape = shape_text(condition.shape());
        return Err(Error::length(format!("a condition must be one 0 or 1, but has shape {shape}")));
    }
    Ok(condition.to_mask("a condition")?.bits().get(0))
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

    /// Makes changes to one system variable last only as long as the result.
    pub fn localise_one(&self, variable: crate::system::Variable) -> Result<impl Drop> {
        struct Saved<'a>(&'a Context, crate::system::Variable, Array);
        impl Drop for Saved<'_> {
            fn drop(&mut self) {
                // The value came from `get`, so it is valid.
                let _ = self.0.set(self.1, self.2.clone());
            }
        }
        Ok(Saved(self, variable, self.get(variable)?))
    }

    /// Marks a result as shy.
    #[inline]
    pub fn shy(&self, outcome: Result<Array>) -> Result<Array> {
        self.shy.set(true);
        outcome
    }

    /// Marks the result of a function that is sometimes shy as one to print.
    #[inline]
    pub fn not_shy(&self, outcome: Result<Array>) -> Result<Array> {
        self.shy.set(false);
        outcome
    }

    /// Prints a statement's result, if it has one.
    pub fn show_result(&self, outcome: Result<Array>) -> Result<()> {
        match outcome {
            Err(error) if error.is_no_result() => Ok(()),
            outcome => self.show(&outcome?),
        }
    }

    /// Prints the result of a function that is sometimes shy.
    pub fn show_unless_shy(&self, outcome: Result<Array>) -> Result<()> {
        if self.shy.take() && outcome.is_ok() { Ok(()) } else { self.show_result(outcome) }
    }
}
