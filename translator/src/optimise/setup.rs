//! Gives each export the top-level variables that it reads, so that Rust can call it alone.

use crate::target::Target;
use apl_front::facts::Calls;
use apl_front::ir::{Action, Function, Mentions, Program, Role, Step, Storage, Value, VarId};
use apl_front::source::Span;
use apl_language::Primitive;
use std::collections::BTreeSet;

/// An export with more steps than this to repeat takes them from `State::new`, where that does the same.
const MOST_REPEATED: usize = 2;

/// A module that has any set-up also gets a constructor that runs it once, and methods.
pub(super) fn add_setup(program: &mut Program, target: Target) {
    let (calls, exports) = (Calls::of(program), program.with_role(Role::Export));
    let top = program.functions[program.with_role(Role::Main)[0].0].body.clone();
    let top = TopLevel { mentions: top.chunks(1).map(Mentions::of).collect(), steps: top, calls: &calls };
    let fields: BTreeSet<_> = exports.iter().flat_map(|&id| calls.captures(id)).copied().collect();
    let whole = top.setup(program, fields.clone(), exports.iter().any(|&id| calls.uses_tables(id)));
    let has_state = target == Target::Module && !exports.is_empty() && !whole.is_empty();
    if has_state {
        let keep = Step::new(Action::Keep(fields.into_iter().collect()), Span::START);
        program.add(Function::new(
            "new".into(),
            Role::Constructor,
            Vec::new(),
            top.copy(&whole).chain([keep]).collect(),
        ));
        exports
            .iter()
            .for_each(|id| _ = program.add(Function { role: Role::Method, ..program.functions[id.0].clone() }));
    }
    for id in exports {
        let own = top.setup(program, calls.captures(id).clone(), calls.uses_tables(id));
        let rest_is_harmless = || whole.difference(&own).all(|&at| is_harmless(&top.steps[at].action));
        if has_state && own.len() > MOST_REPEATED && rest_is_harmless() {
            program.functions[id.0].role = Role::FreshMethod;
        } else {
            program.functions[id.0].body.splice(0..0, top.copy(&own));
        }
    }
}

/// Whether a step is quick, has no effect outside the state, and cannot fail.
fn is_harmless(action: &Action) -> bool {
    match action {
        Action::Let(_, value) => matches!(value, Value::Atom(_) | Value::Strand(_)),
        _ => matches!(action, Action::Declare(_) | Action::Store(..)),
    }
}

fn only_shows(step: &Step) -> bool {
    matches!(step.action, Action::Let(..) | Action::Show(_) | Action::Discard(_) | Action::Print(_))
}

struct TopLevel<'a> {
    steps: Vec<Step>,
    mentions: Vec<Mentions>,
    calls: &'a Calls,
}

impl TopLevel<'_> {
    /// The positions of the steps that give the `needed` variables, the system variables and, if it
    /// `needs_tables`, the open names their values.
    fn setup(&self, program: &Program, mut needed: BTreeSet<VarId>, mut needs_tables: bool) -> BTreeSet<usize> {
        let mut chosen = BTreeSet::new();
        for (at, (step, found)) in self.steps.iter().zip(&self.mentions).enumerate().rev() {
            let uses_tables = self.calls.steps_use_tables(std::slice::from_ref(step));
            let function = step.action.value().and_then(Value::primitive_call).map(|call| call.0);
            let is_needed = match step.action {
                Action::Set(..) => true,
                _ if function == Some(Primitive::Switch) => true,
                Action::Show(_) | Action::Discard(_) => {
                    needs_tables
                        && function.is_some_and(|function| {
                            function.properties().takes_names && function.properties().may_be_shy
                        })
                }
                Action::Print(_) => false,
                Action::Attempt { ref body, .. } if body.iter().all(only_shows) => false,
                // Any variable may refer to the namespace that it changes.
                _ if uses_tables && (needs_tables || !needed.is_empty()) => true,
                Action::Store(cell, _) => needed.contains(&cell),
                _ => {
                    let changes_cell = |var| program.storage(var) == Storage::Cell && needed.contains(&var);
                    found.defines.iter().any(|var| needed.contains(var))
                        || (!matches!(step.action, Action::Let(_, Value::Load(_)))
                            && self.calls.reads(found).any(changes_cell))
                }
            };
            if is_needed {
                needed.extend(self.calls.reads(found));
                needs_tables |=
                    uses_tables && function != Some(Primitive::Switch) && function != Some(Primitive::OpenScript);
                chosen.insert(at);
            }
        }
        chosen
    }

    fn copy(&self, positions: &BTreeSet<usize>) -> impl Iterator<Item = Step> {
        positions.iter().map(|&at| match self.steps[at].clone() {
            Step { action: Action::Show(value), span, .. } => Step::new(Action::Discard(value), span),
            step => step,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{assert_ir, module_after};

    const PASS: &str = "setup";

    #[test]
    fn an_export_repeats_only_what_it_reads() {
        assert_ir(
            &module_after(PASS, "a←1 ⋄ b←?9 ⋄ f←{a⍳⍵}"),
            "
            export f@0(host ⍵%0)
              a%1 = 1
              return f@4(⍵%0)

            main run@1()
              a%1 = 1
              b%2 = ?(9)

            constructor new@2()
              a%1 = 1
              keep a%1

            method f@3(host ⍵%0)
              return f@4(⍵%0)

            fn f@4(⍵%3)
              return ⍳(a%1, ⍵%3)",
        );
    }

    #[test]
    fn a_longer_setup_is_left_to_the_state() {
        assert!(module_after(PASS, "a←⍳?9 ⋄ f←{a,←⍵}").contains("freshmethod"));
    }
}
