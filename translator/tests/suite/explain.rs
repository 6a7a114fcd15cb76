//! What `apl2rs explain` says of each kind of finding.

use crate::support::printed;

#[test]
fn each_finding_is_on_its_line() {
    for (apl, note) in [
        ("fib←{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}", "typed: `fib` runs without arrays, if `⍵` is a real number"),
        ("fib←{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}", "help: a signature for `fib`"),
        ("f←{⍵=0:1 ⋄ g ⍵-1} ⋄ g←{⍵=0:0 ⋄ f ⍵-1}", "typed: the loop runs without making arrays\n"),
        ("f←{⍵÷+/⍵}⍤1", "lifted: `⍤` takes each step"),
        ("f←{≢∪⍵}⍤1", "general: the operand is not lifted, since `∪` cannot take many cells at once"),
        ("f←{?⍵}⍤1", "since `?` may have an effect"),
        ("f←{+/⍺×1+⍵}", "fused: `+`, `×` and `+/` make one pass"),
        ("f←{⍵+1⌽⍵}", "fused: what `⌽` gives is read as it is made"),
        ("f←{⌽⍵,1}¨", "general: `¨` calls its operand for each item"),
        (
            "∇F n;i\n:For i :In ⍳n\n⎕←i+1\n:End\n∇",
            "-:2: :For i :In ⍳n\n  general: the loop is not typed, since `⎕` on line 3",
        ),
    ] {
        let text = printed(&["explain", "-"], apl);
        assert!(text.contains(note), "{text}");
    }
}

#[test]
fn a_signature_needs_no_help() {
    let text = printed(&["explain", "-"], "⍝ fn fib(n: i64) -> i64\nfib←{⍵<2:⍵ ⋄ (∇⍵-1)+∇⍵-2}");
    assert!(text.contains("a whole number") && !text.contains("help"), "{text}");
}

#[test]
fn the_manuals_example() {
    let page = include_str!("../../../docs/performance.md");
    let block = |start| page.split(start).nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    assert_eq!(printed(&["explain", "-"], block("```apl\n")), block("```output\n"));
}
