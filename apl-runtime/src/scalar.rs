//! Arithmetic on machine numbers, for the scalar versions of looping and recursive functions.
//!
//! Each operation gives `None` wherever it could differ from the primitive: on an error, a complex result, or a
//! whole number too large to be exact. The caller then runs the function's general version instead.

use crate::array::deeper;
use crate::fuse::{Limits, View, limits};
use crate::{Array, Context};

/// Frames that fit in the stack which `deeper` guarantees.
const MAX_DEPTH: u32 = if cfg!(debug_assertions) { 100 } else { 500 };

/// Calls to pass over after giving up, so that a recursion does not try again at every level.
const BACK_OFF: u32 = 64;

/// The calls that a scalar version may still nest.
#[derive(Clone, Copy, Debug)]
pub struct Depth(u32);

impl Depth {
    /// The depth for a callee.
    #[inline]
    pub fn next(self) -> Option<Self> {
        self.0.checked_sub(1).map(Self)
    }
}

/// The system variables that arithmetic depends on.
#[derive(Debug)]
pub struct Rules {
    limits: Limits,
    origin: i64,
}

/// The result of a scalar version, unless it gives up.
#[inline]
pub fn attempt(cx: &Context, version: impl FnOnce(&Rules, Depth) -> Option<f64>) -> Option<Array> {
    if let Some(left) = cx.scalar_pause.get().checked_sub(1) {
        cx.scalar_pause.set(left);
        return None;
    }
    let rules = Rules { limits: limits(cx), origin: cx.origin() };
    let Some(value) = deeper(|| version(&rules, Depth(MAX_DEPTH))) else {
        cx.scalar_pause.set(BACK_OFF);
        return None;
    };
    Some(rules.whole(value).map_or(Array::float(value), Array::int))
}

/// A number, or a short strand of numbers.
pub trait Unboxed: Sized {
    #[doc(hidden)]
    fn read(rules: &Rules, view: View<'_>) -> Option<Self>;
}

impl Unboxed for f64 {
    #[inline]
    fn read(rules: &Rules, view: View<'_>) -> Option<Self> {
        view.real(rules.limits)
    }
}

impl<const N: usize> Unboxed for [f64; N] {
    #[inline]
    fn read(rules: &Rules, view: View<'_>) -> Option<Self> {
        let mut items = [0.0; N];
        let array = (view.shape() == [N]).then(|| view.array().ok())??;
        for (slot, item) in items.iter_mut().zip(array.items()) {
            *slot = item.view().real(rules.limits)?;
        }
        Some(items)
    }
}

macro_rules! operations {
    ($($apl:literal $name:ident($rules:ident, $($argument:ident),+) $result:expr;)*) => {$(
        #[doc = concat!("`", $apl, "`")]
        #[inline(always)]
        pub fn $name(&self, $($argument: f64),+) -> Option<f64> { let $rules = self; $result }
    )*};
}

#[inline(always)]
fn truth(holds: bool) -> Option<f64> {
    Some(if holds { 1.0 } else { 0.0 })
}

impl Rules {
    /// An argument or outer name, if it has the form that the scalar version takes.
    #[inline]
    pub fn read<T: Unboxed>(&self, view: View<'_>) -> Option<T> {
        T::read(self, view)
    }

    /// The items of `⍳count`.
    #[inline]
    pub fn indices(&self, count: f64) -> Option<impl Iterator<Item = f64> + use<>> {
        let count = self.whole(count).filter(|&count| count >= 0)?;
        Some((self.origin..self.origin + count).map(|index| index as f64))
    }

    /// Whether a guard's condition is 1.
    #[inline(always)]
    pub fn holds(&self, condition: f64) -> Option<bool> {
        if condition == 0.0 { Some(false) } else { (condition == 1.0).then_some(true) }
    }

    #[inline(always)]
    fn exact(&self, value: f64) -> Option<f64> {
        (value.abs() < self.limits.exact_below).then_some(value)
    }

    #[inline(always)]
    fn whole(&self, value: f64) -> Option<i64> {
        let value = self.exact(value)?;
        // SAFETY: an exact value is finite and below 2*53 in magnitude.
        let whole: i64 = unsafe { value.to_int_unchecked() };
        (whole as f64 == value).then_some(whole)
    }

    operations! {
        "⍺+⍵" add(rules, a, w) rules.exact(a + w);
        "⍺-⍵" sub(rules, a, w) rules.exact(a - w);
        "⍺×⍵" mul(rules, a, w) rules.exact(a * w);
        "⍺÷⍵" div(rules, a, w) rules.exact(a / w);
        "⍺⌊⍵" min(_rules, a, w) Some(if a < w { a } else { w });
        "⍺⌈⍵" max(_rules, a, w) Some(if a > w { a } else { w });
        "⍺|⍵" residue(rules, a, w) {
            let (modulus, w) = (rules.whole(a).filter(|&modulus| modulus > 0)?, rules.whole(w)?);
            Some(w.rem_euclid(modulus) as f64)
        };
        "⍺*⍵" pow(rules, a, w) rules.exact(if w == 2.0 { a * a } else if w == 0.5 { a.sqrt() } else { f64::NAN });
        "⍺∧⍵" and(rules, a, w) truth(rules.holds(a)? & rules.holds(w)?);
        "⍺∨⍵" or(rules, a, w) truth(rules.holds(a)? | rules.holds(w)?);
        "⍺<⍵" lt(rules, a, w) truth(a < w && !rules.limits.near(a, w));
        "⍺≤⍵" le(rules, a, w) truth(a <= w || rules.limits.near(a, w));
        "⍺=⍵" eq(rules, a, w) truth(rules.limits.near(a, w));
        "⍺≥⍵" ge(rules, a, w) truth(a >= w || rules.limits.near(a, w));
        "⍺>⍵" gt(rules, a, w) truth(a > w && !rules.limits.near(a, w));
        "⍺≠⍵" ne(rules, a, w) truth(!rules.limits.near(a, w));
        "-⍵" neg(_rules, w) Some(-w);
        "×⍵" signum(_rules, w) Some(if w == 0.0 { 0.0 } else { w.signum() });
        "÷⍵" recip(rules, w) rules.exact(1.0 / w);
        "|⍵" abs(_rules, w) Some(w.abs());
        "*⍵" exp(rules, w) rules.exact(w.exp());
        "⍟⍵" ln(rules, w) rules.exact(w.ln());
        "○⍵" times_pi(rules, w) rules.exact(std::f64::consts::PI * w);
        "~⍵" not(rules, w) truth(!rules.holds(w)?);
        "⌊⍵" floor(rules, w) {
            // Just below a whole number, tolerance decides.
            let floor = rules.exact(w)?.floor();
            (floor + 1.0 - w > 2.0 * rules.limits.tolerance * (w.abs() + 1.0)).then_some(floor)
        };
        "⌈⍵" ceil(rules, w) rules.floor(-w).map(|floor| -floor);
    }
}
