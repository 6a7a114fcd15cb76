//! Storage against plain lists: conversion, sharing, growth and freeing.

use super::*;
use crate::array::model::{LENGTHS, Model, Values};
use fastrand::Rng;

fn each_model(mut test: impl FnMut(&mut Rng, Values, Model)) {
    let rng = &mut Rng::with_seed(1);
    for (values, length) in Values::all().flat_map(|values| LENGTHS.map(|length| (values, length))) {
        let model = Model::random(rng, values, &[length]);
        test(rng, values, model);
    }
}

#[test]
fn any_run_is_written_at_any_offset_of_any_type() {
    each_model(|rng, values, source| {
        let (length, at) = (source.items.len(), rng.usize(..70));
        let start = rng.usize(..=length.min(70));
        let target = Model::random(rng, values, &[at + length + 1]);
        let mut expected = target.clone();
        expected.items.splice(at..at + length - start, source.items[start..].iter().cloned());
        for source in source.storages() {
            for target in target.storages() {
                let kind = target.kind().join(Kind::of_items(&expected.items));
                let mut draft = Draft::copy_of(&target, kind).unwrap();
                draft.data().write(at, source.data(), start..length);
                expected.assert_is(Ok(draft.finish()), &|| format!("{:?} to {kind:?}", source.kind()));
            }
        }
    });
}

#[test]
fn narrowing_finds_the_narrowest_type() {
    each_model(|_, values, model| {
        for array in model.storages().into_iter().filter(|array| !array.is_empty() && values != Values::Quarters) {
            let narrowed = array.narrowed();
            assert_eq!(narrowed.kind(), Kind::of_items(&model.items));
            model.assert_is(Ok(narrowed), &|| format!("{values:?}"));
        }
    });
}

#[test]
fn appending_and_dropping_leave_other_holders_alone() {
    let rng = &mut Rng::with_seed(2);
    let nested = |rng: &mut Rng| Array::floats(&[rng.f64(); 5]);
    for (round, values) in Values::all().chain(Values::all()).enumerate() {
        let item = |rng: &mut Rng| if round >= 10 && rng.u8(..4) > 0 { nested(rng) } else { values.item(rng) };
        let mut model = Model::vector([item(rng)]);
        let (mut array, mut kept) = (model.any_storage(rng), Vec::new());
        for step in 0..150 {
            let length = model.items.len();
            if rng.u8(..3) > 0 {
                let added = Model::from_fn(&[rng.usize(1..70)], |_| item(rng));
                let stored = added.any_storage(rng);
                array.append(array.common_kind(&stored), stored.len(), stored.data()).unwrap();
                model = Model::vector(model.items.into_iter().chain(added.items));
            } else {
                let start = rng.usize(..length.div_ceil(4));
                let count = length - start - rng.usize(..(length - start).div_ceil(4));
                array = array.part(start, &[count]).unwrap();
                model = Model::vector(model.items.into_iter().skip(start).take(count));
            }
            model.assert_is(Ok(array.clone()), &|| format!("step {step} on {values:?}"));
            if rng.u8(..8) == 0 {
                kept.push((model.clone(), array.clone()));
            }
        }
        kept.into_iter().for_each(|(model, array)| model.assert_is(Ok(array), &|| format!("a copy of {values:?}")));
    }
}

#[test]
fn a_vec_comes_back_without_a_copy_through_a_reshape() {
    let items = vec![0.5; 1000];
    let address = items.as_ptr();
    let array = Array::vector(items).reshaped(&[10, 100]).unwrap().reshaped(&[1000]).unwrap();
    let items = array.into_vec::<f64>().unwrap();
    assert_eq!(items.as_ptr(), address);
}

#[test]
fn a_small_part_does_not_keep_a_large_array() {
    let array = Array::vector(vec![0.5; 10_000]);
    let shares = |count| array.part(0, &[count]).unwrap().data().raw::<u8>().as_ptr() == array.data().raw().as_ptr();
    assert!(shares(9000) && !shares(1000));
}

#[test]
fn any_depth_is_freed_on_a_small_stack_and_another_thread() {
    let deep = (0..20_000).fold(Array::ints(&[1, 2]), |inner, _| Array::strand([Array::floats(&[0.5; 3]), inner]));
    let weak_stack = std::thread::Builder::new().stack_size(64 << 10);
    assert!(weak_stack.spawn(move || drop(deep)).unwrap().join().is_ok());
}
