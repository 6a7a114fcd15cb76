//! Everything that generated code calls. Committed modules depend on each name here, so none can change or go.

mod arithmetic;
mod entry;
mod input;
mod lists;
mod lookups;
mod meanings;
mod statements;
mod update;

pub use arithmetic::{
    and, arithmetic, at_least, at_most, binomial, ceiling, circular, direction, divide, equal, floor, greater, less,
    logarithm, magnitude, maximum, minimum, minus, nand, negate, nor, not, not_equal, or, plus, power, residue, root,
    times,
};
pub use entry::{Once, call, lend};
pub use input::{array, complex, strand};
pub use lists::{drop, indices, ravel, take};
pub use lookups::{
    differs, enclose, first, index, index_of, matches, member_of, pick, shape, squad, tally, unicode, unpack,
};
pub use meanings::{
    append_bytes, apply, apply_with, attributes, attributes_by, bind, branch, canonical_text, case_list, cast,
    catenate, catenate_first, change_case, change_space, change_space_with, choose_dialect, class_of_value,
    collate_down, collate_up, conjugate, construct_base, copy_files, copy_into_space, couple, create_file, curry,
    date_time, deal, decode, defaulted, delay, delete_files, delete_files_as, depth, depth_up_to, derive, display_form,
    displayed, dot_net_status, each, each_pair, encode, enlist, enter_with, erase_file, evaluate, evaluate_code,
    evaluate_line, event_message, execute, exit, expand, expand_first, exponential, expunge, extended_attributes,
    factorial, file_exists, file_information, file_names, file_size, find, first_of_grade_down, first_of_grade_up,
    first_of_reverse, fix, fix_script, fix_script_as, fold_case, format, format_by, format_date, format_matrix,
    format_matrix_by, get_values, get_values_in, grade_down, grade_up, hash_array, hash_state, hide, hide_zero,
    hierarchy, imaginary, in_each, include, inner_product, instances, intersection, interval_index, join, json,
    json_as, json_name, last, left, long_number, lower_case, make_folder, make_folder_as, materialise, matrix_divide,
    matrix_inverse, mix, move_files, name_class, name_list, name_list_by, natural_log, nest, nested_text, new_instance,
    new_space, new_uuid, object_representation, old_case, open_class, open_interface, open_script, outer_product, pair,
    partition, partitioned_enclose, path_parts, path_parts_as, pi_times, plus_imaginary, publish, range, raze,
    reach_line, read_bytes, read_csv, read_file, read_file_in, read_numbers, read_numbers_by, reciprocal, reduce,
    reduce_first, reduce_windows, rename_file, reorder_axes, replace_bytes, replicate, replicate_first, representation,
    representation_as, reshape, resize_file, reverse, reverse_first, right, roll, root_method, root_property,
    root_property_of, rotate, rotate_first, round, row_length, run_command, run_program, same, scan, scan_first,
    script_text, select_cells, set_values, set_values_in, shadow, signal, signal_with, singleton, size, solo,
    sort_down, sort_up, sort_vector_down, sort_vector_up, space_of, split, square_root, stop, stored_type, subscript,
    switch, table, table_index_of, temporary_folder, tie, transpose, trap_expression, unicode_in, union, unique,
    unique_mask, untie, unwind, vector_text, wait, where_set, without, write_csv, write_file, xml, xml_with,
};
pub use statements::{count, holds, items, print, prompt, set, trap};
pub use update::{
    amend, amend_by, append, append_cells, assign_along, assign_at, assign_picked, assign_selected, assign_through,
    modify_at, modify_selected, modify_through, positions,
};

pub use crate::assign::Selector;
pub use crate::decimal::Decimally;
pub use crate::dfn::{
    Cellwise, ChooseCells, Eachwise, Framewise, Hide, Itemwise, OnCells, OnLeftCells, OnRightCells, Pairwise, Rowwise,
    Turns, Variable, ambivalent, discard, dyadic, monadic,
};
pub use crate::dialect::{Evolving, HideZero, PaddedLaminate, ScalarIdentity, Stop, StrictLaminate};
pub use crate::display::Format;
pub use crate::fuse::{
    collect as fused, columns as stream_columns, compress as fused_compress, drop as stream_rest,
    earlier as stream_earlier, gathered as stream_gathered, indices as fused_where, iota as stream_indices,
    later as stream_later, left_along as stream_left_along, number, reduce as fused_reduce,
    reduce_first as fused_reduce_first, right_along as stream_right_along, rotate as stream_rotated,
    rotate_first as stream_rotated_first, rows as stream_rows, scan as stream_running, share, tally as fused_tally,
};
pub use crate::host::{
    Argument, FunctionValue, IntoArray, IntoFunction, IntoFunctionMut, Lend, Target, by_value as call_with_copies,
    converted, outputs, update as update_target, wrong_valence,
};
pub use crate::idiom::Turns::{
    First as TurnsFirst, FirstOfLast as TurnsFirstOfLast, Last as TurnsLast, LastOfFirst as TurnsLastOfFirst,
};
pub use crate::idiom::{
    Branch, CaseList, DepthUpTo, DropOfJoined, FirstOfGradeDown, FirstOfGradeUp, FirstOfReverse, InEach, KeyTotals,
    KeyTotalsThen, RotationsReduce, RowLength, Shiftwise, SortDown, SortUp, StencilReduce, StencilWeighted, Subscript,
    Totals, WindowItem, WindowTotal, Windowwise,
};
pub use crate::names::{
    Access, Attributes, Bind, CanonicalText, ChangeSpace, Class, ClassOfValue, ConstructBase, Curry, Defaulted,
    Definition, Derive, DisplayForm, Displayed, EachSpace, Expunge, ExtendedAttributes, GetValues, HasClass, Held,
    Hierarchy, Holder, Include, Indexing, Inside, Instances, Line, Manner, NameClass, NameList, NestedText, New,
    NewSpace, Open, OpenClass, OpenInterface, OpenScript, Publish, Representation, ScriptText, Seeing, SetValues,
    Shadow, Size, SpaceOf, Style, Switch, Trait, Unwind, VectorText, With, boxed, caller_names, caller_spaces,
    dfn_frame, fetch, has_class, is_code, line_numbers, namespace, pending_branch, read, read_at, result,
    run_destructors, state_indicator, state_paths, tradfn_frame, write, write_at, wrong_operands,
};
pub use crate::op::{
    At, AtIndices, AtValues, AtValuesIndices, Atop, Axis, Behind, Beside, BindLeft, BindRight, Commute, Constant,
    Depth, Each, Fork, Inner, Key, Outer, Over, Rank, Reduce, ReduceFirst, Repeat, Scan, ScanFirst, Stencil, Under,
    Until,
};
pub use crate::prim::{
    And, Binomial, Catenate, CatenateFirst, Circle, Couple, Deal, Decode, Divide, Drop, Enclose, Encode, Equal, Expand,
    ExpandFirst, Find, GradeDown, GradeUp, Greater, GreaterEqual, Imaginary, Index, Intersect, Iota, Left, Less,
    LessEqual, Log, Match, MatrixDivide, Max, Member, Min, Minus, Nand, Nor, NotEqual, Or, Pair, Partition, Pick, Plus,
    Power, Range, Raze, Replicate, ReplicateFirst, Reshape, Residue, Right, Root, Rotate, RotateFirst, Round, Select,
    Take, Tally, Times, Transpose, Union, Where, Without, block, join_along,
};
pub use crate::scalar::{
    Call, Level, Number, Pace, Planar, Table, Working, attempt, each as each_number, folding, outer as outer_numbers,
};
pub use crate::system::{
    AppendBytes, Case, CopyFiles, CreateFile, Csv, DataRepresentation, DateTime, Delay, DeleteFiles, Dialect,
    DotNetStatus, EraseFile, Evaluate, EvaluateCode, EvaluateLine, EventMessage, Execute, Exists, Explicit,
    FileInformation, FileSize, Fix, FixScript, Fmt, FormatDate, HashArray, Json, JsonName, LongNumber, MakeFolder,
    MoveFiles, NewUuid, Off, OldCase, PathParts, ReadBytes, ReadFile, RenameFile, Replace, ReplaceBytes, ReplaceWith,
    ResizeFile, RootMethod, RootProperty, RunCommand, RunProgram, Search, SearchWith, Signal, StoredType, TableIndexOf,
    TemporaryFolder, Tie, TrapExpression, Ucs, Untie, Variable as Setting, Variant, Vfi, WriteFile, Xml, account,
    account_name, alphabet, arguments, atomic_vector, available_memory, check_interrupt, diagnostic_message, digits,
    event_number, fail_again, input_line, last_error, null, off, prompted_line, terminal_controls, tied_names,
    tied_numbers, timestamp,
};
pub use crate::thread::{Spawn, Wait, absent as no_task, finish as finish_threads, task};
pub use crate::{Array, Complex, Context, Error, ErrorKind, Function, Literal, Locate, Places, Site};
