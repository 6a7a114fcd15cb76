//! Each structural primitive against a formula for where its items come from.

use crate::array::model::{LENGTHS, Model, Values, check, context};
use crate::op::{Axis, Each};
use crate::prim::*;
use crate::{Array, Function};
use fastrand::Rng;

/// Calls `test` with arrays of every type, nested ones included, and one of their axes. Most have one long axis.
fn each_case(seed: u64, rounds: usize, mut test: impl FnMut(&mut Rng, &Model, usize)) {
    let rng = &mut Rng::with_seed(seed);
    for round in 0..rounds {
        let length = LENGTHS[rng.usize(1..LENGTHS.len())];
        let mut shape = match rng.u8(..6) {
            0 => vec![],
            1 | 2 => vec![rng.usize(1..6)],
            3 => vec![rng.usize(1..2 + 4000 / length).min(90)],
            _ => vec![rng.usize(1..4), rng.usize(1..4)],
        };
        shape.insert(rng.usize(..=shape.len()), length);
        let model = match Values::all().chain([Values::Booleans; 3]).nth(round % 14) {
            Some(values) => Model::random(rng, values, &shape),
            None => Model::from_fn(&shape, |at| Array::ints(&[at as i64, 7])),
        };
        let axis = rng.usize(..shape.len());
        test(rng, &model, axis);
    }
}

fn fill(w: &Model) -> Array {
    w.items[0].typical().unwrap()
}

/// The array of `shape` that has, at each index, the item of `w` at the index that `source` leaves there, or fill.
fn formula(w: &Model, shape: &[usize], source: impl Fn(&mut Vec<usize>)) -> Model {
    Model::from_fn(shape, |mut at| {
        let mut index = shape.to_vec();
        index.iter_mut().rev().for_each(|slot| (*slot, at) = (at % *slot, at / *slot));
        source(&mut index);
        let place = |before: usize, (&at, &length): (&usize, &usize)| (at < length).then(|| before * length + at);
        index.iter().zip(&w.shape).try_fold(0, place).map_or_else(|| fill(w), |at| w.items[at].clone())
    })
}

/// `w` with these positions along one axis. One that is out of range is fill.
fn along(w: &Model, axis: usize, positions: &[usize]) -> Model {
    let mut shape = w.shape.clone();
    shape[axis] = positions.len();
    formula(w, &shape, |index| index[axis] = positions[index[axis]])
}

fn on<F>(f: F, axis: usize) -> Axis<F> {
    Axis(f, Array::int(axis as i64))
}

fn scalar(item: impl Into<Array> + Clone) -> Model {
    Model::from_fn(&[], |_| item.clone().into())
}

#[test]
fn reverse_and_rotate() {
    each_case(1, 150, |rng, w, axis| {
        let (f, length) = (on(Rotate, axis), w.shape[axis]);
        check(rng, "reverse", &f, None, w, &formula(w, &w.shape, |index| index[axis] = length - 1 - index[axis]));
        let (mut frame, range) = (w.shape.clone(), Values::Integers(-2 * length as i64, length as i64));
        frame.remove(axis);
        let frame = if rng.bool() { &frame[..] } else { &[] };
        let amounts = Model::random(rng, range, frame);
        let expected = formula(w, &w.shape, |index| {
            let others = index.iter().enumerate().filter(|&(other, _)| other != axis);
            let amount = &amounts.items[others.zip(frame).fold(0, |before, ((_, at), length)| before * length + at)];
            index[axis] = (index[axis] as i64 + amount.integer().unwrap()).rem_euclid(length as i64) as usize;
        });
        check(rng, "rotate", &f, Some(&amounts), w, &expected);
    });
}

#[test]
fn take_drop_and_reshape() {
    each_case(2, 150, |rng, w, axis| {
        let mut amounts: Vec<_> =
            w.shape.iter().map(|&length| rng.i64(-2 - length as i64..length as i64 + 3)).collect();
        if rng.bool() {
            (0..amounts.len()).filter(|&other| other != axis).for_each(|other| amounts[other] = w.shape[other] as i64);
        }
        let shape: Vec<_> = amounts.iter().map(|amount| amount.unsigned_abs() as usize).collect();
        let taken = formula(w, &shape, |index| {
            for axis in (0..shape.len()).filter(|&axis| amounts[axis] < 0) {
                index[axis] = (index[axis] + w.shape[axis]).wrapping_sub(shape[axis]);
            }
        });
        check(rng, "take", &Take, Some(&Model::vector(amounts.clone())), w, &taken);
        let kept: Vec<_> =
            (0..w.shape[axis].saturating_sub(shape[axis])).map(|at| at + amounts[axis].max(0) as usize).collect();
        check(rng, "drop", &on(Drop, axis), Some(&scalar(amounts[axis])), w, &along(w, axis, &kept));
        let (count, cycle) =
            (rng.usize(..3000), Model::vector(w.items[..rng.usize(1..=w.items.len().min(40))].to_vec()));
        let expected = Model::from_fn(&[count], |at| cycle.items[at % cycle.items.len()].clone());
        check(rng, "reshape", &Reshape, Some(&scalar(count as i64)), &cycle, &expected);
    });
}

#[test]
fn replicate_and_expand() {
    each_case(3, 200, |rng, w, axis| {
        let (length, way, even) =
            (w.shape[axis], rng.u8(..6), [2, 3, 5, 40][rng.usize(..if w.items.len() < 200 { 4 } else { 3 })]);
        let count = |_| match way {
            0 | 1 => rng.i64(0..2),
            2 => (rng.u8(..40) == 0).into(),
            3 => rng.i64(0..4) << (4 * u32::from(rng.u8(..50) == 0)),
            4 => rng.i64(-2..3),
            _ => even,
        };
        let counts: Vec<i64> = (0..length).map(count).collect();
        let run =
            |at: usize, count: i64, fewest| vec![if count > 0 { at } else { length }; count.abs().max(fewest) as usize];
        let positions: Vec<_> = counts.iter().enumerate().flat_map(|(at, &count)| run(at, count, 0)).collect();
        let a = if way == 5 { scalar(even) } else { Model::vector(counts.clone()) };
        check(rng, "replicate", &on(Replicate, axis), Some(&a), w, &along(w, axis, &positions));
        if way < 4 {
            check(rng, "where", &Where, None, &a, &Model::vector(positions.iter().map(|&at| at as i64)));
        }
        let gaps = |(at, &count): (usize, &i64)| {
            (count <= 0).then_some((at, count)).into_iter().chain([(at, count.clamp(1, 2))])
        };
        let counts: Vec<_> = counts.iter().enumerate().flat_map(gaps).collect();
        let positions: Vec<_> = counts.iter().flat_map(|&(at, count)| run(at, count, 1)).collect();
        let a = Model::vector(counts.iter().map(|&(_, count)| count));
        check(rng, "expand", &on(Expand, axis), Some(&a), w, &along(w, axis, &positions));
    });
}

#[test]
fn squad() {
    each_case(4, 150, |rng, w, axis| {
        let count = if w.items.len() / w.shape[axis] < 20 && rng.bool() { rng.usize(60..200) } else { rng.usize(..6) };
        let positions: Vec<_> = (0..count).map(|_| rng.usize(..w.shape[axis])).collect();
        for indices in Model::vector(positions.iter().map(|&at| at as i64)).storages() {
            check(rng, "squad", &on(Index, axis), Some(&scalar(indices)), w, &along(w, axis, &positions));
        }
    });
}

#[test]
fn catenate_and_laminate() {
    each_case(5, 150, |rng, a, axis| {
        let (mut shape, is_laminate) = (a.shape.clone(), rng.u8(..3) == 0);
        shape[axis] = if is_laminate { shape[axis] } else { rng.usize(1..4) };
        let mut w = Model::from_fn(&shape, |_| {
            if rng.u16(..2000) == 0 { Array::int(300) } else { rng.choice(&a.items).unwrap().clone() }
        });
        if rng.u8(..3) == 0 {
            shape[axis] = if is_laminate { shape[axis] } else { 1 };
            w = scalar(w.items[0].clone());
        }
        let (left, right): (usize, usize) = (a.shape[axis..].iter().product(), shape[axis..].iter().product());
        if is_laminate {
            shape.insert(axis, 2)
        } else {
            shape[axis] += a.shape[axis]
        }
        let expected = Model::from_fn(&shape, |at| match (at / (left + right), at % (left + right)) {
            (row, at) if at < left => a.items[row * left + at].clone(),
            (row, at) => w.items[(row * right + at - left) % w.items.len()].clone(),
        });
        let f = Axis(Catenate, Array::float(axis as f64 - if is_laminate { 0.5 } else { 0.0 }));
        check(rng, "catenate", &f, Some(a), &w, &expected);
    });
}

#[test]
fn a_drop_of_a_catenation() {
    each_case(21, 200, |rng, w, _| {
        let (last, item) =
            (w.shape.len() - 1, scalar(rng.choice([Array::int(1), Array::int(300), 'a'.into()]).unwrap()));
        for (join, axis) in [(&Catenate as &dyn Function, last), (&CatenateFirst, 0)] {
            for (amount, a, right) in [(1, w, &item), (-1, &item, w), (-1, w, &item), (2, &item, w)] {
                let amounts = Array::vector((0..=axis).map(|at| if at == axis { amount } else { 0_i64 }).collect());
                let joined = join.dyadic(&context(), a.any_storage(rng), right.any_storage(rng)).unwrap();
                let dropped = Drop.dyadic(&context(), amounts.clone(), joined).unwrap();
                let expected = Model::from_fn(dropped.shape(), |at| dropped.item(at));
                check(rng, "↓,", &crate::typed::DropOfJoined(join, amounts), Some(a), right, &expected);
            }
        }
    });
}

#[test]
fn transpose() {
    each_case(6, 300, |rng, w, axis| {
        let mut axes: Vec<_> = (0..w.shape.len()).rev().collect();
        match rng.u8(..6) {
            0 => axes.iter_mut().for_each(|other| *other -= usize::from(*other > axis)),
            1 | 2 => rng.shuffle(&mut axes),
            _ => {}
        }
        let length = |axis| axes.iter().zip(&w.shape).filter(|&(&to, _)| to == axis).map(|(_, &length)| length).min();
        let shape: Vec<_> = (0..).map_while(length).collect();
        let expected = formula(w, &shape, |index| *index = axes.iter().map(|&axis| index[axis]).collect());
        check(rng, "transpose", &Transpose, Some(&Model::vector(axes.iter().map(|&axis| axis as i64))), w, &expected);
    });
}

#[test]
fn cutting_and_joining_again() {
    each_case(7, 100, |rng, w, _| {
        let w = Model::vector(w.items.iter().take(300).cloned());
        let (length, rarity) = (w.items.len(), rng.u8(2..30));
        let starts: Vec<_> = (0..length).map(|at| at == 0 || rng.u8(..rarity) == 0).collect();
        let cut = |stays: &dyn Fn(usize) -> bool| {
            let positions: Vec<_> = (0..length).filter(|&at| stays(at)).collect();
            let pieces = positions.chunk_by(|&before, &at| at == before + 1 && !starts[at]);
            pieces.map(|piece| Model::vector(piece.iter().map(|&at| w.items[at].clone()))).collect::<Vec<_>>()
        };
        let mut nested = |pieces: &[Model]| Model::vector(pieces.iter().map(|piece| piece.any_storage(rng)));
        let pieces = cut(&|_| true);
        let (all, between) = (nested(&pieces), nested(&cut(&|at| !starts[at])));
        check(rng, "partitioned enclose", &Enclose, Some(&Model::vector(starts.clone())), &w, &all);
        check(rng, "partition", &Partition, Some(&Model::vector(starts.iter().map(|start| !start))), &w, &between);
        check(rng, "raze", &Raze, None, &all, &w);
        check(
            rng,
            "tallies",
            &Each(Tally),
            None,
            &all,
            &Model::vector(pieces.iter().map(|piece| piece.items.len() as i64)),
        );
        check(
            rng,
            "firsts",
            &Each(Pick),
            None,
            &all,
            &Model::vector(pieces.iter().map(|piece| piece.items[0].clone())),
        );
        check(rng, "each", &Each(Left), None, &all, &all);
        check(rng, "each", &Each(Left), Some(&w), &scalar(0_i64), &w);
        let width = pieces.iter().map(|piece| piece.items.len()).max().unwrap();
        let item = |at: usize| pieces[at / width].items.get(at % width).cloned().unwrap_or_else(|| fill(&w));
        let mixed = Model::from_fn(&[pieces.len(), width], item);
        check(rng, "mix", &Take, None, &all, &mixed);
        check(rng, "split", &Drop, None, &mixed, &Model::vector(mixed.items.chunks(width).map(Array::strand)));
        if w.items[0].rank() == 0 {
            w.assert_is(Member.monadic(&context(), all.any_storage(rng)), &|| "enlist".into());
        }
    });
}

#[test]
fn short_vectors_at_every_length() {
    let rng = &mut Rng::with_seed(9);
    for (values, length) in
        Values::all().flat_map(|values| (1..25).chain([64, 65, 128]).map(move |length| (values, length)))
    {
        let (w, cut) = (Model::random(rng, values, &[length]), rng.usize(..length));
        let (front, back) = (Model::vector(w.items[..cut].to_vec()), Model::vector(w.items[cut..].to_vec()));
        check(rng, "reverse", &Rotate, None, &w, &Model::vector(w.items.iter().rev().cloned()));
        check(rng, "drop", &Drop, Some(&scalar(cut as i64)), &w, &back);
        check(rng, "take", &Take, Some(&scalar(cut as i64)), &w, &front);
        let front = if cut == 1 { scalar(w.items[0].clone()) } else { front };
        check(rng, "catenate", &Catenate, Some(&front), &back, &w);
    }
}

#[test]
fn large_results_are_written_in_parts() {
    let (rng, length) = (&mut Rng::with_seed(8), 140_000);
    let mask: Vec<_> = (0..length).map(|_| rng.u8(..3) > 0).collect();
    let kept: Vec<_> = (0..length as i64).filter(|&at| mask[at as usize]).collect();
    let (cx, mask, kept) = (context(), Array::vector(mask), Array::vector(kept));
    let all = Iota.monadic(&cx, Array::int(length as i64)).unwrap();
    assert!(
        Where.monadic(&cx, mask.clone()).unwrap() == kept && Replicate.dyadic(&cx, mask, all.clone()).unwrap() == kept
    );
    assert!(select(&cx, &all, &[Some(all.clone())]).unwrap() == all);
    for len in [3, 301, 2001] {
        let cycled =
            Reshape.dyadic(&cx, Array::int(length as i64), Array::vector((0..len).map(|at| at as i16).collect()));
        assert!(cycled.unwrap().data().raw::<i16>().iter().zip(0..).all(|(&item, at)| i32::from(item) == at % len));
    }
}

#[test]
fn inlined_cuts_and_joins_are_the_primitives() {
    use crate::generated as rt;
    let (rng, cx) = (&mut Rng::with_seed(20), &context());
    let same = |inlined: crate::Result<Array>, plain: crate::Result<Array>| {
        let plain = plain.unwrap();
        Model { shape: plain.shape().into(), items: plain.items().collect() }
            .assert_is(inlined, &|| format!("{plain:?}"));
    };
    for (values, len) in Values::all().flat_map(|values| (0..18).map(move |len| (values, len))) {
        for w in Model::random(rng, values, &[len]).storages() {
            let amount = rng.i64(-18..18);
            same(rt::take(cx, amount, &w), Take.dyadic(cx, Array::ints(&[amount]), w.clone()));
            same(rt::drop(cx, amount, &w), Drop.dyadic(cx, Array::ints(&[amount]), w.clone()));
            let (other, shape) = (rng.choice(Values::all().collect::<Vec<_>>()).unwrap(), [rng.usize(..8)]);
            let is_vector = rng.bool();
            let a = Model::random(rng, other, &shape[..is_vector.into()]).any_storage(rng);
            same(rt::ravel(cx, &a), Reshape.dyadic(cx, Array::int(a.len() as i64), a.clone()));
            for (a, w) in [(&a, &w), (&w, &a)] {
                Model::vector(a.items().chain(w.items())).assert_is(rt::catenate(cx, a, w), &|| format!("{a:?},{w:?}"));
            }
        }
    }
}

#[test]
fn a_vector_that_is_cut_in_place_again_and_again() {
    let (rng, cx) = (&mut Rng::with_seed(21), &context());
    for round in 0..60 {
        let len = [12, 70, 300, 5000][round % 4];
        let mut model = match Values::all().nth(round % 13) {
            Some(values) => Model::random(rng, values, &[len]),
            None => Model::from_fn(&[len], |at| if at % 9 == 0 { Array::floats(&[0.5, 2.0]) } else { Array::int(7) }),
        };
        let mut w = model.any_storage(rng);
        while model.items.len() > 2 {
            let (count, kept) =
                (rng.usize(1..2 + model.items.len() / 5), rng.u8(..4).eq(&0).then(|| (model.clone(), w.clone())));
            let (amount, rest) = match rng.bool() {
                true => (count as i64, &model.items[count..]),
                false => (-(count as i64), &model.items[..model.items.len() - count]),
            };
            model = Model::vector(rest.iter().cloned().chain(rng.u8(..3).eq(&0).then(|| rest[0].clone())));
            w = Drop.dyadic(cx, Array::int(amount), w).unwrap();
            if w.len() < model.items.len() {
                let first = w.item(0).enclose();
                w = Catenate.dyadic(cx, w, first).unwrap();
            }
            model.assert_is(Ok(w.clone()), &|| format!("round {round}"));
            kept.into_iter()
                .for_each(|(old, array)| old.assert_is(Ok(array), &|| format!("the other holder in {round}")));
        }
    }
}

#[test]
fn bytes_at_byte_indices_and_one_out_of_range() {
    let (rng, cx) = (&mut Rng::with_seed(22), &context());
    for len in 1..=130 {
        let w = Model::random(rng, Values::Text(0, 255), &[len]);
        let mut indices: Vec<_> = (0..rng.usize(1..70)).map(|_| rng.i64(0..len.min(128) as i64)).collect();
        let expected = Model::vector(indices.iter().map(|&at| w.items[at as usize].clone()));
        let at = |indices: &[i64]| select(cx, &w.storages()[0], &[Some(Array::ints(indices))]);
        expected.assert_is(at(&indices), &|| format!("{indices:?} of {len}"));
        let wrong = rng.usize(..indices.len());
        indices[wrong] = rng.choice([-128, -1, len as i64]).unwrap();
        assert!(at(&indices).is_err(), "{indices:?} of {len}");
    }
}
