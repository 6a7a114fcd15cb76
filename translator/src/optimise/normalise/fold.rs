//! Does integer arithmetic on literals, and takes apart a strand that is made only to be unpacked.

use apl_front::ir::{Action, Atom, Mention, Mentions, Program, Step, Storage, Value, VarId, walk_mut};
use apl_language::{Method, Number};
use std::collections::{HashMap, HashSet};

pub(crate) fn fold(program: &mut Program) {
    let mut folder = Folder::default();
    program.ids().for_each(|id| program.edit(id, |body, program| folder.block(body, program)));
    // A function may be folded before the one whose variables it captures.
    for function in &mut program.functions {
        walk_mut(&mut function.body, &mut |action| folder.follow_aliases(action));
    }
    let read: HashSet<_> = program.functions.iter().flat_map(|function| Mentions::of(&function.body).reads).collect();
    let is_dead = |var: &VarId| folder.replaced.contains(var) && !read.contains(var);
    program.functions.iter_mut().for_each(|function| remove(&mut function.body, &is_dead));
}

#[derive(Default)]
struct Folder {
    literals: HashMap<VarId, Atom>,
    strands: HashMap<VarId, Vec<Atom>>,
    aliases: HashMap<VarId, VarId>,
    /// The variables whose definitions may no longer be needed.
    replaced: HashSet<VarId>,
}

impl Folder {
    fn block(&mut self, steps: &mut Vec<Step>, program: &mut Program) {
        for mut step in std::mem::take(steps) {
            self.follow_aliases(&mut step.action);
            for atom in step.action.inputs_mut().0 {
                if let Some(literal) = atom.var().and_then(|var| self.literals.get(&var)) {
                    *atom = literal.clone();
                }
            }
            step.action.blocks_mut().into_iter().for_each(|block| self.block(block, program));
            if let Some(value) = step.action.value_mut()
                && let Some(result) = arithmetic(value)
            {
                *value = Value::Atom(Atom::int(result));
            }
            let span = step.span;
            for action in self.unpacked(&step.action).unwrap_or(vec![step.action]) {
                self.note(&action, program);
                steps.push(Step::new(action, span));
            }
        }
    }

    fn follow_aliases(&self, action: &mut Action) {
        action.visit_mut(&mut |mention| {
            if let Mention::Reads(var) = mention {
                while let Some(&original) = self.aliases.get(var) {
                    *var = original;
                }
            }
        });
    }

    fn unpacked(&mut self, action: &Action) -> Option<Vec<Action>> {
        let Action::Unpack(names, whole) = action else { return None };
        let items = match whole {
            Atom::Numbers(numbers) => numbers.iter().copied().map(Atom::Number).collect(),
            _ => self.strands.get(&whole.var()?)?.clone(),
        };
        self.replaced.extend(whole.var());
        let lets = names.iter().zip(&items).map(|(&name, item)| Action::Let(name, Value::Atom(item.clone())));
        (items.len() == names.len()).then(|| lets.collect())
    }

    fn note(&mut self, action: &Action, program: &mut Program) {
        let Action::Let(var, value) = action else { return };
        let name = program.variables[var.0].name.clone();
        match value {
            // A literal that has a name reads better by it.
            Value::Atom(literal @ Atom::Number(_)) if name.is_none() => _ = self.literals.insert(*var, literal.clone()),
            Value::Atom(Atom::Var(original)) if program.storage(*original) == Storage::Array => {
                let known = &mut program.variables[original.0].name;
                *known = known.take().or(name);
                self.aliases.insert(*var, *original);
            }
            Value::Strand(items) => return drop(self.strands.insert(*var, items.clone())),
            _ => return,
        }
        self.replaced.insert(*var);
    }
}

fn arithmetic(value: &Value) -> Option<i64> {
    let int = |atom: &Atom| if let Atom::Number(Number::Int(value)) = atom { Some(*value) } else { None };
    let (method, arguments) = value.method_call()?;
    let (a, w) = (int(arguments.first()?)?, int(arguments.last()?)?);
    match method {
        Method::Add => a.checked_add(w),
        Method::Sub => a.checked_sub(w),
        Method::Mul | Method::Square => a.checked_mul(w),
        Method::Neg => w.checked_neg(),
        _ => None,
    }
}

fn remove(steps: &mut Vec<Step>, is_dead: &dyn Fn(&VarId) -> bool) {
    steps.retain(|step| !matches!(&step.action, Action::Let(var, _) if is_dead(var)));
    steps.iter_mut().flat_map(|step| step.action.blocks_mut()).for_each(|block| remove(block, is_dead));
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "fold";

    #[test]
    fn integers_fold() {
        assert_eq!(after(PASS, "x×-2+3×4"), after(PASS, "x×¯14"));
    }

    #[test]
    fn overflow_is_left_to_the_runtime() {
        assert!(after(PASS, "9223372036854775807+1").contains("+("));
    }

    #[test]
    fn a_strand_is_not_made_to_be_unpacked() {
        assert_ir(
            &after(PASS, "(a b)←(⌽x)1 ⋄ a,b"),
            "
            main run@0()
              a%1 = ⌽(x%0)
              b%2 = 1
              %3 = ,(a%1, b%2)
              return %3",
        );
    }
}
