//! The loops against the definitions for single items, on every storage.

use super::{DynamicScalar, dyadic};
use crate::array::ScalarOp::{self, *};
use crate::array::model::{LENGTHS, Model, NUMBERS, TEXTS, Values, check, context};
use crate::op::{Axis, Outer};
use crate::{Array, Function, Result};
use fastrand::Rng;

const DYADIC: [ScalarOp; 17] = [
    Plus,
    Minus,
    Times,
    Divide,
    Residue,
    Min,
    Max,
    And,
    Or,
    Nand,
    Nor,
    Less,
    LessEqual,
    Equal,
    GreaterEqual,
    Greater,
    NotEqual,
];

/// `None` if any pair has no result.
fn by_items(op: ScalarOp, shape: &[usize], pair: impl Fn(usize) -> (Array, Array)) -> Option<Model> {
    let result = |(a, w): (Array, Array)| dyadic::apply(&context(), op, a.as_scalar()?, w.as_scalar()?).ok();
    let items = (0..shape.iter().product()).map(|index| result(pair(index))).collect::<Option<_>>()?;
    Some(Model { shape: shape.into(), items })
}

fn check_pair(rng: &mut Rng, op: ScalarOp, a: &Model, w: &Model) {
    let shape = if a.shape.is_empty() { &w.shape } else { &a.shape };
    let pair = |index: usize| (a.items[index % a.items.len()].clone(), w.items[index % w.items.len()].clone());
    match by_items(op, shape, pair) {
        Some(expected) => check(rng, op.glyph(), &DynamicScalar(op), Some(a), w, &expected),
        None => assert!(op.dyadic(&context(), a.any_storage(rng), w.any_storage(rng)).is_err(), "{op:?}"),
    }
}

#[test]
fn vectors_and_scalars_of_every_pair_of_types() {
    let rng = &mut Rng::with_seed(1);
    let pairs = Values::all().flat_map(|a| Values::all().map(move |w| (a, w)));
    for (left, right) in pairs.filter(|(a, w)| TEXTS.contains(a) == TEXTS.contains(w) || *a == Values::Booleans) {
        for op in DYADIC {
            let length = [rng.choice(&LENGTHS[1..]).copied().unwrap()];
            let shapes: [&[usize]; 2] =
                rng.choice([[&length[..], &length], [&length, &length], [&[], &length], [&length, &[]]]).unwrap();
            let (a, w) = (Model::random(rng, left, shapes[0]), Model::random(rng, right, shapes[1]));
            check_pair(rng, op, &a, &w);
        }
    }
}

#[test]
fn short_vectors_of_every_length() {
    let rng = &mut Rng::with_seed(7);
    let kinds = [NUMBERS[0], NUMBERS[1], NUMBERS[2], NUMBERS[3], NUMBERS[4], Values::Quarters, TEXTS[0], TEXTS[1]];
    for (op, length) in DYADIC.into_iter().flat_map(|op| (1..=23).chain([128]).map(move |length| (op, [length]))) {
        for shapes in [[&length[..], &length], [&[], &length], [&length, &[]]] {
            let [a, w] = shapes
                .map(|shape| (rng.choice(kinds).unwrap(), shape))
                .map(|(values, shape)| Model::random(rng, values, shape));
            check_pair(rng, op, &a, &w);
        }
    }
}

#[test]
fn constants_that_have_loops_of_their_own() {
    let rng = &mut Rng::with_seed(2);
    for (values, constant) in
        NUMBERS.into_iter().flat_map(|values| [-128, -3, 0, 1, 2, 3, 7, 128, 256].map(|n| (values, n)))
    {
        let (constant, many) = (Model::from_fn(&[], |_| Array::int(constant)), Model::random(rng, values, &[300]));
        [Residue, Power, Circle, Binomial, Log].into_iter().for_each(|op| check_pair(rng, op, &constant, &many));
        check_pair(rng, Power, &many, &constant);
    }
}

#[test]
fn comparisons_with_a_constant_at_the_edge_of_tolerance() {
    let rng = &mut Rng::with_seed(6);
    for constant in [0.3, -1.0, 0.0, 5e-324, 2e13, 1e15, f64::MAX] {
        let near = |step: usize| {
            (0..step / 2).fold(
                constant,
                |x: f64, _| if step.is_multiple_of(2) { x.next_down() } else { x.next_up().min(f64::MAX) },
            )
        };
        let (constant, many) =
            (Model::from_fn(&[], |_| Array::float(constant)), Model::from_fn(&[300], |step| Array::float(near(step))));
        for op in [Less, LessEqual, Equal, Greater] {
            check_pair(rng, op, &constant, &many);
            check_pair(rng, op, &many, &constant);
        }
    }
}

#[test]
fn an_overflow_in_a_late_block_widens_all() {
    let rng = &mut Rng::with_seed(3);
    for most in [127, 32767, (1 << 31) - 1, i64::MAX] {
        let w = Model::from_fn(&[9000], |index| Array::int(if index == 8500 { most } else { 1 }));
        [Plus, Times].into_iter().for_each(|op| check_pair(rng, op, &w, &w));
    }
}

#[test]
fn items_that_repeat_along_an_axis() {
    let rng = &mut Rng::with_seed(4);
    for (values, [rows, columns]) in
        NUMBERS.into_iter().flat_map(|values| [[700, 3], [3, 700], [65, 65], [9, 9]].map(|shape| (values, shape)))
    {
        let [left, right] = [rows, columns].map(|length| Model::random(rng, values, &[length]));
        let (matrix, op) = (Model::random(rng, values, &[rows, columns]), rng.choice([Minus, Less, Min]).unwrap());
        let (row, column) =
            (|at: usize| left.items[at / columns].clone(), |at: usize| right.items[at % columns].clone());
        let expected = |pair: &dyn Fn(usize) -> (Array, Array)| by_items(op, &matrix.shape, pair).unwrap();
        check(rng, "∘.f", &Outer(DynamicScalar(op)), Some(&left), &right, &expected(&|at| (row(at), column(at))));
        let along = |axis| Axis(super::Minus, Array::int(axis));
        let expected = |side: &dyn Fn(usize) -> Array| {
            by_items(Minus, &matrix.shape, |at| (side(at), matrix.items[at].clone())).unwrap()
        };
        check(rng, "-[0]", &along(0), Some(&left), &matrix, &expected(&row));
        check(rng, "-[1]", &along(1), Some(&right), &matrix, &expected(&column));
    }
}

#[test]
fn monadic_functions() {
    let rng = &mut Rng::with_seed(5);
    let functions: [&dyn Function; 7] =
        [&super::Minus, &super::Times, &super::Residue, &super::Min, &super::Max, &super::Power, &crate::prim::Without];
    for (values, length) in NUMBERS.into_iter().flat_map(|values| LENGTHS.map(|length| (values, length))) {
        let w = Model::random(rng, values, &[length]);
        for (number, f) in functions.into_iter().enumerate() {
            if let Ok(items) =
                w.items.iter().map(|item| f.monadic(&context(), item.clone())).collect::<Result<Vec<_>>>()
            {
                check(rng, &format!("function {number}"), f, None, &w, &Model::vector(items));
            }
        }
    }
}
