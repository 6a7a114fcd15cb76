//! Grades and sorts against a stable comparison sort, on every storage.

use super::*;
use crate::array::model::{LENGTHS, Model, Values, check, context};
use crate::prim::{And, Or, Where};
use fastrand::Rng;
use std::cmp::Ordering;

fn compare(a: &[Array], w: &[Array]) -> Ordering {
    order_runs((Slice::Nested(a), 0), (Slice::Nested(w), 0), a.len())
}

fn check_orders(rng: &mut Rng, w: &Model) {
    let cells: Vec<_> = w.items.chunks(w.shape[1..].iter().product()).collect();
    for descending in [false, true] {
        let mut order: Vec<_> = (0..cells.len()).collect();
        order.sort_by(|&i, &j| if descending { compare(cells[j], cells[i]) } else { compare(cells[i], cells[j]) });
        let sorted = Model { shape: w.shape.clone(), items: order.iter().flat_map(|&at| cells[at]).cloned().collect() };
        let order = Model::vector(order.into_iter().map(|at| at as i64));
        check(rng, "grade", if descending { &GradeDown } else { &GradeUp }, None, w, &order);
        check(rng, "sort", if descending { &Or } else { &And }, None, w, &sorted);
    }
}

#[test]
fn vectors_and_matrices() {
    let rng = &mut Rng::with_seed(1);
    for values in Values::all().chain([Values::Integers(i64::MIN, i64::MAX), Values::Integers(i64::MAX - 3, i64::MAX)])
    {
        let shapes =
            LENGTHS.into_iter().step_by(2).map(|length| vec![length]).chain([vec![600], vec![300, 2], vec![40, 70]]);
        for shape in shapes {
            let w = Model::random(rng, values, &shape);
            check_orders(rng, &w);
        }
    }
}

#[test]
fn nested_vectors_with_long_common_starts() {
    let rng = &mut Rng::with_seed(2);
    for values in [Values::Booleans, Values::Integers(-300, -299), Values::Text(0, 1), Values::Text(255, 256)] {
        let item = |_| {
            let length = rng.usize(..12);
            Model::random(rng, values, &[length]).any_storage(rng)
        };
        let w = Model::from_fn(&[300], item);
        check_orders(rng, &w);
    }
}

#[test]
fn each_row_of_a_frame() {
    let rng = &mut Rng::with_seed(3);
    for (values, width) in Values::all().flat_map(|values| [1, 4, 16, 17].map(|width| (values, width))) {
        let w = Model::random(rng, values, &[35, width]).any_storage(rng);
        for f in [grade_cells, sort_cells] {
            let all = f(&context(), &w, 1, true).unwrap();
            let row = |array: &Array, index| array.cell(&[width], index).unwrap();
            assert!(
                (0..35).all(|index| row(&all, index) == f(&context(), &row(&w, index), 0, true).unwrap()),
                "{values:?}"
            );
        }
    }
}

#[test]
fn intervals() {
    let rng = &mut Rng::with_seed(4);
    for (values, count) in Values::all().flat_map(|values| [0, 1, 2, 16, 17, 100].map(|count| (values, count))) {
        let (mut starts, length) = (Model::random(rng, values, &[count]), rng.choice([3, 65, 300]).unwrap());
        starts.items.sort_by(|a, w| compare(std::slice::from_ref(a), std::slice::from_ref(w)));
        let w = Model::random(rng, values, &[length]);
        let passed = |value| starts.items.chunks(1).filter(|start| compare(start, value).is_le()).count() as i64 - 1;
        check(rng, "⍸", &Where, Some(&starts), &w, &Model::vector(w.items.chunks(1).map(passed)));
    }
}

#[test]
fn intervals_of_values_in_order() {
    let rng = &mut Rng::with_seed(21);
    let mut sorted = |count| {
        let mut items: Vec<_> = (0..count).map(|_| 1000 * rng.i64(-900..900)).collect();
        items.sort_unstable();
        items
    };
    let (starts, values) = (sorted(1500), sorted(2500));
    let expected = Model::vector(values.iter().map(|value| starts.partition_point(|start| start <= value) as i64 - 1));
    check(rng, "⍸", &crate::prim::Where, Some(&Model::vector(starts)), &Model::vector(values), &expected);
}

#[test]
fn nested_vectors_of_floats_with_equal_starts() {
    let rng = &mut Rng::with_seed(9);
    let mut point = |_| Array::floats(&[f64::from(rng.i8(-3..3)) / 2.0, rng.f64()]);
    let points = Model::from_fn(&[200], &mut point);
    let mut order: Vec<_> = (0..200).collect();
    order.sort_by(|&i, &j| compare(&Vec::from_iter(points.items[i].items()), &Vec::from_iter(points.items[j].items())));
    check(rng, "⍋", &super::GradeUp, None, &points, &Model::vector(order.into_iter().map(|at| at as i64)));
}
