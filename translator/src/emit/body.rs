//! The state of one Rust function or closure as it is written: its variables, and how each may be used.

use super::names::Names;
use super::unit::Unit;
use apl_front::facts::Uses;
use apl_front::ir::{Action, FnId, Fun, Function, Label, Mentions, Step, Storage, Value, VarId, walk};
use apl_language::Number;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::{BTreeSet, HashMap, HashSet};

/// Lints that correct generated code can set off.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lint {
    /// A literal that clippy might take for a misspelt constant.
    ApproximateConstant,
    /// `x-x` in a kernel.
    EqualOperands,
}

pub(super) struct Body<'a> {
    pub unit: &'a Unit<'a>,
    pub id: FnId,
    /// Whether it is a typed version, where every variable that is not typed is an array.
    pub is_typed: bool,
    names: Names<'a>,
    idents: HashMap<VarId, Ident>,
    /// What to call a variable that has no name in the APL.
    hints: HashMap<VarId, String>,
    pub uses: Uses,
    /// Variables that arrive as references.
    pub borrowed: HashSet<VarId>,
    /// Variables of the function around a closure, which cannot move into it.
    pub captured: HashSet<VarId>,
    /// Variables of which the boxed closure being written has copies, which are plain arrays.
    pub copied: HashSet<VarId>,
    /// Variables that the current step may move.
    pub movable: HashSet<VarId>,
    /// The expressions that the current step takes in place of their variables.
    pub nested: HashMap<VarId, TokenStream>,
    /// Copies of cells that have not moved. One that lingered would make an update of its cell copy the whole array.
    pub loaded: HashSet<VarId>,
    /// How many scalar functions have been called by a name that inlines them.
    inlined: usize,
    pub lints: BTreeSet<Lint>,
    /// The blocks and loops that `break` can reach.
    pub open_labels: Vec<Label>,
    /// For a block that is the whole of a loop's body, the loop.
    pub turns: HashMap<Label, Label>,
}

impl<'a> Body<'a> {
    pub fn new(unit: &'a Unit<'a>, id: FnId, steps: &[Step]) -> Self {
        let mut hints = HashMap::new();
        walk(steps, &mut |action| match action {
            Action::Let(var, value) if unit.program.variables[var.0].name.is_none() => {
                _ = hints.insert(*var, hint(unit, value))
            }
            _ => {}
        });
        let (mut uses, function) = (unit.calls.uses(&Mentions::of(steps)), &unit.program.functions[id.0]);
        if function.typed.is_some() || unit.calls.recurses(id) {
            function.arguments.iter().for_each(|&var| _ = uses.entry(var).or_default());
        }
        let (idents, borrowed, captured, copied, movable, nested, loaded, lints, open_labels, turns) =
            Default::default();
        let names = Names::within(&unit.names);
        Self {
            unit,
            id,
            is_typed: false,
            inlined: 0,
            names,
            idents,
            hints,
            uses,
            borrowed,
            captured,
            copied,
            movable,
            nested,
            loaded,
            lints,
            open_labels,
            turns,
        }
    }

    /// The body of a closure inside this one, for the function `id`.
    pub fn closure(&mut self, id: FnId) -> Self {
        let mut inner = Self::new(self.unit, id, &self.unit.program.functions[id.0].body);
        for &var in self.unit.calls.captures(id) {
            let name = self.name(var);
            inner.names.take(&name);
            inner.idents.insert(var, name);
            inner.captured.insert(var);
            inner.borrowed.extend(self.borrowed.get(&var));
        }
        inner
    }

    /// Counts one more inlined scalar function, if there is room. LLVM's time grows faster than a function's size.
    pub fn may_inline(&mut self) -> bool {
        const MOST_INLINED: usize = 96;
        self.inlined += 1;
        self.inlined <= MOST_INLINED
    }

    pub fn function(&self) -> &'a Function {
        &self.unit.program.functions[self.id.0]
    }

    pub fn storage(&self, var: VarId) -> Storage {
        if self.is_typed || self.copied.contains(&var) { Storage::Array } else { self.unit.program.storage(var) }
    }

    pub fn is_named(&self, var: VarId) -> bool {
        self.unit.program.variables[var.0].name.is_some()
    }

    pub fn name(&mut self, var: VarId) -> Ident {
        let name =
            self.unit.program.variables[var.0].name.as_ref().or(self.hints.get(&var)).map_or("value", String::as_str);
        self.idents.entry(var).or_insert_with(|| self.names.fresh(name, self.uses.contains_key(&var))).clone()
    }

    /// A name that no variable has or will have.
    pub fn spare_name(&mut self, wanted: &str) -> Ident {
        self.names.fresh(wanted, true)
    }

    /// A reference to a variable.
    pub fn lent(&mut self, var: VarId) -> TokenStream {
        let name = self.name(var);
        if self.borrowed.contains(&var) { quote!(#name) } else { quote!(&#name) }
    }

    pub fn note_numbers<'n>(&mut self, numbers: impl IntoIterator<Item = &'n Number>) {
        let has_many_digits = |number: &Number| match number {
            Number::Int(_) => false,
            Number::Float(value) => value.abs() < 10.0 && value.abs().to_string().len() > 3,
            Number::Complex(..) => true,
        };
        self.lints.extend(numbers.into_iter().any(has_many_digits).then_some(Lint::ApproximateConstant));
    }
}

/// A name for what `value` gives.
fn hint(unit: &Unit<'_>, value: &Value) -> String {
    let name_of = |var: Option<VarId>| var.and_then(|var| unit.program.variables[var.0].name.as_deref());
    match value {
        Value::Call(Fun::Primitive(function), arguments) => {
            function.meaning(arguments.len()).map(|meaning| meaning.name.into())
        }
        Value::Call(Fun::Derived(operator, _), _) => Some(format!("{operator:?}")),
        Value::Call(function, _) => function.instance().map(|id| unit.program.functions[id.0].name.clone()),
        Value::Load(cell) => name_of(Some(*cell)).map(|name| format!("{name}_now")),
        Value::Index(array, _) => Some(name_of(array.var()).map_or("items".into(), |name| format!("{name}_at"))),
        Value::Open(open, _) => Some(open.name.clone()).filter(|name| apl_language::is_name(name)),
        Value::Boxed(_) => Some("function".into()),
        Value::Niladic(niladic) => Some(niladic.name().into()),
        Value::Kernel(kernel) => Some(kernel.consumer.noun().into()),
        Value::Stream(producer, _) => Some(producer.noun().into()),
        Value::Strand(_) => Some("strand".into()),
        _ => None,
    }
    .unwrap_or("value".into())
}
