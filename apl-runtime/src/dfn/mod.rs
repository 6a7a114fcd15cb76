//! What dfns need at run time: guards, traps, shy results, shared variables and a limit on recursion.

mod lifted;
mod trap;
mod whole;
mod within;

pub(crate) use lifted::in_bands;
pub use lifted::{Framewise, OnCells, OnLeftCells, OnRightCells};
pub use trap::Trap;
pub use whole::{Cellwise, Itemwise};
pub use within::{Within, restore, settings};

use crate::array::{Scalar, shape_text};
use crate::{Array, Context, Error, Function, Result, Settings, memory};
use std::cell::RefCell;

pub(crate) const MAX_DEPTH: u32 = 200_000;
const SHALLOW_DEPTH: u32 = 4;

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
    Err(Error::syntax("the function takes no left argument"))
}

fn needs_left(_: &Context, _: Array) -> Result<Array> {
    Err(Error::value("the dfn uses ⍺ but was called without a left argument"))
}

/// Whether a guard's condition is 1.
#[inline]
pub fn holds(condition: &Array) -> Result<bool> {
    match condition.as_scalar() {
        Some(Scalar::Int(flag @ (0 | 1))) => Ok(flag == 1),
        _ => holds_in_general(condition),
    }
}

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

/// A name that more than one function may change.
pub struct Variable {
    name: &'static str,
    value: RefCell<Option<Array>>,
}

/// Gives a variable its outer value back when it is dropped.
pub struct Shadowed<'a>(&'a Variable, Option<Array>);

impl Drop for Shadowed<'_> {
    fn drop(&mut self) {
        self.0.value.replace(self.1.take());
    }
}

impl Variable {
    /// A variable with no value yet.
    pub fn new(name: &'static str) -> Self {
        Self { name, value: RefCell::new(None) }
    }

    /// A copy for another thread.
    pub fn detached(&self) -> Result<Self> {
        let value = self.value.try_borrow().map_err(|_| self.missing())?.clone().map(Array::owned).transpose()?;
        Ok(Self { name: self.name, value: value.into() })
    }

    /// Hides the value for as long as the result lasts.
    pub fn localise(&self) -> Shadowed<'_> {
        Shadowed(self, self.value.take())
    }

    /// The value as a tradfn's result.
    pub fn result(&self) -> Result<Array> {
        self.value.take().ok_or_else(Error::no_result)
    }

    /// `⎕NC`
    pub fn name_class(&self) -> Array {
        Array::int(if self.get().is_ok() { 2 } else { 0 })
    }

    /// The current value.
    #[inline(always)]
    pub fn get(&self) -> Result<Array> {
        self.read(|value| Ok(value.clone()))
    }

    /// Looks at the value without taking a share of it.
    #[inline(always)]
    pub fn read<T>(&self, look: impl FnOnce(&Array) -> Result<T>) -> Result<T> {
        match self.value.try_borrow().as_deref() {
            Ok(Some(value)) => look(value),
            _ => Err(self.missing()),
        }
    }

    /// Like `read`, without making an error.
    #[inline]
    pub(crate) fn peek<T>(&self, look: impl FnOnce(&Array) -> Option<T>) -> Option<T> {
        self.value.try_borrow().ok()?.as_ref().and_then(look)
    }

    #[cold]
    fn missing(&self) -> Error {
        Error::value(format!("`{}` has no value", self.name))
    }

    /// Replaces the value.
    #[inline(always)]
    pub fn set(&self, value: Array) {
        *self.value.borrow_mut() = Some(value);
    }

    /// Changes the value in place. `change` must not use the variable.
    #[inline(always)]
    pub fn update<T>(&self, change: impl FnOnce(&mut Array) -> Result<T>) -> Result<T> {
        match self.value.try_borrow_mut().as_deref_mut() {
            Ok(Some(value)) => change(value),
            _ => Err(self.missing()),
        }
    }

    /// Changes a copy of the value, so that `change` can still read the variable.
    pub fn update_copy(&self, change: impl FnOnce(&mut Array) -> Result<()>) -> Result<()> {
        let mut value = self.get()?;
        change(&mut value).map(|()| self.set(value))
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

    /// Runs one call of a recursive function.
    #[inline]
    pub fn enter<T>(&self, call: impl FnOnce() -> Result<T>) -> Result<T> {
        let depth = self.depth.get();
        if depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        self.depth.set(depth + 1);
        let outcome = memory::with_stack(call);
        self.depth.set(depth);
        outcome
    }

    /// A recursive dop can wrap its operand once at each level, and a call then goes through every wrapper. So only deep
    /// recursion needs to look at the stack, and an ordinary operator's loop pays for one comparison.
    #[inline]
    pub(crate) fn is_operand_short_of_stack(&self) -> bool {
        self.depth.get() > SHALLOW_DEPTH && memory::is_stack_low()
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

#[cold]
fn too_deep() -> Error {
    Error::limit(format!("calls nest more than {MAX_DEPTH} deep"))
}
