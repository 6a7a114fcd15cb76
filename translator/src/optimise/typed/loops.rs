//! Typed versions of loops.
//!
//! A version takes whole turns, and what a turn changes is undone if it gives up. So it may assign names and items and
//! append, but leaves other effects, and the turn that ends the loop, to the general code.

use super::forms::Task;
use super::obstacles::{self, Cost, only_gives_up, prune};
use super::wants::Region;
use crate::lowering::Lowerer;
use crate::optimise::forward::forward_loads;
use apl_front::facts::{Calls, Inference, Knowledge, Live, Liveness};
use apl_front::ir::{
    Access, Action, Atom, Change, Declined, FnId, Form, Forms, Input, Label, LoopVersion, Machine, Mentions, Obstacle,
    Place, Program, Slot, Step, Storage, Subject, VarId, exits, walk,
};
use apl_front::source::Span;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Each loop of a nest has a version that holds the loops within it, so the nest must be low.
const MOST_INNER_LEVELS: usize = 2;
/// The runtime can undo this many changes to the items of one array.
const MOST_CHANGES: usize = 8;

pub(crate) fn add_loop_versions(program: &mut Program) {
    let has_loop = |id: &FnId| levels(&program.functions[id.0].body) > 0;
    let looping: Vec<_> = program.ids().filter(has_loop).collect();
    if looping.is_empty() {
        return;
    }
    let calls = Calls::of(program);
    let (known, shared) = (Inference::from_roots(program, &calls, &program.entries()), calls.captured());
    for id in looping {
        let mut body = program.functions[id.0].body.clone();
        let (heads, mut shared) = (Liveness::of(&mut body, &calls).heads, shared.clone());
        // A handler may read what a failed turn of the general code would have assigned.
        walk(&body, &mut |action| {
            if matches!(action, Action::Attempt { .. } | Action::Trap { .. }) {
                action.blocks().into_iter().for_each(|block| shared.extend(Mentions::of(block).reads));
            }
        });
        let mut declined = Vec::new();
        Versioner { program, calls: &calls, known: &known, heads, shared }.block(&mut body, &mut declined);
        program.functions[id.0].body = body;
        program.declined.extend(declined);
    }
}

/// How deeply loops nest in `steps`.
fn levels(steps: &[Step]) -> usize {
    let of_step = |step: &Step| {
        let within = step.action.blocks().into_iter().map(|block| levels(block)).max().unwrap_or(0);
        within + usize::from(matches!(step.action, Action::Loop(..) | Action::For { .. }))
    };
    steps.iter().map(of_step).max().unwrap_or(0)
}

struct Versioner<'a> {
    program: &'a Program,
    calls: &'a Calls,
    known: &'a Knowledge,
    heads: HashMap<Label, Live>,
    /// The cells whose values are needed whatever this function does next.
    shared: Live,
}

/// A loop, apart from its body.
#[derive(Clone, Copy)]
struct Head {
    label: Label,
    /// The item of a `:For`, and whether it counts.
    item: Option<(VarId, bool)>,
    span: Span,
}

impl Versioner<'_> {
    fn block(&self, steps: &mut [Step], declined: &mut Vec<Declined>) {
        for Step { action, span, .. } in steps {
            let version = match action {
                Action::Loop(label, body) => Some(self.version(Head { label: *label, item: None, span: *span }, body)),
                Action::For { label, item, counts, body, .. } => {
                    Some(self.version(Head { label: *label, item: Some((*item, *counts)), span: *span }, body))
                }
                _ => None,
            };
            action.blocks_mut().into_iter().for_each(|block| self.block(block, declined));
            match version {
                Some(Ok(version)) => {
                    action.blocks_mut()[0].insert(0, Step::new(Action::Versioned(version.into()), *span))
                }
                Some(Err((obstacle, step))) => {
                    declined.push(Declined { subject: Subject::Loop(*span), step, obstacle })
                }
                None => {}
            }
        }
    }

    fn has_version(&self, id: FnId) -> bool {
        self.program.functions[id.0].typed.is_some()
    }

    fn version(&self, head: Head, body: &[Step]) -> Result<LoopVersion, (Obstacle, Span)> {
        let (mut steps, has_version) = (body.to_vec(), |id| self.has_version(id));
        let outside = exits(body);
        prune(&mut steps, &mut |step| self.obstacle(&step.action, &outside));
        loop {
            only_gives_up(&steps).map_or(Ok(()), Err)?;
            let accesses = self.accesses(head, &steps);
            let forms = self.forms(head, &steps, &accesses);
            let (lowerer, before) = (Lowerer { forms: &forms, has_version: &has_version }, steps.clone());
            prune(&mut steps, &mut |step| obstacles::cost(&step.action, lowerer, self.calls).err());
            if steps == before {
                self.prune_unsafe_steps(&mut steps, &accesses, lowerer);
            }
            if steps == before {
                obstacles::pays(&steps, lowerer, self.calls).then_some(()).ok_or((Obstacle::TooLittle, head.span))?;
                return Ok(self.finish(head, steps, accesses, forms));
            }
        }
    }

    fn obstacle(&self, action: &Action, outside: &BTreeSet<Label>) -> Option<Obstacle> {
        match action {
            Action::Leave(label) if outside.contains(label) => Some(Obstacle::Exit),
            Action::Return { .. } | Action::NoResult => Some(Obstacle::Exit),
            Action::Loop(_, body) | Action::For { body, .. } => {
                let mut assigns_items = false;
                walk(body, &mut |action| {
                    assigns_items |= matches!(action, Action::Update { change, .. } if *change != Change::Appended)
                });
                (assigns_items || levels(body) >= MOST_INNER_LEVELS).then_some(Obstacle::InnerLoop)
            }
            _ => obstacles::of_any_forms(action, self.calls),
        }
    }

    /// How the steps use each variable from outside that has a value when a turn starts, or must have one after it.
    fn accesses(&self, head: Head, steps: &[Step]) -> BTreeMap<VarId, Access> {
        let (defined, mut accesses) = (Mentions::of(steps).defines, BTreeMap::new());
        walk(steps, &mut |action| {
            let found = Mentions::of_action(action);
            let typed_callees = found.calls.iter().filter(|&&id| self.has_version(id));
            for &var in found.reads.iter().chain(typed_callees.flat_map(|&id| self.calls.captures(id))) {
                let access = match action {
                    Action::Store(cell, _) if *cell == var => Access::Assigned,
                    _ if action.written_cell() == Some(var) => Access::Changed,
                    _ => Access::Read,
                };
                accesses.entry(var).and_modify(|known: &mut Access| *known = access.max(*known)).or_insert(access);
            }
        });
        let is_kept = |var: &VarId| self.shared.contains(var) || self.heads[&head.label].contains(var);
        accesses.retain(|var, _| !defined.contains(var) && is_kept(var) && head.item.is_none_or(|item| item.0 != *var));
        accesses
    }

    fn forms(&self, head: Head, steps: &[Step], accesses: &BTreeMap<VarId, Access>) -> Forms {
        let callees = Mentions::of(steps).calls.into_iter().filter_map(|id| {
            let parameters = self.program.functions[id.0].typed.as_ref()?.arguments.iter().map(|&var| Slot::Var(var));
            Some(parameters.chain([Slot::Result(id)]))
        });
        let own = Mentions::of(steps).reads.into_iter().map(Slot::Var).collect::<BTreeSet<_>>();
        let callees = callees.flatten().filter(|slot| !own.contains(slot));
        let mut settled: Forms =
            callees.filter_map(|slot| Some((slot, self.program.forms.get(&slot)?.clone()))).collect();
        let mut inputs: BTreeSet<_> = accesses.keys().copied().collect();
        match head.item {
            Some((item, true)) => _ = settled.insert(Slot::Var(item), Form::Scalar(Machine::Int)),
            item => inputs.extend(item.map(|item| item.0)),
        }
        let (program, known, has_version) = (self.program, self.known, &|id| self.has_version(id));
        Task { program, known, regions: vec![Region { function: None, steps }], inputs, settled, has_version }.forms()
    }

    /// Cuts off what could not be undone, or would be wasted if the turn then gave up.
    fn prune_unsafe_steps(&self, steps: &mut Vec<Step>, accesses: &BTreeMap<VarId, Access>, lowerer: Lowerer<'_>) {
        let (defined, mut changed, mut stops) = (Mentions::of(steps).defines, BTreeSet::new(), 0);
        let written = written_cells(steps);
        walk(steps, &mut |action| match action {
            Action::Update { place: Place::Cell(cell), .. } => _ = changed.insert(*cell),
            _ => stops += usize::from(matches!(action, Action::GiveUp(_))),
        });
        let can_be_passed_on = |var: &VarId| {
            let is_data = !matches!(self.program.storage(*var), Storage::Function | Storage::DynFunction);
            is_data
                && !defined.contains(var)
                && !written.contains(var)
                && self.heads.values().any(|live| live.contains(var))
        };
        prune(steps, &mut |Step { action, .. }| match action {
            Action::GiveUp(obstacle) => {
                stops -= 1;
                Some(*obstacle)
            }
            Action::Store(cell, _) if changed.contains(cell) => Some(Obstacle::WholeArrays),
            Action::Update { place: Place::Cell(cell), change, value } => {
                let places = lowerer.assignment(change, value).map_or(0, |assignment| assignment.places.len());
                (!accesses.contains_key(cell) || places > MOST_CHANGES).then_some(Obstacle::WholeArrays)
            }
            _ if obstacles::cost(action, lowerer, self.calls) == Ok(Cost::Heavy) => {
                let callee = Mentions::of_action(action).calls.first().copied();
                let fits = stops == 0 && callee.is_none_or(|id| self.calls.captures(id).iter().all(can_be_passed_on));
                (!fits).then(|| callee.map_or(Obstacle::WholeArrays, Obstacle::Call))
            }
            _ => None,
        });
    }

    fn finish(&self, head: Head, mut steps: Vec<Step>, accesses: BTreeMap<VarId, Access>, forms: Forms) -> LoopVersion {
        let same_form = |copy: VarId, cell: VarId| Atom::Var(copy).form(&forms) == Atom::Var(cell).form(&forms);
        forward_loads(&mut steps, self.calls, &|copy, cell| accesses.contains_key(&cell) && same_form(copy, cell));
        let found = Mentions::of(&steps);
        let is_passing = |cell: &VarId| !accesses.contains_key(cell) && !found.defines.contains(cell);
        let passing = written_cells(&steps).into_iter().filter(is_passing);
        steps.splice(0..0, passing.map(|cell| Step::new(Action::Declare(cell), head.span)).collect::<Vec<_>>());
        let general_callees = found.calls.iter().filter(|&&id| !self.has_version(id));
        let passed_on: BTreeSet<_> = general_callees.flat_map(|&id| self.calls.captures(id)).copied().collect();
        let inputs = accesses.into_iter().chain(passed_on.into_iter().map(|var| (var, Access::PassedOn)));
        let inputs = inputs.map(|(var, access)| Input { outer: var, inner: var, access }).collect();
        LoopVersion { inputs, item: head.item.map(|item| item.0), steps, forms }
    }
}

fn written_cells(steps: &[Step]) -> BTreeSet<VarId> {
    let mut written = BTreeSet::new();
    walk(steps, &mut |action| written.extend(action.written_cell()));
    written
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "typed loops";

    fn is_typed(body: &str) -> bool {
        after(PASS, &format!("∇r←a F w;i;c\nr←a\n:For i :In ⍳n\n{body}\n:End\n∇\nx F y")).contains("typed turns")
    }

    #[test]
    fn a_version_takes_what_is_live_between_turns() {
        assert_ir(
            &after(PASS, "s←0\n:For i :In ⍳n\nt←i×i ⋄ s+←t\n:End\ns"),
            "
            main run@0()
              cell s%0
              s%0 ← 0
              for '0 i%1 in ⍳n%2!
                typed turns on s%0
                t%3 = ×(i%1!, i%1!)
                %4 = load s%0!
                %5 = +(%4!, t%3!)
                s%0 ← %5!
              %6 = load s%0!
              return %6!",
        );
    }

    #[test]
    fn items_characters_and_strands_are_typed() {
        for body in [
            "r[i]←r[i-1]+w[i]",
            ":If w[i]='a' ⋄ r,←i ⋄ :End",
            "(c r)←w[i;] ⋄ r+←c",
            "r←r+i×1 2+.×i,i",
            "r[⊂i,1]+←1",
            ":Select w[i] ⋄ :Case 1 ⋄ r+←1 ⋄ :CaseList 2 3 ⋄ r-←1 ⋄ :End",
        ] {
            assert!(is_typed(body), "{body}");
        }
    }

    #[test]
    fn a_general_step_leaves_its_neighbours_typed() {
        assert!(is_typed("r←r+i×i ⋄ :If r>9 ⋄ ⎕←r ⋄ :End"));
        assert!(is_typed("c←+/i↑w ⋄ r←9|(r×c)+(i×i×i)-c×c×c×c"));
    }

    #[test]
    fn not_where_every_turn_would_give_up() {
        for body in ["⎕←i+1", "r←⌽r+w", "r[⍳i]←i+1", "r←r,¨i"] {
            assert!(!is_typed(body), "{body}");
        }
    }
}
