//! Passing values and functions between Rust and APL.

use apl::{Array, Error, ErrorKind, apl, apl_fn};

#[test]
fn free_names_borrow_rust_variables() -> Result<(), Error> {
    let (xs, scale, r#type, cx) = (vec![3.0, 1.0, 5.0], 2, "ab", [1_u8, 2]);
    assert_eq!(f64::try_from(apl!("scale×(+/÷≢)xs")?)?, 6.0);
    assert_eq!(String::try_from(apl! { r"cx/type" }?)?, "abb");
    assert_eq!(apl!["xs←⌽xs ⋄ {⍵+⊃xs}scale"]?.to_string(), "7");
    assert_eq!(xs, [3.0, 1.0, 5.0]);
    Ok(())
}

#[test]
fn named_arguments_take_each_kind_of_value() -> Result<(), Error> {
    let matrix = apl!("2 2⍴⍳4")?;
    let shapes =
        apl!("≢¨a b c d e f", a = 1.5, b = &[1, 2][..], c = [true; 3], d = vec!['x'; 4], e = "héllo", f = &matrix)?;
    assert_eq!(Vec::<usize>::try_from(shapes)?, [1, 2, 3, 4, 5, 2]);
    assert_eq!(<(String, i32)>::try_from(apl!("⌽t", t = (1, "ab"))?)?, ("ab".into(), 1));
    assert_eq!(Vec::<Vec<i32>>::try_from(apl!("⍉m", m = matrix)?)?, [[1, 3], [2, 4]]);
    Ok(())
}

#[test]
fn a_function_expression_is_a_value() -> Result<(), Error> {
    let split = apl!("≠⊆⊢");
    assert_eq!(Vec::<String>::try_from(split.dyadic(' ', "a bc")?)?, ["a", "bc"]);
    let offset = 10;
    let shift = apl!("twice←2×offset ⋄ {⍺←twice ⋄ ⍺+⍵}");
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| shift.monadic(1)).join().unwrap())?, Array::from(21));
    assert_eq!(shift.dyadic(1, 1)?, Array::from(2));
    assert_eq!(apl!("<").monadic(1).unwrap_err().kind(), ErrorKind::Syntax);
    Ok(())
}

#[test]
fn closures_are_functions_and_operands() -> Result<(), Error> {
    let xs = [3.0, 1.0];
    assert_eq!(apl!("cap¨xs", fn cap = |w: f64| w.min(2.0))?.to_string(), "2 1");
    assert_eq!(apl!("join/'ab' 'c'", fn join = |a: String, w: String| format!("{a}-{w}"))?.to_string(), " ab-c ");
    let refuse = |_: i64| Err::<i64, _>(Error::new(ErrorKind::Domain, "no"));
    assert_eq!(apl!("{11::0 ⋄ refuse ⍵}1", fn refuse = refuse)?.to_string(), "0");
    Ok(())
}

#[test]
fn lossy_conversions_are_errors() {
    assert_eq!(apl!("2.5").and_then(i64::try_from).unwrap_err().message(), "wanted i64, found 2.5");
    assert_eq!(apl!("300").and_then(u8::try_from).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(apl!("1 2").and_then(f64::try_from).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(apl!("+/1⌊x", x = &[1.0, f64::INFINITY]).unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn a_run_time_error_has_its_name_and_place() {
    let text = apl!("x+1 2", x = [1, 2, 3]).unwrap_err().to_string();
    assert!(text.starts_with("LENGTH ERROR") && text.ends_with("  | x+1 2\n  |  ^"), "{text}");
}

apl_fn! {
    fn dot(x: &[f64], y: &[f64]) -> f64 = r"+/x×y";
    fn words(text: &str) -> Vec<String> = "' '(≠⊆⊢)text";
    fn twice(f: impl Fn(f64) -> f64, x: f64) -> f64 = "f f x";
}

mod stats {
    apl::include_apl!("examples/stats.apl");
}

#[test]
fn typed_functions_and_included_files() -> Result<(), Error> {
    assert_eq!(dot(&[1.0, 2.0], &[3.0, 4.0])?, 11.0);
    assert_eq!(twice(f64::sqrt, 81.0)?, 3.0);
    assert_eq!(words("to be")?, ["to", "be"]);
    assert_eq!(f64::try_from(stats::median([9, 1, 4, 2])?)?, 3.0);
    Ok(())
}

#[test]
fn any_error_of_a_closure_becomes_a_domain_error() {
    let error = apl!("parse¨'12' 'x3'", fn parse = |text: String| text.parse::<i64>()).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Domain, "invalid digit found in string"));
    let own = apl!("f 1", fn f = |_: i64| Err::<i64, _>(Error::new(ErrorKind::Index, "mine")));
    assert_eq!(own.unwrap_err().kind(), ErrorKind::Index);
}

#[test]
fn function_values_work_in_iterator_chains() -> Result<(), Error> {
    let mean = apl!("+⌿÷≢");
    let means: Result<Vec<f64>, _> = [1.0, 3.0, 8.0].windows(2).map(|pair| mean.monadic(pair)?.try_into()).collect();
    assert_eq!(means?, [2.0, 5.5]);
    Ok(())
}

#[test]
fn an_error_in_a_kernel_shows_its_function_and_the_calls_that_were_inlined() {
    let (x, line) = ([1.0, 0.0], line!() + 1);
    let text = apl!("inverse←{1+÷⍵} ⋄ +/2×inverse x").unwrap_err().to_string();
    let places: Vec<_> = text.lines().filter_map(|text| text.strip_prefix(" --> ")).collect();
    assert_eq!(places, [33, 43].map(|column| format!("{}:{line}:{column}", file!())));
}

mod stock {
    apl::include_apl!("examples/committed/stock.apl");
}

#[test]
fn each_state_has_its_own_variables() -> Result<(), Error> {
    let (mut first, mut second) = (stock::State::new()?, stock::State::new()?);
    assert_eq!(
        [first.receive("nuts", 2)?, first.receive("nuts", 3)?, stock::State::new()?.receive("nuts", 7)?],
        [2, 5, 7]
    );
    assert_eq!(std::thread::spawn(move || second.receive("nuts", 1)).join().unwrap()?, 1);
    assert_eq!(first.running_low(6)?, ["nuts"]);
    Ok(())
}

#[test]
fn a_name_that_the_apl_assigns_is_never_rusts() -> Result<(), Error> {
    assert_eq!(apl!("p←⎕NS⍬ ⋄ q←p.⎕NS⍬ ⋄ 1")?, Array::from(1));
    assert_eq!(apl!("p←⎕NS⍬ ⋄ f←{p.⎕NS⍬} ⋄ q←f 0 ⋄ q.v←2 ⋄ q.v")?, Array::from(2));
    assert_eq!(apl!("{p←⎕NS⍬ ⋄ q←p.⎕NS⍬ ⋄ ⍵}3")?, Array::from(3));
    Ok(())
}
