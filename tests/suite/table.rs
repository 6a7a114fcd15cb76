//! Macros that run a table of APL expressions.

/// Each expression displays as the text beside it.
macro_rules! prints {
    ($($code:tt => $text:expr,)*) => {$(
        assert_eq!(apl::apl!($code).map(|value| value.to_string()), Ok($text.into()), "{}", $code);
    )*};
}

/// Each expression gives 1.
macro_rules! holds {
    ($($code:tt,)*) => { prints! { $($code => "1",)* } };
}

/// Each expression raises the error beside it when it runs. One that the translator would refuse goes behind a guard.
macro_rules! fails {
    ($($code:tt => $kind:ident,)*) => {$(
        #[allow(deprecated, reason = "the translator warns of the failures that it foresees")]
        let outcome = apl::apl!($code);
        assert_eq!(outcome.map_err(|error| error.kind()), Err(apl::ErrorKind::$kind), "{}", $code);
    )*};
}

/// Each expression gives 1 for every `x` among the samples.
macro_rules! for_numeric_samples {
    ($($code:tt,)*) => {
        for sample in $crate::table::numeric_samples() {$(
            assert_eq!(apl::apl!($code, x = &sample), Ok(apl::Array::int(1)), "{} on {sample:?}", $code);
        )*}
    };
}

/// Seeded arrays of ranks 0 to 4, some empty, in every numeric storage type. The last `{⍵}¨¨` narrows the storage.
pub fn numeric_samples() -> Vec<apl::Array> {
    let samples = apl::apl!(
        "⎕RL←7
         shapes←⍬ (,0) (,1) (,40) (3 0) (0 3) (2 19) (19 2) (2 3 4) (2 1 3 2)
         kinds←{(2|⍵)(⍵-125)(1000×⍵-99)(⍵÷8)(⍵×1J¯2)}
         {⍵}¨¨⊃,/{kinds ?⍵⍴250}¨shapes"
    );
    samples.expect("the samples are valid APL").items().collect()
}
