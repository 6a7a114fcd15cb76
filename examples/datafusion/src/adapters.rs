//! The three kinds of SQL function, on `Float64` columns. APL sees whole batches, and never a row that has a null.

use apl::Array;
use apl::arrow::{Nulls, from_column, to_column};
use datafusion::arrow::array::{Array as _, ArrayRef, BooleanArray, UInt64Array};
use datafusion::arrow::buffer::NullBuffer;
use datafusion::arrow::compute::{filter, take};
use datafusion::arrow::datatypes::DataType::Float64;
use datafusion::common::{DataFusionError, Result, ScalarValue};
use datafusion::logical_expr::{
    Accumulator, AggregateUDF, ColumnarValue, PartitionEvaluator, ScalarUDF, Volatility, WindowUDF, create_udaf,
    create_udf, create_udwf,
};
use std::sync::Arc;

/// From a vector of columns to a column of the same length, or to an aggregate's state.
pub type OfColumns = fn(Array) -> Result<Array, apl::Error>;

fn failed(error: apl::Error) -> DataFusionError {
    DataFusionError::Execution(error.to_string())
}

/// The rows that have no null, and which those are unless they are all.
fn whole_rows(columns: &[ArrayRef]) -> Result<(Array, Option<NullBuffer>)> {
    let whole = columns.iter().fold(None, |whole, column| NullBuffer::union(whole.as_ref(), column.nulls()));
    let kept = |column: &ArrayRef| {
        let column = match &whole {
            Some(whole) => filter(column, &BooleanArray::from(whole.inner().clone()))?,
            None => column.clone(),
        };
        from_column(&column, &Nulls::Refuse).map_err(failed)
    };
    Ok((Array::strand(columns.iter().map(kept).collect::<Result<Vec<_>>>()?), whole))
}

fn row_by_row(function: OfColumns, columns: &[ArrayRef]) -> Result<ArrayRef> {
    let (rows, whole) = whole_rows(columns)?;
    let results = function(rows).and_then(|results| to_column(results, &Float64)).map_err(failed)?;
    let wanted = columns[0].len() - whole.as_ref().map_or(0, NullBuffer::null_count);
    if results.len() != wanted {
        return Err(DataFusionError::Execution(format!("APL gave {} results for {wanted} rows", results.len())));
    }
    let Some(whole) = whole else { return Ok(results) };
    let mut places = 0..;
    let places: UInt64Array = whole.iter().map(|is_whole| is_whole.then(|| places.next()).flatten()).collect();
    Ok(take(&results, &places, None)?)
}

/// A function of `arity` columns. A row that has a null gives a null.
pub fn scalar(name: &str, arity: usize, function: OfColumns) -> ScalarUDF {
    let call = move |values: &[ColumnarValue]| {
        row_by_row(function, &ColumnarValue::values_to_arrays(values)?).map(ColumnarValue::Array)
    };
    create_udf(name, vec![Float64; arity], Float64, Volatility::Immutable, Arc::new(call))
}

#[derive(Debug)]
struct Window(OfColumns);

impl PartitionEvaluator for Window {
    fn evaluate_all(&mut self, columns: &[ArrayRef], _rows: usize) -> Result<ArrayRef> {
        row_by_row(self.0, columns)
    }
}

/// A function of one column, which is given each partition whole and in order. A null gives a null.
pub fn window(name: &str, function: OfColumns) -> WindowUDF {
    create_udwf(name, Float64, Float64.into(), Volatility::Immutable, Arc::new(move || Ok(Box::new(Window(function)))))
}

/// An aggregate whose state is a vector of `size` numbers, however many rows there are.
#[derive(Clone, Copy, Debug)]
pub struct Aggregate {
    pub arity: usize,
    pub size: usize,
    /// The state for some rows.
    pub summarise: OfColumns,
    /// The state for several, of whose items it is given a column each.
    pub merge: OfColumns,
    pub finish: fn(Array) -> Result<Array, apl::Error>,
}

#[derive(Debug)]
struct Group {
    aggregate: Aggregate,
    state: Option<Array>,
}

impl Group {
    fn add(&mut self, function: OfColumns, columns: &[ArrayRef]) -> Result<()> {
        let (rows, whole) = whole_rows(columns)?;
        if whole.map_or(0, |whole| whole.null_count()) == columns[0].len() {
            return Ok(());
        }
        let new = function(rows).map_err(failed)?;
        let merged = match &self.state {
            Some(old) => apl::apl!("old,¨new").and_then(self.aggregate.merge).map_err(failed)?,
            None => new,
        };
        self.state = Some(merged);
        Ok(())
    }
}

impl Accumulator for Group {
    fn update_batch(&mut self, columns: &[ArrayRef]) -> Result<()> {
        self.add(self.aggregate.summarise, columns)
    }

    fn merge_batch(&mut self, states: &[ArrayRef]) -> Result<()> {
        self.add(self.aggregate.merge, states)
    }

    fn state(&mut self) -> Result<Vec<ScalarValue>> {
        let items = self.state.as_ref().map(Vec::<f64>::try_from).transpose().map_err(failed)?;
        Ok((0..self.aggregate.size)
            .map(|at| ScalarValue::Float64(items.as_ref().and_then(|items| items.get(at).copied())))
            .collect())
    }

    fn evaluate(&mut self) -> Result<ScalarValue> {
        let finished = self.state.clone().map(|state| (self.aggregate.finish)(state)?.try_into());
        finished.transpose().map(ScalarValue::Float64).map_err(failed)
    }

    fn size(&self) -> usize {
        size_of::<Self>() + size_of::<f64>() * self.aggregate.size
    }
}

/// As SQL's own do, it leaves out the rows that have a null, and gives a null if none is left.
pub fn aggregate(name: &str, aggregate: Aggregate) -> AggregateUDF {
    let (inputs, state) = (vec![Float64; aggregate.arity], vec![Float64; aggregate.size]);
    let start = Arc::new(move |_: datafusion::logical_expr::function::AccumulatorArgs<'_>| {
        Ok(Box::new(Group { aggregate, state: None }) as Box<dyn Accumulator>)
    });
    create_udaf(name, inputs, Float64.into(), Volatility::Immutable, start, state.into())
}
