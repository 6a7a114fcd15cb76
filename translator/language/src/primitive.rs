//! What is known of each built-in function.

use super::method::{Method, Yields};
use Behaviour::{Machine, Mixed, Scalar, Total};

/// Which numbers of arguments a function takes, or is needed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Valence {
    Monadic,
    Dyadic,
    Either,
}

impl Valence {
    pub fn of_arity(arity: usize) -> Self {
        if arity == 2 { Self::Dyadic } else { Self::Monadic }
    }
}

/// An optional part of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Csv,
    Json,
    Regex,
    System,
}

/// How one valence of a function treats the shapes and items of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// A scalar function that also works on machine numbers.
    Machine(Method),
    Scalar(Yields),
    /// It takes any array, and reads no system variable.
    Total,
    Mixed,
}

/// One valence of a function.
#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    /// The runtime's function.
    pub name: &'static str,
    pub behaviour: Behaviour,
}

#[derive(Debug)]
pub struct Properties {
    /// `None` for a function that only the translator writes.
    pub spelling: Option<&'static str>,
    monadic: Option<Meaning>,
    dyadic: Option<Meaning>,
    /// Whether the result follows from the arguments and system variables, and nothing else happens.
    pub is_pure: bool,
    pub may_be_shy: bool,
    /// Whether it is given names as text, and looks them up from where it is written.
    pub takes_names: bool,
    /// Whether Dyalog lacks the glyph.
    pub is_extension: bool,
    /// What a reduction of no items gives, for a scalar function that has an identity element.
    pub identity: Option<f64>,
    /// The function whose monadic meaning undoes this one's.
    pub inverse: Option<Primitive>,
    /// For a function of the first axis, the one that does the same along the last.
    pub along_last: Option<Primitive>,
    pub feature: Option<Feature>,
}

const PLAIN: Properties = Properties {
    spelling: None,
    monadic: None,
    dyadic: None,
    is_pure: true,
    may_be_shy: false,
    takes_names: false,
    is_extension: false,
    identity: None,
    inverse: None,
    along_last: None,
    feature: None,
};

impl Properties {
    const fn impure(self) -> Self {
        Self { is_pure: false, ..self }
    }

    const fn shy(self) -> Self {
        Self { may_be_shy: true, ..self.impure() }
    }

    const fn naming(self) -> Self {
        Self { takes_names: true, ..self.impure() }
    }

    const fn extension(self) -> Self {
        Self { is_extension: true, ..self }
    }

    const fn identity(self, identity: f64) -> Self {
        Self { identity: Some(identity), ..self }
    }

    const fn inverse(self, inverse: Primitive) -> Self {
        Self { inverse: Some(inverse), ..self }
    }

    const fn first_axis_of(self, along_last: Primitive) -> Self {
        Self { along_last: Some(along_last), ..self }
    }

    const fn needs(self, feature: Feature) -> Self {
        Self { feature: Some(feature), ..self }
    }
}

macro_rules! primitives {
    (@meaning) => { None };
    (@meaning $name:ident) => { primitives!(@meaning $name: Mixed) };
    (@meaning $name:ident: $kind:ident $(($detail:ident))?) => {
        Some(Meaning { name: stringify!($name), behaviour: primitives!(@behaviour $kind $($detail)?) })
    };
    (@behaviour Machine $method:ident) => { Machine(Method::$method) };
    (@behaviour Scalar $yields:ident) => { Scalar(Yields::$yields) };
    (@behaviour $plain:ident) => { $plain };
    ($($variant:ident $($spelling:literal)? [$($monadic:tt)*] [$($dyadic:tt)*] $(.$property:ident $value:tt)*;)*) => {
        /// Each has the name of its type in the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive { $($variant),* }

        impl Primitive {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn properties(self) -> &'static Properties {
                use Primitive::*;
                static TABLE: &[Properties] = &[$(
                    Properties {
                        $(spelling: Some($spelling),)?
                        monadic: primitives!(@meaning $($monadic)*),
                        dyadic: primitives!(@meaning $($dyadic)*),
                        ..PLAIN
                    }$(.$property $value)*
                ),*];
                &TABLE[self as usize]
            }
        }
    };
}

crate::primitive_table!(primitives);

impl Primitive {
    pub fn spelled(spelling: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|primitive| primitive.properties().spelling == Some(spelling))
    }

    pub fn of_glyph(glyph: char) -> Option<Self> {
        Self::spelled(glyph.encode_utf8(&mut [0; 4]))
    }

    pub fn meaning(self, arity: usize) -> Option<Meaning> {
        if arity == 2 { self.properties().dyadic } else { self.properties().monadic }
    }

    pub fn valence(self) -> Valence {
        match (self.meaning(1), self.meaning(2)) {
            (Some(_), Some(_)) => Valence::Either,
            (Some(_), None) => Valence::Monadic,
            _ => Valence::Dyadic,
        }
    }

    pub fn behaviour(self, arity: usize) -> Behaviour {
        self.meaning(arity).map_or(Mixed, |meaning| meaning.behaviour)
    }

    pub fn method(self, arity: usize) -> Option<Method> {
        if let Machine(method) = self.behaviour(arity) { Some(method) } else { None }
    }

    /// What it gives, if it is a scalar function.
    pub fn yields(self, arity: usize) -> Option<Yields> {
        match self.behaviour(arity) {
            Machine(method) => Some(method.yields()),
            Scalar(yields) => Some(yields),
            Total | Mixed => None,
        }
    }

    /// Whether its results depend on `⎕FR`.
    pub fn calculates(self) -> bool {
        (self.yields(2).is_some() && !matches!(self, Self::Nand | Self::Nor))
            || matches!(self, Self::Decode | Self::Encode | Self::MatrixDivide)
    }

    /// Whether it needs the evaluator.
    pub fn evaluates(self) -> bool {
        matches!(self, Self::Evaluate | Self::EvaluateCode | Self::EvaluateLine | Self::Fix | Self::FixScript)
    }

    /// Whether a reduction by it may take the items in any order.
    pub fn totals_in_any_order(self) -> bool {
        matches!(self, Self::Plus | Self::Min | Self::Max | Self::And | Self::Or)
    }
}

impl std::fmt::Display for Primitive {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.properties().spelling {
            Some(spelling) => f.write_str(spelling),
            None => write!(f, "{self:?}"),
        }
    }
}
