//! Replaces calls of small arithmetic functions with their bodies, so that fusion sees through them.
//!
//! In a module, which people read, a function stays a call unless inlining it gains something.

use crate::optimise::fusable::{consumer_call, kernel_call, pairing, producer};
use crate::target::Target;
use apl_front::facts::Calls;
use apl_front::ir::{Action, Atom, FnId, Fun, Function, Mentions, Operand, Program, Step, Storage, Value, VarId, walk};
use apl_front::source::Span;
use std::collections::{HashMap, HashSet};

const MOST_STEPS: usize = 48;

pub(crate) fn inline(program: &mut Program, target: Target) {
    let mut inliner = Inliner { originals: HashMap::new(), mentions: HashMap::new(), calls: Calls::of(program) };
    let (mut sizes, mut operands) = (HashMap::new(), HashSet::new());
    for id in program.ids() {
        let function = &program.functions[id.0];
        inliner.originals.extend(size(id, program, &mut sizes).map(|_| (id, function.clone())));
        Mentions::of(&function.body).calls.into_iter().for_each(|id| *inliner.mentions.entry(id).or_default() += 1);
        walk(&function.body, &mut |action| {
            let derived = action.value().and_then(Value::derived_call);
            operands.extend(derived.into_iter().flat_map(|call| call.1).filter_map(Operand::instance));
        });
    }
    for id in program.ids() {
        // An operand runs many times, and may be lifted once it is all arithmetic.
        let is_eager = target == Target::Inline || operands.contains(&id);
        program.edit(id, |body, program| inliner.block(body, program, is_eager));
    }
}

fn callee(value: &Value) -> Option<FnId> {
    if let Value::Call(function @ Fun::Defined { .. }, _) = value { function.instance() } else { None }
}

/// The steps that a function would add, if it is small and all arithmetic. A recursive one has no size.
fn size(id: FnId, program: &Program, sizes: &mut HashMap<FnId, Option<usize>>) -> Option<usize> {
    if let Some(&known) = sizes.get(&id) {
        return known;
    }
    sizes.insert(id, None);
    let function = &program.functions[id.0];
    let steps = function.body.iter().map(|step| match &step.action {
        Action::Let(_, Value::Atom(Atom::Number(_))) => Some(1),
        Action::Let(_, value) | Action::Return { value, shy: false } => match callee(value) {
            Some(callee) => size(callee, program, sizes),
            None => {
                (kernel_call(value).is_some() || feeds_kernel(value) || consumer_call(value).is_some()).then_some(1)
            }
        },
        _ => None,
    });
    let total =
        steps.sum::<Option<usize>>().filter(|total| (1..=MOST_STEPS).contains(total) && function.operands.is_empty());
    sizes.insert(id, total);
    total
}

/// Whether a kernel could take in `value` instead of reading its result.
fn feeds_kernel(value: &Value) -> bool {
    kernel_call(value).is_some() || producer(value).is_some() || pairing(value).is_some()
}

/// Whether `step` reads `var`, and a kernel could do that.
fn consumes(step: &Step, var: VarId) -> bool {
    step.action.value().is_some_and(|value| {
        consumer_call(value).is_some_and(|call| call.1 == var)
            || kernel_call(value).is_some_and(|call| call.1.contains(&Atom::Var(var)))
    })
}

struct Inliner {
    /// The functions that can be inlined, as they were at the start.
    originals: HashMap<FnId, Function>,
    mentions: HashMap<FnId, usize>,
    calls: Calls,
}

impl Inliner {
    fn block(&self, steps: &mut Vec<Step>, program: &mut Program, is_eager: bool) {
        let mut rest: Vec<_> = std::mem::take(steps).into_iter().rev().collect();
        while let Some(mut step) = rest.pop() {
            step.action.blocks_mut().into_iter().for_each(|block| self.block(block, program, is_eager));
            let id = step.action.value().and_then(callee);
            match id.and_then(|id| Some((self.mentions[&id], self.originals.get(&id)?))) {
                Some((mentions, callee))
                    if is_eager || mentions == 1 || fuses(callee, &step, steps, &rest, program) =>
                {
                    rest.extend(self.expanded(callee, step, program, &mut HashMap::new()).into_iter().rev())
                }
                _ => steps.push(step),
            }
        }
    }

    /// The steps that do what `call` does. A nested dfn reads the variables of the one around it, so it is expanded too.
    fn expanded(
        &self,
        callee: &Function,
        mut call: Step,
        program: &mut Program,
        renamed: &mut HashMap<VarId, VarId>,
    ) -> Vec<Step> {
        let (mut steps, site) = (Vec::new(), call.span);
        for (&parameter, argument) in callee.arguments.iter().rev().zip(call.action.inputs().0.into_iter().rev()) {
            let var = argument.var().unwrap_or_else(|| {
                let var = program.variable(None, Storage::Array);
                steps.push(Step::new(Action::Let(var, Value::Atom(argument.clone())), site));
                var
            });
            renamed.insert(parameter, var);
        }
        for mut inner in callee.body.iter().cloned() {
            inner.action.visit_mut(&mut |mention| program.rename(mention, renamed));
            inner.span = called_at(inner.span, site, program);
            if let (Action::Return { value: result, .. }, Some(value)) = (&inner.action, call.action.value_mut()) {
                *value = result.clone();
                inner.action = call.action.clone();
            }
            let is_nested = |id: &FnId| self.calls.captures(*id).iter().any(|var| renamed.contains_key(var));
            match inner.action.value().and_then(self::callee).filter(is_nested) {
                Some(id) => steps.extend(self.expanded(&self.originals[&id], inner, program, renamed)),
                None => steps.push(inner),
            }
        }
        steps
    }
}

/// Whether a kernel would reach across the call. The steps `after` it are in reverse.
fn fuses(callee: &Function, call: &Step, before: &[Step], after: &[Step], program: &Program) -> bool {
    let Some(Value::Call(_, arguments)) = call.action.value() else { return false };
    let reads = |step: &&Step, var| Mentions::of_action(&step.action).reads.contains(&var);
    let takes_in = |(&parameter, argument): (&VarId, &Atom)| {
        let mut readers = callee.body.iter().filter(|step| reads(step, parameter));
        let Some(var) = argument.var() else { return false };
        if program.storage(var) == Storage::Host {
            // Rust's data need not be checked beforehand if only arithmetic reads it.
            return readers.all(|step| step.action.value().and_then(kernel_call).is_some());
        }
        let is_made_here =
            |step: &Step| matches!(&step.action, Action::Let(made, value) if *made == var && feeds_kernel(value));
        before.iter().rev().take(MOST_STEPS).any(is_made_here) && readers.all(|step| consumes(step, parameter))
    };
    let is_taken_in =
        |result| after.iter().rev().take(MOST_STEPS).any(|step| consumes(step, result)) && is_itemwise(callee);
    callee.arguments.iter().rev().zip(arguments.iter().rev()).any(takes_in)
        || matches!(call.action, Action::Let(result, _) if is_taken_in(result))
}

/// Whether the result comes from an argument item by item, and not only through a reduction.
fn is_itemwise(function: &Function) -> bool {
    let mut itemwise = function.arguments.clone();
    function.body.iter().fold(false, |_, step| {
        let found = Mentions::of_action(&step.action);
        let follows =
            step.action.value().is_some_and(feeds_kernel) && found.reads.iter().any(|var| itemwise.contains(var));
        itemwise.extend(found.defines.into_iter().filter(|_| follows));
        follows
    })
}

/// `span` with `call` added to the end of its chain, so that an error still shows the calls that led to it.
fn called_at(span: Span, call: Span, program: &mut Program) -> Span {
    let chain: Vec<_> = program.chain(span).collect();
    chain.into_iter().rfold(call, |caller, span| {
        program.inlined_calls.push(caller);
        Span { caller: Some(program.inlined_calls.len() as u32 - 1), ..span }
    })
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir, module_after};

    const PASS: &str = "inline";

    #[test]
    fn a_macro_inlines_all_arithmetic() {
        assert_ir(
            &after(PASS, "f←{⍺×⍵} ⋄ g←+/f⍨ ⋄ g x"),
            "
            main run@0()
              %1 = ×(x%0, x%0)
              %2 = Reduce<+>(%1)
              return %2",
        );
    }

    #[test]
    fn a_module_inlines_where_that_fuses() {
        assert_ir(
            &module_after(PASS, "mean←{(+/⍵)÷≢⍵} ⋄ spread←{mean|⍵-mean ⍵}"),
            "
            export mean@0(host ⍵%0)
              return mean@3(⍵%0)

            export spread@1(host ⍵%1)
              %2 = mean@3(⍵%1)
              %3 = -(⍵%1, %2)
              %4 = |(%3)
              %5 = ≢(%4)
              %6 = Reduce<+>(%4)
              return ÷(%6, %5)

            main run@2()

            fn mean@3(⍵%7)
              %8 = ≢(⍵%7)
              %9 = Reduce<+>(⍵%7)
              return ÷(%9, %8)",
        );
    }

    #[test]
    fn a_nested_dfn_reads_the_copies_of_the_names_around_it() {
        assert_ir(
            &after(PASS, "F←{a←-⍵ ⋄ {b←⍵ ⋄ a+b}y} ⋄ F x"),
            "
            main run@0()
              a%1 = -(x%0)
              %3 = +(a%1, y%2)
              return %3",
        );
    }

    #[test]
    fn recursion_stays_a_call() {
        assert!(after(PASS, "f←{1+f ⍵} ⋄ f x").contains("f@1"));
    }
}
