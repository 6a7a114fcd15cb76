//! The program that compares the two translations of a suite. It is compiled beside them, not as part of the test.

mod optimised;
mod plain;

use apl_runtime::{Array, Complex};

const EXACT_LIMIT: f64 = (1_u64 << 53) as f64;

fn is_simple_scalar(array: &Array) -> bool {
    array.rank() == 0 && array.items().all(|item| item == *array)
}

/// The value of a number, rounded if need be.
fn number(item: &Array) -> Option<Complex> {
    let rounded = || i64::try_from(item.clone()).ok().map(|whole| Complex::from(whole as f64));
    Complex::try_from(item.clone()).ok().or_else(rounded)
}

/// Where two arrays first differ, if their numbers may be `slack` apart.
fn difference(a: &Array, w: &Array, slack: f64) -> Option<String> {
    if a.shape() != w.shape() {
        return Some(format!("shape {:?} against {:?}", a.shape(), w.shape()));
    }
    if a.is_empty() {
        let [a, w] = [a, w].map(|side| plain::prototype(side).unwrap());
        return difference(&a, &w, 0.0).map(|found| format!("prototype: {found}"));
    }
    if a.rank() > 0 || !(is_simple_scalar(a) || is_simple_scalar(w)) {
        let mut pairs = a.items().zip(w.items()).enumerate();
        return pairs.find_map(|(at, (a, w))| difference(&a, &w, slack).map(|found| format!("item {at}: {found}")));
    }
    let are_close = |x: Complex, y: Complex| (slack > 0.0 || x.norm() < EXACT_LIMIT) && (x - y).norm() <= slack;
    let are_numbers_alike =
        is_simple_scalar(a) == is_simple_scalar(w) && number(a).zip(number(w)).is_some_and(|(x, y)| are_close(x, y));
    // The debug form has every digit, and tells a large integer from the float that it rounds to.
    (!are_numbers_alike && format!("{a:?}") != format!("{w:?}")).then(|| format!("{a:?} against {w:?}"))
}

/// How much the order can change a sum of some of `terms`: not at all if they are integers that cannot overflow.
fn slack(terms: &Array) -> f64 {
    let is_integer = |item: Array| {
        let is_small_and_whole = |z: Complex| z.im == 0.0 && z.re.fract() == 0.0 && z.re.abs() < EXACT_LIMIT;
        number(&item).is_none_or(is_small_and_whole) || format!("{item:?}").starts_with("Int")
    };
    let magnitude: f64 = terms.items().filter_map(|item| number(&item)).map(|z| z.norm()).sum();
    if magnitude < i64::MAX as f64 && terms.items().all(is_integer) { 0.0 } else { magnitude * 1e-12 }
}

/// Each line of `cases.txt` is a function, which is run on every pair of the values.
fn main() {
    let values: Vec<Array> = plain::values(0).unwrap().items().collect();
    let pairs = || (0..values.len()).flat_map(|left| (0..values.len()).map(move |right| (left, right)));
    let (mut calls, mut results) = (0, 0);
    for (case, code) in include_str!("cases.txt").lines().enumerate() {
        let mut found = pairs().filter_map(|(left, right)| {
            let call = Array::strand([Array::int(case as i64), values[left].clone(), values[right].clone()]);
            let (fast, slow) = (optimised::trial(&call).unwrap(), plain::trial(&call).unwrap());
            calls += 1;
            results += usize::from(slow.items().next() == Some(Array::int(0)));
            difference(&fast, &slow, 0.0)?;
            let found = difference(&fast, &slow, slack(&plain::terms(&call).unwrap()))?;
            Some(format!("{{{code}}} on values {} and {}, optimised against plain: {found}", left + 1, right + 1))
        });
        found.next().into_iter().for_each(|found| println!("{found}"));
    }
    assert!(results * 20 > calls, "only {results} of {calls} calls gave a result");
}
