//! Finds each read after which a variable is dead on every path, so that its array can move and be changed in place.

use super::calls::Calls;
use crate::ir::{Action, Label, Mentions, Program, Step, VarId, exits};
use std::collections::{BTreeSet, HashMap};

type Live = BTreeSet<VarId>;

pub fn mark_last_reads(program: &mut Program) {
    let calls = Calls::of(program);
    for function in &mut program.functions {
        let mut analysis = Liveness { calls: &calls, targets: HashMap::new(), throughout: Live::new() };
        analysis.block(&mut function.body, Live::new());
    }
}

struct Liveness<'a> {
    calls: &'a Calls,
    /// What is live after each enclosing block or loop.
    targets: HashMap<Label, Live>,
    /// What an enclosing trap needs, wherever its body stops.
    throughout: Live,
}

impl Liveness<'_> {
    /// What is live before `steps`, given what is live after them.
    fn block(&mut self, steps: &mut [Step], after: Live) -> Live {
        steps.iter_mut().rfold(after, |after, step| {
            let found = Mentions::of_action(&step.action);
            let mut live = self.after_own_reads(&mut step.action, after);
            found.defines.iter().for_each(|var| _ = live.remove(var));
            let reads = self.calls.reads(&found).filter(|&var| live.insert(var));
            step.last_reads = reads.filter(|var| !self.throughout.contains(var)).collect();
            live
        })
    }

    /// What is live once a step has read its own variables, and before it enters any of its blocks.
    fn after_own_reads(&mut self, action: &mut Action, after: Live) -> Live {
        self.targets.extend(action.label().map(|label| (label, after.clone())));
        match action {
            Action::Leave(label) => self.targets.get(label).cloned().unwrap_or_default(),
            _ if action.diverges() => Live::new(),
            Action::Guard(_, then, otherwise) => &self.block(then, after.clone()) | &self.block(otherwise, after),
            Action::Block(_, body) => self.block(body, after),
            Action::Loop(_, body) => self.repeated(body, None, after),
            Action::For { item, body, .. } => self.repeated(body, Some(*item), after),
            Action::Versioned(_, general) => &self.beyond(general, &after) | &self.block(general, after),
            Action::Attempt { body, handler, .. } | Action::Trap { body, handler, .. } => {
                let needed = &self.beyond(body, &after) | &self.block(handler, after.clone());
                let outer = self.throughout.clone();
                self.throughout.extend(&needed);
                let live = &self.block(body, after) | &needed;
                self.throughout = outer;
                live
            }
            _ => after,
        }
    }

    /// Variables are assigned once, so the fixed point at a loop's head is what it reads from outside, and what follows.
    fn repeated(&mut self, body: &mut [Step], item: Option<VarId>, after: Live) -> Live {
        let (found, mut head) = (Mentions::of(body), self.beyond(body, &after));
        head.extend(self.calls.reads(&found).filter(|var| !found.defines.contains(var) && Some(*var) != item));
        self.block(body, head.clone());
        head
    }

    /// What is live at any place where `steps` can end.
    fn beyond(&self, steps: &[Step], after: &Live) -> Live {
        exits(steps).iter().filter_map(|label| self.targets.get(label)).flatten().chain(after).copied().collect()
    }
}
