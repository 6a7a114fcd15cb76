//! Operators: the symbols that programs write, and the table of what they come to mean.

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

const CALLS: Properties = Properties {
    applied: [None; 2],
    is_pure: true,
    only_calls: true,
    passes_shyness: false,
    along_last: None,
    feature: None,
};
const INSPECTS: Properties = Properties { only_calls: false, ..CALLS };
/// A match is given to the operand as a new namespace.
const MATCHES: Properties = Properties { is_pure: false, feature: Some(Feature::Regex), ..CALLS };

impl Properties {
    const fn monadic(self, name: &'static str) -> Self {
        Self { applied: [Some(name), self.applied[1]], ..self }
    }

    const fn dyadic(self, name: &'static str) -> Self {
        Self { applied: [self.applied[0], Some(name)], ..self }
    }

    const fn passing_shyness(self) -> Self {
        Self { passes_shyness: true, ..self }
    }

    const fn first_axis_of(self, along_last: Operator) -> Self {
        Self { along_last: Some(along_last), ..self }
    }
}

macro_rules! operators {
    ($($(#[$doc:meta])* $variant:ident = $properties:expr;)*) => {
        /// Each has the name of its type in the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operator { $($(#[$doc])* $variant),* }

        impl Operator {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn properties(self) -> &'static Properties {
                use Operator::*;
                static TABLE: &[Properties] = &[$($properties),*];
                &TABLE[self as usize]
            }
        }
    };
}

operators! {
    Each = CALLS.monadic("each").dyadic("each_pair").passing_shyness();
    Reduce = CALLS.monadic("reduce").dyadic("reduce_windows");
    ReduceFirst = CALLS.monadic("reduce_first").first_axis_of(Reduce);
    Scan = CALLS.monadic("scan");
    ScanFirst = CALLS.monadic("scan_first").first_axis_of(Scan);
    Outer = CALLS.dyadic("outer_product");
    Inner = CALLS.dyadic("inner_product");
    Key = CALLS;
    Rank = CALLS;
    Depth = CALLS;
    Stencil = CALLS;
    /// A negative count asks for the inverse.
    Repeat = INSPECTS.passing_shyness();
    Until = CALLS.passing_shyness();
    Under = INSPECTS;
    Axis = INSPECTS;
    Variant = INSPECTS.passing_shyness();
    At = CALLS;
    AtIndices = CALLS;
    AtValues = CALLS;
    AtValuesIndices = CALLS;
    Replace = MATCHES;
    ReplaceWith = MATCHES;
    Search = MATCHES;
    SearchWith = MATCHES;
    Spawn = Properties { is_pure: false, ..CALLS };

    // Trains and compositions are values only where their inverse may be needed.
    Fork = CALLS;
    Atop = CALLS;
    Beside = CALLS;
    Over = CALLS;
    Behind = CALLS;
    BindLeft = CALLS;
    BindRight = CALLS;
    Commute = CALLS;
    Constant = CALLS;

    /// A function, and the namespaces that it runs in.
    Inside = CALLS.passing_shyness();
    /// A function that runs in each namespace of its argument.
    EachSpace = Properties { is_pure: false, ..CALLS.passing_shyness() };
    /// The function that a reference holds.
    Held = Properties { is_pure: false, ..CALLS };
    /// A system function that takes names, and the frame of the dfn that it is written in.
    Seeing = CALLS.passing_shyness();
    /// `85⌶`, given `⍎`.
    Explicit = CALLS;
    /// A primitive, and how many arguments it has where `⎕ML` changes its meaning.
    Evolving = INSPECTS;
    /// A primitive that follows `⎕FR`.
    Decimally = INSPECTS;
    StrictLaminate = INSPECTS;
    PaddedLaminate = INSPECTS;
    ScalarIdentity = INSPECTS;

    // The optimiser's. Each holds its fast form, then the operands as written, for the arguments that it declines.
    Itemwise = CALLS;
    Cellwise = CALLS;
    Framewise = CALLS;
    Eachwise = CALLS;
    Pairwise = CALLS;
    Rowwise = CALLS;
    Shiftwise = CALLS;
    Windowwise = CALLS;
    /// Steps of the fast forms above, which fail where they decline.
    OnCells = CALLS;
    ChooseCells = CALLS;
    OnLeftCells = CALLS;
    OnRightCells = CALLS;
    WindowItem = CALLS;
    WindowTotal = CALLS;
    KeyTotals = CALLS;
    KeyTotalsThen = CALLS;
    /// The totals that `KeyTotals` takes of each group: one operand's, then the other's.
    Totals = CALLS;
    StencilReduce = CALLS;
    StencilWeighted = CALLS;
        DropOfJoined = CALLS;
    RotationsReduce = CALLS;
    TurnsFirst = CALLS;
    TurnsLast = CALLS;
    TurnsFirstOfLast = CALLS;
    TurnsLastOfFirst = CALLS;
    /// `¨` and `∘.` of a dfn that has a scalar version.
    EachNumber = CALLS;
    OuterNumbers = CALLS;
    /// The operand of a reduction or a scan, if it has a scalar version.
    Folding = CALLS;
}
