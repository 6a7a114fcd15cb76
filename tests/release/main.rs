//! What was written against release d54012a keeps working.
//!
//! Nothing in `frozen` may be edited or generated again. Its modules came from that release's translator, and between
//! them call every item that it can write; each `.out` is what that release printed.

use apl::{Array, apl};
use std::process::Command;

macro_rules! frozen {
    ($($name:ident)*) => {$(
        #[allow(clippy::all, deprecated)]
        mod $name { include!(concat!("frozen/", stringify!($name), ".rs")); }
    )*};
}

frozen!(client expansions exports);

/// Tests that each module prints its `.out`.
macro_rules! programs {
    ($($name:ident)*) => {$(
        frozen!($name);

        #[test]
        fn $name() {
            assert_prints(stringify!($name), $name::run, include_str!(concat!("frozen/", stringify!($name), ".out")));
        }
    )*};
}

programs!(primitives operators optimised dialects_stop dialects_hide);

/// The test harness cannot capture what `run` prints, so `test` starts itself again in a process of its own.
fn assert_prints(test: &str, run: fn() -> Result<(), apl::Error>, expected: &str) {
    const MARK: &str = "<printed>";
    if std::env::var_os("APL_RUN_FROZEN").is_some() {
        print!("{MARK}");
        run().unwrap();
        return print!("{MARK}");
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    let output = again.args(["--exact", test, "--nocapture"]).env("APL_RUN_FROZEN", "1").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    // Spacing is the display tests' business.
    let words = |text: &str| text.lines().map(|line| line.split_whitespace().map(String::from).collect()).collect();
    let printed: Option<Vec<Vec<_>>> = String::from_utf8_lossy(&output.stdout).split(MARK).nth(1).map(words);
    assert_eq!(printed, Some(words(expected)));
}

#[test]
fn exported_functions() -> Result<(), apl::Error> {
    exports::run()?;
    let mut state = exports::State::new()?;
    state.reset(5)?;
    assert_eq!((state.bump(1)?, state.bump(1)?, exports::bump(1)?), (6, 7, 1));
    assert_eq!((exports::mean([1, 2, 6])?, exports::later(1)?), (Array::int(3), Array::int(2)));
    assert_eq!(exports::text::shout("hi")?, Array::from("hi!"));
    assert!(exports::broken(1).unwrap_err().to_string().contains("exports.apl:11:13"));
    assert_eq!(optimised::dot(&[0.5; 300], &[2.0; 300])?, 300.0);
    assert_eq!(optimised::laminated_with([1, 2], [3, 4])?.to_string(), "1 2\n3 4");
    Ok(())
}

#[test]
fn macro_expansions() -> Result<(), apl::Error> {
    assert_eq!(expansions::array(&[0.5, 2.0])?.to_string(), "20 2 1.5 3 0.5 2 0.5 2");
    assert_eq!(expansions::function()?, Array::int(3));
    Ok(())
}

#[test]
fn stored_arrays() -> Result<(), apl::Error> {
    let stored: Vec<Array> = serde_json::from_str(include_str!("frozen/arrays.json")).unwrap();
    let expected = apl!(
        "7 (1 0 1) (2 2⍴1 ¯200 70000 9223372036854775807) 0.1 (0.5 1E300) 1J2 (0J1 2) 'a' 'abc' (2 1⍴'é⍳') ⍬ '' \
         (1 'a') (⊂1 2) ((1 2)('ab' 3)) (0 2⍴⊂'ab' 1) ⎕NULL (⎕NULL 1)"
    )?;
    let (space, arrays) = stored.split_last().unwrap();
    assert_eq!(arrays, expected.items().collect::<Vec<_>>());
    for (read, array) in arrays.iter().zip(expected.items()) {
        assert_eq!(apl!("(⊃0⍴read)≡⊃0⍴array")?, Array::int(1), "{array}");
    }
    assert_eq!(apl!("space.a space.b.c≡(1 2)'text'")?, Array::int(1));
    Ok(())
}
