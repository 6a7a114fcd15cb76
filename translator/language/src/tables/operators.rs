//! What the operators that programs write come to mean, and those that only the translator writes.

/// Gives `$take` a row for each operator:
///
/// - its type in the runtime, with the class of each operand if the evaluator makes it from those;
/// - in brackets, the functions that apply it to one argument and to two, if it is common enough to have any;
/// - its other properties.
#[macro_export]
macro_rules! operator_table {
    ($take:ident) => {
        $take! {
            Each(function) [each] [each_pair] .passing_shyness();
            Reduce(function) [reduce] [reduce_windows];
            ReduceFirst(function) [reduce_first] [] .first_axis_of(Reduce);
            Scan(function) [scan] [];
            ScanFirst(function) [scan_first] [] .first_axis_of(Scan);
            Outer(function) [] [outer_product];
            Inner(function, function) [] [inner_product];
            Key(function);
            Rank(function, array);
            Depth(function, array);
            Stencil(function, array);
            /// A negative count asks for the inverse.
            Repeat(function, array) .inspects().passing_shyness();
            Until(function, function) .passing_shyness();
            Under(function, function) .inspects();
            Axis(function, array) .inspects();
            Variant(function, array) .inspects().passing_shyness();
            At(function, function);
            AtIndices(function, array);
            AtValues(array, function);
            AtValuesIndices(array, array);
            // These give each match to the operand as a new namespace.
            Replace(array, array) .impure().needs(Feature::Regex);
            ReplaceWith(array, function) .impure().needs(Feature::Regex);
            Search(array, array) .impure().needs(Feature::Regex);
            SearchWith(array, function) .impure().needs(Feature::Regex);
            Spawn .impure();

            // Trains and compositions are values only where their inverse may be needed.
            Fork(function, function, function);
            Atop(function, function);
            Beside(function, function);
            Over(function, function);
            Behind(function, function);
            BindLeft(array, function);
            BindRight(function, array);
            Commute(function);
            Constant(array);

            /// A function, and the namespaces that it runs in.
            Inside(function, array) .passing_shyness();
            /// A function that runs in each namespace of its argument.
            EachSpace(function) .impure().passing_shyness();
            /// The function that a reference holds.
            Held(array) .impure();
            /// A system function that takes names, and the frame of the dfn that it is written in.
            Seeing(function, array) .passing_shyness();
            /// `85⌶`, given `⍎`.
            Explicit(function);
            /// A primitive, and how many arguments it has where `⎕ML` changes its meaning.
            Evolving(function, array) .inspects();
            /// A primitive that follows `⎕FR`.
            Decimally(function) .inspects();
            StrictLaminate(function) .inspects();
            PaddedLaminate(function) .inspects();
            ScalarIdentity(function) .inspects();

            // The optimiser's. Each holds its fast form, then the operands as written, for the arguments that it declines.
            Itemwise;
            Cellwise;
            Framewise;
            Eachwise;
            Pairwise;
            Rowwise;
            Shiftwise;
            Windowwise;
            /// Steps of the fast forms above, which fail where they decline.
            OnCells;
            ChooseCells;
            OnLeftCells;
            OnRightCells;
            WindowItem;
            WindowTotal;
            KeyTotals;
            KeyTotalsThen;
            /// The totals that `KeyTotals` takes of each group: one operand's, then the other's.
            Totals;
            StencilReduce;
            StencilWeighted;
            DropOfJoined;
            RotationsReduce;
            TurnsFirst;
            TurnsLast;
            TurnsFirstOfLast;
            TurnsLastOfFirst;
            /// `¨` and `∘.` of a dfn that has a scalar version.
            EachNumber;
            OuterNumbers;
            /// The operand of a reduction or a scan, if it has a scalar version.
            Folding;
        }
    };
}
