//! Finds each read after which a variable is dead on every path, so that its array can move and be changed in place.

use super::calls::Calls;
use crate::ir::{Action, Label, Mentions, Program, Step, VarId, exits};
use std::collections::{BTreeSet, HashMap};

pub type Live = BTreeSet<VarId>;

pub fn mark_last_reads(program: &mut Program) {
    let calls = Calls::of(program);
    program.functions.iter_mut().for_each(|function| _ = Liveness::of(&mut function.body, &calls));
}

/// Where the values of one function's variables and cells are needed. A cell's callers are not taken into account.
pub struct Liveness<'a> {
    calls: &'a Calls,
    /// What is live at the head of each loop.
    pub heads: HashMap<Label, Live>,
    /// The cells that may be read before they are assigned.
    pub unassigned: Live,
    /// What is live after each enclosing block or loop.
    targets: HashMap<Label, Live>,
    /// What an enclosing trap needs, wherever its body stops.
    throughout: Live,
    has_grown: bool,
}

impl<'a> Liveness<'a> {
    /// Also marks the last reads in `body`.
    pub fn of(body: &mut [Step], calls: &'a Calls) -> Self {
        let (heads, unassigned, targets, throughout) = Default::default();
        let mut analysis = Self { calls, heads, unassigned, targets, throughout, has_grown: true };
        while std::mem::take(&mut analysis.has_grown) {
            analysis.block(body, Live::new());
        }
        analysis
    }

    /// What is live before `steps`, given what is live after them.
    fn block(&mut self, steps: &mut [Step], after: Live) -> Live {
        steps.iter_mut().rfold(after, |after, step| {
            let mut found = Mentions::of_action(&step.action);
            let mut live = self.after_own_reads(&mut step.action, after);
            match step.action {
                Action::Store(cell, _) => {
                    found.reads.remove(0);
                    found.defines.insert(cell);
                }
                Action::Declare(cell) if live.contains(&cell) => _ = self.unassigned.insert(cell),
                _ => {}
            }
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
            Action::Loop(label, body) => self.repeated(*label, body, None, Live::new()),
            Action::For { label, item, body, .. } => self.repeated(*label, body, Some(*item), after),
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

    /// What is live at the head of a loop. It may end there, for what needs `at_end`.
    fn repeated(&mut self, label: Label, body: &mut [Step], item: Option<VarId>, at_end: Live) -> Live {
        let known = self.heads.get(&label).cloned().unwrap_or_default();
        let mut head = &known | &at_end;
        head.extend(self.block(body, head.clone()).into_iter().filter(|&var| Some(var) != item));
        self.has_grown |= head != known;
        self.heads.insert(label, head.clone());
        head
    }

    /// What is live at any place where `steps` can end.
    fn beyond(&self, steps: &[Step], after: &Live) -> Live {
        exits(steps).iter().filter_map(|label| self.targets.get(label)).flatten().chain(after).copied().collect()
    }
}
