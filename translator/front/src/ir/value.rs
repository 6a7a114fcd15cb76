//! What a step computes.

use super::atom::{Atom, Fun, Operand};
use super::ids::VarId;
use super::kernel::Kernel;
use super::open::{Boxed, Open, Reading};
use apl_language::{Behaviour, Class, Method, Niladic, Number, Operator, Primitive, Setting};

/// A large literal, whose atoms are not variables.
#[derive(Clone, Debug, PartialEq)]
pub enum Table {
    Atom(Atom),
    Strand(Vec<Table>),
    Block(Vec<Table>),
    Namespace(Vec<String>, Vec<Table>),
}

impl Table {
    /// Whether each evaluation makes a new namespace.
    pub fn holds_namespace(&self) -> bool {
        match self {
            Self::Atom(_) => false,
            Self::Strand(items) | Self::Block(items) => items.iter().any(Self::holds_namespace),
            Self::Namespace(..) => true,
        }
    }
}

/// A function whose result a kernel can read without its being stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Producer {
    Indices,
    Rotate,
    RotateFirst,
    Drop,
    Scan(Primitive),
    /// The left and the right arguments of `f` in `a∘.f w`.
    Rows,
    Columns,
    /// The same in `2 f/w`.
    Earlier,
    Later,
    /// The same in `a f[axis]w`.
    LeftAlong(Primitive),
    RightAlong(Primitive),
    /// `vector[indices]`
    Gather,
}

impl Producer {
    /// A name for its items, which is also that of the runtime's function after `stream_`.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Indices => "indices",
            Self::Rotate => "rotated",
            Self::RotateFirst => "rotated_first",
            Self::Drop => "rest",
            Self::Scan(_) => "running",
            Self::Rows => "rows",
            Self::Columns => "columns",
            Self::Earlier => "earlier",
            Self::Later => "later",
            Self::LeftAlong(_) => "left_along",
            Self::RightAlong(_) => "right_along",
            Self::Gather => "gathered",
        }
    }

    /// How many of its first arguments are amounts. The rest are sources, which may be streams themselves.
    pub fn amounts(self) -> usize {
        match self {
            Self::Indices
            | Self::Rotate
            | Self::RotateFirst
            | Self::Drop
            | Self::LeftAlong(_)
            | Self::RightAlong(_) => 1,
            Self::Gather => 2,
            Self::Scan(_) | Self::Rows | Self::Columns | Self::Earlier | Self::Later => 0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Atom(Atom),
    Strand(Vec<Atom>),
    Block(Vec<Atom>),
    Table(Table),
    Niladic(Niladic),
    Setting(Setting),
    Load(VarId),
    Namespace(Vec<String>, Vec<Atom>),
    Open(Open, Reading),
    Boxed(Box<Boxed>),
    /// Whether an array, or a reference to a function or operator, is of a class.
    HasClass(Atom, Class),
    /// A tradfn's result variable, which may have no value.
    Result(VarId),
    /// `⎕NC` of a cell.
    NameClass(VarId),
    /// The arguments are `⍵`, or `⍺` and `⍵`.
    Call(Fun, Vec<Atom>),
    Index(Atom, Vec<Option<Atom>>),
    /// The array with its items, or if `deep` its leaves, replaced by their numbers.
    Positions {
        array: Atom,
        deep: bool,
    },
    Kernel(Box<Kernel>),
    Stream(Producer, Vec<Atom>),
    /// `a,[axis]w`, which reads Rust's data where it is.
    JoinAlong {
        axis: Atom,
        sides: [VarId; 2],
    },
}

impl Value {
    pub fn call(function: Primitive, arguments: impl IntoIterator<Item = Atom>) -> Self {
        Self::Call(Fun::Primitive(function), arguments.into_iter().collect())
    }

    pub fn primitive_call(&self) -> Option<(Primitive, &[Atom])> {
        if let Self::Call(Fun::Primitive(function), arguments) = self { Some((*function, arguments)) } else { None }
    }

    pub fn derived_call(&self) -> Option<(Operator, &[Operand], &[Atom])> {
        let Self::Call(Fun::Derived(operator, operands), arguments) = self else { return None };
        Some((*operator, operands, arguments))
    }

    /// The method for a call of a scalar function, and its arguments. Some constants choose a method of their own.
    pub fn method_call(&self) -> Option<(Method, &[Atom])> {
        let (method, argument) = match self.primitive_call()? {
            (Primitive::Power, [base, Atom::Number(Number::Int(2))]) => (Method::Square, base),
            (Primitive::Power, [base, Atom::Number(Number::Int(3))]) => (Method::Cube, base),
            (Primitive::Power, [base, Atom::Number(Number::Float(0.5))]) => (Method::Sqrt, base),
            (Primitive::Circle, [Atom::Number(Number::Int(1)), angle]) => (Method::Sin, angle),
            (Primitive::Circle, [Atom::Number(Number::Int(2)), angle]) => (Method::Cos, angle),
            (function, arguments) => return Some((function.method(arguments.len())?, arguments)),
        };
        Some((method, std::slice::from_ref(argument)))
    }

    /// Whether it can only fail for want of memory, and follows from its variables alone.
    pub fn is_total(&self) -> bool {
        match self {
            Self::Atom(_) | Self::Strand(_) => true,
            Self::Niladic(niladic) => niladic.is_constant(),
            _ => self
                .primitive_call()
                .is_some_and(|(function, arguments)| function.behaviour(arguments.len()) == Behaviour::Total),
        }
    }
}
