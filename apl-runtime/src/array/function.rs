//! The calling convention shared by primitives, derived functions and dfns.

use super::{Cells, Fibre};
use crate::base::error::DmxMessage;
use crate::base::memory;
use crate::{Array, Context, Error, Result};
use apl_language::Primitive;

/// A scalar function, named for its dyadic meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScalarOp {
    Plus,
    Minus,
    Times,
    Divide,
    Residue,
    Min,
    Max,
    Power,
    Log,
    Binomial,
    Circle,
    Root,
    And,
    Or,
    Nand,
    Nor,
    Less,
    LessEqual,
    Equal,
    GreaterEqual,
    Greater,
    NotEqual,
}

/// The primitives that operators have kernels or identities for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Scalar(ScalarOp),
    /// The same, where it follows `⎕FR`.
    Decimal(ScalarOp),
    Left,
    Right,
    Catenate,
    CatenateFirst,
    Tally,
    Pick,
}

/// An APL function. Arguments are passed by value, so a function that holds the only reference may reuse the storage.
pub trait Function {
    /// `f ⍵`
    fn monadic(&self, _cx: &Context, _w: Array) -> Result<Array> {
        Err(Error::syntax("the function needs a left argument").known_as(DmxMessage::LeftArgumentMissing))
    }

    /// `⍺ f ⍵`
    fn dyadic(&self, _cx: &Context, _a: Array, _w: Array) -> Result<Array> {
        Err(Error::takes_no_left())
    }

    /// `f ⍵` or `⍺ f ⍵`.
    fn call(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        match a {
            Some(a) => self.dyadic(cx, a, w),
            None => self.monadic(cx, w),
        }
    }

    /// `f[axis] ⍵` or `⍺ f[axis] ⍵`.
    fn with_axis(&self, _cx: &Context, _axis: &Array, _a: Option<Array>, _w: Array) -> Result<Array> {
        Err(Error::syntax("the function takes no axis"))
    }

    /// `f⍠options`, with the operand of each `⍠`, innermost first.
    fn with_options(&self, _cx: &Context, _options: &[Array], _a: Option<Array>, _w: Array) -> Result<Array> {
        Err(Error::nonce("options for this function are not supported"))
    }

    /// The item that `f/` gives over an empty axis whose prototype is `prototype` (disclosed).
    fn identity(&self, _cx: &Context, _prototype: &Array) -> Result<Array> {
        Err(Error::domain("the function has no identity element"))
    }

    /// The `x` for which `f x`, or `⍺ f x`, is `w`.
    fn inverse(&self, _cx: &Context, _a: Option<Array>, _w: Array) -> Result<Array> {
        Err(Error::domain("the function has no inverse"))
    }

    /// The `x` for which `x f right` is `w`.
    fn left_inverse(&self, _cx: &Context, _right: Array, _w: Array) -> Result<Array> {
        Err(Error::domain("the function has no inverse"))
    }

    /// Which primitive this is, for operators that have a kernel for it.
    fn builtin(&self) -> Option<Builtin> {
        None
    }

    /// Which mixed primitive this is, so that `⍤` can apply it to all its cells at once.
    fn primitive(&self) -> Option<Primitive> {
        None
    }

    /// A derived function's results for all the cells of a frame, if it has a pure way to find them at once.
    fn on_cells(&self, _cx: &Context, _a: Option<Cells<'_>>, _w: Cells<'_>) -> Option<Array> {
        None
    }

    /// The reduction of two or more items, if the function has a loop of its own for them.
    fn fold(&self, _cx: &Context, _lane: Fibre<'_>) -> Option<Array> {
        None
    }
}

/// Defines both valences by one expression, in which the left argument is an `Option`.
macro_rules! ambivalent {
    (|$this:ident, $cx:ident, $a:ident, $w:ident| $body:expr) => {
        fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
            self.call(cx, None, w)
        }
        fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
            self.call(cx, Some(a), w)
        }
        fn call(&$this, $cx: &Context, $a: Option<Array>, $w: Array) -> Result<Array> {
            $body
        }
    };
}
pub(crate) use ambivalent;

/// Makes a call through a reference. Only `&dyn Function`, the wide one, can be a link in a chain of any length.
#[inline(always)]
fn forward<F: ?Sized>(cx: &Context, call: impl FnOnce() -> Result<Array>) -> Result<Array> {
    if const { size_of::<&F>() > size_of::<usize>() } && cx.is_operand_short_of_stack() {
        return memory::on_new_stack(call);
    }
    call()
}

impl<F: Function + ?Sized> Function for &F {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).monadic(cx, w))
    }
    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).dyadic(cx, a, w))
    }
    fn with_axis(&self, cx: &Context, axis: &Array, a: Option<Array>, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).with_axis(cx, axis, a, w))
    }
    fn identity(&self, cx: &Context, prototype: &Array) -> Result<Array> {
        forward::<F>(cx, || (**self).identity(cx, prototype))
    }
    fn inverse(&self, cx: &Context, a: Option<Array>, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).inverse(cx, a, w))
    }
    fn left_inverse(&self, cx: &Context, right: Array, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).left_inverse(cx, right, w))
    }
    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        forward::<F>(cx, || (**self).with_options(cx, options, a, w))
    }
    fn builtin(&self) -> Option<Builtin> {
        (**self).builtin()
    }
    fn primitive(&self) -> Option<Primitive> {
        (**self).primitive()
    }
    fn on_cells(&self, cx: &Context, a: Option<Cells<'_>>, w: Cells<'_>) -> Option<Array> {
        crate::array::deeper(|| (**self).on_cells(cx, a, w))
    }
    fn fold(&self, cx: &Context, fibre: Fibre<'_>) -> Option<Array> {
        (**self).fold(cx, fibre)
    }
}
