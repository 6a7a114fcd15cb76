//! Turns a dfn that repeats into a loop over cells: one for each argument that changes, or for each item of a strand that
//! is taken apart at once. Such a strand is then never made, and the loop can have a typed version like any other.

use super::updates::as_change;
use apl_front::facts::{Calls, Live, Liveness, Uses};
use apl_front::ir::{Action, Atom, FnId, Label, Mentions, Place, Program, Step, Storage, Value, VarId, walk, walk_mut};
use apl_front::source::Span;
use std::collections::HashMap;

pub(super) fn make_loops(program: &mut Program) {
    let calls = Calls::of(program);
    let captured = calls.captured();
    for id in program.ids() {
        let mut repeats = Vec::new();
        walk(&program.functions[id.0].body, &mut |action| {
            if let Action::Repeat(arguments) = action {
                repeats.push(arguments.clone());
            }
        });
        if !repeats.is_empty() {
            make_loop(id, &repeats, program, &calls, &captured);
        }
    }
}

/// What carries an argument from one turn to the next.
#[derive(Clone)]
enum Carrier {
    Unchanged,
    Cell(VarId),
    /// A cell for each item. If the whole is read too, one more says whether it is still the function's own argument.
    Items {
        cells: Vec<VarId>,
        is_first: Option<VarId>,
        span: Span,
    },
}

struct Looper<'a> {
    program: &'a mut Program,
    captured: &'a Live,
    uses: Uses,
    carriers: Vec<Carrier>,
    /// The strands that are made only to be taken apart by the next turn.
    strands: HashMap<VarId, Vec<Atom>>,
    /// The steps before the loop, and those that start each turn.
    start: Vec<Step>,
    head: Vec<Step>,
    turn: Label,
}

/// The cell that holds each variable's value at some step.
type Homes = HashMap<VarId, VarId>;

fn make_loop(id: FnId, repeats: &[Vec<Atom>], program: &mut Program, calls: &Calls, captured: &Live) {
    let (mut body, mut arguments) = (program.functions[id.0].body.clone(), program.functions[id.0].arguments.clone());
    Liveness::of(&mut body, calls);
    let (span, uses, mut made) = (body[0].span, calls.uses(&Mentions::of(&body)), HashMap::new());
    walk(&body, &mut |action| match action {
        Action::Let(var, Value::Strand(items)) if uses.get(var) == Some(&1) => _ = made.insert(*var, items.clone()),
        _ => {}
    });
    let (label, turn, (carriers, strands, start, head)) = (program.label(), program.label(), Default::default());
    let (mut looper, mut homes) =
        (Looper { program, captured, uses, carriers, strands, start, head, turn }, Homes::new());
    for (at, argument) in arguments.iter_mut().enumerate() {
        let values: Vec<_> = repeats.iter().map(|repeat| &repeat[at]).collect();
        let carrier = match looper.items(&mut body, *argument, &values, &made, &mut homes) {
            Some(items) => items,
            None if values.iter().all(|value| value.var() == Some(*argument)) => Carrier::Unchanged,
            None => {
                let own = looper.program.variable_like(*argument, Storage::Array);
                Carrier::Cell(looper.cell(std::mem::replace(argument, own), own, &mut homes, span))
            }
        };
        looper.carriers.push(carrier);
    }
    looper.block(&mut body, homes, &arguments);
    body.pop_if(|last| last.action == Action::Leave(turn));
    let Looper { mut start, mut head, .. } = looper;
    head.append(&mut body);
    start.push(Step::new(Action::Loop(label, vec![Step::new(Action::Block(turn, head), span)]), span));
    (program.functions[id.0].body, program.functions[id.0].arguments) = (start, arguments);
}

impl Looper<'_> {
    /// A cell for `var`, which starts as `first`.
    fn cell(&mut self, var: VarId, first: VarId, homes: &mut Homes, span: Span) -> VarId {
        let cell = self.program.variable_like(var, Storage::Cell);
        self.start.extend(
            [Action::Declare(cell), Action::Store(cell, Atom::Var(first))].map(|action| Step::new(action, span)),
        );
        if self.captured.contains(&var) {
            self.head.push(Step::new(Action::Let(var, Value::Load(cell)), span));
        } else {
            homes.insert(var, cell);
        }
        cell
    }

    /// Carries the items of `argument`, if the function starts by taking it apart and repeats with such `values`.
    fn items(
        &mut self,
        body: &mut Vec<Step>,
        argument: VarId,
        values: &[&Atom],
        made: &HashMap<VarId, Vec<Atom>>,
        homes: &mut Homes,
    ) -> Option<Carrier> {
        let can_be_passed = |step: &&Step| match &step.action {
            Action::Let(_, value) => value.is_total(),
            action => matches!(action, Action::Unpack(..)),
        };
        let is_unpacking =
            |step: &Step| matches!(&step.action, Action::Unpack(_, whole) if whole.var() == Some(argument));
        let at = body.iter().take_while(can_be_passed).position(is_unpacking)?;
        let Action::Unpack(names, _) = body[at].action.clone() else { return None };
        let strand = |value: &&Atom| {
            value.var().and_then(|var| made.get_key_value(&var)).filter(|made| made.1.len() == names.len())
        };
        let (strands, is_read_whole): (Vec<_>, _) =
            (values.iter().filter_map(strand).collect(), self.uses[&argument] > 1);
        let suits = !strands.is_empty() && (!is_read_whole || strands.len() == values.len());
        (suits && !self.captured.contains(&argument)).then_some(())?;
        self.strands.extend(strands.into_iter().map(|(&var, items)| (var, items.clone())));
        let span = body.remove(at).span;
        let firsts: Vec<_> = names.iter().map(|&name| self.program.variable_like(name, Storage::Array)).collect();
        self.start.push(Step::new(Action::Unpack(firsts.clone(), Atom::Var(argument)), span));
        let cells = names.iter().zip(firsts).map(|(&name, first)| self.cell(name, first, homes, span)).collect();
        let is_first = is_read_whole.then(|| self.program.variable(Some("is_first"), Storage::Cell));
        let flag = is_first.into_iter().flat_map(|cell| [Action::Declare(cell), Action::Store(cell, Atom::int(1))]);
        self.start.extend(flag.map(|action| Step::new(action, span)));
        Some(Carrier::Items { cells, is_first, span })
    }

    fn load(&mut self, cell: VarId, steps: &mut Vec<Step>, span: Span) -> VarId {
        let var = self.program.variable(None, Storage::Array);
        steps.push(Step::new(Action::Let(var, Value::Load(cell)), span));
        var
    }

    /// The whole of an argument whose items are in `cells`.
    fn whole(&mut self, argument: VarId, cells: &[VarId], is_first: VarId, steps: &mut Vec<Step>, span: Span) -> VarId {
        let (whole, strand, mut later) = (
            self.program.variable_like(argument, Storage::Cell),
            self.program.variable(None, Storage::Array),
            Vec::new(),
        );
        let items = cells.iter().map(|&cell| Atom::Var(self.load(cell, &mut later, span))).collect();
        let made = [Action::Let(strand, Value::Strand(items)), Action::Store(whole, Atom::Var(strand))];
        later.extend(made.map(|action| Step::new(action, span)));
        let (first, is_first) =
            (vec![Step::new(Action::Store(whole, Atom::Var(argument)), span)], self.load(is_first, steps, span));
        steps.extend(
            [Action::Declare(whole), Action::Guard(Atom::Var(is_first), first, later)]
                .map(|action| Step::new(action, span)),
        );
        self.load(whole, steps, span)
    }

    fn block(&mut self, steps: &mut Vec<Step>, mut homes: Homes, arguments: &[VarId]) {
        let mut rest: Vec<_> = std::mem::take(steps).into_iter().rev().collect();
        while let Some(mut step) = rest.pop() {
            match &step.action {
                Action::Let(var, _) if self.strands.contains_key(var) => continue,
                Action::Repeat(values) => return self.repeat(values, &homes, arguments, steps, step.span),
                _ => {}
            }
            let changed = self.change_in_place(&mut step, &rest, &homes, arguments);
            if let Action::Guard(_, then, otherwise) = &mut step.action {
                let mut blocks = [std::mem::take(then), std::mem::take(otherwise)];
                blocks.iter_mut().for_each(|block| self.block(block, homes.clone(), arguments));
                self.load_variables(&mut step, &homes, arguments, steps);
                step.action.blocks_mut().into_iter().zip(blocks).for_each(|(place, block)| *place = block);
            } else {
                self.load_variables(&mut step, &homes, arguments, steps);
            }
            homes.extend(changed);
            steps.push(step);
        }
    }

    /// Has `step` read each carried variable from a load just before it.
    fn load_variables(&mut self, step: &mut Step, homes: &Homes, arguments: &[VarId], steps: &mut Vec<Step>) {
        for var in Live::from_iter(Mentions::of(std::slice::from_ref(step)).reads) {
            let carrier = arguments.iter().position(|&argument| argument == var).map(|at| &self.carriers[at]);
            let loaded = match (homes.get(&var), carrier) {
                (Some(&cell), _) => self.load(cell, steps, step.span),
                (_, Some(Carrier::Items { cells, is_first: Some(is_first), .. })) => {
                    let (cells, is_first) = (cells.clone(), *is_first);
                    self.whole(var, &cells, is_first, steps, step.span)
                }
                _ => continue,
            };
            walk_mut(std::slice::from_mut(step), &mut |action| action.replace_reads(var, loaded));
        }
    }

    /// Makes a change to a carried array, which nothing reads afterwards, a change to its cell. It gives the new array's home.
    fn change_in_place(
        &self,
        step: &mut Step,
        rest: &[Step],
        homes: &Homes,
        arguments: &[VarId],
    ) -> Option<(VarId, VarId)> {
        let (old, new, change, value) = match &step.action {
            Action::Update { place: Place::Fresh { old, new }, change, value } => {
                (old.var()?, *new, change.clone(), value)
            }
            Action::Let(new, Value::Call(function, arguments)) => {
                let (old, change, value) = as_change(function, arguments)?;
                (old.var()?, *new, change, value)
            }
            _ => return None,
        };
        let (cell, mut is_needed, mut is_carried) = (*homes.get(&old)?, !step.last_reads.contains(&old), false);
        walk(rest, &mut |action| {
            let reads = Mentions::of_action(action).reads;
            let items = reads.iter().filter_map(|var| self.strands.get(var)).flatten().filter_map(Atom::var);
            let passed: Vec<_> = items.chain(reads.iter().copied()).collect();
            is_carried |= matches!(action, Action::Repeat(_)) && passed.contains(&new);
            // A strand that is never made reads its items when the turn ends, and so does a whole argument when it is read.
            let is_whole =
                |at: usize| matches!(self.carriers[at], Carrier::Items { .. }) && passed.contains(&arguments[at]);
            is_needed |= passed.contains(&old) || (0..arguments.len()).any(is_whole);
        });
        let is_update = matches!(step.action, Action::Update { .. });
        (!is_needed && (is_update || is_carried) && !self.captured.contains(&new)).then_some(())?;
        step.action = Action::Update { place: Place::Cell(cell), change, value: value.clone() };
        Some((new, cell))
    }

    /// Ends a turn. Every value is read before any cell is assigned.
    fn repeat(&mut self, values: &[Atom], homes: &Homes, arguments: &[VarId], steps: &mut Vec<Step>, span: Span) {
        let mut stores = Vec::new();
        for (carrier, value) in self.carriers.clone().into_iter().zip(values) {
            match carrier {
                Carrier::Unchanged => {}
                Carrier::Cell(cell) => stores.push((cell, value.clone())),
                Carrier::Items { cells, is_first, span } => {
                    let items = value.var().and_then(|var| self.strands.get(&var)).cloned().unwrap_or_else(|| {
                        let names: Vec<_> = cells.iter().map(|_| self.program.variable(None, Storage::Array)).collect();
                        let mut unpacking = Step::new(Action::Unpack(names.clone(), value.clone()), span);
                        self.load_variables(&mut unpacking, homes, arguments, steps);
                        steps.push(unpacking);
                        names.into_iter().map(Atom::Var).collect()
                    });
                    stores.extend(cells.into_iter().zip(items).chain(is_first.map(|cell| (cell, Atom::int(0)))));
                }
            }
        }
        stores.retain(|(cell, value)| value.var().and_then(|var| homes.get(&var)) != Some(cell));
        let mut stores: Vec<_> =
            stores.into_iter().map(|(cell, value)| Step::new(Action::Store(cell, value), span)).collect();
        stores.iter_mut().for_each(|store| self.load_variables(store, homes, arguments, steps));
        steps.extend(stores.into_iter().chain([Step::new(Action::Leave(self.turn), span)]));
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "repeats";

    #[test]
    fn a_strand_is_carried_by_its_items_and_changed_in_place() {
        assert_ir(
            &after(PASS, "{(i r)←⍵ ⋄ i=0:r ⋄ ∇(i-1)(0@i⊢r)}x"),
            "
            main run@0()
              %1 = @1(x%0)
              return %1

            fn @1(⍵%2)
              (i%3, r%4) = ⍵%2
              cell i%5
              i%5 ← i%3
              cell r%6
              r%6 ← r%4
              loop '0
                block '1
                  %7 = load i%5
                  %8 = =(%7, 0)
                  if %8!
                    %9 = load r%6
                    return %9
                  %10 = load i%5
                  r%6 0 @ ← %10
                  %11 = load i%5
                  %12 = -(%11, 1)
                  i%5 ← %12",
        );
    }

    #[test]
    fn an_array_that_is_read_again_is_not_changed_in_place() {
        assert!(!after(PASS, "x{⍵=0:⍺ ⋄ t←⍺,⍵ ⋄ t∇⍵-≢⍺}y").contains(", ←"));
        assert!(after(PASS, "x{⍵=0:⍺ ⋄ (⍺,⍵)∇⍵-≢⍺}y").contains(", ←"));
    }
}
