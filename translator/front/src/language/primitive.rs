//! The table of built-in functions: glyphs, system functions, and those that only the translator writes.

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

const INTERNAL: Properties = Properties {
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

const fn spelled(spelling: &'static str) -> Properties {
    Properties { spelling: Some(spelling), ..INTERNAL }
}

impl Properties {
    const fn monadic(self, name: &'static str, behaviour: Behaviour) -> Self {
        Self { monadic: Some(Meaning { name, behaviour }), ..self }
    }

    const fn dyadic(self, name: &'static str, behaviour: Behaviour) -> Self {
        Self { dyadic: Some(Meaning { name, behaviour }), ..self }
    }

    const fn mixed(self, monadic: &'static str, dyadic: &'static str) -> Self {
        self.monadic(monadic, Mixed).dyadic(dyadic, Mixed)
    }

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
    ($($variant:ident = $properties:expr;)*) => {
        /// Each has the name of its type in the runtime.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive { $($variant),* }

        impl Primitive {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn properties(self) -> &'static Properties {
                use Primitive::*;
                static TABLE: &[Properties] = &[$($properties),*];
                &TABLE[self as usize]
            }
        }
    };
}

primitives! {
    Plus = spelled("+").monadic("conjugate", Mixed).dyadic("plus", Machine(Method::Add)).identity(0.0).inverse(Plus);
    Minus = spelled("-").monadic("negate", Machine(Method::Neg)).dyadic("minus", Machine(Method::Sub)).identity(0.0)
        .inverse(Minus);
    Times = spelled("×").monadic("direction", Machine(Method::Signum)).dyadic("times", Machine(Method::Mul))
        .identity(1.0);
    Divide = spelled("÷").monadic("reciprocal", Machine(Method::Recip)).dyadic("divide", Machine(Method::Div))
        .identity(1.0).inverse(Divide);
    Residue = spelled("|").monadic("magnitude", Machine(Method::Abs)).dyadic("residue", Machine(Method::Residue))
        .identity(0.0);
    Min = spelled("⌊").monadic("floor", Machine(Method::Floor)).dyadic("minimum", Machine(Method::Min))
        .identity(f64::MAX);
    Max = spelled("⌈").monadic("ceiling", Machine(Method::Ceil)).dyadic("maximum", Machine(Method::Max))
        .identity(f64::MIN);
    Power = spelled("*").monadic("exponential", Machine(Method::Exp)).dyadic("power", Machine(Method::Pow))
        .identity(1.0).inverse(Log);
    Log = spelled("⍟").monadic("natural_log", Machine(Method::Ln)).dyadic("logarithm", Scalar(Yields::Any))
        .inverse(Power);
    Binomial = spelled("!").monadic("factorial", Scalar(Yields::Any)).dyadic("binomial", Scalar(Yields::Any))
        .identity(1.0);
    Circle = spelled("○").monadic("pi_times", Machine(Method::TimesPi)).dyadic("circular", Scalar(Yields::Any))
        .identity(-9.0);
    Root = spelled("√").monadic("square_root", Machine(Method::Sqrt)).dyadic("root", Scalar(Yields::Any))
        .identity(1.0).extension();
    And = spelled("∧").monadic("sort_up", Mixed).dyadic("and", Machine(Method::And)).identity(1.0);
    Or = spelled("∨").monadic("sort_down", Mixed).dyadic("or", Machine(Method::Or)).identity(0.0);
    Nand = spelled("⍲").dyadic("nand", Scalar(Yields::Boolean));
    Nor = spelled("⍱").dyadic("nor", Scalar(Yields::Boolean));
    Less = spelled("<").dyadic("less", Machine(Method::Lt)).identity(0.0);
    LessEqual = spelled("≤").dyadic("at_most", Machine(Method::Le)).identity(1.0);
    Equal = spelled("=").dyadic("equal", Machine(Method::Eq)).identity(1.0);
    GreaterEqual = spelled("≥").dyadic("at_least", Machine(Method::Ge)).identity(1.0);
    Greater = spelled(">").dyadic("greater", Machine(Method::Gt)).identity(0.0);
    NotEqual = spelled("≠").monadic("unique_mask", Mixed).dyadic("not_equal", Machine(Method::Ne)).identity(0.0);
    Without = spelled("~").monadic("not", Machine(Method::Not)).dyadic("without", Mixed);
    Imaginary = spelled("⊕").mixed("imaginary", "plus_imaginary").extension();
    Round = spelled("⁅").monadic("round", Mixed).extension();
    Deal = spelled("?").mixed("roll", "deal").impure();

    Reshape = spelled("⍴").monadic("shape", Total).dyadic("reshape", Mixed);
    Catenate = spelled(",").monadic("ravel", Total).dyadic("catenate", Mixed);
    CatenateFirst = spelled("⍪").mixed("table", "catenate_first").first_axis_of(Catenate);
    Rotate = spelled("⌽").monadic("reverse", Total).dyadic("rotate", Mixed).inverse(Rotate);
    RotateFirst = spelled("⊖").monadic("reverse_first", Total).dyadic("rotate_first", Mixed).inverse(RotateFirst)
        .first_axis_of(Rotate);
    Transpose = spelled("⍉").monadic("transpose", Total).dyadic("reorder_axes", Mixed).inverse(Transpose);
    Take = spelled("↑").mixed("mix", "take");
    Drop = spelled("↓").mixed("split", "drop");
    Enclose = spelled("⊂").monadic("enclose", Total).dyadic("partitioned_enclose", Mixed);
    Partition = spelled("⊆").monadic("nest", Total).dyadic("partition", Mixed);
    Pick = spelled("⊃").mixed("first", "pick");
    Member = spelled("∊").mixed("enlist", "member_of");
    Index = spelled("⌷").mixed("materialise", "squad");
    Union = spelled("∪").mixed("unique", "union");
    Intersect = spelled("∩").dyadic("intersection", Mixed);
    Iota = spelled("⍳").mixed("indices", "index_of");
    Where = spelled("⍸").mixed("where_set", "interval_index");
    Find = spelled("⍷").dyadic("find", Mixed);
    GradeUp = spelled("⍋").mixed("grade_up", "collate_up");
    GradeDown = spelled("⍒").mixed("grade_down", "collate_down");
    Match = spelled("≡").mixed("depth", "matches");
    Tally = spelled("≢").monadic("tally", Total).dyadic("differs", Mixed);
    MatrixDivide = spelled("⌹").mixed("matrix_inverse", "matrix_divide");
    Decode = spelled("⊥").dyadic("decode", Mixed);
    Encode = spelled("⊤").dyadic("encode", Mixed);
    Replicate = spelled("/").dyadic("replicate", Mixed);
    ReplicateFirst = spelled("⌿").dyadic("replicate_first", Mixed).first_axis_of(Replicate);
    Expand = spelled("\\").dyadic("expand", Mixed);
    ExpandFirst = spelled("⍀").dyadic("expand_first", Mixed).first_axis_of(Expand);
    Left = spelled("⊣").mixed("same", "left");
    Right = spelled("⊢").mixed("same", "right");
    Format = spelled("⍕").mixed("format", "format_by");
    Execute = spelled("⍎").monadic("execute", Mixed).impure();
    Pair = spelled("⍮").mixed("singleton", "pair").extension();
    Raze = spelled("∾").mixed("raze", "join").extension();
    Couple = spelled("≍").mixed("solo", "couple").extension();
    Select = spelled("⊇").mixed("last", "select_cells").extension();
    Range = spelled("…").dyadic("range", Mixed).extension();

    Ucs = spelled("⎕UCS").mixed("unicode", "unicode_in");
    Case = spelled("⎕C").mixed("fold_case", "change_case");
    Vfi = spelled("⎕VFI").mixed("read_numbers", "read_numbers_by");
    DataRepresentation = spelled("⎕DR").mixed("representation", "representation_as");
    Fmt = spelled("⎕FMT").mixed("format_matrix", "format_matrix_by");
    EventMessage = spelled("⎕EM").monadic("event_message", Mixed);
    Signal = spelled("⎕SIGNAL").mixed("signal", "signal_with").shy();
    Json = spelled("⎕JSON").mixed("json", "json_as").impure().needs(Feature::Json);
    Csv = spelled("⎕CSV").mixed("read_csv", "write_csv").shy().needs(Feature::Csv);
    ReadFile = spelled("⎕NGET").mixed("read_file", "read_file_in").impure();
    WriteFile = spelled("⎕NPUT").dyadic("write_file", Mixed).shy();
    Exists = spelled("⎕NEXISTS").monadic("file_exists", Mixed).impure();
    NewSpace = spelled("⎕NS").mixed("new_space", "copy_into_space").naming().shy();
    NameClass = spelled("⎕NC").monadic("name_class", Mixed).naming();
    NameList = spelled("⎕NL").mixed("name_list", "name_list_by").naming();
    Expunge = spelled("⎕EX").monadic("expunge", Mixed).naming().shy();
    GetValues = spelled("⎕VGET").mixed("get_values", "get_values_in").naming();
    SetValues = spelled("⎕VSET").mixed("set_values", "set_values_in").naming().shy();
    Shadow = spelled("⎕SHADOW").monadic("shadow", Mixed).naming().shy();
    CanonicalText = spelled("⎕CR").monadic("canonical_text", Mixed).naming();
    NestedText = spelled("⎕NR").monadic("nested_text", Mixed).naming();
    VectorText = spelled("⎕VR").monadic("vector_text", Mixed).naming();
    Fix = spelled("⎕FX").monadic("fix", Mixed).naming().shy();
    FixScript = spelled("⎕FIX").mixed("fix_script", "fix_script_as").naming().shy();
    ScriptText = spelled("⎕SRC").monadic("script_text", Mixed).impure();
    ChangeSpace = spelled("⎕CS").mixed("change_space", "change_space_with").shy();
    DisplayForm = spelled("⎕DF").monadic("display_form", Mixed).shy();
    New = spelled("⎕NEW").monadic("new_instance", Mixed).impure();
    Instances = spelled("⎕INSTANCES").monadic("instances", Mixed).impure();
    Hierarchy = spelled("⎕CLASS").mixed("hierarchy", "cast").impure();
    PathParts = spelled("⎕NPARTS").mixed("path_parts", "path_parts_as").impure();
    CreateFile = spelled("⎕NCREATE").dyadic("create_file", Mixed).shy();
    Tie = spelled("⎕NTIE").dyadic("tie", Mixed).shy();
    Untie = spelled("⎕NUNTIE").monadic("untie", Mixed).shy();
    ReadBytes = spelled("⎕NREAD").monadic("read_bytes", Mixed).impure();
    AppendBytes = spelled("⎕NAPPEND").dyadic("append_bytes", Mixed).shy();
    ReplaceBytes = spelled("⎕NREPLACE").dyadic("replace_bytes", Mixed).shy();
    FileSize = spelled("⎕NSIZE").monadic("file_size", Mixed).impure();
    ResizeFile = spelled("⎕NRESIZE").dyadic("resize_file", Mixed).shy();
    EraseFile = spelled("⎕NERASE").dyadic("erase_file", Mixed).shy();
    RenameFile = spelled("⎕NRENAME").dyadic("rename_file", Mixed).shy();
    FileInformation = spelled("⎕NINFO").mixed("file_names", "file_information").impure().needs(Feature::System);
    MakeFolder = spelled("⎕MKDIR").mixed("make_folder", "make_folder_as").shy().needs(Feature::System);
    DeleteFiles = spelled("⎕NDELETE").mixed("delete_files", "delete_files_as").shy().needs(Feature::System);
    CopyFiles = spelled("⎕NCOPY").dyadic("copy_files", Mixed).shy().needs(Feature::System);
    MoveFiles = spelled("⎕NMOVE").dyadic("move_files", Mixed).shy().needs(Feature::System);
    RunCommand = spelled("⎕SH").monadic("run_command", Mixed).shy().needs(Feature::System);
    RunProgram = spelled("⎕SHELL").monadic("run_program", Mixed).impure().needs(Feature::System);
    DateTime = spelled("⎕DT").dyadic("date_time", Mixed).impure().needs(Feature::System);
    Xml = spelled("⎕XML").mixed("xml", "xml_with").needs(Feature::System);
    Size = spelled("⎕SIZE").monadic("size", Mixed).naming();
    TableIndexOf = spelled("8⌶").dyadic("table_index_of", Mixed);
    NewUuid = spelled("120⌶").monadic("new_uuid", Mixed).impure();
    StoredType = spelled("181⌶").monadic("stored_type", Mixed);
    TemporaryFolder = spelled("739⌶").monadic("temporary_folder", Mixed).impure();
    OldCase = spelled("819⌶").mixed("lower_case", "old_case");
    FormatDate = spelled("1200⌶").dyadic("format_date", Mixed).impure().needs(Feature::System);
    HashArray = spelled("1500⌶").mixed("hash_array", "hash_state");
    DotNetStatus = spelled("2250⌶").monadic("dot_net_status", Mixed);
    JsonName = spelled("7162⌶").dyadic("json_name", Mixed);
    Attributes = spelled("⎕AT").mixed("attributes", "attributes_by").naming();
    ExtendedAttributes = spelled("⎕ATX").dyadic("extended_attributes", Mixed).naming();
    Representation = spelled("⎕OR").monadic("object_representation", Mixed).naming();
    LongNumber = INTERNAL.monadic("long_number", Mixed).impure();
    RootProperty = INTERNAL.mixed("root_property", "root_property_of").impure();
    RootMethod = INTERNAL.dyadic("root_method", Mixed).impure();
    TrapExpression = INTERNAL.monadic("trap_expression", Mixed).impure();
    Delay = spelled("⎕DL").monadic("delay", Mixed).shy();
    Wait = spelled("⎕TSYNC").monadic("wait", Mixed).impure();

    Off = INTERNAL.monadic("exit", Mixed).impure();
    Hide = INTERNAL.monadic("hide", Mixed).shy();
    Stop = INTERNAL.mixed("stop", "left");
    HideZero = INTERNAL.mixed("hide_zero", "left").shy();
    InEach = INTERNAL.monadic("in_each", Mixed);
    CaseList = INTERNAL.dyadic("case_list", Mixed);
    Branch = INTERNAL.dyadic("branch", Mixed);
    SortUp = INTERNAL.monadic("sort_vector_up", Mixed);
    SortDown = INTERNAL.monadic("sort_vector_down", Mixed);
    Subscript = INTERNAL.dyadic("subscript", Mixed);
    RowLength = INTERNAL.monadic("row_length", Mixed);
    FirstOfReverse = INTERNAL.monadic("first_of_reverse", Mixed);
    FirstOfGradeUp = INTERNAL.monadic("first_of_grade_up", Mixed);
    FirstOfGradeDown = INTERNAL.monadic("first_of_grade_down", Mixed);
    DepthUpTo = INTERNAL.dyadic("depth_up_to", Mixed);

    // `⍎` where it may run code, where it may also give a function, and where it may also branch.
    Evaluate = INTERNAL.monadic("evaluate", Mixed).naming().shy();
    EvaluateCode = INTERNAL.monadic("evaluate_code", Mixed).naming().shy();
    EvaluateLine = INTERNAL.monadic("evaluate_line", Mixed).naming().shy();
    Dialect = INTERNAL.monadic("choose_dialect", Mixed).impure();
    SpaceOf = INTERNAL.monadic("space_of", Mixed).naming();
    ClassOfValue = INTERNAL.monadic("class_of_value", Mixed);
    Displayed = INTERNAL.monadic("displayed", Mixed).impure();
    Defaulted = INTERNAL.monadic("defaulted", Mixed).impure();
    Derive = INTERNAL.dyadic("derive", Mixed).impure();
    Curry = INTERNAL.dyadic("curry", Mixed).impure();
    Bind = INTERNAL.monadic("bind", Mixed).impure();
    Switch = INTERNAL.monadic("switch", Mixed).impure();
    With = INTERNAL.monadic("enter_with", Mixed).impure();
    Unwind = INTERNAL.monadic("unwind", Mixed).impure();
    Line = INTERNAL.monadic("reach_line", Mixed).impure();
    OpenScript = INTERNAL.dyadic("open_script", Mixed).impure();
    OpenClass = INTERNAL.dyadic("open_class", Mixed).impure();
    OpenInterface = INTERNAL.dyadic("open_interface", Mixed).impure();
    Include = INTERNAL.monadic("include", Mixed).impure();
    Publish = INTERNAL.monadic("publish", Mixed).impure();
    ConstructBase = INTERNAL.monadic("construct_base", Mixed).impure();
}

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
