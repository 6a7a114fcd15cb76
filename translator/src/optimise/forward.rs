//! Reads a cell itself in place of a copy of its value, wherever the cell is sure to be unchanged.

use apl_front::facts::{Calls, Uses};
use apl_front::ir::{Action, Label, Mentions, Step, Value, VarId, walk, walk_mut};

/// Removes each `copy = load cell` that `is_allowed`, if it can.
pub(super) fn forward_loads(steps: &mut Vec<Step>, calls: &Calls, is_allowed: &dyn Fn(VarId, VarId) -> bool) {
    let found = Mentions::of(steps);
    let mut uses = Uses::new();
    found.reads.iter().for_each(|&var| *uses.entry(var).or_default() += 1);
    // A callee knows a variable only by its own name.
    found.calls.iter().flat_map(|&id| calls.captures(id)).for_each(|var| _ = uses.remove(var));
    // So does a method of `State`.
    if let Some(Action::Keep(fields)) = steps.last().map(|step| &step.action) {
        fields.iter().for_each(|var| _ = uses.remove(var));
    }
    forward_in(steps, &uses, is_allowed);
}

fn forward_in(steps: &mut Vec<Step>, uses: &Uses, is_allowed: &dyn Fn(VarId, VarId) -> bool) {
    let mut is_removed = vec![false; steps.len()];
    for at in 0..steps.len() {
        steps[at].action.blocks_mut().into_iter().for_each(|block| forward_in(block, uses, is_allowed));
        if let Action::Let(copy, Value::Load(cell)) = steps[at].action
            && is_allowed(copy, cell)
            && let Some(end) = uses.get(&copy).and_then(|&count| Search::end(&steps[at + 1..], copy, cell, count))
        {
            walk_mut(&mut steps[at + 1..][..end], &mut |action| action.replace_reads(copy, cell));
            is_removed[at] = true;
        }
    }
    let mut is_removed = is_removed.into_iter();
    steps.retain(|_| is_removed.next() == Some(false));
}

/// Follows the paths from a load.
struct Search {
    copy: VarId,
    cell: VarId,
    reads_left: usize,
    /// The labels that a path has left to, after it assigned the cell.
    left_changed: Vec<Label>,
}

impl Search {
    /// How many of `steps` hold all the reads of `copy`, unless one may come after a change to `cell`.
    fn end(steps: &[Step], copy: VarId, cell: VarId, reads_left: usize) -> Option<usize> {
        let (mut search, mut is_changed) = (Self { copy, cell, reads_left, left_changed: Vec::new() }, false);
        for (at, step) in steps.iter().enumerate() {
            is_changed = search.step(&step.action, is_changed)?;
            if search.reads_left == 0 {
                return Some(at + 1);
            }
            (!is_changed).then_some(())?;
        }
        None
    }

    fn block(&mut self, steps: &[Step], is_changed: bool) -> Option<bool> {
        steps.iter().try_fold(is_changed, |is_changed, step| self.step(&step.action, is_changed))
    }

    /// Whether the cell may have changed when the next step is reached.
    fn step(&mut self, action: &Action, is_changed: bool) -> Option<bool> {
        let reads = Mentions::of_action(action).reads.into_iter().filter(|&var| var == self.copy).count();
        let writes = action.writes(self.cell);
        // Only a whole assignment is done with its value before it starts.
        (reads == 0 || !(is_changed || (writes && !matches!(action, Action::Store(..))))).then_some(())?;
        self.reads_left -= reads;
        let mut is_changed = is_changed || writes;
        match action {
            Action::Leave(label) => self.left_changed.extend(is_changed.then_some(*label)),
            Action::Guard(_, then, otherwise) => {
                return Some(self.block(then, is_changed)? | self.block(otherwise, is_changed)?);
            }
            Action::Block(label, body) => {
                return Some(self.block(body, is_changed)? | self.left_changed.contains(label));
            }
            _ => {
                // These blocks may run again, or from any point on.
                let blocks = action.blocks();
                blocks.iter().for_each(|block| walk(block, &mut |action| is_changed |= action.writes(self.cell)));
                blocks.into_iter().try_for_each(|block| self.block(block, is_changed).map(drop))?;
            }
        }
        Some(is_changed && !action.diverges())
    }
}
