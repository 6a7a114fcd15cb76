//! The scalar functions that kernels and scalar versions can do on machine numbers.

/// How the items of a scalar function's result follow from those of its widest argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    Boolean,
    /// Booleans from Booleans, and otherwise like `Same`.
    Logic,
    Whole,
    /// One of its arguments.
    Argument,
    Same,
    /// Whole numbers may give a fraction.
    Quotient,
    /// Like `Quotient`, and real numbers may give a complex one.
    Power,
    /// Real numbers give fractions.
    Fraction,
    /// Real numbers may give a complex one.
    Any,
}

macro_rules! methods {
    ($($variant:ident $glyph:literal $name:literal $yields:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Method { $($variant),* }

        impl Method {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The method of the runtime's kernel expressions and machine.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            pub fn glyph(self) -> char {
                match self { $(Self::$variant => $glyph),* }
            }

            pub fn yields(self) -> Yields {
                match self { $(Self::$variant => Yields::$yields),* }
            }
        }
    };
}

methods! {
    Add '+' "add" Same, Sub '-' "sub" Same, Mul '×' "mul" Same, Div '÷' "div" Quotient,
    Residue '|' "residue" Same, Pow '*' "pow" Power, Min '⌊' "min" Argument, Max '⌈' "max" Argument,
    And '∧' "and" Logic, Or '∨' "or" Logic, Lt '<' "lt" Boolean, Le '≤' "le" Boolean,
    Eq '=' "eq" Boolean, Ge '≥' "ge" Boolean, Gt '>' "gt" Boolean, Ne '≠' "ne" Boolean,
    Neg '-' "neg" Same, Signum '×' "signum" Whole, Recip '÷' "recip" Quotient, Abs '|' "abs" Same,
    Not '~' "not" Boolean, Floor '⌊' "floor" Whole, Ceil '⌈' "ceil" Whole, Exp '*' "exp" Fraction,
    Ln '⍟' "ln" Any, TimesPi '○' "times_pi" Fraction, Sqrt '*' "sqrt" Any, Square '*' "square" Same,
    Cube '*' "cube" Same, Sin '○' "sin" Fraction, Cos '○' "cos" Fraction, TimesItself '×' "times_itself" Same,
}
