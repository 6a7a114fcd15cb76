//! Copies a dop for the operands that it is given where it runs many times, so that later passes see an ordinary dfn.

use apl_front::facts::Calls;
use apl_front::ir::{
    Action, Atom, FnId, Fun, Function, Mention, Mentions, Operand, Program, Step, Storage, Value, VarId, walk, walk_mut,
};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most steps that copies may add to a program.
const MOST_STEPS: usize = 1500;

pub(crate) fn specialise(program: &mut Program) {
    if program.functions.iter().all(|function| function.operands.is_empty()) {
        return;
    }
    let (mut specialiser, mut at) = (Specialiser { copies: Vec::new(), steps_left: MOST_STEPS }, 0);
    while let Some(function) = program.functions.get(at) {
        // A dop's own operands are not known.
        if function.operands.is_empty() {
            let (mut body, is_repeated) = (function.body.clone(), !function.role.is_entry());
            specialiser.block(&mut body, is_repeated, program);
            program.functions[at].body = body;
        }
        at += 1;
    }
}

struct Specialiser {
    copies: Vec<(FnId, Vec<Operand>, Option<FnId>)>,
    steps_left: usize,
}

impl Specialiser {
    fn block(&mut self, steps: &mut [Step], is_repeated: bool, program: &mut Program) {
        for step in steps {
            let is_loop = matches!(step.action, Action::Loop(..) | Action::For { .. });
            step.action.blocks_mut().into_iter().for_each(|block| self.block(block, is_repeated || is_loop, program));
            step.action.inputs_mut().1.into_iter().for_each(|function| self.function(function, is_repeated, program));
        }
    }

    fn function(&mut self, function: &mut Fun, is_repeated: bool, program: &mut Program) {
        let (Fun::Derived(_, operands) | Fun::Defined { operands, .. }) = function else { return };
        for operand in operands {
            if let Operand::Function(inner) = operand {
                self.function(inner, true, program);
            }
        }
        if let Fun::Defined { monadic, dyadic, operands } = function
            && !operands.is_empty()
        {
            let recurses = |id: FnId| Mentions::of(&program.functions[id.0].body).calls.contains(&id);
            if !is_repeated && !monadic.iter().chain(&*dyadic).any(|&id| recurses(id)) {
                return;
            }
            let mut copy = |id: Option<FnId>| id.map_or(Some(None), |id| self.copy(id, operands, program).map(Some));
            if let Some((monadic, dyadic)) = copy(*monadic).zip(copy(*dyadic)) {
                *function = Fun::Defined { monadic, dyadic, operands: Vec::new() };
            }
        }
    }

    fn copy(&mut self, id: FnId, operands: &[Operand], program: &mut Program) -> Option<FnId> {
        if let Some(known) = self.copies.iter().find(|known| known.0 == id && known.1 == operands) {
            return known.2;
        }
        let copy =
            (self.steps_left > 0).then(|| copy_with_inner(id, operands, program, &mut self.steps_left)).flatten();
        self.copies.push((id, operands.into(), copy));
        copy
    }
}

/// The dop, and the functions within it that read its variables.
fn family(id: FnId, program: &Program, calls: &Calls) -> BTreeSet<FnId> {
    let (mut family, mut defined, mut pending) = (BTreeSet::from([id]), BTreeSet::new(), vec![id]);
    while let Some(id) = pending.pop() {
        let function = &program.functions[id.0];
        defined
            .extend(Mentions::of(&function.body).defines.iter().chain(&function.operands).chain(&function.arguments));
        let inner = calls.callees(id).iter().filter(|&&callee| !calls.captures(callee).is_disjoint(&defined));
        pending.extend(inner.filter(|&&callee| family.insert(callee)));
    }
    family
}

fn copy_with_inner(id: FnId, operands: &[Operand], program: &mut Program, steps_left: &mut usize) -> Option<FnId> {
    let calls = Calls::of(program);
    let given: HashMap<_, _> = program.functions[id.0].operands.iter().copied().zip(operands).collect();
    let suits = |(&parameter, operand): (&VarId, &&Operand)| match operand {
        // A call of a parameter is never shy.
        Operand::Function(function) => {
            program.storage(parameter) == Storage::Function
                && !calls.value_may_be_shy(&Value::Call(function.clone(), Vec::new()))
        }
        Operand::Array(atom) => atom.var().is_none_or(|var| program.storage(var) == Storage::Array),
    };
    given.iter().all(suits).then_some(())?;
    let family = family(id, program, &calls);
    let ids: BTreeMap<_, _> = family.iter().copied().zip((program.functions.len()..).map(FnId)).collect();
    let mut copies: Vec<Function> = family.iter().map(|id| program.functions[id.0].clone()).collect();
    let (mut renamed, mut count) = (HashMap::new(), 0);
    for (copy, &original) in copies.iter_mut().zip(&family) {
        copy.operands.retain(|_| original != id);
        for var in copy.operands.iter_mut().chain(&mut copy.arguments) {
            program.rename(Mention::Defines(var), &mut renamed);
        }
        let defined = Mentions::of(&copy.body).defines;
        defined.into_iter().for_each(|mut var| program.rename(Mention::Defines(&mut var), &mut renamed));
        walk(&copy.body, &mut |_| count += 1);
    }
    *steps_left = steps_left.checked_sub(count)?;
    let mut fits = Some(());
    for copy in &mut copies {
        walk_mut(&mut copy.body, &mut |action| {
            action.rename_all(&renamed);
            let arity = match action.value() {
                Some(Value::Call(_, arguments)) => arguments.len(),
                _ => 2,
            };
            let (atoms, function) = action.inputs_mut();
            atoms.into_iter().for_each(|atom| substitute_array(atom, &given));
            if let Some(function) = function {
                let is_parameter = matches!(function, Fun::Parameter(var) if given.contains_key(var));
                substitute(function, &given, &|callee| {
                    ids.get(&callee).copied().filter(|_| callee != id).unwrap_or(callee)
                });
                fits = fits.and(if is_parameter { for_arity(function, arity) } else { Some(()) });
            }
        });
    }
    fits?;
    copies.into_iter().for_each(|copy| _ = program.add(copy));
    Some(ids[&id])
}

fn substitute_array(atom: &mut Atom, given: &HashMap<VarId, &Operand>) {
    if let Some(Operand::Array(operand)) = atom.var().and_then(|var| given.get(&var)) {
        *atom = operand.clone();
    }
}

fn substitute(function: &mut Fun, given: &HashMap<VarId, &Operand>, copy_of: &dyn Fn(FnId) -> FnId) {
    let operands = match function {
        Fun::Primitive(_) => return,
        Fun::Parameter(var) => {
            return given
                .get(var)
                .and_then(|operand| operand.function())
                .into_iter()
                .for_each(|given| *function = given.clone());
        }
        Fun::Derived(_, operands) => operands,
        Fun::Defined { monadic, dyadic, operands } => {
            monadic.iter_mut().chain(dyadic).for_each(|id| *id = copy_of(*id));
            operands
        }
    };
    for operand in operands {
        match operand {
            Operand::Array(atom) => substitute_array(atom, given),
            Operand::Function(inner) => substitute(inner, given, copy_of),
        }
    }
}

/// Keeps only the meaning that a call with so many arguments needs, if there is one.
fn for_arity(function: &mut Fun, arity: usize) -> Option<()> {
    match function {
        Fun::Primitive(primitive) => primitive.meaning(arity).map(drop),
        Fun::Defined { monadic, dyadic, .. } => {
            let (needed, other) = if arity == 1 { (monadic, dyadic) } else { (dyadic, monadic) };
            *other = None;
            needed.map(drop)
        }
        Fun::Derived(..) | Fun::Parameter(_) => Some(()),
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "specialise";

    #[test]
    fn a_recursive_dop_is_copied_once_for_its_operands() {
        assert_ir(
            &after(PASS, "times←{⍺=0:⍵ ⋄ (⍺-1)∇⍵⍵+⍺⍺ ⍵} ⋄ n(-times 2)x"),
            "
            main run@0()
              %2 = times@1(n%0, x%1)
              return %2

            fn times@1(⍺%3, ⍵%4)
              %5 = =(⍺%3, 0)
              if %5
                return ⍵%4
              %6 = -(⍵%4)
              %7 = +(2, %6)
              %8 = -(⍺%3, 1)
              return times@1(%8, %7)",
        );
    }

    #[test]
    fn not_one_that_runs_once_or_wraps_its_operand() {
        assert!(after(PASS, "-{⍺⍺ ⍺⍺ ⍵}x").contains("<->"));
        assert!(after(PASS, "-{⍵=0:⍺⍺ 1 ⋄ (⍺⍺∘⍺⍺)∇∇⍵-1}x").contains("<->"));
    }
}
