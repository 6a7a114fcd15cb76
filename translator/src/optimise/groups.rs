//! `⌸` and `⌺` with an operand that reduces its group or window, which then need not be made.

use super::cells::{Extent, for_all_cells};
use super::operators::rewrite_operators;
use super::shifts::on_shifted_arrays;
use apl_front::facts::{Calls, Inference};
use apl_front::ir::{Action, Atom, Fun, Function, Mention, Mentions, Operand, Program, Step, Storage, Value, VarId};
use apl_language::{Operator, Primitive};

pub(super) fn skip_groups(program: &mut Program) {
    let mut enlists = None;
    rewrite_operators(program, &mut |function, _, _, program| {
        let Fun::Derived(operator @ (Operator::Key | Operator::Stencil), operands) = function else { return None };
        let dfn = program.functions[operands[0].instance()?.0].clone();
        let (operator, leading) = if *operator == Operator::Key {
            group_totals(dfn, program)?
        } else {
            let infer = || Inference::from_roots(program, &Calls::of(program), &program.entries()).assumed.enlists;
            let enlists = *enlists.get_or_insert_with(infer);
            window_reduction(dfn.clone(), enlists, program).or_else(|| {
                let whole = on_shifted_arrays(dfn, &operands[1], enlists, program)?;
                Some((Operator::Shiftwise, vec![Operand::Function(whole)]))
            })?
        };
        Some(Fun::Derived(operator, leading.into_iter().chain(operands.clone()).collect()))
    });
}

/// For an operand that only counts and reduces its group: the totals to take, and what it does with them and the key.
fn group_totals(mut dfn: Function, program: &mut Program) -> Option<(Operator, Vec<Operand>)> {
    let (&group, span) = (dfn.arguments.last()?, dfn.body.first()?.span);
    let (mut totals, mut results, mut rest) = (Vec::new(), Vec::new(), Vec::new());
    for mut step in dfn.body {
        let value = step.action.value()?;
        let is_tally = applied(value, group).is_some_and(|function| function.is(Primitive::Tally));
        if let Some(total) = reduction(value, group).or(is_tally.then(|| Primitive::Tally.into())) {
            totals.push(total);
            if let Action::Let(result, _) = step.action {
                results.push(result);
                continue;
            }
            let result = program.variable(None, Storage::Array);
            results.push(result);
            *step.action.value_mut()? = Value::Atom(Atom::Var(result));
        }
        rest.push(step);
    }
    let found = Mentions::of(&rest);
    (found.calls.is_empty() && !found.reads.contains(&group)).then_some(())?;
    let pair = |later, earlier| Operand::Function(Fun::Derived(Operator::Totals, vec![earlier, later]));
    let totals = totals.into_iter().rev().reduce(pair)?;
    match (&results[..], &rest[..]) {
        (&[only], [last]) if last.action.value() == Some(&Value::Atom(Atom::Var(only))) => {
            return Some((Operator::KeyTotals, vec![totals]));
        }
        (&[only], _) => rest.iter_mut().for_each(|step| {
            step.action.visit_mut(&mut |mention| match mention {
                Mention::Reads(var) if *var == only => *var = group,
                _ => {}
            })
        }),
        _ => rest.insert(0, Step::new(Action::Unpack(results, Atom::Var(group)), span)),
    }
    (dfn.name, dfn.body) = (format!("{}_finish", dfn.name), rest);
    let finish = program.add_copy(dfn).instance()?;
    Some((Operator::KeyTotalsThen, vec![totals, Operand::Function(Fun::of_instance(finish, 2))]))
}

/// The `f` of `f argument`.
fn applied(value: &Value, argument: VarId) -> Option<&Fun> {
    match value {
        Value::Call(function, arguments) if arguments[..] == [Atom::Var(argument)] => Some(function),
        _ => None,
    }
}

/// The scalar function of `f/argument` or `f⌿argument`.
fn reduction(value: &Value, argument: VarId) -> Option<Operand> {
    let Fun::Derived(Operator::Reduce | Operator::ReduceFirst, operands) = applied(value, argument)? else {
        return None;
    };
    operands[0].scalar_function().map(Operand::from)
}

/// For `{finish f/,⍵}` or `{finish +/,weights×⍵}`, the runtime's operator and its first two operands.
///
/// That works only on simple arrays, of which `∊` is the ravel too if it `enlists`.
fn window_reduction(mut dfn: Function, enlists: bool, program: &mut Program) -> Option<(Operator, Vec<Operand>)> {
    let [mut window] = dfn.arguments[..] else { return None };
    let ravels = |function: &Fun| function.is(Primitive::Catenate) || (enlists && function.is(Primitive::Member));
    let mut weights = None;
    if let Action::Let(product, Value::Call(function, factors)) = &dfn.body.first()?.action
        && function.is(Primitive::Times)
        && let [other, Atom::Var(own)] | [Atom::Var(own), other] = &factors[..]
    {
        let other = if *own == window { other } else { factors.iter().find(|factor| **factor != Atom::Var(window))? };
        (factors.contains(&Atom::Var(window)) && *other != Atom::Var(window)).then_some(())?;
        (weights, window) = (Some(other.clone()), *product);
        dfn.body.remove(0);
    }
    let is_ravel =
        |step: &Step| matches!(&step.action, Action::Let(_, value) if applied(value, window).is_some_and(ravels));
    let at = dfn.body.iter().position(is_ravel)?;
    let Action::Let(ravel, _) = dfn.body.remove(at).action else { return None };
    let (function, reduced) = match &mut dfn.body.get_mut(at)?.action {
        Action::Let(reduced, value) => {
            let found = (reduction(value, ravel)?, *reduced);
            dfn.body.remove(at);
            found
        }
        Action::Return { value, .. } => {
            let function = reduction(value, ravel)?;
            *value = Value::Atom(Atom::Var(ravel));
            (function, ravel)
        }
        _ => return None,
    };
    let (operator, first) = match weights {
        None => (Operator::StencilReduce, function),
        Some(weights) if matches!(&function, Operand::Function(f) if f.is(Primitive::Plus)) => {
            (Operator::StencilWeighted, Operand::Array(weights))
        }
        Some(_) => return None,
    };
    let body = for_all_cells(&dfn.body, &[reduced], Extent::Scalar)?;
    let finish =
        program.add_copy(Function { name: format!("{}_finish", dfn.name), arguments: vec![reduced], body, ..dfn });
    Some((operator, vec![first, Operand::Function(finish)]))
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "groups";

    #[test]
    fn totals_then_the_rest() {
        assert_ir(
            &after(PASS, "x{⍺,(+/⍵)÷≢⍵}⌸y"),
            "
            main run@0()
              %2 = KeyTotalsThen<Totals<≢, +>, @1, @2>(x%0, y%1)
              return %2

            fn @1(⍺%3, ⍵%4)
              (%5, %6) = ⍵%4
              %7 = ÷(%6, %5)
              return ,(⍺%3, %7)

            fn @2(⍺%8, ⍵%9)
              %10 = ≢(⍵%9)
              %11 = Reduce<+>(⍵%9)
              %12 = ÷(%11, %10)
              return ,(⍺%8, %12)",
        );
    }

    #[test]
    fn not_if_the_group_is_used_otherwise() {
        assert!(!after(PASS, "x{⍵,+/⍵}⌸y").contains("KeyTotals"));
    }

    #[test]
    fn windows() {
        assert!(after(PASS, "{+/∊⍵}⌺3⊢x").contains("StencilReduce"));
        assert!(!after(PASS, "⎕ML←0 ⋄ {+/∊⍵}⌺3⊢x").contains("StencilReduce"));
    }
}
