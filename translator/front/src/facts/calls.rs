//! Facts about whole functions: what each captures and calls, and whether it is pure or may be shy.

use crate::ir::{Action, FnId, Fun, Mentions, Operand, Place, Program, Reading, Step, Value, VarId, walk};
use apl_language::{Operator, Primitive};
use std::collections::{BTreeSet, HashMap};

/// How often each variable is read.
pub type Uses = HashMap<VarId, usize>;

#[derive(Clone, Default, PartialEq)]
struct Summary {
    captures: BTreeSet<VarId>,
    may_be_shy: bool,
    has_effects: bool,
    uses_tables: bool,
}

pub struct Calls {
    summaries: Vec<Summary>,
    callees: Vec<BTreeSet<FnId>>,
}

impl Calls {
    pub fn of(program: &Program) -> Self {
        let mut mentions: Vec<_> = program.functions.iter().map(|function| Mentions::of(&function.body)).collect();
        for (found, function) in mentions.iter_mut().zip(&program.functions) {
            found.defines.extend(function.operands.iter().chain(&function.arguments));
        }
        let callees = mentions.iter().map(|found| found.calls.iter().copied().collect()).collect();
        let (mut calls, mut changed) = (Self { summaries: vec![Summary::default(); mentions.len()], callees }, true);
        while std::mem::take(&mut changed) {
            // Callees mostly come after their callers.
            for (index, found) in mentions.iter().enumerate().rev() {
                let summary = calls.summarise(&program.functions[index].body, found);
                changed |= std::mem::replace(&mut calls.summaries[index], summary) != calls.summaries[index];
            }
        }
        calls
    }

    fn summarise(&self, body: &[Step], found: &Mentions) -> Summary {
        let captures = self.reads(found).filter(|var| !found.defines.contains(var)).collect();
        let mut summary = Summary { captures, uses_tables: self.steps_use_tables(body), ..Summary::default() };
        walk(body, &mut |action| {
            if let Action::Return { value, shy } = action {
                summary.may_be_shy |= *shy || self.value_may_be_shy(value);
            }
            let changes_outer = action.written_cell().is_some_and(|cell| !found.defines.contains(&cell));
            summary.has_effects |= changes_outer || !self.is_quiet(action);
        });
        summary
    }

    /// Whether a step, apart from its blocks and its writes to cells, has no effects and reads only variables.
    fn is_quiet(&self, action: &Action) -> bool {
        match action {
            Action::Let(_, value) | Action::Return { value, .. } => self.is_pure(value),
            Action::Update { place: Place::Open(_), .. } => false,
            Action::Update { .. } => action.inputs().1.is_none_or(|function| self.function_is_pure(function)),
            Action::Unpack(..) | Action::Declare(_) | Action::Store(..) | Action::Guard(..) | Action::Leave(_) => true,
            Action::Block(..) | Action::Loop(..) | Action::For { .. } | Action::Versioned(..) => true,
            Action::NoResult | Action::Repeat(_) | Action::Fail(_) => true,
            _ => false,
        }
    }

    /// Whether a function, or one that it calls, may read or change an open name.
    pub fn uses_tables(&self, id: FnId) -> bool {
        self.summaries[id.0].uses_tables
    }

    pub fn steps_use_tables(&self, steps: &[Step]) -> bool {
        let mut found = false;
        walk(steps, &mut |action| {
            found |= match (action, action.value()) {
                (Action::Write { .. } | Action::Update { place: Place::Open(_), .. }, _) => true,
                (_, Some(Value::Open(open, _))) => open.name != "#",
                (Action::Perform(_), _) => true,
                _ => action.inputs().1.is_some_and(|function| self.function_uses_tables(function)),
            }
        });
        found
    }

    fn function_uses_tables(&self, function: &Fun) -> bool {
        let any = |operands: &[Operand]| {
            operands.iter().filter_map(Operand::function).any(|operand| self.function_uses_tables(operand))
        };
        match function {
            Fun::Primitive(primitive) => primitive.properties().takes_names || *primitive == Primitive::New,
            Fun::Derived(operator, operands) => {
                matches!(operator, Operator::Held | Operator::EachSpace) || any(operands)
            }
            Fun::Parameter(_) => false,
            Fun::Defined { monadic, dyadic, operands } => {
                monadic.iter().chain(dyadic).any(|&id| self.uses_tables(id)) || any(operands)
            }
        }
    }

    /// Outer variables that a function or its callees read, which become its parameters.
    pub fn captures(&self, id: FnId) -> &BTreeSet<VarId> {
        &self.summaries[id.0].captures
    }

    /// The variables that any function reads from outside.
    pub fn captured(&self) -> BTreeSet<VarId> {
        self.summaries.iter().flat_map(|summary| &summary.captures).copied().collect()
    }

    pub fn callees(&self, id: FnId) -> &BTreeSet<FnId> {
        &self.callees[id.0]
    }

    pub fn may_be_shy(&self, id: FnId) -> bool {
        self.summaries[id.0].may_be_shy
    }

    /// Every read, with those that callees make through their captures.
    pub fn reads<'a>(&'a self, found: &'a Mentions) -> impl Iterator<Item = VarId> + 'a {
        found.reads.iter().chain(found.calls.iter().flat_map(|&id| self.captures(id))).copied()
    }

    pub fn uses(&self, found: &Mentions) -> Uses {
        let mut counts = Uses::new();
        self.reads(found).for_each(|var| *counts.entry(var).or_default() += 1);
        counts
    }

    /// Whether it has no effects, and follows from the variables, cells and system variables that it reads.
    pub fn is_pure(&self, value: &Value) -> bool {
        match value {
            Value::Call(function, _) => self.function_is_pure(function),
            Value::Niladic(niladic) => niladic.is_constant(),
            Value::Table(table) => !table.holds_namespace(),
            Value::Namespace(..) | Value::Open(..) | Value::Boxed(_) | Value::Setting(_) => false,
            _ => true,
        }
    }

    pub fn function_is_pure(&self, function: &Fun) -> bool {
        let are_pure = |operands: &[Operand]| {
            operands.iter().filter_map(Operand::function).all(|operand| self.function_is_pure(operand))
        };
        match function {
            Fun::Primitive(primitive) => primitive.properties().is_pure,
            Fun::Derived(operator, operands) => operator.properties().is_pure && are_pure(operands),
            Fun::Parameter(_) => false,
            Fun::Defined { monadic, dyadic, operands } => {
                monadic.iter().chain(dyadic).all(|id| !self.summaries[id.0].has_effects) && are_pure(operands)
            }
        }
    }

    pub fn value_may_be_shy(&self, value: &Value) -> bool {
        match value {
            Value::Call(function, _) => self.function_may_be_shy(function),
            _ => matches!(value, Value::Open(_, Reading::Array)),
        }
    }

    pub fn function_may_be_shy(&self, function: &Fun) -> bool {
        match function {
            Fun::Defined { monadic, dyadic, .. } => monadic.iter().chain(dyadic).any(|&id| self.may_be_shy(id)),
            Fun::Primitive(function) => function.properties().may_be_shy,
            Fun::Derived(Operator::Spawn | Operator::Held, _) => true,
            // With an output file, a search or a replacement is shy.
            Fun::Derived(operator, _) if operator.properties().feature.is_some() => true,
            Fun::Derived(operator, operands) if operator.properties().passes_shyness => {
                operands[0].function().is_some_and(|operand| self.function_may_be_shy(operand))
            }
            _ => false,
        }
    }

    /// The functions that can be reached by one or more calls from `roots`.
    pub fn reached_from(&self, roots: impl IntoIterator<Item = FnId>) -> BTreeSet<FnId> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(id) = pending.pop() {
            pending.extend(self.callees(id).iter().filter(|&&callee| reached.insert(callee)));
        }
        reached
    }

    pub fn recurses(&self, id: FnId) -> bool {
        self.reached_from([id]).contains(&id)
    }
}
