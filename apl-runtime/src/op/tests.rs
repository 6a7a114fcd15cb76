//! Each operator's loops against its definition, on every storage.

use super::*;
use crate::array::ScalarOp::*;
use crate::array::model::{LENGTHS, Model, NUMBERS, TEXTS, Values, check, context};
use crate::array::{Kind, Scalar};
use crate::prim;
use crate::prim::scalar::DynamicScalar;
use crate::program::dfn;
use crate::typed::{self, Framewise, OnCells, OnRightCells, Subscript};
use fastrand::Rng;

const GATES: [ScalarOp; 10] = [And, Or, Nand, Nor, Less, LessEqual, Equal, GreaterEqual, Greater, NotEqual];
const DIGITS: Values = Values::Integers(0, 9);

fn fold(op: ScalarOp, items: impl DoubleEndedIterator<Item = Array>) -> Array {
    let cx = context();
    items.rev().reduce(|total, item| op.dyadic(&cx, item, total).unwrap()).unwrap()
}

/// The middle axis of `w` made `length` long, where `item` is given a fibre and a position.
fn along_fibres(w: &Model, length: usize, item: impl Fn(&dyn Fn(usize) -> Array, usize) -> Array) -> Model {
    let (own, stride) = (w.shape[1], w.shape[2]);
    Model::from_fn(&[w.shape[0], length, stride], |index| {
        let start = index / (length * stride) * own * stride + index % stride;
        item(&|at| w.items[start + at * stride].clone(), index / stride % length)
    })
}

/// Frames, lengths and strides that between them reach every loop.
fn shapes() -> Vec<[usize; 3]> {
    let rows = LENGTHS[1..].iter().flat_map(|&length| [[1, length, 1], [3, length, 1]]);
    let short = [2, 3, 4, 5, 8, 16, 21, 32].map(|length| [70, length, 1]);
    let columns = [[2, 3, 2], [1, 700, 3], [2, 7, 9], [2, 6, 64], [2, 6, 67], [1, 3, 200], [1, 140, 60], [1, 2, 4100]];
    rows.chain(short).chain(columns).collect()
}

/// Booleans that are even, nearly all 0 or nearly all 1.
fn booleans(rng: &mut Rng, shape: &[usize]) -> Model {
    let chance = rng.choice([128, 128, 3, 253]).unwrap();
    Model::from_fn(shape, |_| (rng.u8(..) < chance).into())
}

/// Like `check`, on the narrowest storage alone if the array is large.
#[track_caller]
fn check_axis(rng: &mut Rng, op: ScalarOp, f: impl Function, a: Option<&Model>, w: &Model, expected: &Model) {
    let (f, name) = (Axis(f, Array::int(1)), format!("{op:?} {a:?} {:?}", w.shape));
    if w.items.len() <= 300 {
        return check(rng, &name, &f, a, w, expected);
    }
    let a = a.map(|a| a.any_storage(rng));
    expected.assert_is(f.call(&context(), a, Array::new(&w.shape, w.items.clone())), &|| name.clone());
}

fn check_reduction(rng: &mut Rng, op: ScalarOp, w: &Model) {
    let mut expected = along_fibres(w, 1, |item, _| fold(op, (0..w.shape[1]).map(item)));
    expected.shape.remove(1);
    check_axis(rng, op, Reduce(DynamicScalar(op)), None, w, &expected);
    if expected.items.len() == 1 {
        let scalar = Model { shape: vec![], ..expected };
        check(rng, "a vector's reduction", &Reduce(DynamicScalar(op)), None, &Model::vector(w.items.clone()), &scalar);
    }
}

#[test]
fn reductions() {
    let rng = &mut Rng::with_seed(1);
    for shape in shapes() {
        for op in GATES.into_iter().chain([Plus, Minus]) {
            let w = booleans(rng, &shape);
            check_reduction(rng, op, &w);
        }
        for values in NUMBERS {
            let (w, op) = (Model::random(rng, values, &shape), rng.choice([Minus, Min, Max]).unwrap());
            check_reduction(rng, Plus, &w);
            check_reduction(rng, op, &w);
        }
        let w =
            Model::random(rng, if shape[1] < 20 { Values::Integers(-5, 5) } else { Values::Integers(-1, 1) }, &shape);
        check_reduction(rng, Times, &w);
    }
}

#[test]
fn sums_of_many_extreme_items() {
    for (kind, length) in
        [(Kind::I8, 256), (Kind::I8, 257), (Kind::I16, 65_536), (Kind::I16, 65_537), (Kind::I32, 70_000)]
    {
        for item in <[i64; 2]>::from(kind.limits()) {
            let w = Array::filled(&[length], &Array::int(item)).unwrap();
            assert_eq!(Reduce(prim::Plus).monadic(&context(), w).unwrap(), Array::int(item * length as i64));
        }
    }
    let ones = Array::filled(&[600, 1030], &true.into()).unwrap();
    Model::vector([600_i64; 1030]).assert_is(ReduceFirst(prim::Plus).monadic(&context(), ones), &String::new);
}

#[test]
fn scans() {
    let (rng, cx) = (&mut Rng::with_seed(2), context());
    for shape in shapes().into_iter().chain([[1, 9000, 1], [2200, 4, 1]]) {
        for op in GATES {
            let w = booleans(rng, &shape);
            // What each prefix gives when 0 or 1 follows it.
            let (mut expected, mut prefixes) = (w.clone(), vec![[0, 1]; shape[2]]);
            let truth = [0, 1].map(|x| [0, 1].map(|y| fold(op, [x, y].map(Array::int).into_iter()).integer().unwrap()));
            for (index, item) in expected.items.iter_mut().enumerate() {
                let (prefix, bit) = (&mut prefixes[index % shape[2]], item.integer().unwrap() as usize);
                let before = if index / shape[2] % shape[1] == 0 { [0, 1] } else { *prefix };
                (*item, *prefix) = (Array::int(before[bit]), truth[bit].map(|next| before[next as usize]));
            }
            check_axis(rng, op, Scan(DynamicScalar(op)), None, &w, &expected);
        }
        let cases =
            NUMBERS.into_iter().flat_map(|values| [(Plus, values), (rng.choice([Minus, Min, Max]).unwrap(), values)]);
        for (op, values) in cases.chain([(Times, Values::Integers(-1, 1))]).collect::<Vec<_>>() {
            let w = Model::random(rng, values, &shape);
            let mut expected = w.clone();
            for index in (0..w.items.len()).filter(|index| index / shape[2] % shape[1] > 0) {
                let step = if op == Minus && index / shape[2] % shape[1] % 2 == 0 { Plus } else { op };
                expected.items[index] =
                    step.on_borrowed(&cx, &expected.items[index - shape[2]], &w.items[index]).unwrap();
            }
            check_axis(rng, op, Scan(DynamicScalar(op)), None, &w, &expected);
        }
    }
}

#[test]
fn windows() {
    let rng = &mut Rng::with_seed(3);
    for shape in [[1, 9, 1], [1, 130, 1], [1, 2300, 1], [20, 4, 1], [3, 23, 1], [2, 300, 1], [1, 24, 5], [2, 12, 67]] {
        let numbers = NUMBERS.into_iter().flat_map(|values| [Plus, Min, Max, Minus].map(|op| (op, values)));
        for (op, values) in
            numbers.chain(GATES.map(|op| (op, Values::Booleans))).chain([(Times, Values::Integers(-2, 2))])
        {
            let w = if values == Values::Booleans { booleans(rng, &shape) } else { Model::random(rng, values, &shape) };
            let size = rng.choice([2, 2, 3, 4, 9, 11, 16, 21]).unwrap().min(shape[1]);
            let (is_reversed, count) = (rng.u8(..4) == 0, shape[1] + 1 - size);
            let offset = |at: usize| if is_reversed { size - 1 - at } else { at };
            let expected =
                along_fibres(&w, count, |item, start| fold(op, (0..size).map(|at| item(start + offset(at)))));
            let a = Model::from_fn(&[], |_| Array::int(if is_reversed { -(size as i64) } else { size as i64 }));
            check_axis(rng, op, Reduce(DynamicScalar(op)), Some(&a), &w, &expected);
        }
    }
}

#[test]
fn inner_products() {
    let rng = &mut Rng::with_seed(4);
    let mut run = |(f, g): (ScalarOp, ScalarOp), values: Values, [rows, length, columns]: [usize; 3]| {
        let [a, w] = [[rows, length], [length, columns]].map(|shape| {
            if values == Values::Booleans { booleans(rng, &shape) } else { Model::random(rng, values, &shape) }
        });
        let expected = Model::from_fn(&[rows, columns], |index| {
            let pair = |at: usize| [&a.items[index / columns * length + at], &w.items[at * columns + index % columns]];
            fold(f, (0..length).map(|at| fold(g, pair(at).into_iter().cloned())))
        });
        let (product, name) =
            (Inner(DynamicScalar(f), DynamicScalar(g)), || format!("{f:?}.{g:?} {values:?} {rows} {length} {columns}"));
        for (a, w) in [(a.any_storage(rng), w.any_storage(rng)), (a.storages().remove(0), w.storages().remove(0))] {
            expected.assert_is(product.dyadic(&context(), a, w), &name);
        }
    };
    for sizes in
        [[3, 3, 3], [1, 9, 23], [50, 4, 1], [9, 37, 1], [5, 260, 3], [6, 2, 9], [2, 5, 70], [17, 18, 19], [9, 5, 2]]
    {
        for values in [DIGITS, Values::Integers(-(1 << 27), 1 << 27), Values::Quarters] {
            [(Plus, Times), (Min, Plus), (Max, Min), (Plus, Less)]
                .into_iter()
                .for_each(|pair| run(pair, values, sizes));
        }
        run((And, Equal), TEXTS[0], sizes);
        for pair in
            [(Or, And), (And, Or), (NotEqual, And), (Equal, Less), (And, Equal), (Plus, And), (Plus, GreaterEqual)]
        {
            run(pair, Values::Booleans, sizes);
        }
    }
    run((NotEqual, And), Values::Booleans, [4, 3, 1100]);
    run((Plus, NotEqual), Values::Booleans, [5, 129, 6]);
}

#[test]
fn decoding_undoes_encoding() {
    let rng = &mut Rng::with_seed(5);
    let lists: [&[i64]; 6] =
        [&[0, 10, 10], &[2; 9], &[0, 7, 1, 24, 60], &[3, 0, 5], &[0, (1 << 31) - 1], &[0, 1 << 33, 3]];
    for (radices, values) in lists.into_iter().flat_map(|list| NUMBERS[..6].iter().map(move |&values| (list, values))) {
        let size = rng.choice([1, 7, 65, 2100]).unwrap();
        let (a, w) = (Model::vector(radices.iter().copied()), Model::random(rng, values, &[size]));
        let (mut digits, mut totals) = (Model::from_fn(&[radices.len(), size], |_| Array::NULL), vec![0; size]);
        for (index, value) in w.items.iter().enumerate() {
            let (mut rest, mut weight) = (value.integer().unwrap(), 1);
            for (place, &radix) in radices.iter().enumerate().rev() {
                let digit = if radix == 0 { rest } else { rest.rem_euclid(radix) };
                digits.items[place * size + index] = Array::int(digit);
                totals[index] += digit * weight;
                (rest, weight) = (if radix == 0 { 0 } else { (rest - digit) / radix }, weight * radix);
            }
        }
        check(rng, "⊤", &prim::Encode, Some(&a), &w, &digits);
        check(rng, "⊥", &prim::Decode, Some(&a), &digits, &Model::vector(totals));
    }
}

/// `f`, in a form that operators know nothing of.
fn opaque(f: &dyn Function) -> impl Function {
    dfn::ambivalent(|cx, w| f.monadic(cx, w), |cx, a, w| f.dyadic(cx, a, w))
}

#[track_caller]
fn assert_same(found: Result<Array>, expected: Result<Array>, case: &dyn Fn() -> String) {
    match expected {
        Ok(array) => Model { shape: array.shape().into(), items: array.items().collect() }.assert_is(found, case),
        Err(error) => assert_eq!(found.err().map(|error| error.kind()), Some(error.kind()), "{}", case()),
    }
}

#[test]
fn all_cells_at_once_are_as_one_by_one() {
    use prim::*;
    let (rng, cx) = (&mut Rng::with_seed(6), context());
    let inner_ranks = Array::ints(&[0, 1]);
    #[rustfmt::skip]
    let functions: &[&dyn Function] = &[
        &Minus, &Less, &And, &NotEqual, &Without, &Left, &Right, &Catenate, &CatenateFirst, &Rotate, &RotateFirst, &Transpose,
        &Take, &Drop, &Index, &Pick, &Select, &Reshape, &Enclose, &Replicate, &ExpandFirst, &Member, &Iota, &Where, &Match,
        &Tally, &GradeDown, &Decode, &Encode, &Subscript, &typed::SortUp, &typed::FirstOfReverse, &Reduce(Minus),
        &typed::FirstOfGradeDown,
        &ScanFirst(Max), &Inner(Plus, Times), &Inner(Max, Minus), &Outer(Minus), &Rank(Minus, inner_ranks.clone()),
        &Rank(Catenate, Array::int(1)),
    ];
    let cells: [&[usize]; 7] = [&[], &[], &[1], &[2], &[2], &[3], &[2, 3]];
    for (number, f) in functions.iter().enumerate() {
        let mut lifted = 0;
        for _ in 0..150 {
            let frame: &[usize] = rng.choice([&[3][..], &[2, 2]]).unwrap();
            let mut side = |is_framed: bool| {
                let cell = rng.choice(cells).unwrap();
                let values =
                    rng.choice([Values::Booleans, Values::Booleans, Values::Integers(-1, 2), TEXTS[0]]).unwrap();
                let shape = [if is_framed { frame } else { &[] }, cell].concat();
                (Model::random(rng, values, &shape).any_storage(rng), cell.len() as i64)
            };
            let (a, w) = match [side(true), side(true), side(false)] {
                [w, ..] if rng.u8(..4) == 0 => (None, w),
                [a, w, _] if rng.u8(..3) == 0 => (Some(a), w),
                [a, _, w] if rng.u8(..3) == 0 => (Some(a), w),
                [_, w, a] => (Some(a), w),
            };
            let ranks = Array::ints(&[a.as_ref().map_or(0, |a| a.1), w.1]);
            let (a, w) = (a.map(|a| a.0), w.0);
            let framed = Framed::new(&ranks, a.as_ref(), &w).unwrap();
            lifted += usize::from(at_once(&cx, *f, framed.a, framed.w).is_some());
            let expected = Rank(opaque(*f), ranks.clone()).call(&cx, a.clone(), w.clone());
            let case = || format!("function {number}, ranks {ranks:?}, {a:?} and {w:?}");
            assert_same(Rank(*f, ranks.clone()).call(&cx, a.clone(), w.clone()), expected, &case);
        }
        assert!(lifted > 0, "function {number} never took all its cells at once");
    }
}

#[test]
fn a_lifted_operand_goes_in_bands_or_not_at_all() {
    let (rng, cx) = (&mut Rng::with_seed(7), context());
    let plain = dfn::monadic(|cx, w| {
        prim::Plus.dyadic(cx, prim::Tally.monadic(cx, w.clone())?, prim::Take.dyadic(cx, 2.into(), w)?)
    });
    let lifted = dfn::monadic(|cx, w| {
        let tally = OnCells(prim::Tally).monadic(cx, w.clone())?;
        OnCells(prim::Plus).dyadic(cx, tally, OnRightCells(prim::Take).dyadic(cx, 2.into(), w)?)
    });
    for (rows, values) in [(0, DIGITS), (3, DIGITS), (9, Values::Quarters), (8193, Values::Booleans), (20, TEXTS[0])] {
        let w = Model::random(rng, values, &[rows, 3]).any_storage(rng);
        let expected = Rank(&plain, 1.into()).monadic(&cx, w.clone());
        assert_same(Framewise(&lifted, &plain, 1.into()).monadic(&cx, w), expected, &|| format!("{rows} rows"));
    }
}

#[test]
fn stencils() {
    let (rng, cx) = (&mut Rng::with_seed(8), context());
    for values in Values::all() {
        for (shape, sizes) in [([5, 70], [3, 3]), ([4, 3], [2, 5]), ([2, 9], [1, 4]), ([3, 11], [3, 9])] {
            let (model, operand) = (Model::random(rng, values, &shape), Array::ints(&sizes.map(|size| size as i64)));
            let (w, frame) = (model.any_storage(rng), [0, 1].map(|axis| shape[axis] + sizes[axis] % 2 - 1));
            let area = sizes[0] * sizes[1];
            let windows = Model::from_fn(&[frame, sizes].concat(), |index| {
                let places =
                    [[index / area / frame[1], index % area / sizes[1]], [index / area % frame[1], index % sizes[1]]];
                let [row, column] =
                    [0, 1].map(|axis| (places[axis][0] + places[axis][1]).wrapping_sub((sizes[axis] - 1) / 2));
                if row < shape[0] && column < shape[1] {
                    model.items[row * shape[1] + column].clone()
                } else {
                    w.prototype()
                }
            });
            let case = || format!("{values:?} {shape:?} {sizes:?}");
            windows.assert_is(Stencil(prim::Right, operand.clone()).monadic(&cx, w.clone()), &case);
            windows
                .assert_is(typed::Windowwise(prim::Right, prim::Plus, operand.clone()).monadic(&cx, w.clone()), &case);
            let at = rng.usize(..area);
            let index = Array::ints(&[(at / sizes[1]) as i64, (at % sizes[1]) as i64]);
            let items = Model::from_fn(&frame, |window| windows.items[window * area + at].clone());
            items.assert_is(typed::WindowItem(operand.clone()).dyadic(&cx, index, w.clone()), &case);
            for op in [Plus, Max, Min] {
                if frame == shape && !matches!(w.item(0).as_scalar(), Some(Scalar::Char(_))) {
                    let totals =
                        Model::from_fn(&frame, |at| fold(op, windows.items[at * area..][..area].iter().cloned()));
                    totals.assert_is(
                        typed::WindowTotal(DynamicScalar(op), operand.clone()).monadic(&cx, w.clone()),
                        &case,
                    );
                }
            }
        }
    }
}

#[test]
fn reductions_of_nested_items() {
    let rng = &mut Rng::with_seed(9);
    for shape in [[1, 3, 1], [4, 2, 1], [2, 3, 5]] {
        let w = Model::random(rng, DIGITS, &shape);
        let mut joined = along_fibres(&w, 1, |item, _| Array::strand((0..shape[1]).map(item).collect::<Vec<_>>()));
        joined.shape.remove(1);
        check(rng, ",/", &Axis(Reduce(prim::Catenate), 1.into()), None, &w, &joined);
        check_reduction(rng, Or, &w);
    }
    let short = Model::vector([100_i64, 100, -7]);
    check(rng, "a short scan", &Scan(prim::Plus), None, &short, &Model::vector([100_i64, 200, 193]));
    for (length, values) in [3, 40].into_iter().flat_map(|length| NUMBERS.map(|values| (length, values))) {
        let w = Model::from_fn(&[length], |at| Model::random(rng, [values, DIGITS][at % 2], &[3]).any_storage(rng));
        for op in [Plus, Max, Less] {
            let expected = Model::from_fn(&[], |_| fold(op, w.items.iter().cloned()));
            check(rng, "f/", &Reduce(DynamicScalar(op)), None, &w, &expected);
        }
        let joined = Model::from_fn(&[], |_| Array::strand(w.items.iter().flat_map(Array::items).collect::<Vec<_>>()));
        check(rng, ",/", &Reduce(prim::Catenate), None, &w, &joined);
    }
}

#[test]
fn binary_digits_of_many_integers() {
    let rng = &mut Rng::with_seed(31);
    for (values, places) in NUMBERS[..6].iter().flat_map(|&values| [1, 8, 9, 17, 33, 70].map(|places| (values, places)))
    {
        let (radices, w) = (Model::from_fn(&[places], |_| Array::int(2)), Model::random(rng, values, &[131]));
        let digit = |at: usize| Array::int(w.items[at % 131].integer().unwrap() >> (places - 1 - at / 131).min(63) & 1);
        check(rng, "⊤", &crate::prim::Encode, Some(&radices), &w, &Model::from_fn(&[places, 131], digit));
    }
}

#[test]
fn outer_products_with_booleans_on_the_left() {
    let rng = &mut Rng::with_seed(32);
    for (op, values) in [ScalarOp::And, ScalarOp::Less, ScalarOp::Plus]
        .into_iter()
        .flat_map(|op| NUMBERS[..3].iter().map(move |&values| (op, values)))
    {
        let (a, w) = (Model::random(rng, Values::Booleans, &[2, 3]), Model::random(rng, values, &[301]));
        let item = |at: usize| op.on_any(&context(), &a.items[at / 301], &w.items[at % 301]).unwrap();
        check(rng, "∘.f", &Outer(DynamicScalar(op)), Some(&a), &w, &Model::from_fn(&[2, 3, 301], item));
    }
}
