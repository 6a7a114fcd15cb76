//! The macro that turns a list of plain functions into a primitive.

/// Declares unit structs that implement `Function`. Each entry names a method of the trait and gives a function or
/// closure that takes the method's arguments.
macro_rules! functions {
    ($($(#[$doc:meta])+ $name:ident { $($method:ident: $body:expr),+ $(,)? })+) => {$(
        $(#[$doc])+
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl $crate::Function for $name {
            $($crate::prim::mixed::functions!(@$method $body);)+

            fn primitive(&self) -> Option<apl_language::Primitive> {
                Some(apl_language::Primitive::$name)
            }
        }
    )+};
    (@monadic $body:expr) => { $crate::prim::mixed::functions!(@fn monadic(w: Array) $body); };
    (@dyadic $body:expr) => { $crate::prim::mixed::functions!(@fn dyadic(a: Array, w: Array) $body); };
    (@identity $body:expr) => { $crate::prim::mixed::functions!(@fn identity(prototype: &Array) $body); };
    (@inverse $body:expr) => { $crate::prim::mixed::functions!(@fn inverse(a: Option<Array>, w: Array) $body); };
    (@left_inverse $body:expr) => { $crate::prim::mixed::functions!(@fn left_inverse(right: Array, w: Array) $body); };
    (@with_axis $body:expr) => {
        $crate::prim::mixed::functions!(@fn with_axis(axis: &Array, a: Option<Array>, w: Array) $body);
    };
    (@builtin $body:expr) => {
        fn builtin(&self) -> Option<$crate::array::Builtin> {
            Some($body)
        }
    };
    (@fn $method:ident($($argument:ident: $type:ty),+) $body:expr) => {
        fn $method(&self, cx: &$crate::Context, $($argument: $type),+) -> $crate::Result<Array> {
            let body: fn(&$crate::Context, $($type),+) -> $crate::Result<Array> = $body;
            body(cx, $($argument),+)
        }
    };
}
pub(crate) use functions;
