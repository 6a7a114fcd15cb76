//! The rows of the tables of built-ins, as types and as functions that are named for what they do.

use super::input::Input;
use crate::eval::builtins;
use crate::{Array, Context, Function, Result};

/// `f w`
#[inline]
pub fn apply(cx: &Context, f: impl Function, w: impl Input) -> Result<Array> {
    f.monadic(cx, w.owned_array())
}

/// `a f w`
#[inline]
pub fn apply_with(cx: &Context, f: impl Function, a: impl Input, w: impl Input) -> Result<Array> {
    f.dyadic(cx, a.owned_array(), w.owned_array())
}

/// A function that applies `$type`, with its operands first.
macro_rules! meaning {
    ($type:ident $_operands:tt $_arguments:tt []) => {};
    ($type:ident () $arguments:tt [$name:ident $($_behaviour:tt)*]) => { meaning!(@$name $type [] $arguments); };
    ($type:ident (function) $arguments:tt [$name:ident]) => { meaning!(@$name $type [f] $arguments); };
    ($type:ident (function, function) $arguments:tt [$name:ident]) => { meaning!(@$name $type [f g] $arguments); };
    (@$name:ident $type:ident [$($($operand:ident)+)?] ($valence:ident $($argument:ident)+)) => {
        #[inline]
        #[allow(dead_code, reason = "a quicker form of the same name may hide it")]
        pub fn $name(cx: &Context, $($($operand: impl Function,)+)? $($argument: impl Input),+) -> Result<Array> {
            $type $(($($operand),+))?.$valence(cx, $($argument.owned_array()),+)
        }
    };
}

macro_rules! primitives {
    ($($type:ident $($_spelling:literal)? [$($monadic:tt)*] [$($dyadic:tt)*] $(.$_property:ident $_value:tt)*;)*) => {$(
        pub use builtins::$type;
        meaning!($type () (monadic w) [$($monadic)*]);
        meaning!($type () (dyadic a w) [$($dyadic)*]);
    )*};
}

macro_rules! operators {
    (@$type:ident $($_operands:tt)?) => {};
    (@$type:ident $operands:tt $monadic:tt $dyadic:tt) => {
        meaning!($type $operands (monadic w) $monadic);
        meaning!($type $operands (dyadic a w) $dyadic);
    };
    ($(
        $(#[$_doc:meta])* $type:ident $(($($operands:tt)+))? $([$($applied:ident)?])* $(.$_property:ident $_value:tt)*;
    )*) => {$(
        pub use builtins::$type;
        operators!(@$type $(($($operands)+))? $([$($applied)?])*);
    )*};
}

macro_rules! niladics {
    ($($_variant:ident $_spelling:literal $function:ident $_is_constant:literal;)*) => {
        pub use builtins::{$($function),*};
    };
}

apl_language::primitive_table!(primitives);
apl_language::operator_table!(operators);
apl_language::niladic_table!(niladics);
