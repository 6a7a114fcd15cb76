//! `⎕R` and `⎕S`.

mod compiled;
mod document;
mod matches;
mod template;
mod transform;

use crate::{Array, Context, Function, Result};
use document::apply;
use transform::Transform;

macro_rules! operators {
    ($($apl:literal $name:ident$(<$generic:ident>)?($operand:ty) $transform:ident $replaces:literal;)*) => {$(
        #[doc = concat!("`", $apl, "`")]
        #[derive(Clone, Debug)]
        pub struct $name$(<$generic>)?(pub Array, pub $operand);

        impl$(<$generic: Function>)? Function for $name$(<$generic>)? {
            fn monadic(&self, cx: &Context, w: Array) -> Result<Array> { self.with_options(cx, &[], None, w) }
            fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> { self.with_options(cx, &[], Some(a), w) }
            fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
                apply(cx, &self.0, Transform::$transform(&self.1), $replaces, options, a, w)
            }
        }
    )*};
}

operators! {
    "patterns ⎕R texts" Replace(Array) Given true;
    "patterns ⎕R f" ReplaceWith<F>(F) Computed true;
    "patterns ⎕S texts" Search(Array) Given false;
    "patterns ⎕S f" SearchWith<F>(F) Computed false;
}
