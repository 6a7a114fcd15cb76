//! Gives each export the top-level variables that it reads, so that Rust can call it alone.

use crate::target::Target;
use apl_front::facts::{Calls, Effect, Effects, Lasting};
use apl_front::ir::{Action, FnId, Function, Mentions, Program, Role, Step, Value, VarId};
use apl_front::source::Span;
use apl_language::{Niladic, Primitive, Setting};
use std::collections::BTreeSet;

/// An export with more steps than this to repeat takes them from `State::new`, where that does the same.
const MOST_REPEATED: usize = 2;

fn top_level(program: &Program) -> &[Step] {
    &program.functions[program.with_role(Role::Main)[0].0].body
}

/// This comes before any optimisation, so that none changes what a module offers.
pub(super) fn mark_changers(program: &mut Program, target: Target) {
    let exports = program.with_role(Role::Export);
    if target == Target::Module && !exports.is_empty() {
        for (id, _) in Lasting::of(program).changes_of_state(program, top_level(program), &exports) {
            program.functions[id.0].changes_state = true;
        }
    }
}

/// A module that has any set-up also gets a constructor that runs it once, and methods. An export that changes the state
/// is only a method.
pub(super) fn add_setup(program: &mut Program, target: Target) {
    let exports = program.with_role(Role::Export);
    if exports.is_empty() {
        return;
    }
    let top = TopLevel::of(program);
    let whole = top.setup(program, &exports);
    let is_changed = exports.iter().any(|id| program.functions[id.0].changes_state);
    let has_state = target == Target::Module && (is_changed || !whole.is_empty());
    if has_state {
        let keep = Step::new(Action::Keep(top.captures(&exports).into_iter().collect()), Span::START);
        program.add(Function::new(
            "new".into(),
            Role::Constructor,
            Vec::new(),
            [top.copy(&whole), vec![keep]].concat(),
        ));
    }
    for id in exports {
        if has_state {
            program.add(Function { role: Role::Method, ..program.functions[id.0].clone() });
        }
        if program.functions[id.0].changes_state {
            program.functions[id.0] = Function::new(String::new(), Role::Instance, Vec::new(), Vec::new());
            continue;
        }
        let own = top.setup(program, &[id]);
        let rest_is_harmless = || whole.difference(&own).all(|&at| is_harmless(&top.steps[at].action));
        let function = &mut program.functions[id.0];
        if has_state && own.len() > MOST_REPEATED && rest_is_harmless() {
            function.role = Role::FreshMethod;
        } else {
            function.body.splice(0..0, top.copy(&own));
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

/// Whether a step does nothing but work out values and print them, apart from what its calls do.
fn only_shows(step: &Step) -> bool {
    match &step.action {
        Action::Attempt { body, handler, .. } => {
            body.iter().chain(handler).all(|step| matches!(step.action, Action::Let(..)) || only_shows(step))
        }
        action => matches!(action, Action::Show(_) | Action::Discard(_) | Action::Print(_) | Action::Prompt(_)),
    }
}

struct TopLevel {
    steps: Vec<Step>,
    mentions: Vec<Mentions>,
    effects: Vec<Effects>,
    calls: Calls,
    lasting: Lasting,
}

impl TopLevel {
    fn of(program: &Program) -> Self {
        let (steps, lasting) = (top_level(program), Lasting::of(program));
        let effects = steps.chunks(1).map(|step| lasting.of_steps(step)).collect();
        let mentions = steps.chunks(1).map(Mentions::of).collect();
        Self { steps: steps.into(), mentions, effects, calls: Calls::of(program), lasting }
    }

    fn captures(&self, exports: &[FnId]) -> BTreeSet<VarId> {
        exports.iter().flat_map(|&id| self.calls.captures(id)).copied().collect()
    }

    /// The positions of the steps that can affect what `exports` see.
    fn setup(&self, program: &Program, exports: &[FnId]) -> BTreeSet<usize> {
        let (mut needed, mut chosen) = (self.captures(exports), BTreeSet::new());
        let mut needs_tables = exports.iter().any(|&id| self.calls.uses_tables(id));
        let mut later: Effects =
            exports.iter().flat_map(|id| self.lasting.of_steps(&program.functions[id.0].body)).collect();
        let seeded = self.effects.iter().position(|effects| effects.contains(&Effect::Setting(Setting::Rl)));
        for (at, (step, found)) in self.steps.iter().zip(&self.mentions).enumerate().rev() {
            let uses_tables = self.calls.steps_use_tables(std::slice::from_ref(step));
            let function = step.action.value().and_then(Value::primitive_call).map(|call| call.0);
            // Any variable may refer to a namespace.
            let sees_tables = needs_tables || !needed.is_empty();
            let matters = |effect: &Effect| match effect {
                Effect::Cell(cell) => needed.contains(cell),
                Effect::Setting(_) => true,
                Effect::Name(_) | Effect::Member | Effect::Field | Effect::Computed => sees_tables,
                Effect::Draw => later.contains(effect) && seeded.is_some_and(|seeded| seeded <= at),
                Effect::Tie => later.contains(effect),
                Effect::Instance | Effect::Read(_) | Effect::Output => false,
            };
            // Only a step that wants the variable needs what a name held.
            let only_reads = matches!(step.action, Action::Let(_, Value::Open(..) | Value::Boxed(_)));
            let is_needed = matches!(function, Some(Primitive::Switch | Primitive::ChangeSpace))
                || self.effects[at].iter().any(matters)
                || found.defines.iter().any(|var| needed.contains(var))
                || (uses_tables && sees_tables && !only_reads && !only_shows(step));
            if is_needed {
                needed.extend(self.calls.reads(found));
                later.extend(
                    self.effects[at].iter().filter(|effect| matches!(effect, Effect::Draw | Effect::Tie)).cloned(),
                );
                needs_tables |=
                    uses_tables && function != Some(Primitive::Switch) && function != Some(Primitive::OpenScript);
                chosen.insert(at);
            }
        }
        chosen
    }

    /// The steps at `positions`, made to print nothing.
    fn copy(&self, positions: &BTreeSet<usize>) -> Vec<Step> {
        let mut steps = Vec::from_iter(positions.iter().map(|&at| match self.steps[at].clone() {
            Step { action: Action::Show(value), span, .. } => Step::new(Action::Discard(value), span),
            step => step,
        }));
        if self.lasting.of_steps(&steps).contains(&Effect::Output) {
            let perform = |niladic| Step::new(Action::Perform(Value::Niladic(niladic)), steps[0].span);
            let (mute, unmute) = (perform(Niladic::Mute), perform(Niladic::Unmute));
            steps.insert(0, mute);
            steps.push(unmute);
        }
        steps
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
        assert!(module_after(PASS, "a←⌽⍳?9 ⋄ f←{a,⍵}").contains("freshmethod"));
    }

    #[test]
    fn an_export_that_changes_the_state_is_only_a_method() {
        let is_free = |text: &str| {
            let found = module_after(PASS, text);
            found.contains("export f@") || found.contains("freshmethod f@")
        };
        let class = ":Class C\n:Field Public n←0\n∇Add w\n:Access Public\nn+←w\n∇\n:EndClass\n";
        assert!(is_free(&format!("{class}∇r←f w;c\nc←⎕NEW C ⋄ c.Add w ⋄ r←c.n\n∇")));
        assert!(!is_free(&format!("{class}c←⎕NEW C\n∇f w\nc.Add w\n∇")));
        for text in [
            "n←0 ⋄ f←{n+←⍵}",
            "n←0 ⋄ g←{n+←⍵} ⋄ f←{g¨⍵}",
            "n←0 ⋄ g←{n+←⍵} ⋄ f←{g ⍵} ⋄ e←{⍎⍵}",
            "n←0 ⋄ f←{⍎⍵}",
            "c←(n:0) ⋄ f←{c.n←⍵}",
            "c←(n:0) ⋄ g←{⍵.n+←1} ⋄ f←{⍵⊣g c}",
            "⎕RL←5 ⋄ f←?",
            "∇f w\nkept←w\n∇",
            "∇f w\n⎕PP←w\n∇",
            "t←'a'⎕NTIE 0 ⋄ f←{⎕NREAD t 80 ⍵}",
        ] {
            assert!(!is_free(text), "{text}");
        }
        for text in [
            "n←0 ⋄ g←{n+←⍵} ⋄ f←{n+⍵}",
            "n←0 ⋄ g←{n+←⍵} ⋄ f←{n+⍵} ⋄ e←{⍎⍵}",
            "n←0 ⋄ f←{n←⍵ ⋄ {n+←⍵}¨⍳n}",
            "n←0\n∇r←f w;n;⎕IO\n⎕IO←0 ⋄ n←w ⋄ g ⋄ r←n\n∇\n∇g\nn+←1\n∇",
            "c←(n:0) ⋄ f←{p←⎕NS⍬ ⋄ p.n←⍵+c.n ⋄ p}",
            "f←{⍎⍵}",
            "f←?",
            "⎕RL←5 ⋄ f←{⎕RL←⍵ ⋄ ?9}",
        ] {
            assert!(is_free(text), "{text}");
        }
    }
}
