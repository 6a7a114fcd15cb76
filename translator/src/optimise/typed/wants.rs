//! What the uses of each value suggest about its form.

use apl_front::facts::{Element, Knowledge};
use apl_front::ir::{
    Action, Atom, Change, FnId, Form, Forms, Fun, Operand, Place, Program, Slot, Step, Storage, Value, VarId, walk,
};
use apl_language::{Method, Operator, Primitive};
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Want {
    Number,
    /// It indexes, counts or guards.
    Whole,
    Character,
    /// A guard would fail unless it had one item.
    Single,
    /// It is a version's result, which cannot be an array.
    Unboxed,
    Array,
    /// Its items are assigned, or it is appended to.
    Changed,
    /// It meets a strand of this length.
    Length(usize),
    Unpacked(Vec<VarId>),
}

/// How a value reaches another, which says what wants go back from that one.
#[derive(Clone, Copy)]
enum Way {
    Copy,
    Arithmetic(Method),
    /// As this item of a strand.
    Item(usize),
}

/// Some steps, and the function whose result they give.
pub(super) struct Region<'a> {
    pub function: Option<FnId>,
    pub steps: &'a [Step],
}

pub(super) struct Wants<'a> {
    program: &'a Program,
    known: &'a Knowledge,
    /// What an earlier round of typing found.
    forms: &'a Forms,
    /// Where each value comes from.
    sources: HashMap<Slot, Vec<(Slot, Way)>>,
    shapes: HashSet<VarId>,
    /// What the items of each array were found to be, where they were read or assigned.
    items: HashMap<VarId, Want>,
    pub found: HashMap<Slot, BTreeSet<Want>>,
}

impl<'a> Wants<'a> {
    pub fn of(regions: &[Region<'_>], program: &'a Program, known: &'a Knowledge, forms: &'a Forms) -> Self {
        let (sources, shapes, found) = Default::default();
        let mut wants = Self { program, known, forms, sources, shapes, items: item_types(regions, forms), found };
        for region in regions {
            walk(region.steps, &mut |action| wants.step(action, region.function));
            region.function.into_iter().for_each(|id| _ = wants.add(Slot::Result(id), Want::Unboxed));
        }
        while wants.spread() {}
        wants
    }

    fn add(&mut self, slot: Slot, want: Want) -> bool {
        self.found.entry(slot).or_default().insert(want)
    }

    fn want(&mut self, atom: &Atom, wants: &[Want]) {
        atom.var().into_iter().for_each(|var| self.found.entry(Slot::Var(var)).or_default().extend(wants.to_vec()));
    }

    fn comes_from(&mut self, slot: Slot, source: &Atom, way: Way) {
        self.sources.entry(slot).or_default().extend(source.var().map(|var| (Slot::Var(var), way)));
    }

    /// Sends wants back to where values come from, and says whether any was new.
    fn spread(&mut self) -> bool {
        let (mut pending, mut has_grown) = (Vec::from_iter(self.found.keys().copied()), false);
        while let Some(slot) = pending.pop() {
            for (source, way) in self.sources.get(&slot).cloned().unwrap_or_default() {
                let passed: Vec<_> = self.found[&slot].iter().flat_map(|want| self.passed(want, way)).collect();
                if passed.into_iter().filter(|want| self.add(source, want.clone())).count() > 0 {
                    pending.push(source);
                    has_grown = true;
                }
            }
        }
        has_grown
    }

    fn passed(&self, want: &Want, way: Way) -> Vec<Want> {
        use Method::*;
        match (way, want) {
            (Way::Copy, _)
            | (Way::Arithmetic(_), Want::Single)
            | (Way::Arithmetic(Add | Sub | Mul | Min | Max | Residue | Neg | Abs), Want::Whole)
            | (Way::Arithmetic(Add | Sub), Want::Length(_))
            | (Way::Item(_), Want::Unboxed | Want::Number | Want::Whole) => vec![want.clone()],
            (Way::Item(at), Want::Unpacked(names)) => names
                .get(at)
                .and_then(|&name| self.found.get(&Slot::Var(name)))
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
            _ => Vec::new(),
        }
    }

    /// What a value is likely to be if it is compared with the items of `other`, or stored among them.
    fn like(&self, other: &Atom) -> Option<Want> {
        match (self.known.atom(other).element, other.form(self.forms)) {
            (Some(Element::Character), _) => Some(Want::Character),
            (Some(_), _) => Some(Want::Number),
            (None, _) if let Some(want) = other.var().and_then(|var| self.items.get(&var)) => Some(want.clone()),
            (None, form) => Some(if form?.items()?[0].is_number() { Want::Number } else { Want::Character }),
        }
    }

    fn want_like(&mut self, atom: &Atom, other: &Atom) {
        self.want(atom, self.like(other).as_slice());
    }

    fn pass(&mut self, callee: FnId, arguments: &[Atom]) {
        let parameters = self.program.functions[callee.0].typed_parameters();
        for (&parameter, argument) in parameters.iter().rev().zip(arguments.iter().rev()) {
            self.comes_from(Slot::Var(parameter), argument, Way::Copy);
            match Atom::Var(parameter).form(&self.program.forms) {
                Some(Form::Scalar(item)) if item.is_number() => self.want(argument, &[Want::Number]),
                Some(Form::Scalar(_)) => self.want(argument, &[Want::Character]),
                Some(Form::Strand(items)) => self.want(argument, &[Want::Length(items.len())]),
                _ => {}
            }
        }
    }

    fn indices<'i>(&mut self, indices: impl IntoIterator<Item = &'i Atom>) {
        indices.into_iter().for_each(|index| self.want(index, &[Want::Number, Want::Whole]));
    }

    fn step(&mut self, action: &Action, function: Option<FnId>) {
        match action {
            Action::Let(var, value) => self.value(Slot::Var(*var), value),
            Action::Return { value, .. } if let Some(id) = function => self.value(Slot::Result(id), value),
            Action::Repeat(arguments) if let Some(id) = function => self.pass(id, arguments),
            Action::Store(cell, atom) => self.comes_from(Slot::Var(*cell), atom, Way::Copy),
            Action::Unpack(names, whole) => self.want(whole, &[Want::Unpacked(names.clone())]),
            Action::Guard(condition, ..) => self.want(condition, &[Want::Number, Want::Whole, Want::Single]),
            Action::For { items, counts: true, .. } => self.indices([items]),
            Action::For { items, .. } => self.want(items, &[Want::Array]),
            Action::Update { place: Place::Cell(cell), change, value } => {
                let cell = Atom::Var(*cell);
                self.want(&cell, &[Want::Array, Want::Changed]);
                match change {
                    Change::Indexed(indices) => self.indices(indices.iter().flatten()),
                    Change::IndexedModified(indices, _) => {
                        self.indices(indices.iter().flatten());
                        self.want(value, &[Want::Number]);
                    }
                    Change::AlongPath(path) => self.indices([path]),
                    Change::Amended { .. } => self.indices([value]),
                    _ => {}
                }
                if matches!(change, Change::Indexed(_)) {
                    self.want_like(value, &cell);
                }
            }
            _ => {}
        }
    }

    fn value(&mut self, slot: Slot, value: &Value) {
        if let Some((method, arguments)) = value.method_call() {
            return self.arithmetic(slot, method, arguments);
        }
        match value {
            Value::Atom(atom) => self.comes_from(slot, atom, Way::Copy),
            Value::Load(cell) | Value::Result(cell) => self.comes_from(slot, &Atom::Var(*cell), Way::Copy),
            Value::Strand(items) => {
                items.iter().enumerate().for_each(|(at, item)| self.comes_from(slot, item, Way::Item(at)))
            }
            Value::Index(array, indices) => {
                self.want(array, &[Want::Array]);
                self.indices(indices.iter().flatten());
                if let (Slot::Var(item), true) = (slot, indices.iter().flatten().count() == indices.len()) {
                    self.want_like(&Atom::Var(item), array);
                }
            }
            Value::Call(Fun::Primitive(function), arguments) => self.primitive(slot, *function, arguments),
            Value::Call(Fun::Derived(Operator::Repeat | Operator::Until, operands), arguments)
                if let Some(step) = operands[0].instance() =>
            {
                self.pass(step, arguments);
                self.sources.entry(slot).or_default().push((Slot::Result(step), Way::Copy));
                if let Operand::Array(count) = &operands[1] {
                    self.indices([count]);
                }
            }
            Value::Call(function, arguments) if let Some(id) = function.instance() => {
                self.pass(id, arguments);
                self.sources.entry(slot).or_default().push((Slot::Result(id), Way::Copy));
            }
            Value::Call(_, arguments) => arguments.iter().for_each(|argument| self.want(argument, &[Want::Array])),
            _ => {}
        }
    }

    fn arithmetic(&mut self, slot: Slot, method: Method, arguments: &[Atom]) {
        for (side, other) in arguments.iter().zip(arguments.iter().rev()) {
            self.comes_from(slot, side, Way::Arithmetic(method));
            match method {
                Method::Eq | Method::Ne => self.want_like(side, other),
                Method::And | Method::Or | Method::Not => self.indices([side]),
                _ => self.want(side, &[Want::Number]),
            }
            // What is added to a strand is usually another, but what multiplies one is usually a scalar.
            let is_shape = side.var().is_some_and(|var| self.shapes.contains(&var));
            if let Some(Form::Strand(items)) = other.form(self.forms)
                && (is_shape || matches!(method, Method::Add | Method::Sub))
                && side.var().is_some_and(|var| self.program.storage(var) != Storage::Host)
                && side != other
            {
                self.want(side, &[Want::Length(items.len())]);
            }
        }
    }

    fn primitive(&mut self, slot: Slot, function: Primitive, arguments: &[Atom]) {
        use Primitive::*;
        match (function, arguments) {
            _ if function.yields(arguments.len()).is_some() => {
                arguments.iter().for_each(|argument| self.want(argument, &[Want::Number]))
            }
            (Match | Tally, [a, w]) => {
                for (side, other) in [(a, w), (w, a)] {
                    match self.known.atom(other).rank() {
                        Some(1..) => self.want(side, &[Want::Array]),
                        _ => self.want_like(side, other),
                    }
                }
            }
            (Member | CaseList, [item, set]) | (Iota, [set, item]) => {
                self.want(set, &[Want::Array]);
                self.want_like(item, set);
            }
            (Iota, [count]) | (Reshape, [count, _]) => self.indices([count]),
            (Pick | Index | Take | Drop | Rotate | RotateFirst, [a, w]) => {
                self.indices([a]);
                self.want(w, &[Want::Array]);
            }
            (Encode, [_, w]) => self.want(w, &[Want::Number]),
            (Reshape, [w]) => {
                self.shapes.extend(if let Slot::Var(var) = slot { Some(var) } else { None });
                self.want(w, &[Want::Array]);
            }
            (Catenate | CatenateFirst, _) => {
                arguments.iter().for_each(|side| self.comes_from(slot, side, Way::Item(usize::MAX)))
            }
            (Enclose | Ucs, _) => {}
            (_, [.., w]) => self.want(w, &[Want::Array]),
            _ => {}
        }
    }
}

/// For each array of which `forms` has a typed item, and each copy of its cell, what the others are likely to be.
fn item_types(regions: &[Region<'_>], forms: &Forms) -> HashMap<VarId, Want> {
    let (mut cells, mut types) = (HashMap::new(), HashMap::new());
    let mut note = |action: &Action| {
        let (array, item) = match action {
            Action::Let(copy, Value::Load(cell)) => {
                cells.insert(*copy, *cell);
                return;
            }
            Action::Let(item, Value::Index(Atom::Var(array), _)) => {
                (cells.get(array).unwrap_or(array), Atom::Var(*item))
            }
            Action::Update { place: Place::Cell(cell), change: Change::Indexed(_), value } => (cell, value.clone()),
            _ => return,
        };
        if let Some(Form::Scalar(machine)) = item.form(forms) {
            types.insert(*array, if machine.is_number() { Want::Number } else { Want::Character });
        }
    };
    regions.iter().for_each(|region| walk(region.steps, &mut note));
    let copies: Vec<_> = cells.iter().filter_map(|(&copy, cell)| Some((copy, types.get(cell)?.clone()))).collect();
    types.extend(copies);
    types
}

/// The variables of `steps` that are known to be scalars, or that guards, picks and counters suggest are.
pub(crate) fn likely_scalars(id: FnId, steps: &[Step], program: &Program, known: &Knowledge) -> HashSet<VarId> {
    let no_forms = Forms::new();
    let wants = Wants::of(&[Region { function: Some(id), steps }], program, known, &no_forms).found;
    let is_single = |var: VarId| {
        known.variable(var).is_some_and(|facts| facts.rank() == Some(0))
            || wants.get(&Slot::Var(var)).is_some_and(|wants| wants.contains(&Want::Single))
    };
    // A cell that starts as a scalar is taken to stay one, until a walk finds otherwise.
    let mut other_cells = HashSet::new();
    loop {
        let (mut scalars, before) = (HashSet::new(), other_cells.len());
        walk(steps, &mut |action| {
            scalars.extend(action.inputs().0.into_iter().filter_map(Atom::var).filter(|&var| is_single(var)));
            let is_scalar =
                |atom: &Atom| atom.var().map_or(known.atom(atom).rank() == Some(0), |var| scalars.contains(&var));
            let found = match action {
                Action::Let(var, Value::Load(cell)) if is_single(*cell) || scalars.contains(cell) => var,
                Action::Let(var, Value::Index(_, indices))
                    if indices.iter().all(|index| index.as_ref().is_some_and(is_scalar)) =>
                {
                    var
                }
                Action::Let(var, value) if value.method_call().is_some_and(|call| call.1.iter().all(is_scalar)) => var,
                Action::For { item, counts: true, .. } => item,
                Action::Store(cell, value) if is_scalar(value) && !other_cells.contains(cell) => cell,
                Action::Store(cell, _) | Action::Update { place: Place::Cell(cell), .. } => {
                    other_cells.insert(*cell);
                    return;
                }
                _ => return,
            };
            scalars.insert(*found);
        });
        if other_cells.len() == before {
            return scalars;
        }
    }
}
