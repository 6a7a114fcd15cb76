//! What steps take: arrays that need no evaluation, and functions.

use super::ids::{FnId, VarId};
use apl_language::{Number, Operator, Primitive};

#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    Number(Number),
    Numbers(Vec<Number>),
    Char(char),
    Text(String),
    Var(VarId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Array(Atom),
    Function(Fun),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fun {
    Primitive(Primitive),
    Derived(Operator, Vec<Operand>),
    Parameter(VarId),
    /// The instances of a dfn, or of a dop with its operands, for the valences that may be used.
    Defined {
        monadic: Option<FnId>,
        dyadic: Option<FnId>,
        operands: Vec<Operand>,
    },
}

impl Atom {
    pub fn int(value: i64) -> Self {
        Self::Number(Number::Int(value))
    }

    pub fn var(&self) -> Option<VarId> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }
}

impl Operand {
    pub fn function(&self) -> Option<&Fun> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    pub fn instance(&self) -> Option<FnId> {
        self.function()?.instance()
    }

    pub fn primitive(&self) -> Option<Primitive> {
        self.function()?.primitive()
    }

    /// The primitive, if its dyadic meaning is a scalar function.
    pub fn scalar_function(&self) -> Option<Primitive> {
        self.primitive().filter(|function| function.yields(2).is_some())
    }
}

impl From<Primitive> for Operand {
    fn from(function: Primitive) -> Self {
        Self::Function(Fun::Primitive(function))
    }
}

impl Fun {
    pub fn of_instance(id: FnId, arity: usize) -> Self {
        Self::Defined { monadic: (arity < 2).then_some(id), dyadic: (arity == 2).then_some(id), operands: Vec::new() }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Self::Primitive(function) = self { Some(*function) } else { None }
    }

    pub fn is(&self, function: Primitive) -> bool {
        self.primitive() == Some(function)
    }

    /// The instance of a dfn that is used with one valence only.
    pub fn instance(&self) -> Option<FnId> {
        match self {
            Self::Defined { monadic, dyadic, operands } if operands.is_empty() => monadic.xor(*dyadic),
            _ => None,
        }
    }

    /// Whether it is built of primitives that have no effects.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Primitive(primitive) => primitive.properties().is_pure,
            Self::Derived(operator, operands) => {
                operator.properties().is_pure && operands.iter().filter_map(Operand::function).all(Self::is_pure)
            }
            Self::Parameter(_) | Self::Defined { .. } => false,
        }
    }
}
