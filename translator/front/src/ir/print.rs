//! The text form of the IR.
//!
//! Variables and functions are numbered as they appear, so programs that differ only in how they were made print alike.

use super::atom::{Atom, Fun, Operand};
use super::ids::{FnId, Label, VarId};
use super::kernel::{Consumer, Formula, Kernel};
use super::open::{Frame, Holder, Open, Reading, Writing};
use super::program::{Program, Role, Storage};
use super::step::{Action, Change, Place, Selector, Step};
use super::value::Value;
use crate::source::shown;
use std::collections::HashMap;
use std::fmt::Write;

/// The functions that `roots` reach. `note` gives what to show beside a variable.
pub fn text(program: &Program, roots: &[FnId], note: &dyn Fn(VarId) -> Option<String>) -> String {
    let (functions, variables, labels, last_reads) = Default::default();
    let mut printer = Printer { program, note, text: String::new(), functions, variables, labels, last_reads };
    roots.iter().for_each(|&id| _ = printer.function_name(id));
    let mut printed = 0;
    while let Some(&id) = printer.functions.get(printed) {
        printer.text += if printed > 0 { "\n" } else { "" };
        printer.function(id);
        printed += 1;
    }
    printer.text
}

struct Printer<'a> {
    program: &'a Program,
    note: &'a dyn Fn(VarId) -> Option<String>,
    text: String,
    functions: Vec<FnId>,
    variables: HashMap<VarId, usize>,
    labels: HashMap<Label, usize>,
    /// Those of the current step.
    last_reads: Vec<VarId>,
}

impl Printer<'_> {
    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, each: impl Fn(&mut Self, T) -> String) -> String {
        items.into_iter().map(|item| each(self, item)).collect::<Vec<_>>().join(", ")
    }

    fn line(&mut self, depth: usize, text: &str) {
        let _ = writeln!(self.text, "{}{}", "  ".repeat(depth), shown(text));
    }

    fn function_name(&mut self, id: FnId) -> String {
        let number = self.functions.iter().position(|&known| known == id).unwrap_or_else(|| {
            self.functions.push(id);
            self.functions.len() - 1
        });
        let function = &self.program.functions[id.0];
        format!("{}@{number}", if function.is_anonymous { "" } else { &function.name })
    }

    fn variable(&mut self, var: VarId) -> String {
        let count = self.variables.len();
        let name = self.program.variables[var.0].name.as_deref().unwrap_or_default();
        let mark = if self.last_reads.contains(&var) { "!" } else { "" };
        format!("{name}%{}{mark}", self.variables.entry(var).or_insert(count))
    }

    fn defined(&mut self, var: VarId) -> String {
        let storage = match self.program.storage(var) {
            Storage::Array => String::new(),
            storage => format!("{storage:?} ").to_lowercase(),
        };
        let note = (self.note)(var).map(|note| format!(": {note}")).unwrap_or_default();
        format!("{storage}{}{note}", self.variable(var))
    }

    fn label(&mut self, label: Label) -> String {
        let count = self.labels.len();
        format!("'{}", self.labels.entry(label).or_insert(count))
    }

    fn function(&mut self, id: FnId) {
        let function = &self.program.functions[id.0];
        let role = if function.role == Role::Instance { "fn".into() } else { format!("{:?}", function.role) };
        self.last_reads.clear();
        let parameters = self.list(function.operands.iter().chain(&function.arguments).copied(), Self::defined);
        let (name, version) =
            (self.function_name(id), if function.typed.is_some() { " with typed version" } else { "" });
        self.line(0, &format!("{} {name}({parameters}){version}", role.to_lowercase()));
        self.block(&function.body, 1);
    }

    fn block(&mut self, steps: &[Step], depth: usize) {
        for step in steps {
            self.last_reads.clone_from(&step.last_reads);
            let head = self.action(&step.action);
            self.line(depth, &head);
            for (at, block) in step.action.blocks().into_iter().enumerate() {
                if at > 0 && !block.is_empty() {
                    self.line(depth, "else");
                }
                self.block(block, depth + 1);
            }
        }
    }

    fn action(&mut self, action: &Action) -> String {
        match action {
            Action::Let(var, value) => {
                let value = self.value(value);
                format!("{} = {value}", self.defined(*var))
            }
            Action::Unpack(vars, atom) => {
                let value = self.atom(atom);
                format!("({}) = {value}", self.list(vars.iter().copied(), Self::defined))
            }
            Action::Declare(cell) => self.defined(*cell),
            Action::Store(cell, atom) => format!("{} ← {}", self.variable(*cell), self.atom(atom)),
            Action::Update { place, change, value } => {
                let change = format!("{} ← {}", self.change(change), self.atom(value));
                match place {
                    Place::Cell(cell) => format!("{}{change}", self.variable(*cell)),
                    Place::Open(open) => format!("{}{change}", self.open(open)),
                    Place::Fresh { old, new } => format!("{1} = {0}{change}", self.atom(old), self.defined(*new)),
                }
            }
            Action::Set(setting, atom) => format!("{setting} ← {}", self.atom(atom)),
            Action::Write { open, writing, value } => {
                let (open, value) = (self.open(open), self.atom(value));
                match writing {
                    Writing::Whole(apl_language::Assignment::Assign) => format!("{open} ← {value}"),
                    Writing::At(indices) => format!("{open}{} ← {value}", self.indices(indices)),
                    Writing::Whole(assignment) => format!("{open} ← {value} as {assignment:?}"),
                }
            }
            Action::Frame(var, Frame::Tradfn { locals, .. }) => {
                format!("{} = frame({})", self.defined(*var), locals.join(", "))
            }
            Action::Frame(var, Frame::Dfn { outer, .. }) => {
                format!("{1} = frame in {0}", self.atom(outer), self.defined(*var))
            }
            Action::Perform(value) => self.value(value),
            Action::Prompt(atom) => format!("⍞ ← {}", self.atom(atom)),
            Action::Boxing(on) => format!("boxing {on}"),
            Action::Print(atom) => format!("⎕ ← {}", self.atom(atom)),
            Action::Show(value) => format!("show {}", self.value(value)),
            Action::Discard(value) => format!("discard {}", self.value(value)),
            Action::Localise(cell) => format!("localise {}", self.variable(*cell)),
            Action::LocaliseSetting(setting) => format!("localise {setting}"),
            Action::Guard(condition, ..) => format!("if {}", self.atom(condition)),
            Action::Block(label, _) => format!("block {}", self.label(*label)),
            Action::Loop(label, _) => format!("loop {}", self.label(*label)),
            Action::For { label, item, items, counts, .. } => {
                let (label, item, iota) = (self.label(*label), self.defined(*item), if *counts { "⍳" } else { "" });
                format!("for {label} {item} in {iota}{}", self.atom(items))
            }
            Action::Versioned(version) => {
                format!("typed turns on {}", self.list(&version.inputs, |this, input| this.variable(input.outer)))
            }
            Action::GiveUp(obstacle) => format!("give up: {obstacle:?}"),
            Action::Leave(label) => format!("leave {}", self.label(*label)),
            Action::Attempt { events, .. } => format!("attempt {}", self.atom(events)),
            Action::Trap { events, .. } => format!("trap {}", self.atom(events)),
            Action::Return { value, shy } => format!("return {}{}", if *shy { "shy " } else { "" }, self.value(value)),
            Action::NoResult => "return".into(),
            Action::Keep(vars) => format!("keep {}", self.list(vars.iter().copied(), Self::variable)),
            Action::Repeat(atoms) => format!("repeat {}", self.list(atoms, Self::atom)),
            Action::Fail(fault) => format!("fail {:?}: {}", fault.kind, fault.message),
        }
    }

    fn open(&mut self, Open { holder, name }: &Open) -> String {
        match holder {
            Holder::Dynamic => format!("open {name}"),
            Holder::Lexical(frame) => format!("open {name} from {}", self.atom(frame)),
            Holder::Space(space) => format!("{}.{name}", self.atom(space)),
        }
    }

    fn change(&mut self, change: &Change) -> String {
        match change {
            Change::Indexed(indices) => self.indices(indices),
            Change::IndexedModified(indices, function) => format!("{} {}", self.indices(indices), self.fun(function)),
            Change::Selected { selection, .. } => format!(" at {}", self.atom(selection)),
            Change::Picked { selection, path, .. } => {
                format!(" at ⊃({})", self.list(path.iter().chain([selection]), Self::atom))
            }
            Change::Modified { selection, function, .. } => {
                format!(" at {} {}", self.atom(selection), self.fun(function))
            }
            Change::AlongPath(path) => format!(" along {}", self.atom(path)),
            Change::Appended => " ,".into(),
            Change::AppendedCells(None) => " ⍪".into(),
            Change::AppendedCells(Some(axis)) => format!(" ,[{}]", self.atom(axis)),
            Change::Through(selectors, function) => {
                let function = function.as_ref().map(|function| format!(" {}", self.fun(function))).unwrap_or_default();
                format!(" through ({}){function}", self.list(selectors, Self::selector))
            }
            Change::Amended { operand, left } => {
                let operand = match operand {
                    Operand::Array(values) => self.atom(values),
                    Operand::Function(function) => self.fun(function),
                };
                format!(" {}{operand} @", left.as_ref().map(|left| self.atom(left) + " ").unwrap_or_default())
            }
        }
    }

    fn selector(&mut self, selector: &Selector) -> String {
        match selector {
            Selector::Brackets(indices) => self.indices(indices),
            Selector::Call { function, axis, left } => {
                let left = left.as_ref().map(|left| self.atom(left) + " ").unwrap_or_default();
                let axis = axis.as_ref().map(|axis| format!("[{}]", self.atom(axis))).unwrap_or_default();
                format!("{left}{}{axis}", self.fun(&Fun::Primitive(*function)))
            }
        }
    }

    fn indices(&mut self, indices: &[Option<Atom>]) -> String {
        let each = |index: &Option<Atom>| index.as_ref().map(|index| self.atom(index)).unwrap_or_default();
        format!("[{}]", indices.iter().map(each).collect::<Vec<_>>().join(";"))
    }

    fn atom(&mut self, atom: &Atom) -> String {
        match atom {
            Atom::Number(number) => number.to_string(),
            Atom::Numbers(numbers) => format!("[{}]", self.list(numbers, |_, number| number.to_string())),
            Atom::Char(character) => format!("{character:?}"),
            Atom::Text(text) => format!("{text:?}"),
            Atom::Var(var) => self.variable(*var),
        }
    }

    fn value(&mut self, value: &Value) -> String {
        match value {
            Value::Atom(atom) => self.atom(atom),
            Value::Strand(items) => format!("strand({})", self.list(items, Self::atom)),
            Value::Block(cells) => format!("block({})", self.list(cells, Self::atom)),
            Value::Table(_) => "literal".into(),
            Value::Niladic(niladic) => niladic.name().into(),
            Value::Setting(setting) => setting.to_string(),
            Value::Load(cell) => format!("load {}", self.variable(*cell)),
            Value::Result(cell) => format!("result {}", self.variable(*cell)),
            Value::NameClass(cell) => format!("⎕NC {}", self.variable(*cell)),
            Value::Namespace(names, values) => {
                let member = |this: &mut Self, (name, value)| format!("{name}: {}", this.atom(value));
                format!("namespace({})", self.list(names.iter().zip(values), member))
            }
            Value::Open(open, Reading::Array) => self.open(open),
            Value::Open(open, Reading::At(indices)) => self.open(open) + &self.indices(indices),
            Value::Open(open, reading) => format!("{reading:?}({})", self.open(open)),
            Value::Boxed(boxed) => format!("boxed({})", self.list(boxed.functions(), Self::fun)),
            Value::HasClass(atom, class) => format!("Has({class:?})({})", self.atom(atom)),
            Value::Call(function, arguments) => format!("{}({})", self.fun(function), self.list(arguments, Self::atom)),
            Value::Index(array, indices) => self.atom(array) + &self.indices(indices),
            Value::Positions { array, .. } => format!("positions({})", self.atom(array)),
            Value::Kernel(kernel) => self.kernel(kernel),
            Value::Stream(producer, arguments) => format!("{producer:?}({})", self.list(arguments, Self::atom)),
            Value::JoinAlong { axis, sides } => {
                format!(",[{}]({})", self.atom(axis), self.list(*sides, Self::variable))
            }
        }
    }

    fn fun(&mut self, function: &Fun) -> String {
        let (name, operands) = match function {
            Fun::Primitive(primitive) => return primitive.to_string(),
            Fun::Parameter(var) => return self.variable(*var),
            Fun::Derived(operator, operands) => (format!("{operator:?}"), operands),
            Fun::Defined { monadic, dyadic, operands } => {
                let names: Vec<_> = monadic.iter().chain(dyadic).map(|&id| self.function_name(id)).collect();
                (names.join("|"), operands)
            }
        };
        let operand = |this: &mut Self, operand: &Operand| match operand {
            Operand::Array(atom) => this.atom(atom),
            Operand::Function(function) => this.fun(function),
        };
        if operands.is_empty() { name } else { format!("{name}<{}>", self.list(operands, operand)) }
    }

    fn kernel(&mut self, kernel: &Kernel) -> String {
        let consumer = match &kernel.consumer {
            Consumer::Reduce { function, along_first } => format!("{function}{}", if *along_first { '⌿' } else { '/' }),
            Consumer::Compress(function, source) => format!("{function}{}", self.variable(*source)),
            consumer => format!("{consumer:?}").to_lowercase(),
        };
        let shared =
            kernel.shared.iter().map(|(var, formula)| format!("{} = {}; ", self.variable(*var), self.formula(formula)));
        let shared: String = shared.collect();
        format!("kernel {consumer} {{{shared}{}}}", self.formula(&kernel.result))
    }

    fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::Variable(var) => self.variable(*var),
            Formula::Number(number) => number.to_string(),
            Formula::Apply(method, _, arguments) => {
                format!("{}({})", method.name(), self.list(arguments, Self::formula))
            }
        }
    }
}
