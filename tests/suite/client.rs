//! Each form of the macros, and each public item that the manual shows.

use apl::{Array, Complex, Error, ErrorKind, FunctionValue, IntoArray, apl, apl_fn};
use apl_translator::{BuildError, Diagnostic, Identities, Laminate, LeftTack, LoadError, Options, Source, Translation};

apl_fn! {
    /// Attributes and visibility pass through.
    pub fn dot(x: &[f64], y: &[f64]) -> f64 = "+/x×y";
    fn twice(f: impl Fn(f64) -> f64, x: f64) -> f64 = "f⍣2⊢x";
}

apl_fn! {
    #![no_optimise]
    fn words(text: &str) -> Vec<String> = "' '(≠⊆⊢)text";
}

#[allow(deprecated, reason = "the file has a mistake behind a guard")]
mod exports {
    apl::include_apl!("tests/suite/client.apl");
}

#[allow(deprecated, reason = "the file has a mistake behind a guard")]
mod included {
    apl::include_apl!(#![no_optimise] "tests/suite/client.apl");
}

#[test]
fn macros() -> Result<(), Error> {
    let (xs, r#type) = (vec![3.0, 1.0, 5.0], "ab");
    assert_eq!(f64::try_from(apl!("(+/÷≢)xs")?)?, 3.0);
    assert_eq!(String::try_from(apl! { r"1 0 1\type" }?)?, "a b");
    assert_eq!(apl!["`i n", n = 3,]?.to_string(), "1 2 3");
    assert_eq!(apl!("cap¨k×xs", k = 2, fn cap = |w: f64| w.min(7.0))?.to_string(), "6 2 7");
    assert_eq!(apl!("f/xs", fn f = |a: i64, w: i64| Ok::<_, Error>(a * w))?, Array::int(15));
    assert_eq!(apl!(#![laminate = "pad", no_optimise] "1 2,[0.5],3")?.to_string(), "1 2\n3 0");
    assert_eq!(apl!(#![left_tack = "stop", identities = "scalar"] "⍴⊣1")?.to_string(), "0 0");
    assert_eq!(apl!(#![strict] "16*0.5")?, Array::int(4));
    let minus: FunctionValue<_> = apl!("-");
    assert_eq!((minus.monadic(1)?, minus.dyadic(5, &xs)?), (Array::int(-1), Array::ints(&[2, 4, 0])));
    assert_eq!((dot(&xs, &xs)?, twice(f64::sqrt, 81.0)?), (35.0, 3.0));
    assert_eq!(words("to be")?, ["to", "be"]);
    assert_eq!(included::State::new()?.bump(2)?, 2);
    assert_eq!(included::text::shout("a")?.to_string(), "a!");
    Ok(())
}

#[test]
fn exported_functions() -> Result<(), Error> {
    exports::run()?;
    let mut state = exports::State::new()?;
    state.reset(5)?;
    assert_eq!((state.bump(1)?, state.bump(1)?), (6, 7));
    assert_eq!((exports::mean([1, 2, 6])?, exports::later(1)?), (Array::int(3), Array::int(2)));
    assert_eq!(exports::text::shout("hi")?, Array::from("hi!"));
    assert!(exports::broken(1).unwrap_err().to_string().contains("client.apl:11:13"));
    Ok(())
}

#[test]
fn arrays() -> apl::runtime::Result<()> {
    let array = Array::strand([Array::NULL, Array::zilde(), 1.into(), true.into(), 'a'.into(), "bc".into()]);
    assert_eq!((array.shape(), array.rank(), array.len(), array.is_empty()), (&[6][..], 1, 6, false));
    assert_eq!((array.items().len(), array.items().next_back()), (6, Some(Array::from("bc"))));
    assert_eq!(Array::strand(vec![Array::int(1)]), Array::ints(&[1]).clone());
    assert!(!format!("{array:?}").is_empty());
    fn is_shared<T: Send + Sync + 'static>() {}
    is_shared::<(Array, Error)>();
    Ok(())
}

#[test]
fn conversions() -> Result<(), Error> {
    macro_rules! round_trips {
        ($($type:ty = $value:expr),*) => {$(
            let value: $type = $value;
            assert_eq!(<$type>::try_from(value.clone().into_array()?)?, value);
            assert_eq!(<$type>::try_from(apl!("value")?)?, value);
            assert_eq!(Vec::<$type>::try_from(apl!("x", x = vec![value.clone(); 2])?)?, [value.clone(), value]);
        )*};
    }
    round_trips!(i8 = -1, i16 = 2, i32 = 3, i64 = i64::MAX, i128 = 5, isize = 6, u8 = 255, u16 = 8, u32 = 9, u64 = 1);
    round_trips!(u128 = 2, usize = 3, f32 = 0.5, f64 = 0.1, bool = true, char = '⍳', Complex = Complex::new(1.0, 2.0));
    round_trips!(String = "ab".into(), [u8; 2] = [1, 2], Vec<i64> = vec![1, 2], Array = Array::int(1));
    round_trips!((i8, char) = (1, 'a'), (u8, u8, u8, u8, u8, String) = (1, 2, 3, 4, 5, "six".into()));
    let (boxed, changeable) = (Box::new(1.5), &mut [1, 2][..]);
    assert_eq!(apl!("boxed,changeable")?.to_string(), "1.5 1 2");
    let matrix = ndarray::array![[1.0, 2.0], [3.0, 4.0]];
    assert_eq!(ndarray::Array2::<f64>::try_from(apl!("⍉matrix")?)?, matrix.t());
    assert_eq!(apl!("a≡⍉w", a = matrix.t(), w = matrix.clone())?, Array::int(1));
    Ok(())
}

#[test]
fn errors() {
    use ErrorKind::*;
    let kinds = [WsFull, Syntax, Index, Rank, Length, Value, Limit, Domain, Nonce, FileName, Signal(500)];
    assert_eq!(kinds.map(ErrorKind::number), [1, 2, 3, 4, 5, 6, 10, 11, 16, 22, 500]);
    assert_eq!(kinds.map(|kind| ErrorKind::from_number(kind.number())), kinds);
    let error = Error::new(Domain, "why");
    assert_eq!((error.kind(), error.message(), &*error.to_string()), (Domain, "why", "DOMAIN ERROR: why"));
    let boxed: Box<dyn std::error::Error> = error.clone().into();
    assert_eq!(boxed.downcast_ref(), Some(&error));
}

#[test]
fn translator() {
    let mut options = Options::default();
    (options.optimise, options.strict) = (false, false);
    (options.left_tack, options.laminate, options.identities) = (LeftTack::Hide, Laminate::Strict, Identities::All);
    let source = Source::decode("a.apl", b"1+1").unwrap();
    let Translation { code, warnings, .. } = apl_translator::module_text(&source, &options).unwrap();
    assert!(code.contains("pub fn run()") && warnings.is_empty());
    let errors = apl_translator::module_text(&Source::new("a.apl", "1 2+1 2 3"), &options).unwrap_err();
    let Diagnostic { name, message, help, file, line, column, excerpt, .. } = errors[0].clone();
    assert_eq!((&*name, &*file, line, column, &*excerpt, help), ("LENGTH ERROR", "a.apl", 1, 4, "1 2+1 2 3", None));
    assert!(errors[0].to_string().contains(&message));
    assert!(matches!(Source::load("".as_ref(), "missing.apl".as_ref()), Err(LoadError::Unreadable(..))));
    assert_eq!(apl_translator::expand_backticks("`i"), "⍳");
    let refused: Result<(), BuildError> = apl_translator::build("missing.apl", &options);
    assert!(refused.is_err());
}
