//! Rust closures as APL functions, and APL functions as Rust values.

use super::IntoArray;
use crate::program::dfn;
use crate::typed::argument::in_place;
use crate::{Array, Context, Error, Function, Result};
use std::cell::RefCell;

/// A Rust closure of one or two arguments. `Arguments` only tells the two apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an APL function",
    note = "give a `Fn` of one or two arguments, with their types written out, as in `|x: f64| x.sqrt()`"
)]
pub trait IntoFunction<Arguments> {
    /// The closure as an APL function.
    fn into_function(self) -> impl Function;
}

/// The same for a closure that may change what it captures, and so cannot be part of a [`FunctionValue`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be an APL function",
    note = "give a function or closure of one or two arguments, with their types written out, as in `|x: f64| x.sqrt()`"
)]
pub trait IntoFunctionMut<Arguments> {
    /// The closure as an APL function.
    fn into_function(self) -> impl Function;
}

// The closure cannot reach the APL that calls it, so no borrow of it overlaps another.
#[diagnostic::do_not_recommend]
impl<F: FnMut(W) -> R, W: FromArray, R: IntoArray> IntoFunctionMut<(W,)> for F {
    fn into_function(self) -> impl Function {
        let closure = RefCell::new(self);
        IntoFunction::into_function(move |w: W| closure.borrow_mut()(w))
    }
}

#[diagnostic::do_not_recommend]
impl<F: FnMut(A, W) -> R, A: FromArray, W: FromArray, R: IntoArray> IntoFunctionMut<(A, W)> for F {
    fn into_function(self) -> impl Function {
        let closure = RefCell::new(self);
        IntoFunction::into_function(move |a: A, w: W| closure.borrow_mut()(a, w))
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(&Context, Option<Array>, Array) -> Result<Array>> IntoFunctionMut<()> for FunctionValue<F> {
    fn into_function(self) -> impl Function {
        IntoFunction::into_function(self)
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(&Context, Option<Array>, Array) -> Result<Array>> IntoFunction<()> for FunctionValue<F> {
    fn into_function(self) -> impl Function {
        Embedded(self.0)
    }
}

/// A function value inside other APL. It keeps its own system variables.
struct Embedded<F>(F);

impl<F: Fn(&Context, Option<Array>, Array) -> Result<Array>> Function for Embedded<F> {
    crate::array::ambivalent!(|self, _cx, a, w| self.0(&Context::new(), a, w));
}

/// Converts an APL result or argument to a Rust type.
pub fn converted<T: FromArray>(array: Array) -> Result<T> {
    T::from_array(array)
}

/// `TryFrom<Array>`, under a name whose absence has a readable error.
#[diagnostic::on_unimplemented(
    message = "an APL array cannot become `{Self}`",
    note = "ask for a number, `bool`, `char`, `String` or `apl::Array`, or an array, `Vec` or tuple of them"
)]
pub trait FromArray: Sized {
    fn from_array(array: Array) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: TryFrom<Array, Error: Into<Error>>> FromArray for T {
    #[inline]
    fn from_array(array: Array) -> Result<Self> {
        T::try_from(array).map_err(Into::into)
    }
}

#[diagnostic::do_not_recommend]
impl<F: Fn(W) -> R, W: FromArray, R: IntoArray> IntoFunction<(W,)> for F {
    fn into_function(self) -> impl Function {
        dfn::monadic(move |_, w| self(converted(w.owned()?)?).into_array())
    }
}

#[diagnostic::do_not_recommend]
impl<F, A, W, R> IntoFunction<(A, W)> for F
where
    F: Fn(A, W) -> R,
    A: FromArray,
    W: FromArray,
    R: IntoArray,
{
    fn into_function(self) -> impl Function {
        dfn::ambivalent(
            |_, _| Err(crate::program::dfn::wrong_valence()),
            move |_, a, w| self(converted(a.owned()?)?, converted(w.owned()?)?).into_array(),
        )
    }
}

/// An APL function that Rust can call.
#[derive(Clone, Copy)]
pub struct FunctionValue<F>(F);

impl<F: Fn(&Context, Option<Array>, Array) -> Result<Array>> FunctionValue<F> {
    #[doc(hidden)]
    pub fn new(function: F) -> Self {
        Self(function)
    }

    /// `f w`
    pub fn monadic(&self, w: impl IntoArray) -> Result<Array> {
        in_place([w.into_argument()], |[w]| self.0(&Context::new(), None, w.array()?))
    }

    /// `a f w`
    pub fn dyadic(&self, a: impl IntoArray, w: impl IntoArray) -> Result<Array> {
        let arguments = [a.into_argument(), w.into_argument()];
        in_place(arguments, |[a, w]| self.0(&Context::new(), Some(a.array()?), w.array()?))
    }
}
