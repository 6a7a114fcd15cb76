//! Operators: the symbols that programs write, and what is known of each meaning.

use super::primitive::{Feature, Primitive};

macro_rules! symbols {
    ($($variant:ident $spelling:literal $operands:literal,)*) => {
        /// An operator as it is written. What it means depends on which of its operands are arrays.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Symbol { $($variant),* }

        impl Symbol {
            pub fn spelled(spelling: &str) -> Option<Self> {
                match spelling {
                    $($spelling => Some(Self::$variant),)*
                    "⎕OPT" => Some(Self::Variant),
                    _ => None,
                }
            }

            pub fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling),* }
            }

            pub fn operands(self) -> usize {
                match self { $(Self::$variant => $operands),* }
            }
        }
    };
}

symbols! {
    Each "¨" 1, Commute "⍨" 1, Key "⌸" 1, Spawn "&" 1, IBeam "⌶" 1,
    Slash "/" 1, SlashBar "⌿" 1, Slope "\\" 1, SlopeBar "⍀" 1,
    Jot "∘" 2, Rank "⍤" 2, Over "⍥" 2, Behind "⍛" 2, Power "⍣" 2, Dot "." 2, At "@" 2, Stencil "⌺" 2, Under "⍢" 2,
    Variant "⍠" 2, Replace "⎕R" 2, Search "⎕S" 2,
}

impl Symbol {
    pub fn of_glyph(glyph: char) -> Option<Self> {
        Self::spelled(glyph.encode_utf8(&mut [0; 4]))
    }

    /// The function that it is after an array.
    pub fn as_function(self) -> Option<Primitive> {
        Primitive::spelled(self.spelling())
    }

    /// Whether Dyalog lacks the glyph.
    pub fn is_extension(self) -> bool {
        self == Self::Under
    }
}

#[derive(Debug)]
pub struct Properties {
    /// The runtime's functions that apply it to one argument and to two, where it has such.
    pub applied: [Option<&'static str>; 2],
    /// Whether it has no effects but those of its operands.
    pub is_pure: bool,
    /// Whether it only calls its operands, and never asks one for its inverse or gives it an axis or options.
    pub only_calls: bool,
    /// Whether its result is shy when its left operand's is.
    pub passes_shyness: bool,
    /// For an operator of the first axis, the one that does the same along the last.
    pub along_last: Option<Operator>,
    pub feature: Option<Feature>,
}

const PLAIN: Properties = Properties {
    applied: [None; 2],
    is_pure: true,
    only_calls: true,
    passes_shyness: false,
    along_last: None,
    feature: None,
};

impl Properties {
    const fn inspects(self) -> Self {
        Self { only_calls: false, ..self }
    }

    const fn impure(self) -> Self {
        Self { is_pure: false, ..self }
    }

    const fn needs(self, feature: Feature) -> Self {
        Self { feature: Some(feature), ..self }
    }

    const fn passing_shyness(self) -> Self {
        Self { passes_shyness: true, ..self }
    }

    const fn first_axis_of(self, along_last: Operator) -> Self {
        Self { along_last: Some(along_last), ..self }
    }
}

macro_rules! operators {
    (@name) => { None };
    (@name $name:ident) => { Some(stringify!($name)) };
    ($(
        $(#[$doc:meta])* $variant:ident $(($($operand:ident),+))? $([$($monadic:ident)?] [$($dyadic:ident)?])?
        $(.$property:ident $value:tt)*;
    )*) => {
        /// Each has the name of its type in the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operator { $($(#[$doc])* $variant),* }

        impl Operator {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn properties(self) -> &'static Properties {
                use Operator::*;
                static TABLE: &[Properties] = &[$(
                    Properties { $(applied: [operators!(@name $($monadic)?), operators!(@name $($dyadic)?)],)? ..PLAIN }
                    $(.$property $value)*
                ),*];
                &TABLE[self as usize]
            }
        }
    };
}

crate::operator_table!(operators);
