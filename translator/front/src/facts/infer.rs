//! The one inference: it follows facts through a program, for the checks and for the optimiser alike.
//!
//! Knowing nothing is always a legal answer, so every rule errs towards it. A variable with no facts at all never gets a
//! value. Facts only widen, so going over the program until none changes gives those that hold in loops and recursion.

use super::array::{Element, Facts, Finding};
use super::calls::Calls;
use super::knowledge::{Failure, Knowledge};
use super::requirements::Assumed;
use super::{operands, rules, scalar};
use crate::ir::{
    Action, Atom, Change, FnId, Fun, Mentions, Operand, Place, Program, Step, Storage, Table, Value, VarId, exits, walk,
};
use crate::source::{Fault, Span};
use apl_language::{ErrorKind, Niladic, Number, Operator, Primitive, Setting};
use std::collections::{BTreeSet, HashMap};

/// A function is followed with this many different arguments. Further calls share one set of facts.
const MOST_SPECIALISATIONS: usize = 8;
const MOST_DEPTH: usize = 16;
/// If facts still change after so many rounds, none are used.
const MOST_ROUNDS: usize = 64;

/// One call being followed.
#[derive(Default)]
struct Frame {
    id: Option<FnId>,
    locals: HashMap<VarId, Option<Facts>>,
    /// The cells that cannot have changed since they were stored.
    cells: HashMap<VarId, Facts>,
    /// Whether the current step may be skipped or trapped.
    is_doubtful: bool,
    outcome: Outcome,
}

#[derive(Clone, Default)]
struct Outcome {
    result: Option<Facts>,
    failures: Vec<Failure>,
}

/// The calls of a function that are not told apart.
#[derive(Default)]
struct Shared {
    arguments: HashMap<usize, Facts>,
    /// The round in which it was last followed.
    round: usize,
}

pub struct Inference<'a> {
    program: &'a Program,
    known: Knowledge,
    settings: HashMap<Setting, Facts>,
    /// The cells that more than one function uses.
    shared_cells: BTreeSet<VarId>,
    specialised: HashMap<FnId, Vec<(Vec<Facts>, Outcome)>>,
    shared: HashMap<FnId, Shared>,
    active: Vec<FnId>,
    round: usize,
    has_grown: bool,
}

/// Adds `new` to what `table` has under `key`, and says whether that changed it.
fn grow<K: Eq + std::hash::Hash>(table: &mut HashMap<K, Facts>, key: K, new: &Facts, round: usize) -> bool {
    let grown = match table.get(&key) {
        Some(old) if old == new => return false,
        Some(old) if round > 1 => old.widen(new),
        Some(old) => old.join(new),
        None => new.clone(),
    };
    table.insert(key, grown.clone()) != Some(grown)
}

impl<'a> Inference<'a> {
    fn new(program: &'a Program) -> Self {
        let defaults = [(Setting::Io, 1), (Setting::Div, 0), (Setting::Ml, 1)];
        let start = |value| if program.evaluates { Facts::default() } else { Facts::number(Number::Int(value)) };
        let settings = defaults.map(|(setting, value)| (setting, start(value))).into();
        let (known, shared_cells, specialised, shared, active) = Default::default();
        Self { program, known, settings, shared_cells, specialised, shared, active, round: 0, has_grown: true }
    }

    /// The facts when `roots` are called with any arguments of their declared types.
    pub fn from_roots(program: &'a Program, calls: &Calls, roots: &[FnId]) -> Knowledge {
        let mut inference = Self::new(program);
        inference.shared_cells = calls.captured();
        // What no root defines comes from Rust.
        let defined = program.functions.iter().flat_map(|function| {
            Mentions::of(&function.body).defines.into_iter().chain(function.arguments.iter().copied())
        });
        let outside = &inference.shared_cells - &defined.collect();
        let declared = |var: &VarId| program.declared.get(var).map(Facts::declared).unwrap_or_default();
        inference.known.variables.extend(outside.iter().map(|var| (*var, declared(var))));
        inference.known.likely_complex = super::complex::likely_complex(program);
        inference.settle(|inference| {
            inference.known.failures.clear();
            for &id in roots {
                let arguments: Vec<_> = program.functions[id.0].arguments.iter().map(declared).collect();
                let failures = inference.follow(id, &arguments).failures;
                inference.known.failures.extend(failures.into_iter().map(|failure| (id, failure)));
            }
        })
    }

    fn settle(mut self, mut round: impl FnMut(&mut Self)) -> Knowledge {
        while std::mem::take(&mut self.has_grown) {
            if self.round == MOST_ROUNDS {
                return Knowledge::default();
            }
            self.round += 1;
            self.specialised.clear();
            self.assume();
            round(&mut self);
        }
        self.known
    }

    fn assume(&mut self) {
        let range = |setting| self.settings[&setting].range;
        self.known.assumed = Assumed {
            origin_is_one: range(Setting::Io) == Some((1, 1)),
            refuses_zero_divisor: range(Setting::Div) == Some((0, 0)),
            enlists: range(Setting::Ml).is_some_and(|range| range.0 >= 1),
        };
    }

    fn follow(&mut self, id: FnId, arguments: &[Facts]) -> Outcome {
        let (function, mut frame) = (&self.program.functions[id.0], Frame { id: Some(id), ..Frame::default() });
        function.operands.iter().for_each(|&var| self.learn(&mut frame, var, Some(Facts::default())));
        for (&var, facts) in function.arguments.iter().rev().zip(arguments.iter().rev()) {
            self.learn(&mut frame, var, Some(facts.clone()));
        }
        self.active.push(id);
        self.block(&mut frame, &function.body);
        self.active.pop();
        if let (Some(declared), Some(result), Some(last)) =
            (&function.result_type, &frame.outcome.result, function.body.last())
        {
            let finding = rules::conversion(result, declared);
            frame.is_doubtful = false;
            found(&mut frame, finding, last.span);
        }
        frame.outcome
    }

    fn call_instance(&mut self, id: FnId, arguments: &[Facts]) -> Outcome {
        let known = self.specialised.entry(id).or_default();
        if let Some((_, outcome)) = known.iter().find(|call| call.0 == arguments) {
            return outcome.clone();
        }
        let is_bounded = known.len() < MOST_SPECIALISATIONS && self.active.len() < MOST_DEPTH;
        if !is_bounded || self.active.contains(&id) {
            return Outcome { result: self.call_shared(id, arguments), failures: Vec::new() };
        }
        let mut outcome = self.follow(id, arguments);
        outcome.failures.retain(|failure| failure.is_certain);
        self.specialised.entry(id).or_default().push((arguments.into(), outcome.clone()));
        outcome
    }

    fn call_shared(&mut self, id: FnId, arguments: &[Facts]) -> Option<Facts> {
        let (count, shared) = (self.program.functions[id.0].arguments.len(), self.shared.entry(id).or_default());
        let padded = arguments.iter().rev().cloned().chain(std::iter::repeat_with(Facts::default));
        for (at, facts) in (0..count).rev().zip(padded) {
            self.has_grown |= grow(&mut shared.arguments, at, &facts, self.round);
        }
        if std::mem::replace(&mut shared.round, self.round) < self.round {
            let arguments: Vec<_> = (0..count).map(|at| shared.arguments[&at].clone()).collect();
            let result = self.follow(id, &arguments).result;
            self.has_grown |= result.is_some_and(|result| grow(&mut self.known.results, id, &result, self.round));
        }
        self.known.results.get(&id).cloned()
    }

    /// Follows the instances in `function`, which may be called with anything.
    fn escape(&mut self, function: &Fun) {
        Mentions::of_function(function).calls.into_iter().for_each(|id| _ = self.call_shared(id, &[]));
    }

    fn learn(&mut self, frame: &mut Frame, var: VarId, facts: Option<Facts>) {
        facts.iter().for_each(|facts| self.has_grown |= grow(&mut self.known.variables, var, facts, self.round));
        frame.locals.insert(var, facts);
    }

    fn atom(&self, frame: &Frame, atom: &Atom) -> Option<Facts> {
        let Atom::Var(var) = atom else { return Some(self.known.atom(atom)) };
        if self.program.storage(*var) == Storage::Local {
            return self.load(frame, *var);
        }
        frame.locals.get(var).cloned().unwrap_or_else(|| self.known.variable(*var).cloned())
    }

    fn atoms(&self, frame: &Frame, atoms: &[Atom]) -> Option<Vec<Facts>> {
        atoms.iter().map(|atom| self.atom(frame, atom)).collect()
    }

    fn load(&self, frame: &Frame, cell: VarId) -> Option<Facts> {
        frame.cells.get(&cell).or(self.known.variable(cell)).cloned()
    }

    fn store(&mut self, frame: &mut Frame, cell: VarId, facts: Option<Facts>) {
        frame.cells.remove(&cell);
        let Some(facts) = facts else { return };
        self.has_grown |= grow(&mut self.known.variables, cell, &facts, self.round);
        frame.cells.insert(cell, facts);
    }

    fn block(&mut self, frame: &mut Frame, steps: &[Step]) {
        steps.iter().for_each(|step| self.step(frame, step));
    }

    fn step(&mut self, frame: &mut Frame, step: &Step) {
        let (action, span) = (&step.action, step.span);
        let (atoms, function) = action.inputs();
        let input = atoms.first().filter(|_| action.value().is_none()).and_then(|atom| self.atom(frame, atom));
        let value = action.value().and_then(|value| self.value(frame, value, span));
        if function.is_some_and(|function| !function.is_pure()) {
            frame.cells.retain(|cell, _| !self.shared_cells.contains(cell));
        }
        match action {
            Action::Let(var, _) => self.learn(frame, *var, value),
            Action::Return { .. } => {
                let results = frame.outcome.result.take().into_iter().chain(value);
                frame.outcome.result = results.reduce(|a, w| a.join(&w));
            }
            Action::Repeat(atoms) => {
                let result = frame.id.zip(self.atoms(frame, atoms)).and_then(|(id, all)| self.call_shared(id, &all));
                frame.outcome.result = frame.outcome.result.take().into_iter().chain(result).reduce(|a, w| a.join(&w));
            }
            Action::Unpack(names, _) => {
                let whole = input.filter(|whole| found(frame, rules::unpack(names.len(), whole), span).is_some());
                for (at, &name) in names.iter().enumerate() {
                    let item = |whole: &Facts| {
                        whole.items.as_ref().and_then(|items| items.get(at).cloned()).unwrap_or(whole.item())
                    };
                    self.learn(frame, name, whole.as_ref().map(item));
                }
            }
            Action::Frame(var, _) => self.learn(frame, *var, Some(Facts::default())),
            Action::Declare(cell) | Action::Localise(cell) => _ = frame.cells.remove(cell),
            Action::Store(cell, _) => self.store(frame, *cell, input),
            Action::Update { place, change, value } => {
                function.into_iter().for_each(|function| self.escape(function));
                self.update(frame, place, change, value, span);
            }
            Action::Set(setting, _) if let Some(facts) = input => self.set(frame, *setting, &facts, span),
            Action::Guard(_, then, otherwise) => {
                let flag = |condition: &Facts| rules::flag(condition, "a condition", ErrorKind::Length);
                input.iter().for_each(|condition| _ = found(frame, flag(condition), span));
                let values = input.and_then(|condition| condition.values);
                let may_be = |value| values.as_ref().is_none_or(|values| values != &[1.0 - value]);
                self.uncertain(
                    frame,
                    step,
                    [(then, 1.0), (otherwise, 0.0)].iter().filter(|arm| may_be(arm.1)).map(|arm| arm.0),
                );
            }
            Action::For { item, counts, body, .. } => {
                let indices = |count: Facts| rules::monadic(Primitive::Iota, &count, self.known.assumed).ok();
                let items = if *counts { input.and_then(indices) } else { input };
                self.learn(frame, *item, items.as_ref().map(Facts::any_item));
                self.uncertain(frame, step, [body]);
            }
            Action::Block(label, body) => {
                let was_doubtful = frame.is_doubtful;
                self.block(frame, body);
                if exits(body).contains(label) {
                    self.forget_changes(frame, step);
                    frame.is_doubtful = was_doubtful || may_leave(step);
                }
            }
            Action::Loop(..) | Action::Attempt { .. } | Action::Trap { .. } => {
                self.uncertain(frame, step, action.blocks())
            }
            _ => {}
        }
        // After a mistake at the top level, the resolver goes on to look for others.
        let is_reported = matches!(action, Action::Fail(_)) && self.active.len() == 1;
        frame.is_doubtful |= (action.diverges() && !is_reported) || action.value().is_some_and(stops);
    }

    /// Blocks of `whole` that may not run, or may run again.
    fn uncertain<'s>(&mut self, frame: &mut Frame, whole: &Step, blocks: impl IntoIterator<Item = &'s Vec<Step>>) {
        let was_doubtful = std::mem::replace(&mut frame.is_doubtful, true);
        self.forget_changes(frame, whole);
        let cells = frame.cells.clone();
        for block in blocks {
            self.block(frame, block);
            frame.cells.clone_from(&cells);
        }
        frame.is_doubtful = was_doubtful || may_leave(whole);
    }

    fn forget_changes(&self, frame: &mut Frame, whole: &Step) {
        frame.cells.retain(|cell, _| !self.shared_cells.contains(cell));
        if !frame.cells.is_empty() {
            walk(std::slice::from_ref(whole), &mut |action| {
                _ = action.written_cell().map(|cell| frame.cells.remove(&cell))
            });
        }
    }

    fn set(&mut self, frame: &mut Frame, setting: Setting, value: &Facts, span: Span) {
        if matches!(setting, Setting::Io | Setting::Div) {
            found(frame, rules::flag(value, &setting.to_string(), ErrorKind::Domain), span);
        }
        if self.settings.contains_key(&setting) {
            self.has_grown |= grow(&mut self.settings, setting, value, self.round);
            self.assume();
        }
    }

    fn update(&mut self, frame: &mut Frame, place: &Place, change: &Change, value: &Atom, span: Span) {
        let old = match place {
            Place::Cell(cell) => self.load(frame, *cell),
            Place::Open(_) => Some(Facts::default()),
            Place::Fresh { old, .. } => self.atom(frame, old),
        };
        let new = old.zip(self.atom(frame, value)).and_then(|(old, value)| match change {
            Change::Indexed(indices) => {
                let selected = self.index(frame, &old, indices, span)?;
                let element = selected.element.zip(value.element).and_then(|(old, new)| old.join(new));
                Some(Facts::new(old.shape, element))
            }
            Change::Appended => rules::dyadic(Primitive::Catenate, &old, &value, self.known.assumed).ok(),
            _ => Some(Facts::default()),
        });
        match place {
            Place::Cell(cell) => self.store(frame, *cell, new),
            Place::Open(_) => {}
            Place::Fresh { new: var, .. } => self.learn(frame, *var, new),
        }
    }

    fn value(&mut self, frame: &mut Frame, value: &Value, span: Span) -> Option<Facts> {
        let text = |length| Facts::vector(Some(length), Some(Element::Character));
        Some(match value {
            Value::Atom(atom) => self.atom(frame, atom)?,
            Value::Load(cell) | Value::Result(cell) => self.load(frame, *cell)?,
            Value::Strand(items) => Facts::strand(self.atoms(frame, items)?),
            Value::Table(Table::Strand(items)) => Facts::vector(Some(items.len()), None),
            Value::Niladic(Niladic::Alphabet) => text(26),
            Value::Niladic(Niladic::Digits) => text(10),
            Value::Index(array, indices) => self.index(frame, &self.atom(frame, array)?, indices, span)?,
            Value::Boxed(boxed) => {
                boxed.functions().for_each(|function| self.escape(function));
                Facts::default()
            }
            Value::Call(function, arguments) => {
                let (arguments, assumed) = (self.atoms(frame, arguments)?, self.known.assumed);
                let finding = match (function, &arguments[..]) {
                    (&Fun::Primitive(function), _) if let Some(yields) = function.yields(arguments.len()) => {
                        scalar::call(function, yields, value.method_call().map(|call| call.0), &arguments, assumed)
                    }
                    (Fun::Primitive(function), [w]) => rules::monadic(*function, w, assumed),
                    (Fun::Primitive(function), [a, w]) => rules::dyadic(*function, a, w, assumed),
                    _ => return self.call(frame, function, &arguments, span),
                };
                found(frame, finding, span)?
            }
            _ => Facts::default(),
        })
    }

    fn index(&self, frame: &mut Frame, array: &Facts, indices: &[Option<Atom>], span: Span) -> Option<Facts> {
        let indices =
            indices.iter().map(|index| index.as_ref().map_or(Some(None), |index| self.atom(frame, index).map(Some)));
        let finding = rules::index(array, &indices.collect::<Option<Vec<_>>>()?, self.known.assumed);
        found(frame, finding, span)
    }

    fn call(&mut self, frame: &mut Frame, function: &Fun, arguments: &[Facts], span: Span) -> Option<Facts> {
        match function {
            Fun::Defined { monadic, dyadic, operands } if let Some(id) = monadic.xor(*dyadic) => {
                operands.iter().filter_map(Operand::function).for_each(|operand| self.escape(operand));
                let Outcome { result, failures } = self.call_instance(id, arguments);
                let is_certain = !frame.is_doubtful;
                frame.outcome.failures.extend(failures.into_iter().map(|failure| Failure { is_certain, ..failure }));
                result
            }
            Fun::Derived(Operator::Repeat | Operator::Until, operands) if let Some(step) = operands[0].instance() => {
                let (mut next, w) = (arguments.to_vec(), arguments.last()?);
                let state = self.call_shared(step, arguments).map_or(w.clone(), |result| result.join(w));
                *next.last_mut()? = state.clone();
                self.call_shared(step, &next);
                match operands[1].instance() {
                    Some(test) => _ = self.call_shared(test, &[state.clone(), state.clone()]),
                    None => operands[1].function().into_iter().for_each(|test| self.escape(test)),
                }
                Some(state)
            }
            Fun::Derived(operator, operands) => {
                match operands[0].instance().zip(operands::given(*operator, operands, arguments)) {
                    Some((id, given)) => _ = self.call_instance(id, &given),
                    None => self.escape(function),
                }
                found(frame, operands::result(*operator, operands, arguments), span)
            }
            _ => {
                self.escape(function);
                Some(Facts::default())
            }
        }
    }
}

/// Records a failure. Nothing comes of the step, so that one mistake is reported once.
fn found<T>(frame: &mut Frame, finding: Finding<T>, span: Span) -> Option<T> {
    let record = |(kind, message)| {
        frame.outcome.failures.push(Failure { fault: Fault::new(kind, message, span), is_certain: !frame.is_doubtful })
    };
    finding.map_err(record).ok()
}

/// Whether the program may end or signal here.
fn stops(value: &Value) -> bool {
    matches!(value, Value::Niladic(Niladic::Off) | Value::Call(Fun::Primitive(Primitive::Signal | Primitive::Off), _))
}

/// Whether the steps after a control structure may be skipped.
fn may_leave(structure: &Step) -> bool {
    let (structure, mut ends) = (std::slice::from_ref(structure), false);
    walk(structure, &mut |action| {
        ends |= (action.diverges() && !matches!(action, Action::Leave(_))) || action.value().is_some_and(stops)
    });
    ends || !exits(structure).is_empty()
}
