//! The circular functions of real decimals.

use super::working::Working;

/// The sum of `first` and the terms that `next` makes, each from the one before and its number.
fn series(first: Working, next: impl Fn(Working, i32) -> Working) -> Working {
    let (mut sum, mut term) = (first, first);
    for number in 1.. {
        term = next(term, number);
        if sum.absorbs(term) {
            break;
        }
        sum = sum + term;
    }
    sum
}

/// With a `sign` of 1 for the hyperbolic sine.
fn odd_series(x: Working, sign: i32) -> Working {
    series(x, |term, n| term * x * x * sign / (2 * n * (2 * n + 1)))
}

/// Beyond the digits of pi, no answer would be right.
fn sine(x: Working) -> Option<Working> {
    let turn = Working::pi() * 2;
    (x.abs() < Working::read("1e34")).then(|| odd_series(x - turn * (x / turn).nearest(), -1))
}

/// With a `sign` of 1 for the hyperbolic one. Halving the angle makes the series short.
fn arctangent(x: Working, sign: i32) -> Working {
    match x.abs() * 8 > 1.into() {
        true => arctangent(x / ((-x * x * sign + 1).sqrt() + 1), sign) * 2,
        false => series(x, |term, n| term * x * x * (sign * (2 * n - 1)) / (2 * n + 1)),
    }
}

/// `code○x`, if that is real.
pub(super) fn circle(code: i64, x: Working) -> Option<Working> {
    let (one, quarter) = (Working::from(1), Working::pi() / 2);
    let (is_within, signed) = (x.abs() <= one, |size: Working| if x.is_negative() { -size } else { size });
    Some(match code {
        0 if is_within => (one - x * x).sqrt(),
        1 => sine(x)?,
        2 => sine(x + quarter)?,
        3 => sine(x)? / sine(x + quarter)?,
        4 => (one + x * x).sqrt(),
        5 if is_within => odd_series(x, 1),
        5 => (x.exp() - (-x).exp()) / 2,
        6 => (x.exp() + (-x).exp()) / 2,
        7 if x.abs() > 99.into() => signed(one),
        7 => circle(5, x)? / circle(6, x)?,
        -1 if is_within => arctangent(x / (circle(0, x)? + 1), -1) * 2,
        -2 if x == one => 0.into(),
        -2 => quarter - circle(-1, x)?,
        -3 => arctangent(x, -1),
        -4 if x.abs() >= one => signed((x * x - 1).sqrt()),
        -5 if is_within => arctangent(x / circle(4, x)?, 1),
        -5 => signed((x.abs() + circle(4, x)?).ln()),
        -6 if x >= one => (x + circle(-4, x)?).ln(),
        -7 if x.abs() < one => arctangent(x, 1),
        9 | -9 | -10 => x,
        10 => x.abs(),
        11 => 0.into(),
        12 => quarter * 2 * i32::from(x.is_negative()),
        _ => return None,
    })
}
