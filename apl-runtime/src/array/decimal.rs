//! A number of up to 34 decimal digits, as `⎕FR←1287` makes. It is stored as a scalar of its own, in `Nested` storage.

use super::{Array, Scalar};
use std::cmp::Ordering;

pub(crate) const DIGITS: u32 = 34;

/// The powers of ten that a first digit, and a last one, can have in IEEE 754's decimal128.
const MOST_POWER: i64 = 6144;
const LEAST_POWER: i64 = -6176;

const EXPONENT_BITS: u32 = 14;
const COEFFICIENT_BITS: u32 = 113;

/// A coefficient with no trailing zeros, above a power of ten. Bytes keep a [`Scalar`] as small as it is without them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Decimal([u8; 16]);

fn length(coefficient: i128) -> u32 {
    coefficient.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1)
}

impl Decimal {
    /// Rounds halves to even, and gives `None` for a number that is too large.
    pub fn new(mut coefficient: i128, mut exponent: i64) -> Option<Self> {
        let excess = (i64::from(length(coefficient)) - i64::from(DIGITS)).max(LEAST_POWER - exponent);
        if excess > 0 {
            let unit = 10_i128.checked_pow(excess.min(99) as u32).unwrap_or(i128::MAX);
            let (kept, rest) = (coefficient / unit, (coefficient % unit).abs());
            let goes_up = rest > unit / 2 || (rest == unit / 2 && kept % 2 != 0);
            (coefficient, exponent) = (kept + i128::from(goes_up) * coefficient.signum(), exponent + excess);
        }
        while coefficient % 10 == 0 && coefficient != 0 {
            (coefficient, exponent) = (coefficient / 10, exponent + 1);
        }
        let exponent = if coefficient == 0 { 0 } else { exponent };
        (exponent + i64::from(length(coefficient)) <= MOST_POWER + 1)
            .then(|| Self((coefficient << EXPONENT_BITS | i128::from(exponent - LEAST_POWER)).to_le_bytes()))
    }

    pub fn of_int(value: i64) -> Self {
        Self::new(value.into(), 0).expect("19 digits fit")
    }

    /// The greatest number, or the least.
    pub fn limit(is_least: bool) -> Self {
        let nines = 10_i128.pow(DIGITS) - 1;
        Self::new(if is_least { -nines } else { nines }, MOST_POWER + 1 - i64::from(DIGITS))
            .expect("it is the last that fits")
    }

    /// The coefficient and the power of ten.
    pub fn parts(self) -> (i128, i64) {
        let packed = i128::from_le_bytes(self.0);
        (packed >> EXPONENT_BITS, (packed & ((1 << EXPONENT_BITS) - 1)) as i64 + LEAST_POWER)
    }

    /// IEEE 754's binary encoding, with the exponent that is nearest to zero.
    pub fn to_bits(self) -> u128 {
        let (coefficient, exponent) = self.parts();
        let zeros = exponent.clamp(0, (DIGITS - length(coefficient)).into());
        let digits = coefficient.unsigned_abs() * 10_u128.pow(zeros as u32);
        u128::from(coefficient < 0) << 127 | ((exponent - zeros - LEAST_POWER) as u128) << COEFFICIENT_BITS | digits
    }

    /// `None` for an infinity, or what is not a number. The standard takes a coefficient that is too long for zero.
    pub fn from_bits(bits: u128) -> Option<Self> {
        let exponent = (bits >> COEFFICIENT_BITS) as i64 & ((1 << EXPONENT_BITS) - 1);
        let digits = (bits & ((1 << COEFFICIENT_BITS) - 1)) as i128;
        match exponent >> (EXPONENT_BITS - 4) {
            0b1111 => None,
            top if top >= 0b1100 || length(digits) > DIGITS => Self::new(0, 0),
            _ => Self::new(if bits >> 127 == 1 { -digits } else { digits }, exponent + LEAST_POWER),
        }
    }

    /// From digits with any point and exponent, and `-` or `¯` for a sign.
    pub fn read(text: &str) -> Option<Self> {
        let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['-', '¯']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut exponent = i64::from(power.replace('¯', "-").parse::<i32>().ok()?) - fraction.len() as i64;
        let (mut coefficient, mut is_cut) = (0_i128, false);
        for digit in whole.chars().chain(fraction.chars()).map(|digit| digit.to_digit(10)) {
            match length(coefficient) > DIGITS + 1 {
                true => (exponent, is_cut) = (exponent + 1, is_cut | (digit? != 0)),
                false => coefficient = 10 * coefficient + i128::from(digit?),
            }
        }
        // A last digit that is not zero keeps what was cut from looking like an exact half.
        coefficient += i128::from(is_cut && coefficient % 10 == 0);
        let sign = if unsigned.len() < mantissa.len() { -1 } else { 1 };
        Self::new(sign * coefficient, exponent).filter(|_| whole.len() + fraction.len() > 0)
    }

    /// The value, if it is whole and has no more digits than a coefficient.
    pub fn whole(self) -> Option<i128> {
        let (coefficient, exponent) = self.parts();
        let power = u32::try_from(exponent).ok().filter(|power| power + length(coefficient) <= DIGITS)?;
        Some(coefficient * 10_i128.pow(power))
    }

    /// With at most so many places after the point. Halves go away from zero.
    #[cfg(feature = "csv")]
    pub fn rounded(self, places: usize) -> Self {
        let (coefficient, exponent) = self.parts();
        let Ok(excess @ 1..) = u32::try_from(-exponent - places as i64) else { return self };
        let unit = 10_i128.pow(excess.min(DIGITS + 1));
        Self::new((coefficient + unit / 2 * coefficient.signum()) / unit, -(places as i64)).unwrap_or(self)
    }

    /// The nearest float, unless that is infinite.
    pub fn to_float(self) -> Option<f64> {
        self.to_string().parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// Both coefficients for one power of ten. If one is a hundred times the other or more, the smaller is zero.
    fn aligned(self, other: Self) -> [i128; 2] {
        let parts = [self.parts(), other.parts()];
        let top = |(coefficient, exponent): (i128, i64)| {
            (coefficient != 0).then(|| exponent + i64::from(length(coefficient)))
        };
        let unit = parts.into_iter().filter_map(top).max().unwrap_or(0) - i64::from(DIGITS) - 2;
        parts.map(|(coefficient, exponent)| match u32::try_from(exponent - unit) {
            Ok(power) if coefficient != 0 => coefficient * 10_i128.pow(power),
            _ => 0,
        })
    }

    /// Numbers within `tolerance` of the larger count as equal.
    pub fn compare(self, other: Self, tolerance: f64) -> Ordering {
        let [a, w] = self.aligned(other);
        if (a - w).abs() as f64 <= tolerance * a.abs().max(w.abs()) as f64 { Ordering::Equal } else { a.cmp(&w) }
    }
}

/// As JSON and Rust write a number, with an exponent only for one that is very large or very small.
impl std::fmt::Display for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(whole) = self.whole() {
            return write!(f, "{whole}");
        }
        let (coefficient, exponent) = self.parts();
        let (sign, digits) = (if coefficient < 0 { "-" } else { "" }, coefficient.unsigned_abs().to_string());
        match exponent + digits.len() as i64 - 1 {
            power @ -7..0 => write!(f, "{sign}0.{}{digits}", "0".repeat((-1 - power) as usize)),
            power @ 0.. if exponent < 0 => {
                let (units, fraction) = digits.split_at(power as usize + 1);
                write!(f, "{sign}{units}.{fraction}")
            }
            power if digits.len() == 1 => write!(f, "{sign}{digits}e{power}"),
            power => write!(f, "{sign}{}.{}e{power}", &digits[..1], &digits[1..]),
        }
    }
}

impl std::fmt::Debug for Decimal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

/// What an `i64` holds is never stored as a decimal.
impl From<Decimal> for Array {
    fn from(value: Decimal) -> Self {
        value.whole().and_then(|whole| whole.try_into().ok()).map_or_else(|| Self::of_decimal(value), Self::int)
    }
}

impl Scalar {
    /// A real number as a decimal. A float gives the fewest digits that identify it.
    pub fn to_decimal(self) -> Option<Decimal> {
        match self {
            Self::Int(value) => Some(Decimal::of_int(value)),
            Self::Float(value) => Decimal::read(&format!("{value:e}")),
            Self::Decimal(value) => Some(value),
            _ => None,
        }
    }

    /// The order of two real numbers, if either is a decimal.
    #[inline]
    pub fn decimal_order(self, other: Self, tolerance: f64) -> Option<Ordering> {
        [self, other].iter().any(|side| matches!(side, Self::Decimal(_))).then_some(())?;
        Some(self.to_decimal()?.compare(other.to_decimal()?, tolerance))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Decimal {
        Decimal::read(text).unwrap()
    }

    #[test]
    fn long_digits_round_to_even_only_from_an_exact_half() {
        let ones = "1".repeat(33);
        assert_eq!(read(&format!("{ones}2.5")), read(&format!("{ones}2")));
        assert_eq!(read(&format!("¯{ones}2.500001")), read(&format!("-{ones}3")));
        assert_eq!(read("1e-6177"), read("0"));
        assert!(["1e6145", "", ".", "1.2.3", "1e"].iter().all(|text| Decimal::read(text).is_none()));
    }

    #[test]
    fn bits_are_those_of_the_standard() {
        assert_eq!(read("1").to_bits(), 0x3040 << 112 | 1);
        assert_eq!(read("-1500").to_bits(), 0xb040 << 112 | 1500);
        assert_eq!(Decimal::limit(false).to_bits(), 0x5fff_ed09_bead_87c0_378d_8e63_ffff_ffff);
        for number in ["0", "-0.125", "1e6144", "1e-6176", "123e40"].map(read) {
            assert_eq!(Decimal::from_bits(number.to_bits()), Some(number));
        }
        assert_eq!([0x78 << 120, 0x6c << 120].map(Decimal::from_bits), [None, Some(read("0"))]);
    }

    #[test]
    fn order_follows_that_of_floats() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut any = || f64::from(rng.i32(-20..20)) * 7_f64.powi(rng.i32(-9..9));
        for (a, w) in (0..2000).map(|_| (any(), any())) {
            let [x, y] = [a, w].map(|value| Scalar::Float(value).to_decimal().unwrap());
            assert_eq!((Some(x.compare(y, 0.0)), x.to_float()), (a.partial_cmp(&w), Some(a)));
        }
    }
}
