//! Operators whose operand is plain arithmetic, which can run on the whole array instead of cell by cell.

use crate::ir::{Action, Atom, FnId, Fun, Function, Operand, Program, Step, Value, VarId, walk};
use crate::lex::Number;
use crate::primitives::Primitive;
use std::collections::HashMap;

/// What a variable holds for each cell of the argument.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Constant,
    Scalar,
    Row,
}

pub(super) fn rewrite(program: &mut Program) {
    for index in 0..program.functions.len() {
        let mut body = std::mem::take(&mut program.functions[index].body);
        walk(&mut body, &mut |action| {
            if let Some(Value::Call(function, _)) = action.value_mut() {
                rewrite_function(function, program);
            }
        });
        program.functions[index].body = body;
    }
}

fn rewrite_function(function: &mut Fun, program: &mut Program) {
    let Fun::Derived(operator, operands) = function else { return };
    for operand in operands.iter_mut() {
        if let Operand::Function(inner) = operand {
            rewrite_function(inner, program);
        }
    }
    let Some(Operand::Function(Fun::Defined { monadic, dyadic, .. })) = operands.first() else { return };
    let Some(dfn) = monadic.or(*dyadic).map(|id| &program.functions[id.0]) else { return };
    let ([omega], [], true) = (&dfn.arguments[..], &dfn.operands[..], monadic.is_none() || dyadic.is_none()) else {
        return;
    };
    let (omega, whole) = (*omega, operands[0].clone());
    let primitive = |function| Operand::Function(Fun::Primitive(function));
    let rank = |rank| operands.get(1) == Some(&Operand::Array(Atom::Number(Number::Int(rank))));
    *function = match (*operator, &dfn.body[..]) {
        ("Each", body) if dyadic.is_none() && is_arithmetic(body, omega, Extent::Scalar) => {
            Fun::Derived("dfn::Itemwise", vec![whole])
        }
        ("Rank", body) if dyadic.is_none() && rank(1) && is_arithmetic(body, omega, Extent::Row) => {
            Fun::Derived("dfn::Rowwise", vec![whole])
        }
        ("Key", [Step { action: Action::Return { value, shy: false }, .. }]) => {
            match (reduction(value, omega), applied(value, omega)) {
                (Some((_, function)), _) => Fun::Derived("idiom::KeyReduce", vec![primitive(function), whole]),
                (_, Some(Fun::Primitive(function))) if function.name == "Tally" => {
                    Fun::Derived("idiom::KeyTally", vec![whole])
                }
                _ => return,
            }
        }
        ("Stencil", _) => {
            let Some((function, finish)) = after_window_reduction(dfn, omega) else { return };
            program.functions.push(finish);
            let finish =
                Fun::Defined { monadic: Some(FnId(program.functions.len() - 1)), dyadic: None, operands: Vec::new() };
            Fun::Derived(
                "idiom::StencilReduce",
                vec![primitive(function), Operand::Function(finish), whole, operands[1].clone()],
            )
        }
        _ => return,
    };
}

/// The `f` of `f argument`.
fn applied(value: &Value, argument: VarId) -> Option<&Fun> {
    match value {
        Value::Call(function, arguments) if arguments[..] == [Atom::Var(argument)] => Some(function),
        _ => None,
    }
}

/// The operator and scalar function of `f/argument` or `f⌿argument`.
fn reduction(value: &Value, argument: VarId) -> Option<(&'static str, &'static Primitive)> {
    let Fun::Derived(operator @ ("Reduce" | "ReduceFirst"), operands) = applied(value, argument)? else { return None };
    match operands[..] {
        [Operand::Function(Fun::Primitive(function))] if crate::primitives::scalar_method(function, 2).is_some() => {
            Some((operator, function))
        }
        _ => None,
    }
}

/// Whether `body` gives the same answers for all the cells of an array at once as for each alone.
fn is_arithmetic(body: &[Step], argument: VarId, extent: Extent) -> bool {
    let mut extents = HashMap::from([(argument, extent)]);
    for step in body {
        let (Action::Let(_, value) | Action::Return { value, shy: false }) = &step.action else { return false };
        let of = |atom: &Atom| match atom {
            Atom::Number(_) => Some(Extent::Constant),
            Atom::Var(var) => extents.get(var).copied(),
            _ => None,
        };
        let extent = match value {
            Value::Atom(atom) => of(atom),
            Value::Call(Fun::Primitive(function), arguments)
                if crate::primitives::scalar_method(function, arguments.len()).is_some() =>
            {
                match (of(&arguments[0]), of(&arguments[arguments.len() - 1])) {
                    (Some(Extent::Constant), other) | (other, Some(Extent::Constant)) => other,
                    (a, w) => a.filter(|_| a == w),
                }
            }
            Value::Call(_, arguments) => match arguments[..] {
                [Atom::Var(row)]
                    if extents.get(&row) == Some(&Extent::Row)
                        && matches!(reduction(value, row), Some(("Reduce", _))) =>
                {
                    Some(Extent::Scalar)
                }
                _ => None,
            },
            _ => None,
        };
        match (&step.action, extent) {
            (Action::Let(var, _), Some(extent)) => _ = extents.insert(*var, extent),
            (_, extent) => return extent.is_some_and(|extent| extent != Extent::Constant),
        }
    }
    false
}

/// For `{finish f/,⍵}`, `f` and `finish` as a function.
fn after_window_reduction(dfn: &Function, window: VarId) -> Option<(&'static Primitive, Function)> {
    let at = dfn.body.iter().position(|step| matches!(&step.action, Action::Let(_, value) if matches!(applied(value, window), Some(Fun::Primitive(function)) if function.name == "Catenate")))?;
    let mut body = dfn.body.clone();
    let Action::Let(ravel, _) = body.remove(at).action else { return None };
    let (function, reduced) = match &mut body.get_mut(at)?.action {
        Action::Let(reduced, value) => {
            let found = (reduction(value, ravel)?.1, *reduced);
            body.remove(at);
            found
        }
        Action::Return { value, .. } => {
            let function = reduction(value, ravel)?.1;
            *value = Value::Atom(Atom::Var(ravel));
            (function, ravel)
        }
        _ => return None,
    };
    let name = format!("{}_finish", dfn.name);
    is_arithmetic(&body, reduced, Extent::Scalar)
        .then(|| (function, Function { name, arguments: vec![reduced], body, ..dfn.clone() }))
}
