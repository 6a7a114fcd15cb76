//! Under a limit on the address space, running out of memory is a WS FULL that the program survives.

use crate::child;
use apl::{Array, Error, ErrorKind, apl};
use std::process::Stdio;

/// Room for the test program itself, and about twenty megabytes.
const LIMITS: [&str; 2] = ["-v 60000", "-d 24000"];

type Program = fn() -> Result<Array, Error>;

/// Runs each of `programs` in a limited process of its own.
fn assert_full(programs: &[(&str, Program)]) {
    if let Some(role) = child::role() {
        let (_, program) = programs.iter().find(|(code, _)| *code == role).unwrap();
        assert_eq!(program().map(drop).map_err(|error| error.kind()), Err(ErrorKind::WsFull));
        assert_eq!(apl!("≢{⍵ ⍵ ⍵ 0.5}¨⍳2000"), Ok(Array::int(2000)), "the room was not given back");
        return;
    }
    let start = |limit: &str, code: &str| {
        let mut command = child::command(&["sh", "-c", &format!(r#"ulimit {limit} && exec "$@""#), "sh"], code);
        // One arena leaves the same room on every run.
        command.env("MALLOC_ARENA_MAX", "1").env("RAYON_NUM_THREADS", "2");
        // A backtrace that runs out of memory hangs, which would hide the failure.
        let child = command.env("RUST_BACKTRACE", "0").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        (child, format!("{code} under {limit}"))
    };
    let mut failures = Vec::new();
    for (child, case) in programs.iter().flat_map(|(code, _)| LIMITS.map(|limit| start(limit, code))) {
        let output = child.wait_with_output().unwrap();
        failures
            .extend((!output.status.success()).then(|| format!("{case}: {}", String::from_utf8_lossy(&output.stderr))));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

macro_rules! full {
    ($($code:tt,)*) => { assert_full(&[$(($code, || apl!($code))),*]) };
}

#[test]
#[ignore = "slow"]
fn many_small_arrays() {
    full! {
        "{⍵ ⍵ ⍵ 0.5}¨⍳6E5",
        "(⍳600)∘.{⍺ ⍵ 0.5}⍳1000",
        "↓6E5 30⍴'abc'",
        "⌽¨↓30 1E5⍴0.5",
        "⍬{⍵=0:⍺ ⋄ (⍺,⊂⍵ ⍵ ⍵ 0.5)∇⍵-1}1E6",
        "r←⍬ ⋄ {r,←⊂⍵ ⍵ ⍵ 0.5 ⋄ ⍵+1}⍣1E6⊢1",
        "(,⊂)⍣1E6⊢1 2",
        "{(⊂⍵),⊂1 2 3.5}⍣1E6⊢1 2",
        "{(⊂1 2 3.5),⊂⍵}⍣1E6⊢1 2",
        "{(id:⍵)}¨⍳2E5",
        "⎕TSYNC{{⍵ ⍵ ⍵ 0.5}¨⍳⍵}&6E5",
    }
}

#[test]
fn deep_calls() {
    full! {
        "{1+⊃∇¨∘⊢¨∘⊢¨∘⊢¨,⍵}0",
        "⊢{⍵=0:⍺⍺ 0 ⋄ ⍺⍺¨¨¨¨¨¨¨¨¨¨¨¨¨¨¨¨∇∇⍵-1}1E5",
    }
}

#[test]
#[ignore = "slow"]
fn text_and_display() {
    full! {
        "⍕⍳4E6",
        "⍕15E4⍴⊂100⍴'abc'",
        "900⍕⍳2E4",
        "'.+'⎕R(1000⍴'&')⊢1E5⍴'ab'",
        "'a'⎕S'&'⊢5E6⍴'a'",
        "⎕VFI 4E6⍴'1 '",
        "1 ⎕JSON 1E5⍴⊂⍳1000",
        "(2 1E6⍴0.5)⎕CSV''",
    }
}

#[test]
#[ignore = "slow"]
fn files() {
    fn file(name: &str) -> String {
        format!("{}/too-large-{name}", env!("CARGO_TARGET_TMPDIR"))
    }
    let names = ["lines", "record", "json", "sparse"];
    if child::role().is_none() {
        std::fs::write(file("lines"), "⍳,é\r\n".repeat(1 << 21)).unwrap();
        std::fs::write(file("record"), ",".repeat(4 << 20)).unwrap();
        std::fs::write(file("json"), format!("[{}0]", r#"{"k":[1,2,3.5]},"#.repeat(1 << 16))).unwrap();
        std::fs::File::create(file("sparse")).unwrap().set_len(1 << 30).unwrap();
    }
    assert_full(&[
        ("rows", || apl!("⎕CSV name", name = file("lines"))),
        ("record", || apl!("⎕CSV name", name = file("record"))),
        ("lines", || apl!("⎕NGET name 1", name = file("lines"))),
        ("json", || apl!("⎕JSON⊃⎕NGET name", name = file("json"))),
        ("bytes", || apl!("⎕NGET name", name = file("sparse"))),
    ]);
    if child::role().is_none() {
        names.into_iter().for_each(|name| std::fs::remove_file(file(name)).unwrap());
    }
}

#[test]
fn a_trap_can_go_on_with_less() {
    assert_full(&[("twice", || {
        let counts = apl!("{1::¯1 ⋄ ≢{⍵ ⍵ ⍵ 0.5}¨⍳⍵}¨6E5 5E4 6E5 5E4").and_then(Vec::<i64>::try_from);
        assert_eq!(counts, Ok(vec![-1, 50_000, -1, 50_000]));
        apl!("⍳1E9")
    })]);
}

#[test]
#[ignore = "slow"]
fn loops_that_only_wrap() {
    full! {
        "r←⍬ ⋄ i←0 ⋄ :While i<1E7 ⋄ r←r i 0.5 ⋄ i+←1 ⋄ :EndWhile ⋄ r",
        "r←1 2 ⋄ i←0 ⋄ :While i<1E7 ⋄ r←⊂r ⋄ i+←1 ⋄ :EndWhile ⋄ r",
        "⍬{⍵=0:⍺ ⋄ (⍺ ⍵)∇⍵-1}1E7",
        "{⍵ 1}⍣1E7⊢⍬",
        "⊂⍣1E7⊢1 2",
        "1⍮⍣1E7⊢⍬",
        "{r←⍵ ⋄ {r}/1 2}⍣1E7⊢1 2",
        "{r←⍵ ⋄ {r}¨,1}⍣1E7⊢1 2",
        "{r←⍵ ⋄ {r}¨1}⍣1E7⊢1 2",
    }
}

#[test]
fn prototypes() {
    full! {
        "⊃0⍴⊂1E3⍴⊂1E5⍴'a'",
        "2↑⊂1E3⍴⊂1E5⍴'a'",
        r"1 0\⊂1E4⍴⊂1E3⍴⊂1 2",
        "⎕ML←0 ⋄ ∊1E3⍴⊂1E5⍴'a'",
        "⊢¨0⍴⊂{⍵ ⍵}⍣40⊢1 2",
    }
}

#[test]
#[ignore = "slow"]
fn deep_arrays() {
    /// It fits, and the stack for going through it does not.
    fn deep() -> Array {
        apl!("{⍵ 1}⍣15E4⊢1 2").unwrap()
    }
    macro_rules! on_deep {
        ($($code:tt,)*) => { assert_full(&[$(($code, || { let a = deep(); apl!($code, a = a.clone(), b = a) })),*]) };
    }
    on_deep! { "a≡b", "≡a⊣b", "⍋a b", "a b⍳⊂b", "∪9⍴a b", "(9⍴⊂a)∊9⍴⊂b", "a b⍸⊂b", "a⍷b", "a+b", "∊a b", "⍕a b", "0⍴a b", }
}
