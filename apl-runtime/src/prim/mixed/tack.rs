//! The tacks, which return an argument.

use super::argument::no_inverse;
use super::functions;
use crate::Array;
use crate::array::Builtin;

functions! {
    /// `⊣`: same and left.
    Left {
        monadic: |_, w| Ok(w),
        dyadic: |_, a, _| Ok(a),
        inverse: |_, a, w| if a.is_none() { Ok(w) } else { Err(no_inverse("⊣")) },
        left_inverse: |_, _, w| Ok(w),
        builtin: Builtin::Left,
    }
    /// `⊢`: same and right.
    Right {
        monadic: |_, w| Ok(w),
        dyadic: |_, _, w| Ok(w),
        inverse: |_, _, w| Ok(w),
        builtin: Builtin::Right,
    }
}
