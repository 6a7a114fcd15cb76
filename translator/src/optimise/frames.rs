//! `⍤ ¨ ∘. ⌺` with a pure operand, each of whose steps can be taken for many cells at once.
//!
//! In the lifted operand, whatever depends on the arguments has a leading axis for the cells. The runtime settles ranks
//! and lengths, and goes back to the operand as written if any step declines or fails.

use super::chain::{self, Link, Rewrite};
use super::operators::rewrite_operators;
use apl_front::ir::{
    Action, Atom, Declined, Fun, Function, Mentions, Obstacle, Operand, Program, Step, Storage, Subject, Value, VarId,
    walk,
};
use apl_front::source::Span;
use apl_language::{Operator, Primitive};
use std::collections::HashMap;

/// How a value depends on the cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Dependence {
    None,
    /// On its shape alone, which all the cells share.
    Shape,
    Items,
}

pub(super) fn lift_steps(program: &mut Program) {
    rewrite_operators(program, &mut |function, _, span, program| {
        let Fun::Derived(operator, operands) = function else { return None };
        let operand = operands.first()?.function()?;
        if *operator == Operator::Each && operand.primitive().is_some_and(computes_on_vectors) {
            let lifted = Operand::Function(Fun::Derived(Operator::OnCells, operands.clone()));
            return Some(Fun::Derived(Operator::Eachwise, vec![lifted, operands[0].clone()]));
        }
        let dfn = &program.functions[operand.instance()?.0];
        let arity = if matches!(operand, Fun::Defined { dyadic: Some(_), .. }) { 2 } else { 1 };
        let (wrapper, arity) = match operator {
            Operator::Stencil if dfn.arguments.len() == 1 => (Operator::Windowwise, 1),
            Operator::Rank => (Operator::Framewise, arity),
            Operator::Each if works_on_arrays(dfn) => (Operator::Eachwise, arity),
            Operator::Outer if works_on_arrays(dfn) => (Operator::Pairwise, arity),
            _ => return None,
        };
        let dfn = dfn.clone();
        let decline = |(obstacle, step)| Declined { subject: Subject::Operand(span), step, obstacle };
        let body = Lifter::body(&dfn, program).map_err(|refusal| program.declined.push(decline(refusal))).ok()?;
        let lifted = program.add_copy(Function { name: format!("{}_lifted", dfn.name), body, typed: None, ..dfn });
        let lifted = Operand::Function(Fun::of_instance(lifted.instance()?, arity));
        Some(Fun::Derived(wrapper, [lifted].into_iter().chain(operands.clone()).collect()))
    });
    chain::rewrite(program, &(), &[each_row]);
}

/// `f¨↓x`
fn each_row(chain: &[Link<'_>], (): &()) -> Option<Rewrite> {
    let (Fun::Derived(Operator::Eachwise, operands), None) = chain[0].chained()? else { return None };
    let (Primitive::Drop, rows @ [_]) = chain.get(1)?.value.primitive_call()? else { return None };
    Some(Rewrite::Joined(Value::Call(Fun::Derived(Operator::Rowwise, operands.clone()), rows.into()), 2))
}

fn computes_on_vectors(function: Primitive) -> bool {
    matches!(function, Primitive::Decode | Primitive::Encode)
}

/// A function that only picks or joins is as quick an item at a time, and then needs no copy.
fn works_on_arrays(dfn: &Function) -> bool {
    let mut computes = false;
    walk(&dfn.body, &mut |action| {
        computes |= action.value().is_some_and(|value| {
            let is_mixed_arithmetic = value.primitive_call().is_some_and(|call| computes_on_vectors(call.0));
            value.method_call().is_some() || value.derived_call().is_some() || is_mixed_arithmetic
        })
    });
    computes
}

/// Why and where lifting stops.
type Refusal = (Obstacle, Span);

/// Both arms of each guard are worked out, so there may be only so many.
const MOST_GUARDS: usize = 3;

struct Lifter<'a> {
    program: &'a mut Program,
    dependences: HashMap<VarId, Dependence>,
    steps: Vec<Step>,
    guards: usize,
}

impl Lifter<'_> {
    fn body(dfn: &Function, program: &mut Program) -> Result<Vec<Step>, Refusal> {
        let dependences = dfn.arguments.iter().map(|&var| (var, Dependence::Items)).collect();
        let mut lifter = Lifter { program, dependences, steps: Vec::new(), guards: 0 };
        let (value, dependence, span) = lifter.block(&dfn.body, &dfn.arguments)?;
        lifter.steps.push(Step::new(Action::Return { value, shy: false }, span));
        (dependence != Dependence::None).then_some(lifter.steps).ok_or((Obstacle::OneCell, span))
    }

    /// Adds the steps that lead to the result of `steps`, and gives that.
    fn block(&mut self, steps: &[Step], arguments: &[VarId]) -> Result<(Value, Dependence, Span), Refusal> {
        for (at, &Step { ref action, span, .. }) in steps.iter().enumerate() {
            let action = match action {
                Action::Let(var, value) => {
                    let (value, dependence) = self.value(value, span).ok_or((obstacle(value), span))?;
                    self.dependences.insert(*var, dependence);
                    Action::Let(*var, value)
                }
                // Only the arguments are known to be flat, so that their items need no disclosing.
                Action::Unpack(vars, cells @ Atom::Var(var)) if arguments.contains(var) => {
                    let columns = self.named(Value::call(Primitive::Transpose, [cells.clone()]), span);
                    self.dependences.extend(vars.iter().map(|&var| (var, Dependence::Items)));
                    Action::Unpack(vars.clone(), self.named(Value::call(Primitive::Drop, [columns]), span))
                }
                Action::Unpack(..) => return Err((Obstacle::OneCell, span)),
                Action::Guard(condition, then, otherwise) if otherwise.is_empty() && self.guards < MOST_GUARDS => {
                    self.guards += 1;
                    let mut sides = vec![self.for_each_cell(Value::Atom(condition.clone()), self.of(condition), span)];
                    for arm in [then, &steps[at + 1..]] {
                        let (value, dependence, span) = self.block(arm, arguments)?;
                        sides.push(self.for_each_cell(value, dependence, span));
                    }
                    let choice = Fun::Derived(Operator::ChooseCells, vec![Operand::Array(sides.remove(0))]);
                    return Ok((Value::Call(choice, sides), Dependence::Items, span));
                }
                Action::Return { value, shy: false } => {
                    let (lifted, dependence) = self.value(value, span).ok_or((obstacle(value), span))?;
                    return Ok((lifted, dependence, span));
                }
                _ if action.blocks().is_empty() => return Err((Obstacle::Effect, span)),
                _ => return Err((Obstacle::Control, span)),
            };
            self.steps.push(Step::new(action, span));
        }
        Err((Obstacle::Control, steps.last().map_or(Span::START, |step| step.span)))
    }

    /// A value with an axis for the cells, which it gains if it does not depend on them.
    fn for_each_cell(&mut self, value: Value, dependence: Dependence, span: Span) -> Atom {
        let atom = if let Value::Atom(atom) = value { atom } else { self.named(value, span) };
        if dependence == Dependence::None { self.named(Value::call(Primitive::Couple, [atom]), span) } else { atom }
    }

    fn of_variable(&self, var: VarId) -> Dependence {
        self.dependences.get(&var).copied().unwrap_or(Dependence::None)
    }

    fn of(&self, atom: &Atom) -> Dependence {
        atom.var().map_or(Dependence::None, |var| self.of_variable(var))
    }

    /// Adds a step for a value.
    fn named(&mut self, value: Value, span: Span) -> Atom {
        let var = self.program.variable(None, Storage::Array);
        self.steps.push(Step::new(Action::Let(var, value), span));
        Atom::Var(var)
    }

    fn value(&mut self, value: &Value, span: Span) -> Option<(Value, Dependence)> {
        let varies = |atom: &Atom| self.of(atom) != Dependence::None;
        match value {
            Value::Atom(atom) => Some((value.clone(), self.of(atom))),
            Value::Load(_) => Some((value.clone(), Dependence::None)),
            Value::Niladic(_) if value.is_total() => Some((value.clone(), Dependence::None)),
            Value::Call(function, arguments) => self.call(function, arguments),
            Value::Index(array, indices) => match &indices[..] {
                _ if !indices.iter().flatten().any(varies) => {
                    let leading = varies(array).then_some(None);
                    Some((
                        Value::Index(array.clone(), leading.into_iter().chain(indices.clone()).collect()),
                        self.of(array),
                    ))
                }
                [Some(index)] if !varies(array) => Some((value.clone(), self.of(index))),
                [Some(index)] => self.call(&Fun::Primitive(Primitive::Subscript), &[array.clone(), index.clone()]),
                _ => None,
            },
            Value::Strand(items) if !items.iter().any(varies) => Some((value.clone(), Dependence::None)),
            Value::Strand(items) if items.len() > 1 => {
                let mut joined = self.call(&Fun::Primitive(Primitive::Enclose), &items[..1])?;
                for item in &items[1..] {
                    let enclosed = self.call(&Fun::Primitive(Primitive::Enclose), std::slice::from_ref(item))?;
                    let sides = [joined, enclosed].map(|(value, dependence)| {
                        let atom = self.named(value, span);
                        self.dependences.extend(atom.var().zip(Some(dependence)));
                        atom
                    });
                    joined = self.call(&Fun::Primitive(Primitive::Catenate), &sides)?;
                }
                Some(joined)
            }
            _ => None,
        }
    }

    fn call(&self, function: &Fun, arguments: &[Atom]) -> Option<(Value, Dependence)> {
        let is_fixed = |var: &VarId| self.of_variable(*var) == Dependence::None;
        (function.is_pure() && Mentions::of_function(function).reads.iter().all(is_fixed)).then_some(())?;
        let sides: Vec<_> = arguments.iter().map(|argument| self.of(argument)).collect();
        let most = sides.iter().copied().max()?;
        (most != Dependence::Items || has_form_for_cells(function, &sides)).then_some(())?;
        let is_scalar = function.primitive().is_some_and(|function| function.yields(arguments.len()).is_some())
            && (arguments.len() == 1 || arguments.iter().any(|side| matches!(side, Atom::Number(_) | Atom::Char(_))));
        let operator = match sides[..] {
            _ if most == Dependence::None || is_scalar => {
                return Some((Value::Call(function.clone(), arguments.into()), most));
            }
            [Dependence::None, _] => Operator::OnRightCells,
            [_, Dependence::None] => Operator::OnLeftCells,
            _ => Operator::OnCells,
        };
        let measures = arguments.len() == 1 && (function.is(Primitive::Tally) || function.is(Primitive::Reshape));
        let lifted = Fun::Derived(operator, vec![Operand::Function(function.clone())]);
        Some((Value::Call(lifted, arguments.into()), if measures { Dependence::Shape } else { most }))
    }
}

fn obstacle(value: &Value) -> Obstacle {
    match value.primitive_call() {
        Some((function, _)) if !function.properties().is_pure => Obstacle::Effect,
        _ => Obstacle::OneCell,
    }
}

/// Whether the runtime can apply `function` to all the cells at once, for the usual ranks.
fn has_form_for_cells(function: &Fun, sides: &[Dependence]) -> bool {
    use Primitive::*;
    let is_left_shared = sides.len() == 1 || sides[0] != Dependence::Items;
    match function {
        Fun::Primitive(function) if function.yields(sides.len()).is_some() => true,
        Fun::Primitive(
            Catenate | CatenateFirst | Rotate | RotateFirst | Left | Right | Index | Pick | Member | Tally,
        ) => true,
        Fun::Primitive(Take | Drop | Transpose | Reshape) => is_left_shared,
        Fun::Primitive(
            Plus | And | Or | Enclose | Select | GradeUp | GradeDown | SortUp | SortDown | FirstOfReverse
            | FirstOfGradeUp | FirstOfGradeDown | Ucs,
        ) => sides.len() == 1,
        Fun::Primitive(Iota | Match | Subscript | Decode) => sides.len() == 2,
        Fun::Primitive(Where | Encode | Replicate | ReplicateFirst | Expand | ExpandFirst) => {
            sides.len() == 2 && is_left_shared
        }
        Fun::Derived(Operator::Reduce | Operator::ReduceFirst | Operator::Scan | Operator::ScanFirst, operands) => {
            is_left_shared
                && operands[0].primitive().is_some_and(|f| f.yields(2).is_some() || matches!(f, Left | Right))
        }
        Fun::Derived(Operator::Inner | Operator::Outer, operands) => {
            operands.iter().all(|operand| operand.scalar_function().is_some())
        }
        Fun::Derived(Operator::Rank, operands) => {
            operands[0].function().is_some_and(|inner| has_form_for_cells(inner, sides))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "frames";

    #[test]
    fn each_step_is_lifted_by_what_it_depends_on() {
        assert_ir(
            &after(PASS, "{⍵[1]×2↑1+⍳≢⍵}⍤1⊢x"),
            "
            main run@0()
              %1 = Framewise<@1, @2, 1>(x%0)
              return %1

            fn @1(⍵%2)
              %3 = OnCells<≢>(⍵%2)
              %4 = OnCells<⍳>(%3)
              %5 = +(1, %4)
              %6 = OnRightCells<↑>(2, %5)
              %7 = ⍵%2[;1]
              return OnCells<×>(%7, %6)

            fn @2(⍵%8)
              %9 = ≢(⍵%8)
              %10 = ⍳(%9)
              %11 = +(1, %10)
              %12 = ↑(2, %11)
              %13 = ⍵%8[1]
              return ×(%13, %12)",
        );
    }

    #[test]
    fn a_guard_chooses_between_both_arms() {
        assert!(after(PASS, "{⊃⍵:1 ⋄ +/⍵}⍤1⊢x").contains("ChooseCells"));
    }

    #[test]
    fn items_and_pairs_are_cells_too() {
        assert!(after(PASS, "{+/⍵×⍵}¨x").contains("Eachwise"));
        assert!(after(PASS, "{+/⍵×⍵}¨↓x").contains("Rowwise"));
        assert!(after(PASS, "x∘.{+/|⍺-⍵}y").contains("Pairwise"));
        assert!(after(PASS, "x⊥¨⊂y").contains("Eachwise"));
        assert!(!after(PASS, "{2↑⍵}¨x").contains("Eachwise"));
    }

    #[test]
    fn windows_are_cells_too() {
        assert!(after(PASS, "{⌈/⍵[1;]}⌺3 3⊢x").contains("Windowwise"));
    }

    #[test]
    fn effects_and_results_of_varying_shape_are_not_lifted() {
        for apl in ["{?⍵}⍤1⊢x", "{⎕←2↑⍵}⍤1⊢x", "{≢∪⍵}⍤1⊢x", "{⍵/⍵}⍤1⊢x", "{⌽⍤(⊃⍵)⊢⍵}⍤1⊢x"]
        {
            assert!(!after(PASS, apl).contains("Framewise"), "{apl}");
        }
    }
}
