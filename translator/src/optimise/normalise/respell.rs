//! Spellings that mean the same, given what is known of their arguments.

use crate::optimise::chain::{self, Link, Rewrite, Rule};
use apl_front::facts::{Calls, Element, Inference, Knowledge};
use apl_front::ir::{Atom, Fun, Operand, Program, Value};
use apl_language::{Number, Operator, Primitive};

const RULES: &[Rule<Knowledge>] = &[
    function_of_only_axis,
    operator_of_only_axis,
    enlist_of_simple,
    squad_of_vector,
    product_of_vectors,
    inverse,
    no_change,
];

pub(crate) fn respell(program: &mut Program) {
    let known = Inference::from_roots(program, &Calls::of(program), &program.entries());
    chain::rewrite(program, &known, RULES);
}

fn becomes(value: Value) -> Option<Rewrite> {
    Some(Rewrite::Joined(value, 1))
}

/// `⊖ ⌿ ⍀` and dyadic `⍪` of vectors are `⌽ / \ ,`.
fn function_of_only_axis(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (function, arguments) = chain[0].value.primitive_call()?;
    let last =
        function.properties().along_last.filter(|_| (function, arguments.len()) != (Primitive::CatenateFirst, 1))?;
    arguments
        .iter()
        .all(|argument| known.atom(argument).is_list())
        .then(|| becomes(Value::call(last, arguments.to_vec())))?
}

/// `f⌿` and `f⍀` of a vector are `f/` and `f\`.
fn operator_of_only_axis(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (operator, operands, arguments) = chain[0].value.derived_call()?;
    let last = operator.properties().along_last.filter(|_| known.atom(&arguments[arguments.len() - 1]).is_list())?;
    becomes(Value::Call(Fun::Derived(last, operands.into()), arguments.into()))
}

/// `∊` of a simple array is `,`.
fn enlist_of_simple(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (Primitive::Member, [w]) = chain[0].value.primitive_call()? else { return None };
    known.atom(w).element.filter(|_| known.assumed.enlists)?;
    becomes(Value::call(Primitive::Catenate, [w.clone()]))
}

/// `(⊂i)⌷x` of a vector is `x[i]`.
fn squad_of_vector(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (Primitive::Index, [a, w]) = chain[0].value.primitive_call()? else { return None };
    let (Primitive::Enclose, [indices]) = chain.get(1)?.value.primitive_call()? else { return None };
    let fits =
        Some(a) == chain[0].input.as_ref() && known.atom(w).rank() == Some(1) && known.atom(indices).element.is_some();
    fits.then(|| Rewrite::Joined(Value::Index(w.clone(), vec![Some(indices.clone())]), 2))
}

/// `a f.g w` of vectors is `f/a g w`, for scalar functions.
fn product_of_vectors(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (Operator::Inner, [f, g], arguments @ [_, _]) = chain[0].value.derived_call()? else { return None };
    let (f, g) = (f.scalar_function()?, g.scalar_function()?);
    let reduction = Fun::Derived(Operator::Reduce, vec![f.into()]);
    arguments
        .iter()
        .all(|side| known.atom(side).is_list())
        .then(|| Rewrite::Split(reduction, Value::call(g, arguments.to_vec())))
}

/// `f⍣¯1` is the function that undoes `f`.
fn inverse(chain: &[Link<'_>], _: &Knowledge) -> Option<Rewrite> {
    let (Operator::Repeat, [f, Operand::Array(Atom::Number(Number::Int(-1)))], [w]) = chain[0].value.derived_call()?
    else {
        return None;
    };
    becomes(Value::call(f.primitive()?.properties().inverse?, [w.clone()]))
}

/// `⌊` and `⌈` leave whole numbers as they are, and `|` natural ones.
fn no_change(chain: &[Link<'_>], known: &Knowledge) -> Option<Rewrite> {
    let (function, [w]) = chain[0].value.primitive_call()? else { return None };
    let facts = known.atom(w);
    let is_whole = facts.element.is_some_and(|element| element <= Element::Whole);
    match function {
        Primitive::Min | Primitive::Max if is_whole => becomes(Value::Atom(w.clone())),
        Primitive::Residue if is_whole && facts.range?.0 >= 0 => becomes(Value::Atom(w.clone())),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::after;

    const PASS: &str = "respell";

    #[test]
    fn the_only_axis_of_a_vector() {
        assert_eq!(after(PASS, "⌈⍀v"), after(PASS, "⌈\\v"));
        assert_eq!(after(PASS, "+⌿⊖v⍪1"), after(PASS, "+/⌽v,1"));
        assert_eq!(after(PASS, "(v>0)⌿v"), after(PASS, "(v>0)/v"));
        assert!(after(PASS, "⌈⍀x").contains("ScanFirst"));
        assert!(after(PASS, "⍪v").contains("⍪"));
    }

    #[test]
    fn enlist_of_a_simple_array() {
        assert_eq!(after(PASS, "∊v"), after(PASS, ",v"));
        assert!(after(PASS, "∊x").contains("∊"));
        assert!(after(PASS, "⎕ML←0 ⋄ ∊v").contains("∊"));
    }

    #[test]
    fn squad_of_a_vector() {
        assert_eq!(after(PASS, "(⊂⍋v)⌷v"), after(PASS, "v[⍋v]"));
        assert!(after(PASS, "(⊂⍋x)⌷x").contains("⌷"));
    }

    #[test]
    fn inner_product_of_vectors() {
        assert_eq!(after(PASS, "v+.×v"), after(PASS, "+/v×v"));
        assert!(after(PASS, "x+.×x").contains("Inner"));
    }

    #[test]
    fn inverses() {
        assert_eq!(after(PASS, "⍟⍣¯1⊢x"), after(PASS, "*x"));
    }

    #[test]
    fn functions_that_change_nothing() {
        assert!(!after(PASS, "x,⌊|≢x").contains(['⌊', '|']));
        assert!(after(PASS, "⌊v").contains("⌊"));
    }
}
