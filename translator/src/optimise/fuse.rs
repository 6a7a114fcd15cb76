//! Joins trees of scalar functions, and the reduction that consumes one, into kernels.

use crate::ir::{Action, Atom, Consumer, Formula, Fun, Operand, Program, Step, Storage, Value, VarId};
use crate::lex::Number;
use crate::primitives::scalar_method;
use std::collections::HashMap;

/// Methods that scalar code has and kernels lack.
const SCALAR_ONLY: [&str; 4] = ["residue", "floor", "ceil", "pow"];

const REDUCTIONS: [&str; 3] = ["Plus", "Min", "Max"];

/// These bound the size of a kernel's type, and so the time rustc spends on it.
const MOST_NODES: usize = 48;
const MOST_INPUTS: usize = 8;

/// Larger integers lose digits as floats.
const LARGEST_CONSTANT: u64 = 1 << 31;

fn is_fusable_atom(atom: &Atom) -> bool {
    match atom {
        Atom::Number(Number::Int(value)) => value.unsigned_abs() < LARGEST_CONSTANT,
        Atom::Number(Number::Float(_)) | Atom::Var(_) => true,
        _ => false,
    }
}

fn scalar_call(value: &Value) -> Option<(&'static str, &[Atom])> {
    let Value::Call(Fun::Primitive(function), arguments) = value else { return None };
    let (method, arguments) = match (function.name, &arguments[..]) {
        ("Power", [base, Atom::Number(Number::Int(2))]) => ("square", std::slice::from_ref(base)),
        ("Power", [base, Atom::Number(Number::Float(0.5))]) => ("sqrt", std::slice::from_ref(base)),
        (_, arguments) => {
            (scalar_method(function, arguments.len()).filter(|method| !SCALAR_ONLY.contains(method))?, arguments)
        }
    };
    arguments.iter().all(is_fusable_atom).then_some((method, arguments))
}

fn consumer_call(value: &Value) -> Option<(Consumer, VarId)> {
    let Value::Call(function, arguments) = value else { return None };
    let [Atom::Var(argument)] = arguments[..] else { return None };
    match function {
        Fun::Primitive(function) if function.name == "Tally" => Some((Consumer::Tally, argument)),
        Fun::Derived(operator @ ("Reduce" | "ReduceFirst"), operands) => match operands[..] {
            [Operand::Function(Fun::Primitive(function))] if REDUCTIONS.contains(&function.name) => {
                Some((Consumer::Reduce(operator, function), argument))
            }
            _ => None,
        },
        _ => None,
    }
}

pub(super) fn is_fusable(value: &Value) -> bool {
    scalar_call(value).is_some() || consumer_call(value).is_some()
}

pub(super) fn fuse(steps: &mut Vec<Step>, program: &Program, uses: &HashMap<VarId, usize>) {
    // A call may move only within a run of arithmetic, where nothing can observe the order.
    for run in steps.split_inclusive_mut(
        |step| !matches!(&step.action, Action::Let(_, value) if is_fusable(value) || matches!(value, Value::Atom(_) | Value::Load(_))),
    ) {
        fuse_run(run, program, uses);
    }
    steps.retain(|step| !matches!(step.action, Action::Let(var, Value::Atom(Atom::Var(same))) if var == same));
    for step in steps {
        step.action.blocks().into_iter().for_each(|block| fuse(block, program, uses));
    }
}

/// Builds kernels from the last step backwards. A step that one absorbs becomes `x←x`, for the caller to remove.
fn fuse_run(run: &mut [Step], program: &Program, uses: &HashMap<VarId, usize>) {
    let mut candidates = HashMap::new();
    let mut tallies: HashMap<VarId, Vec<usize>> = HashMap::new();
    for (at, step) in run.iter_mut().enumerate() {
        if let Action::Let(var, value) = &step.action
            && scalar_call(value).is_some()
        {
            candidates.insert(*var, (at, value.clone()));
        }
        if let Some((Consumer::Tally, var)) = step.action.value_mut().and_then(|value| consumer_call(value)) {
            tallies.entry(var).or_default().push(at);
        }
    }
    for at in (0..run.len()).rev() {
        let Some(value) = run[at].action.value_mut() else { continue };
        let mut tree = Tree { candidates: &candidates, uses, inputs: Vec::new(), absorbed: Vec::new(), nodes: 0 };
        // `≢` needs only the shape, so it does not stop a reduction from absorbing the same array.
        let mut sharers: &[usize] = &[];
        let (consumer, formula) = match (scalar_call(value), consumer_call(value)) {
            (Some((method, arguments)), _) => (Consumer::Collect, tree.apply(method, arguments)),
            (_, Some((consumer, var))) => {
                if consumer == Consumer::Tally {
                    // Nothing else would compute the items, and raise their errors.
                    tree.nodes = MOST_NODES;
                } else {
                    sharers = tallies.get(&var).map_or(&[], Vec::as_slice);
                }
                (consumer, tree.variable(var, 1 + sharers.len()))
            }
            _ => continue,
        };
        let Tree { inputs, absorbed, .. } = tree;
        let borrows = inputs.iter().any(|&var| program.storage(var) == Storage::Host);
        if inputs.is_empty() || (absorbed.is_empty() && !borrows) {
            continue;
        }
        let kernel = |consumer| Value::Kernel { consumer, inputs: inputs.clone(), formula: formula.clone() };
        *value = kernel(consumer);
        for &sharer in sharers {
            if let Some(value) = run[sharer].action.value_mut() {
                *value = kernel(Consumer::Tally);
            }
        }
        for var in absorbed {
            run[candidates[&var].0].action = Action::Let(var, Value::Atom(Atom::Var(var)));
        }
    }
}

struct Tree<'a> {
    /// The run's scalar calls, and where each is.
    candidates: &'a HashMap<VarId, (usize, Value)>,
    uses: &'a HashMap<VarId, usize>,
    inputs: Vec<VarId>,
    absorbed: Vec<VarId>,
    nodes: usize,
}

impl Tree<'_> {
    fn apply(&mut self, method: &'static str, arguments: &[Atom]) -> Formula {
        self.nodes += 1;
        if let ("mul", [Atom::Var(a), Atom::Var(w)]) = (method, arguments)
            && a == w
        {
            return Formula::Apply("times_itself", vec![self.variable(*w, 2)]);
        }
        let formulas = arguments.iter().filter_map(|atom| match atom {
            Atom::Number(number) => Some(Formula::Number(*number)),
            Atom::Var(var) => Some(self.variable(*var, 1)),
            _ => None,
        });
        Formula::Apply(method, formulas.collect())
    }

    /// The formula behind `var` if these `reads` are all that it has, or else an input.
    fn variable(&mut self, var: VarId, reads: usize) -> Formula {
        let has_room = self.nodes < MOST_NODES && self.inputs.len() < MOST_INPUTS;
        if has_room
            && self.uses.get(&var) == Some(&reads)
            && let Some((method, arguments)) = self.candidates.get(&var).and_then(|(_, value)| scalar_call(value))
            // Work on constants alone is done once, outside the loop.
            && arguments.iter().any(|atom| matches!(atom, Atom::Var(_)))
        {
            self.absorbed.push(var);
            return self.apply(method, arguments);
        }
        Formula::Input(self.inputs.iter().position(|&input| input == var).unwrap_or_else(|| {
            self.inputs.push(var);
            self.inputs.len() - 1
        }))
    }
}
