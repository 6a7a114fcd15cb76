//! Walks over the IR.

use super::atom::{Atom, Fun, Operand};
use super::ids::{FnId, Label, VarId};
use super::kernel::Consumer;
use super::machine::Access;
use super::open::{BoxedBody, Frame, Holder, Open, Reading, Writing};
use super::step::{Action, Change, Place, Selector, Step};
use super::value::Value;
use std::collections::{BTreeSet, HashMap};

/// Something that a step refers to. `V` is a reference to a variable's number.
pub enum Mention<V> {
    Reads(V),
    Defines(V),
    Calls(FnId),
}

/// A part of a step that may refer to something.
enum Part<A, V, F> {
    Atom(A),
    Reads(V),
    Defines(V),
    Function(F),
    /// A function that is boxed rather than called, and the variables that are its own.
    Boxed(F, Vec<VarId>),
}

/// Defines the walks once for shared references and once for unique ones.
macro_rules! walks {
    ($parts:ident $visit:ident $atoms:ident $value:ident $blocks:ident $walk:ident $iter:ident $($mut:ident)?) => {
        impl Open {
            fn $parts<'a>(
                &'a $($mut)? self,
                each: &mut dyn FnMut(Part<&'a $($mut)? Atom, &'a $($mut)? VarId, &'a $($mut)? Fun>),
            ) {
                if let Holder::Lexical(atom) | Holder::Space(atom) = &$($mut)? self.holder {
                    each(Part::Atom(atom));
                }
            }
        }

        impl Value {
            fn $parts<'a>(
                &'a $($mut)? self,
                each: &mut dyn FnMut(Part<&'a $($mut)? Atom, &'a $($mut)? VarId, &'a $($mut)? Fun>),
            ) {
                match self {
                    Self::Atom(atom) | Self::HasClass(atom, _) | Self::Positions { array: atom, .. } => {
                        each(Part::Atom(atom))
                    }
                    Self::Open(open, reading) => {
                        open.$parts(each);
                        if let Reading::At(indices) = reading {
                            indices.$iter().flatten().map(Part::Atom).for_each(each);
                        }
                    }
                    Self::Boxed(boxed) => {
                        each(Part::Atom(&$($mut)? boxed.text));
                        match &$($mut)? boxed.body {
                            BoxedBody::Compiled { operands, forms } => {
                                forms.$iter().for_each(|(_, function)| each(Part::Boxed(function, operands.clone())))
                            }
                            BoxedBody::Deferred(_, frame) => each(Part::Atom(frame)),
                        }
                    }
                    Self::Strand(atoms) | Self::Namespace(_, atoms) | Self::Block(atoms) | Self::Stream(_, atoms) => {
                        atoms.$iter().map(Part::Atom).for_each(each)
                    }
                    Self::Table(_) | Self::Niladic(_) | Self::Setting(_) => {}
                    Self::Load(var) | Self::Result(var) | Self::NameClass(var) => each(Part::Reads(var)),
                    Self::Call(function, arguments) => {
                        each(Part::Function(function));
                        arguments.$iter().map(Part::Atom).for_each(each);
                    }
                    Self::Index(array, indices) => {
                        [array].into_iter().chain(indices.$iter().flatten()).map(Part::Atom).for_each(each)
                    }
                    Self::Kernel(kernel) => {
                        if let Consumer::Compress(_, source) = &$($mut)? kernel.consumer {
                            each(Part::Reads(source));
                        }
                        kernel.inputs.$iter().map(Part::Reads).for_each(each);
                    }
                    Self::JoinAlong { axis, sides } => {
                        each(Part::Atom(axis));
                        sides.$iter().map(Part::Reads).for_each(each);
                    }
                }
            }
        }

        impl Fun {
            pub fn $visit(&$($mut)? self, visit: &mut dyn FnMut(Mention<&$($mut)? VarId>)) {
                let operands = match self {
                    Self::Primitive(_) => return,
                    Self::Parameter(var) => return visit(Mention::Reads(var)),
                    Self::Derived(_, operands) => operands,
                    Self::Defined { monadic, dyadic, operands } => {
                        monadic.iter().chain(dyadic.iter()).for_each(|&id| visit(Mention::Calls(id)));
                        operands
                    }
                };
                for operand in operands {
                    match operand {
                        Operand::Array(Atom::Var(var)) => visit(Mention::Reads(var)),
                        Operand::Array(_) => {}
                        Operand::Function(function) => function.$visit(visit),
                    }
                }
            }
        }

        impl Action {
            fn $parts<'a>(
                &'a $($mut)? self,
                each: &mut dyn FnMut(Part<&'a $($mut)? Atom, &'a $($mut)? VarId, &'a $($mut)? Fun>),
            ) {
                match self {
                    Self::Let(var, value) => {
                        value.$parts(each);
                        each(Part::Defines(var));
                    }
                    Self::Show(value) | Self::Discard(value) | Self::Perform(value) | Self::Return { value, .. } => {
                        value.$parts(each)
                    }
                    Self::Unpack(vars, atom) => {
                        each(Part::Atom(atom));
                        vars.$iter().map(Part::Defines).for_each(each);
                    }
                    Self::Declare(cell) => each(Part::Defines(cell)),
                    Self::Localise(cell) => each(Part::Reads(cell)),
                    Self::Store(cell, atom) => [Part::Reads(cell), Part::Atom(atom)].into_iter().for_each(each),
                    Self::Update { place, change, value } => {
                        match change {
                            Change::Indexed(indices) => indices.$iter().flatten().map(Part::Atom).for_each(&mut *each),
                            Change::IndexedModified(indices, function) => {
                                indices.$iter().flatten().map(Part::Atom).for_each(&mut *each);
                                each(Part::Function(function));
                            }
                            Change::Appended => {}
                            Change::AppendedCells(axis) => axis.$iter().map(Part::Atom).for_each(&mut *each),
                            Change::Through(selectors, function) => {
                                for selector in selectors {
                                    match selector {
                                        Selector::Brackets(indices) => {
                                            indices.$iter().flatten().map(Part::Atom).for_each(&mut *each)
                                        }
                                        Selector::Call { axis, left, .. } => {
                                            axis.$iter().chain(left).map(Part::Atom).for_each(&mut *each)
                                        }
                                    }
                                }
                                function.$iter().map(Part::Function).for_each(&mut *each);
                            }
                            Change::Amended { operand, left } => {
                                each(match operand {
                                    Operand::Array(values) => Part::Atom(values),
                                    Operand::Function(function) => Part::Function(function),
                                });
                                left.$iter().map(Part::Atom).for_each(&mut *each);
                            }
                            Change::Selected { selection, .. } | Change::AlongPath(selection) => {
                                each(Part::Atom(selection))
                            }
                            Change::Picked { selection, path, .. } => {
                                [selection].into_iter().chain(path).map(Part::Atom).for_each(&mut *each)
                            }
                            Change::Modified { selection, function, .. } => {
                                each(Part::Atom(selection));
                                each(Part::Function(function));
                            }
                        }
                        each(Part::Atom(value));
                        match place {
                            Place::Open(open) => open.$parts(each),
                            Place::Cell(cell) => each(Part::Reads(cell)),
                            Place::Fresh { old, new } => {
                                [Part::Atom(old), Part::Defines(new)].into_iter().for_each(each)
                            }
                        }
                    }
                    Self::Write { open, writing, value } => {
                        open.$parts(each);
                        if let Writing::At(indices) = writing {
                            indices.$iter().flatten().map(Part::Atom).for_each(&mut *each);
                        }
                        each(Part::Atom(value));
                    }
                    Self::Frame(var, frame) => {
                        if let Frame::Dfn { outer, .. } = frame {
                            each(Part::Atom(outer));
                        }
                        each(Part::Defines(var));
                    }
                    Self::Prompt(atom)
                    | Self::Set(_, atom)
                    | Self::Print(atom)
                    | Self::Guard(atom, ..)
                    | Self::Attempt { events: atom, .. }
                    | Self::Trap { events: atom, .. } => each(Part::Atom(atom)),
                    Self::For { item, items, .. } => [Part::Atom(items), Part::Defines(item)].into_iter().for_each(each),
                    Self::Versioned(version) => {
                        version.inputs.$iter().for_each(|input| each(Part::Reads(&$($mut)? input.outer)))
                    }
                    Self::Keep(vars) => vars.$iter().map(Part::Reads).for_each(each),
                    Self::Repeat(atoms) => atoms.$iter().map(Part::Atom).for_each(each),
                    Self::Block(..) | Self::Loop(..) | Self::Leave(_) | Self::LocaliseSetting(_) => {}
                    Self::Boxing(_) | Self::NoResult | Self::Fail(_) | Self::GiveUp(_) => {}
                }
            }

            /// Visits what this step itself refers to, leaving out its blocks.
            pub fn $visit(&$($mut)? self, visit: &mut dyn FnMut(Mention<&$($mut)? VarId>)) {
                self.$parts(&mut |part| match part {
                    Part::Atom(Atom::Var(var)) | Part::Reads(var) => visit(Mention::Reads(var)),
                    Part::Atom(_) => {}
                    Part::Defines(var) => visit(Mention::Defines(var)),
                    Part::Function(function) => function.$visit(visit),
                    Part::Boxed(function, own) => function.$visit(&mut |mention| match mention {
                        Mention::Reads(var) if own.contains(var) => {}
                        mention => visit(mention),
                    }),
                });
            }

            /// Its arguments from left to right, and the function that it calls.
            pub fn $atoms(&$($mut)? self) -> (Vec<&$($mut)? Atom>, Option<&$($mut)? Fun>) {
                let (mut atoms, mut called) = (Vec::new(), None);
                self.$parts(&mut |part| match part {
                    Part::Atom(atom) => atoms.push(atom),
                    Part::Function(function) => called = Some(function),
                    Part::Reads(_) | Part::Defines(_) | Part::Boxed(..) => {}
                });
                (atoms, called)
            }

            /// The value that this step computes, if it has one.
            pub fn $value(&$($mut)? self) -> Option<&$($mut)? Value> {
                match self {
                    Self::Let(_, value) | Self::Return { value, .. } => Some(value),
                    Self::Show(value) | Self::Discard(value) | Self::Perform(value) => Some(value),
                    _ => None,
                }
            }

            pub fn $blocks(&$($mut)? self) -> Vec<&$($mut)? Vec<Step>> {
                match self {
                    Self::Block(_, body) | Self::Loop(_, body)  | Self::For { body, .. } => {
                        vec![body]
                    }
                    Self::Guard(_, then, otherwise) => vec![then, otherwise],
                    Self::Trap { body, handler, .. } | Self::Attempt { body, handler, .. } => vec![body, handler],
                    _ => Vec::new(),
                }
            }
        }

        /// Visits every step, each before the steps in its blocks.
        pub fn $walk(steps: &$($mut)? [Step], visit: &mut dyn FnMut(&$($mut)? Action)) {
            for step in steps {
                visit(&$($mut)? step.action);
                step.action.$blocks().into_iter().for_each(|block| $walk(block, visit));
            }
        }
    };
}

walks!(parts visit inputs value blocks walk iter);
walks!(parts_mut visit_mut inputs_mut value_mut blocks_mut walk_mut iter_mut mut);

impl Action {
    /// The label of a block or loop.
    pub fn label(&self) -> Option<Label> {
        match self {
            Self::Block(label, _) | Self::Loop(label, _) | Self::For { label, .. } => Some(*label),
            _ => None,
        }
    }

    /// The cell that it assigns, in whole or in part.
    pub fn written_cell(&self) -> Option<VarId> {
        match self {
            Self::Store(cell, _) | Self::Update { place: Place::Cell(cell), .. } => Some(*cell),
            _ => None,
        }
    }

    /// Whether it assigns `cell`, or its typed version does.
    pub fn writes(&self, cell: VarId) -> bool {
        match self {
            Self::Versioned(version) => {
                version.inputs.iter().any(|input| input.outer == cell && input.access >= Access::Changed)
            }
            _ => self.written_cell() == Some(cell),
        }
    }

    /// Replaces each variable that `renamed` has, where it reads or defines one outside its blocks.
    pub fn rename_all(&mut self, renamed: &HashMap<VarId, VarId>) {
        self.visit_mut(&mut |mention| {
            if let Mention::Reads(var) | Mention::Defines(var) = mention {
                *var = renamed.get(var).copied().unwrap_or(*var);
            }
        });
    }

    /// Makes its reads of `old`, apart from those in its blocks, reads of `new`.
    pub fn replace_reads(&mut self, old: VarId, new: VarId) {
        self.visit_mut(&mut |mention| match mention {
            Mention::Reads(var) if *var == old => *var = new,
            _ => {}
        });
        if let Some(Value::Kernel(kernel)) = self.value_mut() {
            kernel.rename(old, new);
        }
    }

    /// Whether the next step never runs.
    pub fn diverges(&self) -> bool {
        use Action::{Fail, GiveUp, Leave, NoResult, Repeat, Return};
        matches!(self, Leave(_) | Return { .. } | NoResult | Repeat(_) | Fail(_) | GiveUp(_))
    }
}

/// The labels outside `steps` that they leave to.
pub fn exits(steps: &[Step]) -> BTreeSet<Label> {
    let (mut left, mut own) = (BTreeSet::new(), BTreeSet::new());
    walk(steps, &mut |action| match action {
        Action::Leave(label) => _ = left.insert(*label),
        _ => own.extend(action.label()),
    });
    &left - &own
}

/// What some steps refer to.
#[derive(Default)]
pub struct Mentions {
    pub reads: Vec<VarId>,
    pub defines: BTreeSet<VarId>,
    pub calls: Vec<FnId>,
}

impl Mentions {
    /// Those of `steps`, their blocks included.
    pub fn of(steps: &[Step]) -> Self {
        let mut found = Self::default();
        walk(steps, &mut |action| action.visit(&mut |mention| found.add(mention)));
        found
    }

    /// Those of one step, without its blocks.
    pub fn of_action(action: &Action) -> Self {
        let mut found = Self::default();
        action.visit(&mut |mention| found.add(mention));
        found
    }

    pub fn of_function(function: &Fun) -> Self {
        let mut found = Self::default();
        function.visit(&mut |mention| found.add(mention));
        found
    }

    fn add(&mut self, mention: Mention<&VarId>) {
        match mention {
            Mention::Reads(var) => self.reads.push(*var),
            Mention::Defines(var) => _ = self.defines.insert(*var),
            Mention::Calls(id) => self.calls.push(id),
        }
    }
}
