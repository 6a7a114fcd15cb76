//! Numbers with spare digits, in which results are worked out before they are rounded.

use crate::array::Decimal;
use dec::Context;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Each unit holds three digits. There is room for the whole of a product, so that it is rounded only once.
const UNITS: usize = 24;
const ALL_DIGITS: usize = 3 * UNITS;

/// The greatest exponent that the library's powers and logarithms allow.
const MOST_EXPONENT: isize = 999_999;

/// Series need only a few digits more than a result has.
const SERIES_DIGITS: usize = 42;

type Digits = dec::Decimal<UNITS>;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Working(Digits);

fn context(digits: usize) -> Context<Digits> {
    let mut context = Context::<Digits>::default();
    let limits = (context.set_max_exponent(MOST_EXPONENT), context.set_min_exponent(-MOST_EXPONENT));
    assert!(
        context.set_precision(digits).is_ok() && matches!(limits, (Ok(()), Ok(()))),
        "the limits are the library's"
    );
    context
}

macro_rules! operators {
    ($($trait:ident $method:ident)*) => {$(
        impl<T: Into<Self>> $trait<T> for Working {
            type Output = Self;

            fn $method(mut self, other: T) -> Self {
                context(ALL_DIGITS).$method(&mut self.0, &other.into().0);
                self
            }
        }
    )*};
}
operators!(Add add Sub sub Mul mul Div div);

macro_rules! series {
    ($($method:ident)*) => {$(
        pub fn $method(mut self) -> Self {
            context(SERIES_DIGITS).$method(&mut self.0);
            self
        }
    )*};
}

impl Neg for Working {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from(0) - self
    }
}

impl From<i32> for Working {
    fn from(value: i32) -> Self {
        Self(value.into())
    }
}

impl From<Decimal> for Working {
    fn from(value: Decimal) -> Self {
        Self::read(&value.to_string())
    }
}

impl Working {
    series!(exp ln sqrt);

    pub fn read(text: &str) -> Self {
        Self(context(ALL_DIGITS).parse(text).unwrap_or(Digits::nan()))
    }

    pub fn pi() -> Self {
        Self::read("3.14159265358979323846264338327950288419716939937510582097494459230781641")
    }

    /// `None` unless it is finite and fits.
    pub fn rounded(self) -> Option<Decimal> {
        Decimal::read(&self.0.to_string())
    }

    pub fn pow(mut self, power: Self) -> Self {
        context(SERIES_DIGITS).pow(&mut self.0, &power.0);
        self
    }

    pub fn floor(mut self) -> Self {
        let mut context = context(ALL_DIGITS);
        context.set_rounding(dec::Rounding::Floor);
        context.round(&mut self.0);
        self
    }

    pub fn nearest(self) -> Self {
        (self + Self::from(1) / 2).floor()
    }

    pub fn abs(self) -> Self {
        if self.is_negative() { -self } else { self }
    }

    pub fn is_zero(self) -> bool {
        self.0.is_zero()
    }

    pub fn is_negative(self) -> bool {
        self.0.is_negative() && !self.is_zero()
    }

    /// Whether adding `term` would change none of the digits that a series needs.
    pub fn absorbs(self, term: Self) -> bool {
        let power = |number: Self| number.0.exponent() + number.0.digits() as i32;
        term.is_zero() || !term.0.is_finite() || power(self) - power(term) > SERIES_DIGITS as i32
    }
}
