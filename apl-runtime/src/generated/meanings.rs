//! Each primitive and common operator as a function that is named for what it does.

use super::input::Input;
use crate::{Array, Context, Function, Result, dfn, dialect, display, idiom, names, op, prim, system, thread};

/// `f w`
#[inline]
pub fn apply(cx: &Context, f: impl Function, w: impl Input) -> Result<Array> {
    f.monadic(cx, w.owned_array())
}

/// `a f w`
#[inline]
pub fn apply_with(cx: &Context, f: impl Function, a: impl Input, w: impl Input) -> Result<Array> {
    f.dyadic(cx, a.owned_array(), w.owned_array())
}

macro_rules! monadic {
    ($($name:ident $function:path $(: $operand:ident)?,)*) => {$(
        #[inline]
        pub fn $name(cx: &Context, $($operand: impl Function,)? w: impl Input) -> Result<Array> {
            $function $(($operand))?.monadic(cx, w.owned_array())
        }
    )*};
}

macro_rules! dyadic {
    ($($name:ident $function:path $(: $($operand:ident)+)?,)*) => {$(
        #[inline]
        pub fn $name(cx: &Context, $($($operand: impl Function,)+)? a: impl Input, w: impl Input) -> Result<Array> {
            $function $(($($operand),+))?.dyadic(cx, a.owned_array(), w.owned_array())
        }
    )*};
}

monadic! {
    path_parts system::PathParts,
    untie system::Untie,
    read_bytes system::ReadBytes,
    file_size system::FileSize,
    file_names system::FileInformation,
    make_folder system::MakeFolder,
    delete_files system::DeleteFiles,
    run_command system::RunCommand,
    run_program system::RunProgram,
    xml system::Xml,
    size names::Size,
    object_representation names::Representation,
    dot_net_status system::DotNetStatus,
    attributes names::Attributes,
    long_number system::LongNumber,
    new_uuid system::NewUuid,
    stored_type system::StoredType,
    temporary_folder system::TemporaryFolder,
    lower_case system::OldCase,
    hash_array system::HashArray,
    root_property system::RootProperty,
    trap_expression system::TrapExpression,
    name_class names::NameClass, name_list names::NameList, expunge names::Expunge, get_values names::GetValues,
    set_values names::SetValues, shadow names::Shadow, canonical_text names::CanonicalText,
    nested_text names::NestedText, vector_text names::VectorText, fix system::Fix, fix_script system::FixScript,
    script_text names::ScriptText, change_space names::ChangeSpace, display_form names::DisplayForm,
    new_instance names::New, instances names::Instances, hierarchy names::Hierarchy, evaluate system::Evaluate,
    evaluate_code system::EvaluateCode, evaluate_line system::EvaluateLine, choose_dialect system::Dialect,
    space_of names::SpaceOf, class_of_value names::ClassOfValue, displayed names::Displayed,
    defaulted names::Defaulted, bind names::Bind, switch names::Switch, enter_with names::With, unwind names::Unwind,
    reach_line names::Line, include names::Include, publish names::Publish, construct_base names::ConstructBase,
    conjugate prim::Plus, reciprocal prim::Divide, exponential prim::Power, natural_log prim::Log, factorial prim::Binomial,
    pi_times prim::Circle, square_root prim::Root, sort_up prim::And, sort_down prim::Or, unique_mask prim::NotEqual,
     imaginary prim::Imaginary, round prim::Round, roll prim::Deal, table prim::CatenateFirst, reverse prim::Rotate, reverse_first prim::RotateFirst,
    transpose prim::Transpose, mix prim::Take, split prim::Drop, nest prim::Partition,
     enlist prim::Member, materialise prim::Index, unique prim::Union,
    where_set prim::Where, grade_up prim::GradeUp, grade_down prim::GradeDown, depth prim::Match,
    matrix_inverse prim::MatrixDivide, same prim::Left, format display::Format, execute system::Execute,
    singleton prim::Pair, raze prim::Raze, solo prim::Couple, last prim::Select, fold_case system::Case, read_numbers system::Vfi, representation system::DataRepresentation,
    format_matrix system::Fmt, event_message system::EventMessage, signal system::Signal, json system::Json,
    read_csv system::Csv, read_file system::ReadFile, file_exists system::Exists, new_space names::NewSpace,
    delay system::Delay, wait thread::Wait, exit system::Off, hide dfn::Hide, stop dialect::Stop,
    hide_zero dialect::HideZero, in_each idiom::InEach, sort_vector_up idiom::SortUp,
    sort_vector_down idiom::SortDown, row_length idiom::RowLength, first_of_reverse idiom::FirstOfReverse,
    first_of_grade_up idiom::FirstOfGradeUp, first_of_grade_down idiom::FirstOfGradeDown,

    each op::Each: f, reduce op::Reduce: f, reduce_first op::ReduceFirst: f, scan op::Scan: f,
    scan_first op::ScanFirst: f,
}

dyadic! {
    path_parts_as system::PathParts,
    attributes_by names::Attributes,
    extended_attributes names::ExtendedAttributes,
    create_file system::CreateFile,
    tie system::Tie,
    append_bytes system::AppendBytes,
    replace_bytes system::ReplaceBytes,
    resize_file system::ResizeFile,
    erase_file system::EraseFile,
    rename_file system::RenameFile,
    file_information system::FileInformation,
    make_folder_as system::MakeFolder,
    delete_files_as system::DeleteFiles,
    copy_files system::CopyFiles,
    move_files system::MoveFiles,
    date_time system::DateTime,
    xml_with system::Xml,
    table_index_of system::TableIndexOf,
    old_case system::OldCase,
    format_date system::FormatDate,
    hash_state system::HashArray,
    json_name system::JsonName,
    root_property_of system::RootProperty,
    root_method system::RootMethod,
    name_list_by names::NameList, get_values_in names::GetValues, set_values_in names::SetValues,
    fix_script_as system::FixScript, change_space_with names::ChangeSpace, cast names::Hierarchy, derive names::Derive,
    curry names::Curry, open_script names::OpenScript, open_class names::OpenClass, open_interface names::OpenInterface,
    without prim::Without, plus_imaginary prim::Imaginary, deal prim::Deal,
    reshape prim::Reshape, catenate prim::Catenate, catenate_first prim::CatenateFirst, rotate prim::Rotate,
    rotate_first prim::RotateFirst, reorder_axes prim::Transpose,
    partitioned_enclose prim::Enclose, partition prim::Partition,
    union prim::Union, intersection prim::Intersect,
    interval_index prim::Where, find prim::Find, collate_up prim::GradeUp, collate_down prim::GradeDown,
      matrix_divide prim::MatrixDivide, decode prim::Decode,
    encode prim::Encode, replicate prim::Replicate, replicate_first prim::ReplicateFirst, expand prim::Expand,
    expand_first prim::ExpandFirst, left prim::Left, right prim::Right, format_by display::Format, pair prim::Pair,
    join prim::Raze, couple prim::Couple, select_cells prim::Select, range prim::Range, unicode_in system::Ucs,
    change_case system::Case, read_numbers_by system::Vfi, representation_as system::DataRepresentation,
    format_matrix_by system::Fmt, signal_with system::Signal, json_as system::Json, write_csv system::Csv,
    read_file_in system::ReadFile, write_file system::WriteFile, copy_into_space names::NewSpace,
    case_list idiom::CaseList, branch idiom::Branch, subscript idiom::Subscript, depth_up_to idiom::DepthUpTo,

    each_pair op::Each: f, reduce_windows op::Reduce: f, outer_product op::Outer: f, inner_product op::Inner: f g,
}
