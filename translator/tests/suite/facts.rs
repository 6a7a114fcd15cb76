//! What inference finds.

use apl_front::facts::{Calls, Inference};
use apl_front::ir::{Role, VarId};
use apl_front::source::Source;

/// The facts of the variable `r`, when only the top level runs.
fn facts(apl: &str) -> String {
    let program = apl_front::read(&Source::new("test", apl), &Default::default(), None).unwrap().program;
    let known = Inference::from_roots(&program, &Calls::of(&program), &program.with_role(Role::Main));
    let named = (0..program.variables.len()).filter(|&index| program.variables[index].name.as_deref() == Some("r"));
    named.filter_map(|index| known.variable(VarId(index))).next_back().unwrap().to_string()
}

#[test]
fn types_shapes_and_ranges() {
    assert_eq!(facts("r←2×⍳5"), "whole [5] 2…10");
    assert_eq!(facts("r←(2 3⍴0.5)<1"), "boolean [2 3]");
    assert_eq!(facts("r←'ab' 1"), "[2] (character [2], boolean scalar =1)");
    assert_eq!(facts("⎕IO←0 ⋄ r←⍳5"), "whole [5] 0…5");
}

#[test]
fn each_call_has_the_facts_of_its_arguments() {
    assert_eq!(facts("f←{⌽⍵} ⋄ x←f 'abc' ⋄ r←f 1 2"), "whole [2] 1…2");
}

#[test]
fn loops_and_recursion_reach_a_fixed_point() {
    assert_eq!(facts("r←{⍵=0:1 ⋄ ⍵×∇⍵-1}9"), "whole scalar");
    assert_eq!(facts("r←⍬\n:While 9>≢r\nr,←1÷1+≢r\n:End"), "real [?]");
    assert_eq!(facts("r←({⍵,⍵}⍣3)'a'"), "character");
}

#[test]
fn a_cell_that_a_call_may_change_is_not_trusted() {
    assert_eq!(facts("x←1 ⋄ _←{x⊢←'ab'}0 ⋄ r←x"), "rank≤1");
}
