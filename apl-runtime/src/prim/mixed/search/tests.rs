//! Searches against comparing every pair, on every storage.

use crate::Array;
use crate::array::model::{LENGTHS, Model, Values, check, context};
use crate::prim::mixed::matches;
use crate::prim::{Find, Iota, Member, NotEqual, Union, Without};
use fastrand::Rng;

/// Items of `haystack` among others, so that some are found.
fn needles(rng: &mut Rng, values: Values, haystack: &[Array], count: usize) -> Vec<Array> {
    (0..count)
        .map(|_| rng.choice(haystack).filter(|_| rng.bool()).cloned().unwrap_or_else(|| values.item(rng)))
        .collect()
}

fn check_vectors(rng: &mut Rng, a: Vec<Array>, w: Vec<Array>) {
    let first = |item: &Array| a.iter().position(|own| matches(&context(), own, item).unwrap()).unwrap_or(a.len());
    let (found, own): (Vec<_>, Vec<_>) = (w.iter().map(first).collect(), a.iter().map(first).collect());
    let (left, right) = (Model::vector(a.clone()), Model::vector(w.clone()));
    check(rng, "⍳", &Iota, Some(&left), &right, &Model::vector(found.iter().map(|&at| at as i64)));
    check(rng, "∊", &Member, Some(&right), &left, &Model::vector(found.iter().map(|&at| at < a.len())));
    let absent = w.iter().zip(&found).filter(|pair| *pair.1 == a.len()).map(|pair| pair.0.clone());
    check(rng, "~", &Without, Some(&right), &left, &Model::vector(absent));
    check(rng, "≠", &NotEqual, None, &left, &Model::vector(own.iter().enumerate().map(|(at, &first)| at == first)));
    check(
        rng,
        "∪",
        &Union,
        None,
        &left,
        &Model::vector((0..a.len()).filter(|&at| own[at] == at).map(|at| a[at].clone())),
    );
}

#[test]
fn simple_vectors() {
    let rng = &mut Rng::with_seed(1);
    for (values, length) in Values::all().flat_map(|values| [0, 1, 3, 9, 64, 257].map(|length| (values, length))) {
        let (a, count) = (Model::random(rng, values, &[length]).items, rng.choice(LENGTHS).unwrap());
        let others = if rng.bool() { values } else { rng.choice(Values::all().collect::<Vec<_>>()).unwrap() };
        let w = needles(rng, others, &a, count);
        check_vectors(rng, a, w);
    }
}

#[test]
fn floats_at_the_edges_of_tolerance_and_of_buckets() {
    let rng = &mut Rng::with_seed(2);
    for centre in [0.3, -1.0, 2.0, f64::from_bits(1_f64.to_bits() + (1 << 13)), 1e300] {
        let mut near =
            |count| (0..count).map(|_| Array::float(f64::from_bits(centre.to_bits() - 300 + rng.u64(..600)))).collect();
        let (a, w) = (near(20), near(200));
        check_vectors(rng, a, w);
    }
}

#[test]
fn nested_items_in_different_storages() {
    let rng = &mut Rng::with_seed(3);
    for values in Values::all() {
        let models: Vec<_> =
            [0, 1, 2, 2, 5, 12, 23, 23, 130].map(|length| Model::random(rng, values, &[length])).into();
        let mut some = |count| (0..count).map(|_| rng.choice(&models).unwrap().any_storage(rng)).collect();
        let (a, w) = (some(12), some(40));
        check_vectors(rng, a, w);
    }
}

#[test]
fn rows_of_matrices() {
    let rng = &mut Rng::with_seed(4);
    for (values, width) in Values::all().flat_map(|values| [2, 3, 8, 9].map(|width| (values, width))) {
        let a = Model::random(rng, values, &[30, width]);
        let w = Model::from_fn(&[40, width], |at| {
            if at % 7 == 0 { values.item(rng) } else { a.items[at % a.items.len()].clone() }
        });
        let first = |row| a.items.chunks(width).position(|own| own == row).unwrap_or(30) as i64;
        check(rng, "⍳", &Iota, Some(&a), &w, &Model::vector(w.items.chunks(width).map(first)));
    }
}

#[test]
fn a_hash_table_grows() {
    for (scale, distinct) in [(1 << 14, 40_000), (1 << 40, 40_000), (1 << 14, 120_000)] {
        let keys =
            Array::vector((0..120_000_i64).map(|at| (at / (120_000 / distinct) % distinct - 9) * scale).collect());
        let firsts = (0..120_000).map(|at| at - at % (120_000 / distinct));
        assert_eq!(super::index_of(&context(), &keys, &keys), Ok(Array::vector(firsts.collect())));
    }
}

#[test]
fn late_bytes_are_unique_too() {
    let w = Model::from_fn(&[9000], |at| Array::int(if at == 8999 { -7 } else { at as i64 % 3 }));
    check(&mut Rng::with_seed(5), "∪", &Union, None, &w, &Model::vector([0, 1, 2, -7]));
}

#[test]
fn patterns() {
    let rng = &mut Rng::with_seed(6);
    for values in [Values::Booleans, Values::Text(255, 256), Values::Integers(70_000, 70_001), Values::Quarters] {
        for (columns, [height, width]) in
            [1, 9, 65, 130].into_iter().flat_map(|n| [[1, 1], [1, 2], [1, 4], [2, 2], [2, 0]].map(|size| (n, size)))
        {
            let (a, w) = (Model::random(rng, values, &[height, width]), Model::random(rng, values, &[3, columns]));
            let is_at = |at: usize| {
                let fits = at / columns + height <= 3 && at % columns + width <= columns;
                (fits
                    && a.items
                        .iter()
                        .enumerate()
                        .all(|(k, item)| *item == w.items[at + k / width * columns + k % width]))
                .into()
            };
            check(rng, "⍷", &Find, Some(&a), &w, &Model::from_fn(&w.shape, is_at));
        }
    }
}

#[test]
fn integers_that_are_far_apart() {
    let rng = &mut Rng::with_seed(21);
    let a: Vec<_> = (0..300).map(|_| Array::int(97 * rng.i64(-200..200))).collect();
    let w = needles(rng, Values::Integers(-9, 9), &a, 70);
    check_vectors(rng, a, w);
}

#[test]
fn many_words_short_and_long() {
    let rng = &mut Rng::with_seed(22);
    let mut word = |_| {
        let start = if rng.bool() { "" } else { "a long start to" };
        Array::from(&*format!("{start}{}", rng.u32(..2000)))
    };
    let words: Vec<_> = (0..3000).map(&mut word).collect();
    let few = words[..9].to_vec();
    check_vectors(rng, words, few);
}
