//! APL on the data that Rust programs hold: matrices, variables that change, fields, closures and collections.

use apl::{Array, Error, ErrorKind, Lend, apl, apl_fn};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

type Outcome = Result<(), Error>;

/// Long enough to be changed in pieces.
const LONG: usize = 10_000;

#[test]
fn shapes_must_be_filled() -> Outcome {
    assert_eq!(apl::shaped(&[1, 2, 3], [2, 2]).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(apl::rows(&[vec![1, 2], vec![3]]).unwrap_err().message(), "row 1 has 1 items, but row 0 has 2");
    assert_eq!(Array::from_shape([usize::MAX, 2], vec![1]).unwrap_err().kind(), ErrorKind::WsFull);
    assert_eq!(Array::from_shape([1], vec![f64::NAN]).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(apl::rows(&[[0.5; 0]; 3])?.shape(), [3, 0]);
    assert_eq!(apl!("⍴m", m = apl::shaped(&["ab", "c"], [2, 1])?)?, apl!("2 1")?);
    assert_eq!(apl!("m", m = apl::shaped(&[7], [])?)?, Array::from(7));
    Ok(())
}

#[test]
fn items_and_cells() -> Outcome {
    let table = apl!("2 3⍴⍳6")?;
    assert_eq!([table.get([1, 0]), table.get([0, 3]), table.get([0])], [Some(Array::from(4)), None, None]);
    assert_eq!(Vec::from_iter(table.cells().map(|row| row.to_string())), ["1 2 3", "4 5 6"]);
    assert_eq!((table.as_slice::<f64>(), apl!("0 3⍴0")?.cells().len()), (None, 0));
    Ok(())
}

#[test]
fn an_array_that_rust_made_of_no_number_is_refused() -> Outcome {
    let (gaps, far) = (Array::from_iter([1.0, f64::NAN]), Array::from(vec![f32::NEG_INFINITY]));
    let (inside, item) = (Array::from(vec![Array::from(1), gaps.clone()]), gaps.get([1]).unwrap());
    let given = || gaps.clone();
    for outcome in [apl!("⊃⍒gaps"), apl!("≢inside"), apl!("item"), apl!("≢f 0", fn f = |_: i64| given())] {
        let error = outcome.unwrap_err();
        assert_eq!((error.kind(), error.message()), (ErrorKind::Domain, "APL has no number for NaN"));
    }
    assert_eq!(apl!("⍴far").unwrap_err().message(), "APL has no number for -inf");
    assert!(serde_json::to_string(&inside).is_err() && Vec::<f64>::try_from(&gaps).is_err());
    let others = apl!("⎕NULL(1 2)(a:1)")?;
    assert_eq!((apl!("≢others")?, gaps.to_string()), (Array::from(3), "1  NaN ".into()));
    Ok(())
}

#[test]
fn a_float_that_may_be_rounded_is_no_integer() -> Outcome {
    apl::apl_fn! { fn times(a: i64, b: i64) -> u64 = "a×b"; }
    assert_eq!(times(3_037_000_499, 3_037_000_499)?, 9_223_372_030_926_249_001);
    assert_eq!(times(3_037_000_501, 3_037_000_501).unwrap_err().kind(), ErrorKind::Domain);
    let (last, first) = (2_f64.powi(53) - 1.0, 2_f64.powi(53));
    assert_eq!(i64::try_from(apl!("last")?)?, (1 << 53) - 1);
    assert!(i128::try_from(apl!("-first")?).is_err() && Vec::<i64>::try_from(apl!("x", x = [1.0, first])?).is_err());
    Ok(())
}

#[test]
fn every_field_that_is_assigned_is_written() -> Outcome {
    struct Pair {
        a: i64,
        b: i64,
        list: Vec<i64>,
    }
    impl Pair {
        apl::apl_fn! {
            fn swap(&mut self) = "self.a self.b←self.b self.a";
            fn grow(&mut self) = "add←+ ⋄ self.a add←10 ⋄ (self.b↑self.list)←0";
        }
    }
    let mut pair = Pair { a: 1, b: 2, list: vec![7, 8] };
    pair.swap().and_then(|()| pair.grow())?;
    assert_eq!((pair.a, pair.b, pair.list), (12, 1, vec![0, 8]));
    Ok(())
}

#[test]
fn variables_take_their_new_values() -> Outcome {
    let (mut list, mut count, mut text, mut array) = (vec![1, 2], 0_i64, String::from("ab"), apl!("⍳3")?);
    apl!("list,←3 ⋄ count+←≢list ⋄ text←⌽text ⋄ array[2]←0", mut list, mut count, mut text, mut array)?;
    assert_eq!((&list[..], count, &*text, array), (&[1, 2, 3][..], 3, "ba", apl!("1 0 3")?));
    assert_eq!(apl!("_←{count+←⍵}¨list ⋄ -count", mut count)?, Array::from(-9));
    apl!(":For item :In list ⋄ count-←item ⋄ :EndFor", mut count)?;
    apl!("tail←⌽tail", mut tail = &mut list[1..])?;
    assert_eq!((list, count), (vec![1, 3, 2], 3));
    Ok(())
}

#[test]
fn an_error_leaves_every_variable_as_it_was() {
    for len in [3, LONG] {
        let mut items = vec![2.0; len];
        items[len - 1] = 1e300;
        let (before, mut count) = (items.clone(), 0_u8);
        let slice = &mut items[..];
        assert_eq!(apl!("slice×←1e10", mut slice).unwrap_err().kind(), ErrorKind::Domain);
        assert_eq!(apl!("slice←1↓slice", mut slice).unwrap_err().kind(), ErrorKind::Length);
        assert_eq!(apl!("slice←count+1", mut slice).unwrap_err().kind(), ErrorKind::Length);
        assert!(apl!("slice+←1 ⋄ count←¯1", mut slice, mut count).is_err());
        assert!(items == before && count == 0);
    }
}

#[test]
fn pieces_give_what_the_whole_does() -> Outcome {
    let (x, array, one) = (Vec::from_iter((0..LONG as i32).map(|at| at % 7)), apl!("⍳LONG")?, [5]);
    let (mut floats, mut small) = (vec![0.5_f32; LONG], vec![3_u8; LONG]);
    let wanted = apl!("(floats+array-2×x)((small⌈x)+one)")?;
    apl!("floats+←array-2×x", mut floats)?;
    apl!("small←(small⌈x)+one", mut small)?;
    assert_eq!(apl!("floats small")?, wanted);
    Ok(())
}

struct Till {
    counts: Vec<i64>,
    takings: Takings,
}

struct Takings {
    cents: i64,
}

impl Till {
    apl_fn! {
        fn sell(&mut self, item: usize, price: i64) = "self.counts[item]-←1 ⋄ self.takings.cents+←price";
        fn stock(&self) -> i64 = "+/self.counts";
    }

    fn restock(&mut self) -> Outcome {
        apl!("self.counts⌈←5", mut self.counts)
    }
}

#[test]
fn fields() -> Outcome {
    let mut till = Till { counts: vec![9, 1], takings: Takings { cents: 0 } };
    till.sell(2, 250)?;
    assert!(till.sell(3, 100).is_err());
    till.restock()?;
    assert_eq!((till.stock()?, till.takings.cents), (14, 250));
    assert_eq!(apl!("self←(n:2) ⋄ self.n")?, Array::from(2));
    Ok(())
}

#[test]
fn closures_may_change_what_they_capture() -> Outcome {
    let mut seen = Vec::new();
    let note = |item: i64| {
        seen.push(item);
        seen.len()
    };
    assert_eq!(apl!("(note¨7 8),note 7", fn note)?, apl!("2 3 1")?);
    assert_eq!(seen, [7, 7, 8]);
    let (larger, flip) = (i64::max, apl!("⌽"));
    assert_eq!(apl!(r"flip larger\1 3 2", fn larger, fn flip)?, apl!("3 3 1")?);
    Ok(())
}

#[test]
fn collections() -> Outcome {
    fn total<T: Lend>(items: &[T]) -> Result<i64, Error> {
        apl!("+/items")?.try_into()
    }
    let mut queue = VecDeque::from([2, 3]);
    queue.push_front(1);
    let (boxed, shared, cow, range): (Box<[i32]>, Arc<[i32]>, _, _) =
        ([1, 2, 3].into(), [1, 2, 3].into(), Cow::from(&[1, 2, 3][..]), 1..4);
    assert_eq!(apl!("∪queue boxed shared cow range")?, apl!(",⊂⍳3")?);
    assert_eq!(apl!("∪a b c d e", a = queue, b = boxed, c = shared, d = cow, e = 1..=3)?, apl!(",⊂⍳3")?);
    assert_eq!((total(&[1_u8, 200])?, total(&[1_u8, 2])?, total(&[0.5_f32; 4])?), (201, 3, 2));
    assert_eq!(apl!("≢r", r = 0..i64::MAX).unwrap_err().kind(), ErrorKind::WsFull);
    Ok(())
}

#[test]
fn nalgebra_matrices_keep_their_rows() -> Outcome {
    let (matrix, vector) = (nalgebra::Matrix2x3::new(1, 2, 3, 4, 5, 6), nalgebra::DVector::from_vec(vec![1, 0, 1]));
    assert_eq!(nalgebra::Vector2::<i32>::try_from(apl!("matrix+.×vector")?)?, matrix * &vector);
    assert_eq!(nalgebra::DMatrix::<i32>::try_from(apl!("⍉matrix")?)?, matrix.transpose());
    assert_eq!(apl!("row", row = matrix.row(1))?, apl!("1 3⍴4 5 6")?);
    assert_eq!(nalgebra::Matrix2::<i32>::try_from(apl!("matrix")?).unwrap_err().kind(), ErrorKind::Length);
    Ok(())
}
