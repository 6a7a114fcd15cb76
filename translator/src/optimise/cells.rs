//! `¨` and `⍤1` with an operand of plain arithmetic, which can run on the whole array instead of cell by cell.

use super::operators::rewrite_operators;
use apl_front::ir::{Action, Atom, Fun, Function, Operand, Program, Step, Storage, Value, VarId};
use apl_front::source::Span;
use apl_language::{Number, Operator, Primitive};
use std::collections::HashMap;

/// What a variable holds for each cell of the argument.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Extent {
    Constant,
    Scalar,
    Row,
}

pub(super) fn lift_operands(program: &mut Program) {
    rewrite_operators(program, &mut |function, is_called_monadically, span, program| {
        let takes_one = matches!(function, Fun::Derived(_, operands) if matches!(operands[0], Operand::Function(Fun::Defined { dyadic: None, .. })));
        (is_called_monadically || takes_one).then(|| on_whole_array(function, span, program))?
    });
}

/// The function for a monadic call of `function`, if it can do without the cells.
fn on_whole_array(function: &Fun, span: Span, program: &mut Program) -> Option<Fun> {
    let Fun::Derived(operator, operands) = function else { return None };
    let (extent, wrapper) = match (*operator, &operands[..]) {
        (Operator::Each, [Operand::Function(Fun::Derived(..) | Fun::Defined { .. })]) => {
            (Extent::Scalar, Operator::Itemwise)
        }
        (Operator::Rank, [_, Operand::Array(Atom::Number(Number::Int(0)))]) => (Extent::Scalar, Operator::Cellwise),
        (Operator::Rank, [_, Operand::Array(Atom::Number(Number::Int(1)))]) => (Extent::Row, Operator::Cellwise),
        _ => return None,
    };
    let Operand::Function(operand) = &operands[0] else { return None };
    let mut whole = match operand.instance() {
        Some(id) => program.functions[id.0].clone(),
        None => as_function(operand, span, program),
    };
    let [omega] = whole.arguments[..] else { return None };
    let body = for_all_cells(&whole.body, &[omega], extent)?;
    let whole = if operand.instance().is_some() && body == whole.body {
        operand.clone()
    } else {
        (whole.name, whole.body) = (format!("{}_whole", whole.name), body);
        program.add_copy(whole)
    };
    Some(Fun::Derived(wrapper, [Operand::Function(whole)].into_iter().chain(operands.clone()).collect()))
}

/// A function that only calls `function`.
fn as_function(function: &Fun, span: Span, program: &mut Program) -> Function {
    let omega = program.variable(Some("⍵"), Storage::Array);
    let action = Action::Return { value: Value::Call(function.clone(), vec![Atom::Var(omega)]), shy: false };
    Function::anonymous("tacit", vec![omega], vec![Step::new(action, span)], span)
}

/// Steps that give, for all the cells of an array at once, what `body` gives for each.
pub(super) fn for_all_cells(body: &[Step], arguments: &[VarId], extent: Extent) -> Option<Vec<Step>> {
    let (mut extents, mut steps) = (arguments.iter().map(|&var| (var, extent)).collect::<HashMap<_, _>>(), Vec::new());
    for step in body {
        let mut step = step.clone();
        let (Action::Let(_, value) | Action::Return { value, shy: false }) = &mut step.action else { return None };
        let of = |atom: &Atom| match atom {
            Atom::Number(_) => Some(Extent::Constant),
            _ => extents.get(&atom.var()?).copied(),
        };
        let is_scalar = value.method_call().is_some();
        let extent = match value {
            Value::Atom(atom) => of(atom)?,
            Value::Call(_, arguments) if is_scalar => {
                let sides = arguments.iter().map(of).collect::<Option<Vec<_>>>()?;
                // A row's total beside its items is left to the pass `frames`.
                (!(sides.contains(&Extent::Scalar) && sides.contains(&Extent::Row))).then_some(())?;
                sides.into_iter().max()?
            }
            Value::Call(function, arguments) if matches!(&arguments[..], [row] if of(row) == Some(Extent::Row)) => {
                along_rows(function)?
            }
            _ => return None,
        };
        if let Action::Let(var, _) = step.action {
            extents.insert(var, extent);
            steps.push(step);
        } else {
            steps.push(step);
            return (extent != Extent::Constant).then_some(steps);
        }
    }
    None
}

/// Makes a function of a vector work on every row, and gives the extent of its result.
fn along_rows(function: &mut Fun) -> Option<Extent> {
    match function {
        Fun::Derived(operator, operands) if operands[0].scalar_function().is_some() => {
            let (last_axis, extent) = match *operator {
                Operator::Reduce | Operator::ReduceFirst => (Operator::Reduce, Extent::Scalar),
                Operator::Scan | Operator::ScanFirst => (Operator::Scan, Extent::Row),
                _ => return None,
            };
            *operator = last_axis;
            Some(extent)
        }
        _ if function.is(Primitive::Tally) => {
            *function = Fun::Primitive(Primitive::RowLength);
            Some(Extent::Constant)
        }
        _ if function.is(Primitive::RotateFirst) => {
            *function = Fun::Primitive(Primitive::Rotate);
            Some(Extent::Row)
        }
        _ => function.is(Primitive::Rotate).then_some(Extent::Row),
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "cells";

    #[test]
    fn arithmetic_on_rows() {
        assert_ir(
            &after(PASS, "{(+⌿⍵)÷≢⍵}⍤1⊢x"),
            "
            main run@0()
              %1 = Cellwise<@1, @2, 1>(x%0)
              return %1

            fn @1(⍵%2)
              %3 = RowLength(⍵%2)
              %4 = Reduce<+>(⍵%2)
              return ÷(%4, %3)

            fn @2(⍵%5)
              %6 = ≢(⍵%5)
              %7 = Reduce<+>(⍵%5)
              return ÷(%7, %6)",
        );
    }

    #[test]
    fn a_constant_is_not_lifted() {
        assert!(!after(PASS, "(5⍨∘-)¨x").contains("Itemwise"));
    }
}
