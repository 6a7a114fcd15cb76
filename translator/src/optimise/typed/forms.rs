//! The form of each variable and result in some versions.
//!
//! Forms only widen, from none through the machine types to a general array, until no step changes any.

use super::wants::{Region, Want, Wants};
use crate::lowering::{Gives, Lowerer, Lowering};
use apl_front::facts::{Element, Facts, Knowledge};
use apl_front::ir::{Action, Atom, FnId, Form, Forms, Machine, Program, Slot, Value, VarId, walk};
use std::collections::{BTreeSet, HashMap};

/// The forms of one round are evidence for the next.
const ROUNDS: usize = 3;

/// Some versions to be typed together.
pub(super) struct Task<'a> {
    pub program: &'a Program,
    pub known: &'a Knowledge,
    pub regions: Vec<Region<'a>>,
    /// The variables whose values come from general code.
    pub inputs: BTreeSet<VarId>,
    /// Those whose forms are settled.
    pub settled: Forms,
    pub has_version: &'a dyn Fn(FnId) -> bool,
}

impl Task<'_> {
    pub fn forms(&self) -> Forms {
        (0..ROUNDS).fold(Forms::new(), |earlier, _| {
            let wants = Wants::of(&self.regions, self.program, self.known, &earlier).found;
            let (arrays, undecided) = Default::default();
            Typing { task: self, wants, forms: self.settled.clone(), arrays, undecided, has_grown: true }.settle()
        })
    }
}

struct Typing<'a> {
    task: &'a Task<'a>,
    wants: HashMap<Slot, BTreeSet<Want>>,
    forms: Forms,
    /// Those that may certainly be arrays, and are not merely of an unknown form.
    arrays: BTreeSet<Slot>,
    /// Those that are given a value of which nothing suggests the form.
    undecided: BTreeSet<Slot>,
    has_grown: bool,
}

impl Typing<'_> {
    fn settle(mut self) -> Forms {
        self.task.inputs.iter().for_each(|&var| self.receive_any(Slot::Var(var)));
        while std::mem::take(&mut self.has_grown) {
            for region in &self.task.regions {
                walk(region.steps, &mut |action| self.step(action, region.function));
            }
            if !self.has_grown {
                for slot in std::mem::take(&mut self.undecided) {
                    let form = if self.has(slot, &Want::Unboxed) { Form::Scalar(Machine::Either) } else { Form::Array };
                    self.has_grown |= !self.forms.contains_key(&slot);
                    self.forms.entry(slot).or_insert(form);
                }
            }
        }
        self.forms
    }

    fn has(&self, slot: Slot, want: &Want) -> bool {
        self.wants.get(&slot).is_some_and(|wants| wants.contains(want))
    }

    fn facts(&self, slot: Slot) -> Facts {
        if let Slot::Var(var) = slot { self.task.known.atom(&Atom::Var(var)) } else { Facts::default() }
    }

    fn is_complex(&self, slot: Slot) -> bool {
        matches!(slot, Slot::Var(var) if self.task.known.likely_complex.contains(&var))
    }

    /// The type of a scalar, or of the items of a strand, if anything suggests one.
    fn machine(&self, slot: Slot, element: Option<Element>) -> Option<Machine> {
        match (element, self.has(slot, &Want::Number), self.has(slot, &Want::Character)) {
            (Some(Element::Character), ..) | (None, false, true) => Some(Machine::Char),
            (Some(Element::Boolean | Element::Whole), ..) => Some(Machine::Int),
            (None, false, false) | (None, true, true) => None,
            _ if self.has(slot, &Want::Whole) => Some(Machine::Int),
            (Some(Element::Fraction), ..) => Some(Machine::Float),
            (None | Some(Element::Number), ..) if self.is_complex(slot) => Some(Machine::Complex),
            _ => Some(Machine::Either),
        }
    }

    /// The form of a strand that is taken apart, if each name is likely to be a scalar.
    fn of_names(&self, names: &[VarId]) -> Form {
        let machine = |&name: &VarId| {
            let (slot, facts) = (Slot::Var(name), self.facts(Slot::Var(name)));
            let is_array = |want: &Want| matches!(want, Want::Array | Want::Length(_) | Want::Unpacked(_));
            let is_scalar =
                facts.rank().map_or(!self.wants.get(&slot).into_iter().flatten().any(is_array), |rank| rank == 0);
            is_scalar.then(|| self.machine(slot, facts.element).unwrap_or(Machine::Either))
        };
        names.iter().map(machine).collect::<Option<_>>().map_or(Form::Array, Form::of_vector)
    }

    /// The form of a vector, which has `length` if that is given.
    fn vector(&self, slot: Slot, length: Option<usize>) -> Option<Form> {
        let wants = || self.wants.get(&slot).into_iter().flatten();
        let names = wants().find_map(|want| if let Want::Unpacked(names) = want { Some(names) } else { None });
        if let Some(names) = names.filter(|names| length.is_none_or(|length| length == names.len())) {
            return Some(self.of_names(names));
        }
        let wanted = wants().find_map(|want| if let Want::Length(length) = want { Some(*length) } else { None });
        let length = length.or(wanted.filter(|_| !self.has(slot, &Want::Single)))?;
        let item = self.machine(slot, self.facts(slot).element).unwrap_or(Machine::Either);
        Some(Form::of_vector(vec![item; length.min(Form::LONGEST_STRAND + 1)]))
    }

    /// The form to expect of a value from general code, if facts or uses suggest one.
    fn guess(&self, slot: Slot) -> Option<Form> {
        let facts = self.facts(slot);
        let scalar = || self.machine(slot, facts.element).map(Form::Scalar);
        let is_nested = facts.items.iter().flatten().any(|item| item.rank().is_some_and(|rank| rank > 0));
        match facts.shape.as_deref() {
            _ if self.has(slot, &Want::Changed) || is_nested => Some(Form::Array),
            Some([]) => scalar(),
            Some([Some(length)]) if !facts.is_text() && (facts.element.is_some() || self.has(slot, &Want::Number)) => {
                self.vector(slot, Some(*length))
            }
            Some([_]) => self.vector(slot, None).or(Some(Form::Array)),
            Some(_) => Some(Form::Array),
            None => self.vector(slot, None).or(self.has(slot, &Want::Array).then_some(Form::Array)).or_else(scalar),
        }
    }

    fn receive(&mut self, slot: Slot, form: Form) {
        if self.task.settled.contains_key(&slot) {
            return;
        }
        let joined = self.forms.get(&slot).map_or(form.clone(), |old| old.join(&form));
        self.has_grown |= self.forms.get(&slot) != Some(&joined);
        if joined == Form::Array && form != Form::Array {
            self.arrays.insert(slot);
        }
        self.forms.insert(slot, joined);
    }

    fn receive_array(&mut self, slot: Slot) {
        self.has_grown |= self.arrays.insert(slot);
        self.receive(slot, Form::Array);
    }

    fn receive_any(&mut self, slot: Slot) {
        match self.guess(slot) {
            Some(Form::Array) if self.facts(slot).rank().is_some_and(|rank| rank > 0) => self.receive_array(slot),
            Some(form) => self.receive(slot, form),
            None => _ = self.undecided.insert(slot),
        }
    }

    /// Gives a name or a result a value of `form`. What indexes stays an integer, which is tested when it is assigned.
    fn assign(&mut self, slot: Slot, form: Form) {
        match form {
            Form::Scalar(item) if item.is_number() && self.has(slot, &Want::Whole) => {
                self.receive(slot, Form::Scalar(Machine::Int))
            }
            Form::Enclosed(_) | Form::Array => self.receive_array(slot),
            _ if self.has(slot, &Want::Changed) => self.receive_array(slot),
            form => self.receive(slot, form),
        }
    }

    fn copy(&mut self, slot: Slot, source: &Atom) {
        match (source.form(&self.forms), source.var()) {
            (Some(Form::Array), Some(var)) if !self.arrays.contains(&Slot::Var(var)) => self.receive_any(slot),
            (Some(form), _) => self.assign(slot, form),
            (None, _) => {}
        }
    }

    fn parameters(&self, id: FnId) -> &[VarId] {
        self.task.program.functions[id.0].typed_parameters()
    }

    fn pass(&mut self, callee: FnId, arguments: &[Atom]) {
        for (parameter, argument) in self.parameters(callee).to_vec().into_iter().rev().zip(arguments.iter().rev()) {
            self.copy(Slot::Var(parameter), argument);
        }
    }

    fn step(&mut self, action: &Action, function: Option<FnId>) {
        match action {
            Action::Let(var, value) => self.value(Slot::Var(*var), value),
            Action::Return { value: Value::Atom(atom), .. } if let Some(id) = function => {
                self.copy(Slot::Result(id), atom)
            }
            Action::Repeat(arguments) if let Some(id) = function => self.pass(id, arguments),
            Action::Store(cell, atom) => self.copy(Slot::Var(*cell), atom),
            Action::For { item, counts: true, .. } => self.receive(Slot::Var(*item), Form::Scalar(Machine::Int)),
            Action::For { item, .. } => self.receive_any(Slot::Var(*item)),
            Action::Unpack(names, whole) if let Some(form) = whole.form(&self.forms) => {
                for (at, &name) in names.iter().enumerate() {
                    match form.items() {
                        Some(items) => self.receive(Slot::Var(name), Form::Scalar(items[at % items.len()])),
                        None => self.receive_any(Slot::Var(name)),
                    }
                }
            }
            _ => {}
        }
    }

    fn value(&mut self, slot: Slot, value: &Value) {
        let Some((lowering, gives)) = Lowerer { forms: &self.forms, has_version: self.task.has_version }.value(value)
        else {
            return;
        };
        match (lowering, gives) {
            (Lowering::Copy(source), Gives::Form(Form::Array)) => self.copy(slot, &source),
            (Lowering::Call(id, arguments), _) => {
                self.pass(id, arguments);
                self.forms.get(&Slot::Result(id)).cloned().into_iter().for_each(|form| self.receive(slot, form));
            }
            (Lowering::Power(id, limit, arguments), _) => {
                self.pass(id, arguments);
                let Some(state) = self.parameters(id).last().map(|&var| Atom::Var(var)) else { return };
                if let (Some(var), Some(result)) = (state.var(), self.forms.get(&Slot::Result(id)).cloned()) {
                    self.assign(Slot::Var(var), result);
                }
                limit.instance().into_iter().for_each(|test| self.pass(test, &[state.clone(), state.clone()]));
                state.form(&self.forms).into_iter().for_each(|form| self.receive(slot, form));
            }
            (_, Gives::Form(Form::Array)) => self.receive_array(slot),
            (_, Gives::Form(form)) => self.receive(slot, form),
            (_, Gives::Vector(length)) => match self.vector(slot, length) {
                Some(Form::Array) | None => self.receive_array(slot),
                Some(form) => self.receive(slot, form),
            },
            // Brackets give a scalar, which is never a strand.
            (Lowering::Items { is_disclosed: false, .. }, _) if matches!(self.guess(slot), Some(Form::Strand(_))) => {
                let item = self.machine(slot, None);
                self.receive(slot, item.map_or(Form::Array, Form::Scalar))
            }
            _ => self.receive_any(slot),
        }
    }
}
