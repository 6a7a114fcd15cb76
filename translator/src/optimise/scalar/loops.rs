//! Scalar versions of the loops in functions that do other things too.

use super::arithmetic::{counts, is_arithmetic_block};
use super::{forms, indexing};
use apl_front::ir::{
    Access, Action, Atom, Change, Input, LoopVersion, Mention, Mentions, Place, Program, Step, Storage, Value, VarId,
    walk, walk_mut,
};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Gives a version to each outermost loop in `steps` that can have one.
pub(super) fn add_loop_versions(steps: &mut Vec<Step>, program: &mut Program) {
    for mut step in std::mem::take(steps) {
        let count = match (&step.action, steps.last()) {
            (Action::For { items, .. }, Some(before)) if counts(before, items, program) => 2,
            (Action::For { .. } | Action::Loop(..), _) => 1,
            _ => 0,
        };
        let start = steps.len() + 1 - count;
        let whole = (count > 0).then(|| [&steps[start..], std::slice::from_ref(&step)].concat());
        match whole.and_then(|whole| Some((version(whole.clone(), program)?, whole))) {
            Some((version, general)) => {
                steps.truncate(start);
                step.action = Action::Versioned(version.into(), general);
            }
            None => step.action.blocks_mut().into_iter().for_each(|block| add_loop_versions(block, program)),
        }
        steps.push(step);
    }
}

fn version(mut steps: Vec<Step>, program: &mut Program) -> Option<LoopVersion> {
    spell_out_modifications(&mut steps, program);
    let mentions = Mentions::of(&steps);
    if !mentions.calls.is_empty() || !is_arithmetic_block(&steps, program, true) {
        return None;
    }
    let (mut accesses, mut read_first) = (BTreeMap::new(), BTreeSet::new());
    let mut is_consistent = true;
    walk(&steps, &mut |action| {
        let written = match action {
            Action::Store(cell, _) => Some((*cell, Access::Assigned)),
            Action::Update { place: Place::Cell(cell), .. } => Some((*cell, Access::Changed)),
            _ => None,
        };
        for var in Mentions::of_action(action).reads.into_iter().filter(|var| !mentions.defines.contains(var)) {
            let access = written.filter(|written| written.0 == var).map_or(Access::Read, |written| written.1);
            read_first.extend((!accesses.contains_key(&var) && access != Access::Assigned).then_some(var));
            let known = accesses.entry(var).or_insert(access);
            is_consistent &= *known == access || access.min(*known) == Access::Read;
            *known = access.max(*known);
        }
    });
    let is_changed = |cell: VarId| accesses.get(&cell) == Some(&Access::Changed);
    if !is_consistent || !reads_at_once(&steps, &is_changed) {
        return None;
    }

    // The same cell may have another form in another loop, so the version gets variables of its own.
    let mut renamed = HashMap::new();
    let mut input = |(&outer, &access): (&VarId, &Access)| {
        let mut inner = outer;
        program.rename(Mention::Defines(&mut inner), &mut renamed);
        Input { outer, inner, access }
    };
    let inputs: Vec<_> = accesses.iter().map(&mut input).collect();
    walk_mut(&mut steps, &mut |action| action.visit_mut(&mut |mention| program.rename(mention, &mut renamed)));
    let ranks = indexing::ranks([&steps], &[]);
    let seeds = inputs.iter().filter_map(|input| match ranks.get(&input.inner) {
        Some(&rank) => Some((input.inner, forms::array(rank))),
        None => read_first.contains(&input.outer).then(|| (input.inner, forms::numbers(1))),
    });
    let forms = forms::infer_loop(program, &steps, seeds.collect())?;
    let can_go_back = |input: &Input| Atom::Var(input.inner).form(&forms).iter().all(|item| item.is_number());
    inputs.iter().filter(|input| input.access == Access::Assigned).all(can_go_back).then_some(())?;
    program.forms.extend(forms);
    Some(LoopVersion { inputs, steps })
}

/// Rewrites `x[i]f←y` as `x[i]←x[i]f y`, which is the same for a single index. A strand of indices may repeat one.
fn spell_out_modifications(steps: &mut Vec<Step>, program: &mut Program) {
    for mut step in std::mem::take(steps) {
        step.action.blocks_mut().into_iter().for_each(|block| spell_out_modifications(block, program));
        if let Action::Update { place: Place::Cell(cell), change, value } = &mut step.action
            && let Change::IndexedModified(indices, function) = change.clone()
        {
            let mut add = |value| {
                let var = program.variable(None, Storage::Array);
                steps.push(Step::new(Action::Let(var, value), step.span));
                Atom::Var(var)
            };
            let array = add(Value::Load(*cell));
            let old = add(Value::Index(array, indices.clone()));
            *value = add(Value::Call(function, vec![old, value.clone()]));
            *change = Change::Indexed(indices);
        }
        steps.push(step);
    }
}

/// Whether each load of an array that changes is only indexed or counted, before anything else can happen to it.
fn reads_at_once(steps: &[Step], is_changed: &dyn Fn(VarId) -> bool) -> bool {
    let reads = Mentions::of(steps).reads;
    let is_prompt = |(at, step): (usize, &Step)| match step.action {
        Action::Let(var, Value::Load(cell)) if is_changed(cell) => {
            let mut values = steps[at..]
                .iter()
                .map_while(|step| if let Action::Let(_, value) = &step.action { Some(value) } else { None });
            reads.iter().filter(|&&read| read == var).count() == 1
                && values.any(|value| value.lookup().is_some_and(|lookup| lookup.array == var))
        }
        _ => true,
    };
    steps.iter().enumerate().all(is_prompt)
        && steps.iter().flat_map(|step| step.action.blocks()).all(|block| reads_at_once(block, is_changed))
}
