//! Gives each top-level constant that exports read a function of its own, which works it out once.

use crate::target::Target;
use apl_front::facts::Calls;
use apl_front::ir::{Action, Atom, Function, Mentions, Program, Role, Step, Storage, Value, VarId, walk};
use apl_language::Primitive;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub(super) fn make_once(program: &mut Program, target: Target) {
    let (calls, main) = (Calls::of(program), program.with_role(Role::Main)[0]);
    if target != Target::Module || program.evaluates || !has_plain_settings(program) {
        return;
    }
    let top = program.functions[main.0].body.clone();
    let captured: BTreeSet<_> =
        program.with_role(Role::Export).iter().flat_map(|&id| calls.captures(id)).copied().collect();
    let candidates = candidates(program, &calls, &top, &captured);
    let mut wanted = captured;
    for (var, candidate) in candidates.iter().rev() {
        if wanted.contains(var) {
            wanted.extend(&candidate.reads);
        }
    }
    // The step that now defines each constant.
    let (mut definitions, mut body, mut done) = (BTreeMap::new(), Vec::new(), 0);
    for (var, Candidate { steps, reads }) in candidates.into_iter().filter(|candidate| wanted.contains(&candidate.0)) {
        let mut last = top[steps.end - 1].clone();
        let Action::Let(_, value) = &mut last.action else { continue };
        if !matches!(value, Value::Atom(Atom::Number(_) | Atom::Char(_))) {
            let settings = top[..steps.start].iter().filter(|step| matches!(step.action, Action::Set(..)));
            let earlier =
                settings.chain(reads.iter().map(|read| &definitions[read])).chain(&top[steps.start..steps.end - 1]);
            let result = Step::new(Action::Return { value: value.clone(), shy: false }, last.span);
            let name = program.variables[var.0].name.clone().unwrap_or("operand".into());
            let function = Function::new(name, Role::Constant, Vec::new(), earlier.cloned().chain([result]).collect());
            *value = Value::Call(
                program.add(Function { lines: Some((last.span.line, last.span.line)), ..function }),
                Vec::new(),
            );
        }
        body.extend(top[done..steps.start].iter().chain([&last]).cloned());
        done = steps.end;
        definitions.insert(var, last);
    }
    body.extend_from_slice(&top[done..]);
    program.functions[main.0].body = body;
}

/// Whether only top-level statements change system variables for good, and to literals, which a constant can repeat.
fn has_plain_settings(program: &Program) -> bool {
    program.functions.iter().filter(|function| !function.localises_settings).all(|function| {
        let is_plain =
            |step: &&Step| function.role == Role::Main && matches!(step.action, Action::Set(_, Atom::Number(_)));
        let (mut localised, mut is_plain_so_far) = (Vec::new(), true);
        for step in function.body.iter().filter(|step| !is_plain(step)) {
            walk(std::slice::from_ref(step), &mut |action| match action {
                Action::LocaliseSetting(setting) => localised.push(*setting),
                Action::Set(setting, _) => is_plain_so_far &= localised.contains(setting),
                _ if changes_space(action) => is_plain_so_far = false,
                _ => {}
            });
        }
        is_plain_so_far
    })
}

/// Each namespace has system variables of its own.
fn changes_space(action: &Action) -> bool {
    let call = action.value().and_then(Value::primitive_call);
    matches!(call, Some((Primitive::Switch | Primitive::ChangeSpace, _)))
}

/// A variable whose value is the same in every run.
struct Candidate {
    /// Its own step, after those that serve only it.
    steps: Range<usize>,
    /// The other candidates that those read.
    reads: BTreeSet<VarId>,
}

/// In the order of their steps.
fn candidates(program: &Program, calls: &Calls, top: &[Step], captured: &BTreeSet<VarId>) -> Vec<(VarId, Candidate)> {
    let (uses, mut found, mut known, mut start) = (calls.uses(&Mentions::of(top)), Vec::new(), BTreeSet::new(), 0);
    for (at, step) in top.iter().enumerate() {
        match &step.action {
            Action::Let(var, value) if calls.is_pure(value) && program.storage(*var) == Storage::Array => {
                if program.variables[var.0].name.is_none() && !captured.contains(var) {
                    continue;
                }
                let mentions = Mentions::of(&top[start..=at]);
                let own = calls.uses(&mentions);
                let reads: BTreeSet<_> = own.keys().filter(|read| !mentions.defines.contains(read)).copied().collect();
                let serves_only_this = |part: &VarId| part == var || own.get(part) == uses.get(part);
                if reads.is_subset(&known) && mentions.defines.iter().all(serves_only_this) {
                    known.insert(*var);
                    found.push((*var, Candidate { steps: start..at + 1, reads }));
                }
            }
            _ => {}
        }
        start = at + 1;
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{assert_ir, module_after};

    const PASS: &str = "constants";

    #[test]
    fn each_constant_has_one_function() {
        assert_ir(
            &module_after(PASS, "⎕IO←0 ⋄ a←⍳9 ⋄ b←1+⌽a ⋄ f←{b⍳⍵}"),
            "
            export f@0(host ⍵%0)
              return f@2(⍵%0)

            main run@1()
              ⎕IO ← 0
              a%1 = a@3()
              b%2 = b@4()

            fn f@2(⍵%3)
              return ⍳(b%2, ⍵%3)

            constant a@3()
              ⎕IO ← 0
              return ⍳(9)

            constant b@4()
              ⎕IO ← 0
              a%1 = a@3()
              %4 = ⌽(a%1)
              return +(1, %4)",
        );
    }

    #[test]
    fn not_one_that_differs_between_runs() {
        assert!(!module_after(PASS, "a←?9 ⋄ f←{a⍳⍵}").contains("constant"));
        assert!(!module_after(PASS, "a←(x:1) ⋄ f←{a ⍵}").contains("constant"));
        assert!(!module_after(PASS, "⎕IO←?1 ⋄ a←⍳9 ⋄ f←{a⍳⍵}").contains("constant"));
    }
}
