//! The machine type of each variable and result in the scalar versions.
//!
//! Use suggests what the inputs are, and inference gives the rest. What is left is to see that each step can be typed.

use super::indexing;
use apl_front::facts::{Calls, Element, Facts, Inference, Knowledge};
use apl_front::ir::{
    Action, Atom, Change, FnId, Form, Forms, Fun, Machine, Mentions, Operand, Place, Program, Slot, Step, Value, VarId,
    walk,
};
use apl_front::language::Primitive;
use std::collections::BTreeSet;

/// The guess for a number, or for a strand of several.
pub(super) fn numbers(count: usize) -> Facts {
    let number = Facts::scalar(Element::Real);
    if count == 1 { number } else { Facts::strand(vec![number; count]) }
}

/// The guess for an array that is read an item at a time.
pub(super) fn array(rank: usize) -> Facts {
    Facts::new(Some(vec![None; rank]), Some(Element::Real))
}

fn form(facts: &Facts) -> Option<Form> {
    let machine = |facts: &Facts| match (facts.rank()?, facts.element?) {
        (_, Element::Character) => None,
        (0, Element::Boolean | Element::Whole) => Some(Machine::Int),
        (0, Element::Real) => Some(Machine::Either),
        (0, _) => Some(Machine::Float),
        (rank, _) => Some(Machine::Items(rank)),
    };
    match &facts.items {
        Some(items) => items.iter().map(|item| machine(item).filter(|item| item.is_number())).collect(),
        None => Some(vec![machine(facts)?]),
    }
}

/// The forms, or else the functions in which they cannot agree.
pub(super) fn infer(program: &Program, calls: &Calls, chosen: &BTreeSet<FnId>) -> Result<Forms, BTreeSet<FnId>> {
    let entered: BTreeSet<_> =
        program.ids().filter(|id| !chosen.contains(id)).flat_map(|id| calls.callees(id)).collect();
    let (mut defined, mut inputs) = (BTreeSet::new(), Vec::new());
    for id in chosen {
        let function = &program.functions[id.0];
        defined.extend(Mentions::of(&function.body).defines.into_iter().chain(function.arguments.clone()));
        for &argument in function.arguments.iter().filter(|_| entered.contains(id)) {
            inputs.push((argument, strand_length(program, *id, argument, true).unwrap_or(1)));
        }
    }
    inputs.extend(chosen.iter().flat_map(|&id| calls.captures(id).difference(&defined)).map(|&var| (var, 1)));
    let ranks = indexing::ranks(chosen.iter().map(|id| &program.functions[id.0].body), &program.functions);
    let guess = |&(var, count): &(VarId, usize)| (var, ranks.get(&var).map_or(numbers(count), |&rank| array(rank)));
    let known =
        Inference::guess(program, &[], &Vec::from_iter(chosen.iter().copied()), inputs.iter().map(guess).collect());
    let mut typing = Typing::new(program, &known, defined.into_iter().chain(inputs.iter().map(|input| input.0)));
    typing.forms.extend(chosen.iter().filter_map(|&id| Some((Slot::Result(id), form(known.result(id)?)?))));
    let unfit: BTreeSet<_> = chosen.iter().copied().filter(|&id| typing.function(id, calls).is_none()).collect();
    if unfit.is_empty() { Ok(typing.forms) } else { Err(unfit) }
}

/// The forms in a loop's version, given the guesses for the variables that it starts with.
pub(super) fn infer_loop(program: &Program, steps: &[Step], seeds: Vec<(VarId, Facts)>) -> Option<Forms> {
    let (known, found) = (Inference::guess(program, steps, &[], seeds), Mentions::of(steps));
    let mut typing = Typing::new(program, &known, found.reads.into_iter().chain(found.defines));
    typing.block(steps, None).map(|()| typing.forms)
}

/// How many names an argument is unpacked into, by the function or else by an operand of `⍣` that is given it.
fn strand_length(program: &Program, id: FnId, argument: VarId, may_follow: bool) -> Option<usize> {
    let (mut length, mut operand) = (None, None);
    walk(&program.functions[id.0].body, &mut |action| match action {
        Action::Unpack(names, atom) if *atom == Atom::Var(argument) => length = Some(names.len()),
        _ => {
            if let Some(Value::Call(Fun::Derived(_, operands), arguments)) = action.value()
                && arguments.last() == Some(&Atom::Var(argument))
            {
                operand = operands[0].instance().filter(|_| may_follow);
            }
        }
    });
    length.or_else(|| strand_length(program, operand?, *program.functions[operand?.0].arguments.last()?, false))
}

fn are_numbers(form: &[Machine]) -> bool {
    form.iter().all(|item| item.is_number())
}

/// Each method gives `None` for what a scalar version cannot do.
struct Typing<'a> {
    program: &'a Program,
    forms: Forms,
}

impl<'a> Typing<'a> {
    fn new(program: &'a Program, known: &Knowledge, variables: impl Iterator<Item = VarId>) -> Self {
        let forms = variables.filter_map(|var| Some((Slot::Var(var), form(known.variable(var)?)?)));
        Self { program, forms: forms.collect() }
    }

    fn function(&mut self, id: FnId, calls: &Calls) -> Option<()> {
        let function = &self.program.functions[id.0];
        function.arguments.iter().chain(calls.captures(id)).try_for_each(|&var| self.slot(Slot::Var(var)).map(drop))?;
        self.slot(Slot::Result(id)).filter(|form| are_numbers(form))?;
        self.block(&function.body, Some(id))
    }

    fn slot(&self, slot: Slot) -> Option<Form> {
        self.forms.get(&slot).cloned()
    }

    fn atom(&self, atom: &Atom) -> Option<Form> {
        Some(atom.form(&self.forms)).filter(|form| !form.is_empty())
    }

    /// The types of `atoms`, each of which must be one number.
    fn numbers<'s>(&self, atoms: impl IntoIterator<Item = &'s Atom>) -> Option<Form> {
        let number = |atom| self.atom(atom).filter(|form| form.len() == 1 && are_numbers(form)).map(|form| form[0]);
        atoms.into_iter().map(number).collect()
    }

    /// Whether a value of this form can be converted for `slot`.
    fn fits(&self, slot: Slot, form: &[Machine]) -> Option<()> {
        let wanted = self.slot(slot)?;
        (wanted == form || (wanted.len() == form.len() && are_numbers(&wanted) && are_numbers(form))).then_some(())
    }

    fn pass(&self, callee: FnId, arguments: &[Form]) -> Option<Form> {
        let mut pairs = self.program.functions[callee.0].arguments.iter().rev().zip(arguments.iter().rev());
        pairs.try_for_each(|(&parameter, form)| self.fits(Slot::Var(parameter), form))?;
        self.slot(Slot::Result(callee))
    }

    fn call(&self, callee: FnId, arguments: &[Atom]) -> Option<Form> {
        self.pass(callee, &arguments.iter().map(|atom| self.atom(atom)).collect::<Option<Vec<_>>>()?)
    }

    fn power(&self, operands: &[Operand], arguments: &[Atom]) -> Option<Form> {
        let step = operands[0].instance()?;
        let state = Slot::Var(*self.program.functions[step.0].arguments.last()?);
        self.fits(state, &self.call(step, arguments)?)?;
        let state = self.slot(state).filter(|form| are_numbers(form))?;
        let test = match (&operands[1], operands[1].instance()) {
            (_, Some(test)) => self.pass(test, &[state.clone(), state.clone()])?,
            (Operand::Array(count), _) => self.atom(count)?,
            _ => state.clone(),
        };
        (test.len() == 1 && are_numbers(&test)).then_some(state)
    }

    /// The form of the items that `indices` select, or of the tally if there are none.
    fn selected(&self, array: VarId, indices: &[&Atom], takes_strand: bool) -> Option<Form> {
        let places = match indices {
            [index] if takes_strand => self.atom(index).filter(|form| are_numbers(form))?.len(),
            _ => self.numbers(indices.iter().copied())?.len().min(1),
        };
        match self.slot(Slot::Var(array))?[..] {
            [Machine::Items(_)] if indices.is_empty() => Some(vec![Machine::Int]),
            [Machine::Items(rank)] if rank == indices.len() => Some(vec![Machine::Either; places]),
            _ => None,
        }
    }

    fn value(&self, value: &Value) -> Option<Form> {
        if let Some((method, arguments)) = value.method_call() {
            return Some(vec![self.numbers(arguments)?.into_iter().max()?.through(method).1]);
        }
        match value {
            _ if let Some(found) = value.lookup() => self.selected(found.array, &found.indices, found.takes_strand),
            Value::Atom(atom) => self.atom(atom),
            Value::Strand(items) => self.numbers(items),
            Value::Load(cell) | Value::Result(cell) => self.slot(Slot::Var(*cell)),
            Value::Call(Fun::Derived(_, operands), arguments) => self.power(operands, arguments),
            Value::Call(function, arguments) => self.call(function.instance()?, arguments),
            _ => None,
        }
    }

    fn block(&mut self, steps: &[Step], id: Option<FnId>) -> Option<()> {
        steps.iter().try_for_each(|step| {
            self.step(&step.action, id)?;
            step.action.blocks().into_iter().try_for_each(|block| self.block(block, id))
        })
    }

    fn step(&mut self, action: &Action, id: Option<FnId>) -> Option<()> {
        match action {
            Action::Let(var, value) if let Some((Primitive::Iota, count)) = value.primitive_call() => {
                self.numbers(count).map(|_| _ = self.forms.insert(Slot::Var(*var), vec![Machine::Count]))
            }
            Action::Let(var, value) => self.fits(Slot::Var(*var), &self.value(value)?),
            Action::Return { value, .. } => self.fits(Slot::Result(id?), &self.value(value)?),
            Action::Store(cell, atom) => self.fits(Slot::Var(*cell), &self.atom(atom)?),
            Action::Unpack(names, atom) => {
                let items = names.iter().map(|&name| self.numbers([&Atom::Var(name)])).collect::<Option<Vec<_>>>()?;
                (self.atom(atom)? == items.concat()).then_some(())
            }
            Action::For { item, items, .. } => match (&self.atom(items)?[..], &self.slot(Slot::Var(*item))?[..]) {
                ([Machine::Count], [Machine::Int]) => Some(()),
                ([Machine::Items(1)], [item]) => item.is_number().then_some(()),
                _ => None,
            },
            Action::Update { place: Place::Cell(cell), change: Change::Indexed(indices), value } => {
                let places = self.selected(*cell, &indices.iter().flatten().collect::<Vec<_>>(), true)?.len();
                self.atom(value).filter(|form| are_numbers(form) && [1, places].contains(&form.len())).map(drop)
            }
            Action::Guard(condition, ..) => self.numbers([condition]).map(drop),
            Action::Repeat(arguments) => self.call(id?, arguments).map(drop),
            _ => Some(()),
        }
    }
}
