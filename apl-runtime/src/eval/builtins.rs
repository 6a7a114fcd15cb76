//! The runtime's function for each built-in that the front end names.

use super::functions::{Operand, Shared};
use crate::generated as rt;
use crate::{Array, Context, Error, Function, Result};
use apl_front::language::{Feature, Niladic, Operator, Primitive, Setting};

/// Compiled code that lacks a feature does not build. Evaluated text can only say so when it is reached.
pub(super) fn require(feature: Option<Feature>) -> Result<()> {
    let (name, is_present) = match feature {
        None => return Ok(()),
        Some(Feature::Csv) => ("csv", cfg!(feature = "csv")),
        Some(Feature::Json) => ("json", cfg!(feature = "json")),
        Some(Feature::System) => ("system", cfg!(feature = "system")),
        Some(Feature::Regex) => ("regex", cfg!(feature = "regex")),
    };
    if is_present { Ok(()) } else { Err(Error::nonce(format!("this needs the Cargo feature `{name}`, or `full`"))) }
}

pub(super) fn primitive(primitive: Primitive) -> Result<&'static dyn Function> {
    macro_rules! same_names {
        ($($name:ident)*) => { match primitive { $(Primitive::$name => &rt::$name,)* } };
    }
    require(primitive.properties().feature)?;
    Ok(same_names! {
        Plus Minus Times Divide Residue Min Max Power Log Binomial Circle Root And Or Nand Nor Less LessEqual Equal
        GreaterEqual Greater NotEqual Without Imaginary Round Deal Reshape Catenate CatenateFirst Rotate RotateFirst
        Transpose Take Drop Enclose Partition Pick Member Index Union Intersect Iota Where Find GradeUp GradeDown Match
        Tally MatrixDivide Decode Encode Replicate ReplicateFirst Expand ExpandFirst Left Right Format Execute Pair Raze
        Couple Select Range Ucs Case Vfi DataRepresentation Fmt EventMessage Signal Json Csv ReadFile WriteFile Exists
        NewSpace NameClass NameList Expunge GetValues SetValues Shadow CanonicalText NestedText VectorText Fix FixScript
        ScriptText ChangeSpace DisplayForm New Instances Hierarchy PathParts CreateFile Tie Untie ReadBytes AppendBytes
        ReplaceBytes FileSize ResizeFile EraseFile RenameFile FileInformation MakeFolder DeleteFiles CopyFiles MoveFiles
        RunCommand RunProgram DateTime Xml Size TableIndexOf NewUuid StoredType TemporaryFolder OldCase FormatDate
        HashArray DotNetStatus JsonName Attributes ExtendedAttributes Representation LongNumber RootProperty RootMethod
        TrapExpression Delay Wait Off Hide Stop HideZero InEach CaseList Branch SortUp SortDown Subscript RowLength
        DepthUpTo FirstOfGradeUp FirstOfGradeDown
        FirstOfReverse Evaluate EvaluateCode EvaluateLine Dialect SpaceOf ClassOfValue Displayed Defaulted Derive Curry
        Bind Switch With Unwind Line OpenScript OpenClass OpenInterface Include Publish ConstructBase
    })
}

pub(super) fn niladic(cx: &Context, niladic: Niladic) -> Result<Array> {
    match niladic {
        Niladic::TerminalControls => rt::terminal_controls(cx),
        Niladic::AccountName => rt::account_name(cx),
        Niladic::AvailableMemory => rt::available_memory(cx),
        Niladic::TiedNumbers => rt::tied_numbers(cx),
        Niladic::TiedNames => rt::tied_names(cx),
        Niladic::PromptedLine => rt::prompted_line(cx),
        Niladic::FailAgain => rt::fail_again(cx),
        Niladic::Alphabet => rt::alphabet(cx),
        Niladic::Digits => rt::digits(cx),
        Niladic::AtomicVector => rt::atomic_vector(cx),
        Niladic::Null => rt::null(cx),
        Niladic::Account => rt::account(cx),
        Niladic::Off => rt::off(cx),
        Niladic::InputLine => rt::input_line(cx),
        Niladic::Arguments => rt::arguments(cx),
        Niladic::LastError => rt::last_error(cx),
        Niladic::Timestamp => rt::timestamp(cx),
        Niladic::EventNumber => rt::event_number(cx),
        Niladic::DiagnosticMessage => rt::diagnostic_message(cx),
        Niladic::StateIndicator => rt::state_indicator(cx),
        Niladic::StatePaths => rt::state_paths(cx),
        Niladic::LineNumbers => rt::line_numbers(cx),
        Niladic::CallerSpaces => rt::caller_spaces(cx),
        Niladic::CallerNames => rt::caller_names(cx),
        Niladic::PendingBranch => rt::pending_branch(cx),
        Niladic::RunDestructors => rt::run_destructors(cx),
        Niladic::CheckInterrupt => rt::check_interrupt(cx),
        Niladic::FinishThreads => rt::finish_threads(cx),
    }
}

pub(super) fn setting(setting: Setting) -> rt::Setting {
    macro_rules! same_names {
        ($($name:ident)*) => { match setting { $(Setting::$name => rt::Setting::$name,)* } };
    }
    same_names!(Io Ct Pp Pw Div Ml Rl Fr Path Wx Lx Wsid Trap Dct)
}

pub(super) fn derived(operator: Operator, operands: Vec<Operand>) -> Result<Shared> {
    require(operator.properties().feature)?;
    let mut operands = operands.into_iter();
    let mut next = || operands.next().ok_or_else(rt::wrong_operands);
    macro_rules! same_names {
        ($($($name:ident)+: $kinds:tt,)*) => {
            match operator {
                $($(Operator::$name => same_names!(@one $name $kinds),)+)*
                _ => unreachable!("only the optimiser makes {operator:?}"),
            }
        };
        (@one $name:ident [$($kind:ident)*]) => { Shared::new(rt::$name($(next()?.$kind()?),*)) };
    }
    Ok(same_names! {
        Each Reduce ReduceFirst Scan ScanFirst Outer Key Commute EachSpace: [function],
        StrictLaminate PaddedLaminate ScalarIdentity Explicit Decimally: [function],
        Inner Until Under At Atop Beside Over Behind: [function function],
        Rank Depth Stencil Repeat Axis Variant AtIndices BindRight Inside Seeing Evolving: [function array],
        AtValues BindLeft ReplaceWith SearchWith: [array function],
        AtValuesIndices Replace Search: [array array],
        Constant Held: [array],
        Fork: [function function function],
    })
}
