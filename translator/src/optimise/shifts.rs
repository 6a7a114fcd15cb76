//! `⌺` with an operand that is arithmetic on fixed items and totals of its window, each of which is then a whole array.

use super::cells::{Extent, for_all_cells};
use apl_front::ir::{Action, Atom, Fun, Function, Operand, Program, Step, Storage, Value, VarId};
use apl_language::{Operator, Primitive};
use std::collections::HashMap;

/// A value on the way to a total of the window.
#[derive(Clone, Copy)]
enum Partial {
    /// The window with so many axes left, after reductions by one function.
    Reduced(usize, Option<Primitive>),
    Ravel,
}

/// A function that gives the operand's results for the whole argument. `∊` is the ravel too if it `enlists`.
pub(super) fn on_shifted_arrays(dfn: Function, sizes: &Operand, enlists: bool, program: &mut Program) -> Option<Fun> {
    let [window] = dfn.arguments[..] else { return None };
    let axes = match sizes {
        Operand::Array(Atom::Number(_)) => 1,
        Operand::Array(Atom::Numbers(sizes)) => sizes.len(),
        _ => return None,
    };
    let mut partials = HashMap::from([(window, Partial::Reduced(axes, None))]);
    let (mut wholes, mut scalars, mut rest) = (Vec::new(), Vec::<VarId>::new(), Vec::new());
    for step in &dfn.body {
        let (value, span) = (step.action.value()?, step.span);
        let named = if let Action::Let(var, _) = step.action { Some(var) } else { None };
        let whole = match (fixed_index(value, window), value) {
            (Some(index), _) => {
                Value::Call(Fun::Derived(Operator::WindowItem, vec![sizes.clone()]), vec![index, Atom::Var(window)])
            }
            (_, Value::Call(function, arguments))
                if let [Atom::Var(var)] = arguments[..]
                    && let Some(&partial) = partials.get(&var) =>
            {
                match after(partial, function, enlists)? {
                    Partial::Reduced(0, Some(function)) => {
                        let total = Fun::Derived(Operator::WindowTotal, vec![function.into(), sizes.clone()]);
                        Value::Call(total, vec![Atom::Var(window)])
                    }
                    partial => {
                        partials.insert(named?, partial);
                        continue;
                    }
                }
            }
            _ => {
                rest.push(step.clone());
                continue;
            }
        };
        let var = named.unwrap_or_else(|| program.variable(None, Storage::Array));
        wholes.push(Step::new(Action::Let(var, whole), span));
        scalars.push(var);
        if named.is_none() {
            rest.push(step.clone());
            *rest.last_mut()?.action.value_mut()? = Value::Atom(Atom::Var(var));
        }
    }
    wholes.extend(for_all_cells(&rest, &scalars, Extent::Scalar)?);
    Some(program.add_copy(Function { name: format!("{}_whole", dfn.name), body: wholes, ..dfn }))
}

/// The literal indices of `window[i;j]`, `i j⌷window` or `i⊃window`.
fn fixed_index(value: &Value, window: VarId) -> Option<Atom> {
    match (value, value.primitive_call()) {
        (Value::Index(array, indices), _) if array.var() == Some(window) => {
            let number =
                |index: &Option<Atom>| if let Some(Atom::Number(number)) = index { Some(*number) } else { None };
            indices.iter().map(number).collect::<Option<_>>().map(Atom::Numbers)
        }
        (_, Some((Primitive::Index, [index @ Atom::Numbers(_), array])))
        | (_, Some((Primitive::Index | Primitive::Pick, [index @ Atom::Number(_), array]))) => {
            (array.var() == Some(window)).then(|| index.clone())
        }
        _ => None,
    }
}

fn after(partial: Partial, function: &Fun, enlists: bool) -> Option<Partial> {
    let reducer = match function {
        Fun::Derived(Operator::Reduce | Operator::ReduceFirst, operands) => operands[0].primitive(),
        _ => None,
    };
    match (partial, reducer.filter(|reducer| reducer.totals_in_any_order())) {
        (Partial::Ravel, Some(reducer)) => Some(Partial::Reduced(0, Some(reducer))),
        (Partial::Reduced(axes @ 1.., earlier), Some(reducer)) if earlier.is_none_or(|earlier| earlier == reducer) => {
            Some(Partial::Reduced(axes - 1, Some(reducer)))
        }
        (Partial::Reduced(_, None), None) => {
            (function.is(Primitive::Catenate) || (enlists && function.is(Primitive::Member))).then_some(Partial::Ravel)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "groups";

    #[test]
    fn items_and_totals_become_whole_arrays() {
        assert_ir(
            &after(PASS, "{⍵[2;2]=⌈/⌈/⍵}⌺3 3⊢x"),
            "
            main run@0()
              %1 = Shiftwise<@1, @2, [3, 3]>(x%0)
              return %1

            fn @1(⍵%2)
              %3 = WindowTotal<⌈, [3, 3]>(⍵%2)
              %4 = WindowItem<[3, 3]>([2, 2], ⍵%2)
              return =(%4, %3)

            fn @2(⍵%5)
              %6 = Reduce<⌈>(⍵%5)
              %7 = Reduce<⌈>(%6)
              %8 = ⍵%5[2;2]
              return =(%8, %7)",
        );
    }

    #[test]
    fn any_other_use_of_the_window_needs_it_made() {
        for apl in ["{⍵[2;2]+⍵}⌺3 3⊢x", "{⌈/⍵}⌺3 3⊢x", "{+/⌈/⍵}⌺3 3⊢x", "{⍺+⍵[1]}⌺3⊢x"]
        {
            assert!(!after(PASS, apl).contains("Shiftwise"), "{apl}");
        }
    }
}
