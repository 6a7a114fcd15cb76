//! The six comparisons, each as `=` or `<`.

use super::real::{tolerantly_equal, tolerantly_less};
use crate::array::ScalarOp::{self, *};

#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    /// Otherwise it is `<`.
    pub is_equality: bool,
    is_swapped: bool,
    pub is_negated: bool,
}

impl Comparison {
    #[inline(always)]
    pub fn of(op: ScalarOp) -> Option<Self> {
        let (is_equality, is_swapped, is_negated) = match op {
            Equal => (true, false, false),
            NotEqual => (true, false, true),
            Less => (false, false, false),
            GreaterEqual => (false, false, true),
            Greater => (false, true, false),
            LessEqual => (false, true, true),
            _ => return None,
        };
        Some(Self { is_equality, is_swapped, is_negated })
    }

    /// The arguments in the order that `=` or `<` takes them.
    #[inline(always)]
    pub fn ordered<T>(self, a: T, w: T) -> (T, T) {
        if self.is_swapped { (w, a) } else { (a, w) }
    }

    #[inline(always)]
    pub fn exactly<T: PartialOrd>(self, a: T, w: T) -> bool {
        let (a, w) = self.ordered(a, w);
        (if self.is_equality { a == w } else { a < w }) != self.is_negated
    }

    #[inline(always)]
    pub fn tolerantly(self, a: f64, w: f64, tolerance: f64) -> bool {
        let (a, w) = self.ordered(a, w);
        (if self.is_equality { tolerantly_equal(a, w, tolerance) } else { tolerantly_less(a, w, tolerance) })
            != self.is_negated
    }
}
