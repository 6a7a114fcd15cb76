use super::{Selector, appended_along, indexed, indexed_modified, through};
use crate::array::model::{LENGTHS, Model, Values, context};
use crate::op::{AtValues, Constant};
use crate::prim::{Catenate, Divide, Max, Minus, Plus, Times};
use crate::{Array, Function};
use fastrand::Rng;

fn any_shape(rng: &mut Rng) -> Vec<usize> {
    let mut shape: Vec<_> = (0..rng.usize(..3)).map(|_| rng.usize(1..5)).collect();
    shape.insert(rng.usize(..=shape.len()), LENGTHS[rng.usize(1..LENGTHS.len() - 1)]);
    shape
}

/// Indices for some axes of `shape`, with the shape that they select and the position of each of its items.
fn any_indices(rng: &mut Rng, shape: &[usize]) -> (Vec<Option<Array>>, Vec<usize>, Vec<usize>) {
    let (mut indices, mut selected, mut positions) = (Vec::new(), Vec::new(), vec![0]);
    for &length in shape {
        let (way, count) = (rng.u8(..3), rng.usize(1..2 * length + 2));
        let list: Vec<_> = match way {
            0 => (0..length).collect(),
            1 => vec![rng.usize(..length)],
            _ => (0..count).map(|_| rng.usize(..length)).collect(),
        };
        let model = Model::from_fn(&[list.len()][..usize::from(way != 1)], |at| Array::int(list[at] as i64));
        indices.push((way > 0).then(|| model.any_storage(rng)));
        selected.extend(model.shape);
        positions = positions.iter().flat_map(|before| list.iter().map(move |at| before * length + at)).collect();
    }
    (indices, selected, positions)
}

fn any_value(rng: &mut Rng, values: Values, shape: &[usize]) -> Model {
    let shape = if rng.bool() { shape } else { &[] };
    Model::random(rng, values, shape)
}

fn any_values(rng: &mut Rng) -> Values {
    rng.choice(Values::all().collect::<Vec<_>>()).unwrap()
}

#[test]
fn indexing_reads_and_writes_the_same_places() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..400 {
        let (values, shape) = (any_values(rng), any_shape(rng));
        let (old, (indices, selected, positions)) = (Model::random(rng, values, &shape), any_indices(rng, &shape));
        let (mut target, case) = (old.any_storage(rng), || format!("round {round}"));
        let read = Model::from_fn(&selected, |at| old.items[positions[at]].clone());
        read.assert_is(crate::prim::select(&context(), &target, &indices), &case);

        let values = if rng.bool() { values } else { any_values(rng) };
        let (value, mut new, kept) =
            (any_value(rng, values, &selected), old.clone(), rng.bool().then(|| target.clone()));
        positions.iter().zip(value.items.iter().cycle()).for_each(|(&at, item)| new.items[at] = item.clone());
        new.assert_is(indexed(&context(), &mut target, &indices, value.any_storage(rng)).map(|()| target), &case);
        kept.into_iter().for_each(|kept| old.assert_is(Ok(kept), &case));
    }
}

#[test]
fn repeats_accumulate_and_failures_change_nothing() {
    let (rng, cx) = (&mut Rng::with_seed(2), context());
    let functions: [&dyn Function; 6] = [&Plus, &Minus, &Max, &Times, &Divide, &Catenate];
    for round in 0..200 {
        let [own, given] = [(); 2].map(|()| crate::array::model::NUMBERS[rng.usize(..7)]);
        let (f, shape) = (functions[round % 6], any_shape(rng));
        let (old, (indices, selected, positions)) = (Model::random(rng, own, &shape), any_indices(rng, &shape));
        let (value, mut new, mut target) = (any_value(rng, given, &selected), old.clone(), old.any_storage(rng));
        let expected = positions.iter().zip(value.items.iter().cycle()).try_for_each(|(&at, item)| {
            f.dyadic(&cx, new.items[at].clone(), item.clone()).map(|item| new.items[at] = item)
        });
        let outcome = indexed_modified(&cx, &mut target, &indices, f, value.any_storage(rng));
        assert_eq!(outcome.is_ok(), expected.is_ok(), "round {round}");
        if expected.is_ok() { new } else { old }.assert_is(Ok(target), &|| format!("round {round}"));
    }
}

#[test]
fn a_mask_chooses_cells() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..200 {
        let (values, shape, rarity) = (any_values(rng), any_shape(rng), rng.u8(2..30));
        let (frame, cell) = shape.split_at(rng.usize(1..=shape.len()));
        let (old, mask) =
            (Model::random(rng, values, &shape), Model::from_fn(frame, |_| rng.u8(..rarity).is_multiple_of(8).into()));
        let size: usize = cell.iter().product();
        let positions: Vec<_> = (0..old.items.len()).filter(|at| mask.items[at / size] == Array::int(1)).collect();
        let (value, mut new) = (any_value(rng, values, &[&[positions.len() / size], cell].concat()), old.clone());
        positions.iter().zip(value.items.iter().cycle()).for_each(|(&at, item)| new.items[at] = item.clone());
        let at = AtValues(value.any_storage(rng), Constant(mask.any_storage(rng)));
        new.assert_is(at.monadic(&context(), old.any_storage(rng)), &|| format!("round {round}"));
    }
}

#[test]
fn a_window_selects_what_the_primitives_do() {
    let (rng, cx) = (&mut Rng::with_seed(4), context());
    for round in 0..1500 {
        let shape: Vec<_> = (0..rng.usize(..4)).map(|_| rng.usize(..5)).collect();
        let old = Model::random(rng, Values::Integers(0, 9), &shape);
        let selector = |_| {
            let (count, way) = (rng.usize(..3), rng.u8(..9));
            let mut numbers =
                |least, most| Some(Model::random(rng, Values::Integers(least, most), &[count]).any_storage(rng));
            match way {
                0 => Selector::Take(None, numbers(-4, 4)),
                1 => Selector::Drop(None, numbers(-2, 2)),
                2 => Selector::Drop(numbers(0, 2), numbers(-2, 2)),
                3 => Selector::Index(None, numbers(0, 1)),
                4 => Selector::Transpose(None, numbers(0, 1).filter(|_| count > 0)),
                5 => Selector::Replicate(None, numbers(0, 1)),
                6 => Selector::Brackets(vec![numbers(0, 1), None]),
                7 => Selector::Rotate(None, None),
                _ => Selector::Catenate(None, None),
            }
        };
        let mut selectors: Vec<_> = (0..1 + round % 3).map(selector).collect();
        selectors.extend((round % 5 == 0).then_some(Selector::Pick(None, None)));
        let (mut target, mut expected) = (old.any_storage(rng), old.any_storage(rng));
        let numbers = super::positions(&expected, false).unwrap();
        let wanted = super::through::by_numbers(&cx, &mut expected, false, numbers, &selectors, None, Array::int(99));
        assert_eq!(through(&cx, &mut target, &selectors, None, Array::int(99)), wanted, "round {round}");
        assert_eq!(target, expected, "round {round}");
    }
}

#[test]
fn rows_are_appended_in_any_storage() {
    let rng = &mut Rng::with_seed(5);
    for cell in [&[][..], &[1], &[3], &[5, 13]] {
        let mut all = Model::from_fn(&[&[0], cell].concat(), |_| Array::NULL);
        let mut target = Array::empty(&all.shape, Array::int(0));
        for values in Values::all().flat_map(|values| [values; 6]) {
            let (rows, size) = (rng.usize(..4), cell.iter().product::<usize>());
            let shape = if rows == 3 { cell.into() } else { [&[rows], cell].concat() };
            let value = any_value(rng, values, &shape);
            let rows = if value.shape.len() > cell.len() { rows } else { 1 };
            all.shape[0] += rows;
            all.items.extend(value.items.iter().cycle().take(rows * size).cloned());
            appended_along(&context(), &mut target, None, value.any_storage(rng)).unwrap();
            assert!(appended_along(&context(), &mut target, None, Array::empty(&[0; 5], Array::int(0))).is_err());
            all.assert_is(Ok(target.clone()), &|| format!("cells of shape {cell:?}"));
        }
    }
}

#[test]
fn under_puts_a_selection_back() {
    let (rng, cx) = (&mut Rng::with_seed(6), context());
    for (values, count) in crate::array::model::NUMBERS.into_iter().zip([1, 3, 9, 22, 40, 65, 70]) {
        let old = Model::random(rng, values, &[65]);
        let negated = |at: usize| Minus.monadic(&cx, old.items[at].clone()).unwrap();
        let new = Model::from_fn(&[65], |at| if at < count { negated(at) } else { old.items[at].clone() });
        let front = crate::op::BindLeft(Array::int(count as i64), crate::prim::Take);
        crate::array::model::check(rng, "under", &crate::op::Under(Minus, front), None, &old, &new);
    }
}

#[test]
fn a_sum_that_overflows_in_place_is_taken_back_and_widened() {
    let (mut target, indices) = (Array::ints(&[100, -100, 5, 0, 0]), Array::ints(&[2, 1, 0, 0]));
    let added = Array::ints(&[1, -28, 20, 20]);
    super::indexed_modified(&context(), &mut target, &[Some(indices)], &crate::prim::Plus, added).unwrap();
    assert_eq!(target, Array::ints(&[140, -128, 6, 0, 0]));
}
