//! The calls that can be part of a kernel: its scalar functions, what consumes it, and what produces its inputs.

use apl_front::ir::{Action, Atom, Consumer, Operand, Producer, Step, Value, VarId};
use apl_language::{Method, Number, Operator, Primitive};

/// Larger integers lose digits as floats.
const LARGEST_CONSTANT: u64 = 1 << 31;

pub(super) fn kernel_call(value: &Value) -> Option<(Method, &[Atom])> {
    let is_fusable = |atom: &Atom| match atom {
        Atom::Number(Number::Int(value)) => value.unsigned_abs() < LARGEST_CONSTANT,
        Atom::Number(Number::Float(_)) | Atom::Var(_) => true,
        _ => false,
    };
    value.method_call().filter(|(method, arguments)| *method != Method::Pow && arguments.iter().all(is_fusable))
}

pub(super) fn consumer_call(value: &Value) -> Option<(Consumer, VarId)> {
    let (consumer, items) = match (value.primitive_call(), value.derived_call()) {
        (Some((Primitive::Tally, [items])), _) => (Consumer::Tally, items),
        (Some((Primitive::Where, [items])), _) => (Consumer::Where, items),
        (Some((function @ (Primitive::Replicate | Primitive::ReplicateFirst), [mask, Atom::Var(source)])), _) => {
            (Consumer::Compress(function, *source), mask)
        }
        (_, Some((operator @ (Operator::Reduce | Operator::ReduceFirst), [function], [items]))) => {
            let function = function.primitive().filter(|function| function.totals_in_any_order())?;
            (Consumer::Reduce { function, along_first: operator == Operator::ReduceFirst }, items)
        }
        _ => return None,
    };
    Some((consumer, items.var()?))
}

/// The stream that stands for a call.
pub(super) fn producer(value: &Value) -> Option<Value> {
    let (producer, arguments) = match (value.primitive_call(), value.derived_call()) {
        (Some((Primitive::Iota, count @ [_])), _) => (Producer::Indices, count),
        (Some((function, arguments @ [Atom::Number(_) | Atom::Var(_), Atom::Var(_)])), _) => match function {
            Primitive::Rotate => (Producer::Rotate, arguments),
            Primitive::RotateFirst => (Producer::RotateFirst, arguments),
            Primitive::Drop => (Producer::Drop, arguments),
            _ => return None,
        },
        (_, Some((Operator::Scan, [function], source @ [Atom::Var(_)]))) => match function.primitive()? {
            function @ (Primitive::Plus | Primitive::Min | Primitive::Max) => (Producer::Scan(function), source),
            _ => return None,
        },
        _ => return None,
    };
    Some(Value::Stream(producer, arguments.into()))
}

/// The stream for `vector[indices]`. Single items are quicker without, so it is only for steps that run once.
pub(super) fn gather(value: &Value) -> Option<Value> {
    let Value::Index(vector @ Atom::Var(_), indices) = value else { return None };
    let [Some(indices @ Atom::Var(_))] = &indices[..] else { return None };
    Some(Value::Stream(Producer::Gather, vec![vector.clone(), indices.clone()]))
}

/// For `a∘.f w`, `2 f/w` or `a f[axis]w`, the scalar function, the streams of its two arguments, and their sources.
pub(super) fn pairing(value: &Value) -> Option<(Primitive, [Producer; 2], Vec<Atom>)> {
    let (function, sides, sources) = match value.derived_call()? {
        (Operator::Outer, [function], sources) => (function, [Producer::Rows, Producer::Columns], sources.into()),
        (Operator::Reduce, [function], [Atom::Number(Number::Int(2)), source]) => {
            (function, [Producer::Earlier, Producer::Later], vec![source.clone()])
        }
        (Operator::Axis, [function, Operand::Array(axis)], [a, w]) => {
            let own = function.primitive()?;
            (function, [Producer::LeftAlong(own), Producer::RightAlong(own)], vec![axis.clone(), a.clone(), w.clone()])
        }
        _ => return None,
    };
    // A table of Booleans is quicker to make a row at a time, and takes little room.
    let is_logic = |method| sides[0] == Producer::Rows && matches!(method, Method::And | Method::Or);
    let suits =
        |function: &Primitive| function.method(2).is_some_and(|method| method != Method::Pow && !is_logic(method));
    let function = function.primitive().filter(suits)?;
    Some((function, sides, sources))
}

/// Whether arithmetic may be put off until after `step`, because nothing can observe the order.
pub(super) fn is_pure(step: &Step) -> bool {
    match &step.action {
        Action::Let(_, Value::Call(function, _)) => function.is_pure(),
        Action::Let(_, Value::Atom(_) | Value::Load(_) | Value::Strand(_) | Value::Index(..)) => true,
        Action::Let(_, Value::Stream(..) | Value::JoinAlong { .. } | Value::Kernel(_)) => true,
        _ => false,
    }
}
