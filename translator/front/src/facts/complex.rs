//! A guess at which variables hold complex numbers: those that a complex literal flows into.

use crate::ir::{Action, Atom, Mentions, Program, Value, VarId, walk};
use apl_language::{Method, Number, Primitive, Yields};
use std::collections::HashSet;

pub(super) fn likely_complex(program: &Program) -> HashSet<VarId> {
    let (mut variables, mut results) = (HashSet::new(), HashSet::new());
    loop {
        let before = variables.len() + results.len();
        for (id, function) in program.ids().zip(&program.functions) {
            walk(&function.body, &mut |action| {
                let found = Mentions::of_action(action);
                let is_complex = |atom: &&Atom| match atom {
                    Atom::Number(number) => !number.is_real(),
                    Atom::Numbers(numbers) => numbers.iter().any(|number| !number.is_real()),
                    _ => atom.var().is_some_and(|var| variables.contains(&var)),
                };
                let given: Vec<_> = action.inputs().0.iter().map(is_complex).collect();
                let gives_complex = match action.value() {
                    Some(Value::Load(cell) | Value::Result(cell)) => variables.contains(cell),
                    Some(Value::Index(..)) => given[0],
                    Some(value) if is_real(value) => false,
                    Some(_) if !found.calls.is_empty() => found.calls.iter().any(|callee| results.contains(callee)),
                    _ => given.contains(&true),
                };
                let callees = found.calls.iter().map(|callee| &program.functions[callee.0].arguments);
                for parameters in callees.chain(matches!(action, Action::Repeat(_)).then_some(&function.arguments)) {
                    // An operator may give its one argument to both sides.
                    let passed = parameters.iter().rev().zip(given.iter().rev().cycle());
                    variables.extend(passed.filter(|pair| *pair.1).map(|pair| *pair.0));
                }
                if gives_complex {
                    variables.extend(found.defines.into_iter().chain(action.written_cell()));
                    results.extend(matches!(action, Action::Return { .. }).then_some(id));
                }
            });
        }
        if variables.len() + results.len() == before {
            return variables;
        }
    }
}

fn is_real(value: &Value) -> bool {
    use Primitive::{Circle, GradeDown, GradeUp, Iota, Match, Member, Reshape, Tally, Where};
    match (value.method_call(), value.primitive_call()) {
        (Some((method, _)), _) => method == Method::Abs || method.yields() == Yields::Boolean,
        (_, Some((Circle, [Atom::Number(Number::Int(9..=12)), _]) | (Reshape, [_]) | (Member, [_, _]))) => true,
        (_, call) => matches!(call, Some((GradeDown | GradeUp | Iota | Match | Tally | Where, _))),
    }
}
