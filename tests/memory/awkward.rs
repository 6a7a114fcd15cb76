//! Every primitive, on every pair of awkward arrays, gives a value or an APL error when memory is short.

use apl::runtime::rt::{self, Context, Function};
use apl::{Array, apl};

macro_rules! functions {
    ($($name:ident)*) => { [$((stringify!($name), &rt::$name as &dyn Function)),*] };
}

fn awkward() -> Vec<Array> {
    let arrays = apl!(
        "most←9223372036854775807 ⋄ least←¯9223372036854775808
         empties←⍬ '' (0 3⍴0) (2 0⍴'') (0⍴⊂1 2) (0 1E15⍴0) (1E15 0⍴'') (1E9 0 1E9⍴⊂'ab')
         scalars←0 1 ¯1 0.5 1E9 ¯1E9 1E15 1E308 ¯1E308 5E¯324 most least 1J1 1E308J1E308 'a' ⎕NULL (⊂1 2) (a:1)
         lists←(,1) (1 0 1) (1E9 1E9) (0 1E15) (most least) (1E308 1E308) (1J1 0) (1 'a') 'ab' (⍬ 'ab' (⊂⊂,3))
         empties,scalars,lists,(2 2⍴1 0) (2 2⍴most 1J1 'a' ⍬) ((15⍴1)⍴2)"
    );
    arrays.unwrap().items().collect()
}

#[test]
fn nothing_panics_aborts_or_hangs() {
    crate::alone(try_all);
}

fn try_all() {
    crate::allocator::cap(64 << 20);
    let functions = functions! {
        Plus Minus Times Divide Residue Min Max Power Log Binomial Circle Root And Or Nand Nor Less LessEqual Equal
        GreaterEqual Greater NotEqual Imaginary Round Without Deal Reshape Catenate CatenateFirst Rotate RotateFirst
        Transpose Take Drop Enclose Partition Pick Member Index Union Intersect Iota Where GradeUp GradeDown Match Tally
        MatrixDivide Left Right Pair Raze Couple Select Find Decode Encode Replicate ReplicateFirst Expand ExpandFirst
        Range Format Ucs Case Signal Vfi DataRepresentation Fmt Json NewSpace EventMessage Execute
    };
    let (cx, arrays, mut values) = (&Context::new(), awkward(), 0);
    for (name, f) in functions {
        let mut attempt = |what: &str, pair: [usize; 2], call: &dyn Fn() -> apl::runtime::Result<Array>| {
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(call));
            values += usize::from(outcome.unwrap_or_else(|_| panic!("{name} {what} on arrays {pair:?}")).is_ok());
        };
        for (j, w) in arrays.iter().enumerate() {
            let unary: [(&str, &dyn Function); 5] =
                [("", f), ("/", &rt::Reduce(f)), ("⌿", &rt::ReduceFirst(f)), ("\\", &rt::Scan(f)), ("¨", &rt::Each(f))];
            unary.into_iter().for_each(|(what, f)| attempt(what, [j, j], &|| f.monadic(cx, w.clone())));
            attempt("inverse", [j, j], &|| f.inverse(cx, None, w.clone()));
            for (i, a) in arrays.iter().enumerate() {
                attempt("dyadic", [i, j], &|| f.dyadic(cx, a.clone(), w.clone()));
                attempt("first axis", [i, j], &|| f.with_axis(cx, &Array::int(1), Some(a.clone()), w.clone()));
                attempt("as axis", [i, j], &|| f.with_axis(cx, a, None, w.clone()));
                attempt("dyadic inverse", [i, j], &|| f.inverse(cx, Some(a.clone()), w.clone()));
            }
        }
    }
    assert!(values > 20_000, "{values}");
}
