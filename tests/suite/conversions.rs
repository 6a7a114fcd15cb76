//! Rust's types, `ndarray` and `serde`, to APL and back.

use apl::{Array, Complex, Error, ErrorKind, apl};
use ndarray::{Array1, Array2, ArrayD, arr0, array, s};

macro_rules! round_trips {
    ($($value:expr => $type:ty,)*) => {$(
        assert_eq!(apl!("x", x = &$value).and_then(<$type>::try_from), Ok($value));
    )*};
}

#[test]
fn values_come_back_as_they_went() {
    round_trips! {
        i64::MIN => i64, 255_u8 => u8, 7_u128 => u128, 0.1_f32 => f32, true => bool, '⍝' => char,
        Complex::new(1.0, -2.0) => Complex,
        String::from("naïve") => String,
        [1_i16, -2] => [i16; 2],
        vec![0.5_f32, 2.0] => Vec<f32>,
        vec![vec![1_u32], vec![], vec![2, 3]] => Vec<Vec<u32>>,
        (1_u8, 'a', String::from("bc"), vec![true], 0.5) => (u8, char, String, Vec<bool>, f64),
        array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]] => Array2<f64>,
        array![1_i32, 2] => Array1<i32>,
        arr0(true).into_dyn() => ArrayD<bool>,
        Array2::<f64>::zeros((0, 3)) => Array2<f64>,
    }
}

#[test]
fn a_loss_names_what_was_found_and_wanted() {
    let message = |outcome: Result<(), Error>| outcome.unwrap_err().message().to_owned();
    assert_eq!(message(apl!("x", x = u64::MAX).map(drop)), "18446744073709551615 does not fit APL's 64-bit integers");
    assert_eq!(message(apl!("1+2*53").and_then(f64::try_from).map(drop)), "wanted f64, found 9007199254740993");
    assert_eq!(
        message(apl!("⍳3").and_then(<[u8; 2]>::try_from).map(drop)),
        "wanted 2 items, found an array of shape 3"
    );
    assert_eq!(
        message(apl!("⍳3").and_then(Array2::<u8>::try_from).map(drop)),
        "wanted an array of rank 2, found one of shape 3"
    );
}

#[test]
fn f32_rounds_to_nearest_and_fails_only_on_overflow() -> Result<(), Error> {
    assert_eq!(Vec::<f32>::try_from(apl!("(0.1+0.2),(÷3),1E¯60,¯3.4028235E38")?)?, [0.3, 1.0 / 3.0, 0.0, f32::MIN]);
    // By way of `f64`, this would be rounded twice, and down.
    let above_a_tie = (1_i64 << 60) + (1 << 36) + 1;
    assert_eq!(f32::try_from(apl!("above_a_tie")?)?, ((1_i64 << 60) + (1 << 37)) as f32);
    assert_eq!(f32::try_from(apl!("¯3.5E38")?).unwrap_err().message(), "wanted f32, found -3.5e38");
    assert_eq!(f32::try_from(apl!("1J1")?).unwrap_err().kind(), ErrorKind::Domain);
    Ok(())
}

#[test]
fn no_result_depends_on_a_borrowed_nan_or_infinity() {
    macro_rules! refused {
        ($x:ident: $($code:tt)*) => {$(
            let outcome = apl!($code, x = &$x).map(drop).map_err(|error| error.kind());
            assert_eq!(outcome, Err(ErrorKind::Domain), "{} of {} items with {}", $code, $x.len(), $x[2]);
        )*};
    }
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for count in [5, 1000, 100_000] {
            let mut x = vec![0.5; count];
            x[2] = bad;
            refused!(x: "x" "x[3]" "⍋x" "+/x" "⌊/x" "⌈/x" "+/x>0" "∨/x=x" "∧/x≠1" "⍸x<1" "(x>0)/x" "+/÷x" "+/×x" "0⌈1⌊x");
            refused!(x: "+/*-|x" "1+x*0" "+/x|1" "⌊/1↓x" "⌈/1⌽x" "∧/2≤/x" r"1+⌊\x" r"1+⌈\x" "⌈/,x∘.<1 2" "(3=⍳≢x)/x");
            refused!(x: "{⍵>0:1 ⋄ 2}¨x" "{⍵>≢x:0 ⋄ x[⍵]≠0.5:1 ⋄ ∇⍵+1}1" "(+/÷≢)x>0");
        }
    }
}

#[test]
fn what_outlives_a_call_holds_a_copy_of_borrowed_items() {
    let call = || {
        let (mut x, kept) = (vec![0.5; 100_000], std::cell::RefCell::new(Vec::new()));
        let keep = |w: Array| {
            kept.borrow_mut().push(w);
            0
        };
        let result = apl!("x(member:x)(⎕TSYNC{⍵}&x)⊣keep⊂x", fn keep = keep).unwrap();
        x.fill(9.0);
        let sums = apl!("(a b c)←result ⋄ +/¨a b.member c(∊kept)", kept = kept.take());
        assert_eq!(sums.and_then(Vec::<f64>::try_from), Ok(vec![50_000.0; 4]));
    };
    let pool = rayon_core::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.scope(|scope| (0..6).for_each(|_| scope.spawn(|_| call())));
}

#[test]
fn ndarray_layouts_keep_their_order() -> Result<(), Error> {
    let m = array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    let (transposed, corner, rows) = (m.t(), m.slice(s![1.., 1..]), m.clone().slice_move(s![1.., ..]));
    assert_eq!(apl!("(t≡⍉m)(c≡1 1↓m)(r≡1↓m)", t = transposed, c = corner, r = rows)?.to_string(), "1 1 1");
    let large = Array2::from_elem((100, 100), 0.5);
    let start = large.as_ptr();
    assert_eq!(Array2::<f64>::try_from(apl!("x", x = large)?)?.as_ptr(), start, "the items were copied");
    Ok(())
}

/// Users store this text, so it must go on meaning the same.
const STORED: &str = concat!(
    r#"{"shape":[8],"items":{"nested":[{"shape":[2,1],"items":{"ints":[1,2]}},{"shape":[],"items":{"floats":[0.5]}},"#,
    r#"{"shape":[],"items":{"complex":[[1.0,2.0]]}},{"shape":[2],"items":{"text":"a⍳"}},{"shape":[0],"items":{"text":""}},"#,
    r#"{"shape":[0],"items":{"empty":{"shape":[2],"items":{"text":"  "}}}},{"shape":[],"items":"null"},"#,
    r#"{"shape":[],"items":{"namespace":{"a":{"shape":[],"items":{"ints":[3]}}}}}]}}"#
);

#[test]
fn serde_has_a_fixed_form() -> Result<(), Error> {
    let value = apl!("(⍪1 2)0.5 1J2 'a⍳' ''(0⍴⊂'ab')⎕NULL(a:3)")?;
    assert_eq!(serde_json::to_string(&value).unwrap(), STORED);
    let read: Array = serde_json::from_str(STORED).unwrap();
    assert_eq!(apl!("((7↑read)≡7↑value)∧3=(8⊃read).a")?, Array::int(1));
    Ok(())
}

#[test]
fn serde_refuses_what_is_not_an_array() -> Result<(), Error> {
    let misfit = serde_json::from_str::<Array>(r#"{"shape":[3],"items":{"ints":[1]}}"#);
    assert!(misfit.unwrap_err().to_string().contains("1 items do not fill shape 3"));
    let cycle = serde_json::to_string(&apl!("n←() ⋄ n.self←n ⋄ n")?);
    assert!(cycle.unwrap_err().to_string().contains(&ErrorKind::Limit.to_string()));
    Ok(())
}

#[test]
fn a_namespace_that_is_not_data_cannot_be_serialised() {
    let refusal = |value: apl::Array| serde_json::to_string(&value).unwrap_err().to_string();
    assert!(refusal(apl::apl!("n←(a:1) ⋄ n.f←{⍵} ⋄ n").unwrap()).contains("holds the function `f`"));
    assert!(refusal(apl::apl!("n←() ⋄ n.me←n ⋄ n").unwrap()).contains("deep"));
}

#[test]
fn surrogates_are_stored_as_code_points() -> Result<(), Error> {
    let (value, stored) = (apl!("⎕UCS 97 55296")?, r#"{"shape":[2],"items":{"code_points":[97,55296]}}"#);
    assert_eq!(serde_json::to_string(&value).unwrap(), stored);
    assert_eq!(serde_json::from_str::<Array>(stored).unwrap(), value);
    assert!(serde_json::from_str::<Array>(&stored.replace("97", "1114112")).is_err());
    Ok(())
}
