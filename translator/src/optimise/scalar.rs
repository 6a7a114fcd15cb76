//! Finds the looping and recursive functions that can also run on plain machine numbers.
//!
//! Such a function is pure, so its scalar version may give up at any point and leave the call to the general one.

use crate::analyse::{Facts, called_from};
use crate::ir::{Action, Atom, FnId, Fun, Function, Program, Role, ScalarVersion, Step, Storage, Value, VarId, walk};
use crate::lex::Number;
use crate::primitives::scalar_method;
use std::collections::{BTreeMap, HashMap};

const LONGEST_STRAND: usize = 8;

pub(super) fn add_scalar_versions(program: &mut Program, facts: &[Facts]) {
    let mut versions = BTreeMap::new();
    for (index, function) in program.functions.iter_mut().enumerate() {
        let captures = &facts[index].captures;
        let reads_arrays =
            captures.iter().all(|var| matches!(program.variables[var.0].storage, Storage::Array | Storage::Host));
        if function.role == Role::Instance && function.operands.is_empty() && reads_arrays {
            versions.insert(FnId(index), ScalarVersion { strands: strands(function), body: function.body.clone() });
        }
    }
    loop {
        let unfit = |(id, version): (&FnId, &ScalarVersion)| {
            let check = Check { program, versions: &versions, id: *id, strands: &version.strands, facts };
            (!check.block(&version.body)).then_some(*id)
        };
        let unfit: Vec<_> = versions.iter().filter_map(unfit).collect();
        if unfit.is_empty() {
            break;
        }
        versions.retain(|id, _| !unfit.contains(id));
    }
    let mut repeating = Vec::new();
    for (&id, version) in &mut versions {
        let mut repeats = called_from([id], facts).contains(&id);
        walk(&mut version.body, &mut |action| {
            repeats |= matches!(action, Action::Repeat(_) | Action::Loop(..) | Action::For { .. })
        });
        repeating.extend(repeats.then_some(id));
    }
    // A caller of one saves the entry test on each call.
    repeating.extend(
        versions
            .keys()
            .filter(|&&id| called_from([id], facts).iter().any(|callee| repeating.contains(callee)))
            .collect::<Vec<_>>(),
    );
    let wanted = called_from(repeating.iter().copied(), facts);
    for (id, version) in versions.into_iter().filter(|(id, _)| wanted.contains(id) || repeating.contains(id)) {
        program.functions[id.0].scalar = Some(version);
    }
}

/// The variables that hold a short strand, with its length.
fn strands(function: &mut Function) -> HashMap<VarId, usize> {
    let mut lengths = HashMap::new();
    walk(&mut function.body, &mut |action| match action {
        Action::Unpack(names, Atom::Var(var)) if function.arguments.contains(var) => {
            _ = lengths.insert(*var, names.len())
        }
        Action::Let(var, Value::Strand(items)) => _ = lengths.insert(*var, items.len()),
        _ => {}
    });
    lengths
}

struct Check<'a> {
    program: &'a Program,
    facts: &'a [Facts],
    versions: &'a BTreeMap<FnId, ScalarVersion>,
    id: FnId,
    strands: &'a HashMap<VarId, usize>,
}

impl Check<'_> {
    /// Whether `atom` is a strand of this length or, for `None`, a number.
    fn is(&self, atom: &Atom, length: Option<usize>) -> bool {
        let is_small = |number: &Number| match number {
            Number::Int(value) => i32::try_from(*value).is_ok(),
            Number::Float(_) => true,
            Number::Complex(..) => false,
        };
        length.is_none_or(|length| length <= LONGEST_STRAND)
            && match atom {
                Atom::Number(number) => length.is_none() && is_small(number),
                Atom::Numbers(numbers) => length == Some(numbers.len()) && numbers.iter().all(is_small),
                Atom::Var(var) => self.strands.get(var).copied() == length,
                _ => false,
            }
    }

    fn call(&self, id: FnId, arguments: &[Atom]) -> bool {
        let Some(callee) = self.versions.get(&id) else { return false };
        let mut passed = self.program.functions[id.0].arguments.iter().rev().zip(arguments.iter().rev());
        passed.all(|(parameter, argument)| self.is(argument, callee.strands.get(parameter).copied()))
            && self.facts[id.0].captures.iter().all(|var| !self.strands.contains_key(var))
    }

    fn is_number(&self, value: &Value) -> bool {
        match value {
            Value::Atom(atom) => self.is(atom, None),
            // A function that captures a cell has no scalar version, so these are its own.
            Value::Load(_) | Value::Result(_) => true,
            Value::Call(Fun::Primitive(function), arguments) => {
                scalar_method(function, arguments.len()).is_some() && arguments.iter().all(|atom| self.is(atom, None))
            }
            Value::Call(Fun::Defined { monadic, dyadic, .. }, arguments) => {
                monadic.or(*dyadic).is_some_and(|id| self.call(id, arguments))
            }
            _ => false,
        }
    }

    fn block(&self, steps: &[Step]) -> bool {
        steps.iter().enumerate().all(|(at, step)| match &step.action {
// `:For i :In ⍳n` counts without making the array.
Action::Let(var, Value::Call(Fun::Primitive(function), arguments)) if function.name == "Iota" => {
  matches!(&arguments[..], [count] if self.is(count, None)) && self.program.variables[var.0].name.is_none() && matches!(steps.get(at + 1), Some(Step { action: Action::For { items, .. }, .. }) if *items == Atom::Var(*var)) }
Action::For { items, body, .. } => at > 0 && matches!(&steps[at - 1].action, Action::Let(var, Value::Call(Fun::Primitive(function), _)) if function.name == "Iota" && *items == Atom::Var(*var)) && self.block(body),
Action::Declare(_) | Action::Leave(_) => true,
Action::Store(_, atom) => self.is(atom, None),
Action::Block(_, body) | Action::Loop(_, body) => self.block(body),
            Action::Let(_, Value::Strand(items)) => items.iter().all(|atom| self.is(atom, None)),
            Action::Let(_, value) | Action::Return { value, shy: false } => self.is_number(value),
            Action::Unpack(names, atom) => self.is(atom, Some(names.len())),
            Action::Guard(condition, then, otherwise) => {
                self.is(condition, None) && self.block(then) && self.block(otherwise)
            }
            Action::Repeat(arguments) => self.call(self.id, arguments),
            _ => false,
        })
    }
}
