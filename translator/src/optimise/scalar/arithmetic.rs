//! The steps that a scalar version can take, if the forms of their variables agree.

use apl_front::ir::{Action, Atom, Change, Fun, Function, Operand, Place, Program, Role, Step, Value};
use apl_front::language::{Operator, Primitive};

const LONGEST_STRAND: usize = 8;

pub(super) fn is_arithmetic(function: &Function, program: &Program) -> bool {
    function.role == Role::Instance
        && function.operands.is_empty()
        && is_arithmetic_block(&function.body, program, false)
}

fn is_numeric(atom: &Atom) -> bool {
    match atom {
        Atom::Number(number) => number.is_real(),
        Atom::Numbers(numbers) => {
            (2..=LONGEST_STRAND).contains(&numbers.len()) && numbers.iter().all(|number| number.is_real())
        }
        Atom::Var(_) => true,
        Atom::Char(_) | Atom::Text(_) => false,
    }
}

/// Whether a scalar version can compute `value`, if its callees have scalar versions and the forms agree.
pub(super) fn is_number(value: &Value) -> bool {
    match value {
        _ if let Some(found) = value.lookup() => found.indices.into_iter().all(is_numeric),
        Value::Atom(atom) => is_numeric(atom),
        Value::Strand(items) => (2..=LONGEST_STRAND).contains(&items.len()) && items.iter().all(is_numeric),
        // A function that captures a cell has no scalar version, so these are its own.
        Value::Load(_) | Value::Result(_) => true,
        Value::Call(function, arguments) => {
            let is_covered = match function {
                Fun::Primitive(_) => value.method_call().is_some(),
                Fun::Derived(Operator::Repeat | Operator::Until, operands) => {
                    operands[0].instance().is_some()
                        && match &operands[1] {
                            Operand::Array(count) => is_numeric(count),
                            Operand::Function(Fun::Primitive(test)) => {
                                matches!(test, Primitive::Match | Primitive::Equal)
                            }
                            test => test.instance().is_some(),
                        }
                }
                _ => function.instance().is_some(),
            };
            is_covered && arguments.iter().all(is_numeric)
        }
        _ => false,
    }
}

/// Whether `step` is the `⍳n` of a `:For` over `items`, which then counts without making the array.
pub(super) fn counts(step: &Step, items: &Atom, program: &Program) -> bool {
    let Action::Let(var, Value::Call(function, arguments)) = &step.action else { return false };
    function.is(Primitive::Iota)
        && matches!(&arguments[..], [count] if is_numeric(count))
        && program.variables[var.0].name.is_none()
        && *items == Atom::Var(*var)
}

/// Only the version of a loop can assign to an array's items, and only that of a function can end the call.
pub(super) fn is_arithmetic_block(steps: &[Step], program: &Program, is_loop: bool) -> bool {
    let is_count = |at: usize| match steps.get(at + 1).map(|next| &next.action) {
        Some(Action::For { items, .. }) => counts(&steps[at], items, program),
        _ => false,
    };
    let block = |steps| is_arithmetic_block(steps, program, is_loop);
    steps.iter().enumerate().all(|(at, step)| match &step.action {
        Action::Let(_, value) => is_number(value) || is_count(at),
        Action::Return { value, shy: false } => !is_loop && is_number(value),
        Action::For { items, body, .. } => items.var().is_some() && block(body),
        Action::Declare(_) | Action::Leave(_) => true,
        Action::Store(_, atom) => is_numeric(atom),
        Action::Update { place: Place::Cell(_), change: Change::Indexed(indices), value } => {
            is_loop && is_numeric(value) && indices.iter().all(|index| index.as_ref().is_some_and(is_numeric))
        }
        Action::Unpack(names, atom) => (2..=LONGEST_STRAND).contains(&names.len()) && is_numeric(atom),
        Action::Block(_, body) | Action::Loop(_, body) => block(body),
        Action::Guard(condition, then, otherwise) => is_numeric(condition) && block(then) && block(otherwise),
        Action::Repeat(arguments) => !is_loop && arguments.iter().all(is_numeric),
        _ => false,
    })
}
