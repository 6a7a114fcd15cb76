//! Typed versions of the functions that loop, recurse or are looped over.
//!
//! Such a version has no effects, so it may give up at any point and leave the whole call to the general code.

use super::forms::Task;
use super::obstacles::{self, Cost, prune};
use super::wants::Region;
use crate::lowering::Lowerer;
use crate::optimise::forward::forward_loads;
use apl_front::facts::{Calls, Inference, Knowledge};
use apl_front::ir::{
    Action, Atom, Declined, FnId, Form, Forms, Fun, Function, FunctionVersion, Mentions, Obstacle, Operand, Program,
    Role, Slot, Step, Storage, Subject, Value, walk, walk_mut,
};
use apl_front::source::Span;
use apl_language::Operator;
use std::collections::{BTreeMap, BTreeSet};

/// Why and where a function cannot have a version.
type Refusal = (Obstacle, Span);

pub(crate) fn add_function_versions(program: &mut Program) {
    let outlined = outline_powers(program);
    let calls = Calls::of(program);
    let looped = looped_operands(program, &calls);
    let (mut candidates, mut refusals) = (BTreeMap::new(), BTreeMap::new());
    for id in program.ids().filter(|id| program.functions[id.0].role == Role::Instance).collect::<Vec<_>>() {
        match candidate(id, program, &calls) {
            Ok(steps) => _ = candidates.insert(id, steps),
            Err(refusal) => _ = refusals.insert(id, refusal),
        }
    }
    let mut known = None;
    let forms = loop {
        keep_worthwhile(&mut candidates, &mut refusals, &calls, &looped);
        if candidates.is_empty() {
            break Forms::new();
        }
        let known = known.get_or_insert_with(|| Inference::from_roots(program, &calls, &program.entries()));
        let forms = forms(&candidates, program, &calls, known);
        let lowerer = Lowerer { forms: &forms, has_version: &|id| candidates.contains_key(&id) };
        let unfit =
            candidates.iter().filter_map(|(&id, steps)| Some((id, misfit(id, steps, program, lowerer, &calls)?)));
        let unfit: BTreeMap<_, _> = unfit.collect();
        if unfit.is_empty() {
            break forms;
        }
        candidates.retain(|id, _| !unfit.contains_key(id));
        refusals.extend(unfit);
    };
    for (id, mut steps) in candidates {
        let same_form = |copy, cell| Atom::Var(copy).form(&forms) == Atom::Var(cell).form(&forms);
        forward_loads(&mut steps, &calls, &|copy, cell| calls.captures(id).contains(&cell) && same_form(copy, cell));
        let function = &mut program.functions[id.0];
        function.typed = Some(FunctionVersion { arguments: function.arguments.clone(), steps });
    }
    program.forms = forms;
    for (id, (obstacle, step)) in refusals.into_iter().filter(|(id, _)| looped.contains(id) || calls.recurses(*id)) {
        program.declined.push(Declined { subject: Subject::Function(id), step, obstacle });
    }
    use_versions(program, &looped, &outlined);
}

/// A function's steps, with its failures cut off and each result in a variable, unless it has effects.
fn candidate(id: FnId, program: &mut Program, calls: &Calls) -> Result<Vec<Step>, Refusal> {
    let function = &program.functions[id.0];
    let (mut steps, start) = (function.body.clone(), function.body.first().map_or(Span::START, |step| step.span));
    let is_data = |var: &_| !matches!(program.storage(*var), Storage::Function | Storage::DynFunction);
    (function.operands.is_empty() && calls.captures(id).iter().all(is_data))
        .then_some(())
        .ok_or((Obstacle::Operator, start))?;
    let mut refusal = None;
    prune(&mut steps, &mut |step| {
        let obstacle = match &step.action {
            Action::Store(cell, _) if calls.captures(id).contains(cell) => Some(Obstacle::Effect),
            Action::Update { .. } => Some(Obstacle::Effect),
            action => obstacles::of_any_forms(action, calls),
        };
        refusal = refusal.or(obstacle.filter(|&obstacle| obstacle != Obstacle::Failure).zip(Some(step.span)));
        obstacle
    });
    refusal.or(obstacles::only_gives_up(&steps)).map_or(Ok(()), Err)?;
    name_results(&mut steps, program);
    Ok(steps)
}

fn name_results(steps: &mut Vec<Step>, program: &mut Program) {
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| name_results(block, program));
        if let Action::Return { value, .. } = &mut step.action
            && !matches!(value, Value::Atom(_))
        {
            let var = program.variable(None, Storage::Array);
            let value = std::mem::replace(value, Value::Atom(Atom::Var(var)));
            steps.push(Step::new(Action::Let(var, value), step.span));
        }
        steps.push(step);
    }
}

/// The first step of `steps`, or of their blocks, of which `find` has something to say.
fn first<T>(steps: &[Step], find: &dyn Fn(&Action) -> Option<T>) -> Option<(T, Span)> {
    steps.iter().find_map(|step| {
        let within = || step.action.blocks().into_iter().find_map(|block| first(block, find));
        find(&step.action).zip(Some(step.span)).or_else(within)
    })
}

/// Keeps those that repeat or are repeated, their callers, who then test their arguments only once, and their callees.
fn keep_worthwhile(
    candidates: &mut BTreeMap<FnId, Vec<Step>>,
    refusals: &mut BTreeMap<FnId, Refusal>,
    calls: &Calls,
    looped: &BTreeSet<FnId>,
) {
    loop {
        let general_callee = |action: &Action| {
            Mentions::of_action(action).calls.into_iter().find(|id| !candidates.contains_key(id)).map(Obstacle::Call)
        };
        let unfit = candidates.iter().filter_map(|(&id, steps)| Some((id, first(steps, &general_callee)?)));
        let unfit: BTreeMap<_, _> = unfit.collect();
        if unfit.is_empty() {
            break;
        }
        candidates.retain(|id, _| !unfit.contains_key(id));
        refusals.extend(unfit);
    }
    let repeats = |action: &Action| {
        let is_power =
            matches!(action.value().and_then(Value::derived_call), Some((Operator::Repeat | Operator::Until, ..)));
        (is_power || matches!(action, Action::Repeat(_) | Action::Loop(..) | Action::For { .. })).then_some(())
    };
    let repeating = candidates.iter().filter(|(id, steps)| calls.recurses(**id) || first(steps, &repeats).is_some());
    let repeating: BTreeSet<_> = repeating.map(|(&id, _)| id).collect();
    let is_wanted =
        |id: &FnId| repeating.contains(id) || looped.contains(id) || !calls.reached_from([*id]).is_disjoint(&repeating);
    let roots: BTreeSet<_> = candidates.keys().copied().filter(is_wanted).collect();
    let wanted = &calls.reached_from(roots.iter().copied()) | &roots;
    candidates.retain(|id, _| wanted.contains(id));
}

fn forms(candidates: &BTreeMap<FnId, Vec<Step>>, program: &Program, calls: &Calls, known: &Knowledge) -> Forms {
    let general = program.ids().filter(|id| !candidates.contains_key(id));
    let entered: BTreeSet<_> = general.flat_map(|id| calls.callees(id)).collect();
    let (mut defined, mut inputs) = (BTreeSet::new(), BTreeSet::new());
    for (id, steps) in candidates {
        let arguments = &program.functions[id.0].arguments;
        defined.extend(Mentions::of(steps).defines.iter().chain(arguments));
        inputs.extend(arguments.iter().filter(|_| entered.contains(id)));
    }
    inputs.extend(candidates.keys().flat_map(|&id| calls.captures(id).difference(&defined)));
    let regions = candidates.iter().map(|(&id, steps)| Region { function: Some(id), steps }).collect();
    Task { program, known, regions, inputs, settled: Forms::new(), has_version: &|id| candidates.contains_key(&id) }
        .forms()
}

fn misfit(id: FnId, steps: &[Step], program: &Program, lowerer: Lowerer<'_>, calls: &Calls) -> Option<Refusal> {
    let obstacle = |action: &Action| match obstacles::cost(action, lowerer, calls) {
        Ok(Cost::Heavy) => Some(Obstacle::WholeArrays),
        outcome => outcome.err(),
    };
    let has_form = |var: &_| lowerer.slot(Slot::Var(*var)).is_some();
    let has_forms = program.functions[id.0].arguments.iter().chain(calls.captures(id)).all(has_form)
        && lowerer.slot(Slot::Result(id)).is_some_and(|form| form.items().is_some());
    let span = steps.last()?.span;
    first(steps, &obstacle)
        .or((!has_forms).then_some((Obstacle::WholeArrays, span)))
        .or((!obstacles::pays(steps, lowerer, calls)).then_some((Obstacle::TooLittle, span)))
}

/// The `f` of `f¨`, `∘.f`, a reduction or a scan.
fn looped_operand(function: &Fun) -> Option<FnId> {
    use Operator::{Each, Outer, Reduce, ReduceFirst, Scan, ScanFirst};
    let Fun::Derived(Each | Outer | Reduce | ReduceFirst | Scan | ScanFirst, operands) = function else { return None };
    operands[0].instance()
}

/// The functions whose versions an operator could run on any thread.
fn looped_operands(program: &Program, calls: &Calls) -> BTreeSet<FnId> {
    let mut found = BTreeSet::new();
    for function in &program.functions {
        walk(&function.body, &mut |action| {
            if let Some(Value::Call(function, _)) = action.value() {
                let reads_cell =
                    |id: &FnId| calls.captures(*id).iter().any(|&var| program.storage(var) == Storage::Cell);
                found.extend(looped_operand(function).filter(|id| !reads_cell(id)));
            }
        });
    }
    found
}

/// Gives each `f⍣g` of a dfn a function of its own, so that the whole loop can have a version. It gives what each replaced.
fn outline_powers(program: &mut Program) -> BTreeMap<FnId, Fun> {
    let mut outlined = BTreeMap::new();
    for id in program.ids() {
        let mut body = program.functions[id.0].body.clone();
        outline_block(&mut body, program, &mut outlined);
        program.functions[id.0].body = body;
    }
    outlined
}

fn outline_block(steps: &mut [Step], program: &mut Program, outlined: &mut BTreeMap<FnId, Fun>) {
    for step in steps {
        step.action.blocks_mut().into_iter().for_each(|block| outline_block(block, program, outlined));
        if let Some(Value::Call(function, arguments)) = step.action.value_mut()
            && let Fun::Derived(Operator::Repeat | Operator::Until, operands) = &*function
            && let Some(operand) = operands[0].instance().map(|id| &program.functions[id.0])
        {
            let (name, lines) = (format!("{}_power", operand.name), operand.lines);
            let names = &["⍺", "⍵"][2 - arguments.len()..];
            let parameters: Vec<_> = names.iter().map(|name| program.variable(Some(name), Storage::Array)).collect();
            let value = Value::Call(function.clone(), parameters.iter().copied().map(Atom::Var).collect());
            let body = vec![Step::new(Action::Return { value, shy: false }, step.span)];
            let wrapper = program.add(Function { lines, ..Function::new(name, Role::Instance, parameters, body) });
            outlined.extend(wrapper.instance().zip(Some(std::mem::replace(function, wrapper))));
        }
    }
}

/// Has operators run the versions of their operands, and puts back each `⍣` that got none.
fn use_versions(program: &mut Program, looped: &BTreeSet<FnId>, outlined: &BTreeMap<FnId, Fun>) {
    let typed: BTreeSet<_> = program.ids().filter(|id| program.functions[id.0].typed.is_some()).collect();
    let gives_number = |id: FnId| {
        looped.contains(&id) && typed.contains(&id) && program.forms.get(&Slot::Result(id)).is_some_and(Form::is_number)
    };
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |action| {
            let Some(Value::Call(function, _)) = action.value_mut() else { return };
            if let Some(power) = function.instance().filter(|id| !typed.contains(id)).and_then(|id| outlined.get(&id)) {
                *function = power.clone();
            } else if looped_operand(function).is_some_and(gives_number)
                && let Fun::Derived(operator, operands) = function
            {
                match operator {
                    Operator::Each => *operator = Operator::EachNumber,
                    Operator::Outer => *operator = Operator::OuterNumbers,
                    _ => *operands = vec![Operand::Function(Fun::Derived(Operator::Folding, operands.clone()))],
                }
            }
        });
    }
    outlined.keys().filter(|id| !typed.contains(id)).for_each(|id| program.functions[id.0].body.clear());
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "typed functions";

    #[test]
    fn recursion_on_numbers() {
        assert_ir(
            &after(PASS, "{⍵<2:⍵ ⋄ ⍵×∇⍵-1}x"),
            "
            main run@0()
              %1 = @1(x%0)
              return %1

            fn @1(⍵%2) with typed version
              %3 = <(⍵%2, 2)
              if %3
                return ⍵%2
              %4 = -(⍵%2, 1)
              %5 = @1(%4)
              return ×(⍵%2, %5)",
        );
    }

    #[test]
    fn characters_strands_nested_items_and_failures() {
        for apl in [
            "{' '=⍵⊃x:⍵ ⋄ ∇⍵+1}y",
            "{(a b)←⍵ ⋄ ⍵+0.5×b,-a}⍣n⊢1 0",
            "{1=≢⍵:⍵ ⋄ (op l r)←⍵ ⋄ op='+':(∇l)+∇r ⋄ (∇l)×∇r}x",
            "{⍵<0:⎕SIGNAL 11 ⋄ ⍵=0:1 ⋄ ⍵×∇⍵-1}y",
        ] {
            assert!(after(PASS, apl).contains("typed version"), "{apl}");
        }
    }

    #[test]
    fn not_where_forms_disagree() {
        assert!(!after(PASS, "{⍵<2:1 2 ⋄ ⍵>9:0 ⋄ ∇⍵-1}y").contains("typed version"));
    }
}
