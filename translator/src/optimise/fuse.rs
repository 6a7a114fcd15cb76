//! Joins trees of scalar functions, and the function that consumes one, into kernels.

use super::fusable::{consumer_call, is_pure, kernel_call, producer};
use super::typed::likely_scalars;
use apl_front::facts::{Calls, Inference, Uses};
use apl_front::ir::{Action, Atom, Consumer, Formula, Kernel, Mentions, Program, Step, Storage, Value, VarId};
use apl_front::source::Span;
use apl_language::Method;
use std::collections::{BTreeMap, HashMap, HashSet};

/// These bound the size of a kernel's type, and so the time rustc spends on it.
const MOST_NODES: usize = 80;
const MOST_INPUTS: usize = 11;
/// Each level takes two of the 128 that rustc allows a type.
const MOST_DEPTH: usize = 48;
/// The runtime has this many slots.
const MOST_SHARED: usize = 16;

pub(super) fn fuse(program: &mut Program) {
    let calls = Calls::of(program);
    let known = Inference::from_roots(program, &calls, &program.entries());
    for id in program.ids() {
        let scalars = likely_scalars(id, &program.functions[id.0].body, program, &known);
        program.edit(id, |body, program| fuse_block(body, program, &calls.uses(&Mentions::of(body)), &scalars));
    }
}

/// Arithmetic on `scalars` is left alone, since its tests of tags are as quick as a kernel and quicker to compile.
fn fuse_block(steps: &mut Vec<Step>, program: &Program, uses: &Uses, scalars: &HashSet<VarId>) {
    steps.split_inclusive_mut(|step| !is_pure(step)).for_each(|run| fuse_run(run, program, uses, scalars));
    steps.retain(|step| !matches!(step.action, Action::Let(var, Value::Atom(Atom::Var(same))) if var == same));
    for step in steps {
        step.action.blocks_mut().into_iter().for_each(|block| fuse_block(block, program, uses, scalars));
    }
}

/// How large a value is likely to be. Work on smaller ones is done once, outside the loop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Size {
    Constant,
    Reduced,
    Full,
}

/// A scalar call in a run, by its position there.
struct Candidate {
    at: usize,
    span: Span,
    method: Method,
    arguments: Vec<Atom>,
}

impl Candidate {
    fn new(at: usize, span: Span, (method, arguments): (Method, &[Atom])) -> Self {
        Self { at, span, method, arguments: arguments.into() }
    }
}

#[derive(Default)]
struct Run {
    candidates: HashMap<VarId, Candidate>,
    sizes: HashMap<VarId, Size>,
    /// The positions of the `≢` of each variable.
    tallies: HashMap<VarId, Vec<usize>>,
    produced: HashSet<VarId>,
}

impl Run {
    fn size(&self, atoms: &[Atom]) -> Size {
        let sizes = atoms.iter().filter_map(Atom::var).map(|var| self.sizes.get(&var).copied().unwrap_or(Size::Full));
        sizes.max().unwrap_or(Size::Constant)
    }

    fn add(&mut self, at: usize, step: &Step, uses: &Uses, scalars: &HashSet<VarId>) {
        let consumer = step.action.value().and_then(consumer_call).map(|(consumer, var)| {
            if consumer == Consumer::Tally {
                self.tallies.entry(var).or_default().push(at);
            }
            consumer
        });
        let Action::Let(var, value) = &step.action else { return };
        if scalars.contains(var) {
            self.sizes.insert(*var, Size::Reduced);
        } else if let Some(call) = kernel_call(value) {
            self.sizes.insert(*var, self.size(call.1));
            self.candidates.insert(*var, Candidate::new(at, step.span, call));
        } else if matches!(consumer, Some(Consumer::Tally | Consumer::Reduce { .. })) {
            self.sizes.insert(*var, Size::Reduced);
        } else if matches!(value, Value::Atom(Atom::Number(_))) {
            self.sizes.insert(*var, Size::Constant);
        } else if producer(value).is_some() && uses.get(var) == Some(&1) {
            self.produced.insert(*var);
        }
    }
}

/// Builds kernels from the last step backwards. A step that one absorbs becomes `x←x`, for the caller to remove.
fn fuse_run(steps: &mut [Step], program: &Program, uses: &Uses, scalars: &HashSet<VarId>) {
    let mut run = Run::default();
    steps.iter().enumerate().for_each(|(at, step)| run.add(at, step, uses, scalars));
    for at in (0..steps.len()).rev() {
        let span = steps[at].span;
        let Some(value) = steps[at].action.value_mut() else { continue };
        let mut tree = Tree {
            run: &run,
            reads: BTreeMap::new(),
            absorbed: BTreeMap::new(),
            depths: HashMap::new(),
            inputs: Vec::new(),
            shared: Vec::new(),
        };
        // `≢` needs only the shape, so it does not stop a reduction from absorbing the same array.
        let mut sharers: &[usize] = &[];
        let (consumer, result) = match (kernel_call(value), consumer_call(value)) {
            (Some(call), _) if call.1.iter().filter_map(Atom::var).all(|var| scalars.contains(&var)) => continue,
            (Some(call), _) => {
                tree.absorb(call.1, uses, 0);
                (Consumer::Collect, tree.apply(&Candidate::new(at, span, call)))
            }
            (_, Some((consumer, var))) => {
                // Nothing else would compute the items of a tally, and raise their errors.
                if consumer != Consumer::Tally {
                    sharers = run.tallies.get(&var).map_or(&[], Vec::as_slice);
                    tree.absorb(&[Atom::Var(var)], uses, sharers.len());
                }
                (consumer, tree.variable(var))
            }
            _ => continue,
        };
        let Tree { inputs, absorbed, shared, .. } = tree;
        let is_unstored = |var: &VarId| match consumer {
            Consumer::Compress(..) | Consumer::Where => false,
            Consumer::Tally => program.storage(*var) == Storage::Host,
            _ => matches!(program.storage(*var), Storage::Host | Storage::Stream) || run.produced.contains(var),
        };
        if absorbed.is_empty() && !inputs.iter().any(is_unstored) {
            continue;
        }
        let kernel = Kernel { consumer, inputs, shared, result };
        *value = Value::Kernel(kernel.clone().into());
        for &sharer in sharers.iter().filter(|_| !absorbed.is_empty()) {
            if let Some(value) = steps[sharer].action.value_mut() {
                *value = Value::Kernel(Kernel { consumer: Consumer::Tally, ..kernel.clone() }.into());
            }
        }
        for var in absorbed.into_keys() {
            steps[run.candidates[&var].at].action = Action::Let(var, Value::Atom(Atom::Var(var)));
        }
    }
}

struct Tree<'a> {
    run: &'a Run,
    /// How often the tree reads each variable that it has not absorbed.
    reads: BTreeMap<VarId, usize>,
    /// The same for those that it has.
    absorbed: BTreeMap<VarId, usize>,
    /// The most calls between each variable and the root.
    depths: HashMap<VarId, usize>,
    inputs: Vec<VarId>,
    shared: Vec<(VarId, Formula)>,
}

impl Tree<'_> {
    fn read(&mut self, atoms: &[Atom], depth: usize) {
        for var in atoms.iter().filter_map(Atom::var) {
            *self.reads.entry(var).or_default() += 1;
            let deepest = self.depths.entry(var).or_default();
            *deepest = depth.max(*deepest);
        }
    }

    /// Takes in, latest first, each call whose every use is in the tree. The `roots` may have `spared` other uses.
    fn absorb(&mut self, roots: &[Atom], uses: &Uses, spared: usize) {
        let (run, size) = (self.run, self.run.size(roots));
        self.read(roots, 0);
        while size > Size::Constant && self.absorbed.len() < MOST_NODES && self.reads.len() < MOST_INPUTS {
            let has_slot = self.absorbed.values().filter(|&&reads| reads > 1).count() < MOST_SHARED;
            let is_ready = |&(var, &reads): &(&VarId, &usize)| {
                let spared = if roots.contains(&Atom::Var(*var)) { spared } else { 0 };
                uses.get(var) == Some(&(reads + spared))
                    && run.sizes.get(var) == Some(&size)
                    && (reads == 1 || has_slot)
                    && self.depths[var] < MOST_DEPTH
            };
            let ready =
                self.reads.iter().filter(is_ready).filter_map(|(&var, _)| Some((var, run.candidates.get(&var)?)));
            let Some((var, candidate)) = ready.max_by_key(|(_, candidate)| candidate.at) else { return };
            self.absorbed.extend(self.reads.remove_entry(&var));
            self.read(&candidate.arguments, self.depths[&var] + 1);
        }
    }

    fn apply(&mut self, call: &Candidate) -> Formula {
        if let (Method::Mul, [Atom::Var(a), Atom::Var(w)]) = (call.method, &call.arguments[..])
            && a == w
            && let Some(reads @ 2) = self.absorbed.get_mut(w)
        {
            *reads = 1;
            return Formula::Apply(Method::TimesItself, call.span, vec![self.variable(*w)]);
        }
        let formulas = call.arguments.iter().filter_map(|atom| match atom {
            Atom::Number(number) => Some(Formula::Number(*number)),
            _ => Some(self.variable(atom.var()?)),
        });
        Formula::Apply(call.method, call.span, formulas.collect())
    }

    fn variable(&mut self, var: VarId) -> Formula {
        match self.absorbed.get(&var) {
            Some(1) => return self.apply(&self.run.candidates[&var]),
            Some(_) if self.shared.iter().all(|known| known.0 != var) => {
                let formula = self.apply(&self.run.candidates[&var]);
                self.shared.push((var, formula));
            }
            None if !self.inputs.contains(&var) => self.inputs.push(var),
            _ => {}
        }
        Formula::Variable(var)
    }
}

#[cfg(test)]
mod tests {
    use crate::optimise::testing::{after, assert_ir};

    const PASS: &str = "fuse";

    #[test]
    fn a_tree_and_its_consumer() {
        assert_ir(
            &after(PASS, "d←x-y ⋄ +/d×1+d"),
            "
            main run@0()
              %3 = kernel +/ {d%0 = sub(x%1, y%2); mul(d%0, add(1, d%0))}
              return %3",
        );
    }

    #[test]
    fn counters_and_their_totals_need_no_kernel() {
        let kernels = |start: &str| {
            let source = format!("∇r←F n;i\nr←{start}\n:For i :In ⍳n\nr←9|r+i×i\n:End\n∇\nF x");
            after(PASS, &source).matches("kernel").count()
        };
        assert_eq!((kernels("0"), kernels("n⍴0")), (0, 1));
    }

    #[test]
    fn an_effect_ends_a_kernel() {
        assert_ir(
            &after(PASS, "d←x-y ⋄ ⎕←1 ⋄ d×2"),
            "
            main run@0()
              d%2 = kernel collect {sub(x%0, y%1)}
              ⎕ ← 1
              %3 = ×(d%2, 2)
              return %3",
        );
    }
}
