//! Scalar functions.

/// A scalar function, named for its dyadic meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScalarOp {
    Plus,
    Minus,
    Times,
    Divide,
    Residue,
    Min,
    Max,
    Power,
    Log,
    Binomial,
    Circle,
    Root,
    And,
    Or,
    Nand,
    Nor,
    Less,
    LessEqual,
    Equal,
    GreaterEqual,
    Greater,
    NotEqual,
}
