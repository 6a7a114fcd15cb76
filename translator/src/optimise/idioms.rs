//! Chains of steps that the runtime does faster as one.

use super::chain::{self, Link, Rewrite, Rule};
use apl_front::ir::{Atom, Fun, Operand, Program, Storage, Value, VarId};
use apl_language::{Number, Operator, Primitive};
use std::collections::HashSet;

/// The variables that Rust lends.
type Lent = HashSet<VarId>;

const RULES: &[Rule<Lent>] =
    &[sort, sort_cells, last_item, first_of_grade, compared_depth, shift, rotations, join_of_host_data];

pub(super) fn rewrite(program: &mut Program) {
    let lent = (0..program.variables.len()).map(VarId).filter(|&var| program.storage(var) == Storage::Host).collect();
    chain::rewrite(program, &lent, RULES);
}

/// Whether `link` grades `array` downwards, if it grades it.
fn grade(link: &Link<'_>, array: &Atom) -> Option<bool> {
    let (function @ (Primitive::GradeUp | Primitive::GradeDown), [graded]) = link.value.primitive_call()? else {
        return None;
    };
    (graded == array).then_some(function == Primitive::GradeDown)
}

/// `x[⍋x]` and `x[⍒x]`
fn sort(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let Value::Index(array, indices) = chain[0].value else { return None };
    let sort = if grade(chain.get(1)?, array)? { Primitive::SortDown } else { Primitive::SortUp };
    (indices[..] == [chain[0].input.clone()]).then(|| Rewrite::Joined(Value::call(sort, [array.clone()]), 2))
}

/// `(⊂⍋x)⌷x` and `(⍋x)⊇x`, which sort an array of any rank.
fn sort_cells(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let (function, [order, array]) = chain[0].value.primitive_call()? else { return None };
    let links = match (function, chain.get(1)?.chained()) {
        (Primitive::Index, Some((enclose, None))) if enclose.is(Primitive::Enclose) => 3,
        (Primitive::Select, _) => 2,
        _ => return None,
    };
    let sort = if grade(chain.get(links - 1)?, array)? { Primitive::Or } else { Primitive::And };
    (Some(order) == chain[0].input.as_ref()).then(|| Rewrite::Joined(Value::call(sort, [array.clone()]), links))
}

/// `⊃⌽x`
fn last_item(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let ((first, None), (reverse, None, array)) = (chain[0].chained()?, chain.get(1)?.call()?) else { return None };
    let last = || Rewrite::Joined(Value::call(Primitive::FirstOfReverse, [array.clone()]), 2);
    (first.is(Primitive::Pick) && reverse.is(Primitive::Rotate)).then(last)
}

/// `⊃⍋x` and `⊃⍒x`
fn first_of_grade(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let ((first, None), (_, None, array)) = (chain[0].chained()?, chain.get(1)?.call()?) else { return None };
    let function = if grade(&chain[1], array)? { Primitive::FirstOfGradeDown } else { Primitive::FirstOfGradeUp };
    first.is(Primitive::Pick).then(|| Rewrite::Joined(Value::call(function, [array.clone()]), 2))
}

/// `0=≡x`, `1<|≡x` and the like, which need not look at the deeper levels.
fn compared_depth(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    use Primitive::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    let (comparison @ (Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual), sides) =
        chain[0].value.primitive_call()?
    else {
        return None;
    };
    let (&[Atom::Number(Number::Int(bound @ 0..8)), ref depth] | &[ref depth, Atom::Number(Number::Int(bound @ 0..8))]) =
        sides
    else {
        return None;
    };
    let is_magnitude = matches!(chain.get(1)?.chained(), Some((function, None)) if function.is(Primitive::Residue));
    let links = 1 + usize::from(is_magnitude);
    let (Primitive::Match, [array]) = chain.get(links)?.value.primitive_call()? else { return None };
    // No depth above ¯2 is negative.
    let ignores_sign = is_magnitude || (bound < 2 && matches!(comparison, Equal | NotEqual));
    let limited = Value::call(Primitive::DepthUpTo, [Atom::int(bound + 1), array.clone()]);
    (ignores_sign && Some(depth) == chain[0].input.as_ref()).then_some(Rewrite::Input(limited, links))
}

/// `1↓x,0` and the like, whose catenation has a scalar and so cannot fail.
fn shift(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let ((drop, Some(amounts)), (join, Some(a), w)) = (chain[0].chained()?, chain.get(1)?.call()?) else { return None };
    let fits = drop.is(Primitive::Drop)
        && (join.is(Primitive::Catenate) || join.is(Primitive::CatenateFirst))
        && matches!(amounts, Atom::Number(Number::Int(1 | -1)) | Atom::Numbers(_))
        && [a, w].iter().any(|side| matches!(side, Atom::Number(_) | Atom::Char(_)));
    let function =
        Fun::Derived(Operator::DropOfJoined, vec![Operand::Function(join.clone()), Operand::Array(amounts.clone())]);
    fits.then(|| Rewrite::Joined(Value::Call(function, vec![a.clone(), w.clone()]), 2))
}

/// `f/,a∘.⊖b∘.⌽⊂x`, along one axis or two, or with a reduction for each in place of the ravel.
fn rotations(chain: &[Link<'_>], _: &Lent) -> Option<Rewrite> {
    let reduction = |link: &Link<'_>| match link.chained()? {
        (Fun::Derived(Operator::Reduce | Operator::ReduceFirst, operands), None) => {
            operands[0].primitive().filter(|function| function.totals_in_any_order())
        }
        _ => None,
    };
    let function = reduction(&chain[0])?;
    let is_ravel = matches!(chain.get(1)?.chained(), Some((ravel, None)) if ravel.is(Primitive::Catenate));
    let start = if is_ravel || reduction(&chain[1]) == Some(function) { 2 } else { 1 };
    let (mut axes, mut amounts, mut source) = (Vec::new(), Vec::new(), None);
    for link in chain.iter().skip(start).take(2) {
        let Some((Fun::Derived(Operator::Outer, operands), Some(a), w)) = link.call() else { break };
        let Some(turn @ (Primitive::Rotate | Primitive::RotateFirst)) = operands[0].primitive() else { break };
        axes.push(turn);
        amounts.push(a.clone());
        source = Some(w);
        if link.chained().is_none() {
            break;
        }
    }
    let links = start + axes.len();
    // Without the ravel, the reductions must use up exactly the axes that the rotations add to a scalar.
    let is_of_scalar =
        chain[links - 1].chained().and(chain.get(links)).and_then(Link::call).is_some_and(|(function, a, _)| {
            a.is_none()
                && (function.is(Primitive::Enclose) || matches!(function, Fun::Derived(Operator::RotationsReduce, _)))
        });
    let are_vectors = amounts.iter().all(|amounts| matches!(amounts, Atom::Numbers(_)));
    let turns = match axes[..] {
        _ if !(is_ravel || (is_of_scalar && are_vectors && axes.len() == start)) => return None,
        [Primitive::Rotate] => Operator::TurnsLast,
        [Primitive::RotateFirst] => Operator::TurnsFirst,
        [Primitive::RotateFirst, Primitive::Rotate] => Operator::TurnsFirstOfLast,
        [Primitive::Rotate, Primitive::RotateFirst] => Operator::TurnsLastOfFirst,
        _ => return None,
    };
    let turns = Fun::Derived(turns, amounts.into_iter().map(Operand::Array).collect());
    let function = Fun::Derived(Operator::RotationsReduce, vec![function.into(), Operand::Function(turns)]);
    Some(Rewrite::Joined(Value::Call(function, vec![source?.clone()]), links))
}

/// `x,[k]y`, where Rust lends either.
fn join_of_host_data(chain: &[Link<'_>], lent: &Lent) -> Option<Rewrite> {
    let (Operator::Axis, [function, Operand::Array(axis)], &[Atom::Var(a), Atom::Var(w)]) =
        chain[0].value.derived_call()?
    else {
        return None;
    };
    let fits = function.primitive() == Some(Primitive::Catenate) && (lent.contains(&a) || lent.contains(&w));
    fits.then(|| Rewrite::Joined(Value::JoinAlong { axis: axis.clone(), sides: [a, w] }, 1))
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "idioms";

    #[test]
    fn sorts() {
        assert_ir(
            &after(PASS, "x[⍒x]"),
            "
            main run@0()
              %1 = SortDown(x%0)
              return %1",
        );
        assert_eq!(after(PASS, "(⊂⍋x)⌷x"), after(PASS, "∧x"));
        assert_eq!(after(PASS, "(⍒x)⊇x"), after(PASS, "∨x"));
    }

    #[test]
    fn the_first_of_a_grade() {
        assert!(after(PASS, "⊃⍒x").contains("FirstOfGradeDown(x%0)"));
        assert!(after(PASS, "⊃y⍋x").contains("⍋"));
    }

    #[test]
    fn a_depth_that_is_only_compared() {
        assert!(after(PASS, "0=≡x").contains("DepthUpTo(1, x%0)"));
        assert!(after(PASS, "(|≡x)>2").contains("DepthUpTo(3, x%0)"));
        assert!(["2=≡x", "1<≡x", "y=≡x"].iter().all(|signed| !after(PASS, signed).contains("DepthUpTo")));
    }

    #[test]
    fn a_shift() {
        assert!(after(PASS, "0 ¯1↓0,x").contains("DropOfJoined<,, [0, ¯1]>(0, x%0)"));
        assert!(!after(PASS, "1↓x,y").contains("DropOfJoined"));
    }

    #[test]
    fn a_grade_that_is_used_again_stays() {
        assert!(after(PASS, "g←⍋x ⋄ g,x[g]").contains("⍋"));
    }
}
